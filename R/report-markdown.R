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

# `columns` is a named list of vectors, of which those at `words` are set to the left.
text_table <- function(columns, words = 1) {
  cells <- Map(function(x, name) c(name, fcoalesce(as.character(x), "-")), columns, names(columns))
  # Pandoc shares out the page in proportion to the dashes.
  widths <- vapply(cells, function(x) {
    max(min(max(nchar(x[-1])), 45), nchar(unlist(strsplit(x, " "))), 6) + 2
  }, 0)
  left <- seq_along(cells) %in% words
  rules <- paste0(ifelse(left, ":", ""), strrep("-", 2 * widths), ifelse(left, "", ":"))
  rows <- do.call(paste, c(unname(lapply(cells, as_text)), sep = " | "))
  paste0("| ", append(rows, paste(rules, collapse = " | "), 1), " |", collapse = "\n")
}

# A matrix with names on both sides, in as many tables as fit the page.
matrix_tables <- function(cells, corner) {
  groups <- split(seq_len(ncol(cells)), (seq_len(ncol(cells)) - 1) %/% 4)
  vapply(groups, function(j) {
    columns <- c(list(rownames(cells)), lapply(j, function(i) cells[, i]))
    text_table(rlang::set_names(columns, c(corner, colnames(cells)[j])))
  }, "")
}
