# The three searches behind tune_mp(). Each returns named parameter values, or fails.

# Follows the path `at(x)` for x in `range` to where the first limit binds.
tune_along <- function(trials, limits, range, at) {
  seen <- list()
  excess <- function(x) {
    found <- trials$values(at(x), names(limits))
    seen[[length(seen) + 1]] <<- found
    max(trials$excess(found, limits))
  }
  found <- largest_within(excess, range, trials$near)
  parameters <- names(at(range[1]))
  if (all(found$excess > 0)) {
    report <- out_of_reach(trials, do.call(rbind, seen), limits, parameters)
    abort(
      report$message,
      class = "pelagicmse_out_of_reach", lowest = report$lowest, no_catch = report$no_catch
    )
  }
  if (all(found$excess <= 0)) {
    name <- trials$set$statistic
    words <- if (trials$set$sign > 0) c("highest", "Lower") else c("lowest", "Raise")
    worst <- toString(sprintf("%s %.3f", names(limits), -best_of(trials, -do.call(rbind, seen))))
    abort(c(
      "The {name} limits never bind, up to {describe_values(as.list(at(range[2])))}.",
      i = "The {words[1]} {name} is {worst}. {words[2]} {.arg risk}, or widen {.arg range}."
    ), class = "pelagicmse_never_binds")
  }
  at(
    (found$crossing %||% first_crossing(excess, scan_points(range), trials$near)$crossing)[["good"]]
  )
}

# `ranges` and the procedure's `own` values are for the first main stock's control, then the
# second's.
tune_jointly <- function(trials, limits, ranges, own) {
  second <- stocks_of(trials$set$models, main_stocks)[2]
  if (!second %in% names(limits) || length(limits) < 2) {
    abort("Tuning two parameters needs two species, and a {.arg risk} limit for each species.")
  }
  corner <- find_corner(trials, limits, ranges, second)
  if (!is.null(corner)) {
    return(corner)
  }
  low <- vapply(ranges, `[`, 0, 1)
  span <- vapply(ranges, diff, 0)
  direction <- if (length(own) == 2 && all(own > low)) own - low else span
  direction <- direction * min(span / direction)
  values <- tune_along(trials, limits, c(0, 1), function(x) on_lattice(low + x * direction))
  cli::cli_inform(c(
    "The two limits do not meet in a corner, so {.arg {names(ranges)}} keep their ratio.",
    i = "{.fn trade_off_curve} shows the other choices."
  ), class = "pelagicmse_no_corner")
  values
}

# The largest first control at which the other can stand at the limit of the `second` stock.
find_corner <- function(trials, limits, ranges, second) {
  at <- function(x, y) rlang::set_names(c(x, y), names(ranges))
  on_second_limit <- function(x) {
    excess <- function(y) worst_excess(trials, at(x, y), limits[second])
    largest_within(excess, ranges[[2]], trials$near)$crossing[["good"]]
  }
  excess <- function(x) {
    y <- on_second_limit(x)
    if (is.null(y)) Inf else worst_excess(trials, at(x, y), limits)
  }
  found <- largest_within(excess, ranges[[1]], trials$near)$crossing
  # If the search ended because the second limit was lost, the first does not bind.
  if (!is.null(found) && is.finite(excess(found[["bad"]]))) {
    at(found[["good"]], on_second_limit(found[["good"]]))
  }
}

tune_to_target <- function(trials, ranges, goal) {
  stock <- names(goal$values)
  statistic <- trials$set$statistic
  at <- function(x) rlang::set_names(x, names(ranges))
  gap <- function(x) trials$values(at(x), stock)[[1]] - goal$values[[1]]
  points <- scan_points(ranges[[1]])
  gaps <- vapply(points, gap, 0)
  crossings <- which(diff(gaps > 0) != 0)
  if (length(crossings) == 0) {
    reached <- signif(range(gaps) + goal$values, 4)
    abort(c(
      "The {.arg target} of {goal$values} is out of reach for {.arg {names(ranges)}}.",
      i = "Between {ranges[[1]]}, {stock} {statistic} runs from {reached[1]} to {reached[2]}."
    ), class = "pelagicmse_out_of_reach", lowest = reached[1], highest = reached[2])
  }
  if (length(crossings) > 1) {
    cli::cli_inform(
      "The target is met again above {points[crossings[2]]}; {.arg range} can choose that one.",
      class = "pelagicmse_several_answers"
    )
  }
  ends <- (crossings[1] + 0:1)[order(gaps[crossings[1] + 0:1])]
  finest <- 1e-7 * diff(ranges[[1]])
  at(narrow(function(x) gap(x) <= 0, points[ends[1]], points[ends[2]], finest)[["good"]])
}
