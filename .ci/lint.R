# Lints the R code that is new since the commit in .ci/checked, which passed the same check: source,
# tests, scripts, vignettes and templates. With other settings or no git history, it lints them all.
folders <- c("R", "tests", "vignettes", "inst", "bench", "data-raw", "scripts", ".ci")
files <- setdiff(
  list.files(folders, "[.]R(md)?$", recursive = TRUE, full.names = TRUE), "R/RcppExports.R"
)
git <- function(...) suppressWarnings(system2("git", c(...), stdout = TRUE))
checked <- readLines(".ci/checked")
passed <- setdiff(git("ls-tree", "-r", "--name-only", checked), git("diff", "--name-only", checked))
if (".lintr" %in% passed) files <- setdiff(files, passed)
found <- 0
for (file in files) {
  lints <- lintr::lint(file)
  for (lint in lints) {
    cat(sprintf("%s:%d: %s [%s]\n", file, lint$line_number, lint$message, lint$linter))
  }
  found <- found + length(lints)
}
quit(status = as.integer(found > 0))
