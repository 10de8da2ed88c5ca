# Pins the results of the cases in tests/testthat/helper-pinned.R. Run it from the package's root,
# and only for a change of numbers that NEWS.md announces.
pkgload::load_all(quiet = TRUE)
saveRDS(
  lapply(pinned_cases(), pinned_digest), file.path("tests", "testthat", "files", "pinned.rds"),
  compress = "xz"
)
