year <- data.frame(
  year = 2030, sardine_biomass = 400, anchovy_biomass = 2760.56, previous_sardine_tac = 200,
  previous_anchovy_tac = 200, anchovy_recruits = 900, survey_start = 0.5,
  anchovy_catch_before_survey = 0, anchovy_adult_catch = 0, ratio_survey = 0.02, ratio_catch = 0.04
)

test_that("each step has its hand-calculated value, and the binding one is marked", {
  steps <- advice_steps(recommend_tac(omp04(), year))
  sardine <- steps[limit == "sardine_tac_initial"]
  expect_equal(
    sardine[match(
      c("formula", "max_decrease", "minimum", "maximum", "trigger", "result"), step
    ), value],
    c(0.14387 * 400, 170, 90, 500, 400, 170)
  )
  expect_equal(sardine[binding == TRUE, step], "max_decrease")
  initial <- 0.72858 * 0.85 * 300 * (0.7 + 0.3 * 2)
  expect_equal(steps[limit == "anchovy_tac_initial" & binding, value], initial)
  expect_equal(
    steps[limit == "anchovy_tac_revised" & binding, .(step, value)],
    data.table(step = "max_increase", value = initial + 200)
  )
})

test_that("in simulated years the binding step always has the limit's value", {
  seen <- catch_limits(run_mse(operating_model("omp17"), omp08(), 4, 8), TRUE)[year > 2016]
  steps <- advice_steps(suppressMessages(recommend_tac(omp08(), seen)))
  both <- merge(steps[binding == TRUE], steps[step == "result"], c("row", "limit"))
  expect_equal(nrow(both), 7 * nrow(seen))
  expect_true(all(both$value.x == both$value.y | grepl("not lowered", both$explanation.y)))
})

test_that("the explanation prints, exceptional circumstances included", {
  advice <- recommend_tac(omp04(), transform(year, sardine_biomass = 125), "january")
  expect_equal(advice$sardine_tac, 0.14387 * 125 / 4)
  withr::local_options(width = 200)
  expect_output(print(advice), "below 250, so exceptional circumstances apply")
  expect_output(print(advice), "Directed sardine TAC: 4.496 (set by exceptional", fixed = TRUE)
})

test_that("each stage gives its own limits, from a file, for every kind of procedure", {
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv2(year, file, row.names = FALSE)
  procedures <- list(
    omp04(), omp08(), management_procedure("omp02"), fixed_share(),
    management_procedure("omp17_candidate", beta = 0.1, alpha_ns = 1),
    management_procedure("anchovy_candidate", alpha_ns = 1), management_procedure("no_catch"),
    management_procedure("constant_catch", anchovy_tac = 100)
  )
  for (mp in procedures) {
    whole <- unlist(
      recommend_tac(mp, year)[, aged("anchovy_tac", c("initial", "revised", "final")), with = FALSE]
    )
    for (i in 1:3) {
      advice <- recommend_tac(mp, file, c("january", "mid_year", "final")[i])
      expect_equal(unlist(advice[, names(whole), with = FALSE]), replace(whole, -(1:i), NA))
      expect_output(print(advice), "Initial anchovy TAC")
    }
  }
  expect_refusal(
    recommend_tac(omp04(), year[1:5], "mid_year"), "lacks the columns anchovy_recruits"
  )
})

test_that("changed advice no longer carries the explanation", {
  advice <- recommend_tac(omp04(), year)
  advice$sardine_tac <- 1
  expect_refusal(advice_steps(advice), "unchanged")
})

test_that("an observation's percentile is its rank among the simulated surveys", {
  result <- run_mse(operating_model("omp17"), omp04(), 200, 1)
  simulated <- sort(trajectories(result)[stock == "sardine" & year == 2018, survey_biomass])
  seen <- data.frame(
    year = c(1990, 2018, 2019), stock = "sardine", biomass = c(10, mean(simulated[50:51]), 9900)
  )
  check <- reality_check(result, seen, level = 0.8)
  expect_equal(check$percentile, c(25, 100))
  expect_equal(check$outside, c(FALSE, TRUE))
  expect_equal(check$lower[1], unname(stats::quantile(simulated, 0.1)))
  expect_true(reality_check(result, seen, level = 0.4)$outside[1])
  expect_true(is.na(reality_check(result, recruit = fishery_data()$recruit)$percentile[1]))
  expect_refusal(reality_check(result, seen[1, ]), "2016-2036")
})

test_that("two components are checked apart and in total", {
  result <- run_mse(operating_model("omp17", "two_stock"), omp04(), 100, 1)
  check <- reality_check(result, fishery_data()$november)
  total <- trajectories(result)[stock != "anchovy" & year == 2017, sum(survey_biomass), by = sim]$V1
  expect_equal(check[stock == "sardine" & year == 2017, median], median(total))
  expect_setequal(check$stock, stock_names)
})

test_that("a bycatch ratio that looks like a percentage is pointed out", {
  cases <- read_observations(extdata("omp08_rule_cases.csv"))[1]
  cases$ratio_catch <- 3.99
  expect_message(recommend_tac(omp04(), cases), "ratio_catch, row 1: 3.99.*percentage")
})

test_that("a survey that found nothing can be checked, and rows left out are named", {
  result <- run_mse(operating_model("omp17"), omp04(), 50, 1)
  seen <- data.frame(year = c(2008, 2018), stock = "sardine", biomass = 0)
  expect_said(check <- reality_check(result, seen), "left out: `november` sardine \\(2008\\)")
  expect_equal(check$percentile, 0)
  draws_cleanly(autoplot(check))
})
