# Searches along one parameter. A simulated statistic is a step function of it and need not
# be monotone, so the whole range is scanned before any crossing is narrowed down.

# Five significant digits, so that a printed answer is the answer.
on_lattice <- function(x) signif(x, 5)

# Closer together at the low end, where most answers lie.
scan_points <- function(range) {
  inner <- on_lattice(range[1] + diff(range) * ((1:23) / 24)^2)
  unique(c(range[1], inner[inner > range[1] & inner < range[2]], range[2]))
}

# Up to three points between `from` and `to`, in that direction.
points_between <- function(from, to, finest) {
  x <- unique(on_lattice(from + (to - from) * (1:3) / 4))
  x[(x - from) * (to - x) > 0 & abs(to - from) > finest]
}

# Narrows a crossing, and keeps the good point that is nearest to `bad`.
narrow <- function(is_good, good, bad, finest) {
  repeat {
    points <- points_between(bad, good, finest)
    if (length(points) == 0) {
      return(c(good = good, bad = bad))
    }
    for (x in points) {
      if (is_good(x)) {
        good <- x
        break
      }
      bad <- x
    }
  }
}

# Walks along `points` to the first one that has excess(x) <= 0 and follows one that has not.
# Where the excess is within `near` of 0 it takes shorter steps. Returns the narrowed crossing,
# or NULL, and the excess at every point walked.
first_crossing <- function(excess, points, near) {
  finest <- 1e-7 * diff(range(points))
  last <- points[1]
  walked <- excess(last)
  for (x in points[-1]) {
    value <- excess(x)
    least <- min(walked[length(walked)], value)
    for (at in c(if (least > 0 && least <= near) points_between(last, x, finest), x)) {
      walked <- c(walked, if (at == x) value else excess(at))
      if (all((utils::tail(walked, 2) > 0) == c(TRUE, FALSE))) {
        crossing <- narrow(function(x) excess(x) <= 0, at, last, finest)
        return(list(excess = walked, crossing = crossing))
      }
      last <- at
    }
  }
  list(excess = walked)
}

# The largest value in `range` that is within the limits while the next one is not.
largest_within <- function(excess, range, near) {
  first_crossing(excess, rev(scan_points(range)), near)
}
