# Calls a user's procedure and checks what it returns. `where(i)` names element i for an
# error message; `announced` holds limits that override the user's where they are not NA.

# With `replay`, a few replicates are decided again on their own.
call_decision <- function(mp, stage, inputs, where, replay) {
  f <- mp[[stage]]
  parameters <- mp$parameters[intersect(names(mp$parameters), names(formals(f)))]
  attempt <- function(inputs) do.call(f, c(lapply(inputs, strict_list), parameters))
  out <- tryCatch(attempt(inputs), error = function(e) {
    # The first replicate that fails on its own is the one to name.
    fails <- function(i) {
      inherits(try(suppressWarnings(attempt(only(inputs, i))), silent = TRUE), "try-error")
    }
    i <- Position(fails, seq_len(min(length(inputs[[1]][[1]]), 10000)))
    abort(c(
      "{.fn {stage}} of procedure {.val {mp$name}} failed in {where(i)}.",
      i = if (is.na(i)) "Each works alone. Is it written for vectors, with ifelse() and pmin()?"
    ), parent = e)
  })
  if (replay) check_alone(out, attempt, inputs, mp, stage, where)
  out
}

# `too_large(x, name)` marks the values that are refused for their size.
check_decided <- function(out, required, allowed, n, mp, stage, where, too_large) {
  # Formatting takes longer than a year of the simulation, so it waits for an error.
  who <- function() cli::format_inline("{.fn {stage}} of procedure {.val {mp$name}}")
  if (!is.list(out) || any(rlang::names2(out) == "") || anyDuplicated(names(out))) {
    abort("{who()} must return a list with distinct names, in {where(NA)}.")
  }
  for (name in setdiff(names(out), allowed)) {
    abort(c("{who()} returned {.field {name}}.", i = "It may return {.field {allowed}}."))
  }
  lacking <- setdiff(required, names(out))
  if (length(lacking) > 0) abort("{who()} returned no {.field {lacking}} in {where(NA)}.")
  Map(check_limit_values, as.list(out), names(out), MoreArgs = list(n, who, where, too_large))
}

check_limit_values <- function(x, name, n, who, where, too_large) {
  if (!(is.numeric(x) || is.logical(x)) || !length(x) %in% c(1, n)) {
    abort("{who()} must return {.field {name}} as 1 or {n} numbers, in {where(NA)}.")
  }
  x <- rep_len(as.double(x), n)
  bad <- which(is.na(x) | x < 0 | too_large(x, name))[1]
  if (!is.na(bad)) {
    abort(c(
      "{who()} returned {.field {name}} = {signif(x[bad], 6)} in {where(bad)}.",
      i = "A limit is a number from 0, and a catch is in thousand tonnes.",
      i = if (is.na(x[bad])) "A missed survey is NA; {.fn recent} gives the ones before it."
    ))
  }
  x
}

# The limit `name` set to the user's `value`, unless it was announced.
decide <- function(decision, name, value, announced, set_by = "user") {
  given <- rep_len(announced[[name]], length(decision$limit[[name]]))
  decision$limit[[name]] <- ifelse(is.na(given), value, given)
  decision$set_by[[name]] <- ifelse(
    is.na(given), constraint_code(set_by), constraint_code("announced")
  )
  decision
}

# The callback through which the engine asks for each decision. Its environment's
# `declared` ends up naming the kinds of exceptional circumstances that were reported.
custom_decider <- function(mp, model, first, replayable) {
  fishery <- fishery_named(model$fishery)
  rules <- fishery$rules
  years <- projected_years(model$om)
  simulated <- rules$observed(model$om)
  previous <- previous_names(fishery)
  recalled <- recalled_names(fishery, model$om)
  decision <- NULL
  declared <- character()
  lived <- list()
  function(y, is_mid_year, seen) {
    where <- function(i) {
      paste0(
        "year ", years[y],
        if (is.na(i)) ", all replicates" else paste(", replicate", first - 1L + i)
      )
    }
    n <- length(seen[[1]])
    visible <- if (is_mid_year) simulated else intersect(simulated, rules$january)
    lived[[y]] <<- if (is_mid_year) {
      c(lived[[y]], seen[setdiff(visible, rules$january)], first_limits(decision, fishery))
    } else {
      c(if (y == 1) model$opening, seen[union(visible, names(previous))])
    }
    obs <- with_memory(
      c(list(year = rep(years[y], n)), seen[visible]), years[y], n, recalled,
      simulated_recall(lived, years[1], model$real_past, previous)
    )
    known <- lapply(model$known$announced, `[`, y)
    replay <- replayable && y == length(years) # when replicates have drifted furthest apart
    decision <<- if (is_mid_year) {
      rules$decide_mid_year(mp, obs, decision, known, where, replay)
    } else {
      rules$decide_january(mp, obs, seen, known, where, replay)
    }
    if (is_mid_year) lived[[y]][names(decision$limit)] <<- decision$limit
    declared <<- union(declared, decision$declared)
    decision
  }
}
