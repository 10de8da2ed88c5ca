# Models and procedures as the lists that src/core/single_stock reads, and what comes back.

# In the order of Rule in src/core/single_stock/model.h.
single_rule_kinds <- c("constant_catch", "ramp", "escapement", "index_ratio", "custom")

longest_recruit_lag <- 3L

single_engine <- function(om, known) {
  s <- om$settings
  p <- om$draws$parameters
  read <- column_reader(om, om$stocks)
  calendar <- single_calendar(om)
  own <- engine_biology(p, s, calendar)
  ages <- 0:calendar$oldest
  first_season <- lapply(ages, function(age) {
    traits <- lapply(own$usual[setdiff(age_families, "n")], function(x) trait_at(x$values, age, 1))
    c(list(n = read(aged("n", age))), traits)
  })
  survey <- function(bias, cv) survey_terms(nrow(p), bias, log_variance(cv))
  revision <- revision_time(s, calendar)
  opening <- opening_limit(om, own)
  c(own, engine_past(om), list(
    stocks = list(engine_stock(
      om, om$stocks, first_season, survey(s$biomass_bias, s$biomass_cv),
      survey(s$recruit_bias, s$recruit_cv),
      peaks = s
    )),
    tallied = om$stocks, revision_season = revision$season - 1, revision_time = revision$time,
    share_of_rest = shares_of_rest(s$tac_shares, calendar), max_harvest = s$max_harvest %||% NA,
    opening_tac = opening$tac, opening_f = opening$f, correlation = s$biomass_correlation,
    numbers_sd = sqrt(log_variance(s$numbers_cv)), f_sd = sqrt(log_variance(s$f_cv)),
    f_correlation = s$f_correlation, recruit_lag = calendar$lag,
    recruits_given = "n_0" %in% names(p), first_open_year = first_open_year(om),
    starts_without_tac = starts_without_tac(om),
    is_taken = as.double(single_was_known(om, "catch", om$stocks, projected_years(om))),
    opening_sd = lapply(aged("n_cv", ages), function(name) sqrt(log_variance(read(name))))
  ))
}

# The part of a model that a forecast needs too. The engine counts seasons from 0.
engine_biology <- function(p, s, calendar) {
  traits <- scaled_traits(filled_traits(trait_arrays(p), calendar), s$f_ages)
  for_engine <- function(x) list(n_draws = dim(x)[1], n_years = dim(x)[2], values = x)
  seasons <- c("entry", "spawning", "survey", "tac")
  pulse <- if (is.null(s$pulse_month)) 0.5 else time_of(s$pulse_month, s)
  list(
    calendar = c(
      replace(calendar, seasons, lapply(calendar[seasons], `-`, 1)),
      list(pulse_time = if (s$fishing == "pulse") pulse else NA, max_f = s$max_f)
    ),
    biology = lapply(traits, for_engine),
    usual = lapply(usual_traits(traits, s$f_ages), for_engine),
    biology_varies = is_varied(trait_keys(names(p))), surveys_ssb = s$survey_measure == "ssb"
  )
}

# The years before the opening. What the history lacks is never read, or has a stand-in.
engine_past <- function(om) {
  before <- function(n) years_before(om$start_year, n)
  columns <- function(x, absent) lapply(seq_len(ncol(x)), function(i) fcoalesce(x[, i], absent))
  spawners <- opening_sizes(yearly_parameters(om))$ssb
  list(
    past = columns(past_biomass(om), 0),
    past_ssb = columns(past_series(om, "ssb", before(longest_recruit_lag)), spawners),
    past_recruits = columns(past_recruits(om, before(om$settings$forecast_recruits)), 1),
    unknown_recruits = unknown_recruits(om)
  )
}

# What each season seeks of the TAC that is left. NA is a season that follows the fishing pattern.
shares_of_rest <- function(shares, calendar) {
  order <- tac_seasons(calendar)
  if (is.null(shares)) {
    return(replace(rep(NA_real_, length(order)), utils::tail(order, 1), 1))
  }
  rest <- rev(cumsum(rev(shares[order])))
  replace(shares, order, ifelse(rest > 0, shares[order] / rest, 0))
}

# Each season's usual share of a year's fishing, in the engine's `model`.
season_shares <- function(om, model) {
  om$settings$tac_shares %||% apply(model$usual$f_share$values, 4, mean)
}

# Any seasons before the first TAC year have last year's F, or their usual share of its TAC.
opening_limit <- function(om, model) {
  previous <- opening_values(om)
  if (!is.na(previous$previous_f)) {
    return(list(tac = NA_real_, f = previous$previous_f))
  }
  share <- sum(season_shares(om, model)[seq_len(model$calendar$tac)])
  list(tac = fcoalesce(previous$previous_tac, 0) * share, f = NA_real_)
}

single_procedure <- function(mp, model, ...) {
  k <- mp$settings
  c(procedure_past(mp, model), list(
    rule = match(mp$rule, single_rule_kinds, 1L) - 1, biomass = as.double(k[["biomass"]]),
    level = as.double(k[["scale"]] * k[["level"]]), recruits = as.double(k[["recruits"]]),
    multiplier = as.double(k[["multiplier"]]), tac = k[["tac"]] %||% 0,
    max_increase = k[["max_increase"]] %||% Inf, max_decrease = k[["max_decrease"]] %||% 1,
    gives_f = identical(k[["output"]], "f"), forecasts = forecasts(mp),
    reads_ssb = isTRUE(model$surveys_ssb), escapement = k[["escapement"]] %||% 0,
    f_cap = k[["f_cap"]] %||% Inf, aims_at_next = identical(k[["spawning"]], "next_ssb"),
    newer = k[["newer"]] %||% 0, older = k[["older"]] %||% 0, scale = k[["scale"]] %||% 1,
    trigger = k[["trigger"]] %||% 0, missed_scale = k[["missed_scale"]] %||% 1,
    notes = forecast_columns(mp)
  ))
}

# What a ratio rule takes from the years before it, in a simulation.
procedure_past <- function(mp, model) {
  past <- model[["real_past"]]
  indices <- if (!is.null(past)) past_indices(mp, past, model$first_year)
  years <- if (isTRUE(model[["starts_without_tac"]])) mp$settings[["catch_years"]]
  simulated <- if (!is.null(years)) utils::head(model$first_year:model$first_open_year, -1)
  real <- past$catch[match(setdiff(years, simulated), past$year)]
  list(
    indices = fcoalesce(as.double(indices), 0),
    catch_weights = (simulated %in% years) / length(years),
    past_catch = if (is.null(years)) NA else sum(real) / length(years)
  )
}

single_trajectories <- function(columns, model) {
  ages <- model$calendar$recruit_age:model$calendar$oldest
  columns$catch <- columns$landed
  columns[c(
    "biomass", "ssb", "recruits", aged("n", setdiff(ages, 0)), aged("catch", ages), "catch", "f",
    "survey_biomass", "survey_recruits", "harvest_capped"
  )]
}

# `notes` names those that the procedure has. A limit that was announced has no forecast behind it.
single_limits <- function(decisions, notes) {
  order <- c("tac", "f", "tac_initial", "f_initial")
  limits <- c(decisions$limit[order], constraint_columns(decisions, order))
  c(limits, lapply(decisions$notes[notes], function(x) {
    replace(x, is.na(limits$tac_initial) | limits$tac_initial_constraint == "announced", NA)
  }))
}
