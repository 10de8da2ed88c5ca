# What an operating model is given but does not use; see check-unused.R.

# Fish or deaths that the engine has no place for would make its numbers wrong.
check_no_lost_fish <- function(parameters, label) {
  of <- function(stock, name) fcoalesce(as.double(parameters[[name]][parameters$stock == stock]), 0)
  problems <- c(
    "{.field n_5} for anchovy, whose plus group is age 4: add those fish to {.field n_4}" =
      any(of("anchovy", "n_5") > 0),
    "{.field slippage} for anchovy, but only sardine are slipped" = any(of("anchovy", "slippage") > 0),
    "a {.field slippage} for the south that is not the west's, which holds for both" =
      any(of("sardine_south", "slippage") > 0 & of("sardine_south", "slippage") != of("sardine_west", "slippage"))
  )
  if (any(problems)) abort(paste0("{label} has ", paste(names(which(problems)), collapse = "; and "), "."))
}

# Whether values differ from all those of `usual` by more than a file's rounding.
is_new <- function(x, usual) {
  if (is.numeric(x)) !is.na(x) & !signif(x, 9) %in% signif(as.double(usual), 9) else !x %in% c(usual, NA)
}

# Names the columns that the model does not read. `usual` are the draws that these were edited from,
# or else the preset's, as nobody has chosen a value that is still theirs.
note_unused_draws <- function(draws, stocks, settings, usual) {
  spare <- setdiff(draws$parameters$stock, stocks)
  if (length(spare) > 0) note_unused("The draws of {spare} are not part of this model.")
  if (!grepl("your table|imported from|edited from", draws$source)) {
    return(invisible())
  }
  first <- rows_of(draws$parameters, stock = stocks[1])
  pair <- pair_columns()
  # read_draws(joint = ) works out the surveys' deviations too.
  derived <- if (grepl("estimated from", draws$source)) c("sigma_november", "sigma_recruit")
  for (stock in stocks) {
    p <- rows_of(draws$parameters, stock = stock)
    before <- rows_of(usual$parameters, stock = stock)
    needed <- needed_columns(stock, settings)
    unread <- Filter(function(name) {
      is_idle <- !is_read(name, p, stock, settings, needed)
      # A value for the pair of species may stand in the rows of both.
      is_shared <- stock != stocks[1] && name %in% pair && identical(p[[name]], first[[name]])
      unset <- c(before[[name]], if (all(is.na(before[[name]]))) 0)
      any(is_idle, na.rm = TRUE) && !is_shared && any(is_idle & is_new(p[[name]], unset))
    }, setdiff(names(p), c("draw", "stock", "set", derived)))
    if (length(unread) > 0) {
      note_unused(c(
        "This model does not use {list_columns(unread)} in the draws of {stock}.",
        i = "{.code ?om_draws} says when each column is used."
      ))
    }
  }
}

pair_columns <- function() {
  c(
    joint_columns(replace(framework_settings("omp17"), "peak_probability", 1)), "phi", "slippage",
    "slippage_below", "slippage_small"
  )
}

# Whether the engine reads a column, for each of one stock's draws `p`.
is_read <- function(name, p, stock, settings, needed) {
  slips <- stock %in% c("sardine", "sardine_west")
  switch(name,
    sr_c = p$sr_curve == "modified_ricker" | p$sr_c == 1,
    last_residual = settings$start_recruitment != "survey" & p$s_cor != 0 | p$last_residual == 0,
    slippage = slips,
    slippage_below = ,
    slippage_small = slips & fcoalesce(p[["slippage"]] %||% 0, 0) > 0,
    name %in% needed
  )
}

# A projection opens from the parameters. Editing the history changes only what is taken from it.
note_unused_history <- function(om, before) {
  settings <- om$settings
  for (stock in intersect(om$stocks, before$stock)) {
    now <- rows_of(om$draws$history, stock = stock)
    is_anchovy <- stock == "anchovy"
    read <- list(
      biomass = if (!is_anchovy && (stock != "sardine" || is.null(settings$sardine_threshold))) 1991:1994,
      ssb = if (is_anchovy && is.null(settings$anchovy_threshold)) now$year,
      recruits = if (is_anchovy && is.null(settings$anchovy_recruitment_cap)) 2000,
      residual = if (settings$clamp_residuals) now$year,
      move = if (stock == "sardine_west" && settings$movement == "random") om$start_year - 0:9
    )
    edited <- Filter(function(name) {
      any(is_new(now[[name]], before[[name]][before$stock == stock]) & !now$year %in% read[[name]])
    }, intersect(names(now), history_series()))
    if (length(edited) > 0) {
      note_unused(c(
        "Some changes to {.field {edited}} in the history of {stock} do not reach the projection.",
        i = "It opens from {.field n_1}, {.field n_2}, ... in the draws; see {.code ?om_draws}."
      ))
    }
  }
}

# `papers` is the framework's own table, whose values the user has not chosen.
note_unused_known <- function(om, papers) {
  known <- om$known
  method <- om$settings$start_recruitment
  opening <- unlist(lapply(om$stocks, recruit_columns))
  opening <- opening[names(opening) == "caught" & method != "curve" | names(opening) == "cv" & method == "inverse_variance"]
  always <- c(
    "year", observed_on(om), "anchovy_catch_limit",
    grep(if (length(om$stocks) > 1) "^announced" else "^announced_anchovy", names(known), value = TRUE)
  )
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

# Assumptions that were changed from the preset's, but that this procedure overrules or never sees.
note_overruled <- function(mp, om) {
  changed <- names(changed_settings(om))
  own_areas <- has_two_areas(mp)
  reasons <- c(
    if (!is.null(mp$settings$adult_bycatch)) c(adult_bycatch = "sets its own"),
    if (!own_areas && mp$rule != "custom") c(west_survey_share = "has one area"),
    if (own_areas) {
      rlang::rep_named(
        c("west_share", "west_share_curve", "west_share_n", "west_share_sd"), "sets a TAC for each area"
      )
    },
    if (mp$rule == "anchovy_candidate") rlang::rep_named(c("k_sur", "max_may_ratio", "closure"), "sets no bycatch limit")
  )
  for (name in intersect(changed, names(reasons))) {
    note_unused(
      "The model's {.arg {name}} has no effect on the limits that {.val {mp$name}} sets or their
       catch, as that procedure {reasons[[name]]}."
    )
  }
  defaults <- preset_defaults(mp_settings(), mp$rule)
  idle <- intersect(names(changed_values(mp$settings, defaults)), names(bycatch_rule_settings()))
  if (length(om$stocks) == 1 && length(idle) > 0) {
    note_unused("{.arg {idle}} of {.val {mp$name}} {?has/have} no effect on a model without sardine.")
  }
}
