two_stock <- operating_model("omp17", "two_stock")

test_that("a draw's known curve is recovered", {
  biomass <- om_history(two_stock)[draw == 3 & stock == "sardine_west" &
    year %in% 1986:2014, biomass]
  tac <- read_extdata("sardine_catch")[year >= 1987, directed_catch]
  series <- data.frame(
    year = 1987:2015, tac, west_share = 0.905 * (1 - exp(-0.417 * biomass / tac))
  )
  fit <- fit_west_share(two_stock, series)
  expect_within(unlist(fit$curves[3, c("g1", "g2")]), c(0.905, 0.417), 1e-4)
  expect_gt(stats::sd(fit$curves$g2), 0.01)
  expect_s3_class(
    operating_model("omp17", "two_stock", west_share_curve = fit$curves), "pelagic_om"
  )
})

test_that("the McAllister-Ianelli N is recovered", {
  single <- operating_model("omp17", draws = om_draws(two_stock)[draw == 1])
  biomass <- om_history(single)[stock == "sardine_west" & year < 2015, biomass]
  tac <- biomass / seq(0.5, 10, length.out = 31)
  p <- 0.9 * (1 - exp(-0.4 * biomass / tac))
  estimates <- withr::with_seed(1, replicate(200, {
    series <- data.frame(year = 1985:2015, tac, west_share = stats::rbinom(31, 13, p) / 13)
    fit_west_share(single, series)$n
  }))
  # Two fitted parameters use up two of the 31 squared residuals.
  expect_close(1 / mean(1 / estimates), 13 * 31 / 29, 0.08)
})

test_that("a bad series is refused", {
  series <- data.frame(year = 2001:2003, tac = 100, west_share = c(0.5, 60, 0.4))
  expect_error(fit_west_share(two_stock, series), "west_share, row 2")
  expect_error(fit_west_share(operating_model("omp17"), series), "two_stock")
})
