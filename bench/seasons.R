# What a forecast and seasons cost, on Iberian sardine. It uses the installed package. From the
# package's root:
#   Rscript bench/seasons.R
library(pelagicmse)
source("bench/timing.R")

ramp <- function(output, level, ...) {
  management_procedure("ramp", output = output, biomass = c(113, 337), level = level, ...)
}
rules <- list(
  f = ramp("f", c(0.085, 0.12)), tac = ramp("tac", c(10, 35)),
  forecast = ramp("f", c(0.085, 0.12), forecast = TRUE),
  escapement = management_procedure("escapement", escapement = 250, f_cap = 0.3),
  in_r = management_procedure("custom", january = function(obs) list(tac = 0.1 * obs$biomass)),
  forecast_in_r = management_procedure(
    "custom",
    january = function(obs) list(tac = catch_options(obs, f = 0.1)$catch)
  )
)
plain_rules <- list(forecast = c("tac", "f"), escapement = c("tac", "f"), forecast_in_r = "in_r")
run <- function(om, mp, n_sim = 20000, keep = "summary") {
  function() suppressMessages(run_mse(om, mp, n_sim, seed = 1, keep = keep, threads = 1))
}
sardine <- function(...) operating_model("iberian_sardine", "medium", biomass_cv = 0.2, ...)

cat("| measure | ratio | target |\n|---|---|---|\n")
time_rules <- function(lag, keep) {
  jobs <- lapply(rules, run, om = sardine(biomass_lag = lag), keep = keep)
  time <- time_side_by_side(jobs, rounds = 7)
  for (name in names(plain_rules)) {
    for (plain in plain_rules[[name]]) {
      label <- sprintf("%s over %s, lag %d, keeping %s", name, plain, lag, keep)
      report(label, time[, name] / time[, plain], if (plain == "in_r") "" else "3 or less")
    }
  }
}
invisible(Map(time_rules, 0:1, rep(c("all", "summary"), each = 2)))

# The same year, cut into equal seasons.
in_seasons <- function(n) {
  p <- om_draws(sardine())
  x <- expand.grid(age = 0:6, season = seq_len(n))
  of <- function(name) vapply(paste0(name, "_", x$age), function(column) c(p[[column]], NA)[1], 0)
  sardine(biomass_lag = 1, at_age = data.frame(
    x, n = of("n"), m = of("m") / n, selectivity = of("selectivity") / n, weight = of("weight"),
    catch_weight = of("catch_weight"), maturity = of("maturity")
  ))
}
models <- lapply(c(two = 2, four = 4, twelve = 12), in_seasons)
for (name in c("f", "tac", "forecast")) {
  time <- time_side_by_side(lapply(models, run, rules[[name]], 4000), rounds = 7)
  report(paste0(name, ": 12 seasons over 4"), time[, "twelve"] / time[, "four"], "3")
  report(paste0(name, ": 4 seasons over 2"), time[, "four"] / time[, "two"], "2")
}

memory <- vapply(models, function(om) {
  file <- tempfile(fileext = ".rds")
  saveRDS(list(om, rules$forecast_in_r), file)
  peak_memory(sprintf(
    "library(pelagicmse); x <- readRDS('%s'); y <- run_mse(x[[1]], x[[2]], 10000, 1)", file
  ))
}, 0)
report("peak memory under a rule in R: 12 seasons over 4", memory[[3]] / memory[[2]], "3 or less")
