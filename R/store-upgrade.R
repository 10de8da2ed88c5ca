# Objects stored by earlier releases, brought up to the present layout.

# Settings that format version 1 lacked, each with the value that its models and procedures ran
# with. At that value a setting is left out of a hash, so stored hashes and checkpoints still match.
added_settings <- list(
  cap_early_bycatch = TRUE, scenario = NULL, past = NULL, missed_survey = "stop",
  missed_scale = NULL, recruitment_period = NULL
)

# `defaults` are those of the model's framework, or of the procedure's rule.
upgrade_settings <- function(x, defaults) {
  if (x$format_version >= format_version) {
    return(x)
  }
  settings <- c(x$settings, added_settings)[names(defaults)]
  replace(x, c("settings", "format_version"), list(settings, format_version))
}

upgrade_model <- function(om) upgrade_settings(om, framework_settings(om$framework))

upgrade_procedure <- function(mp) upgrade_settings(mp, maker_of(mp)$rules$defaults[[mp$rule]])

# Any object, with every model and procedure inside it upgraded.
upgrade <- function(x) {
  change <- function(x, part, f) if (is.null(x[[part]])) x else replace(x, part, list(f(x[[part]])))
  with_inputs <- function(x) change(change(x, "om", upgrade), "mp", upgrade)
  switch(class(x)[1],
    list = lapply(x, upgrade),
    pelagic_om = upgrade_model(x),
    pelagic_mp = change(upgrade_procedure(x), "tuning", with_inputs),
    pelagic_result = change(with_inputs(x), "procedures", upgrade),
    pelagic_grid = change(x, "results", upgrade),
    pelagic_trade_off = setattr(copy(x), "search", with_inputs(attr(x, "search"))),
    x
  )
}

# Version 0.1.0 hashed NULL as a word on R 4.4 and later, and the code of functions from R's own
# packages along with a user's. Its rules had no past to recall. These are its hashes for a
# checkpoint of the same inputs.
released_hashes <- function(models, procedures) {
  models <- lapply(models, function(om) {
    is_derived <- !is.null(attr(om$settings[["past"]], "from_fit"))
    if (is_derived) replace(om, "settings", list(replace(om$settings, "past", list(NULL)))) else om
  })
  procedures <- lapply(procedures, portable_procedure, shared = character())
  lapply(list(character(), "NULL"), checkpoint_hashes, models = models, procedures = procedures)
}

# FALSE for a part that has not been run, or that version 0.1.0 stored.
is_whole_part <- function(run) !is.null(run$tallies[[1]][["longest_below"]])

# Such a stored part keeps its tallies and stocks. The rest comes from running it `again`.
upgrade_part <- function(run, again) {
  completed <- function(old, new) replace(new, names(old), as.list(old))
  run$tallies <- Map(completed, run$tallies, again$tallies[names(run$tallies)])
  run$limits <- again$limits
  run
}
