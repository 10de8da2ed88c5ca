#' Tune a procedure to risk limits, or to any statistic
#'
#' Every trial meets the same luck, so [run_mse()] with the same `n_sim` and `seed` gives
#' exactly the tuned statistics. The answer is then confirmed on fresh random numbers.
#'
#' @section What is tuned:
#' * **Both risk limits** (the default): `beta` and `alpha_ns` go to the corner of the
#'   [trade_off_curve()], the largest `beta` at which `alpha_ns` can still stand at the anchovy
#'   limit. If the limits do not meet in a corner, both parameters are scaled in the ratio
#'   that `mp` gave them until one limit binds, and a message says so.
#' * **One limit**, or a procedure with one control parameter: `beta` for sardine, `alpha_ns`
#'   for anchovy. A constant catch has its two TACs tuned in the same way.
#' * **A single stock**: the ramp's `scale`, or the constant `tac`.
#' * **Any `parameter` to the risk limits**: the largest value that is within them; or, if
#'   raising it lowers the risk, the smallest.
#' * **Any `parameter` to a `target`** for a `statistic`: the smallest value that reaches it.
#'
#' Risk is a step function and need not be monotone, so the whole `range` is scanned at 25
#' points or more before a crossing is narrowed to five significant digits. A dip narrower
#' than the scan can be missed. An end of the range is never an answer: a limit that is out
#' of reach is an error of class `pelagicmse_out_of_reach` that gives the `lowest` risk
#' attainable, and one that never binds is an error of class `pelagicmse_never_binds`.
#'
#' @inheritParams run_mse
#' @param mp Object from [management_procedure()].
#' @param risk Named numeric vector: the highest acceptable risk for each stock. A model of one
#'   stock needs no name. `NULL` is 0.3 for each species.
#' @param parameter String: the constant or control parameter to tune. For a procedure of your
#'   own, two strings are its sardine and its anchovy control. `NULL` is the usual ones.
#' @param range Two numbers between which to search, or a list of them by parameter. `NULL` is
#'   0-1 for `beta`, 0-10 for `alpha_ns`, 0-20 for `alpha_ads` or `scale`, and 0-2000 for a constant
#'   TAC.
#' @param target Named number, such as `c(sardine = 100)`, to use in place of `risk`.
#' @param statistic String: the statistic of [performance_table()] that `target` is for.
#' @param ads_ratio Number: `alpha_ads` over `alpha_ns` while that is tuned. `NULL` holds
#'   `alpha_ads` where it is.
#' @param n_confirm Integer: replicates for the confirmation, which uses the next seed.
#' @return `tune_mp()`: the tuned procedure. `tuning_table()`: a data.table with a row per
#'   limit: `stock`, `statistic`, `target`, the tuned `value` and its `se`, and `fresh_value`
#'   and `fresh_se` from the confirmation.
#' @examples
#' om <- operating_model("omp08")
#' mp <- management_procedure("omp08", beta = 0.1, alpha_ns = 0.5)
#' tuned <- tune_mp(om, mp, risk = c(sardine = 0.3, anchovy = 0.3), seed = 1)
#' tuned
#' tuning_table(tuned)
#'
#' tune_mp(om, mp, target = c(sardine = 100), statistic = "average_catch", seed = 1)
#' @export
tune_mp <- function(om, mp, risk = NULL, n_sim = 1000, seed = NULL,
                    parameter = NULL, range = NULL, target = NULL, statistic = "risk",
                    ads_ratio = 2, n_confirm = 10000,
                    threads = getOption("pelagicmse.threads", 2)) {
  om <- check_class(om, "pelagic_om", "operating_model")
  check_class(mp, "pelagic_mp", "management_procedure")
  check_pairing(mp, om)
  goal <- check_goal(om, risk, target, statistic)
  ranges <- check_ranges(range, tuned_parameters(mp, om, parameter, goal), mp)
  arguments <- c(goal$arguments, list(
    n_sim = check_n_sim(n_sim), parameter = parameter, range = range,
    ads_ratio = or_null(a_number(0, 10))(ads_ratio, "ads_ratio"),
    n_confirm = check_whole(n_confirm, 2, 1e8)
  ))
  note_ads_ratio(mp, names(ranges), ads_ratio)
  seed <- check_seed(seed)
  trials <- local_trials(om, mp, n_sim, seed, check_threads(threads), ads_ratio)
  values <- if (!is.null(target)) {
    tune_to_target(trials, ranges, goal)
  } else if (length(ranges) == 1) {
    tune_along(trials, goal$values, ranges[[1]], function(x) rlang::set_names(x, names(ranges)))
  } else {
    tune_jointly(trials, goal$values, ranges, unlist(tunable(mp)[names(ranges)]))
  }
  mp <- untuned(mp)
  tuned <- with_values(mp, values, ads_ratio)
  fresh_seed <- (seed + 1) %% .Machine$integer.max
  fresh <- said_already(run_mse(om, tuned, n_confirm, fresh_seed, threads, "summary"))$runs[[1]]
  tuning <- list(
    om = om, mp = portable_procedure(mp), arguments = arguments, seed = seed, values = values,
    table = confirmation(goal, trials$facts, trials$run(values), fresh),
    package_version = this_version()
  )
  replace(tuned, "tuning", list(tuning))
}

untuned <- function(mp) replace(mp, "tuning", NULL)

check_goal <- function(om, risk, target, statistic) {
  stocks <- reported_stocks(om)
  check_choice(statistic, names(statistics))
  if (is.null(target)) {
    if (statistic != "risk") abort("{.arg statistic} needs a {.arg target} to tune it to.")
    risk <- check_limits(risk %||% usual_limits(om), stocks)
    return(list(values = risk, statistic = statistic, arguments = list(risk = risk)))
  }
  if (!is.null(risk)) abort("Give either {.arg risk} or {.arg target}, not both.")
  target <- check_limits(target, stocks, "target", Inf)
  if (length(target) > 1) abort("{.arg target} must be for one stock.")
  list(
    values = target, statistic = statistic, arguments = list(target = target, statistic = statistic)
  )
}

tuned_parameters <- function(mp, om, parameter, goal) {
  offered <- names(tunable(mp))
  if (!has_constants(fishery_of(om), mp)) offered <- setdiff(offered, names(mp$settings))
  if (length(offered) == 0) abort("Procedure {.val {mp$name}} has no number to tune.")
  if (!is.null(parameter)) {
    most <- if (is.null(goal$arguments$target)) 2 else 1
    check_that(
      checkmate::check_character(parameter, min.len = 1, max.len = most, unique = TRUE), "parameter"
    )
    return(vapply(parameter, check_choice, "", offered, "parameter", USE.NAMES = FALSE))
  }
  if (mp$rule == "custom") abort("Name the {.arg parameter} to tune: one of {.val {offered}}.")
  controls <- Filter(function(x) !anyNA(x$stock), maker_of(mp)$rules$controls)
  controls <- controls[names(controls) %in% offered]
  limited <- fishery_of(om)$model$reported(om)[names(goal$values)]
  names(Filter(function(x) length(controls) == 1 || x$stock %in% limited, controls))
}

confirmation <- function(goal, facts, run, fresh) {
  rbindlist(Map(function(stock, target) {
    found <- function(run) estimate_of(run, facts, stock, goal$statistic)
    c(
      list(stock = stock, statistic = goal$statistic, target = target), found(run),
      rlang::set_names(found(fresh), c("fresh_value", "fresh_se"))
    )
  }, names(goal$values), goal$values))
}

#' @rdname tune_mp
#' @export
tuning_table <- function(mp) {
  check_class(mp, "pelagic_mp", "management_procedure")
  copy(mp$tuning$table %||% abort("{.arg mp} has not been tuned; see {.fn tune_mp}."))
}

describe_tuning <- function(tuning) {
  if (is.null(tuning)) {
    return(NULL)
  }
  t <- tuning$table
  c(
    labelled(
      Tuned = sprintf(
        "%s on %s, with %d replicates and seed %d", toString(names(tuning$values)),
        tuning$om$framework, tuning$arguments$n_sim, tuning$seed
      ),
      Result = paste(collapse = "\n", sprintf(
        "%s %s %s for a target of %s;\non %d fresh replicates %s", t$stock, t$statistic,
        format_estimate(t$value, t$se, t$statistic), t$target, tuning$arguments$n_confirm,
        format_estimate(t$fresh_value, t$fresh_se, t$statistic)
      ))
    ),
    draws_lines(tuning$om$draws)
  )
}
