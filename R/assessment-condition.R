paper_years <- c(omp17 = 2015L, omp08 = 2006L, omp18rev = 2019L)

#' Fit an operating model to survey and catch data
#'
#' Fits an age-structured model with the projection's own dynamics to each species, and
#' samples its posterior. From every draw it then estimates the correlation of the survey
#' residuals and the bycatch ratios' constants, deviations and correlations (OMP-17
#' A.35-A.47). The result is this package's fit, not the official assessment:
#' `vignette("assessment")` gives the model, its priors and a comparison with print.
#'
#' The model is South African: its weights, maturity, mortality and survey variances are those of
#' the papers. A table that `data` was not given is the shipped one. If you gave others, a message
#' and the fit's source name the shipped tables that were used with them.
#'
#' Fitting needs the TMB package and a C++ compiler, and sampling needs rmcmc and
#' posterior. The model is compiled on first use and kept in [tools::R_user_dir()].
#'
#' The chains run side by side under a [future::plan()], such as `future::plan("multisession")`. For
#' a given `seed` on one machine, the draws are the same with any plan as with none.
#'
#' @param framework String: `"omp17"`, `"omp08"` or `"omp18rev"` (anchovy only). It sets the
#'   weights, the timing of catches and the survey variances.
#' @param sardine String: `"single"` or, for `"omp17"`, `"two_stock"`.
#' @param data Object from [fishery_data()].
#' @param final_year Integer: the last November fitted, from which a projection starts.
#'   The shipped catches reach 2023. `NULL` is the paper's year (2015, 2006 or 2019), or the last
#'   year with a catch of every species if `data` holds your own catches or the `latest` ones.
#' @param test String: `"base"` or the name of a sardine robustness test; see
#'   [robustness_tests()].
#' @param sardine_curve,anchovy_curve Strings: a curve of [stock_recruit()]. `NULL` is the
#'   hockey stick with a 2000-04 peak for sardine and Beverton-Holt for anchovy.
#' @param sigma_r Number: the deviation of sardine recruitment outside the peak, or `NA` to
#'   estimate it. `NULL` is the 0.5 that the assessment paper recommends.
#' @param n_draws Integer: posterior draws to keep. With 0 only the mode is found, which
#'   takes a few seconds and serves as a single draw.
#' @param chains Integer: number of Markov chains.
#' @param thin Integer: transitions for each draw kept. `NULL` is 4 for anchovy, 8 for one sardine
#'   stock and 32 for two components, which mix slowly.
#' @param acceptance Number: the sampler's target acceptance rate. Higher is slower, and
#'   diverges less.
#' @param seed Integer, or `NULL` to take one from R's generator.
#' @param progress Flag: show a progress bar while sampling.
#' @param anchovy_length_sd Number: the deviation of length among anchovy of one age, in cm, which
#'   decides how much of their weight is mature. No paper prints it, and `NULL` assumes 1.2.
#'   `vignette("validation")` shows how much it matters.
#' @return A `pelagic_fit`, for `operating_model(draws = )`, [check_fit()], [om_draws()],
#'   [om_history()] and [autoplot()][autoplot.pelagic_fit]. It warns if a check fails.
#' @examplesIf interactive()
#' fit <- condition_om("omp17", n_draws = 0)
#' fit
#' operating_model("omp17", draws = fit)
#' @export
condition_om <- function(framework = "omp17", sardine = "single", data = fishery_data(framework),
                         final_year = NULL, test = "base", sardine_curve = NULL,
                         anchovy_curve = NULL, sigma_r = NULL, n_draws = 1000, chains = 4,
                         thin = NULL, acceptance = 0.99, seed = NULL, progress = interactive(),
                         anchovy_length_sd = NULL) {
  if (!check_framework(framework) %in% frameworks) {
    abort(c(
      "Only the South African models can be fitted, and not {.val {framework}}.",
      i = "Give your assessment's estimates to {.fn operating_model}; see {.code ?single_stock}."
    ))
  }
  check_structure(framework, sardine, !missing(sardine))
  data <- check_data(data)
  stocks <- model_stocks(framework, sardine)
  plan <- list(
    framework = framework, sardine = sardine, data = data, test = check_test(test),
    final_year = check_whole(final_year %||% default_final_year(framework, data), 1900, 3000,
      arg = "final_year"
    )
  )
  plan$data <- with_catches_to(data, plan$final_year)
  sampling <- sampling_plan(n_draws, chains, thin, acceptance, seed, progress)
  options <- list(
    sardine = sardine_options(test, sardine_curve, sigma_r),
    anchovy = anchovy_options(framework, anchovy_curve, anchovy_length_sd)
  )
  if (length(stocks) == 1) {
    if (!identical(options$sardine, base_options("sardine"))) {
      abort(c(
        "{.val omp18rev} has no sardine.",
        i = "Leave out {.arg test}, {.arg sardine_curve} and {.arg sigma_r}."
      ))
    }
    options$sardine <- NULL
  }
  if (n_draws == 0) note_unused_sampling(match.call())
  if (test != "base") {
    note_idle_test(plan, options$sardine, sardine_options("base", sardine_curve, sigma_r))
  }
  note_unused_data(plan)
  note_blend(data, fitted_tables(framework))
  new_fit(plan, lapply(rlang::set_names(names(options)), function(species) {
    assess_species(plan, species, options[[species]], sampling)
  }))
}

anchovy_options <- function(framework, curve, length_sd) {
  options <- base_options("anchovy")
  options$curve <- check_choice(curve %||% options$curve, fitted_curves, "anchovy_curve")
  if (!is.null(length_sd)) {
    if (framework == "omp08") {
      abort("{.arg anchovy_length_sd} has no effect: all adult anchovy spawn in {.val omp08}.")
    }
    options$length_sd <- check_number(length_sd, 0, 3, arg = "anchovy_length_sd")
  }
  options
}

default_final_year <- function(framework, data) {
  if (!"catch" %in% data$own && max(data$catch$year) < latest_year) {
    return(paper_years[[framework]])
  }
  catch <- rows_of(data$catch, stock = model_stocks(framework, "single"))
  min(tapply(catch$year, catch$stock, max), 3000)
}

sampling_plan <- function(n_draws, chains, thin, acceptance, seed, progress) {
  plan <- list(
    n_draws = check_whole(n_draws, 0, 1e6), chains = check_whole(chains, 1, 100),
    thin = if (!is.null(thin)) check_whole(thin, 1, 1000), progress = check_flag(progress),
    acceptance = check_number(acceptance, 0.5, 0.9999)
  )
  if (n_draws > 0 && n_draws < 10 * chains) {
    abort("{.arg n_draws} must be 0, or at least 10 for each of the {chains} {.arg chains}.")
  }
  c(plan, seed = if (n_draws > 0) check_seed(seed))
}

# A fit that an earlier release stored may lack some of today's options.
species_model <- function(plan, species, options, ahead = 0) {
  options <- utils::modifyList(base_options(species), options)
  stocks <- model_stocks(plan$framework, plan$sardine)
  own <- stocks[is_sardine(stocks) == (species == "sardine")]
  assessment_model(own, plan$framework, plan$data, plan$final_year, options, ahead)
}

# One species' draws, and the summary of its fit that is kept with them.
assess_species <- function(plan, species, options, sampling) {
  model <- species_model(plan, species, options)
  mode <- fit_mode(model)
  assessment <- summarise_mode(model, mode)
  if (sampling$n_draws == 0) {
    return(list(assessment = assessment, draws = assessment$mode))
  }
  posterior <- sample_posterior(model, mode, sampling)
  assessment$sampling <- c(
    sampling[c("chains", "acceptance", "seed")],
    posterior[c("thin", "diagnostics", "divergences", "transitions")]
  )
  list(assessment = assessment, draws = stock_draws(model, posterior$reports))
}

new_fit <- function(plan, parts) {
  draws <- bind_draws(lapply(parts, `[[`, "draws"))
  draws <- add_joint_statistics(draws, plan$data, plan$framework)
  add_last_surveys(draws$parameters, plan)
  origin <- data_origin(plan$data, fitted_tables(plan$framework))
  fit <- new_draws(
    draws$parameters, draws$history,
    paste0(
      "pelagicmse's own fit to ", origin, if (plan$test != "base") paste(", test", plan$test),
      if (is.null(parts$anchovy$assessment$sampling)) ", at the mode only",
      "; not the official assessment"
    ),
    class = "pelagic_fit", plan = plan, assessments = lapply(parts, `[[`, "assessment")
  )
  fit <- replace(fit, "failures", list(failed_checks(fit)))
  warn_of_failures(fit)
  fit
}
