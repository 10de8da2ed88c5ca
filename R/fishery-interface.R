# How a fishery describes itself to the run layer, which knows it in no other way. `om` is one of its
# operating models and `mp` a procedure.

# `words` are for the reader of headers: `places` that matter wherever they stand, their `synonyms`,
# `fillers`, and the names of columns that are `masses`.
new_fishery <- function(name, title, frameworks, model, draws, rules, engine, advice, surveys, views,
                        words = list()) {
  parts <- mget(names(formals()))
  parts$rules$defaults <- lapply(rlang::set_names(rules$names), function(rule) {
    preset_defaults(rules$settings, rule)
  })
  parts
}

# `make(framework, given, draws, history, known)` builds a model from a user's arguments, and
# `arguments(om)` gives back those that are not `settings` or `known`, with `draws = NA` if the draws
# must come from a file. `idle(om)` names the settings that it ignores, each with a remedy, and
# `known(framework)` is the table of `known_specs` that it has unless given one.
#
# `calendar(om)` names the `census` at which the stocks are counted, has that with a preposition in
# `at`, and gives the `delay` in years from the opening census to the first year that is fished.
# `reported(om)` gives the main stock of each that has statistics, and `measures(om)` the biomass that
# each simulated stock's risk is about. `thresholds(om)` and `capacities(om)` have a value per draw
# for each reported stock. `lacks(om, stock)` names statistics that make no sense for it.
# `describe(om)` and `biology(om, stock)` are for print and reports.
fishery_model <- function(make, settings, arguments, idle, known, known_specs, calendar, reported,
                          measures, thresholds, capacities, lacks, biology,
                          describe = function(om) NULL) {
  mget(names(formals()))
}

# The columns of draws and of their history, and the `version` of the file that holds them. `stocks`
# has the label of each, if their names are fixed, and `oldest(stocks)` their last age.
# For read_draws(): `tidy(tables)` goes before the draws are numbered, `lacking(tables, joint)` lists
# what keeps them from serving, and `finish(tables, joint, is_intact, label)` makes the last checks
# and returns any further clauses of their source. `checks(sets)` is what a mixture keeps of the
# checks on the fits behind its sets.
fishery_draws <- function(version, specs, history_specs, stocks, oldest, age_hint, finish,
                          tidy = identity, lacking = function(tables, joint) NULL,
                          checks = function(sets) NULL) {
  mget(names(formals()))
}

# The `names` of the rules and their `settings`. `controls` are those that are tuned, each with its
# usual `range` and any main `stock` that it is for (NA if it is tuned only on request);
# `tied` is one that follows another, and that one.
# `complete(rule, settings, given)` checks a new procedure and returns its further fields, and
# `options` are the further arguments that a user's procedure may have, which `arguments(mp)` gives
# back. `check_constants(settings, given)` and `check_pairing(mp, om)` refuse what cannot be run.
# `managed(mp, om)` gives the main stocks that it sets limits for. `caveats` are by rule.
#
# `limits` has a row for each limit in the engine's order: its `title`, `unit` and `stage`, the
# `earlier` one that it revises, and whether it `stands` at that one's value until then. `january` and
# `mid_year` name the observations, and `observed(om)` those that a model simulates.
#
# A user's procedure is called by `decide_january(mp, obs, seen, announced, where, replay)` and
# `decide_mid_year(mp, obs, decision, announced, where, replay)`. Its `declarable` events are counted
# only if it reports them.
fishery_rules <- function(names, settings, controls, complete, check_constants, check_pairing,
                          limits, january, mid_year, observed, decide_january, decide_mid_year,
                          managed = function(mp, om) main_stocks(om), tied = NULL, options = NULL,
                          arguments = function(mp) NULL, caveats = NULL, declarable = NULL) {
  mget(base::names(formals()))
}

# `model(om, known)` and `procedure(mp, paired)` are the lists that the fishery's folder under
# src/core reads. `pair(mp, model)` works out `paired`, which changes only with the settings
# `paired_by`. `trajectories(columns, model)` and `limits(decisions, om, procedure)` name what comes back.
fishery_engine <- function(model, procedure, trajectories, limits,
                           pair = function(mp, model) list(), paired_by = NULL) {
  mget(names(formals()))
}

# For recommend_tac(). `x` is a table of observations with the columns of `specs`, and `at` its place.
# `results` are further columns of the fishery's own output. `check(x, at)` works in place, and a
# column in `opens_mid_year` makes a row one of mid-year, as its observations do.
# `needed(mp, x, is_mid_year)` and `optional(mp, is_mid_year, stage)` mark rows for each column.
# `inputs(mp, x, at)` takes the place of `paired`. `limits(mp, decisions, is_mid_year, stage)` makes
# the table. `texts(limit, x, constants, workings)` explains each step, and
# `remarks(mp, limits, limit)` its outcome.
fishery_advice <- function(specs, check, needed, optional, limits, texts, results = NULL,
                           opens_mid_year = NULL, inputs = function(mp, x, at) list(),
                           remarks = function(mp, limits, limit) NULL) {
  mget(names(formals()))
}

# For reality_check(). `titles` are named after the biomass and the recruit survey.
# `read(x, survey, om)` gives the `stock`, `year` and `observed` value of each of a user's rows, and
# `public(survey)` any shipped table. `was_known(om, survey, stock, year)` is a flag.
fishery_surveys <- function(titles, read, was_known, public = function(survey) NULL) {
  mget(names(formals()))
}

# `catch` is the title of the trajectories' column that statistics are about, named after it.
# `rule_shape(mp, given)` has the `data`, `y` label, `legend` and `caption` of a rule's plot.
# `model_plots` and `result_plots` are further kinds of plot, each a function to `draw` it and, for
# a result's report, a `title` and whether it `suits(om)`.
# The explorer opens on `presets()` with the procedure `start(om)`, takes
# the rules `explored`, runs `rule_on(rule, om)` in their place, and has `sliders`: a `label`, `top`,
# `step` and `stock` for each setting.
fishery_views <- function(catch, rule_shape, presets, start, explored, sliders,
                          rule_on = function(rule, om) rule, model_plots = list(),
                          result_plots = list()) {
  mget(names(formals()))
}
