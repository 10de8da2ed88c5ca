# Biomass by year, against the thresholds that a group has chosen.

# The biomasses to draw for these `stocks`, each as a limit. Those of `measures` come first. Any
# other stock has the model's own, which `is_marked` unless a group has chosen its species' risk.
biomass_limits <- function(measures, models, stocks) {
  is_on_biomass <- function(x) has_level(x) || limit_statistic(x)$of == "biomass"
  chosen <- countable(Filter(is_on_biomass, measures$risk), models)
  has_risk <- stocks_with_risk(measures, models)
  c(
    lapply(unname(chosen), function(x) {
      measure <- x$measure %||% if (!has_level(x)) "biomass"
      with_fields(x, measure = measure, is_chosen = TRUE, is_marked = has_level(x))
    }),
    lapply(setdiff(stocks, limit_stocks(chosen)), function(stock) {
      is_marked <- !main_stock_of(models, stock) %in% has_risk
      with_fields(risk_limit(0, stock), is_chosen = FALSE, is_marked = is_marked)
    })
  )
}

# What to draw of a model: each panel has a `stock`, a `measure`, and the `limits` whose thresholds
# are on it.
biomass_panels <- function(om, measures) {
  panels <- list()
  for (x in biomass_limits(measures, list(om), om$stocks)) {
    measure <- limit_measure(x, om)
    key <- paste(x$stock, measure)
    limits <- c(panels[[key]]$limits, if (x$is_marked) list(x))
    panels[[key]] <- list(stock = x$stock, measure = measure, limits = limits)
  }
  unname(panels)
}

panel_label <- function(panel) {
  paste0(stock_label(panel$stock), ": ", measure_words[[panel$measure]])
}

# The median over draws of each threshold on a panel, named after it in words.
panel_levels <- function(panel, om) {
  levels <- vapply(panel$limits, function(x) stats::median(limit_thresholds(x, om)), 0)
  names(levels) <- vapply(panel$limits, level_words, "", list(om))
  levels[!duplicated(levels)]
}

# The rows of a table of trajectories for a reported stock, with one `column` as their `value`.
stock_series <- function(table, om, stock, column) {
  parts <- lapply(parts_of(om, stock), function(part) rows_of(table, stock = part))
  set(parts[[1]], j = "value", value = Reduce(`+`, lapply(parts, `[[`, column)))
}

# A table with the rows of `f(panel)` for each panel, whose label is their `stock`. NULL if there
# are none.
by_panel <- function(panels, f) {
  labels <- vapply(panels, panel_label, "")
  rows <- rbindlist(lapply(panels, f), idcol = "panel")
  if (nrow(rows) == 0) {
    return(NULL)
  }
  set(rows, j = "stock", value = factor(labels[rows$panel], labels))
  rows
}

plot_biomass <- function(res, n_lines, panels = biomass_panels(res$om, measures_of(res))) {
  om <- res$om
  future <- trajectories(res, start = TRUE)[, c("mp", "sim", "stock", "year", "biomass", "ssb")]
  series <- by_panel(panels, function(x) stock_series(future, om, x$stock, x$measure))
  past <- past_series_of(om, panels, seq_len(min(res$n_sim, count_draws(om$draws))))
  note <- c(
    if (!is.null(past)) "Grey is the history.", levels_caption(panels, om), scenario_sentence(om),
    blind_sentences(list(res)), draws_caption(om$draws)
  )
  fan_chart(fan_series(series, series$value), n_lines, biomass_title(om), note) +
    history_layers(om, panels, past)
}

# NULL for a model with no such history.
past_series_of <- function(om, panels, draws) {
  by_panel(panels, function(x) {
    past <- stock_history(om, x$stock, x$measure)[draws, , drop = FALSE]
    years <- rep(as.integer(colnames(past)), each = nrow(past))
    stats::na.omit(data.table(year = years, value = as.double(past)))
  })
}

history_layers <- function(om, panels, past) {
  lines <- by_panel(panels, function(x) data.table(value = unname(panel_levels(x, om))))
  c(
    if (!is.null(past)) fan_layers(fan_quantiles(past, c("stock", "year")), "grey35"),
    if (!is.null(lines)) {
      list(ggplot2::geom_hline(
        aes(yintercept = .data$value), lines,
        linetype = "dashed", colour = plot_colours[7]
      ))
    }
  )
}

levels_caption <- function(panels, om) {
  each <- unlist(lapply(panels, function(x) {
    levels <- panel_levels(x, om)
    if (length(levels) > 0) {
      size <- ifelse(is_mass(names(levels)), "", sprintf(" (%s kt)", shown_biomass(levels)))
      paste0("for ", stock_words(x$stock), ", ", listed(paste0(names(levels), size)))
    }
  }))
  if (length(each) > 0) {
    paste0("A dashed line is the median risk threshold: ", paste(each, collapse = "; "), ".")
  }
}
