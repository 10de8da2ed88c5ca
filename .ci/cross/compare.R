# The R half of .ci/cross/run.
#   compare.R write FOLDER            writes the jobs, and the numbers that they give here
#   compare.R read FOLDER BUILD...    compares the numbers in each FOLDER/BUILD.bin with those
library(pelagicmse)
source(".ci/cross/jobs.R")
source("bench/rule.R")

# Both fisheries, every kind of rule, missed surveys, kept luck, threads, advice and a refusal.
use_engine <- function() {
  run <- function(om, mp) run_mse(om, mp, 50, seed = 1, periods = list(x = om$start_year + 2:5))
  missing <- data.frame(biomass_missed = 0.2, recruit_missed = 0.2, m = 1.1, landed = 0.9)
  omp08 <- operating_model("omp08", peak_probability = 0.1)
  omp04 <- management_procedure("omp04", missed_survey = "last")
  own <- own_rule(sardine_share = 0.1, anchovy_share = 0.1)
  run(omp08, list(omp04, own, management_procedure("no_catch")))
  run(operating_model("omp17", scenario = missing), omp04)
  run(operating_model("omp17", "two_stock", movement = "biomass"), list(
    own, management_procedure("omp17_candidate", beta = 0.9, alpha_ns = 3, areas = 2)
  ))
  run(operating_model("omp17", "two_stock", scenario = missing), omp04)
  run(operating_model("omp18rev"), management_procedure("anchovy_candidate", alpha_ns = 0.85))
  ramp <- function(...) {
    management_procedure("ramp", biomass = c(113, 337), missed_survey = "last", ...)
  }
  run(operating_model("iberian_sardine", recruit_month = 6, scenario = missing), list(
    f = ramp(output = "f", level = c(0.085, 0.12)),
    tac = ramp(output = "tac", level = c(10, 400), max_decrease = 0.2),
    own = management_procedure("custom", january = function(obs) list(tac = 30))
  ))
  use_seasons(run, ramp, missing)
  cases <- system.file("extdata", "omp08_rule_cases.csv", package = "pelagicmse")
  recommend_tac(omp04, cases)
  recommend_tac(own, cases)
  lowering <- management_procedure(
    "custom",
    species = "anchovy", january = function(obs) list(anchovy_tac_initial = 100),
    mid_year = function(obs, limits) list(anchovy_tac_revised = obs$anchovy_recruits)
  )
  stopifnot(inherits(try(run(omp08, lowering), silent = TRUE), "try-error"))
  trade_off_curve(
    omp08, own, c(sardine = 0.4), 0.1, 20, 1, c(0, 0.5),
    parameter = c("anchovy_share", "sardine_share")
  )
}

# Seasons, biology from past years, late spawning, and each use of a forecast.
use_seasons <- function(run, ramp, missing) {
  at_age <- expand.grid(age = 0:2, season = 1:3, year = 2001:2002, m_before_spawning = 0.5)
  at_age <- transform(
    at_age,
    n = c(30, 20, 10), m = 0.1 * season + year %% 2 / 10, weight = 5 + 7 * age + season,
    catch_weight = 8 + 7 * age, maturity = age / 2, selectivity = (age + season) / 5
  )
  om <- suppressWarnings(operating_model(
    "single_stock",
    start_year = 2020, at_age = at_age, threshold = 100, spawning_season = 2, tac_season = 2,
    recruitment = list(
      sr_curve = "hockey_stick", sr_a = 30, sr_b = 100, sr_centre = "median", sigma_r = 0.5
    ),
    history = data.frame(year = 2014:2019, biomass = 600, ssb = 300, recruits = 30),
    known = data.frame(year = 2020, previous_tac = 60), biomass_lag = 1, biomass_cv = 0.2,
    numbers_cv = 0.1, f_cv = 0.2, scenario = missing[-2]
  ))
  escapement <- management_procedure("escapement", escapement = 200, missed_survey = "last")
  run(om, list(
    escapement, ramp(output = "f", level = c(0.1, 0.4), forecast = TRUE),
    management_procedure("index_ratio", max_increase = 0.2, trigger = 500, missed_survey = "last")
  ))
  recommend_tac(escapement, om = om)
}

write_jobs <- function(folder) {
  jobs <- suppressMessages(record_jobs(use_engine()))
  con <- file(file.path(folder, "jobs.bin"), "wb")
  on.exit(close(con))
  write_list(lapply(jobs, `[[`, "job"), con)
  saveRDS(lapply(jobs, `[[`, "numbers"), file.path(folder, "numbers.rds"))
}

# The tolerance is that of the tests against the plain R reference.
agrees <- function(build, folder) {
  by_job <- readRDS(file.path(folder, "numbers.rds"))
  expected <- unlist(by_job)
  found <- readBin(file.path(folder, paste0(build, ".bin")), "double", length(expected) + 1)
  stopifnot(length(found) == length(expected))
  gaps <- abs(found - expected) / pmax(abs(expected), 1)
  gaps[which(found == expected | (is.na(found) & is.na(expected)))] <- 0
  gaps[is.na(gaps)] <- Inf
  wrong <- unique(rep(seq_along(by_job), lengths(by_job))[gaps > 1e-9])
  cat(sprintf(
    "%s: %d numbers from %d jobs, which differ by at most %.1g\n", build, length(found),
    length(by_job), max(gaps)
  ))
  if (length(wrong) > 0) cat("These jobs differ:", wrong, "\n")
  length(wrong) == 0
}

arguments <- commandArgs(trailingOnly = TRUE)
if (arguments[1] == "write") {
  write_jobs(arguments[2])
} else {
  passed <- vapply(arguments[-(1:2)], agrees, TRUE, arguments[2])
  cat(sprintf("%d passed, %d failed\n", sum(passed), sum(!passed)))
  quit(status = as.integer(!all(passed)))
}
