# Evaluates each call in another process, whose files cannot grow past the matching one of `caps`
# (bytes). Returns "written", or the message of the error.
under_size_cap <- function(calls, caps, objects) {
  skip_if_not_installed("processx")
  skip_if_not(nzchar(Sys.which("prlimit")))
  work <- function(job) {
    job$load(job$package)
    objects <- list2env(unserialize(job$objects), parent = asNamespace("pelagicmse"))
    cap <- function(bytes) system(sprintf("prlimit --pid %d --fsize=%s:", Sys.getpid(), bytes))
    outcomes <- mapply(job$calls, job$caps, FUN = function(call, bytes) {
      cap(format(bytes, scientific = FALSE))
      on.exit(cap("unlimited"))
      tryCatch(is.null(eval(call, objects)), error = conditionMessage)
    })
    saveRDS(sub("^FALSE$", "written", gsub("\\s+", " ", outcomes)), job$file)
  }
  file <- withr::local_tempfile()
  saveRDS(file = file, list(
    work = rlang::set_env(work, baseenv()), load = rlang::set_env(load_this_package, baseenv()),
    package = package_source(), calls = calls, caps = caps, objects = serialize(objects, NULL),
    file = file
  ))
  # With the signal ignored, a write past the cap stops short, as it does on a full disk.
  processx::run("sh", env = c("current", R_TESTS = ""), c(
    "-c", "trap '' XFSZ; exec \"$0\" -e 'job <- readRDS(commandArgs(TRUE)); job$work(job)' \"$1\"",
    file.path(R.home("bin"), "Rscript"), file
  ))
  readRDS(file)
}

om <- few_draws(5)
result <- run_mse(om, omp04(), 20, 1)

test_that("under a cap on file size, every writer fails and leaves the old file", {
  skip_if_not_installed("writexl")
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  objects <- list(
    om = om, result = result, table = trajectories(result),
    advice = recommend_tac(management_procedure("no_catch"), data.frame(year = 2030))
  )
  writers <- alist(
    saved.rds = save_mse(result), draws.csv = write_draws(om), table.csv = export_table(table),
    table.xlsx = export_table(table), advice.docx = write_report(advice),
    advice.html = write_report(advice), code.R = write_text(rerun_code(result))
  )
  folder <- withr::local_tempdir()
  files <- file.path(folder, names(writers))
  calls <- Map(function(call, file) rlang::call_modify(call, file = file), writers, files)
  for (call in calls) eval(call, objects)
  before <- tools::md5sum(files)
  # The last cap leaves out only a file's last bytes; a zip's size varies a little with the time.
  short <- ifelse(endsWith(files, "x"), 40, 8)
  caps <- c(0 * short, file.size(files) %/% 2, file.size(files) - short)
  outcomes <- under_size_cap(rep(calls, 3), caps, objects)
  expect_match(outcomes, "could not be (written|made), and is unchanged")
  expect_identical(tools::md5sum(files), before)
  expect_setequal(list.files(folder, all.files = TRUE, no.. = TRUE), names(writers))
})

test_that("a checkpoint that cannot be stored stops the run, and files still open on a full disk", {
  folder <- withr::local_tempdir()
  saved <- save_mse(result, withr::local_tempfile())
  run <- bquote(run_mse(om, mp, 20, 1, checkpoint = .(folder), chunk_size = 10))
  opens <- bquote(stopifnot(input_hash(load_mse(.(saved))) == .(input_hash(result))) %||% TRUE)
  outcomes <- under_size_cap(list(run, run, opens), c(100, 5000, 0), list(om = om, mp = omp04()))
  expect_match(outcomes[1], "manifest.rds.* could not be written")
  expect_match(outcomes[2], "part-1-1-1.rds.* could not be written")
  expect_equal(outcomes[3], "written")
  expect_equal(list.files(folder, all.files = TRUE, no.. = TRUE), "manifest.rds")
  expect_identical(trajectories(eval(run, list(mp = omp04()))), trajectories(result))
})

test_that("a link keeps pointing to its file, which keeps its permissions", {
  skip_on_os("windows")
  file <- withr::local_tempfile(fileext = ".csv", lines = "old")
  Sys.chmod(file, "640", use_umask = FALSE)
  link <- withr::local_tempfile(fileext = ".csv")
  file.symlink(file, link)
  export_table(data.frame(a = "two\nlines"), link)
  expect_equal(utils::read.csv(file)$a, "two\nlines")
  expect_equal(format(file.mode(file)), "640")
})

test_that("the user's options change no file, hash or data", {
  outputs <- function() {
    table <- data.frame(a = c(1.5, 1e5), b = c(TRUE, NA))
    files <- list(
      export_table(table, withr::local_tempfile(fileext = ".csv")),
      write_draws(om, withr::local_tempfile(fileext = ".csv"))
    )
    rule <- management_procedure("custom", january = function(obs) list(sardine_tac = 1e5))
    list(lapply(files, file_bytes), input_hash(rule), input_hash(result), fishery_data())
  }
  usual <- outputs()
  expect_match(rawToChar(usual[[1]][[1]]), "a,b\r?\n1.5,TRUE")
  withr::local_options(
    datatable.fwrite.sep = ";", datatable.logical01 = TRUE, datatable.fread.datatable = FALSE,
    datatable.na.strings = "", scipen = 100, OutDec = ",", digits = 3
  )
  expect_identical(outputs(), usual)
})
