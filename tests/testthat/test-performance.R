test_that("every statistic follows from the trajectories", {
  om <- operating_model("omp17", "two_stock")
  result <- run_mse(om, omp04(), 300, seed = 5)
  performance <- performance_table(result, names(built_in_statistics)[1:14])
  limits <- catch_limits(result)[year >= 2017]
  for (name in c("sardine", "sardine_west", "sardine_south", "anchovy")) {
    parts <- if (name == "sardine") c("sardine_west", "sardine_south") else name
    years <- trajectories(result)[
      stock %in% parts &
        year >= 2017, lapply(.SD, sum), c("sim", "year"),
      .SDcols = c("biomass", "ssb", "directed_catch", "bycatch")
    ]
    by_sim <- function(x) matrix(x, 20)
    history <- om_history(om)[stock %in% parts & draw <= 300]
    threshold <- history[year %in% 1991:1994, sum(biomass) / 4, draw]$V1
    if (name == "anchovy") threshold <- history[, min(ssb), draw]$V1
    capacity <- Reduce(`+`, reference_capacities(om, 300)[parts])
    relative <- sweep(
      by_sim(if (name == "anchovy") years$ssb else years$biomass), 2, threshold, `/`
    )
    biomass <- by_sim(years$biomass)
    catch <- by_sim(years$directed_catch)
    expected <- list(
      risk = colSums(relative < 1) > 0, share_below = colMeans(relative < 1),
      average_catch = colMeans(catch),
      catch_variation = colMeans(abs(diff(catch))) / colMeans(catch),
      average_bycatch = if (name != "anchovy") colMeans(by_sim(years$bycatch)),
      final_biomass = biomass[20, ], final_over_threshold = relative[20, ],
      lowest_over_threshold = apply(relative, 2, min),
      final_over_capacity = biomass[20, ] / capacity,
      lowest_over_capacity = apply(biomass, 2, min) / capacity,
      closure_frequency = if (name == "anchovy") colMeans(by_sim(limits$anchovy_closed)),
      exceptional_frequency = if (!grepl("_", name)) {
        colMeans(
          by_sim(limits[[paste0(name, "_exceptional")]])
        )
      }
    )
    expected <- expected[lengths(expected) > 0]
    rows <- performance[stock == name & statistic != "median_catch"]
    expect_equal(rows$statistic, names(expected))
    expect_close(rows$value, vapply(expected, mean, 0))
    expect_close(rows$se, vapply(expected, stats::sd, 0) / sqrt(300))
    expect_close(
      performance[stock == name & statistic == "median_catch", value], median(colMeans(catch))
    )
  }
})

test_that("capacity allows for movement, so an unfished south is no longer far above it", {
  om <- operating_model("omp17", "two_stock", movement = "biomass")
  found <- lapply(carrying_capacities(om)[om$stocks], utils::head, 40)
  expect_close(unlist(found), unlist(reference_capacities(om, 40)[om$stocks]), 1e-6)
  no_catch <- management_procedure("no_catch")
  unfished <- run_mse(operating_model("omp17", "two_stock"), no_catch, seed = 1, keep = "summary")
  expect_within(log(value_of(unfished, stock_names, "final_over_capacity")), 0, log(1.5))
})

clustered_se <- function(x, draw) {
  totals <- tapply(x - mean(x), draw, sum)
  sqrt(sum(totals^2) * length(totals) / (length(totals) - 1)) / length(x)
}

test_that("errors are clustered by draw, in tables, differences, grids and curves", {
  om <- few_draws(30)
  grid <- run_grid(
    list(a = om, b = operating_model(draws = om, max_harvest = 0.5)), with_no_catch(omp04()),
    n_sim = 1000, seed = 1, keep = "all"
  )
  final <- trajectories(grid)[stock == "sardine" & year == 2036]
  of <- function(model, procedure) final[om == model & mp == procedure, biomass]
  se <- function(table) table[stock == "sardine" & statistic == "final_biomass", se]
  draw <- rep_len(1:30, 1000)
  expect_equal(
    se(performance_table(grid)[mp == "omp04" & om != "b"]),
    c(
      clustered_se(of("a", "omp04"), draw),
      clustered_se((of("a", "omp04") + of("b", "omp04")) / 2, draw)
    )
  )
  expect_equal(
    se(paired_differences(grid))[1], clustered_se(of("a", "no_catch") - of("a", "omp04"), draw)
  )
  curve <- trade_off_curve(om, omp08(), c(anchovy = 0.4), 0.1, 1000, 1)
  at_limit <- management_procedure("omp08", beta = 0.1, alpha_ns = curve$alpha_ns)
  expect_equal(
    curve$sardine_risk_se, value_of(run_mse(om, at_limit, 1000, 1), "sardine", column = "se")
  )
  expect_gt(curve$sardine_risk_se, 2 * sqrt(curve$sardine_risk * (1 - curve$sardine_risk) / 1000))
})

test_that("repeated draws count once, and a point estimate is no sample", {
  se <- function(om) value_of(run_mse(om, omp04(), 200, 1), "sardine", "final_biomass", "se")
  om <- few_draws(20)
  expect_equal(se(operating_model(draws = mix_draws(list(om), n_draws = 200))), se(om))
  result <- run_mse(few_draws(1), omp04(), 200, 1)
  final <- trajectories(result)[stock == "sardine" & year == 2036, biomass]
  expect_equal(value_of(result, "sardine", "final_biomass", "se"), sd(final) / sqrt(200))
})

test_that("the errors of means and medians match their spread over new sets of draws", {
  draw <- rep_len(1:50, 2000)
  found <- withr::with_seed(1, replicate(300, {
    terms <- as_terms(stats::rnorm(50)[draw] + stats::rnorm(2000), 1:50)
    unlist(c(estimate(terms, "risk"), estimate(terms, "median_catch")))
  }))
  expect_close(rowMeans(found[c(2, 4), ]), apply(found[c(1, 3), ], 1, sd), 0.12)
})

test_that("the median's standard error is that of theory", {
  values <- stats::qnorm(stats::ppoints(1e4))
  expect_close(estimate(as_terms(values), "median_catch")$se, sqrt(pi / 2) / 100, 0.01)
})

test_that("the horizon and thresholds can be chosen", {
  om <- operating_model(
    "omp17",
    horizon = 5, lead_in = 0, sardine_threshold = 400, anchovy_threshold = 1000,
    threshold_scale = 1.25
  )
  result <- run_mse(om, omp04(), 200, seed = 1)
  table <- trajectories(result)
  expect_equal(range(table$year), c(2016, 2020))
  expect_equal(performance_table(result)[statistic == "risk", value], c(
    mean(table[stock == "sardine", any(biomass < 500), sim]$V1),
    mean(table[stock == "anchovy", any(ssb < 1250), sim]$V1)
  ))
})

test_that("printed objects give the numbers and say whose fit it is", {
  withr::local_options(width = 200)
  om <- operating_model("omp17", max_harvest = 0.9)
  result <- run_mse(om, list("{mine}" = omp04()), 100, seed = 1)
  risk <- performance_table(result)[1]
  expect_output(print(result), sprintf("Risk +%.3f \\(%.3f\\)", risk$value, risk$se))
  expect_output(print(summary(result)), "\\{mine\\}.*Share of years closed")
  for (x in list(om, result, summary(result), om_fit(om), operating_model("omp08"))) {
    expect_output(print(x), "not the official assessment")
  }
  expect_output(print(om), "max_harvest=0.9")
  expect_output(print(omp04()), "alpha_ads=1.45716")
  expect_output(
    print(management_procedure("anchovy_candidate", alpha_ns = 1)), "not an adopted OMP"
  )
  expect_output(print(summary(run_mse(om, omp04(), 1, seed = 1))), "Risk +[01].000\n")
})

test_that("a few alternatives that a table repeats are weights, and no sample", {
  curve <- function(steepness) {
    c(sprat_curve[-(2:3)], list(steepness = steepness, unfished_recruits = 70))
  }
  listed <- sprat(recruitment = curve(rep_len(c(0.4, 0.6, 0.9), 300)))
  mixed <- operating_model("single_stock", draws = mix_draws(list(listed), n_draws = 300))
  for (om in list(listed, mixed)) {
    result <- run_mse(om, tac_ramp(), 300, 1)
    risk <- value_of(result, "sprat")
    expect_equal(value_of(result, "sprat", column = "se"), sqrt(risk * (1 - risk) / 299))
  }
  crossed <- expand.grid(steepness = c(0.4, 0.6, 0.8, 0.95), unfished_recruits = c(60, 70, 80))
  crossed <- sprat(recruitment = sprat_curve[-(2:3)], draws = crossed[rep(1:12, 10), ])
  expect_true(all(is.na(draw_groups(crossed$draws))))
  sorted <- sprat(recruitment = curve(rep(c(0.4, 0.6, 0.9), each = 100)))
  expect_said(run_mse(sorted, tac_ramp(), 100, 1), "in order.*multiple of 300")
  expect_silent(run_mse(listed, tac_ramp(), 100, 1))
  expect_silent(run_mse(sorted, tac_ramp(), 600, 1))
  # A short sample that is repeated is still a short sample.
  repeated <- om_draws(sprat_posterior(20))[rep(1:20, 5), -"draw"]
  repeated <- read_draws(repeated, fishery = "single_stock")
  expect_equal(draw_groups(repeated), rep(1:20, 5))
  expect_equal(draw_groups(mix_draws(list(sprat_posterior(3)), n_draws = 30)), rep(1:3, 10))
})

test_that("the OMP-08 model has the working group's anchovy threshold, and no later variance", {
  om <- few_draws(3, "omp08")
  past <- om_history(om)[stock == "anchovy" & year %in% 1984:1999]
  expect_equal(risk_thresholds(om)$anchovy, past[, mean(ssb) / 10, by = draw]$V1)
  expect_equal(om$settings$sardine_phi2, 0)
  with_history <- function(history, ...) {
    operating_model("omp08", draws = om_draws(om), history = history, ...)
  }
  lowest <- om_history(om)[stock == "anchovy", min(ssb), by = draw]$V1
  expect_equal(risk_thresholds(with_history(NULL, anchovy_threshold = NULL))$anchovy, lowest)
  later <- om_history(om)[year > 1987]
  expect_null(with_history(later)$settings$anchovy_threshold)
  expect_refusal(with_history(later, anchovy_threshold = "tenth_of_mean"), "1984-99")
})
