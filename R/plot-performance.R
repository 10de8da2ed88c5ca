# Plots that compare procedures, on one operating model or several.

# `statistics` is NULL for the usual ones.
headline_data <- function(res, statistics) {
  wanted <- unique(statistics %||% headline_statistics(res))
  shown <- performance_table(res, wanted)
  absent <- setdiff(statistics, shown$statistic)
  if (length(absent) > 0) refuse_statistic(absent[1], "any stock")
  reach <- 1.96 * fcoalesce(shown$se, 0)
  data.table(
    om = in_order(shown[["om"]] %||% ""), mp = in_order(shown$mp), stock = stock_label(shown$stock),
    label = factor(shown$statistic, wanted, statistic_label(wanted, measures_of(res)))[drop = TRUE],
    value = shown$value, low = shown$value - reach, high = shown$value + reach
  )
}

headline_frame <- function(data, n_series, ...) {
  n_columns <- nlevels(data$label)
  titles <- ggplot2::labeller(label = ggplot2::label_wrap_gen(max(12, 64 %/% n_columns)))
  list(
    ggplot2::facet_grid(stock ~ label, scales = "free_x", labeller = titles),
    ggplot2::scale_x_continuous(n.breaks = if (n_columns > 2) 3, labels = plain_numbers),
    ggplot2::scale_y_discrete(limits = rev),
    ggplot2::expand_limits(x = 0),
    ggplot2::labs(x = NULL, y = NULL, colour = NULL, shape = NULL, caption = caption(...)),
    plot_style(n_series)
  )
}

plot_performance <- function(res, statistics = NULL) {
  data <- headline_data(res, statistics)
  ggplot2::ggplot(data, aes(.data$value, .data$mp)) +
    ggplot2::geom_col(fill = plot_colours[6], width = 0.6) +
    ggplot2::geom_linerange(aes(xmin = .data$low, xmax = .data$high)) +
    headline_frame(
      data, 1,
      paste0("Over ", year_span(horizon_years(res$om)), ", with 95% Monte Carlo intervals."),
      measures_caption(res), scenario_caption(res$om), draws_caption(res$om$draws)
    )
}

measures_caption <- function(res) {
  described <- describe_measures(measures_of(res))
  sprintf("%s: %s.", names(described), described)
}

caption_of_results <- function(results) models_caption(lapply(results, `[[`, "om"))

# Stocks that only some models have would leave mostly empty panels.
shared_stocks <- function(results) common_stocks(lapply(results, `[[`, "om"))

plot_robustness <- function(grid, statistics = NULL) {
  data <- headline_data(grid, statistics)
  # A statistic that only a component has is still shown.
  is_shared <- data$stock %in% stock_label(shared_stocks(grid$results))
  data <- rows_at(data, which(is_shared | !data$label %in% data$label[is_shared]))
  ggplot2::ggplot(data, aes(.data$value, .data$om, colour = .data$mp, shape = .data$mp)) +
    ggplot2::geom_pointrange(
      aes(xmin = .data$low, xmax = .data$high),
      position = ggplot2::position_dodge(0.5), size = 0.35
    ) +
    series_shapes(nlevels(data$mp)) +
    headline_frame(
      data, nlevels(data$mp), "Each operating model and their weighted mean, with 95% Monte Carlo",
      "intervals.", measures_caption(grid), caption_of_results(grid$results)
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
        "Cumulative distributions, up to the 95th percentile.",
        if (length(results) == 1) scenario_caption(results[[1]]$om), caption_of_results(results)
      )
    ) +
    plot_style(nlevels(data$mp))
}
