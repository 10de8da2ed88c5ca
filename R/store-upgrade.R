# Objects stored by earlier releases, brought up to the present layout.

# Settings that an earlier format version lacked, each with the value that its models and procedures
# ran with. At that value a setting is left out of a hash, so stored hashes and checkpoints still
# match. One that names a fishery's own stock or survey is in that fishery's description.
added_settings <- function() {
  c(
    list(
      cap_early_bycatch = TRUE, scenario = NULL, past = NULL, missed_survey = "stop",
      missed_scale = NULL, recruitment_period = NULL, spawning_season = 1L, survey_season = 1L,
      tac_season = 1L, recruit_lag = NULL, tac_shares = NULL, max_harvest = NULL, f_cv = 0,
      f_correlation = 0, numbers_cv = 0, forecast_recruits = 5L, forecast = FALSE
    ),
    do.call(c, lapply(unname(fisheries()), function(fishery) fishery$model$added))
  )
}

# `defaults` are those of the model's framework, or of the procedure's rule.
upgrade_settings <- function(x, defaults) {
  if (x$format_version >= format_version) {
    return(x)
  }
  settings <- c(x$settings, added_settings())[names(defaults)]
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
    pelagic_reference = with_inputs(x),
    pelagic_grid = change(x, "results", upgrade),
    pelagic_trade_off = setattr(copy(x), "search", with_inputs(attr(x, "search"))),
    x
  )
}

check_class <- function(x, class, maker, arg = deparse(substitute(x))) {
  check_given(x, arg)
  if (isS4(x) || !inherits(x, class)) {
    refuse_foreign(x, arg)
    makers <- paste0("`", maker, "()`", collapse = " or ")
    abort("{.arg {arg}} must come from {makers}, not be of class {.cls {class(x)}}.")
  }
  upgrade(check_format(x, arg))
}

# A model or a procedure without the settings that it would have had anyway in an earlier release.
without_implied <- function(x) {
  earlier <- added_settings()
  added <- x$settings[intersect(names(earlier), names(x$settings))]
  implied <- setdiff(names(added), names(changed_values(added, earlier)))
  if (length(implied) == 0) {
    return(x)
  }
  replace(x, "settings", list(x$settings[!names(x$settings) %in% implied]))
}
