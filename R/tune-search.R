# The three searches behind tune_mp(). Each returns named parameter values, or fails.

# Follows the path `at(x)` for x in `range` to where the first limit binds.
tune_along <- function(trials, limits, range, at) {
  line <- trial_line(trials, at, limits)
  found <- largest_within(line, range)
  excess <- vapply(found$points, line$excess, 0)
  seen <- lapply(found$points, function(x) trials$values(at(x), names(limits)))
  parameters <- names(at(range[1]))
  if (all(excess > 0)) {
    report <- out_of_reach(trials, do.call(rbind, seen), limits, parameters)
    abort(
      report$message,
      class = "pelagicmse_out_of_reach", lowest = report$lowest, no_catch = report$no_catch
    )
  }
  if (all(excess <= 0)) {
    signs <- trials$set$signs[names(limits)]
    words <- if (all(signs > 0)) c("highest", "Lower") else if (all(signs < 0)) c("lowest", "Raise")
    words <- words %||% c("worst", "Tighten")
    name <- shared_name(trials$set)
    what <- if (nzchar(name)) name else "value "
    worst <- toString(sprintf("%s %.3f", names(limits), -best_of(trials, -do.call(rbind, seen))))
    abort(c(
      "The {name}limits never bind, up to {describe_values(as.list(at(range[2])))}.",
      i = "The {words[1]} {what}is {worst}. {words[2]} {.arg risk}, or widen {.arg range}."
    ), class = "pelagicmse_never_binds")
  }
  at((found$crossing %||% first_crossing(line, scan_points(range))$crossing)[["good"]])
}

# `ranges` and the procedure's `own` values are for the first main stock's control, then the
# second's.
tune_jointly <- function(trials, limits, ranges, own) {
  second <- second_limits(trials$set)
  if (length(second) %in% c(0, length(limits))) {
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

# The ids of the limits on the second main stock.
second_limits <- function(set) {
  species <- main_stock_of(set$models, limit_stocks(set$limits))
  names(set$limits)[species %in% stocks_of(set$models, main_stocks)[2]]
}

# Whether too little fishing breaks all these limits, as it does a floor on catch.
are_floors <- function(trials, ids, ranges) {
  of <- vapply(trials$set$limits[ids], function(x) limit_statistic(x)$of, "")
  all(of %in% c("catch", "tac", "own")) && all(are_broken_at(trials, ids, ranges, 1))
}

# At the first or second `end` of the `ranges`, where a user's statistic may have no value.
are_broken_at <- function(trials, ids, ranges, end) {
  limits <- limit_values(trials$set$limits[ids])
  tryCatch(
    trials$excess(trials$values(vapply(ranges, `[`, 0, end), ids), limits) > 0,
    pelagicmse_error = function(e) FALSE
  )
}

# The largest first control at which the other can stand at the `second` stock's limits. If those
# are floors, it stands as low as they allow.
find_corner <- function(trials, limits, ranges, second) {
  rises <- are_floors(trials, second, ranges)
  others <- limits[!names(limits) %in% second]
  across <- cross_search(trials, limits[second], ranges, scan_points(ranges[[1]]), names(limits))
  excesses <- function(values) trials$excess(trials$values(values, names(others)), others)
  # Where the other limits are clearly lost, it does not matter just where the second binds.
  on_second_limit <- remembering(function(x) {
    is_lost <- function(y) any(excesses(across$at(x, y)) > trials$near)
    ends <- across$crossing(x, rises, enough = function(y) is_lost(y[1]) && is_lost(y[2]))$crossing
    if (!is.null(ends)) across$at(x, ends[["good"]])
  })
  # The first excess is for the second stock's limits, which are either met or lost.
  line <- new_line(
    function(x) if (is.null(on_second_limit(x))) Inf else c(-Inf, excesses(on_second_limit(x))),
    trials$near,
    predict = function(tried, good, bad) {
      is_known <- all(lengths(lapply(c(tried, bad), on_second_limit)) > 0)
      if (is_known) predict_crossing(trials, on_second_limit, others, tried, good, bad) else NA
    }
  )
  found <- largest_within(line, ranges[[1]])$crossing
  # If the search ended because the second limit was lost, the first does not bind.
  if (!is.null(found) && is.finite(line$excess(found[["bad"]]))) on_second_limit(found[["good"]])
}

tune_to_target <- function(trials, ranges) {
  goal <- trials$set$limits[[1]]
  target <- limit_values(trials$set$limits)
  at <- function(x) rlang::set_names(x, names(ranges))
  # The target is a limit from above, even on a statistic of which more is better.
  trials$excess <- function(found, limits) found[names(limits)] - limits
  line <- trial_line(trials, at, target)
  points <- scan_points(ranges[[1]])
  gaps <- vapply(points, line$excess, 0)
  crossings <- which(diff(gaps > 0) != 0)
  if (length(crossings) == 0) {
    reached <- signif(range(gaps) + target, 4)
    abort(c(
      "The {.arg target} of {target} is out of reach for {.arg {names(ranges)}}.",
      i = "Between {ranges[[1]]}, {goal$stock} {goal$name} runs from {reached[1]} to {reached[2]}."
    ), class = "pelagicmse_out_of_reach", lowest = reached[1], highest = reached[2])
  }
  if (length(crossings) > 1) {
    cli::cli_inform(
      "The target is met again above {points[crossings[2]]}; {.arg range} can choose that one.",
      class = "pelagicmse_several_answers"
    )
  }
  ends <- (crossings[1] + 0:1)[order(gaps[crossings[1] + 0:1])]
  crossing <- c(good = points[ends[1]], bad = points[ends[2]])
  at(narrow(line, crossing, finest_step(points))[["good"]])
}
