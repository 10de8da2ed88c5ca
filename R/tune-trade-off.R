#' The trade-off between sardine and anchovy catch
#'
#' For each `beta`, finds the largest `alpha_ns` that keeps every risk within its limit, by the
#' search that [tune_mp()] describes. At low `beta` the anchovy limit usually binds. At high
#' `beta` the sardine limit does, through the bycatch, and the anchovy catch falls away.
#'
#' @inheritParams tune_mp
#' @param mp Object from [management_procedure()] that has `beta` and `alpha_ns`.
#' @param beta Numeric vector. `NULL` is 25 values from 0 to the largest feasible one (or to
#'   0.5 if there is no largest), closer together at the top, where the curve turns.
#' @param range Two numbers between which to look for `alpha_ns`. `NULL` is 0-10.
#' @return A data.table of class `pelagic_trade_off`, with a row per `beta`:
#' * `alpha_ns`, and the average catch (kt) and risk there: `sardine_catch`, `anchovy_catch`,
#'   `sardine_risk`, `anchovy_risk`, and the same for each component;
#' * `feasible`: if `FALSE`, no `alpha_ns` is within the limits. It and the catches are `NA`,
#'   and each risk is the lowest attainable. It warns if no row is feasible;
#' * `binding`: the stock whose limit stops `alpha_ns` from rising, or is out of reach. It is
#'   `"none"`, with `alpha_ns` `NA`, if the top of `range` is within the limits; catches and
#'   risks are then those at the top;
#' * `corner`: the last row that the anchovy limit binds, if the sardine limit binds the next;
#' * `sardine_risk_se`, `anchovy_risk_se` and so on: standard errors, as in [performance_table()].
#' @examples
#' om <- operating_model("omp08")
#' mp <- management_procedure("omp08", beta = 0.163, alpha_ns = 0.7)
#' curve <- trade_off_curve(om, mp, risk = c(sardine = 0.3, anchovy = 0.3), seed = 1)
#' curve[corner == TRUE]
#' autoplot(curve)
#' @export
trade_off_curve <- function(om, mp, risk = NULL, beta = NULL, n_sim = 1000, seed = NULL,
                            range = NULL, ads_ratio = 2,
                            threads = getOption("pelagicmse.threads", 2)) {
  om <- check_class(om, "pelagic_om", "operating_model")
  check_class(mp, "pelagic_mp", "management_procedure")
  check_pairing(mp, om)
  if (!has_trade_off(mp, om)) {
    abort(c(
      "A trade-off needs both {.arg beta} and {.arg alpha_ns}, each for its own species, which
       {.val {mp$name}} lacks on this model.",
      i = "For one stock, {.fn tune_mp} finds the largest catch within a risk limit."
    ))
  }
  risk <- check_limits(risk %||% usual_limits(om), reported_stocks(om))
  range <- check_ranges(range %||% usual_range(om, "alpha_ns"), "alpha_ns", mp)[[1]]
  arguments <- list(
    risk = risk, beta = or_null(numbers(max = 1))(beta, "beta"), n_sim = check_n_sim(n_sim),
    range = range, ads_ratio = or_null(a_number(0, 10))(ads_ratio, "ads_ratio")
  )
  note_ads_ratio(mp, "alpha_ns", ads_ratio)
  seed <- check_seed(seed)
  trials <- local_trials(om, mp, n_sim, seed, check_threads(threads), ads_ratio)
  beta <- arguments$beta %||% feasible_betas(trials, risk, range[1])
  tick <- progress_ticker(length(beta))
  curve <- rbindlist(lapply(beta, function(value) {
    on.exit(tick(1))
    trade_off_row(trials, risk, value, range)
  }))
  set(curve, j = "corner", value = is_corner(curve, om))
  if (!any(curve$feasible)) {
    risks <- as.matrix(curve[, aged(names(risk), "risk"), with = FALSE])
    report <- out_of_reach(trials, risks, risk, c("of these betas", "alpha_ns"))
    cli::cli_warn(report$message, class = "pelagicmse_out_of_reach")
  }
  setattr(curve, "search", list(
    om = om, mp = portable_procedure(untuned(mp)), arguments = arguments, seed = seed,
    package_version = this_version(), format_version = format_version
  ))
  setattr(curve, "class", c("pelagic_trade_off", class(curve)))[]
}

has_trade_off <- function(mp, om) {
  all(c("beta", "alpha_ns") %in% names(tunable(mp))) &&
    length(fishery_of(om)$rules$managed(mp, om)) == 2
}

usual_range <- function(om, control) fishery_of(om)$rules$controls[[control]]$range

search_behind <- function(curve, arg) {
  search <- attr(curve, "search")
  if (!inherits(curve, "pelagic_trade_off") || is.null(search)) {
    abort("{.arg {arg}} must be a whole table from {.fn trade_off_curve}.")
  }
  check_format(search, arg)
}

feasible_betas <- function(trials, limits, alpha) {
  excess <- function(x) max(trials$risks(c(beta = x, alpha_ns = alpha), names(limits)) - limits)
  range <- usual_range(trials$om, "beta")
  largest <- largest_within(excess, range, trials$near)$crossing[["good"]]
  unique(on_lattice((largest %||% 0.5) * (1 - ((24:0) / 24)^2)))
}

trade_off_row <- function(trials, limits, beta, range) {
  stocks <- reported_stocks(trials$om)
  at <- function(alpha) c(beta = beta, alpha_ns = alpha)
  lowest <- rlang::rep_named(stocks, Inf)
  lowest_runs <- list()
  over <- function(alpha) {
    run <- trials$run(at(alpha))
    risks <- risks_of(run, stocks)
    lowest_runs[stocks[risks < lowest]] <<- list(run)
    lowest <<- pmin(lowest, risks)
    risks[names(limits)] - limits
  }
  # `runs` has the run that gives each stock's risk.
  row <- function(alpha, catches, runs, binding, feasible = TRUE) {
    risks <- Map(estimate_of, runs, list(trials$facts), stocks, "risk")
    named <- function(values, suffix) rlang::set_names(values, aged(stocks, suffix))
    c(
      list(beta = beta, alpha_ns = alpha), named(catches, "catch"),
      named(lapply(risks, `[[`, "value"), "risk"),
      list(feasible = feasible, binding = binding, corner = FALSE),
      named(lapply(risks, `[[`, "se"), "risk_se")
    )
  }
  reached <- function(alpha, shown, binding) {
    run <- trials$run(at(alpha))
    catch <- function(stock) mean(replicate_values(run, trials$facts, stock, "average_catch"))
    row(shown, lapply(stocks, catch), list(run), binding)
  }
  if (max(over(range[2])) <= 0) {
    return(reached(range[2], NA_real_, "none"))
  }
  found <- largest_within(function(alpha) max(over(alpha)), range, trials$near)$crossing
  if (is.null(found)) {
    worst <- names(which.max(lowest[names(limits)] - limits))
    return(row(NA_real_, rep(NA_real_, length(stocks)), lowest_runs[stocks], worst, FALSE))
  }
  reached(found[["good"]], found[["good"]], names(which.max(over(found[["bad"]]))))
}

is_corner <- function(curve, om) {
  rising <- order(curve$beta)
  binding <- match(fishery_of(om)$model$reported(om)[curve$binding[rising]], main_stocks(om))
  last <- max(0, which(binding == 2 & curve$feasible[rising]))
  turns <- last > 0 && isTRUE(binding[last + 1] == 1)
  seq_along(rising) %in% if (turns) rising[last]
}
