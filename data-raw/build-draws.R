# Rebuilds the draws under inst/extdata/draws, which takes about seven minutes on two cores.
# From the package's root, with the names of any files to rebuild alone:
#   Rscript data-raw/build-draws.R [omp17_2015] [omp08_2006] ...
# After a change to the search for the mode alone, put --modes before the names. The files then keep
# their draws, and so every projection keeps its numbers.
pkgload::load_all(quiet = TRUE, helpers = FALSE)
future::plan("multisession")
options(warn = 2) # a fit that fails a check is not shipped

builders <- list(
  omp17_2015 = function() condition_om("omp17", seed = 1),
  omp17_2023 = function() condition_om("omp17", final_year = 2023, seed = 1),
  omp18rev_2019 = function() condition_om("omp18rev", seed = 1),
  omp08_2006 = function() {
    base <- condition_om("omp08", seed = 1)
    wider <- robustness_tests(base, "sig3", n_draws = 1000, seed = 2)$sig3
    # The mixture takes 500 draws from each, and their anchovy should differ too.
    second_half <- rows_of(om_draws(wider), draw = 501:1000)
    mixture <- mix_draws(list(base, as_draws_set(second_half, om_history(wider))))
    replace(mixture, c("source", "checks"), list(
      paste0(base$source, "; sardine sigma_r 0.5 and 0.6 in equal parts"),
      lapply(list(sig2 = base, sig3 = wider), check_fit)
    ))
  },
  omp17_two_stock_2015 = function() condition_om("omp17", "two_stock", seed = 1),
  omp17_two_stock_2023 = function() condition_om("omp17", "two_stock", final_year = 2023, seed = 1)
)

# Single precision is far finer than the posterior. What is the same in many draws stays exact.
rounded <- function(table, by = 1) {
  for (rows in split(seq_len(nrow(table)), by)) {
    for (name in names(Filter(is.double, table))) {
      x <- table[[name]][rows]
      if (data.table::uniqueN(x) > 200) table[[name]][rows] <- single_precision(x)
    }
  }
  table
}

# Leaves a gap wherever unpack_draws() is sure to find the same value on any machine.
pack_draws <- function(fitted, framework) {
  draws <- replace(fitted, c("parameters", "history"), list(
    rounded(fitted$parameters, fitted$parameters$stock), rounded(fitted$history)
  ))
  history <- draws$history
  retraced <- retrace_history(draws, framework)
  for (name in names(retraced)) {
    x <- retraced[[name]]
    scale <- abs(x) + (name == "residual")
    is_sure <- single_precision(x - 1e-11 * scale) == single_precision(x + 1e-11 * scale)
    is_right <- abs(x - fitted$history[[name]]) <= 1e-4 * scale
    # The engine and the assessment must agree, except on the recruits before a capped catch.
    stopifnot(name == "recruits_may" || all(is_right))
    history[[name]][which(is_sure & is_right)] <- NA
  }
  packed <- replace(draws, "history", list(history))
  structure(packed, checksum = draws_checksum(unpack_draws(packed, framework)))
}

with_new_modes <- function(packed) {
  plan <- packed$plan
  fit <- condition_om(plan$framework, plan$sardine, final_year = plan$final_year, n_draws = 0)
  replace(packed, "assessments", list(Map(function(new, old) {
    c(new, old["sampling"])
  }, fit$assessments, packed$assessments)))
}

wanted <- setdiff(commandArgs(trailingOnly = TRUE), "--modes")
for (name in if (length(wanted) > 0) wanted else names(builders)) {
  file <- file.path("inst", "extdata", "draws", paste0(name, ".rds"))
  draws <- if ("--modes" %in% commandArgs(trailingOnly = TRUE)) {
    with_new_modes(readRDS(file))
  } else {
    pack_draws(builders[[name]](), sub("_.*", "", name))
  }
  print(draws$checks %||% check_fit(draws))
  saveRDS(draws, file, compress = "xz")
}
