#' Plot a fit
#'
#' Draws a fit at its posterior mode, the best-fitting set of parameters.
#'
#' @param object Object from [condition_om()], [om_fit()] or [retrospective()].
#' @param type String: what to draw.
#' * `"surveys"` has the observed values, with 95% intervals, and the predicted ones, and
#'   `"residuals"` has the gaps between them in standard deviations.
#' * `"compositions"` has the observed and predicted shares at each age or length, averaged over
#'   each fleet's or survey's samples. `"composition_residuals"` has a circle for each bin of each
#'   sample.
#' * `"selectivity"` and `"growth"` have the estimated curves.
#' * `"biomass"` has total and spawning biomass, and `"stock_recruit"` the recruits against the
#'   spawners that gave them.
#' * `"harvest"` is the catch over the biomass that opened the year, and `"predation"` has the
#'   natural losses beside the catch.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' fit <- om_fit(operating_model("omp17"))
#' autoplot(fit)
#' autoplot(fit, "stock_recruit")
#' @export
autoplot.pelagic_fit <- function(object, type = "surveys", ...) {
  check_no_dots("autoplot()", ...)
  fitting <- fitting_of(object$plan)
  table <- function(what) fit_table(object, what)
  plots <- list(
    surveys = function() plot_surveys(table("surveys")),
    residuals = function() plot_residuals(table("surveys")),
    compositions = function() plot_compositions(table("compositions")),
    composition_residuals = function() plot_composition_residuals(table("compositions")),
    selectivity = function() plot_selectivity(table("selectivity")),
    growth = function() plot_growth(table("growth")),
    biomass = function() plot_fitted_biomass(table("annual")),
    stock_recruit = function() {
      plot_stock_recruit(fitting$pairs(object), table("parameters"), fitting$titles)
    },
    harvest = function() plot_harvest(table("annual"), fitting$titles),
    predation = function() plot_predation(table("annual"))
  )
  plot <- plots[[check_choice(type, names(plots))]]()
  source <- sub(", at the mode only", "", object$source, fixed = TRUE)
  plot + plot_style(length(plot_colours)) +
    ggplot2::labs(caption = caption(plot$labels$caption, "At the mode of", paste0(source, ".")))
}

# A user's surveys have a `unit`, and a fishery's own have theirs among its words.
by_survey <- function(surveys, units, scales) {
  if (nrow(surveys) == 0) abort("{.arg object} was fitted to no survey.")
  data <- rows_at(surveys, order(stock_label(surveys$stock), survey_order(surveys)))
  panels <- if (is.null(data[["unit"]])) {
    paste0(stock_label(data$stock), ": ", words_for(data$survey, "survey_panel"))
  } else {
    paste0(in_words(data$survey), " (", data$unit, ")")
  }
  set(data, j = "panel", value = in_order(if (units) panels else sub(" [(][^(]*$", "", panels)))
  set(data, j = "year", value = data$year + fcoalesce(data[["timing"]] %||% 0, 0))
  ggplot2::ggplot(data, aes(.data$year)) +
    ggplot2::facet_wrap(~panel, ncol = 2, scales = scales)
}

plot_surveys <- function(surveys) {
  by_survey(surveys, TRUE, "free_y") +
    ggplot2::geom_pointrange(
      aes(
        y = .data$observed, ymin = .data$observed * exp(-1.96 * .data$sd),
        ymax = .data$observed * exp(1.96 * .data$sd)
      ),
      colour = "grey45", size = 0.15, linewidth = 0.3
    ) +
    ggplot2::geom_line(aes(y = .data$predicted), colour = plot_colours[1], linewidth = 0.8) +
    ggplot2::scale_y_log10(labels = plain_numbers) +
    ggplot2::labs(
      x = "Year", y = "Estimate (log scale)",
      caption = "Points are observed, with 95% intervals from all sources of variance."
    )
}

plot_residuals <- function(surveys) {
  by_survey(surveys, FALSE, "fixed") +
    ggplot2::geom_hline(yintercept = c(-1.96, 1.96), linetype = "dotted") +
    ggplot2::geom_col(aes(y = .data$residual), fill = plot_colours[1], width = 0.6) +
    ggplot2::labs(x = "Year", y = "Standardised residual")
}

by_stock <- function(data, mapping, scales = "free_y", ncol = 1) {
  data <- set(copy(data), j = "stock", value = stock_label(data$stock))
  ggplot2::ggplot(data, mapping) +
    ggplot2::facet_wrap(~stock, ncol = ncol, scales = scales) +
    from_zero()
}

plot_fitted_biomass <- function(annual) {
  margin <- exp(1.96 * (annual[["biomass_cv"]] %||% NA_real_))
  series <- data.table(
    stock = annual$stock, year = annual$year, value = c(annual$biomass, annual$ssb),
    lower = annual$biomass / margin, upper = annual$biomass * margin,
    kind = in_order(rep(c("Total", "Spawning"), each = nrow(annual)))
  )
  has_band <- !all(is.na(margin))
  by_stock(series, aes(.data$year, .data$value)) +
    list(if (has_band) {
      ggplot2::geom_ribbon(
        aes(ymin = .data$lower, ymax = .data$upper),
        function(x) stats::na.omit(x[x$kind == "Total"]),
        fill = plot_colours[1], alpha = 0.15
      )
    }) +
    ggplot2::geom_line(aes(colour = .data$kind, linetype = .data$kind), linewidth = 0.8) +
    ggplot2::labs(
      x = "Year", y = "Biomass (kt)", colour = NULL, linetype = NULL,
      caption = if (has_band) "The band is the 95% interval of the total."
    )
}

plot_stock_recruit <- function(points, parameters, titles) {
  curves <- rbindlist(lapply(split(parameters, by = "stock"), function(p) {
    ssb <- seq(0, max(rows_of(points, stock = p$stock)$ssb), length.out = 200)
    recruits <- curve_recruits(p$sr_curve, ssb, p$sr_a, p$sr_b, p[["sr_c"]] %||% 1)
    data.table(stock = stock_label(p$stock), ssb, recruits, peak = p[["sr_peak"]] %||% NA_real_)
  }))
  by_stock(points, aes(.data$ssb, .data$recruits), "free", NULL) +
    ggplot2::geom_line(data = curves, colour = plot_colours[1], linewidth = 0.8) +
    ggplot2::geom_line(aes(y = .data$peak), stats::na.omit(curves), linetype = "dashed") +
    ggplot2::geom_point(aes(shape = .data$years)) +
    ggplot2::scale_shape_manual(values = c(16, 5), name = NULL) +
    ggplot2::labs(
      x = "Spawning biomass (kt)", y = titles[["recruits"]], caption = titles[["curve"]]
    )
}

plot_harvest <- function(annual, titles) {
  by_stock(annual, aes(.data$year, .data$harvest_proportion)) +
    ggplot2::geom_line(colour = plot_colours[1], linewidth = 0.8) +
    ggplot2::labs(x = "Year", y = "Harvest proportion", caption = titles[["harvest"]])
}

plot_predation <- function(annual) {
  losses <- data.table(
    stock = annual$stock, year = annual$year, loss = c(annual$loss_to_predation, annual$catch),
    cause = in_order(rep(c("Loss to predation", "Catch"), each = nrow(annual)))
  )
  by_stock(losses, aes(.data$year, .data$loss, colour = .data$cause, linetype = .data$cause)) +
    ggplot2::geom_line(linewidth = 0.8) +
    ggplot2::labs(x = "Year", y = "Loss (kt)", colour = NULL, linetype = NULL)
}

#' @rdname autoplot.pelagic_fit
#' @export
autoplot.pelagic_retrospective <- function(object, ...) {
  check_no_dots("autoplot()", ...)
  series <- object$series
  last <- stats::ave(series$year, series$peel, FUN = max)
  fitting <- fishery_named(object[["fishery"]])$fitting
  panels <- unname(fitting$titles[c("biomass", "recruits")])
  data <- data.table(
    stock = stock_label(series$stock), year = series$year, last = last, peel = series$peel,
    quantity = rep(panels, each = nrow(series)), value = c(series$biomass, series$recruits),
    end = c(last, last - fitting$recruit_delay)
  )
  data <- data[data$year <= data$end]
  set(
    data,
    j = "panel", value = interaction(data$stock, data$quantity, sep = ": ", lex.order = TRUE)
  )
  ggplot2::ggplot(data, aes(.data$year, .data$value, group = .data$peel)) +
    ggplot2::geom_line(data = data[data$peel > 0], colour = plot_colours[2]) +
    ggplot2::geom_line(data = data[data$peel == 0], colour = plot_colours[3]) +
    ggplot2::geom_point(
      data = data[data$peel > 0 & data$year == data$end], colour = plot_colours[7]
    ) +
    ggplot2::facet_wrap(~panel, ncol = 2, scales = "free_y") +
    from_zero() +
    yearly_style(NULL, c(
      "Black is the full fit; each point ends a run with years left out. From",
      paste0(object$source, ".")
    ))
}

#' @rdname hindcast
#' @param object Object from `hindcast()`.
#' @param ... Not used.
#' @export
autoplot.pelagic_hindcast <- function(object, ...) {
  check_no_dots("autoplot()", ...)
  shapes <- c("Real survey" = 16, "The survey before" = 4)
  by_survey(object$predictions, TRUE, "free_y") +
    ggplot2::geom_crossbar(
      aes(y = .data$predicted, ymin = .data$lower, ymax = .data$upper),
      colour = plot_colours[1], fill = plot_colours[1], alpha = 0.15, width = 0.6, linewidth = 0.3
    ) +
    ggplot2::geom_point(aes(y = .data$observed, shape = names(shapes)[1]), size = 2) +
    ggplot2::geom_point(aes(y = .data$last, shape = names(shapes)[2]), na.rm = TRUE) +
    ggplot2::scale_shape_manual(values = shapes, name = NULL) +
    ggplot2::scale_x_continuous(breaks = function(x) unique(round(pretty(x)))) +
    ggplot2::scale_y_log10(labels = plain_numbers) +
    yearly_style("Estimate (log scale)", c(
      paste0(
        "Each box is a prediction with its ", 100 * object$level, "% interval, from a fit that"
      ),
      cli::pluralize("ends {object$ahead} year{?s} earlier."), "From", paste0(object$source, ".")
    ))
}
