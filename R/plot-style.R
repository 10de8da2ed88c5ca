# The look shared by all plots.

# Okabe and Ito's colours, ordered so that neighbours also differ in grey.
plot_colours <- c("#0072B2", "#E69F00", "#000000", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")

stock_label <- function(stock) {
  stocks <- in_stock_order(as.character(stock))
  plain <- gsub("_", " ", paste0(toupper(substr(stocks, 1, 1)), substring(stocks, 2)))
  labels <- fcoalesce(unname(of_fisheries(~ .x$draws$stocks)[stocks]), plain)
  factor(labels[match(stock, stocks)], unique(labels))
}

biomass_title <- function(om) paste(calendar_of(om)$census, "biomass (kt)")

measure_note <- function(om) {
  sprintf("%s is shown as spawning biomass.", stock_label(spawning_stocks(om)))
}

# A kind of plot that only some fishery has; `plots` names the part of its views.
own_plot <- function(object, om, type, plots, usual) {
  own <- fishery_of(om)$views[[plots]]
  if (check_choice(type, c(usual, names(own))) %in% names(own)) own[[type]]$draw(object)
}

in_order <- function(x) factor(x, unique(x))

plot_style <- function(n_series = 1) {
  colours <- rep_len(plot_colours, n_series)
  list(
    ggplot2::scale_colour_manual(values = colours, aesthetics = c("colour", "fill")),
    ggplot2::theme_bw(base_size = 11),
    ggplot2::theme(
      legend.position = "bottom", panel.grid.minor = ggplot2::element_blank(),
      panel.spacing.x = ggplot2::unit(1, "lines"),
      strip.background = ggplot2::element_rect(fill = "grey93"),
      plot.caption = ggplot2::element_text(hjust = 0, colour = "grey30"),
      plot.caption.position = "plot"
    )
  )
}

caption <- function(...) paste(strwrap(paste(c(...), collapse = " "), 105), collapse = "\n")

# Takes any number of sets of draws. Many sources would crowd out the plot.
draws_caption <- function(...) {
  sources <- unique(vapply(list(...), `[[`, "", "source"))
  others <- if (length(sources) > 2) paste(", and", length(sources) - 2, "other sets")
  paste0("Draws: ", paste(utils::head(sources, 2), collapse = ". Also "), others, ".")
}

models_caption <- function(models) do.call(draws_caption, unname(lapply(models, `[[`, "draws")))

# Series differ in shape and dashes as well as in colour, for print in grey.
series_shapes <- function(n) {
  ggplot2::scale_shape_manual(values = rep_len(c(16, 17, 15, 4, 8, 3), n))
}

series_dashes <- function(n) {
  ggplot2::scale_linetype_manual(values = rep_len(c(1, 2, 3, 4, 5, 6), n))
}

from_zero <- function() ggplot2::expand_limits(y = 0)
