# Hashes of what a run depends on. They follow values, not how R happens to store them.

md5_of <- function(write) {
  file <- withr::local_tempfile()
  con <- file(file, "wb")
  tryCatch(write(con), finally = close(con))
  unname(tools::md5sum(file))
}

fingerprint <- function(x) md5_of(function(con) write_canonical(x, con, list()))

# `inside` holds the environments being written, which may refer to themselves.
write_canonical <- function(x, con, inside) {
  text <- function(...) writeBin(enc2utf8(as.character(c(...))), con)
  if (is.function(x)) {
    text("function", deparse(x, control = c("keepInteger", "keepNA", "hexNumeric")))
    return(write_canonical(environment(x), con, inside))
  }
  if (is.environment(x)) {
    if (is_known_environment(x, inside)) {
      return(text("environment", environmentName(x)))
    }
    values <- mget(sort(ls(x, all.names = TRUE), method = "radix"), x)
    return(write_canonical(values, con, c(inside, x)))
  }
  text(length(x), names(x), dim(x), levels(x))
  if (is.list(x)) {
    for (item in unclass(x)) write_canonical(item, con, inside)
  } else if (is.numeric(x) || is.logical(x)) {
    writeBin(replace(as.double(x), is.na(x), NA_real_), con, endian = "little")
  } else {
    text(if (is.atomic(x)) x else deparse(x))
  }
}

# One that every process has, or that is being written already.
is_known_environment <- function(env, inside) {
  known <- c(inside, globalenv(), baseenv(), emptyenv())
  isNamespace(env) || !is.null(attr(env, "name")) || any(vapply(known, identical, TRUE, env))
}

model_inputs <- function(om) {
  c(
    om[c("framework", "stocks", "start_year", "settings", "known")],
    om$draws[c("parameters", "history")]
  )
}

procedure_inputs <- function(mp) mp[setdiff(names(mp), c("name", "tuning", "format_version"))]
