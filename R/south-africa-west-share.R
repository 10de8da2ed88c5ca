# g1 and g2 of the catch-share paper (medians), and of the OMP-17 paper.
published_share_curves <- list(binomial = c(0.905, 0.417), logit = c(0.8971, 0.7226))

#' Fit the west coast's share of the sardine catch
#'
#' When one total allowable catch (TAC) covers both coasts, a model with a west and a south
#' component of sardine has to decide how much of it is caught west of Cape Agulhas. That share
#' rises with the west's biomass relative to the TAC. This function fits the relationship to the
#' shares that were observed in the directed (targeted) sardine catch. The observed series is not
#' public, so you must supply it.
#'
#' The curve is `g1 (1 - exp(-g2 B / TAC))`, from the catch-share paper (see [pelagicmse-package]).
#' `B` is the west's biomass in the November before, `g1` is the share that is approached when that
#' biomass is large, and `g2` says how quickly. The curve is fitted by binomial likelihood,
#' separately for each of the model's posterior draws, with that draw's biomass.
#'
#' @param om Object from [operating_model()] or [condition_om()], with two sardine components.
#' @param series Data frame or path of a file, with the columns `year`, `west_share` (from 0 to 1)
#'   and `tac`, the directed sardine TAC in thousand tonnes.
#' @return A list of three elements.
#' * `curves` is a data.table of `draw`, `g1` and `g2`, for `operating_model(west_share_curve = )`.
#' * `n` is for `operating_model(west_share_n = )`. It is the size of a binomial sample that would
#'   scatter about the curve as much as the observed shares do, by the method of McAllister and
#'   Ianelli. It comes from a fit to the median biomass over the draws.
#' * `median_fit` is a data.table of that fit, with the `year`, the `ratio` of biomass to TAC, and
#'   the `observed` and `predicted` shares.
#' @examples
#' om <- operating_model("omp17", sardine = "two_stock")
#' invented <- data.frame(
#'   year = 2001:2008, tac = c(180, 260, 250, 450, 400, 200, 160, 90),
#'   west_share = c(0.85, 0.8, 0.88, 0.65, 0.35, 0.4, 0.35, 0.6)
#' )
#' fit <- fit_west_share(om, invented)
#' operating_model("omp17", "two_stock", west_share_curve = fit$curves, west_share_n = fit$n)
#' @export
fit_west_share <- function(om, series) {
  history <- draws_in(om, "om")$history
  if (!"sardine_west" %in% history$stock) {
    abort(c("{.arg om} has no west component.", i = "Use {.code sardine = \"two_stock\"}."))
  }
  specs <- list(
    year = year_column(), west_share = column(max = 1, gaps = FALSE),
    tac = column(unit = "tac", gaps = FALSE, above = TRUE)
  )
  input <- read_table(series, specs, "series", "year")
  series <- input$table
  if (nrow(series) < 3) abort("{.arg series} needs at least 3 years.")
  outside <- which(!(series$year - 1) %in% history$year)
  if (length(outside) > 0) {
    abort_cell(input$arg, "year", outside, series$year, "has no biomass for the November before")
  }
  biomass <- in_years(history_matrix(history, "sardine_west", "biomass"), series$year - 1)
  ratios <- sweep(biomass, 2, series$tac, `/`)
  observed <- series$west_share
  curves <- apply(ratios, 1, fit_share_curve, observed)
  ratio <- unname(apply(ratios, 2, stats::median))
  g <- fit_share_curve(ratio, observed)
  predicted <- share_curve(g[1], g[2], ratio)
  list(
    curves = data.table(draw = seq_len(nrow(ratios)), g1 = curves[1, ], g2 = curves[2, ]),
    n = sum(predicted * (1 - predicted)) / sum((observed - predicted)^2),
    median_fit = data.table(year = series$year, ratio, observed, predicted)
  )
}

share_curve <- function(g1, g2, ratio) g1 * (1 - exp(-g2 * ratio))

fit_share_curve <- function(ratio, observed) {
  nll <- function(x) {
    p <- pmin(pmax(share_curve(x[1], exp(x[2]), ratio), 1e-12), 1 - 1e-12)
    -sum(observed * log(p) + (1 - observed) * log(1 - p))
  }
  start <- c(0.9, -log(max(stats::median(ratio), 0.01)))
  best <- stats::nlminb(start, nll, lower = c(1e-6, -10), upper = c(1, 10))$par
  c(best[1], exp(best[2]))
}
