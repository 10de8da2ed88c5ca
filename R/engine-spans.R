# What a run is to count. A *span* is a run of years over which the engine keeps tallies. The
# horizon and each of a user's periods is one, with every stock against the model's own threshold. A
# limit that those cannot answer has a `span` of its own, for its one stock; see stats-limit-list.R.

# A run keeps each of these among its `periods`, under a key that says what it counts.
limit_spans <- function(measures) {
  spans <- list()
  for (limit in measures$risk) if (!is.null(limit$span)) spans[[limit$span$key]] <- limit$span
  spans
}

# All the functions of a user's that a run with these `measures` calls.
own_functions <- function(measures) {
  c(measures$statistics, unlist(lapply(limit_spans(measures), `[[`, "statistic")))
}

# The `spans` of a run on `om`, the `tasks` of a user's functions in them, and the same as the
# `engine` reads it. The horizon and the periods have all the stocks, or only these `stocks`.
wanted_results <- function(om, measures = NULL, stocks = NULL) {
  model <- engine_model(om)
  tallied <- if (is.null(stocks)) model$tallied else intersect(model$tallied, stocks)
  whole <- lapply(c(list(model$horizon), measures$periods), function(years) {
    list(
      years = years, thresholds = model$thresholds[tallied], measures = model$risk_measures,
      low_tac = measures$low_tac
    )
  })
  counted <- Filter(function(x) can_count(x, om), limit_spans(measures))
  spans <- c(whole, lapply(counted, function(x) {
    for_stock <- function(value) if (!is.null(value)) rlang::set_names(value, x$stock)
    list(
      years = x$period %||% model$horizon, thresholds = for_stock(list(limit_thresholds(x, om))),
      measures = for_stock(limit_measure(x, om)), low_tac = for_stock(x$low_tac),
      has_measure = !is.null(x$measure)
    )
  }))
  tasks <- if (!is.null(measures)) own_tasks(measures$statistics, counted, length(whole))
  list(spans = spans, tasks = tasks, om = if (length(tasks) > 0) om, engine = list(
    keep_all = FALSE, keep_outcomes = length(tasks) > 0,
    periods = `names<-`(lapply(spans, engine_period, model), seq_along(spans))
  ))
}

engine_period <- function(span, model) {
  list(
    first = min(span$years) - model$first_year, last = max(span$years) - model$first_year,
    tallies = lapply(names(span$thresholds), function(stock) {
      list(
        place = match(stock, model$tallied) - 1, is_of_ssb = span$measures[[stock]] == "ssb",
        threshold = span$thresholds[[stock]], keeps_years = FALSE, keeps_catches = FALSE,
        low_tac = as.double(span$low_tac)[match(stock, names(span$low_tac))]
      )
    })
  )
}

# Each function `f` has a `name`, the places of its `spans`, and a `column` in their tallies.
own_tasks <- function(statistics, counted, n_whole) {
  Filter(function(task) !is.null(task$f), unname(c(
    Map(function(f, name) {
      list(f = f, name = name, spans = seq_len(n_whole), column = own_column(name))
    }, statistics, names(statistics)),
    Map(function(x, i) {
      list(
        f = x$statistic, name = about_own(x$statistic)$label, spans = n_whole + i,
        column = own_column("value"), is_optional = x$is_optional
      )
    }, counted, seq_along(counted))
  )))
}

# The engine's tables for span `i`, by stock. Where a limit names its biomass, that is the one of
# every statistic.
span_tallies <- function(raw, span, i) {
  stocks <- names(span$thresholds)
  tallies <- `names<-`(raw[paste0(i, "_tally_", seq_along(stocks), recycle0 = TRUE)], stocks)
  if (isTRUE(span$has_measure)) tallies[[1]]$final_biomass <- tallies[[1]]$final_measure
  tallies
}

# The same, with each year's biomass as `measure_1` and so on in the tally of a `stock`. Its span is
# under this `key`, which is NULL for the horizon.
with_years_kept <- function(wanted, key, stock) {
  i <- if (is.null(key)) 1 else match(key, names(wanted$spans))
  j <- match(stock, if (!is.na(i)) names(wanted$spans[[i]]$thresholds))
  if (!is.na(j)) wanted$engine$periods[[i]]$tallies[[j]]$keeps_years <- TRUE
  wanted
}
