skip_if_not_installed("TMB")
suppressMessages(load_assessment())

base <- condition_om("omp17", n_draws = 0)

# bench/fit-studies.R has the coverage over many such fits.
test_that("known values are recovered, to within their standard errors", {
  errors <- withr::with_seed(1, rbindlist(replicate(2, recovery_errors(simulate_sardine()), FALSE)))
  expect_lt(max(abs(errors$z)), 3.3) # the 0.1% point
})

test_that("the recruitment prior is the projection's, and Laplace's approximation integrates it", {
  model <- species_model(base$plan, "anchovy", base_options("anchovy"))
  mode <- fit_mode(model)
  p <- om_draws(base)[stock == "anchovy"]
  report <- mode$report
  curve <- p$sr_a * report$ssb / (p$sr_b + report$ssb)
  deviations <- c(log(report$recruits / curve)) + p$sigma_r^2 / 2
  covariance <- p$sigma_r^2 * p$s_cor^abs(outer(1:33, 1:33, "-"))
  expect_close(
    compare_fits(list(base), "anchovy")$prior_recruitment,
    c(determinant(2 * pi * covariance)$modulus + deviations %*% solve(covariance, deviations)) / 2,
    1e-6
  )
  # The same integral by importance sampling.
  objective <- assessment_objective(model)
  yearly <- estimated_parameters(model)$yearly
  root <- chol(objective$he(mode$par)[yearly, yearly])
  weights <- withr::with_seed(1, replicate(4000, {
    z <- rnorm(33)
    par <- replace(mode$par, yearly, mode$par[yearly] + backsolve(root, z))
    exp(mode$marginal - objective$fn(par) - sum(dnorm(z, log = TRUE) + log(diag(root))))
  }))
  expect_within(log(mean(weights)), 0, 0.3)
})

test_that("anchovy maturity is the mature share of weight, over lengths", {
  p <- om_draws(base)[stock == "anchovy"]
  expect_equal(c(p$weight_1 / 2, (p$weight_1 + p$weight_2) / 2), c(5.08, 12.20))
  mass <- function(centre, mature = function(l) 1) {
    integrate(function(l) mature(l) * 0.0079 * l^3.0979 * dnorm(l, centre, 1.2), 0, 25)$value
  }
  centre <- uniroot(function(l) mass(l) - 10.16, c(5, 15), tol = 1e-9)$root
  expect_close(p$maturity_1, mass(centre, function(l) plogis(l, 10.61, 0.66)) / 10.16, 1e-3)
  narrow <- condition_om("omp18rev", anchovy_length_sd = 0, n_draws = 0)
  expect_close(
    om_draws(narrow)$maturity_1, plogis((10.16 / 0.0079)^(1 / 3.0979), 10.61, 0.66), 1e-6
  )
  expect_match(fit_table(narrow, "assumptions")$assumption, "deviation of 0 cm", all = FALSE)
  expect_refusal(condition_om("omp08", anchovy_length_sd = 1), "no effect")
})

test_that("a fit of version 0.1.0 keeps its draws, and is never compared with a refit", {
  old <- load_mse(test_path("formats", "v1", "fit.rds"))
  om <- operating_model("omp18rev", draws = old)
  expect_identical(om$draws$parameters, old$parameters)
  expect_equal(om$known$anchovy_biomass[1], 843.745)
  expect_said(retro <- retrospective(old, 1), "version 0.1.0")
  new <- condition_om("omp18rev", n_draws = 0)
  expect_equal(retro$mohn, retrospective(new, 1)$mohn, tolerance = 1e-3)
  expect_equal(compare_fits(list(old, new), "anchovy")$rank, c(NA, 1))
})

test_that("the fit is near the published figures", {
  annual <- fit_table(base)[stock == "sardine"]
  ours <- with(annual, c(biomass[year == 2015], mean(biomass), mean(biomass[year %in% 1991:1994])))
  expect_close(ours, c(783, 1100, 755), 0.2)
  expect_gt(
    cor(log(annual$loss_to_predation), log(read_extdata("sardine_catch")$loss_to_predation)), 0.95
  )
  expect_true(all(check_fit(base)$ok))
  expect_output(print(base), "not the official assessment")
})

test_that("the recruits that give Table 5's losses also give the paper's biomass and likelihood", {
  # Table 4's mortality and survey bias are the model's usual values.
  model <- species_model(base$plan, "sardine", base_options("sardine"))
  p <- estimated_parameters(model)
  objective <- assessment_objective(model, reports = TRUE)
  free <- p$yearly | p$name == "start_1"
  report <- function(x) model_report(objective, replace(p$start, free, x))
  printed <- read_extdata("sardine_catch")$loss_to_predation
  best <- nlminb(p$start[free], function(x) sum(log(report(x)$natural_loss[-1] / printed)^2))
  found <- report(best$par)
  expect_lt(best$objective, 1e-6)
  biomass <- found$biomass[-1]
  expect_close(c(biomass[32], mean(biomass[8:11])), c(783, 755), 0.015)
  expect_within(found$nll[1], 20.5, 0.5)
})

test_that("November's extra variance is its own, and a later fit carries the smaller one", {
  extra <- function(fit, survey) {
    seen <- fit_table(fit, "surveys")[stock == "sardine" & year == 2016]
    given <- fishery_data()[[survey]][year == 2016 & stock %in% c("sardine", "sardine_west")]
    seen$sd[seen$survey == survey]^2 - given[order(stock), cv[1]^2]
  }
  later <- operating_model(start_year = 2023)
  expect_equal(c(extra(later, "november"), extra(later, "recruit")), c(0.0515, 0.227))
  own <- condition_om(final_year = 2016, sardine_november_phi2 = 0.1, n_draws = 0)
  expect_equal(extra(own, "november"), 0.1)
  expect_null(om_draws(base)[["phi2_november"]])
  projected <- function(om) {
    sardine <- Find(function(x) x$peak_years > 0, engine_model(om)$stocks)
    c(sardine$biomass_survey$extra, sardine$recruit_survey$extra)
  }
  file <- write_draws(own, withr::local_tempfile(fileext = ".csv"))
  expect_equal(projected(in_silence(operating_model(draws = read_draws(file)))), c(0.1, 0.227))
  expect_equal(projected(later), c(0.0515, 0.227))
  expect_equal(projected(operating_model(start_year = 2023, sardine_phi2 = 0.227)), c(0.227, 0.227))
  expect_equal(projected(operating_model(sardine_november_phi2 = 0.3)), c(0.3, 0.227))
})

test_that("a user's tables may have gaps, and end in any year", {
  data <- fishery_data()
  later <- data.table(year = 2016:2018, stock = "sardine", total = c(90, 70, 50))
  own <- fishery_data(
    november = data$november[year != 1999], recruit = data$recruit[year != 1995],
    catch = rbind(data$catch, later, fill = TRUE), egg_production = data$egg_production[0]
  )
  fit <- condition_om("omp17", data = own, n_draws = 0)
  expect_equal(max(om_history(fit)$year), 2018)
  expect_match(
    fit_table(fit, "assumptions")$assumption, "No November survey (1999)",
    all = FALSE, fixed = TRUE
  )
  expect_equal(om_draws(fit)[stock == "anchovy", k_november], 1)
  known <- data.frame(year = 2019, previous_sardine_tac = 65, previous_anchovy_tac = 315)
  om <- operating_model("omp17", draws = fit, known = known, start_recruitment = "curve")
  expect_equal(range(trajectories(run_mse(om, omp04(), 5, 1))$year), c(2019, 2039))
  expect_equal(om$known$sardine_biomass, 90.768)
  expect_equal(max(fit_table(condition_om(final_year = 2017, n_draws = 0))$year), 2017)
  expect_equal(default_final_year("omp17", fishery_data(latest = TRUE)), 2023)
  expect_refusal(condition_om("omp17", final_year = 2025), "no sardine catch for 2024-2025")
  expect_refusal(fishery_data(catch = data$catch, latest = TRUE), "your own `catch`")
})

test_that("each robustness test makes its change, and carries it into the projection", {
  fits <- suppressWarnings(robustness_tests(base)) # some modes are on a bound
  p <- rbindlist(lapply(fits, function(fit) om_draws(fit)[stock == "sardine"]), idcol = "test")
  of <- function(tests, name) p[[name]][match(tests, p$test)]
  expect_equal(of(c("base", "HS", "BH", "R", "ModR"), "sr_curve"), fitted_curves)
  expect_false(anyNA(p$sigma_peak))
  expect_equal(is.na(p$sr_peak), p$sr_curve != "hockey_stick_peak")
  expect_equal(of(paste0("M", 1:3), "m_juvenile"), c(1, 0.8, 1.2))
  expect_equal(of(paste0("M", 1:3), "m_adult"), c(1, 0.8, 1))
  risen <- c("Mj2000", "Mad2000", "M2000")
  expect_equal(c(of(risen, "m_juvenile") > 1, of(risen, "m_adult") > 0.8), c(1, 0, 1, 0, 1, 1) == 1)
  expect_equal(of(c("base", paste0("sig", 1:4)), "sigma_r"), c(0.5, 0.4, 0.5, 0.6, 0.7))
  expect_equal(of(paste0("slip", 1:3), "slippage_below"), c(NA, 100, 100))
  estimated <- function(test) {
    setdiff(
      fit_table(fits[[test]], "estimates")[species == "sardine", parameter],
      fit_table(base, "estimates")[species == "sardine", parameter]
    )
  }
  expect_equal(
    lapply(c("init1", "init2", "lam1", "lam2"), estimated),
    list("start_2", c("start_0", "start_2"), "lambda2_november", "lambda2_recruit")
  )
  grid <- run_grid(
    lapply(fits, function(fit) suppressWarnings(operating_model(draws = fit))), omp04(),
    n_sim = 50, seed = 1
  )
  final <- vapply(grid$results, value_of, 0, "sardine", "final_biomass")
  expect_equal(names(which(abs(final / final[["base"]] - 1) < 1e-12)), c("base", "sig2"))
  expect_refusal(robustness_tests(base, "sel"), "needs length data")

  table <- compare_fits(fits[1:5])
  k <- table$n_parameters
  expect_equal(table$aic, 2 * (table$november + table$recruit + table$catch + k))
  expect_equal(table$aicc - table$aic, 2 * k * (k + 1) / (32 + 21 - k - 1))
  # The 33 recruitments are integrated out, and do not count.
  marginal <- vapply(fits[1:5], function(fit) fit$assessments$sardine$marginal[["nll"]], 0)
  expect_equal(table$marginal_aic, unname(2 * marginal + 2 * (k - 33)))
  expect_equal(order(table$rank), order(table$delta))
})

test_that("the likelihood, harvest proportion and losses follow their definitions", {
  surveys <- fit_table(base, "surveys")[stock == "sardine" & survey == "november"]
  annual <- fit_table(base)[stock == "sardine"]
  seen <- fishery_data()$november[stock == "sardine" & year <= 2015]
  k <- om_draws(base)[stock == "sardine", k_november]
  expect_equal(surveys$predicted, k * annual$biomass)
  nll <- -sum(dnorm(log(seen$biomass), log(k * annual$biomass), sqrt(seen$cv^2 + 0.227), TRUE))
  expect_equal(compare_fits(list(base))$november, nll)
  total <- read_extdata("sardine_catch")$total_catch
  expect_equal(annual$harvest_proportion[-1], total[-1] / annual$biomass[-32])
})

test_that("Mohn's rho compares each shortened fit with the full one", {
  retro <- retrospective(base, 1:2)
  at <- function(fit, y) fit_table(fit)[stock == "sardine" & year == y, biomass]
  gaps <- vapply(2014:2013, function(y) {
    at(condition_om(final_year = y, n_draws = 0), y) / at(base, y) - 1
  }, 0)
  expect_equal(
    retro$mohn[stock == "sardine" & quantity == "biomass", rho], mean(gaps), tolerance = 1e-5
  )
  expect_output(print(retro), "Mohn")
  draws_cleanly(autoplot(retro))
})

test_that("a failed fit warns, with advice, wherever it becomes a model", {
  skip_if_not_installed("rmcmc")
  skip_if_not_installed("posterior")
  expect_warning(
    short <- condition_om(
      "omp18rev",
      n_draws = 20, chains = 1, thin = 1, acceptance = 0.8, seed = 1
    ),
    "Raise `n_draws`"
  )
  expect_false(check_fit(short)[check == "ess", ok])
  expect_close(
    median(om_history(short)[year == 2019, biomass]), fit_table(short)[year == 2019, biomass], 0.3
  )
  file <- write_draws(short, withr::local_tempfile(fileext = ".csv"))
  for (draws in list(short, om_draws(short), mix_draws(list(short)), read_draws(file))) {
    expect_warning(operating_model("omp18rev", draws = draws), class = "pelagicmse_failed_fit")
  }
})

test_that("the checks at the mode each fail when they should", {
  failing <- function(...) {
    checks <- mode_checks(utils::modifyList(base$assessments$sardine, list(...)))
    checks[ok == FALSE & nzchar(advice), check]
  }
  expect_equal(failing(max_gradient = 0.1), "gradient")
  expect_equal(failing(hessian_ok = FALSE), "hessian")
  expect_equal(failing(nll = c(catch = 5)), "catch")
  stuck <- copy(base$assessments$sardine$estimates)[parameter == "s_cor", at_bound := TRUE]
  expect_equal(failing(estimates = stuck), "bounds")
})

test_that("the mode of two components is taken on the logit scale, and so is off every bound", {
  two <- expect_silent(condition_om("omp17", "two_stock", n_draws = 0))
  p <- fit_table(two, "estimates")[species == "sardine" & is.finite(lower)]
  expect_true(all(p$se > 0 & abs(p[, (estimate - lower) / (upper - lower)] - 0.5) < 0.495))
  expect_equal(fit_table(two), fit_table(operating_model("omp17", "two_stock")), tolerance = 1e-4)
})

test_that("a fit names the data, arguments and tests that change nothing", {
  november <- rbind(
    fishery_data()$november[year <= 2015 & stock %in% c("sardine", "anchovy")],
    list(2030, "sardine", 100, 0.3)
  )
  catch <- fishery_data()$catch[stock == "anchovy", total := 1.2 * total]
  data <- fishery_data(november = november, catch = catch)
  found <- said(condition_om(data = data, test = "sig2", n_draws = 0, seed = 1))
  for (pattern in c("sardine \\(2030", "total in `catch`", "`seed` has no", "changes nothing")) {
    expect_match(found, pattern, all = FALSE)
  }
  expect_said(robustness_tests(base, "sig2"), "base case again")
  expect_silent(robustness_tests(base, "sig1"))
})

test_that("a fit needs no recruit surveys, and says what it assumed", {
  data <- fishery_data(recruit = fishery_data()$recruit[0])
  expect_said(fit <- condition_om(data = data, n_draws = 0), "rho_recruit is taken as 0")
  expect_match(fit_table(fit, "assumptions")$assumption, "With no recruit survey", all = FALSE)
  expect_false(anyNA(table_of(suppressWarnings(operating_model(draws = fit)))$value))
})
