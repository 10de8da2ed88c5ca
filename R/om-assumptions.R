# A model's own assumptions, as opposed to its framework's and its draws.

changed_settings <- function(om) {
  changed_values(upgrade_model(om)$settings, framework_settings(om$framework))
}

has_papers_known <- function(om) {
  papers <- check_table(known_values(om$framework), known_specs(), "known")
  fingerprint(check_observations(papers, "known")) == fingerprint(om$known)
}

# What `x` assumes beyond its draws, as arguments of operating_model(). Only a model, a mixture of
# models or a table from one has any.
assumptions_of <- function(x) {
  if (inherits(x, "pelagic_om")) {
    c(changed_settings(x), if (!has_papers_known(x)) list(known = x$known))
  } else if (is.data.frame(x)) {
    attr(x, "origin")[["assumptions"]]
  } else if (inherits(x, "pelagic_draws")) {
    x[["assumptions"]]
  }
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

# A mixture has no other place for its assumptions, so they pass to a model made from it.
inherited_assumptions <- function(draws, given) {
  if (!inherits(draws, "pelagic_draws")) {
    note_left_behind(draws, "draws", given)
    return(NULL)
  }
  assumptions <- assumptions_of(draws)
  assumptions[!names(assumptions) %in% given]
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
  if (is.data.frame(each[[1]][["west_share_curve"]])) {
    abort(
      "Fit {.arg west_share_curve} to the mixture with {.fn fit_west_share}, not its sets."
    )
  }
  if (length(names) > 0) each[[1]]
}
