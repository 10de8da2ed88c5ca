# Times a default sampling in the installed package, in series and on two workers, beside another
# build such as the last release. From the package's root:
#   Rscript bench/sampling.R <library that holds the other build>
source("bench/timing.R")

# In a process of its own. The first call compiles the model, and is not timed.
sampled <- function(library, workers) {
  callr::r(args = list(library, workers), function(library, workers) {
    library("pelagicmse", lib.loc = library)
    condition_om("omp18rev", n_draws = 0)
    seconds <- system.time({
      if (workers > 1) future::plan("multisession", workers = workers)
      fit <- condition_om("omp17", seed = 1)
    })[["elapsed"]]
    list(seconds = seconds, draws = om_history(fit))
  })
}

times <- as.data.frame(t(replicate(3, {
  runs <- list(
    other = sampled(commandArgs(trailingOnly = TRUE)[1], 1), series = sampled(NULL, 1),
    spread = sampled(NULL, 2)
  )
  stopifnot(identical(as.list(runs$series$draws), as.list(runs$spread$draws)))
  vapply(runs, `[[`, 0, "seconds")
})))
cat("| measure | result | target |\n|---|---|---|\n")
report("in series, over the other build's time", times$series / times$other, "")
report("on two workers, over the other build's time", times$spread / times$other, "<= 0.5")
report("on two workers, over the time in series", times$spread / times$series, "")
report("on two workers, seconds", times$spread, "")
