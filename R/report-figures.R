# A report's figures. They all have one size, so what would crowd one is spread over several.
# `table` is the performance of the run or grid, which is worked out once for them all.

result_figures <- function(res, table) {
  om <- res$om
  own <- Filter(function(plot) plot$suits(om), own_plots(res, om))
  captioned(c(
    statistic_figures(res, table, "main"),
    if (res$keep == "all") {
      c(
        fan_figures(res, plot_biomass, "Past and projected biomass"),
        fan_figures(res, plot_catch, "Projected catch")
      )
    },
    list("Final biomass" = plot_final_biomass(list(res))),
    if (res$keep == "all") {
      rlang::set_names(lapply(own, function(x) x$draw(res)), vapply(own, `[[`, "", "title"))
    },
    statistic_figures(res, table, "further"), statistic_figures(res, table, "periods")
  ))
}

grid_figures <- function(grid, table) {
  stocks <- shared_stocks(grid$results)
  is_small <- length(grid$results) <= 2
  finals <- lapply(even_parts(grid$results, 6), function(results) {
    stock_figures(if (is_small) list(stocks) else stocks, "Final biomass", function(stocks) {
      plot_final_biomass(results, stocks, TRUE)
    })
  })
  captioned(c(
    statistic_figures(grid, table, "main"), unlist(finals, recursive = FALSE),
    statistic_figures(grid, table, "further"), statistic_figures(grid, table, "periods")
  ))
}

# A figure for each of `parts`, which are stocks or sets of them.
stock_figures <- function(parts, title, draw) {
  stocks <- if (length(parts) > 1) paste(":", vapply(parts, function(x) listed(stock_words(x)), ""))
  rlang::set_names(lapply(parts, draw), paste0(title, stocks))
}

fan_figures <- function(res, plot, title) {
  stocks <- res$om$stocks
  stock_figures(if (length(res$runs) > 3) stocks else list(stocks), title, function(stocks) {
    plot(res, 2, stocks)
  })
}

statistic_figures <- function(x, table, kind) {
  periods <- names(measures_of(x)$periods)
  headline <- headline_statistics(x)
  further <- c("max_annual_risk", "longest_below", "added_risk", "final_over_unfished")
  statistics <- intersect(y = table$statistic, switch(kind,
    main = headline,
    further = setdiff(further, headline),
    periods = joined(rep(c("risk", "average_catch"), each = length(periods)), periods)
  ))
  title <- switch(kind,
    main = if (length(headline) > 2) "Main statistics" else "Risk and average catch",
    further = "Further statistics",
    periods = "By period"
  )
  is_grid <- inherits(x, "pelagic_grid")
  plot <- if (is_grid) plot_robustness else plot_performance
  n_procedures <- length(unique(table$mp))
  unlist(recursive = FALSE, lapply(even_parts(statistics, 4), function(shown) {
    data <- headline_data(x, shown, table)
    models <- even_parts(levels(data$om), max(2, min(10, 48 %/% n_procedures)))
    unlist(recursive = FALSE, lapply(models, function(models) {
      # A figure has room for 18 labels down its side, or for 48 points.
      room <- if (is_grid) min(10, 48 %/% n_procedures) %/% length(models) else 18 %/% n_procedures
      stock_figures(even_parts(unique(data$stock_name), max(1, room)), title, function(stocks) {
        plot(x, rows_of(data, stock_name = stocks, om = models))
      })
    }))
  }))
}

# Moves each plot's own caption into its name.
captioned <- function(plots) {
  notes <- vapply(plots, function(plot) plot$labels$caption, "")
  rlang::set_names(
    lapply(plots, `+`, ggplot2::labs(caption = NULL)),
    as_text(sprintf("Figure %d. %s. %s", seq_along(plots), names(plots), notes))
  )
}
