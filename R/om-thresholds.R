# The biomass that risk is about and its threshold: a model's own, and those of a limit.

# For each reported stock, "biomass" or "ssb".
risk_measures <- function(om) {
  own <- fishery_of(om)$model$measures(om)
  vapply(reported_stocks(om), function(stock) own[[parts_of(om, stock)[1]]], "")
}

# The distinct ones for a stock, among those `models` that have it.
own_measures <- function(models, stock) {
  unique(vapply(holders_of(models, stock), function(om) risk_measures(om)[[stock]], ""))
}

spawning_stocks <- function(om) names(which(risk_measures(om) == "ssb"))

measure_words <- c(biomass = "total biomass", ssb = "spawning biomass")

# For each reported stock, a value per draw.
risk_thresholds <- function(om) {
  n_draws <- count_draws(om$draws)
  scaled <- function(x) rep_len(x * om$settings$threshold_scale, n_draws)
  cached("thresholds", key = om, room = 32000, size = max(n_draws, 1000), {
    lapply(fishery_of(om)$model$thresholds(om), scaled)
  })
}

median_thresholds <- function(om) vapply(risk_thresholds(om), stats::median, 0)

# The simulated stocks that add up to a reported one.
parts_of <- function(om, stock) {
  main <- fishery_of(om)$model$reported(om)
  if (stock %in% om$stocks) stock else om$stocks[main[om$stocks] == stock]
}

# One column of a reported stock's history, by draw and year.
stock_history <- function(om, stock, name) {
  cached("history", key = list(om$draws$history, stock, name), room = 24, {
    parts <- parts_of(om, stock)
    rows <- rows_of(om$draws$history, stock = parts)
    Reduce(`+`, lapply(parts, function(part) {
      history_matrix(rows, part, name, sort(unique(rows$year)), count_draws(om$draws))
    }))
  })
}

# Below, `x` has the `stock`, `measure`, `years`, `threshold`, `fraction` and `period` of a limit.
limit_measure <- function(x, om) x$measure %||% risk_measures(om)[[x$stock]]

# A value per draw.
limit_thresholds <- function(x, om) {
  level <- if (!is.null(x$years)) {
    past <- stock_history(om, x$stock, limit_measure(x, om))
    unname(rowMeans(past[, as.character(x$years), drop = FALSE]))
  }
  level <- level %||% x$threshold %||% risk_thresholds(om)[[x$stock]]
  rep_len(x$fraction * level, count_draws(om$draws))
}

# Why a model that has the limit's stock cannot count it, or NULL.
limit_obstacle <- function(x, om) {
  outside <- setdiff(x$period, projected_years(om))
  if (length(outside) > 0) {
    return(sprintf(
      "Its `period` has %s, outside the projection of %s.", year_span(outside),
      year_span(projected_years(om))
    ))
  }
  if (is.null(x$years)) {
    return(NULL)
  }
  measure <- limit_measure(x, om)
  past <- stock_history(om, x$stock, measure)
  known <- as.integer(colnames(past))[!is.na(colSums(past))]
  if (!all(x$years %in% known)) {
    sprintf(
      "Its `years` has %s, but the history of %s has `%s` for %s.",
      year_span(setdiff(x$years, known)), x$stock, measure,
      if (length(known) > 0) year_span(known) else "no year"
    )
  }
}

can_count <- function(x, om) x$stock %in% reported_stocks(om) && is.null(limit_obstacle(x, om))

# The `limits` that some of `models` have the stock of, and that all of those can count.
countable <- function(limits, models) {
  Filter(function(x) {
    holders <- holders_of(models, x$stock)
    length(holders) > 0 && all(vapply(holders, can_count, TRUE, x = x))
  }, limits)
}
