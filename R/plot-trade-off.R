#' Plot trade-off curves
#'
#' Average anchovy catch against average sardine catch along each curve, as in Figure 1 of the
#' OMP-08 paper. Rows that are not feasible are left out.
#'
#' @param curves Object from [trade_off_curve()], or a list of them; names label the curves.
#' @param object Object from [trade_off_curve()].
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' om <- operating_model("omp08")
#' mp <- management_procedure("omp04")
#' curve_at <- function(limit) {
#'   trade_off_curve(om, mp, c(sardine = limit, anchovy = 0.3), n_sim = 200, seed = 1)
#' }
#' plot_trade_off(list("sardine risk 0.3" = curve_at(0.3), "sardine risk 0.4" = curve_at(0.4)))
#' @export
plot_trade_off <- function(curves) {
  check_given(curves, "curves")
  if (!rlang::is_bare_list(curves)) curves <- list(curves)
  if (length(curves) == 0) abort("{.arg curves} is an empty list.")
  searches <- lapply(unname(curves), search_behind, "curves")
  labels <- rlang::names2(curves)
  labels[labels == ""] <- vapply(searches[labels == ""], function(x) x$mp$name, "")
  data <- rbindlist(
    rlang::set_names(curves, make.unique(labels, " ")),
    idcol = "curve", fill = TRUE
  )
  data <- setorderv(set(data, j = "curve", value = in_order(data$curve)), c("curve", "beta"))
  empty <- setdiff(data$curve, rows_of(data, feasible = TRUE)$curve)
  data <- rows_of(data, feasible = TRUE)
  corners <- rows_of(data, corner = TRUE)
  stocks <- main_stocks(searches[[1]]$om)
  catches <- aged(stocks, "catch")
  titles <- catch_title(stocks)
  ggplot2::ggplot(data, aes(.data[[catches[1]]], .data[[catches[2]]])) +
    ggplot2::geom_path(aes(colour = .data$curve, linetype = .data$curve), linewidth = 0.7) +
    ggplot2::geom_point(aes(colour = .data$curve, shape = .data$curve), size = 1.5) +
    ggplot2::geom_point(data = corners, shape = 1, size = 4.5) +
    series_shapes(length(curves)) +
    series_dashes(length(curves)) +
    ggplot2::expand_limits(x = 0, y = 0) +
    ggplot2::labs(
      x = titles[1], y = titles[2], colour = NULL, linetype = NULL, shape = NULL,
      caption = caption(
        "Each point is the largest alpha within the risk limits for one beta. Rings are corners.",
        sprintf("That of %s is at beta %.3f.", corners$curve, corners$beta),
        if (length(empty) > 0) paste0("Nothing is feasible for ", toString(empty), "."),
        caption_of_results(searches)
      )
    ) +
    plot_style(length(curves))
}

catch_title <- function(stock) paste0(stock_label(stock), ": average catch (kt)")

#' @rdname plot_trade_off
#' @export
autoplot.pelagic_trade_off <- function(object, ...) {
  check_no_dots("autoplot()", ...)
  plot_trade_off(object)
}
