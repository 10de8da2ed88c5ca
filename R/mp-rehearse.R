# A user's procedure on made-up observations, where there are no real ones to learn from.

# Calls a user's functions through a `watch` on a made-up year, and gives the names of what
# January's returns. Every fishery's surveys are `size`. Its other observations are a tenth of
# that, or as in any `row`.
try_out <- function(mp, watch, size, row, forecast) {
  seen <- rlang::rep_named(of_fisheries(observation_names), list(size / 10))
  seen <- utils::modifyList(c(list(year = 2020), seen), filled_columns(row))
  seen[of_fisheries(~ names(.x$memory$missable))] <- size
  recall <- function(name, year) size
  obs <- with_memory(seen, seen$year, 1, of_fisheries(recalled_names), recall, forecast)
  ask <- function(stage, ...) {
    call <- list(
      f = mp[[stage]], inputs = list(...), arguments = arguments_for(mp, stage),
      opens = stage == "january"
    )
    if (!is.null(call$f)) tryCatch(watched_call(watch, call), error = function(e) NULL)
  }
  limits <- ask("january", obs)
  ask("mid_year", obs, limits)
  names(limits)
}

# What watching() finds in made-up years with surveys of these `sizes`.
rehearse <- function(mp, sizes, row = NULL, forecast = NULL) {
  parts <- rule_parts(mp)
  without_trace(variable_places(parts), watching(parts, 1, function(watch) {
    lapply(sizes, try_out, mp = mp, watch = watch, row = row, forecast = forecast)
  }))
}

# The fishery that `mp` is for where no model says so. It may be `named`, or be the only one that
# `knows(fishery)` the user's data. Failing that it is the one of the procedure's tuning, or the one
# whose limits its function returns.
procedure_fishery <- function(mp, named = NULL, knows = function(fishery) FALSE) {
  offering <- if (mp$rule %in% c("no_catch", "custom")) fisheries() else list(maker_of(mp))
  if (!is.null(named)) {
    return(fishery_named(check_choice(named, vapply(offering, `[[`, "", "name"), "fishery")))
  }
  known <- if (length(offering) > 1) Filter(knows, offering) else offering
  if (length(known) == 1) {
    return(known[[1]])
  }
  if (!is.null(mp[["tuning"]])) {
    return(fishery_of(searched_models(mp$tuning)[[1]]))
  }
  returned <- if (mp$rule == "custom") rehearse(mp, 20)$value[[1]]
  Find(function(fishery) any(returned %in% limits_of(fishery)), offering) %||% offering[[1]]
}
