# Every assumption of a single-stock model.

single_settings <- function() {
  own <- function(default, check, text) setting(list(single_stock = default), check, text)
  measure <- a_choice("biomass", "ssb")
  cv <- a_number(0, 5)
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
      "Integer. The stock's year opens on the first of this month, with spawning and recruitment."
    ),
    fishing = own(
      "continuous", a_choice("continuous", "pulse"),
      "String. Fishing is `\"continuous\"` through the year (the Baranov catch equation), or all
       on one day, in a `\"pulse\"`."
    ),
    pulse_month = own(
      NULL, or_null(check_month),
      "Number. The calendar month of the pulse, such as 7.5 for mid-July; `NULL` is mid-year."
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

check_f_ages <- function(x, arg) check_wholes(x, arg, lower = 0, unique = TRUE)

single_idle_settings <- function(settings) {
  c(
    idle_unless("pulse_month", settings$fishing == "pulse", "fishing = \"pulse\""),
    idle_unless(c("recruit_bias", "recruit_cv"), !is.null(settings$recruit_month), "recruit_month"),
    idle_unless("biomass_correlation", settings$biomass_cv > 0, "biomass_cv"),
    idle_unless("peak_years", settings$peak_probability > 0, "peak_probability")
  )
}

# A calendar month as a fraction of the stock's year.
time_of <- function(month, settings) (month - settings$start_month) %% 12 / 12
