# Runs the README's example and the help examples of every release, as git has them, on the package
# that is installed. .ci/releases has the version and the commit of each. From the root:
#   Rscript .ci/released-examples.R [vignettes]
# With that word, it runs the code of their vignettes too.
releases <- utils::read.table(
  ".ci/releases",
  col.names = c("version", "commit"), colClasses = "character"
)
with_vignettes <- "vignettes" %in% commandArgs(trailingOnly = TRUE)

announced <- sub("^# pelagicmse ", "", grep("^# pelagicmse ", readLines("NEWS.md"), value = TRUE))
unlisted <- setdiff(announced[-1], releases$version)
if (length(unlisted) > 0) stop("Add release ", toString(unlisted), " to .ci/releases.")

checked_out <- function(commit) {
  archive <- tempfile(fileext = ".tar")
  parts <- c("README.md", "man", "vignettes")
  if (system2("git", c("archive", "-o", shQuote(archive), commit, parts)) != 0) {
    stop("This clone lacks commit ", commit, "; run `git fetch --unshallow`.")
  }
  folder <- tempfile()
  utils::untar(archive, exdir = folder)
  folder
}

# The README's R code, but for the block that installs the package.
readme_code <- function(file) {
  lines <- readLines(file, encoding = "UTF-8")
  fences <- grep("^```", lines)
  unlist(lapply(which(lines[fences] == "```r"), function(i) {
    code <- lines[(fences[i] + 1):(fences[i + 1] - 1)]
    if (!any(grepl("install_git(", code, fixed = TRUE))) code
  }))
}

help_code <- function(file) {
  out <- tempfile()
  tools::Rd2ex(file, out, commentDontrun = FALSE, commentDonttest = FALSE)
  if (file.exists(out)) grep("^###", readLines(out), invert = TRUE, value = TRUE)
}

examples_of <- function(version, commit) {
  folder <- checked_out(commit)
  pages <- list.files(file.path(folder, "man"), "[.]Rd$", full.names = TRUE)
  code <- c(
    README.md = list(readme_code(file.path(folder, "README.md"))),
    stats::setNames(lapply(pages, help_code), basename(pages))
  )
  code <- lapply(Filter(length, code), function(lines) parse(text = lines, keep.source = FALSE))
  stopifnot("README.md" %in% names(code), length(code) > 20)
  for (page in if (with_vignettes) Sys.glob(file.path(folder, "vignettes", "*.Rmd"))) {
    code[[basename(page)]] <- as.expression(bquote({
      knitr::opts_chunk$set(error = FALSE)
      knitr::knit(.(page), quiet = TRUE)
    }))
  }
  stats::setNames(code, paste(version, names(code)))
}

# Examples that are meant for the console run too. No browser opens, and the explorer is closed as
# soon as it has started.
run_example <- function(code) {
  session <- list2env(parent = globalenv(), list(
    interactive = function() TRUE, browseURL = force,
    explore = function(...) {
      later::later(shiny::stopApp, 0.5)
      pelagicmse::explore(..., launch_browser = FALSE)
    }
  ))
  withr::local_dir(withr::local_tempdir())
  withr::local_pdf(NULL)
  utils::capture.output(suppressMessages(source(exprs = code, local = session, print.eval = TRUE)))
}

library(pelagicmse)
examples <- do.call(c, unname(Map(examples_of, releases$version, releases$commit)))
distinct <- examples[!duplicated(examples)]
# TRUE if the example runs to its end.
runs <- function(name) {
  tell <- function(verb, x) cat(name, verb, conditionMessage(x), "\n", file = stderr())
  withCallingHandlers(
    tryCatch(is.character(run_example(distinct[[name]])), error = function(e) tell("stops:", e)),
    warning = function(w) {
      tell("warns:", w)
      invokeRestart("muffleWarning")
    }
  )
}
cores <- if (.Platform$OS.type == "unix") 2 else 1
outcomes <- parallel::mclapply(names(distinct), runs, mc.cores = cores)
failed <- sum(!vapply(outcomes, isTRUE, TRUE))
cat(length(examples), "examples,", length(distinct), "distinct,", failed, "stopped\n")
quit(status = as.integer(failed > 0))
