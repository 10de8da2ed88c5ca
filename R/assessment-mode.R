# Finds the posterior mode.

# These say how the yearly parameters scatter. If one is estimated, the yearly ones are integrated
# out by Laplace's approximation. A joint mode would shrink the recruitments onto a smooth path, and
# send their serial correlation to 1.
scatter_parameters <- c("sigma_r", "s_cor", "t0_sd", "t0_cor")

# `start` has values, by label, to try before any other.
fit_mode <- function(model, start = NULL) {
  p <- estimated_parameters(model)
  objective <- function(...) assessment_objective(model, p$on_logit, corner_widths[["mode"]], ...)
  joint <- objective()
  is_scatter <- p$name %in% scatter_parameters
  marginal <- function(x, ...) search_mode(objective(marginal = TRUE), x, p, ...)
  if (all(p$on_logit)) {
    # The joint mode is quick to find, and its curvature guides any search that follows.
    mode <- best_mode(model, start, function(x) search_mode(joint, x, p, held = is_scatter))
    if (any(is_scatter)) mode <- marginal(mode$x, shape = marginal_shape(joint, mode$x, p))
  } else {
    mode <- best_mode(model, start, marginal)
  }
  hessian <- if (any(is_scatter)) joint$he(mode$x) else mode$hessian
  at_mode <- model_report(joint, mode$x)
  par <- rlang::set_names(at_mode$natural[model$parameters$estimated], p$label)
  covariance <- if (any(is_scatter)) joint_covariance(mode, hessian, p$yearly) else mode$spread
  slope <- logit_slope(par, p, p$on_logit & is.finite(p$lower))[!mode$at_bound]
  list(
    par = par, gradient = mode$gradient, at_bound = mode$at_bound,
    marginal = mode$value + at_mode$jacobian +
      if (any(is_scatter)) 0 else laplace_term(hessian[p$yearly, p$yearly, drop = FALSE]),
    covariance = if (!is.null(covariance)) covariance * outer(slope, slope),
    larger = larger_stock(model, joint, mode$x, hessian), report = report_at(model, par)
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

is_at_mode <- function(found) max(abs(found$gradient)) < flat_gradient && !is.null(found$spread)

# `x` has every parameter of `p`, but the search leaves out those that the objective integrates, and
# those that are `held`. It first moves along the columns of `shape`. `spread` is the covariance of
# what it has searched, without any parameter that is on a bound.
search_mode <- function(objective, x, p, held = FALSE, shape = NULL, rounds = 5) {
  is_marginal <- !is.null(objective$env$random)
  searched <- !held & !(p$yearly & is_marginal)
  if (is_marginal) objective$env$last.par.best <- x
  f <- search_surface(objective, x, searched, is_marginal)
  box <- search_box(rows_at(p, which(searched)), x[searched])
  y <- x[searched]
  for (round in seq_len(if (all(p$on_logit)) rounds else 1)) {
    found <- finish_search(f, descend(f, y, shape %||% box$shape, box), box)
    y <- found$y
    if (is_at_mode(found) && found$was_near || anyNA(found$hessian)) break
    if (all(found$free)) shape <- laplace_shape(found$hessian)
  }
  value <- f$value(y)
  c(found, list(
    value = value, at_bound = replace(searched, searched, !found$free),
    x = if (is_marginal) unname(objective$env$last.par) else replace(x, searched, y)
  ))
}

# The objective over the `searched` parameters. Trial points where the model is undefined are part
# of a normal search.
search_surface <- function(objective, x, searched, is_marginal) {
  whole <- function(y) if (is_marginal) y else replace(x, searched, y)
  own <- if (is_marginal) TRUE else searched
  value <- function(y) {
    result <- c(suppressWarnings(objective$fn(whole(y))))
    if (is.finite(result)) result else Inf
  }
  gradient <- function(y) {
    slope <- c(suppressWarnings(objective$gr(whole(y))))
    if (length(slope) < length(y)) rep(1e10, length(y)) else fcoalesce(slope[own], 1e10)
  }
  curvature <- function(y, free, steps) {
    if (!is_marginal) {
      return(objective$he(whole(y))[searched, searched, drop = FALSE][free, free, drop = FALSE])
    }
    part <- function(f, pick) function(z) f(replace(y, free, z))[pick]
    stats::optimHess(y[free], part(value, 1), part(gradient, free), control = list(ndeps = steps))
  }
  list(value = value, gradient = gradient, curvature = curvature)
}

# The bounds of the search, and a `shape` of steps that suit each parameter's size.
search_box <- function(p, start) {
  is_boxed <- !p$on_logit & is.finite(p$lower)
  width <- ifelse(is_boxed, p$upper - p$lower, 1)
  list(
    lower = ifelse(is_boxed, p$lower + 1e-6 * width, -Inf), width = width,
    upper = ifelse(is_boxed, p$upper - 1e-6 * width, Inf),
    shape = diag(pmax(1, pmin(width / 10, start / 2)), length(width))
  )
}

# Only a diagonal `shape` goes with finite bounds.
descend <- function(f, y, shape, box) {
  at <- function(z) y + c(shape %*% z)
  size <- sqrt(colSums(shape^2))
  at(stats::nlminb(
    0 * y, function(z) f$value(at(z)), function(z) c(f$gradient(at(z)) %*% shape),
    lower = (box$lower - y) / size, upper = (box$upper - y) / size,
    control = list(eval.max = 600, iter.max = 300)
  )$par)
}

# Newton's steps finish the search. If it `was_near` the mode already, the curvature still holds.
finish_search <- function(f, y, box) {
  room <- pmin(y - box$lower, box$upper - y)
  free <- room > 1e-5 * box$width
  hessian <- f$curvature(y, free, pmin(1e-4 * pmax(1, abs(y)), room / 2)[free])
  spread <- inverse(hessian)
  slope <- f$gradient(y)[free]
  was_near <- !is.null(spread) && sum(slope * spread %*% slope) < 1e-3
  for (i in seq_len(if (is.null(spread)) 0 else 3)) {
    moved <- pmin(pmax(replace(y, free, y[free] - c(spread %*% slope)), box$lower), box$upper)
    slope_there <- f$gradient(moved)[free]
    if (max(abs(slope_there)) >= max(abs(slope))) break
    y <- moved
    slope <- slope_there
  }
  list(
    y = y, free = free, gradient = slope, hessian = hessian, spread = spread, was_near = was_near
  )
}

# NULL unless the matrix is positive definite.
inverse <- function(hessian) tryCatch(chol2inv(chol(hessian)), error = function(e) NULL)

# A square root of the inverse Hessian, with flat directions held to a usable width.
laplace_shape <- function(hessian) {
  axes <- eigen(replace(hessian, !is.finite(hessian), 0), symmetric = TRUE)
  axes$vectors %*% diag(1 / sqrt(pmax(abs(axes$values), 0.25)), nrow(hessian))
}

# The same for the parameters that are not yearly, with the yearly ones following them.
marginal_shape <- function(joint, x, p) {
  hessian <- joint$he(x)
  own <- inverse(hessian[p$yearly, p$yearly])
  across <- hessian[p$yearly, !p$yearly, drop = FALSE]
  if (!is.null(own)) laplace_shape(hessian[!p$yearly, !p$yearly] - t(across) %*% own %*% across)
}

# What integrating out the yearly parameters adds to the misfit at their mode.
laplace_term <- function(hessian) c(determinant(hessian / (2 * pi))$modulus) / 2

# Of all the parameters that are not on a bound. The yearly ones have an error of their own, and
# follow that of the others.
joint_covariance <- function(mode, hessian, yearly) {
  free <- !mode$at_bound
  yearly <- yearly[free]
  hessian <- hessian[free, free]
  own <- inverse(hessian[yearly, yearly])
  if (is.null(own) || is.null(mode$spread)) {
    return(NULL)
  }
  follows <- rbind(diag(sum(!yearly)), -own %*% hessian[yearly, !yearly])
  covariance <- follows %*% mode$spread %*% t(follows)
  covariance[yearly, yearly] <- covariance[yearly, yearly] + own
  covariance
}

# Curvature can miss a likelihood that levels off as the stock grows, until its catches leave no
# mark. So the model is fitted again with ten times the recruits. Gives the `times` by which that
# raises the biomass, and the `worse` misfit.
larger_stock <- function(model, joint, x, hessian) {
  p <- estimated_parameters(model)
  is_scale <- p$name %in% model$scale
  if (!any(is_scale)) {
    return(NULL)
  }
  before <- model_report(joint, x)
  tenfold <- to_logit(10 * before$natural[model$parameters$estimated], p)
  held <- is_scale | p$name %in% scatter_parameters
  found <- search_mode(
    joint, ifelse(is_scale, tenfold, x), p, held, laplace_shape(hessian[!held, !held]), 1
  )
  after <- model_report(joint, found$x)
  c(
    times = exp(mean(log(total_biomass(model, after) / total_biomass(model, before)))),
    worse = sum(after$nll) - sum(before$nll)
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
