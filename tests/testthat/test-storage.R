om <- few_draws(5)

round_trip <- function(x) load_mse(save_mse(x, withr::local_tempfile(fileext = ".rds")))

test_that("models, procedures, results, grids and curves come back, and rerun exactly", {
  result <- run_mse(om, with_no_catch(omp04(), fixed_share()), 20)
  grid <- run_grid(list(om), omp04(), n_sim = 20)
  curve <- trade_off_curve(om, omp08(), c(sardine = 0.99), 0.05, 20, 1)
  for (x in list(om, omp08(), fixed_share(), result, grid, curve)) {
    expect_identical(input_hash(round_trip(x)), input_hash(x))
  }
  expect_identical(trajectories(expect_silent(rerun_mse(round_trip(result)))), trajectories(result))
  expect_identical(performance_table(rerun_mse(round_trip(grid))), performance_table(grid))
  runs <- result$runs
  runs[[1]]$tallies$sardine$final_biomass[1] <- 1
  expect_warning(rerun_mse(replace(result, "runs", list(runs))), class = "pelagicmse_rerun_differs")
})

test_that("a result keeps the objects that a user's functions used at the time", {
  tac <- 50
  mp <- management_procedure("custom", january = function(obs) {
    list(sardine_tac = tac, anchovy_tac_initial = 0, sardine_tab_initial = 0)
  })
  result <- run_mse(om, mp, 5, 1)
  before <- input_hash(mp)
  tac <- 10
  expect_false(input_hash(mp) == before)
  expect_equal(unique(catch_limits(rerun_mse(round_trip(result)))[year > 2016, sardine_tac]), 50)
})

test_that("the file states its seed, versions and hash, and the hash follows the inputs", {
  result <- run_mse(om, omp04(), 10, 7)
  stored <- readRDS(save_mse(result, withr::local_tempfile()))
  expect_equal(
    stored[c("format_version", "package_version", "seed", "input_hash")],
    list(
      format_version = 3, package_version = this_version(), seed = 7,
      input_hash = input_hash(result)
    )
  )
  expect_equal(input_hash(run_mse(om, omp04(), 10, 7, threads = 1)), input_hash(result))
  others <- list(
    run_mse(om, omp04(), 10, 8), run_mse(om, omp04(p = 0.6), 10, 7),
    run_mse(few_draws(4), omp04(), 10, 7)
  )
  expect_false(input_hash(result) %in% lapply(others, input_hash))
})

test_that("a truncated, foreign or newer file gets a clear error", {
  file <- save_mse(om, withr::local_tempfile())
  bytes <- readBin(file, "raw", file.size(file))
  newer <- replace(readRDS(file), "format_version", format_version + 1L)
  for (n in c(0, 10, length(bytes) %/% 2, length(bytes) - 20)) {
    writeBin(bytes[seq_len(n)], file)
    expect_refusal(load_mse(file), "truncated or damaged")
  }
  saveRDS(1:3, file)
  expect_refusal(load_mse(file), "not saved by pelagicmse")
  saveRDS(newer, file)
  expect_refusal(load_mse(file), "newer pelagicmse")
})

test_that("a write that fails leaves the old file whole", {
  folder <- withr::local_tempdir()
  file <- save_mse(omp04(), file.path(folder, "mp.rds"))
  half <- function(path) {
    writeLines("half", path)
    stop("disk full")
  }
  expect_refusal(write_atomically(file, half), "is unchanged")
  expect_equal(load_mse(file), omp04())
  expect_equal(list.files(folder, all.files = TRUE, no.. = TRUE), "mp.rds")
})

test_that("an outside object is kept even if the function goes on to assign to it", {
  tac <- c(40, 60)
  limits <- list(anchovy_tac_initial = 0, sardine_tab_initial = 0)
  total <- part <- "only a namesake of a local variable"
  mp <- management_procedure("custom", january = function(obs) {
    tac <- matrix(tac / 2, 1)
    total <- 0
    for (part in tac[1, ]) total <- total + part
    limits$sardine_tac <- total
    limits
  })
  stored <- round_trip(mp)
  expect_setequal(ls(environment(stored$january)), c("tac", "limits"))
  tac <- 0
  expect_equal(recommend_tac(stored, data.frame(year = 2020))$sardine_tac, 50)
  expect_false(input_hash(mp) == input_hash(stored))
})
