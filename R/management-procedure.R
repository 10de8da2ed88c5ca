#' Define a management procedure
#'
#' A procedure turns surveys into catch limits: in January from the November survey, and
#' again at mid-year from the recruit survey. It sees observations and its own past limits,
#' never the true state. Equation numbers here are the OMP-08 paper's.
#'
#' * `"omp02"`, `"omp04"` and `"omp08"` are the rule of A.1-A.22 with each column of Table 1.
#'   The paper leaves OMP-08's `beta` and `alpha_ns` to be chosen, so you must give them.
#' * `"omp17_candidate"` has the limits that the OMP-17 paper lists: two anchovy TACs, a TAB
#'   that covers only bycatch with anchovy, one or two sardine areas, and optionally a
#'   precautionary January sardine TAC. `"anchovy_candidate"` sets the two anchovy TACs
#'   alone. Neither paper prints a rule, so both are built from the OMP-08 forms. They are
#'   not the adopted OMP-14, OMP-18 or OMP-18rev.
#' * `"constant_catch"` sets fixed TACs, with the TABs of A.5 and A.8.
#' * `"no_catch"` takes nothing, not even the fixed bycatches.
#' * `"custom"` is your own, as R functions; see [custom_procedures].
#'
#' Exceptional circumstances act on the unconstrained TAC and override every constraint, so
#' they can give a revised or final anchovy TAC above the usual caps. Otherwise an upper
#' bound beats a lower one, and a revision never lowers a TAC.
#'
#' @section Pairing with operating models:
#' A procedure runs on any operating model that has its species. Limits that the model
#' already knows ([known_values()]) hold under every procedure, `"no_catch"` included.
#' * An OMP-08-style rule on the `"omp17"` model: its `adult_bycatch` replaces the model's 7
#'   kt, the rest of its revised TAB is the allowance with anchovy, and its additional season
#'   is taken as in A.51-A.52. The model's small-sardine bycatches and anchovy TAB are added.
#' * `"omp17_candidate"` leaves every fixed bycatch to the model, and has no additional
#'   season on any model.
#' * Two areas on one stock: the TACs are added. One area on two components: the model's
#'   `west_share` splits it. Two areas on two components: each is taken from its own.
#' * An anchovy-only procedure on a joint model: no directed sardine catch, and no limit on
#'   bycatch (the TABs are `Inf`), so the anchovy fishery never closes.
#' * `"constant_catch"` runs on `"omp18rev"` if `sardine_tac` is 0.
#'
#' @param rule String: one of the names above.
#' @param ... Constants, by name; see below.
#' @param name String: the label in tables and plots.
#' @eval document_settings(mp_settings(), "Constants")
#' @return A `pelagic_mp`, for [run_mse()] and [recommend_tac()]. It cannot be edited: make
#'   another.
#' @examples
#' management_procedure("omp04")
#' management_procedure("omp08", beta = 0.163, alpha_ns = 0.7, alpha_ads = 1.4)
#' management_procedure("omp17_candidate", beta = 0.1, alpha_ns = 0.7, areas = 2)
#' management_procedure("constant_catch", sardine_tac = 60, anchovy_tac = 200)
#' @export
management_procedure <- function(rule, ..., name = rule) {
  check_choice(rule, all_rules)
  check_string(name)
  given <- list(...)
  if (rule == "custom") {
    return(custom_procedure(given, name))
  }
  if (rule == "constant_catch" && !any(c("sardine_tac", "anchovy_tac") %in% names(given))) {
    check_names(given, names(mp_settings()), "management_procedure()")
    abort("{.val constant_catch} needs {.arg sardine_tac}, {.arg anchovy_tac} or both.")
  }
  settings <- resolve_settings(mp_settings(), rule, given, "management_procedure()")
  check_constants_agree(settings, names(given))
  note_idle_constants(settings, names(given))
  new_object(
    "pelagic_mp",
    rule = rule, name = name, settings = settings, sets_sardine = rule != "anchovy_candidate"
  )
}

check_constants_agree <- function(settings, given) {
  for (species in c("sardine", "anchovy")) {
    ends <- paste0(species, c("_min_tac", "_max_tac"))
    if (isTRUE(settings[[ends[1]]] > settings[[ends[2]]])) {
      abort("{.arg {ends[1]}} must not exceed {.arg {ends[2]}}.")
    }
  }
  taper <- settings$sardine_taper_biomass
  if (isTRUE(taper > 0 && taper <= settings$sardine_exceptional_biomass)) {
    abort("{.arg sardine_taper_biomass} must be 0 or above {.arg sardine_exceptional_biomass}.")
  }
  if (!is.null(settings$west_share) && settings$areas == 1) {
    abort(c("{.arg west_share} has no effect on one area.", i = "Set {.code areas = 2} as well."))
  }
  for (name in intersect(given, c("precaution_share", "mean_sardine_recruits"))) {
    if (settings$precaution_biomass == 0) {
      abort(c("{.arg {name}} has no effect yet.", i = "Set {.arg precaution_biomass} as well."))
    }
  }
}

note_idle_constants <- function(settings, given) {
  off_at <- function(other, value, names) {
    rlang::rep_named(names, list(rlang::set_names(isTRUE(settings[[other]] == value), other)))
  }
  note_switched_off(given, settings = settings, c(
    off_at("sardine_exceptional_biomass", 0, "sardine_zero_share"),
    off_at("anchovy_exceptional_biomass", 0, "anchovy_zero_share"),
    off_at("gamma_range", 0, c("gamma_slope", "gamma_midpoint")),
    off_at("max_additional", 0, "alpha_ads"), off_at("p", 0, "mean_anchovy_recruits"),
    off_at("p", 1, "mean_anchovy_biomass"), off_at("precaution_share", 1, "precaution_biomass")
  ))
}

# The constants, with `alpha_ads` filled in where it follows `alpha_ns`.
effective_settings <- function(mp) {
  settings <- mp$settings
  if (mp$rule %in% adopted_rules) {
    settings$alpha_ads <- settings$alpha_ads %||% (2 * settings$alpha_ns)
  }
  settings
}

has_two_areas <- function(mp) identical(mp$settings$areas, 2L)

# The adult bycatch that is part of the TAB in each of `years`.
adult_tab <- function(mp, years) {
  value <- mp$settings$adult_bycatch %||% 0
  if (length(value) == 1) {
    return(rep(value, length(years)))
  }
  stats::approx(as.numeric(names(value)), value, years, rule = 2)$y
}

check_pairing <- function(mp, om) {
  needs_sardine <- switch(mp$rule,
    no_catch = FALSE,
    constant_catch = mp$settings$sardine_tac > 0,
    mp$sets_sardine
  )
  if (needs_sardine && length(om$stocks) == 1) {
    abort(c(
      "Procedure {.val {mp$name}} sets sardine limits, but {.val {om$framework}} is anchovy only.",
      i = "Use {.val anchovy_candidate}, or an operating model with sardine."
    ))
  }
  if (has_two_areas(mp) && om$framework != "omp17") {
    abort(c(
      "Procedure {.val {mp$name}} has two areas, but {.val {om$framework}} has no coasts.",
      i = "Use {.code areas = 1}, or the {.val omp17} operating model."
    ))
  }
  note_overruled(mp, om)
}

# One object, or a list of them, as a list under distinct labels.
as_named_list <- function(x, class, maker, label, arg) {
  check_given(x, arg)
  if (!rlang::is_bare_list(x)) x <- list(x)
  if (length(x) == 0) abort("{.arg {arg}} is an empty list.")
  x <- lapply(x, check_class, class, maker, arg)
  labels <- rlang::names2(x)
  labels[labels == ""] <- vapply(x[labels == ""], `[[`, "", label)
  if (anyDuplicated(labels)) {
    abort("{.arg {arg}} has two called {.val {labels[duplicated(labels)][1]}}; name each apart.")
  }
  rlang::set_names(x, labels)
}

as_procedures <- function(mp) as_named_list(mp, "pelagic_mp", "management_procedure", "name", "mp")

describe_procedure <- function(mp) {
  settings <- effective_settings(mp)
  control <- names(settings) %in% names(control_settings())
  c(
    Rule = paste0(
      mp$rule,
      if (endsWith(mp$rule, "candidate")) ", built from the OMP-08 forms;\nnot an adopted OMP"
    ),
    Controls = describe_values(c(settings[control], mp$parameters)),
    Changed = describe_values(
      changed_values(settings[!control], preset_defaults(mp_settings(), mp$rule))
    )
  )
}

#' @export
print.pelagic_mp <- function(x, ...) {
  writeLines(c(
    paste0("<management procedure: ", x$name, ">"), labelled(describe_procedure(x)),
    describe_tuning(x$tuning)
  ))
  invisible(x)
}
