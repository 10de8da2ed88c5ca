# Times fits in the installed package, and the South African mode beside another build such as the
# last release. From the package's root:
#   Rscript bench/fitting.R <library that holds the other build>
source("bench/timing.R")

# In a process of its own. The first call compiles and loads the model, and is not timed.
timed <- function(code, library = NULL, workers = 1) {
  callr::r(args = list(substitute(code), library, workers), function(code, library, workers) {
    library("pelagicmse", lib.loc = library)
    options(warn = 2) # a fit that fails a check does not count
    condition_om("omp18rev", n_draws = 0)
    system.time({
      if (workers > 1) future::plan("multisession", workers = workers)
      eval(code)
    })[["elapsed"]]
  })
}

other <- commandArgs(trailingOnly = TRUE)[1]
times <- as.data.frame(t(vapply(1:3, FUN.VALUE = numeric(4), function(round) {
  c(
    other = timed(condition_om("omp17", n_draws = 0), other),
    own = timed(condition_om("omp17", n_draws = 0)),
    mode = timed(condition_om("iberian_sardine", n_draws = 0)),
    draws = eval(bquote(timed(condition_om("iberian_sardine", seed = .(round)), workers = 2)))
  )
})))
cat("| measure | result | target |\n|---|---|---|\n")
report("South African mode, over the other build's time", times$own / times$other, "<= 1")
report("Iberian mode, seconds", times$mode, "< 2")
report("1000 Iberian draws on two workers, seconds", times$draws, "about 60")
