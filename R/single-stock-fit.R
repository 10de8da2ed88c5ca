#' Fit any one stock to its catches, surveys and samples
#'
#' `fishery_data("single_stock", ...)` reads your tables, and
#' `condition_om("single_stock", data = )` fits an age-structured model to them. The fit becomes an
#' operating model with `operating_model("single_stock", draws = fit)`.
#' `vignette("fit-a-stock", package = "pelagicmse")` goes through an example, and states the model.
#'
#' Biomass and catch are in thousand tonnes (kt), numbers in billions, weights in grams and lengths
#' in centimetres. Each table may be a data frame, the path of a file or a [data_source()]. A header
#' that ends in a unit, such as `catch_t` or `numbers_millions`, is converted. A `season` is one of
#' up to twelve equal parts of the stock's year, and may be called `quarter`. Only `catch` and
#' `at_age` are needed.
#'
#' `fishery_data("iberian_sardine")` has the tables of that stock's 2018 assessment, and brings the
#' choices that the assessment made. Any table or choice of yours replaces the one of its name.
#'
#' @section Catches:
#' `catch` has the columns `year`, optionally `season` and `fleet`, and either `catch` or `numbers`
#' in each row. Its first year is the model's first, and its highest season is the number of
#' seasons. Or it may be wide, with a column for each fleet, such as `seine_t`.
#'
#' A fleet caught nothing in a season for which it has no row. A catch of `NA` between known ones is
#' estimated, with a prior about the years beside it, and so is that of a year with no rows at all.
#'
#' @section Indices:
#' `indices` has a row for each `year` of each `survey`, and years may be missing.
#' * `biomass`, spawning biomass (`ssb`) or `numbers` holds the estimate. Each survey uses one of
#'   them. Its catchability is estimated, so a relative index will do. But a biomass over 30,000 is
#'   refused, as it looks like tonnes.
#' * `cv` is the estimate's coefficient of variation, or `sd_log` the standard deviation of its log.
#'   If a survey has neither, its error is estimated.
#' * `timing` is the date as a fraction of the stock's year, so 0.5 is its middle. With only a
#'   `season`, the survey is made as that season starts. With neither it is on the year's first day,
#'   or for `ssb` at spawning.
#' * `min_age` and `max_age` are optional, and limit the ages that a survey sees. Or give an `age`,
#'   and each age becomes a survey of its own, such as `"acoustic age 1"`.
#'
#' Or it may be wide, with columns such as `acoustic_biomass`, `acoustic_cv` and `eggs_ssb`.
#'
#' @section Samples of ages and lengths:
#' `ages` and `lengths` have a row for each bin of each sample.
#' * `year` and `fleet` say whose sample it is. `fleet` is a fleet of `catch` or a survey of
#'   `indices`, and without it the samples are those of the only fleet.
#'   A fleet's sample is of one `season`, or without that of its whole year's catch. A
#'   survey's has the time of its index, unless you give a `timing`.
#' * `age`, or `length`, is the bin's lower edge. If length bins differ in width, give their `upper`
#'   edges too. The first and last bins also stand for all fish beyond them, and an age such as
#'   `"4+"` makes a plus group in one sample.
#' * `number` or `proportion` is the amount in the bin, on any scale. A bin that is left out, or
#'   `NA`, had no fish.
#' * `sample_size` is the sample's *effective* size: the number of fish that, drawn at random, would
#'   say as much. That is usually near the number of hauls, and far below the number measured. The
#'   fit tells you if the samples scatter much more than their sizes allow.
#' * `used` is optional here and in `indices`. Rows in which it is `FALSE` are left out.
#'
#' Or they may be wide, with a row for each sample and columns such as `age_0` or `9.5`.
#'
#' `ageing_error` has a row for each true `age`, with the standard deviation of its readings, `sd`.
#' Their `mean` is optional. It is the age plus 0.5 without bias, as a reading is rounded down. For
#' several kinds of error, number them in a column `ageing_error`, in this table and in `ages`.
#'
#' @section Biology:
#' `at_age` has a row for each `age`, from 0 or 1 to the plus group, and optionally for each `year`
#' and `season`. A year that is missing takes the latest earlier values. Its columns `m`, `weight`,
#' `catch_weight`, `maturity`, `f_before_spawning` and `m_before_spawning` are as in [single_stock].
#' So `m` is per year in a row with no season, and per season in a row with one. In place of
#' `maturity` you may give `spawning_weight`, the mature weight of an average fish. The table may be
#' wide, with columns such as `m_0` and `weight_1`. All fleets have the same catch weights.
#'
#' Check when the printed fit says that recruits enter. If they are of age 1 and spawning is after
#' the year's first day, they come by default from the spawning of two years before. For fish that
#' turn 1 on the 1 January after they were spawned, give `recruit_lag = 1`.
#'
#' `at_length` has the columns `length`, `weight` and `maturity`, and optionally `year`. Values
#' between its lengths are interpolated. Give each of weight and maturity in one of the two tables.
#' Weights at length take the place of `catch_weight` too, so each fleet then has its own.
#'
#' @section Lowestoft files:
#' `lowestoft` is a folder of the text files that SAM and FLR read, or their paths. They give
#' `catch`, `ages`, `indices` and `at_age`, unless you give that table too. A file is known by its
#' usual name, such as `cn.dat` or `canum.txt`, or else by the code on its second line.
#' * Catch numbers, catch and stock weights, natural mortality and maturity are needed. The shares
#'   of mortality before spawning and the surveys are optional. Landings and discards are not read.
#' * Numbers are in thousands and weights in kilograms, unless a file's title names another unit. A
#'   negative value is missing.
#' * Each year's catch at age is a sample of effective size 50. To change that, edit `ages` in the
#'   result and give it beside `lowestoft`.
#' * Each age of a survey is an index of its own, whose error is estimated. It is divided by its
#'   effort, and is taken in the middle of its period. Zeros are left out.
#'
#' @section Selectivity:
#' By default, a fleet or survey with samples has a logistic curve. It is by length if there are
#' lengths, and otherwise by age. It takes no age below the youngest that its samples have. A survey
#' with no samples sees all its ages equally, and a fleet with none is like the largest that has
#' some. If no fleet has any, fix their selectivity in `parameters`, or the fit fails its checks.
#'
#' To change a curve, give `selectivity` an entry for the fleet or survey. That is the name of a
#' form, or a list of these fields.
#' * `form` is `"logistic"`, `"dome"` (two halves of a bell curve), `"by_age"` (a free value for
#'   each age) or `"flat"`.
#' * `by` is `"age"` or `"length"`, for the first two forms.
#' * `ages` has the first age of each group that shares a value in the form `"by_age"`. One group is
#'   fixed at 1.
#' * `blocks` has the years in which a new curve starts.
#' * `by_season = TRUE` gives each season its own curve.
#' * `like` names another fleet or survey, whose selectivity this one shares.
#'
#' @section Parameters:
#' `parameters` is a list whose names are those below. A number fixes a parameter, and `NA`
#' estimates it within a wide range. `c(mean = , sd = )` gives it a normal prior, and
#' `c(median = , cv = )` a lognormal one. `lower`, `upper` and `start` may be added, or stand alone.
#'
#' A name such as `q` stands for all its parameters, and `"q[acoustic]"` for one.
#' `fit_table(fit, "estimates")` shows the full names, such as `"midpoint[seine,2006]"`. In this
#' table, a *wide* prior leaves the parameter to the data.
#'
#' | name | meaning | unless you change it |
#' |---|---|---|
#' | `unfished_recruits` | recruits with no fishing | wide |
#' | `steepness` | their share at 20% of unfished spawners | mean 0.75, sd 0.15 (Ricker 0.4) |
#' | `corner` | a hockey stick's corner, over the unfished spawners | uniform to 1 |
#' | `shape` | the modified Ricker's `sr_c` | uniform to 2 |
#' | `sigma_r` | standard deviation of log recruitment | median 0.6, log sd 0.5 |
#' | `s_cor` | its serial correlation | 0 in the fit, and then that of the residuals |
#' | `recruitment` | a year's log recruits, over the unfished ones | about the curve |
#' | `initial_recruitment` | recruits before the first year, over those | median 1, log sd 1 |
#' | `initial_f` | the steady F before the first year | median 0.2, log sd 1 |
#' | `m_scale` | multiplies natural mortality | 1 |
#' | `q` | a survey's catchability | wide |
#' | `extra_sd` | its added log error | 0, or with no CVs median 0.4, log sd 0.5 |
#' | `midpoint`, `peak` | where a logistic is at half, and a dome at 1 | wide |
#' | `width`, `left_width`, `right_width` | their scales, in years or cm | log sd 1 |
#' | `selectivity` | a value of the form `"by_age"` | wide |
#' | `length_young`, `length_old` | mean lengths at the `growth_ages` | wide |
#' | `growth_rate` | the von Bertalanffy rate | wide |
#' | `length_sd` | spread of length in the first, second and later ages | log sd 0.7 |
#' | `t0_sd`, `t0_cor` | scatter of birth dates in years, and its correlation | 0 and 0.5 |
#' | `catch` | a catch that is not known | CV 0.5 |
#'
#' @section From the fit to a projection:
#' The operating model opens in the year after the last one fitted. To use this year's survey, give
#' this year's expected catch too. Natural mortality, weights and maturity are the means of the last
#' `recent_years`. The model takes its calendar and `f_ages` from the fit, and a file from
#' [write_draws()] keeps them.
#'
#' A projection has one fleet. Its selectivity is the fleets' summed fishing mortality at each age
#' and season in the last `recent_years` that had a catch, and its catch weights are their means by
#' that mortality. So the fleets keep that balance of effort. The fit's surveys are not simulated:
#' give the error of the estimate that a rule sees to [operating_model()], as `biomass_cv`.
#'
#' @eval document_settings(stock_fit_settings(), "Choices")
#' @name single_stock_fit
#' @examples
#' data <- fishery_data("iberian_sardine")
#' data
#' head(data$ages)
#' @examplesIf interactive()
#' fit <- condition_om(
#'   "single_stock",
#'   data = data, n_draws = 0, selectivity = list(purse_seine = list(form = "dome", blocks = 2006)),
#'   parameters = list("q[depm]" = c(median = 1, cv = 0.2), steepness = NA)
#' )
#' fit
#' autoplot(fit, "compositions")
#' operating_model("single_stock", draws = fit, biomass_cv = 0.2)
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
         often do in Stock Synthesis. That makes the curve's level seem better known than it is."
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
  check_that(
    checkmate::check_numeric(x, 0, any.missing = FALSE, len = 2, unique = TRUE, sorted = TRUE), arg
  )
  as.numeric(x)
}

condition_stock <- function(framework, data, final_year, given, sampling) {
  data <- said_already(check_stock_data(data))
  options <- stock_options(given, data$choices)
  plan <- list(
    framework = "single_stock", data = data,
    final_year = final_year %||% last_whole_year(data$catch)
  )
  model <- stock_model(plan, options$name, options)
  check_stock_choices(plan, model, given)
  note_unfitted_rows(plan)
  part <- assess(model, plan, sampling)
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
  chosen <- resolve_settings(
    settings, "single_stock", given[names(given) != "sigma_r"], "condition_om()"
  )
  if (!is.null(given[["sigma_r"]])) {
    if (!is.null(chosen$parameters[["sigma_r"]])) {
      abort("{.arg sigma_r} is in {.arg parameters} too.")
    }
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
check_stock_choices <- function(plan, model, given) {
  data <- plan$data
  options <- model$options
  gears <- unique(c(data$catch$fleet, data[["indices"]]$survey))
  for (gear in setdiff(names(given[["selectivity"]]), gears)) {
    abort("{.arg selectivity} names {.val {gear}}, but the fleets and surveys are {.val {gears}}.")
  }
  years <- min(data$catch$year):plan$final_year
  for (gear in names(given[["selectivity"]])) {
    outside <- setdiff(options$selectivity[[gear]]$blocks, years)
    if (length(outside) > 0) {
      warn_unused(
        "The block of {gear} from {outside} has no effect on a fit to {year_span(years)}."
      )
    }
  }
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
  why <- paste("has no place in a fit to", year_span(years))
  note_left_out(why = why, rbindlist(lapply(names, function(name) {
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
