#' An operating model of any one stock
#'
#' `operating_model("single_stock", ...)` makes an operating model, the simulated truth on which
#' management procedures are tested, from your own assessment of one stock. Give that as the tables
#' below or, if it is from SAM, FLR, Stock Synthesis or SMS, as `draws = `[read_assessment()]. In
#' each simulated year, a procedure sees an estimate of the biomass and sets either a total
#' allowable catch (TAC) or a fishing mortality (F); see [single_stock_rules]. The year may have
#' seasons, and `autoplot(om, "calendar")` draws what happens when.
#' `vignette("another-fishery", package = "pelagicmse")` builds such a model step by step, and
#' `vignette("model-reference", package = "pelagicmse")` has the equations.
#'
#' Biomass and catch are in thousand tonnes (kt), numbers in billions and weights in grams. Each
#' table may be a data frame, the path of a file or a [data_source()]. A column whose header ends in
#' a unit, such as `weight_kg`, is converted. A value that is out of scale with the stock gets a
#' warning; `vignette("files", package = "pelagicmse")` gives the bounds.
#'
#' @section The stock:
#' Describe the stock with these arguments of `operating_model()`.
#' * `name` is a string, the stock's name in the results.
#' * `start_year` is an integer, the first year of the projection. The opening numbers are those on
#'   its first day. A year that opens in July 2020 is called 2020.
#' * `at_age` is a table with a row for each `age`, described below.
#' * `recruitment` is a named list or a table of one row, described below. Or it asks for curves to
#'   be fitted to the history; see [single_stock_recruitment].
#' * `history` is an optional table of the assessment's estimates for the past. It has a row for
#'   each `year`, up to `start_year` at the latest, and any of the columns `biomass`, `ssb`
#'   (spawning biomass), `recruits` and `catch`. It is shown in plots, and gives the default risk
#'   threshold. It also gives the biomass behind the first estimates if there is a `biomass_lag`,
#'   the recruits that a forecast averages, and the parents of the first recruits. You get a warning
#'   if it does not end near what the opening numbers weigh, as when `ssb` counts only females.
#'   `TSB` and `Catches` are read as `biomass` and `catch`. Each column has the date that it has in
#'   the results, so `catch` is by the stock's year, and `biomass` is that of its first day. If the
#'   survey is later in the year, give its real past values in `past`. A table from the ICES
#'   Standard Graphs is read as it stands. Its recruits are taken to be in thousands unless it says
#'   otherwise, and where it has no catch, that is its landings plus any discards.
#' * `source` is an optional string that says where the estimates came from. It is shown when the
#'   model is printed, and in reports.
#'
#' @section The table `at_age`:
#' Its ages start at 0 or 1. The last age, which can be at most 50, is a plus group: it holds all
#' the older fish too. Besides `age`, the columns are these.
#' * `n` is the number of fish when the projection opens. Leave it empty at age 0 to have the first
#'   year's recruits come from the stock-recruit curve.
#' * `m` is natural mortality, per year.
#' * `weight` is the weight of a fish at the start of the year, and `catch_weight` its weight in the
#'   catch.
#' * `maturity` is the share that is mature.
#' * `selectivity` is the fishing mortality at that age, relative to the other ages.
#' * `n_cv` is optional, and is the coefficient of variation (CV) of `n`. With it, every replicate
#'   (simulated future) draws its own opening numbers. They are lognormal and independent, with `n`
#'   as their medians.
#' * `f_before_spawning` and `m_before_spawning` are optional. They are the shares of the fishing
#'   and natural mortality that come before spawning, and may be called `PF` and `PM`.
#' * `season` and `year` are optional, and the next two sections explain them.
#'
#' @section Seasons:
#' With a column `season`, the table has a row for each age and season. There may be up to twelve
#' seasons. They are equal parts of the year, numbered from 1, and none may be left out.
#' * `m` and `selectivity` are then amounts within that season, so that they add up to the year's.
#'   Every F that you give or get is the sum over a year's seasons. A season with no fishing has a
#'   selectivity of 0.
#' * `weight` is that at the start of the season. It is needed in season 1 and in the
#'   `spawning_season`, `survey_season` and `tac_season`, and in all of them with a `max_harvest`.
#'   `catch_weight` is needed in the seasons that are fished.
#' * `maturity` and the two shares are read only in the `spawning_season`. The shares are of that
#'   season's mortality.
#' * `n` and `n_cv` go in the rows of season 1, or for recruits in the season in which they enter.
#'
#' Recruits enter at the youngest age, as the first season starts in which that age has any `m` or
#' `selectivity`. They come from the latest spawning before or at their entry, and from the one a
#' year earlier if the youngest age is 1. Give `recruit_lag` if that is wrong for your stock: for
#' example, if fish of age 1 on 1 January were spawned last spring, it is 1. Printing the model says
#' which spawning it takes.
#'
#' A TAC holds for twelve months from the start of `tac_season`. The fleet takes it at one F, spread
#' over the seasons as their selectivity says, unless you give `tac_shares`. If the first TAC year
#' opens after season 1, the seasons before it are fished under last year's limit. Give that in
#' `known`, as `previous_f` or `previous_tac`. Those seasons take their usual share of a TAC.
#'
#' @section Biology from past years:
#' With a column `year`, the table has its rows for each of several past years. Every simulated year
#' then draws one of those years at random for its mortality, weights and maturity, and draws again
#' for its selectivity. A forecast uses their mean. Give `n` in the rows of one year.
#'
#' @section The list `recruitment`:
#' * `sr_curve`, `sr_a`, `sr_b` and, if the curve has one, `sr_c` give a stock-recruit curve, as in
#'   [stock_recruit()]. In place of `sr_a` and `sr_b` you may give `unfished_recruits`, the
#'   recruitment with no fishing, and `steepness`, the share of it that is left at a fifth of the
#'   unfished spawning biomass.
#' * `sr_centre` says whether the curve gives the `"mean"` or the `"median"` of recruitment.
#' * `sigma_r` is the standard deviation of log recruitment about the curve.
#' * `s_cor` is optional, and is the correlation between one year's *residual*, its log deviation
#'   from the curve, and the next year's. It is 0 by default.
#' * `last_residual` is optional, and is the residual of the last recruits that `n` gives, in
#'   standard deviations. It is 0 by default.
#' * `sr_peak` and `sigma_peak` are needed only for a *peak regime*, a run of years with unusually
#'   high recruitment (see `peak_probability`). In those years they replace the curve and `sigma_r`.
#'
#' @section Posterior draws:
#' To carry the assessment's uncertainty into the simulation, give many plausible sets of values, or
#' *draws*. Each replicate then uses one of them. There are two ways to do so. The tables `at_age`,
#' `recruitment` and `history` may each have a column `draw`.
#'
#' Or give the argument `draws`: a table with a row for each draw, or anything that
#' `read_draws(fishery = "single_stock")` reads. Its columns are those of `recruitment`, and those
#' of `at_age` followed by the age, such as `n_1` or `m_0`. A column called just `m` holds for all
#' ages. A season or a past year comes before the age, as in `m_s2_1` or `m_y2002_s2_1`. Values that
#' are the same in every draw can stay in `at_age` and `recruitment`, but no value may be given
#' twice. [om_draws()] returns this table. If an assessment had not yet seen its recruits of age 1,
#' their `n` comes from the curve, and the column `curve_ages` counts such ages. A forecast treats
#' them as unseen.
#'
#' @section What is already known:
#' If the first years' estimates or limits are already known, give them in the table `known`, with a
#' row for each `year`. Its values replace the simulated ones under every procedure. Its columns are
#' the observations and announced limits of [single_stock_rules]. For a year whose catch is known,
#' give it as `catch`. It is then that year's TAC, and no scenario changes it. Earlier catches go
#' in `history`.
#'
#' @section Results:
#' [trajectories()] has a row for each of the stock's years. `biomass` and the numbers at age
#' (`n_1`, `n_2` and so on) are those at the start of `year`. `ssb` is counted at that year's
#' spawning, `recruits` as they enter, and the estimates `survey_biomass` and `survey_recruits` when
#' they are made. The `catch` in kt, the catch at age in billions (`catch_0`, `catch_1` and so on)
#' and the fishing mortality `f` are sums over the year. If the stock is too small to yield its
#' limit even at the highest fishing mortality, `max_f`, the catch is what it does yield, and
#' `harvest_capped` is `TRUE`.
#'
#' A limit, in [catch_limits()] and in `known`, belongs to the year in which it opens. So with a
#' `tac_season` after the first, a year's `catch` in the results is taken under two limits, and
#' differs from its TAC. A `catch` in `known` is that of the TAC year.
#'
#' @section Iberian sardine:
#' `operating_model("iberian_sardine", regime = )` is a ready-made single stock. Its tables are the
#' estimates of the 2018 assessment by the International Council for the Exploration of the Sea
#' (ICES). It projects from 2018 to 2048, and measures performance over the last ten years. The
#' `regime` chooses the level of recruitment: `"low"`, the default, as in 2006-17, or `"medium"`, as
#' in 1993-2015. The risk threshold is the breakpoint of that regime's stock-recruit curve, the
#' spawning biomass below which recruitment falls. The procedure sees the true biomass, without
#' error. Any other argument on this page replaces the ready-made value.
#'
#' @eval document_settings(single_settings(), "Assumptions")
#' @name single_stock
#' @examples
#' om <- operating_model(
#'   "single_stock",
#'   name = "sprat", start_year = 2025,
#'   at_age = data.frame(
#'     age = 0:3, n = c(NA, 20, 8, 5), n_cv = c(NA, 0.3, 0.2, 0.2), m = c(1.1, 0.8, 0.7, 0.7),
#'     weight = c(0, 7, 12, 15), catch_weight = c(4, 9, 13, 16), maturity = c(0, 0.6, 1, 1),
#'     selectivity = c(0.1, 0.7, 1, 1)
#'   ),
#'   recruitment = list(
#'     sr_curve = "beverton_holt", steepness = 0.7, unfished_recruits = 70, sr_centre = "mean",
#'     sigma_r = 0.6
#'   ),
#'   threshold = 80, biomass_cv = 0.25
#' )
#' om
#' run_mse(om, management_procedure("constant_catch", tac = 40), seed = 1)
#'
#' operating_model("iberian_sardine", regime = "medium", biomass_cv = 0.2)
#'
#' # Two half-years. The fish spawn on 1 July, and their recruits enter on that day.
#' halves <- data.frame(
#'   season = rep(1:2, each = 3), age = 0:2, n = c(NA, 20, 10, NA, NA, NA),
#'   m = c(0, 0.4, 0.5, 0.6, 0.4, 0.5), selectivity = c(0, 0.6, 0.7, 0.05, 0.3, 0.3),
#'   weight = c(0, 10, 22, 2, 16, 26), catch_weight = c(0, 13, 24, 5, 19, 27), maturity = c(0, 1, 1)
#' )
#' anchovy <- operating_model(
#'   "single_stock",
#'   name = "anchovy", start_year = 2025, at_age = halves, spawning_season = 2, threshold = 100,
#'   recruitment = list(
#'     sr_curve = "hockey_stick", sr_a = 40, sr_b = 100, sr_centre = "median", sigma_r = 0.7
#'   )
#' )
#' anchovy
#' autoplot(anchovy, "calendar")
NULL

stock_arguments <- c("name", "start_year", "at_age", "recruitment", "source")

single_stock_model <- function(framework, given, draws, history, known) {
  if (framework == "iberian_sardine") {
    return(iberian_sardine(given, draws, history, known))
  }
  offered <- c(names(framework_settings(framework)), stock_arguments, "draws", "history", "known")
  check_names(given, offered, "operating_model(\"single_stock\")")
  is_stock <- names(given) %in% stock_arguments
  base <- given_draws(draws)
  fitted <- if (!is.null(base)) own_calendar(base)
  fitted <- fitted[!names(fitted) %in% names(given)]
  assumed <- model_assumptions(framework, c(given[!is_stock], fitted), draws, known)
  settings <- assumed$settings
  check_settings_apply(single_idle_settings(settings), names(given), assumed$inherited)
  draws <- single_draws(given[is_stock], base, history, settings)
  if (is_assessed(base)) draws <- with_calendar(draws, fitted_settings(settings[calendar_settings]))
  p <- draws$parameters
  om <- new_object(
    "pelagic_om",
    framework = framework, stocks = p$stock[1], start_year = as.integer(p$start_year[1]),
    settings = settings, draws = draws, known = NULL
  )
  om <- with_table(om, "past", read_past)
  om <- replace(om, "known", list(single_known(assumed$known, om)))
  note_idle_biology(p, settings)
  check_single_model(om)
  warn_of_single_scale(om)
  warn_of_failures(draws)
  om <- with_scenario(om)
  warn_of_short_catches(om)
  om
}

is_assessed <- function(draws) {
  !is.null(draws) &&
    (inherits(draws, "pelagic_fit") || length(c(draws[["proof"]], own_calendar(draws))) > 0)
}

single_known <- function(known, om) {
  own <- list(year = year_column(), catch = column(unit = "biomass"))
  specs <- replace(single_observation_specs(), names(own), own)
  input <- read_known(known %||% data.table(year = numeric()), om, specs, may_be_empty = TRUE)
  with_known_catch(input$table, input$arg)
  unseen <- setdiff(single_mid_year, observed_on(om))
  unseen <- intersect(unseen, names(filled_columns(input$table)))
  if (length(unseen) > 0) {
    warn_unused(
      "{.field {unseen}} in {.arg known} {?has/have} no effect without {.arg recruit_month}."
    )
  }
  fixed_table(setorderv(input$table, "year"))
}

# A catch that was taken is that year's TAC, and is set in place. The column stays if it has any.
with_known_catch <- function(x, at) {
  rows <- which(x$catch != x$announced_tac)
  if (length(rows) > 0) {
    hint <- "Give the catch alone, or the TAC with the share that was `landed` in a scenario."
    abort_cell(at, "catch", rows, x$catch, "is not that year's announced_tac", hint)
  }
  set(x, j = "announced_tac", value = fcoalesce(x$announced_tac, x$catch))
  check_agreement(statements(list(table = x, arg = at), fishery_named("single_stock")))
  check_single_observations(x, at)
  if (all(is.na(x$catch))) set(x, j = "catch", value = NULL)
}

check_single_stock <- function(om) {
  om <- check_class(om, "pelagic_om", "operating_model")
  if (fishery_of(om)$name != "single_stock") {
    abort("{.arg om} must be a model of a single stock, not of {fishery_of(om)$title}.")
  }
  om
}

check_among_ages <- function(x, ages, arg) {
  if (!all(x %in% ages)) {
    abort("{.arg {arg}} has {setdiff(x, ages)}, but the stock's ages are {year_span(ages)}.")
  }
}

check_single_model <- function(om) {
  settings <- om$settings
  check_among_ages(settings$f_ages, ages_in(om$draws$parameters), "f_ages")
  selectivity <- filled_traits(trait_arrays(om$draws$parameters), single_calendar(om))$selectivity
  if (any(reference_selectivity(selectivity, settings$f_ages)$total == 0)) {
    abort("{.field selectivity} is 0 at all {.arg f_ages}.")
  }
  late <- om$draws$history$year[om$draws$history$year > om$start_year]
  if (length(late) > 0) {
    abort("{.arg history} has {year_span(late)}, after the {.arg start_year} of {om$start_year}.")
  }
  single_threshold(om)
  check_calendar(om)
  warn_of_fitted_lag(om)
  lag <- seq_len(settings$biomass_lag)
  known <- known_in(om, "biomass", om$start_year + lag - 1)
  unseen <- is.na(colSums(past_biomass(om))) & is.na(known)
  if (any(unseen)) {
    abort(c(
      "With a {.arg biomass_lag} of {max(lag)}, {.arg history} needs
       {.field {settings$survey_measure}} for {year_span(om$start_year - rev(lag)[unseen])}.",
      i = "Or give the real estimate in {.arg known}, as the {.field biomass} of the year that
           sees it."
    ))
  }
}

# The history may be empty.
past_series <- function(om, name, years = NULL) {
  history_matrix(om$draws$history, om$stocks, name, years, count_draws(om$draws))
}

# What the estimates of the years before the opening one are of, oldest first.
past_biomass <- function(om) {
  past_series(om, om$settings$survey_measure, years_before(om$start_year, om$settings$biomass_lag))
}

single_threshold <- function(om) {
  if (!is.null(om$settings$threshold)) {
    return(om$settings$threshold)
  }
  measure <- om$settings$risk_measure
  past <- past_series(om, measure)
  if (any(rowSums(!is.na(past)) == 0)) {
    abort("Give a risk {.arg threshold}, or a {.arg history} of {.field {measure}}.")
  }
  apply(past, 1, min, na.rm = TRUE)
}

# Point estimates are written out in a report's code. Many draws come from a file.
single_arguments <- function(om) {
  p <- om$draws$parameters
  at_age <- if (nrow(p) == 1 && !any(c("set", "curve_ages") %in% names(p))) at_age_table(p)
  if (is.null(at_age)) {
    return(list(draws = NA))
  }
  history <- om$draws$history
  c(
    list(
      name = om$stocks, start_year = om$start_year, source = om$draws$source,
      at_age = at_age, recruitment = as.list(p)[names(p) %in% names(single_recruitment_specs())]
    ),
    if (nrow(history) > 0) list(history = history[c("year", history_series(history))])
  )
}

describe_single <- function(om) {
  s <- om$settings
  c(
    Ages = paste0(year_span(ages_in(om$draws$parameters)), "+"), describe_calendar(om),
    Estimate = if (s$biomass_cv + s$numbers_cv + s$biomass_lag == 0 && s$biomass_bias == 1) {
      paste("a procedure sees the true", s$survey_measure)
    } else {
      sprintf(
        "%s, with a bias of %s, a CV of %s and a lag of %d",
        s$survey_measure, s$biomass_bias, s$biomass_cv, s$biomass_lag
      )
    }
  )
}

# What a fit assumed, or else what was done to an imported assessment and its recruitment.
single_notes <- function(om) {
  notes <- om$draws[["notes"]]
  if (is.null(notes)) {
    return(recorded_notes(om))
  }
  rlang::set_names(list(notes_by_topic(notes)), om$stocks)
}

single_biology <- function(om, stock) {
  p <- yearly_parameters(om)
  ends <- range(ages_in(p))
  c(
    list("Weight of the opening numbers (kt)" = opening_biomass(p, ages_in(p))),
    rlang::set_names(as.list(p)[aged("m", ends)], paste0("M at age ", ends, c("", "+")))
  )
}
