# Runs procedures on the engine, and names what comes back.

# In the order of SetBy in src/core/interface.h.
constraints <- c(
  "formula", "minimum", "maximum", "max_decrease", "tapered_decrease", "tier", "max_increase",
  "earlier_limit", "exceptional", "precaution", "observed_ratio", "announced", "constant",
  "unlimited", "user"
)

constraint_code <- function(name) match(name, constraints) - 1

# The width that something was `stored` with goes first, if this processor has it.
engine_width <- function(stored = NULL) {
  widths <- engine_widths()
  chosen <- c(intersect(stored, widths), getOption("pelagicmse.width", widths[1]))[1]
  check_choice(chosen, widths, "pelagicmse.width")
}

# The engine reads every constant. Those that a preset lacks are switched off, or unused.
idle_constants <- local({
  cached <- NULL
  function() {
    cached <<- cached %||% utils::modifyList(preset_defaults(mp_settings(), "omp04"), list(
      alpha_ads = NULL, sardine_tac = 0, anchovy_tac = 0, west_share = NA_real_,
      precaution_biomass = 0, precaution_share = 1, mean_sardine_recruits = 1
    ))
    cached
  }
})

# `included` and `separate` are the adult bycatch inside and outside the TAB, and `others`
# is 1 where the fixed bycatches are taken: one value each per year or row.
engine_procedure <- function(mp, included, separate = 0 * included, others = 0 * included) {
  values <- idle_constants()
  own <- mp$settings[lengths(mp$settings) > 0]
  values[names(own)] <- own
  values$alpha_ads <- values$alpha_ads %||% (2 * values$alpha_ns)
  list(
    kind = if (mp$rule == "custom") 2L else as.integer(!mp$rule %in% anchovy_rules),
    values = values, sets_sardine = mp$sets_sardine, two_areas = has_two_areas(mp),
    additional_season = mp$rule %in% adopted_rules, adult_tab_included = included,
    adult_tab_separate = separate, other_fisheries = others
  )
}

# Who takes which fixed bycatch in each projected year. An announced year is the same
# under every procedure.
fixed_bycatch <- function(mp, model) {
  om <- model$om
  years <- seq_len(model$n_years)
  announced <- model$known$announced
  is_announced <- !is.na(announced$sardine_tac_initial) | !is.na(announced$anchovy_tac_initial)
  others <- mp$rule != "no_catch" | is_announced[years]
  stated <- model$known$adult_tab[years]
  included <- ifelse(is.na(stated), adult_tab(mp, om$start_year + years), stated)
  from_model <- ifelse(is.na(stated), is.null(mp$settings$adult_bycatch), stated == 0)
  separate <- others * from_model * (om$settings$adult_bycatch %||% 0)
  list(included = included, separate = separate, others = as.double(others))
}

# What tuning need not work out again for each value of a control parameter.
pair_procedure <- function(mp, model) {
  c(fixed_bycatch(mp, model), list(replayable = mp$rule == "custom" && can_replay(mp)))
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
  om <- engine$om
  procedure <- engine_procedure(unclass(mp), paired$included, paired$separate, paired$others)
  if (mp$rule == "custom") {
    announced <- engine$model$known$announced
    procedure$decide <- custom_decider(mp, om, announced, engine$first, paired$replayable)
  }
  raw <- engine_run(engine$pointer, procedure, keep_all, threads)
  names(raw$tallies) <- c(names(engine$model$stocks), if (length(om$stocks) == 3) "sardine")
  if (mp$rule == "custom") {
    raw$events[setdiff(exceptional_names, environment(procedure$decide)$declared)] <- NULL
  }
  run <- c(raw[c("tallies", "events")], engine$model["thresholds"])
  if (keep_all) {
    sims <- engine$first - 1L + seq_len(engine$n)
    run$trajectories <- trajectory_table(raw$trajectories, om, sims, engine$model$n_draws)
    run$limits <- limit_table(raw$decisions, om, sims, procedure)
  }
  run
}

trajectory_table <- function(columns, om, sims, n_draws) {
  years <- c(om$start_year, projected_years(om))
  each <- length(years) * length(om$stocks)
  columns$catch <- columns$directed_catch + columns$bycatch + columns$slipped
  columns$harvest_capped <- columns$harvest_capped == 1
  setDT(c(
    list(
      sim = rep(sims, each = each), draw = rep((sims - 1L) %% n_draws + 1L, each = each),
      stock = rep(rep(om$stocks, each = length(years)), length(sims)),
      year = rep(years, length(sims) * length(om$stocks))
    ),
    columns[c(
      "biomass", "ssb", "recruits", aged("n", 1:5), aged("catch", 0:5), "catch", "recruits_may",
      "survey_biomass", "survey_recruits", "directed_catch", "bycatch", "slipped",
      "catch_before_survey", "harvest_capped"
    )]
  ))
}

# The limit columns shared by catch_limits() and recommend_tac().
limit_columns <- function(decisions, by_area) {
  order <- c(limit_names[-1], limit_names[1])
  limit <- decisions$limit[order]
  west <- limit$sardine_tac * decisions$notes$west_share
  c(
    limit,
    if (by_area) list(sardine_tac_west = west, sardine_tac_south = limit$sardine_tac - west),
    rlang::set_names(
      lapply(decisions$set_by[order], function(code) constraints[code + 1]),
      paste0(order, "_constraint")
    ),
    lapply(decisions$notes[exceptional_names], `==`, 1)
  )
}

limit_table <- function(decisions, om, sims, procedure) {
  years <- projected_years(om)
  by_year <- function(x) rep(x, length(sims))
  others <- function(value) by_year(procedure$other_fisheries * (value %||% 0))
  columns <- c(
    list(sim = rep(sims, each = length(years)), year = by_year(years)),
    limit_columns(decisions, procedure$two_areas || length(om$stocks) == 3),
    list(
      adult_tab_included = by_year(procedure$adult_tab_included),
      adult_tab_separate = by_year(procedure$adult_tab_separate),
      small_tab_directed = decisions$limit$sardine_tac * (om$settings$small_sardine_cap %||% 0),
      small_tab_redeye = others(om$settings$redeye_bycatch),
      anchovy_tab = others(om$settings$anchovy_tab),
      anchovy_closed = decisions$notes$anchovy_closed == 1
    ),
    decisions$seen[observed_on(om)]
  )
  if (length(om$stocks) == 1) {
    for (name in grep("^(sardine|adult|small)_", names(columns))) columns[[name]][] <- NA
  }
  setDT(columns)
}

# The observations that a model simulates.
observed_on <- function(om) {
  setdiff(all_observations, c(
    if (length(om$stocks) == 1) grep("sardine|ratio", all_observations, value = TRUE),
    if (length(om$stocks) < 3) "sardine_south_recruits",
    if (om$framework != "omp17") "sardine_west_biomass"
  ))
}
