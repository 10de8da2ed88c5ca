# Each of these would take gigabytes or minutes if it were checked too late.

test_that("a run that is too large is refused by the name of its limit", {
  om <- operating_model("omp17")
  expect_refusal(run_mse(om, omp04(), 1e10), "`n_sim` is 10,000,000,000; the limit is 100,000,000")
  for (run in list(run_mse, function(om, ...) run_grid(list(om), ...))) {
    expect_refusal(
      run(sprat(), tac_ramp(), n_sim = 3e7, keep = "summary"),
      "`n_sim` = 30,000,000 takes .* GB.*limit is 4 GB.*max_memory"
    )
  }
  expect_refusal(run_mse(om, fixed_share(), 1e6, keep = "summary", chunk_size = 1), "100,000")
  expect_refusal(run_mse(om, fixed_share(), 2e6, keep = "summary", chunk_size = 2e6), "limit is 4")
  expect_refusal(tune_mp(om, omp04(), n_sim = 3e7), "`n_sim` = .*pelagicmse.max_memory")
  expect_refusal(tune_mp(om, omp04(), n_confirm = 1e8), "`n_confirm` = ")
  expect_refusal(trade_off_curve(om, omp04(), n_sim = 3e7), "`n_sim` = ")
  expect_refusal(mix_draws(list(om), n_draws = 1e6), "`n_draws` = ")
  withr::local_options(pelagicmse.max_memory = 1)
  expect_refusal(run_mse(om, omp04(), 1e7, keep = "summary"), "limit is 1 GB")
  withr::local_options(pelagicmse.max_memory = 0.006)
  expect_refusal(read_observations(saved(strrep(" ", 2e6))), "2 MB; the limit for a file is 1 MB")
  expect_refusal(sprat_posterior(20000, history = sprat_history), "`draws` = 20,000 takes")
  expect_refusal(with_memory_named(stop("cannot allocate vector")), "too little memory")
})

test_that("the memory that is expected covers what a result holds", {
  own <- list(statistics = list(mean = function(x) rowMeans(x$ssb)), periods = list(a = 2027:2028))
  for (om in list(sprat(), operating_model("omp17", "two_stock"))) {
    mp <- management_procedure("no_catch")
    runs <- do.call(run_mse, c(list(om, mp, 5000, 1, keep = "summary"), own))$runs
    expect_lt(as.numeric(utils::object.size(runs)), 5000 * tally_bytes(om, own))
  }
})

test_that("a list of years or points that is too long is refused before it is looked at", {
  long <- 1:2e9
  too_long <- "has 2,000,000,000 values; the limit is"
  expect_refusal(run_mse(sprat(), tac_ramp(), periods = list(a = long)), too_long)
  expect_refusal(sprat(f_ages = long), too_long)
  expect_refusal(operating_model(recruitment_period = long), too_long)
  expect_refusal(management_procedure("ramp", output = "f", biomass = long, level = 1), too_long)
  expect_refusal(trade_off_curve(operating_model(), omp04(), beta = long), too_long)
  expect_refusal(retrospective(operating_model(), long), too_long)
  expect_refusal(check_unfished(operating_model(), years = long), too_long)
  expect_equal(year_span(c(2005, 2001:2003, 2003)), "2001-2003, 2005")
})

test_that("a file that is too wide is refused", {
  wide <- function(n) {
    c(paste(c("year", aged("x", 1:n)), collapse = ","), paste0("2016", strrep(",1", n)))
  }
  expect_refusal(read_observations(saved(wide(1e5))), "columns; the limit is 100,000")
  expect_refusal(read_observations(saved(wide(10001))), "not read; the limit is 10,000")
})

test_that("the cache keeps three compiled models, and none that has lain for a month", {
  cache <- withr::local_tempdir()
  days <- c(now = 90, a = 1, b = 2, c = 3)
  folders <- file.path(cache, c(strrep(1:4, 32), "other"))
  left <- function(days) {
    for (folder in folders) dir.create(folder, showWarnings = FALSE)
    Sys.setFileTime(folders, Sys.time() - 86400 * c(days, 90))
    prune_cache(folders[1])
    dir.exists(folders)
  }
  expect_equal(left(days), c(TRUE, TRUE, TRUE, FALSE, TRUE))
  expect_equal(left(c(90, 1, 31, 31)), c(TRUE, TRUE, FALSE, FALSE, TRUE))
})
