# The lines that tune-scan.R searches, made from trials of a procedure.

# `at(x)` gives the parameters' values at a point of the line. Each trial notes the statistic of all
# these `ids`.
trial_line <- function(trials, at, limits, ids = names(limits)) {
  excesses <- function(x, ...) trials$excess(trials$values(at(x), ids, ...), limits)
  new_line(
    excesses, trials$near, probe = function(x) excesses(x, keeps_years = TRUE),
    predict = function(tried, good, bad) predict_crossing(trials, at, limits, tried, good, bad)
  )
}

# Where the first of `limits` is passed on the way from `good` to `bad`, if all changes in a
# straight line through the two values that were `tried`. Risk moves in steps, but the margin by
# which each replicate stays above its threshold mostly does not, so that is followed where it can
# be.
predict_crossing <- function(trials, at, limits, tried, good, bad) {
  shares <- (c(good, bad) - tried[1]) / (tried[2] - tried[1])
  at_ends <- function(x, y) list(good = x + shares[1] * (y - x), bad = x + shares[2] * (y - x))
  limits <- limits[trials$excess(trials$values(at(bad), names(limits)), limits) > 0]
  values <- lapply(tried, at)
  runs <- lapply(values, trials$kept_run)
  parts <- unlist(lapply(names(limits), function(id) {
    margins <- if (all(lengths(runs) > 0)) lapply(runs, set_margins, runs[[2]], trials, id)
    if (is.null(margins[[1]]) || is.null(margins[[2]])) {
      excess <- lapply(values, function(x) trials$excess(trials$values(x, id), limits[id]))
      ends <- at_ends(excess[[1]], excess[[2]])
      return((ends$good / (ends$good - ends$bad))[ends$good < 0 & ends$bad > 0])
    }
    Map(function(x, y) {
      last_within(at_ends(x$margins, y$margins), x$weights, limits[[id]] - x$offset)
    }, margins[[1]], margins[[2]])
  }))
  if (length(parts) > 0) good + min(parts) * (bad - good) else NA
}

# The `margins` of a limit's replicates with their `weights` and an `offset`, for each risk that it
# holds: the weighted mean over the set, or that of each model. NULL if the runs have none.
set_margins <- function(runs, near, trials, id) {
  set <- trials$set
  limit <- set$judged[[id]]
  about <- trials$facts[[1]]$statistics[[limit$name]]
  if (is.null(about$margins)) {
    return(NULL)
  }
  has <- set$holders[[limit$stock]]
  each <- lapply(has, function(i) {
    found <- lapply(list(runs[[i]], near[[i]]), tally_of, trials$facts[[i]], limit$stock, about)
    about$margins(found[[1]]$t, found[[1]]$x, found[[2]]$t)
  })
  if (length(each[[1]]$values) == 0) {
    return(NULL)
  }
  groups <- if (set$over == "mean") list(seq_along(has)) else seq_along(has)
  lapply(groups, function(i) {
    part <- function(name) unlist(lapply(each[i], `[[`, name), use.names = FALSE)
    weights <- unname(set$weights[has[i]] / sum(set$weights[has[i]]))
    list(
      margins = part("values"), offset = sum(weights * part("offset")),
      weights = rep(weights * part("scale") / trials$n_sim, each = trials$n_sim)
    )
  })
}

# The share of the way between the `ends` after which the weight of negative margins stays over
# `limit`; or NULL if it does not end so.
last_within <- function(ends, weights, limit) {
  is_below <- ends$good < 0
  flips <- which(is_below != (ends$bad < 0))
  when <- ends$good[flips] / (ends$good[flips] - ends$bad[flips])
  in_turn <- sort.list(when, method = "shell")
  risk <- cumsum(c(sum(weights[is_below]), (weights[flips] * (1 - 2 * is_below[flips]))[in_turn]))
  last <- max(0, which(risk <= limit + 1e-12))
  if (last <= length(flips)) c(0, when[in_turn])[last + 1]
}

# Searches along the second of two parameters, at any value `x` of the first. Neighbours bracket
# each other. Four of the `steps` of `x` are anchors, which get a whole scan. Between two anchors, a
# point that is clearly over the limits at both is taken to be so. The narrowing starts from the
# answer at the nearest `x` so far.
cross_search <- function(trials, limits, ranges, steps, ids = names(limits)) {
  at <- function(x, y) `names<-`(c(x, y), names(ranges))
  line <- function(x) trial_line(trials, function(y) at(x, y), limits, ids)
  points <- scan_points(ranges[[2]])
  steps <- sort(unique(steps))
  anchors <- steps[unique(round(seq(1, length(steps), length.out = 4)))]
  in_order <- function(rises) if (rises) points else rev(points)
  clearly_over <- remembering(function(x, rises) {
    own <- line(x)
    tried <- scan_line(own, in_order(rises))$points
    tried[vapply(tried, own$excess, 0) > own$near]
  })
  answers <- list(x = numeric(), y = numeric())
  ruled_out <- function(x, rises) {
    if (x %in% anchors) {
      return(NULL)
    }
    around <- anchors[findInterval(x, anchors) + 0:1]
    intersect(clearly_over(around[1], rises), clearly_over(around[2], rises))
  }
  # From the top of the range down, unless the search `rises`. `...` goes to narrow().
  crossing <- function(x, rises = FALSE, ...) {
    guess <- c(answers$y[which.min(abs(answers$x - x))], NA)[1]
    found <- first_crossing(line(x), in_order(rises), ruled_out(x, rises), guess = guess, ...)
    if (!is.null(found$crossing)) answers <<- Map(c, answers, list(x, found$crossing[["good"]]))
    found
  }
  list(at = at, line = line, ruled_out = ruled_out, crossing = crossing)
}
