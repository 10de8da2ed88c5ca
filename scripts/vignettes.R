# Adds the vignettes to the installed package. `R CMD build` would compile the engine once more to
# do so, and gives no vignette at all if pandoc is missing or one of them fails. Needs setup.R.

install_vignettes <- function() {
  message(
    "\nThe package is ready to use. Building its vignettes, the chapters of the manual, takes a ",
    "minute or two more."
  )
  install_missing(c(knitr = "0"), optional = c(rmarkdown = "0"))
  has_pandoc <- requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()
  if (!has_pandoc) install_missing(c(commonmark = "0"))

  copy <- file.path(withr::local_tempdir(), "pelagicmse")
  dir.create(file.path(copy, "inst", "doc"), recursive = TRUE)
  file.copy(c("DESCRIPTION", "NAMESPACE", "man", "vignettes"), copy, recursive = TRUE)
  withr::local_dir(file.path(copy, "vignettes"))
  files <- list.files(pattern = "[.]Rmd$")
  errors <- unlist(lapply(files, build_vignette, if (has_pandoc) full_page else plain_page))
  file.copy(page_of(files), file.path(copy, "inst", "doc"))
  add_to_package(copy, find.package("pelagicmse"))

  again <- "and run scripts/quick-start.R again."
  notes <- c(
    if (!has_pandoc) {
      paste(
        "rmarkdown or pandoc was not found, so the vignettes are plain pages with their formulas",
        "in LaTeX, and write_report() will not work here. Install pandoc from",
        "https://pandoc.org/installing.html, or use the Terminal of RStudio, which has it,", again
      )
    },
    sprintf("%s Install it with install.packages(), %s", lacking_notes(files), again),
    sprintf("%s\n\nIts page shows its source instead. Mend the cause, %s", errors, again),
    "In R, start with vignette(\"pelagicmse\"); browseVignettes(\"pelagicmse\") lists them all."
  )
  for (note in notes) message(paste(c("", strwrap(note)), collapse = "\n"))
}

page_of <- function(file) sub("Rmd$", "html", file)

# Always leaves a page, so that every vignette opens. Returns what went wrong, or NULL.
build_vignette <- function(file, make_page) {
  message("  ", file)
  tryCatch(
    {
      make_page(file)
      NULL
    },
    error = function(error) {
      problem <- sprintf("%s could not be run: %s", file, conditionMessage(error))
      text <- c(problem, "", "This is its source.", "", readLines(file, encoding = "UTF-8"))
      write_page(file, c("<pre>", gsub("<", "&lt;", gsub("&", "&amp;", text)), "</pre>"))
      problem
    }
  )
}

full_page <- function(file) {
  rmarkdown::render(file, envir = new.env(parent = globalenv()), quiet = TRUE)
}

# Without pandoc: the same text, results and figures, in one file.
plain_page <- function(file) {
  knitr::opts_knit$set(upload.fun = knitr::image_uri)
  knitr::opts_chunk$set(error = FALSE)
  knitted <- knitr::knit(file, envir = new.env(parent = globalenv()), quiet = TRUE)
  text <- paste(readLines(knitted, encoding = "UTF-8"), collapse = "\n")
  text <- sub("(?s)^---.*?title: \"?([^\"\n]*).*?\n---", "# \\1", text, perl = TRUE)
  # A formula outside code becomes code, or its underscores and backslashes would be lost.
  formula <- "(?s)(`+).*?\\1(*SKIP)(*FAIL)|\\$\\$?([^$]+)\\$\\$?"
  text <- gsub(formula, "`\\2`", text, perl = TRUE)
  write_page(file, commonmark::markdown_html(text, extensions = "table"))
}

write_page <- function(file, body) {
  head <- c(
    "<!DOCTYPE html>", "<meta charset=\"utf-8\">", paste0("<title>", file, "</title>"),
    "<style>body { max-width: 50em; margin: 2em auto; font-family: sans-serif; line-height: 1.4 }",
    "pre { background: #f5f5f5; overflow-x: auto } td, th { padding: 0.2em 0.6em }",
    "img { max-width: 100% }</style>"
  )
  writeLines(enc2utf8(c(head, body)), page_of(file), useBytes = TRUE)
}

# A vignette asks requireNamespace() before it uses an optional package.
lacking_notes <- function(files) {
  unlist(lapply(files, function(file) {
    text <- readLines(file, encoding = "UTF-8")
    asked <- regmatches(text, gregexpr("(?<=requireNamespace\\(\")[\\w.]+", text, perl = TRUE))
    absent <- Filter(function(name) !requireNamespace(name, quietly = TRUE), unique(unlist(asked)))
    sprintf("%s lacks the results that need the package %s.", file, absent)
  }))
}

# R indexes vignettes only as it installs. So the copy, which has no code, goes into a library of
# its own, and its pages and indexes go from there into the real package, which may be in use.
add_to_package <- function(copy, installed) {
  library <- withr::local_tempdir()
  arguments <- c("CMD", "INSTALL", "--no-test-load", "-l", shQuote(library), shQuote(copy))
  log <- system2(file.path(R.home("bin"), "R"), arguments, stdout = TRUE, stderr = TRUE)
  made <- file.path(library, "pelagicmse")
  indexes <- c("Meta/vignette.rds", "html/00Index.html")
  copied <- is.null(attr(log, "status")) && all(
    file.copy(file.path(made, "doc"), installed, recursive = TRUE),
    file.copy(file.path(made, indexes), file.path(installed, indexes), overwrite = TRUE)
  )
  if (!copied) {
    stop(paste(c(log, paste("The vignettes could not be added to", installed)), collapse = "\n"))
  }
}
