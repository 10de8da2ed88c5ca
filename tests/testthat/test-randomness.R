# The random parts have the stated distributions, at 100,000 replicates of one draw. The
# margins are about four standard errors.

n <- 1e5

one_draw <- function(sardine, changes, ..., framework = "omp17") {
  draws <- om_draws(operating_model(framework, sardine))[draw == 1]
  data.table::set(draws, which(draws$stock != "anchovy"), names(changes), changes)
  operating_model(framework, draws = draws, horizon = 2, ...)
}

expect_normal <- function(x, sd = 1) {
  expect_within(c(mean(x), stats::sd(x)) / sd, c(0, 1), 0.013)
  expect_within(mean(x > 1.96 * sd), 0.025, 0.002)
}

expect_correlation <- function(x, y, rho) expect_within(stats::cor(x, y), rho, 0.013)

modest <- management_procedure("constant_catch", sardine_tac = 20, anchovy_tac = 50)

test_that("survey and recruitment residuals", {
  om <- one_draw("single", list(rho_november = 0.6, rho_recruit = -0.4, s_cor = 0.7))
  table <- trajectories(run_mse(om, modest, n, seed = 1))
  p <- om_draws(om)
  s <- table[stock == "sardine" & year == 2017]
  a <- table[stock == "anchovy" & year == 2017]
  errors <- cbind(
    log(
      s$survey_biomass / s$biomass / p$k_november[1]
    ) / sqrt(pmin(1.1181^2, 136.6338 / s$biomass) + 0.227),
    log(a$survey_biomass / a$biomass / p$k_november[2]) /
      sqrt(pmin(0.4096^2, 0.0242 + 11.1157 / a$biomass) + p$lambda2_november[2]),
    log(s$survey_recruits / s$recruits_may / p$k_recruit[1]) /
      sqrt(pmin(1.0785^2, 0.0987 + 1.501 / s$recruits_may) + 0.227),
    log(a$survey_recruits / a$recruits_may / p$k_recruit[2]) /
      sqrt(pmin(0.283^2, 0.0372 + 0.3226 / a$recruits_may) + p$lambda2_recruit[2])
  )
  for (i in 1:4) expect_normal(errors[, i])
  expect_within(stats::cor(errors)[upper.tri(diag(4))], c(0.6, 0, 0, 0, 0, -0.4), 0.013)
  residual <- function(x) (log(x$recruits / (p$sr_a[1] * pmin(1, x$ssb / p$sr_b[1]))) + 0.125) / 0.5
  fresh <- residual(table[stock == "sardine" & year == 2018]) - 0.7 * residual(s)
  expect_normal(fresh, sqrt(1 - 0.7^2))
  expect_correlation(fresh, residual(s), 0)
})

test_that("bycatch residuals, month by month", {
  sigma <- stats::setNames(c(0.5, 0.6, 0.7, 0.8, 0.9, 1, 0.4), bycatch_months)
  rho <- stats::setNames(c(0.8, 0.5, -0.3, 0.6, 0.2, 0.7), bycatch_months[-1])
  unlimited <- management_procedure(
    "custom",
    species = "anchovy", january = function(obs) list(anchovy_tac_initial = 1),
    mid_year = function(obs, limits) list(anchovy_tac_revised = limits$anchovy_tac_initial + 1)
  )
  # With every other month's constant at 0, the year's bycatch shows one month's ratio.
  month_error <- function(month) {
    changes <- c(
      stats::setNames(as.list(0.3 * (bycatch_months == month)), paste0("k_", bycatch_months)),
      stats::setNames(as.list(sigma), paste0("sigma_", bycatch_months)),
      stats::setNames(as.list(rho), paste0("rho_", names(rho)))
    )
    om <- one_draw(
      "single", changes,
      redeye_bycatch = 0, max_may_ratio = Inf, max_monthly_ratio = Inf, max_november_ratio = Inf,
      lead_in = 0
    )
    result <- run_mse(om, unlimited, n, seed = 2)
    table <- trajectories(result)
    ratio <- function(name, y) {
      table[year == y & stock == "sardine"][[name]] / table[year == y & stock == "anchovy"][[name]]
    }
    anchovy <- c(
      janmay = 1.436 * 0.26, jun = 0.35, jul = 0.42, aug = 0.26, sep = 0.22, octdec = 0.1
    )
    seen <- if (month == "may") {
      catch_limits(result, TRUE)[year == 2017, ratio_catch]
    } else {
      22.4 * table[year == 2017 & stock == "sardine", catch_0] / anchovy[[month]]
    }
    log(
      seen / 0.3 / if (month == "janmay") ratio("recruits", 2016) else ratio("recruits_may", 2017)
    )
  }
  errors <- lapply(bycatch_months, month_error)
  for (i in 1:7) expect_normal(errors[[i]], sigma[[i]])
  for (i in 1:6) expect_correlation(errors[[i]], errors[[i + 1]], rho[[i]])
})

two_components <- function(...) {
  om <- one_draw("two_stock", list(phi = 0.5), lead_in = 0, ...)
  result <- run_mse(om, management_procedure("constant_catch", sardine_tac = 60), n, seed = 3)
  table <- trajectories(result)
  before <- table[year == 2016 & stock == "sardine_west"]
  west <- table[year == 2017 & stock == "sardine_west"]
  list(
    om = om, west_biomass = before$biomass,
    south_biomass = table[year == 2016 & stock == "sardine_south", biomass],
    move = 1 - west$n_1 / ((before$recruits * exp(-0.5) - west$catch_0) * exp(-0.5)),
    move_older = 1 - west$n_2 / ((before$n_1 * exp(-0.4) - west$catch_1) * exp(-0.4)),
    share = catch_limits(result)[year == 2017, sardine_tac_west / 60],
    south = table[year == 2017 & stock == "sardine_south"]
  )
}

test_that("MoveB and the logit share", {
  x <- two_components(movement = "biomass", west_share = "logit")
  expected <- reference_move_limit(x$om)[1] * (1 - exp(-0.9425 * x$south_biomass / x$west_biomass))
  moved <- stats::qlogis(x$move) - stats::qlogis(expected)
  shared <- stats::qlogis(x$share) - stats::qlogis(
    0.8971 * (1 - exp(-0.7226 * x$west_biomass / 60))
  )
  expect_normal(moved, 0.261)
  expect_normal(shared, 1.13)
  expect_correlation(moved, shared, 0)
  expect_close(x$move_older, 0.5 * x$move)
  k <- om_draws(x$om)$k_november[2]
  expect_normal(
    x$south[, log(survey_biomass / k / biomass) / sqrt(0.407 + 0.0083 / biomass + 0.227)]
  )
})

test_that("MoveR and the binomial share", {
  x <- two_components(west_share_curve = c(0.5, 3))
  past <- om_history(x$om)[stock == "sardine_west" & year >= 2006, move]
  expect_within(vapply(past, function(m) mean(abs(x$move - m) < 1e-9), 0), 0.1, 0.004)
  expected <- 0.5 * (1 - exp(-3 * x$west_biomass / 60))
  expect_normal((x$share - expected) / sqrt(expected * (1 - expected) / 20))
})

test_that("peak regimes start with their probability and last their length", {
  changes <- list(sr_peak = 777, sigma_peak = 0)
  om <- edited_om("omp08", "sardine", changes, peak_probability = 1 / 40, horizon = 6)
  table <- trajectories(run_mse(om, modest, n, seed = 4))
  peak <- matrix(table[stock == "sardine", recruits == 777], 6)
  expect_within(rowMeans(peak)[1:5], 1 - (39 / 40)^(1:5), 0.004)
  expect_true(all(peak[2:5, peak[1, ]]))
  expect_within(mean(peak[6, peak[1, ]]), 1 / 40, 0.013)
})

test_that("the small-sardine share is uniform up to 7%", {
  om <- one_draw("single", list(k_janmay = 0), redeye_bycatch = 0, lead_in = 0)
  result <- run_mse(om, management_procedure("constant_catch", sardine_tac = 10), n, seed = 5)
  share <- trajectories(result)[year == 2017 & stock == "sardine", catch_0 * 22.4 / 10]
  expect_within(stats::quantile(share, 0:4 / 4), 0.07 * 0:4 / 4, 5e-4)
})
