# The parts of tune_mp(): its goal, its parameters and the confirmation of its answer.

check_goal <- function(set, risk, target) {
  statistic <- if (set$statistic != "risk" || !is.null(target)) list(statistic = set$statistic)
  if (is.null(target)) {
    risk <- check_set_limits(risk %||% usual_limits(set), set)
    return(list(values = risk, arguments = c(list(risk = risk), statistic)))
  }
  if (!is.null(risk)) abort("Give either {.arg risk} or {.arg target}, not both.")
  target <- check_set_limits(target, set, "target")
  if (length(target) > 1) abort("{.arg target} must be for one stock.")
  if (set$over == "worst" && !set$about$base %in% names(built_in_statistics)) {
    cli::cli_inform("The worst model is taken to be that with the highest {.val {set$statistic}}.")
  }
  list(values = target, arguments = c(list(target = target), statistic))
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

tuned_parameters <- function(mp, set, parameter, goal) {
  offered <- offered_parameters(mp, set)
  if (!is.null(parameter)) {
    most <- if (is.null(goal$arguments$target)) 2 else 1
    check_that(
      checkmate::check_character(parameter, min.len = 1, max.len = most, unique = TRUE), "parameter"
    )
    return(vapply(parameter, check_choice, "", offered, "parameter", USE.NAMES = FALSE))
  }
  if (mp$rule == "custom") abort("Name the {.arg parameter} to tune: one of {.val {offered}}.")
  controls <- usual_controls(maker_of(mp))
  controls <- controls[names(controls) %in% offered]
  limited <- main_stock_of(set, names(goal$values))
  names(Filter(function(x) length(controls) == 1 || x$stock %in% limited, controls))
}

# `runs` are those of the tuning, and `fresh` has a result for each model.
confirmation <- function(goal, trials, runs, fresh) {
  set <- trials$set
  facts <- lapply(fresh, result_facts)
  rbindlist(Map(function(stock, target) {
    found <- set_estimate(set, runs, trials$facts, stock)
    again <- set_estimate(set, lapply(fresh, function(res) res$runs[[1]]), facts, stock)
    c(
      list(stock = stock, statistic = set$statistic, target = target), found[c("value", "se")],
      list(fresh_value = again$value, fresh_se = again$se), if (set$is_set) found["om"]
    )
  }, names(goal$values), goal$values))
}

# A user's procedure that keeps the values of the outside objects that it was tuned with. Those that
# it writes to stay where they are, so that a log goes on filling.
with_outside_fixed <- function(mp, runner) {
  exercise <- function(parts) runner$run(with_rule_parts(mp, parts))
  with_rule_parts(mp, with_outside_kept(rule_parts(mp), runner$written, exercise))
}
