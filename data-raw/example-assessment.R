# Writes the invented assessment that the help and the manual read. From the package's root:
#   Rscript data-raw/example-assessment.R
source(file.path("tests", "testthat", "helper-assessments.R"))
summary <- as_sms(invented_stock(n_seasons = 2, effort = 1.6, years = 2001:2026))
write.table(
  signif(summary, 6), file.path("inst", "extdata", "summary.out"),
  quote = FALSE, row.names = FALSE
)
