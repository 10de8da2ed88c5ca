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
# its runs while they are among the latest.
local_trials <- function(set, mp, n_sim, seed, threads, ratio, frame = parent.frame()) {
  runner <- local_runner(set, mp, n_sim, seed, threads, frame)
  unfished <- function(models = TRUE) runner$run(management_procedure("no_catch"), models)
  facts <- Map(function(om, i) {
    model_facts(om, set$measures, function() unfished(i)[[1]])
  }, set$models, seq_along(set$models))
  value_of <- function(stock, runs) set_estimate(set, runs, facts, stock, error = FALSE)$value
  store <- new_store()
  room <- min(max(2e5 %/% (n_sim * length(set$models)), 4), 24)
  run <- function(values) {
    cached("runs", runner$run(with_values(mp, values, ratio)), key_of(values), room, store = store)
  }
  list(
    set = set, facts = facts, n_sim = n_sim, runner = runner, run = run,
    kept_run = function(values) cache_entry("runs", key_of(values), store)$value,
    values = function(values, stocks) {
      key <- key_of(values)
      vapply(stocks, function(x) cached(key, value_of(x, run(values)), x, store = store), 0)
    },
    no_catch = function(stocks) vapply(stocks, value_of, 0, unfished()),
    # Three replicates: about how far a risk steps back as a parameter rises.
    near = 3 / n_sim,
    excess = function(found, limits) set$sign * (found[names(limits)] - limits)
  )
}

# Opens engines on the models of `set`. The result's `run(mp)` gives a run on each. It notes what a
# user's functions have `written`, and the remarks on them that have been `told`.
local_runner <- function(set, mp, n_sim, seed, threads, frame) {
  force(frame)
  about <- set$about
  # A trial measures only what it is judged by.
  measures <- list(
    statistics = set$measures$statistics[names(set$measures$statistics) == about$base],
    periods = set$measures$periods[names(set$measures$periods) %in% about[["period"]]],
    low_tac = set$measures$low_tac
  )
  reuse <- n_sim * sum(lengths(lapply(set$models, projected_years))) <= most_reused
  # A user's functions get the parts of an ordinary run, and so the same random numbers.
  is_cut <- mp$rule == "custom" || length(measures$statistics) > 0
  ranges <- replicate_ranges(n_sim, if (is_cut) usual_chunk_size else n_sim)
  engines <- lapply(set$models, function(om) {
    model <- engine_model(om)
    lapply(ranges, function(x) local_engine(model, x$n, seed, x$first, reuse, frame = frame))
  })
  wanted <- lapply(engines, function(parts) wanted_results(parts[[1]]$model, measures))
  runner <- rlang::env(n_runs = 0, written = NULL, told = NULL)
  runner$run <- function(mp, models = TRUE) {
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
    }, engines[models], wanted[models])
  }
  runner
}

# The best of each column of `found`, which has a row for each trial and a column for each stock.
best_of <- function(trials, found) trials$set$sign * apply(trials$set$sign * found, 2, min)

out_of_reach <- function(trials, found, limits, parameters) {
  best <- best_of(trials, found)
  set <- trials$set
  # A statistic may have no value without a catch.
  no_catch <- tryCatch(trials$no_catch(names(limits)), pelagicmse_error = function(e) NA * limits)
  lines <- sprintf(
    "%s: the limit is %s; the %s %s attainable is %.3f%s.", names(limits), limits,
    if (set$sign > 0) "lowest" else "highest", set$statistic, best,
    ifelse(is.na(no_catch), "", sprintf(", and with no catch at all %.3f", no_catch))
  )
  list(lowest = best, no_catch = no_catch, message = c(
    verbatim(paste0(
      "The ", set$statistic, " limits are out of reach for any ",
      paste(parameters, collapse = " and "), "."
    )),
    rlang::set_names(verbatim(lines), ifelse(set$sign * (best - limits) > 0, "x", "i")),
    i = "Known catches, minimum TACs and bycatch are taken whatever the control parameters.",
    i = if (set$statistic == "risk") {
      "risk_equivalence() finds a limit that suits this operating model."
    }
  ))
}
