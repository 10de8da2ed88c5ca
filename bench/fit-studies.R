# Two simulation studies of the assessment, each with bounds that it must stay within. They take
# minutes, so run them after a change to the assessment model. From the package's root:
#   Rscript bench/fit-studies.R
pkgload::load_all(quiet = TRUE)
library(testthat)

test_that("known values are recovered, with about nominal coverage", {
  errors <- withr::with_seed(
    1, rbindlist(replicate(40, recovery_errors(simulate_sardine()), FALSE))
  )
  for (x in split(errors, by = "quantity")) {
    expect_lt(abs(mean(x$error)), 3 * sd(x$error) / sqrt(40), label = x$quantity[1])
    # 34 of 40 is the 0.3% point of a binomial at 95%.
    expect_gte(sum(abs(x$z) < 1.96), 34, label = x$quantity[1])
  }
  expect_within(sd(errors$z), 1, 0.25)
})

test_that("serial correlation is estimated as by a plain time series model of the recruit survey", {
  both <- function(s_cor) {
    model <- simulate_sardine(1984:2063, s_cor = s_cor)$model
    seen <- model$surveys[survey == "recruit" & !year %in% 2001:2005]
    # An autoregression of deviation 0.5, seen with the survey's error.
    deviance <- function(rho) {
      covariance <- 0.25 * rho^abs(outer(seen$year, seen$year, "-")) + diag(0.317, nrow(seen))
      precision <- solve(covariance)
      y <- log(seen$value) - sum(precision %*% log(seen$value)) / sum(precision)
      c(determinant(covariance)$modulus + y %*% precision %*% y)
    }
    c(fit_mode(model, start = numeric())$par[["s_cor"]], optimize(deviance, c(-0.95, 0.95))$minimum)
  }
  found <- withr::with_seed(1, sapply(rep(c(0, 0.7), each = 6), both))
  expect_within(mean(found[1, ] - found[2, ]), 0, 0.1)
  expect_gt(cor(found[1, ], found[2, ]), 0.7)
  expect_gt(mean(found[1, 7:12]), mean(found[1, 1:6]) + 0.3)
})
