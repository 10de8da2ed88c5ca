# What the parts of a review cost, in the installed package. From the package's root:
#   Rscript bench/review.R
library(pelagicmse)
source("bench/timing.R")

om <- operating_model("omp17")
mp <- management_procedure("omp04", missed_survey = "last")
changing <- operating_model("omp17", scenario = data.frame(
  year = 2017:2036, recruitment = 0.9, m = c(1, 1.1), weight = c(0.9, 1), landed = 0.8,
  biomass_missed = 0.1, recruit_missed = 0.1
))
low <- list(low = function(x) rowMeans(x$tac < 20))
run <- function(om, ...) function() run_mse(om, mp, 1e5, 1, 1, "summary", ...)
own <- function(biomass) {
  rule <- management_procedure("custom", species = "anchovy", january = function(obs) {
    list(anchovy_tac_initial = pmin(0.1 * biomass(obs), 300))
  })
  function() run_mse(om, rule, 1e4, 1, 1, "summary")
}

time <- as.data.frame(time_side_by_side(rounds = 15, list(
  plain = run(om), scenario = run(changing),
  periods = run(om, periods = list(short = 2017:2021, long = 2027:2036)),
  statistic = run(om, statistics = low), rule = own(function(obs) obs$anchovy_biomass),
  memory = own(function(obs) rowMeans(recent(obs, "anchovy_biomass", 3)))
)))

cat("| measure | median (range) | target |\n|---|---|---|\n")
report("every column of a scenario changed every year, over none", time$scenario / time$plain, "")
report("two periods, over none", time$periods / time$plain, "")
report("a statistic in R, over none", time$statistic / time$plain, "")
report("a rule with a three-year mean, over one without", time$memory / time$rule, "")
report("peak memory for 1,000,000 with a statistic in R, MB", peak_memory(paste(
  "library(pelagicmse); x <- performance_table(run_mse(operating_model(),",
  "management_procedure('omp04'), 1e6, 1, keep = 'summary',",
  "statistics = list(low = function(x) rowMeans(x$tac < 20))))"
)), "")
seconds <- system.time(
  rmarkdown::render("vignettes/review.Rmd", output_dir = tempdir(), envir = new.env(), quiet = TRUE)
)
report("the review vignette with its report, seconds", seconds[["elapsed"]], "< 60")
