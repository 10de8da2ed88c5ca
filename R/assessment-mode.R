# Finds the posterior mode. The searches themselves are in assessment-search.R.

# These say how the yearly parameters or an index scatter. Their joint mode with the others would
# put the recruitments on a smooth path, or the stock on the index. So other parameters are
# integrated out for them, by Laplace's approximation.
scatter_parameters <- c("sigma_r", "s_cor", "t0_sd", "t0_cor", "extra_sd")

# A model whose parameters are all `on_logit` has the joint mode of all but those, and all are
# integrated out for them. Any other is *marginal*: the yearly parameters are integrated out for all
# the rest. That is a little less biased, but it is slow in a large model, and breaks down where the
# data are weak. `start` has values, by label, to try before any other.
fit_mode <- function(model, start = NULL) {
  p <- estimated_parameters(model)
  is_marginal <- !all(p$on_logit)
  objective <- function(...) assessment_objective(model, p$on_logit, corner_widths[["mode"]], ...)
  whole <- objective()
  if (!is.finite(whole$fn(whole$par))) {
    abort(c(
      "The model of {model$name} cannot be worked out at its first guesses.",
      i = "A parameter may be fixed at 0, or a sample may be of ages that have not yet entered."
    ))
  }
  is_scatter <- p$name %in% scatter_parameters
  marginal <- function(x) search_mode(objective(marginal = TRUE), x, p, rounds = 1)
  held <- function(x, ...) search_mode(whole, x, p, held = is_scatter, ...)
  mode <- best_mode(model, start, if (is_marginal) marginal else held)
  if (!is_marginal && any(is_scatter)) mode <- search_scatter(mode, held, is_scatter)
  hessian <- if (any(is_scatter)) whole$he(mode$x) else mode$hessian
  at_mode <- model_report(whole, mode$x)
  par <- rlang::set_names(at_mode$natural[model$parameters$estimated], p$label)
  integrated <- if (is_marginal) p$yearly else !is_scatter
  covariance <- if (any(is_scatter)) joint_covariance(mode, hessian, integrated) else mode$spread
  slope <- logit_slope(par, p, p$on_logit & is.finite(p$lower))[!mode$at_bound]
  list(
    par = par, gradient = mode$gradient, at_bound = mode$at_bound,
    marginal = mode$value + at_mode$jacobian +
      if (is_marginal) 0 else laplace_term(hessian[p$yearly, p$yearly, drop = FALSE]),
    covariance = if (!is.null(covariance)) covariance * outer(slope, slope),
    larger = larger_stock(model, whole, mode$x, hessian), report = report_at(model, par)
  )
}

# Runs `search` from each of the model's starts, on the scale of the search.
best_mode <- function(model, start, search) {
  p <- estimated_parameters(model)
  starts <- lapply(c(if (!is.null(start)) list(start), list(NULL), model$starts), function(values) {
    values <- c(numeric(), unlist(values))
    fcoalesce(unname(values[p$label]), unname(values[p$name]), p$start)
  })
  found <- list()
  for (from in starts) {
    found <- c(found, list(search(to_logit(from, p, p$on_logit & is.finite(p$lower)))))
    is_mode <- vapply(found, is_at_mode, TRUE)
    if (any(is_mode) && (!is.null(start) || !model$tries_all)) break
  }
  # Where the approximation breaks down its value falls without limit, so only true modes compete.
  rank <- vapply(found, function(x) if (any(is_mode)) x$value else max(abs(x$gradient)), 0)
  found[[order(!is_mode, rank)[1]]]
}

# Of all the parameters that are not on a bound. The `integrated` ones have an error of their own,
# and follow that of the others.
joint_covariance <- function(mode, hessian, integrated) {
  free <- !mode$at_bound
  inner <- integrated[free]
  hessian <- hessian[free, free]
  own <- inverse(hessian[inner, inner])
  if (is.null(own) || is.null(mode$spread)) {
    return(NULL)
  }
  follows <- diag(length(inner))[, !inner, drop = FALSE]
  follows[inner, ] <- -own %*% hessian[inner, !inner]
  covariance <- follows %*% mode$spread %*% t(follows)
  covariance[inner, inner] <- covariance[inner, inner] + own
  covariance
}

# Curvature can miss a likelihood that levels off as the stock grows, until its catches leave no
# mark. So the model is fitted again with ten times the recruits. Gives the `times` by which that
# raises the biomass, and the `worse` misfit. The yearly parameters are integrated out of that, as a
# small stock lets them follow the noise in an index.
larger_stock <- function(model, whole, x, hessian) {
  p <- estimated_parameters(model)
  is_scale <- p$name %in% model$scale
  if (!any(is_scale)) {
    return(NULL)
  }
  before <- model_report(whole, x)
  tenfold <- to_logit(10 * before$natural[model$parameters$estimated], p)
  held <- is_scale | p$name %in% scatter_parameters
  found <- search_mode(
    whole, ifelse(is_scale, tenfold, x), p, held, laplace_shape(hessian[!held, !held]), 1
  )
  after <- model_report(whole, found$x)
  c(
    times = exp(mean(log(total_biomass(model, after) / total_biomass(model, before)))),
    worse = sum(after$nll) + laplace_term(found$hessian[p$yearly[!held], p$yearly[!held]]) -
      sum(before$nll) - laplace_term(hessian[p$yearly, p$yearly])
  )
}

# The standard errors of the numbers that `of(report)` gives, by the delta method.
mode_errors <- function(model, mode, of) {
  at_mode <- of(mode$report)
  if (is.null(mode$covariance)) {
    return(NA * at_mode)
  }
  objective <- assessment_objective(model, reports = TRUE)
  slopes <- do.call(cbind, Map(function(i, step) {
    (of(model_report(objective, replace(mode$par, i, mode$par[i] + step))) - at_mode) / step
  }, which(!mode$at_bound), 1e-5 * sqrt(diag(mode$covariance))))
  sqrt(rowSums((slopes %*% mode$covariance) * slopes))
}
