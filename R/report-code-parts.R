# Code for a user's functions, together with the outside objects that they use. It needs no file.

# A call of `f` on some `parts` from self_contained(). `before` and `after` are other arguments, as
# code. Parts that plain code would not make again are written as their bytes.
call_with_parts <- function(f, before, parts, after = NULL) {
  call_on <- function(f, before, after) {
    in_scope(parts, NULL, function(inside) {
      call_code(f, c(before, Map(part_code, parts, rlang::names2(parts), list(inside)), after))
    })
  }
  if (!carries_objects(parts) || makes_again(call_on("list", NULL, NULL), parts)) {
    return(call_on(f, before, after))
  }
  arguments <- call_code("c", list(call_code("list", c(before, after)), bytes_code(parts)))
  call_code("do.call", list(f, arguments))
}

makes_again <- function(code, parts) {
  again <- tryCatch(eval(str2lang(code), new.env(parent = globalenv())), error = function(e) NULL)
  !is.null(again) && fingerprint(self_contained(again)) == fingerprint(self_contained(parts))
}

# The code of `body(inside)`, after the objects that all the functions among `items` can see. Those
# of the environments that it is `inside` have been written already.
in_scope <- function(items, inside, body) {
  seen <- lapply(Filter(is_users_function, items), function(f) enclosures(environment(f)))
  is_among <- function(env, envs) any(vapply(envs, identical, TRUE, env))
  env <- Find(right = TRUE, x = seen[1][[1]], function(env) {
    !is_among(env, inside) && all(vapply(seen, is_among, TRUE, env = env))
  })
  if (is.null(env)) {
    return(body(inside))
  }
  inside <- c(inside, env)
  values <- Filter(function(x) !identical(x, recent_by_name), values_seen(list(env)))
  code <- in_scope(items, inside, body)
  if (length(values) == 0) {
    return(code)
  }
  lines <- vapply(sort(names(values), method = "radix"), function(name) {
    paste(deparse(as.name(name), backtick = TRUE), "<-", part_code(values[[name]], name, inside))
  }, "")
  block_code(c(lines, code))
}

block_code <- function(lines) {
  paste0("local({\n", paste0("  ", gsub("\n", "\n  ", lines), collapse = "\n"), "\n})")
}

# One object, which is known by this `name`.
part_code <- function(x, name, inside) {
  if (is_users_function(x)) {
    about <- Filter(Negate(is.null), about_own(x))
    code <- in_scope(list(x), inside, function(inside) value_code(`attributes<-`(x, NULL)))
    if (length(about) > 0) call_code("custom_statistic", c(code, values_code(about))) else code
  } else if (is.function(x)) {
    exported_code(x, name) %||% bytes_code(x)
  } else if (rlang::is_bare_list(x) && !is_plain_data(x)) {
    call_code("list", Map(part_code, x, rlang::names2(x), list(inside)))
  } else {
    data_code(x) %||% bytes_code(x)
  }
}

exported_code <- function(f, name) {
  package <- environmentName(environment(f) %||% baseenv())
  found <- tryCatch(getExportedValue(package, name), error = function(e) NULL)
  if (identical(found, f)) paste0(package, "::", deparse(as.name(name), backtick = TRUE))
}

is_plain_data <- function(x) {
  items <- c(if (is.list(x)) unclass(x), attributes(x)[names(attributes(x)) != "names"])
  (is.null(x) || is.atomic(x) || is.list(x)) && all(vapply(items, is_plain_data, TRUE))
}

# NULL unless the code is short enough to read, and gives the very same object.
data_code <- function(x) {
  if (is_plain_data(x) && utils::object.size(x) < 20000) {
    code <- value_code(x)
    if (identical(eval(str2lang(code), baseenv()), x)) code
  }
}

bytes_code <- function(x) {
  hex <- paste(memCompress(serialize(x, NULL, version = 2), "gzip"), collapse = "")
  starts <- seq(1, nchar(hex), 72)
  block_code(c(
    "# An object that cannot be written as plain code, as its compressed bytes",
    paste("hex <-", call_code("paste0", sprintf("\"%s\"", substring(hex, starts, starts + 71)))),
    "at <- seq(1, nchar(hex), 2)",
    "unserialize(memDecompress(as.raw(strtoi(substring(hex, at, at + 1), 16)), \"gzip\"))"
  ))
}
