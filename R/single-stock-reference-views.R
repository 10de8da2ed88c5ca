# Reference points in words, as a table and as a figure.

point_titles <- c(
  fmsy = "Fmsy", fmsy_lower = "Fmsy lower", fmsy_upper = "Fmsy upper", fp05 = "Fp05", f50 = "F50"
)

curve_titles <- function(om) {
  measure <- if (om$settings$risk_measure == "ssb") "Spawners" else "Biomass"
  c("Catch (kt)", paste(measure, "(kt)"), "Risk (%)")
}

# What the points of this long-term model mean, in sentences.
reference_words <- function(om, arguments) {
  s <- om$settings
  measure <- if (s$risk_measure == "ssb") "spawning biomass" else "biomass"
  thresholds <- risk_thresholds(om)[[1]]
  threshold <- paste(figure(signif(stats::median(thresholds), 6)), "kt")
  if (any(thresholds != thresholds[1])) {
    threshold <- paste("each draw's threshold, about", threshold)
  }
  passing <- s[["scenario"]][["year"]]
  c(
    sprintf(
      "Medians and risks are over the last %d of %d years, in %s with seed %d.", pooled_years,
      arguments$n_years, counted(arguments$n_sim, "replicate"), arguments$seed
    ),
    "Fmsy gives the highest median catch, and the ends of its range give 95% of that.",
    sprintf(
      "Risk is the share of years with a %s below %s, and is 5%% at Fp05 and 50%% at F50.",
      measure, threshold
    ),
    if (is.null(s$f_ages)) {
      "F is that of the most heavily fished age."
    } else {
      sprintf("F is the mean over ages %s.", year_span(s$f_ages))
    },
    if (arguments$trigger > 0) {
      sprintf(
        "F falls in proportion when the estimated %s of %s is below %s kt.", measure,
        if (s$biomass_lag == 0) "that year" else paste(counted(s$biomass_lag, "year"), "before"),
        figure(arguments$trigger)
      )
    } else {
      "There is no trigger."
    },
    if (s$f_cv > 0) {
      sprintf(
        "The F that is fished has a CV of %s about the intended one, with a correlation of %s.",
        signif(s$f_cv, 3), signif(s$f_correlation, 3)
      )
    } else {
      "The F that is fished has no random error about the intended one."
    },
    if (length(passing) > 0) {
      sprintf("The scenario acts only in %s.", year_span(passing))
    } else if (has_scenario(om)) {
      "The scenario acts in every year."
    }
  )
}

beyond_history <- function(points, om) {
  past <- om$draws$history
  highest <- max(
    history_medians(past, om$settings$risk_measure, unique(past$year)), 0, na.rm = TRUE
  )
  if (highest > 0 && isTRUE(points$biomass[1] > highest)) {
    sprintf(
      "At Fmsy the stock is above its highest past level, %s kt, where the curve has no data.",
      figure(signif(highest, 3))
    )
  }
}

# Columns of text, with standard errors in brackets.
#' @export
format.pelagic_reference <- function(x, ...) {
  p <- x$points
  shown <- function(name, digits, scale = 1) {
    value <- sprintf("%.*f", digits, scale * p[[name]])
    error <- sprintf(" (%.*f)", digits, scale * p[[joined(name, "se")]])
    is_fixed <- p$point %in% c("fp05", "f50") & name == "risk"
    ifelse(is.na(p$f), "-", paste0(value, ifelse(is_fixed, "", error)))
  }
  digits <- function(values) as.integer(min(6, max(0, 3 - floor(log10(max(values, 0))))))
  rlang::set_names(
    list2DF(list(
      unname(point_titles[p$point]), shown("f", 3L), shown("catch", digits(x$curve$catch)),
      shown("biomass", digits(x$curve$biomass)), shown("risk", 1L, 100)
    )),
    c("Point", "F", curve_titles(x$om))
  )
}

#' @export
print.pelagic_reference <- function(x, ...) {
  writeLines(paste0("<reference points of ", x$om$stocks, ", with standard errors>"))
  print(format(x), row.names = FALSE)
  writeLines(c(
    strwrap(paste(x$about, collapse = " ")),
    labelled(Warning = if (length(x$notes) > 0) paste(x$notes, collapse = "\n")),
    draws_lines(x$om$draws)
  ))
  invisible(x)
}

#' @rdname reference_points
#' @param object Object from `reference_points()`.
#' @param ... Not used.
#' @export
autoplot.pelagic_reference <- function(object, ...) {
  check_no_dots("autoplot()", ...)
  titles <- curve_titles(object$om)
  panel <- function(i) factor(titles[i], titles)
  x <- object$curve
  if (is.null(object[["f"]]) && !is.na(object$fmsy_upper)) {
    x <- x[c(0, x$f[-nrow(x)]) <= 1.1 * max(object$points$f, na.rm = TRUE), ]
  }
  curves <- data.table(
    panel = panel(rep(1:3, each = nrow(x))), f = x$f, median = c(x$catch, x$biomass, 100 * x$risk),
    low = c(x$catch_low, x$biomass_low, 100 * x$risk),
    high = c(x$catch_high, x$biomass_high, 100 * x$risk)
  )
  levels <- data.table(
    panel = panel(c(2, 3, 3)), level = c(median_thresholds(object$om)[[1]], 5, 50)
  )
  kinds <- in_order(c("Fmsy", "Range of Fmsy", "Range of Fmsy", "Fp05", "F50"))
  marks <- stats::na.omit(data.table(f = object$points$f, kind = kinds))
  ggplot2::ggplot(curves, aes(.data$f)) +
    ggplot2::geom_ribbon(aes(ymin = .data$low, ymax = .data$high), fill = "grey85") +
    ggplot2::geom_hline(aes(yintercept = .data$level), levels, colour = "grey50", linewidth = 0.3) +
    ggplot2::geom_line(aes(y = .data$median), linewidth = 0.8) +
    mark_layers(marks) +
    ggplot2::facet_wrap(~panel, scales = "free_y") +
    from_zero() +
    plot_style()[-1] +
    ggplot2::labs(x = "Fishing mortality, F", y = NULL, caption = caption(
      "Long-term medians, in a band that holds 90% of years. Level lines mark the threshold, and",
      "risks of 5% and 50%.",
      if (object$trigger > 0) sprintf("F is that above the trigger of %s kt.", object$trigger),
      object$notes, draws_caption(object$om$draws)
    ))
}

mark_layers <- function(marks) {
  shown <- levels(marks$kind) %in% marks$kind
  if (any(shown)) {
    list(
      ggplot2::geom_vline(
        aes(xintercept = .data$f, colour = .data$kind, linetype = .data$kind), marks
      ),
      ggplot2::scale_colour_manual(NULL, values = plot_colours[c(1, 1, 4, 7)][shown]),
      ggplot2::scale_linetype_manual(NULL, values = c("solid", "13", "44", "1343")[shown])
    )
  }
}
