# Candidates side by side, and which of them meet the limits: the data behind a report's summary and
# the explorer's tables, free of markup. Throughout, `results` is a named list of runs of the same
# procedures, one for each model, and `weights` has one for each, or is NULL for equal ones.

# A row for each `om`, `mp`, `stock` and `statistic`. With several models, `om` is also "weighted".
# * `value` and `se` are those of performance_table(), and `text` is the value as it is shown.
# * `title` is the statistic in plain words, and `more_is_better` is NA for a user's own.
# * `shade` runs from 0 for the worst candidate under that model to 1 for the best. It is NA where
#   better is unknown, where all are alike as shown, and for no catch, which `is_reference`.
# * A mean `is_partial` if only some of the weighted models have that stock.
scorecard <- function(results, weights = NULL, statistics = NULL) {
  first <- results[[1]]
  measures <- first[["measures"]]
  statistics <- unique(statistics %||% scorecard_statistics(first))
  card <- model_estimates(results, weights, statistics)
  if (nrow(card) == 0) refuse_statistic(statistics[1], "any stock")
  at <- match(card$statistic, statistics)
  better <- vapply(statistics_of(measures)[statistics], function(about) {
    built_in_statistics[[about$base]]$more_is_better %||% NA
  }, NA, USE.NAMES = FALSE)
  set(card, j = c("title", "text", "more_is_better", "is_reference"), value = list(
    statistic_title(statistics, measures)[at], format_value(card$value, card$statistic), better[at],
    card$mp %in% reference_names(first)
  ))
  set(card, j = "shade", value = shades(card, card$om))[]
}

# Candidates are compared within each stock, statistic and group `by`.
shades <- function(card, by = 0) {
  merit <- as.double(card$text) * ifelse(card$more_is_better, 1, -1)
  merit[card$is_reference] <- NA
  groups <- lapply(list(by, card$stock, card$statistic), function(x) match(x, x))
  stats::ave(merit, do.call(paste, groups), FUN = between_ends)
}

scorecard_statistics <- function(res) {
  unique(c("risk", "average_catch", "catch_variation", "final_biomass", headline_statistics(res)))
}

# The procedures of a result that take no catch.
reference_names <- function(res) names(Filter(function(mp) mp$rule == "no_catch", res$procedures))

between_ends <- function(x) {
  if (length(unique(x[!is.na(x)])) < 2) {
    return(rep(NA_real_, length(x)))
  }
  (x - min(x, na.rm = TRUE)) / diff(range(x, na.rm = TRUE))
}

# From nearly white for the worst to blue for the best, as "#RRGGBB"; NA for no shade. The order
# holds in grey and for the colour-blind, and black text can be read on all of them.
shade_colour <- function(shade) {
  ramp <- grDevices::colorRamp(c("#F4F9FD", "#6BAED6"))
  colours <- grDevices::rgb(round(ramp(fcoalesce(as.double(shade), 0))), maxColorValue = 255)
  replace(colours, is.na(shade), NA)
}

# As in tuning, a stock's mean is over the weighted models that have it.
model_estimates <- function(results, weights, statistics) {
  weights <- weights %||% rep(1, length(results))
  views <- lapply(results, views_of, statistics)
  rows <- function(view, is_partial = FALSE) {
    table <- view_table(view)
    if (nrow(table) > 0) set(table, j = "is_partial", value = is_partial)
  }
  tables <- lapply(views, function(model) rbindlist(lapply(model, rows), idcol = "mp"))
  if (length(results) > 1) {
    mean_of <- function(mp, stock) {
      has <- weights > 0 & vapply(views, function(x) stock %in% names(x[[mp]]$offered), TRUE)
      if (any(has)) {
        view <- weighted_view(lapply(views[has], `[[`, mp), weights[has] / sum(weights[has]))
        view$offered <- view$offered[stock]
        rows(view, any(weights[!has] > 0))
      }
    }
    stocks <- stocks_of(lapply(results, `[[`, "om"))
    means <- lapply(rlang::set_names(names(views[[1]])), function(mp) {
      rbindlist(lapply(stocks, mean_of, mp = mp))
    })
    tables$weighted <- rbindlist(means, idcol = "mp")
  }
  rbindlist(tables, idcol = "om")
}

# A row for each `om`, `mp` and limit: its `stock`, `statistic`, `title` and `limit`, whether that
# `is_lower` bound, the `value` with its `se`, `text` and `is_partial`, and whether it is `met`.
# Where a model lacks the stock or the statistic, the last are NA. `risk` and `statistic` are as in
# tune_mp(). Without `risk` the limits are those of tuned_limits(), and there may be no rows.
limit_verdicts <- function(results, weights = NULL, risk = NULL, statistic = "risk") {
  first <- results[[1]]
  limits <- if (is.null(risk)) tuned_limits(first) else given_limits(results, risk, statistic)
  models <- c(names(results), if (length(results) > 1) "weighted")
  n <- nrow(limits)
  rows <- data.table(om = rep(models, each = n), rows_at(limits, rep(seq_len(n), length(models))))
  set(rows, j = c("value", "se", "is_partial"), value = list(NA_real_, NA_real_, NA))
  measured <- unique(limits$statistic[limits$is_measured])
  found <- if (length(measured) > 0) model_estimates(results, weights, measured)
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

given_limits <- function(results, risk, statistic) {
  measures <- results[[1]][["measures"]]
  stocks <- stocks_of(lapply(results, `[[`, "om"))
  risk <- check_limits_on(chosen_statistic(statistic, measures), risk, stocks)
  limit_rows(names(results[[1]]$procedures), risk, statistic, measures)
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
