#' The trade-off between two control parameters
#'
#' Juvenile sardine are caught with anchovy, so within a limit on sardine risk, more of one catch
#' can mean less of the other. This function traces that trade-off. It steps through values of
#' `beta`, the share of the sardine survey that may be caught. For each, it finds the largest
#' `alpha_ns`, which scales the anchovy catch limit, that keeps every stock's risk within its limit.
#' [risk_limit()] says what that risk is.
#'
#' At a low `beta`, it is usually the limit on anchovy risk that *binds*, or stops `alpha_ns` from
#' rising. At a high `beta`, the limit on sardine risk binds, through the bycatch, and the anchovy
#' catch falls away. The *corner* between the two gives the most sardine that can be had without
#' giving up anchovy. The search is the one described in [tune_mp()].
#'
#' With `parameter`, any two numeric constants of a procedure can take the places of `beta` and
#' `alpha_ns`, such as two control parameters of your own rule. That also works for a single stock.
#' If raising the second parameter lowers the risk, the curve gives its smallest value that is
#' within the limits.
#'
#' @inheritSection tune_mp Limits on another statistic
#' @inheritSection tune_mp A reference set
#' @inheritParams tune_mp
#' @param mp Object from [management_procedure()].
#' @param parameter Two strings: the name of the parameter that is stepped through, and of the one
#'   that is searched for. `NULL` is `beta` and `alpha_ns`.
#' @param beta Numeric vector: the values of the first parameter, whatever its name. `NULL` is 25
#'   values, from the bottom of its range to the largest value at which the limits can be met. They
#'   lie closer together at the top, where the curve turns. If there is no such largest value, they
#'   run to the top of the range, or to a `beta` of 0.5.
#' @param range Two numbers between which to look for the second parameter, or a list of such pairs
#'   named by parameter. `NULL` is as in [tune_mp()].
#' @param statistic String: the statistic of [performance_table()] that plain numbers in `risk`
#'   apply to.
#' @return A data.table of class `pelagic_trade_off`, with a row for each `beta` and these columns.
#' * `alpha_ns` is the value that was found.
#' * `sardine_catch` and `anchovy_catch` are the average yearly catches at that value, in thousand
#'   tonnes, and `sardine_risk` and `anchovy_risk` are the risks. A model with a west and a south
#'   component of sardine has the same columns for each.
#' * `feasible` is `FALSE` if no `alpha_ns` is within the limits. Then `alpha_ns` and the catches
#'   are `NA`, and each risk is the lowest that can be attained. There is a warning if no row is
#'   feasible.
#' * `binding` names the stock whose limit stops `alpha_ns` from rising, or cannot be met. If even
#'   the top of `range` is within the limits, it is `"none"` and `alpha_ns` is `NA`; the catches and
#'   risks are then those at the top.
#' * `corner` is `TRUE` in the last row where the anchovy limit binds, if the sardine limit binds in
#'   the next.
#' * `sardine_risk_se`, `anchovy_risk_se` and so on are standard errors, as in
#'   [performance_table()].
#'
#' With `parameter`, the first two columns take the names of those parameters. With another
#' `statistic`, its name stands in place of `risk`. A limit that has a name of its own goes by that
#' name, in its columns and in `binding`. For a reference set, the catches are always weighted means
#' over its models.
#' @examples
#' om <- operating_model("omp08")
#' mp <- management_procedure("omp08", beta = 0.163, alpha_ns = 0.7)
#' curve <- trade_off_curve(om, mp, risk = c(sardine = 0.3, anchovy = 0.3), seed = 1)
#' curve[corner == TRUE]
#' autoplot(curve)
#'
#' january <- function(obs, share, reserve) list(tac = share * pmax(obs$biomass - reserve, 0))
#' own <- management_procedure("custom", january = january, share = 0.1, reserve = 100)
#' trade_off_curve(
#'   operating_model("iberian_sardine"), own, 0.05,
#'   parameter = c("reserve", "share"), beta = c(0, 100, 200), range = c(0, 1),
#'   statistic = "max_annual_risk", n_sim = 200, seed = 1
#' )
#' @export
trade_off_curve <- function(om, mp, risk = NULL, beta = NULL, n_sim = 1000, seed = NULL,
                            range = NULL, ads_ratio = 2,
                            threads = getOption("pelagicmse.threads", 2), parameter = NULL,
                            statistic = "risk", weights = NULL, over = "mean", statistics = NULL,
                            periods = NULL, low_tac = NULL) {
  set <- reference_set(om, weights, over, statistics, periods, low_tac)
  mp <- check_class(mp, "pelagic_mp", "management_procedure")
  for (model in set$models) check_pairing(mp, model)
  parameters <- traded_parameters(parameter, mp, set)
  set <- check_goal(set, mp, risk, NULL, statistic)
  risk <- limit_values(set$limits)
  ranges <- traded_ranges(range, beta, parameters, mp)
  is_usual <- is.null(parameter) && !is.list(range)
  arguments <- c(
    list(
      risk = set$goal$risk, beta = if (!is.null(beta)) as.numeric(beta),
      n_sim = check_n_sim(n_sim), range = if (is_usual) ranges[[2]] else range,
      ads_ratio = check_ads_ratio(ads_ratio, mp, parameters)
    ),
    if (!is.null(parameter)) list(parameter = parameters),
    set$goal[-1], set$arguments
  )
  seed <- check_seed(seed)
  check_search_size(set, mp, n_sim)
  trials <- local_trials(set, mp, n_sim, seed, check_threads(threads), ads_ratio)
  steps <- arguments$beta %||% feasible_steps(trials, risk, ranges, is_usual)
  tick <- progress_ticker(length(steps))
  row_at <- curve_rows(trials, risk, ranges, steps)
  curve <- rbindlist(lapply(steps, function(value) {
    on.exit(tick(1))
    row_at(value)
  }))
  set(curve, j = "corner", value = is_corner(curve, set))
  if (!any(curve$feasible)) {
    found <- do.call(cbind, lapply(set$limits, function(x) curve[[limit_column(x)]]))
    names <- c(paste0("of these values of ", parameters[1]), parameters[2])
    cli::cli_warn(
      out_of_reach(trials, found, risk, names)$message, class = "pelagicmse_out_of_reach"
    )
  }
  setattr(curve, "search", list(
    om = set$om, mp = portable_procedure(untuned(mp)), arguments = arguments, seed = seed,
    package_version = this_version(), format_version = format_version
  ))
  setattr(curve, "class", c("pelagic_trade_off", class(curve)))[]
}

usual_trade <- function(mp) names(Filter(function(x) isTRUE(x$traded), maker_of(mp)$rules$controls))

traded_parameters <- function(parameter, mp, set) {
  if (!is.null(parameter)) {
    check_that(checkmate::check_character(parameter, len = 2, unique = TRUE), "parameter")
    offered <- offered_parameters(mp, set)
    return(vapply(parameter, check_choice, "", offered, "parameter", USE.NAMES = FALSE))
  }
  if (!any(vapply(set$models, has_trade_off, TRUE, mp = mp))) {
    abort(c(
      "A trade-off needs both {.arg beta} and {.arg alpha_ns}, each for its own species, which
       {.val {mp$name}} lacks on this model.",
      i = "Name any two in {.arg parameter}.",
      i = "For one stock, {.fn tune_mp} finds the largest catch within a risk limit."
    ))
  }
  usual_trade(mp)
}

# The range of each parameter. That of the first spans its `steps`, if they are given.
traded_ranges <- function(range, steps, parameters, mp) {
  if (!is.null(range) && !is.list(range)) range <- rlang::set_names(list(range), parameters[2])
  if (mp$rule == "custom" && identical(parameters, usual_trade(mp))) {
    range <- utils::modifyList(
      lapply(maker_of(mp)$rules$controls[parameters], `[[`, "range"), as.list(range)
    )
  } else if (!is.null(steps) && !is.null(range[[parameters[1]]])) {
    note_unused(
      "The {.arg range} of {.arg {parameters[1]}} has no effect, as {.arg beta} is given."
    )
  }
  if (is.null(steps)) {
    return(check_ranges(range, parameters, mp))
  }
  check_length(steps, 1000, "beta")
  check_that(
    checkmate::check_numeric(steps, finite = TRUE, any.missing = FALSE, min.len = 1), "beta"
  )
  check_accepted(base::range(steps), parameters[1], mp)
  searched <- check_ranges(range[names(range) != parameters[1]], parameters[2], mp)
  c(rlang::set_names(list(base::range(steps)), parameters[1]), searched)
}

has_trade_off <- function(mp, om) {
  sum(usual_trade(mp) %in% names(tunable(mp))) == 2 &&
    length(fishery_of(om)$rules$managed(mp, om)) == 2
}
