# Samples the posterior by Hamiltonian Monte Carlo, with rmcmc on TMB's gradient.

# Returns the kept draws (chains interleaved, so that any leading run of them spans all
# chains), their reports and the sampler's diagnostics.
sample_posterior <- function(model, mode, sampling) {
  require_packages(c("rmcmc", "posterior"), "Sampling the posterior")
  chains <- sampling$chains
  thin <- sampling$thin
  progress <- sampling$progress
  objective <- assessment_objective(model, unconstrained = TRUE)
  centre <- minimise(objective, unconstrain(unname(mode$par), model))$par
  shape <- laplace_shape(objective$he(centre))
  per_chain <- ceiling(sampling$n_draws / chains)
  bar <- if (progress) {
    cli::cli_progress_bar(paste("Sampling", species_of(model$stocks)), total = 3 * chains)
  }
  run <- function(start, shape, n_warm_up, n_main) {
    chain <- run_chain(objective, start, shape, n_warm_up, n_main, sampling$acceptance)
    if (progress) cli::cli_progress_update(id = bar, force = TRUE)
    chain
  }
  starts <- replicate(chains, centre + drop(shape %*% stats::rnorm(length(centre))), FALSE)
  for (stage in 1:2) { # each pilot round refines the metric
    pilot <- lapply(starts, run, shape, 100, 250)
    starts <- lapply(pilot, function(chain) chain$draws[nrow(chain$draws), ])
    spread <- stats::cov(do.call(rbind, lapply(pilot, `[[`, "draws")))
    shape <- t(chol(0.9 * spread + 0.1 * tcrossprod(shape)))
  }
  main <- lapply(starts, run, shape, 200, per_chain * thin)
  kept <- do.call(rbind, lapply(main, function(chain) {
    chain$draws[seq_len(per_chain) * thin, , drop = FALSE]
  }))
  reports <- lapply(seq_len(nrow(kept)), function(i) model_report(objective, kept[i, ]))
  interleaved <- order(rep(seq_len(per_chain), chains))
  list(
    reports = reports[interleaved[seq_len(sampling$n_draws)]],
    diagnostics = chain_diagnostics(model, reports, chains),
    divergences = sum(vapply(main, `[[`, 0, "divergences")),
    transitions = chains * per_chain * thin
  )
}

# A square root of the inverse Hessian, with flat directions held to a usable width.
laplace_shape <- function(hessian) {
  axes <- eigen(hessian, symmetric = TRUE)
  axes$vectors %*% diag(1 / sqrt(pmax(axes$values, 0.25)))
}

run_chain <- function(objective, start, shape, n_warm_up, n_main, acceptance) {
  target <- list(
    log_density = function(x) -objective$fn(x),
    gradient_log_density = function(x) -drop(objective$gr(x))
  )
  proposal <- rmcmc::hamiltonian_proposal(
    n_step = 300, shape = shape,
    # Paths of one to three posterior deviations, however short the step.
    sample_n_step = function(most) {
      min(most, ceiling(stats::runif(1, 1, 3) / proposal$parameters()$scale))
    }
  )
  chain <- rmcmc::sample_chain(
    target, unname(start), n_warm_up, n_main, proposal,
    adapters = list(rmcmc::dual_averaging_scale_adapter(0.05, target_accept_prob = acceptance)),
    show_progress_bar = FALSE
  )
  list(
    draws = unname(chain$traces[, seq_along(start), drop = FALSE]),
    # An energy error so large that the acceptance probability underflows.
    divergences = sum(chain$statistics[, "accept_prob"] == 0)
  )
}

# R-hat and effective sizes of the kept draws: every parameter and every year's biomass.
chain_diagnostics <- function(model, reports, chains) {
  estimated <- model$parameters$estimated
  values <- do.call(rbind, lapply(reports, function(r) {
    c(r$natural[estimated], colSums(r$biomass)[-1])
  }))
  by_chain <- lapply(seq_len(ncol(values)), function(i) matrix(values[, i], ncol = chains))
  data.table(
    parameter = c(model$parameters$label[estimated], paste0("biomass[", model$years, "]")),
    rhat = vapply(by_chain, posterior::rhat, 0),
    # posterior warns when it caps the size of a better-than-independent sample.
    ess_bulk = suppressWarnings(vapply(by_chain, posterior::ess_bulk, 0)),
    ess_tail = suppressWarnings(vapply(by_chain, posterior::ess_tail, 0))
  )
}
