# Compares a run with MSEtool's Project(). Install MSEtool for this alone, then from the root:
#   Rscript bench/msetool.R
#
# Alike: 1000 replicates, 20 years, ages 0-5, a TAC set each year as a share of a survey, one
# core, and the historical set-up left out. Not alike: MSEtool projects one stock in two areas,
# with length structure and composition data, solves for F, and stores every trajectory. This
# package projects two species for 21 years with bycatch and a mid-year revision, and is timed
# both with and without storing trajectories.
suppressPackageStartupMessages(library(MSEtool))
source("bench/timing.R")

theirs <- MSEtool::testOM
theirs@nsim <- 1000
theirs@proyears <- 20
theirs@nyears <- 32
theirs@interval <- 1
theirs@maxage <- 5
theirs@M <- c(0.8, 0.8)
theirs@K <- c(1.4, 1.4)
theirs@reps <- 1
history <- suppressWarnings(MSEtool::Simulate(theirs, silent = TRUE))

survey_share <- function(x, Data, ...) { # nolint: object_name_linter. MSEtool's own argument.
  advice <- methods::new("Rec")
  advice@TAC <- 0.14 * Data@Abun[x]
  advice
}
class(survey_share) <- "MP"

om <- pelagicmse::operating_model("omp17")
mp <- pelagicmse::management_procedure("omp04")
ours <- function(keep) function() pelagicmse::run_mse(om, mp, 1000, 1, threads = 1, keep = keep)
time <- as.data.frame(time_side_by_side(
  list(
    theirs = function() {
      result <- MSEtool::Project(history, "survey_share", silent = TRUE)
      stopifnot(all(is.finite(result@Catch)))
    },
    summary = ours("summary"), all = ours("all")
  ),
  repeats = c(summary = 200, all = 20), rounds = 3
))
cat(sprintf("MSEtool %s takes %.0f s.\n\n", packageVersion("MSEtool"), stats::median(time$theirs)))
report("times faster than MSEtool", time$theirs / time$summary, ">= 10,000")
report("the same, storing every year", time$theirs / time$all, "")
