# Each catch option's chance of a stock below its threshold, from runs of the model itself.

# The year of the results in which each column of risk is judged. A model whose opening numbers are
# certain has none.
risk_years <- function(om) {
  p <- as.list(om$draws$parameters)
  if (count_draws(om$draws) == 1 && !any(unlist(p[startsWith(names(p), "n_cv_")]) > 0)) {
    return(NULL)
  }
  s <- om$settings
  is_ssb <- s$risk_measure == "ssb"
  year <- advice_year(om) + ((if (is_ssb) s$spawning_season else 1) < s$tac_season)
  c(ssb_risk = if (is_ssb && spawns_in_tac_year(single_calendar(om))) year, risk = year + 1)
}

option_risks <- function(options, om) {
  lapply(risk_years(om), function(year) {
    unlist(Map(option_risk, options$catch, options$f, MoreArgs = list(om = om, year = year)))
  })
}

# With this `catch` as the TAC, and this `f` after it.
option_risk <- function(catch, f, om, year) {
  years <- advice_year(om):year
  is_first <- years == years[1]
  limits <- list(tac = ifelse(is_first, catch, NA_real_), f = ifelse(is_first, NA_real_, f))
  announced <- announced_name(c(limit_kinds, joined(limit_kinds, "initial")))
  previous <- rlang::set_names(joined("previous", limit_kinds))
  later <- c(
    list(year = years), rlang::set_names(rep(limits, 2), announced),
    lapply(previous, known_in, om = om, years = years)
  )
  known <- rbindlist(list(rows_at(om$known, which(om$known$year < years[1])), later), fill = TRUE)
  om <- with_settings(
    replace(om, "known", list(fixed_table(known))),
    list(lead_in = as.integer(year - om$start_year), horizon = 1L)
  )
  n_draws <- count_draws(om$draws)
  result <- in_silence(run_mse(
    om, management_procedure("no_catch"), n_draws * ceiling(10000 / n_draws),
    seed = 1, keep = "summary"
  ))
  mean(result$runs[[1]]$tallies[[1]]$years_below)
}
