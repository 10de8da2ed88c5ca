# Finds the posterior mode of the parameters that hold for all years, with the yearly ones
# integrated out by Laplace's approximation. A joint mode would shrink the recruitments onto a
# smooth path, and send their serial correlation to 1.

# The corners of the hockey stick, the CV's cap and the 95% limit are rounded over these widths, on
# the log scale. Laplace's approximation rests on curvature, and breaks down at a corner much
# sharper than the error of a biomass. The sampler only needs a smooth gradient. Reports are never
# rounded.
corner_widths <- c(mode = 0.15, sampler = 0.03)

# The TMB objective over the estimated parameters, on their own scale or the sampler's. If it is
# `marginal`, the yearly ones are integrated out.
assessment_objective <- function(model, unconstrained = FALSE, rounding = 0, marginal = FALSE) {
  load_assessment()
  p <- model$parameters
  bounded <- p$estimated & is.finite(p$lower)
  start <- p$start
  if (unconstrained) start[p$estimated] <- unconstrain(start[p$estimated], model)
  part <- ifelse(p$yearly, "yearly", "fixed")
  TMB::MakeADFun(
    c(model$data, list(
      lower = ifelse(bounded, p$lower, -Inf), upper = p$upper,
      unconstrained = as.integer(unconstrained), rounding = rounding
    )),
    split(start, part),
    map = lapply(split(ifelse(p$estimated, seq_along(start), NA), part), factor),
    random = if (marginal) "yearly", DLL = "pelagicmse_fit", silent = TRUE
  )
}

estimated_parameters <- function(model) rows_of(model$parameters, estimated = TRUE)

unconstrain <- function(x, model) {
  p <- estimated_parameters(model)
  share <- pmin(pmax((x - p$lower) / (p$upper - p$lower), 0.01), 0.99)
  ifelse(is.finite(p$lower), stats::qlogis(share), x)
}

# `start` has values, by label, to try before any other.
fit_mode <- function(model, start = NULL) {
  p <- rows_of(estimated_parameters(model), yearly = FALSE)
  # Runs of poor years can be put down to luck or to few spawners, and each gives a mode.
  starts <- Map(function(corner, s_cor) {
    replace(replace(p$start, p$name == "b_ratio", corner), p$name == "s_cor", s_cor)
  }, c(0.15, 0.05, 0.4), c(0.3, 0.85, -0.3))
  if (!is.null(start)) starts <- c(list(fcoalesce(unname(start[p$label]), p$start)), starts)
  is_first_enough <- !is.null(start) || length(model$stocks) == 2 # which take seconds each
  found <- list()
  for (from in starts) {
    found <- c(found, list(search_mode(model, p, from)))
    is_mode <- vapply(found, function(x) {
      max(abs(x$gradient)) < flat_gradient && !is.null(x$spread)
    }, TRUE)
    if (is_first_enough && any(is_mode)) break
  }
  # Where the approximation breaks down its value falls without limit, so only true modes compete.
  rank <- vapply(found, function(x) if (any(is_mode)) x$marginal else max(abs(x$gradient)), 0)
  mode <- found[[order(!is_mode, rank)[1]]]
  c(mode, list(
    covariance = joint_covariance(model, mode),
    report = model_report(assessment_objective(model), mode$par)
  ))
}

# `p` are the rows of the parameters that are not yearly. `spread` is their covariance.
search_mode <- function(model, p, start) {
  objective <- assessment_objective(model, rounding = corner_widths[["mode"]], marginal = TRUE)
  # At a Beverton-Holt steepness of 1, recruitment would not fall however few the spawners. So its
  # mode is taken on the logit scale, as the sampler sees it, which keeps it inside its range.
  h <- p$name == "steepness" & p$upper == 1
  # Trial points where the model is undefined are part of a normal search.
  value <- function(x) {
    result <- suppressWarnings(objective$fn(x)) - sum(log((x - p$lower) * (p$upper - x))[h])
    if (is.finite(result)) result else Inf
  }
  gradient <- function(x) {
    inwards <- ifelse(h, 1 / (p$upper - x) - 1 / (x - p$lower), 0)
    fcoalesce(drop(suppressWarnings(objective$gr(x))) + inwards, 1e10)
  }
  width <- p$upper - p$lower
  lower <- p$lower + 1e-6 * width
  upper <- p$upper - 1e-6 * width
  x <- stats::nlminb(
    start, value, gradient,
    lower = lower, upper = upper, scale = 1 / pmax(1, pmin(width / 10, start / 2)),
    control = list(eval.max = 600, iter.max = 300)
  )$par
  room <- pmin(x - lower, upper - x)
  free <- room > 1e-5 * width
  slope <- function(y) gradient(replace(x, free, y))[free]
  steps <- pmin(1e-4 * pmax(1, abs(x)), room / 2)[free]
  spread <- inverse(stats::optimHess(
    x[free], function(y) value(replace(x, free, y)), slope,
    control = list(ndeps = steps)
  ))
  for (i in seq_len(if (is.null(spread)) 0 else 3)) { # Newton's steps finish the search
    moved <- pmin(pmax(x[free] - drop(spread %*% slope(x[free])), lower[free]), upper[free])
    if (max(abs(slope(moved))) < max(abs(slope(x[free])))) x[free] <- moved
  }
  last <- list(gradient = slope(x[free]), marginal = c(suppressWarnings(objective$fn(x))))
  par <- rlang::set_names(objective$env$last.par, estimated_parameters(model)$label)
  c(last, list(par = par, at_bound = c(!free, logical(length(par) - nrow(p))), spread = spread))
}

# NULL unless the matrix is positive definite.
inverse <- function(hessian) tryCatch(chol2inv(chol(hessian)), error = function(e) NULL)

# Of all the parameters that are not on a bound. The yearly ones have an error of their own, and
# follow that of the others.
joint_covariance <- function(model, mode) {
  free <- !mode$at_bound
  yearly <- estimated_parameters(model)$yearly[free]
  objective <- assessment_objective(model, rounding = corner_widths[["mode"]])
  hessian <- objective$he(mode$par)[free, free]
  own <- inverse(hessian[yearly, yearly])
  if (is.null(own) || is.null(mode$spread)) {
    return(NULL)
  }
  follows <- rbind(diag(sum(!yearly)), -own %*% hessian[yearly, !yearly])
  covariance <- follows %*% mode$spread %*% t(follows)
  covariance[yearly, yearly] <- covariance[yearly, yearly] + own
  covariance
}

# The standard errors of the numbers that `of(report)` gives, by the delta method.
mode_errors <- function(model, mode, of) {
  at_mode <- of(mode$report)
  if (is.null(mode$covariance)) {
    return(NA * at_mode)
  }
  objective <- assessment_objective(model)
  slopes <- do.call(cbind, lapply(which(!mode$at_bound), function(i) {
    (of(model_report(objective, replace(mode$par, i, mode$par[i] + 1e-6))) - at_mode) / 1e-6
  }))
  sqrt(rowSums((slopes %*% mode$covariance) * slopes))
}

model_report <- function(objective, par) {
  report <- objective$report(par)
  rlang::set_names(report, sub("population.", "", names(report), fixed = TRUE))
}
