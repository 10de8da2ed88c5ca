# The plots that only this fishery has.

plot_bycatch <- function(om) {
  if (length(om$stocks) == 1) abort("{.arg object} is anchovy only, so it has no sardine bycatch.")
  p <- rows_of(om$draws$parameters, stock = om$stocks[1])
  months <- rlang::set_names(
    bycatch_months[joined("k", bycatch_months) %in% joint_columns(om$settings)]
  )
  errors <- stats::qnorm(stats::ppoints(200))
  simulated <- rbindlist(idcol = "month", lapply(months, function(month) {
    list(value = c(p[[joined("k", month)]] * exp(outer(p[[joined("sigma", month)]], errors))))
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

plot_west_share <- function(res) {
  om <- res$om
  if (length(om$stocks) < 3) {
    abort(c("{.arg object} has no west component.", i = "Use {.code sardine = \"two_stock\"}."))
  }
  west <- rows_of(trajectories(res, start = TRUE), stock = "sardine_west", sim = 1:150)
  set(west, j = "year", value = west$year + 1L)
  both <- merge(catch_limits(res), west, by = c("mp", "sim", "year"), sort = FALSE)
  both <- rows_at(both, which(both$sardine_tac > 0 & both$biomass <= 20 * both$sardine_tac))
  points <- data.table(
    mp = in_order(both$mp), ratio = both$biomass / both$sardine_tac,
    share = both$sardine_tac_west / both$sardine_tac
  )
  g <- lapply(engine_model(om)$sardine[c("g1", "g2")], stats::median)
  ratio <- seq(0, 20, 0.1)
  ggplot2::ggplot(points, aes(.data$ratio, .data$share)) +
    ggplot2::geom_point(colour = plot_colours[1], alpha = 0.25, size = 0.6) +
    ggplot2::geom_line(data = data.table(ratio, share = share_curve(g$g1, g$g2, ratio))) +
    ggplot2::facet_wrap(~mp, labeller = ggplot2::labeller(mp = name_labels(22))) +
    ggplot2::labs(
      x = "West biomass of the November before / sardine TAC", y = "West share of the TAC",
      caption = caption(
        "Each point is a year of the first 150 replicates, up to a ratio of 20. The line is the",
        "share that the fleet is expected to take from one area.", draws_caption(om$draws)
      )
    ) +
    plot_style()
}

rule_shapes <- function(mp, given, om, detail) {
  held <- held_values(given = given, list(
    year = 2020, sardine_biomass = 1000, anchovy_biomass = 2000, sardine_recruits = 10,
    sardine_south_recruits = 0, anchovy_recruits = 200, survey_start = 0.5,
    anchovy_catch_before_survey = 0, anchovy_adult_catch = 0, ratio_survey = 0.05,
    ratio_catch = 0.05
  ))
  warn_of_argument_sizes(given, south_african_yardsticks())
  panel <- function(limit, survey, top, against = "November biomass (kt)") {
    # Closer together at low abundance, where the rule has its steps.
    steps <- top * seq(0, 1, length.out = 150 * detail)^2
    previous <- rep(c(100, 300), each = length(steps))
    held[[survey]] <- rep(steps, 2)
    cases <- data.frame(
      held,
      sardine_west_biomass = held$sardine_biomass / 2, previous_sardine_tac = previous,
      previous_anchovy_tac = previous
    )
    list(
      title = catch_limit_table[limit, "title"], against = against, survey = survey, cases = cases,
      series = paste(previous, "kt"), stage = catch_limit_table[limit, "stage"], limits = limit
    )
  }
  list(
    panels = list(
      panel("sardine_tac_initial", "sardine_biomass", 4000),
      panel("anchovy_tac_initial", "anchovy_biomass", 6000),
      panel("anchovy_tac_revised", "anchovy_recruits", 800, "recruits (billions)")
    )[c(mp$sets_sardine, TRUE, TRUE)],
    legend = "Last year's TAC", caption = function(limit) {
      c("The revised TAC follows a November anchovy survey of", held$anchovy_biomass, "kt.")
    }
  )
}
