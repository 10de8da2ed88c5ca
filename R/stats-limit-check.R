# What a limit needs of the models that it is counted on.

# `statistic` is that of any plain numbers.
check_risk <- function(risk, measures, models, statistic = "risk", arg = "risk",
                       stocks = stocks_of(models)) {
  check_limits_on(as_limits(risk, measures, stocks, statistic, arg), models, arg)
}

check_limits_on <- function(limits, models, arg = "risk") {
  for (limit in limits) {
    holders <- holders_of(models, limit$stock)
    for (i in seq_along(holders)) check_limit_on(limit, holders[[i]], names(holders)[i], arg)
    if (length(holders) > 0) note_doubtful_limit(limit, holders, arg)
  }
  limits
}

check_limit_on <- function(limit, om, model, arg) {
  base <- limit_statistic(limit)$base
  if (base %in% fishery_of(om)$model$lacks(om, limit$stock)) refuse_statistic(base, limit$stock)
  obstacle <- limit_obstacle(limit, om)
  if (!is.null(obstacle)) {
    where <- if (length(model) > 0) cli::format_inline(" on {.val {model}}") else ""
    abort(c(
      "Limit {.val {limit$id}} of {.arg {arg}} cannot be counted{where}.", x = verbatim(obstacle)
    ))
  }
}

# What can be counted, but may not be what was meant.
note_doubtful_limit <- function(limit, models, arg) {
  about <- limit_statistic(limit)
  mass <- function(value, arg, kind) {
    warn_of_masses(rlang::set_names(value, limit$stock), models[[1]], arg, kind)
  }
  kind <- c(
    average_catch = "tac", median_catch = "tac", average_bycatch = "tac", final_biomass = "biomass"
  )[about$base]
  if (!is.na(kind) && is.null(limit$relative)) mass(limit$limit, arg, kind)
  if (!is.null(limit$threshold)) {
    mass(limit$threshold, "threshold", if (about$of == "tac") "tac" else "biomass")
  }
  if (about$of == "threshold") note_doubtful_threshold(limit, models)
}

note_doubtful_threshold <- function(limit, models) {
  own <- own_measures(models, limit$stock)
  other <- own[own != limit$measure][1]
  has_level <- !is.null(limit$years %||% limit$threshold)
  if (!has_level && !is.na(other)) {
    cli::cli_warn(c(
      "Limit {.val {limit$id}} compares {measure_words[[limit$measure]]} with the model's own
       threshold, which is for {measure_words[[other]]}.",
      i = "Give it {.arg years} or a {.arg threshold}."
    ), class = "pelagicmse_other_measure")
  }
  if (has_level && any(vapply(models, function(om) om$settings$threshold_scale != 1, TRUE))) {
    note_unused("{.arg threshold_scale} does not move the threshold of limit {.val {limit$id}}.")
  }
}

# `measures` with the limits of a run: those that are given, or else those that are brought.
with_risk <- function(measures, risk, procedures, models, statistic = "risk") {
  if (!is.null(risk)) {
    return(with_limits(measures, check_risk(risk, measures, models, statistic)))
  }
  limits <- brought_limits(procedures, measures)
  for (limit in limits) {
    obstacles <- unlist(lapply(holders_of(models, limit$stock), limit_obstacle, x = limit))
    if (length(obstacles) > 0) {
      note_unused(c(
        "The tuned limit {.val {limit$id}} is not judged on every model.",
        i = verbatim(obstacles[[1]])
      ))
    }
  }
  with_limits(measures, limits)
}
