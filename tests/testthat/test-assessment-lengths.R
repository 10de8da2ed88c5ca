skip_if_not_installed("TMB")
suppressMessages(load_assessment())

# Fish are a fifth heavier from 2010, and mature 2 cm shorter.
changing <- function(year, length) {
  late <- year >= 2010
  list(
    weight = 0.0126 * 1.2^late * pmax(length, 0)^3,
    maturity = stats::plogis(length, 17.4 - 2 * late, 0.95)
  )
}
at_length <- rbindlist(lapply(c(1990, 2010), function(year) {
  data.table(year, length = seq(2, 26, 0.5), as.data.table(changing(year, seq(2, 26, 0.5))))
}))
simulated <- withr::with_seed(1, simulate_lengths(
  1998:2015, c(november = 2000, commercial = 1000),
  bin = 1, at_length = changing
))
data <- with_simulated(simulated, lengths = simulated$lengths, at_length = at_length)
fit <- in_silence(condition_om(data = data, n_draws = 0))

# bench/lengths.R has the bias and coverage over many such fits.
test_that("Table 4's values are recovered from a separate population", {
  expect_true(all(check_fit(fit)$ok))
  found <- fit_table(fit, "estimates")[species == "sardine"]
  v <- table_4
  truth <- c(
    growth_rate = v$kappa, length_old = 19.1 * (1 - exp(-1.4 * 3.1)), "length_sd[age 0]" = 2.4,
    "length_sd[age 1]" = 1.8, "length_sd[age 2+]" = 1.3, "midpoint[november]" = v$s50,
    "width[commercial]" = v$width, hump_height = v$chi, recruit_coverage = v$coverage
  )
  found <- found[match(names(truth), parameter)]
  expect_lt(max(abs(found$estimate - truth) / found$se), 3.3) # the 0.1% point
  annual <- fit_table(fit)[stock == "sardine"]
  expect_lt(max(abs(log(annual$biomass / simulated$truth$biomass)) / annual$biomass_cv), 3.3)
  expect_close(annual$ssb / annual$biomass, simulated$truth[, ssb / biomass], 0.1)
  expect_close(annual$catch, simulated$truth$total, 1e-6)
})

test_that("the draws give a projection the last five years' weights, maturity and selectivity", {
  p <- om_draws(fit)[stock == "sardine"]
  growth <- fit_table(fit, "growth")[year > 2010 & age == 1]
  mean_of <- function(f) {
    mean(mapply(growth$length, growth$sd, FUN = function(mean, sd) {
      integrate(function(l) f(changing(2015, l)) * dnorm(l, mean, sd), 0, 30)$value
    }))
  }
  weight <- mean_of(function(x) x$weight)
  expect_close(p$weight_1, weight, 0.005)
  expect_close(p$maturity_1, mean_of(function(x) x$weight * x$maturity) / weight, 0.02)
  selectivity <- unlist(p[, aged("selectivity", 1:5), with = FALSE])
  expect_true(all(diff(selectivity) > 0) && max(selectivity) == 1)
  expect_lt(p$catch_weight_0, 0.0126 * 1.2 * 14^3)
  residuals <- om_history(fit)[stock == "sardine" & year < 2015, residual]
  n <- length(residuals)
  expect_equal(
    p$s_cor, sum(residuals[-1] * residuals[-n]) / sqrt(sum(residuals[-1]^2) * sum(residuals[-n]^2))
  )
  om <- in_silence(operating_model(draws = fit, sardine_threshold = 500))
  result <- expect_matches_reference(om, omp04(), 5)
  expect_in_document(
    read_as(report_content(result)), "the lengths of the directed catch", fixed = TRUE
  )
})

test_that("the tests `sel` and `t0` take away what they name, and fit the lengths worse", {
  fits <- c(list(base = fit), suppressWarnings(robustness_tests(fit, c("sel", "t0"))))
  count <- function(name) {
    vapply(fits, function(x) sum(startsWith(fit_table(x, "estimates")$parameter, name)), 0L)
  }
  expect_equal(unname(count("midpoint[commercial")), c(8, 1, 8))
  expect_equal(unname(count("t0[") > 0), c(TRUE, TRUE, FALSE))
  table <- compare_fits(fits)
  expect_equal(table$rank[1], 1)
  november <- fishery_data(lengths = simulated$lengths[fleet == "november"])
  expect_refusal(condition_om(data = november, test = "sel"), "needs commercial `lengths`")
  expect_true(all(table$commercial_lengths[2:3] > table$commercial_lengths[1] + 100))
})

test_that("the quarters share the year's catch as stated", {
  lengths <- data.table(
    year = 2001, fleet = "commercial", season = 1:2, catch = c(40, NA), bycatch = c(1, NA)
  )
  totals <- list(adult = c(100, 8), small = c(5, 2))
  expect_equal(
    quarterly_catch(lengths, 2001:2002, lapply(totals, `*`, 1.1), totals),
    1.1 * cbind(c(40, 20, 20, 20, 2, 2, 2, 2), c(1, 2, 2, 0, 0, 1, 1, 0))
  )
  expect_refusal(quarterly_catch(lengths[1, catch := 140], 2001, totals, totals), "140 kt in 2001")
})

test_that("lengths that the model has no place for are refused", {
  lengths <- simulated$lengths
  changed <- function(rows, name, value) {
    fishery_data(lengths = set(copy(lengths), rows, name, value))
  }
  expect_refusal(changed(20:38, "catch", 0), "rows 20-38: commercial has a sample, but no catch")
  expect_refusal(changed(20:38, "quarter", NA), "quarter, row 20 .*where a value is needed")
  expect_refusal(changed(1:19, "fleet", "recruit"), "row 1 .*not one of november, commercial")
  expect_refusal(fishery_data(lengths = copy(lengths)[, length := 10 * length]), "is above 35")
  expect_refusal(fishery_data(at_length = at_length), "no effect without `lengths`")
  expect_refusal(any_scale(condition_om("omp17", "two_stock", data)), "with one sardine stock")
  expect_equal(fishery_data(lengths = lengths[, !"fleet"])$lengths, data$lengths)
})
