# Plots that compare procedures, on one operating model or several.

# `statistics` is NULL for the usual ones. `table` is any performance table of `res` that has them.
headline_data <- function(res, statistics, table = NULL) {
  wanted <- unique(statistics %||% headline_statistics(res))
  shown <- rows_of(table %||% performance_table(res, wanted), statistic = wanted)
  absent <- setdiff(statistics, shown$statistic)
  if (length(absent) > 0) refuse_statistic(absent[1], "any stock")
  if (inherits(res, "pelagic_grid")) {
    # A statistic that only a component has is still shown.
    is_shared <- shown$stock %in% shared_stocks(res$results)
    shown <- rows_at(shown, which(is_shared | !shown$statistic %in% shown$statistic[is_shared]))
  }
  reach <- 1.96 * fcoalesce(shown$se, 0)
  titles <- make.unique(statistic_title(wanted, measures_of(res)), " ")
  data.table(
    om = in_order(shown[["om"]] %||% ""), mp = in_order(shown$mp), stock = stock_label(shown$stock),
    stock_name = shown$stock, label = factor(shown$statistic, wanted, titles)[drop = TRUE],
    value = shown$value, low = shown$value - reach, high = shown$value + reach
  )
}

# Each stock has `n_labels` down the side.
headline_frame <- function(data, n_labels, n_series, ...) {
  n_lines <- n_labels * length(unique(data$stock))
  n_columns <- nlevels(data$label)
  titles <- ggplot2::labeller(
    label = function(x) in_lines(x, max(10, 48 %/% n_columns)),
    stock = function(x) in_lines(x, max(9, 36 %/% length(unique(data$stock))))
  )
  list(
    ggplot2::facet_grid(stock ~ label, scales = "free_x", labeller = titles),
    ggplot2::scale_x_continuous(
      n.breaks = if (n_columns > 2) 3, labels = plain_numbers,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ),
    ggplot2::scale_y_discrete(limits = rev, labels = name_labels(if (n_lines > 12) 45 else 24)),
    ggplot2::expand_limits(x = 0),
    ggplot2::labs(x = NULL, y = NULL, colour = NULL, shape = NULL, caption = caption(...)),
    plot_style(n_series),
    ggplot2::theme(axis.text.y = ggplot2::element_text(
      size = if (n_lines > 24) 7 else if (n_lines > 12) 8, lineheight = 0.75
    ))
  )
}

# `data` is from headline_data().
plot_performance <- function(res, data) {
  ggplot2::ggplot(data, aes(.data$value, .data$mp)) +
    ggplot2::geom_col(fill = plot_colours[6], width = 0.6) +
    ggplot2::geom_linerange(aes(xmin = .data$low, xmax = .data$high)) +
    headline_frame(
      data, nlevels(data$mp), 1,
      paste0("Over ", year_span(horizon_years(res$om)), ", with 95% Monte Carlo intervals."),
      measures_caption(res), scenario_sentence(res$om), draws_caption(res$om$draws)
    )
}

measures_caption <- function(res) {
  measures <- measures_of(res)
  periods <- period_title(names(measures$periods), measures$periods)
  levels <- measures$low_tac
  c(
    if (length(periods) > 0) {
      paste0(if (length(periods) > 1) "Periods: " else "Period: ", listed(periods), ".")
    },
    if (!is.null(levels)) {
      low <- paste(vapply(levels, figure, ""), "kt for", stock_words(names(levels)))
      paste0("A low TAC is below ", listed(low), ".")
    }
  )
}

caption_of_results <- function(results) models_caption(lapply(results, `[[`, "om"))

# Stocks that only some models have would leave mostly empty panels.
shared_stocks <- function(results) common_stocks(lapply(results, `[[`, "om"))

plot_robustness <- function(grid, data) {
  n <- nlevels(data$mp)
  # Within a model, procedures run down the page in the order of the legend.
  ggplot2::ggplot(data, aes(
    .data$value, .data$om,
    colour = .data$mp, shape = .data$mp, group = -as.integer(.data$mp)
  )) +
    ggplot2::geom_pointrange(
      aes(xmin = .data$low, xmax = .data$high),
      position = ggplot2::position_dodge(min(0.8, 0.25 * n)), size = if (n > 4) 0.2 else 0.35
    ) +
    ggplot2::geom_hline(yintercept = seq_along(unique(data$om))[-1] - 0.5, colour = "grey80") +
    series_shapes(n) +
    series_legend(levels(data$mp)) +
    headline_frame(
      data, length(unique(data$om)), n,
      "Operating models and their weighted mean, with 95% Monte Carlo intervals.",
      measures_caption(grid), caption_of_results(grid$results)
    ) +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank(), legend.justification = "right")
}

# `results` is one result in a list, or several named by operating model.
plot_final_biomass <- function(results, stocks = shared_stocks(results),
                               names_models = length(results) > 1) {
  data <- rbindlist(lapply(results, biomass_distribution, seq(0.005, 0.95, 0.005)), idcol = "om")
  data <- rows_of(data, stock = stocks)
  set(data, j = c("om", "mp", "stock"), value = list(
    in_order(data$om), in_order(data$mp), stock_label(data$stock)
  ))
  title <- paste("Final biomass", calendar_of(results[[1]]$om)$at, "(kt)")
  if (names_models && length(stocks) == 1) {
    title <- paste0(stock_label(stocks), ": ", lower_first(title))
  }
  ggplot2::ggplot(data, aes(.data$biomass, .data$probability)) +
    ggplot2::geom_line(aes(colour = .data$mp, linetype = .data$mp), linewidth = 0.7) +
    final_panels(names_models, length(results), length(stocks)) +
    ggplot2::scale_x_continuous(
      n.breaks = 4, expand = ggplot2::expansion(c(0.04, 0.1)), labels = plain_numbers,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::scale_y_continuous(breaks = c(0, 0.5, 1)) +
    series_dashes(nlevels(data$mp)) +
    series_legend(levels(data$mp)) +
    ggplot2::expand_limits(x = 0, y = 0:1) +
    ggplot2::labs(
      x = title, y = "Probability of less", colour = NULL, linetype = NULL, caption = caption(
        "Cumulative distributions, up to the 95th percentile.",
        if (length(results) == 1) scenario_sentence(results[[1]]$om), caption_of_results(results)
      )
    ) +
    plot_style(nlevels(data$mp)) +
    ggplot2::theme(
      strip.text.y = ggplot2::element_text(angle = 0), legend.key.width = ggplot2::unit(2, "lines")
    )
}

final_panels <- function(names_models, n_models, n_stocks) {
  if (!names_models) {
    return(ggplot2::facet_wrap(~stock, scales = "free_x"))
  }
  if (n_stocks > 1) {
    titles <- ggplot2::labeller(om = name_labels(18))
    return(ggplot2::facet_grid(om ~ stock, scales = "free_x", labeller = titles))
  }
  n_columns <- if (n_models %in% c(1, 2, 4)) min(2, n_models) else 3
  titles <- ggplot2::labeller(om = name_labels(72 %/% n_columns))
  ggplot2::facet_wrap(~om, ncol = n_columns, labeller = titles)
}
