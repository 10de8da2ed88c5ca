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
unfished_run <- function(res) {
  idle <- Position(function(mp) mp$rule == "no_catch", res$procedures)
  if (!is.na(idle)) {
    return(res$runs[[idle]])
  }
  if ((res[["engine"]] %||% 1L) != engine_version) {
    return(NULL)
  }
  job <- list(
    model = engine_model(res$om), mp = management_procedure("no_catch"), seed = res$seed,
    width = engine_width(res$width), keep = "summary",
    measures = list(periods = res[["measures"]]$periods),
    threads = check_threads(getOption("pelagicmse.threads", 2))
  )
  trim <- function(part) {
    list(tallies = lapply(part$tallies, function(t) {
      list(years_below = as.integer(t$years_below), final_biomass = t$final_biomass)
    }))
  }
  join_runs(lapply(replicate_ranges(res$n_sim, 20000L), function(range) {
    sweep_after(res$n_sim)
    run <- run_part(c(job, range))
    c(trim(run), list(periods = lapply(run$periods, trim)))
  }))
}

result_facts <- function(res) model_facts(res$om, res[["measures"]], function() unfished_run(res))

in_period <- function(run, period) if (is.null(period)) run else run$periods[[period]]

# A function that gives a statistic's value in each replicate of a run, or NULL if the run does not
# have it for this stock.
replicate_source <- function(run, facts, stock, statistic) {
  about <- facts$statistics[[statistic]]
  period <- about[["period"]]
  part <- in_period(run, period)
  tally <- part$tallies[[stock]]
  x <- facts$contexts[[stock]][[about$span]] %||% new_context(run, facts, stock, about)
  if (!is.null(about$event)) {
    counts <- part$events[[joined(stock, about$event)]] %||% part$events[[about$event]]
    return(if (!is.null(counts)) function() counts / x$n_years)
  }
  if (about$exists(tally, x)) function() about$value(tally, x)
}

# The `x` of statistic(), which is the same for every run of these replicates.
new_context <- function(run, facts, stock, about) {
  period <- about[["period"]]
  x <- rlang::env(
    n_years = if (is.null(period)) facts$om$settings$horizon else length(facts$periods[[period]])
  )
  n <- length(run$tallies[[stock]]$years_below)
  makeActiveBinding("threshold", function() rep_len(run$thresholds[[stock]], n), x)
  makeActiveBinding("capacity", function() rep_len(facts$capacities[[stock]], n), x)
  delayedAssign("unfished", in_period(facts$unfished, period)$tallies[[stock]], assign.env = x)
  facts$contexts[[stock]] <- c(facts$contexts[[stock]], rlang::set_names(list(x), about$span))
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
views_of <- function(res, wanted = NULL) {
  facts <- result_facts(res)
  stocks <- rlang::set_names(reported_stocks(res$om))
  check_that(checkmate::check_character(wanted, min.len = 1, null.ok = TRUE), "statistics")
  for (name in wanted) check_choice(name, names(facts$statistics), "statistics")
  wanted <- unique(wanted) %||% names(facts$statistics)
  lapply(res$runs, function(run) {
    list(
      n_sim = res$n_sim,
      offered = lapply(stocks, stock_statistics, run = run, facts = facts, wanted = wanted),
      terms = function(stock, statistic) replicate_terms(run, facts, stock, statistic)
    )
  })
}

# The statistics that all `views` offer, and that are means over replicates.
shared_means <- function(views) {
  offered <- lapply(views, `[[`, "offered")
  lapply(rlang::set_names(Reduce(intersect, lapply(offered, names))), function(stock) {
    each <- lapply(offered, `[[`, stock)
    shared <- each[[1]][Reduce(intersect, lapply(each, names))]
    shared[shared != "median_catch"]
  })
}

# Models share their luck, so they are weighted within each replicate.
weighted_view <- function(views, weights) {
  list(n_sim = views[[1]]$n_sim, offered = shared_means(views), terms = function(stock, statistic) {
    weigh_terms(lapply(views, function(view) view$terms(stock, statistic)), weights)
  })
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

# The table f(a view per procedure) of a result; of a grid, one for each model and their mean.
by_model <- function(res, wanted, f) {
  res <- check_class(res, c("pelagic_result", "pelagic_grid"), c("run_mse", "run_grid"))
  table <- if (inherits(res, "pelagic_result")) {
    f(views_of(res, wanted))
  } else {
    models <- lapply(res$results, views_of, wanted)
    models$weighted <- lapply(rlang::set_names(names(models[[1]])), function(mp) {
      weighted_view(lapply(models, `[[`, mp), res$weights)
    })
    rbindlist(lapply(models, f), idcol = "om")
  }
  if (nrow(table) == 0) refuse_statistic(wanted[1], "any stock")
  with_periods(table, measures_of(res))
}

measures_of <- function(res) first_result(res)[["measures"]]

# The results of a grid share their procedures and measures, so the first speaks for all.
first_result <- function(res) res[["results"]][[1]] %||% res

with_periods <- function(table, measures) {
  if (!is.null(measures$periods) && nrow(table) > 0) {
    periods <- vapply(statistics_of(measures), function(x) x[["period"]] %||% NA_character_, "")
    set(table, j = "period", value = unname(periods[table$statistic]))
  }
  table[]
}
