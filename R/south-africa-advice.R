# What recommend_tac() reads and gives for the two species.

# A ratio above 1 can be real, but is more often a percentage, and the TAB grows with it.
note_percentages <- function(x, at) {
  for (name in c("ratio_survey", "ratio_catch")) {
    row <- which(x[[name]] > 1)[1]
    if (!is.na(row)) {
      cli::cli_inform(paste(
        "{at$label}, column {.field {name}}, row {row_of(at, row)}: {figure(x[[name]][row])} means",
        "more sardine than anchovy. If it is a percentage, divide it by 100."
      ), class = "pelagicmse_large_ratio")
    }
  }
}

# For each column, the rows in which the procedure reads it.
needed_observations <- function(mp, x, is_mid_year) {
  open <- function(limit) is.na(x[[announced_name(limit)]])
  settings <- mp$settings
  needs <- list(year = length(settings$adult_bycatch) > 1 & is.na(x$announced_adult_tab))
  if (mp$rule %in% anchovy_rules) {
    revising <- is_mid_year & open("anchovy_tac_revised")
    indexed <- revising | (is_mid_year & mp$rule %in% adopted_rules & open("anchovy_tac_final"))
    needs$anchovy_biomass <- open("anchovy_tac_initial") | indexed
    needs$previous_anchovy_tac <- open("anchovy_tac_initial") | revising
    needs[grep("^(anchovy|survey)", mid_year_observations, value = TRUE)] <- list(indexed)
  }
  if (mp$rule %in% bycatch_rules) {
    needs$sardine_biomass <- TRUE
    needs$ratio_survey <- needs$ratio_catch <- is_mid_year & open("sardine_tab_final")
  }
  if (mp$rule %in% sardine_rules) {
    topping_up <- is_mid_year & open("sardine_tac") &
      x$sardine_biomass < (settings$precaution_biomass %||% 0)
    needs$previous_sardine_tac <- open("sardine_tac_initial") | topping_up
    needs$sardine_recruits <- topping_up
    needs$sardine_west_biomass <- has_two_areas(mp) && is.null(settings$west_share)
  }
  needs
}

# For each column, the rows in which it counts if it is there.
optional_observations <- function(mp, is_mid_year, stage) {
  announced <- lapply(rlang::set_names(catch_limit_table$stage, limit_names), function(due) {
    switch(due,
      january = TRUE,
      mid_year = is_mid_year,
      final = is_mid_year & !identical(stage, "mid_year")
    )
  })
  announced$sardine_tac <- !identical(stage, "january")
  announced$adult_tab <- TRUE
  if (!mp$sets_sardine) announced <- announced[startsWith(names(announced), "anchovy")]
  rlang::set_names(announced, announced_name(names(announced)))
}

advice_inputs <- function(mp, x, at) {
  note_percentages(x, at)
  list(adult_tab_included = fcoalesce(x$announced_adult_tab, adult_tab(mp, x$year)))
}

advised_limits <- function(mp, decisions, is_mid_year, stage) {
  # as.data.table() copies: one row's logical columns are R's own shared TRUE and FALSE.
  limits <- as.data.table(limit_columns(decisions, has_two_areas(mp)))
  blank <- function(rows, pattern) {
    set(limits, which(rep_len(rows, nrow(limits))), grep(pattern, names(limits)), NA)
  }
  # The sardine TAC and its areas stand at January's value until a revision.
  blank(!is_mid_year, "_(revised|final)(_constraint)?$")
  blank(identical(stage, "mid_year"), "_final(_constraint)?$")
  blank(!mp$sets_sardine, "^sardine")
  if (mp$rule != "custom") {
    so_far <- limits[, grep("^anchovy_tac.*constraint$", names(limits)), with = FALSE]
    set(limits, j = "anchovy_exceptional", value = rowSums(so_far == "exceptional", TRUE) > 0)
  }
  limits
}
