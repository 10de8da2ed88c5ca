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

check_test <- function(test, arg = "test") {
  if (check_string(test, arg) %in% c("sel", "t0")) {
    abort(c(
      "Test {.val {test}} needs length data, which are not public.",
      i = "Bring in its draws with {.fn read_draws}."
    ))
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

#' Refit sardine under the assessment paper's robustness tests
#'
#' Each test refits sardine with one change to `fit`, keeps its anchovy, and estimates the
#' joint statistics again. The change is part of the draws, so it carries into any
#' projection.
#'
#' | test | change |
#' |---|---|
#' | `base` | none |
#' | `HS`, `BH`, `R`, `ModR` | hockey stick with no peak, Beverton-Holt, Ricker, modified Ricker |
#' | `M1`, `M2`, `M3` | juvenile and adult M of 1.0 and 1.0; 0.8 and 0.8; 1.2 and 1.0 |
#' | `Mj2000`, `Mad2000`, `M2000` | juvenile, adult or both M rise after 2000, and stay risen |
#' | `init1`, `init2` | numbers aged 2, or 0 and 2, in the first November are estimated too |
#' | `sig1` to `sig4` | `sigma_r` of 0.4, 0.5, 0.6, 0.7 |
#' | `slip1` | a further 10% of every catch is slipped and dies |
#' | `slip2` | the same, only when the TAC is under 100 kt |
#' | `slip3` | as `slip2`, but all slipped fish are aged 0 |
#' | `lam1`, `lam2` | additional variance of the November or recruit survey is estimated |
#'
#' The paper's tests `sel` and `t0` need length data, so they can only be imported as draws.
#' Past TACs are not in the data, so in fitting `slip2` and `slip3` the directed catch
#' stands in for them.
#'
#' @param fit Object from [condition_om()], or an operating model that holds one.
#' @param tests Character vector of test names; `NULL` is all of them.
#' @param n_draws Integer: 0 for the mode alone, or up to the number of draws in `fit`.
#' @inheritParams condition_om
#' @return A named list of fits, for [compare_fits()] and `operating_model(draws = )`.
#' @examplesIf interactive()
#' fits <- robustness_tests(operating_model("omp17"), c("base", "BH", "M1"))
#' compare_fits(fits)
#' @export
robustness_tests <- function(fit, tests = NULL, n_draws = 0, chains = 4, thin = NULL,
                             acceptance = 0.99, seed = NULL, progress = interactive()) {
  given <- fit
  fit <- fit_in(given, "fit")
  note_left_behind(given, "fit")
  if (is.null(fit$assessments$sardine)) abort("{.arg fit} has no sardine, which the tests vary.")
  if (fit$plan$test != "base") abort("{.arg fit} is test {.val {fit$plan$test}}; give a base fit.")
  tests <- tests %||% names(sardine_tests)
  check_that(checkmate::check_character(tests, min.len = 1, unique = TRUE), "tests")
  lapply(tests, check_test, "tests")
  sampling <- sampling_plan(n_draws, chains, thin, acceptance, seed, progress)
  if (n_draws == 0) note_unused_sampling(match.call())
  anchovy <- kept_anchovy(fit, n_draws)
  note_refitted(fit, "these tests refit sardine with today's, the base case too")
  lapply(rlang::set_names(tests), function(test) {
    plan <- replace(fit$plan, "test", test)
    options <- utils::modifyList(fit$assessments$sardine$options, sardine_tests[[test]])
    if (test != "base") note_idle_test(plan, options, fit$assessments$sardine$options)
    sardine <- assess_species(plan, "sardine", options, sampling)
    new_fit(plan, list(sardine = sardine, anchovy = anchovy))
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
