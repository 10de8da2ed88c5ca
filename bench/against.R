# Times the installed package beside another build of it, such as the last release. Both get the
# other build's models, so that they do the same work. From the package's root:
#   Rscript bench/against.R <library that holds the other build> [widths, by default avx2]
source("bench/timing.R")

arguments <- commandArgs(trailingOnly = TRUE)
widths <- if (length(arguments) > 1) arguments[-1] else "avx2"

# These run in each build's own process.
write_presets <- function() {
  models <- list(
    omp08 = "omp08", omp17 = "omp17", two = list("omp17", "two_stock"), omp18rev = "omp18rev"
  )
  models <- lapply(models, function(x) do.call(pelagicmse::operating_model, as.list(x)))
  files <- lapply(models, function(om) {
    file <- tempfile(fileext = ".rds")
    pelagicmse::save_mse(om, file)
    file
  })
  c(files, draws = pelagicmse::write_draws(models$omp17, tempfile(fileext = ".csv")))
}

prepare <- function(files) {
  source("bench/timing.R")
  source("bench/rule.R", local = TRUE)
  omp08 <- load_mse(files$omp08)
  omp04 <- management_procedure("omp04")
  own <- own_rule(sardine_share = 0.1, anchovy_share = 0.1)
  run <- function(times, om, mp, n_sim = 1000, keep = "summary") {
    force(om)
    function() for (i in seq_len(times)) run_mse(om, mp, n_sim, 1, 1, keep)
  }
  tune <- function(f, mp, threads, ...) {
    function() f(omp08, mp, c(sardine = 0.47, anchovy = 0.4), seed = 1, threads = threads, ...)
  }
  shares <- list(sardine_share = c(0, 0.5), anchovy_share = c(0, 1))
  anchovy <- management_procedure("anchovy_candidate", alpha_ns = 0.85)
  assign("jobs", envir = globalenv(), list(
    "a fresh built-in run" = run(50, omp08, omp04),
    "the same, storing every year" = run(5, omp08, omp04, keep = "all"),
    "100,000 replicates" = run(1, omp08, omp04, 1e5),
    "100,000, two components" = run(1, load_mse(files$two), omp04, 1e5),
    "100,000, anchovy only" = run(1, load_mse(files$omp18rev), anchovy, 1e5),
    "a run of the rule in R" = run(20, omp08, own),
    "tuning OMP-04" = tune(tune_mp, omp04, 1),
    "its trade-off curve" = tune(trade_off_curve, omp04, 1),
    "that curve on two threads" = tune(trade_off_curve, omp04, 2),
    "reading 1000 draws" = function() read_draws(files$draws),
    "tuning two parameters of the rule in R" = tune(
      tune_mp, own, 1, parameter = names(shares), range = shares
    )
  ))
  names(get("jobs", globalenv()))
}

seconds <- function(name, width) {
  options(pelagicmse.width = width)
  gc()
  seconds_of(get("jobs", globalenv())[[name]])
}

start <- function(library) {
  session <- callr::r_session$new()
  session$run(function(library) library("pelagicmse", lib.loc = library), list(library))
  session
}

writer <- start(arguments[1])
files <- writer$run(write_presets)
cat(sprintf("The file that is read has %.1f MB.\n\n", file.size(files$draws) / 1e6))

# The same code can be a tenth faster in one process than in another, so there are several pairs.
times <- list()
for (pair in 1:3) {
  builds <- lapply(list(this = NULL, other = arguments[1]), start)
  jobs <- lapply(builds, function(build) build$run(prepare, list(files)))$this
  for (width in widths) {
    for (name in jobs) {
      round <- function() vapply(builds, function(x) x$run(seconds, list(name, width)), 0)
      first <- round()
      rounds <- if (sum(first) > 10) first else replicate(max(4 %/% sum(first), 2), round())
      job <- paste0(name, ", ", width)
      times[[job]] <- cbind(times[[job]], rounds)
    }
  }
  for (build in builds) build$close()
}
cat("| job | time, over that of the other build | seconds |\n|---|---|---|\n")
for (job in names(times)) {
  x <- times[[job]]
  report(job, x["this", ] / x["other", ], sprintf("%.3f", stats::median(x["this", ])))
}
