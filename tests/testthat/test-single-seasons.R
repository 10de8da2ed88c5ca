test_that("each calendar matches the plain R reference, under a TAC and under an F", {
  late <- function(x, season) {
    spawns <- x$season == season
    transform(x, f_before_spawning = 0.3 * spawns, m_before_spawning = 0.6 * spawns)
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
  cases <- expand.grid(
    fishing = c("continuous", "pulse"), month = c(5.2, 7.5, 9),
    stringsAsFactors = FALSE
  )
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

test_that("half-years follow a hand calculation", {
  halves <- data.frame(
    season = rep(1:2, each = 2), age = 1:2, n = c(10, 5, NA, NA), m = c(0.1, 0.2, 0.3, 0.4),
    selectivity = c(0.5, 1, 1.5, 3), weight = c(10, 20, 12, 22), catch_weight = c(11, 21, 13, 23),
    maturity = c(0.5, 1), f_before_spawning = c(0, 0, 0.2, 0.2), m_before_spawning = c(0, 0, 1, 0.5)
  )
  known <- data.frame(year = 2025, announced_f = 0.4)
  om <- sprat(at_age = halves, spawning_season = 2, recruit_lag = 1, known = known)
  x <- trajectories(run_mse(om, tac_ramp(), 1, 1))
  f <- list(c(0.05, 0.1), c(0.15, 0.3))
  z <- list(c(0.15, 0.3), c(0.45, 0.7))
  n <- list(c(10, 5), c(10, 5) * exp(-z[[1]]))
  caught <- Map(function(n, f, z) n * f / z * (1 - exp(-z)), n, f, z)
  expect_equal(x$catch[1], sum(unlist(caught) * halves$catch_weight))
  expect_equal(x$ssb[1], sum(n[[2]] * c(6, 22) * exp(-0.2 * f[[2]] - c(0.3, 0.2))))
  expect_equal(c(x$f[1], x$biomass[1], x$n_2[2]), c(0.4, 200, sum(n[[2]] * exp(-z[[2]]))))
})

test_that("a year that is cut into like seasons is the same year", {
  cut <- merge(data.frame(season = 1:12), sprat_at_age)
  cut[c("m", "selectivity")] <- cut[c("m", "selectivity")] / 12
  run <- function(at_age) {
    om <- seasonal_sprat(at_age, biomass_cv = 0.3, biomass_lag = 1, f_cv = 0.2)
    trajectories(run_mse(om, list(f_ramp(name = "f"), tac_ramp(), escaping()), 20, 1))
  }
  expect_equal(run(cut), run(sprat_at_age), tolerance = 1e-9)
})

test_that("what is fished has the median, spread and correlation that were asked for", {
  om <- sprat(f_cv = 0.3, f_correlation = 0.6, horizon = 2, scenario = data.frame(landed = 1.2))
  rules <- list(
    f = management_procedure("ramp", output = "f", biomass = 0, level = 0.2),
    catch = management_procedure("constant_catch", tac = 0.2)
  )
  for (name in names(rules)) {
    x <- trajectories(any_scale(run_mse(om, rules[[name]], 20000, 1)))
    error <- matrix(log(x[[name]] / 0.24), 2)
    expect_within(rowMeans(error), 0, 0.01)
    expect_within(apply(error, 1, stats::sd), sqrt(log(1.09)), 0.01)
    expect_within(stats::cor(error[1, ], error[2, ]), 0.6, 0.02)
  }
})

test_that("a calendar that cannot be is named", {
  x <- sprat_seasons(3, entry = 2)
  expect_refusal(sprat(at_age = x[x$season != 2, ]), "do not add up to a year.*but not 2")
  expect_refusal(sprat(at_age = transform(x, season = season + 10)), "season.*13")
  expect_refusal(sprat(at_age = x[-8, ]), "lacks m at age 2 in season 2")
  expect_refusal(sprat(at_age = x, spawning_season = 4), "`spawning_season` is 4, but .* 3 seasons")
  expect_refusal(sprat(tac_season = 2), "`tac_season` is 2, but the stock has 1 season")
  expect_refusal(sprat(at_age = x, survey_season = 2), "comes after the year's limit is set")
  expect_refusal(sprat(at_age = x, spawning_season = 3, recruit_lag = 0), "maturity|before they")
  expect_refusal(sprat(at_age = x, tac_shares = c(0.5, 0.4, 0.2)), "add up to 1, not to 1.1")
  expect_refusal(sprat(at_age = x, tac_shares = c(0.5, 0.5)), "has 2 shares")
  expect_refusal(sprat(at_age = x, recruit_month = 2), "before 1 May")
  in_kg <- transform(x, catch_weight = catch_weight / ifelse(season == 2, 1000, 1))
  expect_refusal(sprat(at_age = in_kg), "under 0.5 grams at every age in season 2")
  expect_said(sprat(at_age = within(x, catch_weight[5] <- 0)), "is 0 at age 1 in season 2")
  expect_said(sprat(at_age = x, tac_season = 2), "Nothing is caught in 2025 before")
  expect_said(sprat(at_age = x, spawning_season = 3), "spawning of 2024, for which")
})

test_that("seasonal draws are written and read whole, and the calendar is drawn from them", {
  x <- merge(sprat_seasons(4, entry = 3), data.frame(year = 2021:2022, draw = rep(1:2, each = 2)))
  x$m <- x$m * x$draw * (x$year - 2020) / 2
  om <- seasonal_sprat(x, spawning_season = 2, start_month = 7, tac_season = 2, known = last_tac)
  file <- write_draws(om, withr::local_tempfile(fileext = ".csv"))
  expect_identical(read_draws(file)$parameters, om$draws$parameters)
  expect_equal(om_draws(om)$m_y2022_s4_1, 0.8 * (1 + 0.2 * cos(4)) / 4 * 1:2)
  expect_output(print(om), "on 1 October; its recruits enter on 1 January of that year")
  events <- calendar_events(om)
  expect_equal(events$month[match(c("Spawning", "Recruits enter"), events$label)], c(3, 6))
  draws_cleanly(autoplot(om, "calendar"))
})
