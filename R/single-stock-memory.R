# What a rule can recall of one stock, and which of its observations can be missed.

single_memory <- function() {
  fishery_memory(
    previous = c(previous_tac = "tac", previous_f = "f"), catches = "catch",
    past = single_past, tidy = tidy_single_past,
    lacks = function(om) if (is.null(om$settings$recruit_month)) single_mid_year,
    missable = list(
      biomass = missable("biomass", c("tac_initial", "f_initial")),
      recruits = missable("recruit", c("tac", "f"))
    ),
    relied_on = function(mp) if (forecasts(mp) || mp$rule == "index_ratio") "biomass",
    forecast = simulated_start
  )
}

# A rule has one real past and never sees the truth, so it gets the median of the draws, on the
# scale of its later estimates.
single_past <- function(om) {
  s <- om$settings
  years <- om$draws$history$year
  if (length(years) == 0) {
    return(list(year = integer()))
  }
  years <- min(years):om$start_year
  median_of <- function(name, years) {
    vapply(
      asplit(past_series(om, name, years), 2), stats::median, 0, na.rm = TRUE, USE.NAMES = FALSE
    )
  }
  list(
    year = years, biomass = s$biomass_bias * median_of(s$survey_measure, years - s$biomass_lag),
    catch = median_of("catch", years)
  )
}

# A year with an F had no TAC, and the next year's `previous_tac` is its catch.
tidy_single_past <- function(past) {
  past$tac[!is.na(past$f)] <- NA
  by_f <- !is.na(past$previous_f) & is.na(past$previous_tac)
  past$previous_tac[by_f] <- past$previous_catch[by_f]
  past
}
