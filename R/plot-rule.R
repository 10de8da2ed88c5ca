#' Plot the shape of a control rule
#'
#' Each limit against the survey that drives it. A South African rule is shown after a low and a
#' high TAC the year before. The values come from [recommend_tac()], so a procedure of your own is
#' drawn too. One with memory is drawn as if every earlier year had the same observations, and
#' last year's TAC as its limits and catches.
#'
#' @param object Object from [management_procedure()].
#' @param ... Observations to hold at other values than these, by name: `sardine_biomass`
#'   1000, `anchovy_biomass` 2000, half of the sardine in the west, 10 billion sardine recruits
#'   and none in the south, a survey in mid-May, no catch before it, bycatch ratios of 0.05,
#'   and the `year` 2020. For a single stock they are its observations ([single_stock_rules]),
#'   and each axis runs to twice the value that is held.
#' @return A ggplot.
#' @examples
#' autoplot(management_procedure("omp08", beta = 0.163, alpha_ns = 0.7))
#' autoplot(management_procedure("anchovy_candidate", alpha_ns = 0.85), anchovy_biomass = 600)
#' @export
autoplot.pelagic_mp <- function(object, ...) {
  shape <- likely_fisheries(object)[[1]]$views$rule_shape(object, list(...))
  ggplot2::ggplot(shape$data, aes(.data$survey, .data$tac)) +
    ggplot2::geom_line(
      aes(colour = .data$previous, linetype = .data$previous),
      linewidth = 0.8, show.legend = if (is.null(shape$legend)) FALSE else NA
    ) +
    ggplot2::facet_wrap(~panel, ncol = 2, scales = "free_x") +
    from_zero() +
    ggplot2::labs(
      x = "Survey estimate", y = shape$y, colour = shape$legend, linetype = shape$legend,
      caption = caption(
        paste0("Procedure ", shown_names(object$name), "."), shape$caption,
        if (has_memory(object)) "Earlier years are taken to be like this one."
      )
    ) +
    plot_style(2)
}

# The observations at which a rule is drawn: the `usual` ones, but for those that are `given`.
held_values <- function(usual, given) {
  check_names(given, names(usual), "autoplot()")
  replace(usual, names(given), Map(check_number, given, arg = names(given)))
}
