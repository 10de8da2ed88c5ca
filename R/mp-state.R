# A user's rule may keep state outside itself, with `<<-` or in an environment. That would leak from
# one run, part or trial into the next, so it is put back after each. A variable that the rule only
# writes to, such as a log, cannot change a limit and is left alone.

# The places where `mp` can keep state: each an `env` with the `names` to watch there, or NULL for
# all. Those named in `records` are not state, and its code shows that it sets those that are
# `written`.
state_places <- function(mp) {
  parts <- c(list(mp$january, mp[["mid_year"]]), mp$parameters)
  everything <- reachable(parts)
  records <- record_names(everything$functions)
  found <- reachable(parts, records)
  words <- unique(unlist(lapply(found$functions, function(f) words_in(body(f)))))
  scopes <- unique(unlist(lapply(found$functions, function(f) enclosures(environment(f)))))
  written <- unlist(lapply(found$functions, function(f) {
    c(
      intersect(assigned_in(body(f), "<<-"), outside_names(f)),
      intersect(assigned_in(body(f)), names(found$envs))
    )
  }))
  list(
    records = c(records, ".Random.seed"), written = setdiff(written, c(records, "")),
    tables = found$tables, places = c(
      lapply(scopes, function(env) list(env = env, names = if (!"assign" %in% words) words)),
      lapply(found$envs, function(env) list(env = env))
    )
  )
}

# The user's functions, environments and data.tables that `x` leads to, other than through `skip`.
reachable <- function(x, skip = NULL) {
  found <- list(functions = list(), envs = list(), tables = list())
  is_unseen <- function(x, name, kind) {
    !any(vapply(found[[kind]], identical, TRUE, x) & rlang::names2(found[[kind]]) == name)
  }
  add <- function(x, name, kind) found[[kind]] <<- c(found[[kind]], rlang::set_names(list(x), name))
  visit_all <- function(items) {
    for (i in which(!rlang::names2(items) %in% skip)) visit(items[[i]], rlang::names2(items)[i])
  }
  visit <- function(x, name) {
    if (data.table::is.data.table(x)) {
      add(x, name, "tables")
    } else if (is.list(x)) {
      visit_all(unclass(x))
    } else if (is_users_function(x) && is_unseen(x, name, "functions")) {
      add(x, name, "functions")
      visit_all(outside_values(x))
    } else if (is_users_environment(x) && is_unseen(x, name, "envs")) {
      add(x, name, "envs")
      visit_all(plain_bindings(x))
    }
  }
  visit_all(x)
  found
}

is_users_function <- function(x) rlang::is_closure(x) && !isNamespace(environment(x))

is_users_environment <- function(x) is.environment(x) && !is_known_environment(x, list())

outside_values <- function(f) {
  homes <- binding_homes(outside_names(f), environment(f))
  Map(get, names(homes), homes)
}

# `env` and those around it, as far as the workspace.
enclosures <- function(env) {
  if (is_users_environment(env)) {
    c(list(env), enclosures(parent.env(env)))
  } else {
    list(globalenv())
  }
}

# The values in `env` that can be read without running any code.
plain_bindings <- function(env, names = NULL) {
  present <- setdiff(ls(env, all.names = TRUE, sorted = FALSE), "...")
  if (!is.null(names)) present <- intersect(present, names)
  present <- present[!rlang::env_binding_are_active(env, present)]
  Filter(Negate(rlang::is_missing), mget(present[!rlang::env_binding_are_lazy(env, present)], env))
}

# Notes the state in `places`. Returns a function that puts it back, and names what the rule
# changes, whether or not it has this time.
hold_state <- function(state, mp) {
  tables <- lapply(state$tables, copy)
  before <- lapply(state$places, function(place) {
    list(names = ls(place$env, all.names = TRUE), values = plain_bindings(place$env, place$names))
  })
  function() {
    changed <- unique(unlist(Map(put_back, state$places, before, list(state$records))))
    edited <- names(changed_values(lapply(state$tables, as.list), lapply(tables, as.list)))
    if (length(edited) > 0) {
      abort(c(
        "Procedure {.val {mp$name}} changes the data.table {.field {edited}} as it runs.",
        i = "The next run would start from that. {.fn recent} gives a rule its past."
      ))
    }
    union(state$written, changed)
  }
}

# The `value` of `code`, and the names of the state that it `changed`. `state` may be NULL for none.
with_state_put_back <- function(state, mp, code) {
  if (is.null(state)) {
    return(list(value = code))
  }
  restore <- hold_state(state, mp)
  value <- tryCatch(code, finally = changed <- restore())
  list(value = value, changed = if (length(changed) > 0) changed)
}

put_back <- function(place, before, records) {
  now <- plain_bindings(place$env, place$names)
  added <- setdiff(names(now), c(before$names, records))
  changed <- Filter(function(name) {
    !name %in% names(now) || !identical(now[[name]], before$values[[name]])
  }, setdiff(names(before$values), records))
  rm(list = added, envir = place$env)
  list2env(before$values[changed], place$env)
  c(added, changed)
}

# `say` gives the message or warning.
tell_of_state <- function(say, name, changed, consequence) {
  if (length(changed) > 0) {
    say(c(
      "Procedure {.val {name}} keeps state in {.field {changed}}. {consequence}",
      i = "{.fn recent} gives a rule its past, in simulation and in advice alike."
    ), class = "pelagicmse_hidden_state", .envir = environment())
  }
}
