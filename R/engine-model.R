# An operating model as the lists that src/r_input.h reads. That is all that a run needs,
# so it is also all that another process is sent.

# Preparing a model takes longer than running it, so the last one is kept.
last_prepared <- new.env(parent = emptyenv())

engine_model <- function(om) {
  if (!identical(last_prepared$om, om)) {
    last_prepared$model <- prepare_model(om)
    last_prepared$om <- om
  }
  last_prepared$model
}

prepare_model <- function(om) {
  # A setting that this framework lacks is never read; OMP-17's stands in.
  settings <- framework_settings("omp17")
  settings[names(om$settings)] <- om$settings
  if (length(om$stocks) == 1) settings$peak_probability <- 0
  years <- projected_years(om)
  known <- rows_at(om$known, match(c(years, max(years) + 1), om$known$year))
  thresholds <- risk_thresholds(om)
  stocks <- rlang::set_names(c("anchovy", setdiff(om$stocks, "anchovy")))
  list(
    n_draws = count_draws(om$draws), start_year = om$start_year, n_years = length(years),
    lead_in = settings$lead_in,
    start = match(settings$start_recruitment, c("curve", "inverse_variance", "survey")) - 1L,
    settings = c(settings, list(
      movement_limit = settings$movement_curve[1], movement_rate = settings$movement_curve[2]
    )),
    stocks = lapply(stocks, function(stock) {
      c(engine_stock(om, stock, settings, known[1]), list(threshold = thresholds[[stock]]))
    }),
    sardine = if (length(stocks) > 1) engine_sardine(om, settings, thresholds$sardine),
    known = list(
      seen = c(known[, all_observations, with = FALSE], list(adult_tab_included = NA * known$year)),
      announced = announced_limits(known), adult_tab = known$announced_adult_tab,
      anchovy_catch_limit = fcoalesce(known$anchovy_catch_limit, Inf)
    ),
    thresholds = thresholds,
    om = om[c("framework", "stocks", "start_year", "settings")]
  )
}

announced_limits <- function(table) {
  lapply(rlang::set_names(announced_name(limit_names), limit_names), function(name) table[[name]])
}

# Reads a stock's columns. check_draws_complete() has vouched for those that matter, so any
# other gap takes a harmless `default`.
column_reader <- function(om, stock) {
  p <- rows_of(om$draws$parameters, stock = stock)
  function(name, default = 0) fcoalesce(as.double(p[[name]] %||% rep(NA, nrow(p))), default)
}

engine_stock <- function(om, stock, settings, first_year) {
  p <- rows_of(om$draws$parameters, stock = stock)
  read <- column_reader(om, stock)
  anchovy <- stock == "anchovy"
  phi2 <- if (anchovy) settings$anchovy_phi2 else settings$sardine_phi2
  survey <- lapply(recruit_columns(stock), function(name) first_year[[name]])
  timing <- function(start) survey_times(start, anchovy, settings)
  back_calculated <- settings$start_recruitment == "survey"
  plain <- c("m_juvenile", "m_adult", "sr_a", "sr_b", "sigma_r", "s_cor", "last_residual")
  c(
    lapply(rlang::set_names(plain), read),
    residual_range(om, stock, settings),
    list(
      sr_curve = match(sub("_peak", "", p$sr_curve), sr_curves) - 1, sr_c = read("sr_c", 1),
      sr_is_mean = as.double(p$sr_centre == "mean"),
      start_survey_variance = survey$cv^2 + phi2 + read("lambda2_recruit"),
      november = engine_survey(om, stock, "november", settings, phi2),
      recruit = engine_survey(om, stock, "recruit", settings, phi2),
      ages = lapply(0:5, engine_age, read, anchovy), is_anchovy = anchovy,
      pulses = catch_pulses(anchovy, settings),
      max_recruits = if (anchovy) recruitment_cap(om) else Inf,
      survey = timing(settings$survey_start), known_survey = timing(first_year$survey_start),
      first_survey = timing((if (back_calculated) first_year else settings)$survey_start),
      known_recruits = survey$recruits, known_catch = survey$caught %||% 0
    )
  )
}

engine_age <- function(age, read, anchovy) {
  names <- rlang::set_names(c("n", "weight", "maturity", "catch_weight", "selectivity"))
  values <- lapply(names, function(name) read(aged(name, age)) * !(anchovy && age == 5))
  if (anchovy) values$selectivity[] <- age == 1
  values
}

residual_range <- function(om, stock, settings) {
  n <- count_draws(om$draws)
  if (!settings$clamp_residuals) {
    return(list(min_residual = rep(-Inf, n), max_residual = rep(Inf, n)))
  }
  residuals <- history_matrix(om$draws$history, stock, "residual")
  informed <- residuals[, -ncol(residuals), drop = FALSE]
  list(min_residual = apply(informed, 1, min), max_residual = apply(informed, 1, max))
}

recruitment_cap <- function(om) {
  om$settings$anchovy_recruitment_cap %||% stats::quantile(
    rows_of(om$draws$history, stock = "anchovy", year = 2000)$recruits, 0.99,
    names = FALSE
  )
}

engine_survey <- function(om, stock, survey, settings, phi2) {
  read <- column_reader(om, stock)
  terms <- list(max_variance = 0, intercept = 0, slope = 0, extra = read(aged("sigma", survey))^2)
  if (settings$survey_error == "abundance") {
    regressions <- rbind(settings$survey_cv, survey_regressions(om$framework))
    line <- rows_of(regressions, stock = stock, survey = survey)[1]
    scale <- settings$survey_effort^-settings$effort_exponent
    terms <- list(
      max_variance = line$max_cv^2 * scale, intercept = line$intercept * scale,
      slope = line$slope * scale, extra = phi2 + read(aged("lambda2", survey))
    )
  }
  c(list(k = read(aged("k", survey))), lapply(terms, rep_len, count_draws(om$draws)))
}

engine_sardine <- function(om, settings, threshold) {
  read <- column_reader(om, om$stocks[1])
  n <- count_draws(om$draws)
  logit <- settings$west_share == "logit"
  curve <- settings$west_share_curve %||% published_share_curves[[settings$west_share]]
  curve <- if (is.data.frame(curve)) curve[order(curve$draw), c("g1", "g2")] else as.list(curve)
  picks <- length(om$stocks) == 3 && settings$movement == "random"
  plain <- c(
    "rho_november", "rho_recruit", "sr_peak", "sigma_peak", "phi", "slippage", "slippage_small"
  )
  c(lapply(rlang::set_names(plain), read), list(
    slippage_below = read("slippage_below", Inf), threshold = threshold,
    g1 = rep_len(curve[[1]], n), g2 = rep_len(curve[[2]], n),
    months = lapply(bycatch_months, function(month) {
      lapply(c(k = "k", sigma = "sigma", rho = "rho"), function(name) read(aged(name, month)))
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
