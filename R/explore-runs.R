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
  key <- list(name, mp, names(measures), names(measures$risk))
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
    built_in <- Filter(function(x) !is.function(x$statistic), setup$measures$risk)
    runs(with_limits(setup$measures[names(setup$measures) %in% c("periods", "low_tac")], built_in))
  })
}

# A procedure's scorecard() on the models of a scope, with what has limits and the average catch.
scope_card <- function(setup, mp, scope, statistics) {
  card <- function() {
    results <- explored_results(setup, mp, scope)
    wanted <- c(limit_names_of(setup$measures), statistics, setup$statistic, "average_catch")
    wanted <- intersect(wanted, names(statistics_of(measures_of(results[[1]]))))
    scorecard(results, scope$shares[names(results)], wanted)
  }
  explored(setup, list(scope$is_set, scope$label, mp, statistics), card(), 200)
}

# The rows of that card which stand for the scope: its one model's, or the weighted means. Those
# with one of the `limits` have its `id`, `verdict` and any `fresh` value. If the scope is judged on
# its worst model, they are that model's.
scope_rows <- function(setup, mp, scope, statistics, limits = NULL) {
  card <- scope_card(setup, mp, scope, statistics)
  rows <- leading_rows(card)
  set(rows, j = c("id", "verdict", "fresh"), value = rep(list(NA_character_), 3))
  results <- explored_results(setup, mp, scope)
  limits <- lapply(limits, with_fields, is_worst = scope$over == "worst")
  verdicts <- limit_verdicts(results, scope$shares[names(results)], card, limits)
  for (id in names(limits)) {
    x <- rows_of(verdicts, id = id, om = rows$om[1])
    at <- which(rows$stock == x$stock & rows$statistic == x$statistic)
    fresh <- if (!is.na(x$fresh_value)) format_estimate(x$fresh_value, x$fresh_se, x$digits)
    set(rows, at, c("value", "se", "text", "id", "verdict", "fresh"), list(
      x$value, x$se, x$text, id, x$verdict, fresh %||% NA_character_
    ))
  }
  rows
}

# The `rows` of some candidates and then of no catch. Each has the candidate's `place` in the list,
# which is 0 for no catch. Those of the scope's `goals` come first, and the `limits` are those in
# force. `refusals` say why others have no rows, and `remarks` and `cautions` what the page must
# own up to.
compare_candidates <- function(setup, candidates, scope, values, statistics) {
  goals <- goals_in(setup, values, scope)
  limits <- limits_in(setup, values, scope)
  judge <- function(mp) {
    key <- list(scope$is_set, scope$label, mp, statistics, limits)
    explored(setup, key, size = 200, list(
      rows = scope_rows(setup, mp, scope, statistics, limits),
      blind = unique(blind_spots(explored_results(setup, mp, scope))$text),
      failed = failed_check_texts(mp)
    ))
  }
  found <- lapply(unname(candidates), function(candidate) {
    tryCatch(judge(candidate_procedure(candidate)), pelagicmse_error = function(e) {
      list(refusal = plain_message(e))
    })
  })
  # A sentence for each candidate's texts of one kind.
  said <- function(pattern, kind) {
    as.character(unlist(Map(function(x, label) {
      sprintf(pattern, label, x[[kind]])
    }, found, labels_of(candidates))))
  }
  unfished <- judge(management_procedure("no_catch"))
  rows <- rbindlist(lapply(c(found, list(unfished)), `[[`, "rows"), idcol = "place")
  # The page's own statistic is there for the empty boxes.
  places <- limit_places(rows, list(risk = goals))
  is_wanted <- !is.na(places) | rows$statistic %in% c(statistics, "average_catch")
  rows <- rows_at(rows, intersect(order(rows$place, places), which(is_wanted)))
  set(rows, j = "place", value = rows$place %% (length(found) + 1L))
  list(
    rows = rows, goals = goals, limits = limits, remarks = scope_remarks(candidates, scope, rows),
    cautions = c(said("Caution: %s %s", "failed"), said("Caution: under %s, %s", "blind")),
    refusals = said("%s cannot be run. %s", "refusal")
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
    if (!all(is.na(rows$fresh))) {
      "A tuned candidate's verdict takes in the check of its tuning on fresh replicates."
    },
    if (scope$over == "worst") {
      "For the reference set, a figure with a limit is the worst model's, and others are means."
    },
    sprintf(
      "%s is averaged over the models that have it.",
      stock_label(intersect(rows$stock[rows$is_partial], rows$stock[!is.na(rows$id)]))
    )
  )
}

# For each stock of a model, the biomass of its panels and its `catch` by year: five quantiles over
# replicates, and then two single replicates.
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
    panels <- biomass_panels(om, setup$measures)
    stocks <- vapply(panels, `[[`, "", "stock")
    lapply(rlang::set_names(unique(stocks)), function(stock) {
      column <- function(name) stock_series(future, om, stock, name)$value
      measures <- rlang::set_names(vapply(panels[stocks == stock], `[[`, "", "measure"))
      c(
        lapply(measures, function(name) summarise(column(name), years)),
        list(catch = summarise(column(names(setup$fishery$views$catch)), projected_years(om)))
      )
    })
  }
  explored(setup, list(name, mp, "fans"), fans(), 100)
}
