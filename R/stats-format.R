# Statistics as text.

# "short (2017-2021)" for each of these `names` of `periods`.
period_title <- function(names, periods) {
  sprintf("%s (%s)", gsub("_", " ", names), vapply(periods[names], year_span, ""))
}

# A copy of `rows`, which have a `stock` and a `statistic`, with what is needed to show each: its
# `label`, `title` and `tip` on these `models`, its `digits`, and whether `more_is_better`.
described <- function(rows, measures, models) {
  all <- statistics_of(measures)
  keys <- paste(rows$stock, rows$statistic, sep = "\r")
  first <- which(!duplicated(keys))
  words <- rbindlist(Map(function(stock, name) {
    statistic_words(all[[name]], name, stock, measures, models)
  }, rows$stock[first], rows$statistic[first]))
  others <- as.list(rows)[!names(rows) %in% names(words)]
  setDT(c(others, lapply(words, `[`, match(keys, keys[first]))))[]
}

statistic_words <- function(about, name, stock, measures, models) {
  limit <- about[["limits"]][[stock]]
  words <- if (is.null(limit)) {
    biomass <- biomass_words(about, stock, models)
    period <- period_title(about[["period"]], measures$periods)
    title <- paste(c(about$title, period), collapse = ", ")
    lapply(list(label = about$label, title = title, tip = about$tip), filled_in, about, biomass)
  } else {
    list(label = name, title = limit_title(limit, models), tip = limit_tip(limit, models))
  }
  c(words, list(digits = as.double(about$digits), more_is_better = about$more_is_better))
}

# A limit's sentence, which holds whatever its value.
limit_tip <- function(limit, models) {
  side <- if (is_lower_bound(limit)) "above" else "below"
  limit_sentence(limit, models, paste("at or", side, "its limit"))
}

# A title with its stock in front.
stock_titles <- function(rows) paste0(stock_label(rows$stock), ": ", lower_first(rows$title))

# A user's statistic may have any size, so its `digits` are NA.
shown_digits <- function(value, digits) {
  size <- fcoalesce(floor(log10(abs(value))), 0)
  by_size <- replace(pmin(pmax(2 - size, 1), 12), size %in% c(-Inf, -2:0), 3)
  fcoalesce(rep_len(as.double(digits), length(value)), by_size)
}

# "0.312", or NA.
format_value <- function(value, digits) {
  text <- sub("^-([0.]+)$", "\\1", sprintf("%.*f", shown_digits(value, digits), value))
  replace(text, is.na(value), NA)
}

# "0.312 (0.015)". A single replicate has no standard error, and a point out of reach no value.
format_estimate <- function(value, se, digits) {
  digits <- shown_digits(pmax(abs(value), se, na.rm = TRUE), digits)
  error <- ifelse(is.na(se), "", sprintf(" (%.*f)", digits, se))
  paste0(fcoalesce(format_value(value, digits), "-"), error, recycle0 = TRUE)
}
