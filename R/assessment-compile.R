# Compiles the assessment on first use.

# The template is compiled on first use and kept in the user's cache, under a name that
# changes with its source and with the tools that built it.
load_assessment <- function() {
  if ("pelagicmse_fit" %in% names(getLoadedDLLs())) {
    return(invisible())
  }
  require_packages("TMB", "Fitting an operating model")
  sources <- list.files(system.file("tmb", package = "pelagicmse"), full.names = TRUE)
  versions <- lapply(c("base", "TMB", "Matrix"), function(p) format(utils::packageVersion(p)))
  key <- rlang::hash(list(unname(tools::md5sum(sources)), versions, R.version$platform))
  folder <- file.path(tools::R_user_dir("pelagicmse", "cache"), key)
  dll <- file.path(folder, paste0("pelagicmse_fit", .Platform$dynlib.ext))
  if (!file.exists(dll)) compile_assessment(sources, dll)
  dyn.load(dll)
  prune_cache(folder)
}

# Keeps the build in `folder`, and those that another release or version of R has used within a
# month, up to three in all.
prune_cache <- function(folder) {
  Sys.setFileTime(folder, Sys.time())
  others <- setdiff(list.files(dirname(folder), "^[0-9a-f]{32}$"), basename(folder))
  others <- file.path(dirname(folder), others)
  days <- as.numeric(difftime(Sys.time(), file.mtime(others), units = "days"))
  unlink(others[days > 30 | rank(days, ties.method = "first") > 2], recursive = TRUE)
  invisible()
}

compile_assessment <- function(sources, dll) {
  cli::cli_inform("Compiling the assessment model. This is needed once, and takes a minute or two.")
  build <- withr::local_tempdir()
  file.copy(sources, build, copy.mode = FALSE)
  withr::local_dir(build)
  withr::local_envvar(R_TESTS = "", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  code <- "TMB::compile('pelagicmse_fit.cpp', flags = '-O2', framework = 'TMBad')"
  rscript <- file.path(R.home("bin"), "Rscript")
  system2(rscript, c("-e", shQuote(code)), stdout = "log", stderr = "log")
  if (!file.exists(basename(dll))) {
    log <- paste(utils::tail(readLines("log"), 15), collapse = "\n")
    abort(c("The assessment model did not compile; TMB needs a C++ compiler.", x = "{log}"))
  }
  if (!dir.exists(dirname(dll))) dir.create(dirname(dll), recursive = TRUE)
  tryCatch(write_bytes(file_bytes(basename(dll)), dll), pelagicmse_write_failed = function(e) {
    abort(parent = e$parent, c(
      "The compiled model could not be stored in {.path {dirname(dll)}}.",
      i = "Set the environment variable R_USER_CACHE_DIR to a folder you can write to."
    ))
  })
  Sys.chmod(dll, "755")
}
