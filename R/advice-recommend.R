#' Turn real observations into catch limits
#'
#' Applies a procedure to observed values, through the same code that [run_mse()] tests. A
#' row with no mid-year observations gets January's limits, and `NA` for the later ones.
#'
#' @section Observations:
#' A procedure needs only the columns that it uses. [single_stock_rules] has those for a single
#' stock. For South African sardine and anchovy they are:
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
#' * `sardine_catch`, `sardine_directed_catch` and `anchovy_catch`, or last year's with `previous_`
#'   in front, for a rule that reads its catches with [recent()].
#'
#' A message names any of these that the advice does not use. [data_source()] says what happens to
#' other columns.
#'
#' @section Earlier years:
#' A rule with memory ([recent()]) finds its past in `history`, a table with a row per `year` and
#' the columns of `observations`. It may also have past limits under their own names, such as
#' `sardine_tac`. [past_observations()] gives the real series in this form, and
#' `catch_limits(observations = TRUE)` a simulated one. If each row of `observations` is a year of
#' its own, the earlier rows are the past of the later ones too.
#'
#' If the rule looks back to a year that has no row, it sees `NA`, and the advice warns of that.
#'
#' @section Missed surveys:
#' Leave the survey's cell empty, or `NA`. A rule of your own then sees `NA`, as it does in a
#' simulation. A built-in rule stops, unless it has `missed_survey = "last"`. Then it takes the last
#' survey of the earlier years, and the advice says which that was and how it was scaled. If it is
#' the recruit survey that was missed, give `survey_start` and the catches by then as for its
#' planned date.
#'
#' @inheritSection catch_limits Constraints
#' @param mp Object from [management_procedure()].
#' @param observations Data frame, path of a file or [data_source()], with a row per year or
#'   case; see below.
#' @param stage String: give the limits up to `"january"`, `"mid_year"` or `"final"`. `NULL`
#'   goes as far as each row's observations allow.
#' @param history Data frame, path of a file or [data_source()]: the years before those of
#'   `observations`. `NULL` for none.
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
recommend_tac <- function(mp, observations, stage = NULL, history = NULL) {
  mp <- check_class(mp, "pelagic_mp", "management_procedure")
  or_null(a_choice(stages))(stage, "stage")
  check_given(observations, "observations")
  fishery <- observed_fishery(observations, likely_fisheries(mp), "observations")
  input <- observations_in(observations, fishery, "observations", has_memory(mp))
  x <- input$table
  at <- input$arg
  # A data frame may hold many cases of one year; a file of observations may not.
  if (!is.null(at$rows) && !anyNA(x$year)) check_unique(x, "year", at)
  given <- lapply(x, Negate(is.na))
  fishery$advice$check(x, at)
  is_mid_year <- Reduce(`|`, given[c(fishery$rules$mid_year, fishery$advice$opens_mid_year)])
  if (!is.null(stage)) is_mid_year[] <- stage != "january"
  if (identical(stage, "january")) {
    set(x, j = announced_name(names(revisions_of(fishery))), value = NA_real_)
  }
  past <- advice_past(history, input, fishery)
  observed <- lapply(copy(x), identity)[input$given]
  stand_ins <- fill_missed_surveys(mp, input, past, is_mid_year)
  needs <- fishery$advice$needed(mp, x, is_mid_year)
  check_needed(x, needs, input)
  optional <- c(
    fishery$advice$optional(mp, is_mid_year, stage), own_observations(mp, fishery, is_mid_year)
  )
  note_unneeded(given, c(needs, optional), mp, at)
  inputs <- fishery$advice$inputs(mp, x, at)
  decisions <- if (mp$rule == "custom") {
    advise_custom(mp, past, c(x, inputs), is_mid_year, at)
  } else {
    advise_built_in(mp, fishery, c(x, inputs), is_mid_year)
  }
  limits <- fishery$advice$limits(mp, decisions, is_mid_year, stage)
  if (!all(is.na(x$year))) limits <- data.table(year = as.integer(x$year), limits)
  shape <- c(nrow(x), length(constraints), length(limits_of(fishery)))
  advice <- list(
    mp = portable_procedure(mp), fishery = fishery$name, stage = stage, observations = c(x, inputs),
    limits = lapply(copy(limits), identity),
    workings = array(decisions$workings %||% NA_real_, shape), given = observed,
    stand_ins = stand_ins, past = past_record(past, mp)
  )
  note_stand_ins(stand_ins, at)
  note_excess(advice)
  setattr(limits, "advice", advice)
  setattr(limits, "class", c("pelagic_advice", class(limits)))[]
}

# Only a rule with memory can use the catches.
observations_in <- function(x, fishery, arg, with_catches = FALSE) {
  limits <- limits_of(fishery)
  catches <- catch_specs(fishery)
  results <- c(limits, aged(limits, "constraint"), fishery$advice$results, names(catches))
  read_table(x, c(fishery$advice$specs, if (with_catches) catches), arg, results = results)
}

# Among `candidates`, the first that knows a column of `x` besides the year.
observed_fishery <- function(x, candidates, arg) {
  knows <- function(fishery) {
    given <- tryCatch(
      suppressWarnings(suppressMessages(observations_in(x, fishery, arg)$given)),
      pelagicmse_error = function(e) NULL
    )
    any(given != "year")
  }
  (if (length(candidates) > 1) Find(knows, candidates)) %||% candidates[[1]]
}

# A user's functions may read any observation of their stage.
own_observations <- function(mp, fishery, is_mid_year) {
  always <- c(fishery$rules$january, names(catch_specs(fishery)))
  c(
    list(year = TRUE), if (mp$rule == "custom") rlang::rep_named(always, list(TRUE)),
    if (!is.null(mp[["mid_year"]])) rlang::rep_named(fishery$rules$mid_year, list(is_mid_year))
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

# `x` is a list of columns.
advise_built_in <- function(mp, fishery, x, is_mid_year) {
  n <- length(is_mid_year)
  unread <- rlang::rep_named(names(previous_names(fishery)), list(numeric(n)))
  # What is missing here is not needed, or feeds only limits that are not given yet.
  decisions <- engine_advise(width = engine_width(), list(
    fishery = fishery$name, n_rows = n, procedure = fishery$engine$procedure(mp, x),
    seen = c(lapply(x, fcoalesce, 0), unread), announced = announced_limits(x, fishery)
  ))
  limits <- fishery$rules$limits
  decisions$workings <- array(decisions$workings$cells, c(n, length(constraints), nrow(limits)))
  for (i in which(limits$stands)) {
    name <- rownames(limits)[i]
    early <- !is_mid_year & is.na(x[[announced_name(name)]])
    for (part in c("limit", "set_by")) {
      decisions[[part]][[name]][early] <- decisions[[part]][[limits$earlier[i]]][early]
    }
    decisions$workings[early, , i] <- NA
  }
  decisions
}

# Exceptional circumstances override the caps, which a reader would not expect.
note_excess <- function(advice) {
  limits <- limits_of(fishery_named(advice$fishery))
  for (name in limits) {
    cap <- function(step) advice$workings[, match(step, constraints), match(name, limits)]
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
