# What a report says of a run and of a grid.

result_content <- function(res) {
  om <- res$om
  own <- Filter(function(plot) plot$suits(om), fishery_of(om)$views$result_plots)
  titles <- c(figure_titles, vapply(own, `[[`, "", "title"))
  if (res$keep != "all") titles <- titles["final_biomass"]
  table <- labelled_table(res)
  c(list(
    summary = paragraphs(
      run_sentence(om, res$n_sim, res$seed), as_text(scenario_caption(om)),
      headline_tables(table, res), summary_note(res), risk_definition(list(om))
    ),
    results = paragraphs(errors_note, statistics_note(res), performance_tables(table)),
    figures = figures_of(res, titles, table)
  ), input_sections(list(om), res$procedures))
}

grid_content <- function(grid) {
  first <- grid$results[[1]]
  models <- lapply(grid$results, `[[`, "om")
  table <- labelled_table(grid)
  mean <- rows_of(table, om = "weighted")
  headline <- headline_statistics(grid)
  across <- function(table, column) {
    rows <- rows_of(table, statistic = headline)
    unlist(lapply(split(rows, by = c("stock", "statistic")), function(x) {
      set(x, j = "value", value = x[[column]])
      matrix_tables(estimate_cells(x, x$om, unique(x$mp)), headline_labels(x)[1])
    }))
  }
  paired <- function(names, between) {
    if (length(names) > 1) {
      c(
        paste0("Differences from ", as_text(names[1]), ", paired by replicate:"),
        across(with_labels(paired_differences(grid, NULL, headline, between), grid), "difference")
      )
    }
  }
  unweighted <- names(which(grid$weights == 0))
  c(list(
    summary = paragraphs(
      paste0(
        sprintf(
          "Weighted mean over %d operating models, each with %d replicates and seed %d.",
          length(models) - length(unweighted), first$n_sim, first$seed
        ),
        if (length(unweighted) > 0) paste0(" It leaves out ", as_text(toString(unweighted)), ".")
      ),
      headline_tables(mean, grid), summary_note(grid), risk_definition(models)
    ),
    results = paragraphs(
      errors_note, statistics_note(grid), across(table, "value"), paired(names(first$runs), "mp"),
      if (any(vapply(models, has_scenario, TRUE))) paired(names(models), "om"),
      "Weighted means of all statistics:", performance_tables(mean)
    ),
    figures = figures_of(grid, figure_titles["final_biomass"], table)
  ), input_sections(models, first$procedures, grid$weights))
}

figure_titles <- c(
  biomass = "Past and projected biomass", catch = "Projected catch", final_biomass = "Final biomass"
)

# `table` is the performance of `x`. Four statistics fit across a page.
figures_of <- function(x, titles, table) {
  periods <- names(measures_of(x)$periods)
  in_fours <- function(statistics, title) {
    statistics <- intersect(statistics, table$statistic)
    n <- length(statistics)
    groups <- split(statistics, (seq_len(n) - 1) %/% ceiling(n / ceiling(n / 4)))
    rlang::set_names(
      lapply(groups, function(shown) autoplot(x, "performance", statistics = shown)),
      rep(title, length(groups))
    )
  }
  headline <- headline_statistics(x)
  further <- c("max_annual_risk", "longest_below", "added_risk", "final_over_unfished")
  captioned(c(
    in_fours(headline, if (length(headline) > 2) "Main statistics" else "Risk and average catch"),
    lapply(rlang::set_names(names(titles), titles), autoplot, object = x),
    in_fours(setdiff(further, headline), "Further statistics"),
    in_fours(aged(rep(c("risk", "average_catch"), each = length(periods)), periods), "By period")
  ))
}

summary_note <- function(x) as_text(measures_caption(x))

statistics_note <- function(x) {
  as_text(paste(c(
    "The highest annual risk is the probability of being below the threshold in the worst year.",
    "Unfished values are those of the same replicates with no catch.",
    if (!is.null(measures_of(x)$statistics)) "The code at the end defines the other statistics."
  ), collapse = " "))
}

with_labels <- function(table, res) {
  set(copy(table), j = "label", value = statistic_label(table$statistic, measures_of(res)))
}

labelled_table <- function(res) with_labels(performance_table(res), res)

lower_first <- function(label) sub("^([A-Z])([a-z])", "\\L\\1\\E\\2", label, perl = TRUE)

errors_note <- paste(
  "Monte Carlo standard errors are in brackets. They measure the error of using a finite",
  "number of replicates and of draws, not the uncertainty about the stocks."
)

# Moves each plot's own caption into its name.
captioned <- function(plots) {
  notes <- vapply(plots, function(plot) plot$labels$caption, "")
  rlang::set_names(
    lapply(plots, `+`, ggplot2::labs(caption = NULL)),
    as_text(sprintf("Figure %d. %s. %s", seq_along(plots), names(plots), notes))
  )
}

run_sentence <- function(om, n_sim, seed) {
  sprintf(
    "Operating model %s from %s %d, with %d replicates and seed %d. Performance is over %s.",
    om$framework, calendar_of(om)$census, om$start_year, n_sim, seed, year_span(horizon_years(om))
  )
}

risk_definition <- function(models, escape = as_text) {
  failed <- length(unlist(lapply(models, function(om) om$draws[["failures"]]))) > 0
  paste(
    "Risk is the probability that a stock is below its threshold", calendar_of(models[[1]])$at,
    "of at least one year.",
    escape(models_caption(models)),
    if (failed) "WARNING: a fit behind these draws failed its checks."
  )
}

headline_labels <- function(rows) {
  paste0(stock_label(rows$stock), ": ", lower_first(rows$label))
}

headline_tables <- function(table, res) {
  rows <- rows_of(table, statistic = headline_statistics(res))
  cells <- estimate_cells(rows, headline_labels(rows), unique(rows$mp))
  matrix_tables(cells, "Statistic (standard error)")
}

performance_tables <- function(table) {
  unlist(lapply(split(table, by = intersect(c("stock", "period"), names(table))), function(rows) {
    cells <- estimate_cells(rows, rows$label, unique(table$mp))
    matrix_tables(cells, as.character(stock_label(rows$stock[1])))
  }))
}
