# The check of a tuned procedure on fresh replicates, and the results that it speaks for.

# For each limit that a procedure was tuned to: the `limit`, the `value`, `se` and `verdict` on `n`
# fresh replicates, and the `models` and `weights` that those are of.
fresh_checks <- function(mp) {
  tuning <- mp[["tuning"]]
  limits <- searched_limits(tuning)
  Map(function(limit, i) {
    models <- searched_models(tuning)
    weights <- searched_weights(tuning) %||% 1
    worst <- if (is_tuned_on_worst(mp)) (tuning[["fresh_om"]] %||% tuning$table$om)[i]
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
  here <- counted_models(models[names(weights)], weights, limit$stock)
  Find(function(check) {
    places <- vapply(here$models, function(om) {
      Position(function(x) is_same_model(x, om), check$models, nomatch = 0L)
    }, 0L)
    is_same_set <- setequal(places, seq_along(check$models)) &&
      isTRUE(all.equal(check$weights[places], here$weights))
    is_same_set && all(vapply(check$models, function(om) {
      identical(limit_meaning(check$limit, om), limit_meaning(limit, om))
    }, TRUE))
  }, checks)
}

# What a limit counts on a model, however it was written.
limit_meaning <- function(x, om) {
  if (!can_count(x, om)) {
    return(NULL)
  }
  about <- limit_statistic(x)
  name <- x$function_key %||% x$statistic
  relative <- c(added_risk = "added", risk_over_unfished = "ratio")[name]
  statistic <- if (is.na(relative)) c(name, x$relative) else c("risk", unname(relative))
  list(
    x$stock, statistic, x$probability, as.integer(x$period %||% horizon_years(om)),
    biomass_words(about, x$stock, list(om), x$measure),
    if (about$of %in% c("threshold", "own", "tac")) signif(unname(limit_thresholds(x, om)), 12)
  )
}

is_same_model <- function(a, b) identical(a, b) || identical(model_inputs(a), model_inputs(b))

# For each check that a procedure has failed, a sentence that lacks only its subject.
failed_check_texts <- function(mp) {
  failed <- Filter(function(x) x$verdict %in% "fails", fresh_checks(mp))
  vapply(failed, USE.NAMES = FALSE, FUN.VALUE = "", function(x) {
    sprintf(
      "failed its tuning's check on fresh replicates, with %s for %s against a limit of %s.",
      format_estimate(x$value, x$se, limit_statistic(x$limit)$digits),
      with_own_name(stock_words(x$limit$stock), x$limit), figure(x$limit$limit)
    )
  })
}

failed_checks_of <- function(res) {
  procedures <- first_result(res)$procedures
  texts <- lapply(procedures, failed_check_texts)
  paste(rep(shown_names(names(procedures)), lengths(texts)), unlist(texts))
}
