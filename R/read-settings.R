# A user's values for the settings of check-settings.R.

# The preset's defaults, overridden by the checked values in `given`.
resolve_settings <- function(settings, preset, given, what) {
  values <- preset_defaults(settings, preset)
  for (name in setdiff(intersect(names(given), names(settings)), names(values))) {
    users <- names(settings[[name]]$default)
    abort(c(
      "{.arg {name}} has no meaning for {.val {preset}}.",
      i = "Leave it out, or use one of {.val {users}}."
    ))
  }
  check_names(given, names(values), what)
  for (name in names(given)) {
    values[name] <- list(settings[[name]]$check(given[[name]], name))
    if (is.null(names(values[[name]]))) note_lost_names(given[[name]], name)
  }
  absent <- names(Filter(function(x) identical(x, no_default), values))
  if (length(absent) > 0) abort("{.val {preset}} needs a value for {.arg {absent}}.")
  values
}

# A setting holds for all that it covers, whichever stock its value is named after.
note_lost_names <- function(x, arg) {
  words <- setdiff(words_of(plain_name(names(x))), words_of(arg))
  if (is.atomic(x) && any(words %in% place_words())) {
    warn_unused(
      "{.arg {arg}} cannot be set by stock or area, so the name {.val {names(x)}} is not used."
    )
  }
}
