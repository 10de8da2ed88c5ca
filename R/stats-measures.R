# What a run measures besides the usual: its `statistics`, `periods`, `low_tac` and `risk`.

# What is to be measured on `models` besides the usual: those of the three arguments that were
# given.
check_measures <- function(statistics, periods, low_tac, models) {
  if (all(is.null(statistics), is.null(periods), is.null(low_tac))) {
    return(NULL)
  }
  measures <- Filter(length, list(
    statistics = check_named_list(statistics, "statistics", check_statistic),
    periods = check_named_list(periods, "periods", check_period, models),
    low_tac = if (!is.null(low_tac)) {
      stocks <- stocks_of(models)
      kilotonnes("biomass", function(x, arg) check_limits(x, stocks, arg, Inf))(low_tac, "low_tac")
    }
  ))
  if (length(measures) == 0) {
    return(NULL)
  }
  warn_of_masses(measures$low_tac, models[[1]], "low_tac")
  all <- statistics_of(measures)
  for (names in list(names(all), vapply(all, `[[`, "", "label"))) {
    if (anyDuplicated(names)) {
      abort("Two statistics would be called {.val {names[duplicated(names)][1]}}; rename yours.")
    }
  }
  measures
}

# For an argument of masses that are named by stock. Their `kind` is "tac" or "biomass".
warn_of_masses <- function(values, om, arg, kind = "tac") {
  fishery <- fishery_of(om)
  for (stock in intersect(names(values), reported_stocks(om))) {
    sticks <- fishery$yardsticks(om)
    own <- sticks[[joined(fishery$model$reported(om)[[stock]], kind)]] %||% sticks[[kind]]
    warn_of_argument_sizes(rlang::set_names(list(values[[stock]]), arg), judging(arg, own))
  }
}

check_named_list <- function(x, arg, check, ...) {
  if (length(x) == 0) {
    return(NULL)
  }
  check_length(x, 1000, arg)
  if (!rlang::is_bare_list(x) || !rlang::is_named(x) || anyDuplicated(names(x))) {
    abort(
      c("{.arg {arg}} must be a list with distinct names.", i = "See {.code ?custom_statistic}.")
    )
  }
  Map(function(item, name) check(item, paste0(arg, "$", name), ...), x, names(x))
}

check_period <- function(years, arg, models) {
  years <- check_wholes(years, arg)
  if (any(diff(years) != 1)) {
    abort("{.arg {arg}} must be a run of years, such as {min(years)}:{max(years)}.")
  }
  for (om in models) {
    outside <- setdiff(years, projected_years(om))
    if (length(outside) > 0) {
      abort(
        "{.arg {arg}} has {year_span(outside)}, outside the projection of
         {year_span(projected_years(om))}."
      )
    }
  }
  years
}

# A copy that carries the objects which its functions use.
portable_measures <- function(measures) {
  if (!is.null(measures$statistics)) measures$statistics <- self_contained(measures$statistics)
  if (!is.null(measures$risk)) measures$risk <- lapply(measures$risk, portable_limit)
  measures
}

portable_limit <- function(x) {
  if (!is.function(x$statistic)) {
    return(x)
  }
  f <- self_contained(list(x$statistic))[[1]]
  with_fields(x, statistic = f, span = if (!is.null(x$span)) replace(x$span, "statistic", list(f)))
}

# What decides a run's numbers. The value and name of a limit do not, but what it has counted does.
hashed_measures <- function(measures) {
  keys <- names(limit_spans(measures))
  c(without_limits(measures), if (length(keys) > 0) list(risk = sort(keys, method = "radix")))
}

describe_measures <- function(measures) {
  periods <- measures$periods
  levels <- measures$low_tac
  c(
    Periods = if (!is.null(periods)) toString(
      paste(names(periods), vapply(periods, year_span, ""))
    ),
    "Low TAC" = if (!is.null(levels)) toString(paste(names(levels), "below", levels, "kt"))
  )
}

# `runs` are all those of a call, on any model.
note_idle_statistics <- function(measures, runs) {
  columns <- unlist(lapply(runs, function(run) lapply(run$tallies, names)))
  idle <- Filter(function(name) !own_column(name) %in% columns, names(measures$statistics))
  if (length(idle) > 0) warn_unused("{.arg statistics}: {.val {idle}} gave no value for any stock.")
  for (x in Filter(function(x) is.function(x$statistic) && !isTRUE(x$is_brought), measures$risk)) {
    tallies <- lapply(runs, function(run) in_period(run, x$span$key)$tallies[[x$stock]])
    columns <- unlist(lapply(tallies, names))
    if (length(columns) > 0 && !own_column(x$own_name %||% "value") %in% columns) {
      warn_unused("The statistic of limit {.val {x$id}} gave no value for {x$stock}.")
    }
  }
}

# With one stock, a limit need not name it.
check_limits <- function(risk, stocks, arg = "risk", max = 1, min = 0) {
  if (length(stocks) == 1 && length(risk) == 1 && is.null(names(risk))) names(risk) <- stocks
  check_that(checkmate::check_numeric(
    risk, min, max,
    finite = TRUE, any.missing = FALSE, min.len = 1, names = "unique"
  ), arg)
  for (stock in setdiff(names(risk), stocks)) {
    abort("{.arg {arg}} names {.val {stock}}; the stocks here are {.val {stocks}}.")
  }
  risk
}
