# What a forecast starts from, as src/core/single_stock/forecast.h reads it. A *start* has the
# engine's `model`, the `outlook` and `draw` of each row, and the years that are `lacking` recruits.
# Its opening numbers at any `unseen` ages are assumed recruits too.

forecasts <- function(mp) mp$rule == "escapement" || isTRUE(mp$settings[["forecast"]])

# The columns that a procedure's forecast adds to its limits.
forecast_columns <- function(mp) {
  if (forecasts(mp)) {
    has_f <- !identical(mp$settings[["output"]], "tac")
    c("forecast_biomass", "forecast_f")[c(mp$rule == "ramp", has_f)]
  }
}

# A year of none would make the geometric mean 0, so it counts as a gap. Fish past age 1 that come
# from the curve have waited since they were recruits.
past_recruits <- function(om, years) {
  x <- past_series(om, "recruits", years)
  ages <- om$start_year + 1 - years
  for (i in which(ages <= count_curve_ages(om$draws$parameters))) {
    x[, i] <- om$draws$parameters[[aged("n", ages[i])]]
  }
  replace(x, which(x == 0), NA)
}

# The past years that the mean of recruits can reach, and that the history has none for.
unknown_recruits <- function(om) {
  years <- years_before(om$start_year, om$settings$forecast_recruits)
  as.double(years[is.na(colSums(past_recruits(om, years)))])
}

# Those that the forecast for `year` would need, in a simulation of this engine `model`.
lacking_recruits <- function(model, year) {
  s <- model$om$settings
  counted <- max(model$start_year, if (!model$misses_surveys) year - s$biomass_lag)
  is_given <- model$recruits_given || model$calendar$recruit_age == 1
  first <- counted - s$forecast_recruits + (is_given && counted == model$start_year)
  model$unknown_recruits[model$unknown_recruits >= first]
}

refuse_lacking_recruits <- function(years, remedy = NULL) {
  abort(c(
    "The forecast lacks its past recruits: the model's {.arg history} has no {.field recruits}
     above 0 for {year_span(years)}.",
    i = paste0("Give them, or a smaller {.arg forecast_recruits}", remedy, ".")
  ))
}

# For a user's rule. `recalled` is what the engine holds at the decision of `year`.
simulated_start <- function(recalled, model, year, draws) {
  list(
    model = model[c("n_draws", "calendar", "usual")], outlook = recalled, draw = as.double(draws),
    lacking = lacking_recruits(model, year)
  )
}

# The first year whose opening limit is not known.
first_open_year <- function(om) {
  years <- om$start_year + 0:nrow(om$known)
  years[!is_announced(om, joined(limit_kinds, "initial"), years)][1]
}

is_announced <- function(om, limits, years) {
  Reduce(`|`, lapply(announced_name(limits), function(name) !is.na(known_in(om, name, years))))
}

# The first year whose limit is not settled. That is the year before, if it awaits its revision.
advice_year <- function(om) {
  year <- first_open_year(om)
  may_be_revised <- !is.null(om$settings$recruit_month) && year > om$start_year
  year - (may_be_revised && !is_announced(om, limit_kinds, year - 1))
}

# The `tac` or `f` that is known for each year from the opening, up to the one before `year`.
known_limits <- function(om, year = advice_year(om)) {
  years <- utils::head(om$start_year:year, -1)
  lapply(rlang::set_names(limit_kinds), function(kind) {
    final <- announced_name(kind)
    fcoalesce(known_in(om, final, years), known_in(om, joined(final, "initial"), years))
  })
}

# One row, in which the model's opening numbers are the estimate. There is one real assessment, so
# each value is its median over any draws.
assessed_start <- function(om) {
  s <- om$settings
  calendar <- single_calendar(om)
  p <- lapply(om$draws$parameters, function(x) if (is.numeric(x)) stats::median(x) else x[1])
  model <- c(engine_biology(p, s, calendar), n_draws = 1)
  n <- lapply(aged("n", 0:calendar$oldest), function(name) p[[name]] %||% 0)
  unseen <- seq_len(count_curve_ages(om$draws$parameters))
  first <- if (length(unseen) == 0) p[[aged("n", calendar$recruit_age)]]
  n[[calendar$recruit_age + 1]] <- first %||% NA_real_
  years <- years_before(om$start_year - length(unseen[-1]), s$forecast_recruits - length(first))
  past <- past_recruits(om, years)
  past <- vapply(seq_along(years), function(i) stats::median(past[, i]), 0)
  known <- known_limits(om)
  if (calendar$tac > 1) known <- Map(c, opening_limit(om, model), known)
  when <- list(
    time = 0, start = (advice_year(om) - om$start_year) * calendar$n_seasons + calendar$tac - 1,
    recruits = exp(mean(log(fcoalesce(c(past, first), 1)))), scale = 1
  )
  n[unseen + 1] <- when$recruits
  list(
    model = model, outlook = c(list(when = when, n = n), lapply(known, as.list)), draw = 1,
    lacking = years[is.na(past)], unseen = unseen
  )
}

start_rows <- function(start, rows) {
  start$outlook <- rapply(start$outlook, function(x) x[rows], how = "replace")
  replace(start, "draw", list(start$draw[rows]))
}

with_recruits <- function(start, recruits) {
  start$outlook$when$recruits <- rep_len(recruits, length(start$draw))
  start$outlook$n[start[["unseen"]] + 1] <- list(start$outlook$when$recruits)
  replace(start, "lacking", list(numeric()))
}

# With all its fish multiplied by `scale` as the TAC year opens.
scaled_start <- function(start, scale) {
  start$outlook$when$scale <- scale
  start
}

# `work(start)`, unless that would depend on past recruits which the model lacks.
with_enough_recruits <- function(start, work, remedy = NULL) {
  if (length(start$lacking) == 0) {
    return(work(start))
  }
  tried <- lapply(c(0, 1000), function(recruits) work(with_recruits(start, recruits)))
  if (!identical(tried[[1]], tried[[2]])) refuse_lacking_recruits(start$lacking, remedy)
  tried[[1]]
}

# The `f`, `catch`, `ssb` and `next_ssb` of each row, where the one that is the `basis` is `wanted`.
run_forecast <- function(start, basis, wanted) {
  found <- engine_forecast(width = engine_width(), list(
    n_rows = length(wanted), basis = sub("catch", "tonnage", basis), wanted = wanted,
    recall = c(start, list(indices = list()))
  ))$options
  rlang::set_names(found, sub("tonnage", "catch", names(found)))
}
