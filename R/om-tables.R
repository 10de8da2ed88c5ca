# The two tables of a set of draws: parameters by draw and stock, and history by year as well.

# Other usual headers of a history.
history_aliases <- c(
  tsb = "biomass", total_biomass = "biomass", total_stock_biomass = "biomass",
  spawning_biomass = "ssb", spawning_stock_biomass = "ssb", catches = "catch", total_catch = "catch"
)

whole_keys <- function(table) {
  for (name in intersect(c("draw", "year", "set"), names(table))) {
    set(table, j = name, value = as.integer(table[[name]]))
  }
  table
}

# Numbers the draws 1, 2, ... in both tables, once each has every stock and year.
align_draws <- function(parameters, history, arg = NULL, quiet = FALSE) {
  ids <- sort(unique(parameters$draw))
  stocks <- unique(parameters$stock)
  for (stock in stocks) {
    lacking <- setdiff(ids, rows_of(parameters, stock = stock)$draw)
    if (length(lacking) > 0) {
      abort("{label_of(arg %||% 'draws')} has no {stock} row for draw {lacking[1]}.")
    }
  }
  has_history <- nrow(history) > 0
  spare <- list(draw = setdiff(history$draw, ids), stock = setdiff(history$stock, stocks))
  if (!quiet && length(unlist(spare)) > 0) {
    shown <- c(
      if (length(spare$draw) > 0) paste("draws", strtrim(year_span(spare$draw), 60)), spare$stock
    )
    note_unused("The history of {shown} is left out, as there are no parameters to go with it.")
  }
  history <- rows_of(history, draw = ids, stock = stocks)
  if (has_history) check_years(history, stocks, ids, arg %||% "history")
  bind_draws(list(lapply(
    list(parameters = parameters, history = setorderv(history, "year")),
    function(table) set(table, j = "draw", value = match(table$draw, ids))
  )))
}

check_years <- function(history, stocks, ids, arg) {
  for (stock in stocks) {
    rows <- rows_of(history, stock = stock)
    years <- if (nrow(rows) > 0) min(rows$year):max(history$year)
    short <- ids[tabulate(match(rows$draw, ids), length(ids)) < max(1, length(years))]
    if (length(short) > 0) abort("{label_of(arg)} lacks years of {stock} for draw {short[1]}.")
  }
}

bind_draws <- function(parts) {
  lapply(c(parameters = "parameters", history = "history"), function(name) {
    table <- rbindlist(lapply(parts, `[[`, name), fill = TRUE)
    rows_at(table, order(table$draw, match(table$stock, in_stock_order(table$stock))))
  })
}

# The rows of draws `taken`, renumbered as `places`.
take_draws <- function(table, taken, places) {
  rows <- split(seq_len(nrow(table)), table$draw)[taken]
  chosen <- rows_at(table, as.integer(unlist(rows, use.names = FALSE)))
  set(chosen, j = "draw", value = rep(places, lengths(rows)))
}

# A row per draw and a column per year, with NA where the history has no value.
history_matrix <- function(history, stock, name, years = NULL, n_draws = NULL) {
  rows <- rows_of(history, stock = stock)
  years <- years %||% sort(unique(rows$year))
  n_draws <- n_draws %||% max(rows$draw)
  values <- matrix(NA_real_, n_draws, length(years), dimnames = list(NULL, years))
  kept <- which(rows$year %in% years)
  replace(values, cbind(rows$draw[kept], match(rows$year[kept], years)), rows[[name]][kept] %||% NA)
}

in_years <- function(x, years) x[, as.character(years), drop = FALSE]

# The name of each column in `gaps`, which marks its empty rows, and the first of their `draws`
# unless all are empty.
name_gaps <- function(gaps, draws) {
  unlist(Map(function(name, gap) {
    if (all(gap)) name else paste0(name, " (draw ", draws[gap][1], ")")
  }, names(gaps), gaps))
}

history_series <- function(columns) setdiff(names(columns), c("draw", "stock", "year"))
