# The numbers in a Slick object. Its arrays run over replicates, models, procedures, quantities and
# years, in that order. Slick passes over gaps in its means, so the only ones are where a model
# lacks a stock.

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
  if (is.null(statistics)) about <- led_by_limits(about, set$measures, set$models)
  table <- table[about, on = c("stock", "statistic")]
  values <- array(NA_real_, c(length(set$shown), length(set$procedures), nrow(about)))
  values[cbind(
    match(table$om, set$shown), match(table$mp, set$procedures),
    about[table, on = c("stock", "statistic"), which = TRUE]
  )] <- table$value
  bases <- vapply(statistics_of(set$measures)[about$statistic], `[[`, "", "base")
  kept <- vapply(seq_len(nrow(about)), function(k) {
    all(is.finite(values[slick_holders(set, about$stock[k]), , k]))
  }, TRUE) & (bases != "median_catch" | length(set$shown) == 1)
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
      for (k in which(about$stock %in% reported_stocks(set$models[[i]]))) {
        values[, i, j, k] <- total_of(views[[j]]$terms(about$stock[k], about$statistic[k]))
      }
    }
  }
  with_counterweight(fill_weighted(values, set), set, 2)
}

# A row for each biomass and catch that is shown: its `stock`, its `column` in trajectories(), and
# the `levels` of any thresholds that the models share. A biomass that has a limit comes first.
slick_series <- function(set) {
  catch <- names(fishery_of(set$models[[1]])$views$catch)
  drawn <- biomass_limits(set$measures, set$models, set$stocks)
  drawn <- Filter(function(x) x$stock %in% set$stocks, drawn)
  biomass <- rbindlist(lapply(drawn, function(x) {
    models <- holders_of(set$models, x$stock)
    column <- unique(vapply(models, limit_measure, "", x = x))
    level <- unique(vapply(models, function(om) stats::median(limit_thresholds(x, om)), 0))
    is_marked <- x$is_marked && length(column) == 1 && length(level) == 1
    list(
      stock = x$stock, column = if (length(column) == 1) column else "biomass",
      level = if (is_marked) level else NA_real_,
      name = paste("Median threshold:", level_words(x, models))
    )
  }))
  catches <- data.table(stock = set$stocks, column = catch)
  series <- unique(rbind(biomass[, c("stock", "column")], catches))
  limited <- limit_stocks(Filter(function(x) x$is_chosen, drawn))
  is_limited <- series$stock %in% limited & series$column != catch
  series <- rows_at(series, order(match(series$stock, set$stocks) * !is_limited))
  levels <- Map(function(stock, column) {
    rows <- unique(stats::na.omit(rows_of(biomass, stock = stock, column = column)))
    rlang::set_names(rows$level, rows$name)
  }, series$stock, series$column)
  slick_series_texts(data.table(series, levels = unname(levels)), set)
}

# Each of `series` by replicate and year. The years up to `now` are history.
slick_years <- function(set, series, years, now) {
  values <- array(NA_real_, c(
    set$n_sim, length(set$shown), length(set$procedures), nrow(series), length(years)
  ))
  for (k in seq_len(nrow(series))) {
    real <- slick_holders(set, series$stock[k])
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
  for (i in seq_len(dim(values)[3])) {
    counted <- which(set$weights > 0 & !is.na(values[1, seq_along(set$weights), i]))
    x <- values[, counted, i]
    if (length(x) > 0 && !anyNA(x)) {
      values[, shape[2], i] <- equal_slices(x, rep(set$weights[counted], each = shape[1]), shape[1])
    }
  }
  dim(values) <- shape
  values
}

# Adds one more model to the dimension `along` of an uneven set's `values`, such that the plain mean
# over the models that have a value is their weighted one.
with_counterweight <- function(values, set, along) {
  if (!set$is_uneven) {
    return(values)
  }
  n <- length(set$shown)
  order <- c(seq_along(dim(values))[-along], along)
  by_model <- matrix(aperm(values, order), ncol = n)
  has <- !is.na(by_model)
  weights <- c(set$weights, if (set$is_weighted) 0)
  filled <- replace(by_model, !has, 0)
  balance <- (rowSums(has) + 1) * (filled %*% weights) / (has %*% weights) - rowSums(filled)
  balance[is.nan(balance)] <- NA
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
