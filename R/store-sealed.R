# The container that saved objects and checkpoints share.

# An RDS file of a list: `format`, `format_version`, `kind`, `package_version`, the serialised
# `payload`, its MD5 `checksum`, and anything in `...`.
write_sealed <- function(x, file, kind, ...) {
  payload <- serialize(x, NULL, version = 3)
  sealed <- list(
    format = "pelagicmse", format_version = format_version, kind = kind,
    package_version = this_version(), ..., checksum = cli::hash_raw_md5(payload), payload = payload
  )
  bytes <- serialize(sealed, NULL, version = 3)
  write <- function(path) {
    con <- gzfile(path, "wb", compression = 1)
    tryCatch(writeBin(bytes, con), finally = close(con))
  }
  write_atomically(file, write, function(path) {
    # R does not miss the last four bytes of a gzip file, which hold the length of its contents.
    stated <- sum(as.numeric(utils::tail(file_bytes(path), 4)) * 256^(0:3))
    stated == length(bytes) %% 2^32 && identical(readRDS(path), sealed)
  })
}

read_sealed <- function(file, kind) {
  check_input(file)
  if (!identical(foreign_kind(file), "r_file")) refuse_foreign(file, "file")
  sealed <- tryCatch(readRDS(file), warning = identity, error = identity)
  is_ours <- rlang::is_bare_list(sealed) && identical(sealed[["format"]], "pelagicmse")
  if (!is_ours) refuse_foreign(sealed, place(paste0("File '", file, "'")))
  if (is_ours) check_format(sealed, place(cli::format_inline("{.file {file}}")))
  if (!is_ours || !is.raw(sealed$payload) ||
    !identical(cli::hash_raw_md5(sealed$payload), sealed$checksum)) {
    abort(
      "{.file {file}} is truncated or damaged, or was not saved by pelagicmse.",
      class = "pelagicmse_damaged"
    )
  }
  if (!identical(sealed$kind, kind)) abort("{.file {file}} holds a {sealed$kind}, not a {kind}.")
  unserialize(sealed$payload)
}
