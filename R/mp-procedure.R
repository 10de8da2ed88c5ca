#' Define a management procedure
#'
#' A management procedure is a rule that turns survey results into catch limits. It sees only
#' observations and its own past limits, never the true state of the stocks. This function makes one
#' of the built-in rules, with any of its constants changed, or a rule of your own.
#'
#' For one stock the rules are `"ramp"`, `"escapement"`, `"index_ratio"`, `"constant_catch"`,
#' `"no_catch"` and `"custom"`, which are described in [single_stock_rules]. The rest of this page
#' is about South African sardine and anchovy.
#' `vignette("glossary", package = "pelagicmse")` shows that fishery's calendar, and
#' `vignette("model-reference", package = "pelagicmse")` gives the formulas.
#'
#' @section The limits of a South African year:
#' A rule sets total allowable catches (TACs) for anchovy and for *directed* sardine fishing, which
#' targets adults. Juvenile sardine shoal with anchovy and are caught with them, so it also sets a
#' total allowable bycatch (TAB) of sardine. All are in thousand tonnes (kt).
#' * In January, the rule sees the biomass survey of the November before. It sets the sardine TAC,
#'   the *initial* anchovy TAC and the initial TAB.
#' * At mid-year, it sees the recruit survey, which counts the year's juveniles, and the catches so
#'   far. It sets the *revised* anchovy TAC and TAB, which hold for the *normal season*.
#' * Some rules also set a *final* anchovy TAC and TAB. What these add to the revised limits is for
#'   an *additional season*, late in the year.
#'
#' Each limit is a total for the year, and so includes the one before it.
#'
#' @section The rules:
#' * `"omp02"`, `"omp04"` and `"omp08"` are the operational management procedures (OMPs) of 2002 and
#'   2004, and the one proposed for 2008. They share their formulas and differ in their constants.
#'   Both come from the OMP-08 paper (its equations A.1-A.22 and Table 1; [pelagicmse-package] lists
#'   the papers). That paper leaves OMP-08's `beta` and `alpha_ns` to be chosen, so you must give
#'   them.
#' * `"omp17_candidate"` sets the limits that the OMP-17 paper lists. It has an initial and a
#'   revised anchovy TAC, a TAB that covers only the bycatch with anchovy, and a sardine TAC for one
#'   area or two. When sardine are scarce, it can hold back part of their TAC until the recruit
#'   survey.
#' * `"anchovy_candidate"` sets the initial and revised anchovy TACs, and nothing else.
#' * `"constant_catch"` sets the same TACs every year. Its TABs follow from the anchovy TAC as those
#'   of the other rules do.
#' * `"no_catch"` takes nothing, not even the fixed bycatches. It shows what the stocks would do
#'   unfished.
#' * `"custom"` is a rule of your own, written as R functions; see [custom_procedures].
#'
#' The OMP-17 and OMP-18rev papers print no rule, so both candidates are built from the formulas of
#' OMP-08. They are not the procedures that were adopted as OMP-14, OMP-18 or OMP-18rev.
#'
#' @section How a limit is worked out:
#' Each limit starts from a formula. The *control parameters* `beta` and `alpha_ns` say how hard
#' each species is fished, and are what [tune_mp()] usually adjusts.
#' * The sardine TAC is `beta` times the November survey.
#' * The revised anchovy TAC is `alpha_ns` times `q` times an index of abundance, which is 1 in an
#'   average year. The index is a weighted mean of the recruit survey and the November survey, each
#'   relative to its past mean. For this, the surveyed recruits are *back-calculated* to the
#'   November before, by adding those that have since died or been caught. The final TAC has
#'   `alpha_ads` in place of `alpha_ns`.
#' * In January the recruits have not been surveyed. The initial anchovy TAC therefore assumes
#'   average recruitment, and is scaled down by `delta` in case recruitment proves poor.
#' * The initial TAB is the anchovy TAC times an expected *bycatch ratio* of sardine to anchovy,
#'   plus any fixed bycatch of adults. The expected ratio rises with the sardine survey, along an
#'   S-shaped curve that the `gamma_` constants describe. The revised TAB also uses the ratios seen
#'   in the recruit survey and in May's catches.
#'
#' *Constraints* then keep each TAC between a minimum and a maximum, and limit how far it can
#' change. Where they conflict, an upper bound wins over a lower one, and a revision never lowers a
#' TAC.
#'
#' *Exceptional circumstances* apply when biomass is below a threshold. In January that biomass is
#' the November survey. For anchovy at mid-year, it is the rule's own *forecast* of the biomass in
#' the coming November. The TAC is then the formula's value, cut more deeply the lower the biomass
#' is, and the minimum, the maximum and the largest changes do not apply. So exceptional
#' circumstances can give a TAC below the minimum, and also a revised or final anchovy TAC above the
#' usual caps.
#'
#' @section Missed surveys:
#' A built-in rule stops with an error if a survey that it reads is missing, whether in a simulation
#' (see [scenarios]) or in real advice. With `missed_survey = "last"`, it takes the last survey that
#' was made, multiplies it by `missed_scale`, and goes on as usual. A survey that has been scaled
#' down can therefore trigger exceptional circumstances. The survey's ratio of sardine to anchovy,
#' `ratio_survey`, is taken from the last survey too, but is not scaled.
#'
#' @section Pairing with operating models:
#' A procedure runs on any operating model that has its species. Limits that the model already knows
#' (see [known_values()]) hold under every procedure, even `"no_catch"`. Where a rule and a model
#' come from different papers, they are joined as follows.
#' * When `"omp02"`, `"omp04"` or `"omp08"` runs on the `"omp17"` model, the rule's `adult_bycatch`
#'   replaces the model's 7 kt, and the rest of its revised TAB is the allowance for bycatch with
#'   anchovy. Its additional season is fished as in the OMP-08 model: the fleet takes the extra
#'   anchovy, with up to `max_additional_bycatch` of sardine. The model's bycatches of small
#'   sardine, and its anchovy allowance for holders of sardine rights, are added.
#' * `"omp17_candidate"` leaves every fixed bycatch to the model, and has no additional season on
#'   any model.
#' * A rule may set the sardine TAC for one area or for two, and a model may have one sardine stock
#'   or a west and a south component. On one stock, the TACs of two areas are added. On two
#'   components, each area's TAC is taken from its own component, and a TAC for one area is split as
#'   the model's `west_share` says.
#' * When a procedure for anchovy alone runs on a model of both species, there is no directed
#'   sardine catch. There is also no limit on bycatch (the TABs are `Inf`), so the anchovy fishery
#'   never closes.
#' * `"constant_catch"` runs on the anchovy-only model, `"omp18rev"`, if its `sardine_tac` is 0.
#'
#' @param rule String: the name of a rule; see The rules, below.
#' @param ... The constants that you want to set, by name. They are listed under Constants, where
#'   each default is followed by the rules that have it. A label such as A.1 there is the number of
#'   an equation in the OMP-08 paper, for readers who want to compare.
#' @param name String: the procedure's label in tables and plots.
#' @eval document_settings(mp_settings(), "Constants")
#' @return A management procedure, of class `pelagic_mp`, for [run_mse()] and [recommend_tac()]. It
#'   cannot be edited; to change a constant, make another.
#' @examples
#' management_procedure("omp04")
#' management_procedure("omp08", beta = 0.163, alpha_ns = 0.7, alpha_ads = 1.4)
#' management_procedure("omp17_candidate", beta = 0.1, alpha_ns = 0.7, areas = 2)
#' management_procedure("constant_catch", sardine_tac = 60, anchovy_tac = 200)
#' @export
management_procedure <- function(rule, ..., name = rule) {
  check_choice(rule, unique(of_fisheries(~ names(.x$rules$defaults))))
  check_string(name)
  given <- list(...)
  offering <- Filter(function(x) rule %in% names(x$rules$defaults), fisheries())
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

changed_constants <- function(mp) {
  changed_values(mp$settings, maker_of(mp)$rules$defaults[[mp$rule]])
}

# What a reader should know of the rule, as a clause; or NULL.
rule_caveat <- function(mp) maker_of(mp)$rules$caveats[[mp$rule]]

check_pairing <- function(mp, om) {
  fishery <- fishery_of(om)
  check_same_fishery(mp, fishery)
  fishery$rules$check_pairing(mp, om)
  check_missed_surveys(mp, om)
}

check_same_fishery <- function(mp, fishery) {
  if (!has_constants(fishery, mp)) {
    maker <- maker_of(mp)
    if (mp$rule != "custom" || length(c(changed_constants(mp), chosen_options(mp))) > 0) {
      abort(c(
        "Procedure {.val {mp$name}} is for {maker$title}, but the model is of {fishery$title}.",
        i = "{.code ?management_procedure} lists the rules and constants of each."
      ))
    }
  }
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
  defaults <- maker_of(mp)$rules$defaults[[mp$rule]]
  control <- names(settings) %in% chosen_constants(mp)
  c(
    Rule = by_clause(paste(c(mp$rule, rule_caveat(mp)), collapse = ", ")),
    Controls = describe_values(c(settings[control], mp$parameters)),
    Changed = describe_values(changed_values(settings[!control], defaults))
  )
}

procedure_inputs <- function(mp) {
  without_implied(mp)[setdiff(names(mp), c("name", "tuning", "format_version"))]
}

# The further arguments that a user's procedure was made with.
chosen_options <- function(mp) Filter(length, lapply(maker_of(mp)$rules$options, function(f) f(mp)))
