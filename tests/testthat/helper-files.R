saved <- function(lines, encoding = "UTF-8", bom = NULL, eol = "\n", frame = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = frame)
  text <- paste0(enc2utf8(lines), eol, collapse = "")
  writeBin(c(as.raw(bom), iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]]), file)
  file
}

# The text of every error, warning and message that `code` gives.
said <- function(code) {
  found <- character()
  note <- function(condition) found <<- c(found, gsub("\\s+", " ", conditionMessage(condition)))
  quietly_note <- function(condition) {
    note(condition)
    rlang::cnd_muffle(condition)
  }
  tryCatch(
    withCallingHandlers(code, warning = quietly_note, message = quietly_note),
    pelagicmse_error = note
  )
  found
}

expect_said <- function(code, pattern) {
  testthat::expect_match(c(said(code), "nothing more"), pattern, all = FALSE)
}
