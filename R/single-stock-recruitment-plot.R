# One stock's stock-recruit curves, over the pairs of spawners and recruits in its history.

plot_pairs <- function(om) {
  pairs <- om$draws[["pairs"]] %||% history_pairs(om$draws$history, single_calendar(om)$lag)
  pairs <- stats::na.omit(as.data.table(pairs))
  if (nrow(pairs) == 0) abort("{.arg object} has no history of both spawners and recruits to plot.")
  is_fitted <- pairs[["is_fitted"]] %||% rep(TRUE, nrow(pairs))
  spans <- c(year_span(pairs$year[is_fitted]), "Not fitted")
  set(pairs, j = "years", value = factor(2 - is_fitted, 1:2, strtrim(spans, 40)))
  threshold <- median_thresholds(om)[om$settings$risk_measure == "ssb"]
  bands <- recruitment_bands(om$draws$parameters, seq(0, 1.05 * max(pairs$ssb), length.out = 81))
  ggplot2::ggplot(bands$all, aes(.data$ssb)) +
    ggplot2::geom_ribbon(aes(ymin = .data$low, ymax = .data$high), fill = "grey90") +
    ggplot2::geom_ribbon(aes(ymin = .data$lower, ymax = .data$upper), fill = "grey75") +
    ggplot2::geom_vline(xintercept = threshold, colour = "grey40", linewidth = 0.3) +
    ggplot2::geom_line(
      aes(y = .data$median, colour = .data$curve, linetype = .data$curve), bands$by_curve,
      linewidth = 0.8
    ) +
    ggplot2::geom_point(aes(y = .data$recruits, shape = .data$years), pairs) +
    ggplot2::scale_shape_manual(values = c(16, 1)) +
    series_dashes(4) +
    plot_style(4) +
    ggplot2::theme(legend.box = "vertical", legend.spacing.y = ggplot2::unit(0, "lines")) +
    ggplot2::labs(
      x = "Spawning biomass (kt)", y = "Recruits (billions)", colour = NULL, linetype = NULL,
      shape = NULL, caption = caption(
        "Each line is the median of one kind of curve, with its share of the draws. The dark band",
        "holds 90% of all the curves, and the pale one 90% of the recruitments about them.",
        if (length(threshold) > 0) "The upright line is the threshold.",
        draws_caption(om$draws)
      )
    )
}

# The quantiles at each `ssb` of `all` the curves and their recruitments, and `by_curve` the median.
recruitment_bands <- function(p, ssb) {
  p <- rows_at(p, rep_len(seq_len(nrow(p)), 4000))
  heights <- matrix(curve_heights(p, rep(ssb, each = nrow(p))), nrow(p))
  normals <- withr::with_seed(1, sample(stats::qnorm(stats::ppoints(nrow(p)))))
  luck <- exp(p$sigma_r * normals - (p$sr_centre == "mean") * p$sigma_r^2 / 2)
  at <- function(x, level) apply(x, 2, stats::quantile, level, names = FALSE)
  list(
    all = data.table(
      ssb = ssb, low = at(heights * luck, 0.05), lower = at(heights, 0.05),
      upper = at(heights, 0.95), high = at(heights * luck, 0.95)
    ),
    by_curve = rbindlist(lapply(sort(unique(p$sr_curve)), function(curve) {
      is_own <- p$sr_curve == curve
      median <- at(heights[is_own, , drop = FALSE], 0.5)
      list(curve = curve_shares(curve, mean(is_own)), ssb = ssb, median = median)
    }))
  )
}
