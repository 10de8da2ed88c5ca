#' Define a management procedure
#'
#' A procedure turns surveys into catch limits: in January from the November survey, and
#' again at mid-year from the recruit survey. It sees observations and its own past limits,
#' never the true state.
#'
#' For one stock there are `"ramp"`, `"constant_catch"`, `"no_catch"` and `"custom"`; see
#' [single_stock_rules]. The rest of this page is about South African sardine and anchovy, and its
#' equation numbers are the OMP-08 paper's.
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
#' @section Missed surveys:
#' A built-in rule stops if a survey that it reads is missing, in a simulation ([scenarios]) or in
#' advice. With `missed_survey = "last"` it takes the last survey that was made, times
#' `missed_scale`, and goes on as usual. A scaled survey can therefore trigger exceptional
#' circumstances. `ratio_survey` is taken from the last survey too, but is not scaled.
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
  check_choice(rule, unique(of_fisheries(~ .x$rules$names)))
  check_string(name)
  given <- list(...)
  offering <- fisheries_offering(rule)
  if (rule == "custom") {
    return(custom_procedure(given, name, offering[[1]]$rules))
  }
  known <- vapply(offering, function(x) {
    sum(setdiff(names(given), names(fallback_settings(rule))) %in% names(x$rules$defaults[[rule]]))
  }, 0)
  new_procedure(rule, name, offering[[which.max(known)]]$rules, given)
}

# `rules` is a fishery_rules(), and `...` the fields of a user's procedure.
new_procedure <- function(rule, name, rules, given, options = NULL, ...) {
  settings <- resolve_settings(rules$settings, rule, given, "management_procedure()")
  check_fallback(settings)
  do.call(new_object, quote = TRUE, c(
    list("pelagic_mp", rule = rule, name = name, settings = settings),
    rules$complete(rule, settings, c(given, options)), list(...)
  ))
}

fisheries_offering <- function(rule) Filter(function(x) rule %in% x$rules$names, fisheries())

has_constants <- function(fishery, mp) {
  defaults <- fishery$rules$defaults[[mp$rule]]
  !is.null(defaults) && !anyNA(match(names(mp$settings), names(defaults)))
}

# The fishery whose constants a procedure has.
maker_of <- function(mp) Find(function(fishery) has_constants(fishery, mp), fisheries())

# These two rules say nothing of a fishery until they are run.
fisheries_of <- function(mp) {
  if (mp$rule %in% c("no_catch", "custom")) fisheries_offering(mp$rule) else list(maker_of(mp))
}

changed_constants <- function(mp) {
  changed_values(mp$settings, maker_of(mp)$rules$defaults[[mp$rule]])
}

# What a reader should know of the rule, as a clause; or NULL.
rule_caveat <- function(mp) maker_of(mp)$rules$caveats[[mp$rule]]

check_pairing <- function(mp, om) {
  fishery <- fishery_of(om)
  if (!has_constants(fishery, mp)) {
    maker <- maker_of(mp)
    if (mp$rule != "custom" || length(c(changed_constants(mp), maker$rules$arguments(mp))) > 0) {
      abort(c(
        "Procedure {.val {mp$name}} is for {maker$title}, but the model is of {fishery$title}.",
        i = "{.code ?management_procedure} lists the rules and constants of each."
      ))
    }
  }
  fishery$rules$check_pairing(mp, om)
  check_missed_surveys(mp, om)
}

# The name of a constant that follows another, and of that one; or NULL.
tie_of <- function(mp) {
  for (fishery in fisheries()) {
    if (any(fishery$rules$tied[1] == names(mp$settings))) {
      return(fishery$rules$tied)
    }
  }
}

# The constants, with one that follows another filled in.
effective_settings <- function(mp) {
  settings <- mp$settings
  tie <- tie_of(mp)
  if (!is.null(tie)) settings[[tie[1]]] <- settings[[tie[1]]] %||% (2 * settings[[tie[2]]])
  settings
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
  rules <- maker_of(mp)$rules
  settings <- effective_settings(mp)
  defaults <- rules$defaults[[mp$rule]]
  required <- names(Filter(function(x) identical(x, no_default), defaults))
  control <- names(settings) %in% c(names(rules$controls), required)
  c(
    Rule = by_clause(paste(c(mp$rule, rule_caveat(mp)), collapse = ", ")),
    Controls = describe_values(c(settings[control], mp$parameters)),
    Changed = describe_values(changed_values(settings[!control], defaults))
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
