# What a procedure is tuned to: one statistic, on one model or over a reference set of them.

# `holders` has, for each stock, the places of the `models` that have it. `arguments` are those
# that say so again in a call, and are not the usual ones.
reference_set <- function(om, weights = NULL, over = "mean", statistic = "risk", statistics = NULL,
                          periods = NULL, low_tac = NULL) {
  check_given(om, "om")
  is_set <- rlang::is_bare_list(om)
  models <- as_models(om)
  check_choice(over, c("mean", "worst"))
  shares <- set_weights(weights, models, over, is_set)
  measures <- check_measures(statistics, periods, low_tac, models)
  about <- chosen_statistic(statistic, measures)
  note_unjudged(measures, about, statistic)
  if (about$base == "median_catch" && over == "mean" && length(models) > 1) {
    abort("A median has no weighted mean over models; use {.val average_catch}.")
  }
  weighed <- models[shares > 0]
  holders <- lapply(rlang::set_names(stocks_of(weighed)), function(stock) {
    which(vapply(weighed, function(om) stock %in% reported_stocks(om), TRUE))
  })
  list(
    om = if (is_set) models else models[[1]], is_set = is_set, models = weighed, holders = holders,
    weights = shares[shares > 0], over = over, measures = measures, statistic = statistic,
    about = about, sign = if (about$more_is_better) -1 else 1,
    arguments = c(
      if (is_set) list(weights = weights, over = over),
      portable_measures(measures)
    )
  )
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
note_unjudged <- function(measures, about, statistic) {
  is_judged <- about$base %in% c(names(measures$statistics), "low_tac_frequency") ||
    !is.null(about[["period"]])
  if (!is.null(measures) && !is_judged) {
    note_unused(c(
      "The search is for {.val {statistic}}, and does not use {.arg {names(measures)}}.",
      i = "Name another in {.arg statistic}, as {.fn performance_table} would."
    ))
  }
}

# The main stock of each of `stocks`, or NA.
main_stock_of <- function(set, stocks) {
  unlist(lapply(unname(set$models), function(om) fishery_of(om)$model$reported(om)))[stocks]
}

# The species that all the models have, each with a risk of 0.3.
usual_limits <- function(set) {
  if (set$statistic != "risk") {
    abort("{.arg statistic} needs limits in {.arg risk}, or a {.arg target} to tune it to.")
  }
  rlang::rep_named(common_stocks(set$models, main_stocks), 0.3)
}

# `limits` for the set's statistic, with a word on any that only some of its models can have.
check_set_limits <- function(limits, set, arg = "risk") {
  limits <- check_limits_on(set$about, limits, names(set$holders), set$models, arg)
  for (stock in names(limits)) {
    has <- set$holders[[stock]]
    lacks <- unlist(lapply(set$models[has], function(om) fishery_of(om)$model$lacks(om, stock)))
    if (set$about$base %in% lacks) refuse_statistic(set$statistic, stock)
    if (length(has) < length(set$models)) {
      cli::cli_inform(
        "The {.arg {arg}} for {stock} is held over {.val {names(has)}} alone, as the other
         models have no such stock.",
        class = "pelagicmse_part_of_set"
      )
    }
  }
  limits
}

# Whether every model that has this stock gives the set's statistic for it.
has_statistic <- function(set, runs, facts, stock) {
  all(vapply(set$holders[[stock]], function(i) {
    length(stock_statistics(runs[[i]], facts[[i]], stock, set$statistic)) > 0
  }, TRUE))
}

# A statistic of a stock over the set, from a run and the `facts` of each model: its `value`, the
# model `om` that it is of, and with `error` its `se`.
set_estimate <- function(set, runs, facts, stock, statistic = set$statistic, over = set$over,
                         error = TRUE) {
  has <- set$holders[[stock]]
  terms <- lapply(has, function(i) replicate_terms(runs[[i]], facts[[i]], stock, statistic))
  base <- facts[[1]]$statistics[[statistic]]$base
  of <- function(terms, om) {
    found <- if (error || base == "median_catch") estimate(terms, base)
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
  each[[which.max(set$sign * vapply(each, `[[`, 0, "value"))]]
}
