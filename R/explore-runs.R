# The explorer's numbers. Each procedure is run on each model by itself, and the latest runs are
# kept, so that moving a slider runs nothing but the one candidate.

# The store has room for this many replicates, which take about 100 MB without periods.
explored <- function(setup, key, value, size) cached("run", value, key, 5e5, size, setup$store)

explored_run <- function(setup, mp, name, measures = setup$measures, keep = "summary") {
  run <- function() {
    suppressMessages(said_already(run_models(
      setup$models[name], list(mp = mp), measures, setup$n_sim, setup$seed, setup$threads, keep,
      Inf, NULL, usual_chunk_size
    )))[[1]]
  }
  key <- list(name, mp, names(measures))
  if (keep == "summary") {
    return(explored(setup, key, run(), setup$n_sim))
  }
  # The years are too large to keep, but the rest serves the tables too.
  res <- run()
  runs <- lapply(res$runs, function(run) run[!names(run) %in% c("trajectories", "limits")])
  explored(setup, key, replace(res, c("runs", "keep"), list(runs, "summary")), setup$n_sim)
  res
}

# A procedure's result on each model that counts in `scope`. A user's statistic may have no value
# without a catch, and no catch then has the built-in ones alone.
explored_results <- function(setup, mp, scope) {
  runs <- function(measures) {
    lapply(rlang::set_names(scope$counted), function(name) {
      explored_run(setup, stand_in(mp, scope), name, measures)
    })
  }
  tryCatch(runs(setup$measures), pelagicmse_error = function(e) {
    if (mp$rule != "no_catch") stop(e)
    runs(setup$measures[names(setup$measures) != "statistics"])
  })
}

# A procedure's rows of scorecard() that stand for the scope: its one model's, or the weighted
# means. If it is judged on its worst model, the statistic that has limits is that model's.
scope_rows <- function(setup, mp, scope, statistics) {
  rows <- function() {
    results <- explored_results(setup, mp, scope)
    wanted <- c(statistics, setup$statistic, "average_catch")
    wanted <- intersect(wanted, names(statistics_of(results[[1]][["measures"]])))
    card <- scorecard(results, scope$shares[names(results)], wanted)
    rows <- rows_of(card, om = if (length(results) > 1) "weighted" else names(results))
    if (scope$over == "worst") {
      each <- rows_of(card, om = names(results), statistic = setup$statistic)
      worst <- unique(rows_at(each, order(-scope$set$sign * each$value)), by = "stock")
      rows <- unique(rbind(worst, rows), by = c("stock", "statistic"))
    }
    rows_at(rows, order(match(rows$stock, card$stock), match(rows$statistic, wanted)))
  }
  key <- list(scope$is_set, scope$label, mp, statistics)
  explored(setup, key, rows(), 200)
}

# The `rows` of some candidates and then of no catch. Each has the candidate's `place` in the list,
# which is 0 for no catch, any `limit`, and whether that is `met`. `refusals` say why others have no
# rows, and `remarks` what the page must own up to.
compare_candidates <- function(setup, candidates, scope, limits, statistics) {
  limits <- limits_in(setup, limits, scope)
  found <- lapply(candidates, function(candidate) {
    tryCatch(
      scope_rows(setup, candidate_procedure(candidate), scope, statistics),
      pelagicmse_error = plain_message
    )
  })
  failed <- vapply(found, is.character, NA)
  unfished <- scope_rows(setup, management_procedure("no_catch"), scope, statistics)
  rows <- rbindlist(unname(c(replace(found, failed, list(NULL)), list(unfished))), idcol = "place")
  limit <- unname(c(limits, NA_real_)[rows$stock])
  limit[rows$statistic != setup$statistic] <- NA
  set(rows, j = c("place", "limit"), value = list(rows$place %% (length(found) + 1L), limit))
  rows <- judge_rows(rows, setup$about$more_is_better)
  list(
    rows = rows, limits = limits, remarks = scope_remarks(candidates, scope, rows),
    refusals = sprintf("%s cannot be run. %s", labels_of(candidates)[failed], unlist(found[failed]))
  )
}

scope_remarks <- function(candidates, scope, rows) {
  rules <- vapply(candidates, function(x) stand_in(x$mp, scope)$rule, "")
  changed <- rules != vapply(candidates, function(x) x$mp$rule, "")
  c(
    sprintf(
      "On %s, %s is run as \"%s\", with the constants that they share.", scope$label,
      labels_of(candidates)[changed], rules[changed]
    ),
    if (scope$over == "worst") {
      "For the reference set, a figure with a limit is the worst model's, and others are means."
    },
    sprintf(
      "%s is averaged over the models that have it.",
      stock_label(intersect(rows$stock[rows$is_partial], rows$stock[!is.na(rows$limit)]))
    )
  )
}

# The limits that have been set on the stocks of this scope.
limits_in <- function(setup, limits, scope) {
  limits <- limits[!is.na(limits) & names(limits) %in% names(scope$set$holders)]
  if (length(limits) > 0) check_limits_on(setup$about, limits, names(limits))
}

# For each stock of a model, its `biomass` and `catch` by year: five quantiles over replicates, and
# then two single replicates.
explored_fans <- function(setup, mp, name) {
  fans <- function() {
    om <- setup$models[[name]]
    measures <- if (mp$rule != "no_catch") setup$measures
    future <- explored_run(setup, mp, name, measures, "all")$runs$mp$trajectories
    years <- census_years(om)
    summarise <- function(x, shown) {
      x <- matrix(x, length(years))[years %in% shown, , drop = FALSE]
      q <- apply(x, 1, stats::quantile, c(0.05, 0.25, 0.5, 0.75, 0.95), names = FALSE)
      list(years = shown, quantiles = t(q), replicates = x[, 1:2, drop = FALSE])
    }
    lapply(rlang::set_names(om$stocks), function(stock) {
      column <- function(name) future[[name]][future$stock == stock]
      list(
        biomass = summarise(column(risk_measures(om)[[stock]]), years),
        catch = summarise(column(names(setup$fishery$views$catch)), projected_years(om))
      )
    })
  }
  explored(setup, list(name, mp, "fans"), fans(), 100)
}

# The tuned `values`, if there are any, and a `text` that says how it went.
tune_candidate <- function(setup, candidate, scope, limits) {
  notes <- character()
  note <- function(condition) {
    if (!inherits(condition, "pelagicmse_unused")) notes <<- c(notes, plain_message(condition))
    rlang::cnd_muffle(condition)
  }
  tryCatch(pelagicmse_error = function(e) list(text = plain_message(e)), {
    arguments <- search_arguments(setup, candidate, scope, limits)
    mp <- stand_in(candidate_procedure(candidate), scope)
    tuned <- withCallingHandlers(
      do.call(tune_mp, c(list(mp = mp), scope$arguments, arguments)),
      message = note
    )
    t <- tuning_table(tuned)
    fresh <- paste(stock_label(t$stock), format_estimate(t$fresh_value, t$fresh_se, t$statistic))
    values <- as.list(tuned$tuning$values)
    list(values = values, text = paste(collapse = "\n", c(sprintf(
      "Tuned to %s. On fresh random numbers, that gives: %s.", describe_values(values),
      paste(fresh, collapse = "; ")
    ), notes)))
  })
}

# What tune_mp() and trade_off_curve() need besides the scope and the procedure.
search_arguments <- function(setup, candidate, scope, limits) {
  limits <- limits_in(setup, limits, scope) %||% abort("Set a limit first.")
  ranges <- searched_ranges(candidate, scope, limits)
  if (length(ranges) == 0) abort("Choose a parameter to tune.")
  whole <- whole_parameters(candidate, ranges)
  if (length(whole) > 0) abort("{.arg {whole}} cannot be tuned, as it moves in whole steps.")
  tie <- tie_of(stand_in(candidate$mp, scope))
  c(
    list(risk = limits, n_sim = setup$n_sim, seed = setup$seed, parameter = names(ranges)),
    list(range = ranges), rlang::rep_named(tie$argument, list(tie_ratio(candidate)))
  )
}

# The page's run or grid, made as a user would make it, for the downloads.
whole_run <- function(setup, procedures, scope) {
  shown <- lapply(procedures, stand_in, scope)
  shown[[free_label("No catch", names(shown))]] <- management_procedure("no_catch")
  run <- function(procedures) {
    bytes <- setup$n_sim * vapply(setup$models[names(scope$shares)], year_bytes, 0)
    said_already(do.call(if (scope$is_set) run_grid else run_mse, c(
      scope$arguments[names(scope$arguments) %in% c("om", "weights")], scope$measures,
      list(mp = procedures, n_sim = setup$n_sim, seed = setup$seed),
      list(keep = if (sum(bytes) * length(procedures) > 2e9) "summary" else "all")
    )))
  }
  # A user's statistic may have no value without a catch.
  tryCatch(run(shown), pelagicmse_error = function(e) {
    res <- run(utils::head(shown, -1))
    cli::cli_inform(
      "The download has no run without a catch, as a statistic of yours has no value there.",
      class = "pelagicmse_left_out"
    )
    res
  })
}

# R code for the numbers of the page. `x` is its whole_run(), and the candidate is at `place`.
view_code <- function(x, setup, candidate, place, scope, limits) {
  models <- setup$models[names(scope$shares)]
  search <- tryCatch(
    search_arguments(setup, candidate, scope, limits),
    pelagicmse_error = function(e) NULL
  )
  needs_file <- vapply(models, function(om) grepl("read_draws(", model_code(om), fixed = TRUE), NA)
  files <- if (scope$is_set) {
    sprintf("write_draws(om[[%1$d]], \"draws%1$d.csv\")", seq_along(models))
  } else {
    "write_draws(om, \"draws.csv\")"
  }
  c(
    sprintf("# First store the draws of the model that you gave: %s", files[needs_file]),
    rerun_code(x), "print(x)", "print(autoplot(x))",
    if (length(search$parameter) == 2) curve_code(x, place, scope, search)
  )
}

curve_code <- function(x, place, scope, search) {
  given <- c(search, Filter(length, scope$arguments[!names(scope$arguments) %in% "om"]))
  code <- values_code(given[names(given) != "statistics"])
  path <- if (scope$is_set) "%s$results[[1]]$measures" else "%s$measures"
  code$statistics <- statistics_code(measures_of(x)$statistics, path)
  call <- call_code("trade_off_curve", c(list("om", sprintf("mp[[%d]]", place)), code))
  c(paste("curve <-", call), "print(autoplot(curve))")
}
