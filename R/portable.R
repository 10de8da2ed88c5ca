# A user's functions may lean on other objects in the session. A copy that is stored, hashed
# or sent to a worker has to carry those with it.

portable_procedure <- function(mp) {
  if (mp$rule == "custom") {
    parts <- c("january", "mid_year", "parameters")
    mp[parts] <- self_contained(mp[parts], new.env())
  }
  mp
}

# `seen` lists the functions already copied, as they may call each other.
self_contained <- function(x, seen) {
  if (rlang::is_bare_list(x)) {
    x[] <- lapply(x, self_contained, seen)
    return(x)
  }
  if (!rlang::is_closure(x) || isNamespace(environment(x))) {
    return(x)
  }
  Find(function(pair) identical(pair$original, x), seen$pairs)$copy %||% copy_closure(x, seen)
}

copy_closure <- function(x, seen) {
  top <- topenv(environment(x))
  own <- new.env(parent = if (isNamespace(top)) top else globalenv())
  copy <- x
  environment(copy) <- own
  seen$pairs <- c(seen$pairs, list(list(original = x, copy = copy)))
  for (name in suppressWarnings(codetools::findGlobals(x))) {
    home <- binding_home(name, environment(x))
    if (!is.null(home)) own[[name]] <- self_contained(get(name, home), seen)
  }
  copy
}

# Where `name` is bound, unless that is in base R or a namespace, which every process has.
binding_home <- function(name, env) {
  while (!isNamespace(env) && !identical(env, baseenv()) && !identical(env, emptyenv())) {
    if (exists(name, env, inherits = FALSE)) {
      return(env)
    }
    env <- parent.env(env)
  }
  NULL
}
