# The run layer's functions, on the fishery that they were not first written for.

test_that("results do not depend on threads, chunks, checkpoints or workers", {
  om <- sprat_posterior(biomass_cv = 0.2)
  own <- management_procedure("custom", january = function(obs) list(tac = 0.3 * obs$biomass))
  run <- function(...) run_mse(om, list(tac_ramp(), own), 70, 3, ...)$runs
  whole <- run(threads = 1)
  folder <- withr::local_tempdir()
  expect_equal(run(threads = 3, chunk_size = 9, checkpoint = folder), whole, tolerance = 0)
  unlink(file.path(folder, "part-1-2-10.rds"))
  expect_equal(run(chunk_size = 9, checkpoint = folder), whole, tolerance = 0)
  expect_identical(run(keep = "summary")[[1]]$tallies, whole[[1]]$tallies)
  skip_if_not_installed("future")
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  expect_equal(run(chunk_size = 25), whole, tolerance = 0)
})

test_that("each rule is tuned to a risk or a target", {
  om <- sprat(biomass_cv = 0.2)
  own <- management_procedure("custom", share = 0.1, january = function(obs, share) {
    list(tac = share * obs$biomass)
  })
  tuned <- list(
    tune_mp(om, f_ramp(), 0.2, 200, 1, n_confirm = 200),
    tune_mp(om, management_procedure("constant_catch", tac = 1), c(sprat = 0.2), 200, 1),
    tune_mp(om, own, 0.2, 200, 1, "share", c(0, 1), n_confirm = 200)
  )
  for (mp in tuned) expect_equal(value_of(run_mse(om, mp, 200, 1), "sprat"), 0.2)
  expect_equal(lapply(tuned, function(mp) names(mp$tuning$values)), list("scale", "tac", "share"))
  mp <- tune_mp(om, tac_ramp(), target = 60, statistic = "average_catch", n_sim = 200, seed = 1)
  expect_equal(tuning_table(mp)$value, 60, tolerance = 1e-3)
  expect_refusal(trade_off_curve(om, f_ramp()), "For one stock, `tune_mp\\(\\)`")
  expect_refusal(tune_mp(om, f_ramp(), c(sardine = 0.2)), "the stocks here are \"sprat\"")
})

test_that("a stock that is named like a South African one is not taken for it", {
  table <- function(name) performance_table(run_mse(sprat(name = name), tac_ramp(), 50, 1))[, -2]
  for (name in stock_names) expect_identical(table(name), table("sprat"))
  expect_refusal(
    run_grid(list(sprat(name = "sardine"), operating_model()), with_no_catch()), "use one"
  )
})

test_that("grids, differences and equivalent risks work", {
  models <- list(base = sprat(), noisy = sprat_posterior(biomass_cv = 0.5))
  grid <- run_grid(models, with_no_catch(tac_ramp()), c(3, 1), 100, 1)
  table <- robustness_table(grid, 0.1)[mp == "ramp"]
  expect_equal(table$sprat_catch[3], sum(c(0.75, 0.25) * table$sprat_catch[1:2]))
  expect_equal(table$within_limits, table$sprat_risk <= 0.1)
  expect_equal(
    paired_differences(grid)[statistic == "average_catch", difference], -table$sprat_catch
  )
  equivalent <- risk_equivalence(models[[1]], models[[2]], tac_ramp(), n_sim = 100, seed = 1)
  expect_equal(equivalent$old_with_catch[1], table$sprat_risk[1])
  expect_refusal(run_grid(list(a = sprat(), b = sprat(name = "smelt")), tac_ramp()), "no stock in")
  for (type in c("performance", "final_biomass")) draws_cleanly(autoplot(grid, type))
})

test_that("real surveys are placed among the simulated ones", {
  known <- data.frame(year = 2026, biomass = 300)
  om <- sprat(
    biomass_cv = 0.3, biomass_lag = 1, history = sprat_history, recruit_month = 6, known = known
  )
  result <- run_mse(om, tac_ramp(), 400, 1)
  simulated <- trajectories(result)[year == 2026, survey_biomass]
  surveys <- data.frame(year = 2025:2027, biomass = c(300, stats::median(simulated), 5))
  recruit <- data.frame(year = 2025, recruits = 9000)
  check <- any_scale(reality_check(result, biomass = surveys, recruit = recruit))
  expect_equal(check$survey, c(rep("biomass", 3), "recruit"))
  expect_equal(check$percentile, c(NA, 50, 0, 100))
  draws_cleanly(autoplot(check))
  expect_said(reality_check(result, rbind(surveys, c(2010, 7))), "out: `biomass` sprat \\(2010")
  expect_refusal(
    reality_check(run_mse(sprat(), tac_ramp(), 5), recruit = surveys), "has no recruit survey"
  )
})

test_that("plots show the stock's own calendar, measure and limits", {
  om <- sprat(start_month = 7, history = sprat_history)
  result <- run_mse(om, with_no_catch(tac_ramp()), 50, 1)
  fan <- autoplot(result)
  expect_equal(fan$labels$y, "1 July biomass (kt)")
  expect_equal(
    fan$layers[[3]]$data[year == 2030 & mp == "ramp", median],
    trajectories(result)[year == 2030 & mp == "ramp", stats::median(ssb)]
  )
  for (type in c("biomass", "catch", "performance", "final_biomass")) {
    draws_cleanly(autoplot(result, type))
  }
  draws_cleanly(autoplot(om))
  draws_cleanly(autoplot(run_mse(sprat(), tac_ramp(), 5, 1)))
  expect_refusal(autoplot(sprat()), "no history")
  expect_refusal(autoplot(result, "west_share"), "must be one of")
  shape <- autoplot(revising(f_ramp))
  expect_equal(shape$labels$y, "Fishing mortality")
  expect_equal(range(shape$data$tac[1:301]), c(0, 0.7))
  draws_cleanly(shape)
  draws_cleanly(autoplot(management_procedure("custom", january = function(obs) list(tac = 5))))
})

test_that("objects are saved, and a report's code makes them again", {
  withr::local_dir(withr::local_tempdir())
  iberian <- operating_model("iberian_sardine", regime = "medium")
  posterior <- sprat_posterior(history = sprat_history, recruit_month = 3)
  write_draws(posterior$draws, "draws.csv")
  objects <- list(
    run_mse(iberian, with_no_catch(hcr2()), 30, 1), run_mse(posterior, revising(tac_ramp), 30, 1),
    run_grid(list(a = sprat(), b = sprat(max_f = 0.2)), f_ramp(), n_sim = 30, seed = 1),
    tune_mp(sprat(), management_procedure("constant_catch", tac = 0), 0.2, 30, 1, n_confirm = 30)
  )
  for (x in objects) {
    expect_identical(input_hash(load_mse(save_mse(x, "x.rds"))), input_hash(x))
    again <- new.env()
    eval(parse(text = rerun_code(x)[-1]), again)
    expect_identical(input_hash(again$x), input_hash(x))
    words <- unlist(report_content(x)[c("title", "summary", "results", "procedures", "draws")])
    expect_false(any(grepl("anchovy|November|bycatch", words, ignore.case = TRUE)))
  }
  expect_silent(rerun_mse(objects[[1]]))
  skip_if_not(requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available())
  text <- function(x) paste(readLines(write_report(x, "x.html"), warn = FALSE), collapse = " ")
  named <- run_mse(sprat(name = "a<img src=x>"), tac_ramp(), 20, 1)
  expect_false(grepl("<img src=x", text(named), fixed = TRUE))
  advice <- recommend_tac(hcr2(), data.frame(year = 2020, biomass = 400))
  expect_in_document(text(advice), "0.1200")
})
