# Which candidates meet the limits. `results` and `weights` are as in stats-scorecard.R.

# A row for each `om`, `mp` and limit: its `stock`, `statistic`, `title` and `limit`, whether that
# `is_lower` bound, the `value` with its `se`, `text` and `is_partial`, and whether it is `met`.
# Where a model lacks the stock or the statistic, the last are NA. `risk` and `statistic` have been
# checked. Without `risk` the limits are those of tuned_limits(), and there may be no rows.
limit_verdicts <- function(results, weights = NULL, risk = NULL, statistic = "risk",
                           estimates = NULL) {
  first <- results[[1]]
  limits <- if (is.null(risk)) {
    tuned_limits(first)
  } else {
    limit_rows(names(first$procedures), risk, statistic, first[["measures"]])
  }
  models <- c(names(results), if (length(results) > 1) "weighted")
  n <- nrow(limits)
  rows <- data.table(om = rep(models, each = n), rows_at(limits, rep(seq_len(n), length(models))))
  set(rows, j = c("value", "se", "is_partial"), value = list(NA_real_, NA_real_, NA))
  measured <- unique(limits$statistic[limits$is_measured])
  found <- estimates %||% if (length(measured) > 0) model_estimates(results, weights, measured)
  if (NROW(found) > 0) {
    at <- found[rows, on = c("om", "mp", "stock", "statistic"), which = TRUE]
    at[!rows$is_measured] <- NA
    for (name in c("value", "se", "is_partial")) set(rows, j = name, value = found[[name]][at])
  }
  judge_rows(set(rows, j = "is_measured", value = NULL), rows$is_lower)
}

# A weighted mean that is at its limit may pass it in the last bit.
meets_limit <- function(value, limit, is_lower) {
  (value - limit) * ifelse(is_lower, -1, 1) <= 1e-12 * abs(limit)
}

# Gives `rows` the `text` of each value, and whether its `limit` is `met`. Rounding must not carry a
# value across its limit.
judge_rows <- function(rows, is_lower) {
  met <- meets_limit(rows$value, rows$limit, is_lower)
  text <- format_value(rows$value, rows$statistic)
  across <- which(meets_limit(as.double(text), rows$limit, is_lower) != met)
  text[across] <- sprintf("%.7g", rows$value[across])
  set(rows, j = c("text", "met"), value = list(text, met))[]
}

limit_rows <- function(mp, limits, statistic, measures, is_measured = TRUE) {
  data.table(
    mp = rep(mp, each = length(limits)), stock = rep(names(limits), length(mp)),
    statistic = statistic, title = statistic_title(statistic, measures),
    limit = rep(unname(limits), length(mp)),
    is_lower = chosen_statistic(statistic, measures)$more_is_better, is_measured = is_measured
  )
}

# The limits that a result's procedures were tuned to; a `target` is no limit. One on which they
# agree holds for every procedure. Where they differ, each has its own.
tuned_limits <- function(res) {
  none <- limit_rows("", c(none = 0), "risk", NULL)[0]
  own <- rbindlist(c(list(none), Map(function(mp, name) {
    arguments <- mp[["tuning"]]$arguments
    if (!is.null(arguments[["risk"]])) {
      statistic <- arguments[["statistic"]] %||% "risk"
      measures <- searched_measures(mp$tuning)
      is_same <- identical(
        statistic_meaning(statistic, measures), statistic_meaning(statistic, res[["measures"]])
      )
      limit_rows(name, arguments[["risk"]], statistic, measures, is_same)
    }
  }, res$procedures, names(res$procedures))))
  everyone <- names(res$procedures)
  shared <- lapply(split(own, by = c("stock", "statistic")), function(x) {
    if (nrow(unique(x[, -1])) > 1) x else data.table(mp = everyone, x[1, -1])
  })
  limits <- rbindlist(c(list(none), shared))
  rows_at(limits, order(match(limits$mp, everyone)))
}

# What a statistic's name stands for under these `measures`, as two runs may use one name for
# different things.
statistic_meaning <- function(statistic, measures) {
  about <- statistics_of(measures)[[statistic]]
  if (!is.null(about)) {
    list(
      deparse(measures$statistics[[about$base]]),
      if (!is.null(about[["period"]])) measures$periods[[about$period]],
      if (about$base == "low_tac_frequency") measures$low_tac
    )
  }
}
