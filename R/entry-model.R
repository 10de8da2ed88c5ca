# The functions that choose a fishery by its framework.

check_framework <- function(framework) check_choice(framework, of_fisheries(~ .x$frameworks))

#' Define an operating model
#'
#' An operating model is the simulated truth on which management procedures are tested. It has two
#' parts. Its *draws* are plausible sets of values for the stocks' numbers, mortality and
#' recruitment, sampled from the posterior distribution of an assessment. Its *assumptions* say how
#' the surveys observe the stocks, and how the fleet turns catch limits into catches.
#'
#' `"single_stock"` makes a model of any one stock from your own tables, and `"iberian_sardine"` is
#' an example of it. Both are described in [single_stock]. The rest of this page is about South
#' African sardine and anchovy. `vignette("glossary", package = "pelagicmse")` shows that fishery's
#' calendar, and `vignette("model-reference", package = "pelagicmse")` gives the equations.
#'
#' @section The South African frameworks:
#' A framework is a set of default assumptions and draws. Each follows the paper in which one
#' operational management procedure (OMP) was developed; [pelagicmse-package] lists the papers. The
#' *projection* is the span that is simulated, and the *horizon* is the part of it over which
#' performance is measured.
#'
#' | framework | stocks | projection | horizon |
#' |---|---|---|---|
#' | `"omp17"` with `start_year = 2023` | sardine, anchovy | November 2023 to 2044 | 2025-2044 |
#' | `"omp17"` | sardine, anchovy | November 2015 to 2036 | 2017-2036 |
#' | `"omp08"` | sardine, anchovy | November 2006 to 2026 | 2007-2026 |
#' | `"omp18rev"` | anchovy | November 2019 to 2040 | 2021-2040 |
#'
#' In `"omp17"`, sardine are either one stock or two *components*, which live west and south-east of
#' Cape Agulhas. Each November some of the west's fish move to the south.
#'
#' The draws that come with the package are its own fit to public data, not the official assessment.
#' In the fit of two components, movement is only weakly determined, because the data on parasites
#' that reveal it are not public. Half of the `"omp08"` draws have a standard deviation of log
#' sardine recruitment (`sigma_r`) of 0.5 and half have 0.6, as in that paper.
#'
#' The public data have no total allowable catch (TAC) for 2023, and no recruit survey after 2016.
#' So in the 2023 models, the catches of 2023 stand in for the previous TACs when a rule limits how
#' far the first year's TACs may fall, and the opening recruits come from the stock-recruit curve.
#' With no fishing, the sardine of these models grow well past anything seen since 2005. So test
#' procedures with `recruitment_period = list(sardine = 2005:2022)` as well, which keeps recruitment
#' at its recent level. `vignette("today", package = "pelagicmse")` shows both futures.
#'
#' Any model can be given a `scenario`, which changes chosen years and stocks; see [scenarios].
#'
#' @section Terms used in the assumptions:
#' * The *November survey* estimates each stock's biomass, in thousand tonnes (kt). The *recruit
#'   survey*, in about mid-May, estimates the number of *juveniles*, the fish of age 0, in billions.
#'   A CV is a coefficient of variation: the standard error of an estimate divided by the estimate.
#' * The *directed* fishery is the one that targets adult sardine. Other sardine are *bycatch*:
#'   juveniles are caught with anchovy, and both adults and juveniles with redeye (round herring). A
#'   procedure sets an allowance for the bycatch with anchovy, and when that is used up the anchovy
#'   fishery closes.
#' * The *bycatch ratio* is the weight of juvenile sardine caught per unit weight of anchovy.
#' * The *initial* anchovy TAC is set in January, and may be raised after the recruit survey.
#' * A *risk threshold* is the biomass below which a stock counts as too low in
#'   [performance_table()].
#' * A *residual* is the gap, on the log scale, between an estimate and its expected value, such as
#'   between a year's recruitment and the stock-recruit curve.
#' * A *peak regime* is a run of years with very high sardine recruitment, like 2000-04.
#' * A *flag* is `TRUE` or `FALSE`.
#'
#' @param framework String: `"omp17"`, `"omp08"`, `"omp18rev"`, `"single_stock"` or
#'   `"iberian_sardine"`; see below.
#' @param sardine String: `"single"` for one sardine stock or, with `"omp17"` only, `"two_stock"`
#'   for a west and a south component. If you leave it out, it follows `draws`.
#' @param ... Any assumptions that you want to change, by name. They are listed under Assumptions,
#'   where each default is followed by the frameworks that have it. An assumption that has no effect
#'   on the chosen model is an error, or is named in a message.
#' @param draws `NULL` for the draws that come with the package; or an object from [read_draws()],
#'   [condition_om()], [mix_draws()] or `operating_model()`; or a data frame like [om_draws()]. The
#'   projection opens in the last November of the draws' history. A mixture of operating models
#'   brings their assumptions with it, whereas one model gives only its draws.
#' @param history Data frame like [om_history()]: each draw's estimates of the past, to go with a
#'   data frame of `draws`.
#' @param known Data frame or path of a file, like [known_values()]: the catch limits and surveys of
#'   the first years, where these are already known. `NULL` takes the paper's values or, in another
#'   start year, the stand-ins described below. The last real survey of a fit is added, unless the
#'   table has a column for it.
#' @param start_year Integer: the year in whose November the projection opens. The package has
#'   `"omp17"` draws for 2015 and for 2023. `NULL` is the paper's year, or the last year of `draws`.
#' @eval document_settings(om_settings(), "Assumptions")
#' @return An operating model, of class `pelagic_om`, for [run_mse()], [om_draws()] and
#'   [om_history()]. It cannot be edited. To change an assumption, make another model, with
#'   `draws = om` if you want to keep the draws of `om`.
#' @examples
#' operating_model("omp17")
#' operating_model("omp17", start_year = 2023, recruitment_period = list(sardine = 2005:2022))
#' operating_model("omp17", sardine = "two_stock", movement = "biomass")
#' operating_model("omp08", peak_probability = 1 / 40)
#' @export
operating_model <- function(framework = "omp17", sardine = "single", ..., draws = NULL,
                            history = NULL, known = NULL, start_year = NULL) {
  if (isS4(framework) || is.list(framework)) refuse_foreign(framework, "framework")
  if (inherits(framework, "pelagic_draws")) {
    abort("Give a framework first, such as {.val single_stock}, and these as {.arg draws}.")
  }
  fishery <- fishery_with(check_framework(framework))
  refuse_foreign(draws, "draws")
  given <- c(if (!missing(sardine)) list(sardine = sardine), list(...))
  given$start_year <- start_year
  fishery$model$make(framework, given, draws, history, known)
}

#' What is already known of a projection's first years
#'
#' A South African assessment ends in November. By the time that procedures are tested, the next
#' year's catch limits have usually been set, and its recruit survey has been made. An operating
#' model takes these as data. This function returns the table that goes with each framework, as a
#' pattern for your own table in `operating_model(known = )`, whatever your start year.
#'
#' Every value in the table replaces the simulated one, under every procedure, and `NA` leaves a
#' value to be simulated. There is one row for each year, starting with the year after the last
#' November of the assessment. The columns are those of the `observations` of [recommend_tac()], so
#' the biomass in a row is the survey of the November before. There are also these columns.
#' * `sardine_recruits_cv`, `sardine_south_recruits_cv` and `anchovy_recruits_cv` are the
#'   coefficients of variation of the recruit survey, and `sardine_catch_before_survey` is the
#'   number of juvenile sardine caught before it, in billions. They are used to work out the
#'   recruitment of the opening November.
#' * `anchovy_catch_limit` is the most that the fleet took of the total allowable catch (TAC) of
#'   anchovy, in thousand tonnes (kt). The anchovy allowed to holders of sardine rights, the model's
#'   `anchovy_tab`, is caught on top of it. So the 259.705 of 2016 gives the 260.205 kt that was
#'   landed.
#'
#' The first row needs last year's TACs, unless this year's have been announced. It need not have
#' the November survey, because draws from [condition_om()] bring their last one with them. To have
#' that survey simulated instead, give its column with `NA` in it.
#'
#' @param framework String: a framework of [operating_model()]. The columns for one stock are
#'   described in [single_stock].
#' @param start_year Integer: a start year for which the package has a South African model, such as
#'   2023, to get the table that this model holds. `NULL` gives the table of the framework's paper.
#' @return A data.table with a row for each year.
#' @examples
#' str(known_values("omp17"))
#' known_values("omp17", start_year = 2023)
#'
#' # The same model in January 2016, before any limit was set
#' january <- data.frame(
#'   year = 2016, sardine_biomass = 363.23, anchovy_biomass = 1944.258,
#'   previous_sardine_tac = 75, previous_anchovy_tac = 450
#' )
#' operating_model("omp17", known = january, start_recruitment = "curve", lead_in = 0)
#' @export
known_values <- function(framework = "omp17", start_year = NULL) {
  fishery_with(check_framework(framework))$model$known(framework, start_year)
}
