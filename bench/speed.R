# Measures the installed package against its speed targets. From the package's root:
#   Rscript bench/speed.R
library(pelagicmse)
source("bench/timing.R")

inside <- new.env(parent = asNamespace("pelagicmse"))
for (file in Sys.glob("tests/testthat/helper-r*.R")) sys.source(file, inside)

om <- operating_model("omp17")
mp <- management_procedure("omp04")
years <- 21
run <- function(n_sim, threads) function() run_mse(om, mp, n_sim, 1, threads, "summary")
curve <- function(om, risk, threads) {
  function() trade_off_curve(om, mp, risk, seq(0, 0.144, 0.006), seed = 1, threads = threads)
}

# Both sides of the comparison keep their random numbers and set-up between evaluations.
tuned_on <- get("reference_set", inside)(om)
trials <- get("local_trials", inside)(tuned_on, mp, 1000, 1, 1, 2, globalenv())
randoms <- inside$reference_randoms(om, 1000, 1)
setup <- inside$reference_setup(om, 1000)

seconds <- time_side_by_side(
  list(
    draws = function() stats::rnorm(1e4),
    fresh = run(1000, 1),
    evaluation = function() trials$values(c(beta = 0.1, alpha_ns = 0.7), c("sardine", "anchovy")),
    reference = function() inside$reference_run(om, mp, 1000, 1, randoms, setup),
    # Limits that this model can meet, so that every beta is searched in full.
    curve = curve(om, c(sardine = 0.92, anchovy = 0.4), 2),
    one_thread = run(1e5, 1),
    two_threads = run(1e5, 2),
    million = run(1e6, 2)
  ),
  repeats = c(
    draws = 500, fresh = 50, evaluation = 200, reference = 2, one_thread = 3, two_threads = 3
  )
)
time <- as.data.frame(seconds)
draw <- time$draws / 1e4

cat(sprintf(
  "R %s, %s; one rnorm() draw takes %.0f ns.\n\n", getRversion(), run(1, 1)()$width,
  1e9 * stats::median(draw)
))
cat("| measure | median (range) | target |\n|---|---|---|\n")
report("fresh run of 1000, draws per replicate-year", time$fresh / 1000 / years / draw, "<= 4")
report("fresh run of 100,000, the same", time$one_thread / 1e5 / years / draw, "<= 4")
report("each further evaluation, the same", time$evaluation / 1000 / years / draw, "<= 1.5")
report("that evaluation, times faster than plain R", time$reference / time$evaluation, ">= 15")
report(
  "two threads on 100,000, times faster than one", time$one_thread / time$two_threads, ">= 1.7"
)
report("trade-off curve, million draws", time$curve / draw / 1e6, "<= 25")
report(
  "time per replicate, 1,000,000 over 100,000", time$million / time$two_threads / 10, "0.8-1.2"
)
report("peak memory of the process for 1,000,000, MB", peak_memory(paste(
  "library(pelagicmse); x <- performance_table(run_mse(operating_model(),",
  "management_procedure('omp04'), 1e6, 1, keep = 'summary'))"
)), "< 500")
