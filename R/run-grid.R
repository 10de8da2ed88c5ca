#' Run every procedure on every operating model
#'
#' All models and procedures meet the same luck. [performance_table()] and
#' [paired_differences()] give each model's statistics and their weighted mean, and
#' `robustness_table()` sets the models side by side. A warning names two models that differ but
#' give the very same results, as one of them then tests nothing.
#'
#' @param om List of objects from [operating_model()]; names label the results.
#' @param weights Numeric vector, one per model, matched by name if it has names. `NULL`
#'   weighs them equally. They are scaled to sum to 1.
#' @inheritParams run_mse
#' @inheritSection run_mse Several processes or machines
#' @return `run_grid()`: a `pelagic_grid`. Its `results` is a named list of what [run_mse()]
#'   gives for each model.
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
                     threads = getOption("pelagicmse.threads", 2), keep = "summary", max_memory = 4,
                     checkpoint = NULL, chunk_size = 10000) {
  models <- as_named_list(om, "pelagic_om", "operating_model", "framework", "om")
  if ("weighted" %in% names(models)) abort("No {.arg om} may be named {.val weighted}.")
  check_comparable(models, "om")
  weights <- check_weights(weights, models)
  results <- run_models(models, mp, n_sim, seed, threads, keep, max_memory, checkpoint, chunk_size)
  new_object("pelagic_grid", results = results, weights = rlang::set_names(weights, names(models)))
}

#' @rdname run_grid
#' @param grid Object from `run_grid()`.
#' @param risk Named numeric vector of risk limits by stock, or `NULL`.
#' @return `robustness_table()`: a data.table with a row per `mp` and `om`: its `weight`, each
#'   stock's risk and average catch with their standard errors, and, given `risk`,
#'   `within_limits` (`NA` where a model lacks a stock that has a limit).
#' @export
robustness_table <- function(grid, risk = NULL) {
  check_class(grid, "pelagic_grid", "run_grid")
  long <- performance_table(grid)
  table <- unique(long[, c("mp", "om")])
  table <- rows_at(table, order(match(table$mp, table$mp)))
  set(table, j = "weight", value = unname(grid$weights[table$om]))
  stocks <- in_stock_order(long$stock)
  for (stock in stocks) {
    for (statistic in c("risk", "average_catch")) {
      found <- rows_of(long, stock = stock, statistic = statistic)[table, on = c("mp", "om")]
      name <- short_name(stock, statistic)
      set(table, j = paste0(name, c("", "_se")), value = list(found$value, found$se))
    }
  }
  if (!is.null(risk)) {
    risk <- check_limits(risk, stocks)
    within <- Map(function(stock, limit) table[[aged(stock, "risk")]] <= limit, names(risk), risk)
    set(table, j = "within_limits", value = Reduce(`&`, within))
  }
  table[]
}

short_name <- function(stock, statistic) aged(stock, sub("average_", "", statistic))

#' @export
print.pelagic_grid <- function(x, ...) {
  first <- x$results[[1]]
  writeLines(c(
    sprintf("<grid: %d replicates, seed %d>", first$n_sim, first$seed),
    labelled(Weights = toString(paste(names(x$weights), signif(x$weights, 3)))),
    unlist(lapply(unique(lapply(x$results, function(res) res$om$draws)), draws_lines)),
    "", "Performance (Monte Carlo standard error):"
  ))
  table <- headline_rows(performance_table(x))
  for (stock in unique(table$stock)) {
    rows <- rows_of(table, stock = stock)
    rows <- rows_at(rows, order(match(rows$statistic, rows$statistic)))
    labels <- paste0(statistic_label(rows$statistic), ": ", rows$om)
    print_block(stock, rows, labels, unique(table$mp))
  }
  invisible(x)
}
