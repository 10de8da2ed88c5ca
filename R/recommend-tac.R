#' Turn real observations into catch limits
#'
#' Applies a procedure to observed values, through the same code that [run_mse()] tests. A
#' row with no mid-year observations gets January's limits, and `NA` for the later ones.
#'
#' @section Observations:
#' A procedure needs only the columns that it uses.
#' * January: `sardine_biomass` and `anchovy_biomass`, last November's surveys (kt), and
#'   `sardine_west_biomass` for two areas; `previous_sardine_tac` and `previous_anchovy_tac`,
#'   last year's directed and revised (normal-season) TACs.
#' * Mid-year: `anchovy_recruits`, `sardine_recruits` (west) and `sardine_south_recruits`
#'   (billions); `survey_start` (months after 1 May); `anchovy_catch_before_survey` and
#'   `anchovy_adult_catch`, the billions aged 0 and 1 landed by then; `ratio_survey` and
#'   `ratio_catch`, juvenile sardine to anchovy in the survey and in May's catches.
#' * `year`, if the adult bycatch changes by year.
#' * A limit that has already been set goes in a column of its name with `announced_` in
#'   front, such as `announced_anchovy_tac_initial`, and later limits build on it.
#'   `announced_adult_tab` is the adult bycatch inside that year's TABs; it must accompany
#'   an announced TAB.
#'
#' A message names any of these that the advice does not use. [data_source()] says what happens to
#' other columns.
#'
#' @inheritSection catch_limits Constraints
#' @param mp Object from [management_procedure()].
#' @param observations Data frame, path of a file or [data_source()], with a row per year or
#'   case; see below.
#' @param stage String: give the limits up to `"january"`, `"mid_year"` or `"final"`. `NULL`
#'   goes as far as each row's observations allow.
#' @return A data.table with a row per row of `observations`: the limits of
#'   [catch_limits()], the constraint that set each, and whether exceptional circumstances
#'   apply. A message says when those have put a TAC above its usual cap. Up to
#'   three rows print with their explanation; see [advice_steps()] and [write_report()].
#' @examples
#' omp08 <- management_procedure("omp08", beta = 0.163, alpha_ns = 0.7, alpha_ads = 1.4)
#' january <- data.frame(
#'   sardine_biomass = 712.557, anchovy_biomass = 2106.273,
#'   previous_sardine_tac = 204, previous_anchovy_tac = 212
#' )
#' recommend_tac(omp08, january)
#'
#' # The rule that set the limits of January 2007: 162.436, 186.942 and 29.413 kt. It has the beta
#' # and alpha that Table 1 labels OMP-02, with B* = 800. Its mean anchovy survey is
#' # back-calculated, and lies near that of 1984-2003.
#' in_2007 <- management_procedure(
#'   "omp02",
#'   sardine_taper_biomass = 800, mean_anchovy_biomass = 2149.15
#' )
#' recommend_tac(in_2007, january)[, c("sardine_tac", "anchovy_tac_initial", "sardine_tab_initial")]
#'
#' # The later bycatch limits of 2007, from the TACs that were announced
#' recommend_tac(management_procedure("omp04"), data.frame(
#'   sardine_biomass = 712.557, ratio_survey = 0.031, ratio_catch = 0.0399,
#'   announced_sardine_tac = 162.436, announced_anchovy_tac_initial = 186.942,
#'   announced_anchovy_tac_revised = 386.942, announced_anchovy_tac_final = 536.942
#' ))[, c("sardine_tab_initial", "sardine_tab_revised", "sardine_tab_final")]
#' @export
recommend_tac <- function(mp, observations, stage = NULL) {
  check_class(mp, "pelagic_mp", "management_procedure")
  or_null(a_choice(unique(limit_stages)))(stage, "stage")
  input <- observations_in(observations, "observations")
  x <- input$table
  # A data frame may hold many cases of one year; a file of observations may not.
  if (!is.null(input$arg$rows) && !anyNA(x$year)) check_unique(x, "year", input$arg)
  given <- lapply(x, Negate(is.na))
  check_observations(x, input$arg)
  is_mid_year <- Reduce(`|`, lapply(x[, mid_year_observations, with = FALSE], Negate(is.na))) |
    !is.na(x$announced_anchovy_tac_revised)
  if (!is.null(stage)) is_mid_year[] <- stage != "january"
  if (identical(stage, "january")) {
    set(x, j = announced_name(names(earlier_limits)), value = NA_real_)
  }
  needs <- needed_observations(mp, x, is_mid_year)
  check_needed(x, needs, input)
  note_unneeded(given, c(needs, optional_observations(mp, is_mid_year, stage)), mp, input$arg)
  note_percentages(x, input$arg)
  adult <- fcoalesce(x$announced_adult_tab, adult_tab(mp, x$year))
  advise <- if (mp$rule == "custom") advise_custom else advise_built_in
  decisions <- advise(mp, x, adult, is_mid_year, input$arg)
  # as.data.table() copies: one row's logical columns are R's own shared TRUE and FALSE.
  limits <- as.data.table(limit_columns(decisions, has_two_areas(mp)))
  blank <- function(rows, pattern) {
    set(limits, which(rep_len(rows, nrow(x))), grep(pattern, names(limits)), NA)
  }
  # The sardine TAC and its areas stand at January's value until a revision.
  blank(!is_mid_year, "_(revised|final)(_constraint)?$")
  blank(identical(stage, "mid_year"), "_final(_constraint)?$")
  blank(!mp$sets_sardine, "^sardine")
  if (mp$rule != "custom") {
    so_far <- limits[, grep("^anchovy_tac.*constraint$", names(limits)), with = FALSE]
    set(limits, j = "anchovy_exceptional", value = rowSums(so_far == "exceptional", TRUE) > 0)
  }
  if (!all(is.na(x$year))) limits <- data.table(year = as.integer(x$year), limits)
  shape <- c(nrow(x), length(workings()), length(limit_names))
  advice <- list(
    mp = portable_procedure(mp), stage = stage, observations = c(x, list(adult = adult)),
    limits = lapply(copy(limits), identity),
    workings = array(decisions$workings %||% NA_real_, shape)
  )
  note_excess(advice)
  setattr(limits, "advice", advice)
  setattr(limits, "class", c("pelagic_advice", class(limits)))[]
}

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
  announced <- lapply(limit_stages, function(due) {
    switch(due,
      january = TRUE,
      mid_year = is_mid_year,
      final = is_mid_year & !identical(stage, "mid_year")
    )
  })
  announced$sardine_tac <- !identical(stage, "january")
  announced$adult_tab <- TRUE
  if (!mp$sets_sardine) announced <- announced[startsWith(names(announced), "anchovy")]
  c(
    list(year = TRUE), rlang::set_names(announced, announced_name(names(announced))),
    if (mp$rule == "custom") rlang::rep_named(january_observations, list(TRUE)),
    if (!is.null(mp[["mid_year"]])) rlang::rep_named(mid_year_observations, list(is_mid_year))
  )
}

# `given` and `used` mark rows for each column; `used` may have a column twice.
note_unneeded <- function(given, used, mp, at) {
  rows <- Filter(length, Map(function(is_given, name) {
    which(is_given & !Reduce(`|`, used[names(used) == name], FALSE))
  }, given, names(given)))
  if (length(rows) > 0) {
    where <- if (length(given$year) > 1) paste0(" (", rows_text(at, unique(unlist(rows))), ")")
    note_unused(
      "{at$label}: this advice under {.val {mp$name}} does not use {.field {names(rows)}}{where}."
    )
  }
}

check_needed <- function(x, needs, input) {
  needs <- Filter(function(rows) any(rows, na.rm = TRUE), needs)
  refuse_lacking(setdiff(names(needs), input$given), input$arg)
  for (name in names(needs)) check_column(x[[name]], column(), name, input$arg, needs[[name]])
}

advise_built_in <- function(mp, x, adult, is_mid_year, at) {
  # What is missing here is not needed, or feeds only limits that are not given yet.
  seen <- c(
    lapply(x[, all_observations, with = FALSE], fcoalesce, 0), list(adult_tab_included = adult)
  )
  decisions <- engine_advise(
    engine_procedure(mp, adult), seen, announced_limits(x), nrow(x), engine_width()
  )
  january <- !is_mid_year & is.na(x$announced_sardine_tac)
  for (part in c("limit", "set_by")) {
    decisions[[part]]$sardine_tac[january] <- decisions[[part]]$sardine_tac_initial[january]
  }
  decisions
}

advise_custom <- function(mp, x, adult, is_mid_year, at) {
  parts <- lapply(seq_len(nrow(x)), function(row) {
    where <- function(i) paste("row", row_of(at, row), "of", at$label)
    present <- function(names) Filter(Negate(is.na), as.list(x[row, names, with = FALSE]))
    announced <- announced_limits(x[row])
    obs <- present(c("year", january_observations))
    decision <- decide_january(mp, obs, adult[row], announced, where)
    stage <- if (is_mid_year[row]) mp else replace(mp, "mid_year", list(NULL))
    decide_mid_year(stage, present(c("year", all_observations)), decision, announced, where)
  })
  lapply(rlang::set_names(c("limit", "set_by", "notes")), function(name) {
    as.list(rbindlist(lapply(parts, `[[`, name)))
  })
}

# Exceptional circumstances override the caps, which a reader would not expect.
note_excess <- function(advice) {
  for (name in grep("^anchovy_tac", limit_names, value = TRUE)) {
    cap <- function(step) advice$workings[, match(step, workings()), match(name, limit_names)]
    set_by <- advice$limits[[aged(name, "constraint")]]
    rows <- which(is_above_cap(advice$limits[[name]], set_by, cap("maximum"), cap("max_increase")))
    shown <- toString(rows, width = 60)
    if (length(rows) > 0) {
      cli::cli_inform(
        "Exceptional circumstances put {.field {name}} above its usual cap in row {shown}.",
        class = "pelagicmse_above_cap"
      )
    }
  }
}
