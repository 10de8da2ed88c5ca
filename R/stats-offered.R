# The statistics that a run can give: its limits, the built-in ones and a user's own, over the
# horizon and over any periods.

own_statistic <- function(f, name, column = own_column(name)) {
  about <- about_own(f)
  title <- about$label %||% in_words(name)
  entry <- statistic(
    about$label %||% name,
    about$description %||% "This is the mean over futures of a statistic of yours.",
    function(t, x) t[[column]], title, lower_first(title), "own", digits = NA,
    exists = function(t, x) !is.null(t[[column]]) && !anyNA(t[[column]]),
    more_is_better = c(about$better == "higher", NA)[1]
  )
  c(entry, list(description = about$description))
}

# Every statistic of a run with these `measures`, under its name in tables. Each also has the name
# of its `base` statistic, and any `period`. One that stands for a limit has those `limits` by
# stock.
statistics_of <- function(measures) {
  all <- c(built_in_statistics, Map(own_statistic, measures$statistics, names(measures$statistics)))
  all <- Map(c, all, base = names(all))
  all <- c(all, unlist(recursive = FALSE, lapply(names(measures$periods), function(period) {
    rlang::set_names(lapply(all, function(x) {
      utils::modifyList(x, list(label = paste0(x$label, ", ", period), period = period))
    }), joined(names(all), period))
  })))
  own <- list()
  for (limit in Filter(function(x) !x$name %in% names(all), measures$risk)) {
    limits <- replace(own[[limit$name]]$limits %||% list(), limit$stock, list(limit))
    own[[limit$name]] <- c(limit_statistic(limit), list(limits = limits))
  }
  c(own, all)
}

# The entry of the catalogue that a limit makes.
limit_statistic <- function(limit) {
  is_own <- is.function(limit$statistic)
  about <- if (is_own) {
    own_statistic(limit$statistic, limit$name, own_column(limit$own_name %||% "value"))
  } else if (limit$statistic == "leftward_shift") {
    leftward_shift(limit$probability)
  } else {
    built_in_statistics[[limit$statistic]]
  }
  if (!is.null(limit$relative)) about <- relative_to_unfished(about, limit$relative)
  about$is_listed <- TRUE
  c(about, list(base = if (is_own) "own" else limit$statistic, period = limit$period_name))
}

# The entry of `statistics_of()` that a user's `statistic` names.
chosen_statistic <- function(statistic, measures) {
  all <- statistics_of(measures)
  all[[check_choice(statistic, names(all))]]
}

refuse_statistic <- function(statistic, stock) {
  abort(c(
    "There is no {.arg statistic} {.val {statistic}} for {stock} here.",
    i = if (startsWith(statistic, "low_tac_frequency")) "Give its level in {.arg low_tac}.",
    i = if (startsWith(statistic, "risk_over_unfished")) "It has no risk when it is not fished.",
    i = if (!any(startsWith(statistic, names(built_in_statistics)))) {
      "A statistic of yours may give no value there, and a ratio has none if it is 0 with no catch."
    }
  ))
}

# The limits that define a risk, as opposed to those on a catch. One on a user's statistic may.
risk_limits <- function(measures) {
  Filter(function(x) !limit_statistic(x)$of %in% c("catch", "tac"), measures$risk)
}

# The main stocks of `models` that have one of these `limits`, themselves or on a component.
limited_species <- function(limits, models) unique(main_stock_of(models, limit_stocks(limits)))

# Those for which a group has chosen its own risk.
stocks_with_risk <- function(measures, models) limited_species(risk_limits(measures), models)

# What is shown first of a result or a grid: its limits, the built-in risk where nobody chose
# another, catch, any target of a tuning and what the user has asked for.
headline_statistics <- function(res, measures = measures_of(res), models = models_of(res)) {
  tuned <- unlist(lapply(first_result(res)$procedures, function(mp) {
    if (!is.null(mp[["tuning"]]$arguments[["target"]])) mp$tuning$table$statistic
  }))
  has_all <- all(stocks_of(models, main_stocks) %in% stocks_with_risk(measures, models))
  unique(c(
    limit_names_of(measures), if (!has_all) "risk", "average_catch",
    intersect(tuned, names(statistics_of(measures))),
    if (!is.null(measures$low_tac)) "low_tac_frequency", names(measures$statistics)
  ))
}

limit_names_of <- function(measures) unique(vapply(measures$risk, `[[`, "", "name"))

# For each of `rows`, which have a `stock` and a `statistic`, the place of the first limit on it.
limit_places <- function(rows, measures) {
  limited <- vapply(measures$risk, function(x) paste(x$stock, x$name, sep = "\r"), "")
  match(paste(rows$stock, rows$statistic, sep = "\r"), limited)
}

# The `rows` that have a limit come first. The built-in risk is left out where it is not the chosen
# one, and so is a statistic that a limit has under a name of its own.
led_by_limits <- function(rows, measures, models) {
  places <- limit_places(rows, measures)
  main <- main_stock_of(models, rows$stock)
  chosen <- Filter(function(x) x$name == "risk", measures$risk)
  replaced <- setdiff(
    stocks_with_risk(measures, models), stocks_with_risk(list(risk = chosen), models)
  )
  twins <- lapply(measures$risk, function(x) with_fields(x, name = usual_name(x) %||% x$name))
  is_twin <- is.na(places) & !is.na(limit_places(rows, list(risk = twins)))
  is_kept <- (rows$statistic != "risk" | !main %in% replaced) & !is_twin
  rows_at(rows, intersect(order(places), which(is_kept)))
}
