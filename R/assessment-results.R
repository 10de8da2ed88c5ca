#' Tables from a fit
#'
#' Gives the estimates of a fitted assessment model, how well it matches the surveys, and what it
#' assumed. All the tables but `"diagnostics"` describe the posterior *mode*, the best-fitting set
#' of parameters. The posterior draws, which describe the uncertainty, are in [om_draws()] and
#' [om_history()].
#'
#' @param fit Object from [condition_om()], or an operating model that holds one.
#' @param what String: the table to give.
#' * `"annual"` has each November's `biomass`, spawning biomass (`ssb`) and `recruits`; the year's
#'   `catch`; its `harvest_proportion`, the catch as a share of the biomass of the November before;
#'   and `loss_to_predation`, the weight of the fish that died naturally. Weights are in thousand
#'   tonnes, and recruits in billions.
#' * `"surveys"` has each `observed` value; the value that the model `predicted`; the standard
#'   deviation, `sd`, of the log of their ratio; and the `residual`, which is that log ratio in
#'   standard deviations.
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
  check_choice(
    what, c("annual", "surveys", "estimates", "parameters", "diagnostics", "assumptions")
  )
  parts <- lapply(fit$assessments, function(assessment) {
    switch(what,
      parameters = assessment$mode$parameters,
      diagnostics = assessment$sampling$diagnostics %||%
        abort("{.arg fit} stopped at the mode, so it has no sampler diagnostics."),
      assumptions = data.table(assumption = assessment$assumed),
      assessment[[what]]
    )
  })
  rbindlist(parts, idcol = if (is.null(parts[[1]][["stock"]])) "species")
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
#' It includes the prior distribution of the November survey's bias, which every sardine fit shares.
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
#' @param species String: the species whose fits are compared, `"sardine"` or `"anchovy"`.
#' @return A data.table with a row for each `fit`. It has the stock-recruit `curve`;
#'   `neg_log_posterior` and its parts; `n_parameters`, `aic` and `aicc`; the `final_biomass`, in
#'   thousand tonnes; and whether the fit passed [check_fit()] (`ok`). Then come its `marginal_aic`,
#'   the excess of that over the lowest (`delta`), and its `rank`. These last three are `NA` for a
#'   fit that found no mode, or that was made by version 0.1.0 of the package.
#' @examplesIf interactive()
#' fits <- robustness_tests(operating_model("omp17"), c("base", "HS", "BH", "R", "ModR"))
#' compare_fits(fits)
#' @export
compare_fits <- function(fits, species = "sardine") {
  check_given(fits, "fits")
  check_choice(species, c("sardine", "anchovy"))
  if (!rlang::is_bare_list(fits) || length(fits) == 0) abort("{.arg fits} must be a list of fits.")
  assessments <- lapply(fits, function(fit) {
    fit_in(fit, "fits")$assessments[[species]] %||% abort("One of {.arg fits} has no {species}.")
  })
  observed <- lapply(assessments, function(a) list(a$surveys$observed, a$n_observations))
  if (length(unique(observed)) > 1) abort("{.arg fits} were fitted to different observations.")
  table <- rbindlist(lapply(assessments, function(a) {
    k <- nrow(a$estimates)
    spare <- a$n_observations - k - 1
    aic <- 2 * sum(a$nll[likelihood_parts]) + 2 * k
    c(
      list(curve = a$options$curve, neg_log_posterior = sum(a$nll)), as.list(a$nll),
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

#' @export
print.pelagic_fit <- function(x, ...) {
  final <- rows_of(x$history, year = x$plan$final_year)
  biomass <- vapply(split(final$biomass, in_order(final$stock)), function(b) {
    q <- stats::quantile(b, c(0.5, 0.05, 0.95))
    paste0(sprintf("%.0f kt", q[1]), if (length(b) > 1) sprintf(" (90%%: %.0f-%.0f)", q[2], q[3]))
  }, "")
  assumed <- fit_table(x, "assumptions")
  writeLines(c(
    paste0("<fit: ", x$plan$framework, ">"),
    describe_draws(x),
    labelled(
      Curves = toString(paste(
        names(x$assessments), lapply(x$assessments, function(a) a$options$curve)
      )),
      Biomass = paste0(
        "November ", x$plan$final_year, ": ", toString(paste(names(biomass), biomass))
      ),
      Checks = if (length(x$failures) == 0) "all passed; see check_fit()"
    ),
    "Assumed:",
    strwrap(paste0(assumed$species, ": ", assumed$assumption), indent = 2, exdent = 4)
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
