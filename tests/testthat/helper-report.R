# What a reader sees of these parts of a report's content, with the captions of its figures.
read_as <- function(content, parts = setdiff(names(content), c("rerun", "figures"))) {
  captions <- if (missing(parts)) names(content$figures)
  text <- paste(c(unlist(content[parts]), captions), collapse = "\n")
  marks <- gregexpr("&#[0-9]+;", text)
  regmatches(text, marks) <- lapply(regmatches(text, marks), function(x) {
    intToUtf8(as.integer(gsub("\\D", "", x)), multiple = TRUE)
  })
  gsub("**", "", text, fixed = TRUE)
}

expect_reads <- function(text, ...) {
  for (part in c(...)) testthat::expect_match(text, part, fixed = TRUE)
}

times_in <- function(text, part) sum(gregexpr(part, text, fixed = TRUE)[[1]] > 0)
