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
#' An end of the range is never an answer: a limit that is out of reach is an error of class
#' `pelagicmse_out_of_reach` that gives the `lowest` risk attainable, and one that never binds is an
#' error of class `pelagicmse_never_binds`.
#'
#' @section How it searches:
#' Risk is a step function and need not be monotone, so the `range` is scanned at 25 points or more
#' before a crossing is narrowed to five significant digits. A dip narrower than the scan can be
#' missed. Near a limit, the risk can cross it several times by one or two replicates, and the
#' answer is one of those crossings.
#'
#' Two shortcuts keep the trials few. A scan passes over a value that is far over the limits on the
#' first 160 replicates. With two parameters, the second gets a whole scan at four values of the
#' first; between them, a value that is clearly over the limits on both sides is passed over. So a
#' separate patch of feasible values that lies wholly between two of those four can be missed. To
#' look for one, give [trade_off_curve()] up to four values of `beta` at a time. Every number that
#' is reported comes from a trial on all replicates.
#'
#' @section Limits on another statistic:
#' With `statistic`, the limits in `risk` are on that statistic: a built-in one such as
#' `"max_annual_risk"`, one for a period such as `"risk_long"`, or one of your own
#' ([custom_statistics]). A limit is the highest acceptable value. For a catch or a biomass, where
#' more is better, it is the lowest. Your own statistics count as risks, so turn the sign of one
#' where more is better.
#'
#' @section A reference set:
#' `om` may be a list of models, which all meet the same luck. Each limit is then held on their
#' weighted mean, which is the `"weighted"` row of [run_grid()], or with `over = "worst"` on
#' whichever model is worst for that stock. Models with one sardine stock and with two components
#' can be in one set, as `"sardine"` is the total in both. A limit on a component is held over the
#' models that have it. A model with a weight of 0 is left out of the tuning.
#'
#' @inheritParams run_mse
#' @param om Object from [operating_model()], or a named list of them.
#' @param mp Object from [management_procedure()].
#' @param risk Named numeric vector: the limit on each stock's risk, or on its `statistic`. A model
#'   of one stock needs no name. `NULL` is a risk of 0.3 for each species.
#' @param weights Numeric vector, one per model, as in [run_grid()]. `NULL` weighs them equally.
#' @param over String: hold each limit on the models' weighted `"mean"`, or on the `"worst"` one.
#' @param parameter String: the constant or control parameter to tune. For a procedure of your
#'   own, two strings are its sardine and its anchovy control. `NULL` is the usual ones.
#' @param range Two numbers between which to search, or a list of them by parameter. `NULL` is
#'   0-1 for `beta`, 0-10 for `alpha_ns`, 0-20 for `alpha_ads` or `scale`, and 0-2000 for a constant
#'   TAC.
#' @param target Named number, such as `c(sardine = 100)`, to use in place of `risk`.
#' @param statistic String: the statistic of [performance_table()] that `risk` or `target` is for.
#' @param ads_ratio Number: `alpha_ads` over `alpha_ns` while that is tuned. `NULL` holds
#'   `alpha_ads` where it is.
#' @param n_confirm Integer: replicates for the confirmation, which uses the next seed.
#' @return `tune_mp()`: the tuned procedure. `tuning_table()`: a data.table with a row per
#'   limit: `stock`, `statistic`, `target`, the tuned `value` and its `se`, and `fresh_value`
#'   and `fresh_se` from the confirmation. For a reference set, `om` is `"weighted"`, or the model
#'   that was worst in the tuning.
#' @examples
#' om <- operating_model("omp08")
#' mp <- management_procedure("omp08", beta = 0.1, alpha_ns = 0.5)
#' tuned <- tune_mp(om, mp, risk = c(sardine = 0.47, anchovy = 0.4), seed = 1)
#' tuned
#' tuning_table(tuned)
#'
#' tune_mp(om, mp, target = c(sardine = 100), statistic = "average_catch", seed = 1)
#'
#' poor <- operating_model("omp08", scenario = data.frame(stock = "sardine", recruitment = 0.8))
#' tune_mp(
#'   list(base = om, poor = poor), mp, c(sardine = 0.3),
#'   statistic = "max_annual_risk", weights = c(2, 1), seed = 1
#' )
#' @export
tune_mp <- function(om, mp, risk = NULL, n_sim = 1000, seed = NULL,
                    parameter = NULL, range = NULL, target = NULL, statistic = "risk",
                    ads_ratio = 2, n_confirm = 10000,
                    threads = getOption("pelagicmse.threads", 2), weights = NULL, over = "mean",
                    statistics = NULL, periods = NULL, low_tac = NULL) {
  set <- reference_set(om, weights, over, statistic, statistics, periods, low_tac)
  mp <- check_class(mp, "pelagic_mp", "management_procedure")
  for (model in set$models) check_pairing(mp, model)
  goal <- check_goal(set, risk, target)
  ranges <- check_ranges(range, tuned_parameters(mp, set, parameter, goal), mp)
  arguments <- c(goal$arguments, list(
    n_sim = check_n_sim(n_sim), parameter = parameter, range = range,
    ads_ratio = or_null(a_number(0, 10))(ads_ratio, "ads_ratio"),
    n_confirm = check_whole(n_confirm, 2, 1e8)
  ), set$arguments)
  note_ads_ratio(mp, names(ranges), ads_ratio)
  seed <- check_seed(seed)
  trials <- local_trials(set, mp, n_sim, seed, check_threads(threads), ads_ratio)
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
  fresh <- said_already(run_models(
    set$models, tuned, set$measures, n_confirm, fresh_seed, threads, "summary", Inf, NULL, 10000
  ))
  tuning <- list(
    om = set$om, mp = portable_procedure(mp), arguments = arguments, seed = seed, values = values,
    table = confirmation(goal, trials, trials$run(values), fresh),
    package_version = this_version()
  )
  replace(tuned, "tuning", list(tuning))
}

untuned <- function(mp) replace(mp, "tuning", NULL)

check_goal <- function(set, risk, target) {
  statistic <- if (set$statistic != "risk" || !is.null(target)) list(statistic = set$statistic)
  if (is.null(target)) {
    risk <- check_set_limits(risk %||% usual_limits(set), set)
    return(list(values = risk, arguments = c(list(risk = risk), statistic)))
  }
  if (!is.null(risk)) abort("Give either {.arg risk} or {.arg target}, not both.")
  target <- check_set_limits(target, set, "target")
  if (length(target) > 1) abort("{.arg target} must be for one stock.")
  if (set$over == "worst" && !set$about$base %in% names(built_in_statistics)) {
    cli::cli_inform("The worst model is taken to be that with the highest {.val {set$statistic}}.")
  }
  list(values = target, arguments = c(list(target = target), statistic))
}

# The numbers of `mp` that matter on these models.
offered_parameters <- function(mp, set) {
  offered <- names(tunable(mp))
  if (!has_constants(fishery_of(set$models[[1]]), mp)) {
    offered <- setdiff(offered, names(mp$settings))
  }
  if (length(offered) == 0) abort("Procedure {.val {mp$name}} has no number to tune.")
  offered
}

tuned_parameters <- function(mp, set, parameter, goal) {
  offered <- offered_parameters(mp, set)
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
  limited <- main_stock_of(set, names(goal$values))
  names(Filter(function(x) length(controls) == 1 || x$stock %in% limited, controls))
}

# `runs` are those of the tuning, and `fresh` has a result for each model.
confirmation <- function(goal, trials, runs, fresh) {
  set <- trials$set
  facts <- lapply(fresh, result_facts)
  rbindlist(Map(function(stock, target) {
    found <- set_estimate(set, runs, trials$facts, stock)
    again <- set_estimate(set, lapply(fresh, function(res) res$runs[[1]]), facts, stock)
    c(
      list(stock = stock, statistic = set$statistic, target = target), found[c("value", "se")],
      list(fresh_value = again$value, fresh_se = again$se), if (set$is_set) found["om"]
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
        describe_searched(tuning), tuning$arguments$n_sim, tuning$seed
      ),
      Result = paste(collapse = "\n", sprintf(
        "%s %s %s for a target of %s;\non %d fresh replicates %s", t$stock, t$statistic,
        format_estimate(t$value, t$se, t$statistic), t$target, tuning$arguments$n_confirm,
        format_estimate(t$fresh_value, t$fresh_se, t$statistic)
      ))
    ),
    sources_lines(searched_models(tuning))
  )
}
