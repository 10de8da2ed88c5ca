# risk_limit(): what it counts, and what it reaches.

two <- few_draws(25, sardine = "two_stock")
one <- few_draws(25)
west <- function(limit = 0.3, ...) risk_limit(limit, "sardine_west", "ssb", years = 2007, ...)
anchovy <- function(limit = 0.3, ...) {
  risk_limit(limit, "anchovy", "biomass", years = 1984:1999, fraction = 0.3, ...)
}
rule <- function(...) management_procedure("omp17_candidate", sardine_min_tac = 0, ...)

expect_limits <- function(limits, om, mp, reference) {
  runs <- list(reference(mp), reference(management_procedure("no_catch")))
  run <- function(mp) runs[[1 + (mp$rule == "no_catch")]]
  expected <- vapply(limits, reference_risk, 0, om, mp, run)
  expect_true(all(expected > 0 & expected != 1))
  for (width in engine_widths()) {
    withr::local_options(pelagicmse.width = width)
    table <- performance_table(
      run_mse(om, mp, 60, 3, keep = "summary", risk = limits), names(limits)
    )
    expect_close(table$value[match(names(limits), table$statistic)], expected)
  }
}

test_that("the engine counts South African limits as the plain R reference does", {
  expect_limits(list(
    west = west(statistic = "share_below"), early = west(period = 2016:2020), anchovy = anchovy(),
    total = risk_limit(
      0.5, "sardine", "ssb", 1991:1994, fraction = 0.8, statistic = "max_annual_risk"
    ),
    south = risk_limit(9, "sardine_south", "biomass", threshold = 300, statistic = "longest_below"),
    added = west(relative = "added"), ratio = anchovy(2, relative = "ratio"),
    lowest = west(statistic = "lowest_over_threshold"),
    final = risk_limit(100, "sardine", "ssb", statistic = "final_biomass", period = 2020:2030),
    shift = risk_limit(0.5, "sardine", "biomass", statistic = "leftward_shift"),
    tenth = risk_limit(0.5, "anchovy", "ssb", statistic = "leftward_shift", probability = 0.1)
  ), two, omp04(), function(mp) lapply(reference_run(two, mp, 60, 3), `[[`, "stocks"))
})

test_that("it does so for a single stock, past one mask of years", {
  om <- sprat(horizon = 35, lead_in = 2, history = sprat_history)
  limit <- function(...) risk_limit(0.5, "sprat", ...)
  expect_limits(list(
    total = limit("biomass", years = 2021:2023, fraction = 0.8, statistic = "share_below"),
    late = limit("ssb", threshold = 170, statistic = "max_annual_risk", period = 2028:2061),
    added = limit("ssb", years = 2022, statistic = "max_annual_risk", relative = "added"),
    shift = limit("ssb", statistic = "leftward_shift")
  ), om, tac_ramp(), function(mp) {
    lapply(single_reference(om, mp, 60, 3), function(year) list(sprat = year))
  })
})

test_that("what is left out is the model's own, and named numbers are the same limits", {
  table <- function(risk) performance_table(run_mse(two, omp04(), 40, 1, risk = risk))
  expect_identical(table(c(sardine = 0.3, anchovy = 0.2)), table(NULL))
  expect_identical(table(risk_limit(0.3, "sardine")), table(NULL))
  own <- table(
    list(mine = risk_limit(0.3, "anchovy"), half = risk_limit(0.3, "sardine", fraction = 0.5))
  )
  expect_equal(own[statistic == "mine", -3], own[statistic == "risk" & stock == "anchovy", -3])
  halved <- run_mse(with_settings(two, list(threshold_scale = 0.5)), omp04(), 40, 1)
  expect_equal(own[statistic == "half", value], value_of(halved, "sardine"))
  values <- function(risk) {
    tune_mp(one, rule(beta = 0.1, alpha_ns = 0.5), risk, 50, 1, n_confirm = 2)$settings
  }
  expect_identical(values(list(a = risk_limit(0.8, "sardine"))), values(c(sardine = 0.8)))
})

test_that("the leftward shift has the error that it shows from seed to seed", {
  found <- rbindlist(lapply(1:60, function(seed) {
    performance_table(run_mse(sprat(), f_ramp(), 600, seed, keep = "summary"), "leftward_shift")
  }))
  expect_within(mean(found$se) / sd(found$value), 1, 0.3)
})

test_that("a limit says what it is", {
  expect_equal(format(west(statistic = "share_below")), paste(
    "For west sardine, the share of years with spawning biomass below its 2007 level must be at",
    "most 0.3."
  ))
  expect_equal(format(
    risk_limit(0.05, threshold = 800, period = 2039:2048, relative = "added")
  ), paste(
    "In 2039-2048, the risk that biomass falls below 800 kt at least once, less that with no",
    "catch, must be at most 0.05."
  ))
  expect_match(format(risk_limit(0.7, statistic = "leftward_shift")), "20% point .* at least 0.7")
  level <- median(om_history(two)[stock == "sardine_west" & year == 2007, ssb])
  expect_match(limit_sentence(west(), list(two)), sprintf("2007 level \\(about %.3g kt", level))
})

test_that("two controls are tuned to several limits over models that differ in their stocks", {
  models <- list(one = one, two = two)
  limits <- list(
    west = west(statistic = "share_below"), anchovy = anchovy(0.5),
    shift = risk_limit(0.2, "sardine", statistic = "leftward_shift")
  )
  mp <- rule(beta = 0.1, alpha_ns = 0.5)
  expect_message(
    tuned <- tune_mp(models, mp, limits, 100, 1, n_confirm = 100), "over \"two\" alone"
  )
  found <- function(mp, ...) {
    table <- performance_table(run_grid(models, mp, NULL, 100, 1, ...), names(limits))
    rows_of(table, om = "weighted")[match(names(limits), statistic), value]
  }
  excess <- function(values) (values - limit_values(limits)) * c(1, 1, -1)
  expect_equal(found(tuned), tuning_table(tuned)$value)
  expect_true(all(excess(found(tuned)) <= 1e-12))
  higher <- function(beta, alpha) {
    s <- tuned$settings
    found(rule(beta = beta * s$beta, alpha_ns = alpha * s$alpha_ns), risk = limits)
  }
  expect_gt(max(excess(higher(1.01, 1))[-2]), 0)
  expect_gt(excess(higher(1, 1.01))[2], 0)
  expect_identical(
    tuning_table(tune_mp(models, tuned, NULL, 100, 1, n_confirm = 100))$target, c(0.3, 0.5, 0.2)
  )

  curve <- trade_off_curve(models, mp, limits, c(0, tuned$settings$beta), 100, 1)
  expect_equal(unlist(curve[2, names(limits), with = FALSE], use.names = FALSE), found(tuned))
  expect_equal(curve$binding[1], "anchovy")
  expect_match(read_as(report_content(curve), "summary"), "^The limits. For west sardine")
})

test_that("a limit is carried to a new model", {
  new <- few_draws(25, sardine = "two_stock", start_year = 2023)
  limits <- list(west = west(), shift = risk_limit(0.5, "sardine", statistic = "leftward_shift"))
  found <- risk_equivalence(two, new, omp04(), n_sim = 50, seed = 1, risk = limits)
  of <- function(om) {
    performance_table(run_mse(om, with_no_catch(omp04()), 50, 1, risk = limits), names(limits))
  }
  old <- of(two)[statistic == "west", value]
  expect_equal(found$statistic, c("west", "shift"))
  expect_equal(found$additive, c(
    old[1] - old[2] + of(
      new
    )[statistic == "west", value[2]], of(two)[statistic == "shift", value[1]]
  ))
})

limits <- list(west = west(statistic = "share_below"), added = anchovy(relative = "added"))
run <- function(..., risk = limits) run_mse(two, omp04(), 40, 1, ..., risk = risk)

test_that("limits reach parts, workers, checkpoints and stored files", {
  table <- performance_table(run())
  folder <- withr::local_tempdir()
  for (i in 1:2) {
    expect_identical(performance_table(run(checkpoint = folder, chunk_size = 15)), table)
  }
  expect_refusal(run(checkpoint = folder, chunk_size = 15, risk = limits[1]), "`risk` differs")
  expect_refusal(run(checkpoint = folder, chunk_size = 15, risk = NULL), "`risk` differs")
  stored <- function(x) load_mse(save_mse(x, withr::local_tempfile()))
  expect_identical(performance_table(expect_silent(rerun_mse(stored(run())))), table)
  expect_identical(stored(limits), limits)
  expect_false(input_hash(run()) == input_hash(run(risk = limits[1])))
  skip_if_not_installed("future")
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  own <- list(past = function(x) x$history$ssb[, "2007"] + x$draw)
  expect_identical(
    performance_table(run(chunk_size = 25, statistics = own))[statistic != "past"], table
  )
})

test_that("a checkpoint that lacks a tuned procedure's limit counts it on resuming", {
  limit <- risk_limit(0.3, threshold = 120)
  tuned <- tune_mp(sprat(), tac_ramp(), limit, 40, 1, n_confirm = 40)
  folder <- withr::local_tempdir()
  resume <- function(mp) run_mse(sprat(), mp, 40, 1, checkpoint = folder, chunk_size = 25)
  bare <- resume(untuned(tuned))
  expect_equal(value_of(resume(tuned), "sprat", "limit"), tuning_table(tuned)$value)
  expect_identical(performance_table(resume(untuned(tuned))), performance_table(bare))
})

test_that("a finished run is judged by new limits only if it comes out the same again", {
  expect_identical(performance_table(judged_by(run(risk = NULL), limits)), performance_table(run()))
  file <- withr::local_tempfile(lines = "0.2")
  reading <- management_procedure("custom", file = file, january = function(obs, file) {
    list(tac = scan(file, quiet = TRUE) * obs$biomass)
  })
  result <- run_mse(sprat(), reading, 10, 1)
  writeLines("0.3", file)
  expect_refusal(autoplot(result, risk = risk_limit(0.1, threshold = 90)), "Make the run anew")
})

test_that("the dashed line is the limit's threshold, on its biomass", {
  plot <- autoplot(run())
  layer <- function(geom) Filter(function(x) inherits(x$geom, geom), plot$layers)
  history <- om_history(two)
  lines <- layer("GeomHline")[[1]]$data
  expect_equal(
    as.character(lines$stock), c("Sardine, west: spawning biomass", "Anchovy: total biomass")
  )
  expect_equal(lines$value, c(
    history[stock == "sardine_west" & year == 2007, median(ssb)],
    0.3 * median(history[stock == "anchovy" & year %in% 1984:1999, mean(biomass), by = draw]$V1)
  ))
  fan <- layer("GeomRibbon")[[1]]$data
  future <- trajectories(run())[year == 2030]
  expect_equal(fan[year == 2030, median[1:2]], c(
    future[stock == "sardine_west", median(ssb)], future[stock == "anchovy", median(biomass)]
  ))
  draws_cleanly(plot)
  draws_cleanly(autoplot(two, risk = limits))
  draws_cleanly(autoplot(run(), "performance"))
})

test_that("a tuned limit that another model cannot count stops nothing", {
  tuned <- tune_mp(
    sprat(history = sprat_history), tac_ramp(), risk_limit(0.5, years = 2022), 40, 1, n_confirm = 40
  )
  expect_message(result <- run_mse(sprat(), tuned, 10, 1), "not judged on every model")
  expect_output(print(result), "not judged")
  expect_match(report_content(result)$summary, "No limit could be judged")
})

test_that("bad limits are refused by name", {
  expect_refusal(risk_limit(30, "sardine"), "`limit`")
  expect_refusal(risk_limit(68, statistic = "leftward_shift"), "`limit`")
  expect_refusal(risk_limit(0.3, years = 2007, threshold = 80), "either `years` or `threshold`")
  expect_refusal(risk_limit(0.3, threshold = 8e5), "tonnes")
  expect_refusal(risk_limit(0.3, fraction = 10), "0.1 for 10%")
  expect_refusal(risk_limit(0.3, period = c(2030, 2040)), "2030:2040")
  expect_refusal(risk_limit(50, years = 2007, statistic = "average_catch"), "no use for `years`")
  expect_refusal(
    risk_limit(0.3, statistic = "added_risk", relative = "ratio"), "no use for `relative`"
  )
  expect_refusal(risk_limit(0.3, measure = "ssb", statistic = "final_over_capacity"), "`measure`")
  expect_refusal(risk_limit(0.3, probability = 0.1), "no use for `probability`")
  expect_refusal(run(risk = risk_limit(0.3)), "needs a `stock`")
  expect_refusal(run(risk = risk_limit(0.3, "west")), "`risk` names \"west\"")
  expect_refusal(run(risk = risk_limit(0.3, "sardine", statistic = "rsk")), "`statistic`")
  expect_refusal(run(risk = west(period = 2030:2040)), "2037-2040, outside the projection")
  expect_refusal(run(risk = risk_limit(0.3, "sardine", years = 2014:2019)), "`years` has 2016-2019")
  expect_refusal(run(risk = list(risk = west())), "would be called \"risk\"")
  expect_refusal(run(risk = list(a = west(), a = anchovy())), "distinct names")
  expect_refusal(run(risk = c(a = west(), b = anchovy())), "not c\\(\\)")
  expect_warning(run(risk = risk_limit(0.3, "sardine_west", "ssb")), "which is for total biomass")
  expect_warning(
    run_mse(sprat(), tac_ramp(), 5, 1, risk = risk_limit(0.3, threshold = 12000)), "out of scale"
  )
})
