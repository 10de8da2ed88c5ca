# Reads a user's functions to find the variables that they write to, but whose values cannot reach
# what they return. Where that is in doubt, a variable is taken to matter.

# `functions` are named as their callers know them, except for the procedure's own two.
record_names <- function(functions) {
  steps <- unlist(recursive = FALSE, Map(function(f, name) {
    defaults <- Filter(Negate(rlang::is_missing), as.list(formals(f)))
    c(statements_of(body(f), name), list(list(reads = unlist(lapply(defaults, words_in)))))
  }, unname(functions), rlang::names2(functions)))
  live <- ""
  repeat {
    counts <- vapply(steps, function(x) length(x$sets) == 0 || any(x$sets %in% live), TRUE)
    found <- union(live, unlist(lapply(steps[counts], `[[`, "reads")))
    if (length(found) == length(live)) break
    live <- found
  }
  setdiff(unlist(lapply(steps, `[[`, "sets")), live)
}

# What each statement `reads` and `sets`. The value of `code` goes to the name `result`, or nowhere.
statements_of <- function(code, result = NULL) {
  if (rlang::is_call(code, "{")) {
    parts <- as.list(code)[-1]
    return(unlist(recursive = FALSE, lapply(seq_along(parts), function(i) {
      statements_of(parts[[i]], if (i == length(parts)) result)
    })))
  }
  reads <- words_in(code)
  sets <- c(result, assigned_in(code))
  if (any(c("return", "stop", "stopifnot", "break", "next") %in% reads)) sets <- NULL
  # A bare call is made for its effects, so the function's value does not count.
  if (is.null(sets) && is.call(code) && is.symbol(code[[1]])) reads <- reads[-1]
  list(list(reads = reads, sets = sets))
}

# Every name and string in `code`, in order.
words_in <- function(code) {
  if (is.call(code) || is.pairlist(code)) {
    unlist(lapply(Filter(Negate(rlang::is_missing), as.list(code)), words_in), use.names = FALSE)
  } else if (is.symbol(code) || is.character(code)) {
    as.character(code)
  }
}

assigned_in <- function(code, operators = c("<-", "<<-", "=")) {
  if (!is.call(code)) {
    return(NULL)
  }
  own <- if (rlang::is_call(code, operators)) {
    c(all.vars(code[[2]]), words_in(code[[2]]), "")[1]
  } else if (rlang::is_call(code, "assign")) {
    # A name that is worked out, in a place that has none, could be any.
    call <- tryCatch(match.call(assign, code), error = function(e) list())
    place <- call[["envir"]] %||% call[["pos"]]
    named <- c(if (is.character(call[["x"]])) call[["x"]], if (is.symbol(place)) deparse(place))
    if (is.null(named) || ".GlobalEnv" %in% named[1]) "" else named
  }
  c(own, unlist(lapply(Filter(is.call, as.list(code)), assigned_in, operators)))
}
