# How often check_fit()'s sampling checks fail on chains that are known to be good, or bad. Each set
# is 1000 draws of 75 quantities in four chains, as for one species. From the package's root:
#   Rscript bench/false-alarms.R
sampling_checks <- getFromNamespace("sampling_checks", "pelagicmse")

study <- function(name, n_sets, correlation = 0, shift = 0) {
  set.seed(1)
  chain <- function() stats::filter(stats::rnorm(300), correlation, "recursive")[-(1:50)]
  failed <- replicate(n_sets, {
    values <- replicate(75, replicate(4, chain()), FALSE)
    values[[1]][, 1] <- values[[1]][, 1] + shift
    d <- data.frame(
      parameter = seq_along(values), rhat = vapply(values, posterior::rhat, 0),
      ess_bulk = suppressWarnings(vapply(values, posterior::ess_bulk, 0))
    )
    checks <- sampling_checks(
      list(chains = 4, thin = 1, transitions = 1000, divergences = 0, diagnostics = d)
    )
    c(!all(checks$ok), max(d$rhat) > 1.01 || min(d$ess_bulk) < 400)
  })
  shares <- sprintf("%.1f%%", 100 * rowMeans(failed))
  cat("|", paste(c(name, n_sets, shares), collapse = " | "), "|\n")
}

study("independent draws", 600)
study("draws with a serial correlation of 0.1", 300, correlation = 0.1)
study("one chain of one quantity is off by half a deviation", 100, shift = 0.5)
study("the same, by a whole deviation", 100, shift = 1)
