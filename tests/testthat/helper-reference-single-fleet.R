# How a limit becomes catches, in the plain R reference of one stock. A `time` is a number of
# seasons since the opening, and a limit is a list of its `kind` and its `value`.

# By bisection, the highest F up to `most` at which `is_allowed(f)`.
reference_solve <- function(x, most, is_allowed) {
  low <- x$zero
  high <- x$zero + most
  at_most <- is_allowed(high)
  for (i in 1:52) {
    f <- (low + high) / 2
    allowed <- is_allowed(f)
    low[allowed] <- f[allowed]
    high[!allowed] <- f[!allowed]
  }
  ifelse(at_most, most, low)
}

# The numbers `n` that are left, and those `caught`, from one fraction of a season to another. A
# pulse that is `due` comes at its time, or at once if that has passed.
reference_step <- function(x, n, b, f, from, to, due = x$pulse >= from) {
  fishing <- f * b$selectivity
  if (is.null(x$pulse)) {
    z <- fishing + b$m
    caught <- -n * fishing / pmax(z, 1e-300) * expm1(-z * (to - from))
    return(list(n = n * exp(-z * (to - from)), caught = caught))
  }
  when <- min(max(x$pulse, from), to)
  n <- n * exp(-b$m * (when - from))
  list(n = n * exp(-due * fishing - b$m * (to - when)), caught = -n * expm1(-due * fishing))
}

# Takes `fish`, a list of `n` and `time`, to the time `to` at one F, and adds its `catch`. Each new
# year has the same `recruits`.
reference_project <- function(x, fish, to, f, biology, recruits) {
  n <- fish$n
  catch <- 0
  for (time in floor(fish$time) + seq_len(to - floor(fish$time)) - 1) {
    b <- biology[[time %% x$n_seasons + 1]]
    step <- reference_step(x, n, b, f, max(fish$time - time, 0), 1)
    catch <- catch + rowSums(step$caught * b$catch_weight)
    n <- step$n
    if ((time + 1) %% x$n_seasons == 0) {
      n <- reference_older(n)
      n[, 1] <- recruits
    }
  }
  list(n = n, time = to, catch = x$zero + catch)
}

reference_time <- function(x, year, season) (year - x$om$start_year) * x$n_seasons + season - 1

# The year in which the TAC year that holds at this `time` opened.
reference_tac_year <- function(x, time) {
  x$om$start_year + (time - x$s$tac_season + 1) %/% x$n_seasons
}

# What holds in any seasons before the first TAC year.
reference_first_quota <- function(x) {
  year <- x$om$start_year
  shares <- x$s$tac_shares %||% vapply(x$usual, function(b) mean(b$f_share), 0)
  tac <- known_or(x, year, "previous_tac", 0) * sum(shares[seq_len(x$s$tac_season - 1)])
  f <- known_or(x, year, "previous_f", NA)
  x$aim <- if (anyNA(f)) list(kind = "tac", value = tac) else list(kind = "f", value = f)
  x$quotas[[paste(year - 1)]] <- x$aim
  x$landed <- x$sought <- x$zero
}

# What the fleet goes out for in a TAC year, over its limit.
reference_uptake <- function(x, year) {
  fresh <- x$normal(year, 1, 9)
  x$f_error <- if (is.null(x$f_error)) fresh else correlated(x$s$f_correlation, x$f_error, fresh)
  is_taken <- !anyNA(known_or(x, year, "catch", NA))
  landed <- scenario_value(x, "landed", x$om$stocks, year)
  x$uptake <- lognormal_estimate(landed, 1, if (is_taken) 0 else x$s$f_cv, x$f_error)
}

reference_aim <- function(x, year, limit) {
  x$quotas[[paste(year)]] <- limit
  x$aim <- list(kind = limit$kind, value = x$uptake * limit$value)
  x$plan <- NULL
}

reference_fish_season <- function(x, mp, year, season) {
  x$season_f <- x$season_catch <- x$zero
  x$is_short <- FALSE
  if (season %in% c(1, x$entry)) x$plan <- NULL
  x$most <- if (!is.null(x$s$max_harvest)) {
    fished <- rowSums(x$n * x$b$catch_weight * (x$b$selectivity > 0))
    x$s$max_harvest * pmin(fished, rowSums(x$n * x$b$weight))
  }
  when <- (x$s$recruit_month - x$s$start_month) %% 12 / 12 * x$n_seasons - (season - 1)
  if (isTRUE(when >= 0 & when < 1)) {
    reference_fishing(x, year, season, 0, when)
    reference_revision(x, mp, year)
  } else {
    when <- 0
  }
  sought <- reference_fishing(x, year, season, when, 1)
  x$landed <- x$landed + x$season_catch
  x$sought <- x$sought + pmax(sought %||% 0, x$season_catch)
  x$year$catch <- x$year$catch + x$season_catch
  x$year$f <- x$year$f + x$season_f * x$b$f_share
  x$year$harvest_capped <- x$year$harvest_capped | x$is_short
}

# The tonnage that a season seeks, or NULL if it has an F.
reference_sought <- function(x, season) {
  order <- c(x$s$tac_season:x$n_seasons, seq_len(x$s$tac_season - 1))
  left <- order[match(season, order):x$n_seasons]
  if (x$aim$kind == "f" || (is.null(x$s$tac_shares) && length(left) > 1)) {
    return(NULL)
  }
  shares <- x$s$tac_shares[left] %||% 1
  pmax(x$aim$value - x$sought, 0) * shares[1] / max(sum(shares), 1e-300)
}

# The one F that would take the rest of the TAC by the end of its year.
reference_plan <- function(x, year, season, from) {
  fish <- list(n = x$n, time = reference_time(x, year, season) + from)
  if (season < x$entry) {
    fish$n[, 1] <- reference_recruits(x, year) * scenario_value(x, "recruitment", x$om$stocks, year)
  }
  end <- reference_time(x, reference_tac_year(x, fish$time) + 1, x$s$tac_season)
  later <- if (end > reference_time(x, year + 1, 1)) reference_recruits(x, year + 1) else 0
  reference_solve(x, x$s$max_f, function(f) {
    reference_project(x, fish, end, f, x$biology, later)$catch <
      x$aim$value - x$landed - x$season_catch
  })
}

# Returns any tonnage that the season seeks.
reference_fishing <- function(x, year, season, from, to) {
  is_pulse <- !is.null(x$pulse)
  due <- !isTRUE(x$pulse >= to)
  most <- x$s$max_f - is_pulse * x$season_f
  sought <- reference_sought(x, season)
  if (!is.null(sought)) {
    wanted <- pmin(sought, x$most %||% Inf) - x$season_catch
    f <- reference_solve(x, most, function(f) {
      rowSums(reference_step(x, x$n, x$b, f, from, 1, TRUE)$caught * x$b$catch_weight) < wanted
    })
  } else if (x$aim$kind == "f") {
    f <- pmin(pmax(x$aim$value - is_pulse * x$season_f, 0), most)
    x$is_short <- x$is_short | (due & x$aim$value > x$s$max_f)
  } else if (isTRUE(x$pulse < from)) {
    f <- 0
  } else {
    f <- x$plan <- x$plan %||% reference_plan(x, year, season, from)
  }
  step <- reference_step(x, x$n, x$b, f, from, to, due)
  x$n <- step$n
  x$year$caught <- x$year$caught + step$caught
  x$season_catch <- x$season_catch + rowSums(step$caught * x$b$catch_weight)
  x$season_f <- x$season_f + f * if (is_pulse) due else to - from
  if (!is.null(sought) && to == 1) x$is_short <- x$season_catch < sought - 1e-9 * x$aim$value
  sought
}
