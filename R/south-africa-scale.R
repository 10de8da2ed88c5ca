# Compares the draws with their own history; see stock-scale.R.

warn_of_scale <- function(draws, stocks, settings) {
  for (stock in stocks) {
    p <- rows_of(draws$parameters, stock = stock, draw = 1:50)
    past <- rows_of(draws$history, stock = stock, draw = 1:50)
    for (check in scale_checks(p, past, stock, settings)) warn_if_unusual(check, stock)
  }
}

scale_checks <- function(p, past, stock, settings) {
  opening <- opening_biomass(p, adult_ages(stock))
  each <- rows_at(p, past$draw)
  expected <- expected_recruits(p, past)
  year_class <- past$recruits * exp(-each$m_juvenile) * each$weight_1
  # The south lives mostly on fish from the west.
  least <- if (stock == "sardine_south") 1 / 300 else 1 / 30
  has_peaks <- isTRUE(settings$peak_probability > 0) && stock %in% c("sardine", "sardine_west")
  list(
    scale_check(
      "opening numbers (`n_1`, ...) weigh", "the last biomass of its history",
      opening / rows_of(past, year = max(past$year))$biomass, c(1 / 30, 30)
    ),
    scale_check(
      "curve (`sr_a`, `sr_b`) gives", "the recruits of its history", expected / past$recruits,
      c(1 / 4, 15)
    ),
    scale_check(
      "history's `recruits` grow to", "its biomass", year_class / past$biomass, c(least, 30)
    ),
    scale_check("history's `ssb` is", "its biomass", past$ssb / past$biomass, c(1 / 50, 2)),
    scale_check(
      "`carrying_capacity` is", "the biomass of its history", each$carrying_capacity / past$biomass,
      c(least, 100)
    ),
    scale_check(
      "peak (`sr_peak`) is", "its usual recruits",
      if (has_peaks) each$sr_peak / past$recruits else NA, c(1 / 2, 200)
    )
  )
}
