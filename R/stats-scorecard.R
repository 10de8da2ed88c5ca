# Candidates side by side: the data behind a report's summary and the explorer's tables, free of
# markup. Throughout, `results` is a named list of runs of the same procedures, one for each model,
# and `weights` has one for each, or is NULL for equal ones.

# A row for each `om`, `mp`, `stock` and `statistic`. With several models, `om` is also "weighted".
# * `value` and `se` are those of performance_table(), and `text` is the value as it is shown.
# * It has the columns of described(). `more_is_better` is NA where a user has not said.
# * No catch `is_reference`.
# * A mean `is_partial` if only some of the weighted models have that stock.
# Any `estimates` are those of model_estimates() for all statistics, which saves making them again.
scorecard <- function(results, weights = NULL, statistics = NULL, estimates = NULL) {
  first <- results[[1]]
  models <- lapply(results, `[[`, "om")
  statistics <- unique(statistics %||% scorecard_statistics(first, models))
  card <- estimates %||% model_estimates(results, weights, statistics)
  if (!any(card$statistic %in% statistics)) refuse_statistic(statistics[1], "any stock")
  keys <- paste(card$om, card$mp, card$stock, sep = "\r")
  card <- rows_at(card, order(match(keys, keys), match(card$statistic, statistics), na.last = NA))
  card <- described(card, measures_of(first), models)
  set(card, j = c("text", "is_reference"), value = list(
    format_value(card$value, card$digits), card$mp %in% reference_names(first)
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

scorecard_statistics <- function(res, models) {
  headline <- headline_statistics(res, models = models)
  usual <- c(intersect(headline, "risk"), "average_catch", "catch_variation", "final_biomass")
  unique(c(limit_names_of(measures_of(res)), usual, headline))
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

model_estimates <- function(results, weights, statistics, has_mean = length(results) > 1) {
  weights <- weights %||% rep(1, length(results))
  views <- grid_views(results, weights, statistics)
  if (!has_mean) views$weighted <- NULL
  table <- rbindlist(idcol = "om", lapply(views, function(model) {
    rbindlist(lapply(model, view_table), idcol = "mp")
  }))
  if (nrow(table) > 0) {
    shared <- common_stocks(lapply(results[weights > 0], `[[`, "om"))
    set(table, j = "is_partial", value = table$om == "weighted" & !table$stock %in% shared)
  }
  table[]
}
