# Candidates side by side: the data behind a report's summary and the explorer's tables, free of
# markup. Throughout, `results` is a named list of runs of the same procedures, one for each model,
# and `weights` has one for each, or is NULL for equal ones.

# A row for each `om`, `mp`, `stock` and `statistic`. With several models, `om` is also "weighted".
# * `value` and `se` are those of performance_table(), and `text` is the value as it is shown.
# * `title` is the statistic in plain words, and `more_is_better` is NA for a user's own.
# * No catch `is_reference`.
# * A mean `is_partial` if only some of the weighted models have that stock.
# Any `estimates` are those of model_estimates() for all statistics, which saves making them again.
scorecard <- function(results, weights = NULL, statistics = NULL, estimates = NULL) {
  first <- results[[1]]
  measures <- first[["measures"]]
  statistics <- unique(statistics %||% scorecard_statistics(first))
  card <- estimates %||% model_estimates(results, weights, statistics)
  if (!any(card$statistic %in% statistics)) refuse_statistic(statistics[1], "any stock")
  keys <- paste(card$om, card$mp, card$stock, sep = "\r")
  card <- rows_at(card, order(match(keys, keys), match(card$statistic, statistics), na.last = NA))
  at <- match(card$statistic, statistics)
  better <- vapply(statistics_of(measures)[statistics], function(about) {
    built_in_statistics[[about$base]]$more_is_better %||% NA
  }, NA, USE.NAMES = FALSE)
  set(card, j = c("title", "text", "more_is_better", "is_reference"), value = list(
    statistic_title(statistics, measures)[at], format_value(card$value, card$statistic), better[at],
    card$mp %in% reference_names(first)
  ))[]
}

# From 0 for the worst candidate to 1 for the best, within each stock, statistic and group `by`. It
# is NA where better is unknown, where all are alike as shown, and for no catch.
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
model_estimates <- function(results, weights, statistics, has_mean = length(results) > 1) {
  weights <- weights %||% rep(1, length(results))
  views <- lapply(results, views_of, statistics)
  rows <- function(view, is_partial = FALSE) {
    table <- view_table(view)
    if (nrow(table) > 0) set(table, j = "is_partial", value = is_partial)
  }
  tables <- lapply(views, function(model) rbindlist(lapply(model, rows), idcol = "mp"))
  if (has_mean) {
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
