# Plots that compare procedures, on one operating model or several.

headline_data <- function(res) {
  shown <- headline_rows(performance_table(res))
  reach <- 1.96 * fcoalesce(shown$se, 0)
  data.table(
    om = in_order(shown[["om"]] %||% ""), mp = in_order(shown$mp), stock = stock_label(shown$stock),
    label = in_order(statistic_label(shown$statistic)), value = shown$value,
    low = shown$value - reach, high = shown$value + reach
  )
}

headline_frame <- function(n_series, ...) {
  list(
    ggplot2::facet_grid(stock ~ label, scales = "free_x"),
    ggplot2::scale_y_discrete(limits = rev),
    ggplot2::expand_limits(x = 0),
    ggplot2::labs(x = NULL, y = NULL, colour = NULL, shape = NULL, caption = caption(...)),
    plot_style(n_series)
  )
}

plot_performance <- function(res) {
  ggplot2::ggplot(headline_data(res), aes(.data$value, .data$mp)) +
    ggplot2::geom_col(fill = plot_colours[6], width = 0.6) +
    ggplot2::geom_linerange(aes(xmin = .data$low, xmax = .data$high)) +
    headline_frame(
      1, paste0("Over ", year_span(horizon_years(res$om)), ", with 95% Monte Carlo intervals."),
      draws_caption(res$om$draws)
    )
}

caption_of_results <- function(results) {
  do.call(draws_caption, unname(lapply(results, function(res) res$om$draws)))
}

# Stocks that only some models have would leave mostly empty panels.
shared_stocks <- function(results) {
  Reduce(intersect, lapply(results, function(res) reported_stocks(res$om)))
}

plot_robustness <- function(grid) {
  data <- rows_of(headline_data(grid), stock = stock_label(shared_stocks(grid$results)))
  ggplot2::ggplot(data, aes(.data$value, .data$om, colour = .data$mp, shape = .data$mp)) +
    ggplot2::geom_pointrange(
      aes(xmin = .data$low, xmax = .data$high),
      position = ggplot2::position_dodge(0.5), size = 0.35
    ) +
    series_shapes(nlevels(data$mp)) +
    headline_frame(
      nlevels(data$mp), "Each operating model and their weighted mean, with 95% Monte Carlo",
      "intervals.", caption_of_results(grid$results)
    )
}

# `results` is one result in a list, or several named by operating model.
plot_final_biomass <- function(results) {
  data <- rbindlist(lapply(results, biomass_distribution, seq(0.005, 0.95, 0.005)), idcol = "om")
  data <- rows_of(data, stock = shared_stocks(results))
  set(data, j = c("om", "mp", "stock"), value = list(
    in_order(data$om), in_order(data$mp), stock_label(data$stock)
  ))
  panels <- if (length(results) > 1) {
    ggplot2::facet_grid(om ~ stock, scales = "free_x")
  } else {
    ggplot2::facet_wrap(~stock, scales = "free_x")
  }
  ggplot2::ggplot(data, aes(.data$biomass, .data$probability)) +
    ggplot2::geom_line(aes(colour = .data$mp, linetype = .data$mp), linewidth = 0.8) +
    panels +
    ggplot2::scale_x_continuous(n.breaks = 4, expand = ggplot2::expansion(c(0.04, 0.1))) +
    series_dashes(nlevels(data$mp)) +
    ggplot2::expand_limits(x = 0, y = 0:1) +
    ggplot2::labs(
      x = paste("Final", biomass_title(results[[1]]$om)), y = "Probability of less", colour = NULL,
      linetype = NULL, caption = caption(
        "Cumulative distributions, up to the 95th percentile.", caption_of_results(results)
      )
    ) +
    plot_style(nlevels(data$mp))
}
