# Calls a user's procedure and checks what it returns. The engine then turns that answer into
# limits. `where(i)` names element i for an error message. This runs twice in every simulated year,
# so each check first tries a quick test that all is well.

# `mp` as a plain list, with the control parameters that are `arguments` of each of its functions.
callable <- function(mp) {
  mp <- unclass(mp)
  mp$arguments <- lapply(c(january = "january", mid_year = "mid_year"), function(stage) {
    if (!is.null(mp[[stage]])) mp$parameters[names(mp$parameters) %in% names(formals(mp[[stage]]))]
  })
  mp
}

# `inputs` are strict lists. `replay` has any replicates that are to be decided again on their own.
call_decision <- function(mp, stage, inputs, where, replay) {
  f <- mp[[stage]]
  arguments <- mp$arguments[[stage]]
  alone <- function(i) {
    # Several trials in one run have parameters `by_row`; see tune-screen.R.
    for (name in mp$by_row) arguments[[name]] <- arguments[[name]][i]
    do.call(f, c(lapply(inputs, only, i), arguments))
  }
  out <- tryCatch(do.call(f, c(inputs, arguments)), error = function(e) {
    # The first replicate that fails on its own is the one to name.
    fails <- function(i) inherits(try(suppressWarnings(alone(i)), silent = TRUE), "try-error")
    i <- Position(fails, seq_len(min(length(inputs[[1]][[1]]), 10000)))
    abort(c(
      "{.fn {stage}} of procedure {.val {mp$name}} failed in {where(i)}.",
      i = if (is.na(i)) "Each works alone. Is it written for vectors, with ifelse() and pmin()?"
    ), parent = e)
  })
  if (length(replay) > 0) {
    check_alone(out, alone, length(inputs[[1]][[1]]), replay, mp, stage, where)
  }
  out
}

# `too_large(x, name)` marks the values that are refused for their size. It is not asked about those
# that any limit may take.
check_decided <- function(out, required, allowed, n, mp, stage, where, too_large) {
  if (is_plain_answer(out, required, allowed, n, kilotonne_limits[["tac"]])) {
    return(out)
  }
  who <- function() cli::format_inline("{.fn {stage}} of procedure {.val {mp$name}}")
  names <- names(out)
  if (!is.list(out) || sum(allowed %in% names) != length(out) || anyNA(match(required, names))) {
    refuse_names(out, required, allowed, who, where)
  }
  checked <- list()
  for (name in names) {
    checked[[name]] <- check_limit_values(.subset2(out, name), name, n, who, where, too_large)
  }
  checked
}

refuse_names <- function(out, required, allowed, who, where) {
  if (!is.list(out) || any(rlang::names2(out) == "") || anyDuplicated(names(out))) {
    abort("{who()} must return a list with distinct names, in {where(NA)}.")
  }
  for (name in setdiff(names(out), allowed)) {
    abort(c("{who()} returned {.field {name}}.", i = "It may return {.field {allowed}}."))
  }
  abort("{who()} returned no {.field {setdiff(required, names(out))}} in {where(NA)}.")
}

check_limit_values <- function(x, name, n, who, where, too_large) {
  if (!(is.numeric(x) || is.logical(x)) || !length(x) %in% c(1, n)) {
    abort("{who()} must return {.field {name}} as 1 or {n} numbers, in {where(NA)}.")
  }
  x <- as.double(x)
  bad <- which(is.na(x) | x < 0 | too_large(x, name))[1]
  if (!is.na(bad)) {
    abort(c(
      "{who()} returned {.field {name}} = {signif(x[bad], 6)} in {where(bad)}.",
      i = "A limit is a number from 0, and a catch is in thousand tonnes.",
      i = if (is.na(x[bad])) "A missed survey is NA; {.fn recent} gives the ones before it."
    ))
  }
  rep_len(x, n)
}

# `x` has the `name` and `value` of a limit, the same of its floor, and its `row`.
refuse_shortfall <- function(x, mp, where) {
  abort(paste(
    "Procedure {.val {mp$name}} set {.field {x$name}} = {signif(x$value, 6)}, below",
    "{.field {x$floor_name}} = {signif(x$floor, 6)}, in {where(as.integer(x$row))}."
  ))
}
