#' Procedures for a single stock
#'
#' On a [single_stock] model, a management procedure sets one limit for each year. It is
#' either a total allowable catch (TAC), in thousand tonnes (kt), or a fishing mortality (F), per
#' year. This page describes the rules that [management_procedure()] offers for it, what they see
#' and what they give.
#'
#' @section The rules:
#' * `management_procedure("ramp", output = , biomass = , level = )` sets the limit from the
#'   estimated biomass, by straight lines between points that you give. Below the first point the
#'   fishery is closed, and above the last the limit stays level. To make a step, repeat a biomass.
#'   For a constant F, give the one point `biomass = 0`. With `forecast = TRUE`, it reads a forecast
#'   of the biomass as the TAC year opens, and its F becomes the TAC that the forecast gives.
#' * `management_procedure("escapement", escapement = , f_cap = )` sets the TAC that, in a forecast,
#'   leaves `escapement` kt to spawn. The TAC is never above the catch at the F `f_cap`. If even no
#'   catch would leave too little, the fishery is closed.
#' * `management_procedure("index_ratio", newer = , older = )` multiplies last year's TAC by the
#'   mean of the `newer` latest estimates, or *indices*, over the mean of the `older` ones before
#'   them. These are the "1 over 2" and "2 over 3" rules of the International Council for the
#'   Exploration of the Sea. With a `trigger`, a *biomass safeguard* then multiplies the TAC by the
#'   newest index over the trigger, if that is below 1. A TAC of 0 stays 0.
#' * `management_procedure("constant_catch", tac = )` sets the same TAC every year.
#' * `management_procedure("no_catch")` takes nothing, apart from any catch that the model has as
#'   already known.
#' * `management_procedure("custom", january = )` is a rule of your own; see [custom_procedures].
#'   The function `january` takes the year's first decision, whichever month that falls in, and
#'   returns `list(tac = )` or `list(f = )`. If there is a function `mid_year`, it gets that list as
#'   `limits`, and returns the revised one.
#'
#' A ramp or a ratio rule can restrict how much its limit changes, with `max_increase` and
#' `max_decrease`. These compare with last year's final limit, and do not apply if that was 0. A
#' closure overrides them, and so does the safeguard.
#'
#' If the model has a recruit survey, a ramp or a rule of your own may revise its limit after that
#' survey, up or down. What has been caught by then stays caught, and a revised F holds for the rest
#' of the year.
#'
#' Without a forecast, an F acts on the true stock, so an error in the estimate of biomass changes
#' only which F is chosen. Such a run is no test of a wrong estimate, and wherever it is shown it
#' says so.
#'
#' If an estimate or a recruit survey is missed (see [scenarios]), a built-in rule that reads it
#' stops with an error, unless it has `missed_survey = "last"`. A rule of your own sees `NA`.
#'
#' [tune_mp()] adjusts the `scale` of a ramp or a ratio rule, the `f_cap` of an escapement rule, or
#' the constant `tac`, unless you name another parameter.
#'
#' @section The forecast:
#' The manager estimates the numbers at age as the model's `survey_season` starts, and sees them
#' `biomass_lag` years later. They have the bias and the yearly error of the biomass estimate, and
#' any error by age (`numbers_cv`). The forecast carries them to the start of the TAC year, through
#' the limits that are already set. It takes those limits as they were set, whatever the fleet
#' really caught. It then fishes at one F for twelve months, and that catch is the TAC. The true
#' stock must yield the TAC, so a wrong estimate gives a wrong F.
#' * The forecast follows the seasons' selectivity. It does so even if the fleet has `tac_shares` or
#'   a `max_harvest`, and a run then says that the two can differ.
#' * Recruits of age 0 are first seen in the season after they enter, and those of age 1 as they
#'   enter. Any that have not been seen are taken to be the geometric mean of the last
#'   `forecast_recruits` years, with the estimate's bias and yearly error. So the model's `history`
#'   needs `recruits`.
#' * The forecast knows each draw's biology, or its mean over any past years. It does not know what
#'   a scenario changes.
#' * Until the first simulated estimate is seen, it starts from an estimate of the opening numbers.
#'   After a missed estimate, it starts from the last one, and any `missed_scale` multiplies the
#'   stock that this gives for the start of the TAC year.
#' * If the estimate is of spawning biomass, a ramp reads that of the latest spawning by the start
#'   of the TAC year.
#'
#' [catch_options()] gives the same forecast as a table, and to a rule of your own. For real advice
#' from a rule that forecasts, give [recommend_tac()] a model of the latest assessment as `om`.
#'
#' @section Observations:
#' These are what a rule sees. With `year`, they are also the columns that [recommend_tac()] takes.
#' * `biomass` is the estimate from which the year's limit is set, in kt.
#' * `previous_tac` is last year's final TAC or, if that year had an F, its catch. `previous_f` is
#'   last year's final F, or `NA` if that year had a TAC. In the first year both are `NA`, unless
#'   the model's table `known` has them.
#' * `catch` and `previous_catch` are this year's and last year's catch, in kt. A rule can read them
#'   only with [recent()].
#' * At the revision, `recruits` is the recruit survey's estimate, in billions, and `catch_so_far`
#'   is the catch until then, in kt.
#' * A limit that has already been set goes in `announced_tac` or `announced_f`. If it may still be
#'   revised, it goes in `announced_tac_initial` or `announced_f_initial` instead.
#'
#' @section Limits:
#' [catch_limits()] and [recommend_tac()] give the limit that opened the year, as `tac_initial` or
#' `f_initial`, and the final limit, as `tac` or `f`. The columns of the kind that was not set are
#' `NA`. Each limit has a column ending in `_constraint`, which says what decided it: the rule's
#' `"formula"`; `"closed"`; its `"max_increase"`, `"max_decrease"`, `"f_cap"` or `"safeguard"`; a
#' `"constant"` catch; a limit that was already `"announced"`; or `"user"`, for a rule of your own.
#' A rule that forecasts adds the `forecast_biomass` that a ramp read, and the `forecast_f` that it
#' turned into a TAC, before any limit on change.
#'
#' @eval document_settings(single_rule_settings(), "Constants")
#' @name single_stock_rules
#' @examples
#' # The rule for Bay of Biscay anchovy: 0.4 times the spawning biomass less 2.6 kt, up to 33 kt
#' biscay <- management_procedure("ramp", output = "tac", biomass = c(24, 89), level = c(7, 33))
#' recommend_tac(biscay, data.frame(year = 2020, biomass = 86.229))
#'
#' own <- management_procedure(
#'   "custom",
#'   january = function(obs, share) list(tac = share * pmax(obs$biomass - 100, 0)), share = 0.1
#' )
#' om <- operating_model("iberian_sardine")
#' run_mse(om, list(biscay, own), seed = 1)
#'
#' # Leave 150 kt to spawn, at an F of at most 0.2
#' escapement <- management_procedure("escapement", escapement = 150, f_cap = 0.2)
#' recommend_tac(escapement, om = om)
#'
#' # The "1 over 2" rule, with changes of at most 80% and a safeguard
#' ratio <- management_procedure(
#'   "index_ratio",
#'   newer = 1, older = 2, max_increase = 0.8, max_decrease = 0.8, trigger = 120
#' )
#' recommend_tac(
#'   ratio, data.frame(year = 2020, biomass = 100, previous_tac = 14),
#'   history = data.frame(year = 2018:2019, biomass = c(150, 170))
#' )
NULL

single_january <- c("biomass", "previous_tac", "previous_f")
single_mid_year <- c("recruits", "catch_so_far")

single_rule_settings <- function() {
  of <- function(...) function(default, check, text) setting(for_each(c(...), default), check, text)
  ramp <- of("ramp")
  escapement <- of("escapement")
  ratio <- of("index_ratio")
  either <- of("ramp", "index_ratio")
  settings <- list(
    output = ramp(
      no_default, a_choice("tac", "f"),
      "String. Whether the ramp sets a catch limit, `\"tac\"`, or a fishing mortality, `\"f\"`."
    ),
    biomass = ramp(
      no_default, kilotonnes("biomass", check_rising),
      "Numbers, kt. The estimated biomass at each point of the ramp, from lowest to highest."
    ),
    level = ramp(
      no_default, kilotonnes("biomass", numbers()), "Numbers. The TAC (kt) or the F at each point."
    ),
    scale = either(
      1, a_number(0, 1000), "Number. Multiplies every `level` of a ramp, or the ratio of indices."
    ),
    max_increase = either(
      Inf, a_number(finite = FALSE),
      "Number. The largest yearly rise, as a share of last year's limit."
    ),
    max_decrease = either(
      1, a_share(), "Number. The largest yearly drop, as a share of last year's limit."
    ),
    recruits = ramp(
      NULL, or_null(check_rising),
      "Numbers, billions. To revise the limit after a recruit survey, give that survey's estimate
       at each point of the revision."
    ),
    multiplier = ramp(
      NULL, or_null(a_multiplier(numbers(max = 100))),
      "Numbers. What the revision multiplies the year's first limit by at each of those points. It
       runs in straight lines between them, and is flat beyond both ends."
    ),
    forecast = ramp(
      FALSE, a_flag(),
      "Flag. With `TRUE` the ramp reads a forecast of the biomass, and an F becomes a TAC."
    ),
    tac = of("constant_catch")(no_default, kilotonnes("biomass"), "Number, kt. The constant TAC."),
    escapement = escapement(
      no_default, kilotonnes("biomass"), "Number, kt. The spawning biomass that is to be left."
    ),
    f_cap = escapement(
      Inf, check_f_cap, "Number. The highest F that the rule allows, however large the stock is."
    ),
    spawning = escapement(
      "next_ssb", a_choice("next_ssb", "ssb"),
      "String. The escapement is for the first spawning after the TAC year, `\"next_ssb\"`, or for
       the one during it, `\"ssb\"`."
    ),
    newer = ratio(1L, a_whole(1, 20), "Integer. How many of the newest indices are averaged."),
    older = ratio(
      2L, a_whole(1, 20), "Integer. The number of indices before those that they are compared with."
    ),
    catch_years = ratio(
      NULL, or_null(function(x, arg) check_wholes(x, arg, lower = 1900, unique = TRUE)),
      "Integers. If there is no TAC of the year before to start from, the rule takes the mean catch
       of these years in its place."
    ),
    trigger = ratio(
      NULL, or_null(kilotonnes("biomass")),
      "Number, kt. Below this index the safeguard cuts the TAC in proportion; `NULL` for none."
    )
  )
  c(settings, fallback_settings(c("ramp", "escapement", "index_ratio")))
}

check_f_cap <- function(x, arg) if (identical(x, Inf)) x else check_number(x, 0, 20, arg = arg)

check_rising <- function(x, arg) {
  x <- numbers()(x, arg)
  if (is.unsorted(x)) abort("{.arg {arg}} must run from low to high.")
  x
}

check_ramp <- function(settings, given) {
  for (pair in list(c("biomass", "level"), c("recruits", "multiplier"))) {
    n <- lengths(settings[pair])
    if (n[1] != n[2]) abort("{.arg {pair}} need a value for each point, not {n[1]} and {n[2]}.")
  }
  if (identical(settings[["output"]], "f") && max(settings$level) > 20) {
    abort("A {.arg level} of {max(settings$level)} is no F. Is the {.arg output} a {.val tac}?")
  }
  if (is.finite(settings[["max_increase"]] %||% Inf) && settings$max_increase > 5) {
    abort("{.arg max_increase} is a share, such as 0.2 for 20%, not {settings$max_increase}.")
  }
}

limits_change <- function(mp) {
  is.finite(mp$settings[["max_increase"]] %||% Inf) || isTRUE(mp$settings[["max_decrease"]] < 1)
}

has_revision <- function(mp) !is.null(mp[["mid_year"]] %||% mp$settings[["recruits"]])

# The kind of limit that a built-in rule sets.
limit_kind <- function(k) {
  if (identical(k[["output"]], "f") && !isTRUE(k[["forecast"]])) "f" else "tac"
}
