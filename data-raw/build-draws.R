# Rebuilds the draws under inst/extdata/draws. From the package's root:
#   Rscript data-raw/build-draws.R [omp17] [omp17_two_stock] [omp08] [omp18rev]
pkgload::load_all(quiet = TRUE, helpers = FALSE)
options(warn = 2) # a fit that fails a check is not shipped

builders <- list(
  omp17 = function() condition_om("omp17", seed = 1),
  omp17_two_stock = function() condition_om("omp17", "two_stock", seed = 1),
  omp18rev = function() condition_om("omp18rev", acceptance = 0.999, seed = 1),
  omp08 = function() {
    base <- condition_om("omp08", seed = 1)
    wider <- robustness_tests(base, "sig3", n_draws = 1000, seed = 2)$sig3
    # The mixture takes 500 draws from each, and their anchovy should differ too.
    second_half <- rows_of(om_draws(wider), draw = 501:1000)
    mixture <- mix_draws(list(base, as_draws_set(second_half, om_history(wider))))
    replace(mixture, c("source", "checks"), list(
      paste0(base$source, "; sardine sigma_r 0.5 and 0.6 in equal parts"),
      lapply(list(sig2 = base, sig3 = wider), check_fit)
    ))
  }
)

# Single precision is far finer than the posterior, and halves the files.
compact <- function(table) {
  for (name in names(Filter(is.double, table))) {
    x <- table[[name]]
    single <- readBin(writeBin(x, raw(), size = 4), "double", length(x), size = 4)
    set(table, j = name, value = ifelse(is.na(x), NA_real_, single))
  }
}

wanted <- commandArgs(trailingOnly = TRUE)
for (name in if (length(wanted) > 0) wanted else names(builders)) {
  draws <- builders[[name]]()
  compact(draws$history)
  print(draws$checks %||% check_fit(draws))
  saveRDS(draws, file.path("inst", "extdata", "draws", paste0(name, ".rds")), compress = "xz")
}
