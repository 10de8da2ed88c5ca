# What is kept of one species' fit at its posterior mode.

likelihood_parts <- c("november", "recruit", "egg_production", "proportion_age1", "catch")
prior_parts <- c("prior_k", "prior_recruitment", "prior_movement")

summarise_mode <- function(model, mode) {
  report <- mode$report
  p <- estimated_parameters(model)
  se <- rep(NA_real_, nrow(p))
  if (!is.null(mode$covariance)) se[!mode$at_bound] <- sqrt(diag(mode$covariance))
  seen <- model$surveys
  list(
    options = model$options, assumed = model$assumed,
    estimates = data.table(
      parameter = p$label, estimate = unname(mode$par), se = se, lower = p$lower, upper = p$upper,
      at_bound = unname(mode$at_bound)
    ),
    nll = rlang::set_names(report$nll, c(likelihood_parts, prior_parts)),
    marginal = c(nll = mode$marginal, n_parameters = sum(!p$yearly)),
    n_observations = nrow(seen) + nrow(model$ages),
    max_gradient = max(abs(mode$gradient)), hessian_ok = !is.null(mode$covariance),
    surveys = data.table(
      stock = seen$stock, survey = seen$survey, year = as.integer(seen$year),
      observed = seen$value, predicted = report$predicted, sd = report$sd,
      residual = log(seen$value / report$predicted) / report$sd
    ),
    mode = stock_draws(model, list(report)),
    annual = rbindlist(lapply(seq_along(model$stocks), annual_outputs, model, report))
  )
}

annual_outputs <- function(j, model, report) {
  catch <- report$adult_catch[j, -1] +
    report$juvenile_catch[j, -1] * juvenile_weights(model$biology[[j]], model$peak[-1])
  data.table(
    stock = model$stocks[j], year = as.integer(model$years), biomass = report$biomass[j, -1],
    ssb = report$ssb[j, -1], recruits = report$recruits[j, -1], catch = catch,
    harvest_proportion = catch / utils::head(report$biomass[j, ], -1),
    loss_to_predation = report$natural_loss[j, -1]
  )
}

# The options that one species was fitted with. Releases up to 0.2.0 did not record `phi2`.
fitted_options <- function(fit, species) {
  anchovy <- framework_settings(fit$plan$framework)$anchovy_phi2
  released <- list(phi2 = if (species == "sardine") printed_phi2 else anchovy)
  utils::modifyList(released, fit$assessments[[species]]$options)
}

# FALSE for a fit of version 0.1.0, whose model had independent recruitments.
is_current <- function(assessment) !is.null(assessment[["marginal"]])

note_refitted <- function(fit, what) {
  if (!is_current(fit$assessments[[1]])) {
    cli::cli_inform("{.arg fit} is from the assessment model of version 0.1.0, but {what}.")
  }
}
