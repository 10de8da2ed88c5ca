# Installs what the tests need, and runs them on the source. From the root:
#   Rscript scripts/test.R [pattern for the names of test files]
source("scripts/setup.R")
install_missing(
  c(declared(c("Imports", "LinkingTo")), testthat = "3.1.0", pkgbuild = "0"),
  optional = declared("Suggests")
)

# Files run two at a time, and share the compiled assessment model that condition_om() keeps.
Sys.setenv(R_USER_CACHE_DIR = dirname(dirname(tools::R_user_dir("pelagicmse", "cache"))))

# Most code runs too few times in the tests to repay its compiling to byte code.
Sys.setenv(R_ENABLE_JIT = 0)

options(testthat.summary.max_reports = 100)

# The tests still see the messages about unused inputs, which would otherwise fill the log.
results <- as.data.frame(suppressMessages(classes = "pelagicmse_unused", testthat::test_local(
  reporter = "summary", stop_on_failure = FALSE, filter = c(commandArgs(TRUE), ".")[1]
)))
failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
if (any(skipped)) cat(sum(skipped), "skipped\n")
cat(sum(!failed & !skipped), "passed,", sum(failed), "failed\n")
quit(status = as.integer(any(failed)))
