om <- operating_model("omp17")

steady <- function(obs) list(sardine_tac = 50, anchovy_tac_initial = 100, sardine_tab_initial = 20)

run_custom <- function(january = steady, ..., model = om) {
  run_mse(model, management_procedure("custom", january = january, ...), 20, seed = 1)
}

test_that("OMP-04 written in R gives the built-in's results", {
  own <- management_procedure(
    "custom",
    january = rule_january, mid_year = rule_mid_year, k = omp04()$settings, adult_bycatch = 10,
    name = "omp04"
  )
  for (model in list(om, operating_model("omp17", "two_stock"), operating_model("omp08"))) {
    mine <- run_mse(model, own, 200, seed = 1)
    built_in <- run_mse(model, omp04(), 200, seed = 1)
    numbers <- function(table) unlist(Filter(Negate(is.character), table), use.names = FALSE)
    for (table in list(trajectories, catch_limits, performance_table)) {
      expect_close(numbers(table(mine)), numbers(table(built_in)))
    }
  }
})

test_that("each decision is one call with every replicate, and sees no more than it may", {
  seen <- list()
  run_custom(function(obs) {
    seen[[length(seen) + 1]] <<- obs
    steady(obs)
  })
  expect_length(seen, 20)
  expect_equal(unname(lengths(unclass(seen[[1]]))), rep(20, 6))
  expect_equal(seen[[1]]$previous_sardine_tac, rep(64.928, 20))
  expect_equal(seen[[2]]$previous_anchovy_tac, rep(100, 20))
  expect_error(run_custom(function(obs) obs$anchovy_recruits), "anchovy_recruits is not available")
})

test_that("two areas, top-ups and anchovy alone", {
  result <- run_custom(
    function(obs) c(steady(obs)[-1], sardine_tac_west = 10, sardine_tac_south = 30),
    mid_year = function(obs, limits) list(sardine_tac_west = limits$sardine_tac_west + 5),
    areas = 2, model = operating_model("omp17", "two_stock")
  )
  limits <- catch_limits(result)[year > 2016]
  expect_close(limits$sardine_tac_initial, 40)
  expect_close(limits$sardine_tac_west, 15)
  expect_close(limits$sardine_tac_south, 30)
  expect_false("exceptional_frequency" %in% performance_table(result)$statistic)
  alone <- run_custom(
    function(obs) list(anchovy_tac_initial = 120),
    species = "anchovy", model = operating_model("omp18rev")
  )
  expect_equal(catch_limits(alone)[sim == 1, anchovy_tac_final][1:3], c(350, 299.7, 120))
})

test_that("a failure names the year and the replicate", {
  spoilt <- function(value) {
    function(obs) {
      replace(steady(obs), 1, list(ifelse(obs$year == 2020 & seq_along(obs$year) == 7, value, 50)))
    }
  }
  expect_error(run_custom(spoilt(NA)), "sardine_tac = NA in year 2020, replicate 7")
  expect_error(run_custom(spoilt(-1)), "sardine_tac = -1 in year 2020, replicate 7")
  expect_error(run_custom(spoilt(90000)), "sardine_tac = 90000 in year 2020, replicate 7")
  surveys <- catch_limits(run_custom(), TRUE)[year == 2017, sardine_biomass]
  fussy <- function(obs) if (any(obs$sardine_biomass == surveys[13])) stop("boom") else steady(obs)
  expect_error(run_custom(fussy), "year 2017, replicate 13.*boom")
  expect_error(run_custom(function(obs) steady(obs)[-3]), "no sardine_tab_initial in year 2017")
  expect_error(run_custom(function(obs) replace(steady(obs), 1, list(1:3))), "1 or 20 numbers")
  lowering <- function(obs, limits) list(anchovy_tac_revised = 90)
  expect_error(run_custom(mid_year = lowering), "below anchovy_tac_initial = 100, in year 2017")
})

test_that("control parameters are checked against the functions", {
  scaled <- function(obs, share) steady(obs)
  expect_error(run_custom(scaled), "need a value for `share`")
  expect_error(run_custom(scaled, shar = 1), "Did you mean `share`")
  expect_error(management_procedure("custom"), "`january`")
})

test_that("advice runs the user's functions too", {
  own <- management_procedure(
    "custom",
    january = rule_january, mid_year = rule_mid_year, k = omp08()$settings, adult_bycatch = 3.5
  )
  cases <- read_extdata("omp08_rule_cases")
  expect_within(as.matrix(recommend_tac(own, cases)[, 1:7]), as.matrix(cases[, 11:17]), 1e-4)
  expect_true(all(is.na(recommend_tac(own, cases[, 1:4])$anchovy_tac_revised)))
})

test_that("a rule that mixes replicates is stopped", {
  om <- operating_model("omp08")
  with_tac <- function(tac, ...) {
    management_procedure("custom", ..., january = function(obs) {
      b <- obs$sardine_biomass
      list(sardine_tac = tac(b), anchovy_tac_initial = 100, sardine_tab_initial = 20)
    })
  }
  slips <- list(
    function(b) min(0.1 * b, 500), function(b) pmin(max(0.1 * b, 90), 500),
    function(b) 100 * b / mean(b), function(b) ifelse(TRUE, 0.1 * b, 0)
  )
  for (tac in slips) {
    expect_error(
      run_mse(om, with_tac(tac), 50, seed = 1), "mixes up replicates.*year 2026, replicate"
    )
  }
  revised <- with_tac(function(b) 50, mid_year = function(obs, limits) {
    list(anchovy_tac_revised = max(limits$anchovy_tac_initial, obs$anchovy_recruits))
  })
  expect_error(run_mse(om, revised, 50, seed = 1), "mid_year.*anchovy_tac_revised")
  catch_of <- function(tac) trajectories(run_mse(om, with_tac(tac), 50, seed = 1))$catch
  expect_identical(
    catch_of(function(b) sapply(b, function(x) min(0.1 * x, 500))),
    catch_of(function(b) pmin(0.1 * b, 500))
  )
})

test_that("a rule sees the same at mid-year however it reads `obs`", {
  by_name <- function(obs, limits) list(anchovy_tac_revised = 100 + obs$anchovy_recruits)
  added <- function(x) 100 + x$anchovy_recruits
  others <- list(
    function(obs, limits) list(anchovy_tac_revised = added(obs)),
    function(obs, limits) list(anchovy_tac_revised = 100 + obs[["anchovy_recruits"]]),
    function(obs, limits, x = obs) list(anchovy_tac_revised = 100 + x$anchovy_recruits),
    function(seen, limits) list(anchovy_tac_revised = seen$year * 0 + 100 + seen$anchovy_recruits)
  )
  expected <- catch_limits(run_custom(mid_year = by_name), TRUE)[year > 2016]
  expect_equal(expected$anchovy_tac_revised, 100 + expected$anchovy_recruits)
  for (mid_year in others) {
    expect_identical(catch_limits(run_custom(mid_year = mid_year), TRUE)[year > 2016], expected)
  }
  expect_refusal(
    run_custom(mid_year = function(obs, limits) obs$anchovy_recruit), "there is .*ratio_catch"
  )
})

test_that("a lowered limit names the first replicate, on any number of threads", {
  lowering <- function(obs, limits) {
    list(anchovy_tac_revised = ifelse(seq_along(obs$year) %in% c(37, 290), 90, 100))
  }
  mp <- management_procedure("custom", january = steady, mid_year = lowering)
  for (threads in 1:3) {
    expect_refusal(run_mse(om, mp, 300, 1, threads), "= 90, below .* in year 2017, replicate 37")
  }
})

test_that("a function's variables are read afresh, though its code is read once", {
  make <- function(tac) function(obs) replace(steady(obs), 1, tac)
  for (tac in c(10, 20)) {
    stored <- rerun_mse(run_custom(make(tac)))
    expect_equal(unique(catch_limits(stored)[year > 2016, sardine_tac]), tac)
  }
})
