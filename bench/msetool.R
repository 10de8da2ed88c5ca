# Compares a run of the Iberian sardine model with MSEtool's Project() on the same tables. Install
# MSEtool for this alone, then from the root:
#   Rscript bench/msetool.R
#
# Alike: 1000 replicates, 31 years, ages 0-6+ with the same mortality, selectivity, maturity and
# opening numbers, a hockey stick with the same variation, Baranov's equation solved for a TAC each
# year, the same rule, one core, and the set-up left out. Not alike: MSEtool has two areas and
# lengths, simulates composition data, and stores every trajectory. So this package is timed both
# with and without storing every year.
suppressPackageStartupMessages(library(MSEtool))
source("bench/timing.R")

n_sim <- 1000
om <- pelagicmse::operating_model(
  "iberian_sardine",
  known = data.frame(year = 2018), lead_in = 0, horizon = 31
)
p <- as.list(pelagicmse::om_draws(om))
at_age <- function(name) vapply(paste0(name, "_", 0:6), function(x) c(p[[x]], p$sr_a)[1], 0)

# MSEtool needs past years. They are made up so that they end near the opening numbers.
past <- 20
by_year <- function(x) array(rep(x, each = n_sim), c(n_sim, 7, past))
set.seed(1)
theirs <- Assess2OM(
  proyears = 31, interval = 1, CurrentYr = 2017, h = 0.9, Obs = MSEtool::Perfect_Info,
  naa = by_year(at_age("n")), faa = by_year(0.1 * at_age("selectivity")),
  waa = by_year(pmax(at_age("weight"), 1e-6)), Mataa = by_year(at_age("maturity")),
  Maa = by_year(at_age("m")), laa = by_year(c(12, 15.5, 18, 19.5, 20.5, 21, 21.5)),
  Perr = p$sigma_r, AC = 0, silent = TRUE
)
theirs@reps <- 1
theirs@cpars$Wt_age_C <- array(rep(at_age("catch_weight"), each = n_sim), dim(theirs@cpars$Wt_age))
# nolint start: object_name_linter. These are MSEtool's own arguments.
theirs@cpars$SRR <- list(
  SRRfun = function(SB, SRRpars) SRRpars$a * pmin(SB / SRRpars$b, 1),
  relRfun = function(SSBpR, SRRpars) SRRpars$a * (SSBpR * SRRpars$a >= SRRpars$b),
  SPRcrashfun = function(SSBpR0, SRRpars) SRRpars$b / SRRpars$a / SSBpR0,
  SRRpars = data.frame(a = rep(p$sr_a * exp(p$sigma_r^2 / 2), n_sim), b = p$sr_b)
)
# nolint end
history <- suppressWarnings(Simulate(theirs, silent = TRUE))

# The rule: a TAC that rises in a straight line from 10 to 40 kt, and is 0 below that.
ramp <- function(biomass) {
  ifelse(biomass < 112.943, 0, pmin(10 + 30 * (biomass - 112.943) / (337.448 - 112.943), 40))
}
their_rule <- function(x, Data, ...) { # nolint: object_name_linter. MSEtool's own argument.
  advice <- methods::new("Rec")
  advice@TAC <- max(ramp(Data@SpAbun[x]), 1e-9)
  advice
}
class(their_rule) <- "MP"
rules <- list(
  built_in = pelagicmse::management_procedure(
    "ramp",
    output = "tac", biomass = c(112.943, 337.448), level = c(10, 40)
  ),
  own = pelagicmse::management_procedure("custom", january = function(obs) {
    list(tac = ramp(obs$biomass))
  })
)

projected <- NULL
jobs <- list(theirs = function() projected <<- Project(history, "their_rule", silent = TRUE))
cases <- expand.grid(
  rule = names(rules), keep = c("summary", "all"), stringsAsFactors = FALSE,
  width = get("engine_widths", asNamespace("pelagicmse"))()
)
ours <- lapply(split(cases, do.call(paste, cases)), function(case) {
  function() {
    options(pelagicmse.width = case$width)
    pelagicmse::run_mse(om, rules[[case$rule]], n_sim, 1, threads = 1, keep = case$keep)
  }
})
time <- as.data.frame(time_side_by_side(c(jobs, ours), lapply(ours, function(x) 50), rounds = 2))

late <- pelagicmse::trajectories(ours[["own all portable"]]())[year > 2038]
cat(sprintf(
  "MSEtool %s takes %.0f s. In the last ten years it has %.0f kt of spawners and a catch of %.1f,
and this package %.0f and %.1f.\n\n",
  packageVersion("MSEtool"), stats::median(time$theirs), mean(projected@SSB[, 1, 22:31]),
  mean(projected@Catch[, 1, 22:31]), mean(late$ssb), mean(late$catch)
))
for (name in names(ours)) {
  target <- if (startsWith(name, "own")) ">= 1,000" else ">= 10,000"
  report(paste("times faster than MSEtool:", name), time$theirs / time[[name]], target)
}
