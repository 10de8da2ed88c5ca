# What tuning and trade-off curves share: their checks, and trying a procedure again and again
# on one set of replicates.

# With one stock, a limit need not name it.
check_limits <- function(risk, stocks, arg = "risk", max = 1) {
  if (length(stocks) == 1 && length(risk) == 1 && is.null(names(risk))) names(risk) <- stocks
  check_that(checkmate::check_numeric(
    risk, 0, max,
    finite = TRUE, any.missing = FALSE, min.len = 1, names = "unique"
  ), arg)
  for (stock in setdiff(names(risk), stocks)) {
    abort("{.arg {arg}} names {.val {stock}}; the stocks here are {.val {stocks}}.")
  }
  risk
}

# The numbers in a procedure that can be tuned.
tunable <- function(mp) {
  values <- c(Filter(Negate(is.integer), mp$settings), mp$parameters)
  Filter(function(x) is.null(x) || (is.numeric(x) && length(x) == 1), values)
}

usual_limits <- function(om) rlang::rep_named(main_stocks(om), 0.3)

# A named list with the range of each of `parameters`, both ends of which the procedure accepts.
check_ranges <- function(range, parameters, mp) {
  if (!is.null(range) && !is.list(range)) {
    if (length(parameters) > 1) abort("{.arg range} must be a list named {.val {parameters}}.")
    range <- rlang::set_names(list(range), parameters)
  }
  check_names(as.list(range), parameters, "`range`")
  rules <- maker_of(mp)$rules
  lapply(rlang::set_names(parameters), function(name) {
    ends <- range[[name]] %||% (if (mp$rule != "custom") rules$controls[[name]]$range) %||%
      abort("Give the {.arg range} in which to look for {.arg {name}}.")
    check_that(checkmate::check_numeric(
      ends,
      finite = TRUE, any.missing = FALSE, len = 2, unique = TRUE, sorted = TRUE
    ), "range")
    for (end in if (name %in% names(mp$settings)) ends) {
      value <- rules$settings[[name]]$check(end, name)
      rules$check_constants(replace(mp$settings, name, value), name)
    }
    as.numeric(ends)
  })
}

# `ads_ratio` ties a constant to the one that it follows; NULL holds it where it is.
with_values <- function(mp, values, ads_ratio = NULL) {
  kind <- class(mp)
  mp <- unclass(mp)
  tie <- tie_of(mp)
  if (any(tie[2] == names(values))) {
    mp$settings[[tie[1]]] <- if (is.null(ads_ratio)) {
      effective_settings(mp)[[tie[1]]]
    } else {
      ads_ratio * values[[tie[2]]]
    }
  }
  for (name in names(values)) {
    mp[[if (name %in% names(mp$settings)) "settings" else "parameters"]][[name]] <- values[[name]]
  }
  `class<-`(mp, kind)
}

note_ads_ratio <- function(mp, tuned, ads_ratio) {
  tie <- tie_of(mp)
  if (!any(tie[2] == tuned)) {
    if (!isTRUE(ads_ratio == 2)) {
      note_unused("{.arg ads_ratio} has no effect, as no constant follows one that is tuned.")
    }
    return(invisible())
  }
  own <- mp$settings[[tie[1]]]
  if (isTRUE(abs(own - ads_ratio * mp$settings[[tie[2]]]) > 1e-9 * own)) {
    note_unused(c(
      "The procedure's {.arg {tie[1]}} of {own} gives way to {ads_ratio} times {.arg {tie[2]}}.",
      i = "Set {.arg ads_ratio} to another ratio, or to {.code NULL} to hold it."
    ))
  }
}

# The luck of this many replicate-years takes about 1 GB to keep.
most_reused <- 6e6

# Functions that run `mp` with other values, for as long as `frame` lasts.
local_trials <- function(om, mp, n_sim, seed, threads, ads_ratio, frame = parent.frame()) {
  model <- engine_model(om)
  reuse <- n_sim * model$n_years <= most_reused
  engine <- local_engine(model, n_sim, seed, reuse = reuse, frame = frame)
  paired <- pair_procedure(mp, model)
  paired_by <- fishery_of(om)$engine$paired_by
  run <- function(values) {
    trial <- with_values(mp, values, ads_ratio)
    own <- if (any(names(values) %in% paired_by)) pair_procedure(trial, model) else paired
    run_procedure(engine, trial, FALSE, threads, own)
  }
  list(
    run = run, om = om, facts = model_facts(om), engine = engine, threads = threads,
    # Three replicates: about how far a risk steps back as a parameter rises.
    near = 3 / n_sim,
    risks = function(values, stocks) risks_of(run(values), stocks)
  )
}

risks_of <- function(run, stocks) {
  vapply(run$tallies[stocks], function(tally) mean(as.double(tally$years_below > 0)), 0)
}

# `risks` has a row for each trial and a column for each stock.
out_of_reach <- function(trials, risks, limits, parameters) {
  lowest <- apply(risks, 2, min)
  no_catch <- run_procedure(trials$engine, management_procedure("no_catch"), FALSE, trials$threads)
  no_catch <- risks_of(no_catch, names(limits))
  lines <- sprintf(
    "%s: the limit is %s; the lowest risk attainable is %.3f, and with no catch at all %.3f.",
    names(limits), limits, lowest, no_catch
  )
  list(lowest = lowest, no_catch = no_catch, message = c(
    paste0("The risk limits are out of reach for any ", paste(parameters, collapse = " and "), "."),
    rlang::set_names(lines, ifelse(lowest > limits, "x", "i")),
    i = "Known catches, minimum TACs and bycatch are taken whatever the control parameters.",
    i = "risk_equivalence() finds a limit that suits this operating model."
  ))
}
