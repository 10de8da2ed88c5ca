# Settings that a model and a procedure cancel for each other; see check-unused.R.

# Assumptions that were changed from the preset's, but that this procedure overrules or never sees.
note_overruled <- function(mp, om) {
  changed <- names(changed_settings(om))
  own_areas <- has_two_areas(mp)
  reasons <- c(
    if (!is.null(mp$settings$adult_bycatch)) c(adult_bycatch = "sets its own"),
    if (!own_areas && mp$rule != "custom") c(west_survey_share = "has one area"),
    if (own_areas) {
      rlang::rep_named(
        c("west_share", "west_share_curve", "west_share_n", "west_share_sd"),
        "sets a TAC for each area"
      )
    },
    if (mp$rule == "anchovy_candidate") {
      rlang::rep_named(c("k_sur", "max_may_ratio", "closure"), "sets no bycatch limit")
    }
  )
  for (name in intersect(changed, names(reasons))) {
    note_unused(
      "The model's {.arg {name}} has no effect in the years that {.val {mp$name}} manages, as that
       procedure {reasons[[name]]}."
    )
  }
  defaults <- preset_defaults(mp_settings(), mp$rule)
  idle <- intersect(names(changed_values(mp$settings, defaults)), names(bycatch_rule_settings()))
  if (length(om$stocks) == 1 && length(idle) > 0) {
    note_unused(
      "{.arg {idle}} of {.val {mp$name}} {?has/have} no effect on a model without sardine."
    )
  }
}
