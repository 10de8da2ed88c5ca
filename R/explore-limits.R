# The explorer's limits. Its `goals` say what each is on, and the page holds their values, which are
# numbers named by id. A limit whose value is NA is not in force.

# Those that are given, or else those of the tunings. A limit need not suit all of some `presets`.
opening_limits <- function(risk, statistic, measures, procedures, models, are_presets) {
  if (is.null(risk)) {
    limits <- with_risk(measures, NULL, procedures, models)$risk
    is_first <- !is_repeated(limits)
    if (!all(is_first)) {
      note_unused("The candidates were tuned to different limits; the page opens with the first's.")
    }
    limits <- with_ids(lapply(limits[is_first], with_fields, mp = NULL))
  } else {
    stocks <- union(stocks_of(models), names(fishery_of(models[[1]])$draws$stocks))
    limits <- as_limits(risk, measures, stocks, statistic)
    suited <- Filter(function(om) all(vapply(limits, can_count, TRUE, om)), models)
    check_limits_on(limits, if (are_presets && length(suited) > 0) suited else models)
  }
  absent <- setdiff(limit_stocks(limits), stocks_of(models))
  if (length(absent) > 0) note_unused("No model has {.val {absent}}, so its limit is not used.")
  Filter(function(x) !x$stock %in% absent, limits)
}

# An empty box on the page's statistic, for each species that some model has no limit for. If only a
# component has the statistic, the box is for that.
blank_limits <- function(setup, mp) {
  scope <- setup$scopes[[setup$opening]]
  results <- explored_results(setup, mp, scope)
  if (length(setup$models) == length(results)) {
    note_idle_statistics(setup$measures, lapply(results, function(res) res$runs$mp))
  }
  given <- setup$measures$risk
  found <- rows_of(scope_card(setup, mp, scope, NULL), statistic = setup$statistic)$stock
  if (length(found) + length(given) == 0) refuse_statistic(setup$statistic, "any stock")
  stocks <- stocks_of(setup$models, main_stocks)
  lacking <- setdiff(stocks_of(scope$set$models), found)
  stocks <- if (any(found %in% stocks)) setdiff(stocks, lacking) else unique(found)
  stocks <- Filter(function(stock) {
    any(vapply(holders_of(setup$models, stock), function(om) {
      limited <- limited_species(countable(given, list(om)), list(om))
      !main_stock_of(list(om), stock) %in% limited
    }, TRUE))
  }, stocks)
  blanks <- lapply(stocks, function(stock) {
    with_fields(as_limits(0, setup$measures, stock, setup$statistic)[[1]], limit = NA_real_)
  })
  ids <- make.unique(c(names(given), stocks), "_")[length(given) + seq_along(stocks)]
  rlang::set_names(Map(function(x, id) with_fields(x, id = id), blanks, ids), ids)
}

# The goals that a scope has, as they were defined. An empty box gives way to another limit on its
# species.
goals_in <- function(setup, values, scope) {
  models <- scope$set$models
  goals <- countable(setup$goals, models)
  is_blank <- is.na(limit_values(goals))
  is_idle <- is_blank & is.na(values[names(goals)]) &
    main_stock_of(models, limit_stocks(goals)) %in% limited_species(goals[!is_blank], models)
  goals[!is_idle]
}

# The limits that are in force in a scope, with their values checked as if a user had typed them.
limits_in <- function(setup, values, scope) {
  goals <- goals_in(setup, values, scope)
  goals <- goals[!is.na(values[names(goals)])]
  if (length(goals) > 0) {
    lapply(goals, function(x) {
      x <- as_given(with_fields(x, limit = values[[x$id]]))
      check_limit_fits(x, "risk")
      x
    })
  }
}

# What a limit is called beside its box.
goal_label <- function(x) with_own_name(as.character(stock_label(x$stock)), x)

# The limits in words, above every view.
limits_banner <- function(setup, values, scope) {
  limits <- limits_in(setup, values, scope)
  sentences <- limit_sentences(limits, scope$set$models)
  heading <- if (is.null(limits)) "No limit is set, so there is no verdict." else "Limits:"
  if (setup$is_example && !is.null(limits)) heading <- "Example limits, which are nobody's policy:"
  shiny::tags$p(class = "limits", shiny::tags$strong(heading), paste(sentences, collapse = " "))
}
