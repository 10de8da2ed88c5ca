# Prepares models for the engine, runs procedures on them, and names what comes back.

# The width that something was `stored` with goes first, if this processor has it.
engine_width <- function(stored = NULL) {
  widths <- engine_widths()
  chosen <- c(intersect(stored, widths), getOption("pelagicmse.width", widths[1]))[1]
  check_choice(chosen, widths, "pelagicmse.width")
}

# Preparing a model takes longer than running it, so the last one is kept.
last_prepared <- new.env(parent = emptyenv())

engine_model <- function(om) {
  if (!identical(last_prepared$om, om)) {
    last_prepared$model <- prepare_model(om)
    last_prepared$om <- om
  }
  last_prepared$model
}

# All that a run needs, and so all that another process is sent. The fishery adds its `stocks`, and
# names those that are `tallied` in the engine's order.
prepare_model <- function(om) {
  fishery <- fishery_of(om)
  years <- projected_years(om)
  known <- rows_at(om$known, match(c(years, max(years) + 1), om$known$year))
  thresholds <- risk_thresholds(om)
  own <- fishery$engine$model(om, known)
  utils::modifyList(own, list(
    fishery = fishery$name, n_draws = count_draws(om$draws), start_year = om$start_year,
    n_years = length(years), n_censuses = length(census_years(om)), lead_in = om$settings$lead_in,
    known = list(
      seen = as.list(known)[observation_names(fishery)],
      announced = announced_limits(known, fishery)
    ),
    tallies = thresholds[own$tallied], thresholds = thresholds,
    om = om[c("framework", "stocks", "start_year", "settings")]
  ))
}

# What tuning need not work out again for each value of a control parameter.
pair_procedure <- function(mp, model) {
  c(
    fishery_named(model$fishery)$engine$pair(mp, model),
    list(replayable = mp$rule == "custom" && can_replay(mp))
  )
}

# An engine holding replicates `first` to `first + n - 1`, closed when `frame` ends. With
# `reuse` it keeps their random history between runs.
local_engine <- function(model, n, seed, first = 1L, reuse = FALSE, width = engine_width(),
                         frame = parent.frame()) {
  pointer <- engine_open(model, seed, first, n, reuse, width)
  do.call(on.exit, list(as.call(list(engine_close, pointer)), add = TRUE), envir = frame)
  list(pointer = pointer, om = model$om, model = model, first = as.integer(first), n = n)
}

# One procedure's results: tallies by stock and events, and with `keep_all` two tables.
run_procedure <- function(engine, mp, keep_all, threads,
                          paired = pair_procedure(mp, engine$model)) {
  model <- engine$model
  fishery <- fishery_named(model$fishery)
  procedure <- fishery$engine$procedure(unclass(mp), paired)
  decide <- if (mp$rule == "custom") custom_decider(mp, model, engine$first, paired$replayable)
  raw <- engine_run(engine$pointer, procedure, decide, keep_all, threads)
  if (!is.null(decide)) {
    raw$events[setdiff(fishery$rules$declarable, environment(decide)$declared)] <- NULL
  }
  run <- list(
    tallies = rlang::set_names(raw[aged("tally", seq_along(model$tallied))], model$tallied),
    events = raw$events, thresholds = model$thresholds
  )
  if (keep_all) {
    sims <- engine$first - 1L + seq_len(engine$n)
    run$trajectories <- trajectory_table(raw$stocks, model, sims, fishery)
    run$limits <- limit_table(raw, model$om, sims, procedure, fishery)
  }
  run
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

limit_table <- function(decisions, om, sims, procedure, fishery) {
  years <- projected_years(om)
  setDT(c(
    list(sim = rep(sims, each = length(years)), year = rep(years, length(sims))),
    fishery$engine$limits(decisions, om, procedure),
    decisions$seen[fishery$rules$observed(om)]
  ))
}
