# The new statistics of one stock and period, from the years of a run with no catch beside it.
expected_statistics <- function(result, stocks, measure, tac, years, level) {
  future <- rows_of(trajectories(result), stock = stocks, year = years)
  of <- function(name, procedure) as_matrix(rows_of(future, mp = procedure), name)
  below <- function(procedure) of(measure, procedure) < of("threshold", procedure)
  tac <- as_matrix(rows_of(catch_limits(result), mp = "rule", year = years), tac)
  reference_statistics(
    below("rule"), of("biomass", "rule"), tac, below("no_catch"), of("biomass", "no_catch"), level
  )
}

expect_statistics <- function(table, stock, expected, period = NULL) {
  names <- paste0(names(expected), if (!is.null(period)) "_", period)
  rows <- rows_of(table, stock = stock)[match(names, statistic)]
  expect_close(rows$value, vapply(expected, mean, 0), label = stock)
  expect_close(rows$se, vapply(expected, function(x) sd(x) / sqrt(length(x)), 0), label = stock)
}

test_that("the new statistics follow from the years, for each component and period", {
  om <- operating_model("omp17", "two_stock", horizon = 35)
  periods <- list(short = 2016:2020, one = 2030)
  levels <- c(sardine = 95, sardine_west = 40, sardine_south = 30, anchovy = 300)
  years <- run_mse(om, with_no_catch(rule = omp04()), 200, 1)
  table <- performance_table(
    run_mse(om, omp04(), 200, 1, keep = "summary", periods = periods, low_tac = levels)
  )
  tacs <- c("sardine_tac", "sardine_tac_west", "sardine_tac_south", "anchovy_tac_final")
  for (i in 1:4) {
    stock <- names(levels)[i]
    parts <- if (i == 1) c("sardine_west", "sardine_south") else stock
    expected <- function(span) {
      expected_statistics(
        years, parts, if (i == 4) "ssb" else "biomass", tacs[i], span, levels[[i]]
      )
    }
    expect_statistics(table, stock, expected(2017:2051))
    for (period in names(periods)) expect_statistics(
      table, stock, expected(periods[[period]]), period
    )
  }
  expect_equal(unique(table$period), c(NA, "short", "one"))
  expect_false("catch_variation_one" %in% table$statistic)
})

test_that("they do so for a single stock, at every width, and past one mask of years", {
  om <- sprat(horizon = 61, threshold = 170)
  for (width in engine_widths()) {
    withr::local_options(pelagicmse.width = width)
    years <- run_mse(om, with_no_catch(rule = tac_ramp()), 50, 1)
    table <- performance_table(
      run_mse(om, tac_ramp(), 50, 1, periods = list(thirty = 2026:2055), low_tac = 50)
    )
    expect_statistics(
      table, "sprat", expected_statistics(years, "sprat", "ssb", "tac", 2025:2085, 50)
    )
    expect_statistics(
      table, "sprat", expected_statistics(years, "sprat", "ssb", "tac", 2026:2055, 50), "thirty"
    )
  }
})

test_that("a period has the statistics of a model with that horizon", {
  periods <- performance_table(
    run_mse(operating_model(), omp04(), 50, 1, periods = list(p = 2020:2024))
  )
  alone <- performance_table(run_mse(operating_model(lead_in = 4, horizon = 5), omp04(), 50, 1))
  expect_identical(
    as.list(periods[period == "p", c("value", "se")]), as.list(alone[, c("value", "se")])
  )
})

test_that("risk over the unfished risk has the error of a ratio, and is left out if that is 0", {
  result <- run_mse(operating_model(), with_no_catch(omp04()), 500, 1)
  sardine <- trajectories(result)[stock == "sardine" & year > 2016]
  risks <- sardine[, any(biomass < threshold), by = list(mp, sim)]
  a <- risks[mp == "omp04", V1]
  b <- risks[mp == "no_catch", V1]
  ratio <- mean(a) / mean(b)
  expect_equal(value_of(result, "sardine", "risk_over_unfished"), c(ratio, 1))
  variance <- (var(a) - 2 * ratio * cov(a, b) + ratio^2 * var(b)) / mean(b)^2 / 500
  expect_equal(value_of(result, "sardine", "risk_over_unfished", "se"), c(sqrt(variance), 0))
  expect_false("risk_over_unfished" %in% table_of(sprat(threshold = 5), tac_ramp())$statistic)
})

test_that("each component can have its own threshold, which its trajectories carry", {
  thresholds <- function(...) {
    om <- operating_model("omp17", "two_stock", ...)
    future <- trajectories(run_mse(om, omp04(), 3, 1))
    c(future[sim == 3 & year == 2020, threshold], total = risk_thresholds(om)$sardine[3])
  }
  usual <- thresholds()
  history <- om_history(operating_model("omp17", "two_stock"))[draw == 3 & year %in% 1991:1994]
  expect_equal(usual[[1]], history[stock == "sardine_west", mean(biomass)])
  expect_equal(thresholds(sardine_threshold = c(sardine_west = 150)), replace(usual, 1, 150))
  expect_equal(
    thresholds(sardine_threshold = c(south = 100, sardine = 600), threshold_scale = 2),
    2 * c(600 * usual[[1]] / usual[[4]], 100, usual[[3]], total = 600)
  )
  expect_refusal(thresholds(sardine_threshold = c(100, 200)), "names of `sardine_threshold`")
  expect_refusal(
    thresholds(sardine_threshold = c(sardine_wst = 100)), "names of `sardine_threshold`"
  )
})

own <- list(
  lean = function(x) rowMeans(x$tac < 95),
  west_only = function(x) if (x$stock == "sardine_west") apply(x$biomass / x$threshold, 1, min)
)

test_that("a user's statistic is given the trajectories, in parts, and has errors", {
  om <- operating_model(
    "omp17", "two_stock", scenario = data.frame(year = 2020, biomass_missed = 0.5)
  )
  mp <- omp04(missed_survey = "last")
  given <- list()
  keep <- function(x) {
    given[[x$stock]] <<- x
    numeric(nrow(x$catch))
  }
  future <- trajectories(run_mse(om, mp, 30, 1, statistics = list(keep = keep)))[year > 2016]
  for (stock in names(given)) {
    rows <- rows_at(future, which(startsWith(future$stock, stock)))
    census <- c("biomass", "ssb", "recruits", "survey_biomass", "threshold")
    for (name in c(census, "catch", "directed_catch", "bycatch")) {
      expect_close(c(given[[stock]][[name]]), c(as_matrix(rows, name)), label = name)
    }
  }
  run <- function(...) {
    run_mse(
      om, mp, 30, 1, keep = "summary", statistics = own, periods = list(p = 2020:2024),
      low_tac = c(sardine = 95), ...
    )
  }
  table <- performance_table(run())
  expect_identical(performance_table(run(chunk_size = 7)), table)
  of <- function(stock, statistic) {
    as.list(rows_of(table, stock = stock, statistic = statistic))[c("value", "se")]
  }
  expect_equal(of("sardine", "lean_p"), of("sardine", "low_tac_frequency_p"))
  expect_equal(of("sardine_west", "west_only"), of("sardine_west", "lowest_over_threshold"))
  expect_equal(table[statistic == "west_only", stock], "sardine_west")
  keep_years <- run_mse(
    om, mp, 30, 1, keep = "summary", statistics = list(keep = keep), chunk_size = 8
  )
  expect_equal(dim(given$anchovy$catch), c(6, 20))
  expect_length(keep_years$runs[[1]]$tallies$anchovy$own_keep, 30)
})

test_that("under an F, a statistic's TAC is the catch", {
  gap <- function(x) rowSums(abs(x$tac - x$catch)) + x$recruits[, "2026"]
  result <- run_mse(sprat(), f_ramp(), 20, 1, statistics = list(gap = gap))
  expect_equal(value_of(result, "sprat", "gap"), trajectories(result)[year == 2026, mean(recruits)])
  late <- list(late = function(x) rowMeans(x$catch[, -1]))
  in_parts <- run_mse(sprat(), f_ramp(), 20, 1, statistics = late, chunk_size = 19)
  expect_equal(value_of(in_parts, "sprat", "late"), trajectories(result)[year > 2025, mean(catch)])
})

test_that("they reach grids, workers, checkpoints, stored files, plots and reports", {
  level <- 95
  statistics <- list("lean <b>" = function(x) rowMeans(x$tac < level))
  models <- list(one = few_draws(20), two = few_draws(20, sardine = "two_stock"))
  memory <- management_procedure("custom", species = "anchovy", january = function(obs) {
    list(anchovy_tac_initial = 0.1 * rowMeans(recent(obs, "anchovy_biomass", 3)))
  })
  procedures <- list(omp04(), memory)
  run <- function(..., periods = list(p = 2020:2024)) {
    run_grid(models, procedures, c(3, 1), 40, 1, ..., statistics = statistics, periods = periods)
  }
  grid <- run()
  table <- performance_table(grid)
  for (name in c("lean <b>_p", "max_annual_risk", "final_over_unfished")) {
    values <- table[mp == "omp04" & stock == "sardine" & statistic == name, value]
    expect_equal(values[3], sum(values[1:2] * c(0.75, 0.25)))
  }
  expect_output(print(grid), "lean <b>: weighted")
  limited <- robustness_table(grid, c(sardine = 0.6), "final_over_unfished")
  expect_equal(limited$within_limits, limited$sardine_final_over_unfished >= 0.6)
  expect_true("sardine_lean <b>" %in% names(limited))
  expect_true("lean <b>_p" %in% paired_differences(grid)$statistic)
  draws_cleanly(autoplot(grid, statistics = c("lean <b>", "risk_p")))
  content <- report_content(grid)
  expect_match(content$summary, "lean &#60;b&#62;")
  expect_match(content$results, "Highest annual risk&#44; p")
  expect_match(content$rerun, "level <- 95", fixed = TRUE)

  stored <- load_mse(save_mse(grid, withr::local_tempfile(fileext = ".rds")))
  folder <- withr::local_tempdir()
  expect_identical(performance_table(run(checkpoint = folder, chunk_size = 25)), table)
  expect_refusal(run(checkpoint = folder, chunk_size = 25, periods = NULL), "`periods` differs")
  level <- 50
  expect_refusal(run(checkpoint = folder, chunk_size = 25), "`statistics` differs")
  expect_false(input_hash(run()) == input_hash(grid))
  expect_identical(performance_table(expect_silent(rerun_mse(stored))), table)

  skip_if_not_installed("future")
  level <- 95
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  expect_identical(performance_table(run(chunk_size = 25)), table)
})

test_that("a result from the first release has the statistics that it can", {
  result <- load_mse(test_path("formats", "v1", "result.rds"))
  stored <- performance_table(result)
  again <- performance_table(expect_silent(rerun_mse(result)))
  expect_setequal(setdiff(again$statistic, stored$statistic), c("max_annual_risk", "longest_below"))
  expect_equal(stored, again[statistic %in% stored$statistic], ignore_attr = TRUE)
})

test_that("bad statistics, periods and levels are refused by name", {
  run <- function(...) run_mse(sprat(), tac_ramp(), 30, 1, ...)
  with_own <- function(f) run(statistics = list(mine = f))
  expect_refusal(
    run(statistics = list(function(x) 1)), "`statistics` must be a list with distinct names"
  )
  expect_refusal(run(statistics = list(risk = function(x) 1)), "would be called \"risk\"")
  expect_refusal(with_own(3), "statistics\\$mine")
  expect_refusal(
    with_own(function(x) mean(x$catch)), "\"mine\", for sprat, must return a number for each of 30"
  )
  expect_refusal(with_own(function(x) rowMeans(x$ctach)), "ctach is not available")
  expect_refusal(with_own(function(x) replace(x$catch[, 1], 7, NA)), "NA in replicate 7")
  expect_refusal(with_own(function(x) rowMeans(x$catch) / mean(x$catch)), "mixes up replicates")
  expect_warning(with_own(function(x) NULL), "gave no value")
  expect_refusal(run(periods = list(long = 2030:2040)), "periods\\$long` has 2037-2040, outside")
  expect_refusal(run(periods = list(long = c(2030, 2035))), "2030:2035")
  expect_refusal(run(periods = 2030:2035), "`periods` must be a list")
  expect_refusal(run(low_tac = c(sardine = 20)), "`low_tac` names \"sardine\"")
  expect_refusal(run(low_tac = 50000), "tonnes")
  expect_refusal(performance_table(run(), "max_anual_risk"), "Did you mean `max_annual_risk`")
  expect_refusal(autoplot(run(), "performance", statistics = "low_tac_frequency"), "`low_tac`")
})
