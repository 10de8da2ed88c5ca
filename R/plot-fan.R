# Fan charts: a median, two intervals and a few single replicates.

fan_layers <- function(data, colour) {
  list(
    ggplot2::geom_ribbon(
      aes(ymin = .data$low, ymax = .data$high), data,
      fill = colour, alpha = 0.2
    ),
    ggplot2::geom_ribbon(
      aes(ymin = .data$lower, ymax = .data$upper), data,
      fill = colour, alpha = 0.35
    ),
    ggplot2::geom_line(aes(y = .data$median), data, colour = colour, linewidth = 0.8)
  )
}

# The `stock` of a table is a factor of labels.
fan_series <- function(table, value) {
  data.table(
    mp = in_order(table$mp), sim = table$sim, stock = table$stock, year = table$year, value = value
  )
}

# A column for each procedure and a row for each `by`. With one such row, procedures go in fours.
# It is added after plot_style().
procedure_panels <- function(n_procedures, n_rows, by = "stock") {
  n_columns <- if (n_rows > 1) n_procedures else max(lengths(even_parts(1:n_procedures, 4)))
  titles <- ggplot2::labeller(
    mp = name_labels(max(7, 64 %/% n_columns)), stock = function(x) in_lines(x, 9)
  )
  panels <- if (n_columns < n_procedures) {
    ggplot2::facet_wrap(~mp, ncol = n_columns, labeller = titles)
  } else {
    ggplot2::facet_grid(stats::reformulate("mp", by), scales = "free_y", labeller = titles)
  }
  narrow <- ggplot2::theme(
    panel.spacing.x = ggplot2::unit(0.25, "lines"), strip.text.x = ggplot2::element_text(size = 7.5)
  )
  list(panels, year_axis(n_columns), if (n_columns > 4) narrow)
}

fan_chart <- function(series, n_lines, y_label, note) {
  fan <- fan_quantiles(series, c("mp", "stock", "year"))
  lines <- rows_of(series, sim = seq_len(n_lines))
  # One freak year should run off the panel, not flatten the fan.
  top <- 1.3 * tapply(fan$high, fan$stock, max)[as.character(lines$stock)]
  set(lines, which(lines$value > top & top > 0), "value", Inf)
  # Panels in fours have no strip that names their stock.
  if (nlevels(series$stock) == 1 && nlevels(series$mp) > 4) {
    y_label <- paste0(levels(series$stock), "\n", y_label)
  }
  ggplot2::ggplot(mapping = aes(x = .data$year)) +
    fan_layers(fan, plot_colours[1]) +
    ggplot2::geom_line(
      aes(y = .data$value, group = .data$sim), lines,
      colour = "grey15", linewidth = 0.25
    ) +
    from_zero() +
    yearly_style(y_label, c(
      "Median with 50% and 90% intervals; thin lines are single replicates.", note
    )) +
    procedure_panels(nlevels(series$mp), nlevels(series$stock)) +
    ggplot2::theme(strip.text.y = ggplot2::element_text(angle = 0))
}
