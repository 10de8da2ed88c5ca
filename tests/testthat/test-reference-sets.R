models <- list(
  one = operating_model("omp17"), two = operating_model("omp17", "two_stock"),
  poor = operating_model(scenario = data.frame(year = 2020:2022, recruitment = 0.5))
)
weights <- c(2, 1, 1)
rule <- function(beta = 0.1, alpha_ns = 0.5) {
  management_procedure(
    "omp17_candidate", beta = beta, alpha_ns = alpha_ns, sardine_min_tac = 0, anchovy_min_tac = 0
  )
}

# A statistic on each model, and then their weighted mean.
on_models <- function(mp, stock, statistic, ...) {
  grid <- run_grid(models, mp, weights, 100, 1, ...)
  rows_of(performance_table(grid, statistic), stock = stock)$value
}

tune <- function(...) tune_mp(models, rule(), ..., n_sim = 100, seed = 1, n_confirm = 100)

test_that("a limit is held on the weighted mean, or on the worst model", {
  risk <- function(beta) on_models(rule(beta), "sardine", "max_annual_risk")
  limit <- c(sardine = max(risk(0.08)))
  on_mean <- tune(limit, statistic = "max_annual_risk", weights = weights)
  on_worst <- tune(limit, statistic = "max_annual_risk", over = "worst")
  beta <- c(on_mean$settings$beta, on_worst$settings$beta)
  expect_gt(beta[1], beta[2])
  expect_identical(tuning_table(on_mean)$value, risk(beta[1])[4])
  expect_true(risk(beta[1])[4] <= limit && risk(1.0001 * beta[1])[4] > limit)
  expect_true(max(risk(beta[2])) <= limit && max(risk(1.0001 * beta[2])) > limit)
  expect_equal(tuning_table(on_worst)$om, names(models)[which.max(risk(beta[2]))])
  fresh <- performance_table(run_grid(models, on_mean, weights, 100, 2), "max_annual_risk")
  expect_equal(
    unlist(tuning_table(on_mean)[, c("fresh_value", "fresh_se")], use.names = FALSE),
    fresh[om == "weighted" & stock == "sardine", c(value, se)]
  )
  expect_output(print(on_worst), "on the worst of one, two, poor")
  again <- eval(str2expression(rerun_code(on_mean)))
  expect_identical(tuning_table(again), tuning_table(on_mean))
  expect_match(report_content(on_mean)$results, "Sardine&#58; highest annual risk")
})

test_that("both species are tuned together, to floors on a statistic where more is better", {
  floors <- c(sardine = 0.6, anchovy = 0.7)
  tuned <- suppressMessages(tune(floors, statistic = "final_over_unfished", over = "worst"))
  lowest <- vapply(
    names(floors), function(stock) min(on_models(tuned, stock, "final_over_unfished")), 0
  )
  expect_true(all(lowest >= floors) && any(lowest < floors + 0.001))
  expect_equal(tuning_table(tuned)$value, unname(lowest))
})

test_that("a user's statistic in a period, and a component that only some models have", {
  measures <- list(
    statistics = list(low = function(x) rowMeans(x$biomass < 150)), periods = list(long = 2027:2036)
  )
  low <- function(beta) {
    do.call(on_models, c(list(rule(beta), "sardine_west", "low_long"), measures))[1]
  }
  limit <- c(sardine_west = low(0.1))
  expect_message(
    tuned <- do.call(tune, c(list(limit, statistic = "low_long", weights = weights), measures)),
    "over \"two\" alone"
  )
  expect_true(low(tuned$settings$beta) <= limit && low(1.0001 * tuned$settings$beta) > limit)
  expect_identical(
    input_hash(eval(str2expression(rerun_code(tuned))) |> suppressMessages()), input_hash(tuned)
  )
})

test_that("a target is met on a set, and a model with no weight is left out", {
  to_catch <- function(...) tune(target = c(anchovy = 150), statistic = "average_catch", ...)
  expect_within(on_models(to_catch(weights = weights), "anchovy", "average_catch")[4], 150, 0.01)
  expect_within(min(on_models(to_catch(over = "worst"), "anchovy", "average_catch")), 150, 0.01)
  expect_within(on_models(to_catch(weights = c(0, 1, 0)), "anchovy", "average_catch")[2], 150, 0.01)
})

test_that("a curve over a set has its weighted means", {
  limits <- c(sardine = 0.25, anchovy = 0.15)
  curve <- trade_off_curve(
    models, rule(), limits, c(0, 0.03), 100, 1,
    statistic = "added_risk", weights = weights
  )
  for (i in 1:2) {
    at <- function(scale, stock, statistic) {
      on_models(rule(curve$beta[i], scale * curve$alpha_ns[i]), stock, statistic)[4]
    }
    expect_equal(curve$anchovy_catch[i], at(1, "anchovy", "average_catch"))
    expect_equal(curve$sardine_added_risk[i], at(1, "sardine", "added_risk"))
    expect_gt(at(1.0001, curve$binding[i], "added_risk"), limits[[curve$binding[i]]])
  }
  draws_cleanly(autoplot(curve))
  stored <- load_mse(save_mse(curve, withr::local_tempfile(fileext = ".rds")))
  expect_identical(input_hash(stored), input_hash(eval(str2expression(rerun_code(curve)))))
  expect_match(report_content(curve)$summary, "weighted mean of one")
})

test_that("a curve works for two parameters of a user's rule, whichever way they act", {
  om <- sprat(lead_in = 3, horizon = 5, threshold = 120)
  january <- function(obs, share, reserve) list(tac = share * pmax(obs$biomass - reserve, 0))
  own <- function(share = 0.1, reserve = 0) {
    management_procedure("custom", january = january, share = share, reserve = reserve)
  }
  risk <- function(...) value_of(run_mse(om, own(...), 50, 1), "sprat")
  curve <- function(parameter, ...) {
    trade_off_curve(om, own(), 0.2, n_sim = 50, seed = 1, parameter = parameter, ...)
  }
  rising <- curve(c("reserve", "share"), beta = c(0, 150), range = c(0, 2))
  falling <- curve(c("share", "reserve"), beta = c(0.6, 0.9), range = c(0, 600))
  expect_named(rising[, 1:4], c("reserve", "share", "sprat_catch", "sprat_risk"))
  for (i in 1:2) {
    expect_lte(
      max(risk(rising$share[i], rising$reserve[i]), risk(falling$share[i], falling$reserve[i])), 0.2
    )
    expect_gt(risk(1.0001 * rising$share[i], rising$reserve[i]), 0.2)
    expect_gt(risk(falling$share[i], 0.9999 * falling$reserve[i]), 0.2)
  }
  draws_cleanly(autoplot(rising))
  expect_match(report_content(falling)$results, "share \\| reserve")
  expect_refusal(
    curve(c("share", "reserve"), range = c(0, 600)), "`range` in which to look for `share`"
  )
  expect_refusal(curve("share"), "`parameter`")
})

test_that("bad sets and statistics are refused by name", {
  expect_said(tune(c(sardine = 0.01), periods = list(long = 2027:2036)), "does not use `periods`")
  expect_refusal(tune(weights = 1:2), "`weights`")
  expect_refusal(tune(over = "wrost"), "`over` must be one of")
  expect_refusal(tune(statistic = "max_annual_risk"), "needs limits in `risk`")
  expect_refusal(tune(c(sardine = 5), statistic = "max_annual_risk"), "`risk`")
  expect_refusal(tune(c(sardine = 0.1), statistic = "low_tac_frequency"), "`low_tac`")
  expect_refusal(tune(c(anchovy = 5), statistic = "average_bycatch"), "no `statistic`")
  expect_refusal(tune(c(sardine = 5), statistic = "median_catch"), "no weighted mean")
  expect_refusal(tune_mp(list(a = models$one, b = sprat()), rule()), "use one")
  error <- expect_refusal(
    tune(c(sardine = 0.01), statistic = "max_annual_risk"), "lowest max_annual_risk attainable"
  )
  expect_s3_class(error, "pelagicmse_out_of_reach")
})
