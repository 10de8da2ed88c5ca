# A model's own assumptions, as opposed to its framework's and its draws.

changed_settings <- function(om) {
  own <- fishery_of(om)$model$defaults(om)
  changed_values(
    upgrade_model(om)$settings, replace(framework_settings(om$framework), names(own), own)
  )
}

# The columns of `known` that make the same model again: those with values, and any it `keeps`.
known_argument <- function(om, keeps = NULL) {
  as.data.frame(om$known[names(om$known) %in% c(names(filled_columns(om$known)), keeps)])
}

# What `x` assumes beyond its draws, as arguments of operating_model(). Only a model, a mixture of
# models or a table from one has any.
assumptions_of <- function(x) {
  if (inherits(x, "pelagic_om")) {
    chosen <- Filter(function(value) is.null(attr(value, "from_fit")), changed_settings(x))
    c(chosen, if (!is.null(fishery_of(x)$model$own_known(x))) list(known = x$known))
  } else if (is.data.frame(x)) {
    attr(x, "origin")[["assumptions"]]
  } else if (inherits(x, "pelagic_draws")) {
    x[["assumptions"]]
  }
}

# The settings that give an assessment's numbers their meaning, and so stay with its draws. A
# mixture's assumptions are those of its sets, and stay behind.
own_calendar <- function(draws) {
  assumed <- if (is.null(draws$parameters[["set"]])) draws[["assumptions"]]
  assumed[names(assumed) %in% fishery_named(draws[["fishery"]])$draws$calendar]
}

# For a function that takes only the draws of `x`. `given` are the assumptions that it has apart.
note_left_behind <- function(x, arg, given = NULL) {
  left <- setdiff(names(assumptions_of(x)), given)
  if (length(left) > 0) {
    note_unused(c(
      "Only the draws of {.arg {arg}} are taken, and not its {.arg {left}}.",
      i = "To keep {cli::qty(left)}{?it/them}, give {?it/them} to {.fn operating_model} again."
    ))
  }
}

# The `settings` and `known` of a new model, and the names of the settings that it `inherited`: a
# mixture has no other place for its assumptions, so they pass to a model made from it.
model_assumptions <- function(framework, given, draws, known) {
  own <- c(names(given), if (!is.null(known)) "known")
  inherited <- if (inherits(draws, "pelagic_draws")) assumptions_of(draws)
  if (!inherits(draws, "pelagic_draws")) note_left_behind(draws, "draws", own)
  settings <- inherited[!names(inherited) %in% c(own, "known")]
  list(
    settings = resolve_settings(
      fishery_with(framework)$model$settings, framework, c(given, settings), "operating_model()"
    ),
    known = known %||% inherited[["known"]], inherited = names(settings)
  )
}

# A mixture is one model, so its sets must agree.
shared_assumptions <- function(sets) {
  each <- lapply(sets, assumptions_of)
  names <- unique(unlist(lapply(each, names)))
  differing <- Filter(function(name) {
    length(unique(lapply(each, function(x) list(name %in% names(x), fingerprint(x[[name]]))))) > 1
  }, names)
  if (length(differing) > 0) {
    abort(c(
      "The {.arg sets} differ in {.arg {differing}}, which {?is/are} not part of the draws.",
      i = "A mixture is one model. Give every set the same, or weigh them with {.fn run_grid}."
    ))
  }
  by_draw <- names(Filter(function(x) "draw" %in% names(x), each[[1]]))
  if (length(by_draw) > 0) {
    abort("Fit {.arg {by_draw}} to the mixture, not its sets: it has a row for each draw.")
  }
  if (length(names) > 0) each[[1]]
}

# That a known limit was also caught matters only where it stands against a scenario or an
# error in what is fished. So the hashes of all other models are still those of version 0.2.0.
model_inputs <- function(om) {
  fishery <- fishery_of(om)
  idle <- if (!fishery$model$varies_catches(om)) fishery$memory$catches
  c(
    without_implied(om)[c("framework", "stocks", "start_year", "settings")],
    list(known = om$known[!names(om$known) %in% idle]),
    om$draws[c("parameters", "history")], standing_catches(om)
  )
}
