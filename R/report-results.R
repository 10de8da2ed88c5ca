# What a report says of a run and of a grid. Any Markdown `before` goes ahead of its description.

result_content <- function(res, before = NULL) {
  om <- res$om
  opening <- c(run_sentence(om, res$n_sim, res$seed), scenario_sentence(om), measures_caption(res))
  summary <- summary_parts(res, c(before, as_text(paste(opening, collapse = " "))))
  table <- summary$table
  c(list(
    summary = paragraphs(summary$page),
    results = paragraphs(
      errors_note, statistics_note(res), performance_tables(table, res, summary$details)
    ),
    figures = result_figures(res, table)
  ), input_sections(list(om), res$procedures))
}

grid_content <- function(grid, before = NULL) {
  first <- grid$results[[1]]
  opening <- as_text(paste(c(grid_sentence(grid), measures_caption(grid)), collapse = " "))
  summary <- summary_parts(grid, c(before, opening))
  table <- summary$table
  c(list(
    summary = paragraphs(summary$page),
    results = paragraphs(
      errors_note, statistics_note(grid), summary$details,
      subheading("The main statistics under each model"), model_by_model(table, grid),
      if (length(first$runs) > 1) difference_tables(grid, "mp"),
      if (length(robustness_names(grid)) > 0) difference_tables(grid, "om"),
      subheading("Weighted means of all statistics"),
      performance_tables(rows_of(table, om = "weighted"), grid)
    ),
    figures = grid_figures(grid, table)
  ), input_sections(models_of(grid), first$procedures, grid$weights))
}

# A table of models by procedures for each stock and headline statistic.
model_by_model <- function(table, grid, labels = function(x) shown_names(x$om), suffix = NULL) {
  rows <- rows_of(table, statistic = headline_statistics(grid))
  rows <- led_by_limits(rows, measures_of(grid), models_of(grid))
  unlist(lapply(split(rows, by = c("stock", "statistic")), function(x) {
    cells <- procedure_cells(x, x$om, labels(x), unique(x$mp))
    matrix_tables(cells, "Model", paste0(stock_titles(x)[1], suffix))
  }))
}

difference_tables <- function(grid, between) {
  table <- paired_differences(grid, NULL, headline_statistics(grid), between)
  table <- described(table, measures_of(grid), models_of(grid))
  set(table, j = "value", value = table$difference)
  if (between == "om") {
    table <- rows_of(table, om = robustness_names(grid))
    labels <- function(x) paste0(shown_names(x$om), ", less ", shown_names(x$reference))
    return(c(
      subheading("Each robustness test's difference from its base, paired by replicate"),
      model_by_model(table, grid, labels, ", less that under the base")
    ))
  }
  reference <- shown_names(names(grid$results[[1]]$runs))[1]
  c(
    subheading(paste0("Differences from ", reference, ", paired by replicate")),
    model_by_model(table, grid, suffix = paste(", less that under", reference))
  )
}

statistics_note <- function(x) {
  as_text(paste(c(
    "The highest annual risk is the probability of being below the threshold in the worst year.",
    "Yearly variation in catch is the mean change from one year to the next, over the mean catch.",
    "Values with no fishing are those of the same replicates with no catch.",
    if (length(risk_limits(measures_of(x))) > 0) {
      "A statistic that names no threshold of its own uses that of the model."
    },
    "A dash marks a statistic that does not apply.",
    if (!is.null(measures_of(x)$statistics)) "The code at the end defines the other statistics."
  ), collapse = " "))
}

errors_note <- paste(
  "Monte Carlo standard errors are in brackets. They measure the error of using a finite",
  "number of replicates and of draws, not the uncertainty about the stocks."
)

run_sentence <- function(om, n_sim, seed) {
  sprintf(
    "Operating model %s from %s %d, with %s and seed %d. Performance is over %s.",
    model_title(om), calendar_of(om)$census, om$start_year, counted(n_sim, "replicate"), seed,
    year_span(horizon_years(om))
  )
}

grid_sentence <- function(grid) {
  first <- grid$results[[1]]
  n <- length(grid$results)
  span <- horizon_span(lapply(grid$results, `[[`, "om"))
  unweighted <- shown_names(names(grid$weights))[grid$weights == 0]
  c(
    sprintf(
      "%s, %swith %s and seed %d.", counted(n, "operating model"), if (n > 1) "each " else "",
      counted(first$n_sim, "replicate"), first$seed
    ),
    paste0("Performance is over ", span, if (grepl(" or ", span)) ", by model", "."),
    if (length(unweighted) > 0) {
      left_out <- if (length(unweighted) > 3) counted(length(unweighted), "model") else unweighted
      paste0("The weighted mean leaves out ", listed(left_out), ".")
    }
  )
}

risk_definition <- function(models) {
  paste(
    "Risk is the probability that a stock is below the model's own threshold",
    counted_at(models[[1]], risk_measures(models[[1]])[[1]]), "of at least one year."
  )
}

sources_sentence <- function(models) {
  failed <- length(unlist(lapply(models, function(om) om$draws[["failures"]]))) > 0
  c(models_caption(models), if (failed) "WARNING: a fit behind these draws failed its checks.")
}

# Estimates with a column for each procedure, and a row for each of `keys` under its label.
procedure_cells <- function(rows, keys, labels, procedures) {
  cells <- estimate_cells(rows, keys, procedures)
  dimnames(cells) <- list(labels[!duplicated(keys)], shown_names(procedures))
  cells
}

# Those with limits come first, and then any Markdown `between`.
performance_tables <- function(table, res, between = NULL) {
  measures <- measures_of(res)
  statistics <- statistics_of(measures)
  procedures <- unique(table$mp)
  limited <- rows_at(table, order(limit_places(table, measures), na.last = NA))
  table <- rows_of(table, statistic = names(statistics_of(without_limits(measures))))
  by <- intersect(c("stock", "period"), names(table))
  stock_table <- function(rows) {
    period <- stats::na.omit(rows[["period"]][1])
    title <- paste(c(
      as.character(stock_label(rows$stock[1])), period_title(period, measures$periods),
      if (rows$is_partial[1]) "over the models that have it"
    ), collapse = ", ")
    bases <- vapply(statistics[rows$statistic], `[[`, "", "base", USE.NAMES = FALSE)
    labels <- described(list(stock = rows$stock, statistic = bases), measures, models_of(res))$title
    if (length(period) > 0) labels <- paste0(labels, ", ", gsub("_", " ", period))
    matrix_tables(procedure_cells(rows, rows$statistic, labels, procedures), "Statistic", title)
  }
  c(
    if (nrow(limited) > 0) {
      keys <- paste(limited$stock, limited$statistic)
      cells <- procedure_cells(limited, keys, stock_titles(limited), procedures)
      matrix_tables(cells, "Statistic", "The statistics that have limits")
    },
    between, unlist(lapply(split(table, by = by), stock_table))
  )
}
