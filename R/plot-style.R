# The look shared by all plots.

# Okabe and Ito's colours, ordered so that neighbours also differ in grey.
plot_colours <- c(
  "#0072B2", "#E69F00", "#000000", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999999"
)

# The kinds of plot that only the fishery of `om` has for this `object`.
own_plots <- function(object, om) {
  Filter(function(plot) inherits(object, plot$of), fishery_of(om)$views$plots)
}

own_plot <- function(object, om, type, usual) {
  own <- own_plots(object, om)
  if (check_choice(type, c(usual, names(own))) %in% names(own)) own[[type]]$draw(object)
}

plot_style <- function(n_series = 1) {
  colours <- rep_len(plot_colours, n_series)
  list(
    ggplot2::scale_colour_manual(
      values = colours, aesthetics = c("colour", "fill"), labels = name_labels(36)
    ),
    ggplot2::theme_bw(base_size = 11),
    ggplot2::theme(
      legend.position = "bottom", panel.grid.minor = ggplot2::element_blank(),
      legend.key.height = ggplot2::unit(0.8, "lines"), legend.margin = ggplot2::margin(),
      plot.margin = ggplot2::margin(5.5, 12, 5.5, 5.5),
      panel.spacing.x = ggplot2::unit(1, "lines"),
      strip.background = ggplot2::element_rect(fill = "grey93"),
      plot.caption = ggplot2::element_text(hjust = 0, colour = "grey30"),
      plot.caption.position = "plot"
    )
  )
}

# Text in lines of at most `width` characters. Even one long word is cut, or it would be clipped.
in_lines <- function(text, width) {
  vapply(as.character(text), USE.NAMES = FALSE, FUN.VALUE = "", function(x) {
    cut <- gsub(sprintf("(\\S{%d})(?=\\S{2})", width), "\\1 ", x, perl = TRUE)
    paste(strwrap(cut, width + 1), collapse = "\n")
  })
}

# Labels the procedures or models of an axis, a legend or some panels.
name_labels <- function(width) function(names) in_lines(shown_names(names), width)

# Few enough years to fit under each of `n_columns` panels.
year_axis <- function(n_columns) {
  breaks <- function(limits) {
    most <- max(2, 10 %/% n_columns + (n_columns == 4))
    for (step in c(1, 2, 5, 10, 20, 25, 50, 100, 200, 500)) {
      years <- step * seq_len(limits[2] %/% step)
      if (sum(years >= limits[1]) <= most) break
    }
    years[years >= limits[1]]
  }
  guide <- if (n_columns > 4) ggplot2::guide_axis(angle = 90) else ggplot2::guide_axis()
  ggplot2::scale_x_continuous(breaks = breaks, guide = guide)
}

caption <- function(...) paste(strwrap(paste(c(...), collapse = " "), 105), collapse = "\n")

# The style of a plot of `y` against years, with these `notes` as its caption.
yearly_style <- function(y, notes) {
  c(list(ggplot2::labs(x = "Year", y = y, caption = caption(notes))), plot_style())
}

# Takes any number of sets of draws. Many sources would crowd out the plot.
draws_caption <- function(...) {
  sources <- with_words(unique(vapply(list(...), `[[`, "", "source")))
  others <- if (length(sources) > 2) paste(", and", counted(length(sources) - 2, "other set"))
  paste0("Draws: ", paste(utils::head(sources, 2), collapse = ". Also "), others, ".")
}

models_caption <- function(models) do.call(draws_caption, unname(lapply(models, `[[`, "draws")))

# Series differ in shape and dashes as well as in colour, for print in grey.
series_shapes <- function(n) {
  shapes <- c(16, 17, 15, 4, 8, 3, 18, 1, 2)
  ggplot2::scale_shape_manual(values = rep_len(shapes, n), labels = name_labels(36))
}

series_dashes <- function(n) {
  dashes <- c("solid", "44", "13", "1343", "73", "2262", "22", "8111", "11")
  ggplot2::scale_linetype_manual(values = rep_len(dashes, n), labels = name_labels(36))
}

# A legend of these `names` that fits across a page.
series_legend <- function(names) {
  widths <- pmin(36, nchar(shown_names(names))) + 9
  fits <- function(n_rows) sum(tapply(widths, (seq_along(widths) - 1) %/% n_rows, max)) <= 90
  legend <- ggplot2::guide_legend(nrow = Find(fits, seq_along(widths)))
  ggplot2::guides(colour = legend, shape = legend, linetype = legend)
}

from_zero <- function() ggplot2::expand_limits(y = 0)
