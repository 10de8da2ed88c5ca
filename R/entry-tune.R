#' Tune a procedure to risk limits, or to any statistic
#'
#' Tuning adjusts a management procedure until it just meets a goal. Usually the goal is to catch as
#' much as possible while each stock's *risk* stays within a limit. [risk_limit()] says what that
#' risk is; by default it is the probability that the stock falls below the model's threshold at
#' least once. Candidates that are tuned to the same risk can be compared fairly on their other
#' statistics. `tuning_table()` shows how closely a tuned procedure met its goal.
#'
#' The search simulates the procedure at many trial values. Every trial uses the same random
#' numbers, so [run_mse()] with the same `n_sim` and `seed` gives exactly the tuned statistics. The
#' answer is then confirmed on fresh random numbers, to show how much it owes to that one set. If it
#' fails that check, a message says so, and so does every table and report that judges it.
#' `vignette("tuning", package = "pelagicmse")` has worked examples.
#'
#' @section What is tuned:
#' The South African rules have two *control parameters*. `beta` is the share of the sardine survey
#' that becomes the sardine total allowable catch (TAC), and `alpha_ns` scales the anchovy TAC.
#' Fishing for anchovy also kills juvenile sardine, so both parameters add to the sardine risk.
#' * **With a risk limit for each species**, or several, `beta` and `alpha_ns` go to the
#'   corner of the [trade_off_curve()]. That is the largest `beta` at which `alpha_ns` can still be
#'   as high as the anchovy limit allows, or as low, if anchovy have only a floor on catch. If the
#'   two limits do not meet in a corner, both parameters are scaled together, in the ratio that `mp`
#'   gave them, until one limit is reached, and a message says so.
#' * **With limits on one species**, or a procedure with one control parameter, `beta` is tuned for
#'   sardine and `alpha_ns` for anchovy. A constant catch has its two TACs tuned in the same way.
#' * **On a single stock**, the `scale` of a ramp or a ratio rule is tuned, the `f_cap` of an
#'   escapement rule, or the `tac` of a constant catch; see [single_stock_rules].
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
#' When there are two parameters, the second gets a whole scan at only four values of the first.
#' Between those four, a value that is clearly over the limits on both sides is passed over. So a
#' separate patch of acceptable values that lies wholly between two of the four can be missed. To
#' look for one, give [trade_off_curve()] up to four values of `beta` at a time.
#'
#' @section A procedure of your own:
#' The tuned procedure keeps a copy of each outside object that its functions used, such as a global
#' variable or a helper function. Changing that object later does not change the tuned procedure; to
#' take up a new value, tune the original again.
#'
#' An object that the rule writes to is not copied, so that a log goes on filling. Nor is a file, an
#' option, or a variable that only a formula or an R6 object reads. So whenever the tuned procedure
#' is run or gives advice, 64 replicates of its tuning are run again, and there is a warning if they
#' differ.
#'
#' @section Limits on another statistic:
#' Each [risk_limit()] has its own statistic. Plain numbers in `risk` are limits on `statistic`,
#' which may be a built-in one such as `"max_annual_risk"`, one for a period such as `"risk_long"`,
#' or one of your own. A limit is the highest acceptable value. Where more is better, as for a
#' catch, a biomass or a [custom_statistic()] that says so, it is the lowest. The search goes to
#' the most fishing that the limits allow, so a floor on catch needs a limit on risk beside it.
#'
#' @section A reference set:
#' A reference set is a group of operating models that together cover the main uncertainties. To use
#' one, give `om` as a list of models, which then all meet the same random numbers. Each limit
#' applies to the weighted mean over the models, which is the `"weighted"` row in the results of
#' [run_grid()]. With `over = "worst"`, it applies to whichever model is worst for that stock, and a
#' grid that it is brought to judges its `"weighted"` rows in that way too. A model with a weight of
#' 0 is left out of the tuning.
#'
#' Models with one sardine stock and models with a west and a south component can be in the same
#' set, as `"sardine"` is the total in both. A limit on one component applies over the models that
#' have it.
#'
#' @inheritParams run_mse
#' @param om Object from [operating_model()], or a named list of them.
#' @param mp Object from [management_procedure()].
#' @param risk Object from [risk_limit()], or a named list of them. It can also be numbers named by
#'   stock, such as `c(sardine = 0.3, anchovy = 0.3)`, which need no name on a model of one stock.
#'   `NULL` is the limits that `mp` was tuned to or, failing those, 0.3 for each species.
#' @param weights Numeric vector: a weight for each model, as in [run_grid()]. `NULL` weighs them
#'   equally.
#' @param over String: whether each limit applies to the models' weighted `"mean"`, or to the
#'   `"worst"` model.
#' @param parameter String: the name of the constant or control parameter to tune. For a procedure
#'   of your own, two strings name the parameters that control its sardine and its anchovy catch, in
#'   that order. `NULL` chooses the usual ones; see What is tuned.
#' @param range Two numbers between which to search, or a list of such pairs named by parameter.
#'   `NULL` is 0 to 1 for `beta`, 0 to 10 for `alpha_ns`, 0 to 20 for `alpha_ads` or `scale`, 0 to
#'   3 for `f_cap`, and 0 to 2000 thousand tonnes for a constant TAC.
#' @param target Number named by stock, such as `c(sardine = 100)`: the value that `statistic`
#'   should reach. Give it in place of `risk`.
#' @param statistic String: the statistic of [performance_table()] that `target`, or plain numbers
#'   in `risk`, apply to.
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
#' `"weighted"`, or the name of the model that was worst in the tuning; `fresh_om` is then that
#' which was worst in the confirmation. A limit also has the `verdict` on its fresh value; see
#' [risk_limit()].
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
  set <- reference_set(om, weights, over, statistics, periods, low_tac)
  mp <- check_class(mp, "pelagic_mp", "management_procedure")
  for (model in set$models) check_pairing(mp, model)
  set <- check_goal(set, mp, risk, target, statistic)
  ranges <- check_ranges(range, tuned_parameters(mp, set, parameter), mp)
  arguments <- c(set$goal, list(
    n_sim = check_n_sim(n_sim), parameter = parameter, range = range,
    ads_ratio = check_ads_ratio(ads_ratio, mp, names(ranges)),
    n_confirm = check_n_sim(n_confirm, 2, "n_confirm")
  ), set$arguments)
  check_search_size(set, mp, n_sim, n_confirm)
  seed <- check_seed(seed)
  trials <- local_trials(
    c(set, is_tuning = TRUE), mp, n_sim, seed, check_threads(threads), ads_ratio
  )
  limits <- limit_values(set$limits)
  values <- if (!is.null(target)) {
    tune_to_target(trials, ranges)
  } else if (length(ranges) == 1) {
    tune_along(trials, limits, ranges[[1]], function(x) rlang::set_names(x, names(ranges)))
  } else {
    tune_jointly(trials, limits, ranges, unlist(tunable(mp)[names(ranges)]))
  }
  if (is.null(target)) warn_of_floors(trials, values, ranges)
  mp <- untuned(mp)
  tuned <- with_values(mp, values, ads_ratio)
  if (mp$rule == "custom") tuned <- with_outside_fixed(tuned, trials$runner)
  fresh_seed <- (seed + 1) %% .Machine$integer.max
  fresh <- said_already(run_models(
    set$models, as_procedures(tuned), set$measures, n_confirm, fresh_seed, threads, "summary", Inf,
    NULL, usual_chunk_size
  ))
  tuning <- c(
    list(
      om = set$om, mp = portable_procedure(mp), arguments = arguments, seed = seed, values = values
    ),
    confirmation(trials, trials$run(values), fresh), list(package_version = this_version())
  )
  # A rule that cannot repeat itself has no proof.
  proof <- if (mp$rule == "custom") tuning_proof(tuned, tuning)
  if (!is.null(proof) && identical(proof, tuning_proof(tuned, tuning))) {
    tuning$proof <- rlang::set_names(list(proof), engine_version)
  }
  tuned <- replace(tuned, "tuning", list(tuning))
  note_failed_checks(tuned)
  tuned
}

# `tuned` names the parameters that a search moves.
check_ads_ratio <- function(ratio, mp, tuned) {
  ratio <- or_null(a_number(0, 10))(ratio, "ads_ratio")
  own <- mp$settings[["alpha_ads"]]
  is_tied <- any(tie_of(mp)$leader == tuned)
  if (!is_tied && !isTRUE(ratio == 2)) {
    note_unused("{.arg ads_ratio} has no effect, as no constant follows one that is tuned.")
  } else if (is_tied && isTRUE(abs(own - ratio * mp$settings$alpha_ns) > 1e-9 * own)) {
    note_unused(c(
      "The procedure's {.arg alpha_ads} of {own} gives way to {ratio} times {.arg alpha_ns}.",
      i = "Set {.arg ads_ratio} to another ratio, or to {.code NULL} to hold it."
    ))
  }
  ratio
}
