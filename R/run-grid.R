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
                     chunk_size = 10000, statistics = NULL, periods = NULL, low_tac = NULL) {
  models <- as_models(om)
  weights <- check_weights(weights, models)
  measures <- check_measures(statistics, periods, low_tac, models)
  results <- run_models(
    models, mp, measures, n_sim, seed, threads, keep, max_memory, checkpoint, chunk_size
  )
  new_object("pelagic_grid", results = results, weights = rlang::set_names(weights, names(models)))
}

as_models <- function(om) {
  models <- as_named_list(om, "pelagic_om", "operating_model", "framework", "om")
  if ("weighted" %in% names(models)) abort("No {.arg om} may be named {.val weighted}.")
  check_comparable(models, "om")
  models
}

#' @rdname run_grid
#' @param grid Object from `run_grid()`.
#' @param risk Numeric vector named by stock: the limits on risk to check each row against. `NULL`
#'   checks none.
#' @param statistic String: the statistic of [performance_table()] that the limits in `risk` apply
#'   to, as in [tune_mp()].
#' @return `robustness_table()` returns a data.table with a row for each procedure (`mp`) and
#'   operating model (`om`). It has the model's `weight` and, for each stock, the risk, the average
#'   catch in thousand tonnes, `statistic` and any statistics of your own, with their standard
#'   errors. If you gave `risk`, `within_limits` says whether the row meets every limit. It is `NA`
#'   where a model lacks a stock that has a limit.
#' @export
robustness_table <- function(grid, risk = NULL, statistic = "risk") {
  check_class(grid, "pelagic_grid", "run_grid")
  about <- chosen_statistic(statistic, measures_of(grid))
  long <- performance_table(grid, c(headline_statistics(grid), statistic))
  table <- unique(long[, c("mp", "om")])
  table <- rows_at(table, order(match(table$mp, table$mp)))
  set(table, j = "weight", value = unname(grid$weights[table$om]))
  stocks <- in_stock_order(long$stock)
  for (stock in stocks) {
    for (shown in unique(rows_of(long, stock = stock)$statistic)) {
      found <- rows_of(long, stock = stock, statistic = shown)[table, on = c("mp", "om")]
      names <- paste0(short_name(stock, shown), c("", "_se"))
      check_columns_differ(c(names(table), names))
      set(table, j = names, value = list(found$value, found$se))
    }
  }
  if (!is.null(risk)) {
    risk <- check_limits_on(about, risk, stocks, lapply(grid$results, `[[`, "om"))
    within <- Map(function(stock, limit) {
      value <- table[[short_name(stock, statistic)]] %||% refuse_statistic(statistic, stock)
      meets_limit(value, limit, about$more_is_better)
    }, names(risk), risk)
    set(table, j = "within_limits", value = Reduce(`&`, within))
  }
  table[]
}

short_name <- function(stock, statistic) joined(stock, sub("^average_catch$", "catch", statistic))

check_columns_differ <- function(names) {
  if (anyDuplicated(names)) {
    abort("Two columns would be called {.field {names[duplicated(names)][1]}}; rename yours.")
  }
}

#' @export
print.pelagic_grid <- function(x, ...) {
  first <- x$results[[1]]
  scenarios <- unlist(lapply(x$results, function(res) describe_scenario(res$om, 3)))
  scenarios <- sprintf("%s: %s", names(scenarios), gsub("\n", " ", scenarios))
  writeLines(c(
    sprintf("<grid: %s, seed %d>", counted(first$n_sim, "replicate"), first$seed),
    labelled(Weights = toString(paste(names(x$weights), signif(x$weights, 3)))),
    labelled(Scenarios = if (length(scenarios) > 0) paste(scenarios, collapse = "\n")),
    labelled(describe_measures(first[["measures"]])),
    sources_lines(lapply(x$results, `[[`, "om")),
    "", "Performance (Monte Carlo standard error):"
  ))
  table <- headline_table(x)
  for (stock in unique(table$stock)) {
    rows <- rows_of(table, stock = stock)
    rows <- rows_at(rows, order(match(rows$statistic, rows$statistic)))
    labels <- paste0(statistic_label(rows$statistic, first[["measures"]]), ": ", rows$om)
    print_block(stock, rows, labels, unique(table$mp))
  }
  invisible(x)
}
