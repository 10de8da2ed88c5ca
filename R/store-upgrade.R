# Objects stored by earlier releases, brought up to the present layout.

# Settings that format version 1 lacked, each with the value that its models ran with. At that value
# a setting is left out of a model's hash, so stored hashes and checkpoints still match.
added_settings <- list(cap_early_bycatch = TRUE)

upgrade_model <- function(om) {
  if (om$format_version >= format_version) {
    return(om)
  }
  defaults <- framework_settings(om$framework)
  settings <- c(om$settings, added_settings)[names(defaults)]
  replace(om, c("settings", "format_version"), list(settings, format_version))
}

# Any object, with every model inside it upgraded.
upgrade <- function(x) {
  change <- function(x, part, f) if (is.null(x[[part]])) x else replace(x, part, list(f(x[[part]])))
  with_model <- function(x) change(x, "om", upgrade_model)
  each <- function(items) lapply(items, upgrade)
  switch(class(x)[1],
    pelagic_om = upgrade_model(x),
    pelagic_mp = change(x, "tuning", with_model),
    pelagic_result = change(with_model(x), "procedures", each),
    pelagic_grid = change(x, "results", each),
    pelagic_trade_off = setattr(copy(x), "search", with_model(attr(x, "search"))),
    x
  )
}

# Version 0.1.0 hashed NULL as a word on R 4.4 and later, and the code of functions from R's own
# packages along with a user's. These are its hashes for a checkpoint of the same inputs.
released_hashes <- function(models, procedures) {
  procedures <- lapply(procedures, portable_procedure, shared = character())
  lapply(list(character(), "NULL"), checkpoint_hashes, models = models, procedures = procedures)
}
