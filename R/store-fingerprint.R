# Hashes of what a run depends on. They follow values, and not how R stores them, its version or
# the user's options. They use no file, as a full disk would change them.

# `null` is the text that stands for NULL; see released_hashes().
fingerprint <- function(x, null = character()) {
  withr::local_options(scipen = 0, OutDec = ".")
  con <- rawConnection(raw(), "wb")
  on.exit(close(con), add = TRUE)
  write_canonical(x, con, list(), null)
  cli::hash_raw_md5(rawConnectionValue(con))
}

# `inside` holds the environments being written, which may refer to themselves.
write_canonical <- function(x, con, inside, null) {
  text <- function(...) writeBin(enc2utf8(as.character(c(...))), con, useBytes = TRUE)
  if (is.function(x)) {
    text("function", deparse(x, control = c("keepInteger", "keepNA", "hexNumeric")))
    return(write_environments(environment(x), enclosures(environment(x)), con, inside, null))
  }
  if (is.environment(x)) {
    x <- as.environment(x)
    return(write_environments(x, utils::head(enclosures(x), 1), con, inside, null))
  }
  text(length(x), names(x), dim(x), levels(x))
  if (is.list(x)) {
    for (item in unclass(x)) write_canonical(item, con, inside, null)
  } else if (is.numeric(x) || is.logical(x)) {
    writeBin(with_plain_gaps(as.double(x)), con, endian = "little")
  } else {
    text(if (is.null(x)) null else if (is.atomic(x)) x else deparse(x))
  }
}

# What can be `seen` from `env`, or just its name if every process has it or it is being written.
write_environments <- function(env, seen, con, inside, null) {
  seen <- Filter(function(x) !any(vapply(inside, identical, TRUE, x)), seen)
  if (length(seen) == 0 && !is.null(env)) {
    return(writeBin(c("environment", environmentName(env)), con))
  }
  values <- values_seen(seen)
  order <- order(as.character(names(values)), method = "radix")
  write_canonical(values[order], con, c(inside, seen), null)
}

# NA and NaN have many patterns of bits.
with_plain_gaps <- function(x) if (anyNA(x)) replace(x, is.na(x), NA_real_) else x
