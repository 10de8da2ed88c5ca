# The objects outside a user's functions that those functions use. The globals package names them.
# A copy that is stored, hashed or sent to a worker has to carry them with it.

is_users_function <- function(x) rlang::is_closure(x) && !isNamespace(environment(x))

# The workspace, packages and namespaces all have a name.
is_users_environment <- function(x) typeof(x) == "environment" && environmentName(x) == ""

# `env` and those around it, short of the workspace or a namespace.
enclosures <- function(env) if (is_users_environment(env)) c(env, enclosures(parent.env(env)))

# The first environment around `env` that has a name.
outermost <- function(env) if (is_users_environment(env)) outermost(parent.env(env)) else env

values_seen <- function(envs) {
  do.call(c, lapply(envs, function(env) {
    values <- as.list.environment(env, all.names = TRUE)
    if ("..." %in% names(values)) values[["..."]] <- eval(str2lang("list(...)"), env)
    values
  }))
}

# Every R process has these attached. Their code changes with R's version, so it is not carried.
default_packages <- paste0("package:", c("stats", "utils", "methods", "graphics", "grDevices"))

# The environment that holds each object that `f` uses, under the object's name.
outside_homes <- function(f) {
  env <- environment(f)
  # Finding the names takes longer than a run.
  wanted <- cached(
    "outside names", globals::findGlobals(f, dotdotdot = "return", attributes = FALSE),
    key = list(formals(f), body(f)), room = 200
  )
  wanted[startsWith(wanted, "..")] <- "..."
  if (isTRUE(attr(env, "is_kept"))) wanted <- union(wanted, names(env))
  attached <- if (identical(outermost(env), globalenv())) {
    lapply(setdiff(search(), c(default_packages, "Autoloads", "package:base")), as.environment)
  }
  homes <- list()
  for (place in c(enclosures(env), attached)) {
    homes[setdiff(wanted[wanted %in% names(place)], names(homes))] <- list(place)
  }
  homes
}

# `x`, with a copy of each data.table in it, and what `copy_code()` makes of each of the user's
# functions and plain environments.
copy_parts <- function(x, copy_code) {
  if (data.table::is.data.table(x)) {
    copy(x)
  } else if (rlang::is_bare_list(x)) {
    replace(x, seq_along(x), lapply(x, copy_parts, copy_code))
  } else if (is_users_function(x) || (is_users_environment(x) && !is.object(x))) {
    copy_code(x)
  } else {
    x
  }
}

# A stored rule must call the recent() of whichever release opens it, attached or not.
recent_by_name <- eval(str2lang("function(...) pelagicmse::recent(...)"), .BaseNamespaceEnv)

# A copy of the list `x` that needs nothing of this session. Each environment has one twin, so
# functions that share a variable still do.
self_contained <- function(x) {
  twins <- new_store()
  workspace <- new.env(parent = globalenv())
  twin_of <- function(env) {
    if (!is_users_environment(env)) {
      return(if (isNamespace(env)) env else workspace)
    }
    cached("twin", key = env, store = twins, structure(
      new.env(parent = twin_of(parent.env(env))),
      is_kept = attr(env, "is_kept")
    ))
  }
  carry <- function(name, home) {
    twin <- twin_of(home)
    if (!exists(name, twin, inherits = FALSE)) {
      twin[[name]] <- NULL # for objects that lead back to each other
      value <- get(name, home)
      is_recent <- identical(value, getExportedValue("pelagicmse", "recent"))
      twin[[name]] <- if (is_recent) recent_by_name else copy_parts(value, copy_code)
    }
  }
  copy_code <- function(x) {
    homes <- if (is.function(x)) outside_homes(x) else rlang::rep_named(names(x), list(x))
    Map(carry, names(homes), homes)
    if (is.function(x)) `environment<-`(x, twin_of(environment(x))) else twin_of(x)
  }
  copy_parts(x, copy_code)
}

# Whether a copy from self_contained() carries any object.
carries_objects <- function(x) {
  if (rlang::is_bare_list(x)) {
    return(any(vapply(x, carries_objects, TRUE)))
  }
  values <- if (rlang::is_closure(x)) values_seen(enclosures(environment(x)))
  is.environment(x) || !all(vapply(values, identical, TRUE, recent_by_name))
}

# A copy of the list `x` whose functions go on seeing today's values, but for those that are named
# in `live`. Every object in sight is offered to the copy, and `exercise(copy)` shows which it
# takes, even through get() or do.call().
with_outside_kept <- function(x, live, exercise) {
  made <- new_store()
  scope_over <- function(env) {
    cached("scope", key = env, store = made, {
      scope <- new.env(parent = env)
      seen <- c(enclosures(env), if (identical(outermost(env), globalenv())) globalenv())
      offer <- function(name) {
        force(name)
        delayedAssign(name, copy_parts(get(name, env), copy_code), assign.env = scope)
      }
      lapply(setdiff(unlist(lapply(seen, names)), c(live, "...", ".Random.seed")), offer)
      scope
    })
  }
  copy_code <- function(x) {
    if (is.function(x)) {
      return(`environment<-`(x, scope_over(environment(x))))
    }
    cache_entry("copy", x, made)$value %||% {
      own <- cached("copy", new.env(parent = parent.env(x)), x, store = made)
      list2env(copy_parts(as.list(x, all.names = TRUE), copy_code), own)
    }
  }
  is_kept <- !names(x) %in% live
  x[is_kept] <- copy_parts(x[is_kept], copy_code)
  exercise(x)
  for (scope in lapply(made$scope, `[[`, "value")) {
    rlang::env_unbind(scope, names(which(rlang::env_binding_are_lazy(scope))))
    attr(scope, "is_kept") <- TRUE
  }
  x
}
