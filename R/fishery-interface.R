# How a fishery describes itself to the floors below it, which know it in no other way. A field with
# a default is one that few fisheries need. Throughout, `om` is one of its operating models and `mp`
# a procedure.

# `yardsticks(om, mp, seen)` has a yardstick() under the name of each observation, limit and catch,
# from whichever of a model, a procedure and a table of years are given. A stock's TAC is "tac",
# after its name if the fishery has several. `words` are for the reader of headers: the `species`
# and `areas` that matter wherever they stand, their `synonyms`, `fillers`, and a pattern for an
# `area_in_text`.
new_fishery <- function(name, title, frameworks, model, draws, rules, memory, engine, advice,
                        surveys, views, fitting, yardsticks, words = list()) {
  parts <- mget(names(formals()))
  presets <- unlist(lapply(rules$settings, function(x) names(x$default)), use.names = FALSE)
  presets <- rlang::set_names(unique(c(setdiff(presets, "custom"), "no_catch", "custom")))
  parts$rules$defaults <- lapply(presets, preset_defaults, settings = rules$settings)
  parts
}

# * `make(framework, given, draws, history, known)` builds a model from a user's arguments.
# * `arguments(om)` gives back those that are not `settings` or `known`, with `draws = NA` if the
#   draws must come from a file.
# * `idle(om)` names the settings that it ignores, each with a remedy.
# * `known(framework, start_year)` is a preset's table of what is known, and `own_known(om)` the one
#   that makes this model again, or NULL if it needs none.
# * `calendar(om)` names the `census` at which stocks are counted, and has that with a preposition
#   in `at`. It gives the `delay` in years from the opening census to the first year that is fished,
#   and the `lag` from a census to the year that sees its survey. `spawning_at(om)` says when
#   the spawners are counted.
# * `measures(om)` gives the biomass that each simulated stock's risk is about.
# * `thresholds(om)` and `capacities(om)` have a value per draw for each reported stock.
#   `threshold_words(om, stock)` says what that threshold is, or is NULL for a given number.
# * `lacks(om, stock)` names the statistics that make no sense for a stock.
# * `biology(om, stock)` and `describe(om)` are further lines for reports and for print.
# * `reported(om)` is named after the stocks that have statistics, and gives each one's main stock.
# * `defaults(om)` are those that this model has in place of its framework's.
# * `notes(om)` has, for each species, the `topic` and `text` of what the fit behind it assumed.
# * `added` has further settings for added_settings().
# * `most_landed` is the largest share of a limit that a scenario may land, and `varies_catches(om)`
#   says whether it matters, even with no scenario, that a known limit was also caught.
fishery_model <- function(make, settings, arguments, idle, known, own_known, calendar, measures,
                          thresholds, threshold_words, capacities, lacks, biology, describe,
                          reported = function(om) rlang::set_names(om$stocks),
                          defaults = function(om) list(), notes = function(om) list(),
                          most_landed = 1, varies_catches = function(om) FALSE,
                          spawning_at = function(om) calendar(om)$at, added = list()) {
  mget(names(formals()))
}

# * `specs` and `history_specs` are the columns of draws. `oldest(stocks)` is their last age, and
#   `age_hint` is said of one beyond it.
# * `stocks` has each stock's label if their names are fixed.
# * `version(parameters)` is the oldest version of the file that holds the draws.
# * As draws are read, a curve that is given by its steepness is worked out, unless the fishery
#   `keeps_steepness`. `lacking(tables, supplement)` lists what keeps them from serving, and
#   `tidy(tables)` goes before they are numbered. `finish(tables, supplement, is_intact, label)`
#   makes the last checks, and returns any further clause of their source.
# * `checks(sets)` is what a mixture keeps of the checks on the fits behind its sets.
# * `refused` and `seasonal` are as in table_layout().
# * `calendar` names the settings, all whole numbers, that an assessment's draws bring with them.
fishery_draws <- function(specs, history_specs, oldest, age_hint, finish, refused, checks,
                          stocks = NULL, version = function(parameters) 2L, keeps_steepness = FALSE,
                          lacking = function(tables, supplement) NULL, tidy = identity,
                          seasonal = character(), calendar = character()) {
  mget(names(formals()))
}

# * `settings` are the constants, and the rules are those that they have defaults for.
# * `controls` are the constants that are tuned. Each has its usual `range` and any main `stock`
#   that it is for, which is NA if it is tuned only on request. Two may be `traded` on a curve.
# * `complete(rule, settings, given)` checks a new procedure, and returns its further fields.
# * `check_constants(settings, given)` and `check_pairing(mp, om)` refuse what cannot be run.
# * `limits` has a row for each limit, in the engine's order: its `title`, `unit` and `stage`, the
#   `earlier` one that it revises, and whether it `stands` at that one's value until then.
# * `january` and `mid_year` name the observations.
# * `ask_january(asker, obs, announced)` and `ask_mid_year(asker, obs, announced, decided, january)`
#   put their question to a user's procedure through decide(). `announced` names the limits that it
#   cannot change, `january` is its first answer, and `decided` has the limits that came of that.
# * `managed(mp, om)` gives the main stocks that a procedure sets limits for.
# * In a `tie`, one constant is the `follower` of a `leader`, at a usual `ratio` that an `argument`
#   of the searches can change.
# * `options` has, for each further argument of a user's procedure, a function of the procedure that
#   gives it back, or NULL for the default. `caveats` are what a reader should know of each rule.
# * `blind_spot(mp, om, sets)` says what a run of the procedure does not test, though the model
#   seems to, or is NULL. `sets` names the limits that a user's procedure returned.
fishery_rules <- function(settings, controls, complete, check_constants, check_pairing, limits,
                          january, mid_year, ask_january, ask_mid_year,
                          managed = function(mp, om) om$stocks, tie = NULL, options = NULL,
                          caveats = NULL, blind_spot = function(mp, om, sets) NULL) {
  mget(names(formals()))
}

# For recent(), and for missed surveys.
# * `previous` names each observation that repeats last year's limit, and then that limit.
# * `late` values, the `catches` among them, are known only in the next year. The engine shows each
#   then, with "previous_" in front of its name.
# * `past(om)` has the real years before a projection, as a list of columns. `tidy(past)` mends what
#   linking a year to the next has got wrong.
# * `lacks(om)` names what a model does not simulate.
# * `missable` has a missable() for each observation that needs a survey. `relied_on(mp)` names
#   those whose surveys a built-in rule may use in another year, or through a forecast.
# * `forecast(recalled, model, year, draws)` makes what a user's rule forecasts from, out of the
#   engine's Recall.
fishery_memory <- function(previous, catches, past, lacks, missable, late = catches,
                           tidy = identity, relied_on = function(mp) NULL, forecast = NULL) {
  mget(names(formals()))
}

# An observation from the "biomass" or "recruit" `survey` of any of `stocks`, or of all for NULL.
# Built-in rules set these `limits` from it, and a stand-in for it may be `scaled` down.
missable <- function(survey, limits, stocks = NULL, scaled = TRUE) mget(names(formals()))

# * `model(om, known)` and `procedure(mp, model, rows)` are the lists that the fishery's C++ reads.
#   In advice `model` is any that the recall has, and `rows` has the observations.
# * `trajectories(columns, model)` and `limits(decisions, om, procedure)` name what comes back.
# * `outcomes` names further yearly series of the engine's, as a user's statistic is given them.
fishery_engine <- function(model, procedure, trajectories, limits, outcomes = NULL) {
  mget(names(formals()))
}

# For recommend_tac(). `x` is a table of observations with the columns of `specs`; `at` is its
# place.
# * `results` are further columns of the fishery's own output, which may be passed back.
# * `check(x, at)` checks what a row must agree on, in place.
# * A value in a column of `opens_mid_year` makes a row one of mid-year, as those observations do.
# * `needed(mp, x, is_mid_year)` and `optional(mp, is_mid_year, stage)` mark rows for each column.
# * `inputs(mp, x, at)` are further columns for the engine.
# * `limits(mp, decisions, is_mid_year, stage)` makes the table of advice.
# * `texts(limit, x, constants, workings)` explains each step, and `remarks(mp, limits, limit)`
#   their outcome.
# * `recall(mp, input, past, om)` has what a rule knows beyond its row: the Recall for the `engine`
#   and any `model`, the columns that those have `used`, and a user's rule's `forecast(row)`.
# * If advice can rest on a model, `assessed(om)` gives the observations that the model holds. Its
#   attribute `stand_ins` names those that a user may replace. `options(om, limits, x, recall)` is
#   the table of catch options that goes with advice on the observations `x`.
fishery_advice <- function(specs, check, needed, optional, limits, texts, results = NULL,
                           opens_mid_year = NULL, inputs = function(mp, x, at) list(),
                           remarks = function(mp, limits, limit) NULL,
                           recall = function(mp, input, past, om) NULL, assessed = NULL,
                           options = NULL) {
  mget(names(formals()))
}

# For reality_check().
# * `titles` are named after the biomass survey and the recruit survey.
# * `read(x, survey, om)` gives the `stock`, `year` and `observed` value of each of a user's rows.
# * `was_known(om, kind, stock, year)` says whether the model was given that "biomass" or "recruit"
#   survey, or the "catch" that was taken.
# * `public(survey)` is any table that is shipped.
fishery_surveys <- function(titles, read, was_known, public = function(survey) NULL) {
  mget(names(formals()))
}

# * `rule_shape(mp, given, om, detail)` has the `panels` of a rule's plot, any `legend`, and its
#   `caption(limit)`. A panel has a `title`, the `cases` to advise on at a `stage`, the `series` of
#   each, the `survey` along its axis and what that is (`against`), and the `limits` it may show.
#   It may have a `history`. The shape may have an `mp` or an `om` that is drawn in their place.
# * The explorer opens on the first of `presets()` and the procedure `start(om)`. It has `sliders`:
#   a `label`, `top`, `step` and any `stock` for each constant. It runs `stand_in(mp, om)` in the
#   place of a procedure. Given nothing at all, it opens on the `mp` and `risk` of `example()`.
# * `catch` is the title of the catch that statistics are about, named after its column.
# * `plots` are further kinds of plot. Each has the class that it is `of` and a function to `draw`
#   it. One for a result's report also has a `title`, and whether it `suits(om)`.
fishery_views <- function(rule_shape, presets, start, sliders, stand_in = function(mp, om) mp,
                          catch = c(catch = "Catch (kt)"), plots = list(), example = NULL) {
  mget(names(formals()))
}

# For fishery_data() and condition_om(). A fit's `plan` has its `framework`, `data` and
# `final_year`, and it has an assessment under the `name` of each species or stock.
# * `data(framework, tables, latest)` reads the tables that a user has given, and `check_data(data)`
#   does so again. `condition(framework, data, final_year, given, sampling)` makes a fit, and
#   `given` has the user's other arguments.
# * `model(plan, name, options, ahead)` is as in assessment-model.R, and runs on for `ahead` years.
#   `options(fit, name)` are those of a fit.
# * `draws(model, reports)` gives `parameters` and a `history`, and `annual(model, report)` the
#   table of that name. `assumed(model, report)` has any sentences that only the estimates can fill
#   in.
# * `notes(fit, name)` has sentences on its `Data` and what is `Fixed`, for reports.
# * `pairs(fit)` has each `stock`'s `ssb` and its `recruits`, and what kind of `years` they are of.
# * `census(fit)` is when stocks are counted, and `titles` has words for plots. The last
#   `recruit_delay` recruitments have not been seen.
fishery_fitting <- function(data, check_data, condition, model, options, draws, annual, notes,
                            pairs, census, titles, recruit_delay,
                            assumed = function(model, report) NULL) {
  mget(names(formals()))
}
