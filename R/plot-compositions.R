# Plots of a fit to ages and lengths, and of the selectivity and growth behind it.

gear_title <- function(fleet) {
  in_words(sub("^the ", "", words_for(fleet, "gear", otherwise = fleet)))
}

size_titles <- c(age = "age", length = "length (cm)")

# With the `size` at which each bin is drawn: its age, or the middle of its lengths.
with_sizes <- function(cells) {
  width <- cells$upper - cells$lower
  width <- ifelse(is.finite(width), width, c(0, width)[seq_along(width)])
  width[!is.finite(width)] <- 0
  data.table(
    cells,
    size = cells$lower + (cells$kind == "length") * width / 2,
    width = ifelse(cells$kind == "age", 1, width),
    panel = in_order(paste0(gear_title(cells$fleet), ": ", cells$kind, "s"))
  )
}

size_title <- function(kinds) {
  upper_first(paste(size_titles[sort(unique(kinds))], collapse = ", or "))
}

plot_compositions <- function(cells) {
  x <- with_sizes(cells)
  # Samples of other seasons, or with other bins, have a panel of their own.
  bins <- stats::ave(x$lower, paste(sample_key(x), x$kind), FUN = function(x) sum(x + x^2))
  seasons <- stats::ave(x$season, x$panel, FUN = function(x) data.table::uniqueN(x))
  panel <- paste0(x$panel, ifelse(seasons > 1 & !is.na(x$season), paste(", season", x$season), ""))
  means <- rbindlist(lapply(split(x, in_order(paste(panel, bins))), function(rows) {
    mean_of <- function(name) c(tapply(rows[[name]], rows$size, mean))
    c(lapply(rlang::set_names(c("size", "width", "observed", "predicted")), mean_of), list(
      panel = panel[match(paste(sample_key(rows), rows$kind)[1], paste(sample_key(x), x$kind))],
      years = year_span(range(rows$year)[1]:max(rows$year))
    ))
  }))
  is_split <- stats::ave(means$years, means$panel, FUN = function(x) length(unique(x))) != "1"
  titles <- paste0(means$panel, ifelse(is_split, paste0(", ", means$years), ""))
  set(means, j = "panel", value = factor(titles, sort(unique(titles))))
  ggplot2::ggplot(means, aes(.data$size)) +
    ggplot2::geom_rect(fill = "grey75", aes(
      xmin = .data$size - 0.45 * .data$width, xmax = .data$size + 0.45 * .data$width, ymin = 0,
      ymax = .data$observed
    )) +
    ggplot2::geom_line(aes(y = .data$predicted), colour = plot_colours[1], linewidth = 0.8) +
    ggplot2::facet_wrap(~panel, scales = "free", labeller = ggplot2::label_wrap_gen(32)) +
    ggplot2::labs(
      x = size_title(cells$kind), y = "Mean share of a sample",
      caption = "Bars are observed, and the line is predicted. End bins hold all fish beyond them."
    )
}

plot_composition_residuals <- function(cells) {
  x <- with_sizes(cells)
  within <- fcoalesce(x$timing, (x$season - 1) / max(x$season, 1, na.rm = TRUE), 0)
  signs <- c("More fish than predicted" = 16, "Fewer" = 1)
  x <- data.table(
    x,
    date = x$year + within, sign = factor(names(signs)[1 + (x$residual < 0)], names(signs)),
    gap = pmin(abs(x$residual), 4)
  )
  is_dense <- any(vapply(split(x$size, x$panel), data.table::uniqueN, 0L) > 15)
  ggplot2::ggplot(x, aes(.data$date, .data$size, size = .data$gap)) +
    ggplot2::geom_point(aes(shape = .data$sign, colour = .data$sign), alpha = 0.85, stroke = 0.5) +
    ggplot2::scale_shape_manual(values = signs, labels = name_labels(36)) +
    ggplot2::scale_size_area(max_size = 5 / (1 + is_dense), limits = c(0, 4), breaks = 2^(0:2)) +
    ggplot2::facet_wrap(~panel, ncol = 1 + (nlevels(x$panel) > 3), scales = "free_y") +
    ggplot2::labs(
      x = "Year", y = size_title(cells$kind), size = NULL, shape = NULL, colour = NULL,
      caption = paste(
        "A circle's area is its Pearson residual, up to 4. Look for patches or stripes of one kind."
      )
    )
}

plot_selectivity <- function(curves) {
  is_age <- !is.na(curves$age)
  x <- data.table(
    curves,
    size = fcoalesce(curves$age, curves$length), kind = ifelse(is_age, "age", "length"),
    block = ifelse(is.na(curves$from_year), "All years", paste("From", curves$from_year))
  )
  season <- ifelse(is.na(x$season), "", paste(", season", x$season))
  set(x, j = "panel", value = paste0(gear_title(x$fleet), " by ", x$kind, season))
  blocks <- sort(unique(x$block))
  # A fit may have more blocks than there are colours.
  set(x, j = "shown", value = if (length(blocks) > length(plot_colours)) "Each block" else x$block)
  ggplot2::ggplot(x, aes(.data$size, .data$selectivity, group = .data$block)) +
    ggplot2::geom_line(aes(colour = .data$shown, linetype = .data$shown), linewidth = 0.7) +
    ggplot2::facet_wrap(~panel, scales = "free", labeller = ggplot2::label_wrap_gen(32)) +
    from_zero() +
    series_dashes(length(blocks)) +
    ggplot2::labs(x = size_title(x$kind), y = "Selectivity", colour = NULL, linetype = NULL)
}

plot_growth <- function(growth) {
  mean_of <- function(name) c(tapply(growth[[name]], growth$age, mean))
  usual <- as.data.table(lapply(rlang::set_names(c("age", "length", "sd")), mean_of))
  ggplot2::ggplot(usual, aes(.data$age, .data$length)) +
    ggplot2::geom_ribbon(
      aes(ymin = .data$length - 1.96 * .data$sd, ymax = .data$length + 1.96 * .data$sd),
      fill = plot_colours[1], alpha = 0.15
    ) +
    ggplot2::geom_line(colour = plot_colours[1], linewidth = 0.8) +
    ggplot2::geom_point(data = unique(growth, by = c("age", "length")), shape = 1) +
    ggplot2::coord_cartesian(ylim = c(0, NA)) +
    ggplot2::labs(x = "Age", y = "Length (cm)", caption = paste(
      "Points are the mean lengths of the year classes as they turn each age, and the band holds",
      "95% of the fish of an average one."
    ))
}
