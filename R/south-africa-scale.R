# What this fishery's masses and counts are judged against; see check-scale.R and stock-scale.R.

# Round figures near the means of the public series, in kt and billions. No real value is over five
# times its figure.
usual_sizes <- list(
  sardine = c(biomass = 1000, recruits = 15, catch = 110, young = 2),
  sardine_west = c(biomass = 500, recruits = 15, catch = 110, young = 2),
  sardine_south = c(biomass = 700, recruits = 5, catch = 110, young = 2),
  anchovy = c(biomass = 2000, recruits = 250, catch = 250, young = 30)
)

# For one stock, by the `kinds` of the columns that they are named after. The south has had almost
# no sardine, and the young that are caught by a date may be very few.
species_yardsticks <- function(stock, kinds) {
  sizes <- usual_sizes[[stock]]
  least <- if (stock == "sardine_south") 0 else 1 / 300
  stick <- function(name, words, ...) {
    yardstick(sizes[[name]], paste("the usual", words, "of", gsub("_", " ", stock)), ...)
  }
  all <- list(
    biomass = stick("biomass", "biomass", c(least, 10)),
    recruits = stick("recruits", "recruit survey", c(least, 10), "billion"),
    # In November they are several times as many as the survey will find.
    year_class = stick("recruits", "recruit survey", c(least, 100), "billion"),
    tac = stick("catch", "catch"), cap = stick("catch", "catch", c(1 / 300, Inf)),
    catch = stick("catch", "catch", c(least, 10), patchy = TRUE),
    part = stick("catch", "catch", c(0, 10)),
    young = stick("young", "catch at age 0", c(0, 10), "billion"),
    early = stick("young", "catch at age 0", c(0, 4), "billion"),
    ceiling = stick("recruits", "recruit survey", c(1 / 30, 100), "billion")
  )
  rlang::set_names(all[kinds], names(kinds))
}

# For observations, limits, a rule's constants and a model's assumptions, by their names.
south_african_yardsticks <- function() {
  kinds <- function(...) unlist(unname(Map(rlang::rep_named, list(...), names(list(...)))))
  limits <- function(pattern) {
    own <- grep(pattern, limit_names, value = TRUE)
    c(own, announced_name(own))
  }
  catches <- function(pattern) {
    own <- grep(pattern, south_african_catches, value = TRUE)
    c(own, joined("previous", own))
  }
  cached("yardsticks", c(
    species_yardsticks("sardine", kinds(
      biomass = c(
        joined("sardine", c("biomass", "taper_biomass", "exceptional_biomass", "threshold")),
        "precaution_biomass", "gamma_midpoint"
      ),
      recruits = c("sardine_recruits", "mean_sardine_recruits"),
      tac = c(limits("sardine_tac"), "previous_sardine_tac", "sardine_min_tac"),
      cap = c("sardine_max_tac", "sardine_tier"), catch = catches("sardine"),
      part = c(limits("sardine_tab"), area_tacs), early = "sardine_catch_before_survey"
    )),
    species_yardsticks("sardine_west", c(sardine_west_biomass = "biomass")),
    species_yardsticks("sardine_south", c(sardine_south_recruits = "recruits")),
    species_yardsticks("anchovy", kinds(
      biomass = c(
        joined("anchovy", c("biomass", "exceptional_biomass", "threshold")), "mean_anchovy_biomass"
      ),
      recruits = c("anchovy_recruits", "mean_anchovy_recruits"),
      ceiling = "anchovy_recruitment_cap",
      tac = c(
        limits("anchovy"), "previous_anchovy_tac", "q",
        joined("anchovy", c("tac", "min_tac", "catch_limit"))
      ),
      cap = c("anchovy_max_tac", "anchovy_tier", "max_increase", "max_additional"),
      catch = catches("anchovy"), early = c("anchovy_catch_before_survey", "anchovy_adult_catch")
    ))
  ))
}

# For a table of fishery_data(), whose rows may be of several stocks.
warn_of_series_sizes <- function(table, at) {
  kinds <- c(
    biomass = "biomass", ssb = "biomass", recruits = "recruits", total = "catch",
    directed = "catch", catch_0 = "young", catch_1 = "young", catch_before_survey = "early",
    anchovy = "part"
  )
  stocks <- table[["stock"]] %||% rep("anchovy", nrow(table))
  for (stock in unique(stocks)) {
    own <- lapply(as.list(table)[names(table) %in% names(kinds)], replace, stocks != stock, NA)
    warn_of_table_sizes(list(table = own, arg = at), species_yardsticks(stock, kinds))
  }
}

warn_of_scale <- function(om) {
  warn_of_argument_sizes(om$settings, south_african_yardsticks())
  kinds <- c(
    biomass = "biomass", ssb = "biomass", recruits = "year_class", recruits_may = "year_class",
    adult_catch = "catch", catch_0 = "young"
  )
  for (stock in om$stocks) {
    all <- rows_of(om$draws$parameters, stock = stock)
    warn_of_stray_draws(all, stock)
    p <- rows_of(all, draw = 1:50)
    past <- rows_of(om$draws$history, stock = stock, draw = 1:50)
    checks <- c(
      scale_checks(p, past, stock, om$settings),
      biology_checks(p, adult_ages(stock), stats::median(past$biomass))
    )
    # One fault should not be told in several ways.
    is_told <- any(vapply(checks, warn_if_unusual, TRUE, stock)) ||
      length(warn_of_history_sizes(past, species_yardsticks(stock, kinds), stock)) > 0
    if (!is_told) warn_of_last_november(p, rows_of(past, year = om$start_year), stock)
  }
}

# The history ends with the opening numbers. It may count the recruits' weight, and be of a peak.
warn_of_last_november <- function(p, last, stock) {
  adults <- opening_numbers(p, adult_ages(stock))
  weights <- c("weight", if (!anyNA(p[["peak_weight_1"]] %||% NA)) "peak_weight")
  readings <- lapply(weights, function(family) {
    lapply(list(adults, c(adults, list("0" = last$recruits))), weigh_numbers, p, family)
  })
  warn_of_contradiction(last, unlist(readings, recursive = FALSE), stock)
}

scale_checks <- function(p, past, stock, settings) {
  opening <- opening_biomass(p, adult_ages(stock))
  last <- rows_of(past, year = max(past$year))$biomass
  each <- rows_at(p, past$draw)
  expected <- expected_recruits(p, past)
  year_class <- past$recruits * exp(-each$m_juvenile) * each$weight_1
  # The south lives mostly on fish from the west.
  least <- if (stock == "sardine_south") 1 / 300 else 1 / 30
  has_peaks <- isTRUE(settings$peak_probability > 0) && stock %in% c("sardine", "sardine_west")
  list(
    scale_check(
      "opening numbers (`n_1`, ...) weigh", "the last biomass of its history", opening / last,
      c(1 / 30, 30)
    ),
    scale_check(
      "curve (`sr_a`, `sr_b`) gives", "the recruits of its history", expected / past$recruits,
      c(1 / 4, 15)
    ),
    scale_check(
      "history's `recruits` grow to", "its biomass", year_class / past$biomass, c(least, 30)
    ),
    scale_check("history's `ssb` is", "its biomass", past$ssb / past$biomass, c(1 / 50, 1.25)),
    scale_check(
      "`last_survey` is", "the last biomass of its history", p[["last_survey"]] / last,
      c(1 / 100, 100)
    ),
    scale_check("`k_november` is", "that of an unbiased survey", p$k_november, c(1 / 30, Inf)),
    scale_check("`k_recruit` is", "that of an unbiased survey", p$k_recruit, c(1 / 100, Inf)),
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
