# Plots that compare procedures, on one operating model or several.

# `statistics` is NULL for the usual ones. `table` is any performance table of `res` that has them.
headline_data <- function(res, statistics, table = NULL, is_usual = is.null(statistics)) {
  measures <- measures_of(res)
  models <- models_of(res)
  wanted <- unique(statistics %||% headline_statistics(res))
  shown <- rows_of(table %||% performance_table(res, wanted), statistic = wanted)
  absent <- setdiff(statistics, shown$statistic)
  if (length(absent) > 0) refuse_statistic(absent[1], "any stock")
  # A statistic that only a component has is still shown.
  is_shared <- shown$stock %in% plotted_stocks(results_of(res))
  shown <- rows_at(shown, which(is_shared | !shown$statistic %in% shown$statistic[is_shared]))
  oms <- intersect(c(names(models), "weighted", ""), shown[["om"]] %||% "")
  shown <- rows_at(shown, order(
    match(shown$stock, in_stock_order(shown$stock)), match(shown$statistic, wanted)
  ))
  if (is_usual) shown <- led_by_limits(shown, measures, models)
  shown <- described(shown, measures, models)
  reach <- 1.96 * fcoalesce(shown$se, 0)
  # Two statistics may have one title.
  kinds <- paste(shown$statistic, shown$title)
  labels <- make.unique(shown$title[!duplicated(kinds)], " ")[match(kinds, unique(kinds))]
  data.table(
    om = factor(shown[["om"]] %||% "", oms), mp = factor(shown$mp, names(first_result(res)$runs)),
    stock = in_order(as.character(stock_label(shown$stock))), stock_name = shown$stock,
    statistic = shown$statistic, label = in_order(labels), value = shown$value,
    low = shown$value - reach, high = shown$value + reach
  )
}

# Statistics across and stocks down or, if that would leave gaps, one panel after another.
headline_panels <- function(data) {
  n_stocks <- length(unique(data$stock))
  n_panels <- nrow(unique(data[, c("stock", "label")]))
  n_columns <- length(unique(data$label))
  if (n_panels == n_stocks * n_columns) {
    titles <- ggplot2::labeller(
      label = function(x) in_lines(x, max(10, 60 %/% n_columns)),
      stock = function(x) in_lines(x, max(9, 36 %/% n_stocks))
    )
    facets <- ggplot2::facet_grid(stock ~ label, scales = "free_x", labeller = titles)
    return(list(facets = facets, n_rows = n_stocks, n_columns = n_columns))
  }
  n_rows <- max(ceiling(n_panels / 4), min(n_stocks, ceiling(n_panels / 3)))
  n_columns <- ceiling(n_panels / n_rows)
  titles <- ggplot2::labeller(panel = function(x) {
    lines <- lapply(strsplit(x, "\r", fixed = TRUE), in_lines, 72 %/% n_columns)
    vapply(lines, paste, "", collapse = "\n")
  })
  facets <- ggplot2::facet_wrap(~panel, ncol = n_columns, scales = "free_x", labeller = titles)
  list(facets = facets, n_rows = n_rows, n_columns = n_columns)
}

with_panels <- function(data) {
  set(copy(data), j = "panel", value = in_order(paste(data$stock, data$label, sep = "\r")))
}

# A dashed line at each limit that is on a panel of `data`, or NULL.
limit_layer <- function(data, res) {
  lines <- rbindlist(lapply(measures_of(res)$risk, function(x) {
    panel <- rows_of(data, stock_name = x$stock, statistic = x$name)
    if (nrow(panel) > 0) data.table(panel[1, c("stock", "label", "panel")], limit = x$limit)
  }))
  if (nrow(lines) > 0) {
    ggplot2::geom_vline(
      aes(xintercept = .data$limit), lines, linetype = "dashed", colour = plot_colours[7]
    )
  }
}

# Each panel has `n_labels` down the side. `...` is the caption.
headline_frame <- function(data, res, n_labels, n_series, ...) {
  panels <- headline_panels(data)
  n_lines <- n_labels * panels$n_rows
  n_columns <- panels$n_columns
  limits <- limit_layer(data, res)
  notes <- c(
    ..., if (!is.null(limits)) "A dashed line is a limit.", measures_caption(res),
    if (!is.null(limits)) failed_checks_of(res), blind_sentences(results_of(res)),
    models_caption(models_of(res))
  )
  list(
    limits, panels$facets,
    ggplot2::scale_x_continuous(
      n.breaks = if (n_columns > 2) 3 + (n_columns == 3), labels = plain_numbers,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ),
    ggplot2::scale_y_discrete(limits = rev, labels = name_labels(if (n_lines > 12) 45 else 24)),
    ggplot2::expand_limits(x = 0),
    ggplot2::labs(x = NULL, y = NULL, colour = NULL, shape = NULL, caption = caption(notes)),
    plot_style(n_series),
    ggplot2::theme(axis.text.y = ggplot2::element_text(
      size = if (n_lines > 24) 7 else if (n_lines > 12) 8, lineheight = 0.75
    ))
  )
}

# `data` is from headline_data().
plot_performance <- function(res, data) {
  data <- with_panels(data)
  ggplot2::ggplot(data, aes(.data$value, .data$mp)) +
    ggplot2::geom_col(fill = plot_colours[6], width = 0.6) +
    ggplot2::geom_linerange(aes(xmin = .data$low, xmax = .data$high)) +
    headline_frame(
      data, res, nlevels(data$mp), 1,
      paste0("Over ", year_span(horizon_years(res$om)), ", with 95% Monte Carlo intervals."),
      scenario_sentence(res$om)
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

# Stocks that only some models have would leave mostly empty panels, so they need a limit. Those
# that have one come first.
plotted_stocks <- function(results) {
  models <- lapply(results, `[[`, "om")
  limited <- limit_stocks(measures_of(results[[1]])$risk)
  union(intersect(limited, stocks_of(models)), common_stocks(models))
}

plot_robustness <- function(grid, data) {
  data <- with_panels(data)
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
      data, grid, length(unique(data$om)), n,
      "Operating models and their weighted mean, with 95% Monte Carlo intervals.",
      if (!all(data$stock_name %in% common_stocks(models_of(grid)))) {
        "A component is shown over the models that have it."
      }
    ) +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank(), legend.justification = "right")
}
