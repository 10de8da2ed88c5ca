# Every assumption of a single-stock model.

single_settings <- function() {
  own <- function(default, check, text) setting(list(single_stock = default), check, text)
  measure <- a_choice("biomass", "ssb")
  cv <- a_number(0, 5)
  season <- a_whole(1, most_seasons)
  settings <- list(
    horizon = own(
      20L, a_whole(2, 500),
      "Integer. The number of years over which performance is measured; the projection ends with
       them."
    ),
    lead_in = own(
      0L, a_whole(0, 500),
      "Integer. The number of years that are simulated before performance is measured. With 0,
       risk counts the opening biomass, which no procedure can change."
    ),
    threshold = own(
      NULL, or_null(a_positive(kilotonnes("biomass"))),
      "Number, kt. The risk threshold, below which the stock counts as too low; `NULL` is the
       lowest value in each draw's history."
    ),
    threshold_scale = own(1, a_multiplier(a_positive()), "Number. Multiplies the risk threshold."),
    risk_measure = own(
      "ssb", measure,
      "String. The threshold is for spawning biomass, `\"ssb\"`, or for total `\"biomass\"`."
    ),
    start_month = own(
      1L, a_whole(1, 12),
      "Integer. The stock's year opens on the first of this month, when fish grow a year older."
    ),
    spawning_season = own(
      1L, season,
      "Integer. The fish spawn as this season starts, or after any shares of its mortality that
       `at_age` gives."
    ),
    survey_season = own(
      1L, season, "Integer. The biomass and the numbers at age are estimated as this season starts."
    ),
    tac_season = own(
      1L, season, "Integer. Each limit is set as this season starts, and holds for twelve months."
    ),
    recruit_lag = own(
      NULL, or_null(a_whole(0, longest_recruit_lag)),
      "Integer. Recruits come from the spawning of this many years before the one in which they
       enter. `NULL` is the latest spawning before or at their entry, and a year earlier for age 1."
    ),
    fishing = own(
      "continuous", a_choice("continuous", "pulse"),
      "String. Fishing is `\"continuous\"` through the year (the Baranov catch equation), or all
       on one day of each season, in a `\"pulse\"`."
    ),
    pulse_month = own(
      NULL, or_null(check_month),
      "Number. The calendar month of the pulse, such as 7.5 for mid-July; `NULL` is the middle of
       the year. With seasons it must be `NULL`, and each has a pulse in its middle."
    ),
    f_ages = own(
      NULL, or_null(check_f_ages),
      "Integers. The fishing mortality F is the mean over these ages; `NULL` is the F of the most
       heavily fished age."
    ),
    max_f = own(
      3, a_positive(a_number(0, 20)),
      "Number. The highest F that the fleet can exert, per year. A limit that needs more is not
       caught in full."
    ),
    tac_shares = own(
      NULL, or_null(check_tac_shares),
      "Numbers that add up to 1. The share of a TAC that the fleet seeks in each season, from season
       1 on. What it cannot catch in one is not made up in another. With `NULL` it follows the
       seasons' selectivity."
    ),
    max_harvest = own(
      NULL, or_null(a_positive(a_share())),
      "Number. Under a TAC, a season's catch is at most this share of the biomass at its start, and
       of what the fished ages would then weigh in the catch. With seasons it needs `tac_shares`.
       `NULL` leaves only `max_f`."
    ),
    f_cv = own(
      0, cv,
      "Number. The long-run coefficient of variation of what the fleet goes out for, over its limit,
       whether that is an F or a TAC. It is lognormal, with a median of 1."
    ),
    f_correlation = own(
      0, a_number(-1, 1), "Number. The correlation of that log error from one year to the next."
    ),
    survey_measure = own(
      "biomass", measure,
      "String. The estimate that the rule sees, from a survey or an assessment, is of total
       `\"biomass\"` or of spawning biomass, `\"ssb\"`."
    ),
    biomass_bias = own(
      1, a_multiplier(a_positive(a_number(0, 20))),
      "Number. The median ratio of the biomass estimate to the truth; 1 is no bias."
    ),
    biomass_cv = own(
      0, cv, "Number. The coefficient of variation of the biomass estimate's lognormal error."
    ),
    biomass_correlation = own(
      0, a_number(-1, 1),
      "Number. The correlation of the biomass estimate's log errors from one year to the next."
    ),
    biomass_lag = own(
      0L, a_whole(0, 10),
      "Integer. A year's limit is set from the estimate of this many years before."
    ),
    numbers_cv = own(
      0, cv,
      "Number. The coefficient of variation of a further lognormal error in the estimated numbers,
       which is independent for each age and year."
    ),
    forecast_recruits = own(
      5L, a_whole(1, 100),
      "Integer. A forecast takes the recruits that it has not seen to be the geometric mean of this
       many of the latest years."
    ),
    recruit_month = own(
      NULL, or_null(check_month),
      "Number. The calendar month of a recruit survey, and of any revision of the limit; `NULL`
       for no such survey."
    ),
    recruit_bias = own(
      1, a_multiplier(a_positive(a_number(0, 20))),
      "Number. The median ratio of the recruit survey's estimate to the truth."
    ),
    recruit_cv = own(
      0, cv, "Number. The coefficient of variation of the recruit survey's lognormal error."
    ),
    peak_probability = own(
      0, a_share(),
      "Number. The yearly chance that recruitment enters a peak regime, a run of years at the
       level `sr_peak`."
    ),
    peak_years = own(5L, a_whole(1, 500), "Integer. The length of a peak regime, in years.")
  )
  c(settings, table_settings("single_stock"))
}

check_month <- function(x, arg) {
  x <- check_number(x, arg = arg)
  if (x < 1 || x >= 13) abort("{.arg {arg}} is a calendar month, from 1 to below 13, not {x}.")
  x
}

check_tac_shares <- function(x, arg) {
  x <- numbers(max = 1, most = most_seasons)(x, arg)
  if (abs(sum(x) - 1) > 0.001) abort("{.arg {arg}} must add up to 1, not to {sum(x)}.")
  x
}

check_f_ages <- function(x, arg) check_wholes(x, arg, lower = 0, unique = TRUE)

single_idle_settings <- function(settings) {
  c(
    idle_unless("pulse_month", settings$fishing == "pulse", "fishing = \"pulse\""),
    idle_unless(c("recruit_bias", "recruit_cv"), !is.null(settings$recruit_month), "recruit_month"),
    idle_unless("biomass_correlation", settings$biomass_cv > 0, "biomass_cv"),
    idle_unless("f_correlation", settings$f_cv > 0, "f_cv"),
    idle_unless("peak_years", settings$peak_probability > 0, "peak_probability")
  )
}
