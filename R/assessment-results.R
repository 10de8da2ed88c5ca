#' Tables from a fit
#'
#' Gives the estimates of a fitted assessment model, how well it matches the surveys, and what it
#' assumed. All the tables but `"diagnostics"` describe the posterior *mode*, the best-fitting set
#' of parameters. The posterior draws, which describe the uncertainty, are in [om_draws()] and
#' [om_history()].
#'
#' @param fit Object from [condition_om()], or an operating model that holds one.
#' @param what String: the table to give.
#' * `"annual"` has each year's `biomass`, spawning biomass (`ssb`) and `recruits`; its `catch`; its
#'   `harvest_proportion`, the catch as a share of the biomass that opened the year; and
#'   `loss_to_predation`, the weight of the fish that died naturally. Weights are in thousand
#'   tonnes, and recruits in billions. South African stocks are counted in the November that ends
#'   the year. A single stock is counted as in its `history` (see [single_stock]), and also has its
#'   fishing mortality, `f`. A single stock or a fit with lengths has `biomass_cv`, the standard
#'   error of the log of the biomass.
#' * `"surveys"` has each `observed` value; the value that the model `predicted`; the standard
#'   deviation, `sd`, of the log of their ratio; and the `residual`, which is that log ratio in
#'   standard deviations.
#' * `"compositions"` has a row for each bin of each sample of ages or lengths. It gives the bin's
#'   `lower` and `upper` edges, its `observed` and `predicted` shares of the sample, and Pearson's
#'   `residual`. The first bin also holds all smaller fish.
#' * `"selectivity"` has each fleet's and survey's curves, by `age` or `length`, and `"growth"` has
#'   the mean `length` of each age as each year's fish are counted, with its standard deviation.
#' * `"estimates"` has each parameter, its standard error and the bounds of its prior distribution.
#' * `"parameters"` has the mode in the layout of [om_draws()], with one row for each stock.
#' * `"diagnostics"` has the R-hat and the effective sample sizes of the draws, which [check_fit()]
#'   explains.
#' * `"assumptions"` says what was assumed where the data have gaps.
#' @return A data.table.
#' @examples
#' om <- operating_model("omp17")
#' fit_table(om, "annual")[year == 2015]
#' fit_table(om, "assumptions")
#' @export
fit_table <- function(fit, what = "annual") {
  fit <- fit_in(fit, "fit")
  check_choice(what, c(
    "annual", "surveys", "compositions", "selectivity", "growth", "estimates", "parameters",
    "diagnostics", "assumptions"
  ))
  parts <- lapply(fit$assessments, function(assessment) {
    switch(what,
      parameters = assessment$mode$parameters,
      diagnostics = assessment$sampling$diagnostics %||%
        abort("{.arg fit} stopped at the mode, so it has no sampler diagnostics."),
      assumptions = data.table(assumption = assessment$assumed),
      assessment[[what]]
    )
  })
  parts <- Filter(length, parts)
  if (length(parts) == 0) abort("{.arg fit} has not estimated or fitted any {what}.")
  rbindlist(parts, idcol = if (is.null(parts[[1]][["stock"]])) "species", fill = TRUE)
}

#' Compare fits at their modes
#'
#' Ranks assessment models that were fitted to the same data, such as models with different
#' stock-recruit curves, by how well the data support them. Each is judged at its *mode*, its
#' best-fitting parameters.
#'
#' The ranking uses Akaike's information criterion (AIC), which weighs a model's fit against its
#' number of parameters. Lower is better, and a difference of under 2 is no evidence either way. The
#' version used here is the *marginal* AIC. That is twice the negative log likelihood, with the
#' yearly recruitments and movements integrated out, plus twice the number of the other parameters.
#' It includes the priors that every South African sardine fit shares, such as that of the November
#' survey's bias, but not the priors of selectivity, or of a single stock's parameters.
#'
#' The table also has the parts of each fit's negative log posterior, the ordinary `aic`, and
#' `aicc`, its correction for small samples. They are there for comparison with the published
#' assessment (Table 3 of the assessment paper; see [pelagicmse-package]). Do not choose a model by
#' `aic` or `aicc`. They count each year's recruitment as a free parameter, and ignore how well the
#' curve predicts it. With so few observations, `aicc` mostly counts parameters, and it is `NA` if
#' there are too few.
#'
#' @param fits List of objects from [condition_om()] or [robustness_tests()], all fitted to the same
#'   observations.
#' @param species String: in South African fits, the species that is compared, `"sardine"` or
#'   `"anchovy"`. `NULL` is the first that a fit has.
#' @return A data.table with a row for each `fit`. It has the stock-recruit `curve`;
#'   `neg_log_posterior` and its parts; `n_parameters`, `aic` and `aicc`; the `final_biomass`, in
#'   thousand tonnes; and whether the fit passed [check_fit()] (`ok`). Then come its `marginal_aic`,
#'   the excess of that over the lowest (`delta`), and its `rank`. These last three are `NA` for a
#'   fit that found no mode, or that was made by version 0.1.0 of the package.
#' @examplesIf interactive()
#' fits <- robustness_tests(operating_model("omp17"), c("base", "HS", "BH", "R", "ModR"))
#' compare_fits(fits)
#' @export
compare_fits <- function(fits, species = NULL) {
  check_given(fits, "fits")
  or_null(check_string)(species, "species")
  if (!rlang::is_bare_list(fits) || length(fits) == 0) abort("{.arg fits} must be a list of fits.")
  assessments <- lapply(fits, function(fit) {
    fit_in(fit, "fits")$assessments[[species %||% 1]] %||%
      abort("One of {.arg fits} has no {.arg species} {.val {species}}.")
  })
  observed <- lapply(assessments, function(a) {
    samples <- a[["compositions"]]
    list(a$surveys$observed, a$n_observations, samples$observed, samples$sample_size)
  })
  if (length(unique(observed)) > 1) abort("{.arg fits} were fitted to different observations.")
  table <- rbindlist(fill = TRUE, lapply(assessments, function(a) {
    k <- nrow(a$estimates)
    spare <- a$n_observations - k - 1
    aic <- 2 * sum(a$nll[!startsWith(names(a$nll), "prior_")]) + 2 * k
    c(
      list(curve = fitted_curve(a), neg_log_posterior = sum(a$nll)), as.list(a$nll),
      list(
        n_parameters = k, aic = aic,
        aicc = if (spare > 0) aic + 2 * k * (k + 1) / spare else NA_real_,
        final_biomass = sum(rows_of(a$annual, year = max(a$annual$year))$biomass),
        ok = all(mode_checks(a)$ok, sampling_checks(a$sampling)$ok),
        marginal_aic = if (is_current(a) && length(mode_doubts(a)) == 0) 2 * sum(a$marginal) else NA
      )
    )
  }), idcol = "fit")
  aic <- as.double(table$marginal_aic)
  set(table, j = c("marginal_aic", "delta", "rank"), value = list(
    aic, aic - min(aic, Inf, na.rm = TRUE), rank(aic, "keep", "min")
  ))[]
}

fitted_curve <- function(assessment) assessment$options[["curve"]] %||% assessment$options$sr_curve

#' @export
print.pelagic_fit <- function(x, ...) {
  final <- rows_of(x$history, year = x$plan$final_year)
  biomass <- vapply(split(final$biomass, in_order(final$stock)), function(b) {
    q <- stats::quantile(b, c(0.5, 0.05, 0.95))
    paste0(sprintf("%.0f kt", q[1]), if (length(b) > 1) sprintf(" (90%%: %.0f-%.0f)", q[2], q[3]))
  }, "")
  assumed <- fit_table(x, "assumptions")
  whose <- if (length(x$assessments) > 1) paste0(assumed$species, ": ")
  writeLines(c(
    paste0("<fit: ", x$plan$framework, ">"),
    describe_draws(x),
    labelled(
      Curves = toString(paste(
        names(x$assessments), lapply(x$assessments, fitted_curve)
      )),
      Biomass = paste0(
        fitting_of(x$plan)$census(x), " ", x$plan$final_year, ": ",
        toString(paste(names(biomass), biomass))
      ),
      Checks = if (length(x$failures) == 0) "all passed; see check_fit()"
    ),
    "Assumed:",
    strwrap(paste0(whose, assumed$assumption), indent = 2, exdent = 4)
  ))
  invisible(x)
}

#' @rdname om_draws
#' @export
om_fit <- function(om) fit_in(om, "om")

fit_in <- function(x, arg) {
  draws <- draws_in(x, arg)
  if (!inherits(draws, "pelagic_fit")) {
    abort("The draws of {.arg {arg}} are not a single fit: they are {draws$source}.")
  }
  draws
}
