# The variables that a user's functions could write to: how to note them, see which have changed,
# and put them back.

# The environments and data.tables that the named list `x` leads to. One that is an object has the
# name that it was reached by. The others, which enclose a function, have none.
variable_places <- function(x) {
  places <- list(globalenv())
  labels <- ""
  seen <- list()
  is_among <- function(x, items) any(vapply(items, rlang::is_reference, TRUE, x))
  add <- function(place, label) {
    if (!is_among(place, places)) {
      places <<- c(places, list(place))
      labels <<- c(labels, label)
    }
  }
  visit <- function(x, label) {
    if (isS4(x) && is.environment(x)) x <- as.environment(x) # an object of a reference class
    if (data.table::is.data.table(x)) {
      add(x, label)
    } else if (is.list(x)) {
      lapply(Filter(is.recursive, unclass(x)), visit, label)
    } else if ((is_users_function(x) || is_users_environment(x)) && !is_among(x, seen)) {
      seen <<- c(seen, x)
      if (is.environment(x)) {
        add(x, label)
        return(visit(values_in(x), label))
      }
      homes <- outside_homes(x)
      Map(visit, Map(get, names(homes), homes), names(homes))
      lapply(enclosures(environment(x)), add, "")
    }
  }
  Map(visit, x, names(x))
  rlang::set_names(places, labels)
}

# Stands for a value that cannot be read without running code.
unread_value <- quote(unread)

values_in <- function(place) {
  if (!is.environment(place)) {
    return(copy(as.list(place)))
  }
  names <- setdiff(names(place), c("...", ".Random.seed"))
  plain <- names[!rlang::env_binding_are_active(place, names)]
  plain <- plain[!rlang::env_binding_are_lazy(place, plain)]
  values <- c(mget(plain, place), rlang::rep_named(setdiff(names, plain), list(unread_value)))
  is_muted <- function(name) identical(values[[name]], muted_writers[[name]])
  values[!names(values) %in% Filter(is_muted, plain[plain %in% names(muted_writers)])]
}

note_variables <- function(places) lapply(places, values_in)

# The part of what was `noted` that is about these `variables`.
only_variables <- function(noted, variables) {
  Map(function(values, label) {
    values[sort(names(values)[label %in% variables | (label == "" & names(values) %in% variables)])]
  }, noted, names(noted))
}

# The names that differ between two notes of one place.
changed_names <- function(before, now) {
  if (identical(before, now)) {
    return(character())
  }
  Filter(function(name) {
    !identical(before[name], now[name]) && !identical(before[[name]], unread_value)
  }, union(names(before), names(now)))
}

# What differs between two notes of all places, as the user would call it.
changed_variables <- function(before, now) {
  unique(as.character(unlist(Map(function(before, now, label) {
    changed <- changed_names(before, now)
    if (nzchar(label) && length(changed) > 0) label else changed
  }, before, now, names(before)))))
}

# Gives the variables that are named in `only`, or all, the values that were `noted`.
put_back <- function(places, noted, only = NULL, now = note_variables(places)) {
  for (i in seq_along(places)) {
    names <- changed_names(noted[[i]], now[[i]])
    if (!is.null(only)) names <- names[names %in% only | names(places)[i] %in% only]
    for (name in names) {
      if (!is.environment(places[[i]])) {
        set(places[[i]], j = name, value = noted[[i]][[name]])
      } else if (name %in% names(noted[[i]])) {
        assign(name, noted[[i]][[name]], places[[i]])
      } else {
        rm(list = name, envir = places[[i]])
      }
    }
  }
}

random_state <- function() globalenv()$.Random.seed

set_random_state <- function(state) {
  rlang::env_bind(globalenv(), .Random.seed = state %||% rlang::zap())
}

# What takes the place of R's usual ways to write a log to a file.
muted_writers <- c(
  rlang::rep_named(list(function(...) invisible()), names = c(
    "cat", "write", "writeLines", "write.table", "write.csv", "write.csv2", "fwrite", "save",
    "saveRDS", "sink", "file.create", "file.remove", "unlink"
  )),
  file = function(description = "", open = "", ...) {
    file(if (grepl("^[wa]", open)) nullfile() else description, open, ...)
  }
)

# Runs `code`, which calls a user's functions, and then undoes what they did to the variables in
# `places` and to R's random numbers. Meanwhile they print nothing and write no log.
without_trace <- function(places, code, before = note_variables(places)) {
  force(before)
  luck <- random_state()
  scopes <- Filter(Negate(environmentIsLocked), places[names(places) == ""])
  muted <- lapply(scopes, function(env) {
    names <- setdiff(names(muted_writers), names(env))
    usual <- mget(names, env, ifnotfound = list(NULL), inherits = TRUE)
    names[vapply(usual, function(x) is.function(x) && isNamespace(environment(x)), TRUE)]
  })
  on.exit({
    Map(function(env, names) rm(list = names, envir = env), scopes, muted)
    put_back(places, before)
    set_random_state(luck)
  })
  Map(function(env, names) list2env(muted_writers[names], env), scopes, muted)
  sink(nullfile())
  on.exit(sink(), add = TRUE)
  in_silence(code)
}
