# What a report says of a run and of a grid. `limits` has any `risk` and `statistic` of a user's.

result_content <- function(res, limits) {
  om <- res$om
  summary <- summary_parts(res, limits)
  table <- summary$table
  opening <- c(run_sentence(om, res$n_sim, res$seed), scenario_sentence(om), measures_caption(res))
  c(list(
    summary = paragraphs(as_text(paste(opening, collapse = " ")), summary$page),
    results = paragraphs(errors_note, statistics_note(res), performance_tables(table, res)),
    figures = result_figures(res, table)
  ), input_sections(list(om), res$procedures))
}

grid_content <- function(grid, limits) {
  first <- grid$results[[1]]
  models <- lapply(grid$results, `[[`, "om")
  summary <- summary_parts(grid, limits)
  table <- summary$table
  headline <- headline_statistics(grid)
  across <- function(table, column, suffix = NULL) {
    rows <- rows_of(table, statistic = headline)
    unlist(lapply(split(rows, by = c("stock", "statistic")), function(x) {
      set(x, j = "value", value = x[[column]])
      cells <- procedure_cells(x, x$om, shown_names(x$om), unique(x$mp))
      matrix_tables(cells, "Model", paste0(stock_titles(x)[1], suffix))
    }))
  }
  paired <- function(names, between) {
    if (length(names) > 1) {
      reference <- shown_names(names)[1]
      differences <- titled(paired_differences(grid, NULL, headline, between), grid)
      c(
        subheading(paste0("Differences from ", reference, ", paired by replicate")),
        across(differences, "difference", paste(", less that under", reference))
      )
    }
  }
  c(list(
    summary = paragraphs(
      as_text(paste(c(grid_sentence(grid), measures_caption(grid)), collapse = " ")), summary$page
    ),
    results = paragraphs(
      errors_note, statistics_note(grid), summary$details,
      subheading("The main statistics under each model"), across(table, "value"),
      paired(names(first$runs), "mp"),
      if (any(vapply(models, has_scenario, TRUE))) paired(names(models), "om"),
      subheading("Weighted means of all statistics"),
      performance_tables(rows_of(table, om = "weighted"), grid)
    ),
    figures = grid_figures(grid, table)
  ), input_sections(models, first$procedures, grid$weights))
}

statistics_note <- function(x) {
  as_text(paste(c(
    "The highest annual risk is the probability of being below the threshold in the worst year.",
    "Yearly variation in catch is the mean change from one year to the next, over the mean catch.",
    "Values with no fishing are those of the same replicates with no catch.",
    "A dash marks a statistic that does not apply.",
    if (!is.null(measures_of(x)$statistics)) "The code at the end defines the other statistics."
  ), collapse = " "))
}

titled <- function(table, res) {
  statistics <- unique(table$statistic)
  titles <- statistic_title(statistics, measures_of(res))
  set(copy(table), j = "title", value = titles[match(table$statistic, statistics)])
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

risk_definition <- function(models, escape = as_text) {
  failed <- length(unlist(lapply(models, function(om) om$draws[["failures"]]))) > 0
  paste(c(
    "Risk is the probability that a stock is below its threshold", calendar_of(models[[1]])$at,
    "of at least one year.",
    escape(models_caption(models)),
    if (failed) "WARNING: a fit behind these draws failed its checks."
  ), collapse = " ")
}

# Estimates with a column for each procedure, and a row for each of `keys` under its label.
procedure_cells <- function(rows, keys, labels, procedures) {
  cells <- estimate_cells(rows, keys, procedures)
  dimnames(cells) <- list(labels[!duplicated(keys)], shown_names(procedures))
  cells
}

performance_tables <- function(table, res) {
  periods <- measures_of(res)$periods
  statistics <- statistics_of(measures_of(res))
  unlist(lapply(split(table, by = intersect(c("stock", "period"), names(table))), function(rows) {
    period <- stats::na.omit(rows[["period"]][1])
    title <- paste(c(
      as.character(stock_label(rows$stock[1])), period_title(period, periods)
    ), collapse = ", ")
    labels <- statistic_title(vapply(statistics[rows$statistic], `[[`, "", "base"))
    if (length(period) > 0) labels <- paste0(labels, ", ", gsub("_", " ", period))
    cells <- procedure_cells(rows, rows$statistic, labels, unique(table$mp))
    matrix_tables(cells, "Statistic", title)
  }))
}
