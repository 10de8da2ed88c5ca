# The panels in which a rule for one stock is drawn; see `rule_shape` in fishery_views().

single_rule_shape <- function(mp, given, om, detail) {
  held <- held_values(shape_observations(mp, om), given)
  warn_of_argument_sizes(given, single_yardsticks(om, mp, given))
  panel <- function(title, survey, against, stage) {
    cases <- replace(held, survey, list(held[[survey]] * seq(0, 2, 1 / (150 * detail))))
    list(
      title = title, against = against, survey = survey, cases = as.data.frame(cases), series = "",
      stage = stage, limits = limit_kinds,
      history = if (mp$rule == "index_ratio") {
        data.frame(year = held$year - 40:1, biomass = held$biomass)
      }
    )
  }
  own <- shape_of_kind(mp, om, held)
  drawn <- own[["mp"]] %||% mp
  c(own[intersect(c("mp", "om", "x"), names(own))], list(
    panels = list(
      panel("The year's first limit", "biomass", own$against %||% "biomass (kt)", "january"),
      panel("Revision", "recruits", "recruits (billions)", "mid_year")
    )[c(TRUE, has_revision(mp))],
    caption = function(limit) {
      c(
        own$caption,
        if (limits_change(drawn) || mp$rule %in% c("custom", "index_ratio")) {
          paste0("Last year's limit was ", held[[joined("previous", limit)]], ".")
        },
        if (has_revision(mp)) paste("The revision follows a biomass of", held$biomass, "kt.")
      )
    }
  ))
}

# Each axis runs to twice its value here.
shape_observations <- function(mp, om) {
  k <- mp$settings
  size <- if (!is.null(om)) signif(2 * median_thresholds(om)[[1]], 2)
  reach <- function(points, usual) if (any(points > 0)) signif(0.75 * max(points), 3) else usual
  previous <- function(kind, usual) {
    if (identical(k[["output"]], kind)) signif(k$scale * max(k$level) / 2, 3) else usual
  }
  points <- c(k[["biomass"]], 8 / 3 * c(k[["escapement"]], k[["trigger"]]))
  list(
    year = 2020, biomass = reach(points, if (isTRUE(size > 0)) size else 500),
    recruits = reach(k[["recruits"]], 10), previous_tac = previous("tac", 50),
    previous_f = previous("f", 0.2), catch_so_far = 0
  )
}

# What a rule that forecasts or looks back needs in order to be drawn, and what is said of that.
shape_of_kind <- function(mp, om, held) {
  if (mp$rule == "custom") {
    list(om = om)
  } else if (mp$rule == "index_ratio") {
    list(
      against = "the newest index (kt)",
      caption = paste0("Each earlier index was ", held$biomass, " kt.")
    )
  } else if (mp$rule == "escapement") {
    list(
      om = om %||% changeless_stock(mp), against = "the spawners that no catch would leave (kt)",
      x = "Forecast", caption = if (is.null(om)) {
        "It is drawn for fish that neither grow nor die; give `om` to draw it for a stock."
      } else {
        paste0("It is drawn for the ages in the opening numbers of ", om$stocks, ".")
      }
    )
  } else if (forecasts(mp)) {
    is_f <- mp$settings$output == "f"
    plain <- c(list(forecast = FALSE), if (is_f) list(max_increase = Inf, max_decrease = 1))
    list(
      mp = with_settings(mp, plain), against = "forecast biomass (kt)", x = "Forecast",
      caption = if (is_f) "The forecast turns this F into a TAC, before any limit on change."
    )
  }
}

# All of it is mature and fished, and only the catch changes it.
changeless_stock <- function(mp) {
  in_silence(operating_model(
    "single_stock",
    start_year = 2020, threshold = 1, max_f = 20, forecast_recruits = 1,
    at_age = data.frame(
      age = 1:2, n = 0:1, m = 0, weight = 100, catch_weight = 100, maturity = 1, selectivity = 1,
      f_before_spawning = as.double(mp$settings$spawning == "ssb")
    ),
    recruitment = list(
      sr_curve = "hockey_stick", sr_a = 1, sr_b = 1, sr_centre = "mean", sigma_r = 0
    )
  ))
}
