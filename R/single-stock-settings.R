# Every assumption of a single-stock model.

single_settings <- function() {
  own <- function(default, check, text) setting(list(single_stock = default), check, text)
  measure <- a_choice("biomass", "ssb")
  cv <- a_number(0, 5)
  settings <- list(
    horizon = own(
      20L, a_whole(2, 500),
      "Integer. Years over which performance is measured; the projection ends with them."
    ),
    lead_in = own(
      0L, a_whole(0, 500),
      paste(
        "Integer. Years projected before the horizon opens. With 0, risk counts the opening",
        "biomass, which no procedure can change."
      )
    ),
    threshold = own(
      NULL, or_null(a_positive(kilotonnes("biomass"))),
      "Number, kt. The risk threshold; `NULL` is the lowest value in each draw's history."
    ),
    threshold_scale = own(1, a_positive(), "Number. Multiplies the risk threshold."),
    risk_measure = own(
      "ssb", measure, "String. Risk is about spawning biomass, `\"ssb\"`, or total `\"biomass\"`."
    ),
    start_month = own(
      1L, a_whole(1, 12),
      "Integer. The stock's year opens on the first of this month, with spawning and recruitment."
    ),
    fishing = own(
      "continuous", a_choice("continuous", "pulse"),
      "String. Fishing is `\"continuous\"` through the year (Baranov), or in one `\"pulse\"`."
    ),
    pulse_month = own(
      NULL, or_null(check_month),
      "Number. The calendar month of the pulse, such as 7.5 for mid-July; `NULL` is mid-year."
    ),
    f_ages = own(
      NULL, or_null(check_f_ages),
      "Integers. F is the mean over these ages; `NULL` is the F of the most selected age."
    ),
    max_f = own(
      3, a_positive(a_number(0, 20)),
      "Number. The highest F that the fleet can exert. A limit that needs more is capped."
    ),
    survey_measure = own(
      "biomass", measure,
      "String. The survey or assessment is of total `\"biomass\"`, or of `\"ssb\"`."
    ),
    biomass_bias = own(
      1, a_positive(a_number(0, 20)), "Number. The median of that estimate over the truth."
    ),
    biomass_cv = own(0, cv, "Number. The CV of its lognormal error."),
    biomass_correlation = own(
      0, a_number(-1, 1), "Number. The correlation of its log errors from one year to the next."
    ),
    biomass_lag = own(
      0L, a_whole(0, 10),
      "Integer. A year's limit is set from the estimate of this many years before."
    ),
    recruit_month = own(
      NULL, or_null(check_month),
      "Number. The calendar month of a recruit survey and of any revision; `NULL` for none."
    ),
    recruit_bias = own(
      1, a_positive(a_number(0, 20)), "Number. The median of that survey over the truth."
    ),
    recruit_cv = own(0, cv, "Number. The CV of its lognormal error."),
    peak_probability = own(
      0, a_share(), "Number. Yearly chance that recruitment enters a peak regime, at `sr_peak`."
    ),
    peak_years = own(5L, a_whole(1, 500), "Integer. Length of a peak regime.")
  )
  c(settings, table_settings("single_stock"))
}

check_month <- function(x, arg) {
  x <- check_number(x, arg = arg)
  if (x < 1 || x >= 13) abort("{.arg {arg}} is a calendar month, from 1 to below 13, not {x}.")
  x
}

check_f_ages <- function(x, arg) {
  check_that(
    checkmate::check_integerish(x, lower = 0, any.missing = FALSE, min.len = 1, unique = TRUE), arg
  )
  as.integer(x)
}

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
