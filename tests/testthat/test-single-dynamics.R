test_that("each rule matches the plain R reference, for each kind of fishing", {
  rules <- list(
    tac_ramp(), f_ramp(scale = 1.3), management_procedure("no_catch"),
    management_procedure("constant_catch", tac = 170),
    tac_ramp(max_increase = 0.15, max_decrease = 0.1), f_ramp(max_increase = 0.1),
    management_procedure("ramp", output = "f", biomass = c(0, 300, 300), level = c(0.1, 0.1, 4))
  )
  models <- list(
    sprat(biomass_cv = 0.3), sprat(fishing = "pulse", biomass_cv = 0.3, f_ages = 1:3),
    sprat(fishing = "pulse", start_month = 7, pulse_month = 3.5, max_f = 1)
  )
  for (om in models) for (mp in rules) expect_single_reference(om, mp)
})

test_that("a revision matches the reference, whether the pulse comes before or after it", {
  for (pulse in list(NULL, 4, 9)) {
    om <- sprat(
      start_month = 11, recruit_month = 5.5, recruit_cv = 0.4, recruit_bias = 0.9, max_f = 1.2,
      fishing = if (!is.null(pulse)) "pulse", pulse_month = pulse
    )
    for (ramp in c(tac_ramp, f_ramp)) {
      expect_single_reference(om, revising(ramp, max_decrease = 0.3, scale = 1.5))
    }
  }
})

test_that("bias, error, correlation, lag and known values match the reference", {
  known <- data.frame(
    year = 2025:2028, biomass = c(NA, 410, NA, 222), announced_tac = c(60, NA, NA, NA),
    announced_f_initial = c(NA, 0.3, NA, NA), recruits = c(NA, 55, NA, NA),
    previous_tac = c(NA, NA, 15, NA)
  )
  for (lag in 0:2) {
    om <- sprat(
      biomass_bias = 1.2, biomass_cv = 0.3, biomass_correlation = 0.6, biomass_lag = lag,
      survey_measure = "ssb", history = sprat_history, known = known, recruit_month = 6
    )
    expect_single_reference(om, revising(tac_ramp, max_increase = 0.2))
  }
})

test_that("the five curves, draws, old ages and recruits of age 1 match the reference", {
  for (curve in fitted_curves) {
    recruitment <- c(
      list(sr_curve = curve, steepness = 0.8, unfished_recruits = 70, sr_centre = "median"),
      list(sigma_r = 0.5, s_cor = 0.5, last_residual = -1),
      if (curve == "modified_ricker") list(sr_c = 0.6),
      if (curve == "hockey_stick_peak") list(sr_peak = 200, sigma_peak = 0.2)
    )
    peaks <- if (curve == "hockey_stick_peak") 0.2
    expect_single_reference(sprat(recruitment = recruitment, peak_probability = peaks), f_ramp())
  }
  expect_single_reference(sprat_posterior(), tac_ramp())
  correlated <- c(sprat_curve, s_cor = 0.7, last_residual = 1.5)
  given <- transform(sprat_at_age, n = c(90, 20, 8, 5), n_cv = 0.25)
  expect_single_reference(sprat(at_age = given, recruitment = correlated), tac_ramp())
  for (ages in list(1:4, 0:25, 1:50)) {
    at_age <- data.frame(
      age = ages, n = 30 * exp(-0.6 * ages), n_cv = 0.2, m = 0.4 + 0.5 / (1 + ages),
      weight = 20 * (1 - exp(-0.5 * ages)), catch_weight = 21 * (1 - exp(-0.5 * (ages + 0.5))),
      maturity = pmin(ages / 3, 1), selectivity = stats::plogis(ages - 1)
    )
    om <- sprat(at_age = at_age, recruitment = correlated, recruit_month = 4, recruit_cv = 0.2)
    expect_single_reference(om, revising(tac_ramp), n_sim = 5)
  }
})

test_that("every instruction set matches the reference on Iberian sardine", {
  for (width in engine_widths()) {
    withr::local_options(pelagicmse.width = width)
    expect_single_reference(operating_model("iberian_sardine", regime = "medium"), hcr2(), 20)
  }
})

test_that("one year by hand", {
  at_age <- data.frame(
    age = 0:2, n = c(10, 4, 2), m = c(1, 0.5, 0.5), weight = c(0, 10, 20),
    catch_weight = c(5, 15, 25), maturity = c(0, 0.5, 1), selectivity = c(0, 0.5, 1)
  )
  curve <- list(sr_curve = "hockey_stick", sr_a = 12, sr_b = 100, sr_centre = "median", sigma_r = 0)
  mp <- management_procedure("ramp", output = "f", biomass = 0, level = 0.5)
  run <- function(...) {
    om <- sprat(at_age = at_age, recruitment = curve, threshold = 40, ...)
    trajectories(run_mse(om, mp, 1, 1))
  }
  x <- run()
  expect_equal(c(x$year[1], x$biomass[1], x$ssb[1]), c(2025, 80, 60))
  # 4 x 0.25 / 0.75 x (1 - exp(-0.75)) x 15 + 2 x 0.5 x (1 - exp(-1)) x 25
  expect_within(x$catch[1], 26.355683, 1e-6)
  # 10 exp(-1) at age 1, and 4 exp(-0.75) + 2 exp(-1) in the plus group: 70.898474 kt spawn.
  expect_within(c(x$n_1[2], x$n_2[2], x$recruits[2]), c(3.678794, 2.625225, 8.507817), 1e-6)
  # Half a year's survival, exp(-0.25), and then shares of 1 - exp(-0.25) and 1 - exp(-0.5).
  expect_within(run(fishing = "pulse")$catch[1], 25.657919, 1e-6)
})

test_that("a TAC is caught exactly, or else capped and flagged, and never NaN", {
  withr::local_seed(1)
  for (i in 1:24) {
    om <- sprat(
      fishing = c("continuous", "pulse")[i %% 2 + 1], max_f = sample(c(0.5, 3, 20), 1),
      start_month = sample(12, 1), recruit_month = if (i %% 3 == 0) stats::runif(1, 1, 13),
      horizon = 60
    )
    tac <- sample(c(0, 1e-7, 50, 200, 1e4), 1)
    result <- any_scale(run_mse(om, management_procedure("constant_catch", tac = tac), 20, i))
    x <- trajectories(result)
    numbers <- as.matrix(x[, grep("^(n_|catch|biom|ssb|recruits|f$)", names(x)), with = FALSE])
    expect_true(all(is.finite(numbers) & numbers >= 0))
    expect_identical(x$catch == tac, !x$harvest_capped)
    expect_true(all(x$catch <= tac & x$f <= om$settings$max_f * (1 + 1e-12)))
    expect_close(x$catch, c(as.matrix(x[, aged("catch", 0:3), with = FALSE]) %*% c(4, 9, 13, 16)))
    expect_false(any(is.nan(unlist(Filter(is.numeric, c(x, catch_limits(result, TRUE)))))))
    expect_false(anyNA(performance_table(result)$value))
    expect_equal(value_of(result, "sprat", "capped_frequency"), mean(x$harvest_capped))
  }
})

test_that("every fish is caught, dies or survives", {
  x <- trajectories(run_mse(sprat(), tac_ramp(), 10, 1))
  now <- x[year < max(year)]
  # Under Baranov's equation, natural deaths are M / F times the catch.
  deaths <- now$catch_1 * (1 + 0.8 / (0.7 * now$f))
  fished <- now$f > 0
  expect_close((now$n_1 - deaths)[fished], x[year > min(year), n_2][fished])
})

test_that("a recruit survey that revises nothing changes nothing", {
  for (fishing in c("continuous", "pulse")) {
    catch <- function(...) {
      trajectories(run_mse(sprat(fishing = fishing, ...), tac_ramp(), 20, 1))$catch
    }
    for (month in c(1, 4, 10)) expect_close(catch(recruit_month = month), catch())
  }
})

test_that("the estimate has its stated bias, CV, correlation and lag", {
  om <- sprat(
    biomass_bias = 1.3, biomass_cv = 0.4, biomass_correlation = 0.6, biomass_lag = 1,
    history = sprat_history
  )
  result <- run_mse(om, tac_ramp(), 4000, 1)
  x <- trajectories(result)
  ratio <- matrix(x$survey_biomass / x$biomass, 12)
  expect_within(c(stats::median(ratio), stats::sd(ratio) / mean(ratio)), c(1.3, 0.4), 0.015)
  expect_within(stats::cor(c(log(ratio[-1, ])), c(log(ratio[-12, ]))), 0.6, 0.015)
  seen <- catch_limits(result, TRUE)
  expect_identical(seen[year > 2025, biomass], x[year < 2036, survey_biomass])
  expect_within(stats::median(seen[year == 2025, biomass]) / 330, 1.3, 0.03)
  opening <- x[year == 2025, n_1]
  expect_within(c(stats::median(opening) / 20, stats::sd(opening) / mean(opening)), c(1, 0.3), 0.02)
})

test_that("an unfished stock settles at its carrying capacity, on every curve", {
  for (curve in sr_curves) {
    shape <- if (curve == "modified_ricker") 0.6 else 1
    recruitment <- list(
      sr_curve = curve, steepness = 0.7, unfished_recruits = 70, sr_c = shape, sr_centre = "mean",
      sigma_r = 0
    )
    result <- run_mse(sprat(recruitment = recruitment, horizon = 200), with_no_catch(), 2, 1)
    expect_equal(value_of(result, "sprat", "final_over_capacity"), 1)
    expect_equal(trajectories(result)[.N, recruits], 70)
  }
})

test_that("statistics are those of the trajectories, over the horizon", {
  result <- run_mse(sprat(lead_in = 3, threshold = 200), tac_ramp(), 200, 1)
  each <- trajectories(result)[year >= 2028, list(
    risk = any(ssb < 200), average_catch = mean(catch), final_biomass = biomass[.N],
    lowest_over_threshold = min(ssb) / 200, catch_variation = mean(abs(diff(catch))) / mean(catch)
  ), by = "sim"]
  for (name in names(each)[-1]) expect_equal(value_of(result, "sprat", name), mean(each[[name]]))
  lowest <- sprat(threshold = NULL, history = sprat_history, risk_measure = "biomass")
  expect_equal(median_thresholds(lowest), c(sprat = 280))
})

test_that("Iberian sardine agrees with FLBEIA over 2039-48", {
  theirs <- read_extdata("iberian_sardine_results")
  for (i in seq_len(nrow(theirs))) {
    mp <- if (theirs$rule[i] == "HCR2") hcr2() else management_procedure("no_catch")
    om <- operating_model("iberian_sardine", regime = theirs$regime[i])
    x <- trajectories(run_mse(om, mp, 4000, 1))
    expect_equal(c(range(x$year), unique(x[year == 2018, catch])), c(2018, 2048, 14.06))
    x <- x[year >= 2039]
    expect_close(stats::median(x$biomass), theirs$median_b1plus_kt_2039_48[i], 0.05)
    expect_close(stats::median(x$catch), theirs$median_catch_kt_2039_48[i], 0.12)
    for (limit in c(337448, 196334)) {
      risk <- 100 * max(tapply(x$biomass < limit / 1000, x$year, mean))
      expect_within(risk, theirs[[paste0("risk3_pct_", limit, "_2039_48")]][i], 5)
    }
  }
})
