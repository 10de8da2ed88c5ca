# Samples the posterior by Hamiltonian Monte Carlo, with rmcmc on TMB's gradient.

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

# `call` is that of a function that stops at the mode.
note_unused_sampling <- function(call) {
  idle <- intersect(names(call), c("chains", "thin", "acceptance", "seed"))
  if (length(idle) > 0) {
    note_unused("{.arg {idle}} {?has/have} no effect while {.arg n_draws} is 0.")
  }
}

# Returns the kept draws (chains interleaved, so that any leading run of them spans all
# chains), their reports and the sampler's diagnostics.
sample_posterior <- function(model, mode, sampling) {
  require_packages(c("rmcmc", "posterior"), "Sampling the posterior")
  chains <- sampling$chains
  thin <- sampling$thin %||% model$thin
  # Rounded, so that the draws do not depend on the path that the search for the mode took.
  centre <- round(to_logit(unname(mode$par), estimated_parameters(model)), 2)
  shape <- laplace_shape(assessment_objective(model, TRUE, corner_widths[["mode"]])$he(centre))
  per_chain <- ceiling(sampling$n_draws / chains)
  # Each species has its own stream, so that refitting one leaves the other as it was, and so has
  # each run of a chain, so that it can be made anywhere.
  seed <- sampling$seed
  if (model$stream < 0) seed <- -seed - (seed == 0)
  luck <- with_sampler_seed(seed, list(
    starts = replicate(chains, centre + drop(shape %*% stats::rnorm(length(centre))) / 2, FALSE),
    seeds = matrix(sample.int(.Machine$integer.max, 3 * chains), 3)
  ))
  bar <- if (sampling$progress) {
    cli::cli_progress_bar(verbatim(paste("Sampling", model$name)), total = 3 * chains)
  }
  if (sampling$progress) cli::cli_progress_update(0, id = bar, force = TRUE)
  run <- function(round, starts, shape, ...) {
    job <- function(i) {
      list(
        model = model[c("data", "parameters")], start = starts[[i]], shape = shape,
        seed = luck$seeds[round, i], ...
      )
    }
    done <- list()
    run_jobs("run_chain", seq_len(chains), job, function(i, chain) {
      done[[i]] <<- chain
      if (sampling$progress) cli::cli_progress_update(id = bar, force = TRUE)
    })
    done
  }
  draws_of <- function(done) do.call(rbind, lapply(done, `[[`, "draws"))
  starts <- luck$starts
  # Each pilot round refines the metric. Its draws are not kept, so it can take longer steps.
  for (round in 1:2) {
    pilot <- run(round, starts, shape, n_warm_up = 100, n_kept = 250, thin = 1, acceptance = 0.8)
    starts <- lapply(pilot, function(chain) chain$draws[nrow(chain$draws), ])
    shape <- t(chol(0.9 * stats::cov(draws_of(pilot)) + 0.1 * tcrossprod(shape)))
  }
  main <- run(
    3, starts, shape, n_warm_up = 200, n_kept = per_chain, thin = thin,
    acceptance = sampling$acceptance
  )
  objective <- assessment_objective(model, on_logit = TRUE, reports = TRUE)
  reports <- apply(draws_of(main), 1, simplify = FALSE, function(x) {
    replace(model_report(objective, x), c("fitted", "selectivity"), NULL)
  })
  interleaved <- order(rep(seq_len(per_chain), chains))
  list(
    reports = reports[interleaved[seq_len(sampling$n_draws)]], thin = thin,
    diagnostics = chain_diagnostics(model, reports, chains),
    divergences = sum(vapply(main, `[[`, 0, "divergences")),
    transitions = chains * per_chain * thin
  )
}

with_sampler_seed <- function(seed, code) {
  withr::with_seed(
    seed, code,
    .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion", .rng_sample_kind = "Rejection"
  )
}

run_chain <- function(job) {
  objective <- assessment_objective(job$model, TRUE, corner_widths[["sampler"]])
  # The chain moves in the coordinates of `shape`, as rmcmc is slow to multiply by one.
  shape <- job$shape
  start <- unname(job$start)
  target <- list(
    log_density = function(z) -objective$fn(start + shape %*% z),
    gradient_log_density = function(z) -c(objective$gr(start + shape %*% z) %*% shape)
  )
  proposal <- rmcmc::hamiltonian_proposal(
    n_step = 300,
    # Paths of one to three posterior deviations, however short the step.
    sample_n_step = function(most) {
      min(most, ceiling(stats::runif(1, 1, 3) / proposal$parameters()$scale))
    }
  )
  adapter <- rmcmc::dual_averaging_scale_adapter(0.05, target_accept_prob = job$acceptance)
  chain <- with_sampler_seed(job$seed, rmcmc::sample_chain(
    target, 0 * start, job$n_warm_up, job$n_kept * job$thin, proposal,
    adapters = list(adapter), show_progress_bar = FALSE
  ))
  kept <- chain$traces[seq_len(job$n_kept) * job$thin, seq_along(start)]
  list(
    draws = unname(t(start + shape %*% t(kept))),
    # An energy error so large that the acceptance probability underflows.
    divergences = sum(chain$statistics[, "accept_prob"] == 0)
  )
}

# R-hat and effective sizes of the kept draws: every parameter and every year's biomass.
chain_diagnostics <- function(model, reports, chains) {
  estimated <- model$parameters$estimated
  values <- do.call(rbind, lapply(reports, function(r) {
    c(r$natural[estimated], total_biomass(model, r))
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
