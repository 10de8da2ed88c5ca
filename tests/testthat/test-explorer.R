# What the explorer computes. test-explorer-page.R drives it in a browser.

two_regimes <- function() {
  list(low = operating_model("iberian_sardine"), poor = operating_model(
    "iberian_sardine",
    scenario = data.frame(recruitment = 0.7)
  ))
}

reserve_rule <- function(share = 0.1, reserve = 100) {
  management_procedure(
    "custom",
    january = function(obs, share, reserve) list(tac = share * pmax(obs$biomass - reserve, 0)),
    share = share, reserve = reserve
  )
}

compared_in <- function(setup, scope = 1, limits = setup$limits, statistics = NULL) {
  compare_candidates(setup, setup$candidates, setup$scopes[[scope]], limits, statistics)
}

moved_to <- function(candidate, ...) {
  candidate_procedure(replace(candidate, "values", list(list(...))))
}

test_that("bad arguments are refused before a page is served", {
  expect_refusal(explore(risk = c(sardine = 30)), "`risk`")
  expect_refusal(explore(risk = c(hake = 0.1)), "`risk` names \"hake\"")
  expect_refusal(explore(om = "omp17"), "`om` must come from")
  expect_refusal(explore(mp = "omp04"), "`mp` must come from")
  expect_refusal(explore(sprat(), omp04()), "is for the South African fishery")
  expect_refusal(explore(sprat(), list(a = tac_ramp(), b = omp04())), "is for the South African")
  expect_refusal(explore(sprat(), reserve_rule(), range = list(shar = 0:1)), "shar")
  expect_refusal(explore(sprat(), reserve_rule(), range = list(share = 1)), "`range`")
  expect_refusal(explore(sprat(), reserve_rule(), range = 0:1), "`range`")
  expect_refusal(explore(sprat(), statistic = "peril"), "`statistic`")
  expect_refusal(explore(two_regimes(), weights = 1:3), "`weights`")
  expect_message(explorer_setup(sprat(), weights = 2, n_sim = 10), "no effect")
  expect_message(
    explorer_setup(operating_model("omp18rev"), risk = c(sardine = 0.3, anchovy = 0.3), n_sim = 10),
    "No model has \"sardine\""
  )
})

test_that("it opens on examples, on the limits of a tuning, or on none", {
  setup <- explorer_setup(n_sim = 300)
  scope <- setup$scopes[[setup$opening]]
  expect_equal(scope$set$om, operating_model("omp17", "two_stock", start_year = 2023))
  expect_equal(setup$limits, c(west = 0.2, anchovy = 0.15, sardine = NA))
  expect_named(goals_in(setup, setup$limits, scope), c("west", "anchovy"))
  expect_named(goals_in(setup, setup$limits, setup$scopes[[2]]), c("anchovy", "sardine"))
  outcome <- tune_candidate(setup, setup$candidates[[1]], scope, setup$limits)
  expect_named(outcome$values, c("beta", "alpha_ns"))

  none <- explorer_setup(sprat(), tac_ramp(), n_sim = 50, statistic = "final_biomass")
  expect_equal(none$limits, c(sprat = NA_real_))
  expect_true(all(is.na(compared_in(none)$rows$verdict)))
  tuned <- tune_mp(
    sprat(), tac_ramp(), 0.05, 100, 1, statistic = "max_annual_risk", n_confirm = 500
  )
  setup <- explorer_setup(sprat(), list(f_ramp(name = "other"), tuned), n_sim = 100)
  expect_equal(setup$limits, c(sprat = 0.05))
  judged <- rows_of(compared_in(setup)$rows, place = 2, id = "sprat")
  expect_equal(judged$statistic, "max_annual_risk")
  expect_equal(judged$verdict, tuning_table(tuned)$verdict)
  expect_match(judged$fresh, sprintf("^%.3f", tuning_table(tuned)$fresh_value))
})

test_that("its charts and its line are of the chosen risk", {
  skip_if_not_installed("shiny")
  om <- few_draws(30, sardine = "two_stock")
  west <- list(west = risk_limit(0.5, "sardine_west", "ssb", threshold = 89))
  setup <- explorer_setup(om, omp04(), west, n_sim = 30)
  scope <- setup$scopes[[1]]
  future <- rows_of(trajectories(run_mse(om, omp04(), 30, 1)), stock = "sardine_west", year = 2020)
  fan <- explored_fans(setup, omp04(), "omp17")$sardine_west$ssb
  expect_equal(fan$quantiles[fan$years == 2020, 3], median(future$ssb))
  work <- list(inputs = curve_inputs(setup, setup$candidates[[1]], scope, setup$limits))
  work <- extend_curve(setup, extend_curve(setup, work))
  at_zero <- run_mse(om, omp04(beta = 0), 30, 1, risk = west)
  expect_equal(work$rows$west[1], value_of(at_zero, "sardine_west", "west"))
  expect_match(toString(limits_banner(setup, setup$limits, scope)), "falls below 89 kt")
})

test_that("a slider changes its own value and no other", {
  start <- function(...) omp04(..., delta = 0.8, sardine_max_tac = Inf)
  setup <- explorer_setup(operating_model("omp08"), start(alpha_ads = 0.72858), n_sim = 10)
  candidate <- setup$candidates[[1]]
  expect_false("sardine_max_tac" %in% names(candidate$sliders))
  expect_equal(moved_to(candidate, alpha_ns = 0.4), start(alpha_ns = 0.4, alpha_ads = 0.4))
  expect_refusal(moved_to(candidate, beta = 2), "`beta`")
  expect_refusal(moved_to(candidate, beta = NA_real_), "`beta`")
  expect_refusal(moved_to(candidate, anchovy_min_tac = 700), "must not exceed")

  range <- list(alpha_ads = c(0, 3), delta = c(0.5, 1))
  free <- new_candidates(list(a = omp04()), range, fisheries()$south_africa)[[1]]
  expect_equal(free$sliders$delta$ends, c(0.5, 1))
  expect_equal(moved_to(free, alpha_ns = 0.4)$settings$alpha_ads, 2 * 0.72858)
  expect_equal(moved_to(free, alpha_ns = 0.4, alpha_ads = 3)$settings$alpha_ads, 3)
})

test_that("a user's rule has a slider for each parameter that is one number", {
  rule <- management_procedure(
    "custom",
    january = function(obs, share, years, shift, floor, steps) {
      smooth <- rowMeans(recent(obs, "biomass", years), TRUE)
      list(tac = pmax(share * smooth + shift, floor, steps[1]))
    },
    share = 0.1, years = 3L, shift = -5, floor = 0, steps = c(1, 2)
  )
  setup <- explorer_setup(sprat(), rule, n_sim = 20)
  candidate <- setup$candidates[[1]]
  expect_equal(
    lapply(candidate$sliders, `[[`, "ends"),
    list(share = c(0, 0.2), years = c(0, 6), shift = c(-10, 0), floor = c(0, 1))
  )
  expect_identical(moved_to(candidate, years = 2)$parameters$years, 2L)
  expect_refusal(moved_to(candidate, years = 2.5), "`years`")
  candidate$searched <- "years"
  expect_match(tune_candidate(setup, candidate, setup$scopes[[1]], c(sprat = 0.2))$text, "whole")
})

test_that("its numbers are run_grid()'s, for a reference set and for each model", {
  models <- c(two_regimes(), list(test = operating_model("iberian_sardine", regime = "medium")))
  procedures <- list(own = reserve_rule(), ramp = hcr2())
  # This statistic has no value without a catch, which it tells from all replicates together.
  withr::local_options(pelagicmse.check_mixing = FALSE)
  statistics <- list(peak = function(x) apply(x$catch, 1, max) / any(x$tac > 0))
  arguments <- list(models, n_sim = 100, seed = 3, weights = c(3, 1, 0))
  explored <- function(...) {
    do.call(explorer_setup, c(arguments, list(procedures, 0.3, statistics = statistics, ...)))
  }
  setup <- explored()
  grid <- function(...) performance_table(do.call(run_grid, c(arguments, list(...))))
  expected <- rbind(
    grid(procedures, statistics = statistics), grid(management_procedure("no_catch"))
  )
  for (i in 1:4) {
    rows <- compared_in(setup, i, statistics = "peak")$rows
    rows$mp <- c("no_catch", names(procedures))[rows$place + 1]
    wanted <- rows_of(expected, om = c("weighted", names(models))[i])
    wanted <- wanted[rows, on = c("mp", "statistic")]
    expect_equal(nrow(rows), 8)
    expect_equal(rows[, c("value", "se")], wanted[, c("value", "se")])
    verdicts <- plain_verdicts(wanted$value, wanted$se, 0.3)
    expect_equal(rows$verdict, ifelse(rows$statistic == "risk", verdicts, NA))
  }

  worst <- rows_of(compared_in(explored(over = "worst"))$rows, place = 1)
  own <- rows_of(expected, mp = "own")
  expect_equal(worst$value, c(
    max(rows_of(own, om = c("low", "poor"), statistic = "risk")$value),
    rows_of(own, om = "weighted", statistic = "average_catch")$value
  ))
  expect_message(res <- whole_run(setup, procedures, setup$scopes[[2]]), "no run without a catch")
  expect_named(res$runs, names(procedures))
})

test_that("a statistic that only one component has is shown for that component", {
  om <- operating_model("omp17", "two_stock")
  west <- list(west = function(x) if (x$stock == "sardine_west") rowMeans(x$biomass))
  setup <- explorer_setup(om, omp04(), c(sardine = 0.5), n_sim = 20, statistics = west)
  shown <- function(...) shown_stocks(compared_in(setup, ...), setup$scopes[[1]])
  expect_setequal(shown(), c("sardine", "anchovy"))
  expect_setequal(shown(statistics = "west"), c("sardine", "anchovy", "sardine_west"))
})

test_that("a candidate that cannot run on a model is named, and hides no other", {
  models <- list(both = few_draws(20), anchovy = few_draws(20, "omp18rev"))
  setup <- explorer_setup(models, list(built_in = omp04(), own = fixed_share()), n_sim = 20)
  expect_equal(setup$scopes[[setup$opening]]$label, "both")
  found <- compared_in(setup, 3)
  expect_match(found$refusals, "^own cannot be run.*anchovy only")
  expect_match(found$remarks, "built_in is run as \"anchovy_candidate\"")
  expect_equal(unique(found$rows$place), c(1, 0))
  skip_if_not_installed("shiny")
  page <- list(
    candidates = setup$candidates, id = names(setup$candidates)[2], scope = setup$scopes[[3]],
    limits = setup$limits, curve = function() list()
  )
  expect_match(toString(trade_off_view(setup, page)), "no line, as this candidate cannot be run")
  alone <- management_procedure("anchovy_candidate", alpha_ns = 0.72858)
  expect_equal(found$rows$value[1], value_of(run_mse(models$anchovy, alone, 20, 1), "anchovy"))
})

test_that("the page's curve is trade_off_curve()'s, whatever beta and alpha are", {
  skip_if_not_installed("shiny")
  suppressPackageStartupMessages(withr::local_package("shiny"))
  limits <- c(sardine = 0.5, anchovy = 0.4)
  setup <- explorer_setup(operating_model("omp08"), NULL, limits, 100, 1)
  move <- function(name, value) {
    list(x = list(kind = "value", owner = "1", name = name, value = value))
  }
  shiny::testServer(explorer_server(setup), {
    session$setInputs(view = "trade_off")
    expect_null(curve()$rows)
    for (i in 1:30) if (is.null(curve()$rows)) session$elapse(300)
    whole <- trade_off_curve(
      setup$models[[1]], setup$candidates[[1]]$mp, limits,
      n_sim = 100, seed = 1, parameter = c("beta", "alpha_ns")
    )
    expect_gt(sum(whole$alpha_ns > 0, na.rm = TRUE), 1)
    session$setInputs(moved = move("beta", 0.2))
    expect_equal(curve()$rows$alpha_ns, whole$alpha_ns)
    session$setInputs(moved = move("anchovy_min_tac", 100))
    expect_null(curve()$rows)
  })
})

test_that("with one parameter, the line runs along its slider", {
  setup <- explorer_setup(two_regimes(), reserve_rule(), n_sim = 50, weights = c(3, 1))
  work <- list(inputs = curve_inputs(setup, setup$candidates[[1]], setup$scopes[[1]], setup$limits))
  repeat {
    work <- extend_curve(setup, work)
    if (is.null(work$row_at)) break
  }
  expect_equal(work$rows$share, seq(0, 0.2, 0.01))
  grid <- run_grid(two_regimes(), reserve_rule(0.15), c(3, 1), 50, 1)
  columns <- c("iberian_sardine_risk", "iberian_sardine_catch")
  expect_equal(as.list(work$rows[16])[columns], as.list(robustness_table(grid)[3])[columns])
})

test_that("the fans are the quantiles of trajectories()", {
  setup <- explorer_setup(few_draws(30), omp04(), n_sim = 30)
  fans <- explored_fans(setup, omp04(), "omp17")
  rows <- rows_of(trajectories(run_mse(few_draws(30), omp04(), 30, 1)), year = 2020)
  at <- function(fan) fan$quantiles[fan$years == 2020, c(1, 3, 5)]
  of <- function(stock, name) {
    stats::quantile(rows_of(rows, stock = stock)[[name]], c(0.05, 0.5, 0.95), names = FALSE)
  }
  expect_equal(at(fans$anchovy$ssb), of("anchovy", "ssb"))
  expect_equal(at(fans$sardine$biomass), of("sardine", "biomass"))
  expect_equal(at(fans$sardine$catch), of("sardine", "directed_catch"))
})

test_that("a chart puts each value in its place", {
  skip_if_not_installed("shiny")
  chart <- svg_chart("a", c(10, 20), c(0, 100), list(line_layer(c(10, 15), c(0, 52.5), "median")))
  # The plot spans 54 to 422 across, and 204 to 12 upwards for 0 to 105.
  expect_match(as.character(chart), 'points="54.0,204.0 238.0,108.0"', fixed = TRUE)
})
