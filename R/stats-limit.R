#' Define a risk, and its limit
#'
#' A review turns on what its working group means by risk. `risk_limit()` says that once: which
#' stock and biomass, below what threshold, counted how and over which years, and how much is
#' acceptable. Give one limit or a named list of them as the `risk` of [tune_mp()], [run_mse()],
#' [run_grid()] or any other function that has that argument. Whatever you leave out is the
#' operating model's own; see [performance_table()].
#'
#' Each limit becomes a statistic under its name in the list, and comes first in tables, plots,
#' reports, the explorer and Slick. The dashed line in a plot of biomass is its threshold. One stock
#' may have several limits. A limit on a component, such as `"sardine_west"`, holds over the models
#' that have it. A limit that you do not name takes the name of its statistic if it changes nothing
#' else, and is otherwise called `"limit"`.
#'
#' A tuned procedure brings its limits to any run or report, unless you give others. A finished run
#' can be judged by limits that it did not count: it is then run again, and must come out the same.
#'
#' Named numbers are short for limits on the model's own risk, so `c(sardine = 0.3)` is
#' `risk_limit(0.3, "sardine")`.
#'
#' @section Verdicts:
#' A simulated statistic has a Monte Carlo error, so there are three verdicts. A procedure *meets* a
#' limit if its value is on the right side by two standard errors or more, and *fails* if it is as
#' far on the wrong side. Between those it is *too close to call*. A procedure that was tuned to a
#' limit sits on it, so that is its usual verdict. A share that is 0 or 1 in every replicate is
#' given the binomial error that it would have at the limit.
#'
#' [tune_mp()] checks its answer on fresh replicates. Wherever the procedure is judged on the models
#' and weights that it was tuned on, a failed check makes it fail. Otherwise the fresh value decides
#' unless the run at hand fails, or has more replicates. The fresh value is shown in either case.
#'
#' @section The leftward shift:
#' Fishing moves the distribution of the last year's biomass to the left of that with no catch.
#' `statistic = "leftward_shift"` is a low percentile of the first over the same percentile of the
#' second, and must stay *above* its limit. It needs no threshold, so it keeps its meaning when the
#' assessment changes. South Africa has carried its limit from one assessment to the next in this
#' way: measure the accepted procedure's shift on the old model, and tune to it on the new one.
#'
#' @param limit Number: the highest acceptable value. For a statistic of which more is better, such
#'   as a catch, a biomass or the leftward shift, it is the lowest.
#' @param stock String: a stock or a component. With a model of one stock it can be left out.
#' @param measure String: `"ssb"` for spawning biomass, or `"biomass"` for the total. `NULL` is the
#'   one that the model's own threshold is for or, in a statistic with no threshold, the total.
#' @param years Integer vector of past years. The threshold is then the mean `measure` of those
#'   years, in the history of each replicate's own draw; see [om_history()].
#' @param threshold Number, in thousand tonnes: a threshold that is the same in every draw. Give it
#'   in place of `years`. For `"low_tac_frequency"`, it is the level below which a TAC is low.
#' @param fraction Number: multiplies the threshold, however that is given. A model's
#'   `threshold_scale` multiplies only its own threshold.
#' @param statistic String: a statistic of [performance_table()], or `"leftward_shift"`. It can also
#'   be a [custom_statistic()], which is then given this limit's threshold and period.
#' @param period Integer vector: the run of projected years over which to count. `NULL` is the
#'   model's horizon.
#' @param relative String: `"added"` subtracts the statistic of the same replicates with no catch,
#'   and `"ratio"` divides by it. `NULL` does neither. A ratio to 0 has no value, so that limit is
#'   not judged, and no procedure is said to meet all the limits. Over several models, a ratio is
#'   the weighted mean of their own ratios.
#' @param probability Number: the percentile of the leftward shift, as a share. At 0.2 it is the
#'   biomass that a fifth of the futures end below.
#' @return An object of class `pelagic_limit`. It prints as a sentence, which `format()` returns.
#' @examples
#' limits <- list(
#'   west = risk_limit(0.2, "sardine_west", "ssb", years = 2007, statistic = "share_below"),
#'   anchovy = risk_limit(0.1, "anchovy", "biomass", years = 1984:1999, fraction = 0.1),
#'   added = risk_limit(0.15, "sardine", relative = "added")
#' )
#' limits$west
#' om <- operating_model("omp17", "two_stock", start_year = 2023)
#' result <- run_mse(om, management_procedure("omp04"), seed = 1, risk = limits)
#' performance_table(result, names(limits))
#'
#' # Carry the leftward shift of an accepted procedure to a new assessment
#' accepted <- run_mse(operating_model("omp08"), management_procedure("omp04"), seed = 1)
#' shift <- performance_table(accepted, "leftward_shift")[stock == "sardine", round(value, 2)]
#' risk_limit(shift, "sardine", statistic = "leftward_shift")
#' @export
risk_limit <- function(limit, stock = NULL, measure = NULL, years = NULL, threshold = NULL,
                       fraction = 1, statistic = "risk", period = NULL, relative = NULL,
                       probability = 0.2) {
  x <- new_object(
    "pelagic_limit",
    limit = check_number(limit, -Inf), stock = or_null(check_string)(stock, "stock"),
    measure = or_null(a_choice("biomass", "ssb"))(measure, "measure"),
    years = if (!is.null(years)) sort(check_wholes(years, "years", unique = TRUE)),
    threshold = or_null(kilotonnes("biomass", a_positive()))(threshold, "threshold"),
    fraction = a_positive()(fraction, "fraction"), statistic = check_limited(statistic),
    period = if (!is.null(period)) check_period(period, "period", NULL),
    relative = or_null(a_choice("added", "ratio"))(relative, "relative"),
    probability = check_number(probability, 0.01, 0.5)
  )
  if (!is.null(years) && !is.null(threshold)) {
    abort("Give either {.arg years} or {.arg threshold}, not both.")
  }
  if (fraction > 5) abort("{.arg fraction} is a share, such as 0.1 for 10%, not {fraction}.")
  # Any other name can be looked up only beside the statistics and periods of a run.
  if (is.function(statistic) || statistic %in% names(built_in_statistics)) check_limit_fits(x)
  x
}

check_limited <- function(statistic) {
  if (is.function(statistic)) {
    return(check_statistic(statistic, "statistic"))
  }
  check_string(statistic, "statistic")
}

# The arguments of a limit that are not at their defaults.
limit_choices <- function(x) {
  defaults <- formals(risk_limit)[-1]
  changed_values(unclass(x)[names(defaults)], defaults)
}

# Refuses what the limit's statistic would ignore, and a value that it cannot have.
check_limit_fits <- function(x, arg = "limit") {
  about <- limit_statistic(replace(x, "relative", list(NULL)))
  level <- c("measure", "years", "threshold", "fraction")
  used <- c(
    "stock", "statistic", "period", if (about$base == "leftward_shift") "probability",
    switch(about$of, threshold = , own = level, biomass = "measure", tac = "threshold"),
    if (about$of == "total" && identical(x$measure, "biomass")) "measure",
    if (!about$is_relative && !about$of %in% c("catch", "tac")) "relative"
  )
  idle <- setdiff(names(limit_choices(x)), used)
  if (length(idle) > 0) abort("A limit on {.val {about$base}} has no use for {.arg {idle}}.")
  check_limit_value(x, arg)
}

check_limit_value <- function(x, arg) {
  about <- limit_statistic(x)
  is_share <- about$is_share || about$base == "leftward_shift"
  has_sign <- about$of == "own" || (identical(x$relative, "added") && about$more_is_better)
  if (is_share && x$limit > 1) {
    abort("{.arg {arg}} is a share, such as 0.2 for 20%, not {x$limit}.")
  }
  check_number(x$limit, if (has_sign) -Inf else 0, arg = arg)
}
