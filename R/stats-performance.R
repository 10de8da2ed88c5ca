# Each statistic's label, and its value in one replicate from the engine's tally `t`. `x`
# holds the replicate's threshold and capacity, and the horizon. A statistic of an `event` is the
# share of years in which it happens.
statistics <- list(
  risk = list("Risk", function(t, x) as.double(t$years_below > 0)),
  share_below = list("Share of years below threshold", function(t, x) t$years_below / x$horizon),
  average_catch = list("Average catch (kt)", function(t, x) t$directed_catch / x$horizon),
  median_catch = list("Median catch (kt)", function(t, x) t$directed_catch / x$horizon),
  catch_variation = list("Annual variation in catch", function(t, x) {
    t$variation / (x$horizon - 1) / pmax(t$directed_catch / x$horizon, 1e-100)
  }),
  average_bycatch = list("Average bycatch (kt)", function(t, x) t$bycatch / x$horizon),
  final_biomass = list("Final biomass (kt)", function(t, x) t$final_biomass),
  final_over_threshold = list(
    "Final / threshold", function(t, x) over(t$final_measure, x$threshold)
  ),
  lowest_over_threshold = list("Lowest / threshold", function(t, x) {
    over(t$lowest_measure, x$threshold)
  }),
  final_over_capacity = list("Final / capacity", function(t, x) t$final_biomass / x$capacity),
  lowest_over_capacity = list("Lowest / capacity", function(t, x) t$lowest_biomass / x$capacity),
  closure_frequency = list("Share of years closed", event = "closed"),
  exceptional_frequency = list("Share of years exceptional", event = "exceptional"),
  capped_frequency = list("Share of years capped", event = "harvest_capped")
)

# How often it happened in each replicate: to this stock, or else to the whole fishery.
event_counts <- function(run, stock, event) {
  run$events[[aged(stock, event)]] %||% run$events[[event]]
}

over <- function(x, threshold) x / pmax(threshold, 1e-100)

# The statistics that make sense for a stock in this run.
stock_statistics <- function(run, om, stock) {
  is_counted <- function(x) is.null(x$event) || !is.null(event_counts(run, stock, x$event))
  setdiff(names(Filter(is_counted, statistics)), fishery_of(om)$model$lacks(om, stock))
}

# What every run on a model shares, each part worked out when it is first needed.
model_facts <- function(om) {
  facts <- rlang::env(om = om)
  delayedAssign("capacities", carrying_capacities(om), assign.env = facts)
  delayedAssign("groups", draw_groups(om$draws), assign.env = facts)
  facts
}

# A statistic's value in each replicate of a run.
replicate_values <- function(run, facts, stock, statistic) {
  tally <- run$tallies[[stock]]
  by_replicate <- function(x) rep_len(x, length(tally$years_below))
  x <- rlang::env(horizon = facts$om$settings$horizon)
  event <- statistics[[statistic]]$event
  if (!is.null(event)) {
    return(event_counts(run, stock, event) / x$horizon)
  }
  delayedAssign("threshold", by_replicate(run$thresholds[[stock]]), assign.env = x)
  delayedAssign("capacity", by_replicate(facts$capacities[[stock]]), assign.env = x)
  statistics[[statistic]][[2]](tally, x)
}

replicate_terms <- function(run, facts, stock, statistic) {
  as_terms(replicate_values(run, facts, stock, statistic), facts$groups)
}

estimate_of <- function(run, facts, stock, statistic) {
  estimate(replicate_terms(run, facts, stock, statistic), statistic)
}

# Each run of a result as the statistics it has `offered` for each stock, and their `terms`.
views_of <- function(res) {
  facts <- model_facts(res$om)
  stocks <- rlang::set_names(reported_stocks(res$om))
  lapply(res$runs, function(run) {
    list(
      offered = lapply(stocks, stock_statistics, run = run, om = res$om),
      terms = function(stock, statistic) replicate_terms(run, facts, stock, statistic)
    )
  })
}

# The statistics that all `views` offer, and that are means over replicates.
shared_means <- function(views) {
  offered <- lapply(views, `[[`, "offered")
  lapply(rlang::set_names(Reduce(intersect, lapply(offered, names))), function(stock) {
    setdiff(Reduce(intersect, lapply(offered, `[[`, stock)), "median_catch")
  })
}

# Models share their luck, so they are weighted within each replicate.
weighted_view <- function(views, weights) {
  list(offered = shared_means(views), terms = function(stock, statistic) {
    weigh_terms(lapply(views, function(view) view$terms(stock, statistic)), weights)
  })
}

by_statistic <- function(offered, f) {
  rbindlist(Map(function(names, stock) {
    rbindlist(lapply(rlang::set_names(names), f, stock = stock), idcol = "statistic")
  }, offered, names(offered)), idcol = "stock")
}

# The table f(a view per procedure) of a result; of a grid, one for each model and their mean.
by_model <- function(res, f) {
  check_class(res, c("pelagic_result", "pelagic_grid"), "run_mse")
  if (inherits(res, "pelagic_result")) {
    return(f(views_of(res)))
  }
  models <- lapply(res$results, views_of)
  models$weighted <- lapply(rlang::set_names(names(models[[1]])), function(mp) {
    weighted_view(lapply(models, `[[`, mp), res$weights)
  })
  rbindlist(lapply(models, f), idcol = "om")
}

#' Performance statistics, with Monte Carlo standard errors
#'
#' Every statistic covers the operating model's horizon (2017-2036 for `"omp17"`) and is a
#' mean over replicates, except `median_catch`.
#'
#' | statistic | in one replicate |
#' |---|---|
#' | `risk` | 1 if the stock is below its threshold in at least one year |
#' | `share_below` | the share of years below it |
#' | `average_catch` | mean yearly directed catch, kt |
#' | `median_catch` | the same, but the median over replicates is taken |
#' | `catch_variation` | mean absolute change between years, over the mean catch; 0 with no catch |
#' | `average_bycatch` | mean yearly sardine bycatch of all ages, kt |
#' | `final_biomass` | biomass in the last year, kt |
#' | `final_over_threshold`, `lowest_over_threshold` | last and lowest year over the threshold |
#' | `final_over_capacity`, `lowest_over_capacity` | the same over carrying capacity |
#' | `closure_frequency` | the share of years in which bycatch closes the anchovy fishery |
#' | `exceptional_frequency` | the share of years in exceptional circumstances |
#' | `capped_frequency` | the share of years in which a single stock cannot give its limit |
#'
#' A stock gets the statistics that make sense for it. A [single_stock] is measured at the start of
#' each year, against its `threshold`, and its capacity is the biomass at which mean recruitment
#' just replaces it unfished.
#'
#' South African stocks are measured in November. By default the threshold is each draw's own mean
#' 1991-94 biomass for sardine, and its lowest past spawning biomass for anchovy, which is therefore
#' measured by spawning biomass. With two components, `"sardine"` is their total, and each one's
#' carrying capacity allows for the fish that move from the west to the south.
#'
#' `se` measures the error that comes from using a finite number of replicates and of posterior
#' draws. It is not the uncertainty about the stock. Replicates that use the same draw are
#' counted as one cluster, so once they outnumber the draws, `se` levels off and only more draws
#' can lower it. Draws are taken to be independent of each other, so thin a chain that is not.
#' A model of one draw has only the error of its replicates, and a single replicate has `NA`.
#'
#' @param res Object from [run_mse()] or [run_grid()].
#' @return A data.table with a row per `mp`, `stock` and `statistic`: `value`, `se`. A grid's
#'   also has `om`, in which `"weighted"` is the weighted mean over operating models of each
#'   statistic that they all have, except the median.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), seed = 1)
#' performance_table(result)[statistic %in% c("risk", "average_catch")]
#' @export
performance_table <- function(res) {
  by_model(res, function(views) {
    rbindlist(lapply(views, function(view) {
      by_statistic(view$offered, function(stock, statistic) {
        estimate(view$terms(stock, statistic), statistic)
      })
    }), idcol = "mp")
  })
}

#' Differences between procedures, replicate by replicate
#'
#' Every procedure meets the same luck, so the standard error of a paired difference is
#' usually far smaller than those of the two statistics. The median catch is left out, as a
#' difference of medians is not a mean of differences.
#'
#' @inheritParams performance_table
#' @param reference String: the procedure that is subtracted. `NULL` is the first.
#' @return A data.table like [performance_table()], with `reference`, `difference` and `se`.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("omp02"))
#' result <- run_mse(operating_model("omp17"), procedures, seed = 1, keep = "summary")
#' paired_differences(result)[statistic %in% c("risk", "average_catch")]
#' @export
paired_differences <- function(res, reference = NULL) {
  by_model(res, function(views) {
    if (length(views) < 2) abort("{.arg res} has one procedure; a difference needs two.")
    reference <- check_choice(reference %||% names(views)[1], names(views), "reference")
    base <- views[[reference]]
    rbindlist(lapply(views[names(views) != reference], function(view) {
      gaps <- weighted_view(list(view, base), c(1, -1))
      by_statistic(gaps$offered, function(stock, statistic) {
        gap <- estimate(gaps$terms(stock, statistic), statistic)
        list(reference = reference, difference = gap$value, se = gap$se)
      })
    }), idcol = "mp")
  })
}

headline_rows <- function(table) rows_of(table, statistic = c("risk", "average_catch"))
