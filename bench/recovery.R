# Fits data simulated from known values, and counts how often 95% intervals hold them. From the
# package's root:
#   Rscript bench/recovery.R
inside <- new.env(parent = asNamespace("pelagicmse"))
sys.source("tests/testthat/helper-simulate-data.R", inside)

at_mode <- function(simulated) {
  found <- inside$recovery_errors(simulated)
  data.frame(found[, c("quantity", "error", "s_cor")], covered = abs(found$z) < 1.96)
}

# Shorter chains than condition_om()'s.
sampled <- function(simulated) {
  internal <- function(name) get(name, inside)
  model <- simulated$model
  plan <- internal("sampling_plan")(400, 2, 2, 0.9, 1, FALSE)
  reports <- internal("sample_posterior")(model, internal("fit_mode")(model), plan)$reports
  errors <- vapply(reports, inside$reported_logs, simulated$truth) - simulated$truth
  q <- apply(errors, 1, stats::quantile, c(0.025, 0.5, 0.975))
  s_cor <- internal("reported")(reports, "natural")[, model$parameters$name == "s_cor"]
  data.frame(
    quantity = colnames(q), error = q[2, ], s_cor = stats::median(s_cor),
    covered = q[1, ] < 0 & q[3, ] > 0
  )
}

study <- function(name, n, simulate, fit) {
  set.seed(1)
  found <- do.call(rbind, replicate(n, fit(simulate()), FALSE))
  cells <- vapply(split(found, factor(found$quantity, unique(found$quantity))), function(x) {
    sprintf("%.0f%%, %+.0f%%", 100 * mean(x$covered %in% TRUE), 100 * expm1(mean(x$error)))
  }, "")
  cat("|", paste(c(name, n, cells, sprintf("%.2f", mean(found$s_cor))), collapse = " | "), "|\n")
}

about <- function(stocks) {
  fitted <- inside$fitted_to_real_data(stocks)
  function() inside$simulate_observations(fitted)
}
study("sardine, mode", 200, inside$simulate_sardine, at_mode)
study("anchovy, mode", 200, about("anchovy"), at_mode)
study("two components (total), mode", 40, about(c("sardine_west", "sardine_south")), at_mode)
study("sardine, posterior", 40, inside$simulate_sardine, sampled)
study("anchovy, posterior", 40, about("anchovy"), sampled)
