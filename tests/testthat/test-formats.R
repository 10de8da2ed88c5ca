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
