#' Plot an operating model
#'
#' @param object Object from [operating_model()].
#' @param type String. `"history"`: past biomass over the draws, with the risk threshold.
#'   `"bycatch"`, for South African models: the ratio of sardine to anchovy in each month's
#'   catch, relative to the ratio of their recruits (OMP-17 A.11-A.25), before any cap.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' om <- operating_model("omp17")
#' autoplot(om)
#' autoplot(om, "bycatch")
#' @export
autoplot.pelagic_om <- function(object, type = "history", ...) {
  check_no_dots("autoplot()", ...)
  own_plot(object, object, type, "history") %||% plot_history(object)
}

plot_history <- function(om) {
  if (is.null(past_measure(om))) abort("{.arg object} has no history of biomass to plot.")
  ggplot2::ggplot(mapping = aes(x = .data$year)) +
    history_layers(om, seq_len(count_draws(om$draws))) +
    ggplot2::facet_wrap(~stock, ncol = 1, scales = "free_y") +
    from_zero() +
    yearly_style(biomass_title(om), c(
      "Median with 50% and 90% intervals; the dashed line is the median risk threshold.",
      measure_note(om), draws_caption(om$draws)
    ))
}
