# Three vignettes fit dozens of models, which takes minutes and a compiler. So in them, each call of
# a fitting function gives what data-raw/vignette-refits.R stored for it in refits.rds.
# tests/testthat/test-manual.R fails when those results are stale.

refitting_pages <- c("assessment", "validation", "fit-a-stock")

# Puts the stand-ins into `session`, for the vignette `page`. While the option pelagicmse.refits is
# an environment, they fit in earnest, and leave their results there.
use_refits <- function(page, session = parent.frame()) {
  record <- getOption("pelagicmse.refits")
  stored <- if (is.null(record)) readRDS("refits.rds")$results
  made <- 0
  stand_in <- function(name) {
    function(...) {
      made <<- made + 1
      key <- paste(page, made, name)
      if (is.null(record)) {
        stopifnot(key %in% names(stored))
        return(stored[[key]])
      }
      assign(key, getExportedValue("pelagicmse", name)(...), record)
    }
  }
  fitters <- c("condition_om", "hindcast", "retrospective", "robustness_tests")
  list2env(sapply(fitters, stand_in), session)
  invisible()
}

# An MD5 hash of each file that the results come from, in the package at `root`. Comments and prose
# do not count.
refit_sources <- function(root) {
  files <- function(...) Sys.glob(file.path(root, ...))
  hash <- function(files, text) {
    hashes <- vapply(files, function(file) cli::hash_md5(paste(text(file), collapse = " ")), "")
    stats::setNames(hashes, basename(files))
  }
  r_code <- function(lines) {
    tokens <- utils::getParseData(parse(text = lines, keep.source = TRUE))
    tokens$text[tokens$terminal & tokens$token != "COMMENT"]
  }
  read <- function(file) readLines(file, encoding = "UTF-8")
  chunks <- function(file) {
    lines <- read(file)
    is_fence <- startsWith(lines, "```")
    r_code(lines[cumsum(is_fence) %% 2 == 1 & !is_fence])
  }
  code <- c(
    "assessment-*.R", "*-fit-*.R", "s*-fit.R", "single-stock-iberian.R",
    paste0("south-africa-", c("data", "series", "shipped", "robustness"), ".R")
  )
  hashes <- c(
    hash(files("R", code), function(file) r_code(read(file))),
    hash(files("inst", "tmb", "*"), function(file) trimws(sub("//.*", "", read(file)))),
    hash(files("inst", "extdata", "*.csv"), read),
    hash(files("inst", "extdata", "draws", "omp17*"), tools::md5sum),
    hash(files("vignettes", paste0(refitting_pages, ".Rmd")), chunks)
  )
  hashes[order(names(hashes), method = "radix")]
}
