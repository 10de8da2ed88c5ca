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
    max_increase = 0.2, max_decrease = 0.3, trigger = 330, missed_survey = "last",
    missed_scale = 0.9
  )
  result <- expect_single_reference(om, capped, 20)
  expect_setequal(
    catch_limits(result)$tac_constraint, c("formula", "max_increase", "max_decrease", "safeguard")
  )
  om <- seasonal_sprat(sprat_at_age, known = data.frame(year = 2025, announced_f = 0.4))
  longer <- by_ratio(newer = 2, older = 3, scale = 0.9, catch_years = 2023:2025)
  expect_single_reference(om, longer, 10)
})

test_that("an estimate that is too high reaches the catch, and a right one leaves the escapement", {
  adults <- transform(sprat_at_age, selectivity = c(0, 0.7, 1, 0.9), maturity = c(0, 0, 1, 1))
  run <- function(level, ...) {
    with_sim_year(run_mse(seasonal_sprat(adults, ...), escaping(level), 50, 1), "sprat")
  }
  x <- run(100)
  left <- x$ssb[which(x$tac_constraint == "formula" & x$year < 2029) + 1]
  expect_gt(length(left), 100)
  expect_close(left, 100)
  expect_close(run(125, biomass_bias = 1.25)[year == 2025, catch], 1.25 * x[year == 2025, catch])
})

test_that("a stock that is gone, or too small, is closed and has no NaN", {
  rules <- list(
    escaping(5000), escaping(0, name = "all"), f_ramp(forecast = TRUE), by_ratio(trigger = 300)
  )
  om <- seasonal_sprat(
    sprat_seasons(2),
    known = last_tac, biomass_lag = 1, biomass_cv = 1, max_f = 20, horizon = 30,
    scenario = data.frame(year = 2027:2054, recruitment = 0, m = 4)
  )
  result <- any_scale(run_mse(om, rules, 20, 1))
  x <- with_sim_year(result, "sprat")
  expect_true(all(unlist(x[, c("biomass", "ssb", "catch", "f.x", "tac")]) >= 0))
  expect_lt(max(x$catch - x$tac), 1e-9)
  expect_equal(unique(x[mp == "escapement", paste(tac, tac_constraint)]), "0 closed")
})

test_that("a forecast or a ratio that lacks its past says so", {
  expect_refusal(run_mse(sprat(), escaping(), 2), "lacks its past recruits.* for 2020-2024")
  own <- management_procedure("custom", january = function(obs) {
    list(tac = catch_options(obs, f = 0.3)$catch)
  })
  expect_error(run_mse(sprat(), own, 2), "lacks its past recruits")
  expect_refusal(run_mse(sprat(known = last_tac), by_ratio(), 2), "indices .* in 2023-2024")
  expect_refusal(run_mse(seasonal_sprat(), by_ratio(), 2), "has none for 2025")
  expect_refusal(run_mse(seasonal_sprat(), escaping(spawning = "ssb"), 2), "before any of its")
})

test_that("a rule in R gets the forecast of the built-in rule, in any chunks", {
  om <- seasonal_sprat(
    sprat_seasons(3, entry = 2),
    tac_season = 2, known = last_tac, biomass_lag = 1, biomass_cv = 0.3, numbers_cv = 0.2,
    scenario = data.frame(year = 2026:2027, biomass_missed = 0.4)
  )
  own <- management_procedure("custom", january = function(obs) {
    list(tac = pmin(catch_options(obs, f = 0.5)$catch, catch_options(obs, next_ssb = 200)$catch))
  })
  rules <- list(own, escaping(f_cap = 0.5, missed_survey = "last"))
  result <- run_mse(om, rules, 40, 1)
  limits <- catch_limits(result)
  expect_close(limits[mp == "custom", tac], limits[mp == "escapement", tac])
  expect_setequal(limits[mp == "escapement", tac_constraint], c("closed", "formula", "f_cap"))
  expect_equal(run_mse(om, rules, 40, 1, threads = 2, chunk_size = 17)$runs, result$runs)
})

test_that("each new rule is tuned, drawn and made again from a report's code", {
  om <- seasonal_sprat(sprat_seasons(2), known = last_tac, biomass_cv = 0.3, lead_in = 1)
  tune <- function(mp, ...) tune_mp(om, mp, 0.3, 200, 1, ..., n_confirm = 200)
  tuned <- list(
    tune(escaping(100)), tune(escaping(), "escapement", c(0, 600)), tune(by_ratio(trigger = 200)),
    tune(f_ramp(forecast = TRUE))
  )
  for (mp in tuned) {
    result <- run_mse(om, mp, 200, 1)
    expect_equal(value_of(result, "sprat"), 0.3)
    draws_cleanly(autoplot(mp))
    again <- new.env()
    any_scale(eval(parse(text = rerun_code(result)[-1]), again))
    expect_identical(input_hash(again$x), input_hash(result))
  }
  shape <- autoplot(escaping(100, f_cap = log(2)))$data
  expect_close(shape$tac, pmin(pmax(shape$survey - 100, 0), shape$survey / 2))
})

test_that("a rule is not given a past or a fleet that misleads it without a word", {
  none <- transform(sprat_past, recruits = c(70, 40, 0, 90, 60))
  expect_refusal(run_mse(sprat(history = none), escaping(), 2), "above 0 for 2022")
  late <- function(...) {
    seasonal_sprat(sprat_seasons(2), survey_season = 2, tac_season = 2, known = last_tac, ...)
  }
  expect_warning(run_mse(late(), by_ratio(), 2), "survey is on 1 July, but for 2023-2024")
  real <- data.frame(year = 2023:2024, biomass = c(380, 400))
  expect_silent(run_mse(late(past = real), by_ratio(), 2))
  expect_said(run_mse(late(tac_shares = c(0.1, 0.9)), escaping(), 2), "without the fleet's shares")
})
