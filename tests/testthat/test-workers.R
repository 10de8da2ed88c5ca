om <- operating_model("omp17")

# A procedure that notes each part that it starts in `log`, and calls `trouble` in the third.
troubled <- function(log, flag, trouble) {
  management_procedure("custom", january = function(obs) {
    if (obs$year[1] == 2017) {
      cat("part\n", file = log, append = TRUE)
      if (length(readLines(log)) >= 3 && suppressWarnings(file.remove(flag))) trouble()
    }
    list(
      sardine_tac = 0.1 * obs$sardine_biomass, anchovy_tac_initial = 200, sardine_tab_initial = 20
    )
  })
}

die <- function() tools::pskill(Sys.getpid(), tools::SIGKILL)

parts_in <- function(folder) list.files(folder, "^part", full.names = TRUE)

test_that("worker processes give the bits of a serial run", {
  factor <- 0.07
  share_of_survey <- function(x) factor * x
  own <- management_procedure("custom", january = function(obs) {
    list(
      sardine_tac = share_of_survey(obs$sardine_biomass), anchovy_tac_initial = 200,
      sardine_tab_initial = 20
    )
  })
  models <- list(one = om, two = operating_model("omp17", "two_stock"))
  run <- function(...) run_grid(models, list(omp04(), own), NULL, 100, 3, keep = "all", ...)
  serial <- run()
  local_workers()
  spread <- run(chunk_size = 37)
  for (table in c(performance_table, trajectories, catch_limits)) {
    expect_identical(table(spread), table(serial))
  }
  failing <- management_procedure("custom", january = function(obs) {
    list(
      sardine_tac = ifelse(seq_along(obs$year) == 2 & length(obs$year) == 3, -1, 0),
      anchovy_tac_initial = 0, sardine_tab_initial = 0
    )
  })
  expect_refusal(run_mse(om, failing, 13, 1, chunk_size = 10), "year 2017, replicate 12")
})

test_that("a batchtools plan needs no change", {
  skip_if_not_installed("future.batchtools")
  serial <- run_mse(om, omp04(), 40, 3, keep = "summary")
  withr::local_dir(withr::local_tempdir())
  before <- future::plan(future.batchtools::batchtools_local)
  withr::defer(future::plan(before))
  spread <- run_mse(om, omp04(), 40, 3, keep = "summary", chunk_size = 20)
  expect_identical(performance_table(spread), performance_table(serial))
})

test_that("progress counts every part", {
  skip_if_not_installed("progressr")
  done <- 0
  withCallingHandlers(
    progressr::with_progress(
      run_mse(
        om, with_no_catch(omp04()), 30, 1,
        checkpoint = withr::local_tempdir(), chunk_size = 10
      ),
      handlers = progressr::make_progression_handler("count", list(
        update = function(config, state, ...) done <<- state$step
      ), interval = 0, enable = TRUE, enable_after = 0, times = Inf, intrusiveness = 1),
      enable = TRUE
    )
  )
  expect_equal(done, 6)
})

test_that("a killed worker loses only the part that it was running", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  log <- withr::local_tempfile()
  flag <- withr::local_tempfile(lines = "")
  mp <- troubled(log, flag, die)
  run <- function() run_mse(om, mp, 60, 1, checkpoint = folder, chunk_size = 10)
  local({
    local_workers()
    expect_refusal(suppressWarnings(run()), "Finished parts are stored")
  })
  finished <- length(parts_in(folder))
  expect_true(finished %in% 1:5)
  file.create(log)
  resumed <- run()
  expect_length(readLines(log), 6 - finished)
  expect_identical(trajectories(resumed), trajectories(run_mse(om, mp, 60, 1)))
})

test_that("a killed run resumes, with the seed that it had drawn", {
  skip_on_os("windows")
  skip_if_not_installed("callr")
  folder <- withr::local_tempdir()
  log <- withr::local_tempfile()
  mp <- portable_procedure(troubled(log, withr::local_tempfile(lines = ""), die))
  expect_error(callr::r(
    function(load, path, mp, folder) {
      load(path)
      om <- pelagicmse::operating_model("omp17")
      pelagicmse::run_mse(om, unserialize(mp), 50, checkpoint = folder, chunk_size = 10)
    },
    list(
      rlang::set_env(load_this_package, baseenv()), package_source(), serialize(mp, NULL), folder
    )
  ))
  expect_length(parts_in(folder), 2)
  file.create(log)
  resumed <- run_mse(om, mp, 50, checkpoint = folder, chunk_size = 10)
  expect_length(readLines(log), 3)
  expect_identical(trajectories(resumed), trajectories(run_mse(om, mp, 50, resumed$seed)))
})

test_that("a checkpoint from other inputs is refused, and a damaged part is run again", {
  folder <- withr::local_tempdir()
  run <- function(model = om, mp = omp04(), seed = 1) {
    run_mse(model, mp, 30, seed, keep = "summary", checkpoint = folder, chunk_size = 10)
  }
  first <- run()
  expect_refusal(run(seed = 2), "`seed` differs")
  expect_refusal(run(mp = omp04(beta = 0.1)), "`mp` differs")
  expect_refusal(run(operating_model("omp17", max_harvest = 0.9)), "`om` differs")
  part <- parts_in(folder)[2]
  writeBin(readBin(part, "raw", 100), part)
  expect_message(again <- run(), "damaged")
  expect_identical(performance_table(again), performance_table(first))
  file.copy(parts_in(folder)[1], part, overwrite = TRUE)
  expect_refusal(run(), "other inputs")
})

test_that("a job that its plan cannot interrupt is said to run on", {
  local_workers()
  job <- future::future(Sys.sleep(1.5))
  expect_message(cancel_jobs(list(job)), "1 part could not be stopped")
  expect_null(future::value(job))
  expect_silent(cancel_jobs(list(job)))
})

# Stands in for Slurm's commands, and runs each job as a local process. It interrupts R while the
# fourth job is being submitted.
local_slurm <- function(frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  commands <- c(
    sbatch = 'setsid bash "$1" >/dev/null 2>&1 & echo $! >>"$JOBS"; echo "Submitted batch job $!"
      [ "$(wc -l <"$JOBS")" -ne 4 ] || (sleep 0.3; kill -INT "$CALLER") >/dev/null 2>&1 &',
    squeue = 'for id in $(cat "$JOBS"); do ps -o stat= -p $id | grep -qv Z && echo $id; done; true',
    sacct = "true",
    scancel = 'for job in "$@"; do case $job in [0-9]*) /bin/kill -9 -- -$job;; esac; done; true'
  )
  for (name in names(commands)) {
    writeLines(c("#!/bin/sh", commands[[name]]), file.path(folder, name))
    Sys.chmod(file.path(folder, name), "755")
  }
  file.create(file.path(folder, "jobs"))
  # A job calls `Rscript` by name, and R CMD check --as-cran puts one that fails on the path.
  withr::local_path(c(folder, R.home("bin")), .local_envir = frame)
  withr::local_envvar(
    JOBS = file.path(folder, "jobs"), CALLER = Sys.getpid(), R_TESTS = "", .local_envir = frame
  )
  withr::local_dir(folder, .local_envir = frame)
  before <- future::plan(future.batchtools::batchtools_slurm) # as in vignette("tuning")
  withr::defer(future::plan(before), envir = frame)
}

test_that("the Slurm plan needs no template, and an interrupt cancels its jobs", {
  skip_if_not_installed("future.batchtools")
  skip_if_not(all(nzchar(Sys.which(c("setsid", "ps", "/bin/kill")))))
  serial <- run_mse(om, omp04(), 40, 3, keep = "summary")
  local_slurm()
  spread <- run_mse(om, omp04(), 40, 3, keep = "summary", chunk_size = 20)
  expect_identical(performance_table(spread), performance_table(serial))

  stuck <- management_procedure("custom", january = function(obs) Sys.sleep(300))
  outcome <- tryCatch(
    run_mse(om, stuck, 4, 1, chunk_size = 2), interrupt = function(e) "interrupted"
  )
  expect_equal(outcome, "interrupted")
  expect_length(readLines(Sys.getenv("JOBS")), 4)
  expect_length(system2("squeue", stdout = TRUE), 0)
})
