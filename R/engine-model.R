# Prepares models for the engine, and opens engines on them.

# The width that something was `stored` with goes first, if this processor has it.
engine_width <- function(stored = NULL) {
  widths <- engine_widths()
  chosen <- c(stored[stored %in% widths], getOption("pelagicmse.width", widths[1]))[1]
  check_choice(chosen, widths, "pelagicmse.width")
}

# Preparing a model takes longer than running it, so the latest are kept: up to 32 of 1000 draws.
engine_model <- function(om) {
  cached("engine model", prepare_model(om), om, 32000, max(count_draws(om$draws), 1000))
}

# All that a run needs, and so all that another process is sent. The fishery adds its `stocks`, and
# names those that are `tallied` in the engine's order.
prepare_model <- function(om) {
  fishery <- fishery_of(om)
  years <- projected_years(om)
  known <- rows_at(om$known, match(c(years, max(years) + 1), om$known$year))
  past <- model_past(om)
  opening <- opening_values(om, past)
  own <- fishery$engine$model(om, known)
  seen <- c(
    as.list(known)[observation_names(fishery)], lapply(opening, function(x) NA * known$year)
  )
  for (name in names(opening)) seen[[name]][1] <- opening[[name]]
  announced <- announced_limits(known, fishery)
  model <- utils::modifyList(own, list(
    fishery = fishery$name, n_draws = count_draws(om$draws), start_year = om$start_year,
    n_years = length(years), n_censuses = length(census_years(om)),
    known = list(seen = seen[unique(names(seen))], announced = announced),
    misses_surveys = misses_surveys(om), n_tallied = length(own$tallied)
  ))
  c(model, list(
    for_engine = seq_along(model), context = rule_context(om, announced), real_past = past,
    opening = opening, horizon = horizon_years(om), first_year = years[1],
    thresholds = risk_thresholds(om), risk_measures = risk_measures(om),
    om = om[c("framework", "stocks", "start_year", "settings")]
  ))
}

# An engine holding replicates `first` to `first + n - 1`, closed when `frame` ends or, if
# that is NULL, when R collects it. With `reuse` it keeps their random history between runs.
local_engine <- function(model, n, seed, first = 1L, reuse = FALSE, width = engine_width(),
                         frame = parent.frame()) {
  pointer <- engine_open(model[model$for_engine], seed, first, n, reuse, width)
  if (!is.null(frame)) {
    do.call(on.exit, list(as.call(list(engine_close, pointer)), add = TRUE), envir = frame)
  }
  list(pointer = pointer, model = model, seed = seed, first = as.integer(first), n = n)
}

check_threads <- function(threads) check_whole(threads, 1, 1024)

# Raise it when the same inputs give other numbers, so that old and new parts are never mixed.
engine_version <- 1L
