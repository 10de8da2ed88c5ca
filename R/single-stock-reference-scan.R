# The long-term catch, biomass and risk of one stock at each of many Fs. A *scan* is a list with an
# item for each F, from long_term_at().

pooled_years <- 50L
curve_quantiles <- paste0(rep(c("catch", "biomass"), each = 3), c("", "_low", "_high"))

# The model as it is run for reference points. A trigger reads the biomass that risk is about, which
# has to be last year's if the fish spawn after the limit is set.
long_term_model <- function(om, n_years) {
  s <- om$settings
  is_late <- s$risk_measure == "ssb" && spawns_after_limit(single_calendar(om))
  with_settings(om, list(
    lead_in = n_years - pooled_years, horizon = pooled_years, survey_measure = s$risk_measure,
    biomass_lag = max(s$biomass_lag, is_late)
  ))
}

# Its F is its `scale`, and falls in proportion below the `trigger`.
trigger_rule <- function(trigger) {
  points <- if (trigger > 0) c(0, 1) else 1
  management_procedure(
    "ramp",
    output = "f", biomass = trigger * points, level = points, missed_survey = "last"
  )
}

# Fifty or fewer groups of replicates that are independent. Those that share a draw stay together.
replicate_groups <- function(draws, n_sim) {
  shared <- rep_len(draw_groups(draws), n_sim)
  units <- ifelse(is.na(shared), -seq_len(n_sim), shared)
  match(units, unique(units)) %% 50
}

# `f` is NULL to start from a few Fs up to the highest, and more where the reference points lie.
# Some are then added close to each point. Every F meets the same luck.
scan_f <- function(om, trigger, f, n_sim, seed, threads) {
  engine <- local_engine(engine_model(om), n_sim, seed, reuse = TRUE)
  wanted <- with_years_kept(wanted_results(om), NULL, om$stocks)
  wanted$engine$periods[[1]]$tallies[[1]]$keeps_catches <- TRUE
  rule <- trigger_rule(trigger)
  groups <- replicate_groups(om$draws, n_sim)
  with_more <- function(scan, f) {
    scan <- c(scan, lapply(setdiff(f, scanned(scan, "f")), function(f) {
      run <- run_procedure(engine, with_settings(rule, list(scale = f)), wanted, threads)
      c(list(f = f), long_term_at(run$tallies[[1]], groups))
    }))
    scan[order(scanned(scan, "f"))]
  }
  if (is.null(f)) {
    most <- om$settings$max_f
    scan <- with_more(list(), c(0, signif(most / 2^(1:7), 3), most))
    scan <- with_more(scan, signif(min(most, 1.1 * reach_of(scan)) * (1:15) / 16, 3))
  } else {
    scan <- with_more(list(), c(0, f))
  }
  for (round in 1:6) scan <- with_more(scan, f_beside(scan))
  scan
}

scanned <- function(scan, name) vapply(scan, `[[`, 0, name)

points_of <- function(scan) {
  find_points(scanned(scan, "f"), scanned(scan, "catch"), scanned(scan, "risk"))$f
}

# The first F of a scan that is beyond all its reference points.
reach_of <- function(scan) {
  f <- scanned(scan, "f")
  points <- points_of(scan)
  if (is.na(points[["fmsy_upper"]])) max(f) else min(f[f > max(points, na.rm = TRUE)], max(f))
}

# The middle of the gap that holds each reference point, and of the two beside the highest catch,
# unless it is within 4% of its F already.
f_beside <- function(scan) {
  f <- scanned(scan, "f")
  gaps <- c(findInterval(points_of(scan), f), which.max(scanned(scan, "catch")) - 0:1)
  gaps <- intersect(gaps, which(diff(f) > 0.04 * f[-1] + 0.001))
  signif((f[gaps] + f[gaps + 1]) / 2, 4)
}

# Statistics over all replicates and pooled years. `errors` has a row for each of the `groups`, with
# what it adds to the error of the median catch, the median biomass and the risk.
long_term_at <- function(tally, groups) {
  by_year <- function(name) do.call(cbind, tally[joined(name, seq_len(pooled_years))])
  biomass <- by_year("measure")
  series <- list(catch = pooled(by_year("catch")), biomass = pooled(biomass))
  risks <- tally$years_below / pooled_years
  errors <- cbind(
    catch = series$catch$errors, biomass = series$biomass$errors, risk = risks - mean(risks)
  )
  c(
    rlang::set_names(as.list(c(series$catch$quantiles, series$biomass$quantiles)), curve_quantiles),
    list(
      risk = mean(risks), drift = drift_of(biomass, series$biomass$halves),
      errors = rowsum(errors, groups) / length(groups)
    )
  )
}

# `x` has a row for each replicate. `halves` has each one's share of years above the median, in the
# earlier and the later half. A share moves the median by the slope of the quantiles there.
pooled <- function(x) {
  q <- stats::quantile(x, c(0.05, 0.45, 0.5, 0.55, 0.95), names = FALSE)
  is_later <- seq_len(ncol(x)) > ncol(x) / 2
  halves <- (x > q[3]) %*% cbind(!is_later, is_later) / sum(is_later)
  above <- rowMeans(halves)
  errors <- (above - mean(above)) * (q[4] - q[2]) / 0.1
  list(quantiles = q[c(3, 1, 5)], halves = halves, errors = errors)
}

# The median biomass of the later half over that of the earlier, less 1; or 0 if the change is
# within three standard errors of none.
drift_of <- function(biomass, halves) {
  change <- halves[, 2] - halves[, 1]
  if (abs(mean(change)) <= 3 * stats::sd(change) / sqrt(length(change))) {
    return(0)
  }
  early <- seq_len(ncol(biomass) / 2)
  stats::median(biomass[, -early]) / max(stats::median(biomass[, early]), 1e-100) - 1
}

# The `f` of each reference point, or NA if the curves lack it, and the `msy`.
find_points <- function(f, catch, risk) {
  top <- highest_catch(f, catch)
  is_above <- f > top$f
  share <- catch / top$catch
  list(msy = top$catch, f = c(
    fmsy = top$f,
    fmsy_lower = crossing(c(top$f, rev(f[!is_above])), -c(1, rev(share[!is_above])), -0.95),
    fmsy_upper = crossing(c(top$f, f[is_above]), -c(1, share[is_above]), -0.95),
    fp05 = crossing(f, risk, 0.05), f50 = crossing(f, risk, 0.5)
  ))
}

# The `x` at which `y` first passes above the `level`, by a straight line between two values.
crossing <- function(x, y, level) {
  i <- which(y > level)[1] - 1:0
  if (!isTRUE(i[1] > 0)) {
    return(NA_real_)
  }
  x[i[1]] + diff(x[i]) * (level - y[i[1]]) / diff(y[i])
}

# The top of the curve is flat, and its medians are a little rough. So a cubic is fitted to the
# catches around the highest that are within 2% of it.
highest_catch <- function(f, catch) {
  best <- which.max(catch)
  if (catch[length(f)] >= 0.999 * catch[best]) {
    return(list(f = NA_real_, catch = NA_real_))
  }
  stretch <- data.table::rleid(catch >= 0.98 * catch[best])
  near <- which(stretch == stretch[best])
  if (length(near) < 5) {
    return(list(f = f[best], catch = catch[best]))
  }
  cubic <- function(x) outer(x - f[best], 0:3, `^`)
  fine <- seq(f[min(near)], f[max(near)], length.out = 401)
  smooth <- cubic(fine) %*% qr.solve(cubic(f[near]), catch[near], tol = 1e-12)
  list(f = fine[which.max(smooth)], catch = max(smooth))
}

# A row for each point, with a column for its F and for each of the `curves` there.
point_values <- function(f, curves) {
  found <- find_points(f, curves[, "catch"], curves[, "risk"])
  i <- findInterval(found$f, f, rightmost.closed = TRUE)
  weight <- (found$f - f[i]) / (f[i + 1] - f[i])
  values <- cbind(f = found$f, curves[i, ] * (1 - weight) + curves[i + 1, ] * weight)
  values[1:3, "catch"] <- ifelse(is.na(found$f[1:3]), NA, found$msy * c(1, 0.95, 0.95))
  values
}

# The points, with standard errors from a bootstrap of the groups of replicates.
point_table <- function(scan, seed) {
  f <- scanned(scan, "f")
  names <- rlang::set_names(c("catch", "biomass", "risk"))
  curves <- vapply(names, scanned, f, scan = scan)
  n <- nrow(scan[[1]]$errors)
  counts <- withr::with_seed(seed, stats::rmultinom(100, n, rep(1, n))) * sqrt(n / (n - 1))
  shifts <- vapply(scan, function(x) crossprod(counts, x$errors), matrix(0, 100, 3))
  values <- point_values(f, curves)
  again <- vapply(1:100, function(i) point_values(f, curves + t(shifts[i, , ])), values)
  errors <- round(apply(again, 1:2, stats::sd, na.rm = TRUE), 12) + 0 * values
  table <- data.table(point = rownames(values))
  for (name in colnames(values)) {
    set(table, j = paste0(name, c("", "_se")), value = list(c(values[, name]), c(errors[, name])))
  }
  table
}
