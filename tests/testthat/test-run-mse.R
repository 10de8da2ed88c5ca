om <- operating_model("omp17")

test_that("results are bit-identical for any threads, and with or without stored years", {
  one <- run_mse(om, omp04(), 500, seed = 4, threads = 1)
  for (threads in c(2, 7)) {
    expect_identical(run_mse(om, omp04(), 500, seed = 4, threads = threads)$runs, one$runs)
  }
  brief <- run_mse(om, omp04(), 500, seed = 4, keep = "summary")
  expect_identical(performance_table(brief), performance_table(one))
  expect_error(trajectories(brief), "keep = \"all\"")
})

test_that("replicate 7 is the same whether 10 or 1000 are run", {
  few <- run_mse(om, omp04(), 10, seed = 4)
  many <- run_mse(om, list(omp08(), omp04()), 1000, seed = 4)
  seventh <- function(table) as.list(rows_of(table, sim = 7, mp = "omp04"))
  expect_identical(seventh(trajectories(few)), seventh(trajectories(many)))
  expect_identical(seventh(catch_limits(few)), seventh(catch_limits(many)))
})

test_that("R's generator is used only when the seed is left out", {
  withr::local_seed(1)
  before <- .Random.seed
  first <- run_mse(om, omp04(), 5, seed = 1)
  expect_identical(.Random.seed, before)
  unseeded <- run_mse(om, omp04(), 5)
  expect_false(identical(unseeded$runs, first$runs))
  expect_identical(withr::with_seed(1, run_mse(om, omp04(), 5))$runs, unseeded$runs)
})

test_that("tables have a row for every procedure, replicate, stock and year", {
  result <- run_mse(om, list(a = omp04(), omp08()), 1002, seed = 1)
  table <- trajectories(result)
  expect_equal(nrow(unique(table, by = c("mp", "sim", "stock", "year"))), 2 * 1002 * 2 * 21)
  expect_equal(unique(table$mp), c("a", "omp08"))
  expect_equal(range(table$year), c(2016, 2036))
  expect_equal(unique(table[sim == 1002, draw]), 2)
  expect_false(anyNA(table) || anyNA(catch_limits(result)))
  opening <- trajectories(result, start = TRUE)[year == 2015 & mp == "a" & sim <= 1000]
  expect_equal(opening$n_2, om_draws(om)$n_2)
  expect_true(all(is.na(opening$catch)))
})

test_that("2016 is as published under every procedure", {
  result <- run_mse(om, list(omp04(), management_procedure("no_catch")), 20, seed = 1)
  first <- unique(catch_limits(result)[year == 2016, limit_names, with = FALSE])
  expect_equal(
    unname(unlist(first)), c(64.563, 64.928, 254.483, 354.326, 354.326, 25.866, 31.463, 31.463)
  )
  expect_within(catch_limits(result)[year == 2016, small_tab_directed], 4.545, 5e-4)
  table <- trajectories(result)
  expect_equal(unique(table[year == 2016, survey_recruits]), c(0.811, 118.075))
  expect_equal(unique(table[year > 2016 & mp == "no_catch", catch]), 0)
})

test_that("the opening recruitment is the inverse-variance mean, by hand", {
  changes <- list(
    sr_a = 30, sr_b = 1, sr_centre = "median", sigma_r = 0.5, s_cor = 0.6, last_residual = -1,
    k_recruit = 0.5
  )
  result <- run_mse(any_scale(edited_om("omp17", "sardine", changes)), omp04(), 3, seed = 1)
  # From the survey: (1.622 x 1.351714 + 0.013) x 1.351714 = 2.98118, variance 0.407625.
  # From the curve: 30 exp(-0.3) = 22.22455, variance 0.16.
  expected <- exp((log(2.98118) * 0.16 + log(22.22455) * 0.407625) / 0.567625)
  expect_close(
    trajectories(result, TRUE)[year == 2015 & stock == "sardine", recruits], expected, 1e-5
  )
})

test_that("a run too large to store is refused at once", {
  expect_error(run_mse(om, omp04(), 1e7), "keep = \"summary\"")
})

test_that("an overflow inside a thread is reported by replicate", {
  wild <- list(sr_a = c(rep(30, 39), 1e308, rep(30, 960)), sr_b = 1)
  expect_error(
    run_mse(any_scale(edited_om("omp17", "sardine", wild)), omp04(), 100, seed = 1, threads = 2),
    "Replicate 40 overflowed"
  )
})

test_that("a long run can be interrupted, and the next one is unharmed", {
  skip_on_os("windows")
  skip_if_not_installed("callr")
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$run(load_this_package, list(package_source()))
  session$run(function() {
    om <- pelagicmse::operating_model("omp17", horizon = 500)
    mp <- pelagicmse::management_procedure("omp04")
    assign(
      "run", function(n) pelagicmse::run_mse(om, mp, n, 1, keep = "summary")$n_sim, globalenv()
    )
    get("run")(1)
  })
  session$call(function() tryCatch(get("run")(5e6), interrupt = function(e) "interrupted"))
  Sys.sleep(2)
  session$interrupt()
  expect_equal(session$poll_process(20000), "ready")
  expect_equal(session$read()$result, "interrupted")
  expect_equal(session$run(function() get("run")(3)), 3)
})
