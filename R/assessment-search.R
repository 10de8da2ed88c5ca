# Searches for the least value of a TMB objective.

is_at_mode <- function(found) max(abs(found$gradient)) < flat_gradient && !is.null(found$spread)

# `x` has every parameter of `p`, but the search leaves out those that the objective integrates, and
# those that are `held`. It first moves along the columns of `shape`, and further `rounds` are only
# for a search with no bounds. `spread` is the covariance of
# what it has searched, without any parameter that is on a bound.
search_mode <- function(objective, x, p, held = FALSE, shape = NULL, rounds = 5) {
  is_marginal <- !is.null(objective$env$random)
  searched <- !held & !(p$yearly & is_marginal)
  f <- search_surface(objective, x, searched, is_marginal)
  box <- search_box(rows_at(p, which(searched)), x[searched])
  y <- x[searched]
  for (round in seq_len(rounds)) {
    found <- finish_search(f, descend(f, y, shape %||% box$shape, box), box)
    y <- found$y
    if (is_at_mode(found) && found$was_near || anyNA(found$hessian)) break
    shape <- laplace_shape(found$hessian)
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

# What integrating out some parameters adds to the misfit at their mode.
laplace_term <- function(hessian) c(determinant(hessian / (2 * pi))$modulus) / 2

integrated_misfit <- function(found) {
  if (is_at_mode(found)) found$value + laplace_term(found$hessian) else Inf
}

# Newton's method on the few parameters that are marked `is_scatter`, by finite differences and as
# if they were independent. At each trial, `held(x, shape)` finds the mode of all the others, which
# are then integrated out. Gives the best of those modes, with the `spread` of the few.
search_scatter <- function(mode, held, is_scatter, step = 0.15) {
  unit <- diag(sum(is_scatter))
  moved <- function(by) {
    x <- replace(mode$x, is_scatter, mode$x[is_scatter] + by)
    held(x, shape = laplace_shape(mode$hessian), rounds = 2)
  }
  slope <- Inf
  for (round in seq_len(25 * is_at_mode(mode))) {
    beside <- apply(step * cbind(unit, -unit), 2, moved, simplify = FALSE)
    rise <- matrix(vapply(beside, integrated_misfit, 0) - integrated_misfit(mode), ncol = 2)
    if (!all(is.finite(rise))) break
    slope <- (rise[, 1] - rise[, 2]) / (2 * step)
    curvature <- rowSums(rise) / step^2
    move <- pmin(pmax(-slope / pmax(curvature, 0.25), -1), 1)
    trials <- c(list(mode, moved(move)), beside)
    best <- which.min(vapply(trials, integrated_misfit, 0))
    mode <- trials[[best]]
    # The mode is within a step if nothing beside it is better.
    if (best == 1 || (best == 2 && max(abs(move)) < step)) {
      return(replace(mode, "spread", list(inverse(diag(curvature, ncol(unit))))))
    }
  }
  replace(mode, c("gradient", "spread"), list(c(mode$gradient, slope), NULL))
}
