# Puts one question to a user's procedure, and checks the answer. The engine then turns that into
# limits. Throughout, an `asker` has the procedure `mp`, the `watch` on its calls, any `seed` for
# this one, and `where(i)`, which names replicate or row i in a message.

# The answer of the function for this `stage`, whose `inputs` are strict lists. `too_large(x, name)`
# marks the values that are refused for their size, and is not asked about those that any limit may
# take.
decide <- function(asker, stage, inputs, required, allowed, too_large) {
  mp <- asker$mp
  watch <- asker$watch
  who <- function() cli::format_inline("{.fn {stage}} of procedure {.val {mp$name}}")
  call <- list(
    f = mp[[stage]], inputs = inputs, arguments = arguments_for(mp, stage), seed = asker$seed,
    opens = stage == "january", who = who, where = asker$where
  )
  out <- tryCatch(watched_call(watch, call), error = function(e) {
    i <- if (watch$n > 1) first_failure(watch, call) else 1
    abort(parent = e, c(
      "{who()} failed in {asker$where(i)}.",
      i = if (is.na(i)) "Each works alone. Is it written for vectors, with ifelse() and pmin()?"
    ))
  })
  check_answer_names(out, required, allowed, call)
  checked <- list()
  for (name in names(out)) {
    checked[[name]] <- check_answer(.subset2(out, name), name, call, watch$n, too_large)
  }
  checked
}

check_answer_names <- function(out, required, allowed, call) {
  names <- names(out)
  if (!is.list(out) || sum(nzchar(names) & match(names, names) == seq_along(names)) < length(out)) {
    abort("{call$who()} must return a list with distinct names, in {call$where(NA)}.")
  }
  for (name in names[!names %in% allowed]) {
    abort(c("{call$who()} returned {.field {name}}.", i = "It may return {.field {allowed}}."))
  }
  absent <- required[!required %in% names]
  if (length(absent) > 0) abort("{call$who()} returned no {.field {absent}} in {call$where(NA)}.")
}

check_answer <- function(x, name, call, n, too_large) {
  if (!(is.numeric(x) || is.logical(x)) || !length(x) %in% c(1, n)) {
    abort("{call$who()} must return {.field {name}} as 1 or {n} numbers, in {call$where(NA)}.")
  }
  x <- as.double(x)
  # This runs twice in every simulated year, so the ends are tested first.
  is_plain <- !anyNA(x) && min(x) >= 0 && max(x) <= kilotonne_limits[["tac"]]
  bad <- if (!is_plain) which(is.na(x) | x < 0 | too_large(x, name))[1] else NA
  if (!is.na(bad)) {
    abort(c(
      "{call$who()} returned {.field {name}} = {signif(x[bad], 6)} in {call$where(bad)}.",
      i = "A limit is a number from 0, and a catch is in thousand tonnes.",
      if (is.na(x[bad])) gap_hints(call, bad)
    ))
  }
  if (length(x) == n) x else rep_len(x, n)
}

# What a rule was not told in one `row`.
gap_hints <- function(call, row) {
  gaps <- names(Filter(anyNA, unclass(take_rows(call$inputs[[1]], row))))
  earlier <- gaps[startsWith(gaps, "previous_")]
  surveys <- setdiff(gaps, earlier)
  verbatim(c(
    i = if (length(earlier) > 0) cli::format_inline(
      "There, {.field {earlier}} {?is/are} NA. Give last year's limit in the model's {.arg known} ",
      "or, for advice, with the observations."
    ),
    i = if (length(surveys) > 0) {
      cli::format_inline("There, {.field {surveys}} {?is/are} NA, as after a missed survey.")
    },
    i = "`recent()` gives earlier years, and NA for those that the model's `past` lacks."
  ))
}

refuse_mixed_limits <- function(gap) {
  abort(class = "pelagicmse_mixing", c(
    "{gap$call$who()} mixes up replicates.",
    x = "In {gap$call$where(gap$row)}, {.field {gap$name}} is {signif(gap$both[1], 6)} with the
         others, and {signif(gap$both[2], 6)} without them.",
    i = "Use pmin(), pmax() and ifelse(), not min(), max() and if. mean(), sum() and any() mix
         replicates too. To weigh the years of recent(), use %*% and not *."
  ))
}

# `x` has the `name` and `value` of a limit, the same of its floor, and its `row`.
refuse_shortfall <- function(x, mp, where) {
  abort(
    "Procedure {.val {mp$name}} set {.field {x$name}} = {signif(x$value, 6)}, below
     {.field {x$floor_name}} = {signif(x$floor, 6)}, in {where(as.integer(x$row))}."
  )
}
