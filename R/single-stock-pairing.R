# Whether a rule can run on a model of one stock, and what such a run would not test.

check_single_pairing <- function(mp, om) {
  if (has_revision(mp) && is.null(om$settings$recruit_month)) {
    abort(c(
      "Procedure {.val {mp$name}} revises its limit, but the model has no recruit survey.",
      i = "Give {.fn operating_model} a {.arg recruit_month}."
    ))
  }
  first <- first_open_year(om)
  if (first %in% projected_years(om)) {
    if (mp$rule == "index_ratio") check_ratio_start(mp, om, first)
    if (limits_change(mp) && mp$rule == "ramp") note_no_previous(mp, om, first)
    if (forecasts(mp)) check_forecast_start(mp, om, first) else note_history_date(mp, om, first)
  }
  warn_of_rule_scale(mp, om)
}

# Whether the `first` year that a rule manages has a limit of its kind before it.
has_previous <- function(mp, om, first) {
  kind <- limit_kind(mp$settings)
  !is.null(previous_limits(om, first)[[joined("previous", kind)]]) ||
    (kind == "tac" && first > om$start_year)
}

note_no_previous <- function(mp, om, first) {
  if (!has_previous(mp, om, first)) {
    note_unused(
      "The limits on change of {.val {mp$name}} do not hold in {first}, as the model's {.arg known}
       has no {.field {joined('previous', limit_kind(mp$settings))}} for that year."
    )
  }
}

check_ratio_start <- function(mp, om, first) {
  if (!is.null(mp$settings$catch_years)) {
    check_catch_years(mp, om, first)
  } else if (!has_previous(mp, om, first)) {
    abort(c(
      "Procedure {.val {mp$name}} multiplies last year's TAC, and has none for {first}.",
      i = "Give it in the model's {.arg known}, as the {.field previous_tac} of {first}. Or give the
           rule {.arg catch_years}."
    ))
  }
  if (identical(previous_limits(om, first)[["previous_tac"]], 0)) {
    cli::cli_warn("Procedure {.val {mp$name}} multiplies a first TAC of 0, so it never fishes.")
  }
  indices <- past_indices(mp, model_past(om), first)
  years <- as.numeric(names(indices))
  lacking <- years[is.na(indices) & years < om$start_year]
  if (length(lacking) > 0) {
    abort(c(
      "Procedure {.val {mp$name}} needs the indices that it would have seen in
       {year_span(lacking)}.",
      i = "Give the model a {.arg history} of {.field {om$settings$survey_measure}}, or the real
           indices as the {.field biomass} of its {.arg past}."
    ))
  }
}

check_catch_years <- function(mp, om, first) {
  if (!starts_without_tac(om)) {
    return(note_unused(
      "The model has a TAC for {first - 1}, so {.val {mp$name}} does not use {.arg catch_years}."
    ))
  }
  years <- mp$settings$catch_years
  past <- model_past(om)
  is_known <- years < first & (years >= om$start_year | years %in% past$year[!is.na(past$catch)])
  lacking <- years[!is_known]
  if (length(lacking) > 0) {
    abort(c(
      "{.arg catch_years} of {.val {mp$name}} has {year_span(lacking)}, whose catch is not known in
       {first}.",
      i = "Real catches go in the model's {.arg history}."
    ))
  }
}

# A history's biomass is that of the year's first day, which a later survey does not see.
note_history_date <- function(mp, om, first) {
  s <- om$settings
  k <- mp$settings
  n_read <- switch(mp$rule, index_ratio = k$newer + k$older, ramp = 1, custom = 2)
  if (is.null(n_read) || s$survey_season == 1 || s$survey_measure == "ssb") {
    return(invisible())
  }
  years <- (first - n_read + 1):first
  real <- rbindlist(list(s[["past"]], om$known), fill = TRUE)
  counted <- setdiff(years, real$year[!is.na(real$biomass)]) - s$biomass_lag
  counted <- counted[counted < om$start_year]
  counted <- counted[!is.na(colSums(past_series(om, "biomass", counted)))]
  if (length(counted) > 0) {
    say <- if (mp$rule == "custom") cli::cli_inform else cli::cli_warn
    say(c(
      "The survey is on {season_start(s$survey_season, om)}, but for {year_span(counted)} procedure
       {.val {mp$name}} is shown the history's biomass of {calendar_of(om)$census}.",
      i = "Give the real estimates as the {.field biomass} of {.arg past} or {.arg known}, under the
           years that see them."
    ), class = "pelagicmse_stand_in")
  }
}

check_forecast_start <- function(mp, om, first) {
  caveat <- pattern_caveat(om)
  if (!is.null(caveat)) note_unused(caveat)
  model <- engine_model(om)
  lacking <- lacking_recruits(model, first)
  if (length(lacking) > 0) refuse_lacking_recruits(lacking)
  if (identical(mp$settings[["spawning"]], "ssb") && !spawns_in_tac_year(single_calendar(om))) {
    abort(c(
      "Procedure {.val {mp$name}} aims at {.val ssb}, but the fish spawn before any of its catch.",
      i = "Use {.code spawning = \"next_ssb\"}."
    ))
  }
  years <- om$known$year[!is.na(om$known$biomass) & om$known$year >= first]
  if (length(years) > 0 && !reads_estimate(mp, om, first)) {
    note_unused(
      "Procedure {.val {mp$name}} forecasts from numbers at age, so it does not use the
       {.field biomass} that is known for {year_span(years)}."
    )
  }
}

single_blind_spot <- function(mp, om, sets) {
  s <- om$settings
  biases <- c(s$biomass_bias, s[["scenario"]][["biomass_bias"]])
  has_error <- max(s$biomass_cv, s[["numbers_cv"]]) > 0 || any(biases != 1, na.rm = TRUE)
  if (has_error && (limit_kind(mp$settings) == "f" || "f" %in% sets)) {
    paste(
      "the fishing mortality (F) acts on the true stock. An error or bias in the biomass estimate",
      "changes only which F is chosen, so the results can be the same as with perfect knowledge,",
      "and are no test of a wrong estimate. A TAC from a forecast would be."
    )
  }
}
