# The check of a tuned procedure on fresh replicates, and the results that it speaks for.

# For each limit that a procedure was tuned to: the `limit`, the `value`, `se` and `verdict` on `n`
# fresh replicates, and the `models` and `weights` that those are of.
fresh_checks <- function(mp) {
  tuning <- mp[["tuning"]]
  limits <- searched_limits(tuning)
  Map(function(limit, i) {
    models <- searched_models(tuning)
    weights <- searched_weights(tuning) %||% 1
    worst <- if (identical(tuning$arguments[["over"]], "worst")) {
      (tuning[["fresh_om"]] %||% tuning$table$om)[i]
    }
    if (!is.null(worst)) weights <- as.double(names(models) == worst)
    t <- tuning$table
    n <- tuning$arguments$n_confirm
    c(counted_models(models, weights, limit$stock), list(
      limit = limit, value = t$fresh_value[i], se = t$fresh_se[i], n = n,
      verdict = verdict_names[verdict_on(t$fresh_value[i], t$fresh_se[i], n, limit)]
    ))
  }, limits, seq_along(limits))
}

# The models that count towards a stock's mean, and their shares in it.
counted_models <- function(models, weights, stock) {
  counts <- weights > 0 & vapply(models, function(om) stock %in% reported_stocks(om), TRUE)
  list(models = models[counts], weights = unname(weights[counts] / sum(weights[counts])))
}

# The one of a procedure's `checks` that is of this limit's statistic, on the models that are named
# in `weights`. The limit's value may be another.
fresh_check_on <- function(checks, limit, models, weights) {
  Find(function(check) {
    if (check$limit$stock != limit$stock || limit_key(check$limit) != limit_key(limit)) {
      return(FALSE)
    }
    here <- counted_models(models[names(weights)], weights, limit$stock)
    places <- vapply(here$models, function(om) {
      Position(function(x) is_same_model(x, om), check$models, nomatch = 0L)
    }, 0L)
    setequal(places, seq_along(check$models)) &&
      isTRUE(all.equal(check$weights[places], here$weights))
  }, checks)
}

is_same_model <- function(a, b) identical(a, b) || identical(model_inputs(a), model_inputs(b))
