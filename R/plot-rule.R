#' Plot the shape of a control rule
#'
#' Each TAC against the survey that drives it, after a low and a high TAC the year before.
#' The values come from [recommend_tac()], so a procedure of your own is drawn too.
#'
#' @param object Object from [management_procedure()].
#' @param ... Observations to hold at other values than these, by name: `sardine_biomass`
#'   1000, `anchovy_biomass` 2000, half of the sardine in the west, 10 billion sardine recruits
#'   and none in the south, a survey in mid-May, no catch before it, bycatch ratios of 0.05,
#'   and the `year` 2020.
#' @return A ggplot.
#' @examples
#' autoplot(management_procedure("omp08", beta = 0.163, alpha_ns = 0.7))
#' autoplot(management_procedure("anchovy_candidate", alpha_ns = 0.85), anchovy_biomass = 600)
#' @export
autoplot.pelagic_mp <- function(object, ...) {
  held <- list(
    year = 2020, sardine_biomass = 1000, anchovy_biomass = 2000, sardine_recruits = 10,
    sardine_south_recruits = 0, anchovy_recruits = 200, survey_start = 0.5,
    anchovy_catch_before_survey = 0, anchovy_adult_catch = 0, ratio_survey = 0.05,
    ratio_catch = 0.05
  )
  given <- list(...)
  check_names(given, names(held), "autoplot()")
  held[names(given)] <- Map(check_number, given, arg = names(given))
  panels <- rule_panels[c(object$sets_sardine, TRUE, TRUE), ]
  data <- rbindlist(lapply(split(panels, seq_len(nrow(panels))), rule_shape, object, held))
  ggplot2::ggplot(data, aes(.data$survey, .data$tac)) +
    ggplot2::geom_line(aes(colour = .data$previous, linetype = .data$previous), linewidth = 0.8) +
    ggplot2::facet_wrap(~panel, ncol = 2, scales = "free_x") +
    from_zero() +
    ggplot2::labs(
      x = "Survey estimate", y = "TAC (kt)", colour = "Last year's TAC",
      linetype = "Last year's TAC", caption = caption(
        paste0("Procedure ", object$name, ". The revised TAC follows a November anchovy survey of"),
        held$anchovy_biomass, "kt."
      )
    ) +
    plot_style(2)
}

rule_panels <- data.frame(
  limit = c("sardine_tac_initial", "anchovy_tac_initial", "anchovy_tac_revised"),
  survey = c("sardine_biomass", "anchovy_biomass", "anchovy_recruits"),
  top = c(4000, 6000, 800),
  against = c("November biomass (kt)", "November biomass (kt)", "recruits (billions)")
)

rule_shape <- function(panel, mp, held) {
  # Closer together at low abundance, where the rule has its steps.
  survey <- panel$top * seq(0, 1, length.out = 150)^2
  previous <- rep(c(100, 300), each = length(survey))
  held[[panel$survey]] <- rep(survey, 2)
  observations <- data.frame(
    held,
    sardine_west_biomass = held$sardine_biomass / 2, previous_sardine_tac = previous,
    previous_anchovy_tac = previous
  )
  advice <- suppressMessages(recommend_tac(mp, observations, limit_stages[[panel$limit]]))
  data.table(
    panel = factor(paste0(limit_titles[[panel$limit]], "\nagainst ", panel$against)),
    survey = survey, previous = paste(previous, "kt"), tac = advice[[panel$limit]]
  )
}
