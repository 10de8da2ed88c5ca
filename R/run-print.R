describe_run <- function(res) {
  om <- res$om
  c(
    sprintf(
      "<simulation: %s, %s, seed %d>", om$framework, counted(res$n_sim, "replicate"), res$seed
    ),
    labelled(Projection = projection_span(om), Scenario = describe_scenario(om)),
    labelled(describe_measures(res[["measures"]])),
    draws_lines(om$draws),
    labelled(Note = if (res$n_sim < count_draws(om$draws)) {
      cli::pluralize("only the first {res$n_sim} draw{?s} {?is/are} used, one for each replicate")
    }),
    "",
    paste0("Performance over ", year_span(horizon_years(om)), " (Monte Carlo standard error):")
  )
}

# Prints one block per stock, with a row per statistic and a column per procedure.
print_performance <- function(table, measures) {
  for (stock in unique(table$stock)) {
    rows <- rows_of(table, stock = stock)
    print_block(stock, rows, statistic_label(rows$statistic, measures), unique(table$mp))
  }
}

# A matrix of formatted estimates, with a row for each distinct one of `labels`.
estimate_cells <- function(rows, labels, procedures) {
  cells <- matrix("-", length(unique(labels)), length(procedures))
  dimnames(cells) <- list(unique(labels), procedures)
  cells[cbind(labels, rows$mp)] <- format_estimate(rows$value, rows$se, rows$statistic)
  cells
}

print_block <- function(title, rows, labels, procedures) {
  cat("\n", title, "\n", sep = "")
  cells <- estimate_cells(rows, paste0("  ", labels), procedures)
  print(cells, quote = FALSE, right = TRUE, print.gap = 2)
}

#' @export
print.pelagic_result <- function(x, ...) {
  writeLines(describe_run(x))
  print_performance(headline_table(x), x[["measures"]])
  invisible(x)
}

#' @export
summary.pelagic_result <- function(object, ...) {
  check_no_dots("summary()", ...)
  structure(
    list(
      heading = describe_run(object), performance = performance_table(object),
      measures = object[["measures"]]
    ),
    class = "summary.pelagic_result"
  )
}

#' @export
print.summary.pelagic_result <- function(x, ...) {
  writeLines(x$heading)
  print_performance(x$performance, x[["measures"]])
  invisible(x)
}
