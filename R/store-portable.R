# A user's functions may lean on other objects in the session. A copy that is stored, hashed
# or sent to a worker has to carry those with it.

# Every R process has these attached. Their code changes with R's version, so it is not carried.
default_packages <- c("stats", "utils", "methods", "graphics", "grDevices")

portable_procedure <- function(mp, shared = default_packages) {
  if (mp$rule == "custom") {
    parts <- self_contained(rule_parts(mp), rlang::env(shared = shared))
    mp[names(parts)] <- parts
  }
  mp
}

# `seen` holds the `pairs` of functions already copied, as they may call each other, and the
# `shared` packages.
self_contained <- function(x, seen) {
  if (rlang::is_bare_list(x)) {
    x[] <- lapply(x, self_contained, seen)
    return(x)
  }
  if (!is_users_function(x)) {
    return(x)
  }
  Find(function(pair) identical(pair$original, x), seen$pairs)$copy %||% copy_closure(x, seen)
}

# A stored rule must call the recent() of whichever release opens it, attached or not.
recent_by_name <- eval(str2lang("function(...) pelagicmse::recent(...)"), .BaseNamespaceEnv)

copy_closure <- function(x, seen) {
  top <- topenv(environment(x))
  own <- new.env(parent = if (isNamespace(top)) top else globalenv())
  copy <- x
  environment(copy) <- own
  seen$pairs <- c(seen$pairs, list(list(original = x, copy = copy)))
  homes <- binding_homes(outside_names(x), environment(x))
  for (name in names(homes)) {
    if (!environmentName(homes[[name]]) %in% paste0("package:", seen$shared)) {
      value <- get(name, homes[[name]])
      own[[name]] <- if (identical(value, recent)) recent_by_name else self_contained(value, seen)
    }
  }
  copy
}

# Reading a function takes longer than a run, so the answers are kept.
functions_read <- new.env(parent = emptyenv())

# codetools takes any name that is assigned to as local, even in `w <- w / sum(w)`.
outside_names <- function(f) {
  kept_value(
    functions_read, list(formals(f), body(f)), room = 100,
    union(suppressWarnings(codetools::findGlobals(f)), read_then_set(f))
  )
}

read_then_set <- function(f) {
  read <- set <- character()
  # Takes the names that are local before `code`, and returns those that are after it.
  walk <- function(local, code) {
    if (is.symbol(code)) read <<- c(read, setdiff(as.character(code), local))
    if (!is.call(code)) {
      return(local)
    }
    parts <- as.list(code)[-1]
    switch(deparse1(code[[1]]),
      `<-` = ,
      `=` = {
        local <- Reduce(walk, c(parts[2], Filter(is.call, parts[1])), local)
        target <- utils::head(all.vars(parts[[1]]), 1)
        set <<- c(set, target)
        c(local, target)
      },
      `for` = walk(c(walk(local, parts[[2]]), as.character(parts[[1]])), parts[[3]]),
      `function` = intersect(local, walk(c(local, names(parts[[1]])), parts[[2]])),
      `$` = walk(local, parts[[1]]),
      Reduce(walk, Filter(Negate(rlang::is_missing), parts), local)
    )
  }
  walk(names(formals(f)), body(f))
  intersect(read, set)
}

# Where each of `names` is bound, unless that is in base R or a namespace, which every process has.
binding_homes <- function(names, env) {
  homes <- `names<-`(find_bindings(as.character(names), env), names)
  homes[!vapply(homes, is.null, TRUE)]
}
