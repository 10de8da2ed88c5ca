#' Procedures for a single stock
#'
#' On a [single_stock] model, a procedure sets either a TAC (kt) or a fishing mortality, F, at the
#' start of each year. If the model has a recruit survey, it may then revise that limit, up or down.
#' What has been caught stays caught, and a revised F holds for the rest of the year. An F acts on
#' the true stock, so an error in the estimate changes only which F is chosen.
#'
#' * `management_procedure("ramp", output = , biomass = , level = )` joins points with straight
#'   lines. Below the first point the fishery is closed, and above the last the limit is flat. To
#'   make a step, repeat a biomass. For a constant F, give the one point `biomass = 0`. A closure
#'   overrides the limits on yearly change. They compare with last year's final limit, and do not
#'   hold if that was 0.
#' * `management_procedure("constant_catch", tac = )` sets the same TAC every year.
#' * `management_procedure("no_catch")` takes nothing but what the model already knows of.
#' * `management_procedure("custom", january = )` is your own; see [custom_procedures]. `january`
#'   takes the year's first decision, whatever its month, and returns `list(tac = )` or
#'   `list(f = )`. Any `mid_year` function gets that list as `limits`, and returns the revised one.
#'
#' If an estimate or a recruit survey is missed ([scenarios]), the ramp stops, unless it has
#' `missed_survey = "last"`. A rule of your own sees `NA`.
#'
#' [tune_mp()] changes the ramp's `scale`, or the constant `tac`, unless you name another parameter.
#'
#' @section Observations:
#' These are what a rule sees, and the columns that [recommend_tac()] takes besides `year`.
#' * `biomass`: the estimate that the year's limit is set from, kt.
#' * `previous_tac`: last year's final TAC or, if it had an F, its catch. `previous_f`: its final F,
#'   or `NA` if it had a TAC. In the first year both are `NA`, unless the model's `known` has them.
#' * `catch` and `previous_catch`: this year's and last year's catch, kt, which only [recent()]
#'   reads.
#' * At the revision, `recruits`: the recruit survey, billions; and `catch_so_far`, kt.
#' * A limit that has already been set goes in `announced_tac` or `announced_f`. If it may still be
#'   revised, it goes in `announced_tac_initial` or `announced_f_initial`.
#'
#' @section Limits:
#' [catch_limits()] and [recommend_tac()] give the final `tac` and `f`, and the `tac_initial` and
#' `f_initial` that opened the year. Those of the kind that was not set are `NA`. Each has a column
#' ending in `_constraint` that says what set it: `"formula"`, `"closed"`, `"max_increase"`,
#' `"max_decrease"`, `"constant"`, `"announced"` or `"user"`.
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
#' run_mse(operating_model("iberian_sardine"), list(biscay, own), seed = 1)
NULL

single_january <- c("biomass", "previous_tac", "previous_f")
single_mid_year <- c("recruits", "catch_so_far")

single_observed <- function(om) {
  c(single_january, if (!is.null(om$settings$recruit_month)) single_mid_year)
}

single_rule_settings <- function() {
  ramp <- function(default, check, text) setting(list(ramp = default), check, text)
  settings <- list(
    output = ramp(
      no_default, a_choice("tac", "f"), "String. The ramp sets a `\"tac\"` or an `\"f\"`."
    ),
    biomass = ramp(
      no_default, kilotonnes("biomass", check_rising), "Numbers, kt. The biomass at each point."
    ),
    level = ramp(
      no_default, kilotonnes("biomass", numbers()), "Numbers. The TAC (kt) or the F at each point."
    ),
    scale = ramp(1, a_number(0, 1000), "Number. Multiplies every `level`."),
    max_increase = ramp(
      Inf, a_number(finite = FALSE), "Number. Largest yearly rise, as a share of last year's limit."
    ),
    max_decrease = ramp(1, a_share(), "Number. Largest yearly drop, as a share of the same."),
    recruits = ramp(
      NULL, or_null(check_rising),
      "Numbers, billions. The recruit survey at each point of a revision."
    ),
    multiplier = ramp(
      NULL, or_null(numbers(max = 100)),
      paste(
        "Numbers. What the revision multiplies the year's first limit by at each of those points.",
        "It runs in straight lines between them, and is flat beyond both ends."
      )
    ),
    tac = setting(
      list(constant_catch = no_default), kilotonnes("biomass"), "Number, kt. The constant TAC."
    )
  )
  c(settings, fallback_settings("ramp"))
}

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
  mp$rule == "ramp" && (is.finite(mp$settings$max_increase) || mp$settings$max_decrease < 1)
}

has_revision <- function(mp) !is.null(mp[["mid_year"]] %||% mp$settings[["recruits"]])

check_single_pairing <- function(mp, om) {
  if (has_revision(mp) && is.null(om$settings$recruit_month)) {
    abort(c(
      "Procedure {.val {mp$name}} revises its limit, but the model has no recruit survey.",
      i = "Give {.fn operating_model} a {.arg recruit_month}."
    ))
  }
  if (limits_change(mp)) note_no_previous(mp, om)
  k <- mp$settings
  catches <- c(k[["tac"]], if (identical(k[["output"]], "tac")) k$level)
  p <- om$draws$parameters
  size <- stats::median(pmax(single_capacity(om), opening_biomass(p, ages_in(p))))
  if (size > 0 && max(k[["biomass"]], catches, 0) > 50 * size) {
    cli::cli_warn(c(
      "Procedure {.val {mp$name}} has a biomass or a TAC of over 50 times the stock's
       {signif(size, 3)} kt.",
      i = "If it is in tonnes, give thousand tonnes."
    ), class = "pelagicmse_scale")
  }
}

# The first year that the ramp manages may have no limit before it to compare with.
note_no_previous <- function(mp, om) {
  known <- function(name, years) known_in(om, name, years)
  years <- projected_years(om)
  set <- fcoalesce(known("announced_tac_initial", years), known("announced_f_initial", years))
  first <- years[is.na(set)][1]
  previous <- aged("previous", mp$settings$output)
  follows_one <- first > years[1] &
    (mp$settings$output == "tac" | !is.na(known("announced_f_initial", first - 1)))
  stated <- if (first %in% years[1]) opening_values(om)[[previous]] else known(previous, first)
  if (isTRUE(!follows_one & is.na(stated))) {
    note_unused(
      "The limits on change of {.val {mp$name}} do not hold in {first}, as the model's {.arg known}
       has no {.field {previous}} for that year."
    )
  }
}
