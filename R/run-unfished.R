#' Does an unfished future resemble the past?
#'
#' Checks that an operating model behaves plausibly before you test procedures on it. The model is
#' projected with no catch, and the biomass in each replicate (simulated future) is compared with
#' the past biomass of the posterior draw that the replicate uses.
#'
#' If a stock collapses or booms with nobody fishing it, then some assumption, perhaps about
#' recruitment or movement, does not belong with the draws. The risk of every procedure then rests
#' on that assumption.
#'
#' The future is taken over the model's horizon, the years over which performance is measured. The
#' past was fished, so an unfished future should be somewhat larger. The verdict allows a factor of
#' 2 either way, which is a convention and not a statistical test. A future need not repeat the
#' extremes of the past, so its lowest biomass fails only if it is too low, and its highest only if
#' it is too high. Any catches that the model has as already `known` are still taken.
#'
#' @param om Object from [operating_model()], which must have a history of biomass.
#' @param years Integer vector: three or more consecutive years of the history to compare with.
#'   `NULL` is all of them.
#' @inheritParams run_mse
#' @return A data.table of class `pelagic_unfished`, with a row for each `stock` and `statistic`.
#'   The statistics are the `"median"`, `"lowest"` and `"highest"` biomass, in thousand tonnes, and
#'   its `"yearly_change"`, the mean absolute change in log biomass from one year to the next.
#'   `past` and `future` are their medians over the replicates. `ratio` is the median of future over
#'   past, `lower` and `upper` bound its 90% interval, and `ok` is the verdict on it. `autoplot()`
#'   draws the past and the future together.
#' @seealso [hindcast()] and `vignette("validation", package = "pelagicmse")`.
#' @examples
#' om <- operating_model("omp17", "two_stock", start_year = 2023)
#' check <- check_unfished(om, years = 2005:2023, seed = 1)
#' check[statistic == "median"]
#' autoplot(check)
#' @export
check_unfished <- function(om, years = NULL, n_sim = 1000, seed = NULL) {
  check_class(om, "pelagic_om", "operating_model")
  years <- compared_years(om, years)
  if (om$settings$horizon < 3) abort("{.arg om} needs a {.arg horizon} of three years or more.")
  result <- run_mse(om, management_procedure("no_catch"), n_sim, seed)
  future <- trajectories(result)
  draw <- (seq_len(n_sim) - 1) %% count_draws(om$draws) + 1
  series <- lapply(rlang::set_names(om$stocks), function(stock) {
    rows <- rows_of(future, stock = stock, year = horizon_years(om))
    past <- history_matrix(om$draws$history, stock, "biomass", years, count_draws(om$draws))
    list(past = past[draw, , drop = FALSE], future = matrix(rows$biomass, n_sim, byrow = TRUE))
  })
  check <- rbindlist(lapply(series, compare_biomass), idcol = "stock")
  whole <- rbindlist(lapply(list(past = om$draws$history, future = future), function(x) {
    data.table(stock = x$stock, year = x$year, value = x$biomass)
  }), idcol = "part")
  setattr(check, "fan", list(
    quantiles = fan_quantiles(
      stats::na.omit(rows_of(whole, stock = om$stocks)), c("part", "stock", "year")
    ),
    years = years, title = biomass_title(om), source = om$draws$source
  ))
  setattr(check, "class", c("pelagic_unfished", class(check)))[]
}

compared_years <- function(om, years) {
  history <- om$draws$history
  gaps <- history$year[is.na(history[["biomass"]] %||% NA)]
  by_stock <- lapply(om$stocks, function(stock) history$year[history$stock == stock])
  known <- sort(setdiff(Reduce(intersect, by_stock), gaps))
  if (length(known) < 3) abort("{.arg om} needs three years or more of biomass in its history.")
  years <- years %||% known
  check_wholes(years, "years", least = 3)
  if (!all(years %in% known) || any(diff(sort(years)) != 1)) {
    abort("{.arg years} must follow each other, within the history's {year_span(known)}.")
  }
  sort(years)
}

# `past` and `future` have a row per replicate and a column per year.
compare_biomass <- function(series) {
  values <- lapply(series, function(biomass) {
    logs <- log(pmax(biomass, 1e-9))
    list(
      median = apply(biomass, 1, stats::median), lowest = apply(biomass, 1, min),
      highest = apply(biomass, 1, max), yearly_change = colMeans(abs(diff(t(logs))))
    )
  })
  rbindlist(idcol = "statistic", Map(function(past, future, name) {
    ratios <- ifelse(future == past, 1, future / past)
    q <- stats::quantile(ratios, c(0.5, 0.05, 0.95), names = FALSE)
    list(
      past = stats::median(past), future = stats::median(future), ratio = q[1], lower = q[2],
      upper = q[3], ok = (q[1] >= 0.5 || name == "highest") && (q[1] <= 2 || name == "lowest")
    )
  }, values$past, values$future, names(values$past)))
}

#' @export
print.pelagic_unfished <- function(x, ...) {
  fan <- attr(x, "fan")
  writeLines(c(
    "<an unfished future beside the past>",
    if (!is.null(fan)) labelled(Past = year_span(fan$years), Draws = by_clause(fan$source))
  ))
  shown <- lapply(x, function(v) if (is.double(v)) vapply(signif(v, 3), plain_numbers, "") else v)
  print(list2DF(shown), row.names = FALSE)
  invisible(x)
}
