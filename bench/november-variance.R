# Refits the models of 2023 with the printed variance of the November sardine survey's acoustic
# bias, and with the smaller one, and hindcasts 15 years with each. From the package's root:
#   Rscript bench/november-variance.R [single] [two_stock]
library(pelagicmse)

cat("| sardine | variance | marginal AIC | residual spread | MASE | held | interval |\n")
cat("|---|---|---|---|---|---|---|\n")
wanted <- commandArgs(trailingOnly = TRUE)
for (sardine in if (length(wanted) > 0) wanted else c("single", "two_stock")) {
  for (phi2 in c(0.227, 0.0515)) {
    fit <- condition_om(
      "omp17", sardine, final_year = 2023, sardine_november_phi2 = phi2, n_draws = 0
    )
    seen <- fit_table(fit, "surveys")[stock != "anchovy" & survey == "november"]
    # There was no survey in 2021.
    x <- hindcast(fit, 1:16)$predictions[stock != "anchovy" & survey == "november"]
    mase <- x[, sum(abs(log(predicted / observed))) / sum(abs(log(last / observed)))]
    cat(sprintf(
      "| %s | %s | %.1f | %.2f | %.2f | %d of %d | %.0f-fold |\n", sardine, phi2,
      compare_fits(list(fit))$marginal_aic, sd(seen$residual), mase, sum(x$inside), nrow(x),
      median(x$upper / x$lower)
    ))
  }
}
