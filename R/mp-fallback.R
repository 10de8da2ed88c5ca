# What a built-in rule does when a survey is missed; see src/core/run/fallback.h.

fallback_settings <- function(rules) {
  list(
    missed_survey = setting(
      for_each(rules, "stop"), a_choice("stop", "last"),
      "String. When a survey is missed ([scenarios]), `\"stop\"` with an error, or take the
       `\"last\"` one that was made."
    ),
    missed_scale = setting(
      for_each(rules, NULL), or_null(a_share()),
      "Number, up to 1. Multiplies the last survey's biomass or recruits when it stands in, once
       however many are missed in a row. `NULL` leaves it as it was."
    )
  )
}

has_fallback <- function(mp) identical(mp$settings[["missed_survey"]], "last")

check_fallback <- function(settings) {
  if (!is.null(settings[["missed_scale"]]) && !identical(settings[["missed_survey"]], "last")) {
    abort(c(
      "{.arg missed_scale} has no effect yet.", i = "Set {.code missed_survey = \"last\"} as well."
    ))
  }
}

fallback_hint <- paste(
  "To take the last survey in its place, give management_procedure() `missed_survey = \"last\"`,",
  "and `missed_scale` to scale it down."
)

stand_in_scale <- function(mp, about) if (about$scaled) mp$settings[["missed_scale"]] %||% 1 else 1

# The latest value of a column of `past` before `year`, and its year; or NULL.
last_before <- function(past, name, year) {
  i <- utils::tail(which(past$year < year & !is.na(past[[name]])), 1)
  if (length(i) > 0) list(year = past$year[i], value = past[[name]][i])
}

# A rule without a fallback gets one too, but has been shown not to read it.
engine_fallback <- function(mp, model) {
  fishery <- fishery_named(model$fishery)
  missable <- missable_on(model$om)
  first <- projected_years(model$om)[1]
  each <- function(f) {
    lapply(rlang::set_names(names(model$known$seen)), function(name) {
      if (name %in% names(missable)) f(name) else 0
    })
  }
  list(
    stage = each(function(name) if (name %in% fishery$rules$january) 1 else 2),
    last = each(function(name) last_before(model$real_past, name, first)$value %||% 0),
    scale = each(function(name) stand_in_scale(mp, missable[[name]]))
  )
}

# Whether the observation that is described in `about` may be missing, in each projected year.
may_be_missing <- function(om, about) {
  lag <- if (about$survey == "biomass") calendar_of(om)$lag else 0
  made <- match(projected_years(om) - lag, census_years(om))
  Reduce(`|`, lapply(intersect(about$stocks %||% om$stocks, om$stocks), function(stock) {
    fcoalesce(acting_changes(om, stock)[[joined(about$survey, "missed")]][made], 0) > 0
  }))
}

# Refuses, before any run, a built-in rule that could be left without a survey that it reads.
check_missed_surveys <- function(mp, om) {
  if (mp$rule == "custom" || !misses_surveys(om)) {
    return(invisible())
  }
  years <- projected_years(om)
  known <- rows_at(om$known, match(years, om$known$year))
  missable <- missable_on(om)
  # At a biomass of 0, a rule reads all that it ever would.
  lowest <- replace(as.list(known), names(missable), list(0 * years))
  needs <- fishery_of(om)$advice$needed(mp, lowest, rep(TRUE, length(years)))
  needs[fishery_of(om)$memory$relied_on(mp)] <- list(TRUE)
  for (name in intersect(names(missable), names(needs))) {
    gaps <- may_be_missing(om, missable[[name]]) & is.na(known[[name]])
    first <- which(gaps & needs[[name]])[1]
    if (!is.na(first)) check_stand_in(mp, om, name, years[first], all(gaps[seq_len(first)]))
  }
}

check_stand_in <- function(mp, om, name, year, may_be_first) {
  problem <- "The scenario can leave procedure {.val {mp$name}} without {.field {name}} in {year}"
  if (!has_fallback(mp)) {
    abort(c(paste0(problem, "."), i = fallback_hint), class = "pelagicmse_missed_survey")
  }
  if (may_be_first && is.null(last_before(model_past(om), name, projected_years(om)[1]))) {
    abort(c(
      paste0(problem, ", and there is no earlier survey to take its place."),
      i = "Give the last real one in {.code operating_model(past = )}."
    ), class = "pelagicmse_missed_survey")
  }
}
