#' Plot a fit
#'
#' The figures of the assessment paper, at the posterior mode.
#'
#' @param object Object from [condition_om()], [om_fit()] or [retrospective()].
#' @param type String: `"surveys"` (observed, with 95% intervals, and predicted),
#'   `"residuals"` (standardised), `"stock_recruit"`, `"harvest"` (catch over the biomass of
#'   the November before) or `"predation"` (natural losses beside the catch).
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' fit <- om_fit(operating_model("omp17"))
#' autoplot(fit)
#' autoplot(fit, "stock_recruit")
#' @export
autoplot.pelagic_fit <- function(object, type = "surveys", ...) {
  check_no_dots("autoplot()", ...)
  check_choice(type, c("surveys", "residuals", "stock_recruit", "harvest", "predation"))
  surveys <- fit_table(object, "surveys")
  annual <- fit_table(object, "annual")
  plot <- switch(type,
    surveys = plot_surveys(surveys),
    residuals = plot_residuals(surveys),
    stock_recruit = plot_stock_recruit(annual, fit_table(object, "parameters")),
    harvest = plot_harvest(annual),
    predation = plot_predation(annual)
  )
  plot + plot_style(2) +
    ggplot2::labs(
      caption = caption(plot$labels$caption, "At the mode of", paste0(object$source, "."))
    )
}

by_survey <- function(surveys, units, scales) {
  labels <- c(
    november = "November survey", recruit = "recruit survey", egg_production = "egg production"
  )
  if (units) labels[] <- paste(labels, c("(kt)", "(billions)", "(kt)"))
  data <- rows_at(surveys, order(stock_label(surveys$stock), match(surveys$survey, survey_kinds)))
  set(
    data,
    j = "panel", value = in_order(paste0(stock_label(data$stock), ": ", labels[data$survey]))
  )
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

plot_stock_recruit <- function(annual, parameters) {
  points <- annual[annual$year < max(annual$year)]
  has_peak <- parameters$stock[!is.na(parameters$sr_peak)]
  peak <- points$stock %in% has_peak & points$year %in% peak_period
  set(points, j = "years", value = ifelse(peak, "Peak years (2000-04)", "Other years"))
  curves <- rbindlist(lapply(split(parameters, by = "stock"), function(p) {
    ssb <- seq(0, max(rows_of(points, stock = p$stock)$ssb), length.out = 200)
    recruits <- stock_recruit(p$sr_curve, ssb, p$sr_a, p$sr_b, p$sr_c)
    data.table(stock = stock_label(p$stock), ssb, recruits, peak = p$sr_peak)
  }))
  by_stock(points, aes(.data$ssb, .data$recruits), "free", NULL) +
    ggplot2::geom_line(data = curves, colour = plot_colours[1], linewidth = 0.8) +
    ggplot2::geom_line(aes(y = .data$peak), stats::na.omit(curves), linetype = "dashed") +
    ggplot2::geom_point(aes(shape = .data$years)) +
    ggplot2::scale_shape_manual(values = c(16, 5), name = NULL) +
    ggplot2::labs(
      x = "Spawning biomass (kt)", y = "November recruits (billions)",
      caption = "The solid line is mean recruitment, and a dashed one its peak level."
    )
}

plot_harvest <- function(annual) {
  by_stock(annual, aes(.data$year, .data$harvest_proportion)) +
    ggplot2::geom_line(colour = plot_colours[1], linewidth = 0.8) +
    ggplot2::labs(
      x = "Year", y = "Harvest proportion",
      caption = "Catch over the biomass of the November before."
    )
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
  panels <- c("November biomass (kt)", "November recruits (billions)")
  data <- data.table(
    stock = stock_label(series$stock), year = series$year, last = last, peel = series$peel,
    quantity = rep(panels, each = nrow(series)), value = c(series$biomass, series$recruits),
    end = c(last, last - 1)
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
