#' Refit with the last years left out
#'
#' A retrospective analysis shows whether an assessment tends to revise its estimates in one
#' direction as more data arrive. The model is fitted again with the data cut off one year earlier,
#' then two years earlier, and so on. Each of these runs is a *peel*, and finds only the mode, the
#' best-fitting parameters.
#'
#' Mohn's rho sums up the pattern. For each peel, take the relative difference between its estimate
#' for its own last year and the full fit's estimate for that year. Rho is the mean of those
#' differences, so a positive value means that the latest estimates have tended to be too high.
#' South African recruitment is compared a year earlier, because the surveys say nothing of the
#' recruits of a peel's last November.
#'
#' @inheritParams fit_table
#' @param peels Integer vector: the number of years to leave out in each refit.
#' @return An object of class `pelagic_retrospective`, which has `print()` and
#'   [autoplot()][autoplot.pelagic_fit] methods. It is a list of two data.tables. `series` has a row
#'   for each `peel`, `stock` and `year`, with `biomass` and spawning biomass (`ssb`) in thousand
#'   tonnes, and `recruits` in billions. `mohn` has the `rho` of each `stock` and `quantity`. There
#'   is a warning if a peel fails the check of its gradient or Hessian; see [check_fit()].
#' @examplesIf interactive()
#' retro <- retrospective(operating_model("omp17"), peels = 1:3)
#' retro
#' autoplot(retro)
#' @export
retrospective <- function(fit, peels = 1:5) {
  fit <- fit_in(fit, "fit")
  peels <- check_peels(peels)
  note_refitted(fit, "every run here is with today's, the full one too")
  series <- rbindlist(lapply(c(0L, peels), function(peel) {
    data.table(peel = peel, rbindlist(lapply(names(fit$assessments), peeled_series, fit, peel)))
  }))
  delay <- fitting_of(fit$plan)$recruit_delay
  mohn <- rbindlist(lapply(unique(series$stock), function(stock) {
    quantities <- c("biomass", "ssb", "recruits")
    last <- fit$plan$final_year - c(0, 0, delay)
    rho <- mapply(mohns_rho, quantities, last, MoreArgs = list(rows_of(series, stock = stock)))
    data.table(stock = stock, quantity = quantities, rho = unname(rho))
  }))
  new_object(
    "pelagic_retrospective",
    series = series, mohn = mohn, source = fit$source, fishery = fit[["fishery"]]
  )
}

peeled_series <- function(species, fit, peel) {
  assessment <- fit$assessments[[species]]
  if (peel > 0 || !is_current(assessment)) assessment <- refit(fit, species, peel)$assessment
  assessment$annual[, c("stock", "year", "biomass", "ssb", "recruits")]
}

# One species' `model`, `mode` and `assessment` without its last `peel` years, of which the first
# `ahead` are predicted.
refit <- function(fit, species, peel, ahead = 0) {
  full <- fit$assessments[[species]]
  plan <- replace(fit$plan, "final_year", fit$plan$final_year - peel)
  fitting <- fitting_of(plan)
  model <- fitting$model(plan, species, fitting$options(fit, species), ahead)
  start <- if (is_current(full)) rlang::set_names(full$estimates$estimate, full$estimates$parameter)
  mode <- fit_mode(model, start)
  assessment <- summarise_mode(model, mode, fitting)
  warn_of_refit(species, plan$final_year, mode_doubts(assessment))
  list(model = model, mode = mode, assessment = assessment)
}

warn_of_refit <- function(species, final_year, doubts) {
  if (length(doubts) > 0) {
    cli::cli_warn(
      "The {species} run to {final_year} is in doubt: {doubts}.",
      class = "pelagicmse_failed_fit"
    )
  }
}

check_peels <- function(peels) check_wholes(peels, "peels", lower = 1, unique = TRUE)

# `last` is the full fit's last year that is compared.
mohns_rho <- function(quantity, last, series) {
  mean(vapply(setdiff(series$peel, 0), function(peel) {
    year <- last - peel
    at <- function(run) rows_of(series, peel = run, year = year)[[quantity]]
    at(peel) / at(0) - 1
  }, 0))
}

#' @export
print.pelagic_retrospective <- function(x, ...) {
  cat(
    "<retrospective runs, leaving out ", toString(setdiff(x$series$peel, 0)), " years>\n",
    sep = ""
  )
  cat("Mohn's rho:\n")
  rho <- tapply(x$mohn$rho, list(in_order(x$mohn$stock), in_order(x$mohn$quantity)), identity)
  print(round(rho, 3))
  invisible(x)
}
