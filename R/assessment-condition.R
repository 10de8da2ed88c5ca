#' Fit an operating model to survey and catch data
#'
#' Fitting an operating model to data is called *conditioning* it. This function fits an
#' age-structured model to the surveys and catches of South African sardine and anchovy, with the
#' same population equations that a projection uses. It first finds the *mode*, the best-fitting
#' parameters, and then samples *draws* from their posterior distribution, to describe the
#' uncertainty.
#'
#' The result is this package's fit, not the official assessment.
#' `vignette("assessment", package = "pelagicmse")` gives the model and its prior distributions, and
#' `vignette("validation", package = "pelagicmse")` compares its estimates with the published ones.
#'
#' Each species is fitted separately. For every draw, the function then estimates what ties the two
#' together: the correlation of their survey errors, and the constants, standard deviations and
#' correlations of the monthly ratios of sardine bycatch to anchovy catch (OMP-17 paper, A.35-A.47).
#'
#' The model is South African only. Its weights, maturity, natural mortality and survey variances
#' are those of the papers that [pelagicmse-package] lists. For any table that you did not give to
#' [fishery_data()], the package's public one is used. If you gave some tables of your own, a
#' message and the fit's source name the public tables that were used with them.
#'
#' Fitting needs the TMB package and a C++ compiler, and sampling needs the packages rmcmc and
#' posterior. The model is compiled the first time that you use it, and is kept in the folder that
#' [tools::R_user_dir()] names. That folder keeps up to three builds, each for a month after its
#' last use.
#'
#' The sampler's Markov chains run side by side if you set a [future::plan()], such as
#' `future::plan("multisession")`. For a given `seed` on one machine, the draws are the same with
#' any plan as with none.
#'
#' @param framework String: `"omp17"`, `"omp08"` or, for anchovy only, `"omp18rev"`; see
#'   [operating_model()]. It sets the weights of fish, the timing of catches and the survey
#'   variances.
#' @param sardine String: `"single"` for one sardine stock or, with `"omp17"` only, `"two_stock"`
#'   for a west and a south component.
#' @param data Object from [fishery_data()].
#' @param final_year Integer: the year of the last November to fit, from which a projection will
#'   start. The package's catches reach 2023. `NULL` is the year of the framework's paper (2015,
#'   2006 or 2019, in the order above). But if `data` holds your own catches or the `latest` ones,
#'   `NULL` is the last year with a catch of every species.
#' @param test String: `"base"` for the usual model, or the name of one of the changes to the
#'   sardine model that [robustness_tests()] lists.
#' @param sardine_curve,anchovy_curve Strings: the name of a curve of [stock_recruit()]. For
#'   sardine, `NULL` is the hockey stick with a separate level for the peak years of 2000-04. For
#'   anchovy, it is the Beverton-Holt curve.
#' @param sigma_r Number: the standard deviation of log sardine recruitment about its curve, outside
#'   the peak years; or `NA` to estimate it. `NULL` is 0.5, which the assessment paper recommends.
#' @param n_draws Integer: the number of posterior draws to keep. With 0 only the mode is found,
#'   which takes a few seconds, and it serves as a single draw.
#' @param chains Integer: the number of Markov chains, which are separate runs of the sampler.
#' @param thin Integer: the number of steps that the sampler takes for each draw that it keeps.
#'   `NULL` is 4 for anchovy, 8 for one sardine stock, and 32 for two components, whose chains move
#'   slowly.
#' @param acceptance Number: the share of its proposed steps that the sampler aims to accept. A
#'   higher value is slower, but gives fewer divergences (see [check_fit()]).
#' @param seed Integer: the seed of the random numbers. `NULL` takes one from R's random number
#'   generator.
#' @param progress `TRUE` or `FALSE`: whether to show a progress bar while sampling.
#' @param anchovy_length_sd Number: the standard deviation of length among anchovy of one age, in
#'   cm. Maturity depends on length, so this decides how much of their weight is mature. No paper
#'   prints it, and `NULL` assumes 1.2. `vignette("validation", package = "pelagicmse")` shows how
#'   much it matters.
#' @return A fit, of class `pelagic_fit`, for `operating_model(draws = )`, [check_fit()],
#'   [om_draws()], [om_history()] and [autoplot()][autoplot.pelagic_fit]. There is a warning if it
#'   fails a check.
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
  check_memory(n_draws * 1e5, "n_draws", n_draws) # each draw's report, and then its tables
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
