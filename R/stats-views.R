# From runs to each statistic's values by replicate, for one model or for several together.

# What every run on a model shares, each part worked out when it is first needed. `unfished()` gives
# the run of the same replicates with no catch, or NULL.
model_facts <- function(om, measures, unfished) {
  facts <- rlang::env(
    om = om, periods = measures$periods, statistics = statistics_of(measures), contexts = list()
  )
  delayedAssign("capacities", carrying_capacities(om), assign.env = facts)
  delayedAssign("groups", draw_groups(om$draws), assign.env = facts)
  delayedAssign("unfished", unfished(), assign.env = facts)
  facts
}

# Takes no catch from the replicates of a result, and keeps what statistics need of that. Another
# version of the engine would give them other luck.
unfished_run <- function(res, measures) {
  idle <- Position(function(mp) mp$rule == "no_catch", res$procedures)
  if (!is.na(idle)) {
    return(res$runs[[idle]])
  }
  if ((res[["engine"]] %||% 1L) != engine_version) {
    return(NULL)
  }
  relative <- Filter(function(x) limit_statistic(x)$is_relative, measures$risk)
  wanted <- wanted_results(res$om, list(periods = measures$periods, risk = relative))
  job <- list(
    model = engine_model(res$om), mp = management_procedure("no_catch"), seed = res$seed,
    width = engine_width(res$width), keep = "summary", wanted = wanted,
    threads = check_threads(getOption("pelagicmse.threads", 2))
  )
  trim <- function(part) {
    list(tallies = lapply(part$tallies, function(t) {
      list(years_below = as.integer(t$years_below), final_biomass = t$final_biomass)
    }))
  }
  # A user's function gets the parts of the run itself, and so the same random numbers.
  size <- if (length(wanted$tasks) > 0) res$chunk_size else 20000L
  join_runs(lapply(replicate_ranges(res$n_sim, size), function(range) {
    sweep_after(res$n_sim)
    run <- run_part(c(job, range))
    run$periods[names(measures$periods)] <- lapply(run$periods[names(measures$periods)], trim)
    c(trim(run), list(periods = run$periods))
  }))
}

result_facts <- function(res, measures = measures_of(res)) {
  model_facts(res$om, measures, function() unfished_run(res, measures))
}

in_period <- function(run, period) if (is.null(period)) run else run$periods[[period]]

# What a statistic is worked out from: a run's `part`, its tally `t` for the stock and the `x` of
# statistic(). NULL if the run has not counted it for this stock.
tally_of <- function(run, facts, stock, about) {
  limit <- about[["limits"]][[stock]]
  period <- limit$span$key %||% about[["period"]]
  part <- in_period(run, period)
  if (!is.null(part$tallies[[stock]]) && is.null(limit) == is.null(about[["limits"]])) {
    key <- paste(stock, period)
    x <- facts$contexts[[key]] %||% new_context(run, facts, stock, period, limit$span)
    facts$contexts[[key]] <- x
    list(part = part, t = part$tallies[[stock]], x = x)
  }
}

# A function that gives a statistic's value in each replicate of a run, or NULL if the run does not
# have it for this stock.
replicate_source <- function(run, facts, stock, statistic) {
  about <- facts$statistics[[statistic]]
  found <- tally_of(run, facts, stock, about)
  if (!is.null(about$event)) {
    events <- found$part$events
    counts <- events[[joined(stock, about$event)]] %||% events[[about$event]]
    return(if (!is.null(counts)) function() counts / found$x$n_years)
  }
  if (!is.null(found) && about$exists(found$t, found$x)) function() about$value(found$t, found$x)
}

# The `x` of statistic(), which is the same for every run of these replicates. `span` is a limit's.
new_context <- function(run, facts, stock, period, span) {
  years <- if (!is.null(span)) span$period else if (!is.null(period)) facts$periods[[period]]
  x <- rlang::env(n_years = if (is.null(years)) facts$om$settings$horizon else length(years))
  n <- length(in_period(run, period)$tallies[[stock]]$years_below)
  thresholds <- run$thresholds[[stock]]
  if (!is.null(span)) delayedAssign("thresholds", limit_thresholds(span, facts$om))
  makeActiveBinding("threshold", function() rep_len(thresholds, n), x)
  makeActiveBinding("capacity", function() rep_len(facts$capacities[[stock]], n), x)
  delayedAssign("unfished", in_period(facts$unfished, period)$tallies[[stock]], assign.env = x)
  x
}

# Among `wanted`, the statistics that make sense for a stock in this run. Each names its base.
stock_statistics <- function(run, facts, stock, wanted) {
  bases <- vapply(facts$statistics[wanted], `[[`, "", "base")
  bases <- bases[!bases %in% fishery_of(facts$om)$model$lacks(facts$om, stock)]
  bases[vapply(
    names(bases), function(name) !is.null(replicate_source(run, facts, stock, name)), TRUE
  )]
}

replicate_terms <- function(run, facts, stock, statistic) {
  values <- replicate_source(run, facts, stock, statistic) %||% refuse_statistic(statistic, stock)
  as_terms(values(), facts$groups)
}

# Each run of a result as the statistics it has `offered` for each stock, and their `terms`.
# `wanted` is NULL for all.
views_of <- function(res, wanted = NULL, measures = measures_of(res)) {
  facts <- result_facts(res, measures)
  stocks <- rlang::set_names(reported_stocks(res$om))
  check_that(checkmate::check_character(wanted, min.len = 1, null.ok = TRUE), "statistics")
  for (name in wanted) check_choice(name, names(facts$statistics), "statistics")
  wanted <- unique(wanted) %||% listed_statistics(facts$statistics, limit_names_of(measures))
  lapply(res$runs, function(run) {
    list(
      n_sim = res$n_sim,
      offered = lapply(stocks, stock_statistics, run = run, facts = facts, wanted = wanted),
      terms = function(stock, statistic) replicate_terms(run, facts, stock, statistic)
    )
  })
}

listed_statistics <- function(all, limited) {
  names(all)[vapply(all, `[[`, TRUE, "is_listed") | names(all) %in% limited]
}

# A row for each stock and statistic of a view, with its `value` and `se`.
view_table <- function(view) {
  rbindlist(idcol = "stock", Map(function(bases, stock) {
    rbindlist(idcol = "statistic", Map(function(base, name) {
      sweep_after(view$n_sim)
      estimate(view$terms(stock, name), base)
    }, bases, names(bases)))
  }, view$offered, names(view$offered)))
}

# A result that an earlier release stored has no record of the limits that its procedures bring.
measures_of <- function(res) {
  res <- first_result(res)
  measures <- res[["measures"]]
  is_older <- res$format_version < 3 && is.null(measures$risk)
  if (is_older) with_limits(measures, brought_limits(res$procedures, measures)) else measures
}

# Those of a grid, or a run alone under the name "model".
results_of <- function(res) res[["results"]] %||% list(model = res)

models_of <- function(res) lapply(results_of(res), `[[`, "om")

# The results of a grid share their procedures and measures, so the first speaks for all.
first_result <- function(res) res[["results"]][[1]] %||% res
