# Writing files whole or not at all. On a full disk most writers stop short and report success,
# so every file is read back before it takes the old one's place.

check_output <- function(file, extensions = NULL, arg = "file") {
  check_string(file, arg)
  extension <- tolower(tools::file_ext(file))
  if (!is.null(extensions) && !extension %in% extensions) {
    abort("{.arg {arg}} must end in {paste0('.', extensions, collapse = ' or ')}: {.file {file}}.")
  }
  if (dir.exists(file)) abort("{.arg {arg}} is a folder: {.file {file}}.")
  if (!dir.exists(dirname(file))) abort("The folder of {.file {file}} does not exist.")
  extension
}

# write(path) fills a temporary file beside `file`, which takes its place in one step if
# is_whole(path) agrees.
write_atomically <- function(file, write, is_whole) {
  target <- normalizePath(file, mustWork = FALSE) # a link keeps pointing to its file
  part <- tempfile(".writing-", dirname(target), paste0(".", tools::file_ext(file)))
  on.exit(unlink(part))
  problem <- NULL
  # R reports some failures as warnings. Leaving at one would leave the connection open.
  note <- function(condition) problem <<- problem %||% condition
  attempt <- function(code) {
    if (is.null(problem)) {
      tryCatch(error = note, withCallingHandlers(code, warning = function(w) {
        note(w)
        invokeRestart("muffleWarning")
      }))
    }
  }
  attempt(write(part))
  attempt(if (!isTRUE(is_whole(part))) stop("It came out incomplete.", call. = FALSE))
  attempt(if (file.exists(target)) Sys.chmod(part, file.mode(target), use_umask = FALSE))
  attempt(file.rename(part, target) || stop("It could not be moved into place.", call. = FALSE))
  if (!is.null(problem)) refuse_write(file, problem)
  invisible(file)
}

refuse_write <- function(file, cause = NULL) {
  abort(parent = cause, class = "pelagicmse_write_failed", c(
    "{.file {file}} could not be written, and is unchanged.",
    i = "Is its disk or that of {.fn tempdir} full, or is the file open in another program?"
  ))
}

file_bytes <- function(file) readBin(file, "raw", file.size(file))

write_bytes <- function(bytes, file) {
  write_atomically(
    file, function(path) writeBin(bytes, path), function(path) file.size(path) == length(bytes)
  )
}

write_text <- function(lines, file) {
  write_bytes(charToRaw(paste0(enc2utf8(lines), "\n", collapse = "")), file)
}

# The bytes of one member of a zip archive, such as a workbook.
zip_member <- function(file, name, members = utils::unzip(file, list = TRUE)) {
  con <- unz(file, name, "rb")
  on.exit(close(con))
  readBin(con, "raw", members$Length[match(name, members$Name)])
}
