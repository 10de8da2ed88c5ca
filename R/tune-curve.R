# The points of a trade-off curve.

# `is_usual` says that the second parameter only raises the risk, and that the first is a share.
feasible_steps <- function(trials, limits, ranges, is_usual = TRUE) {
  excess <- function(x) {
    at <- function(y) worst_excess(trials, rlang::set_names(c(x, y), names(ranges)), limits)
    low <- at(ranges[[2]][1])
    if (is_usual || low <= 0) low else min(low, at(ranges[[2]][2]))
  }
  low <- ranges[[1]][1]
  top <- largest_within(excess, ranges[[1]], trials$near)$crossing[["good"]] %||%
    if (is_usual) 0.5 else ranges[[1]][2]
  unique(pmin(pmax(on_lattice(low + (top - low) * (1 - ((24:0) / 24)^2)), low), ranges[[1]][2]))
}

# The point of the curve at which the first parameter is `step`.
trade_off_row <- function(trials, limits, step, ranges) {
  set <- trials$set
  at <- function(y) rlang::set_names(c(step, y), names(ranges))
  range <- ranges[[2]]
  top <- trials$run(at(range[2]))
  stocks <- intersect(names(set$holders), c(names(limits), common_stocks(set$models)))
  judged <- Filter(function(stock) {
    stock %in% names(limits) || has_statistic(set, top, trials$facts, stock)
  }, stocks)
  best <- rlang::rep_named(judged, Inf)
  best_runs <- list()
  over <- function(y, runs = trials$run(at(y))) {
    found <- trials$values_in(runs, judged)
    best_runs[judged[set$sign * found < best]] <<- list(runs)
    best <<- pmin(best, set$sign * found)
    trials$excess(found, limits)
  }
  reached <- function(y, binding, runs = trials$run(at(y))) {
    curve_row(trials, at(y), stocks, runs, rlang::rep_named(judged, list(runs)), binding)
  }
  excess <- function(y) max(over(y))
  found <- if (max(over(range[2], top)) > 0) {
    largest_within(excess, range, trials$near)$crossing
  } else if (excess(range[1]) > 0) {
    first_crossing(excess, scan_points(range), trials$near)$crossing
  } else {
    return(reached(NA_real_, "none", top))
  }
  if (is.null(found)) {
    worst <- names(which.max(trials$excess(set$sign * best, limits)))
    return(curve_row(trials, at(NA_real_), stocks, NULL, best_runs[judged], worst))
  }
  reached(found[["good"]], names(which.max(over(found[["bad"]]))))
}

# The catches are those of `runs`, which is NULL if nothing is feasible. `judged` has the runs that
# give each stock's statistic.
curve_row <- function(trials, values, stocks, runs, judged, binding) {
  set <- trials$set
  catches <- lapply(stocks, function(stock) {
    if (is.null(runs)) {
      return(NA_real_)
    }
    set_estimate(set, runs, trials$facts, stock, "average_catch", "mean", error = FALSE)$value
  })
  found <- Map(set_estimate, list(set), judged, list(trials$facts), names(judged))
  named <- function(part, suffix) {
    rlang::set_names(lapply(found, `[[`, part), paste0(aged(names(judged), set$statistic), suffix))
  }
  row <- c(
    as.list(values), rlang::set_names(catches, aged(stocks, "catch")), named("value", ""),
    list(feasible = !is.null(runs), binding = binding, corner = FALSE), named("se", "_se")
  )
  check_columns_differ(names(row))
  row
}

is_corner <- function(curve, set) {
  rising <- order(curve[[1]])
  binding <- match(main_stock_of(set, curve$binding[rising]), stocks_of(set$models, main_stocks))
  last <- max(0, which(binding == 2 & curve$feasible[rising]))
  turns <- last > 0 && isTRUE(binding[last + 1] == 1)
  seq_along(rising) %in% if (turns) rising[last]
}
