#' Your own statistics, periods and low catch limits
#'
#' A working group often wants to measure something that [performance_table()] does not. The
#' arguments `statistics`, `periods` and `low_tac` of [run_mse()], [run_grid()], [tune_mp()] and
#' [trade_off_curve()] add to its statistics. Whatever they add has standard errors, works with
#' `keep = "summary"` and on parallel workers, is shown in plots and reports, and can be tuned to.
#'
#' @section `statistics`:
#' This is a named list of functions. Each function takes a list `x` that describes one stock, and
#' returns one number for each replicate (simulated future). The statistic is the mean of those
#' numbers, so a function that returns 1 or 0 gives a probability.
#'
#' `x` has the following matrices. Each has a row for each replicate, and a column for each year of
#' the period or of the horizon, the years over which performance is measured.
#' * `biomass`, `ssb` (spawning biomass), `recruits`, `survey_biomass` and `catch` are as in
#'   [trajectories()], in thousand tonnes or, for recruits, in billions. South African stocks also
#'   have `directed_catch` and `bycatch`.
#' * `tac` is the year's final total allowable catch (TAC). For the west or south component of
#'   sardine, it is the part that is set for, or fished on, that coast. In a year whose limit is a
#'   fishing mortality, it is the catch.
#' * `threshold` is the replicate's risk threshold, and `year` is the year.
#'
#' `x$stock` is the stock's name. Your function is called for each stock, and also for the total of
#' two components; return `NULL` for any that it is not meant for. It is given up to `chunk_size`
#' replicates at a time, so each replicate's number must depend on its own row alone. That is
#' checked as it is for a rule, and any random numbers follow the seed; see [custom_procedures].
#'
#' @section `periods`:
#' This is a named list of runs of years, such as `list(short = 2017:2021, long = 2027:2036)`. Every
#' statistic is then given for each period as well as for the whole horizon. Its name has the
#' period's name added, as in `risk_short`. For a period, the statistics that begin with `final_`
#' are those of the period's last year.
#'
#' @section `low_tac`:
#' This is a numeric vector of levels in thousand tonnes, named by stock. Those stocks get the
#' statistic `low_tac_frequency`, the share of years in which their `tac`, as defined above, is
#' below the level.
#'
#' @name custom_statistics
#' @examples
#' # The share of years in which the survey finds under 336 kt of sardine on the west coast
#' lean_years <- function(x) if (x$stock == "sardine_west") rowMeans(x$survey_biomass < 336)
#' result <- run_mse(
#'   operating_model("omp17", "two_stock"), management_procedure("omp04"),
#'   seed = 1, keep = "summary", statistics = list(lean_years = lean_years),
#'   periods = list(short = 2017:2021), low_tac = c(sardine = 20)
#' )
#' performance_table(result, c("lean_years", "risk", "risk_short", "low_tac_frequency"))
NULL

# What is to be measured on `models` besides the usual: those of the three arguments that were
# given.
check_measures <- function(statistics, periods, low_tac, models) {
  if (all(is.null(statistics), is.null(periods), is.null(low_tac))) {
    return(NULL)
  }
  measures <- Filter(length, list(
    statistics = check_named_list(statistics, "statistics", function(x, arg) {
      check_that(checkmate::check_function(x), arg)
      if (length(formals(args(x))) == 0) abort("{.arg {arg}} must take an argument.")
      x
    }),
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
      c("{.arg {arg}} must be a list with distinct names.", i = "See {.code ?custom_statistics}.")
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
  measures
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
}

# Limits on the statistic that `about` describes. One of a user's own may take any value. A mass is
# judged by the first of any `models`.
check_limits_on <- function(about, limits, stocks, models = NULL, arg = "risk") {
  if (!about$base %in% names(built_in_statistics)) {
    return(check_limits(limits, stocks, arg, Inf, -Inf))
  }
  limits <- check_limits(limits, stocks, arg, if (is_share(about) && arg == "risk") 1 else Inf)
  kind <- c(average_catch = "tac", median_catch = "tac", final_biomass = "biomass")[about$base]
  if (!is.na(kind) && length(models) > 0) warn_of_masses(limits, models[[1]], arg, kind)
  limits
}

is_share <- function(about) {
  about$base %in% names(built_in_statistics) &&
    grepl("^(risk|share_below|.*_risk|.*_frequency)$", about$base)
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
