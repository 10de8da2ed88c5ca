#' @rdname check_unfished
#' @param object Object from `check_unfished()`.
#' @param ... Not used.
#' @export
autoplot.pelagic_unfished <- function(object, ...) {
  check_no_dots("autoplot()", ...)
  fan <- attr(object, "fan") %||% abort(
    "{.arg object} must be a whole table from {.fn check_unfished}."
  )
  labelled_stocks <- function(x) replace(as.data.frame(x), "stock", list(stock_label(x$stock)))
  part <- function(name) labelled_stocks(rows_of(fan$quantiles, part = name))
  level <- labelled_stocks(rows_of(object, statistic = "median"))
  ggplot2::ggplot(mapping = aes(x = .data$year)) +
    fan_layers(part("past"), "grey30") +
    fan_layers(part("future"), plot_colours[1]) +
    ggplot2::geom_hline(aes(yintercept = .data$past), level, linetype = "dashed") +
    ggplot2::facet_wrap(~stock, ncol = 1, scales = "free_y") +
    from_zero() +
    yearly_style(fan$title, c(
      "The past in grey and a future with no catch in blue: median with 50% and 90% intervals.",
      paste0("The dashed line is the median of ", year_span(fan$years), "."), draws_caption(fan)
    ))
}
