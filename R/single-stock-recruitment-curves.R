# Least-squares fits of stock-recruit curves to samples of pairs, and what follows from a curve.

curve_grid <- 600

# A row for each sample, whose `counts` say how often it has each of the `pairs`. For a given `sr_b`
# the best `sr_a` is a mean, so only `sr_b` is searched, on a grid. Its `limit` is -1 or 1 at the
# grid's ends.
fit_curve <- function(curve, pairs, counts, sr_b = NULL) {
  ends <- range(pairs$ssb) * switch(curve,
    hockey_stick = 1,
    beverton_holt = c(0.01, 10),
    ricker = c(0.1, 10)
  )
  grid <- sr_b %||% exp(seq(log(ends[1]), log(ends[2]), length.out = curve_grid))
  if (curve == "ricker") grid <- 1 / grid
  n <- nrow(pairs)
  shapes <- curve_recruits(curve, rep(pairs$ssb, length(grid)), 1, rep(grid, each = n), 1)
  gaps <- matrix(log(pairs$recruits / pmax(shapes, 1e-300)), n)
  level <- counts %*% gaps / n
  squares <- counts %*% gaps^2 - n * level^2
  # Among corners that fit a sample equally well, the lowest is taken.
  best <- max.col(-squares - 1e-11 * col(squares), "first")
  at_best <- function(x) x[cbind(seq_along(best), best)]
  squares <- pmax(at_best(squares), 0)
  data.table(
    sr_curve = curve, sr_a = exp(at_best(level)), sr_b = grid[best],
    sigma_r = sqrt(squares / (n - 1 - is.null(sr_b))), squares = squares,
    limit = (best == length(grid)) - (best == 1)
  )
}

# The place of each sample's curve among those of the choices `k`. `fits` has them curve by curve.
chosen_curves <- function(fits, k) {
  squares <- matrix(fits$squares, ncol = length(k$sr_curve))
  if (is.null(k$weights)) max.col(-squares, "first") else turns_by_weight(k$weights, nrow(squares))
}

# Each row of `p` at its own `ssb`, or all at one.
curve_heights <- function(p, ssb) {
  n <- max(length(p$sr_a), length(ssb))
  expected_recruits(p, data.table(draw = rep_len(seq_along(p$sr_a), n), ssb = ssb))
}

# Over the years that follow each other. It is 0 if there are under four such steps.
pairs_correlation <- function(fit, pairs) {
  later <- which(diff(pairs$year) == 1) + 1
  if (length(later) < 4) {
    return(0)
  }
  heights <- curve_heights(fit, rep(pairs$ssb, each = nrow(fit)))
  residuals <- matrix(rep(log(pairs$recruits), each = nrow(fit)) - log(heights), nrow(fit))
  residuals <- residuals - rowMeans(residuals)
  correlation_by_row(residuals[, later - 1, drop = FALSE], residuals[, later, drop = FALSE])
}

# The ages from the recruits' on for which the draws have no opening numbers.
unseen_ages <- function(p) {
  ages <- ages_in(p)
  ages[cumsum(aged("n", ages) %in% names(p)) == 0]
}

# That of the last recruits that the opening numbers have, in standard deviations; or 0. They
# entered this many years `back`. `p` is from yearly_draws().
latest_residual <- function(fit, p, history, lag, back) {
  past <- function(name, back) history_medians(history, name, p$start_year[1] - back)
  recruits <- if (back == 0) p[[aged("n", ages_in(p)[1])]] else past("recruits", back)
  parents <- if (back + lag == 0) opening_sizes(p)$ssb else past("ssb", back + lag)
  residual <- log(recruits / curve_heights(fit, parents)) / fit$sigma_r
  pmin(pmax(ifelse(is.finite(residual), residual, 0), -5), 5)
}

count_curve_ages <- function(p) max(p[["curve_ages"]], 0, na.rm = TRUE)

# Keeps a place for the opening numbers of these `ages`, in place. Then every age needs a CV.
reserve_ages <- function(p, ages) {
  if (length(ages) > 0) {
    set(p, j = unique(c(aged("n", ages), setdiff(aged("n_cv", ages_in(p)), names(p)))), value = 0)
    set(p, j = "curve_ages", value = as.double(length(ages)))
  }
}

# The opening numbers of these `ages`, in place.
fill_unseen_ages <- function(tables, ages, settings) {
  p <- tables$parameters
  for (age in rev(ages)) {
    spawned <- p$start_year[1] + 1 - age - stock_calendar(p, settings)$lag
    parents <- c(history_matrix(tables$history, p$stock[1], "ssb", spawned, nrow(p)))
    if (anyNA(parents)) {
      abort("The fish of age {age} come from the curve, so {.arg history} needs {spawned}'s ssb.")
    }
    add_unseen_recruits(p, age, parents)
  }
}

# Fish of this `age` are among the opening numbers, but nothing has seen them. So they are the
# curve's at their `parents`, with the error of a recruitment. Changes `p` in place.
add_unseen_recruits <- function(p, age, parents) {
  s_cor <- p[["s_cor"]] %||% 0
  residual <- s_cor * (p[["last_residual"]] %||% 0)
  curve <- curve_heights(p, parents)
  set(p, j = aged(c("n", "n_cv"), age), value = list(
    curve * exp(p$sigma_r * residual - (p$sr_centre == "mean") * p$sigma_r^2 / 2),
    sqrt(expm1(p$sigma_r^2 * (1 - s_cor^2)))
  ))
  if (any(s_cor != 0)) set(p, j = "last_residual", value = residual)
}
