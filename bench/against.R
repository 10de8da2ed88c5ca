# Times the South African models in the installed package beside another build of it, such as the
# last release. From the package's root:
#   Rscript bench/against.R <library that holds the other build>
source("bench/timing.R")

# Runs in each build's own process.
prepare <- function(library) {
  library("pelagicmse", lib.loc = library)
  omp04 <- management_procedure("omp04")
  own <- management_procedure("custom", january = function(obs) {
    anchovy <- pmin(0.1 * obs$anchovy_biomass, 300)
    list(
      sardine_tac = 0.1 * obs$sardine_biomass, anchovy_tac_initial = anchovy,
      sardine_tab_initial = 0.1 * anchovy
    )
  })
  anchovy <- management_procedure("anchovy_candidate", alpha_ns = 0.85)
  run <- function(times, om, mp, n_sim = 1000, keep = "summary") {
    force(om)
    function() for (i in seq_len(times)) run_mse(om, mp, n_sim, 1, 1, keep)
  }
  one <- operating_model("omp17")
  omp08 <- operating_model("omp08")
  limits <- c(sardine = 0.47, anchovy = 0.4)
  assign("jobs", envir = globalenv(), list(
    "1000 replicates" = run(50, one, omp04),
    "100,000 replicates" = run(1, one, omp04, 1e5),
    "100,000, two components" = run(1, operating_model("omp17", "two_stock"), omp04, 1e5),
    "100,000, anchovy only" = run(1, operating_model("omp18rev"), anchovy, 1e5),
    "1000, storing every year" = run(5, one, omp04, keep = "all"),
    "1000, a rule in R" = run(2, one, own),
    "tuning" = function() tune_mp(omp08, omp04, limits, seed = 1, threads = 1)
  ))
  names(get("jobs", globalenv()))
}

seconds <- function(name) {
  job <- get("jobs", globalenv())[[name]]
  gc()
  start <- Sys.time()
  job()
  as.numeric(Sys.time() - start, units = "secs")
}

builds <- lapply(list(NULL, commandArgs(trailingOnly = TRUE)[1]), function(library) {
  session <- callr::r_session$new()
  list(session = session, jobs = session$run(prepare, list(library)))
})
cat("| job | this build's time over the other's | target |\n|---|---|---|\n")
for (name in builds[[1]]$jobs) {
  times <- replicate(32, vapply(builds, function(x) x$session$run(seconds, list(name)), 0))[, -1]
  report(name, times[1, ] / times[2, ], "<= 1.1")
}
