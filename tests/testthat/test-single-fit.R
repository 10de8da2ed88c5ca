skip_if_not_installed("TMB")
suppressMessages(load_assessment())

exact <- withr::with_seed(1, simulate_stock())
fit <- fit_known_stock(stock_data_of(exact$tables))
iberian <- condition_om("single_stock", data = fishery_data("iberian_sardine"), n_draws = 0)
published <- read_extdata("iberian_assessment_estimates")

estimates <- function(fit, pattern) fit_table(fit, "estimates")[grepl(pattern, parameter), estimate]

test_that("nearly exact data give back the plain R population", {
  expect_true(all(check_fit(fit)$ok))
  for (name in c("biomass", "ssb", "recruits")) {
    expect_close(fit_table(fit)[[name]], exact$truth[[name]], 0.01, label = name)
  }
  expect_close(estimates(fit, "^q"), unname(known_stock$q[c("acoustic", "young", "eggs")]), 0.01)
  expect_close(estimates(fit, "^(midpoint|width)"), c(1.2, 0.4, 0.6, 0.4, 14, 1.2), 0.01)
  # The trawl has stopped before age 0 enters.
  expect_close(estimates(fit, "^length_sd")[-1], known_stock$spread[-1], 0.01)
  expect_close(estimates(fit, "^(length_[yo]|growth)"), c(20 * (1 - exp(-0.84)), 20, 0.7), 0.01)
  expect_close(unlist(om_draws(fit)[, aged("n", 1:4), with = FALSE]), exact$next_numbers[-1], 0.01)
  expect_lt(max(abs(fit_table(fit, "compositions")[, observed - predicted])), 2e-3)
})

test_that("a projection goes on as the fit would, with the fleets as one", {
  # The effort of every year has the same balance, so the fleets' sum has one pattern.
  short <- suppressMessages(fit_known_stock(stock_data_of(exact$tables), final_year = 2019))
  expect_output(print(short), "one fleet in place of 2")
  om <- expect_silent(operating_model(
    "single_stock",
    draws = short, horizon = 2,
    known = data.frame(year = 2020, catch = fit_table(fit)[year == 2020, catch])
  ))
  expect_equal(om$settings$spawning_season, 2)
  expect_equal(
    suppressMessages(operating_model("single_stock", draws = om))$settings$spawning_season, 2
  )
  first <- trajectories(run_mse(om, management_procedure("no_catch"), 200, 1))
  expect_close(first[year == 2020, median(biomass)], exact$truth[year == 2020, biomass], 0.01)
  # The year's recruits are random, and take a little of its catch.
  expect_close(first[year == 2020, median(ssb)], exact$truth[year == 2020, ssb], 0.02)
  expect_close(first[year == 2021, median(n_3)], exact$next_numbers[4], 0.03)
  text <- read_as(report_content(run_mse(om, management_procedure("no_catch"), 2, 1)))
  for (part in c("the lengths of trawl", "one fleet in place of 2", "log recruitment, 0.5")) {
    expect_in_document(text, part, fixed = TRUE)
  }
})

test_that("Iberian sardine is within 7% of Stock Synthesis from 1996", {
  later <- published$year >= 1996
  expect_close(fit_table(iberian)$biomass[later], published$b1plus_t[later] / 1000, 0.07)
  expect_true(all(check_fit(iberian)$ok))
  expect_output(print(iberian), "not the official assessment")
  # With that assessment's own recruits, only the catches, selectivity and surveys are left.
  recruits <- log(published$recruits_thousands / 1e6)
  names(recruits) <- sprintf("recruitment[%d]", published$year)
  same <- condition_om(
    "iberian_sardine",
    n_draws = 0, sum_to_zero = FALSE,
    parameters = c(recruits - log(14), unfished_recruits = 14)
  )
  expect_close(fit_table(same)$biomass[later], published$b1plus_t[later] / 1000, 0.003)
  expect_close(estimates(same, "^q"), c(1.342, 1.155), 0.003)
})

test_that("the parts of the misfit follow their definitions", {
  parts <- compare_fits(list(iberian))
  seen <- fit_table(iberian, "surveys")
  expect_equal(parts$indices, -sum(dnorm(log(seen$observed), log(seen$predicted), 0.25, TRUE)))
  cells <- fit_table(iberian, "compositions")[observed > 0]
  expect_equal(parts$ages, cells[, sum(sample_size * observed * log(observed / predicted))])
  expect_equal(
    parts$prior_parameters, -dnorm(log(estimates(iberian, "initial_f")), log(0.2), 1, TRUE)
  )
  expect_close(fit_table(iberian)$catch, fishery_data("iberian_sardine")$catch$catch, 1e-6)
  other <- condition_om(
    "iberian_sardine",
    n_draws = 0, selectivity = list(purse_seine = "logistic"),
    parameters = list("q[depm]" = c(median = 0.5, cv = 0.001), m_scale = c(mean = 1, sd = 0.2))
  )
  expect_close(estimates(other, "depm"), 0.5, 0.001)
  m <- c(0.98, 0.61) * estimates(other, "m_scale")
  expect_equal(unname(unlist(om_draws(other)[, c("m_0", "m_1")])), m)
  expect_equal(compare_fits(list(iberian, other))$rank, 1:2)
  expect_refusal(compare_fits(list(iberian, fit)), "different observations")
})

test_that("retrospectives, hindcasts and plots work on any stock", {
  short <- suppressMessages(condition_om("iberian_sardine", n_draws = 0, final_year = 2017))
  at <- function(fit) unlist(fit_table(fit)[year == 2017, c("biomass", "ssb", "recruits")])
  retro <- retrospective(iberian, 1)
  expect_equal(retro$mohn$rho, unname(at(short) / at(iberian) - 1), tolerance = 1e-3)
  skill <- hindcast(iberian, 1)
  p <- om_draws(short)
  n <- unlist(p[, aged("n", 1:6), with = FALSE])
  # A quarter of a year's natural mortality, and a little fishing.
  unfished <- estimates(short, "acoustic") * sum(
    n * exp(-unlist(p[, aged("m", 1:6), with = FALSE]) / 4)
  )
  expect_within(skill$predictions$predicted / unfished, 0.98, 0.015)
  expect_equal(skill$predictions$observed, 3.34799)
  for (plot in list(autoplot(retro), autoplot(skill))) draws_cleanly(plot)
  types <- c(
    "compositions", "composition_residuals", "selectivity", "growth", "biomass", "stock_recruit"
  )
  for (type in types) draws_cleanly(autoplot(fit, type))
  expect_refusal(autoplot(iberian, "growth"), "has not estimated or fitted any growth")
  expect_refusal(robustness_tests(iberian), "no sardine of South Africa")
})

test_that("a fit that the data cannot determine says so, and so does its model", {
  tables <- exact$tables[c("catch", "at_age")]
  flat <- data.frame(year = c(2005, 2010, 2015), biomass = c(400, 380, 410), cv = 0.3)
  for (indices in list(NULL, flat)) {
    expect_warning(class = "pelagicmse_failed_fit", loose <- condition_om(
      "single_stock",
      data = stock_data_of(tables, indices = indices), n_draws = 0, sigma_r = 0.5,
      parameters = list(midpoint = 1, width = 0.4)
    ))
    expect_match(check_fit(loose)[ok == FALSE, finding], "do not determine .*(biomass|size)")
  }
  expect_warning(operating_model("single_stock", draws = loose), "do not determine")
  # The trawl has no samples, and never fishes in the second half of the year.
  expect_warning(
    condition_om(
      "single_stock",
      data = stock_data_of(exact$tables, lengths = NULL), n_draws = 0, sigma_r = 0.5,
      selectivity = list(trawl = list(by_season = TRUE))
    ),
    "determine midpoint\\[trawl,season 1\\], midpoint\\[trawl,season 2\\]"
  )
  expect_warning(
    condition_om("iberian_sardine", n_draws = 0, parameters = list(q = c(lower = 30, upper = 1e5))),
    "on a bound at the mode: q"
  )
})

test_that("a long-lived stock starts far from collapse, so that no range shuts out the truth", {
  tables <- data_tables(fishery_data("iberian_sardine"))
  oldest <- data.frame(year = 2010:2018, survey = "old", age = 6, numbers = 0.1, cv = 0.3)
  data <- stock_data_of(tables, at_age = tables$at_age[, m := 0.1], indices = oldest, ages = NULL)
  model <- stock_model(list(data = data, final_year = 2018), "x", stock_options(list(), NULL))
  expect_lt(max(report_at(model)$f_at_age), 0.2)
  expect_true(model$parameters[name == "q", lower < 0.01 & upper > 100])
})

test_that("recruits of age 1, gaps in the catch and an estimated scatter reach the draws", {
  noisy <- withr::with_seed(2, simulate_stock(size = 100))
  x <- noisy$tables
  x$catch[year == 2010 & season == 1 & fleet == "seine", catch := NA]
  data <- stock_data_of(
    x,
    at_age = x$at_age[-1, ], ages = x$ages[age > 0], lengths = NULL,
    indices = x$indices[survey != "young" & year != 2008]
  )
  older <- condition_om(
    "single_stock",
    data = data, n_draws = 0, spawning_season = 2, recruit_lag = 1, sr_curve = "hockey_stick",
    selectivity = list(seine = list(blocks = 2011), acoustic = "flat", trawl = "logistic"),
    parameters = list("midpoint[trawl]" = 1.2, "width[trawl]" = 0.5)
  )
  p <- om_draws(older)
  annual <- fit_table(older)
  expect_within(p$sigma_r, sd(log(noisy$truth$recruits)), 0.15)
  expect_lt(max(abs(log(annual$biomass / noisy$truth$biomass)) / annual$biomass_cv), 3.3)
  expect_length(estimates(older, "catch\\[seine,2010,season 1\\]"), 1)
  curve <- p$sr_a * min(1, annual[year == 2020, ssb] / p$sr_b)
  expect_equal(p$n_1, curve * exp(p$sigma_r * p$last_residual - p$sigma_r^2 / 2))
  expect_equal(log1p(p$n_cv_1^2), p$sigma_r^2 * (1 - p$s_cor^2))
})

test_that("draws have about the errors of the mode, and go into files and mixtures", {
  skip_if_not_installed("rmcmc")
  skip_if_not_installed("posterior")
  x <- withr::with_seed(3, simulate_stock(2011:2017, size = 100))$tables
  expect_warning(class = "pelagicmse_failed_fit", sampled <- condition_om(
    "single_stock",
    data = stock_data_of(x, lengths = NULL), n_draws = 150, chains = 1, thin = 1, acceptance = 0.8,
    seed = 1, sigma_r = 0.5, spawning_season = 2, recruit_season = 2, parameters = list(q = 1)
  ))
  last <- log(om_history(sampled)[year == 2017, biomass])
  at_mode <- fit_table(sampled)[year == 2017]
  expect_within(mean(last), log(at_mode$biomass), at_mode$biomass_cv)
  expect_close(sd(last), at_mode$biomass_cv, 0.3)
  file <- withr::local_tempfile(fileext = ".csv")
  write_draws(sampled, file)
  expect_equal(read_draws(file)$assumptions, list(spawning_season = 2L))
  expect_equal(om_draws(read_draws(file))$n_2, om_draws(sampled)$n_2)
  mixed <- suppressWarnings(
    operating_model("single_stock", draws = mix_draws(list(sampled), n_draws = 5))
  )
  expect_equal(mixed$settings$spawning_season, 2)
})

test_that("a choice that the model cannot use is refused by name", {
  fitted <- function(...) condition_om("iberian_sardine", n_draws = 0, ...)
  expect_refusal(fitted(parameters = list("q[acustic]" = 1)), "does not have.*q\\[acoustic\\]")
  expect_refusal(fitted(parameters = list(corner = 0.2)), "corner, which this model does not have")
  expect_refusal(fitted(parameters = list(steepness = 1.2)), "must be from 0.2001 to 1")
  expect_refusal(fitted(parameters = list(q = c(1, 0.2))), "one number, `NA` or a prior")
  expect_refusal(fitted(selectivity = list(seine = "dome")), "names \"seine\"")
  expect_refusal(fitted(selectivity = list(depm = "dome")), "survey of spawners")
  expect_refusal(
    fitted(selectivity = list(acoustic = list(form = "flat", blocks = 2005))), "no effect"
  )
  expect_refusal(fitted(selectivity = list(acoustic = list(by = "length"))), "needs `lengths`")
  expect_refusal(fitted(test = "BH"), "`test` is not an argument")
  expect_refusal(fitted(final_year = 2019), "ends in 2018")
  expect_refusal(condition_om(data = fishery_data("iberian_sardine")), "are for a single stock")
  expect_refusal(condition_om("omp17", selectivity = list()), "`selectivity` is not an argument")
})
