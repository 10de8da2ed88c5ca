# The manager's rules and forecast, in the plain R reference of one stock.

reference_first_limit <- function(x, mp, year) {
  limit <- reference_limit(x, mp, year)
  x$year$initial <- limit$value
  reference_uptake(x, year)
  if (is.null(x$s$recruit_month)) {
    limit$value <- known_or(x, year, paste0("announced_", limit$kind), limit$value)
  }
  reference_aim(x, year, limit)
}

reference_revision <- function(x, mp, year) {
  seen <- lognormal_estimate(x$n[, 1], x$s$recruit_bias, x$s$recruit_cv, x$normal(year, 3))
  survey <- known_or(x, year, "recruits", as_surveyed(x, seen, "recruit", x$om$stocks, year))
  x$year$survey_recruits <- survey
  remember(x, year, list(recruits = survey))
  k <- mp$settings
  limit <- x$quotas[[paste(year)]]
  if (!is.null(k$recruits)) {
    taken <- or_last_survey(x, mp, "recruits", year, survey)
    limit$value <- limit$value * reference_line(k$recruits, k$multiplier, taken)
  }
  limit$value <- known_or(x, year, paste0("announced_", limit$kind), limit$value)
  reference_aim(x, year, limit)
}

reference_limit <- function(x, mp, year) {
  biomass <- x$estimates[[paste(year - x$s$biomass_lag)]]
  remember(x, year, list(biomass = biomass))
  k <- mp$settings
  forecasts <- mp$rule == "escapement" || isTRUE(k[["forecast"]])
  if (forecasts) start <- reference_outlook(x, year, biomass, k$missed_scale %||% 1)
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
  biomass <- or_last_survey(x, mp, "biomass", year, biomass)
  kind <- if (identical(k[["output"]], "f") && !forecasts) "f" else "tac"
  previous <- known_or(x, year, paste0("previous_", kind), x$previous[[kind]])
  list(kind = kind, value = switch(mp$rule,
    ramp = reference_ramp(x, k, year, biomass, previous, if (forecasts) start),
    escapement = reference_escapement(x, k, year, start),
    index_ratio = reference_ratio(x, mp, year, previous),
    x$zero + (k[["tac"]] %||% 0)
  ))
}

reference_line <- function(x, y, at) {
  if (length(x) == 1) y + 0 * at else stats::approx(x, y, at, rule = 2, ties = "ordered")$y
}

reference_held <- function(k, value, previous) {
  held <- pmin(pmax(value, (1 - k$max_decrease) * previous), (1 + k$max_increase) * previous)
  ifelse(is.na(previous) | previous == 0, value, held)
}

reference_ramp <- function(x, k, year, biomass, previous, start) {
  if (!is.null(start)) {
    opens <- reference_time(x, year, x$s$tac_season)
    fish <- reference_carry(x, start, opens)
    biomass <- if (x$s$survey_measure == "ssb") {
      fish$ssb %||% biomass
    } else {
      rowSums(fish$n * x$usual[[x$s$tac_season]]$weight)
    }
  }
  value <- k$scale * reference_line(k$biomass, k$level, biomass)
  if (!is.null(start) && k$output == "f") {
    f <- pmin(value, x$s$max_f)
    value <- reference_project(x, fish, opens + x$n_seasons, f, x$usual, fish$recruits)$catch
  }
  ifelse(biomass < k$biomass[1], 0, reference_held(k, value, previous))
}

reference_escapement <- function(x, k, year, start) {
  opens <- reference_time(x, year, x$s$tac_season)
  fish <- reference_carry(x, start, opens)
  spawning <- opens + (x$s$spawning_season - x$s$tac_season) %% x$n_seasons +
    x$n_seasons * (k$spawning == "next_ssb")
  f <- reference_solve(x, min(k$f_cap, x$s$max_f), function(f) {
    reference_forecast_ssb(x, fish, spawning, f, fish$recruits) > k$escapement
  })
  reference_project(x, fish, opens + x$n_seasons, f, x$usual, fish$recruits)$catch
}

reference_ratio <- function(x, mp, year, previous) {
  k <- mp$settings
  indices <- do.call(cbind, lapply(year - seq_len(k$newer + k$older) + 1, function(y) {
    or_last_survey(x, mp, "biomass", y, reference_recent(x, "biomass", y)[, 1])
  }))
  if (!is.null(k$catch_years) && is.null(x$ratio_started)) {
    previous <- x$ratio_started <- rowMeans(reference_recent(x, "catch", k$catch_years))
  }
  newer <- seq_len(k$newer)
  change <- rowMeans(indices[, newer, drop = FALSE]) / rowMeans(indices[, -newer, drop = FALSE])
  safeguard <- pmin(1, indices[, 1] / (k$trigger %||% 0))
  reference_held(k, k$scale * change * previous, previous) * safeguard
}

# The estimated numbers at the start of a season, and the `recruits` that are assumed beyond them.
reference_count <- function(x, year, season) {
  factor <- lognormal_estimate(1, x$s$biomass_bias, x$s$biomass_cv, x$error) *
    scenario_value(x, "biomass_bias", x$om$stocks, year)
  n <- x$n
  is_given <- year == x$om$start_year && !is.null(x$given)
  if (is_given && season < x$entry) n[, 1] <- x$given
  is_seen <- is_given || season > x$entry || (season == x$entry && x$ages[1] == 1)
  if (!is_seen) n[, 1] <- NA
  past <- do.call(cbind, lapply(year + is_seen - seq_len(x$s$forecast_recruits), function(y) {
    x$recruits[[paste(y)]] %||% if (y == year) x$given else reference_history(x, "recruits", y)
  }))
  list(
    n = n * factor * x$age_errors, time = reference_time(x, year, season), landed = x$landed,
    recruits = factor * exp(rowMeans(log(past)))
  )
}

# The count that the decision of `year` starts from, whose `biomass` estimate may have been missed.
reference_outlook <- function(x, year, biomass, missed_scale) {
  count <- x$counts[[paste(year - x$s$biomass_lag)]]
  if (is.null(count)) {
    return(x$last_count)
  }
  missed <- is.na(biomass)
  if (any(missed)) {
    carried <- reference_carry(x, x$last_count, count$time)$n
    count$n[missed, ] <- carried[missed, ] + 0 * count$n[missed, ]
    count$recruits[missed] <- x$last_count$recruits[missed]
  }
  x$last_count <- count
  c(count, list(scale = ifelse(missed, missed_scale, 1)))
}

reference_forecast_ssb <- function(x, fish, time, f, recruits) {
  n <- reference_project(x, fish, time, f, x$usual, recruits)$n
  rowSums(reference_spawners(n, x$usual[[x$s$spawning_season]], f))
}

# A count after the limits that are set, at the time `to`, with the `ssb` of any last spawning.
reference_carry <- function(x, count, to) {
  fish <- count
  fish$n[, 1] <- ifelse(is.na(count$n[, 1]), count$recruits, count$n[, 1])
  latest <- to - x$spawns_late
  spawning <- latest - (latest - x$s$spawning_season + 1) %% x$n_seasons
  ssb <- NULL
  while (fish$time < to) {
    year <- reference_tac_year(x, fish$time)
    limit <- x$quotas[[paste(year)]]
    end <- reference_time(x, year + 1, x$s$tac_season)
    f <- pmin(limit$value, x$s$max_f)
    if (limit$kind == "tac") {
      wanted <- limit$value - (fish$landed %||% 0)
      f <- reference_solve(x, x$s$max_f, function(f) {
        reference_project(x, fish, end, f, x$usual, count$recruits)$catch < wanted
      })
    }
    if (spawning %in% fish$time:(end - 1)) {
      ssb <- reference_forecast_ssb(x, fish, spawning, f, count$recruits)
    }
    fish <- reference_project(x, fish, min(end, to), f, x$usual, count$recruits)
  }
  if (spawning == to) ssb <- reference_forecast_ssb(x, fish, to, 0, count$recruits)
  scale <- count$scale %||% 1
  list(
    n = fish$n * scale, time = to, recruits = count$recruits * scale,
    ssb = if (!is.null(ssb)) ssb * scale
  )
}
