# Every assumption of an operating model, with each framework's value.

joint_frameworks <- c("omp17", "omp08")

# A value for "omp17", for "omp08" and, if it has the setting, for "omp18rev".
by_framework <- function(...) rlang::set_names(list(...), frameworks[seq_len(...length())])

om_settings <- function() {
  c(
    risk_settings(), recruitment_settings(), survey_settings(), catch_settings(),
    bycatch_settings(), spatial_settings(), table_settings(frameworks)
  )
}

risk_settings <- function() {
  list(
    horizon = setting(
      for_each(frameworks, 20L), a_whole(2, 500),
      "Integer. The number of years over which performance is measured; the projection ends with
       them."
    ),
    lead_in = setting(
      by_framework(1L, 0L, 1L), a_whole(0, 50),
      "Integer. The number of years that are simulated before performance is measured, because
       their limits are already set."
    ),
    sardine_threshold = setting(
      for_each(joint_frameworks, NULL), or_null(check_sardine_threshold),
      "Number, kt. The risk threshold for total sardine biomass; `NULL` is each draw's 1991-94
       mean. Two components share it in proportion to their own means. To set one component's
       threshold, name it: `c(sardine_west = 150)`, or `c(sardine = 600, sardine_west = 150)`."
    ),
    anchovy_threshold = setting(
      by_framework(NULL, "tenth_of_mean", NULL), or_null(check_anchovy_threshold),
      "Number, kt. The risk threshold for anchovy spawning biomass. `NULL` is each draw's lowest
       past value. The string `\"tenth_of_mean\"` is 10% of each draw's 1984-99 mean, which the
       working group used from OMP-08 until at least 2013.",
      unless = "`NULL` if the history lacks any of those years"
    ),
    threshold_scale = setting(
      for_each(frameworks, 1), a_multiplier(a_positive()),
      "Number. Multiplies every risk threshold."
    )
  )
}

check_anchovy_threshold <- function(x, arg) {
  check <- if (is.character(x)) a_choice("tenth_of_mean") else a_positive(kilotonnes("biomass"))
  check(x, arg)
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
      "String. Where the recruits of the opening November come from: the stock-recruit
       `\"curve\"`; the known recruit `\"survey\"`, worked back to November with its error; or the
       `\"inverse_variance\"` mean of the two, which gives more weight to the more precise.",
      unless = "`\"curve\"` in another year than the paper's, if no recruit survey is known"
    ),
    recruitment_period = setting(
      for_each(frameworks, NULL), or_null(check_recruitment_period),
      "Integers. Past Novembers, such as `2005:2022`, whose level of recruitment is to continue.
       Each draw's stock-recruit curve is made flat above the mean spawning biomass of those
       years, and scaled to fit their recruits. The variation about it, the range of
       `clamp_residuals`, the risk thresholds and the carrying capacities stay the same. For some
       stocks only, give a list such as `list(sardine = 2005:2022)`."
    ),
    clamp_residuals = setting(
      by_framework(FALSE, FALSE, TRUE), a_flag(),
      "Flag. Whether recruitment's deviations from its curve are kept within the range of each
       draw's past ones."
    ),
    anchovy_recruitment_cap = setting(
      by_framework(Inf, Inf, NULL), or_null(a_positive(a_number(finite = FALSE))),
      "Number, billions. The highest possible anchovy recruitment. `NULL` is the 99th percentile,
       over the draws, of the recruitment of November 2000."
    ),
    peak_probability = setting(
      for_each(joint_frameworks, 0), a_share(),
      "Number. The yearly chance that sardine (the west component, if there are two) enter a peak
       regime of very high recruitment. The OMP-08 paper plans to use 1/40, and its sardine are
       lighter during a peak."
    ),
    peak_years = setting(
      for_each(joint_frameworks, 5L), a_whole(1, 500),
      "Integer. The length of a peak regime, in years."
    )
  )
}

# OMP-17 A.29. Releases up to 0.2.0 gave it to "omp08" too, and what they stored keeps it.
printed_phi2 <- 0.227

# Its square. That paper may have meant 0.227 as a CV, and November's surveys scatter no more.
smaller_phi2 <- 0.0515

survey_settings <- function() {
  list(
    survey_error = setting(
      by_framework("abundance", "constant", "abundance"), a_choice("abundance", "constant"),
      "String. A survey's variance depends on the stock's `\"abundance\"`, with larger CVs for a
       smaller stock (OMP-17 paper, A.29), or is `\"constant\"`, at that of each draw's past
       survey errors (OMP-08 paper, A.57)."
    ),
    survey_cv = setting(
      for_each(frameworks, NULL), or_null(check_survey_cv),
      "Data frame of `stock`, `survey` (`\"november\"` or `\"recruit\"`), `max_cv`, `intercept`
       and `slope`. Its rows replace the papers' regressions of a survey's CV on abundance (kt or
       billions): CV^2 = min(max_cv^2, intercept + slope / abundance)."
    ),
    survey_effort = setting(
      for_each(frameworks, 1), a_positive(),
      "Number. The length of future survey transects, relative to those of the past. More effort
       gives smaller CVs."
    ),
    effort_exponent = setting(
      for_each(frameworks, 1), a_number(0, 4),
      "Number. The squared CV from the regressions is divided by `survey_effort` to this power."
    ),
    sardine_phi2 = setting(
      by_framework(printed_phi2, 0), a_number(0, 10),
      "Number. Extra log-scale variance of the sardine surveys, from yearly changes in their
       acoustic bias. It dates from 2016, so the framework of 2007 has none."
    ),
    sardine_november_phi2 = setting(
      for_each(joint_frameworks, NULL), or_null(a_number(0, 10)),
      "Number. The same for the November sardine survey alone. `NULL` is `sardine_phi2`, unless you
       leave that as it is and the draws were fitted with another value, their `phi2_november`.
       The models of 2023 were fitted with 0.0515."
    ),
    anchovy_phi2 = setting(
      by_framework(0, 0, 0.039), a_number(0, 10),
      "Number. The same extra variance for the anchovy surveys."
    ),
    survey_start = setting(
      for_each(frameworks, 0.5), a_number(0, 4),
      "Number. The start of the recruit survey, in months after 1 May."
    ),
    anchovy_survey_pulse = setting(
      by_framework("may", "midway", "may"), a_choice("may", "midway"),
      "String. The juvenile anchovy caught before the recruit survey are all taken on 1 May,
       `\"may\"`, or `\"midway\"` between November and the survey."
    )
  )
}

catch_settings <- function() {
  list(
    max_harvest = setting(
      for_each(frameworks, 0.95), a_share(),
      "Number. The largest share of an age class that a catch can take."
    ),
    anchovy_juvenile_pulse = setting(
      by_framework(8.5, 8.5, 8), a_number(6, 12),
      "Number. When the year's catch of juvenile anchovy is taken, all at once, in months after 1
       November."
    ),
    anchovy_adult_share = setting(
      by_framework(0.33, 0.36, 0.38), a_share(),
      "Number. The share of the anchovy catch up to the end of June that is of age 1."
    ),
    anchovy_early_share = setting(
      by_framework(0.26, 0.28, 0.29), a_share(),
      "Number. The share of the anchovy catch up to the end of June that is juveniles caught
       before the recruit survey."
    ),
    adult_share_before_survey = setting(
      by_framework(0.69, 1, 0.69), a_share(),
      "Number. The share of the adult anchovy catch that has been landed, and so is seen by the
       rule, at mid-year."
    ),
    anchovy_tab = setting(
      by_framework(0.5, 0, 0.5), kilotonnes("bycatch"),
      "Number, kt. Anchovy allowed to holders of sardine rights, on top of the anchovy TAC."
    )
  )
}

bycatch_settings <- function() {
  cap <- a_number(finite = FALSE)
  list(
    adult_bycatch = setting(
      by_framework(7, 3.5), kilotonnes("bycatch"),
      "Number, kt. The yearly bycatch of adult sardine, unless the procedure sets its own."
    ),
    redeye_bycatch = setting(
      by_framework(1, 0), kilotonnes("bycatch"),
      "Number, kt. The yearly bycatch of small sardine with redeye (round herring)."
    ),
    small_sardine_cap = setting(
      by_framework(0.07, 0), a_share(),
      "Number. The largest bycatch of small sardine in the directed sardine fishery, as a share of
       its TAC."
    ),
    small_sardine_history = setting(
      for_each(joint_frameworks, NULL), or_null(numbers(max = 1)),
      "Numeric vector of past shares of small sardine in the directed fishery, from which each
       year's is picked. The paper's series is lost, so `NULL` assumes that any share up to
       `small_sardine_cap` is equally likely."
    ),
    early_bycatch_base = setting(
      by_framework("juveniles", "all"), a_choice("juveniles", "all"),
      "String. Sardine bycatch before the recruit survey is in proportion to the catch of anchovy
       `\"juveniles\"` (OMP-17 paper, A.11), or of anchovy of `\"all\"` ages (OMP-08 paper, A.27)."
    ),
    cap_early_bycatch = setting(
      by_framework(TRUE, FALSE), a_flag(),
      "Flag. Whether sardine bycatch before the recruit survey stops at January's allowance (as in
       the OMP-17 paper, assumption 26). If not, only the season's total is limited (as in the
       OMP-08 paper)."
    ),
    may_bycatch_factor = setting(
      by_framework(1.436, 1.404), a_number(1, 10),
      "Number. Sardine bycatch up to 31 May, as a multiple of that up to mid-May."
    ),
    june_share = setting(
      by_framework(0.35, 0.39), a_share(),
      "Number. The share of the initial anchovy TAC that is caught in June."
    ),
    late_shares = setting(
      by_framework(c(0.42, 0.26, 0.22, 0.1), c(0.55, 0.45, 0, 0)),
      numbers_for(c("jul", "aug", "sep", "oct"), 1),
      "Four numbers. The shares of the mid-year increase in the anchovy TAC that are caught in
       July, August, September and later."
    ),
    k_sur = setting(
      by_framework(1, 0.684), a_number(),
      "Number. Turns the recruit survey's ratio of sardine to anchovy into the bycatch ratio
       expected in May; see [estimate_k_sur()]."
    ),
    max_may_ratio = setting(
      by_framework(1, Inf), cap,
      "Number. A cap on the mean of the two ratios of sardine to anchovy that the rule sees, from
       the recruit survey and from May's catches."
    ),
    max_monthly_ratio = setting(
      by_framework(2, Inf), cap, "Number. A cap on each month's bycatch ratio, from June on."
    ),
    max_november_ratio = setting(
      by_framework(1, Inf), cap,
      "Number. A cap on the ratio of sardine to anchovy recruits in November, which drives the
       bycatch before the recruit survey."
    ),
    closure = setting(
      for_each(joint_frameworks, "with_anchovy"), a_choice("with_anchovy", "all_juveniles"),
      "String. Which sardine count against the allowance that closes the anchovy fishery: only
       those caught `\"with_anchovy\"`, or `\"all_juveniles\"` in any fishery (as printed in the
       OMP-17 paper, A.26)."
    )
  )
}

spatial_settings <- function() {
  list(
    movement = setting(
      list(omp17 = "random"), a_choice("random", "biomass"),
      "String. The share of the west's 1-year-old sardine that moves south is picked at
       `\"random\"` from the draw's last ten years, or rises with the ratio of south to west
       `\"biomass\"`. The OMP-17 paper calls these MoveR and MoveB."
    ),
    movement_curve = setting(
      list(omp17 = printed_movement), check_movement_curve,
      "Two numbers. For movement by biomass, the limit and the rate in: share that moves = limit x
       (1 - exp(-rate x south biomass / west biomass)). There is a warning if their mean movement
       differs from the history's by over a quarter. Or `\"fitted\"`, which keeps the paper's
       rate, and gives each draw the limit that moves as many fish as its history did.",
      unless = "`\"fitted\"` if the history has `move`"
    ),
    movement_sd = setting(
      list(omp17 = 0.261), a_number(0, 10),
      "Number. For movement by biomass, the standard deviation about the curve, on the logit scale."
    ),
    west_share = setting(
      list(omp17 = "binomial"), a_choice("binomial", "logit"),
      "String. How the share of a one-area sardine TAC that is caught west of Cape Agulhas varies
       about its curve: like a `\"binomial\"` sample, or normally on the `\"logit\"` scale."
    ),
    west_share_curve = setting(
      list(omp17 = NULL), or_null(check_share_curve),
      "Two numbers, g1 and g2, in: west share of the catch = g1 x (1 - exp(-g2 x west biomass /
       TAC)). Or one pair per draw from [fit_west_share()]. `NULL` is the published pair: 0.905
       and 0.417 (binomial), or 0.8971 and 0.7226 (logit)."
    ),
    west_share_n = setting(
      list(omp17 = 20), a_positive(),
      "Number. The sample size of a binomial `west_share`; a larger one gives less variation."
    ),
    west_share_sd = setting(
      list(omp17 = 1.13), a_number(0, 10), "Number. The standard deviation of a logit `west_share`."
    ),
    west_survey_share = setting(
      list(omp17 = 0.43), a_share(),
      "Number. With one sardine stock, the share of its survey that a two-area procedure sees in
       the west. The default is an assumption: the 2006-15 mean."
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
  ), arg, key = c("stock", "survey"), strict = TRUE, refused = by_draw)$table)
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
