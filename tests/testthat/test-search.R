# The searches of R/tune-scan.R and R/tune-lines.R, beside grids that try every value.

iberian <- operating_model("iberian_sardine", lead_in = 3, horizon = 8, threshold = 150)

# Counts the calls to the engine that `code` makes.
engine_use <- function(code) {
  calls <- 0
  note <- function() calls <<- calls + 1
  inside <- asNamespace("pelagicmse")
  suppressMessages(trace("engine_run", bquote(.(note)()), print = FALSE, where = inside))
  withr::defer(suppressMessages(untrace("engine_run", where = inside)))
  list(value = code, calls = calls)
}

risk_of <- function(om, mp, values, n_sim, stocks = om$stocks, statistic = "risk") {
  result <- run_mse(om, with_values(mp, values, 2), n_sim, 1, keep = "summary")
  value_of(result, stocks, statistic)
}

# The share that is taken rises with x, but falls back between 0.55 and 0.75.
dipping <- function(...) {
  management_procedure("custom", x = 0.1, ..., january = function(obs, x, y = 1) {
    list(tac = y * ifelse(x > 0.55 & x < 0.75, x - 0.55, x) * obs$biomass)
  })
}

test_that("a search finds the last crossing of a step function that is not monotone", {
  excess <- function(x) if (x <= 0.1 || (x >= 0.3 && x <= 0.4321)) -1 else 1
  crossing <- function(excess, ...) largest_within(new_line(excess, ...), c(0, 1))$crossing
  expect_equal(crossing(excess), c(good = 0.4321, bad = 0.43211))
  expect_null(crossing(function(x) 1))
  expect_null(crossing(function(x) -1))
})

test_that("wrong predictions and wrongly ruled out points cost trials, but not the answer", {
  excess <- function(x) x - 0.123456
  predictions <- list(
    function(tried, good, bad) good, function(tried, good, bad) bad, function(...) 7,
    function(...) NaN
  )
  answer <- c(good = 0.12345, bad = 0.12346)
  for (f in predictions) {
    expect_equal(largest_within(new_line(excess, predict = f), c(0, 1))$crossing, answer)
  }
  points <- rev(scan_points(c(0, 1)))
  for (ruled_out in list(points, points[points > 0.01], points[-1])) {
    expect_equal(first_crossing(new_line(excess), points, ruled_out)$crossing, answer)
  }
})

test_that("margins that change in a straight line give the crossing exactly", {
  # Four replicates fall below at 0.2, 0.5 and 0.8 of the way, and one rises above at 0.6.
  ends <- list(good = c(1, 1, 4, -3, 1), bad = c(-4, -1, -1, 2, 2))
  weights <- rep(0.2, 5)
  expect_equal(last_within(ends, weights, 0.2), 0.2)
  expect_equal(last_within(ends, weights, 0.4), 0.8)
  expect_null(last_within(ends, weights, 0.6))
})

test_that("no value on a grid is better than the tuned one, though risk falls and rises again", {
  grid <- seq(0, 1, 0.01)
  for (statistic in c("risk", "max_annual_risk")) {
    tuned <- tune_mp(iberian, dipping(), 0.3, 500, 1, "x", c(0, 1), NULL, statistic, n_confirm = 2)
    x <- tuned$parameters$x
    risk_at <- function(x) risk_of(iberian, dipping(), c(x = x), 500, statistic = statistic)
    expect_true(x > 0.55 && x < 0.75)
    expect_identical(risk_at(x), tuning_table(tuned)$value)
    expect_lte(risk_at(x), 0.3)
    expect_true(all(vapply(c(x + 1e-5, grid[grid > x]), risk_at, 0) > 0.3))
  }
})

test_that("no point on a grid is better than a curve whose far answers appear only at one end", {
  steps <- seq(0.5, 2, length.out = 9)
  own <- management_procedure("custom", x = 0.1, y = 1, january = function(obs, x, y) {
    list(tac = y * ifelse(x > 0.55 & x < 0.75 & y > 1.1, x - 0.55, x) * obs$biomass)
  })
  curve <- trade_off_curve(iberian, own, 0.3, steps, 200, 1, c(0, 1), parameter = c("y", "x"))
  expect_equal(curve$x > 0.55, steps > 1.1)
  grid <- seq(0, 1, 0.04)
  for (i in seq_along(steps)) {
    risk_at <- function(x) risk_of(iberian, own, c(y = steps[i], x = x), 200)
    expect_identical(risk_at(curve$x[i]), curve$iberian_sardine_risk[i])
    expect_lte(curve$iberian_sardine_risk[i], 0.3)
    expect_true(all(vapply(grid[grid > 1.02 * curve$x[i]], risk_at, 0) > 0.3))
  }
})

test_that("no point on a grid has a larger beta than the corner, and as much anchovy", {
  om <- operating_model("omp08")
  limits <- c(sardine = 0.47, anchovy = 0.4)
  used <- engine_use(tune_mp(om, omp08(), limits, 500, 1, n_confirm = 2))
  corner <- used$value$tuning$values
  expect_true(all(risk_of(om, omp08(), corner, 500, names(limits)) <= limits))
  factors <- expand.grid(beta = c(1.03, 1.1, 1.5, 3, 7), alpha_ns = c(1, 1.03, 1.1, 1.5, 3, 10))
  for (i in seq_len(nrow(factors))) {
    risks <- risk_of(om, omp08(), corner * unlist(factors[i, ]), 500, names(limits))
    expect_true(any(risks > limits))
  }
  # Scanning both parameters at every point takes over a thousand.
  expect_lt(used$calls, 200)
})

test_that("a reference set is searched as well by its mean as by its worst model", {
  poor <- operating_model(
    "iberian_sardine",
    lead_in = 3, horizon = 8, threshold = 150, scenario = data.frame(recruitment = 0.9)
  )
  set <- list(base = iberian, poor = poor)
  for (over in c("mean", "worst")) {
    risk_at <- function(x) {
      risks <- vapply(set, risk_of, 0, dipping(), c(x = x), 200)
      if (over == "mean") sum(risks * c(2, 1)) / 3 else max(risks)
    }
    x <- suppressMessages(tune_mp(
      set, dipping(), 0.35, 200, 1, "x", c(0, 1),
      n_confirm = 2, weights = c(2, 1), over = over
    ))$parameters$x
    expect_lte(risk_at(x), 0.35 + 1e-12)
    expect_true(all(vapply(c(x + 1e-5, seq(1.02 * x, 1, 0.04)), risk_at, 0) > 0.35))
  }
})

test_that("a search still refuses a rule that mixes replicates or fails", {
  search <- function(tac) {
    mp <- management_procedure("custom", x = 0.1, y = 1, january = function(obs, x, y) {
      list(tac = y * tac(obs, x))
    })
    trade_off_curve(iberian, mp, 0.3, 1, 200, 1, c(0, 1), parameter = c("y", "x"))
  }
  # It mixes only at the values that a search comes to last.
  mixing <- function(obs, x) x * pmax(obs$biomass, (x < 0.5) * max(obs$biomass))
  expect_refusal(search(mixing), "mixes up replicates")
  expect_refusal(search(function(obs, x) obs$biomass * (0.9 - x)), "returned tac = -.* replicate 1")
})

test_that("a search finds a window between a floor and a ceiling, however narrow", {
  found <- function(floor) largest_within(new_line(function(x) c(floor - x, x - 0.4321)), 0:1)
  expect_equal(found(0.432)$crossing, c(good = 0.4321, bad = 0.43211))
  expect_null(found(0.433)$crossing)
})

test_that("a floor on catch that the answer meets does not move it, and alone is warned of", {
  expect_unmoved <- function(om, mp, risk) {
    tune <- function(risk) suppressMessages(tune_mp(om, mp, risk, 100, 1, n_confirm = 2))
    tuned <- tune(risk)
    for (stock in names(risk)) {
      catch <- value_of(run_mse(om, untuned(tuned), 100, 1), stock, "average_catch")
      floor <- function(x) list(floor = risk_limit(x * catch, stock, statistic = "average_catch"))
      again <- expect_no_warning(tune(c(risk, floor(0.98))))
      expect_equal(again$tuning$values, tuned$tuning$values, tolerance = 0.02)
    }
    floor
  }
  omp08 <- management_procedure("omp08", beta = 0.1, alpha_ns = 0.5)
  expect_unmoved(operating_model("omp08"), omp08, list(sardine = 0.3, anchovy = 0.3))
  # With a floor as anchovy's only limit, sardine get all that it leaves.
  risk <- list(sardine = 0.3, floor = risk_limit(200, "anchovy", statistic = "average_catch"))
  tuned <- suppressMessages(tune_mp(operating_model("omp08"), omp08, risk, 100, 1, n_confirm = 2))
  expect_equal(tuning_table(tuned)$value, c(0.3, 200), tolerance = 1e-4)
  floor <- expect_unmoved(sprat(), tac_ramp(), list(sprat = 0.1))
  tune <- function(risk) tune_mp(sprat(), tac_ramp(), risk, 100, 1, n_confirm = 2)
  expect_error(tune(c(sprat = 0.1, floor(1.05))), "not all at once")
  om <- operating_model("iberian_sardine", regime = "medium")
  ramp <- management_procedure("ramp", output = "tac", biomass = c(113, 500), level = c(10, 50))
  expect_warning(
    tune_mp(om, ramp, 40, 100, 1, statistic = "average_catch", n_confirm = 100),
    class = "pelagicmse_only_floors"
  )
})
