# Models and procedures as the lists that src/core/south_africa/model.h reads, and what comes back.

south_african_engine <- function(om, known) {
  # A setting that this framework lacks is never read; OMP-17's stands in.
  settings <- framework_settings("omp17")
  settings[names(om$settings)] <- om$settings
  stocks <- rlang::set_names(c("anchovy", setdiff(om$stocks, "anchovy")))
  movement <- movement_curve(om)
  list(
    start = match(settings$start_recruitment, c("curve", "inverse_variance", "survey")) - 1L,
    settings = c(settings, list(movement_rate = movement$rate)),
    stocks = lapply(stocks, species_stock, om = om, settings = settings, first_year = known[1]),
    tallied = union(stocks, reported_stocks(om)),
    sardine = if (length(stocks) > 1) engine_sardine(om, settings, movement$limit),
    known = list(
      seen = list(adult_tab_included = NA * known$year), adult_tab = known$announced_adult_tab,
      anchovy_catch_limit = fcoalesce(known$anchovy_catch_limit, Inf)
    )
  )
}

species_stock <- function(om, stock, settings, first_year) {
  read <- column_reader(om, stock)
  anchovy <- stock == "anchovy"
  phi2 <- if (anchovy) settings$anchovy_phi2 else settings$sardine_phi2
  survey <- lapply(recruit_columns(stock), function(name) first_year[[name]])
  timing <- function(start) survey_times(start, anchovy, settings)
  back_calculated <- settings$start_recruitment == "survey"
  ages <- species_ages(read, stock)
  c(
    like_period(om, stock, engine_stock(
      om, stock, ages, engine_survey(om, stock, "november", settings, november_phi2(om, stock)),
      engine_survey(om, stock, "recruit", settings, phi2),
      pulses = species_pulses(stock, settings),
      peaks = if (stock %in% c("sardine", "sardine_west")) settings,
      residuals = residual_range(om, stock, settings),
      max_recruits = if (anchovy) recruitment_cap(om) else Inf,
      moves_to = if (stock == "sardine_west") 3 else 0
    )),
    list(
      survey = timing(settings$survey_start), known_survey = timing(first_year$survey_start),
      first_survey = timing((if (back_calculated) first_year else settings)$survey_start),
      known_recruits = survey$recruits, known_catch = survey$caught %||% 0,
      known_variance = survey$cv^2 + phi2 + read("lambda2_recruit")
    )
  )
}

# The variance of November's acoustic bias: a user's, or else each draw's, or else the framework's.
november_phi2 <- function(om, stock) {
  usual <- om$settings[[joined(sub("_.*", "", stock), "phi2")]]
  own <- if (is_sardine(stock)) om$settings[["sardine_november_phi2"]]
  own %||% column_reader(om, stock)("phi2_november", usual)
}

# Adults share one natural mortality, and only the 1-year-olds among adult anchovy are caught.
species_ages <- function(read, stock) {
  ages <- stock_ages(read, max(adult_ages(stock)))
  m <- list(read("m_juvenile"), read("m_adult"))
  for (i in seq_along(ages)) {
    ages[[i]]$m <- m[[min(i, 2)]]
    if (stock == "anchovy") ages[[i]]$selectivity[] <- i == 2
  }
  ages
}

species_pulses <- function(stock, settings) {
  rep(catch_pulses(stock == "anchovy", settings), c(1, length(adult_ages(stock))))
}

residual_range <- function(om, stock, settings) {
  if (!settings$clamp_residuals) {
    return(list(-Inf, Inf))
  }
  residuals <- history_matrix(om$draws$history, stock, "residual")
  informed <- residuals[, -ncol(residuals), drop = FALSE]
  list(apply(informed, 1, min), apply(informed, 1, max))
}

recruitment_cap <- function(om) {
  om$settings$anchovy_recruitment_cap %||% stats::quantile(
    rows_of(om$draws$history, stock = "anchovy", year = 2000)$recruits, 0.99,
    names = FALSE
  )
}

engine_survey <- function(om, stock, survey, settings, phi2) {
  read <- column_reader(om, stock)
  terms <- list(extra = read(joined("sigma", survey))^2)
  if (settings$survey_error == "abundance") {
    regressions <- rbind(settings$survey_cv, survey_regressions(om$framework))
    line <- rows_of(regressions, stock = stock, survey = survey)[1]
    scale <- settings$survey_effort^-settings$effort_exponent
    terms <- list(
      max_variance = line$max_cv^2 * scale, intercept = line$intercept * scale,
      slope = line$slope * scale, extra = phi2 + read(joined("lambda2", survey))
    )
  }
  do.call(survey_terms, c(list(count_draws(om$draws), read(joined("k", survey))), terms))
}

engine_sardine <- function(om, settings, movement_limit) {
  read <- column_reader(om, om$stocks[1])
  n <- count_draws(om$draws)
  logit <- settings$west_share == "logit"
  curve <- settings$west_share_curve %||% published_share_curves[[settings$west_share]]
  curve <- if (is.data.frame(curve)) curve[order(curve$draw), c("g1", "g2")] else as.list(curve)
  picks <- length(om$stocks) == 3 && settings$movement == "random"
  plain <- c("rho_november", "rho_recruit", "slippage", "slippage_small")
  c(lapply(rlang::set_names(plain), read), list(
    slippage_below = read("slippage_below", Inf),
    movement_limit = rep_len(movement_limit, n),
    g1 = rep_len(curve[[1]], n), g2 = rep_len(curve[[2]], n),
    months = lapply(bycatch_months, function(month) {
      lapply(c(k = "k", sigma = "sigma", rho = "rho"), function(name) read(joined(name, month)))
    }),
    late_shares = settings$late_shares, bycatch_on_all_ages = settings$early_bycatch_base == "all",
    cap_early_bycatch = settings$cap_early_bycatch,
    close_on_all_juveniles = settings$closure == "all_juveniles",
    move_by_biomass = settings$movement == "biomass", logit_share = logit,
    past_moves = as.double(if (picks) {
      in_years(history_matrix(om$draws$history, "sardine_west", "move"), om$start_year - 9:0)
    }),
    small_sardine_history = as.double(settings$small_sardine_history)
  ))
}

# The engine reads every constant. Those that a preset lacks are switched off, or unused.
idle_constants <- function() {
  cached("idle constants", utils::modifyList(preset_defaults(mp_settings(), "omp04"), list(
    alpha_ads = NULL, sardine_tac = 0, anchovy_tac = 0, west_share = NA_real_,
    precaution_biomass = 0, precaution_share = 1, mean_sardine_recruits = 1
  )))
}

# `fixed` has a value for each year or row: the adult bycatch inside the TAB and, in a simulation,
# that outside it and a 1 where the fixed bycatches are taken.
engine_procedure <- function(mp, model, fixed = fixed_bycatch(mp, model)) {
  values <- idle_constants()
  own <- mp$settings[lengths(mp$settings) > 0]
  values[names(own)] <- own
  values$alpha_ads <- values$alpha_ads %||% (2 * values$alpha_ns)
  included <- fixed$adult_tab_included
  list(
    by_surveys = mp$rule %in% anchovy_rules, values = values, sets_sardine = mp$sets_sardine,
    two_areas = has_two_areas(mp), additional_season = mp$rule %in% adopted_rules,
    adult_tab_included = included, adult_tab_separate = fixed$separate %||% (0 * included),
    other_fisheries = fixed$others %||% (0 * included)
  )
}

# Who takes which fixed bycatch in each projected year. An announced year is the same
# under every procedure.
fixed_bycatch <- function(mp, model) {
  om <- model$om
  years <- seq_len(model$n_years)
  announced <- model$known$announced
  is_announced <- !is.na(announced$sardine_tac_initial) | !is.na(announced$anchovy_tac_initial)
  others <- mp$rule != "no_catch" | is_announced[years]
  stated <- model$known$adult_tab[years]
  included <- ifelse(is.na(stated), adult_tab(mp, om$start_year + years), stated)
  from_model <- ifelse(is.na(stated), is.null(mp$settings$adult_bycatch), stated == 0)
  separate <- others * from_model * (om$settings$adult_bycatch %||% 0)
  list(adult_tab_included = included, separate = separate, others = as.double(others))
}

# The limit columns shared by catch_limits() and recommend_tac().
limit_columns <- function(decisions, by_area) {
  order <- c(limit_names[-1], limit_names[1])
  limit <- decisions$limit[order]
  west <- limit$sardine_tac * decisions$notes$west_share
  c(
    limit,
    if (by_area) list(sardine_tac_west = west, sardine_tac_south = limit$sardine_tac - west),
    constraint_columns(decisions, order),
    lapply(decisions$notes[exceptional_names], `==`, 1)
  )
}

simulated_limits <- function(decisions, om, procedure) {
  by_year <- function(x) rep_len(x, length(decisions$limit$sardine_tac))
  others <- function(value) by_year(procedure$other_fisheries * (value %||% 0))
  columns <- c(
    limit_columns(decisions, procedure$two_areas || length(om$stocks) == 3),
    list(
      adult_tab_included = by_year(procedure$adult_tab_included),
      adult_tab_separate = by_year(procedure$adult_tab_separate),
      small_tab_directed = decisions$limit$sardine_tac * (om$settings$small_sardine_cap %||% 0),
      small_tab_redeye = others(om$settings$redeye_bycatch),
      anchovy_tab = others(om$settings$anchovy_tab),
      anchovy_closed = decisions$notes$anchovy_closed == 1
    )
  )
  if (length(om$stocks) == 1) {
    for (name in grep("^(sardine|adult|small)_", names(columns))) columns[[name]][] <- NA
  }
  columns
}

# Every model's table has the sardine's ages.
simulated_stocks <- function(columns, model) {
  columns$recruits <- columns$n_0
  columns$catch <- columns$directed_catch + columns$bycatch + columns$slipped
  columns$n_5 <- columns$n_5 %||% (0 * columns$n_4)
  columns$catch_5 <- columns$catch_5 %||% (0 * columns$catch_4)
  columns[c(
    "biomass", "ssb", "recruits", aged("n", 1:5), aged("catch", 0:5), "catch", "recruits_may",
    "survey_biomass", "survey_recruits", "directed_catch", "bycatch", "slipped",
    "catch_before_survey", "harvest_capped"
  )]
}
