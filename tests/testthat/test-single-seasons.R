last_tac <- data.frame(year = 2025, previous_tac = 70)

test_that("each calendar matches the plain R reference, under a TAC and under an F", {
  late <- function(x, season) {
    transform(x, f_before_spawning = 0.3 * (x$season == season), m_before_spawning = 0.6 * (x$season == season))
  }
  models <- list(
    seasonal_sprat(sprat_seasons(4, entry = 3), spawning_season = 2, f_ages = 1:2),
    seasonal_sprat(
      sprat_seasons(3, entry = 2),
      spawning_season = 3, survey_season = 2, tac_season = 3, known = last_tac, biomass_cv = 0.3
    ),
    seasonal_sprat(
      late(sprat_seasons(2, entry = 2, ages = 1:3), 2),
      spawning_season = 2, survey_measure = "ssb", biomass_lag = 1, fishing = "pulse", max_f = 0.6
    ),
    seasonal_sprat(
      sprat_seasons(3),
      tac_season = 2, tac_shares = c(0.2, 0.5, 0.3), max_harvest = 0.1, recruit_lag = 2,
      known = data.frame(year = 2025, previous_f = 0.4)
    ),
    seasonal_sprat(transform(sprat_at_age, f_before_spawning = 0.5, m_before_spawning = 0:3 / 4)),
    seasonal_sprat(sprat_seasons(12, entry = 7), spawning_season = 5, horizon = 2)
  )
  for (om in models) for (mp in list(tac_ramp(), f_ramp())) expect_single_reference(om, mp, 18)
})

test_that("a revision in any season matches the reference", {
  cases <- expand.grid(fishing = c("continuous", "pulse"), month = c(5.2, 7.5, 9), stringsAsFactors = FALSE)
  for (i in seq_len(nrow(cases))) {
    om <- seasonal_sprat(
      sprat_seasons(3, entry = 2),
      tac_season = 2, known = last_tac, recruit_month = cases$month[i], recruit_cv = 0.3,
      fishing = cases$fishing[i], tac_shares = if (i %in% 2:3) c(0.3, 0.3, 0.4), horizon = 3
    )
    expect_single_reference(om, revising(if (i > 4) f_ramp else tac_ramp), 5)
  }
})

test_that("error in what is fished, and biology from past years, match the reference", {
  years <- merge(sprat_seasons(2), data.frame(year = 2021:2023))
  change <- 1 + 0.2 * sin(years$year + years$age)
  varied <- c("m", "weight", "catch_weight", "selectivity")
  years[varied] <- years[varied] * change
  om <- seasonal_sprat(
    years,
    f_cv = 0.3, f_correlation = 0.6, known = data.frame(year = 2025, catch = 60),
    scenario = data.frame(year = 2027:2028, landed = 1.4, m = 1.2, weight = 0.9, recruitment = 0.5)
  )
  for (mp in list(tac_ramp(), f_ramp(), escaping(f_cap = 0.8))) expect_single_reference(om, mp, 18)
})
