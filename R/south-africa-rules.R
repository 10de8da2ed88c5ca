# Checks of the built-in procedures, alone and with a model.

complete_procedure <- function(rule, settings, given) {
  if (rule == "constant_catch" && !any(c("sardine_tac", "anchovy_tac") %in% names(given))) {
    abort(c(
      "{.val constant_catch} needs {.arg sardine_tac}, {.arg anchovy_tac} or both.",
      i = "For a single stock, give {.arg tac}."
    ))
  }
  species <- check_choice(given[["species"]] %||% "both", c("both", "anchovy"), "species")
  own <- intersect(names(given), names(settings))
  if (species == "anchovy" && length(own) > 0) {
    abort("{.arg {own}} has no effect on a procedure that sets no sardine limits.")
  }
  check_constants_agree(settings, names(given))
  note_idle_constants(settings, names(given))
  warn_of_argument_sizes(settings[own], south_african_yardsticks())
  list(sets_sardine = rule != "anchovy_candidate" && species == "both")
}

check_constants_agree <- function(settings, given) {
  for (species in c("sardine", "anchovy")) {
    ends <- paste0(species, c("_min_tac", "_max_tac"))
    if (isTRUE(settings[[ends[1]]] > settings[[ends[2]]])) {
      abort("{.arg {ends[1]}} must not exceed {.arg {ends[2]}}.")
    }
  }
  taper <- settings$sardine_taper_biomass
  if (isTRUE(taper > 0 && taper <= settings$sardine_exceptional_biomass)) {
    abort("{.arg sardine_taper_biomass} must be 0 or above {.arg sardine_exceptional_biomass}.")
  }
  if (!is.null(settings$west_share) && settings$areas == 1) {
    abort(c("{.arg west_share} has no effect on one area.", i = "Set {.code areas = 2} as well."))
  }
  for (name in intersect(given, c("precaution_share", "mean_sardine_recruits"))) {
    if (settings$precaution_biomass == 0) {
      abort(c("{.arg {name}} has no effect yet.", i = "Set {.arg precaution_biomass} as well."))
    }
  }
}

note_idle_constants <- function(settings, given) {
  off_at <- function(other, value, names) {
    rlang::rep_named(names, list(rlang::set_names(isTRUE(settings[[other]] == value), other)))
  }
  note_switched_off(given, settings = settings, c(
    off_at("sardine_exceptional_biomass", 0, "sardine_zero_share"),
    off_at("anchovy_exceptional_biomass", 0, "anchovy_zero_share"),
    off_at("gamma_range", 0, c("gamma_slope", "gamma_midpoint")),
    off_at("max_additional", 0, "alpha_ads"), off_at("p", 0, "mean_anchovy_recruits"),
    off_at("p", 1, "mean_anchovy_biomass"), off_at("precaution_share", 1, "precaution_biomass")
  ))
}

has_two_areas <- function(mp) identical(mp$settings$areas, 2L)

# The adult bycatch that is part of the TAB in each of `years`.
adult_tab <- function(mp, years) {
  value <- mp$settings$adult_bycatch %||% 0
  if (length(value) == 1) {
    return(rep(value, length(years)))
  }
  stats::approx(as.numeric(names(value)), value, years, rule = 2)$y
}

check_species <- function(mp, om) {
  needs_sardine <- switch(mp$rule,
    no_catch = FALSE,
    constant_catch = mp$settings$sardine_tac > 0,
    mp$sets_sardine
  )
  if (needs_sardine && length(om$stocks) == 1) {
    abort(c(
      "Procedure {.val {mp$name}} sets sardine limits, but {.val {om$framework}} is anchovy only.",
      i = "Use {.val anchovy_candidate}, or an operating model with sardine."
    ))
  }
  if (has_two_areas(mp) && om$framework != "omp17") {
    abort(c(
      "Procedure {.val {mp$name}} has two areas, but {.val {om$framework}} has no coasts.",
      i = "Use {.code areas = 1}, or the {.val omp17} operating model."
    ))
  }
  note_overruled(mp, om)
}

# Assumptions that were changed from the preset's, but that this procedure overrules or never sees.
note_overruled <- function(mp, om) {
  own_areas <- has_two_areas(mp)
  reasons <- c(
    if (!is.null(mp$settings$adult_bycatch)) c(adult_bycatch = "sets its own"),
    if (!own_areas && mp$rule != "custom") c(west_survey_share = "has one area"),
    if (own_areas) {
      rlang::rep_named(
        c("west_share", "west_share_curve", "west_share_n", "west_share_sd"),
        "sets a TAC for each area"
      )
    },
    if (mp$rule == "anchovy_candidate") {
      rlang::rep_named(c("k_sur", "max_may_ratio", "closure"), "sets no bycatch limit")
    }
  )
  given <- om$settings[names(om$settings) %in% names(reasons)]
  for (name in names(changed_values(given, framework_settings(om$framework)[names(given)]))) {
    note_unused(
      "The model's {.arg {name}} has no effect in the years that {.val {mp$name}} manages, as that
       procedure {reasons[[name]]}."
    )
  }
  idle <- if (length(om$stocks) == 1) {
    intersect(names(changed_constants(mp)), names(bycatch_rule_settings()))
  }
  if (length(idle) > 0) {
    note_unused(
      "{.arg {idle}} of {.val {mp$name}} {?has/have} no effect on a model without sardine."
    )
  }
}

# On a model of anchovy alone, a built-in rule for both species as one with its anchovy constants.
anchovy_part <- function(mp, om) {
  if (length(om$stocks) > 1 || !mp$rule %in% sardine_rules) {
    return(mp)
  }
  defaults <- fishery_of(om)$rules$defaults$anchovy_candidate
  shared <- mp$settings[intersect(names(mp$settings), names(defaults))]
  do.call(management_procedure, c("anchovy_candidate", changed_values(shared, defaults)))
}
