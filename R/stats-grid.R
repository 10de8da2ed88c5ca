# The statistics of several models together, and of results and grids alike.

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

# The mean of a procedure's `views` on several models. As in tuning, a stock's is over the weighted
# models that have it.
mean_view <- function(views, weights) {
  views <- views[weights > 0]
  weights <- weights[weights > 0]
  stocks <- in_stock_order(unlist(lapply(views, function(view) names(view$offered))))
  by_stock <- lapply(rlang::set_names(stocks), function(stock) {
    has <- vapply(views, function(view) stock %in% names(view$offered), TRUE)
    weighted_view(views[has], if (all(has)) weights else weights[has] / sum(weights[has]))
  })
  list(
    n_sim = views[[1]]$n_sim,
    offered = Map(function(view, stock) view$offered[[stock]], by_stock, stocks),
    terms = function(stock, statistic) by_stock[[stock]]$terms(stock, statistic)
  )
}

# For each of `results` and then for their mean, a view of each procedure.
grid_views <- function(results, weights, wanted) {
  models <- lapply(results, views_of, wanted, measures_of(results[[1]]))
  means <- lapply(rlang::set_names(names(models[[1]])), function(mp) {
    mean_view(lapply(models, `[[`, mp), weights)
  })
  c(models, list(weighted = means))
}

# The table f(a view per procedure) of a result; of a grid, one for each model and their mean.
by_model <- function(res, wanted, f) {
  res <- check_class(res, c("pelagic_result", "pelagic_grid"), c("run_mse", "run_grid"))
  table <- if (inherits(res, "pelagic_result")) {
    f(views_of(res, wanted))
  } else {
    rbindlist(lapply(grid_views(res$results, res$weights, wanted), f), idcol = "om")
  }
  if (nrow(table) == 0) refuse_statistic(wanted[1], "any stock")
  with_periods(table, measures_of(res))
}

with_periods <- function(table, measures) {
  if (!is.null(measures$periods) && nrow(table) > 0) {
    periods <- vapply(statistics_of(measures), FUN.VALUE = "", function(x) {
      years <- x[["limits"]][[1]]$period
      x[["period"]] %||% if (is.null(years)) NA_character_ else year_span(years)
    })
    set(table, j = "period", value = unname(periods[table$statistic]))
  }
  table[]
}
