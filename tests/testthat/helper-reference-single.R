# The single-stock fishery in plain R, with replicates as rows and the stock's own ages as columns.
# It shares no code with the engine. `x` is an environment holding the state of all replicates.

single_reference <- function(om, mp, n_sim, seed) {
  x <- single_reference_setup(om, n_sim, seed)
  x$usual <- mget(c("m", "w", "wc"), x)
  years <- om$start_year + seq_len(x$s$lead_in + x$s$horizon) - 1
  for (year in om$start_year - rev(seq_len(x$s$biomass_lag))) {
    past <- om_history(om)[[x$s$survey_measure]][om_history(om)$year == year]
    reference_estimate(x, year, if (length(past) > 0) past[x$p$draw] else NA)
  }
  rows <- lapply(years, function(year) {
    by <- function(name) scenario_value(x, name, om$stocks, year)
    list2env(Map(`*`, x$usual, c(by("m"), by("weight"), by("weight"))), x)
    reference_recruits(x, year)
    x$n[, 1] <- x$n[, 1] * by("recruitment")
    census <- list(biomass = rowSums(x$n * x$w), ssb = rowSums(x$n * x$w * x$mature))
    reference_estimate(x, year, census[[x$s$survey_measure]])
    start <- c(census, list(n = x$n, survey_biomass = x$estimates[[paste(year)]]))
    season <- reference_season(x, mp, year)
    x$last_ssb <- census$ssb
    x$n <- cbind(0, x$n[, -ncol(x$n), drop = FALSE]) + x$n * (col(x$n) == ncol(x$n))
    c(start, season)
  })
  stats::setNames(rows, years)
}

single_reference_setup <- function(om, n_sim, seed) {
  draws <- as.data.frame(om_draws(om))
  p <- as.list(draws[(seq_len(n_sim) - 1) %% nrow(draws) + 1, ])
  ages <- as.integer(sub("m_", "", grep("^m_", names(p), value = TRUE)))
  at_age <- function(name, absent = NA) {
    do.call(cbind, lapply(paste0(name, "_", ages), function(x) p[[x]] %||% rep(absent, n_sim)))
  }
  normal <- function(year, i, stream = 6) stream_normals(seed, seq_len(n_sim), year, stream)[[i]]
  luck <- do.call(cbind, Map(normal, om$start_year, ages %% 4 + 1, 1000 + ages %/% 4))
  selectivity <- at_age("selectivity")
  f_ages <- om$settings$f_ages
  unit <- if (is.null(f_ages)) {
    apply(selectivity, 1, max)
  } else {
    rowMeans(selectivity[, ages %in% f_ages, drop = FALSE])
  }
  p$sr_c <- p[["sr_c"]] %||% 1
  list2env(list(
    om = om, s = om$settings, p = p, ages = ages, zero = numeric(n_sim), normal = normal,
    uniform = function(year) stream_uniforms(seed, seq_len(n_sim), year, 7)[[1]],
    n = at_age("n") * exp(luck * sqrt(log(1 + at_age("n_cv", 0)^2))), m = at_age("m"),
    w = at_age("weight"), wc = at_age("catch_weight"), mature = at_age("maturity"),
    selectivity = selectivity / unit, residual = p[["last_residual"]] %||% 0, peak_left = 0,
    estimates = list(), previous = list(tac = NA, f = NA), seed = seed, real = single_real_past(om)
  ))
}

# For a history that is the same in every draw.
single_real_past <- function(om) {
  history <- rows_of(om_history(om), draw = 1)
  years <- om$start_year - 60:1
  of <- function(name, lag) as.double(history[[name]])[match(years - lag, history$year)]
  s <- om$settings
  data.frame(
    year = years, biomass = s$biomass_bias * of(s$survey_measure, s$biomass_lag),
    catch = of("catch", 0)
  )
}

lognormal_estimate <- function(truth, bias, cv, error) {
  bias * truth * exp(error * sqrt(log(1 + cv^2)))
}

reference_estimate <- function(x, year, truth) {
  fresh <- x$normal(year, 2)
  x$error <- if (is.null(x$error)) fresh else correlated(x$s$biomass_correlation, x$error, fresh)
  estimate <- lognormal_estimate(truth, x$s$biomass_bias, x$s$biomass_cv, x$error)
  if (year >= x$om$start_year) estimate <- as_surveyed(x, estimate, "biomass", x$om$stocks, year)
  x$estimates[[paste(year)]] <- known_or(x, year + x$s$biomass_lag, "biomass", estimate)
}

# Fish that recruit at age 1 were spawned the year before, and have that year's luck.
reference_recruits <- function(x, year) {
  if (year == x$om$start_year && !anyNA(x$n[, 1])) {
    return(invisible())
  }
  p <- x$p
  spawned <- year - x$ages[1]
  x$n[, 1] <- 0
  ssb <- if (x$ages[1] == 0) rowSums(x$n * x$w * x$mature) else x$last_ssb
  if (spawned > x$om$start_year) {
    entering <- x$uniform(spawned) < x$s$peak_probability
    x$peak_left <- ifelse(x$zero + x$peak_left > 1, x$peak_left - 1, entering * x$s$peak_years)
  }
  peak <- x$peak_left > 0 & ssb > 0
  sigma <- ifelse(peak, p[["sigma_peak"]], p$sigma_r)
  x$residual <- correlated(p[["s_cor"]] %||% 0, x$residual, x$normal(spawned, 1))
  x$n[, 1] <- ifelse(peak, p[["sr_peak"]], reference_curve(p, ssb)) *
    exp(x$residual * sigma - mean_offset(p, sigma))
}

# The year's first limit, as a list of its `kind` and its `value`.
reference_limit <- function(x, mp, year) {
  biomass <- x$estimates[[paste(year - x$s$biomass_lag)]]
  remember(x, year, list(biomass = biomass))
  for (kind in c("tac", "f")) {
    announced <- known_or(x, year, paste0("announced_", kind, "_initial"), NA)
    if (!anyNA(announced)) {
      return(list(kind = kind, value = announced))
    }
  }
  if (mp$rule == "custom") {
    out <- call_with_memory(x, mp, year, list(biomass = biomass))
    return(list(kind = names(out), value = out[[1]]))
  }
  k <- mp$settings
  if (mp$rule != "ramp") {
    return(list(kind = "tac", value = x$zero + (k[["tac"]] %||% 0)))
  }
  biomass <- or_last_survey(x, mp, "biomass", year, biomass)
  value <- k$scale * reference_line(k$biomass, k$level, biomass)
  previous <- known_or(x, year, paste0("previous_", k$output), x$previous[[k$output]])
  held <- pmin(pmax(value, (1 - k$max_decrease) * previous), (1 + k$max_increase) * previous)
  value <- ifelse(is.na(previous) | previous == 0, value, held)
  list(kind = k$output, value = ifelse(biomass < k$biomass[1], 0, value))
}

reference_line <- function(x, y, at) {
  if (length(x) == 1) y + 0 * at else stats::approx(x, y, at, rule = 2, ties = "ordered")$y
}

reference_season <- function(x, mp, year) {
  s <- x$s
  time <- function(month) (month - s$start_month) %% 12 / 12
  x$pulse <- if (s$fishing == "pulse") time(s$pulse_month %||% (s$start_month + 6))
  x$caught <- 0 * x$n
  x$f <- x$highest_f <- x$zero
  first <- limit <- reference_limit(x, mp, year)
  survey <- x$zero + NA
  when <- 0
  share <- scenario_value(x, "landed", x$om$stocks, year)
  fished <- function(limit) list(kind = limit$kind, value = share * limit$value)
  if (!is.null(s$recruit_month)) {
    when <- time(s$recruit_month)
    reference_fishing(x, fished(first), 0, when)
    seen <- lognormal_estimate(x$n[, 1], s$recruit_bias, s$recruit_cv, x$normal(year, 3))
    survey <- known_or(x, year, "recruits", as_surveyed(x, seen, "recruit", x$om$stocks, year))
    remember(x, year, list(recruits = survey))
    k <- mp$settings
    if (!is.null(k$recruits)) {
      taken <- or_last_survey(x, mp, "recruits", year, survey)
      limit$value <- first$value * reference_line(k$recruits, k$multiplier, taken)
    }
  }
  limit$value <- known_or(x, year, paste0("announced_", limit$kind), limit$value)
  reference_fishing(x, fished(limit), when, 1)
  catch <- rowSums(x$caught * x$wc)
  remember(x, year, stats::setNames(list(catch, limit$value), c("catch", limit$kind)))
  is_tac <- limit$kind == "tac"
  x$previous <- if (is_tac) list(tac = limit$value, f = NA) else list(tac = catch, f = limit$value)
  list(
    caught = x$caught, catch = catch, f = x$f, survey_recruits = survey, initial = first$value,
    limit = limit$value,
    harvest_capped = if (is_tac) catch < share * limit$value * (1 - 1e-9) else x$highest_f > s$max_f
  )
}

# Numbers caught at age when the yearly rate `f` acts for `years`; or, for a pulse, all at once.
reference_catch <- function(x, f, years) {
  fishing <- f * x$selectivity
  if (!is.null(x$pulse)) {
    return(-x$n * expm1(-fishing))
  }
  -x$n * fishing / (fishing + x$m) * expm1(-(fishing + x$m) * years)
}

# By bisection, the F that would catch what is left of a TAC in `years`.
reference_f <- function(x, tac, most, years) {
  wanted <- tac - rowSums(x$caught * x$wc)
  low <- x$zero
  high <- x$zero + most
  for (i in 1:70) {
    f <- (low + high) / 2
    short <- rowSums(reference_catch(x, f, years) * x$wc) < wanted
    low[short] <- f[short]
    high[!short] <- f[!short]
  }
  low
}

reference_fishing <- function(x, limit, from, to) {
  if (!isTRUE(x$pulse >= to)) x$highest_f <- pmax(x$highest_f, limit$value)
  if (is.null(x$pulse)) {
    f <- if (limit$kind == "f") limit$value else reference_f(x, limit$value, x$s$max_f, 1 - from)
    f <- pmin(f, x$s$max_f)
    x$caught <- x$caught + reference_catch(x, f, to - from)
    x$n <- x$n * exp(-(f * x$selectivity + x$m) * (to - from))
    x$f <- x$f + f * (to - from)
    return(invisible())
  }
  when <- min(max(x$pulse, from), to)
  x$n <- x$n * exp(-x$m * (when - from))
  if (x$pulse < to) {
    most <- x$s$max_f - x$f
    f <- if (limit$kind == "f") limit$value - x$f else reference_f(x, limit$value, most)
    f <- pmin(pmax(f, 0), most)
    caught <- reference_catch(x, f)
    x$caught <- x$caught + caught
    x$n <- x$n - caught
    x$f <- x$f + f
  }
  x$n <- x$n * exp(-x$m * (to - when))
}
