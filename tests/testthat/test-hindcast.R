skip_if_not_installed("TMB")
suppressMessages(load_assessment())

fit <- condition_om("omp18rev", final_year = 2011, n_draws = 0)
skill <- hindcast(fit, 1:3)

test_that("a prediction is the shortened fit, carried forward under the real catch", {
  short <- condition_om("omp18rev", final_year = 2010, n_draws = 0)
  p <- om_draws(short)
  curve <- with(p, sr_a * om_history(short)[year == 2010, ssb / (sr_b + ssb)])
  recruits <- curve * with(p, exp(sigma_r * s_cor * last_residual - sigma_r^2 / 2))
  # 23.57 billion recruits and 1.666 billion 1-year-olds were caught in 2011.
  numbers <- with(p, c(
    (recruits * exp(-0.8) - 23.569693) * exp(-0.4), (n_1 * exp(-0.5) - 1.666248) * exp(-0.7),
    n_2 * exp(-1.2), (n_3 + n_4) * exp(-1.2)
  ))
  found <- skill$predictions[year == 2011 & survey == "november"]
  expect_close(found$predicted, p$k_november * sum(numbers * c(10.16, 14.24, 16.01, 16.73)), 1e-3)
  expect_equal(c(found$observed, found$last), c(754.124, 2058.185))
  # The recruit survey's interval holds at least the new recruitment's variance, and its own.
  recruit <- skill$predictions[year == 2011 & survey == "recruit"]
  least <- with(p, sqrt(sigma_r^2 * (1 - s_cor^2) + 0.283^2 + 0.039 + lambda2_recruit))
  expect_within(log(recruit$upper / recruit$predicted) / (1.96 * least), 1.1, 0.1)
})

test_that("no survey that is held out reaches its own prediction", {
  data <- fishery_data()
  data$november[year == 2011, biomass := 10 * biomass]
  data$recruit[year == 2011, recruits := recruits / 10]
  other <- any_scale(suppressMessages(
    condition_om("omp18rev", data = data, final_year = 2011, n_draws = 0)
  ))
  again <- hindcast(other, 1:3)$predictions
  expect_close(again$predicted, skill$predictions$predicted, 1e-3)
  expect_close(again$upper, skill$predictions$upper, 1e-2)
  expect_false(again[year == 2011 & survey == "recruit", inside])
})

test_that("coverage and MASE follow their definitions", {
  x <- skill$predictions[survey == "november"]
  surveys <- c(3598.79, 3792.547, 2058.185, 754.124)
  expect_equal(
    as.list(skill$skill[survey == "november", .(n, coverage, mase)]),
    list(
      n = 3L, coverage = mean(x$lower < surveys[-1] & surveys[-1] < x$upper),
      mase = mean(abs(log(x$predicted / surveys[-1]))) / mean(abs(diff(log(surveys))))
    )
  )
  expect_equal(hindcast(fit, 3, ahead = 2)$predictions$last[1], surveys[1])
  expect_output(print(skill), "2009-2011, 1 year ahead")
  draws_cleanly(autoplot(skill))
  expect_refusal(hindcast(fit, 1:3, ahead = 2), "smaller than `ahead`")
  expect_refusal(hindcast(operating_model(start_year = 2023), 3), "no survey to predict")
})

test_that("sampling a refit gives about the intervals of its mode", {
  skip_if_not_installed("rmcmc")
  skip_if_not_installed("posterior")
  expect_warning(
    sampled <- hindcast(fit, 1, n_draws = 200, seed = 1)$predictions, "effective size"
  )
  at_mode <- skill$predictions[year == 2011]
  expect_within(log(sampled$predicted / at_mode$predicted), 0, 0.3)
  expect_close(log(sampled$upper / sampled$lower), log(at_mode$upper / at_mode$lower), 0.25)
})
