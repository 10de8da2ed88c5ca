# How a fishery describes itself to the run layer, which knows it in no other way. Throughout, `om`
# is one of its operating models and `mp` a procedure.

# `words` are for the reader of headers: `places` that matter wherever they stand, their `synonyms`,
# `fillers`, and the names of columns that are `masses`. `yardsticks(om, mp, seen)` has a
# yardstick() under the name of each observation, limit and catch, from whichever of a model, a
# procedure and a table of years are given. A stock's TAC is "tac", after its name if the fishery
# has several.
new_fishery <- function(name, title, frameworks, model, draws, rules, memory, engine, advice,
                        surveys, views, yardsticks, words = list()) {
  parts <- mget(names(formals()))
  parts$rules$defaults <- lapply(rlang::set_names(rules$names), function(rule) {
    preset_defaults(rules$settings, rule)
  })
  parts
}

# * `make(framework, given, draws, history, known)` builds a model from a user's arguments.
# * `arguments(om)` gives back those that are not `settings` or `known`, with `draws = NA` if the
#   draws must come from a file.
# * `idle(om)` names the settings that it ignores, each with a remedy.
# * `defaults(om)` are those that this model has in place of its framework's.
# * `known(framework, start_year)` is a preset's table of `known_specs`, and `usual_known(om)` the
#   one that a model has unless it is given one. `filled(om)` names the columns that it adds to a
#   user's.
# * `calendar(om)` names the `census` at which stocks are counted, has that with a preposition in
#   `at`, and gives the `delay` in years from the opening census to the first year that is fished.
# * `reported(om)` is named after the stocks that have statistics, and gives each one's main stock.
# * `measures(om)` gives the biomass that each simulated stock's risk is about.
# * `thresholds(om)` and `capacities(om)` have a value per draw for each reported stock.
# * `lacks(om, stock)` names the statistics that make no sense for a stock.
# * `taken(om, stock)` gives the years in which a stock's catch is known, and not only its limit.
# * `biology(om, stock)` and `describe(om)` are further lines for reports and for print.
fishery_model <- function(make, settings, arguments, idle, known, known_specs, calendar, reported,
                          measures, thresholds, capacities, lacks, biology, taken,
                          describe = function(om) NULL, defaults = function(om) list(),
                          usual_known = function(om) known(om$framework, NULL),
                          filled = function(om) NULL) {
  mget(names(formals()))
}

# * `specs` and `history_specs` are the columns of draws, and `version(parameters)` is the oldest
#   version of the file that holds them.
# * `stocks` has each stock's label if their names are fixed, and `oldest(stocks)` is their last
#   age.
# * In read_draws(), `lacking(tables, joint)` lists what keeps draws from serving, `tidy(tables)`
#   goes before they are numbered, and `finish(tables, joint, is_intact, label)` makes the last
#   checks and returns any further clause of their source.
# * `checks(sets)` is what a mixture keeps of the checks on the fits behind its sets, and
#   `options(fit, species)` what a fit was made with.
fishery_draws <- function(version, specs, history_specs, stocks, oldest, age_hint, finish,
                          tidy = identity, lacking = function(tables, joint) NULL,
                          checks = function(sets) NULL, options = NULL) {
  mget(names(formals()))
}

# * `names` are the rules, `settings` their constants, and `caveats` what a reader should know.
# * `controls` are the constants that are tuned. Each has its usual `range` and any main `stock`
#   that it is for, which is NA if it is tuned only on request.
# * `tied` names a constant that follows another, and then that one.
# * `complete(rule, settings, given)` checks a new procedure, and returns its further fields.
# * `check_constants(settings, given)` and `check_pairing(mp, om)` refuse what cannot be run.
# * `managed(mp, om)` gives the main stocks that a procedure sets limits for.
# * `limits` has a row for each limit, in the engine's order: its `title`, `unit` and `stage`, the
#   `earlier` one that it revises, and whether it `stands` at that one's value until then.
# * `january` and `mid_year` name the observations, and `observed(om)` those that a model simulates.
# * `ask_january(mp, obs, n, announced, where, replay)` and
#   `ask_mid_year(mp, obs, n, decided, january, announced, where, replay)` give the checked answers
#   of a user's procedure for `n` replicates. `announced` names the limits that it cannot change. At
#   mid-year, `january` is its first answer and `decided` has the limits that came of it.
# * A user's procedure may have further `options`, which `arguments(mp)` gives back. The
#   `declarable` events are counted only if it reports them.
fishery_rules <- function(names, settings, controls, complete, check_constants, check_pairing,
                          limits, january, mid_year, ask_january, ask_mid_year,
                          managed = function(mp, om) main_stocks(om), tied = NULL, options = NULL,
                          arguments = function(mp) NULL, caveats = NULL, declarable = NULL) {
  mget(base::names(formals()))
}

# For recent(), and for missed surveys.
# * `previous` names each observation that repeats last year's limit, and then that limit.
# * `late` values, the `catches` among them, are known only in the next year. The engine shows each
#   then, with "previous_" in front of its name.
# * `past(om)` has the real years before a projection, as a list of columns. `tidy(past)` mends what
#   linking a year to the next has got wrong.
# * `lacks(om)` names what a model cannot recall.
# * `missable` has a missable() for each observation that needs a survey. A survey of biomass is
#   seen `lag(om)` years after its census.
fishery_memory <- function(previous, catches, late, past, lacks, missable, lag, tidy = identity) {
  mget(names(formals()))
}

# An observation from the "biomass" or "recruit" `survey` of any of `stocks`, or of all for NULL.
# Built-in rules set these `limits` from it, and a stand-in for it may be `scaled` down.
missable <- function(survey, limits, stocks = NULL, scaled = TRUE) mget(names(formals()))

# * `model(om, known)` and `procedure(mp, paired)` are the lists that the fishery's C++ reads.
# * `pair(mp, model)` works out `paired`, which changes only with the constants in `paired_by`.
# * `outcomes` names the engine's yearly series as a user's statistic is given them.
# * `trajectories(columns, model)` and `limits(decisions, om, procedure)` name what comes back.
fishery_engine <- function(model, procedure, trajectories, limits, outcomes,
                           pair = function(mp, model) list(), paired_by = NULL) {
  mget(names(formals()))
}

# For recommend_tac(). `x` is a table of observations with the columns of `specs`; `at` is its
# place.
# * `results` are further columns of the fishery's own output, which may be passed back.
# * `check(x, at)` checks what a row must agree on, in place.
# * A value in a column of `opens_mid_year` makes a row one of mid-year, as those observations do.
# * `needed(mp, x, is_mid_year)` and `optional(mp, is_mid_year, stage)` mark rows for each column.
# * `inputs(mp, x, at)` are further columns, which take the place of `paired`.
# * `limits(mp, decisions, is_mid_year, stage)` makes the table of advice.
# * `texts(limit, x, constants, workings)` explains each step, and `remarks(mp, limits, limit)`
#   their outcome.
fishery_advice <- function(specs, check, needed, optional, limits, texts, results = NULL,
                           opens_mid_year = NULL, inputs = function(mp, x, at) list(),
                           remarks = function(mp, limits, limit) NULL) {
  mget(names(formals()))
}

# For reality_check().
# * `titles` are named after the biomass survey and the recruit survey.
# * `read(x, survey, om)` gives the `stock`, `year` and `observed` value of each of a user's rows.
# * `was_known(om, survey, stock, year)` says whether the model was given that survey.
# * `public(survey)` is any table that is shipped.
fishery_surveys <- function(titles, read, was_known, public = function(survey) NULL) {
  mget(names(formals()))
}

# * `catch` is the title of the catch that statistics are about, named after its column.
# * `rule_shape(mp, given, detail)` has the `data`, `y` label, `legend` and `caption` of a rule's
#   plot. A `detail` below 1 takes fewer points.
# * `model_plots` and `result_plots` are further kinds of plot. Each has a function to `draw` it
#   and, for a result's report, a `title` and whether it `suits(om)`.
# * The explorer opens on the first of `presets()` and the procedure `start(om)`. It has `sliders`:
#   a `label`, `top`, `step` and any `stock` for each constant. It runs `stand_in(mp, om)` in the
#   place of a procedure, and draws a rule's shape with the observations `held(mp, om)`.
fishery_views <- function(catch, rule_shape, presets, start, sliders,
                          stand_in = function(mp, om) mp, held = function(mp, om) list(),
                          model_plots = list(), result_plots = list()) {
  mget(names(formals()))
}
