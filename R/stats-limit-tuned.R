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

is_tuned_on_worst <- function(mp) identical(mp[["tuning"]]$arguments[["over"]], "worst")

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
  is_worst <- unname(vapply(procedures[owners], is_tuned_on_worst, TRUE))
  demands <- paste(keys, sprintf("%a", values), is_worst)
  kept <- lapply(which(!duplicated(demands)), function(i) {
    alike <- which(keys == keys[i])
    first <- limits[[alike[1]]]
    mp <- if (any(demands[alike] != demands[i])) {
      lenient <- alike[order(values[alike] * if (is_lower_bound(first)) 1 else -1, is_worst[alike])]
      others <- if (i == lenient[1]) setdiff(names(procedures), owners[alike])
      c(owners[demands == demands[i]], others)
    }
    first <- with_fields(first, limit = values[[i]], mp = mp, is_worst = is_worst[i])
    placed(with_fields(first, is_brought = TRUE), measures)
  })
  with_ids(with_names(kept, statistics_of(without_limits(measures))))
}

# A limit that was brought, as if the user had given it.
as_given <- function(limit) with_fields(limit, is_brought = NULL, is_worst = NULL, mp = NULL)
