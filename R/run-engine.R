# Prepares models for the engine, runs procedures on them, and names what comes back.

# The width that something was `stored` with goes first, if this processor has it.
engine_width <- function(stored = NULL) {
  widths <- engine_widths()
  chosen <- c(stored[stored %in% widths], getOption("pelagicmse.width", widths[1]))[1]
  check_choice(chosen, widths, "pelagicmse.width")
}

# Preparing a model takes longer than running it, so the latest are kept: up to 32 of 1000 draws.
models_prepared <- new.env(parent = emptyenv())

engine_model <- function(om) {
  kept_value(models_prepared, om, prepare_model(om), 32000, max(count_draws(om$draws), 1000))
}

# All that a run needs, and so all that another process is sent. The fishery adds its `stocks`, and
# names those that are `tallied` in the engine's order.
prepare_model <- function(om) {
  fishery <- fishery_of(om)
  years <- projected_years(om)
  known <- rows_at(om$known, match(c(years, max(years) + 1), om$known$year))
  thresholds <- risk_thresholds(om)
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
    misses_surveys = misses_surveys(om), tallies = thresholds[own$tallied]
  ))
  model <- c(model, list(
    for_engine = seq_along(model), context = rule_context(om, announced), real_past = past,
    opening = opening, horizon = horizon_years(om), first_year = years[1], thresholds = thresholds,
    om = om[c("framework", "stocks", "start_year", "settings")]
  ))
  c(model, list(usually_wanted = wanted_results(model)))
}

# What tuning need not work out again for each value of a control parameter.
pair_procedure <- function(mp, model) {
  is_own <- mp$rule == "custom"
  used <- if (is_own) pure_parts(rule_parts(mp))
  c(fishery_named(model$fishery)$engine$pair(mp, model), list(
    replayed = if (!is.null(used)) replayed_rows,
    shown = if (is_own) shown_to(mp, model$context, used),
    is_loopless = !is.null(used) && !any(pure_loops %in% used),
    state = if (is_own && is.null(used)) state_places(mp),
    fallback = if (model$misses_surveys) engine_fallback(mp, model)
  ))
}

# What a run is to give: its `measures`, and the same as the engine reads it.
wanted_results <- function(model, measures = NULL, keep_all = FALSE) {
  if (is.null(measures) && !keep_all && !is.null(model$usually_wanted)) {
    return(model$usually_wanted)
  }
  years <- c(list(model$horizon), measures$periods)
  first <- model$first_year
  statistics <- measures$statistics
  list(
    measures = measures, years = years,
    tables = lapply(
      seq_along(years), paste0, c("_events", aged("_tally", seq_along(model$tallied)))
    ),
    checks_rows = vapply(statistics, function(f) is_pure(list(f)), TRUE),
    engine = list(
      n_trials = 1, keep_all = keep_all, keep_outcomes = length(statistics) > 0,
      low_tacs = as.double(measures$low_tac)[match(model$tallied, names(measures$low_tac))],
      periods = rlang::set_names(
        lapply(years, function(x) list(first = min(x) - first, last = max(x) - first)),
        seq_along(years)
      )
    )
  )
}

# An engine holding replicates `first` to `first + n - 1`, closed when `frame` ends or, if
# that is NULL, when R collects it. With `reuse` it keeps their random history between runs.
local_engine <- function(model, n, seed, first = 1L, reuse = FALSE, width = engine_width(),
                         frame = parent.frame()) {
  pointer <- engine_open(model[model$for_engine], seed, first, n, reuse, width)
  if (!is.null(frame)) {
    do.call(on.exit, list(as.call(list(engine_close, pointer)), add = TRUE), envir = frame)
  }
  list(pointer = pointer, om = model$om, model = model, first = as.integer(first), n = n)
}

# One procedure's results: tallies by stock and events, the same for any `periods`, the names of any
# `state` that it kept, and two tables if all years are `wanted`. So may be a user's `answers` for
# the first replicate.
run_procedure <- function(engine, mp, wanted, threads, paired = pair_procedure(mp, engine$model)) {
  model <- engine$model
  fishery <- fishery_named(model$fishery)
  procedure <- c(fishery$engine$procedure(unclass(mp), paired), paired[c("fallback", "shown")])
  steps <- if (mp$rule == "custom") rule_steps(mp, engine, paired, wanted$engine$n_trials)
  outcome <- with_state_put_back(
    paired[["state"]], mp,
    engine_run(engine$pointer, procedure, steps$answer, wanted$engine, threads)
  )
  raw <- outcome$value
  if (!is.null(raw$shortfall)) refuse_shortfall(raw$shortfall, mp, steps$where)
  answers <- if (!is.null(steps)) steps$reported()
  uncounted <- if (!is.null(steps)) setdiff(fishery$rules$declarable, names(answers))
  sims <- rep.int(seq.int(engine$first, length.out = engine$n), wanted$engine$n_trials)
  of_period <- function(i) period_results(i, raw, wanted, model, sims, uncounted)
  run <- c(of_period(1), list(thresholds = model$thresholds))
  periods <- names(wanted$years)[-1]
  if (length(periods) > 0) {
    run$periods <- rlang::set_names(lapply(seq_along(periods) + 1, of_period), periods)
  }
  run$state <- outcome$changed
  if (isTRUE(wanted[["answers"]])) run$answers <- answers
  if (wanted$engine$keep_all) {
    run$trajectories <- trajectory_table(raw$stocks, model, sims, fishery)
    run$limits <- limit_table(raw, model, sims, procedure, fishery)
  }
  run
}

period_results <- function(i, raw, wanted, model, sims, uncounted) {
  tables <- raw[wanted$tables[[i]]]
  tallies <- `names<-`(tables[-1], model$tallied)
  if (wanted$engine$keep_outcomes) {
    places <- seq_along(tallies)
    tallies <- Map(c, tallies, own_values(
      wanted$measures$statistics, raw[aged("outcomes", places)], wanted$years[[i]], model, sims,
      wanted$checks_rows
    ))
  }
  events <- tables[[1]]
  events[uncounted] <- NULL
  list(tallies = tallies, events = events)
}

trajectory_table <- function(columns, model, sims, fishery) {
  om <- model$om
  years <- census_years(om)
  each <- length(years) * length(om$stocks)
  columns$harvest_capped <- columns$harvest_capped == 1
  setDT(c(
    list(
      sim = rep(sims, each = each), draw = rep((sims - 1L) %% model$n_draws + 1L, each = each),
      stock = rep(rep(om$stocks, each = length(years)), length(sims)),
      year = rep(years, length(sims) * length(om$stocks))
    ),
    fishery$engine$trajectories(columns, model)
  ))
}

limit_table <- function(decisions, model, sims, procedure, fishery) {
  years <- projected_years(model$om)
  table <- setDT(c(
    list(sim = rep(sims, each = length(years)), year = rep(years, length(sims))),
    fishery$engine$limits(decisions, model$om, procedure),
    decisions$seen[shown_observations(model$om)]
  ))
  # The engine has a 0 for what nobody has said of the year before the first.
  opening <- model$opening[names(model$opening) %in% names(table)]
  first <- seq.int(1L, by = length(years), length.out = length(sims))
  set(table, first, names(opening), opening)
}

# What a procedure saw on this model, and the catches that it could recall.
shown_observations <- function(om) {
  fishery <- fishery_of(om)
  catches <- intersect(aged("previous", fishery$memory$catches), recalled_names(fishery, om))
  c(fishery$rules$observed(om), catches)
}
