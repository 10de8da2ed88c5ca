# The numbers in a Slick object. Its arrays run over replicates, models, procedures, quantities and
# years, in that order, and have no gaps over models, which Slick would pass over in its means.

# Statistics whose value in one replicate says nothing by itself.
without_spread <- c("risk", "max_annual_risk", "added_risk", "risk_over_unfished", "median_catch")

slick_statistics <- function(res) {
  all <- statistics_of(measures_of(res))
  usual <- c(headline_statistics(res), "catch_variation", "final_biomass", "lowest_over_threshold")
  union(usual, names(all)[vapply(all, `[[`, "", "base") %in% usual])
}

# `about` has a row for each stock and statistic that can be shown, `values` has them by model and
# procedure, and `left_out` names the others.
slick_indicators <- function(res, set, statistics) {
  wanted <- statistics %||% slick_statistics(res)
  table <- rows_of(performance_table(res, wanted), stock = set$stocks)
  if (is.null(table[["om"]])) data.table::set(table, j = "om", value = rep(set$shown, nrow(table)))
  table <- rows_of(table, om = set$shown)
  about <- unique(table[, c("stock", "statistic")])
  about <- rows_at(about, order(match(about$stock, set$stocks), match(about$statistic, wanted)))
  values <- array(NA_real_, c(length(set$shown), length(set$procedures), nrow(about)))
  values[cbind(
    match(table$om, set$shown), match(table$mp, set$procedures),
    about[table, on = c("stock", "statistic"), which = TRUE]
  )] <- table$value
  bases <- vapply(statistics_of(measures_of(res))[about$statistic], `[[`, "", "base")
  kept <- apply(is.finite(values), 3, all) & (bases != "median_catch" | length(set$shown) == 1)
  lost <- setdiff(statistics, about$statistic[kept])
  if (length(lost) > 0) {
    abort(c(
      "Slick cannot show {.val {lost}}, in {.arg statistics}, for any of these stocks.",
      i = "Every model and procedure must have a statistic, and a median needs a single model."
    ))
  }
  list(
    about = slick_indicator_texts(
      rows_at(about, which(kept)), set, statistics %||% headline_statistics(res)
    ),
    values = with_counterweight(values[, , kept, drop = FALSE], set, 1),
    left_out = slick_left_out(set$unshared, rows_at(about, which(!kept)))
  )
}

# Each statistic of `about` in each replicate.
slick_replicates <- function(set, about) {
  values <- array(NA_real_, c(set$n_sim, length(set$shown), length(set$procedures), nrow(about)))
  for (i in seq_along(set$results)) {
    views <- views_of(set$results[[i]], about$statistic)
    for (j in seq_along(views)) {
      for (k in seq_len(nrow(about))) {
        values[, i, j, k] <- total_of(views[[j]]$terms(about$stock[k], about$statistic[k]))
      }
    }
  }
  with_counterweight(fill_weighted(values, set), set, 2)
}

# A row for each stock's biomass and catch: its `column` in trajectories(), and any `threshold`.
slick_series <- function(set) {
  catch <- names(fishery_of(set$models[[1]])$views$catch)
  series <- rbindlist(lapply(set$stocks, function(stock) {
    measures <- unlist(lapply(set$models, function(om) risk_measures(om)[parts_of(om, stock)]))
    levels <- vapply(set$models, function(om) median_thresholds(om)[[stock]], 0)
    is_alike <- all(measures == measures[1])
    list(
      stock = rep(stock, 2), column = c(if (is_alike) measures[[1]] else "biomass", catch),
      threshold = c(if (is_alike && all(levels == levels[1])) levels[[1]] else NA_real_, NA)
    )
  }))
  slick_series_texts(series, set)
}

# The simulated stocks that add up to a reported one.
parts_of <- function(om, stock) {
  main <- fishery_of(om)$model$reported(om)
  if (stock %in% om$stocks) stock else om$stocks[main[om$stocks] == stock]
}

# Each of `series` by replicate and year. The years up to `now` are history.
slick_years <- function(set, series, years, now) {
  values <- array(NA_real_, c(
    set$n_sim, length(set$shown), length(set$procedures), nrow(series), length(years)
  ))
  real <- seq_along(set$results)
  for (k in seq_len(nrow(series))) {
    for (i in real) {
      res <- set$results[[i]]
      values[, i, , k, ] <- series_by_year(res, series$stock[k], series$column[k], years)
    }
    for (year in which(years <= now)) {
      if (anyNA(values[, real, 1, k, year])) values[, , , k, year] <- NA
    }
  }
  with_counterweight(fill_weighted(values, set), set, 2)
}

# One column for one stock, by replicate, procedure and year. A simulated year replaces history.
series_by_year <- function(res, stock, column, years) {
  om <- res$om
  n_draws <- count_draws(om$draws)
  fill <- function(cells, table, part, row) {
    at <- which(table$stock == part & table$year %in% years & !is.null(table[[column]]))
    cells[cbind(table[[row]][at], match(table$year[at], years))] <- as.double(table[[column]][at])
    cells
  }
  Reduce(`+`, lapply(parts_of(om, stock), function(part) {
    past <- fill(matrix(NA_real_, n_draws, length(years)), om$draws$history, part, "draw")
    past <- past[rep_len(seq_len(n_draws), res$n_sim), , drop = FALSE]
    runs <- lapply(res$runs, function(run) fill(past, run$trajectories, part, "sim"))
    aperm(array(unlist(runs, use.names = FALSE), c(dim(past), length(runs))), c(1, 3, 2))
  }))
}

# Fills in the weighted model, if there is one, from the others.
fill_weighted <- function(values, set) {
  if (!set$is_weighted) {
    return(values)
  }
  shape <- dim(values)
  dim(values) <- c(shape[1:2], prod(shape[-(1:2)]))
  counted <- which(set$weights > 0)
  weights <- rep(set$weights[counted], each = shape[1])
  for (i in seq_len(dim(values)[3])) {
    x <- values[, counted, i]
    if (!anyNA(x)) values[, shape[2], i] <- equal_slices(x, weights, shape[1])
  }
  dim(values) <- shape
  values
}

# Adds one more model to the dimension `along` of an uneven set's `values`, such that the plain mean
# over models is the weighted one.
with_counterweight <- function(values, set, along) {
  if (!set$is_uneven) {
    return(values)
  }
  n <- length(set$shown)
  order <- c(seq_along(dim(values))[-along], along)
  by_model <- matrix(aperm(values, order), ncol = n)
  balance <- by_model %*% ((n + 1) * c(set$weights, if (set$is_weighted) 0) - 1)
  aperm(array(c(by_model, balance), c(dim(values)[-along], n + 1)), order(order))
}

# The means of `n` slices of equal weight, from the lowest of `x` to the highest. They have the
# weighted mean of `x` and, to within a slice, its quantiles. A weighted mean within each replicate
# would have the right mean too, but not the spread.
equal_slices <- function(x, weights, n) {
  rank <- order(x)
  weights <- weights[rank] / sum(weights)
  lowest <- x[rank[1]]
  sums <- stats::approx(
    c(0, cumsum(weights)), c(0, cumsum(weights * (x[rank] - lowest))), (0:n) / n,
    rule = 2, ties = "ordered"
  )$y
  lowest + n * diff(sums)
}
