test_that("the reference's generator gives Random123's known answers", {
  expect_equal(
    unlist(philox(c(0, 0, 0, 0), c(0, 0))), c(0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8),
    tolerance = 0
  )
  expect_equal(
    unlist(philox(c(0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344), c(0xa4093822, 0x299f31d0))),
    c(0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1),
    tolerance = 0
  )
})

candidate <- function(...) management_procedure("omp17_candidate", beta = 0.12, alpha_ns = 0.8, ...)
anchovy_only <- management_procedure("anchovy_candidate", alpha_ns = 0.85)

test_that("OMP-17, one stock: every built-in procedure", {
  om <- operating_model("omp17")
  expect_matches_reference(om, omp04(), n_sim = 1010)
  procedures <- list(
    management_procedure("omp02"), omp08(), candidate(), candidate(areas = 2), anchovy_only,
    candidate(precaution_biomass = 600), management_procedure("no_catch"),
    management_procedure("constant_catch", sardine_tac = 150, anchovy_tac = 400)
  )
  for (mp in procedures) expect_matches_reference(om, mp)
})

test_that("every instruction set matches the reference", {
  for (width in engine_widths()) {
    withr::local_options(pelagicmse.width = width)
    expect_matches_reference(operating_model("omp17", "two_stock"), omp08(), seed = 2147483647)
    expect_matches_reference(operating_model("omp08"), omp04(), n_sim = 3, seed = 0)
  }
})

test_that("OMP-17, two components: areas, movement and share models", {
  own_curves <- data.frame(draw = 1:1000, g1 = seq(0.7, 1, length.out = 1000), g2 = c(0.3, 0.6))
  models <- list(
    operating_model("omp17", "two_stock", west_share_curve = own_curves, west_share_n = 13),
    operating_model("omp17", "two_stock", movement = "biomass", west_share = "logit")
  )
  procedures <- list(
    omp04(), candidate(areas = 2), candidate(areas = 2, west_share = 0.3),
    candidate(precaution_biomass = 800)
  )
  for (om in models) for (mp in procedures) expect_matches_reference(om, mp)
})

test_that("OMP-17 options", {
  expect_matches_reference(operating_model("omp17", closure = "all_juveniles"), omp04())
  own_cv <- data.frame(
    stock = "anchovy", survey = "recruit", max_cv = 0.6, intercept = 0.1, slope = 9
  )
  om <- operating_model(
    "omp17",
    small_sardine_history = c(0.01, 0.03, 0.2), sardine_phi2 = 0.05, survey_effort = 0.5,
    survey_cv = own_cv, survey_start = 1.2, max_harvest = 0.6, start_recruitment = "survey",
    max_may_ratio = 0.05, max_monthly_ratio = 0.04, max_november_ratio = 0.06
  )
  expect_matches_reference(om, omp08())
})

test_that("OMP-08 framework and its planned additions", {
  expect_matches_reference(operating_model("omp08"), omp08(), n_sim = 200)
  expect_matches_reference(operating_model("omp08"), candidate())
  om <- operating_model(
    "omp08",
    peak_probability = 0.1, survey_error = "abundance", survey_effort = 2
  )
  expect_matches_reference(om, omp08(adult_bycatch = c("2007" = 3.5, "2011" = 7)))
})

test_that("OMP-18rev framework", {
  om <- operating_model("omp18rev")
  expect_matches_reference(om, anchovy_only, n_sim = 200)
  expect_matches_reference(om, management_procedure("no_catch"))
  expect_matches_reference(om, management_procedure("constant_catch", anchovy_tac = 250))
})

test_that("each curve, about a mean or a median, even within one block", {
  curves <- data.table::rbindlist(list(
    stock_recruit_parameters("hockey_stick", 0.8, 1200, 20),
    stock_recruit_parameters("beverton_holt", 0.8, 1200, 20),
    stock_recruit_parameters("ricker", 1.1, 1200, 20),
    stock_recruit_parameters("modified_ricker", 0.9, 1200, 20, shape = 0.4)
  ))
  changes <- c(lapply(curves, rep, 250), list(sr_centre = rep(c("mean", "median"), each = 4, 125)))
  expect_matches_reference(edited_om("omp17", "sardine", changes), omp04())
})

test_that("slippage, pro rata or as small fish", {
  for (small in 0:1) {
    changes <- list(slippage = 0.1, slippage_below = if (small) 100 else NA, slippage_small = small)
    expect_matches_reference(edited_om("omp17", "sardine_west", changes, "two_stock"), omp04())
  }
})

test_that("another start year needs only data", {
  om <- operating_model("omp17")
  known <- data.frame(
    year = 2013, sardine_biomass = 345.054, anchovy_biomass = 3187.964, previous_sardine_tac = 100,
    previous_anchovy_tac = 300, announced_anchovy_tac_initial = 247.5
  )
  earlier <- any_scale(operating_model(
    "omp17",
    draws = om_draws(om), history = om_history(om)[year <= 2012], known = known,
    start_recruitment = "curve", lead_in = 0
  ))
  limits <- catch_limits(expect_matches_reference(earlier, omp04()))
  expect_equal(range(limits$year), c(2013, 2032))
  expect_equal(unique(limits[year == 2013, sardine_tac]), 90)
  expect_equal(unique(limits[year == 2013, anchovy_tac_initial]), 247.5)
})
