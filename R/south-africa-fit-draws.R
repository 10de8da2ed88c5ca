# From the template's reports to the tables of om_draws() and om_history().

stock_draws <- function(model, reports) {
  tables <- lapply(seq_along(model$stocks), function(j) {
    parameters <- draw_parameters(model, reports, j)
    history <- draw_history(model, reports, j)
    set(history, j = "residual", value = past_residuals(parameters, history))
    # Nothing observed bears on the last November's recruits.
    last <- rows_of(history, year = max(history$year) - 1)$residual
    set(parameters, j = "last_residual", value = last)
    if (!is.null(model$growth)) {
      residuals <- history_matrix(history, model$stocks, "residual", utils::head(model$years, -1))
      set(parameters, j = "s_cor", value = serial_correlation(residuals))
    }
    list(parameters = parameters, history = history)
  })
  bind_draws(tables)
}

by_age <- function(values, prefix, ages) {
  rlang::set_names(as.data.table(rbind(values)[, ages + 1, drop = FALSE]), paste0(prefix, ages))
}

draw_parameters <- function(model, reports, j) {
  opt <- model$options
  value <- function(name) reported_value(model, reports, name)
  sr <- reported(reports, "sr", j)
  has_peak <- j == 1 && any(model$peak)
  has_level <- j == 1 && has_peak_level(model)
  risen <- value("m_rise") * (max(model$years) > 2000)
  biology <- if (is.null(model$growth)) model$biology[[j]] else recent_biology(reports)
  data.table(
    draw = seq_along(reports), stock = model$stocks[j],
    m_juvenile = opt$m[1] + opt$m_rises[1] * risen, m_adult = opt$m[2] + opt$m_rises[2] * risen,
    sr_curve = if (has_level) opt$curve else sub("_peak", "", opt$curve), sr_centre = "mean",
    sr_a = sr[, 1], sr_b = sr[, 2], sr_c = sr[, 3], carrying_capacity = sr[, 4],
    sr_peak = if (has_level) exp(value("log_peak")) else NA_real_,
    sigma_r = value("sigma_r"), sigma_peak = if (has_peak) value("sigma_peak") else NA_real_,
    s_cor = value("s_cor"), last_residual = NA_real_,
    k_november = exp(value("log_k_november")),
    k_recruit = exp(value("log_k_november")) * value("recruit_coverage"),
    lambda2_november = value("lambda2_november"), lambda2_recruit = value("lambda2_recruit"),
    phi2_november = if (!isTRUE(opt[["november_phi2"]] == opt$phi2)) opt[["november_phi2"]],
    phi = if (model$stocks[j] == "sardine_west") value("phi") else NA_real_,
    slippage = opt$slippage, slippage_small = as.numeric(opt$slippage_small),
    slippage_below = if (is.finite(opt$slippage_below)) opt$slippage_below else NA_real_,
    by_age(reported(reports, "numbers", j), "n_", 1:5),
    by_age(reported(reports, "first_numbers", j), "first_n_", 1:5),
    by_age(biology$weight, "weight_", 0:5), by_age(biology$maturity, "maturity_", 1:5),
    by_age(biology$catch_weight, "catch_weight_", 0:5),
    by_age(biology$selectivity, "selectivity_", 1:5),
    if (!is.null(biology$peak_weight)) {
      cbind(
        by_age(biology$peak_weight, "peak_weight_", 0:5),
        by_age(biology$peak_catch_weight, "peak_catch_weight_", 0:5)
      )
    }
  )
}

draw_history <- function(model, reports, j) {
  series <- function(name) as.vector(t(reported(reports, name, j)[, -1, drop = FALSE]))
  logit_move <- reported(reports, "natural")[, model$parameters$name == "logit_move", drop = FALSE]
  data.table(
    draw = rep(seq_along(reports), each = length(model$years)), stock = model$stocks[j],
    year = as.integer(model$years), biomass = series("biomass"), ssb = series("ssb"),
    recruits = series("recruits"), recruits_may = series("recruits_may"),
    residual = NA_real_,
    move = if (model$stocks[j] == "sardine_west") stats::plogis(c(t(logit_move))) else NA_real_,
    adult_catch = series("adult_catch"), catch_0 = series("juvenile_catch")
  )
}

annual_outputs <- function(model, report) {
  rbindlist(lapply(seq_along(model$stocks), function(j) {
    catch <- report$catch_mass[j, -1]
    data.table(
      stock = model$stocks[j], year = as.integer(model$years), biomass = report$biomass[j, -1],
      ssb = report$ssb[j, -1], recruits = report$recruits[j, -1], catch = catch,
      harvest_proportion = catch / utils::head(report$biomass[j, ], -1),
      loss_to_predation = report$natural_loss[j, -1]
    )
  }))
}

november_pairs <- function(fit) {
  annual <- fit_table(fit, "annual")
  pairs <- annual[annual$year < max(annual$year)]
  p <- fit_table(fit, "parameters")
  peak <- pairs$stock %in% p$stock[!is.na(p$sr_peak)] & pairs$year %in% peak_period
  set(pairs, j = "years", value = ifelse(peak, "Peak years (2000-04)", "Other years"))
}
