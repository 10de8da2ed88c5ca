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
  if (is.function(x) || is.environment(x)) {
    exact <- c("keepInteger", "keepNA", "hexNumeric")
    if (is.function(x)) text("function", deparse(x, control = exact))
    # A function has what it can see of the user's environments.
    own <- if (is.function(x)) environment(x) else x
    seen <- if (is.function(x)) enclosures(own) else if (is_users_environment(x)) list(x)
    seen <- Filter(function(env) !any(vapply(inside, identical, TRUE, env)), seen)
    if (length(seen) == 0) {
      return(if (is.null(own)) text(0, null) else text("environment", environmentName(own)))
    }
    values <- do.call(c, lapply(seen, as.list.environment, all.names = TRUE))
    values <- values[order(rlang::names2(values), method = "radix")]
    return(write_canonical(values, con, c(inside, seen), null))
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

# NA and NaN have many patterns of bits.
with_plain_gaps <- function(x) if (anyNA(x)) replace(x, is.na(x), NA_real_) else x
