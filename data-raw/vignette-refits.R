# Makes the fits that three vignettes show; see vignettes/refits.R. From the package's root:
#   Rscript data-raw/vignette-refits.R
pkgload::load_all(quiet = TRUE, helpers = FALSE, export_all = FALSE)
source(file.path("vignettes", "refits.R"))

record <- new.env()
options(pelagicmse.refits = record)
for (page in refitting_pages) {
  knitr::opts_chunk$set(error = FALSE, fig.path = file.path(tempdir(), "figure-"))
  source <- file.path("vignettes", paste0(page, ".Rmd"))
  knitr::knit(source, tempfile(), envir = new.env(parent = globalenv()), quiet = TRUE)
}
saveRDS(
  list(sources = refit_sources("."), results = as.list(record, sorted = TRUE)),
  file.path("vignettes", "refits.rds"),
  compress = "xz"
)
