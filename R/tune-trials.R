# What tuning and trade-off curves share: their checks, and trying a procedure again and again
# on one set of replicates.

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
    check_accepted(ends, name, mp)
    as.numeric(ends)
  })
}

# The luck of this many replicate-years takes about 1 GB to keep.
most_reused <- 6e6

# Functions that try `mp` with other values on the models of `set`, for as long as `frame` lasts.
# `ratio` is that of with_values(). No trial is made twice: its statistics are kept for good, and
# its runs while they are among the latest. Throughout the searches, `limits` are numbers that are
# named by their ids in the set.
local_trials <- function(set, mp, n_sim, seed, threads, ratio, frame = parent.frame()) {
  runner <- local_runner(set, mp, n_sim, seed, threads, frame)
  unfished <- function(models = TRUE) runner$run(management_procedure("no_catch"), models)
  facts <- Map(function(om, i) {
    model_facts(om, set$measures, function() unfished(i)[[1]])
  }, set$models, seq_along(set$models))
  value_of <- function(id, runs) limit_estimate(set, runs, facts, id, error = FALSE)$value
  store <- new_store()
  room <- min(max(2e5 %/% (n_sim * length(set$models)), 4), 24)
  run <- function(values, ...) {
    trial <- function() runner$run(with_values(mp, values, ratio), ...)
    cached("runs", trial(), key_of(values), room, store = store)
  }
  list(
    set = set, facts = facts, n_sim = n_sim, runner = runner, run = run,
    kept_run = function(values) cache_entry("runs", key_of(values), store)$value,
    values = function(values, ids, ...) {
      key <- key_of(values)
      vapply(ids, function(x) cached(key, value_of(x, run(values, ...)), x, store = store), 0)
    },
    no_catch = function(ids) vapply(ids, value_of, 0, unfished()),
    # Three replicates: about how far a risk steps back as a parameter rises.
    near = 3 / n_sim,
    excess = function(found, limits) (found[names(limits)] - limits) * set$signs[names(limits)]
  )
}

# Opens engines on the models of `set`. The result's `run(mp)` gives a run on each. With
# `keeps_years`, that has the yearly biomass behind any annual risk, which takes longer. It notes
# what a user's functions have `written`, and the remarks on them that have been `told`.
local_runner <- function(set, mp, n_sim, seed, threads, frame) {
  force(frame)
  # A trial measures only what it is judged by.
  used <- function(part, field) {
    items <- set$measures[[part]]
    items[names(items) %in% unlist(lapply(set$limits, `[[`, field))]
  }
  measures <- list(
    statistics = used("statistics", "own_name"), periods = used("periods", "period_name"),
    low_tac = set$measures$low_tac, risk = set$limits
  )
  reuse <- n_sim * sum(lengths(lapply(set$models, projected_years))) <= most_reused
  # A user's functions get the parts of an ordinary run, and so the same random numbers.
  is_cut <- mp$rule == "custom" || length(own_functions(measures)) > 0
  ranges <- replicate_ranges(n_sim, if (is_cut) usual_chunk_size else n_sim)
  engines <- lapply(set$models, function(om) {
    model <- engine_model(om)
    lapply(ranges, function(x) local_engine(model, x$n, seed, x$first, reuse, frame = frame))
  })
  # A tuning, unlike a curve, has no use for the catches.
  usual <- Filter(function(x) is.null(x$span), set$limits)
  stocks <- if (isTRUE(set$is_tuning)) limit_stocks(usual)
  wanted <- lapply(set$models, wanted_results, measures, stocks)
  with_years <- wanted
  for (x in Filter(function(x) identical(x$statistic, "max_annual_risk"), set$limits)) {
    with_years <- lapply(with_years, with_years_kept, x$span$key %||% x$period_name, x$stock)
  }
  runner <- rlang::env(n_runs = 0, written = NULL, told = NULL)
  runner$run <- function(mp, models = TRUE, keeps_years = FALSE) {
    turn <- if (is_cut) mixing_turn(runner$n_runs)
    runner$n_runs <- runner$n_runs + 1
    Map(function(parts, wanted) {
      run <- join_runs(lapply(parts, run_procedure, mp, wanted, threads, turn))
      if (is_cut) {
        tell_remarks(run$learnt$remarks, runner$told)
        runner$told <- union(runner$told, names(run$learnt$remarks))
        runner$written <- union(runner$written, run$learnt$written)
      }
      run
    }, engines[models], (if (keeps_years) with_years else wanted)[models])
  }
  runner
}

# The best of each column of `found`, which has a row for each trial and a column for each id.
best_of <- function(trials, found) {
  signs <- trials$set$signs[colnames(found)]
  apply(sweep(found, 2, signs, `*`), 2, min) * signs
}

# The statistic of a set's limits if they share one, with a space after it.
shared_name <- function(set) {
  names <- limit_names_of(set$measures)
  if (length(names) == 1 && !set$limits[[1]]$is_named) paste0(names, " ") else ""
}

out_of_reach <- function(trials, found, limits, parameters) {
  best <- best_of(trials, found)[names(limits)]
  set <- trials$set
  signs <- set$signs[names(limits)]
  what <- vapply(set$limits[names(limits)], function(x) if (x$is_named) "value" else x$name, "")
  # A statistic may have no value without a catch.
  no_catch <- tryCatch(trials$no_catch(names(limits)), pelagicmse_error = function(e) NA * limits)
  lines <- sprintf(
    "%s: the limit is %s; the %s %s attainable is %.3f%s.", names(limits), limits,
    ifelse(signs > 0, "lowest", "highest"), what, best,
    ifelse(is.na(no_catch), "", sprintf(", and with no catch at all %.3f", no_catch))
  )
  list(lowest = best, no_catch = no_catch, message = c(
    verbatim(paste0(
      "The ", shared_name(set), "limits are out of reach for any ",
      paste(parameters, collapse = " and "), "."
    )),
    rlang::set_names(verbatim(lines), ifelse(signs * (best - limits) > 0, "x", "i")),
    x = if (all(signs * (best - limits) <= 0)) "Each was met in some trial, but not all at once.",
    i = "Known catches, minimum TACs and bycatch are taken whatever the control parameters.",
    i = if (any(vapply(set$limits, has_level, TRUE))) {
      "risk_equivalence() finds a limit that suits this operating model."
    }
  ))
}
