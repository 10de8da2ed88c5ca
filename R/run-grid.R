#' Run every procedure on every operating model
#'
#' No one operating model is known to be right, so a management procedure should do well on several.
#' `run_grid()` does what [run_mse()] does, for each model in a list, and `robustness_table()` sets
#' the results of the models side by side.
#'
#' The list usually holds a *reference set*, the models that together cover the main uncertainties,
#' weighted by how plausible they are. It may also hold *robustness tests*, less likely cases that a
#' procedure should still withstand. [performance_table()] and [paired_differences()] give each
#' model's statistics and their weighted mean.
#'
#' All the models and procedures meet the same random numbers, which makes them easier to compare.
#' If two models differ but give the very same results, a warning names them, as one of them then
#' tests nothing.
#'
#' @param om List of objects from [operating_model()]. Its names label the results.
#' @param weights Numeric vector: a weight for each model, matched by name if the vector has names.
#'   `NULL` weighs the models equally. The weights are scaled to sum to 1. Give a robustness test a
#'   weight of 0 to show it beside the reference set without counting it in the mean.
#' @param base Character vector, named by robustness test, such as `c(poor = "two")`: the model that
#'   each test was built on, and is compared with. Those that you leave out are found from the
#'   models; see [paired_differences()].
#' @inheritParams run_mse
#' @inheritSection run_mse Several processes or machines
#' @return `run_grid()` returns a grid, of class `pelagic_grid`. Its element `results` is a named
#'   list of what [run_mse()] gives for each model.
#' @examples
#' models <- list(
#'   base = operating_model("omp17"), "two components" = operating_model("omp17", "two_stock")
#' )
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' grid <- run_grid(models, procedures, weights = c(2, 1), seed = 1)
#' robustness_table(grid, risk = c(sardine = 0.6))
#' autoplot(grid)
#' @export
run_grid <- function(om, mp, weights = NULL, n_sim = 1000, seed = NULL,
                     threads = getOption("pelagicmse.threads", 2), keep = "summary",
                     max_memory = getOption("pelagicmse.max_memory", 4), checkpoint = NULL,
                     chunk_size = 10000, statistics = NULL, periods = NULL, low_tac = NULL,
                     risk = NULL, base = NULL) {
  models <- as_models(om)
  weights <- check_weights(weights, models)
  measures <- check_measures(statistics, periods, low_tac, models)
  check_bases(base, names(models), "base")
  procedures <- as_procedures(mp)
  measures <- with_risk(measures, risk, procedures, models)
  results <- run_models(
    models, procedures, measures, n_sim, seed, threads, keep, max_memory, checkpoint, chunk_size
  )
  weights <- rlang::set_names(weights, names(models))
  new_object("pelagic_grid", results = results, weights = weights, base = base)
}

as_models <- function(om) {
  models <- as_named_list(om, "pelagic_om", "operating_model", "framework", "om")
  if ("weighted" %in% names(models)) abort("No {.arg om} may be named {.val weighted}.")
  check_comparable(models, "om")
  models
}

#' @rdname run_grid
#' @param grid Object from `run_grid()`.
#' @param statistic String: the statistic of [performance_table()] that plain numbers in `risk` are
#'   limits on.
#' @return `robustness_table()` returns a data.table with a row for each procedure (`mp`) and
#'   operating model (`om`). It has the model's `weight` and each limit that has a name of its own.
#'   Then come, for each stock, the built-in risk, the average catch in thousand tonnes, any other
#'   statistic with a limit and any of your own. Each has its standard error.
#'
#' The limits are those in `risk`, or else the grid's own. A row is judged on those whose stock its
#' model has, and its `verdict` is the worst of theirs: `"meets"`, `"too close to call"` or
#' `"fails"`; see [risk_limit()]. `within_limits` is `FALSE` if it fails, and also if a value that
#' is too close to call is on the wrong side of its limit. Both are `NA` if the row cannot be
#' judged. A column `note` names any limit that a row is not judged on, gives any value from the
#' fresh replicates of a tuning, and says if the row tests less than it seems to.
#' @export
robustness_table <- function(grid, risk = NULL, statistic = "risk") {
  grid <- check_class(grid, "pelagic_grid", "run_grid")
  if (!is.null(risk)) grid <- judged_by(grid, risk, statistic)
  measures <- measures_of(grid)
  chosen_statistic(statistic, measures)
  named <- Filter(function(x) x$is_named, measures$risk)
  long <- performance_table(grid, c("risk", "average_catch", headline_statistics(grid), statistic))
  table <- unique(long[, c("mp", "om")])
  table <- rows_at(table, order(match(table$mp, table$mp)))
  set(table, j = "weight", value = unname(grid$weights[table$om]))
  shown <- unique(long[, c("stock", "statistic")])
  places <- limit_places(shown, list(risk = named))
  for (i in order(places, match(shown$stock, in_stock_order(shown$stock)))) {
    found <- rows_of(long, stock = shown$stock[i], statistic = shown$statistic[i])
    found <- found[table, on = c("mp", "om")]
    name <- if (is.na(places[i])) short_name(shown$stock[i], shown$statistic[i])
    names <- paste0(name %||% limit_column(named[[places[i]]]), c("", "_se"))
    check_columns_differ(c(names(table), names))
    set(table, j = names, value = list(found$value, found$se))
  }
  if (!is.null(risk)) refuse_unjudged(measures$risk, long)
  with_verdict_columns(table, grid, long)
}

refuse_unjudged <- function(limits, table) {
  for (x in limits) {
    if (!any(table$stock == x$stock & table$statistic == x$name)) refuse_statistic(x$name, x$stock)
  }
}

with_verdict_columns <- function(table, grid, estimates) {
  check_columns_differ(c(names(table), "within_limits", "verdict", "note"))
  verdicts <- limit_verdicts(grid$results, grid$weights, estimates, has_mean = TRUE)
  spots <- blind_spots(grid$results, grid$weights)
  found <- rbindlist(Map(function(mp, om) {
    row <- if (!is.null(verdicts)) verdict_row(rows_of(verdicts, mp = mp, om = om))
    notes <- c(row$note, upper_first(spots$text[spots$mp == mp & spots$om == om]))
    c(row[1:2], list(note = if (length(notes) > 0) paste(notes, collapse = " ") else NA_character_))
  }, table$mp, table$om))
  for (name in names(found)) {
    if (name != "note" || !all(is.na(found$note))) set(table, j = name, value = found[[name]])
  }
  table[]
}

# From the rows of limit_verdicts() for one procedure and model.
verdict_row <- function(x) {
  verdict <- overall_verdict(x$verdict, x$applies)
  is_close <- x$verdict %in% verdict_names[2]
  is_over <- any(is_close & !meets_limit(x$value, x$limit, x$is_lower))
  fresh <- which(!is.na(x$fresh_value))
  worst <- which(!is.na(x$worst_om))
  list(
    within_limits = verdict != "fails" & (is.na(verdict) | !is_over), verdict = verdict, note = c(
      if (anyNA(x$verdict)) paste0("Not judged on ", listed(x$id[is.na(x$verdict)]), "."),
      sprintf("Judged on %s in the worst model, %s: %s.", x$id, x$worst_om, x$text)[worst],
      sprintf("Fresh %s: %s.", x$id[fresh], format_value(x$fresh_value[fresh], x$digits[fresh]))
    )
  )
}

short_name <- function(stock, statistic) joined(stock, sub("^average_catch$", "catch", statistic))

check_columns_differ <- function(names) {
  if (anyDuplicated(names)) {
    abort("Two columns would be called {.field {names[duplicated(names)][1]}}; rename yours.")
  }
}
