# How each robustness test of the assessment paper changes the sardine model.
sardine_tests <- list(
  base = list(),
  HS = list(curve = "hockey_stick"),
  BH = list(curve = "beverton_holt"),
  R = list(curve = "ricker"),
  ModR = list(curve = "modified_ricker"),
  M1 = list(m = c(1, 1)),
  M2 = list(m = c(0.8, 0.8)),
  M3 = list(m = c(1.2, 1)),
  Mj2000 = list(m_rises = c(1, 0)),
  Mad2000 = list(m_rises = c(0, 1)),
  M2000 = list(m_rises = c(1, 1)),
  init1 = list(start_ages = 1:2),
  init2 = list(start_ages = 0:2),
  sel = list(selectivity_varies = FALSE),
  t0 = list(growth_varies = FALSE),
  sig1 = list(sigma_r = 0.4),
  sig2 = list(sigma_r = 0.5),
  sig3 = list(sigma_r = 0.6),
  sig4 = list(sigma_r = 0.7),
  slip1 = list(slippage = 0.1),
  slip2 = list(slippage = 0.1, slippage_below = 100),
  slip3 = list(slippage = 0.1, slippage_below = 100, slippage_small = TRUE),
  lam1 = list(lambda2 = c(NA, 0)),
  lam2 = list(lambda2 = c(0, NA))
)

possible_tests <- function(data) {
  fleets <- data[["lengths"]]$fleet
  setdiff(names(sardine_tests), c(if (is.null(fleets)) "t0", if (!"commercial" %in% fleets) "sel"))
}

check_test <- function(test, data, arg = "test") {
  if (check_string(test, arg) %in% c("sel", "t0") && is.null(data[["lengths"]])) {
    abort(c(
      "Test {.val {test}} needs length data, which are not public.",
      i = "Fit to your own with {.code fishery_data(lengths = )}."
    ))
  }
  if (test == "sel" && !test %in% possible_tests(data)) {
    abort("Test {.val sel} needs commercial {.arg lengths}.")
  }
  check_choice(test, names(sardine_tests), arg)
}

sardine_options <- function(test, sardine_curve, sigma_r) {
  own <- list()
  if (!is.null(sardine_curve)) own$curve <- check_choice(sardine_curve, fitted_curves)
  if (!is.null(sigma_r)) {
    estimated <- checkmate::test_scalar_na(sigma_r)
    own$sigma_r <- if (estimated) NA else check_number(sigma_r, 0.05, 3)
  }
  for (name in intersect(names(own), names(sardine_tests[[test]]))) {
    abort("Test {.val {test}} sets the sardine {.arg {name}} itself; leave that argument out.")
  }
  utils::modifyList(base_options("sardine"), c(sardine_tests[[test]], own))
}

#' Refit sardine under other assumptions
#'
#' A robustness test asks whether a conclusion still holds when one assumption is changed. This
#' function fits the sardine model again under the tests of the assessment paper (see
#' [pelagicmse-package]), and keeps that paper's names for them.
#'
#' Each test makes one change to the sardine model of `fit`. It keeps the anchovy fit, and estimates
#' again the survey correlations and bycatch ratios that tie the two species together. The change
#' becomes part of the draws, so it carries into any projection that is made from them.
#'
#' | test | change |
#' |---|---|
#' | `base` | none |
#' | `HS` | the stock-recruit curve is a hockey stick, with no separate level for 2000-04 |
#' | `BH`, `R`, `ModR` | the curve is Beverton-Holt, Ricker or modified Ricker |
#' | `M1` | natural mortality is 1.0 per year for juveniles and 1.0 for adults |
#' | `M2` | it is 0.8 for both |
#' | `M3` | it is 1.2 for juveniles and 1.0 for adults |
#' | `Mj2000`, `Mad2000`, `M2000` | it rises after 2000 for juveniles, adults or both, for good |
#' | `init1`, `init2` | the first November's numbers at age 2, or ages 0 and 2, are estimated too |
#' | `sel` | the fleet's selectivity at length is the same in all years and quarters |
#' | `t0` | every year class has the same growth curve |
#' | `sig1` to `sig4` | log recruitment has a standard deviation (`sigma_r`) of 0.4, 0.5, 0.6, 0.7 |
#' | `slip1` | a further 10% of every catch is slipped (released from the net), and dies |
#' | `slip2` | the same, but only when the total allowable catch (TAC) is under 100,000 tonnes |
#' | `slip3` | as `slip2`, but all the slipped fish are of age 0 |
#' | `lam1`, `lam2` | an additional variance is estimated for the November or the recruit survey |
#'
#' [stock_recruit()] describes the curves. Past TACs are not in the data, so in fitting `slip2` and
#' `slip3`, the directed (targeted) sardine catch stands in for them. The tests `sel` and `t0` need
#' a fit to `lengths`; see [fishery_data()].
#'
#' To vary a single stock's assumptions, call [condition_om()] again with others.
#'
#' @param fit Object from [condition_om()], or an operating model that holds one.
#' @param tests Character vector: the names of the tests to run. `NULL` runs all that the fit's data
#'   allow.
#' @param n_draws Integer: the number of posterior draws for each test, up to the number in `fit`.
#'   With 0, only the mode (the best-fitting parameters) is found.
#' @inheritParams condition_om
#' @return A list of fits, named by test, for [compare_fits()] and `operating_model(draws = )`.
#' @examplesIf interactive()
#' fits <- robustness_tests(operating_model("omp17"), c("base", "BH", "M1"))
#' compare_fits(fits)
#' @export
robustness_tests <- function(fit, tests = NULL, n_draws = 0, chains = 4, thin = NULL,
                             acceptance = 0.99, seed = NULL, progress = interactive()) {
  given <- fit
  fit <- fit_in(given, "fit")
  note_left_behind(given, "fit")
  if (!fit$plan$framework %in% joint_frameworks) {
    abort("{.arg fit} has no sardine of South Africa, which the tests vary.")
  }
  if (fit$plan$test != "base") abort("{.arg fit} is test {.val {fit$plan$test}}; give a base fit.")
  tests <- tests %||% possible_tests(fit$plan$data)
  check_that(checkmate::check_character(tests, min.len = 1, unique = TRUE), "tests")
  lapply(tests, check_test, fit$plan$data, "tests")
  sampling <- sampling_plan(n_draws, chains, thin, acceptance, seed, progress)
  if (n_draws == 0) note_unused_sampling(match.call())
  anchovy <- kept_anchovy(fit, n_draws)
  note_refitted(fit, "these tests refit sardine with today's, the base case too")
  base <- fitted_options(fit, "sardine")
  lapply(rlang::set_names(tests), function(test) {
    plan <- replace(fit$plan, "test", test)
    options <- utils::modifyList(base, sardine_tests[[test]])
    if (test != "base") note_idle_test(plan, options, base)
    sardine <- assess(species_model(plan, "sardine", options), plan, sampling)
    joint_fit(plan, list(sardine = sardine, anchovy = anchovy))
  })
}

kept_anchovy <- function(fit, n_draws) {
  assessment <- fit$assessments$anchovy
  if (n_draws == 0) {
    return(list(assessment = replace(assessment, "sampling", NULL), draws = assessment$mode))
  }
  available <- if (is.null(assessment$sampling)) 0 else count_draws(fit)
  if (n_draws > available) abort("{.arg n_draws} exceeds the {available} anchovy draws in the fit.")
  tables <- fit[c("parameters", "history")]
  list(
    assessment = assessment,
    draws = lapply(tables, rows_of, stock = "anchovy", draw = seq_len(n_draws))
  )
}
