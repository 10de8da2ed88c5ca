biscay <- management_procedure("ramp", output = "tac", biomass = c(24, 89), level = c(7, 33))

own_ramp <- function(...) {
  management_procedure("custom", top = 140, ..., january = function(obs, top) {
    line <- 20 + (top - 20) * (pmin(obs$biomass, 500) - 150) / 350
    list(tac = ifelse(obs$biomass < 150, 0, line))
  })
}

test_that("the ramp gives the Bay of Biscay TACs to within a tonne", {
  file <- extdata("biscay_anchovy_advice.csv")
  source <- data_source(file, c(year = "tac_year", biomass = "ssb_t"), ignore = "advised_tac_t")
  advice <- recommend_tac(biscay, source)
  expect_within(1000 * advice$tac, c(33000, 31892, 33000, 30663), 1)
  expect_equal(advice$year, c(2019, 2020, 2022, 2025))
  expect_equal(read_observations(source)$biomass[2], 86.229)
})

test_that("the ramp closes, steps, flattens and limits its changes", {
  tac <- function(mp, ...) recommend_tac(mp, data.frame(...))
  expect_equal(tac(biscay, biomass = c(0, 23.99, 24, 50, 89, 500))$tac, c(0, 0, 7, 17.4, 33, 33))
  step <- management_procedure("ramp", output = "f", biomass = c(1, 9, 9), level = c(0.1, 0.1, 0.3))
  expect_equal(tac(step, biomass = c(8.99, 9))$f, c(0.1, 0.3))
  held <- tac(
    tac_ramp(max_increase = 0.1, max_decrease = 0.2),
    biomass = c(500, 150, 100, 500, 325), previous_tac = c(100, 100, 100, 0, 80)
  )
  expect_equal(held$tac, c(110, 80, 0, 140, 80))
  expect_equal(
    held$tac_constraint, c("max_increase", "max_decrease", "closed", "formula", "formula")
  )
  steps <- advice_steps(held)
  expect_equal(steps[row == 1, step], c("formula", "max_decrease", "max_increase", "result"))
  expect_equal(steps[row == 1, value], c(140, 80, 110, 110))
  expect_equal(steps[binding == TRUE, step], held$tac_constraint)
  expect_refusal(tac(tac_ramp(max_decrease = 0.2), biomass = 300), "lacks the column previous_tac")
  expect_said(tac(tac_ramp(), biomass = 300, previous_tac = 20), "does not use previous_tac")
})

test_that("advice revises a limit only once there is a recruit survey", {
  advice <- recommend_tac(revising(tac_ramp), data.frame(
    biomass = c(325, 325, NA, NA), recruits = c(NA, 45, 10, NA),
    announced_tac_initial = c(NA, NA, 50, NA), announced_f = c(NA, NA, NA, 0.2)
  ))
  expect_equal(advice$tac_initial, c(80, 80, 50, NA))
  expect_equal(advice$tac, c(80, 104, 15, NA))
  expect_equal(advice$f, c(NA, NA, NA, 0.2))
  expect_equal(
    advice_steps(advice)[step == "result", limit],
    c("tac_initial", "tac_initial", "tac", "tac_initial", "tac", "f_initial")
  )
  expect_output(print(recommend_tac(hcr2(), data.frame(biomass = 400))), "mortality: 0.1200")
})

test_that("advice replayed on a simulation's observations gives its limits", {
  known <- data.frame(year = 2025, previous_f = 0.3)
  om <- sprat(biomass_cv = 0.3, recruit_month = 5, known = known)
  own <- own_ramp(mid_year = function(obs, limits) list(tac = limits$tac * (obs$recruits > 20)))
  for (mp in list(revising(f_ramp, max_decrease = 0.1), own)) {
    limits <- catch_limits(run_mse(om, mp, 3, 1), TRUE)
    advice <- recommend_tac(mp, limits[, c("year", observed_on(om)), with = FALSE])
    expect_equal(as.list(advice), as.list(limits)[names(advice)], ignore_attr = TRUE)
  }
})

test_that("a user's rule gives the built-in one's results, for a TAC or an F", {
  om <- sprat(biomass_cv = 0.2, recruit_month = 6, known = data.frame(year = 2025, catch = 44))
  future <- function(mp) trajectories(run_mse(om, mp, 40, 1))[, -1]
  same <- function(a, b) expect_equal(future(a), future(b))
  same(own_ramp(), tac_ramp())
  own <- management_procedure(
    "custom",
    january = function(obs) list(f = 0.4),
    mid_year = function(obs, limits) {
      list(f = limits$f * approx(c(10, 30, 60), c(0.3, 1, 1.6), obs$recruits, rule = 2)$y)
    }
  )
  same(own, revising(function(...) {
    management_procedure("ramp", output = "f", biomass = 0, level = 0.4, ...)
  }))
  greedy <- management_procedure("custom", january = function(obs) list(tac = 1e9))
  result <- any_scale(run_mse(om, greedy, 5, 1))
  expect_true(all(trajectories(result)[year > 2025, harvest_capped]))
})

test_that("a user's rule is guarded as on any model", {
  fails <- function(january, pattern) {
    mp <- management_procedure("custom", january = january)
    expect_refusal(run_mse(sprat(), mp, 20, 1), pattern)
  }
  fails(function(obs) list(tac = 1, f = 1), "either tac or f, in year 2025")
  fails(function(obs) list(), "either tac or f")
  fails(function(obs) list(sardine_tac = 1), "returned sardine_tac")
  fails(function(obs) list(tac = obs$previous_tac), "tac = NA in year 2025, replicate 1")
  fails(function(obs) list(tac = obs$ssb), "failed in year 2025")
  fails(function(obs) list(tac = min(0.2 * obs$biomass, 500)), "mixes up replicates")
})

test_that("a procedure that does not suit its model is refused", {
  expect_refusal(run_mse(sprat(), omp04()), "is for the South African fishery")
  expect_refusal(run_mse(operating_model(), tac_ramp()), "is for a single stock")
  constant <- function(...) management_procedure("constant_catch", ...)
  expect_refusal(run_mse(sprat(), constant(anchovy_tac = 5)), "is for the South African fishery")
  expect_refusal(run_mse(operating_model(), constant(tac = 5)), "is for a single stock")
  expect_refusal(run_mse(sprat(), own_ramp(species = "anchovy")), "is for the South African")
  expect_refusal(run_mse(sprat(), revising(tac_ramp)), "no recruit survey")
  expect_refusal(constant(), "For a single stock, give `tac`")
  expect_said(run_mse(sprat(), f_ramp(max_decrease = 0.2), 2, 1), "do not hold in 2025")
  in_tonnes <- management_procedure("ramp", output = "f", biomass = 29000, level = 0.1)
  expect_said(run_mse(sprat(), in_tonnes, 2, 1), "`biomass` of \"ramp\": 29000 is out of scale")
})

test_that("a ramp's constants are checked", {
  fails <- function(pattern, ...) {
    usual <- list(output = "tac", biomass = c(24, 89), level = c(7, 33))
    arguments <- c("ramp", utils::modifyList(usual, list(...)))
    expect_refusal(do.call(management_procedure, arguments), pattern)
  }
  fails("needs a value for `output`", output = NULL)
  fails("`biomass` must run from low to high", biomass = c(89, 24))
  fails("a value for each point, not 2 and 1", level = 7)
  fails("`biomass` = 89000 looks like tonnes", biomass = c(24000, 89000))
  fails("is no F", output = "f")
  fails("`max_increase` is a share", max_increase = 20)
  fails("`max_decrease`", max_decrease = 20)
  fails("`recruits` and `multiplier`", recruits = 1:2)
})
