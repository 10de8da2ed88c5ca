# The numbers in a procedure, and how to move them.

# The numbers in a procedure that can be tuned.
tunable <- function(mp) {
  values <- c(Filter(Negate(is.integer), mp$settings), mp$parameters)
  Filter(function(x) is.null(x) || (is.numeric(x) && length(x) == 1), values)
}

# The `tie` of fishery_rules(), if `mp` has its follower.
tie_of <- function(mp) {
  Find(function(x) any(x$rules$tie$follower == names(mp$settings)), fisheries())$rules$tie
}

# The constants, with one that follows another filled in.
effective_settings <- function(mp, tie = tie_of(mp)) {
  x <- mp$settings
  if (!is.null(tie)) x[[tie$follower]] <- x[[tie$follower]] %||% (tie$ratio * x[[tie$leader]])
  x
}

# A constant that follows one of `values` is set at this `ratio` to it, or for NULL stays as it is.
with_values <- function(mp, values, ratio = NULL) {
  kind <- class(mp)
  mp <- unclass(mp)
  tie <- tie_of(mp)
  if (any(tie$leader == names(values))) {
    mp$settings[[tie$follower]] <- if (is.null(ratio)) {
      effective_settings(mp)[[tie$follower]]
    } else {
      ratio * values[[tie$leader]]
    }
  }
  for (name in names(values)) {
    mp[[if (name %in% names(mp$settings)) "settings" else "parameters"]][[name]] <- values[[name]]
  }
  `class<-`(mp, kind)
}

# The same, with the constants checked as if a user had typed them.
with_checked_values <- function(mp, values, ratio = NULL) {
  rules <- maker_of(mp)$rules
  constants <- intersect(names(values), names(mp$settings))
  for (name in constants) values[[name]] <- rules$settings[[name]]$check(values[[name]], name)
  mp <- with_values(mp, values, ratio)
  rules$check_constants(mp$settings, constants)
  check_fallback(mp$settings)
  mp
}

# The parameter `name` must be able to take each of `values`.
check_accepted <- function(values, name, mp) {
  for (value in values) with_checked_values(mp, rlang::set_names(list(value), name))
}

# The constants that a search moves unless it is told otherwise.
usual_controls <- function(fishery) Filter(function(x) !anyNA(x$stock), fishery$rules$controls)

# Those that a user is meant to choose: the controls, and any without a default.
chosen_constants <- function(mp) {
  rules <- maker_of(mp)$rules
  required <- Filter(function(x) identical(x, no_default), rules$defaults[[mp$rule]])
  union(names(rules$controls), names(required))
}
