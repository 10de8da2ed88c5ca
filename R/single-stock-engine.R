# Models and procedures as the lists that src/core/single_stock/model.h reads, and what comes back.

log_variance <- function(cv) log1p(cv^2)

# Recruits of age 1 wait a year at age 0, where they weigh nothing and do not die.
single_engine <- function(om, known) {
  s <- om$settings
  p <- om$draws$parameters
  read <- column_reader(om, om$stocks)
  ages <- ages_in(p)
  reference <- reference_selectivity(om)
  by_age <- lapply(stock_ages(read, max(ages)), function(age) {
    replace(age, "selectivity", list(age$selectivity / reference))
  })
  survey <- function(bias, cv) survey_terms(nrow(p), bias, log_variance(cv))
  past <- past_biomass(om)
  pulse <- if (is.null(s$pulse_month)) 0.5 else time_of(s$pulse_month, s)
  list(
    stocks = list(engine_stock(
      om, om$stocks, by_age, survey(s$biomass_bias, s$biomass_cv),
      survey(s$recruit_bias, s$recruit_cv),
      peaks = s
    )),
    tallied = om$stocks, pulse_time = if (s$fishing == "pulse") pulse else NA,
    survey_time = time_of(s$recruit_month %||% NA, s), max_f = s$max_f,
    correlation = s$biomass_correlation, recruit_age = ages[1],
    recruits_given = "n_0" %in% names(p), surveys_ssb = s$survey_measure == "ssb",
    opening_sd = lapply(aged("n_cv", 0:max(ages)), function(name) sqrt(log_variance(read(name)))),
    past = lapply(seq_len(ncol(past)), function(i) fcoalesce(past[, i], 0))
  )
}

single_procedure <- function(mp, ...) {
  k <- mp$settings
  list(
    biomass = as.double(k[["biomass"]]), level = as.double(k[["scale"]] * k[["level"]]),
    recruits = as.double(k[["recruits"]]), multiplier = as.double(k[["multiplier"]]),
    tac = k[["tac"]] %||% 0, max_increase = k[["max_increase"]] %||% Inf,
    max_decrease = k[["max_decrease"]] %||% 1, sets_f = identical(k[["output"]], "f")
  )
}

single_trajectories <- function(columns, model) {
  ages <- model$recruit_age:(length(model$opening_sd) - 1)
  columns$recruits <- columns[[aged("n", ages[1])]]
  columns$catch <- columns$landed
  columns[c(
    "biomass", "ssb", "recruits", aged("n", setdiff(ages, 0)), aged("catch", ages), "catch", "f",
    "survey_biomass", "survey_recruits", "harvest_capped"
  )]
}

single_limits <- function(decisions, ...) {
  order <- c("tac", "f", "tac_initial", "f_initial")
  c(decisions$limit[order], constraint_columns(decisions, order))
}
