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
#' @param fishery String: `"south_africa"` or `"single_stock"`. It is seldom needed. A procedure of
#'   your own is taken to be for the fishery whose observations you name, or that it was tuned on,
#'   or whose limits it returns.
#' @param om Object from [operating_model()]: the single stock for which to draw a rule that
#'   forecasts. `NULL` is the one that it was tuned on, if any.
#' @return A ggplot.
#' @examples
#' autoplot(management_procedure("omp08", beta = 0.163, alpha_ns = 0.7))
#' autoplot(management_procedure("anchovy_candidate", alpha_ns = 0.85), anchovy_biomass = 600)
#' @export
autoplot.pelagic_mp <- function(object, ..., fishery = NULL, om = NULL) {
  mp <- check_class(object, "pelagic_mp", "management_procedure")
  given <- list(...)
  if (!is.null(om)) {
    om <- check_class(om, "pelagic_om", "operating_model")
    check_same_fishery(mp, fishery_of(om))
    fishery <- check_choice(fishery %||% fishery_of(om)$name, fishery_of(om)$name, "fishery")
  }
  fishery <- procedure_fishery(mp, fishery, function(x) any(names(given) %in% observation_names(x)))
  shape <- rule_shape(mp, fishery, given, om %||% tuned_on(mp, fishery))
  panels <- in_order(paste0(shape$data$title, "\nagainst ", shape$data$against))
  ggplot2::ggplot(cbind(shape$data, panel = panels), aes(.data$survey, .data$tac)) +
    ggplot2::geom_line(
      aes(colour = .data$previous, linetype = .data$previous),
      linewidth = 0.8, show.legend = if (is.null(shape$legend)) FALSE else NA
    ) +
    ggplot2::facet_wrap(~panel, ncol = 2, scales = "free_x") +
    from_zero() +
    ggplot2::labs(
      x = shape$x, y = shape$y, colour = shape$legend, linetype = shape$legend,
      caption = caption(paste0("Procedure ", shown_names(mp$name), "."), shape$caption)
    ) +
    plot_style(2)
}
