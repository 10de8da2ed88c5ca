cases <- read_extdata("omp08_rule_cases")
tabs <- c("sardine_tab_initial", "sardine_tab_revised", "sardine_tab_final")

january <- function(mp, ...) {
  usual <- list(
    sardine_biomass = 1000, anchovy_biomass = 1380.28, previous_sardine_tac = 100,
    previous_anchovy_tac = 160
  )
  recommend_tac(mp, data.frame(utils::modifyList(usual, list(...))))
}

test_that("the 16 worked cases come out, at every width", {
  expected <- names(cases)[11:17]
  for (width in engine_widths()) {
    withr::local_options(pelagicmse.width = width)
    advice <- suppressMessages(recommend_tac(omp08(), cases[, 1:10]))
    expect_within(as.matrix(advice[, expected, with = FALSE]), as.matrix(cases[, 11:17]), 1e-4)
  }
})

test_that("columns named like the results are not echoed", {
  advice <- suppressMessages(recommend_tac(omp04(beta = 0.1), cases))
  expect_equal(advice$sardine_tac[2], 117.8227)
})

test_that("the published bycatch limits of 2007 and 2016 come out", {
  in_2007 <- data.frame(
    sardine_biomass = 712.557, announced_sardine_tac = 162.436,
    announced_anchovy_tac_initial = 186.942, announced_anchovy_tac_revised = 386.942,
    announced_anchovy_tac_final = 536.942, ratio_survey = 0.031, ratio_catch = 0.0399
  )
  advice <- recommend_tac(omp04(), in_2007)
  expect_within(unlist(advice[, tabs, with = FALSE]), c(29.413, 36.503, 38.503), 0.002)
  in_2016 <- data.frame(
    sardine_biomass = 363.23, announced_sardine_tac = 64.928,
    announced_anchovy_tac_initial = 254.483, announced_anchovy_tac_revised = 354.326,
    announced_anchovy_tac_final = 354.326, ratio_survey = 0.0231, ratio_catch = 0.089
  )
  candidate <- management_procedure("omp17_candidate", beta = 0.1, alpha_ns = 0.889)
  for (mp in list(omp04(adult_bycatch = 0), candidate)) {
    expect_within(
      unlist(recommend_tac(mp, in_2016)[, tabs[1:2], with = FALSE]), c(25.866, 31.463), 0.002
    )
  }
})

test_that("the rule that set the limits of January 2007 gives them", {
  rule <- management_procedure("omp02", sardine_taper_biomass = 800, mean_anchovy_biomass = 2149.15)
  advice <- january(
    rule,
    sardine_biomass = 712.557, anchovy_biomass = 2106.273, previous_sardine_tac = 204,
    previous_anchovy_tac = 212
  )
  limits <- advice[, c(sardine_tac, anchovy_tac_initial, sardine_tab_initial)]
  expect_within(limits, c(162.436, 186.942, 29.413), 0.002)
})

test_that("A.3 gives the initial anchovy TACs of 2016 and 2021", {
  tac <- function(alpha, survey) {
    mp <- management_procedure("anchovy_candidate", alpha_ns = alpha)
    january(mp, anchovy_biomass = survey)$anchovy_tac_initial
  }
  expect_within(tac(0.889, 1944.258), 254.483, 0.002)
  expect_within(tac(0.936, 2556.598), 299.7, 0.05)
})

test_that("each sardine constraint binds where it should, and is named", {
  advice <- january(
    omp08(),
    sardine_biomass = c(1000, 4000, 400, 900, 525, 300, 125, 250, 0),
    previous_sardine_tac = c(100, 100, 100, 200, 200, 300, 300, 200, 100)
  )
  # 525 kt is half way from B* to the threshold: (170 + 90) / 2.
  expect_equal(advice$sardine_tac, c(163, 500, 90, 170, 130, 204, 0.163 * 125 / 4, 90, 0))
  expect_equal(advice$sardine_tac_constraint[-8], c(
    "formula", "maximum", "minimum", "max_decrease", "tapered_decrease", "tier", "exceptional",
    "exceptional"
  ))
  expect_equal(january(omp04(), sardine_biomass = 525, previous_sardine_tac = 200)$sardine_tac, 170)
})

test_that("the presets differ as Table 1 says", {
  advice <- january(management_procedure("omp02"), anchovy_biomass = 100)
  expect_equal(advice$sardine_tac, 146.57)
  expect_equal(advice$anchovy_tac_initial, 0.73752 * 255 * (0.7 + 30 / 1380.28) / 16)
  expect_equal(january(omp04(), anchovy_biomass = 100)$anchovy_tac_initial, 0)
  expect_equal(
    january(omp04(), sardine_biomass = 2000)$sardine_tab_initial, 0.15 * 0.72858 * 255 + 10
  )
})

test_that("January rows get no mid-year limits", {
  mixed <- data.table::copy(cases[2:3, 1:10])
  data.table::set(mixed, 1L, 5:10, NA)
  advice <- recommend_tac(omp08(), mixed)
  expect_equal(is.na(advice$anchovy_tac_revised), c(TRUE, FALSE))
  expect_equal(is.na(advice$sardine_tab_final_constraint), c(TRUE, FALSE))
  expect_equal(advice$anchovy_exceptional[1], FALSE)
  expect_within(advice$sardine_tab_initial, cases$sardine_tab_initial[2:3], 1e-4)
})

test_that("the rule matches plain R on random observations, and revisions never lower", {
  n <- 3000
  obs <- withr::with_seed(1, data.frame(
    sardine_biomass = exp(runif(n, 3, 9)), anchovy_biomass = exp(runif(n, 3, 9)),
    previous_sardine_tac = runif(n, 0, 500), previous_anchovy_tac = runif(n, 0, 600),
    anchovy_recruits = exp(runif(n, 1, 7)), survey_start = runif(n, 0, 2),
    anchovy_catch_before_survey = runif(n, 0, 20), anchovy_adult_catch = runif(n, 0, 8),
    ratio_survey = runif(n, 0, 0.5), ratio_catch = runif(n, 0, 0.5)
  ))
  # Every constant moved, so that none can be ignored.
  defaults <- Filter(is.numeric, omp08()$settings)
  moved <- Map(`*`, defaults, seq(0.8, 1.2, length.out = length(defaults)))
  moved$sardine_zero_share <- 0.2
  for (mp in list(omp04(), do.call(management_procedure, c("omp08", moved)))) {
    advice <- suppressMessages(recommend_tac(mp, obs))
    first <- rule_january(obs, mp$settings)
    expected <- c(first, rule_mid_year(obs, first, mp$settings))
    for (name in limit_names[-1]) expect_close(advice[[name]], expected[[name]], label = name)
    for (name in names(earlier_limits)) {
      expect_true(all(advice[[name]] >= advice[[earlier_limits[[name]]]]))
    }
  }
})

test_that("a TAC above its cap under exceptional circumstances is pointed out", {
  obs <- data.frame(
    sardine_biomass = 1000, anchovy_biomass = 90, previous_sardine_tac = 100,
    previous_anchovy_tac = 150, anchovy_recruits = 250, survey_start = 0.5,
    anchovy_catch_before_survey = 0, anchovy_adult_catch = 0, ratio_survey = 0, ratio_catch = 0
  )
  expect_message(
    advice <- recommend_tac(omp04(alpha_ns = 2), obs, "mid_year"), "anchovy_tac_revised above"
  )
  expect_match(advice_steps(advice)$explanation, "ABOVE the usual cap", all = FALSE)
  expect_gt(advice$anchovy_tac_revised - advice$anchovy_tac_initial, 200)
})

test_that("advice on a run's observations gives the run's limits exactly", {
  simulated <- catch_limits(run_mse(operating_model("omp17"), omp08(), 30, 3), TRUE)[year > 2016]
  advice <- suppressMessages(recommend_tac(omp08(), simulated))
  for (name in limit_names) expect_close(advice[[name]], simulated[[name]], 1e-13, name)
})

test_that("the candidate holds back, tops up and splits its sardine TAC", {
  mp <- management_procedure(
    "omp17_candidate",
    beta = 0.2, alpha_ns = 1, areas = 2, precaution_biomass = 600, mean_sardine_recruits = 10
  )
  obs <- data.frame(
    cases[2, 5:10],
    sardine_biomass = c(500, 500, 1000), sardine_west_biomass = 250,
    anchovy_biomass = 2000, previous_sardine_tac = 90, previous_anchovy_tac = 200,
    sardine_recruits = c(4, 12, 1)
  )
  advice <- recommend_tac(mp, obs)
  expect_equal(advice$sardine_tac_initial, c(50, 50, 200))
  expect_equal(advice$sardine_tac, c(70, 100, 200))
  expect_equal(advice$sardine_tac_west, c(35, 50, 50))
  expect_equal(advice$anchovy_tac_final, advice$anchovy_tac_revised)
})

test_that("adult bycatch can rise by year", {
  rising <- omp08(adult_bycatch = c("2007" = 3.5, "2011" = 7))
  extra <- january(rising, year = c(2007, 2009, 2011, 2020))$sardine_tab_initial -
    january(omp08(adult_bycatch = 0))$sardine_tab_initial
  expect_equal(extra, c(3.5, 5.25, 7, 7))
  expect_error(january(rising), "lacks the column year")
})

test_that("bad observations are refused by column and row", {
  expect_error(january(omp04(), sardine_biomass = c(700, 712557)), "sardine_biomass, row 2.*tonnes")
  expect_error(january(omp04(), previous_anchovy_tac = 150000), "previous_anchovy_tac.*tonnes")
  expect_error(january(omp04(), anchovy_biomass = -1), "anchovy_biomass, row 1: -1 is negative")
  expect_error(january(omp04(), anchovy_biomass = NA), "anchovy_biomass, row 1")
  expect_error(january(omp04(), anchovy_biomass = "1 380"), "not a number")
  expect_error(january(omp04(), anchovy_biomass = NULL), "lacks the column anchovy_biomass")
  expect_error(january(omp04(), anchovy_recruits = 100), "lacks the columns survey_start")
  expect_error(january(omp04(), anchovy_recruit = 100), "Did you mean `anchovy_recruits`")
  expect_error(january(omp04(), announced_anchovy_tac_revised = 1), "announced_anchovy_tac_initial")
  expect_error(recommend_tac(omp04()), "`observations` is missing")
})
