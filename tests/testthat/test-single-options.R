# Catch options, and advice from an assessment.

three_ages <- data.frame(
  age = 1:3, n = c(10, 6, 3), m = c(0.6, 0.4, 0.3), weight = c(10, 20, 30),
  catch_weight = c(12, 22, 31), maturity = c(0.5, 1, 1), selectivity = c(0.4, 1, 1),
  f_before_spawning = 0.5, m_before_spawning = 0.25
)

assessed <- function(at_age = three_ages, ...) {
  past <- data.frame(year = 2023:2024, recruits = c(6.4, 8))
  any_scale(sprat(at_age = at_age, history = past, forecast_recruits = 3, ...))
}

# One year at the F `f`, by hand. The geometric mean of the recruits is 8.
by_hand <- function(n, f) {
  a <- three_ages
  z <- a$m + f * a$selectivity
  left <- n * exp(-z)
  list(
    catch = sum((n - left) * f * a$selectivity / z * a$catch_weight),
    ssb = sum(n * a$weight * a$maturity * exp(-0.5 * f * a$selectivity - 0.25 * a$m)),
    n = c(8, left[1], left[2] + left[3])
  )
}

test_that("options follow a hand calculation, from an F, a catch or a spawning biomass", {
  interim <- by_hand(three_ages$n, 0.2)
  om <- assessed(known = data.frame(year = 2025, catch = interim$catch))
  year <- by_hand(interim$n, 0.35)
  next_ssb <- by_hand(year$n, 0.35)$ssb
  x <- catch_options(om, f = 0.35, catch = year$catch, next_ssb = next_ssb, ssb = year$ssb)
  expect_equal(x$basis, c("f", "catch", "next_ssb", "ssb"))
  expected <- list(year = 2026, f = 0.35, catch = year$catch, ssb = year$ssb, next_ssb = next_ssb)
  for (name in names(expected)) expect_close(x[[name]], expected[[name]], label = name)
  expect_named(x, c("year", "basis", "f", "catch", "ssb", "next_ssb"))
  more <- by_hand(replace(interim$n, 1, 20), 0.35)
  expect_close(catch_options(om, f = 0.35, recruits = 20)$catch, more$catch)
  expect_output(print(x), "taken to be 8\\sbillion")
})

test_that("an option that cannot be met gets the nearest, and bad ones are named", {
  om <- assessed()
  expect_message(x <- catch_options(om, next_ssb = 400), "cannot be met, so row 1 has no catch")
  expect_equal(c(x$f, x$catch), c(0, 0))
  expect_message(x <- any_scale(catch_options(om, catch = 400)), "the highest F, 3")
  expect_close(x$catch, by_hand(three_ages$n, 3)$catch)
  expect_message(catch_options(assessed(threshold = 400)), "row 2 has no catch")
  expect_refusal(catch_options(om, f = -1), "`f`")
  expect_refusal(catch_options(operating_model(), f = 0.1), "a model of a single stock")
  expect_refusal(catch_options(sprat(), f = 0.1), "lacks its past recruits")
})

test_that("an option's risk is the chance that its catch leaves too little", {
  # Only one age is uncertain, and the recruits do not spawn, so the chance is a lognormal tail.
  at_age <- data.frame(
    age = 1:3, n = c(0, 10, 0), n_cv = c(0, 0.3, 0), m = 0, weight = 20, catch_weight = 20,
    maturity = c(0, 1, 1), selectivity = 1
  )
  x <- catch_options(assessed(at_age, threshold = 120), catch = c(0, 50, 100))
  expect_close(x$next_ssb, c(200, 150, 100))
  expect_within(x$risk, stats::plnorm(120 + c(0, 50, 100), log(200), sqrt(log(1.09))), 0.015)
})

test_that("advice is the TAC that was simulated, with its steps", {
  x <- sprat_seasons(3, entry = 2, ages = 1:3)
  om <- seasonal_sprat(
    x[names(x) != "n_cv"],
    tac_season = 2, biomass_lag = 1, known = cbind(last_tac, catch = 50)
  )
  rules <- list(
    formula = escaping(150), f_cap = escaping(50, f_cap = 0.2), closed = escaping(900),
    max_increase = f_ramp(forecast = TRUE, scale = 3, max_increase = 0.1)
  )
  for (constraint in names(rules)) {
    advice <- recommend_tac(rules[[constraint]], om = om)
    simulated <- catch_limits(run_mse(om, rules[[constraint]], 1, 1))[year == 2026]
    expect_close(advice$tac, simulated$tac)
    expect_equal(c(advice$tac_constraint, simulated$tac_constraint), rep(constraint, 2))
    steps <- advice_steps(advice)[limit == "tac_initial" & binding]
    expect_equal(list(steps$step[1], steps$value[1]), list(constraint, advice$tac))
  }
  expect_refusal(recommend_tac(escaping(), data.frame(year = 2026)), "latest assessment as `om`")
  skip_if_not(requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available())
  file <- withr::local_tempfile(fileext = ".html")
  write_report(recommend_tac(escaping(150), om = seasonal_sprat()), file)
  text <- paste(readLines(file, warn = FALSE), collapse = " ")
  expect_in_document(text, "Catch options.*The advice.*No catch.*Risk is the chance")
})

test_that("a ratio rule's advice follows a hand calculation", {
  advise <- function(index, ...) {
    now <- data.frame(year = 2020, biomass = index, previous_tac = 40)
    past <- data.frame(year = 2016:2019, biomass = c(100, 140, 90, 110))
    recommend_tac(by_ratio(...), now, history = past)
  }
  expect_equal(advise(c(50, 150))$tac, c(20, 60))
  expect_equal(advise(130, newer = 2, older = 3)$tac, 40 * 120 / 110)
  capped <- advise(c(50, 75, 150), max_increase = 0.2, max_decrease = 0.2, trigger = 60)
  expect_equal(capped$tac, c(32 * 50 / 60, 32, 48))
  expect_equal(capped$tac_constraint, c("safeguard", "max_decrease", "max_increase"))
  expect_refusal(advise(100, older = 5), "needs the biomass of 2015")
})

test_that("an option's risk counts the seasons before the TAC year, and both spawnings", {
  at_age <- merge(data.frame(season = 1:2), data.frame(
    age = 1:3, n = c(0, 10, 0), n_cv = c(0, 0.3, 0), m = 0, weight = 20, catch_weight = 20,
    maturity = c(0, 1, 1), selectivity = 1, f_before_spawning = 1
  ))
  known <- data.frame(year = 2025, previous_tac = 60)
  om <- assessed(at_age, threshold = 120, tac_season = 2, spawning_season = 2, known = known)
  x <- catch_options(om, catch = 0)
  expect_close(x$ssb, 170)
  expect_within(x$ssb_risk, stats::plnorm(150, log(200), sqrt(log(1.09))), 0.015)
  expect_match(attr(x, "about")$text, "takes 30 kt until 1 July", all = FALSE)
})

test_that("after a missed estimate, the simulation, the advice and its options agree", {
  model <- function(...) {
    x <- sprat_seasons(2, ages = 1:3)
    seasonal_sprat(x[names(x) != "n_cv"], known = data.frame(year = 2025, catch = 60), ...)
  }
  rule <- escaping(180, missed_survey = "last", missed_scale = 0.8)
  missing <- model(scenario = data.frame(year = 2026, biomass_missed = 1), forecast_recruits = 1)
  simulated <- catch_limits(run_mse(missing, rule, 1, 1))[year == 2026, tac]
  expect_message(advice <- recommend_tac(rule, data.frame(biomass = NA), om = missing), "0.8 times")
  expect_close(advice$tac, simulated)
  expect_close(attr(advice, "advice")$options$next_ssb[1], 180)
})

test_that("advice from a model revises an open year, and refuses a second value for a limit", {
  known <- data.frame(year = 2025, previous_tac = 80, announced_tac_initial = 100)
  om <- assessed(recruit_month = 8, known = known)
  rule <- f_ramp(forecast = TRUE, recruits = 0, multiplier = 0.5)
  survey <- data.frame(recruits = 9, catch_so_far = 60)
  expect_silent(advice <- recommend_tac(rule, survey, om = om))
  expect_equal(c(advice$year, advice$tac), c(2025, 50))
  options <- attr(advice, "advice")$options
  expect_equal(options$catch[1:2], c(60, 80))
  expect_gte(min(options$catch), 60 - 1e-9)
  expect_refusal(recommend_tac(rule, data.frame(previous_tac = 30), om = om), "not the 80 that")
  om <- assessed(recruit_month = 8, known = cbind(known, recruits = 9))
  expect_equal(recommend_tac(rule, om = om)$tac, 50)
  om <- assessed(known = data.frame(year = 2025, catch = 70))
  expect_silent(advice <- recommend_tac(escaping(150), data.frame(previous_tac = 80), om = om))
  expect_equal(attr(advice, "advice")$options[basis == "Last year's limit", catch], 80)
})
