# "0.312 (0.015)": biomass and catch to 0.1 kt, shares to 0.001.
format_estimate <- function(value, se, statistic) {
  digits <- ifelse(grepl("_(catch|bycatch|biomass)$", statistic), 1, 3)
  sprintf("%.*f (%.*f)", digits, value, digits, se)
}

describe_run <- function(res) {
  om <- res$om
  c(
    sprintf("<simulation: %s, %d replicates, seed %d>", om$framework, res$n_sim, res$seed),
    labelled(Projection = projection_span(om)),
    draws_lines(om$draws),
    labelled(Note = if (res$n_sim < count_draws(om$draws)) {
      sprintf("only the first %d draws are used, one for each replicate", res$n_sim)
    }),
    "",
    paste0("Performance over ", year_span(horizon_years(om)), " (Monte Carlo standard error):")
  )
}

# Prints one block per stock, with a row per statistic and a column per procedure.
print_performance <- function(table) {
  for (stock in unique(table$stock)) {
    rows <- rows_of(table, stock = stock)
    print_block(stock, rows, statistic_label(rows$statistic), unique(table$mp))
  }
}

statistic_label <- function(statistic) vapply(statistics[statistic], `[[`, "", 1, USE.NAMES = FALSE)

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
  print_performance(headline_rows(performance_table(x)))
  invisible(x)
}

#' @export
summary.pelagic_result <- function(object, ...) {
  check_no_dots("summary()", ...)
  structure(
    list(heading = describe_run(object), performance = performance_table(object)),
    class = "summary.pelagic_result"
  )
}

#' @export
print.summary.pelagic_result <- function(x, ...) {
  writeLines(x$heading)
  print_performance(x$performance)
  invisible(x)
}
