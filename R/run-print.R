# Results and grids in the console.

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
    labelled(Note = blind_notes(res))
  )
}

blind_notes <- function(x) {
  notes <- blind_sentences(results_of(x), identity)
  if (length(notes) > 0) paste(notes, collapse = "\n")
}

# Each limit in words, and each procedure's value and verdict.
limit_lines <- function(x) {
  limits <- measures_of(x)$risk
  verdicts <- limit_verdicts(results_of(x), x[["weights"]])
  unlist(lapply(unname(limits), function(limit) {
    rows <- rows_of(verdicts, id = limit$id)
    has <- names(holders_of(models_of(x), limit$stock))
    if (length(has) > 0) rows <- rows_of(rows, om = c(has, "weighted"))
    fresh <- format_estimate(rows$fresh_value, rows$fresh_se, rows$digits)
    cells <- paste0(
      format(format_estimate(rows$value, rows$se, rows$digits)), "  ",
      ifelse(is.na(rows$fresh_value), "", paste0("fresh ", fresh, "  ")),
      fcoalesce(rows$verdict, "not judged")
    )
    models <- replace(rows$om, !is.na(rows$worst_om), "worst")
    models <- if (inherits(x, "pelagic_grid")) paste0(format(models), "  ")
    name <- paste(c("Limit", setdiff(limit$id, "limit")), collapse = " ")
    heading <- paste0(name, ": ", limit_sentence(limit, models_of(x)))
    c("", strwrap(heading, exdent = 2), paste0("    ", models, format(rows$mp), "  ", cells))
  }))
}

# A block for each stock, with a row for each statistic and a column for each procedure.
print_performance <- function(table, span = NULL) {
  cat("\nPerformance", if (!is.null(span)) paste(" over", span), sep = "")
  cat(" (Monte Carlo standard error):\n")
  for (stock in unique(table$stock)) {
    rows <- rows_of(table, stock = stock)
    rows <- rows_at(rows, order(match(rows$statistic, rows$statistic)))
    labels <- paste0("  ", rows$label, if (!is.null(rows[["om"]])) paste0(": ", rows$om))
    cat("\n", stock, "\n", sep = "")
    cells <- estimate_cells(rows, labels, unique(table$mp))
    print(cells, quote = FALSE, right = TRUE, print.gap = 2)
  }
}

# A matrix of formatted estimates, with a row for each distinct one of `labels`.
estimate_cells <- function(rows, labels, procedures) {
  cells <- matrix("-", length(unique(labels)), length(procedures))
  dimnames(cells) <- list(unique(labels), procedures)
  cells[cbind(labels, rows$mp)] <- format_estimate(rows$value, rows$se, rows$digits)
  cells
}

# The headline statistics, less the limits that have been printed under their own names.
printed_table <- function(x) {
  measures <- measures_of(x)
  table <- headline_table(x)
  named <- list(risk = Filter(function(limit) limit$is_named, measures$risk))
  table <- rows_at(table, which(is.na(limit_places(table, named))))
  table <- rows_at(table, order(match(table$stock, in_stock_order(table$stock))))
  described(table, measures, models_of(x))
}

#' @export
print.pelagic_result <- function(x, ...) {
  writeLines(c(describe_run(x), limit_lines(x)))
  print_performance(printed_table(x), year_span(horizon_years(x$om)))
  invisible(x)
}

#' @export
summary.pelagic_result <- function(object, ...) {
  check_no_dots("summary()", ...)
  table <- performance_table(object)
  structure(class = "summary.pelagic_result", list(
    heading = c(describe_run(object), limit_lines(object)), performance = table,
    measures = object[["measures"]], span = year_span(horizon_years(object$om)),
    shown = described(table, measures_of(object), models_of(object))
  ))
}

#' @export
print.summary.pelagic_result <- function(x, ...) {
  writeLines(x$heading)
  print_performance(x$shown %||% described(x$performance, x$measures, NULL), x$span)
  invisible(x)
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
    labelled(Note = blind_notes(x)), sources_lines(models_of(x)), limit_lines(x)
  ))
  print_performance(printed_table(x))
  invisible(x)
}
