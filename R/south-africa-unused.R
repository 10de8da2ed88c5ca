# What an operating model is given but does not use; see check-unused.R.

# Fish or deaths that the engine has no place for would make its numbers wrong.
check_no_lost_fish <- function(parameters, label) {
  of <- function(stock, name) fcoalesce(as.double(parameters[[name]][parameters$stock == stock]), 0)
  south <- of("sardine_south", "slippage")
  problems <- c(
    "{.field n_5} for anchovy, whose plus group is age 4: add those fish to {.field n_4}" =
      any(of("anchovy", "n_5") > 0),
    "{.field slippage} for anchovy, but only sardine are slipped" =
      any(of("anchovy", "slippage") > 0),
    "a {.field slippage} for the south that is not the west's, which holds for both" =
      any(south > 0 & south != of("sardine_west", "slippage"))
  )
  if (any(problems)) {
    abort(paste0("{label} has ", paste(names(which(problems)), collapse = "; and "), "."))
  }
}

# `origin` is what a table from om_draws() remembers.
note_unused_tables <- function(om, sardine, origin, has_history, has_known) {
  note_unused_draws(
    om$draws, om$stocks, om$settings,
    if (is.null(origin$parameters)) preset_like(om, sardine) else origin
  )
  if (has_history) note_unused_history(om, origin$history)
  if (has_known) note_unused_known(om, papers_known(om$framework))
}

# Names the columns that the model does not read. `usual` are the draws that these were edited from,
# or else the preset's, as nobody has chosen a value that is still theirs.
note_unused_draws <- function(draws, stocks, settings, usual) {
  spare <- setdiff(draws$parameters$stock, stocks)
  if (length(spare) > 0) note_unused("The draws of {spare} are not part of this model.")
  if (!grepl("your table|imported from|edited from", draws$source)) {
    return(invisible())
  }
  # read_draws(joint = ) works out the surveys' deviations too.
  derived <- if (grepl("estimated from", draws$source)) c("sigma_november", "sigma_recruit")
  first <- rows_of(draws$parameters, stock = stocks[1])
  for (stock in stocks) {
    p <- rows_of(draws$parameters, stock = stock)
    # A value for the pair of species may stand in the rows of both.
    shared <- Filter(function(name) identical(p[[name]], first[[name]]), pair_columns())
    unread <- setdiff(
      unread_columns(p, rows_of(usual$parameters, stock = stock), settings),
      c(derived, if (stock != stocks[1]) shared)
    )
    if (length(unread) > 0) {
      note_unused(c(
        "This model does not use {list_columns(unread)} in the draws of {stock}.",
        i = "{.code ?om_draws} says when each column is used."
      ))
    }
  }
}

# The columns of one stock's draws `p` with values that are not `usual`, and not read.
unread_columns <- function(p, usual, settings) {
  needed <- needed_columns(p$stock[1], settings)
  Filter(function(name) {
    is_idle <- !is_read(name, p, settings, needed)
    unset <- c(usual[[name]], if (all(is.na(usual[[name]]))) 0)
    any(is_idle, na.rm = TRUE) && any(is_idle & is_new(p[[name]], unset))
  }, setdiff(names(p), c("draw", "stock", "set")))
}

pair_columns <- function() {
  c(
    joint_columns(replace(framework_settings("omp17"), "peak_probability", 1)), "phi", "slippage",
    "slippage_below", "slippage_small"
  )
}

# Whether the engine reads a column, for each of one stock's draws `p`.
is_read <- function(name, p, settings, needed) {
  slips <- p$stock %in% c("sardine", "sardine_west")
  switch(name,
    sr_c = p$sr_curve == "modified_ricker" | p$sr_c == 1,
    last_residual = settings$start_recruitment != "survey" & p$s_cor != 0 | p$last_residual == 0,
    last_survey = TRUE,
    phi2_november = settings$survey_error == "abundance" &
      (p$stock == "anchovy" | is.null(settings[["sardine_november_phi2"]])),
    last_west_survey = p$stock == "sardine" & !is.null(settings[["west_survey_share"]]),
    slippage = slips,
    slippage_below = ,
    slippage_small = slips & fcoalesce(p[["slippage"]] %||% 0, 0) > 0,
    name %in% c(needed, if (slips[1] && "sr_peak" %in% needed) peak_weight_columns())
  )
}

# A projection opens from the parameters. Editing the history changes only what is taken from it.
note_unused_history <- function(om, before) {
  for (stock in intersect(om$stocks, before$stock)) {
    now <- rows_of(om$draws$history, stock = stock)
    read <- history_read(om, stock, now$year)
    edited <- Filter(function(name) {
      any(is_new(now[[name]], before[[name]][before$stock == stock]) & !now$year %in% read[[name]])
    }, intersect(names(now), history_series(history_specs())))
    if (length(edited) > 0) {
      note_unused(c(
        "Some changes to {.field {edited}} in the history of {stock} do not reach the projection.",
        i = "It opens from {.field n_1}, {.field n_2}, ... in the draws; see {.code ?om_draws}."
      ))
    }
  }
}

# The years of each series that the model reads.
history_read <- function(om, stock, years) {
  settings <- om$settings
  lacks <- function(name) stock == "anchovy" & is.null(settings[[name]])
  own_threshold <- stock == "sardine" & any(
    rlang::names2(settings$sardine_threshold) %in% c("", stock)
  )
  fitted <- years[is_sardine(stock) & identical(settings$movement_curve, "fitted")]
  picked <- stock == "sardine_west" & identical(settings$movement, "random")
  period <- period_of(om, stock)
  list(
    biomass = c((1991:1994)[is_sardine(stock) & !own_threshold], fitted),
    ssb = c(
      years[lacks("anchovy_threshold")], period, (om$start_year - 1)[length(period) > 0],
      anchovy_mean_years[stock == "anchovy" & is.character(settings$anchovy_threshold)]
    ),
    recruits = c(2000[lacks("anchovy_recruitment_cap")], period),
    residual = years[settings$clamp_residuals], move = c((om$start_year - 0:9)[picked], fitted)
  )
}

# `papers` is the framework's own table, whose values the user has not chosen.
note_unused_known <- function(om, papers) {
  known <- om$known
  method <- om$settings$start_recruitment
  opening <- unlist(lapply(om$stocks, recruit_columns))
  counts <- c(caught = method != "curve", cv = method == "inverse_variance")
  opening <- opening[names(opening) %in% names(which(counts))]
  limits <- if (length(om$stocks) > 1) "announced" else "announced_anchovy"
  announced <- names(known)[startsWith(names(known), limits)]
  always <- c("year", observed_on(om), "anchovy_catch_limit", announced)
  unread <- Filter(function(name) {
    is_used <- name %in% opening & known$year == om$start_year + 1
    any(is_new(known[[name]], papers[[name]]) & !is_used)
  }, setdiff(names(known), always))
  if (length(unread) > 0) {
    note_unused(c(
      "This model does not use {.field {unread}} in {.arg known}.",
      i = "A recruit survey's CV and the sardine catch before it count only in the first year, and
           only if {.arg start_recruitment} uses them."
    ))
  }
}
