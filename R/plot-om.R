#' Plot an operating model
#'
#' @param object Object from [operating_model()].
#' @param type String. `"history"`: past biomass over the draws, with the risk threshold.
#'   `"bycatch"`: the ratio of sardine to anchovy in each month's catch, relative to the ratio of
#'   their recruits (OMP-17 A.11-A.25), before any cap.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' om <- operating_model("omp17")
#' autoplot(om)
#' autoplot(om, "bycatch")
#' @export
autoplot.pelagic_om <- function(object, type = "history", ...) {
  check_no_dots("autoplot()", ...)
  if (check_choice(type, c("history", "bycatch")) == "bycatch") {
    return(plot_bycatch(object))
  }
  ggplot2::ggplot(mapping = aes(x = .data$year)) +
    history_layers(object, seq_len(count_draws(object$draws))) +
    ggplot2::facet_wrap(~stock, ncol = 1, scales = "free_y") +
    from_zero() +
    ggplot2::labs(x = "Year", y = "November biomass (kt)", caption = caption(
      "Median with 50% and 90% intervals; the dashed line is the median risk threshold.",
      "Anchovy is spawning biomass.", draws_caption(object$draws)
    )) +
    plot_style()
}

plot_bycatch <- function(om) {
  if (length(om$stocks) == 1) abort("{.arg object} is anchovy only, so it has no sardine bycatch.")
  p <- rows_of(om$draws$parameters, stock = om$stocks[1])
  months <- rlang::set_names(
    bycatch_months[aged("k", bycatch_months) %in% joint_columns(om$settings)]
  )
  errors <- stats::qnorm(stats::ppoints(200))
  simulated <- rbindlist(idcol = "month", lapply(months, function(month) {
    list(value = c(p[[aged("k", month)]] * exp(outer(p[[aged("sigma", month)]], errors))))
  }))
  bycatch <- om$draws[["plan"]]$data$bycatch
  past <- rbindlist(idcol = "month", lapply(if (!is.null(bycatch)) months, function(month) {
    ratios <- bycatch_log_ratios(om$draws$history, bycatch, om$stocks[1], month)
    list(value = exp(apply(ratios, 2, stats::median)))
  }))
  titles <- c("To mid-May", "May", "June", "July", "August", "September", "Oct-Dec")
  ggplot2::ggplot(fan_quantiles(simulated, "month"), aes(.data$month)) +
    ggplot2::geom_boxplot(
      aes(
        ymin = .data$low, lower = .data$lower, middle = .data$median, upper = .data$upper,
        ymax = .data$high
      ),
      stat = "identity", fill = plot_colours[6], width = 0.4
    ) +
    list(if (nrow(past) > 0) {
      ggplot2::geom_point(
        aes(y = .data$value), past,
        position = ggplot2::position_nudge(0.3), shape = 1
      )
    }) +
    ggplot2::scale_x_discrete(limits = unname(months), labels = titles[seq_along(months)]) +
    ggplot2::scale_y_log10(labels = plain_numbers) +
    ggplot2::labs(
      x = NULL, y = "Sardine : anchovy in the catch,\nover that of recruits (log scale)",
      caption = caption(
        "Boxes are the simulated median with 50% and 90% intervals.",
        if (nrow(past) > 0) "Circles are past years.", draws_caption(om$draws)
      )
    ) +
    plot_style()
}
