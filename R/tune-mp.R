#' Tune a procedure to risk limits, or to any statistic
#'
#' Tuning adjusts a management procedure until it just meets a goal. Usually the goal is to catch as
#' much as possible while each stock's *risk*, the probability that it falls below its threshold at
#' least once (see [performance_table()]), stays within a limit. Candidates that are tuned to the
#' same risk can be compared fairly on their other statistics. `tuning_table()` shows how closely a
#' tuned procedure met its goal.
#'
#' The search simulates the procedure at many trial values. Every trial uses the same random
#' numbers, so [run_mse()] with the same `n_sim` and `seed` gives exactly the tuned statistics. The
#' answer is then confirmed on fresh random numbers, to show how much it owes to that one set.
#' `vignette("tuning", package = "pelagicmse")` has worked examples.
#'
#' @section What is tuned:
#' The South African rules have two *control parameters*. `beta` is the share of the sardine survey
#' that becomes the sardine total allowable catch (TAC), and `alpha_ns` scales the anchovy TAC.
#' Fishing for anchovy also kills juvenile sardine, so both parameters add to the sardine risk.
#' * **With a risk limit for each species**, which is the default, `beta` and `alpha_ns` go to the
#'   corner of the [trade_off_curve()]. That is the largest `beta` at which `alpha_ns` can still be
#'   as high as the anchovy limit allows. If the two limits do not meet in a corner, both parameters
#'   are scaled together, in the ratio that `mp` gave them, until one limit is reached, and a
#'   message says so.
#' * **With one limit**, or a procedure with one control parameter, `beta` is tuned for sardine and
#'   `alpha_ns` for anchovy. A constant catch has its two TACs tuned in the same way.
#' * **On a single stock**, the `scale` of a ramp is tuned, or the `tac` of a constant catch; see
#'   [single_stock_rules].
#' * **With a `parameter` and risk limits**, the answer is that parameter's largest value within the
#'   limits. If raising it lowers the risk, the answer is its smallest such value.
#' * **With a `target` for a `statistic`**, the answer is the parameter's smallest value that
#'   reaches the target.
#'
#' An end of the searched range is never returned as an answer. If no value meets a limit, there is
#' an error of class `pelagicmse_out_of_reach`, which gives the `lowest` risk that can be attained.
#' If the limit is never reached, so that it does not restrict the parameter, the error has the
#' class `pelagicmse_never_binds`.
#'
#' @section How it searches:
#' Risk comes from a count of replicates (simulated futures), so it changes in steps, and it need
#' not rise steadily with a parameter. The `range` is therefore scanned at 25 points or more, and
#' the place where the risk crosses its limit is then narrowed to five significant digits. A dip in
#' risk that is narrower than the scan's spacing can be missed. Near a limit, the risk can cross it
#' several times by one or two replicates, and the answer is one of those crossings.
#'
#' Two shortcuts keep the trials few. First, a scan passes over a value that is far over the limits
#' on the first 160 replicates. Second, when there are two parameters, the second gets a whole scan
#' at only four values of the first. Between those four, a value that is clearly over the limits on
#' both sides is passed over. So a separate patch of acceptable values that lies wholly between two
#' of the four can be missed. To look for one, give [trade_off_curve()] up to four values of `beta`
#' at a time. Every number that is reported comes from a trial on all the replicates.
#'
#' @section Limits on another statistic:
#' If you name a `statistic`, the limits in `risk` apply to that statistic instead. It may be a
#' built-in one such as `"max_annual_risk"`, one for a period such as `"risk_long"`, or one of your
#' own (see [custom_statistics]). A limit is normally the highest acceptable value. For a catch or a
#' biomass, where more is better, it is the lowest. Your own statistics are treated as risks, so if
#' more of one is better, reverse its sign.
#'
#' @section A reference set:
#' A reference set is a group of operating models that together cover the main uncertainties. To use
#' one, give `om` as a list of models, which then all meet the same random numbers. Each limit
#' applies to the weighted mean over the models, which is the `"weighted"` row in the results of
#' [run_grid()]. With `over = "worst"`, it applies to whichever model is worst for that stock. A
#' model with a weight of 0 is left out of the tuning.
#'
#' Models with one sardine stock and models with a west and a south component can be in the same
#' set, as `"sardine"` is the total in both. A limit on one component applies over the models that
#' have it.
#'
#' @inheritParams run_mse
#' @param om Object from [operating_model()], or a named list of them.
#' @param mp Object from [management_procedure()].
#' @param risk Numeric vector named by stock, such as `c(sardine = 0.3, anchovy = 0.3)`: the limit
#'   on each stock's risk, or on its `statistic`. With a model of one stock, it needs no name.
#'   `NULL` is a risk of 0.3 for each species.
#' @param weights Numeric vector: a weight for each model, as in [run_grid()]. `NULL` weighs them
#'   equally.
#' @param over String: whether each limit applies to the models' weighted `"mean"`, or to the
#'   `"worst"` model.
#' @param parameter String: the name of the constant or control parameter to tune. For a procedure
#'   of your own, two strings name the parameters that control its sardine and its anchovy catch, in
#'   that order. `NULL` chooses the usual ones; see What is tuned.
#' @param range Two numbers between which to search, or a list of such pairs named by parameter.
#'   `NULL` is 0 to 1 for `beta`, 0 to 10 for `alpha_ns`, 0 to 20 for `alpha_ads` or `scale`, and 0
#'   to 2000 thousand tonnes for a constant TAC.
#' @param target Number named by stock, such as `c(sardine = 100)`: the value that `statistic`
#'   should reach. Give it in place of `risk`.
#' @param statistic String: the statistic of [performance_table()] that `risk` or `target` applies
#'   to.
#' @param ads_ratio Number: while `alpha_ns` is tuned, `alpha_ads`, which scales the anchovy catch
#'   limit for the additional season, is kept at this multiple of it. `NULL` leaves `alpha_ads`
#'   where it is.
#' @param n_confirm Integer: the number of replicates for the confirmation, which uses the next
#'   seed.
#' @return `tune_mp()` returns the tuned procedure.
#'
#' `tuning_table()` returns a data.table with a row for each limit. It has the `stock`, the
#' `statistic` and its `target`; the `value` reached in the tuning, with its standard error `se`;
#' and `fresh_value` and `fresh_se` from the confirmation. For a reference set, `om` is
#' `"weighted"`, or the name of the model that was worst in the tuning.
#' @examples
#' om <- operating_model("omp08")
#' mp <- management_procedure("omp08", beta = 0.1, alpha_ns = 0.5)
#' tuned <- tune_mp(om, mp, risk = c(sardine = 0.3, anchovy = 0.3), seed = 1)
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
    n_confirm = check_n_sim(n_confirm, 2, "n_confirm")
  ), set$arguments)
  check_search_size(set, mp, n_sim, n_confirm)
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
  if (mp$rule == "custom") tuned <- with_outside_fixed(tuned, trials$runner)
  fresh <- fresh_results(tuned, trials, n_confirm, (seed + 1) %% .Machine$integer.max, threads)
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

# A user's procedure that keeps the values of the outside objects that it was tuned with. Those that
# it writes to stay where they are, so that a log goes on filling.
with_outside_fixed <- function(mp, runner) {
  exercise <- function(parts) runner$run(with_rule_parts(mp, parts))
  with_rule_parts(mp, with_outside_kept(rule_parts(mp), runner$written, exercise))
}

# An ordinary run of the tuned procedure on each model, which does not repeat what the trials said.
fresh_results <- function(mp, trials, n_sim, seed, threads) {
  withCallingHandlers(
    said_already(run_models(
      trials$set$models, mp, trials$set$measures, n_sim, seed, threads, "summary", Inf, NULL,
      usual_chunk_size
    )),
    pelagicmse_remark = function(x) if (x$subject %in% trials$runner$told) rlang::cnd_muffle(x)
  )
}
