# What reference_points() costs over the runs behind it: 1000 draws, 200 years and 40 values of F.
# It uses the installed package. From the package's root:
#   Rscript bench/reference-points.R
library(pelagicmse)
source("bench/timing.R")

# A run's horizon is the years that are pooled, so both count the same tallies.
model <- function(draws, ...) {
  suppressMessages(operating_model("single_stock", draws = draws, lead_in = 150, horizon = 50, ...))
}
sprat <- system.file("extdata", "summary.out", package = "pelagicmse")
models <- list(
  "Iberian sardine" = model(
    operating_model("iberian_sardine")$draws,
    threshold = 196, f_ages = 2:5, recruitment = list(years = 1993:2015)
  ),
  "two seasons, drawn biology and an error in F" = model(
    suppressMessages(read_assessment(sprat, 2016:2025, "drawn")),
    threshold = 100, f_cv = 0.3
  )
)
f <- 1:39 / 40
rules <- lapply(c(0, f), function(f) {
  management_procedure("ramp", output = "f", biomass = 0, level = f, name = paste("F", f))
})

cat("| measure | result | target |\n|---|---|---|\n")
for (name in names(models)) {
  om <- models[[name]]
  for (threads in 1:2) {
    points <- function(f) suppressWarnings(reference_points(om, 0, 1000, f = f, threads = threads))
    time <- time_side_by_side(rounds = 7, list(
      bare = function() run_mse(om, rules, 1000, 1, keep = "summary", threads = threads),
      given = function() points(f), chosen = function() points(NULL)
    ))
    label <- sprintf("%s, %d thread%s", name, threads, c("", "s")[threads])
    report(paste0(label, ": the bare runs, seconds"), time[, "bare"], "")
    report(paste0(label, ": over the bare runs"), time[, "given"] / time[, "bare"], "3 or less")
    report(paste0(label, ": choosing its own Fs"), time[, "chosen"] / time[, "bare"], "3 or less")
  }
  file <- tempfile(fileext = ".rds")
  save_mse(om, file)
  report(paste0(name, ": peak memory with 2000 replicates, MB"), peak_memory(sprintf(
    "library(pelagicmse); x <- suppressWarnings(reference_points(load_mse('%s')))", file
  )), "under 500")
}
