# Lints all R code that is not generated: source, tests, scripts, vignettes and templates.
folders <- c("R", "tests", "vignettes", "inst", "bench", "data-raw", "scripts", ".ci")
files <- setdiff(
  list.files(folders, "[.]R(md)?$", recursive = TRUE, full.names = TRUE), "R/RcppExports.R"
)
found <- 0
for (file in files) {
  lints <- lintr::lint(file)
  for (lint in lints) {
    cat(sprintf("%s:%d: %s [%s]\n", file, lint$line_number, lint$message, lint$linter))
  }
  found <- found + length(lints)
}
quit(status = as.integer(found > 0))
