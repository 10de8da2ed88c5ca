#' Plot trade-off curves
#'
#' Average anchovy catch against average sardine catch along each curve, as in Figure 1 of the
#' OMP-08 paper. Rows that are not feasible are left out. For one species, it is the average catch
#' against the first parameter.
#'
#' @param curves Object from [trade_off_curve()], or a list of them; names label the curves.
#' @param object Object from [trade_off_curve()].
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' om <- operating_model("omp08")
#' mp <- management_procedure("omp04")
#' curve_at <- function(limit) {
#'   trade_off_curve(om, mp, c(sardine = limit, anchovy = 0.4), n_sim = 200, seed = 1)
#' }
#' plot_trade_off(list("sardine risk 0.5" = curve_at(0.5), "sardine risk 0.6" = curve_at(0.6)))
#' @export
plot_trade_off <- function(curves) {
  check_given(curves, "curves")
  if (!rlang::is_bare_list(curves)) curves <- list(curves)
  if (length(curves) == 0) abort("{.arg curves} is an empty list.")
  searches <- lapply(unname(curves), search_behind, "curves")
  labels <- rlang::names2(curves)
  labels[labels == ""] <- vapply(searches[labels == ""], function(x) x$mp$name, "")
  axes <- unique(Map(curve_axes, curves, searches))
  if (length(axes) > 1) {
    abort("The {.arg curves} must be of the same stocks and, for one stock, parameter.")
  }
  axes <- axes[[1]]
  data <- rbindlist(idcol = "curve", fill = TRUE, lapply(
    rlang::set_names(curves, make.unique(labels, " ")),
    function(x) c(x, list(.step = x[[1]], .stepped = rep(curve_terms(x)[1], nrow(x))))
  ))
  data <- setorderv(set(data, j = "curve", value = in_order(data$curve)), c("curve", ".step"))
  empty <- setdiff(data$curve, rows_of(data, feasible = TRUE)$curve)
  data <- rows_of(data, feasible = TRUE)
  corners <- rows_of(data, corner = TRUE)
  models <- unname(unlist(lapply(searches, searched_models), recursive = FALSE))
  pairs <- unique(lapply(curves, curve_terms))
  ggplot2::ggplot(data, aes(.data[[names(axes)[1]]], .data[[names(axes)[2]]])) +
    ggplot2::geom_path(aes(colour = .data$curve, linetype = .data$curve), linewidth = 0.7) +
    ggplot2::geom_point(aes(colour = .data$curve, shape = .data$curve), size = 1.5) +
    ggplot2::geom_point(data = corners, shape = 1, size = 4.5) +
    series_shapes(length(curves)) +
    series_dashes(length(curves)) +
    series_legend(levels(data$curve)) +
    ggplot2::expand_limits(x = 0, y = 0) +
    ggplot2::labs(
      x = axes[[1]], y = axes[[2]], colour = NULL, linetype = NULL, shape = NULL,
      caption = caption(
        vapply(pairs, function(x) {
          sprintf("Each point has %s at its limit for one value of %s.", x[2], x[1])
        }, ""),
        if (length(curves) == 1) limit_sentences(searched_limits(searches[[1]]), models),
        if (nrow(corners) > 0) "Rings are corners.",
        sprintf(
          "That of %s is at %s %.3f.", shown_names(corners$curve), corners$.stepped, corners$.step
        ),
        if (length(empty) > 0) paste0("Nothing is feasible for ", listed(shown_names(empty)), "."),
        models_caption(models)
      )
    ) +
    plot_style(length(curves))
}

# The species whose catches a curve has.
curve_species <- function(curve, search) {
  stocks <- stocks_of(searched_models(search), main_stocks)
  stocks[joined(stocks, "catch") %in% names(curve)]
}

# The titles of the two axes, named after their columns.
curve_axes <- function(curve, search) {
  stocks <- curve_species(curve, search)
  catches <- rlang::set_names(catch_title(stocks), joined(stocks, "catch"))
  first <- rlang::set_names(parameter_titles(names(curve)[1], search$mp), names(curve)[1])
  if (length(stocks) > 1) catches else c(first, catches)
}

# The two parameters of a curve, within a sentence.
curve_terms <- function(curve) {
  words_for(names(curve)[1:2], "term", otherwise = gsub("_", " ", names(curve)[1:2]))
}

catch_title <- function(stock) paste0(stock_label(stock), ": average catch (kt)")

#' @rdname plot_trade_off
#' @export
autoplot.pelagic_trade_off <- function(object, ...) {
  check_no_dots("autoplot()", ...)
  plot_trade_off(object)
}
