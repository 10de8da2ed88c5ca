# Files written by released versions. They must open in every later one, and are never rewritten.

# PELAGICMSE_STORED may name one more folder, written by another version of R.
folders <- c(list.dirs(test_path("formats"), recursive = FALSE), Sys.getenv("PELAGICMSE_STORED"))

for (folder in folders[nzchar(folders)]) {
  path <- function(name) file.path(folder, name)
  opened <- function(name) load_mse(path(paste0(name, ".rds")))

  test_that(paste("draws and saved objects open whole:", basename(folder)), {
    draws <- read_draws(path("draws.csv"))
    expect_false(grepl("edited", draws$source))
    expect_equal(om_draws(draws)$m_adult, c(0.8, 1.2, 0.8, 1.2))
    expect_identical(as.list(om_history(draws)), as.list(om_history(opened("model"))))
    for (name in c("model", "procedure", "fit", "result", "grid", "curve", "tuned")) {
      expect_identical(input_hash(opened(name)), readRDS(path(paste0(name, ".rds")))$input_hash)
      expect_output(print(opened(name)))
    }
    result <- opened("result")
    expect_equal(
      catch_limits(result)[mp == "custom" & sim == 1, sardine_tac], c(162.436, 50, 50, 50)
    )
    expect_equal(
      trajectories(run_mse(opened("model"), list(omp04(), opened("procedure")), 4, 1)),
      trajectories(result)
    )
    expect_equal(
      robustness_table(opened("grid"))$sardine_catch[1],
      value_of(result, "sardine", "average_catch")[1]
    )
    expect_equal(tuning_table(opened("tuned"))$value, 150, tolerance = 1e-3)
    expect_s3_class(operating_model("omp18rev", draws = opened("fit")), "pelagic_om")
  })

  if (file.exists(path("single-result.rds"))) {
    test_that(paste("a single stock's draws and result open whole:", basename(folder)), {
      result <- opened("single-result")
      draws <- read_draws(path("single-draws.csv"))
      expect_match(draws$source, "^point estimates")
      expect_identical(input_hash(draws), input_hash(result$om$draws))
      expect_identical(input_hash(result), readRDS(path("single-result.rds"))$input_hash)
      limits <- catch_limits(result, TRUE)
      expect_equal(limits$tac, ifelse(limits$year == 2018, 14.06, limits$biomass / 10))
      expect_equal(trajectories(run_mse(result$om, result$procedures, 4, 1)), trajectories(result))
    })
  }

  if (file.exists(path("seasonal-result.rds"))) {
    test_that(paste("seasons and a forecast open whole:", basename(folder)), {
      result <- opened("seasonal-result")
      draws <- read_draws(path("seasonal-draws.csv"))
      expect_equal(om_draws(draws)$m_y2002_s2_1, 0.4)
      expect_identical(input_hash(draws), input_hash(result$om$draws))
      expect_equal(max(catch_limits(result)$forecast_f), 0.4)
      expect_equal(trajectories(run_mse(result$om, result$procedures, 4, 1)), trajectories(result))
    })
  }

  if (file.exists(path("single-fit.rds"))) {
    test_that(paste("a stock's fit and November's variance open whole:", basename(folder)), {
      fit <- opened("single-fit")
      expect_identical(input_hash(fit), readRDS(path("single-fit.rds"))$input_hash)
      expect_output(print(fit$plan$data), "ages +427 rows")
      expect_equal(range(fit_table(fit, "compositions")$year), c(1978, 2000))
      om <- operating_model("single_stock", draws = fit)
      expect_equal(c(om$start_year, om$settings$f_ages), c(2001, 2:5))
      expect_equal(om_draws(read_draws(path("november-draws.csv")))$phi2_november, c(0.0515, NA))
    })
  }

  if (file.exists(path("reference.rds"))) {
    test_that(paste("an imported assessment and reference points open whole:", basename(folder)), {
      expect_output(print(opened("assessment")), "140.657 kt in the")
      points <- opened("reference")
      expect_identical(input_hash(points), readRDS(path("reference.rds"))$input_hash)
      again <- suppressWarnings(
        do.call(reference_points, c(points["om"], reference_arguments(points)))
      )
      expect_equal(again$points, points$points, tolerance = 1e-6)
      draws_cleanly(autoplot(points$om, "recruitment"))
    })
  }

  if (file.exists(path("review.rds"))) {
    test_that(paste("scenarios, a memory and a user's statistics open whole:", basename(folder)), {
      grid <- opened("review")
      expect_identical(input_hash(grid), readRDS(path("review.rds"))$input_hash)
      table <- performance_table(grid, "tac_late")
      expect_equal(table[om == "weighted" & stock == "sardine", value], 50, tolerance = 1e-3)
      expect_equal(performance_table(suppressWarnings(rerun_mse(grid))), performance_table(grid))
      expect_output(print(grid), "recruitment 0.2 in 2008")
      expect_output(print(grid$results$base$procedures[[1]]), "weighted mean of base, poor")
    })
  }

  if (file.exists(path("limits.rds"))) {
    test_that(paste("limits open whole, and come with a tuned procedure:", basename(folder)), {
      expect_match(format(opened("limits")$tac), "the mean TAC must be at least 20")
      result <- opened("limited")
      expect_identical(input_hash(result), readRDS(path("limited.rds"))$input_hash)
      table <- performance_table(result, c("low", "tac"))
      expect_equal(table$value, tuning_table(result$procedures[[1]])$value)
      for (risk in list(NULL, opened("limits"))) {
        again <- run_mse(result$om, result$procedures, 4, 1, risk = risk)
        expect_equal(performance_table(again, c("low", "tac")), table)
      }
    })
  }

  test_that(paste("a checkpoint resumes:", basename(folder)), {
    copy <- withr::local_tempdir()
    file.copy(list.files(path("checkpoint"), full.names = TRUE), copy, copy.mode = FALSE)
    finished <- file.path(copy, "part-1-1-1.rds")
    Sys.setFileTime(finished, "2020-01-01")
    resumed <- run_mse(opened("model"), omp04(), 4, checkpoint = copy, chunk_size = 2)
    expect_equal(format(file.mtime(finished), "%Y"), "2020")
    expect_equal(trajectories(resumed), trajectories(opened("result"))[mp == "omp04"])
  })
}

test_that("the current format has its fixtures", {
  expect_true(dir.exists(test_path("formats", paste0("v", max(format_version, draws_format)))))
})

test_that("models of version 1 keep their cap on early bycatch, and rerun as before", {
  opened <- function(name) load_mse(test_path("formats", "v1", paste0(name, ".rds")))
  models <- list(
    opened("model"), opened("result")$om, opened("grid")$results[[1]]$om, opened("tuned")$tuning$om,
    attr(opened("curve"), "search")$om
  )
  for (om in models) expect_true(om$settings$cap_early_bycatch)
  expect_match(report_content(opened("result"))$rerun, "cap_early_bycatch = TRUE")
  # As saveRDS() would have kept it, with no upgrade on opening.
  bare <- unserialize(readRDS(test_path("formats", "v1", "model.rds"))$payload)
  earlier <- function(...) {
    operating_model(
      "omp08",
      draws = bare$draws, horizon = 4, anchovy_threshold = NULL, sardine_phi2 = 0.227, ...
    )
  }
  capped <- earlier(cap_early_bycatch = TRUE)
  expect_identical(table_of(bare, n_sim = 200), table_of(capped, n_sim = 200))
  expect_identical(input_hash(capped), input_hash(bare))
  expect_false(input_hash(earlier()) == input_hash(bare))
})

test_that("a stored OMP-08 model keeps its threshold and its survey variance", {
  om <- load_mse(test_path("formats", "v2", "model.rds"))
  lowest <- om_history(om)[stock == "anchovy", min(ssb), by = draw]$V1
  expect_equal(risk_thresholds(om)$anchovy, lowest, ignore_attr = TRUE)
  # The code in its report makes it again.
  withr::local_dir(withr::local_tempdir())
  write_draws(om, "draws.csv")
  expect_identical(input_hash(eval(str2lang(model_code(om)))), input_hash(om))
  # A fit that does not record the variance had 0.227 for sardine, and is refitted so.
  unrecorded <- list(plan = om["framework"], assessments = list(sardine = list(options = list())))
  expect_equal(fitted_options(unrecorded, "sardine")$phi2, 0.227)
})

# Version 0.1.0 made these on R 4.2 and on R 4.5, by the call below, and hashed them differently.
for (folder in list.dirs(test_path("checkpoints"), recursive = FALSE)) {
  test_that(paste("a released checkpoint resumes on any R:", basename(folder)), {
    copy <- withr::local_tempdir()
    file.copy(list.files(folder, full.names = TRUE), copy, copy.mode = FALSE)
    rule <- function(obs) list(anchovy_tac_initial = 300 * plogis(obs$anchovy_biomass / 1000))
    mp <- management_procedure(
      "custom", january = rlang::set_env(rule, globalenv()), species = "anchovy"
    )
    om <- load_mse(test_path("formats", "v1", "model.rds"))
    resumed <- run_mse(om, mp, 4, keep = "summary", checkpoint = copy, chunk_size = 2)
    expect_equal(performance_table(resumed), performance_table(run_mse(om, mp, 4, 1)))
    expect_refusal(
      run_mse(om, omp04(), 4, keep = "summary", checkpoint = copy, chunk_size = 2), "`mp` differs"
    )
  })
}

test_that("a hash is the MD5 of the values, on any version of R", {
  # "2", "a", "b"; then "1" and the double 1.5; then "0" for NULL.
  bytes <- c(0x32, 0, 0x61, 0, 0x62, 0, 0x31, 0, 0, 0, 0, 0, 0, 0, 0xf8, 0x3f, 0x30, 0)
  file <- write_bytes(as.raw(bytes), withr::local_tempfile())
  expect_identical(fingerprint(list(a = 1.5, b = NULL)), unname(tools::md5sum(file)))
  # The code of R's own functions changes between versions, so it must stay out.
  rule <- rlang::set_env(function(obs) list(sardine_tac = median(obs$year)), globalenv())
  stored <- portable_procedure(management_procedure("custom", january = rule))
  expect_length(environment(stored$january), 0)
})
