# The single-stock fishery in plain R, with replicates as rows and the stock's own ages as columns.
# It shares no code with the engine. `x` is an environment holding the state of all replicates.
# This file has the stock and its estimates. The fleet and the manager each have their own.

single_reference <- function(om, mp, n_sim, seed) {
  x <- single_reference_setup(om, n_sim, seed)
  years <- om$start_year + seq_len(x$s$lead_in + x$s$horizon) - 1
  for (year in om$start_year - rev(seq_len(x$s$biomass_lag))) {
    reference_errors(x, year)
    reference_estimate(x, year, reference_history(x, x$s$survey_measure, year))
  }
  for (year in om$start_year:(max(years) + 1)) reference_luck(x, year)
  reference_first_quota(x)
  stats::setNames(lapply(years, function(year) {
    reference_open_year(x, year)
    for (season in seq_len(x$n_seasons)) {
      reference_start_season(x, year, season)
      if (season == x$s$tac_season) reference_first_limit(x, mp, year)
      reference_fish_season(x, mp, year, season)
      if (season == x$s$spawning_season && x$spawns_late) reference_spawn(x, year, x$season_f)
    }
    reference_close_year(x, year)
  }), years)
}

single_reference_setup <- function(om, n_sim, seed) {
  draws <- as.data.frame(om_draws(om))
  p <- as.list(draws[(seq_len(n_sim) - 1) %% nrow(draws) + 1, ])
  p$sr_c <- p[["sr_c"]] %||% 1
  ages <- sort(unique(as.integer(sub(".*_", "", grep("^m_", names(p), value = TRUE)))))
  at_age <- function(name, absent = NA) {
    do.call(cbind, lapply(paste0(name, "_", ages), function(x) p[[x]] %||% rep(absent, n_sim)))
  }
  normal <- function(year, i, stream = 6) stream_normals(seed, seq_len(n_sim), year, stream)[[i]]
  by_age <- function(year, stream) {
    do.call(cbind, Map(normal, year, ages %% 4 + 1, stream + ages %/% 4))
  }
  n <- at_age("n") * exp(by_age(om$start_year, 1000) * sqrt(log(1 + at_age("n_cv", 0)^2)))
  x <- list2env(list(
    om = om, s = om$settings, p = p, ages = ages, zero = numeric(n_sim), normal = normal,
    uniform = function(year, i, stream) stream_uniforms(seed, seq_len(n_sim), year, stream)[[i]],
    by_age = by_age, n = n, given = if (!anyNA(n[, 1])) n[, 1], peak_left = 0,
    residual = p[["last_residual"]] %||% 0, previous = list(tac = NA, f = NA), seed = seed,
    real = single_real_past(om), estimates = list(), ssb = list(), recruits = list(),
    luck = list(), counts = list(), quotas = list()
  ))
  reference_calendar(x)
  x
}

reference_calendar <- function(x) {
  number <- function(pattern, names) {
    sort(unique(as.integer(sub(pattern, "\\1", grep(pattern, names, value = TRUE)))))
  }
  x$n_seasons <- max(1, number(".*_s([0-9]+)_.*", names(x$p)))
  x$past_years <- lapply(split(names(x$p), startsWith(names(x$p), "selectivity")), function(names) {
    c(number(".*_y([0-9]+)_.*", names), NA)
  })
  x$entry <- 1
  seasons <- reference_biology(x, x$zero, x$zero)
  x$entry <- Position(function(b) any(b$m[, 1] + b$selectivity[, 1] > 0), seasons)
  spawning <- seasons[[x$s$spawning_season]]
  x$spawns_late <- any(spawning$f_before_spawning + spawning$m_before_spawning > 0)
  is_after <- x$s$spawning_season > x$entry || (x$s$spawning_season == x$entry && x$spawns_late)
  x$lag <- x$s$recruit_lag %||% (x$ages[1] + is_after)
  month <- x$s$pulse_month %||% (x$s$start_month + 6)
  x$pulse <- if (x$s$fishing == "pulse") (month - x$s$start_month) %% 12 / 12
  x$usual <- reference_biology(x, NULL, NULL)
}

# One trait of one past year and season, as a matrix.
reference_trait <- function(x, name, year, season) {
  parts <- if (name %in% c("m", "selectivity")) x$n_seasons else 1
  do.call(cbind, lapply(x$ages, function(age) {
    of <- function(...) x$p[[paste(name, ..., age, sep = "_")]]
    y <- paste0("y", year)
    s <- paste0("s", season)
    value <- of(y, s) %||% of(s) %||% ((of(y) %||% of() %||% 0) / parts)
    x$zero + value * (age > x$ages[1] || season >= x$entry)
  }))
}

# The year's seasons at an F of 1, each with its `f_share`.
reference_pattern <- function(x, seasons) {
  yearly <- Reduce(`+`, seasons)
  top <- cbind(seq_along(x$zero), max.col(yearly, "first"))
  f <- function(v) {
    if (is.null(x$s$f_ages)) v[top] else rowMeans(v[, x$ages %in% x$s$f_ages, drop = FALSE])
  }
  lapply(seasons, function(v) list(selectivity = v / f(yearly), f_share = f(v) / f(yearly)))
}

# A list of seasons, from the past years that these uniform numbers pick, or else their mean.
reference_biology <- function(x, pick_biology, pick_fleet) {
  seasons <- seq_len(x$n_seasons)
  mixed <- function(years, pick, of) {
    years <- years[seq_len(max(length(years) - 1, 1))]
    Reduce(function(a, b) Map(`+`, a, b), Map(function(year, i) {
      share <- if (is.null(pick)) 1 / length(years) else ceiling(pick * length(years) + 1e-300) == i
      lapply(of(year), `*`, share)
    }, years, seq_along(years)))
  }
  trait <- function(name) {
    function(year) lapply(seasons, reference_trait, x = x, name = name, year = year)
  }
  pattern <- reference_pattern(x, mixed(x$past_years[["TRUE"]], pick_fleet, function(year) {
    lapply(reference_pattern(x, trait("selectivity")(year)), `[[`, "selectivity")
  }))
  names <- c("m", "weight", "catch_weight", "maturity", "f_before_spawning", "m_before_spawning")
  traits <- lapply(stats::setNames(nm = names), function(name) {
    mixed(x$past_years[["FALSE"]], pick_biology, trait(name))
  })
  lapply(seasons, function(i) c(lapply(traits, `[[`, i), pattern[[i]]))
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

reference_history <- function(x, name, year) {
  past <- om_history(x$om)[[name]][om_history(x$om)$year == year]
  if (length(past) > 0) past[x$p$draw] else x$zero + NA
}

reference_open_year <- function(x, year) {
  by <- function(name) scenario_value(x, name, x$om$stocks, year)
  varies <- any(lengths(x$past_years) > 1)
  seasons <- if (varies) reference_biology(x, x$uniform(year, 1, 10), x$uniform(year, 2, 10))
  scaled <- c("m", "weight", "catch_weight")
  x$biology <- lapply(seasons %||% x$usual, function(b) {
    replace(b, scaled, Map(`*`, b[scaled], c(by("m"), by("weight"), by("weight"))))
  })
  x$n[, 1] <- 0
  x$year <- list(caught = 0 * x$n, catch = 0, f = 0, harvest_capped = FALSE)
  reference_errors(x, year)
}

reference_start_season <- function(x, year, season) {
  x$b <- x$biology[[season]]
  enter <- function() {
    x$n[, 1] <- x$recruits[[paste(year)]] <-
      reference_recruits(x, year) * scenario_value(x, "recruitment", x$om$stocks, year)
  }
  if (season == x$entry && x$lag > 0) enter()
  x$opening_n <- x$n
  if (season == x$s$spawning_season && !x$spawns_late) reference_spawn(x, year, 0)
  if (season == x$entry && x$lag == 0) enter()
  if (season == 1) x$year[c("n", "biomass")] <- list(x$n, rowSums(x$n * x$b$weight))
  if (season == x$s$tac_season) x$landed <- x$sought <- x$zero
  reference_survey(x, year, season)
}

reference_survey <- function(x, year, season) {
  if (year == x$om$start_year && season == 1) x$last_count <- reference_count(x, year, 1)
  if (season == x$s$survey_season) {
    x$counts[[paste(year)]] <- reference_count(x, year, season)
    if (x$s$survey_measure == "biomass") {
      reference_estimate(x, year, rowSums(x$n * x$b$weight * x$age_errors))
    }
  }
}

# Those of the numbers `n` that spawn in a season whose F is `f`, by weight.
reference_spawners <- function(n, b, f) {
  before <- b$f_before_spawning * f * b$selectivity + b$m_before_spawning * b$m
  n * b$weight * b$maturity * exp(-before)
}

reference_spawn <- function(x, year, f) {
  spawners <- reference_spawners(x$opening_n, x$b, f)
  x$ssb[[paste(year)]] <- rowSums(spawners)
  if (x$s$survey_measure == "ssb") reference_estimate(x, year, rowSums(spawners * x$age_errors))
}

reference_older <- function(n) cbind(0, n[, -ncol(n), drop = FALSE]) + n * (col(n) == ncol(n))

reference_close_year <- function(x, year) {
  limit <- x$quotas[[paste(year)]]
  remember(x, year, stats::setNames(list(x$year$catch, limit$value), c("catch", limit$kind)))
  x$previous <- replace(list(tac = x$year$catch, f = NA), limit$kind, list(limit$value))
  x$n <- reference_older(x$n)
  c(x$year, list(
    ssb = x$ssb[[paste(year)]], recruits = x$recruits[[paste(year)]], limit = limit$value,
    survey_biomass = x$estimates[[paste(year)]]
  ))
}

lognormal_estimate <- function(truth, bias, cv, error) {
  bias * truth * exp(error * sqrt(log(1 + cv^2)))
}

reference_errors <- function(x, year) {
  fresh <- x$normal(year, 2)
  x$error <- if (is.null(x$error)) fresh else correlated(x$s$biomass_correlation, x$error, fresh)
  x$age_errors <- 1
  if (x$s$numbers_cv > 0) {
    x$age_errors <- lognormal_estimate(1, 1, x$s$numbers_cv, x$by_age(year, 2000))
  }
}

reference_estimate <- function(x, year, truth) {
  estimate <- lognormal_estimate(truth, x$s$biomass_bias, x$s$biomass_cv, x$error)
  if (year >= x$om$start_year) estimate <- as_surveyed(x, estimate, "biomass", x$om$stocks, year)
  x$estimates[[paste(year)]] <- known_or(x, year + x$s$biomass_lag, "biomass", estimate)
}

reference_luck <- function(x, year) {
  if (year == x$om$start_year && "n_0" %in% names(x$p)) {
    return(invisible())
  }
  if (year > x$om$start_year) {
    entering <- x$uniform(year, 1, 7) < x$s$peak_probability
    x$peak_left <- ifelse(x$zero + x$peak_left > 1, x$peak_left - 1, entering * x$s$peak_years)
  }
  x$residual <- correlated(x$p[["s_cor"]] %||% 0, x$residual, x$normal(year, 1))
  x$luck[[paste(year)]] <- list(residual = x$residual, is_peak = x$peak_left > 0)
}

# Fish that recruit at age 1 have the luck of the year before. Where their parents have not spawned
# yet, as in the fleet's plan, the latest spawners stand in.
reference_recruits <- function(x, year) {
  if (year == x$om$start_year && !is.null(x$given)) {
    return(x$given)
  }
  p <- x$p
  spawned <- min(year - x$lag, x$om$start_year - 1 + length(x$ssb))
  ssb <- x$ssb[[paste(spawned)]] %||% reference_history(x, "ssb", spawned)
  luck <- x$luck[[paste(year - x$ages[1])]]
  peak <- luck$is_peak & ssb > 0
  sigma <- ifelse(peak, p[["sigma_peak"]], p$sigma_r)
  ifelse(peak, p[["sr_peak"]], reference_curve(p, ssb)) *
    exp(luck$residual * sigma - mean_offset(p, sigma))
}
