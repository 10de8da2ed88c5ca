# The whole model in plain, vectorised R. It shares no code with the engine, and reads only
# the draws, settings and known values. Equation numbers are the OMP-17 paper's. `x` is an
# environment holding the state of all replicates; `z` is one year's random numbers.

reference_setup <- function(om, n_sim) {
  lapply(stats::setNames(om$stocks, om$stocks), reference_stock, om = om, n_sim = n_sim)
}

reference_run <- function(om, mp, n_sim, seed, randoms = reference_randoms(om, n_sim, seed),
                          p = reference_setup(om, n_sim)) {
  x <- list2env(list(
    om = om, mp = mp, s = om$settings, p = p, zero = numeric(n_sim), peak_left = 0,
    sardine = setdiff(om$stocks, "anchovy"), n = lapply(p, `[[`, "start"), out = list(),
    limits = list(sardine_tac = 0, anchovy_tac_revised = 0), usual = p, seed = seed,
    is_plain = is.null(om$settings$scenario) && mp$rule != "custom"
  ))
  if (!x$is_plain) x$real <- reference_real_past(om)
  years <- as.numeric(names(randoms))
  for (j in om$stocks) {
    opening <- reference_opening(
      om, p[[j]], randoms[[1]], survey_error(x, j, "recruit", randoms[[2]])
    )
    x$n[[j]][, 1] <- pmin(opening$recruits, p[[j]]$cap)
    x$residual[[j]] <- opening$residual
  }
  november_survey(x, years[1], randoms[[1]])
  lapply(stats::setNames(years[-1], years[-1]), function(year) {
    z <- randoms[[as.character(year)]]
    if (!x$is_plain) change_stocks(x, year)
    enter_regime(x, year, z)
    january(x, year)
    fish_to_survey(x, year, z)
    obs <- rule_sees(x, year)
    x$limits <- reference_mid_year(mp, obs, x$limits, x$announced, x$adult)
    fish_to_november(x, year, z)
    if (!x$is_plain) remember_season(x, year)
    next_november(x, z)
    november_survey(x, year, z)
    list(stocks = x$out, limits = x$limits)
  })
}

change_stocks <- function(x, year) {
  for (j in names(x$p)) {
    by <- function(name) scenario_value(x, name, j, year)
    p <- x$usual[[j]]
    p[c("to_pulse", "from_pulse")] <- lapply(p[c("to_pulse", "from_pulse")], `^`, by("m"))
    p[c("w", "wc")] <- lapply(p[c("w", "wc")], `*`, by("weight"))
    p$m_juvenile <- p$m_juvenile * by("m")
    x$p[[j]] <- c(p, landed = by("landed"), recruitment = by("recruitment"))
  }
}

# A peak's own weights (OMP-08 Table B.3) hold for the season and the November that ends it.
enter_regime <- function(x, year, z) {
  if (!isTRUE(x$s$peak_probability > 0)) {
    return()
  }
  entering <- z$peak < x$s$peak_probability
  x$peak_left <- ifelse(x$zero + x$peak_left > 1, x$peak_left - 1, entering * x$s$peak_years)
  usual <- x$usual[[1]]
  by <- if (x$is_plain) 1 else scenario_value(x, "weight", usual$name, year)
  is_light <- x$peak_left > 0 & usual$peak_w[, 2] > 0
  for (name in c("w", "wc")) {
    light <- usual[[paste0("peak_", name)]]
    x$p[[1]][[name]] <- by * (is_light * light + (!is_light) * usual[[name]])
  }
}

landed <- function(x, j) x$p[[j]][["landed"]] %||% 1

# The observations so far, with the last survey in place of any that was missed.
rule_sees <- function(x, year) {
  if (x$is_plain) {
    return(x$obs)
  }
  remember(x, year, x$obs)
  Map(
    or_last_survey, list(x), list(x$mp), names(x$obs), year, x$obs
  ) |> stats::setNames(names(x$obs))
}

remember_season <- function(x, year) {
  catch <- function(j) rowSums(x$out[[j]]$caught * x$p[[j]]$wc)
  remember(x, year, c(x$limits[limit_names], list(
    anchovy_catch = catch("anchovy"), sardine_catch = Reduce(`+`, lapply(x$sardine, catch), 0)
  )))
}

known_or <- function(x, year, name, value) {
  given <- x$om$known[[name]][match(year, x$om$known$year)]
  if (length(given) == 1 && !is.na(given)) x$zero + given else x$zero + value
}

survey_error <- function(x, j, survey, z) { # A.28, A.31
  own <- z[[paste0(survey, "_", x$p[[j]]$key)]]
  if (j != "anchovy" || length(x$sardine) == 0) {
    return(own)
  }
  correlated(x$p[[1]][[paste0("rho_", survey)]], z[[paste0(survey, "_west")]], own)
}

november_survey <- function(x, year, z) {
  known <- function(name, value = NA) known_or(x, year + 1, name, value)
  for (j in names(x$p)) {
    p <- x$p[[j]]
    n <- x$n[[j]]
    b <- x$biomass[[j]] <- rowSums(n * p$w)
    seen <- p$k_november * b * exp(survey_error(x, j, "november", z) * p$sd_november(b))
    if (!x$is_plain && year > x$om$start_year) seen <- as_surveyed(x, seen, "biomass", j, year)
    given <- known(paste0(j, "_biomass"))
    if (j == "sardine_south") given <- known("sardine_biomass") - known("sardine_west_biomass")
    x$out[[j]][c("biomass", "ssb", "numbers", "survey_biomass")] <-
      list(b, rowSums(n * p$w * p$f), n, if (is.na(given[1])) seen else given)
  }
}

january <- function(x, year) {
  surveys <- lapply(x$out, `[[`, "survey_biomass")
  x$obs <- list(
    sardine_biomass = Reduce(`+`, surveys[x$sardine], x$zero), anchovy_biomass = surveys$anchovy,
    previous_sardine_tac = known_or(x, year, "previous_sardine_tac", x$limits[["sardine_tac"]]),
    previous_anchovy_tac = known_or(x, year, "previous_anchovy_tac", x$limits$anchovy_tac_revised)
  )
  x$announced <- function(name, value) known_or(x, year, paste0("announced_", name), value)
  is_set <- function(name) !is.na(x$announced(name, NA)[1])
  x$others <- x$mp$rule != "no_catch" || is_set("anchovy_tac_initial")
  own <- x$mp$settings$adult_bycatch
  if (length(own) > 1) own <- stats::approx(as.numeric(names(own)), own, year, rule = 2)$y
  x$adult <- x$announced("adult_tab", own %||% 0)[1]
  inside <- if (is_set("adult_tab")) x$adult > 0 else !is.null(own)
  x$big <- if (inside) x$adult else x$others * (x$s$adult_bycatch %||% 0)
  x$obs$sardine_west_biomass <- surveys$sardine_west %||% 0
  obs <- rule_sees(x, year)
  x$area_share <- if (isTRUE(x$mp$settings$areas == 2) && !is_set("sardine_tac_initial")) {
    x$mp$settings$west_share %||% pmin(share_of(obs$sardine_west_biomass, obs$sardine_biomass), 1)
  }
  x$limits <- if (x$mp$rule == "custom") {
    reference_own_january(call_with_memory(x, x$mp, year, x$obs), x$announced)
  } else {
    reference_january(x$mp, obs, x$announced, x$adult)
  }
}

split_tac <- function(x, z, tac) {
  if (length(x$sardine) == 1) {
    return(list(sardine = tac * landed(x, 1)))
  }
  west <- x$area_share %||% reference_west_share(x$s, x$p[[1]], z, x$biomass[[1]], tac)
  list(sardine_west = west * tac * landed(x, 1), sardine_south = (1 - west) * tac * landed(x, 2))
}

most_juveniles <- function(x, j) x$s$max_harvest * x$n[[j]][, 1] * x$p[[j]]$to_pulse[, 1]

slipped_share <- function(p, tac) {
  p$slippage * (is.na(p$slippage_below) | tac < p$slippage_below)
}

small_share <- function(s, z) {
  past <- s$small_sardine_history
  pmin(
    if (is.null(past)) z$small * s$small_sardine_cap else past[ceiling(z$small * length(past))],
    s$small_sardine_cap
  )
}

fish_to_survey <- function(x, year, z) {
  s <- x$s
  a <- x$p$anchovy
  tac1 <- x$tac1 <- pmin(
    landed(x, "anchovy") * x$limits$anchovy_tac_initial,
    known_or(x, year, "anchovy_catch_limit", Inf)
  )
  to_june <- tac1 + x$others * s$anchovy_tab / 2
  x$adult_anchovy <- pmin( # A.8
    s$anchovy_adult_share * to_june / a$wc[, 2], s$max_harvest * x$n$anchovy[, 2] * a$to_pulse[, 2]
  )
  x$early <- list(anchovy = pmin( # A.9
    s$anchovy_early_share * to_june / a$wc[, 1], most_juveniles(x, "anchovy")
  ))
  if (length(x$sardine) > 0) early_sardine(x, z)
  informed <- s$start_recruitment == "survey" && year == x$om$start_year + 1
  for (j in names(x$p)) { # A.31, A.34
    p <- x$p[[j]]
    survival <- survey_survival(p, if (informed) x$om$known$survey_start[1] else s$survey_start)
    may <- (x$n[[j]][, 1] * survival[[1]] - x$early[[j]]) * survival[[2]]
    seen <- p$k_recruit * may * exp(survey_error(x, j, "recruit", z) * p$sd_recruit(may))
    if (!x$is_plain) seen <- as_surveyed(x, seen, "recruit", j, year)
    x$out[[j]]$recruits_may <- may
    x$out[[j]]$survey_recruits <- known_or(x, year, paste0(sub("_west", "", j), "_recruits"), seen)
  }
  seen <- c(list(
    anchovy_recruits = x$out$anchovy$survey_recruits, sardine_recruits = x$out[[1]]$survey_recruits,
    survey_start = s$survey_start, anchovy_catch_before_survey = x$early$anchovy,
    anchovy_adult_catch = s$adult_share_before_survey * x$adult_anchovy
  ), may_ratios(x, z))
  for (name in names(seen)) x$obs[[name]] <- known_or(x, year, name, seen[[name]])
}

early_sardine <- function(x, z) { # A.11; OMP-08 A.27
  s <- x$s
  west <- x$p[[1]]
  wc <- x$p$anchovy$wc
  anchovy <- switch(s$early_bycatch_base,
    juveniles = s$anchovy_early_share * x$tac1,
    all = x$early$anchovy * wc[, 1] + x$adult_anchovy * wc[, 2]
  )
  recruits <- pmin(share_of(x$n[[1]][, 1], x$n$anchovy[, 1]), s$max_november_ratio)
  x$early_bycatch <- pmin(
    west$k_janmay * recruits * exp(west$sigma_janmay * z$janmay) * anchovy,
    if (s$cap_early_bycatch) x$limits$sardine_tab_initial - x$adult else Inf
  )
  tac <- split_tac(x, z, x$limits$sardine_tac_initial)
  slip <- slipped_share(west, x$limits$sardine_tac_initial) * (1 - west$slippage_small)
  for (j in x$sardine) {
    tonnage <- small_share(s, z) * tac[[j]] / 2 + (j != "sardine_south") * x$early_bycatch
    x$early[[j]] <- pmin((1 + slip) * tonnage / x$p[[j]]$wc[, 1], most_juveniles(x, j))
  }
}

may_ratios <- function(x, z) { # A.13-A.16
  if (length(x$sardine) == 0) {
    return(list(ratio_survey = 0, ratio_catch = 0))
  }
  west <- x$p[[1]]
  x$in_sea <- share_of(x$out[[1]]$recruits_may, x$out$anchovy$recruits_may)
  x$error <- correlated(west$rho_may, z$janmay, z$may)
  survey <- x$s$k_sur * share_of(x$out[[1]]$survey_recruits, x$out$anchovy$survey_recruits)
  catch <- west$k_may * x$in_sea * exp(west$sigma_may * x$error)
  survey[is.na(x$out[[1]]$survey_recruits)] <- NA
  mean <- ifelse(is.na(survey), catch, (survey + catch) / 2)
  scale <- pmin(1, x$s$max_may_ratio / pmax(mean, 1e-100))
  list(ratio_survey = survey * scale, ratio_catch = catch * scale)
}

bycatch_with_anchovy <- function(x, z, tac2) { # A.17-A.25
  s <- x$s
  west <- x$p[[1]]
  anchovy <- c(list(s$june_share * x$tac1), lapply(s$late_shares, `*`, tac2 - x$tac1))
  names(anchovy) <- c("jun", "jul", "aug", "sep", "octdec")
  total <- s$may_bycatch_factor * x$early_bycatch
  error <- x$error
  for (m in names(anchovy)[paste0("k_", names(anchovy)) %in% names(west)]) {
    error <- correlated(west[[paste0("rho_", m)]], error, z[[m]])
    ratio <- west[[paste0("k_", m)]] * x$in_sea * exp(west[[paste0("sigma_", m)]] * error)
    total <- total + pmin(ratio, s$max_monthly_ratio) * anchovy[[m]]
  }
  total
}

# Returns the share of the anchovy TAC that is caught before closure.
fish_sardine <- function(x, z, tac2) {
  s <- x$s
  tac <- split_tac(x, z, x$limits[["sardine_tac"]])
  small <- lapply(tac, `*`, small_share(s, z))
  small[[1]] <- small[[1]] + x$others * s$redeye_bycatch
  printed <- s$closure == "all_juveniles"
  counted <- bycatch_with_anchovy(x, z, tac2) + printed * small[[1]]
  allowance <- x$limits$sardine_tab_revised - x$adult
  small[[1]] <- pmin(counted, allowance) + (!printed) * small[[1]] # A.26
  slip <- slipped_share(x$p[[1]], x$limits[["sardine_tac"]])
  as_small <- x$p[[1]]$slippage_small
  for (j in x$sardine) {
    p <- x$p[[j]]
    is_west <- j != "sardine_south"
    raised <- 1 + slip * (1 - as_small)
    selected <- x$n[[j]] * p$to_pulse * p$sel
    exploitable <- rowSums(selected * p$wc)
    f <- pmin(share_of((tac[[j]] + is_west * x$big) * raised, exploitable), s$max_harvest) # A.7
    additional <- is_west * x$limits$additional_bycatch * landed(x, "anchovy") # OMP-08 A.51
    slipped <- slip * (small[[j]] + additional + as_small * f * exploitable)
    least <- if (s$cap_early_bycatch) x$early[[j]] else 0 # OMP-08 A.50 limits the year's total
    juveniles <- pmax((small[[j]] + slipped) / p$wc[, 1], least) + additional / p$wc[, 1]
    x$out[[j]]$caught <- cbind(
      pmin(juveniles, most_juveniles(x, j)), (selected * f)[, -1, drop = FALSE]
    )
  }
  x$limits$anchovy_closed <- counted > allowance
  ifelse(counted > allowance, allowance / counted, 1)
}

fish_to_november <- function(x, year, z) {
  most <- known_or(x, year, "anchovy_catch_limit", Inf)
  fished <- function(tac) pmin(landed(x, "anchovy") * tac, most)
  tac2 <- fished(x$limits$anchovy_tac_revised)
  open <- if (length(x$sardine) > 0) fish_sardine(x, z, tac2) else 1
  wc <- x$p$anchovy$wc
  normal <- (tac2 * open + x$others * x$s$anchovy_tab - x$adult_anchovy * wc[, 2]) / wc[, 1] # A.27
  additional <- (fished(x$limits$anchovy_tac_final) - tac2) / wc[, 1] # OMP-08 A.52
  juveniles <- pmin(pmax(normal, x$early$anchovy) + additional, most_juveniles(x, "anchovy"))
  x$out$anchovy$caught <- cbind(juveniles, x$adult_anchovy, 0, 0, 0, 0, deparse.level = 0)
}

next_november <- function(x, z) {
  for (j in names(x$p)) x$n[[j]] <- reference_survive(x$p[[j]], x$n[[j]], x$out[[j]]$caught)
  if (length(x$sardine) == 2) { # A.3
    phi <- x$p[[1]]$phi
    moving <- x$n[[1]] * reference_movement(
      x$s, x$p[[1]], z, x$biomass
    ) * cbind(0, 1, phi, phi, phi, phi)
    x$n[[1]] <- x$n[[1]] - moving
    x$n[[2]] <- x$n[[2]] + moving
  }
  for (j in names(x$p)) { # A.4
    p <- x$p[[j]]
    ssb <- rowSums(x$n[[j]] * p$w * p$f)
    peak <- p$key == "west" & x$peak_left > 0 & ssb > 0
    sigma <- ifelse(peak, p$sigma_peak, p$sigma_r)
    x$residual[[j]] <- next_residual(p, x$residual[[j]], z)
    deviation <- exp(x$residual[[j]] * sigma - mean_offset(p, sigma))
    recruits <- pmin(ifelse(peak, p$sr_peak, reference_curve(p, ssb)) * deviation, p$cap)
    x$n[[j]][, 1] <- recruits * (p[["recruitment"]] %||% 1)
  }
}
