# The limits that tuned procedures bring to a run.

# The limits of a tuning or a curve. A `target` is no limit.
searched_limits <- function(search, what = "risk") {
  given <- search$arguments[[what]]
  if (!is.null(given)) {
    stocks <- stocks_of(searched_models(search))
    statistic <- search$arguments[["statistic"]] %||% "risk"
    cached(
      "limits", as_limits(given, searched_measures(search), stocks, statistic, what),
      key = list(search$arguments, stocks), room = 32
    )
  }
}

# The limits that `procedures` were tuned to, for a run with these `measures`. One on which they
# agree holds for every procedure. Where they differ, each has its own, and any other procedure has
# the most lenient.
brought_limits <- function(procedures, measures) {
  each <- lapply(procedures, function(mp) searched_limits(mp[["tuning"]]))
  owners <- rep(names(procedures), lengths(each))
  limits <- unlist(unname(each), recursive = FALSE)
  if (length(limits) == 0) {
    return(NULL)
  }
  keys <- paste(limit_stocks(limits), vapply(limits, limit_key, ""))
  values <- limit_values(limits)
  kept <- lapply(which(!duplicated(paste(keys, values))), function(i) {
    is_alike <- keys == keys[i]
    first <- limits[[match(keys[i], keys)]]
    mp <- if (any(values[is_alike] != values[i])) {
      lenient <- (if (is_lower_bound(first)) min else max)(values[is_alike])
      others <- if (values[i] == lenient) setdiff(names(procedures), owners[is_alike])
      c(owners[is_alike & values == values[i]], others)
    }
    is_worst <- identical(procedures[[owners[i]]]$tuning$arguments[["over"]], "worst")
    first <- with_fields(first, limit = values[[i]], mp = mp, is_worst = is_worst)
    placed(with_fields(first, is_brought = TRUE), measures)
  })
  with_ids(with_names(kept, statistics_of(without_limits(measures))))
}

# A limit that was brought, as if the user had given it.
as_given <- function(limit) with_fields(limit, is_brought = NULL, is_worst = NULL, mp = NULL)
