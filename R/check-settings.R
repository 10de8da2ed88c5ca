# Named settings: one list per setting holds its defaults, its check and its help text,
# so that operating_model() and management_procedure() cannot drift from their manuals.

# `default` is a named list with one entry per preset that has the setting. `unless` tells the
# reader of any other default that some models have.
setting <- function(default, check, text, unless = NULL) {
  list(default = default, check = check, text = one_line(text), unless = unless)
}

for_each <- function(presets, value) rlang::rep_named(presets, list(value))

# A default that the user has to replace.
no_default <- structure(list(), class = "pelagic_no_default")

a_number <- function(min = 0, max = Inf, finite = TRUE) {
  function(x, arg) check_number(x, min, max, finite, arg)
}

a_share <- function() a_number(0, 1)

a_positive <- function(check = a_number()) {
  function(x, arg) {
    x <- check(x, arg)
    if (any(x == 0)) abort("{.arg {arg}} must be above 0.")
    x
  }
}

a_whole <- function(min, max) function(x, arg) check_whole(x, min, max, arg)

a_choice <- function(...) function(x, arg) check_choice(x, c(...), arg)

a_flag <- function() function(x, arg) check_flag(x, arg)

numbers <- function(n = NULL, max = Inf, most = 10000) {
  function(x, arg) {
    check_given(x, arg)
    check_length(x, max(n, most), arg)
    check_that(checkmate::check_numeric(
      x, 0, max,
      finite = TRUE, any.missing = FALSE, len = n, min.len = 1
    ), arg)
    as.numeric(x)
  }
}

# One number for each of `parts`: in that order, or named by them.
numbers_for <- function(parts, max = Inf) {
  function(x, arg) {
    values <- numbers(length(parts), max)(x, arg)
    if (is.null(names(x))) {
      return(values)
    }
    order <- vapply(parts, function(part) match(TRUE, startsWith(tolower(names(x)), part)), 0L)
    if (anyNA(order)) {
      warn_unused("{.arg {arg}} is taken in the order {.val {parts}}, whatever its names.")
      return(values)
    }
    values[order]
  }
}

or_null <- function(check) function(x, arg) if (!is.null(x)) check(x, arg)

kilotonnes <- function(unit, check = a_number()) {
  function(x, arg) {
    x <- check(x, arg)
    if (any(is.finite(x) & x > kilotonne_limits[[unit]])) {
      abort("{.arg {arg}} = {max(x)} looks like tonnes; give thousand tonnes.")
    }
    x
  }
}

preset_defaults <- function(settings, preset) {
  offered <- Filter(function(s) preset %in% names(s$default), settings)
  lapply(offered, function(s) s$default[[preset]])
}

# A roxygen section listing `settings` with their defaults.
document_settings <- function(settings, title) {
  show <- function(x) {
    if (identical(x, no_default)) {
      return("required")
    }
    paste0("`", deparse1(if (is.numeric(x)) as.numeric(signif(x, 6)) else x), "`")
  }
  items <- vapply(names(settings), function(name) {
    shown <- vapply(settings[[name]]$default, show, "")
    groups <- split(names(shown), factor(shown, unique(shown)))
    defaults <- paste0(names(groups), " (", vapply(groups, toString, ""), ")", collapse = "; ")
    defaults <- paste(c(defaults, settings[[name]]$unless), collapse = "; but ")
    paste0("* `", name, "`: ", settings[[name]]$text, " Default: ", defaults, ".")
  }, "")
  c(paste0("@section ", title, ":"), items)
}

# The settings in `idle` have no effect, and each comes with the one that would bring it into play.
check_settings_apply <- function(idle, given, inherited) {
  for (name in intersect(names(idle), c(given, inherited))) {
    say <- if (name %in% given) abort else note_unused
    say(c("{.arg {name}} has no effect on this model.", i = "Set {.code {idle[[name]]}} as well."))
  }
}

idle_unless <- function(names, applies, remedy) if (!applies) rlang::rep_named(names, remedy)
