# What it costs to tune two controls over four models to a group's own limits, over the time for the
# built-in risk. It uses the installed package. From the package's root:
#   Rscript bench/risk.R
library(pelagicmse)
source("bench/timing.R")

two <- function(...) operating_model("omp17", "two_stock", start_year = 2023, ...)
models <- list(
  usual = two(), poor = two(scenario = data.frame(year = 2026:2028, recruitment = 0.5)),
  biased = two(scenario = data.frame(biomass_bias = 1.2)), moving = two(movement = "biomass")
)
rule <- function(beta, alpha_ns) {
  management_procedure("omp17_candidate", beta = beta, alpha_ns = alpha_ns, sardine_min_tac = 0)
}
west <- list("sardine_west", "ssb", years = 2007)
anchovy <- list("anchovy", "biomass", years = 1984:1999, fraction = 0.1)
pairs <- list(
  "the built-in risk" = list(list("sardine_west"), list("anchovy")),
  "risk, with thresholds of the group's" = list(west, anchovy),
  "share of years for the west" = list(c(west, statistic = "share_below"), anchovy),
  "risk added by fishing, for both" = lapply(list(west, anchovy), c, relative = "added"),
  "the leftward shift for the west" = list(list(west[[1]], statistic = "leftward_shift"), anchovy),
  "highest annual risk, for both" = lapply(list(west, anchovy), c, statistic = "max_annual_risk")
)

# Each pair is set where one and the same procedure stands, so that the searches have one answer.
jobs <- lapply(pairs, function(pair) {
  limits <- function(values) {
    Map(function(value, x) do.call(risk_limit, c(value, x)), c(a = values[1], b = values[2]), pair)
  }
  grid <- run_grid(models, rule(0.06, 0.6), seed = 1, risk = limits(c(0.5, 0.5)))
  found <- robustness_table(grid)[om == "weighted"]
  risk <- limits(signif(c(found$a, found$b), 3))
  function() {
    for (seed in 1:4) suppressMessages(tune_mp(models, rule(0.1, 0.5), risk, seed = seed))
  }
})
time <- time_side_by_side(jobs, rounds = 7)

cat("| limits | time, over that for the built-in risk | target |\n|---|---|---|\n")
for (name in names(pairs)[-1]) report(name, time[, name] / time[, 1], "1.5 or less")
report("the built-in risk, seconds", time[, 1] / 4, "")
