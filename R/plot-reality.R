#' @rdname reality_check
#' @param object Object from `reality_check()`.
#' @param ... Not used.
#' @export
autoplot.pelagic_reality <- function(object, ...) {
  check_no_dots("autoplot()", ...)
  fan <- attr(object, "fan") %||% abort(
    "{.arg object} must be a whole table from {.fn reality_check}."
  )
  units <- fishery_named(fan[["fishery"]])$surveys$titles
  in_panels <- function(table) {
    table <- setorderv(data.table(table, order = stock_label(table$stock)), c("survey", "order"))
    set(table, j = c("panel", "mp"), value = list(
      in_order(paste0(table$order, "\n", units[table$survey])), in_order(table$mp)
    ))
  }
  points <- in_panels(object)
  verdicts <- c("Inside", "Outside", "Given to the model")
  set(points, j = "verdict", value = verdicts[fcoalesce(points$outside + 1L, 3L)])
  quantiles <- rows_of(in_panels(fan$quantiles), panel = points$panel, mp = points$mp)
  is_log <- all(c(points$observed, quantiles$low) > 0)
  title <- paste0("Survey estimate", if (is_log) " (log scale)")
  ggplot2::ggplot(mapping = aes(x = .data$year)) +
    fan_layers(quantiles, plot_colours[1]) +
    ggplot2::geom_point(
      aes(y = .data$observed, shape = .data$verdict), points,
      size = 2, stroke = 1
    ) +
    ggplot2::scale_shape_manual(values = rlang::set_names(c(16, 4, 1), verdicts), name = NULL) +
    list(if (is_log) ggplot2::scale_y_log10(labels = plain_numbers)) +
    yearly_style(title, c(
      paste0("Simulated surveys: median with 50% and ", 100 * fan$level, "% intervals."),
      "Points are the real surveys.", draws_caption(fan)
    )) +
    procedure_panels(nlevels(points$mp), max(2, nlevels(points$panel)), "panel")
}
