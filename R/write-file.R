# Writing files whole or not at all, and the sealed container that stored objects share.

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

# write(path) fills a temporary file beside `file`, which then takes its place in one step.
write_atomically <- function(file, write) {
  part <- tempfile(".writing-", dirname(file), paste0(".", tools::file_ext(file)))
  on.exit(unlink(part))
  failed <- function(e) abort("{.file {file}} could not be written, and is unchanged.", parent = e)
  # R reports a full disk as a warning.
  problem <- tryCatch(
    {
      write(part)
      file.rename(part, file)
    },
    warning = identity,
    error = identity
  )
  if (!isTRUE(problem)) failed(if (inherits(problem, "condition")) problem)
  invisible(file)
}

# An RDS file of a list: `format`, `format_version`, `kind`, `package_version`, the serialised
# `payload`, its MD5 `checksum`, and anything in `...`.
write_sealed <- function(x, file, kind, ...) {
  payload <- serialize(x, NULL, version = 3)
  sealed <- list(
    format = "pelagicmse", format_version = format_version, kind = kind,
    package_version = this_version(), ..., checksum = checksum_of(payload), payload = payload
  )
  write_atomically(file, function(path) {
    con <- gzfile(path, "wb", compression = 1)
    tryCatch(saveRDS(sealed, con), finally = close(con))
  })
}

checksum_of <- function(bytes) md5_of(function(con) writeBin(bytes, con))

check_input <- function(file, arg = "file") {
  check_string(file, arg)
  if (!file.exists(file) || dir.exists(file)) {
    abort("{.arg {arg}}: there is no file {.file {file}}.")
  }
}

read_sealed <- function(file, kind) {
  check_input(file)
  damaged <- function(...) {
    abort(
      "{.file {file}} is truncated or damaged, or was not saved by pelagicmse.",
      class = "pelagicmse_damaged"
    )
  }
  sealed <- tryCatch(readRDS(file), warning = identity, error = identity)
  if (!rlang::is_bare_list(sealed) || !identical(sealed[["format"]], "pelagicmse")) damaged()
  check_format(sealed, place(cli::format_inline("{.file {file}}")))
  if (!is.raw(sealed$payload) || !identical(checksum_of(sealed$payload), sealed$checksum)) damaged()
  if (!identical(sealed$kind, kind)) abort("{.file {file}} holds a {sealed$kind}, not a {kind}.")
  unserialize(sealed$payload)
}
