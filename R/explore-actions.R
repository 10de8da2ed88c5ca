# What the explorer's buttons do: tuning a candidate, and making the downloads.

# The `tuned` procedure and its `values`, if there are any, and a `text` that says how it went.
tune_candidate <- function(setup, candidate, scope, limits) {
  notes <- character()
  note <- function(condition) {
    is_known <- inherits(condition, c("pelagicmse_unused", "pelagicmse_failed_check"))
    if (!is_known) notes <<- c(notes, plain_message(condition))
    rlang::cnd_muffle(condition)
  }
  tryCatch(pelagicmse_error = function(e) list(text = plain_message(e)), {
    arguments <- search_arguments(setup, candidate, scope, limits)
    mp <- stand_in(candidate_procedure(candidate), scope)
    tuned <- withCallingHandlers(
      do.call(tune_mp, c(list(mp = mp), scope$arguments, arguments)),
      message = note
    )
    fresh <- vapply(fresh_checks(tuned), FUN.VALUE = "", function(x) {
      found <- format_estimate(x$value, x$se, limit_statistic(x$limit)$digits)
      paste0(goal_label(x$limit), " ", found, ", ", x$verdict)
    })
    values <- as.list(tuned$tuning$values)
    list(values = values, tuned = tuned, text = paste(collapse = "\n", c(sprintf(
      "Tuned to %s. On fresh random numbers, that gives: %s.", describe_values(values),
      paste(fresh, collapse = "; ")
    ), notes)))
  })
}

# What tune_mp() and trade_off_curve() need besides the scope and the procedure.
search_arguments <- function(setup, candidate, scope, limits) {
  limits <- limits_in(setup, limits, scope) %||% abort("Set a limit first.")
  ranges <- searched_ranges(candidate, scope, limits)
  if (length(ranges) == 0) abort("Choose a parameter to tune.")
  whole <- whole_parameters(candidate, ranges)
  if (length(whole) > 0) abort("{.arg {whole}} cannot be tuned, as it moves in whole steps.")
  tie <- tie_of(stand_in(candidate$mp, scope))
  c(
    list(risk = limits, n_sim = setup$n_sim, seed = setup$seed, parameter = names(ranges)),
    list(range = ranges), rlang::rep_named(tie$argument, list(tie_ratio(candidate)))
  )
}

# The page's run or grid, made as a user would make it, for the downloads.
whole_run <- function(setup, procedures, scope, limits = NULL) {
  # With no limit on the page, the candidates must not bring theirs.
  shown <- lapply(if (is.null(limits)) lapply(procedures, untuned) else procedures, stand_in, scope)
  shown[[free_label("No catch", names(shown))]] <- management_procedure("no_catch")
  run <- function(procedures) {
    bytes <- setup$n_sim * vapply(setup$models[names(scope$shares)], year_bytes, 0)
    said_already(do.call(if (scope$is_set) run_grid else run_mse, c(
      scope$arguments[names(scope$arguments) %in% c("om", "weights")], scope$measures,
      list(mp = procedures, n_sim = setup$n_sim, seed = setup$seed, risk = limits),
      list(keep = if (sum(bytes) * length(procedures) > 2e9) "summary" else "all")
    )))
  }
  # A user's statistic may have no value without a catch.
  tryCatch(run(shown), pelagicmse_error = function(e) {
    res <- run(utils::head(shown, -1))
    cli::cli_inform(
      "The download has no run without a catch, as a statistic of yours has no value there.",
      class = "pelagicmse_left_out"
    )
    res
  })
}

# R code for the numbers of the page. `x` is its whole_run(), and the candidate is at `place`.
view_code <- function(x, setup, candidate, place, scope, limits) {
  models <- setup$models[names(scope$shares)]
  search <- tryCatch(
    search_arguments(setup, candidate, scope, limits),
    pelagicmse_error = function(e) NULL
  )
  needs_file <- vapply(models, function(om) grepl("read_draws(", model_code(om), fixed = TRUE), NA)
  files <- if (scope$is_set) {
    sprintf("write_draws(om[[%1$d]], \"draws%1$d.csv\")", seq_along(models))
  } else {
    "write_draws(om, \"draws.csv\")"
  }
  c(
    sprintf("# First store the draws of the model that you gave: %s", files[needs_file]),
    rerun_code(x), "print(x)", "print(autoplot(x))",
    if (length(search$parameter) == 2) curve_code(place, scope, search)
  )
}

curve_code <- function(place, scope, search) {
  given <- c(search, Filter(length, scope$arguments[!names(scope$arguments) %in% "om"]))
  given <- portable_measures(given)
  arguments <- c(list("om", sprintf("mp[[%d]]", place)), arguments_code(given))
  call <- call_code("trade_off_curve", arguments)
  c(paste("curve <-", call), "print(autoplot(curve))")
}
