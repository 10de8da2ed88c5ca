om08 <- operating_model("omp08")
limits <- c(sardine = 0.47, anchovy = 0.4)

risks_at <- function(beta, alpha, n_sim = 400) {
  mp <- management_procedure("omp08", beta = beta, alpha_ns = alpha)
  result <- run_mse(om08, mp, n_sim, seed = 1, keep = "summary")
  c(sardine = value_of(result, "sardine"), anchovy = value_of(result, "anchovy"))
}

test_that("both limits are met together, and a fresh run gives the tuned risks", {
  tuned <- tune_mp(om08, omp08(), limits, n_sim = 400, seed = 1, n_confirm = 2000)
  k <- tuned$settings
  expect_equal(k$alpha_ads, 2 * k$alpha_ns)
  risks <- risks_at(k$beta, k$alpha_ns)
  expect_true(all(risks <= limits & risks > limits - 0.01))
  expect_gt(risks_at(1.05 * k$beta, k$alpha_ns)[["sardine"]], 0.47)
  expect_gt(risks_at(k$beta, 1.1 * k$alpha_ns)[["anchovy"]], 0.4)

  table <- tuning_table(tuned)
  expect_equal(table$value, unname(risks))
  fresh <- run_mse(om08, tuned, 2000, seed = 2, keep = "summary")
  expect_equal(table$fresh_value, value_of(fresh, names(limits)))
  expect_equal(table$se, sqrt(table$value * (1 - table$value) / 399))
  expect_equal(table$fresh_se, value_of(fresh, names(limits), column = "se"))
  expect_output(print(tuned), "on 2000 fresh replicates")
})

test_that("any parameter tunes to any statistic", {
  tuned <- tune_mp(
    om08, omp08(),
    target = c(anchovy = 250), statistic = "average_catch", parameter = "anchovy_max_tac",
    range = c(150, 600), n_sim = 200, seed = 1, n_confirm = 200
  )
  expect_within(value_of(run_mse(om08, tuned, 200, 1), "anchovy", "average_catch"), 250, 0.05)
  expect_equal(tuned$settings$alpha_ads, 1.4)
})

test_that("the adult bycatch can be tuned", {
  tuned <- tune_mp(
    om08, omp08(),
    target = c(sardine = 60), statistic = "average_bycatch", parameter = "adult_bycatch",
    range = c(0, 100), n_sim = 50, seed = 1, n_confirm = 2
  )
  expect_within(value_of(run_mse(om08, tuned, 50, 1), "sardine", "average_bycatch"), 60, 0.01)
})

test_that("a parameter that lowers the risk is tuned to its smallest safe value", {
  risk_with <- function(x) {
    value_of(run_mse(om08, omp08(sardine_taper_biomass = x), 300, 1), "sardine")
  }
  # Near the middle of this range, the risk crosses a limit several times by one replicate.
  limit <- 0.75 * risk_with(300) + 0.25 * risk_with(5000)
  tuned <- tune_mp(
    om08, omp08(), c(sardine = limit), 300, 1, "sardine_taper_biomass", c(300, 5000),
    n_confirm = 2
  )
  found <- tuned$settings$sardine_taper_biomass
  expect_lte(risk_with(found), limit)
  expect_gt(risk_with(found - 0.5), limit)
})

test_that("a user's procedure and an anchovy-only one are tuned", {
  tuned <- tune_mp(om08, fixed_share(), c(sardine = 0.4), 100, 1, "share", c(0, 0.5), n_confirm = 2)
  expect_equal(value_of(run_mse(om08, tuned, 100, 1), "sardine"), 0.4)
  anchovy <- operating_model("omp18rev")
  mp <- management_procedure("anchovy_candidate", alpha_ns = 1)
  tuned <- tune_mp(anchovy, mp, c(anchovy = 0.6), 200, 1, n_confirm = 2)
  expect_equal(value_of(run_mse(anchovy, tuned, 200, 1), "anchovy"), 0.6)
})

test_that("a limit out of reach gives the lowest risk, never a bound", {
  error <- expect_refusal(
    tune_mp(om08, omp08(), c(sardine = 0.01, anchovy = 0.3), 400, 1), "lowest risk attainable"
  )
  expect_s3_class(error, "pelagicmse_out_of_reach")
  expect_within(error$lowest, risks_at(0, 0), 0.008)
  idle <- run_mse(om08, management_procedure("no_catch"), 400, 1)
  expect_equal(unname(error$no_catch), value_of(idle, names(limits)))
  expect_error(tune_mp(om08, omp08(), c(sardine = 1), 50, 1), class = "pelagicmse_never_binds")
  expect_error(
    tune_mp(om08, omp08(), target = c(sardine = 900), statistic = "average_catch", n_sim = 50),
    class = "pelagicmse_out_of_reach"
  )
})

test_that("limits that meet in no corner keep the procedure's ratio", {
  expect_message(
    tuned <- tune_mp(om08, omp08(), c(sardine = 0.47, anchovy = 1), 200, 1, n_confirm = 2),
    class = "pelagicmse_no_corner"
  )
  expect_close(tuned$settings$beta / tuned$settings$alpha_ns, 0.163 / 0.7, 1e-3)
  expect_equal(tuning_table(tuned)$value[1], 0.47)
})

test_that("each point of a trade-off curve is the largest alpha on a fine grid", {
  curve <- trade_off_curve(om08, omp08(), limits, c(0, 0.1, 0.12, 0.13, 0.9), 400, 1)
  expect_equal(curve$feasible, c(TRUE, TRUE, TRUE, TRUE, FALSE))
  expect_true(is.na(curve$alpha_ns[5]) && curve$sardine_risk[5] > 0.47)
  for (i in 1:4) {
    row <- curve[i]
    expect_equal(unname(risks_at(row$beta, row$alpha_ns)), c(row$sardine_risk, row$anchovy_risk))
    expect_true(all(c(row$sardine_risk, row$anchovy_risk) <= limits))
    above <- vapply(row$alpha_ns * c(1.0001, 1.05, 1.2, 2), risks_at, limits, beta = row$beta)
    expect_true(all(apply(above > limits, 2, any)))
    expect_gt(above[row$binding, 1], limits[[row$binding]])
  }
  expect_equal(which(curve$corner), max(which(curve$binding == "anchovy")))
})

test_that("a curve says when nothing is feasible, or nothing binds", {
  expect_warning(
    curve <- trade_off_curve(om08, omp08(), c(sardine = 0.001), c(0, 0.1), 100, 1),
    class = "pelagicmse_out_of_reach"
  )
  expect_false(any(curve$feasible | curve$corner))
  free <- trade_off_curve(om08, omp08(), c(sardine = 1), 0.1, 100, 1)
  expect_equal(list(free$binding, free$alpha_ns), list("none", NA_real_))
})

test_that("bad tuning arguments are named", {
  expect_refusal(tune_mp(om08, omp08(), c(sardin = 0.3)), "`risk` names \"sardin\"")
  expect_refusal(tune_mp(om08, omp08(), c(sardine = 30)), "`risk`")
  expect_refusal(tune_mp(om08, omp08(), parameter = "betta"), "Did you mean `beta`")
  expect_refusal(tune_mp(om08, omp08(), parameter = "delta"), "`range`")
  expect_refusal(tune_mp(om08, management_procedure("no_catch")), "no number to tune")
  expect_refusal(trade_off_curve(om08, fixed_share()), "`beta` and `alpha_ns`")
})
