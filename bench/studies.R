# Sets the package beside five outside studies, through its public interface alone. The studies'
# files are not part of the package: give the folder that holds them. From the package's root:
#   Rscript bench/studies.R path/to/studies
# It ends with an error if a figure is outside the study's tolerance.
library(pelagicmse)
library(data.table)

folder <- commandArgs(TRUE)[1]
if (!dir.exists(folder)) stop("Give the folder of the studies as the argument.")
study <- function(...) fread(file.path(folder, ...), data.table = FALSE)

# A row of the report. `gaps` are our figures less theirs, in the `unit`.
compared <- function(name, figure, gaps, tolerance, unit) {
  data.table(
    study = name, figure, n = length(gaps), lowest = signif(min(gaps), 2),
    highest = signif(max(gaps), 2), tolerance, unit, outside = sum(abs(gaps) > tolerance)
  )
}

percent <- function(ours, theirs) 100 * (ours / theirs - 1)[theirs > 0]

# A forecast does not read the curve, but every model has one.
for_forecast <- function(at_age, ...) {
  flat <- list(sr_curve = "hockey_stick", sr_a = at_age$n_billions[1], sr_b = 0)
  suppressMessages(operating_model(
    "single_stock",
    at_age = at_age, recruitment = c(flat, sr_centre = "median", sigma_r = 0), ...
  ))
}

herring <- function() {
  at_age <- study("herring_catch_options", "at_age.csv")
  published <- study("herring_catch_options", "published.csv")
  gaps <- rbindlist(lapply(split(published, published$stock), function(theirs) {
    own <- at_age[at_age$stock == theirs$stock[1], -1]
    year <- as.numeric(sub(".*_", "", theirs$stock[1]))
    ages <- if (startsWith(theirs$stock[1], "celtic")) 2:5 else 4:6
    model <- function(...) for_forecast(own, start_year = year, f_ages = ages, threshold = 30, ...)
    recruits <- own$n_billions[1]
    interim <- catch_options(model(), catch = theirs$catch_interim_kt[1], recruits = recruits)
    om <- model(known = data.frame(year = year, catch = theirs$catch_interim_kt[1]))
    by_f <- catch_options(om, f = theirs$f_advice, recruits = recruits)
    by_catch <- catch_options(om, catch = theirs$catch_advice_kt, recruits = recruits)
    list(
      catch = by_f$catch - theirs$catch_advice_kt, ssb = by_f$ssb - theirs$ssb_advice_kt,
      f = by_catch$f - theirs$f_advice, interim = interim$ssb - theirs$ssb_interim_kt
    )
  }))
  rbind(
    compared("herring", "catch", gaps$catch, 0.001, "kt"),
    compared("herring", "spawners", c(gaps$ssb, gaps$interim[1]), 0.001, "kt"),
    compared("herring", "F for a catch", gaps$f, 0.001, "per year")
  )
}

# The study gives no opening numbers, which 150 years forget.
herring_model <- function(theirs, recruitment) {
  at_age <- study("herring_reference_points", "at_age.csv")
  errors <- list(
    f_cv = sqrt(expm1(theirs$f_cv^2 / (1 - theirs$f_phi^2))), f_correlation = theirs$f_phi
  )
  suppressWarnings(do.call(operating_model, c(errors[theirs$f_cv > 0], list(
    "single_stock",
    start_year = 2016, at_age = cbind(at_age, n = 20 * exp(-0.7 * at_age$age)), f_ages = 2:6,
    recruitment = recruitment, threshold = theirs$blim_kt
  ))))
}

herring_points <- function() {
  draws <- study("herring_reference_points", "recruitment_draws.csv")
  published <- study("herring_reference_points", "published.csv")
  figures <- function(name, runs, recruitment_of) {
    gaps <- lapply(split(published, published$run)[runs], function(theirs) {
      om <- suppressMessages(
        herring_model(theirs, recruitment_of(sub("_no_error", "", theirs$run)))
      )
      ours <- reference_points(om, theirs$btrigger_kt)
      # The study's Fs end at 0.8.
      names <- c("fmsy", "fmsy_lower", if (theirs$fmsy_upper < 0.8) "fmsy_upper", "fp05", "f50")
      list(f = unlist(ours[names]) - unlist(theirs[names]), msy = percent(ours$msy, theirs$msy_kt))
    })
    rbind(
      compared(name, "F", unlist(lapply(gaps, `[[`, "f")), 0.015, "per year"),
      compared(name, "MSY", vapply(gaps, `[[`, 0, "msy"), 1, "%")
    )
  }
  pairs <- study("herring_reference_points", "stock_recruit_pairs.csv")
  rbind(
    figures("eqsim, its curves", published$run, function(run) {
      cbind(draws[draws$run == run, -1], sr_centre = "median")
    }),
    figures("eqsim, our curves", published$run, function(run) {
      list(
        sr_curve = unique(draws$sr_curve[draws$run == run]), pairs = pairs, s_cor = 0,
        n_draws = 2000
      )
    })
  )
}

sprat <- function() {
  at_age <- study("sprat_escapement", "at_age.csv")
  names(at_age)[match(c("f_status_quo", "m_per_quarter"), names(at_age))] <- c("selectivity", "m")
  theirs <- study("sprat_escapement", "published.csv")
  om <- for_forecast(at_age, start_year = 2019, start_month = 7, f_ages = 1:2, threshold = 125)
  # The printed F is 1.3998 at the status quo. The table's own mean F is then 1.231695, where the
  # study's notes have 1.2319.
  f <- theirs$f_printed / 1.3998 * sum(at_age$selectivity[at_age$age %in% 1:2]) / 2
  ours <- catch_options(om, f = f)
  rule <- management_procedure("escapement", escapement = 125, f_cap = f[theirs$basis == "Fcap"])
  advice <- recommend_tac(rule, om = om)$tac - theirs$catch_kt[theirs$basis == "Fcap"]
  noted <- catch_options(om, f = theirs$f_printed / 1.3998 * 1.2319)
  rbind(
    compared("sprat", "catch, at the noted F", noted$catch - theirs$catch_kt, NA, "kt"),
    compared("sprat", "catch", ours$catch - theirs$catch_kt, 0.01, "kt"),
    compared("sprat", "spawners", ours$next_ssb - theirs$ssb_next_kt, 0.01, "kt"),
    compared("sprat", "the rule's advice", advice, 0.01, "kt")
  )
}

iberian <- function() {
  published <- study("iberian_forecast", "published.csv")
  rule <- management_procedure(
    "ramp",
    output = "f", biomass = c(112.943, 337.448), level = c(0.085, 0.12), forecast = TRUE
  )
  periods <- list(`2019_23` = 2019:2023, `2019_28` = 2019:2028, `2039_48` = 2039:2048)
  rows <- which(published$assessment == "none" & published$rule == "HCR2")
  gaps <- lapply(split(published[rows, ], rows), function(theirs) {
    om <- operating_model("iberian_sardine", regime = theirs$regime, biomass_lag = 1)
    x <- trajectories(run_mse(om, rule, 10000, seed = 1))
    medians <- function(column, prefix) {
      ours <- vapply(periods, function(years) median(x[[column]][x$year %in% years]), 0)
      percent(ours, unlist(theirs[paste0(prefix, "_", names(periods))]))
    }
    late <- x[x$year >= 2039]
    worst_year <- function(limit) max(tapply(late$biomass < limit, late$year, mean))
    risk <- vapply(c(337.448, 196.334), worst_year, 0)
    mean_catch <- percent(mean(x$catch[x$year %in% 2019:2028]), theirs$mean_c_2019_28)
    list(
      biomass = medians("biomass", "b"), catch = c(medians("catch", "c"), mean_catch),
      f = medians("f", "f"), risk = 100 * risk - c(theirs$risk3_337, theirs$risk3_196)
    )
  })
  rbindlist(lapply(names(gaps[[1]]), function(name) {
    unit <- if (name == "risk") "points" else "%"
    compared("Iberian sardine", name, unlist(lapply(gaps, `[[`, name)), 5, unit)
  }))
}

# The study's year 1 is 2001 here. Its first 30 years are fished at Fs that are given.
ratio_model <- function(stock, history, calendar) {
  k <- study("index_ratio", "stocks.csv")
  k <- k[k$stock == stock, ]
  x <- study("index_ratio", "at_age.csv")
  x <- x[x$stock == stock, ]
  at_age <- data.frame(
    season = x$half, age = x$age, n = ifelse(x$half == 1 & x$age > 0, x$n_unfished_billions, NA),
    m = x$m_per_half, catch_weight = x$catch_weight_g, maturity = x$maturity,
    # The index is of ages 1 and over.
    weight = x$weight_g * (x$age > 0),
    selectivity = x$selectivity * ifelse(x$half == 1, k$share_f_half1, 1 - k$share_f_half1)
  )
  f <- k$f_proxy * c(flow = 0.5, fopt = 1, fhigh = 2)[[history]] * pmin(0:29 / 9, 1)
  known <- data.frame(year = 2001:2030, announced_f = f, previous_f = c(0, f[-30]))
  # A TAC year from July has half of two years' Fs, so it takes the F of the one in which it opens.
  if (calendar == "iny") known <- known[-30, ]
  suppressWarnings(operating_model(
    "single_stock",
    name = stock, start_year = 2001, horizon = 60, at_age = at_age, known = known, f_ages = 1:3,
    recruitment = list(
      sr_curve = "beverton_holt", sr_a = k$sr_a_billions, sr_b = k$sr_b_kt, sr_centre = "median",
      sigma_r = k$sigma_r
    ),
    history = data.frame(year = 1999:2000, biomass = k$b0_kt), threshold = k$blim_kt,
    spawning_season = 2, survey_season = if (calendar %in% c("iny", "int")) 2 else 1,
    tac_season = if (calendar == "iny") 2 else 1, biomass_lag = if (calendar == "int") 2 else 0,
    biomass_cv = k$cv_index, tac_shares = c(0.5, 0.5), max_harvest = 0.9, max_f = 20
  ))
}

ratio_figures <- function(theirs) {
  case <- theirs[1, ]
  om <- ratio_model(case$stock, case$history, case$calendar)
  run <- function(mp) trajectories(run_mse(om, mp, 10000, seed = 1))
  x <- run(management_procedure("no_catch"))
  if (case$rule != "ft0") {
    # The study's trigger is each replicate's own. Here it is their median.
    logs <- matrix(log(x$survey_biomass[x$year %in% 2021:2030]), nrow = 10)
    trigger <- median(exp(colMeans(logs) - 1.645 * apply(logs, 2, sd)))
    years <- as.integer(strsplit(case$rule, "o")[[1]])
    x <- run(management_procedure(
      "index_ratio",
      newer = years[1], older = years[2], max_increase = if (case$cap_up > 0) case$cap_up else Inf,
      max_decrease = if (case$cap_down > 0) case$cap_down else 1,
      trigger = if (case$safeguard == "Inorm") trigger, catch_years = 2029 - seq_len(years[2]) + 1
    ))
  }
  terms <- list(short = 2031:2035, mid = 2036:2040, long = 2051:2060)
  ours <- rbindlist(lapply(terms[theirs$term], function(years) {
    y <- x[x$year %in% years]
    list(catch = mean(y$catch), ssb = mean(y$ssb), risk = max(tapply(y$ssb < 20, y$year, mean)))
  }))
  cbind(theirs, ours)
}

ratios <- function() {
  published <- study("index_ratio", "published.csv")
  x <- rbindlist(lapply(split(published, published$scenario), ratio_figures))
  rbindlist(lapply(split(x, x$calendar), function(y) {
    name <- paste("ratio rules,", y$calendar[1])
    rbind(
      if (any(y$mean_catch_kt > 0)) {
        compared(name, "catch", percent(y$catch, y$mean_catch_kt), 10, "%")
      },
      compared(name, "spawners", percent(y$ssb, y$mean_ssb_kt), 15, "%"),
      compared(name, "risk", y$risk - y$risk3, 0.07, "probability")
    )
  }))
}

report <- rbind(herring(), herring_points(), sprat(), iberian(), ratios())
print(knitr::kable(as.data.frame(lapply(report, as.character))))
outside <- sum(report$outside, na.rm = TRUE)
if (outside > 0) stop(outside, " figures are outside their tolerance.")
