# A report's figures. They all have one size, so what would crowd one is spread over several.
# `table` is the performance of the run or grid, which is worked out once for them all.

result_figures <- function(res, table) {
  om <- res$om
  own <- Filter(function(plot) plot$suits(om), own_plots(res, om))
  captioned(c(
    statistic_figures(res, table, "limits"), statistic_figures(res, table, "main"),
    if (res$keep == "all") fan_figures(res),
    list("Final total biomass" = plot_final_biomass(list(res))),
    if (res$keep == "all") {
      rlang::set_names(lapply(own, function(x) x$draw(res)), vapply(own, `[[`, "", "title"))
    },
    statistic_figures(res, table, "further"), statistic_figures(res, table, "periods")
  ))
}

grid_figures <- function(grid, table) {
  stocks <- plotted_stocks(grid$results)
  is_small <- length(grid$results) <= 2
  finals <- lapply(even_parts(grid$results, 6), function(results) {
    stocks <- intersect(stocks, stocks_of(lapply(results, `[[`, "om")))
    stock_figures(if (is_small) list(stocks) else stocks, "Final total biomass", function(stocks) {
      plot_final_biomass(results, stocks, TRUE)
    })
  })
  captioned(c(
    statistic_figures(grid, table, "limits"), statistic_figures(grid, table, "main"),
    unlist(finals, recursive = FALSE), statistic_figures(grid, table, "further"),
    statistic_figures(grid, table, "periods")
  ))
}

# A figure for each of `parts`, which are stocks or sets of them.
stock_figures <- function(parts, title, draw) {
  stocks <- if (length(parts) > 1) paste(":", vapply(parts, function(x) listed(stock_words(x)), ""))
  rlang::set_names(lapply(parts, draw), paste0(title, stocks))
}

fan_figures <- function(res) {
  in_parts <- function(x) even_parts(x, if (length(res$runs) > 3) 1 else 3)
  panels <- in_parts(biomass_panels(res$om, measures_of(res)))
  stocks <- lapply(panels, function(part) unique(vapply(part, `[[`, "", "stock")))
  titles <- names(stock_figures(stocks, "Past and projected biomass", identity))
  c(
    rlang::set_names(lapply(panels, plot_biomass, res = res, n_lines = 2), titles),
    stock_figures(in_parts(res$om$stocks), "Projected catch", function(x) plot_catch(res, 2, x))
  )
}

statistic_figures <- function(x, table, kind) {
  measures <- measures_of(x)
  periods <- names(measures$periods)
  headline <- headline_statistics(x)
  usual <- c("risk", "average_catch")
  further <- c("max_annual_risk", "longest_below", "added_risk", "final_over_unfished")
  # The limits have a figure of their own.
  table <- led_by_limits(table, measures, models_of(x))
  table <- rows_at(table, which(is.na(limit_places(table, measures)) != (kind == "limits")))
  statistics <- intersect(y = table$statistic, switch(kind,
    limits = ,
    main = headline,
    further = setdiff(further, headline),
    periods = joined(rep(intersect(usual, headline), each = length(periods)), periods)
  ))
  title <- switch(kind,
    limits = "The limits",
    main = if (setequal(statistics, usual)) "Risk and average catch" else "Main statistics",
    further = "Further statistics",
    periods = "By period"
  )
  unlist(recursive = FALSE, lapply(even_parts(statistics, 4), function(shown) {
    figures_of(x, headline_data(x, shown, table, TRUE), title, kind == "limits")
  }))
}

# Limits stand side by side, whatever their stocks.
figures_of <- function(x, data, title, is_one_row) {
  is_grid <- inherits(x, "pelagic_grid")
  n_procedures <- nlevels(data$mp)
  models <- even_parts(levels(data$om), max(2, min(10, 48 %/% n_procedures)))
  unlist(recursive = FALSE, lapply(models, function(models) {
    # A figure has room for 18 labels down its side, or for 48 points.
    room <- if (is_grid) min(10, 48 %/% n_procedures) %/% length(models) else 18 %/% n_procedures
    rows <- rows_of(data, om = models)
    if (is_one_row && length(unique(rows$label)) > 1) room <- max(room, 3)
    stock_figures(even_parts(unique(rows$stock_name), max(1, room)), title, function(stocks) {
      (if (is_grid) plot_robustness else plot_performance)(x, rows_of(rows, stock_name = stocks))
    })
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
