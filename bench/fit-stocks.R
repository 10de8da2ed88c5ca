# Fits three real stocks from other groups' tables, and sets the biomass beside theirs. The folder
# has the studies that vignette("fit-a-stock") names, as their authors' public repositories give
# them. From the package's root:
#   Rscript bench/fit-stocks.R <folder>
library(pelagicmse)
library(data.table)

folder <- commandArgs(trailingOnly = TRUE)[1]
study <- function(...) fread(file.path(folder, ...))

# `published` has a `year` and a `biomass` in kt.
compare <- function(name, published, ...) {
  seconds <- system.time(fit <- suppressWarnings(condition_om("single_stock", n_draws = 0, ...)))
  both <- merge(fit_table(fit)[, c("year", "biomass")], published, by = "year")
  ratio <- both$biomass.x / both$biomass.y
  failed <- check_fit(fit)[ok == FALSE, finding]
  cat(sprintf(
    "| %s | %d-%d | %.2f | %.2f to %.2f | %.2f | %s | %.1f |\n", name, min(both$year),
    max(both$year), median(ratio), min(ratio), max(ratio),
    cor(log(both$biomass.x), log(both$biomass.y)),
    if (length(failed) == 0) "passed" else toString(failed), seconds[["elapsed"]]
  ))
  invisible(fit)
}

invisible(condition_om("iberian_sardine", n_draws = 0)) # compiles the model
cat("| fit | years | median ratio | range | correlation of logs | checks | seconds |\n")
cat("|---|---|---|---|---|---|---|\n")

iberian <- study("iberian_assessment", "published.csv")[, list(year, biomass = b1plus_t / 1000)]
fits <- list(
  iberian = compare("Iberian", iberian[year >= 1996], data = fishery_data("iberian_sardine")),
  early = compare("Iberian", iberian[year < 1996], data = fishery_data("iberian_sardine"))
)

# Pacific sardine's year opens in July, and its months count from then.
pacific <- function(file) study("pacific_sardine", file)
samples <- function(file) {
  x <- pacific(file)[used == TRUE]
  x[, season := 1 + (month > 6)][fleet == "AT_Survey", timing := (month - 1) / 12]
  # The northern fleet was sampled in two months of one season.
  x[fleet != "PNW" | month == 4, !"month"]
}
indices <- pacific("indices.csv")[, list(
  year, survey, sd_log,
  timing = (month - 1) / 12, biomass_t = ifelse(survey == "AT_Survey", value_t, NA),
  ssb_t = ifelse(survey == "AT_Survey", NA, value_t)
)]
lengths <- seq(2, 32, 0.5)
tables <- list(
  "single_stock",
  catch = pacific("catch.csv"), indices = indices, lengths = samples("length_compositions.csv"),
  at_age = data.frame(age = 0:8, m = 0.585), at_length = data.frame(
    length = lengths, weight_kg = 7.5242e-6 * lengths^3.2332,
    maturity = plogis(0.893 * (lengths - 15.44))
  )
)
aged <- list(ages = samples("age_compositions.csv"), ageing_error = pacific("ageing_error.csv"))
published <- pacific("published.csv")[season == 1 & year >= 2008]
for (name in c("lengths", "lengths and ages")) {
  fit <- compare(
    paste("Pacific,", name), published[, list(year, biomass = b1plus_t / 1000)],
    data = do.call(fishery_data, c(tables, if (name != "lengths") aged)), start_month = 7,
    spawning_season = 2, growth_ages = c(0.5, Inf),
    parameters = list(
      length_young = 11.6, length_old = 23.48, growth_rate = 0.558, "q[AT_Survey]" = 1
    )
  )
  fits[[name]] <- fit
}

# The Cadiz files have no sample sizes, CVs, weights or maturity, so those here are assumptions.
cadiz <- function(file) study("cadiz_anchovy", file)
lengths <- seq(2, 22, 0.5)
data <- fishery_data(
  "single_stock",
  catch = data_source(cadiz("catch.csv"), units = c(numbers = "fish")),
  indices = cadiz("indices.csv")[, timing := (quarter - 0.01) / 4],
  lengths = cadiz("length_compositions.csv")[, sample_size := 20],
  at_age = data.frame(age = 0:3, m = c(2.21, 1.3, 1.3, 1.3)), at_length = data.frame(
    length = lengths, weight = 0.0079 * lengths^3, maturity = plogis(lengths, 11, 0.7)
  )
)
published <- cadiz("published.csv")[, list(year, biomass = total_biomass_t_report_run / 1000)]
blocks <- list(seine = list(blocks = 2001)) # its catches have had far fewer small fish since then
# In the aged samples, fish measure about 10 cm as they turn 1, and approach 17.5 cm.
growth <- list(length_young = 10, length_old = 17.5)
choices <- list(
  "one selectivity" = list(), "two blocks" = list(selectivity = blocks),
  "two blocks and known growth" = list(selectivity = blocks, parameters = growth)
)
for (name in names(choices)) {
  fits[[name]] <- suppressMessages(do.call(compare, c(choices[[name]], list(
    paste("Cadiz,", name), published,
    data = data, spawning_season = 2, recruit_season = 3
  ))))
}
