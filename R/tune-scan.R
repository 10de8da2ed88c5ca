# Searches along one parameter. A simulated statistic is a step function of it and need not
# be monotone, so the whole range is scanned before any crossing is narrowed down.

# What a search knows of its parameter. `excesses(x)` has a number for each limit, which is at most
# 0 where that is met, and may be asked again at no cost. An excess up to `near` may be the noise of
# the steps. `predict(tried, good, bad)` says where between those two the crossing is, from two
# values that were `tried`; or NA. `probe(x)` gives the excesses from a trial that keeps all that
# `predict()` can use.
new_line <- function(excesses, near = 0, predict = function(tried, good, bad) NA,
                     probe = excesses) {
  list(
    excess = function(x) max(excesses(x)), broken = function(x) which(excesses(x) > 0),
    near = near, predict = predict, probe = function(x) max(probe(x))
  )
}

# Five significant digits, so that a printed answer is the answer.
on_lattice <- function(x) signif(x, 5)

# Closer together at the low end, where most answers lie.
scan_points <- function(range) {
  inner <- on_lattice(range[1] + diff(range) * ((1:23) / 24)^2)
  unique(c(range[1], inner[inner > range[1] & inner < range[2]], range[2]))
}

is_between <- function(x, from, to) !is.na(x) & (x - from) * (to - x) > 0

# The point of the lattice that is nearest to `x` and between `from` and `to`, or NA.
lattice_between <- function(x, from, to, finest) {
  spacing <- max(10^(floor(log10(abs(x))) - 4), finest)
  points <- on_lattice(x + c(0, -1, 1) * spacing)
  points[is_between(points, from, to)][1]
}

# Narrows a crossing until its ends are neighbours, or until it is `enough`. It starts at any
# `guess`. It follows the line's predictions while they close in, and otherwise takes the middle.
narrow <- function(line, crossing, finest, guess = NA, enough = function(crossing) FALSE) {
  tried <- unname(crossing[order(-abs(vapply(crossing, line$excess, 0)))])
  steps <- c(Inf, Inf)
  patience <- 8
  repeat {
    good <- crossing[["good"]]
    bad <- crossing[["bad"]]
    x <- lattice_between((good + bad) / 2, good, bad, 0)
    if (is.na(x) || abs(bad - good) <= finest || enough(crossing)) {
      return(crossing)
    }
    if (!is_between(guess, good, bad)) {
      guess <- if (patience > 0) line$predict(tried, good, bad) else NA
    }
    guess <- lattice_between(guess, good, bad, finest)
    if (isTRUE(abs(guess - tried[2]) < steps[1] / 2)) {
      x <- guess
      patience <- patience - 1
    }
    crossing[[if (line$probe(x) <= 0) "good" else "bad"]] <- x
    steps <- c(steps[2], abs(x - tried[2]))
    tried <- c(tried[which.min(abs(tried - x))], x)
  }
}

# Walks along `points` to the first one that is within the limits and follows one that is not.
# Returns those two as the `crossing`, or NULL, and the `points` that it tried. It passes over those
# that are `ruled_out`, unless they are next to one that is within or there is no crossing without
# them.
scan_line <- function(line, points, ruled_out = NULL) {
  is_passed <- points %in% ruled_out
  before <- c("nothing", ifelse(is_passed, "passed", "tried"))
  tried <- numeric()
  for (i in which(!is_passed)) {
    if (before[i] == "passed" && line$excess(points[i]) <= 0) {
      return(scan_line(line, points, setdiff(ruled_out, points[i - 1])))
    }
    for (x in steps_to(line, points, i, before[i] == "tried")) {
      last <- tried[length(tried)]
      tried <- c(tried, x)
      if (identical(vapply(c(last, x), line$excess, 0) > 0, c(TRUE, FALSE))) {
        return(list(points = tried, crossing = c(good = x, bad = last)))
      }
    }
  }
  if (any(is_passed)) scan_line(line, points) else list(points = tried)
}

# Point `i`, after any others that are worth trying between it and one that it `follows`.
steps_to <- function(line, points, i, follows) {
  ends <- points[i - 1:0]
  c(if (follows) window_point(line, ends) %||% near_points(line, ends), points[i])
}

# Where two `ends` break different limits, as a floor on catch and a ceiling on risk, all may be met
# between them. Returns such a point, or NULL.
window_point <- function(line, ends) {
  finest <- finest_step(ends)
  repeat {
    broken <- lapply(ends, line$broken)
    x <- lattice_between(mean(ends), ends[1], ends[2], finest)
    if (any(lengths(broken) == 0) || any(broken[[1]] %in% broken[[2]]) || is.na(x)) {
      return(NULL)
    }
    if (line$excess(x) <= 0) {
      return(x)
    }
    ends[if (any(line$broken(x) %in% broken[[1]])) 1 else 2] <- x
  }
}

# The quarters from a point that is over the limits to the next, where the noise could meet them.
near_points <- function(line, ends) {
  excess <- c(line$excess(ends[1]), line$excess(ends[2]))
  shares <- (1:3) / 4
  is_near <- excess[1] > 0 & if (excess[2] > 0) {
    (1 - shares) * excess[1] + shares * excess[2] <= 2 * line$near
  } else {
    rep(max(abs(excess)) <= line$near, 3)
  }
  x <- unique(on_lattice(ends[1] + (ends[2] - ends[1]) * shares[is_near]))
  x[is_between(x, ends[1], ends[2])]
}

finest_step <- function(range) 1e-7 * abs(range[length(range)] - range[1])

# A scan whose crossing has been narrowed. `...` goes to narrow().
first_crossing <- function(line, points, ruled_out = NULL, ...) {
  found <- scan_line(line, points, ruled_out)
  if (!is.null(found$crossing)) {
    found$crossing <- narrow(line, found$crossing, finest_step(points), ...)
  }
  found
}

# The largest value in `range` that is within the limits while the next one is not.
largest_within <- function(line, range) first_crossing(line, rev(scan_points(range)))
