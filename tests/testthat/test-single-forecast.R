last_tac <- data.frame(year = 2025, previous_tac = 70)

test_that("rules that forecast match the plain R reference, on each calendar and with each error", {
  late <- transform(sprat_at_age[-1, ], f_before_spawning = 0.4, m_before_spawning = 0.5)
  models <- list(
    seasonal_sprat(sprat_at_age, biomass_bias = 1.2, biomass_cv = 0.3, numbers_cv = 0.2),
    seasonal_sprat(late, biomass_lag = 2, survey_measure = "ssb", biomass_cv = 0.2, max_f = 0.6),
    seasonal_sprat(
      sprat_seasons(3, entry = 2),
      spawning_season = 2, survey_season = 3, tac_season = 2, biomass_lag = 1, known = last_tac,
      survey_measure = "ssb", numbers_cv = 0.2, horizon = 4
    ),
    seasonal_sprat(
      sprat_seasons(2),
      fishing = "pulse", biomass_lag = 1, known = data.frame(year = 2025, announced_f = 0.3)
    )
  )
  rules <- list(f_ramp(forecast = TRUE), tac_ramp(forecast = TRUE), escaping(f_cap = 0.9))
  for (om in models) for (mp in rules) expect_single_reference(om, mp, 10)
  expect_single_reference(models[[2]], escaping(130, spawning = "ssb"), 10)
  expect_single_reference(models[[3]], f_ramp(forecast = TRUE, max_decrease = 0.2), 10)
})

test_that("a forecast after a missed survey matches the reference", {
  for (lag in 0:1) {
    om <- seasonal_sprat(
      sprat_seasons(2),
      survey_season = 1 + lag, biomass_lag = lag, biomass_cv = 0.2,
      scenario = data.frame(year = 2026:2028, biomass_missed = 0.5, biomass_bias = 1.3)
    )
    expect_single_reference(om, escaping(missed_survey = "last", missed_scale = 0.8), 10)
  }
})

test_that("ratio rules match the reference", {
  om <- seasonal_sprat(
    sprat_seasons(2, entry = 2),
    spawning_season = 2, biomass_cv = 0.3, biomass_lag = 1, known = last_tac,
    scenario = data.frame(year = 2026:2027, biomass_missed = 0.4)
  )
  capped <- by_ratio(
    max_increase = 0.2, max_decrease = 0.3, trigger = 330, missed_survey = "last", missed_scale = 0.9
  )
  result <- expect_single_reference(om, capped, 20)
  expect_setequal(
    catch_limits(result)$tac_constraint, c("formula", "max_increase", "max_decrease", "safeguard")
  )
  om <- seasonal_sprat(sprat_at_age, known = data.frame(year = 2025, announced_f = 0.4))
  expect_single_reference(om, by_ratio(newer = 2, older = 3, scale = 0.9, catch_years = 2023:2025), 10)
})
