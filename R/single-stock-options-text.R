# The sentences under a table of catch options, which say what it assumes.

describe_start <- function(om, start) {
  calendar <- single_calendar(om)
  limits <- start$outlook
  taken <- ifelse(
    is.na(unlist(limits$tac)), paste("an F of", vapply(limits$f, figure, "")),
    paste(vapply(limits$tac, figure, ""), "kt")
  )
  spans <- c(
    if (calendar$tac > 1) paste("until", season_start(calendar$tac, om)),
    sprintf("in %d", om$start_year + seq_along(known_limits(om)$tac) - 1L)
  )
  c(
    paste0(
      "The forecast starts from the ", if (count_draws(om$draws) > 1) "median ", "numbers of ",
      calendar_of(om)$census, " ", om$start_year,
      if (length(spans) > 0) paste(", and takes", listed(paste(taken, spans))), "."
    ),
    if (length(start$lacking) == 0) {
      sprintf(
        "Recruits that have not been seen are taken to be %s billion a year.",
        signif(limits$when$recruits, 5)
      )
    },
    if (limits$when$scale != 1) {
      paste("As the estimate was missed, the forecast stock is multiplied by", limits$when$scale,
            "as the TAC year opens.")
    },
    if (spawns_in_tac_year(calendar)) {
      "For the spawners of a year later, each option's F goes on into the next TAC year."
    },
    pattern_caveat(om)
  )
}

pattern_caveat <- function(om) {
  s <- om$settings
  has_shares <- length(s$tac_shares) > 1
  if (has_shares || !is.null(s$max_harvest)) {
    paste0(
      "The forecast fishes at one F all year, without the fleet's ",
      listed(c("shares by season"[has_shares], "limit on its harvest"[!is.null(s$max_harvest)])),
      ", so the model's stock can differ from it even with no error."
    )
  }
}

risk_words <- function(om) {
  years <- risk_years(om)
  if (length(years) > 0) {
    sprintf(
      paste(
        "Risk is the chance that the %s in %s%s is below the threshold, %s%s kt. It comes from the",
        "model's own numbers, recruitment%s and fleet, and not from the forecast's assumptions."
      ),
      measure_words[[om$settings$risk_measure]], if (length(years) > 1) "each of " else "",
      paste(years, collapse = " and "),
      if (length(unique(risk_thresholds(om)[[1]])) > 1) "whose median is " else "",
      shown_biomass(median_thresholds(om)), if (has_scenario(om)) ", scenario" else ""
    )
  }
}

# `landed` is the catch so far.
revision_words <- function(x, landed) {
  c(
    if (!all(is.na(x$recruits))) "The options do not use the recruit survey.",
    if (landed > 0) {
      paste("No option has less than the", figure(landed), "kt that have been caught already.")
    }
  )
}
