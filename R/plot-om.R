#' Plot an operating model
#'
#' @param object Object from [operating_model()].
#' @param type String. `"history"`: past biomass over the draws, with the risk threshold.
#'   `"bycatch"`, for South African models: the ratio of sardine to anchovy in each month's
#'   catch, relative to the ratio of their recruits (OMP-17 A.11-A.25), before any cap.
#'   `"calendar"`, for a single stock: what happens when in its year. `"recruitment"`, for a single
#'   stock: its stock-recruit curves over the pairs of spawners and recruits in its history.
#' @param ... Not used.
#' @param risk Object from [risk_limit()], or a named list of them: the history is then drawn
#'   against their thresholds.
#' @return A ggplot.
#' @examples
#' om <- operating_model("omp17")
#' autoplot(om)
#' autoplot(om, "bycatch")
#' @export
autoplot.pelagic_om <- function(object, type = "history", ..., risk = NULL) {
  check_no_dots("autoplot()", ...)
  own <- own_plot(object, object, type, "history")
  if (!is.null(own) && !is.null(risk)) {
    note_unused("{.arg risk} has no effect on a plot of {.val {type}}.")
  }
  own %||% plot_history(object, with_risk(NULL, risk, NULL, list(object)))
}

plot_history <- function(om, measures) {
  panels <- biomass_panels(om, measures)
  past <- past_series_of(om, panels, seq_len(count_draws(om$draws))) %||%
    abort("{.arg object} has no history of biomass to plot.")
  ggplot2::ggplot(mapping = aes(x = .data$year)) +
    history_layers(om, panels, past) +
    ggplot2::facet_wrap(~stock, ncol = 1, scales = "free_y") +
    from_zero() +
    yearly_style(biomass_title(om), c(
      "Median with 50% and 90% intervals.", levels_caption(panels, om), draws_caption(om$draws)
    ))
}
