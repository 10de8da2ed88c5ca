# Markdown for reports. Whatever a user could have typed passes through as_text() or
# code_block(), so that it stays text in the document.

# Character references mean nothing to pandoc, knitr or a browser but the character itself.
as_text <- function(x) {
  x <- gsub("[[:cntrl:]]+", " ", enc2utf8(as.character(x)))
  marks <- gregexpr("[!-/:-@[-`{-~]", x, perl = TRUE)
  regmatches(x, marks) <- lapply(regmatches(x, marks), function(found) {
    sprintf("&#%d;", vapply(found, utf8ToInt, 0L))
  })
  trimws(x)
}

paragraphs <- function(...) paste0(paste(c(...), collapse = "\n\n"), "\n")

code_block <- function(lines) {
  # rmarkdown acts on some HTML comments even inside code; in an R string this is the same text.
  lines <- gsub("<!--", "\\u003c!--", lines, fixed = TRUE)
  longest <- max(2, unlist(lapply(gregexpr("`+", lines), attr, "match.length")))
  fence <- strrep("`", longest + 1)
  paste(c(paste0(fence, "r"), lines, fence), collapse = "\n")
}

subheading <- function(text) paste("###", as_text(text))
