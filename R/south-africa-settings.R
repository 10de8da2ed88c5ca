# Every assumption of an operating model, with each framework's value.

joint_frameworks <- c("omp17", "omp08")

by_framework <- function(omp17, omp08, omp18rev) {
  if (missing(omp18rev)) {
    return(list(omp17 = omp17, omp08 = omp08))
  }
  list(omp17 = omp17, omp08 = omp08, omp18rev = omp18rev)
}

om_settings <- function() {
  c(
    risk_settings(), recruitment_settings(), survey_settings(), catch_settings(),
    bycatch_settings(), spatial_settings(), table_settings(frameworks)
  )
}

risk_settings <- function() {
  threshold <- or_null(a_positive(kilotonnes("biomass")))
  list(
    horizon = setting(
      for_each(frameworks, 20L), a_whole(2, 500),
      "Integer. Years over which performance is measured; the projection ends with them."
    ),
    lead_in = setting(
      by_framework(1L, 0L, 1L), a_whole(0, 50),
      "Integer. Years projected before the horizon opens, as their limits are already set."
    ),
    sardine_threshold = setting(
      for_each(joint_frameworks, NULL), or_null(check_sardine_threshold),
      paste(
        "Number, kt. Risk threshold for total sardine biomass; `NULL` is each draw's 1991-94",
        "mean. Two components share it in proportion to their own means. To set a component's",
        "alone, name it: `c(sardine_west = 150)`, or `c(sardine = 600, sardine_west = 150)`."
      )
    ),
    anchovy_threshold = setting(
      for_each(frameworks, NULL), threshold,
      "Number, kt. Risk threshold for anchovy spawning biomass; `NULL` is each draw's lowest."
    ),
    threshold_scale = setting(
      for_each(frameworks, 1), a_positive(), "Number. Multiplies every risk threshold."
    )
  )
}

# A total alone is kept without its name.
check_sardine_threshold <- function(x, arg) {
  values <- a_positive(kilotonnes("biomass", numbers()))(x, arg)
  stocks <- stock_names[1:3]
  named <- named_stocks(x, stocks)
  if (length(x) == 1 && !named %in% stocks[-1] && !grepl("^sardine_[ws]", named)) {
    return(values)
  }
  by_named_stock(values, named, stocks, arg)
}

# The stocks that the names of `x` stand for. A coast alone is sardine's.
named_stocks <- function(x, stocks) {
  parse_choice(sub("^(west|south)$", "sardine_\\1", rlang::names2(x)), stocks)
}

# The `values` under those names, in the order of `stocks`.
by_named_stock <- function(values, named, stocks, arg) {
  if (length(named) == 0 || !all(named %in% stocks) || anyDuplicated(named)) {
    abort("The names of {.arg {arg}} must differ, and be among {.val {stocks}}.")
  }
  rlang::set_names(values, named)[intersect(stocks, named)]
}

recruitment_settings <- function() {
  list(
    start_recruitment = setting(
      by_framework("inverse_variance", "survey", "curve"),
      a_choice("inverse_variance", "survey", "curve"),
      paste(
        "String. Recruitment in the opening November: from the stock-recruit `\"curve\"`,",
        "back-calculated with error from the known recruit `\"survey\"`, or the",
        "`\"inverse_variance\"` mean of the two."
      ),
      unless = "`\"curve\"` in another year than the paper's, if no recruit survey is known"
    ),
    recruitment_period = setting(
      for_each(frameworks, NULL), or_null(check_recruitment_period),
      paste(
        "Integers. Past Novembers, such as `2005:2022`, whose level of recruitment is to go on.",
        "Each draw's curve is made flat above the mean spawning biomass of those years, and scaled",
        "to fit their recruits. The variation about it, the thresholds and the capacities stay the",
        "same. For some stocks only, give a list such as `list(sardine = 2005:2022)`."
      )
    ),
    clamp_residuals = setting(
      by_framework(FALSE, FALSE, TRUE), a_flag(),
      "Flag. Hold recruitment residuals within each draw's historical range."
    ),
    anchovy_recruitment_cap = setting(
      by_framework(Inf, Inf, NULL), or_null(a_positive(a_number(finite = FALSE))),
      "Number, billions. `NULL` is the 99th percentile over draws of November 2000 recruitment."
    ),
    peak_probability = setting(
      for_each(joint_frameworks, 0), a_share(),
      paste(
        "Number. Yearly chance that sardine (the west component, of two) enter a peak regime.",
        "The OMP-08 paper plans 1/40, and its sardine are lighter in a peak."
      )
    ),
    peak_years = setting(
      for_each(joint_frameworks, 5L), a_whole(1, 500), "Integer. Length of a peak regime."
    )
  )
}

survey_settings <- function() {
  list(
    survey_error = setting(
      by_framework("abundance", "constant", "abundance"), a_choice("abundance", "constant"),
      paste(
        "String. Survey variance follows `\"abundance\"` (OMP-17 A.29), or is each draw's",
        "`\"constant\"` residual variance (OMP-08 A.57)."
      )
    ),
    survey_cv = setting(
      for_each(frameworks, NULL), or_null(check_survey_cv),
      paste(
        "Data frame of `stock`, `survey` (`\"november\"` or `\"recruit\"`), `max_cv`,",
        "`intercept` and `slope`, to replace rows of the papers' regressions",
        "CV^2 = min(max_cv^2, intercept + slope / abundance)."
      )
    ),
    survey_effort = setting(
      for_each(frameworks, 1), a_positive(),
      "Number. Future transect length relative to that behind the regressions."
    ),
    effort_exponent = setting(
      for_each(frameworks, 1), a_number(0, 4),
      "Number. The regressions' CV^2 is divided by `survey_effort` to this power."
    ),
    sardine_phi2 = setting(
      for_each(joint_frameworks, 0.227), a_number(0, 10),
      "Number. Variance of the sardine survey's year-to-year acoustic bias."
    ),
    anchovy_phi2 = setting(
      by_framework(0, 0, 0.039), a_number(0, 10), "Number. The same for anchovy."
    ),
    survey_start = setting(
      for_each(frameworks, 0.5), a_number(0, 4),
      "Number. Start of the recruit survey, in months after 1 May."
    ),
    anchovy_survey_pulse = setting(
      by_framework("may", "midway", "may"), a_choice("may", "midway"),
      "String. Anchovy caught before the survey go on 1 `\"may\"`, or `\"midway\"` from November."
    )
  )
}

catch_settings <- function() {
  list(
    max_harvest = setting(
      for_each(frameworks, 0.95), a_share(),
      "Number. Largest share of a cohort that a catch can take."
    ),
    anchovy_juvenile_pulse = setting(
      by_framework(8.5, 8.5, 8), a_number(6, 12),
      "Number. Months after 1 November at which juvenile anchovy are caught."
    ),
    anchovy_adult_share = setting(
      by_framework(0.33, 0.36, 0.38), a_share(),
      "Number. Share of the anchovy catch to June that is aged 1."
    ),
    anchovy_early_share = setting(
      by_framework(0.26, 0.28, 0.29), a_share(),
      "Number. Share of the anchovy catch to June that is juveniles caught before the survey."
    ),
    adult_share_before_survey = setting(
      by_framework(0.69, 1, 0.69), a_share(),
      "Number. Share of the adult anchovy catch landed, and so seen by the rule, at mid-year."
    ),
    anchovy_tab = setting(
      by_framework(0.5, 0, 0.5), kilotonnes("bycatch"),
      "Number, kt. Anchovy allowed to holders of sardine rights."
    )
  )
}

bycatch_settings <- function() {
  cap <- a_number(finite = FALSE)
  list(
    adult_bycatch = setting(
      by_framework(7, 3.5), kilotonnes("bycatch"),
      "Number, kt. Adult sardine bycatch, unless the procedure sets its own."
    ),
    redeye_bycatch = setting(
      by_framework(1, 0), kilotonnes("bycatch"), "Number, kt. Small sardine caught with redeye."
    ),
    small_sardine_cap = setting(
      by_framework(0.07, 0), a_share(),
      "Number. Most small sardine in the directed fishery, as a share of its TAC."
    ),
    small_sardine_history = setting(
      for_each(joint_frameworks, NULL), or_null(numbers(max = 1)),
      paste(
        "Numeric vector of past shares to resample. The paper's series is lost, so `NULL`",
        "assumes a uniform share up to the cap."
      )
    ),
    early_bycatch_base = setting(
      by_framework("juveniles", "all"), a_choice("juveniles", "all"),
      paste(
        "String. Bycatch before the survey follows the anchovy catch of `\"juveniles\"`",
        "(OMP-17 A.11) or of `\"all\"` ages (OMP-08 A.27)."
      )
    ),
    cap_early_bycatch = setting(
      by_framework(TRUE, FALSE), a_flag(),
      paste(
        "Flag. Bycatch before the recruit survey stops at January's allowance (OMP-17 assumption",
        "26). OMP-08 limits only the season's total."
      )
    ),
    may_bycatch_factor = setting(
      by_framework(1.436, 1.404), a_number(1, 10),
      "Number. Bycatch to 31 May over bycatch to mid-May."
    ),
    june_share = setting(
      by_framework(0.35, 0.39), a_share(), "Number. Share of the initial TAC caught in June."
    ),
    late_shares = setting(
      by_framework(c(0.42, 0.26, 0.22, 0.1), c(0.55, 0.45, 0, 0)),
      numbers_for(c("jul", "aug", "sep", "oct"), 1),
      "Four numbers. Shares of the TAC increase caught in July, August, September and later."
    ),
    k_sur = setting(
      by_framework(1, 0.684), a_number(),
      "Number. Scales the survey's sardine to anchovy ratio; see [estimate_k_sur()]."
    ),
    max_may_ratio = setting(
      by_framework(1, Inf), cap, "Number. Cap on the mean May ratio that the rule sees."
    ),
    max_monthly_ratio = setting(
      by_framework(2, Inf), cap, "Number. Cap on the bycatch ratio from June on."
    ),
    max_november_ratio = setting(
      by_framework(1, Inf), cap, "Number. Cap on the sardine to anchovy ratio of recruits."
    ),
    closure = setting(
      for_each(joint_frameworks, "with_anchovy"), a_choice("with_anchovy", "all_juveniles"),
      paste(
        "String. What counts against the allowance that closes the anchovy fishery: bycatch",
        "`\"with_anchovy\"`, or `\"all_juveniles\"` as OMP-17 A.26 is printed."
      )
    )
  )
}

spatial_settings <- function() {
  list(
    movement = setting(
      list(omp17 = "random"), a_choice("random", "biomass"),
      paste(
        "String. Age-1 movement is a `\"random\"` pick from the draw's last ten years (MoveR),",
        "or follows the south to west ratio of `\"biomass\"` (MoveB)."
      )
    ),
    movement_curve = setting(
      list(omp17 = printed_movement), check_movement_curve,
      paste(
        "Two numbers. MoveB's limit and rate, which give a warning if their mean movement differs",
        "from the history's by over a quarter. Or `\"fitted\"`, which keeps the paper's rate, and",
        "gives each draw the limit that moves as many fish as its history did."
      ),
      unless = "`\"fitted\"` if the history has `move`"
    ),
    movement_sd = setting(
      list(omp17 = 0.261), a_number(0, 10), "Number. MoveB's deviation on the logit scale."
    ),
    west_share = setting(
      list(omp17 = "binomial"), a_choice("binomial", "logit"),
      "String. Error model for the share of a one-area TAC that is caught west of Cape Agulhas."
    ),
    west_share_curve = setting(
      list(omp17 = NULL), or_null(check_share_curve),
      paste(
        "Two numbers, g1 and g2, or one pair per draw from [fit_west_share()]. `NULL` is the",
        "published pair: 0.905 and 0.417 (binomial), or 0.8971 and 0.7226 (logit)."
      )
    ),
    west_share_n = setting(
      list(omp17 = 20), a_positive(), "Number. The binomial model's sample size."
    ),
    west_share_sd = setting(
      list(omp17 = 1.13), a_number(0, 10), "Number. The logit model's deviation."
    ),
    west_survey_share = setting(
      list(omp17 = 0.43), a_share(),
      paste(
        "Number. Share of a single stock's survey that a two-area procedure sees in the west.",
        "An assumption: the 2006-15 mean."
      )
    )
  )
}

a_saturating <- function(parts) {
  function(x, arg) {
    x <- numbers_for(parts)(x, arg)
    if (x[1] > 1) abort("The first number of {.arg {arg}} is a share, and cannot exceed 1.")
    x
  }
}

check_share_curve <- function(x, arg) {
  if (!is.data.frame(x)) {
    return(a_saturating(c("g1", "g2"))(x, arg))
  }
  fixed_table(read_table(x, list(
    draw = draw_column(), g1 = column(max = 1, gaps = FALSE),
    g2 = column(gaps = FALSE)
  ), arg, key = "draw")$table)
}

check_survey_cv <- function(x, arg) {
  value <- column(gaps = FALSE)
  fixed_table(read_table(x, list(
    stock = stock_names, survey = c("november", "recruit"), max_cv = column(max = 5, gaps = FALSE),
    intercept = value, slope = value
  ), arg, key = c("stock", "survey"), strict = TRUE)$table)
}

# When juveniles and adults are caught, as fractions of the year from 1 November.
catch_pulses <- function(anchovy, settings) {
  if (anchovy) c(settings$anchovy_juvenile_pulse, 5) / 12 else c(0.5, 0.5)
}

# When the recruit survey starts and when the catch before it is taken (OMP-17 A.34).
survey_times <- function(start, anchovy, settings) {
  time <- (6 + start) / 12
  on_1_may <- anchovy && settings$anchovy_survey_pulse == "may"
  list(time = time, pulse = if (on_1_may) rep(0.5, length(time)) else time / 2)
}
