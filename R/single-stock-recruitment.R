#' Recruitment from the history
#'
#' A [single_stock] model needs a stock-recruit curve. If `recruitment` gives no parameters for one,
#' [operating_model()] fits curves to the pairs of spawners and recruits in the model's history. It
#' does the same if you leave `recruitment` out with draws from [read_assessment()], unless that is
#' a Stock Synthesis model with a Beverton-Holt curve of its own. `recruitment = list()` asks
#' for the usual fit. `autoplot(om, "recruitment")` draws the curves over the pairs, and
#' [om_draws()] has their parameters.
#'
#' @section The choices:
#' `recruitment` is then a list of any of these.
#' * `sr_curve` has one or more of `"hockey_stick"`, `"beverton_holt"` and `"ricker"`; see
#'   [stock_recruit()]. The default is all three.
#' * `weights` has a number for each of those curves, which gets that share of the draws. By default
#'   each draw takes the curve that fits its own sample best.
#' * `years` are integers: the years whose recruits are fitted. The default is all those before the
#'   model opens. Each is paired with the spawners that the model takes to be its parents.
#' * `sr_b` is a number, in thousand tonnes. It fixes the corner of a hockey stick, as at a limit
#'   reference point.
#' * `sigma_r`, `s_cor` and `last_residual` are numbers that replace the fitted ones. So `s_cor = 0`
#'   makes the years independent. `sr_peak` and `sigma_peak` may be given too. Given alone, these
#'   change the curve of Stock Synthesis, and nothing is fitted.
#' * `n_draws` is an integer, the number of bootstrap samples. The default is one for each of the
#'   model's draws, or 1000 if it has only one. With 0, the pairs are fitted as they are.
#' * `seed` is an integer, the seed of the bootstrap. The default is 1.
#' * `pairs` is a table to fit in place of the history. Each row has a `year`, a spawning biomass
#'   `ssb`, and the `recruits` that came from it.
#'
#' @section The method:
#' Each draw takes a bootstrap sample of the pairs, and fits its curve to their log recruits by
#' least squares. So the curve gives the median of recruitment. `sigma_r` is the standard deviation
#' of that sample's residuals. `s_cor` is the correlation between the residuals of one real year and
#' the next, about the draw's curve. `last_residual` is that of the last recruits, up to 5 either
#' way. If the history differs between draws, its medians are fitted.
#'
#' The corner of a hockey stick lies between the lowest and highest spawning biomass that is fitted.
#' The other two curves must bend by ten times the highest. If many draws reach those limits, the
#' pairs do not show where recruitment falls or levels off, and you are told.
#'
#' The bootstrap treats the years as independent. If `s_cor` is high, the curves are less certain
#' than it shows. The pairs are also an assessment's estimates, and their errors are left out.
#'
#' @name single_stock_recruitment
#' @examples
#' om <- operating_model(
#'   "iberian_sardine",
#'   recruitment = list(sr_curve = c("hockey_stick", "ricker"), years = 1993:2015)
#' )
#' autoplot(om, "recruitment")
NULL

fit_choices <- c("years", "weights", "n_draws", "seed", "pairs")
fixed_recruitment <- c("sr_b", "sigma_r", "s_cor", "last_residual", "sr_peak", "sigma_peak")
history_curves <- c("hockey_stick", "beverton_holt", "ricker")

# The curve that an imported assessment has of its own, or NULL. A `recruitment` of nothing but
# deviations and peaks changes those alone.
assessments_curve <- function(base, recruitment) {
  given <- if (rlang::is_bare_list(recruitment)) rlang::names2(recruitment)
  is_kept <- is.null(recruitment) || (length(given) > 0 && all(given %in% fixed_recruitment[-1]))
  if (is.null(base[["curve"]]) || !is_kept) {
    return(NULL)
  }
  curve <- replace(base$curve, given, recruitment)
  recruitment_columns(curve)
  if (all(curve$s_cor == 0) && !"last_residual" %in% given) curve$last_residual <- NULL
  cli::cli_inform(class = "pelagicmse_recruitment", c(
    own_curve_words(curve),
    i = "To fit curves to the history instead, see {.code ?single_stock_recruitment}."
  ))
  curve
}

own_curve_words <- function(curve) {
  sprintf(
    paste(
      "Recruitment follows the assessment's own Beverton-Holt curve, with a steepness of %.3g, a",
      "deviation of %.3g and a serial correlation of %.3g."
    ),
    attr(curve, "steepness"), stats::median(curve$sigma_r), stats::median(curve$s_cor)
  )
}

# Whether `recruitment` asks for a fit. It does not if it only completes the curve of the draws.
asks_for_fit <- function(recruitment, base) {
  own <- names(base$parameters)
  has_curve <- any(c("sr_a", "steepness") %in% own)
  if (is.null(recruitment)) {
    return(!is.null(base[["proof"]]) && !has_curve)
  }
  given <- if (rlang::is_bare_list(recruitment)) rlang::names2(recruitment) else "sr_a"
  length(given) == 0 || any(given %in% fit_choices) || (
    !any(given %in% c("sr_a", "sr_c", "sr_centre", curve_columns)) &&
      (!has_curve || "sr_curve" %in% intersect(given, own))
  )
}

flat_curve <- list(sr_curve = "hockey_stick", sr_a = 1, sr_b = 0, sr_centre = "median", sigma_r = 0)

without_recruitment <- function(p) as.list(p)[!names(p) %in% names(single_recruitment_specs())]

with_fitted_curves <- function(p, columns, settings) {
  others <- without_recruitment(p)
  others <- structure(others[names(others) != "draw"], draws = p$draw)
  said_already(complete_stock(join_parts(list(recruitment = columns, draws = others)), settings))
}

# `history` has one or all of the draws `p`, which lack the numbers of `n_unseen` ages. Returns the
# `columns` of recruitment, the `pairs`, a `title` and a `note`.
fit_recruitment <- function(recruitment, p, history, settings, n_unseen) {
  k <- check_fit_choices(recruitment, if (nrow(p) > 1) nrow(p) else 1000)
  lag <- stock_calendar(p, settings)$lag
  past <- history_pairs(history, lag)
  pairs <- k$pairs %||% rows_at(past, which(past$year < p$start_year[1] | past$year %in% k$years))
  pairs <- with_fitted_years(pairs, k$years)
  used <- rows_of(pairs, is_fitted = TRUE)
  counts <- if (k$n_draws == 0) {
    matrix(1, 1, nrow(used))
  } else {
    t(withr::with_seed(k$seed, stats::rmultinom(k$n_draws, nrow(used), rep(1, nrow(used)))))
  }
  fits <- rbindlist(lapply(k$sr_curve, fit_curve, used, counts, k$fixed[["sr_b"]]))
  fit <- rows_at(fits, seq_len(nrow(counts)) + nrow(counts) * (chosen_curves(fits, k) - 1))
  set(fit, j = "s_cor", value = pairs_correlation(fit, used))
  for (name in setdiff(names(k$fixed), "sr_b")) set(fit, j = name, value = k$fixed[[name]])
  columns <- c(as.list(fit[, !c("squares", "limit")]), sr_centre = "median")
  if (any(fit$s_cor != 0) && is.null(fit[["last_residual"]])) {
    columns$last_residual <- latest_residual(fit, yearly_draws(p, settings), history, lag, n_unseen)
  }
  note <- recruitment_words(fit, used, k$n_draws)
  cli::cli_inform(verbatim(note), class = "pelagicmse_recruitment")
  title <- paste("recruitment fitted to", year_span(used$year))
  list(columns = columns, pairs = fixed_table(pairs), title = title, note = note)
}

check_fit_choices <- function(given, n_draws) {
  check_names(given, c("sr_curve", fit_choices, fixed_recruitment), "a `recruitment` to be fitted")
  curves <- given[["sr_curve"]] %||% history_curves
  check_that(checkmate::check_character(curves, min.len = 1, unique = TRUE), "sr_curve")
  for (curve in curves) check_choice(curve, history_curves, "sr_curve")
  fixed <- given[intersect(fixed_recruitment, names(given))]
  if (any(lengths(fixed) != 1)) abort("{.arg {names(fixed)}} must be one number in a fitted curve.")
  if (!is.null(fixed[["sr_b"]]) && !identical(curves, "hockey_stick")) {
    abort("{.arg sr_b} can be fixed only with {.code sr_curve = \"hockey_stick\"}.")
  }
  k <- list(
    sr_curve = curves, fixed = if (length(fixed) > 0) recruitment_columns(fixed),
    years = or_null(check_wholes)(given[["years"]], "years"),
    weights = if (!is.null(given[["weights"]])) {
      check_weights(given[["weights"]], rlang::set_names(curves))
    },
    n_draws = check_whole(given[["n_draws"]] %||% n_draws, 0, 1e6, "n_draws"),
    seed = check_whole(given[["seed"]] %||% 1, 0, arg = "seed"),
    pairs = if (!is.null(given[["pairs"]])) read_pairs(given[["pairs"]])
  )
  if (k$n_draws <= 1 && sum(k$weights > 0) > 1) abort("{.arg weights} need several {.arg n_draws}.")
  check_memory(8 * 3 * curve_grid * k$n_draws, "n_draws", k$n_draws)
  k
}

read_pairs <- function(x) {
  specs <- single_history_specs()[c("year", "ssb", "recruits")]
  aliases <- c(history_aliases, spawners = "ssb", recruits_next_year = "recruits")
  setorderv(read_some(x, specs, "pairs", names(specs), "year", aliases = aliases)$table, "year")
}

# The median of a series in each of these years, or NA.
history_medians <- function(history, name, years) {
  values <- history[[name]] %||% rep(NA_real_, NROW(history$year))
  as.double(tapply(values, factor(history$year, years), stats::median))
}

# Each year's recruits, with their parents.
history_pairs <- function(history, lag) {
  years <- sort(unique(as.double(history$year)))
  data.table(
    year = years, ssb = history_medians(history, "ssb", years - lag),
    recruits = history_medians(history, "recruits", years), lag = rep(lag, length(years))
  )
}

warn_of_fitted_lag <- function(om) {
  fitted <- om$draws[["pairs"]][["lag"]][1]
  if (isTRUE(fitted != single_calendar(om)$lag)) {
    cli::cli_warn(c(
      "The curves were fitted with a {.arg recruit_lag} of {fitted}, and this model has another.",
      i = "Fit them again, as with {.code recruitment = list()}."
    ))
  }
}

with_fitted_years <- function(pairs, years) {
  zeros <- pairs$year[which(pairs$ssb * pairs$recruits == 0)]
  pairs <- rows_at(pairs, which(pairs$ssb > 0 & pairs$recruits > 0))
  set(pairs, j = "is_fitted", value = pairs$year %in% (years %||% pairs$year))
  if (sum(pairs$is_fitted) < 5) {
    abort(c(
      "A curve needs five or more pairs of spawners and recruits, and has {sum(pairs$is_fitted)}.",
      i = if (nrow(pairs) > 0) "There are pairs for {year_span(pairs$year)}.",
      i = "Give a {.arg history} with {.field ssb} and {.field recruits}, or the curve's own
           {.field sr_a}, {.field sr_b}, {.field sr_centre} and {.field sigma_r}."
    ))
  }
  lacking <- setdiff(years %||% zeros, pairs$year)
  if (length(lacking) > 0) {
    warn_unused(
      "The curves leave out {year_span(lacking)}, for which there are not both recruits and parents
       above 0."
    )
  }
  pairs
}

curve_shares <- function(curves, shares) {
  percent <- ifelse(shares < 0.01, "under 1", sprintf("%.0f", 100 * shares))
  sprintf("%s (%s%%)", words_for(curves, "curve"), percent)
}

recruitment_words <- function(fit, pairs, n_draws) {
  shares <- table(in_order(fit$sr_curve))[intersect(history_curves, fit$sr_curve)] / nrow(fit)
  curves <- curve_shares(names(shares), shares)
  at_limit <- function(side, text) {
    share <- mean(fit$limit == side)
    if (share > 0.25) sprintf("In %.0f%% of them, recruitment %s.", 100 * share, text)
  }
  paste(collapse = " ", c(
    sprintf("Recruitment is fitted to the %d pairs of %s.", nrow(pairs), year_span(pairs$year)),
    sprintf(
      "Their parents spawned %s.",
      c("that year", "a year before", "two years before", "three years before")[pairs$lag[1] + 1]
    ),
    sprintf(
      "The curves are %s, %s.", listed(curves),
      if (n_draws > 0) paste("from", counted(n_draws, "bootstrap sample")) else "with no bootstrap"
    ),
    at_limit(-1, "does not fall within the pairs, so the risk at a low stock is a guess"),
    at_limit(1, "does not level off within the pairs, so the unfished stock is a guess"),
    sprintf(
      "In the middle draw, log recruitment has a deviation of %.2f and a correlation of %.2f.",
      stats::median(fit$sigma_r), stats::median(fit$s_cor)
    )
  ))
}
