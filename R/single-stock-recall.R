# What a rule knows in advice beyond the year's observations: the indices of earlier years, and the
# assessment that it forecasts from.

# The indices that a ratio rule reads from before `year`, oldest first. One that was missed has its
# stand-in, if the rule takes any.
past_indices <- function(mp, past, year) {
  k <- mp$settings
  if (mp$rule != "index_ratio") {
    return(numeric())
  }
  years <- years_before(year, k$newer + k$older - 1)
  vapply(rlang::set_names(years), function(y) {
    last <- last_before(past, "biomass", y + 1)
    if (isTRUE(last$year == y)) {
      last$value
    } else if (has_fallback(mp) && !is.null(last)) {
      last$value * (k$missed_scale %||% 1)
    } else {
      NA_real_
    }
  }, 0)
}

# What a model says of the limit before `year`, where it says anything.
previous_limits <- function(om, year) {
  known <- lapply(known_limits(om, year), utils::tail, 1)
  filled_columns(Map(function(name, kind) {
    if (year == om$start_year) {
      opening_values(om)[[name]]
    } else {
      fcoalesce(known_in(om, name, year), known[[kind]])
    }
  }, rlang::set_names(joined("previous", limit_kinds)), limit_kinds))
}

# See `assessed` in fishery_advice(). A catch only stands in for its year's TAC.
assessed_observations <- function(om) {
  year <- advice_year(om)
  names <- c("biomass", single_mid_year, announced_name(joined(limit_kinds, "initial")))
  known <- filled_columns(lapply(rlang::set_names(names), known_in, om = om, years = year))
  structure(
    c(list(year = as.double(year)), previous_limits(om, year), known),
    stand_ins = if (single_was_known(om, "catch", om$stocks, year - 1)) "previous_tac"
  )
}

starts_without_tac <- function(om) {
  is.null(previous_limits(om, first_open_year(om))[["previous_tac"]])
}

# See `recall` in fishery_advice().
single_recall <- function(mp, input, past, om) {
  x <- input$table
  is_open <- is.na(x$announced_tac_initial) & is.na(x$announced_f_initial)
  indices <- advised_indices(mp, input, past, is_open)
  recall <- list(engine = list(indices = indices), used = list())
  if (!is.null(mp$settings[["catch_years"]])) {
    recall$used$previous_tac <- is_open
    start_from_catches(mp, x, which(is_open & is.na(x$previous_tac)), past, om)
  }
  if (!is.null(om)) recall$used$catch_so_far <- TRUE # by the catch options
  if (mp$rule == "custom" && !is.null(om)) {
    start <- advised_start(mp, input, past, om)
    recall$forecast <- function(row) start_rows(start, row)
  }
  if (!forecasts(mp)) {
    return(recall)
  }
  if (is.null(om)) {
    abort(c(
      "Procedure {.val {mp$name}} sets its TAC from a forecast, so it needs the stock's numbers.",
      i = "Give the latest assessment as {.arg om}, a model from {.fn operating_model}."
    ))
  }
  start <- advised_start(mp, input, past, om)
  if (length(start$lacking) > 0) with_enough_recruits(start, function(x) forecast_reads(mp, x))
  if (reads_estimate(mp, om)) {
    recall$used$biomass <- is_open
    if (!estimate_from_history(input, om)) check_needed(x, recall$used["biomass"], input)
  }
  recall$engine <- c(recall$engine, start)
  c(recall, list(model = start$model))
}

# Observations with no estimate take the assessment's own, if it has one. Returns whether they did.
estimate_from_history <- function(input, om) {
  year <- om$start_year - om$settings$biomass_lag
  ssb <- history_medians(om$draws$history, "ssb", year)
  is_taken <- !"biomass" %in% input$given && !is.na(ssb)
  if (is_taken) {
    set(input$table, j = "biomass", value = ssb)
    cli::cli_inform(
      "The rule reads the spawning biomass of {year} in the model's history, {figure(ssb)} kt.",
      class = "pelagicmse_stand_in"
    )
  }
  is_taken
}

# Puts the mean catch in place of last year's TAC, in these `rows`.
start_from_catches <- function(mp, x, rows, past, om) {
  if (length(rows) == 0) {
    return(invisible())
  }
  years <- mp$settings$catch_years
  of <- function(table) as.double(table[["catch"]])[match(years, table[["year"]])]
  catches <- fcoalesce(of(past$table), of(if (!is.null(om)) model_past(om)))
  if (anyNA(catches)) {
    abort(c(
      "With no {.field previous_tac}, procedure {.val {mp$name}} needs the {.field catch} of
       {year_span(years[is.na(catches)])}.",
      i = "Give the earlier years as {.arg history}."
    ))
  }
  Map(note_recalled, list(past), "catch", years, catches)
  set(x, rows, "previous_tac", mean(catches))
  cli::cli_inform(
    "There is no {.field previous_tac}, so the mean catch of {year_span(years)} stands in for it.",
    class = "pelagicmse_stand_in"
  )
}

# All that a built-in rule takes from its forecast.
forecast_reads <- function(mp, start) {
  k <- mp$settings
  rows <- length(start$draw)
  if (mp$rule == "escapement") {
    run_forecast(start, k$spawning, rep(k$escapement, rows))[c("f", "catch")]
  } else {
    run_forecast(start, "f", rep(1, rows))
  }
}

# Where a forecast passes no spawning, a ramp on spawning biomass reads the estimate of the last.
reads_estimate <- function(mp, om, year = advice_year(om)) {
  mp$rule == "ramp" && om$settings$survey_measure == "ssb" && year == om$start_year &&
    spawns_after_limit(single_calendar(om))
}

# The model's start, once for each row of observations.
advised_start <- function(mp, input, past, om) {
  x <- input$table
  start <- assessed_start(om)
  if (past$is_steady) {
    return(drawn_start(mp, start, om, x$biomass))
  }
  scale <- if ("biomass" %in% input$given) mp$settings[["missed_scale"]]
  missed <- which(is.na(x$biomass) & !is.null(scale))
  if (length(missed) > 0) {
    cli::cli_inform(
      "There was no estimate in {rows_text(input$arg, missed)}, so the forecast takes {scale} times
       the stock that {.arg om} gives for the start of the TAC year.",
      class = "pelagicmse_missed_survey"
    )
  }
  scaled_start(start_rows(start, rep(1, nrow(x))), replace(rep(1, nrow(x)), missed, scale %||% 1))
}

# For a plot of a rule, the opening stock is scaled to each `biomass` along the axis, and no catch
# comes before the TAC year.
drawn_start <- function(mp, start, om, biomass) {
  start$outlook$when$start <- om$settings$tac_season - 1
  start$outlook[c("tac", "f")] <- list(list(0), list(NA_real_))
  p <- yearly_parameters(om)
  if (length(start$lacking) > 0) {
    start <- with_recruits(start, stock_size(om) / stats::median(per_recruit(p)$biomass))
  }
  size <- if (mp$rule == "escapement") {
    run_forecast(start, "f", 0)[[mp$settings$spawning]]
  } else {
    stats::median(opening_sizes(p)[[om$settings$survey_measure]])
  }
  scaled_start(start_rows(start, rep(1, length(biomass))), biomass / max(size, 1e-100))
}

# A column for each earlier year, with a value for each row of observations.
advised_indices <- function(mp, input, past, is_open) {
  if (mp$rule != "index_ratio") {
    return(list())
  }
  x <- input$table
  check_needed(x, list(year = is_open), input)
  years <- unique(x$year[is_open])
  by_year <- lapply(years, function(year) {
    found <- past_indices(mp, past$table, year)
    if (anyNA(found)) {
      abort(c(
        "Procedure {.val {mp$name}} needs the {.field biomass} of
         {year_span(as.numeric(names(found)[is.na(found)]))} for its advice on {year}.",
        i = "Give the earlier years as {.arg history}; {.fn past_observations} has a model's.",
        i = if (!has_fallback(mp)) fallback_hint
      ))
    }
    Map(note_recalled, list(past), "biomass", as.numeric(names(found)), found)
    found
  })
  lapply(seq_len(mp$settings$newer + mp$settings$older - 1), function(i) {
    fcoalesce(vapply(by_year, `[[`, 0, i)[match(x$year, years)], 0)
  })
}
