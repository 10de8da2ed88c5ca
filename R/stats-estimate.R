# Estimates and their Monte Carlo errors. Replicates that use the same posterior draw are not
# independent, so errors are clustered by draw: more replicates cannot make up for few draws.

# A quantity by replicate is a list of terms that add up to it: one for each set of draws behind it.
# `groups` labels each draw of that set, as draw_groups() does.
as_terms <- function(values, groups = NA) list(list(values = values, groups = groups))

total_of <- function(terms) {
  if (length(terms) == 1) terms[[1]]$values else Reduce(`+`, lapply(terms, `[[`, "values"))
}

# The weighted sum of several quantities.
weigh_terms <- function(quantities, weights) {
  terms <- list()
  for (i in seq_along(quantities)) {
    for (term in quantities[[i]]) {
      same <- Position(function(x) identical(x$groups, term$groups), terms, nomatch = 0)
      term$values <- weights[[i]] * term$values + if (same > 0) terms[[same]]$values else 0
      terms[[if (same > 0) same else length(terms) + 1]] <- term
    }
  }
  terms
}

# The same label for draws that repeat, as in a mixture. Draws that are no sample of a posterior get
# NA.
draw_groups <- function(draws) {
  p <- draws$parameters
  first <- which(p$stock == p$stock[1])
  groups <- seq_along(first)
  values <- p[!names(p) %in% c("draw", "set")]
  if (anyDuplicated(p$n_1[first])) {
    rows <- data.table::frankv(as.list(values), ties.method = "dense")
    groups <- data.table::frankv(split(rows, p$stock), ties.method = "dense")
    groups <- match(groups, groups)
  }
  source <- fcoalesce(as.double(p[["set"]][first] %||% (0 * first)), 0)
  for (own in split(seq_along(first), source)) {
    distinct <- unique(groups[own])
    is_chosen <- length(distinct) == 1 || (length(own) >= 2 * length(distinct) &&
      are_alternatives(rows_at(values, which(p$draw %in% distinct)), "set" %in% names(p)))
    if (is_chosen) groups[own] <- NA
  }
  groups
}

# Whether draws that repeat are a few values that were chosen, such as three of steepness, with
# their repeats as weights. A mixture also repeats a short sample, whose opening numbers differ.
are_alternatives <- function(distinct, is_mixture) {
  all(vapply(split(distinct, by = "stock"), function(p) {
    levels <- vapply(p, data.table::uniqueN, 0)
    # The curve may follow from two things that were chosen.
    most <- ifelse(names(p) %in% c("sr_a", "sr_b") & !is_mixture, 36, 10)
    all(levels <= most) && (!is_mixture || all(levels[grep("^n_[0-9]", names(p))] == 1))
  }, TRUE))
}

# What the sharing of draws adds to the variance of a term's mean.
shared_variance <- function(term) {
  n <- length(term$values)
  groups <- utils::head(term$groups, n)
  sampled <- !is.na(groups)
  if (!any(sampled) || (n == length(groups) && !anyDuplicated(groups[sampled]))) {
    return(0)
  }
  deviations <- c(term$values - mean(term$values), numeric(-n %% length(groups)))
  dim(deviations) <- c(length(groups), length(deviations) / length(groups))
  totals <- rowsum(rowSums(deviations)[sampled], groups[sampled])
  if (length(totals) < 2) {
    return(0)
  }
  clustered <- sum(totals^2) * length(totals) / (length(totals) - 1)
  max(0, clustered - sum(rowSums(deviations^2)[sampled]) * n / (n - 1)) / n^2
}

# Different sets of draws may be related, so their errors are added as if they moved together.
standard_error <- function(terms) {
  values <- total_of(terms)
  sqrt(stats::var(values) / length(values) + sum(sqrt(vapply(terms, shared_variance, 0)))^2)
}

# A statistic over replicates, with its standard error.
estimate <- function(terms, statistic) {
  values <- total_of(terms)
  if (statistic != "median_catch") {
    return(list(value = mean(values), se = standard_error(terms)))
  }
  # The ranks that bracket a median with 95% confidence span 2 x 1.96 errors of the share below it.
  below <- list(values = as.double(values <= stats::median(values)), groups = terms[[1]]$groups)
  rank_error <- sqrt(0.25 / length(values) + shared_variance(below))
  reach <- min(0.5, 1.96 * rank_error)
  q <- stats::quantile(values, 0.5 + c(-reach, 0, reach), names = FALSE)
  se <- if (length(values) > 1) rank_error * (q[3] - q[1]) / (2 * reach) else NA_real_
  list(value = q[2], se = se)
}

# Quantiles of `value` within each combination of the columns `by`.
fan_quantiles <- function(table, by, level = 0.9) {
  reach <- c(low = -level, lower = -0.5, median = 0, upper = 0.5, high = level)
  quantiles <- function(group) {
    as.list(rlang::set_names(
      stats::quantile(group$value, (1 + reach) / 2, names = FALSE), names(reach)
    ))
  }
  table[, quantiles(.SD), by = by, .SDcols = "value"]
}

# Values whose mean is the ratio of two means, and whose spread gives that ratio's error.
ratio_terms <- function(x, base) {
  ratio <- sum(x) / sum(base)
  ratio + (x - ratio * base) / mean(base)
}

# Values whose mean is a quantile of `x`, and whose spread gives its error: that of the share below
# it, times the slope of the quantiles around it.
quantile_terms <- function(x, probability) {
  reach <- min(probability, 1 - probability) * min(1, 2.5 * length(x)^(-1 / 3))
  q <- stats::quantile(x, probability + c(-reach, 0, reach), names = FALSE)
  is_below <- x <= q[2]
  q[2] + (mean(is_below) - is_below) * (q[3] - q[1]) / (2 * reach)
}
