# The operating models of the three papers.

south_african_model <- function(framework, given, draws, history, known) {
  sardine_given <- "sardine" %in% names(given)
  sardine <- if (sardine_given) given[["sardine"]] else "single"
  check_structure(framework, sardine, sardine_given)
  offered <- c(names(om_settings()), "sardine", "start_year", "draws", "history", "known")
  check_names(given, offered, "operating_model()")
  start_year <- given[["start_year"]]
  given <- given[!names(given) %in% c("sardine", "start_year")]
  original <- draws
  assumed <- model_assumptions(framework, given, draws, known)
  settings <- assumed$settings
  draws <- draws %||% shipped_draws(framework, sardine, check_preset_year(start_year, framework))
  draws <- as_draws_set(draws, history)
  if (!sardine_given && framework == "omp17" && "sardine_west" %in% draws$parameters$stock) {
    sardine <- "two_stock"
  }
  stocks <- model_stocks(framework, sardine)
  idle <- idle_settings(settings, stocks)
  # A stored "omp08" model has this value whether it uses it or not, and so has its report's code.
  is_released <- framework == "omp08" && settings$sardine_phi2 == printed_phi2
  if (is_released) idle <- idle[names(idle) != "sardine_phi2"]
  check_settings_apply(idle, names(given), assumed$inherited)
  note_idle_settings(settings, names(given))
  check_settings_agree(settings, stocks, draws)
  om <- new_object(
    "pelagic_om",
    framework = framework, stocks = stocks, start_year = opening_year(draws, start_year),
    settings = settings, draws = replace(draws, "assumptions", NULL), known = NULL
  )
  check_draws_complete(draws, stocks, settings)
  settings <- with_november_phi2(settings, c(names(given), assumed$inherited), draws)
  om <- with_table(om, "past", read_past)
  om <- replace(om, "known", list(model_known(assumed$known, om)))
  own <- own_defaults(om)
  own[c(names(given), assumed$inherited)] <- NULL
  om <- replace(om, "settings", list(replace(settings, names(own), own)))
  check_model(om)
  om <- with_fitted_past(with_scenario(om))
  note_unused_tables(
    om, sardine, attr(original, "origin"), !is.null(history), !is.null(assumed$known)
  )
  if (!is.null(original) && is.null(assumed$known)) note_assumed_tacs(om)
  om
}

# A user's `sardine_phi2` is for both surveys, whatever the draws were fitted with.
with_november_phi2 <- function(settings, given, draws) {
  is_overruled <- has_values(draws$parameters, "phi2_november") &&
    settings$survey_error == "abundance" && "sardine_phi2" %in% given &&
    !"sardine_november_phi2" %in% given
  if (is_overruled) settings$sardine_november_phi2 <- settings$sardine_phi2
  settings
}

opening_year <- function(draws, start_year) {
  last <- max(draws$history$year, 0L)
  if (!is.null(start_year) && check_whole(start_year, 1900, 3000) != last) {
    abort("{.arg start_year} is {start_year}, but the history of {.arg draws} ends in {last}.")
  }
  last
}

check_model <- function(om) {
  check_no_lost_fish(om$draws$parameters, "`draws`")
  first <- om$start_year + 1
  check_first_year(rows_at(om$known, match(first, om$known$year)), om$stocks, first, om$settings)
  check_period_applies(om)
  if (is.character(om$settings$anchovy_threshold) && !has_anchovy_mean(om)) {
    abort("This {.arg anchovy_threshold} needs a history of anchovy {.field ssb} for 1984-99.")
  }
  warn_of_scale(om)
  warn_of_failures(om$draws)
  warn_of_movement(om)
}

check_structure <- function(framework, sardine, sardine_given) {
  check_choice(framework, frameworks)
  check_choice(sardine, c("single", "two_stock"))
  if (framework == "omp18rev" && sardine_given) {
    abort(c("{.val omp18rev} is anchovy only.", i = "Leave out {.arg sardine}."))
  }
  if (framework == "omp08" && sardine == "two_stock") {
    abort(c("{.val omp08} has one {.arg sardine} stock.", i = "Use {.val omp17} for two."))
  }
}

structure_arguments <- function(om) {
  sardine <- if (length(om$stocks) == 3) "two_stock" else "single"
  is_shipped <- input_hash(om$draws) == input_hash(preset_like(om, sardine))
  c(
    if (sardine == "two_stock") list(sardine = sardine),
    if (!is_shipped) list(draws = NA) else if (!is_paper_year(om)) list(start_year = om$start_year)
  )
}

# The assumptions that this model ignores, each with the setting that would bring it into play.
idle_settings <- function(settings, stocks) {
  spatial <- setdiff(names(spatial_settings()), "west_survey_share")
  moves <- identical(settings[["movement"]], "biomass")
  logit <- identical(settings[["west_share"]], "logit")
  c(
    idle_unless(spatial, length(stocks) == 3, "sardine = \"two_stock\""),
    idle_unless("west_survey_share", length(stocks) == 2, "sardine = \"single\""),
    idle_unless(c("movement_curve", "movement_sd"), moves, "movement = \"biomass\""),
    idle_unless("west_share_sd", logit, "west_share = \"logit\""),
    idle_unless("west_share_n", !logit, "west_share = \"binomial\""),
    idle_unless(
      c(
        "survey_cv", "survey_effort", "effort_exponent", "sardine_november_phi2",
        if (settings$start_recruitment != "inverse_variance") c("sardine_phi2", "anchovy_phi2")
      ),
      settings$survey_error == "abundance", "survey_error = \"abundance\""
    ),
    idle_unless("peak_years", isTRUE(settings$peak_probability > 0), "peak_probability"),
    idle_unless(
      "small_sardine_history", isTRUE(settings$small_sardine_cap > 0), "small_sardine_cap"
    )
  )
}

note_idle_settings <- function(settings, given) {
  note_switched_off(given, list(
    effort_exponent = c(survey_effort = settings$survey_effort == 1),
    survey_effort = c(effort_exponent = settings$effort_exponent == 0),
    closure = c(
      small_sardine_cap = isTRUE(settings$small_sardine_cap + settings$redeye_bycatch == 0)
    )
  ), settings)
}

check_settings_agree <- function(settings, stocks, draws) {
  if (settings$anchovy_adult_share + settings$anchovy_early_share > 1) {
    abort("{.arg anchovy_adult_share} and {.arg anchovy_early_share} must not sum to over 1.")
  }
  if (length(stocks) > 1 && abs(sum(settings$late_shares) - 1) > 1e-9) {
    abort("{.arg late_shares} must sum to 1.")
  }
  foreign <- setdiff(settings$survey_cv$stock, stocks)
  if (length(foreign) > 0) abort("{.arg survey_cv} names {.val {foreign}}, not in this model.")
  foreign <- setdiff(names(settings$sardine_threshold), c("sardine", stocks))
  if (length(foreign) > 0) {
    warn_unused(
      "{.arg sardine_threshold}: {.val {foreign}} {?is/are} not used, as this model has one stock."
    )
  }
  if (identical(settings[["movement_curve"]], "fitted") && !has_past_movement(draws$history)) {
    abort(
      "To fit {.arg movement_curve}, the history of {.arg draws} needs the west's {.field move}."
    )
  }
  curve <- settings$west_share_curve
  if (is.data.frame(curve) && !setequal(curve$draw, seq_len(count_draws(draws)))) {
    abort("{.arg west_share_curve} needs one row for each of the {count_draws(draws)} draws.")
  }
}

thresholds_by_species <- function(om) {
  settings <- om$settings
  reference <- function(stock) {
    rowMeans(in_years(history_matrix(om$draws$history, stock, "biomass"), 1991:1994))
  }
  given <- as.list(settings$sardine_threshold)
  if (length(given) > 0 && is.null(names(given))) names(given) <- "sardine"
  own <- given[["sardine"]]
  thresholds <- list()
  if (length(om$stocks) == 2) thresholds$sardine <- own %||% reference("sardine")
  if (length(om$stocks) == 3) {
    parts <- lapply(rlang::set_names(om$stocks[1:2]), reference)
    total <- parts[[1]] + parts[[2]]
    scale <- if (is.null(own)) 1 else own / pmax(total, 1e-100)
    thresholds <- lapply(c(list(sardine = total), parts), `*`, scale)
    thresholds <- utils::modifyList(thresholds, given[rlang::names2(given) != "sardine"])
  }
  c(thresholds, list(anchovy = anchovy_thresholds(om)))
}

anchovy_mean_years <- 1984:1999

has_anchovy_mean <- function(om) {
  all(anchovy_mean_years %in% rows_of(om$draws$history, stock = "anchovy", draw = 1)$year)
}

anchovy_thresholds <- function(om) {
  chosen <- om$settings$anchovy_threshold
  if (is.numeric(chosen)) {
    return(chosen)
  }
  past <- history_matrix(om$draws$history, "anchovy", "ssb")
  if (is.null(chosen)) apply(past, 1, min) else 0.1 * rowMeans(in_years(past, anchovy_mean_years))
}

reported_biology <- function(om, stock) {
  p <- rows_of(om$draws$parameters, stock = stock)
  has_own <- om$settings$survey_error == "abundance" &&
    has_values(om$draws$parameters, "phi2_november")
  c(list(
    "Opening biomass (kt)" = rows_of(om$draws$history, stock = stock, year = om$start_year)$biomass,
    "Juvenile M" = p$m_juvenile, "Adult M" = p$m_adult, "November survey bias" = p$k_november,
    "Serial correlation" = p$s_cor
  ), if (has_own) list("Variance of November's acoustic bias" = november_phi2(om, stock)))
}

species_threshold_words <- function(om, stock) {
  if (stock == "anchovy") {
    chosen <- om$settings$anchovy_threshold
    tenth <- paste("10% of its mean of", year_span(anchovy_mean_years))
    return(if (is.null(chosen)) "its lowest past level" else if (is.character(chosen)) tenth)
  }
  given <- om$settings$sardine_threshold
  stocks <- sub("^$", "sardine", rlang::names2(given))
  if (!stock %in% stocks) {
    total <- given[stocks == "sardine"]
    if (length(total) > 0) paste("its share of", figure(total), "kt") else "its mean of 1991-1994"
  }
}
