# Which candidates meet the limits. `results` and `weights` are as in stats-scorecard.R.

# From the best to the worst.
verdict_names <- c("meets", "too close to call", "fails")

# A row for each `om`, `mp` and limit that it is held to, which `applies` if the model has its
# stock. It has the limit's `id`, `stock`, `statistic` and `limit`, and whether that `is_lower`
# bound; the `value` with its `se`, `digits` and `text`; any `fresh_value` and `fresh_se` of the
# procedure's tuning on these same models; and the `verdict`, which is NA with no value. If a limit
# `is_worst`, its "weighted" row is that of the model in `worst_om`. NULL without limits.
limit_verdicts <- function(results, weights = NULL, estimates = NULL,
                           limits = measures_of(results[[1]])$risk,
                           has_mean = length(results) > 1) {
  if (length(limits) == 0) {
    return(NULL)
  }
  first <- results[[1]]
  estimates <- estimates %||% model_estimates(results, weights, limit_names_of(list(risk = limits)))
  models <- lapply(results, `[[`, "om")
  shares <- rlang::set_names(weights %||% rep(1, length(models)), names(models))
  alone <- rlang::rep_named(names(models), 1)
  keys <- paste(estimates$om, estimates$mp, estimates$stock, estimates$statistic, sep = "\r")
  oms <- c(names(models), if (has_mean) "weighted")
  rows <- rbindlist(lapply(names(first$procedures), function(mp) {
    checks <- fresh_checks(first$procedures[[mp]])
    held <- Filter(function(x) is.null(x$mp) || mp %in% x$mp, limits)
    rbindlist(lapply(held, function(limit) {
      at <- match(paste(oms, mp, limit$stock, limit$name, sep = "\r"), keys)
      fresh <- lapply(oms, function(om) {
        fresh_check_on(checks, limit, models, if (om == "weighted") shares else alone[om])
      })
      found <- lapply(list(value = estimates$value, se = estimates$se), function(x) {
        as.double(x)[at]
      })
      has <- names(holders_of(models, limit$stock))
      rows <- as.data.table(c(
        list(om = oms, mp = mp, applies = oms %in% c(has, if (length(has) > 0) "weighted")),
        judged(limit, found, first$n_sim, fresh), worst_om = NA_character_
      ))
      if (isTRUE(limit$is_worst) && has_mean) with_worst(rows, has[shares[has] > 0]) else rows
    }))
  }))
  rows_at(rows, order(match(rows$om, oms)))
}

# One limit's `rows`, whose last becomes that of the worst of the `counted` models.
with_worst <- function(rows, counted) {
  if (length(counted) < 2) {
    return(rows)
  }
  x <- rows_of(rows, om = counted)
  x <- rows_of(x, verdict = overall_verdict(x$verdict, TRUE))
  worst <- rows_at(x, order(x$value * ifelse(x$is_lower, 1, -1))[1])
  worst <- with_fields(as.list(worst), om = "weighted", worst_om = worst$om)
  rbind(rows_at(rows, -nrow(rows)), worst)
}

# The columns of limit_verdicts() for the values that are `found` on `n` replicates. Each has a
# check on `fresh` replicates, or NULL.
judged <- function(limit, found, n, fresh = list(NULL)) {
  about <- limit_statistic(limit)
  part <- function(name) vapply(fresh, function(x) as.double(x[[name]] %||% NA), 0)
  own <- verdict_on(found$value, found$se, n, limit, about)
  again <- verdict_on(part("value"), part("se"), part("n"), limit, about)
  verdict <- ifelse((own < 3 & (again == 3 | part("n") >= n)) %in% TRUE, again, own)
  is_lower <- isTRUE(about$more_is_better)
  # Rounding must not carry a value across its limit.
  text <- format_value(found$value, about$digits)
  side <- function(x) meets_limit(as.double(x), limit$limit, is_lower)
  across <- which(side(text) != side(found$value))
  text[across] <- sprintf("%.7g", found$value[across])
  list(
    id = limit$id, stock = limit$stock, statistic = limit$name, limit = limit$limit,
    is_lower = is_lower, value = found$value, se = found$se, digits = as.double(about$digits),
    text = text, fresh_value = part("value"), fresh_se = part("se"),
    verdict = verdict_names[verdict]
  )
}

# The places among `verdict_names` of values from `n` replicates.
verdict_on <- function(value, se, n, limit, about = limit_statistic(limit)) {
  bound <- limit$limit
  if ((about$is_share || about$of == "own") && isTRUE(bound >= 0 && bound <= 1)) {
    # If no replicate, or every one, has been below, their spread says nothing of the error.
    se <- ifelse(se %in% 0 & value %in% 0:1, sqrt(bound * (1 - bound) / n), se)
    if (about$is_share && bound == 1) se <- 0
  }
  is_met <- meets_limit(value, bound, isTRUE(about$more_is_better))
  is_clear <- (abs(value - bound) >= 2 * se) %in% TRUE
  ifelse(is.na(is_met), NA_integer_, ifelse(is_clear, ifelse(is_met, 1L, 3L), 2L))
}

# A weighted mean that is at its limit may pass it in the last bit.
meets_limit <- function(value, limit, is_lower) {
  (value - limit) * ifelse(is_lower, -1, 1) <= 1e-12 * abs(limit)
}

# The worst verdict among some rows of limit_verdicts(). A limit that applies but has no value
# leaves it open, or NA, unless another fails.
overall_verdict <- function(verdicts, applies = FALSE) {
  worst <- rev(c(NA_character_, intersect(verdict_names, verdicts)))[1]
  if (any(is.na(verdicts) & applies) && !worst %in% "fails") NA_character_ else worst
}
