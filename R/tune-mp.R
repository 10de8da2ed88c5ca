# The parts of tune_mp(): its goal, its parameters and the confirmation of its answer.

# The set with the limits of `risk`, or with its `target` as the only one.
check_goal <- function(set, mp, risk, target, statistic) {
  check_string(statistic, "statistic")
  if (is.null(target)) {
    return(with_checked_goal(set, risk %||% usual_limits(set, mp, statistic), statistic))
  }
  if (!is.null(risk)) abort("Give either {.arg risk} or {.arg target}, not both.")
  check_that(checkmate::check_numeric(target), "target")
  set <- with_checked_goal(set, target, statistic, "target")
  if (length(target) > 1) abort("{.arg target} must be for one stock.")
  if (set$over == "worst" && is.na(limit_statistic(set$limits[[1]])$more_is_better)) {
    cli::cli_inform("The worst model is taken to be that with the highest {.val {statistic}}.")
  }
  set
}

# The numbers of `mp` that matter on these models.
offered_parameters <- function(mp, set) {
  offered <- names(tunable(mp))
  if (!has_constants(fishery_of(set$models[[1]]), mp)) {
    offered <- setdiff(offered, names(mp$settings))
  }
  if (length(offered) == 0) abort("Procedure {.val {mp$name}} has no number to tune.")
  offered
}

tuned_parameters <- function(mp, set, parameter) {
  offered <- offered_parameters(mp, set)
  if (!is.null(parameter)) {
    most <- if (is.null(set$goal[["target"]])) 2 else 1
    check_that(
      checkmate::check_character(parameter, min.len = 1, max.len = most, unique = TRUE), "parameter"
    )
    return(vapply(parameter, check_choice, "", offered, "parameter", USE.NAMES = FALSE))
  }
  if (mp$rule == "custom") abort("Name the {.arg parameter} to tune: one of {.val {offered}}.")
  controls <- usual_controls(maker_of(mp))
  controls <- controls[names(controls) %in% offered]
  limited <- limited_species(set$limits, set$models)
  names(Filter(function(x) length(controls) == 1 || x$stock %in% limited, controls))
}

# The `table` of a tuning, and for a reference set the model that each fresh value is of. `runs` are
# those of the tuning, and `fresh` has a result for each model.
confirmation <- function(trials, runs, fresh) {
  set <- trials$set
  facts <- lapply(fresh, result_facts)
  fresh <- lapply(fresh, function(res) res$runs[[1]])
  again <- lapply(names(set$limits), limit_estimate, set = set, runs = fresh, facts = facts)
  table <- rbindlist(Map(function(limit, again) {
    found <- limit_estimate(set, runs, trials$facts, limit$id)
    c(
      list(stock = limit$stock, statistic = limit$name, target = limit$limit),
      found[c("value", "se")], list(fresh_value = again$value, fresh_se = again$se),
      if (set$is_set) found["om"]
    )
  }, set$limits, again))
  c(list(table = table), if (set$is_set) list(fresh_om = vapply(again, `[[`, "", "om")))
}

# A floor binds again when the stock is fished out, so it must not be all that holds the first
# parameter down.
warn_of_floors <- function(trials, values, ranges) {
  ids <- names(trials$set$limits)
  if (length(ranges) == 2) ids <- setdiff(ids, second_limits(trials$set))
  if (are_floors(trials, ids, ranges) && any(are_broken_at(trials, ids, ranges, 2))) {
    cli::cli_warn(c(
      "Both too little fishing and too much break {.val {ids}}, and
       {describe_values(as.list(values[1]))} is at the end with the most. That may ruin the stock.",
      i = "Add a limit on its risk, or give a {.arg target} to reach with the least fishing."
    ), class = "pelagicmse_only_floors")
  }
}

note_failed_checks <- function(mp) {
  for (text in failed_check_texts(mp)) {
    cli::cli_inform(
      c("The procedure {text}", i = "Tune again with a larger {.arg n_sim}."),
      class = "pelagicmse_failed_check"
    )
  }
}

# A user's procedure that keeps the values of the outside objects that it was tuned with. Those that
# it writes to stay where they are, so that a log goes on filling.
with_outside_fixed <- function(mp, runner) {
  exercise <- function(parts) runner$run(with_rule_parts(mp, parts))
  with_rule_parts(mp, with_outside_kept(rule_parts(mp), runner$written, exercise))
}
