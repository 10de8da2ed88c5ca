# Measures the installed package on each instruction set that this processor has. From the
# package's root:
#   Rscript bench/speed.R
library(pelagicmse)
source("bench/timing.R")
source("bench/rule.R")

inside <- new.env(parent = asNamespace("pelagicmse"))
for (file in Sys.glob("tests/testthat/helper-r*.R")) sys.source(file, inside)

om <- operating_model("omp08")
mp <- management_procedure("omp04")
own <- own_rule(sardine_share = 0.1, anchovy_share = 0.1)
years <- 20
limits <- c(sardine = 0.85, anchovy = 0.4) # these can be met at every point of the curve
widths <- get("engine_widths", inside)()

jobs_on <- function(width) {
  at_width <- function(f) function() withr::with_options(list(pelagicmse.width = width), f())
  run <- function(mp, n_sim, threads = 1, keep = "summary", times = 1) {
    at_width(function() for (i in seq_len(times)) run_mse(om, mp, n_sim, 1, threads, keep))
  }
  trials <- at_width(function() {
    get("local_trials", inside)(get("reference_set", inside)(om), mp, 1000, 1, 1, 2, NULL)
  })()
  # No trial is made twice, so each has a new value.
  trial <- function() trials$values(c(beta = stats::runif(1, 0.1, 0.2)), c("sardine", "anchovy"))
  jobs <- list(
    fresh = run(mp, 1000, times = 40), own = run(own, 1000, times = 20),
    all = run(mp, 1000, keep = "all", times = 5), trial = function() for (i in 1:100) trial(),
    one_thread = run(mp, 1e5), two_threads = run(mp, 1e5, 2), million = run(mp, 1e6),
    curve = at_width(function() {
      trade_off_curve(om, mp, limits, seq(0, 0.144, 0.006), seed = 1, threads = 2)
    })
  )
  stats::setNames(jobs, paste(names(jobs), width))
}

# The plain R reference keeps its random numbers and set-up too, as a trial does.
randoms <- inside$reference_randoms(om, 1000, 1)
setup <- inside$reference_setup(om, 1000)
time <- as.data.frame(time_side_by_side(
  c(
    list(
      draws = function() stats::rnorm(1e4), arithmetic = arithmetic_of(om, own, 1000),
      reference = function() inside$reference_run(om, mp, 1000, 1, randoms, setup)
    ),
    unlist(lapply(widths, jobs_on))
  ),
  repeats = c(draws = 300, arithmetic = 40, reference = 2), rounds = 9
))
draw <- time$draws / 1e4

cat(sprintf("R %s; one rnorm() draw takes %.0f ns.\n", getRversion(), 1e9 * stats::median(draw)))
for (width in widths) {
  of <- function(name, times = 1, on = width) time[[paste(name, on)]] / times
  fresh <- of("fresh", 40)
  cat(sprintf("\n| %s | median (range) | target |\n|---|---|---|\n", width))
  report("fresh run, ms", 1000 * fresh, "")
  report("fresh run, draws per replicate-year", fresh / 1000 / years / draw, "<= 4")
  report("each trial, the same", of("trial", 100) / 1000 / years / draw, "<= 1.5")
  report("that trial, times faster than plain R", time$reference / of("trial", 100), ">= 15")
  report("storing every year, over a fresh run", of("all", 5) / fresh, "")
  report("the rule in R, ms", 1000 * of("own", 20), "")
  report("its arithmetic, ms", 1000 * time$arithmetic, "")
  report("the rule in R, over that plus a fresh run", of("own", 20) / (time$arithmetic + fresh), "")
  report("a curve of 25 points on two threads, million draws", of("curve") / draw / 1e6, "<= 25")
  report("time per replicate, 1e6 over 1e5", of("million", 10) / of("one_thread"), "0.8-1.2")
  report("two threads on 100,000, times faster", of("one_thread") / of("two_threads"), ">= 1.7")
  if ("avx2" %in% widths) {
    report("fresh run, over AVX2", fresh / of("fresh", 40, "avx2"), "<= 2")
    report("100,000 replicates, over AVX2", of("one_thread") / of("one_thread", 1, "avx2"), "")
  }
}
report("peak memory of the process for 1,000,000, MB", peak_memory(paste(
  "library(pelagicmse); x <- performance_table(run_mse(operating_model(),",
  "management_procedure('omp04'), 1e6, 1, keep = 'summary'))"
)), "< 500")
