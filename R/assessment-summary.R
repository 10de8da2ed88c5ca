# Fitting one stock or species, and what is kept of that fit.

fitting_of <- function(plan) fishery_with(plan$framework)$fitting

# Its `draws`, and the summary of its fit, the `assessment`, that is kept with them.
assess <- function(model, plan, sampling) {
  fitting <- fitting_of(plan)
  if (sampling$progress) cli::cli_inform("Finding the mode for {model$name}.")
  mode <- fit_mode(model)
  assessment <- summarise_mode(model, mode, fitting)
  if (sampling$n_draws == 0) {
    return(list(assessment = assessment, draws = assessment$mode))
  }
  posterior <- sample_posterior(model, mode, sampling)
  assessment$sampling <- c(
    sampling[c("chains", "acceptance", "seed")],
    posterior[c("thin", "diagnostics", "divergences", "transitions")]
  )
  list(assessment = assessment, draws = fitting$draws(model, posterior$reports))
}

summarise_mode <- function(model, mode, fitting) {
  report <- mode$report
  p <- estimated_parameters(model)
  se <- rep(NA_real_, nrow(p))
  if (!is.null(mode$covariance)) se[!mode$at_bound] <- sqrt(diag(mode$covariance))
  nll <- rlang::set_names(report$nll, model$parts)
  seen <- model$surveys
  samples <- composition_table(model, report)
  # A model that has no selectivity to estimate has only priors that its papers chose.
  is_general <- !is.null(model$gears)
  errors <- if (is_general) mode_errors(model, mode, function(r) log(total_biomass(model, r)))
  surveys <- data.table(
    stock = seen$stock, survey = seen$survey, year = as.integer(seen$year),
    observed = seen$value, predicted = report$predicted, sd = report$sd,
    residual = log(seen$value / report$predicted) / report$sd, unit = seen[["unit"]],
    timing = seen[["timing"]]
  )
  doubts <- if (is_general) {
    c(index_doubts(rows_of(surveys, year = 1900:model$final_year)), sample_size_doubts(samples))
  }
  found <- list(
    options = model$options, assumed = c(model$assumed, fitting$assumed(model, report), doubts),
    estimates = data.table(
      parameter = p$label, estimate = unname(mode$par), se = se, lower = p$lower, upper = p$upper,
      at_bound = unname(mode$at_bound | (is_general & is_at_edge(mode$par, p)))
    ),
    nll = nll,
    # These priors differ between fits, and are no part of how well the data are explained.
    marginal = c(
      nll = mode$marginal - sum(nll[names(nll) %in% c("prior_parameters", "prior_selectivity")]),
      n_parameters = sum(!p$yearly)
    ),
    n_observations = nrow(seen) + NROW(model$ages) + NROW(samples) - length(model$samples$engine),
    max_gradient = max(abs(mode$gradient)), hessian_ok = !is.null(mode$covariance),
    surveys = surveys,
    mode = fitting$draws(model, list(report)),
    annual = data.table(fitting$annual(model, report), biomass_cv = errors),
    undetermined = if (is_general) undetermined(model, mode, errors), compositions = samples,
    selectivity = selectivity_table(model, report), growth = growth_table(model, report),
    table = if (is_general) rows_of(model$parameters, yearly = FALSE)
  )
  found[lengths(found) > 0 | names(found) == "undetermined" & is_general]
}

index_doubts <- function(surveys) {
  spread <- sqrt(c(tapply(surveys$residual^2, surveys$survey, mean)))
  spread <- spread[which(spread > 2)]
  sprintf(
    "The index of %s is taken as it is, but lies %s times as far from the fit as its errors allow",
    names(spread), signif(spread, 2)
  )
}

# `parts` are from assess(), under their names, and `draws` has their tables as one. `source` says
# whose fit it is, and `caveat` is any clause to follow.
new_fit <- function(plan, parts, draws, source, caveat = NULL, ...) {
  assessments <- lapply(parts, `[[`, "assessment")
  is_sampled <- !is.null(assessments[[1]]$sampling)
  fit <- new_draws(
    draws$parameters, draws$history,
    paste(c(paste0(source, if (!is_sampled) ", at the mode only"), caveat), collapse = "; "),
    class = "pelagic_fit", plan = plan, assessments = assessments, ...
  )
  fit <- replace(fit, "failures", list(failed_checks(fit)))
  warn_of_failures(fit)
  fit
}

# FALSE for a fit of version 0.1.0, whose model had independent recruitments.
is_current <- function(assessment) !is.null(assessment[["marginal"]])

note_refitted <- function(fit, what) {
  if (!is_current(fit$assessments[[1]])) {
    cli::cli_inform("{.arg fit} is from the assessment model of version 0.1.0, but {what}.")
  }
}
