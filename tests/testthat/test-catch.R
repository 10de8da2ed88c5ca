# Properties that must hold in every replicate and year.

weighted <- function(table, om, prefix, weight, ages) {
  draws <- om_draws(om)[table[, c("draw", "stock")], on = c("draw", "stock")]
  numbers <- as.matrix(table[, paste0(prefix, ages), with = FALSE])
  rowSums(numbers * as.matrix(draws[, paste0(weight, ages), with = FALSE]))
}

test_that("catch tonnage equals the limits unless a stated cap binds", {
  for (framework in c("omp17", "omp08")) {
    om <- operating_model(framework)
    result <- run_mse(om, omp08(), 500, seed = 2)
    sardine <- with_sim_year(result, "sardine")
    adults <- weighted(sardine, om, "catch_", "catch_weight_", 1:5)
    limit <- sardine[, sardine_tac + adult_tab_included + adult_tab_separate]
    free <- !sardine$harvest_capped
    expect_gt(mean(free), 0.8)
    expect_close(adults[free], limit[free], 1e-12)
    expect_close(sardine$directed_catch[free], sardine$sardine_tac[free], 1e-12)
    expect_true(all(adults <= limit * (1 + 1e-12)))
    expect_close(sardine$catch, weighted(sardine, om, "catch_", "catch_weight_", 0:5), 1e-12)
    most_small <- sardine[, sardine_tab_revised - adult_tab_included + small_tab_directed +
      small_tab_redeye + 2]
    expect_true(all(sardine$catch - adults <= most_small + 1e-9))

    anchovy <- with_sim_year(result, "anchovy")
    tonnage <- weighted(anchovy, om, "catch_", "catch_weight_", 0:1)
    limit <- anchovy[, anchovy_tac_final + anchovy_tab]
    if (framework == "omp17") limit[anchovy$year == 2016] <- 260.205 # what was landed
    free <- !anchovy$harvest_capped & !anchovy$anchovy_closed
    closed <- anchovy$anchovy_closed
    expect_close(tonnage[free], limit[free], 1e-12)
    expect_close(anchovy$catch, tonnage, 1e-12)
    expect_true(any(closed) && all(tonnage[closed] < limit[closed]))
  }
})

test_that("an OMP-08 rule's adult bycatch replaces the OMP-17 model's 7 kt", {
  candidate <- management_procedure("omp17_candidate", beta = 0.1, alpha_ns = 1)
  limits <- catch_limits(run_mse(operating_model("omp17"), list(omp04(), candidate), 2, seed = 1))
  adult <- unique(limits[year > 2016, c("adult_tab_included", "adult_tab_separate")])
  expect_equal(as.list(adult), list(adult_tab_included = c(10, 0), adult_tab_separate = c(0, 7)))
})

test_that("numbers balance, and no more than 95% of a cohort is taken", {
  om <- operating_model("omp17")
  greedy <- any_scale(
    management_procedure("constant_catch", sardine_tac = 2000, anchovy_tac = 3000)
  )
  table <- trajectories(run_mse(om, greedy, 200, seed = 3), start = TRUE)
  before <- table[year < 2036]
  after <- table[year > 2015]
  anchovy <- after$stock == "anchovy"
  m <- ifelse(anchovy, 1.2, 1)
  pulse <- ifelse(anchovy, 8.5 / 12, 0.5)
  at_pulse <- before$recruits * exp(-m * pulse)
  expect_close(after$n_1, (at_pulse - after$catch_0) * exp(-m * (1 - pulse)))
  expect_close(max(after$catch_0 / at_pulse), 0.95)
  expect_close(max((after$catch_3 / (before$n_3 * exp(-0.4)))[!anchovy]), 0.95)
  expect_close(max((after$catch_1 / (before$n_1 * exp(-0.5)))[anchovy]), 0.95)
  expect_true(all(after$catch_before_survey <= after$catch_0))
  plus <- (before$n_4 + before$n_5) * exp(-0.8) - (after$catch_4 + after$catch_5) * exp(-0.4)
  expect_close(after$n_5[!anchovy], plus[!anchovy])
})

test_that("a collapsed stock gives zeros, never NaN", {
  models <- list(
    edited_om("omp17", "sardine", no_fish), edited_om("omp17", "anchovy", no_fish),
    edited_om("omp08", c("sardine", "anchovy"), no_fish, peak_probability = 0.5),
    edited_om("omp08", "anchovy", no_fish),
    edited_om(
      "omp17", c("sardine_west", "sardine_south"), no_fish, "two_stock",
      movement = "biomass"
    ),
    edited_om("omp17", "sardine_west", no_fish, "two_stock", west_share = "logit")
  )
  for (om in models) {
    result <- run_mse(om, list(omp04(), management_procedure("no_catch")), 40, seed = 1)
    empty <- unique(om_draws(om)[n_1 == 0, stock])
    table <- trajectories(result)
    expect_false(anyNA(table) || anyNA(catch_limits(result)) || anyNA(performance_table(result)))
    gone <- table[stock %in% empty & year > om$start_year + 1]
    expect_equal(unique(unlist(gone[, c("biomass", "recruits", "catch", "survey_recruits")])), 0)
    expect_equal(
      unique(performance_table(result)[stock %in% empty & statistic == "risk", value]), 1
    )
  }
})

test_that("stocks fished to nothing for centuries stay finite and non-negative", {
  om <- operating_model("omp17", "two_stock", horizon = 400, max_harvest = 1, movement = "biomass")
  greedy <- any_scale(
    management_procedure("constant_catch", sardine_tac = 5000, anchovy_tac = 5000)
  )
  values <- unlist(Filter(is.double, trajectories(run_mse(om, greedy, 20, seed = 1))))
  expect_true(all(is.finite(values) & values >= 0))
})

test_that("two components: movement loses no fish, and the areas add up", {
  om <- operating_model("omp17", "two_stock")
  by_area <- management_procedure("omp17_candidate", beta = 0.1, alpha_ns = 1, areas = 2)
  result <- run_mse(om, list(omp04(), by_area), 100, seed = 1)
  total <- trajectories(result, TRUE)[
    stock != "anchovy", lapply(.SD, sum), c("mp", "sim", "year"),
    .SDcols = c("n_1", "n_2", "catch_1")
  ]
  after <- total[year > 2015]
  expect_close(after$n_2, (total[year < 2036, n_1] * exp(-0.4) - after$catch_1) * exp(-0.4))
  for (area in c("west", "south")) {
    free <- with_sim_year(result, paste0("sardine_", area))[harvest_capped == FALSE]
    expect_close(free$directed_catch, free[[paste0("sardine_tac_", area)]])
  }
})

test_that("two areas on one stock are one area", {
  run <- function(areas) {
    mp <- management_procedure("omp17_candidate", beta = 0.1, alpha_ns = 1, areas = areas)
    trajectories(run_mse(operating_model("omp17"), mp, 20, seed = 1))
  }
  expect_identical(run(2), run(1))
})

test_that("OMP-18rev keeps its known years, clamp and cap", {
  om <- operating_model("omp18rev")
  mp <- management_procedure("anchovy_candidate", alpha_ns = 0.85)
  table <- with_sim_year(run_mse(om, mp, 1000, seed = 1), "anchovy")
  expect_equal(range(table$year), c(2020, 2040))
  expect_close(table[year == 2020 & !harvest_capped, catch], 290.5)
  expect_equal(unique(table[year == 2020, anchovy_tac_revised]), 350)
  expect_equal(unique(table[year == 2021, anchovy_tac_initial]), 299.7)
  expect_true(all(is.na(table$sardine_tac)))
  cap <- stats::quantile(om_history(om)[year == 2000, recruits], 0.99, names = FALSE)
  expect_equal(max(table$recruits), cap)
  p <- om_draws(om)[table$draw]
  residual <- (log(table$recruits / (p$sr_a * table$ssb / (p$sr_b + table$ssb))) +
    p$sigma_r^2 / 2) / p$sigma_r
  highest <- om_history(om)[year < 2019, max(residual), draw]$V1[table$draw]
  expect_within(max(residual - highest), 0, 1e-9)
})

test_that("slipped fish are a tenth more than the landings", {
  om <- edited_om("omp17", "sardine", list(slippage = 0.1, slippage_below = 100))
  table <- with_sim_year(run_mse(om, omp04(), 100, seed = 1), "sardine")
  expect_close(table$slipped, table[, 0.1 * (sardine_tac < 100) * (directed_catch + bycatch)])
  expect_close(table$catch, weighted(table, om, "catch_", "catch_weight_", 0:5))
})

test_that("OMP-08 limits only the season's bycatch, and OMP-17 that before the survey too", {
  early_over <- function(om) {
    table <- with_sim_year(run_mse(om, omp04(), 300, seed = 1), "sardine")
    weight <- om_draws(om)[stock == "sardine", catch_weight_0[1]]
    expect_true(all(table$catch_before_survey <= table$catch_0))
    table[, catch_before_survey * weight - (sardine_tab_initial - adult_tab_included)] -
      table$small_tab_directed / 2
  }
  expect_gt(mean(early_over(operating_model("omp08")) > 1e-9), 0.1)
  for (om in list(operating_model("omp08", cap_early_bycatch = TRUE), operating_model("omp17"))) {
    expect_lt(max(early_over(om)), 1e-9)
  }
  expect_matches_reference(operating_model("omp08", cap_early_bycatch = TRUE), omp04())
  expect_matches_reference(
    operating_model("omp17", "two_stock", cap_early_bycatch = FALSE), omp04()
  )
})
