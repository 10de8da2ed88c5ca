# A finished run or grid under limits that it was not run with.

# `x` with the limits of a user's `risk`, whose plain numbers are on `statistic`.
judged_by <- function(x, risk, statistic = "risk") {
  check_string(statistic, "statistic")
  if (is.null(risk)) {
    if (statistic != "risk") note_unused("{.arg statistic} has no effect without {.arg risk}.")
    return(x)
  }
  models <- models_of(x)
  if (length(models) == 1) names(models) <- NULL
  measures <- with_risk(first_result(x)[["measures"]], risk, NULL, models, statistic)
  results <- lapply(results_of(x), with_spans_counted, portable_measures(measures))
  if (inherits(x, "pelagic_grid")) replace(x, "results", list(results)) else results[[1]]
}

with_spans_counted <- function(res, measures) {
  wanted <- c(names(measures$periods), names(limit_spans(measures)))
  runs <- lapply(res$runs, function(run) {
    run$periods <- only_spans(run[["periods"]], wanted)
    run
  })
  lacking <- Filter(function(x) {
    !is.null(x$span) && can_count(x, res$om) && !x$span$key %in% names(runs[[1]][["periods"]])
  }, measures$risk)
  if (length(lacking) > 0) {
    runs <- Map(function(run, again, name) {
      if (!runs_agree(built_in_tallies(run), again)) {
        abort(c(
          "This {.arg risk} was not counted in the run, and {.val {name}} does not give the same
           results again.", i = "Make the run anew, with {.arg risk}."
        ))
      }
      run$periods <- c(run[["periods"]], again$periods)
      run
    }, runs, run_again(res, list(risk = lacking))$runs, names(runs))
  }
  replace(res, c("runs", "measures"), list(runs, measures))
}

# The same replicates of a result under the same procedures, with these `measures`.
run_again <- function(res, measures, keep = "summary",
                      threads = getOption("pelagicmse.threads", 2)) {
  withr::local_options(pelagicmse.width = engine_width(res$width))
  said_already(run_models(
    list(res$om), res$procedures, measures, res$n_sim, res$seed, threads, keep, Inf, NULL,
    res$chunk_size
  ))[[1]]
}
