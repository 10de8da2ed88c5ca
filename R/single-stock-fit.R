#' Fit any one stock to its catches, surveys and samples
#'
#' DOC
#' @eval document_settings(stock_fit_settings(), "Choices")
#' @name single_stock_fit
NULL

stock_fit_settings <- function() {
  own <- function(default, check, text) setting(list(single_stock = default), check, text)
  c(
    list(
      name = own(
        unnamed_stock, function(x, arg) check_stock_name(x), "String. The stock's name in results."
      ),
      sr_curve = own(
        "beverton_holt", a_choice(sr_curves), "String. The name of a curve of [stock_recruit()]."
      ),
      sr_centre = own(
        "mean", a_choice("mean", "median"),
        "String. Whether that curve, and so its steepness, is for the `\"mean\"` or the
         `\"median\"` of recruitment. An assessment with no bias correction has the median."
      ),
      sum_to_zero = own(
        FALSE, a_flag(),
        "Flag. Whether the recruitment residuals of all years but the last must add up to 0, as they
         often do in Stock Synthesis."
      ),
      selectivity = own(
        list(), check_selectivity, "List, named by fleet or survey; see the section on selectivity."
      ),
      parameters = own(
        list(), check_parameter_list, "List of fixed values and priors; see the section on those."
      ),
      recruit_season = own(
        NULL, or_null(a_whole(1, most_seasons)),
        "Integer. Recruits enter as this season starts. `NULL` is the first season in which `at_age`
         gives the youngest age any `m`."
      ),
      growth_ages = own(
        c(1, Inf), check_growth_ages,
        "Two numbers. The ages at which fish have the lengths `length_young` and `length_old`. With
         `Inf`, the second is the length that growth tends to."
      ),
      recent_years = own(
        3L, a_whole(1, 200),
        "Integer. A projection takes its biology and selectivity from this many of the last years."
      )
    ),
    single_settings()[c("start_month", "spawning_season", "recruit_lag", "f_ages")]
  )
}

check_growth_ages <- function(x, arg) {
  check_that(checkmate::check_numeric(x, 0, any.missing = FALSE, len = 2, unique = TRUE, sorted = TRUE), arg)
  as.numeric(x)
}

condition_stock <- function(framework, data, final_year, given, sampling) {
  data <- said_already(check_stock_tables(data))
  options <- stock_options(given, data$choices)
  plan <- list(
    framework = "single_stock", data = data,
    final_year = final_year %||% last_whole_year(data$catch)
  )
  check_stock_choices(plan, options, given)
  note_unfitted_rows(plan)
  part <- assess(plan, options$name, options, sampling)
  warn_of_fitted_scale(part$assessment)
  n_fleets <- data.table::uniqueN(data$catch$fleet)
  whose <- if (length(data$own) == 0) "public data" else "your data"
  new_fit(
    plan, rlang::set_names(list(part), options$name), part$draws,
    paste("pelagicmse's own fit to", whose),
    c(
      if (n_fleets > 1) paste(n_fleets, "fleets as one, by their recent F at age"),
      if (!is.null(data$choices)) "not the official assessment"
    ),
    fishery = "single_stock", assumptions = fitted_settings(options)
  )
}

# A user's choices go over those that a preset's data bring, fleet by fleet and parameter by
# parameter.
stock_options <- function(given, preset) {
  settings <- stock_fit_settings()
  check_names(given, c(names(settings), "sigma_r"), "condition_om(\"single_stock\")")
  chosen <- resolve_settings(settings, "single_stock", given[names(given) != "sigma_r"], "condition_om()")
  if (!is.null(given[["sigma_r"]])) {
    if (!is.null(chosen$parameters[["sigma_r"]])) abort("{.arg sigma_r} is in {.arg parameters} too.")
    chosen$parameters <- c(chosen$parameters, check_parameter_list(given["sigma_r"], "sigma_r"))
  }
  options <- resolve_settings(settings, "single_stock", preset %||% list(), "condition_om()")
  options$parameters[idle_parameters(given[["sr_curve"]] %||% options$sr_curve)] <- NULL
  for (name in c("selectivity", "parameters")) {
    chosen[[name]] <- replace(options[[name]], names(chosen[[name]]), chosen[[name]])
  }
  kept <- union(intersect(names(given), names(chosen)), c("selectivity", "parameters"))
  replace(options, kept, chosen[kept])
}

# What a user names must be in the model, and have an effect on it.
check_stock_choices <- function(plan, options, given) {
  data <- plan$data
  gears <- unique(c(data$catch$fleet, data[["indices"]]$survey))
  for (gear in setdiff(names(given[["selectivity"]]), gears)) {
    abort("{.arg selectivity} names {.val {gear}}, but the fleets and surveys are {.val {gears}}.")
  }
  years <- min(data$catch$year):plan$final_year
  for (gear in names(given[["selectivity"]])) {
    outside <- setdiff(options$selectivity[[gear]]$blocks, years)
    if (length(outside) > 0) {
      warn_unused("The block of {gear} from {outside} has no effect on a fit to {year_span(years)}.")
    }
  }
  model <- stock_model(plan, options$name, options)
  idle <- c(
    idle_parameters(options$sr_curve), if (!"t0" %in% model$parameters$name) "t0_cor"
  )
  check_parameter_names(
    options$parameters[intersect(names(options$parameters), names(given[["parameters"]]))],
    rows_at(model$parameters, which(!model$parameters$name %in% idle))
  )
  if (is.null(model$growth) && !is.null(given[["growth_ages"]])) {
    abort("{.arg growth_ages} has no effect without {.arg lengths} or {.arg at_length}.")
  }
}

note_unfitted_rows <- function(plan) {
  data <- plan$data
  years <- min(data$catch$year):plan$final_year
  surveys <- data[["indices"]]$survey[data[["indices"]]$year %in% years]
  names <- intersect(c("catch", "indices", "ages", "lengths"), names(data))
  note_left_out(why = paste("has no place in a fit to", year_span(years)), rbindlist(lapply(names, function(name) {
    x <- data[[name]]
    gear <- x[["fleet"]] %||% x$survey
    out <- !x$year %in% years | !gear %in% c(data$catch$fleet, surveys)
    list(survey = rep(name, sum(out)), stock = gear[out], year = x$year[out])
  })))
  unlisted <- setdiff(years, data$catch$year)
  if (length(unlisted) > 0) {
    cli::cli_warn(c(
      "{.arg catch} has no row for {year_span(unlisted)}, so that catch is estimated.",
      i = "Give 0 if there was none, or {.code NA} if it is not known."
    ), class = "pelagicmse_stand_in")
  }
}

# A catch and an index in different units still fit, but as a stock that is hardly fished.
warn_of_fitted_scale <- function(assessment) {
  most <- max(assessment$annual$harvest_proportion)
  if (isTRUE(most < 0.003) && length(assessment$undetermined) == 0) {
    cli::cli_warn(c(
      "The largest catch is only {signif(100 * most, 1)}% of the fitted biomass.",
      i = "Check that the catches and the indices are both in thousand tonnes, or in billions."
    ), class = "pelagicmse_scale")
  }
}
