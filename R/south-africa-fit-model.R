# The assessment of one species, as data and parameters for inst/tmb/south_africa.h.

# NA for sigma_r or lambda2 means that it is estimated.
base_options <- function(species) {
  shared <- list(
    m_rises = c(0, 0), start_ages = 1, slippage = 0, slippage_below = Inf, slippage_small = FALSE
  )
  c(shared, switch(species,
    sardine = list(curve = "hockey_stick_peak", m = c(1, 0.8), sigma_r = 0.5, lambda2 = c(0, 0)),
    anchovy = list(
      curve = "beverton_holt", m = c(1.2, 1.2), sigma_r = NA, lambda2 = c(NA, NA),
      length_sd = usual_length_sd
    )
  ))
}

# The model runs on for `ahead` years under their real catches, and only predicts their surveys.
assessment_model <- function(stocks, framework, data, final_year, options, ahead = 0) {
  species <- species_of(stocks)
  options$phi2 <- options[["phi2"]] %||% framework_settings(framework)[[joined(species, "phi2")]]
  biology <- lapply(stocks, stock_biology, framework, options$length_sd)
  # If age 1 does not spawn, the first recruits need older parents.
  if (biology[[1]]$maturity[2] == 0) options$start_ages <- union(options$start_ages, 2)
  catch <- species_catch(data, species, final_year + ahead)
  years <- catch$year
  all_years <- c(years[1] - 1, years)
  # Nothing observed bears on the last November's recruits, so they alone cannot make a peak.
  has_peak <- (species == "sardine" || options$curve == "hockey_stick_peak") &&
    any(peak_period %in% all_years[1]:(final_year - 1))
  peak <- has_peak & all_years %in% peak_period
  removals <- switch(species,
    sardine = sardine_removals(catch, juvenile_weights(biology[[1]], peak[-1]), options),
    anchovy = anchovy_removals(catch, biology[[1]]$catch_weight)
  )
  timing <- recruit_timing(data, stocks[1], years, removals$juvenile)
  seen <- survey_observations(data, stocks, framework, years, options)
  ages <- rows_of(data$proportion_age1, year = if (species == "anchovy") years[1]:final_year)
  ages <- ages[ages$sample_size > 0]
  anchored <- species == "sardine" || "egg_production" %in% seen$survey
  has_lengths <- species == "sardine" && any(data[["lengths"]]$year %in% years[1]:final_year)
  model <- list(
    name = species, thin = usual_thin[[stocks[1]]], stream = if (species == "anchovy") -1 else 1,
    stocks = stocks, years = years, options = options, biology = biology, surveys = seen,
    ages = ages, peak = peak, catch = catch, final_year = final_year,
    parts = c(survey_kinds, "proportion_age1", "catch", joined("prior", species_priors)),
    # Runs of poor years can be put down to luck or to few spawners, and each gives a mode.
    starts = list(list(b_ratio = 0.05, s_cor = 0.85), list(b_ratio = 0.4, s_cor = -0.3)),
    tries_all = length(stocks) == 1 && !has_lengths,
    assumed = c(
      if (species == "sardine" && !has_lengths) {
        "Directed catch is aged 1 and over; the rest of the total is aged 0"
      },
      removals$assumed, timing$assumed, survey_assumptions(seen, years),
      public_cautions(data, species, years), method_assumptions(data, species, framework, options),
      bias_assumptions(seen, anchored, options), component_assumptions(stocks, catch)
    )
  )
  population <- stock_data(model, framework, removals, timing)
  model$parameters <- parameter_table(model, anchored, population$juvenile_catch)
  if (has_lengths) {
    model <- with_lengths(model, data)
    recorded <- sardine_removals(catch, 1, base_options("sardine"))
    population$quarterly_catch <- quarterly_catch(data$lengths, years, removals, recorded)
  }
  setorderv(model$parameters, "yearly")
  age1 <- cbind(ages$year - all_years[1], ages$proportion, ages$sample_size)
  with_engine_data(model, list(south_africa = population, age1 = age1), list(
    kind = match(seen$survey, survey_kinds) - 1, stock = match(seen$stock, stocks) - 1,
    year = seen$year - all_years[1], part = seen$survey,
    variance = cbind(seen$max_cv^2, seen$intercept, seen$slope, seen$phi2)
  ))
}

usual_thin <- c(anchovy = 4L, sardine = 8L, sardine_west = 32L)

species_priors <- c("k", "recruitment", "movement")

bias_assumptions <- function(seen, anchored, options) {
  c(
    if (!"recruit" %in% seen$survey) {
      "With no recruit survey, its bias is taken as 0.7 of November's, with no added variance"
    },
    if (!anchored) "With no egg-production biomass, the November survey is taken as unbiased",
    sprintf("November's acoustic bias has a yearly variance of %s", options[["november_phi2"]])
  )
}

component_assumptions <- function(stocks, catch) {
  if (length(stocks) == 2) {
    c(
      assumption(catch$year[is.na(catch$west_share)], "West share of the catch from its curve"),
      "The recruit survey sees the same share of south as of west recruits"
    )
  }
}

method_assumptions <- function(data, species, framework, options) {
  if (species == "anchovy" && framework != "omp08") {
    paste("Maturity is by weight, over lengths with a deviation of", options$length_sd, "cm")
  } else if (species == "sardine" && framework == "omp17" && any(is_outlier(data$bycatch))) {
    outlier_note
  }
}

has_peak_level <- function(model) any(model$peak) && model$options$curve == "hockey_stick_peak"

# Only the OMP-08 paper has other weights for the peak years.
peak_weights <- function(biology, name) biology[[joined("peak", name)]] %||% biology[[name]]

juvenile_weights <- function(biology, is_peak) {
  ifelse(is_peak, peak_weights(biology, "catch_weight")[1], biology$catch_weight[1])
}

stock_data <- function(model, framework, removals, timing) {
  settings <- framework_settings(framework)
  anchovy <- identical(model$stocks, "anchovy")
  by_stock <- function(name, read) do.call(rbind, lapply(model$biology, read, name))
  weights <- c("weight", "catch_weight")
  by_age <- c(
    lapply(rlang::set_names(c(weights, "maturity", "selectivity")), by_stock, `[[`),
    lapply(rlang::set_names(weights, joined("peak", weights)), by_stock, peak_weights)
  )
  survey <- survey_times(timing$start, anchovy, settings)
  by_year <- list(
    adult_catch = removals$adult, juvenile_catch = removals$juvenile,
    catch_before_survey = timing$caught, west_share = fcoalesce(model$catch$west_share, -1),
    survey_pulse = survey$pulse, survey_time = survey$time, m_risen = model$years > 2000
  )
  c(by_age, lapply(by_year, function(x) c(0, x)), list(
    m = model$options$m, m_rises = model$options$m_rises, pulse = catch_pulses(anchovy, settings),
    is_peak = as.double(model$peak), last_fitted = sum(model$years <= model$final_year),
    share_curve = published_share_curves$binomial, oldest = max(adult_ages(model$stocks[1])),
    start_at_equilibrium = as.integer(anchovy), steepness_of_spawners = as.integer(anchovy),
    free_start_recruits = as.integer(0 %in% model$options$start_ages),
    curve = match(sub("_peak", "", model$options$curve), sr_curves) - 1L,
    has_peak_level = has_peak_level(model), quarterly_catch = matrix(0, 0, 2)
  ))
}

# With two components the data leave some parameters so free that their mode would be on a bound, so
# it is taken on the logit scale. So is that of a Beverton-Holt steepness: at 1, recruitment would
# not fall however few the spawners.
parameter_table <- function(model, anchored, juvenile_catch) {
  opt <- model$options
  stocks <- model$stocks
  anchovy <- identical(stocks, "anchovy")
  two <- length(stocks) == 2
  has_recruits <- "recruit" %in% model$surveys$survey
  hockey <- startsWith(opt$curve, "hockey")
  row <- function(name, ...) {
    on_logit <- two || name == "steepness" && opt$curve == "beverton_holt"
    parameter(name, ..., yearly = name %in% c("logit_move", "log_recruits"), on_logit = on_logit)
  }
  optional <- function(name, value, start, range) {
    row(name, if (is.na(value)) start else value, range, is.na(value))
  }
  by_stock <- function(...) row(..., index = if (two) stocks)
  start_numbers <- function(age) {
    free <- age %in% opt$start_ages
    by_stock(paste0("start_", age), free * if (anchovy) 100 else 2, c(0, 50 + 450 * anchovy), free)
  }
  level <- c(log(starting_recruitment(model, juvenile_catch)), if (two) rep(-1, length(model$peak)))
  # The paper's range for sardine, ln a from 0 to 5.4, moves up with anchovy's numbers.
  log_a_range <- c(0, if (anchovy) 8 else 5.4)
  rbind(
    row(
      "log_k_november", if (anchovy) 0 else log(0.75), c(-2, 1), anchored,
      prior = if (anchovy) c(NA, NA) else c(log(0.75), 0.094), part = "prior_k"
    ),
    row("recruit_coverage", 0.7, c(0, if (anchovy) 2 else 1), has_recruits),
    optional("lambda2_november", opt$lambda2[1], 0.05, c(0, 10)),
    optional("lambda2_recruit", if (has_recruits) opt$lambda2[2] else 0, 0.05, c(0, 10)),
    optional("sigma_r", opt$sigma_r, 0.7, c(0.4, 2)),
    row("s_cor", 0.3, c(-0.95, 0.95)),
    row("sigma_peak", 0.8, c(0.4, 2), any(model$peak)),
    row("log_peak", 4.4 + 2 * anchovy, log_a_range, has_peak_level(model)),
    row("shape", 0.8, c(0.01, 2), opt$curve == "modified_ricker"),
    row("m_rise", 0.1 * any(opt$m_rises > 0), c(0, 2), any(opt$m_rises > 0)),
    row("phi", 0.3, c(0, 1), two),
    row("mean_logit_move", -1, c(-4, 4), two),
    by_stock("log_a", 3.2 + 2.8 * anchovy, log_a_range, hockey),
    by_stock("b_ratio", 0.15, c(0, 1), hockey),
    by_stock("steepness", 0.7, c(0.2, if (opt$curve == "beverton_holt") 1 else 2), !hockey),
    by_stock("capacity", 1500, c(0, 10000), !hockey),
    start_numbers(0), start_numbers(1), start_numbers(2),
    row("logit_move", -1, estimated = two, index = model$years),
    row(
      "log_recruits", level,
      estimated = rep(c(!0 %in% opt$start_ages, rep(TRUE, length(model$years))), length(stocks)),
      index = paste0(
        if (two) paste0(rep(stocks, each = length(model$peak)), ","),
        c(model$years[1] - 1, model$years)
      )
    )
  )
}

# Generous first guesses, so that the search starts with every catch possible.
starting_recruitment <- function(model, juvenile_catch) {
  years <- c(model$years[1] - 1, model$years)
  seen <- rows_of(
    model$surveys,
    survey = "november", stock = model$stocks[1], year = years[1]:model$final_year
  )
  biomass <- stats::approx(seen$year, seen$value, years + 1, rule = 2)$y
  per_recruit <- model$biology[[1]]$weight[2] * exp(-model$options$m[1])
  biomass / per_recruit + 4 * c(juvenile_catch[-1], 0) + 3
}
