# Runs a procedure on an engine, and names what comes back.

# One procedure's results: tallies by stock and events, the same for any further spans, and two
# tables if all years are `wanted`. What was learnt of a user's functions is in `learnt`; see
# examine_calls() for `turn`.
run_procedure <- function(engine, mp, wanted, threads, turn = 0) {
  model <- engine$model
  fishery <- fishery_named(model$fishery)
  procedure <- fishery$engine$procedure(unclass(mp), model)
  if (mp$rule == "custom") procedure$shown <- model$context$shown
  if (model$misses_surveys) procedure$fallback <- engine_fallback(mp, model)
  simulate <- function(answer) engine_run(engine$pointer, procedure, answer, wanted$engine, threads)
  raw <- if (mp$rule == "custom") run_own_rule(engine, mp, simulate, turn) else simulate(NULL)
  # A user's procedure has exceptional circumstances only if it reports them.
  declared <- if (mp$rule == "custom") grep("_exceptional$", names(raw$`1_events`), value = TRUE)
  uncounted <- setdiff(declared, names(raw$learnt$answers))
  own <- if (wanted$engine$keep_outcomes) own_values(engine, raw, wanted, turn)
  periods <- lapply(seq_along(wanted$spans), function(i) {
    tallies <- span_tallies(raw, wanted$spans[[i]], i)
    list(
      tallies = if (is.null(own)) tallies else Map(c, tallies, own$spans[[i]]),
      events = replace(raw[[paste0(i, "_events")]], uncounted, NULL)
    )
  })
  run <- c(periods[[1]], list(thresholds = model$thresholds))
  if (length(periods) > 1) run$periods <- rlang::set_names(periods[-1], names(wanted$spans)[-1])
  run$learnt <- join_lists(c(list(raw$learnt), own$learnt))
  if (wanted$engine$keep_all) {
    sims <- seq.int(engine$first, length.out = engine$n)
    run$trajectories <- trajectory_table(raw$stocks, model, sims, fishery)
    run$limits <- limit_table(raw, model, sims, procedure, fishery)
  }
  run
}

# The engine's tables, with what is `learnt`: the procedure's `answers` for the first replicate, the
# variables that it has `written`, any `remarks` for the user, and whether it `is_random` or
# `is_erratic`.
run_own_rule <- function(engine, mp, simulate, turn) {
  seeds <- local_seeds(engine$seed, engine$first, 2 * engine$model$n_years)
  found <- watching(rule_parts(mp), engine$n, turn = turn, function(watch) {
    steps <- rule_steps(mp, engine, watch, seeds)
    on.exit(steps$end())
    raw <- simulate(steps$answer)
    if (!is.null(raw$shortfall)) refuse_shortfall(raw$shortfall, mp, steps$where)
    c(raw, list(learnt = list(answers = steps$reported())))
  })
  if (!is.null(found$gap)) refuse_mixed_limits(found$gap)
  raw <- found$value
  raw$learnt <- c(raw$learnt, learnt_of(found, sprintf("Procedure \"%s\"", mp$name)))
  raw
}

learnt_of <- function(found, who) {
  list(
    written = found$written, remarks = remarks_on(found, who), is_random = found$is_random,
    is_erratic = identical(found$doubt, "unrepeatable")
  )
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
  catches <- intersect(joined("previous", fishery$memory$catches), recalled_names(fishery, om))
  c(observed_on(om), catches)
}
