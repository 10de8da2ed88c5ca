# Compares devtools::load_all() on a clean copy with the installed package. From the root:
#   Rscript bench/load-all.R
source("bench/timing.R")

copy <- tempfile()
dir.create(copy)
invisible(file.copy(
  c("DESCRIPTION", "NAMESPACE", "R", "inst", "src", "tools"), copy,
  recursive = TRUE
))
pkgbuild::clean_dll(copy)
load <- function(path) is.list(devtools::load_all(path, quiet = TRUE))
compiling <- system.time(callr::r(load, list(copy)))[["elapsed"]]

sessions <- list(loaded = callr::r_session$new(), installed = callr::r_session$new())
invisible(sessions$loaded$run(load, list(copy)))
job <- function(session) {
  function() {
    session$run(function() {
      om <- pelagicmse::operating_model("omp17")
      mp <- pelagicmse::management_procedure("omp04")
      for (seed in 1:200) pelagicmse::run_mse(om, mp, 1000, seed, 1, "summary")
    })
  }
}
time <- as.data.frame(time_side_by_side(lapply(sessions, job)))
report("first load_all(), seconds", compiling, "< 90")
report("run time under load_all() over installed", time$loaded / time$installed, "<= 2")
