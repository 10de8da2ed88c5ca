# What a procedure is tuned to: some limits, on one model or over a reference set of them.

# `holders` has, for each stock, the places of the `models` that have it. `arguments` are those
# that say so again in a call, and are not the usual ones.
reference_set <- function(om, weights = NULL, over = "mean", statistics = NULL, periods = NULL,
                          low_tac = NULL) {
  check_given(om, "om")
  is_set <- rlang::is_bare_list(om)
  models <- as_models(om)
  check_choice(over, c("mean", "worst"))
  shares <- set_weights(weights, models, over, is_set)
  measures <- check_measures(statistics, periods, low_tac, models)
  weighed <- models[shares > 0]
  holders <- lapply(rlang::set_names(stocks_of(weighed)), function(stock) {
    which(vapply(weighed, function(om) stock %in% reported_stocks(om), TRUE))
  })
  list(
    om = if (is_set) models else models[[1]], is_set = is_set, models = weighed, holders = holders,
    weights = shares[shares > 0], over = over, measures = measures,
    arguments = c(if (is_set) list(weights = weights, over = over), portable_measures(measures))
  )
}

# The set with its `limits`. Under its id, each of them and of the `others` that a curve gives
# beside them is `judged`, with a `sign` that is -1 if it is a lower bound.
with_goal <- function(set, limits) {
  usual <- Filter(function(x) !x$is_named && is.null(x$span), limits)
  others <- unlist(recursive = FALSE, lapply(common_stocks(set$models), function(stock) {
    names <- vapply(usual, `[[`, "", "name")
    is_new <- !duplicated(names) & !names %in% names[limit_stocks(usual) == stock]
    lapply(unname(usual[is_new]), function(x) with_fields(x, stock = stock, id = NULL))
  }))
  ids <- make.unique(c(names(limits), vapply(others, limit_column, "")), "_")
  judged <- rlang::set_names(c(limits, others), ids)
  set$measures <- with_limits(set$measures, limits)
  c(set, list(
    limits = limits, judged = judged,
    signs = vapply(judged, function(x) if (is_lower_bound(x)) -1 else 1, 0)
  ))
}

# Each model's share of the set.
set_weights <- function(weights, models, over, is_set) {
  if (!is_set && (!is.null(weights) || over != "mean")) {
    note_unused("{.arg weights} and {.arg over} have no effect on one model.")
  }
  shares <- rlang::set_names(check_weights(if (is_set) weights, models), names(models))
  if (over == "worst" && length(unique(shares[shares > 0])) > 1) {
    note_unused("With {.code over = \"worst\"}, all {.arg weights} above 0 count alike.")
  }
  shares
}

# A statistic that was defined, but not named as the one to tune to, may be a slip.
note_unjudged <- function(measures, limits) {
  is_judged <- vapply(limits, function(x) {
    is.function(x$statistic) || x$statistic == "low_tac_frequency" || !is.null(x$period)
  }, TRUE)
  if (!is.null(measures) && !any(is_judged)) {
    note_unused(c(
      "The search is for {.val {limit_names_of(list(risk = limits))}}, and does not use
       {.arg {names(measures)}}.",
      i = "Name another in {.arg statistic}, as {.fn performance_table} would."
    ))
  }
}

# With no `risk`, a search takes the limits that `mp` was tuned to, or else a risk of 0.3 for the
# species that all the models have.
usual_limits <- function(set, mp, statistic) {
  if (statistic != "risk") {
    abort("{.arg statistic} needs limits in {.arg risk}, or a {.arg target} to tune it to.")
  }
  brought <- countable(brought_limits(list(mp = mp), set$measures), set$models)
  if (length(brought) > 0) {
    note_unused("With no {.arg risk}, the tuned limits hold again: {.val {names(brought)}}.")
    return(lapply(brought, as_given))
  }
  note_unused("With no {.arg risk}, each species has a limit of 0.3 on the model's own risk.")
  rlang::rep_named(common_stocks(set$models, main_stocks), 0.3)
}

# The set with a user's limits, and a word on any that only some of its models can have. Its `goal`
# has the arguments that say so again: plain numbers stay as they were given.
with_checked_goal <- function(set, risk, statistic, arg = "risk") {
  models <- if (set$is_set) set$models else unname(set$models)
  every <- stocks_of(if (set$is_set) set$om else set$models)
  limits <- check_risk(risk, set$measures, models, statistic, arg, every)
  note_unjudged(set$measures, limits)
  for (limit in limits) check_held(limit, set, arg)
  given <- if (is.numeric(risk)) limit_values(limits) else lapply(limits, portable_limit)
  names_statistic <- is.numeric(risk) && (statistic != "risk" || arg == "target")
  c(with_goal(set, limits), list(
    goal = c(rlang::set_names(list(given), arg), if (names_statistic) list(statistic = statistic))
  ))
}

check_held <- function(limit, set, arg) {
  has <- set$holders[[limit$stock]] %||%
    abort("Only models of weight 0 have {.val {limit$stock}}, in {.arg {arg}}.")
  if (limit_statistic(limit)$base == "median_catch" && set$over == "mean" && length(has) > 1) {
    abort("A median has no weighted mean over models; use {.val average_catch}.")
  }
  if (length(has) < length(set$models)) {
    cli::cli_inform(
      "The {.arg {arg}} for {limit$stock} is held over {.val {names(has)}} alone, as the other
       models have no such stock.",
      class = "pelagicmse_part_of_set"
    )
  }
}

# Whether every model that has its stock gives the statistic of this `id`.
has_statistic <- function(set, runs, facts, id) {
  x <- set$judged[[id]]
  all(vapply(set$holders[[x$stock]], function(i) {
    length(stock_statistics(runs[[i]], facts[[i]], x$stock, x$name)) > 0
  }, TRUE))
}

limit_estimate <- function(set, runs, facts, id, error = TRUE) {
  x <- set$judged[[id]]
  set_estimate(set, runs, facts, x$stock, x$name, set$over, error)
}

# A statistic of a stock over the set, from a run and the `facts` of each model: its `value`, the
# model `om` that it is of, and with `error` its `se`.
set_estimate <- function(set, runs, facts, stock, statistic, over, error) {
  has <- set$holders[[stock]]
  terms <- lapply(has, function(i) replicate_terms(runs[[i]], facts[[i]], stock, statistic))
  about <- facts[[1]]$statistics[[statistic]]
  of <- function(terms, om) {
    found <- if (error || about$base == "median_catch") estimate(terms, about$base)
    c(found %||% list(value = mean(total_of(terms))), om = om)
  }
  if (length(has) == 1) {
    return(of(terms[[1]], names(has)))
  }
  if (over == "mean") {
    weights <- set$weights[has]
    if (length(has) < length(runs)) weights <- weights / sum(weights)
    return(of(weigh_terms(terms, weights), "weighted"))
  }
  each <- Map(of, terms, names(has))
  worst <- if (isTRUE(about$more_is_better)) which.min else which.max
  each[[worst(vapply(each, `[[`, 0, "value"))]]
}
