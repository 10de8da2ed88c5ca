# The points of a trade-off curve.

# `is_usual` says that the second parameter only raises the risk, and that the first is a share.
feasible_steps <- function(trials, limits, ranges, is_usual = TRUE) {
  along <- function(y) {
    trial_line(trials, function(x) rlang::set_names(c(x, y), names(ranges)), limits)
  }
  line <- along(ranges[[2]][1])
  if (!is_usual) {
    ends <- lapply(ranges[[2]], along)
    line <- new_line(near = trials$near, function(x) {
      low <- ends[[1]]$excess(x)
      if (low <= 0) low else min(low, ends[[2]]$excess(x))
    })
  }
  low <- ranges[[1]][1]
  top <- largest_within(line, ranges[[1]])$crossing[["good"]] %||%
    if (is_usual) 0.5 else ranges[[1]][2]
  unique(pmin(pmax(on_lattice(low + (top - low) * (1 - ((24:0) / 24)^2)), low), ranges[[1]][2]))
}

# A function that gives the curve's row at each of these `steps` of the first parameter.
curve_rows <- function(trials, limits, ranges, steps) {
  set <- trials$set
  top <- ranges[[2]][2]
  first <- function() trials$run(rlang::set_names(c(steps[1], top), names(ranges)))
  stocks <- intersect(names(set$holders), c(limit_stocks(set$limits), common_stocks(set$models)))
  judged <- Filter(function(id) {
    id %in% names(limits) || has_statistic(set, first(), trials$facts, id)
  }, in_column_order(set))
  across <- cross_search(trials, limits, ranges, steps, judged)
  worst <- function(found) names(which.max(trials$excess(found, limits)))
  function(step) {
    at <- function(y) across$at(step, y)
    reached <- function(y, binding, runs = trials$run(at(y))) {
      curve_row(trials, at(y), stocks, runs, rlang::rep_named(judged, list(runs)), binding)
    }
    rises <- !top %in% across$ruled_out(step, FALSE) && across$line(step)$excess(top) <= 0
    if (rises && across$line(step)$excess(ranges[[2]][1]) <= 0) {
      return(reached(NA_real_, "none", trials$run(at(top))))
    }
    found <- across$crossing(step, rises)
    if (!is.null(found$crossing)) {
      binding <- worst(trials$values(at(found$crossing[["bad"]]), judged))
      return(reached(found$crossing[["good"]], binding))
    }
    seen <- do.call(rbind, lapply(found$points, function(y) trials$values(at(y), judged)))
    best <- lapply(asplit(sweep(seen, 2, set$signs[judged], `*`), 2), function(x) {
      trials$run(at(found$points[which.min(x)]))
    })
    curve_row(trials, at(NA_real_), stocks, NULL, best, worst(best_of(trials, seen)))
  }
}

# The ids of a set: first those with names of their own, and then the others by stock.
in_column_order <- function(set) {
  places <- match(limit_stocks(set$judged), names(set$holders))
  names(set$judged)[order(places * !vapply(set$judged, `[[`, TRUE, "is_named"))]
}

# The catches are those of `runs`, which is NULL if nothing is feasible. `judged` has the runs that
# give the statistic of each id.
curve_row <- function(trials, values, stocks, runs, judged, binding) {
  set <- trials$set
  catches <- lapply(stocks, function(stock) {
    if (is.null(runs)) {
      return(NA_real_)
    }
    set_estimate(set, runs, trials$facts, stock, "average_catch", "mean", error = FALSE)$value
  })
  found <- Map(limit_estimate, list(set), judged, list(trials$facts), names(judged))
  columns <- vapply(set$judged[names(judged)], limit_column, "")
  named <- function(part, suffix) {
    rlang::set_names(lapply(found, `[[`, part), paste0(columns, suffix))
  }
  row <- c(
    as.list(values), rlang::set_names(catches, joined(stocks, "catch")), named("value", ""),
    list(feasible = !is.null(runs), binding = binding, corner = FALSE), named("se", "_se")
  )
  check_columns_differ(names(row))
  row
}

is_corner <- function(curve, set) {
  rising <- order(curve[[1]])
  species <- main_stock_of(set$models, limit_stocks(set$limits)[curve$binding[rising]])
  binding <- match(species, stocks_of(set$models, main_stocks))
  last <- max(0, which(binding == 2 & curve$feasible[rising]))
  turns <- last > 0 && isTRUE(binding[last + 1] == 1)
  seq_along(rising) %in% if (turns) rising[last]
}
