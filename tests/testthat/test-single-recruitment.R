# Curves that are fitted to a history, beside R's own fits to the same pairs.

past <- withr::with_seed(3, {
  ssb <- stats::runif(40, 60, 600)
  residuals <- c(stats::arima.sim(list(ar = 0.6), 40, sd = 0.25))
  data.frame(year = 1985:2024, ssb, recruits = 90 * ssb / (150 + ssb) * exp(residuals))
})
fitted_to <- function(..., history = past, more = list()) {
  in_silence(do.call(sprat, c(list(recruitment = list(...), history = history), more)))
}
heights <- function(p, ssb) stock_recruit(p$sr_curve, ssb, p$sr_a, p$sr_b)

test_that("each curve is the least-squares fit to the logs", {
  fits <- list(
    ricker = stats::lm(log(recruits) ~ ssb + offset(log(ssb)), past),
    beverton_holt = stats::nls(log(recruits) ~ log(a * ssb / (b + ssb)), past, c(a = 90, b = 150))
  )
  for (curve in names(fits)) {
    p <- om_draws(fitted_to(sr_curve = curve, n_draws = 0))
    expect_close(heights(p, past$ssb), exp(c(stats::fitted(fits[[curve]]))), 0.01)
    expect_close(p$sigma_r, stats::sigma(fits[[curve]]), 1e-3)
    r <- c(stats::residuals(fits[[curve]]))
    expect_within(c(p$s_cor, p$last_residual), c(cor(r[-1], r[-40]), r[[40]] / p$sigma_r), 0.02)
    expect_equal(p$sr_centre, "median")
  }
  squares <- function(b) var(log(past$recruits / pmin(past$ssb, b)))
  p <- om_draws(fitted_to(sr_curve = "hockey_stick", n_draws = 0))
  expect_close(squares(p$sr_b), min(vapply(60:600, squares, 0)), 1e-3)
  p <- om_draws(fitted_to(sr_curve = "hockey_stick", sr_b = 200, s_cor = 0, n_draws = 0))
  expect_close(p$sr_a, exp(mean(log(past$recruits / pmin(1, past$ssb / 200)))))
  expect_equal(c(p$sr_b, p$s_cor, p$last_residual), c(200, 0))
})

test_that("the bootstrap has the error of the regression, and repeats with its seed", {
  om <- fitted_to(sr_curve = "ricker")
  slope <- summary(stats::lm(log(recruits / ssb) ~ ssb, past))$coefficients[2, ]
  expect_close(
    c(median(om_draws(om)$sr_b), sd(om_draws(om)$sr_b)) * 1e4, abs(slope[1:2]) * 1e4, 0.2
  )
  withr::local_seed(1)
  state <- .Random.seed
  expect_identical(input_hash(fitted_to(sr_curve = "ricker")), input_hash(om))
  expect_false(input_hash(fitted_to(sr_curve = "ricker", seed = 2)) == input_hash(om))
  expect_identical(.Random.seed, state)
})

test_that("a mixture follows its weights, or else the curve that fits", {
  weights <- c(ricker = 1, hockey_stick = 3)
  p <- om_draws(fitted_to(sr_curve = rev(names(weights)), weights = weights, n_draws = 40))
  expect_equal(c(table(head(p$sr_curve, 20))), c(hockey_stick = 15, ricker = 5))
  domed <- transform(past, recruits = ssb * exp(-ssb / 200 + sin(year) / 20))
  expect_equal(unique(om_draws(fitted_to(n_draws = 50, history = domed))$sr_curve), "ricker")
})

test_that("recruits are paired with the model's parents, in the years that are chosen", {
  lagged <- transform(past, recruits = c(1, 0.5 * ssb[-40] * exp(-ssb[-40] / 300)))
  lagged$recruits[lagged$year > 2015] <- 5
  om <- fitted_to(
    sr_curve = "ricker", years = 1990:2015, history = lagged, more = list(recruit_lag = 1)
  )
  expect_close(c(om_draws(om)$sr_a, 1 / om_draws(om)$sr_b), rep(c(0.5, 300), each = 1000), 0.01)
  plot <- autoplot(om, "recruitment")
  points <- ggplot2::layer_data(plot, 5)
  expect_equal(points$x, past$ssb[-40])
  expect_equal(sum(points$shape == 16), 26)
  draws_cleanly(plot)
  apart <- fitted_to(pairs = past, n_draws = 5, s_cor = 0, history = NULL)
  expect_equal(om_draws(apart)$sr_a, om_draws(fitted_to(n_draws = 5))$sr_a)
})

test_that("a fit says what it did, and what the pairs cannot show", {
  fit <- function(..., history = past) any_scale(sprat(recruitment = list(...), history = history))
  expect_said(
    fit(sr_curve = "hockey_stick", history = transform(past, recruits = 60)), "does not fall"
  )
  expect_said(fit(n_draws = 9, history = transform(past, recruits = ssb / 5)), "does not level off")
  expect_warning(suppressMessages(fit(years = 1980:2000, n_draws = 0)), "leave out 1980-1984")
  expect_refusal(fit(years = 2022:2024), "five or more pairs")
  expect_refusal(fit(sr_curve = "ricker", sr_b = 1), "only with")
  expect_refusal(fit(year = 1990:2000), "Did you mean `years`")
  expect_refusal(fit(years = 1990:2000, sr_a = 3), "`sr_a` is not an argument")
  expect_refusal(fit(weights = 1:3, n_draws = 0), "need several")
  expect_refusal(autoplot(sprat(), "recruitment"), "no history of both")
})

test_that("a fit replaces the curve of a model's draws, and is repeated for each of them", {
  om <- sprat(
    draws = data.frame(sr_a = 60:62), recruitment = sprat_curve[names(sprat_curve) != "sr_a"]
  )
  arguments <- list("single_stock", draws = om$draws, history = past, threshold = 150)
  refit <- function(...) {
    any_scale(do.call(operating_model, c(arguments, recruitment = list(list(...)))))
  }
  expect_said(again <- refit(sr_curve = "ricker"), "`recruitment` replaces that of `draws`")
  expect_equal(om_draws(again)$sr_curve, rep("ricker", 3))
  expect_equal(unique(om_draws(suppressMessages(refit()))$sr_centre), "median")
  expect_refusal(suppressMessages(refit(n_draws = 5)), "must have the same draws")
})
