# The distribution of the last year's biomass.

# `results` is one result in a list, or several named by operating model.
plot_final_biomass <- function(results, stocks = plotted_stocks(results),
                               names_models = length(results) > 1) {
  data <- rbindlist(lapply(results, biomass_distribution, seq(0.005, 0.95, 0.005)), idcol = "om")
  data <- rows_of(data, stock = stocks)
  set(data, j = c("om", "mp", "stock"), value = list(
    in_order(data$om), in_order(data$mp), factor(stock_label(data$stock), stock_label(stocks))
  ))
  title <- paste("Final total biomass", calendar_of(results[[1]]$om)$at, "(kt)")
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
        if (length(results) == 1) scenario_sentence(results[[1]]$om), blind_sentences(results),
        models_caption(lapply(results, `[[`, "om"))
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
