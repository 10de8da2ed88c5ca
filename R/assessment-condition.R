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
#' @param framework String: `"omp17"`, `"omp08"` or `"omp18rev"` (anchovy only). It sets the
#'   weights, the timing of catches and the survey variances.
#' @param sardine String: `"single"` or, for `"omp17"`, `"two_stock"`.
#' @param data Object from [fishery_data()].
#' @param final_year Integer: the last November fitted, from which a projection starts.
#'   `NULL` is the paper's year (2015, 2006 or 2019), or the last year with a catch of every
#'   species if `data` holds your own catches.
#' @param test String: `"base"` or the name of a sardine robustness test; see
#'   [robustness_tests()].
#' @param sardine_curve,anchovy_curve Strings: a curve of [stock_recruit()]. `NULL` is the
#'   hockey stick with a 2000-04 peak for sardine and Beverton-Holt for anchovy.
#' @param sigma_r Number: the deviation of sardine recruitment outside the peak, or `NA` to
#'   estimate it. `NULL` is the 0.5 that the assessment paper recommends.
#' @param n_draws Integer: posterior draws to keep. With 0 only the mode is found, which
#'   takes a second and serves as a single draw.
#' @param chains Integer: number of Markov chains.
#' @param thin Integer: transitions for each draw kept. `NULL` is 8, or 32 for two sardine
#'   components, which mix slowly.
#' @param acceptance Number: the sampler's target acceptance rate. Higher is slower, and
#'   diverges less.
#' @param seed Integer, or `NULL` to take one from R's generator.
#' @param progress Flag: show a progress bar while sampling.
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
                         thin = NULL, acceptance = 0.99, seed = NULL, progress = interactive()) {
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
  sampling <- sampling_plan(n_draws, chains, thin, acceptance, seed, progress)
  anchovy <- base_options("anchovy")
  anchovy$curve <- check_choice(anchovy_curve %||% anchovy$curve, fitted_curves, "anchovy_curve")
  options <- list(sardine = sardine_options(test, sardine_curve, sigma_r), anchovy = anchovy)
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

default_final_year <- function(framework, data) {
  if (!"catch" %in% data$own) {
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

species_model <- function(plan, species, options) {
  stocks <- model_stocks(plan$framework, plan$sardine)
  own <- stocks[is_sardine(stocks) == (species == "sardine")]
  assessment_model(own, plan$framework, plan$data, plan$final_year, options)
}

# One species' draws, and the summary of its fit that is kept with them.
assess_species <- function(plan, species, options, sampling) {
  model <- species_model(plan, species, options)
  mode <- fit_mode(model)
  assessment <- summarise_mode(model, mode)
  if (sampling$n_draws == 0) {
    return(list(assessment = assessment, draws = assessment$mode))
  }
  sampling$thin <- sampling$thin %||% if (length(model$stocks) == 2) 32L else 8L
  # Each species has its own stream, so that refitting one leaves the other as it was.
  seed <- if (species == "sardine") sampling$seed else -sampling$seed - (sampling$seed == 0)
  posterior <- withr::with_seed(
    seed,
    sample_posterior(model, mode, sampling),
    .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion", .rng_sample_kind = "Rejection"
  )
  assessment$sampling <- c(
    sampling[c("chains", "thin", "acceptance", "seed")],
    posterior[c("diagnostics", "divergences", "transitions")]
  )
  list(assessment = assessment, draws = stock_draws(model, posterior$reports))
}

new_fit <- function(plan, parts) {
  draws <- bind_draws(lapply(parts, `[[`, "draws"))
  draws <- add_joint_statistics(draws, plan$data, plan$framework)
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
