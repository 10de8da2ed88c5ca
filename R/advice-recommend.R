#' Turn real observations into catch limits
#'
#' Gives the year's advice: the total allowable catches (TACs), and any total allowable bycatch
#' (TAB) of sardine, that a management procedure sets from real survey results. It uses the same
#' code that [run_mse()] tests, so the rule that is applied is exactly the rule that was tested.
#'
#' The South African limits are set in January and revised at mid-year, as [management_procedure()]
#' explains. A row with no mid-year observations gets January's limits, and `NA` for the later ones.
#' `vignette("advice", package = "pelagicmse")` goes through a year.
#'
#' @section Observations:
#' A procedure needs only the columns that it uses. Those for a single stock are in
#' [single_stock_rules]. Those for South African sardine and anchovy follow, with biomass and limits
#' in thousand tonnes (kt).
#'
#' In January:
#' * `sardine_biomass` and `anchovy_biomass` are the survey estimates of last November. A rule with
#'   two areas also reads `sardine_west_biomass`, the part west of Cape Agulhas.
#' * `previous_sardine_tac` is last year's TAC for directed sardine fishing. `previous_anchovy_tac`
#'   is last year's revised anchovy TAC, which is that of the normal season, without any additional
#'   season.
#'
#' At mid-year:
#' * `anchovy_recruits`, `sardine_recruits` (for the west coast) and `sardine_south_recruits` are
#'   the recruit survey's estimates, in billions of fish.
#' * `survey_start` is the day on which that survey began, in months after 1 May, so 0.5 is mid-May.
#' * `anchovy_catch_before_survey` and `anchovy_adult_catch` are the anchovy of age 0 and of age 1
#'   that were landed before the survey, in billions.
#' * `ratio_survey` and `ratio_catch` are the ratios of juvenile sardine to anchovy from the recruit
#'   survey and in May's catches.
#'
#' Where they apply:
#' * `year` is needed if the rule's bycatch of adult sardine changes by year.
#' * A limit that has already been set goes in a column with `announced_` in front of its name, such
#'   as `announced_anchovy_tac_initial`. Later limits then build on it. With an announced TAB you
#'   must also give `announced_adult_tab`, the bycatch of adults that is included in that year's
#'   TABs.
#' * `sardine_catch`, `sardine_directed_catch` and `anchovy_catch`, in kt, are for a rule that reads
#'   its catches with [recent()]. Put `previous_` in front of a name to give last year's catch.
#'
#' If you give any of these and the advice does not use it, a message says so. [data_source()] says
#' what happens to other columns. A mass or a count that is far out of scale with the rule or its
#' stock, as tonnes would be, gets a warning, which the printed advice and its document repeat.
#'
#' @section Earlier years:
#' A rule that looks back with [recent()] finds its past in `history`. That is a table with a row
#' for each `year` and the same columns as `observations`. It may also have past limits under their
#' own names, such as `sardine_tac`. [past_observations()] gives the real series in this form, and
#' `catch_limits(observations = TRUE)` gives a simulated one. If each row of `observations` is a
#' different year, the earlier rows also serve as the past of the later ones.
#'
#' If the rule looks back to a year that has no row, it sees `NA`, and the advice warns you of that.
#' It is an error if two places give different values for the same thing, such as a `previous_tac`
#' that is not the TAC of the year before.
#'
#' @section Missed surveys:
#' If a survey did not take place, leave its cell empty, or `NA`. A rule of your own then sees `NA`,
#' as it does in a simulation. A built-in rule stops with an error, unless it was made with
#' `missed_survey = "last"`. In that case it takes the last survey of the earlier years, and the
#' advice says which survey that was and how it was scaled. If it is the recruit survey that was
#' missed, give `survey_start` and the catches before the survey as they stood on its planned date.
#'
#' @section Advice from an assessment:
#' For a single stock, `om` can hold the latest assessment: its numbers at age, and in `known` the
#' catches since then. The advice is for the first year whose limit is not settled there, and comes
#' with a table of [catch_options()]. A rule that forecasts needs such a model, and often nothing
#' else, so `recommend_tac(mp, om = om)` is enough. The `year`, last year's limit and any known
#' observations come from the model. It is an error if `observations` has other values, except that
#' `previous_tac` may differ from a known catch. If the estimate was missed, give the older
#' assessment with the catches since, and a `biomass` of `NA` to have any `missed_scale` applied.
#'
#' @inheritSection catch_limits Constraints
#' @param mp Object from [management_procedure()].
#' @param observations Data frame, path of a file or [data_source()], with a row for each year or
#'   for each case that you want to try. Its columns are described below.
#' @param stage String: give the limits as far as `"january"`, `"mid_year"` (the revised limits) or
#'   `"final"`. `NULL` goes as far as each row's observations allow.
#' @param history Data frame, path of a file or [data_source()]: the years before those of
#'   `observations`. `NULL` gives none.
#' @param fishery String: `"south_africa"` or `"single_stock"`. It is seldom needed. A procedure of
#'   your own is taken to be for the fishery whose columns `observations` has, or else the one that
#'   it was tuned on, or whose limits it returns.
#' @param om Object from [operating_model()], for a single stock: the latest assessment, or `NULL`.
#' @return A data.table with a row for each row of `observations`. It has the limits that
#'   [catch_limits()] describes, the constraint that set each one, and whether exceptional
#'   circumstances apply. A message says when exceptional circumstances have put a TAC above its
#'   usual cap. Advice of up to three rows prints with an explanation of each limit; see also
#'   [advice_steps()] and [write_report()].
#' @examples
#' omp08 <- management_procedure("omp08", beta = 0.163, alpha_ns = 0.7, alpha_ads = 1.4)
#' january <- data.frame(
#'   sardine_biomass = 712.557, anchovy_biomass = 2106.273,
#'   previous_sardine_tac = 204, previous_anchovy_tac = 212
#' )
#' recommend_tac(omp08, january)
#'
#' # The rule that set the limits of January 2007: 162.436, 186.942 and 29.413 kt. It has the
#' # control parameters of "omp02", and its limit on drops in the sardine TAC weakens below a survey
#' # of 800 kt. Its mean anchovy survey is worked back from the limits, and is near 1984-2003's.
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
recommend_tac <- function(mp, observations, stage = NULL, history = NULL, fishery = NULL,
                          om = NULL) {
  mp <- check_class(mp, "pelagic_mp", "management_procedure")
  or_null(a_choice(stages))(stage, "stage")
  basis <- advice_basis(mp, observations, fishery, om)
  fishery <- basis$fishery
  om <- basis$om
  input <- observations_for(mp, basis$observations, fishery)
  if (!is.null(om) && !identical(history, steady_history)) input <- with_assessed(input, om)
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
  yardsticks <- fishery$yardsticks(
    om %||% tuned_on(mp, fishery), mp, rbind(x, past$history, fill = TRUE)
  )
  doubts <- c(
    warn_of_table_sizes(replace(input, "table", list(observed)), yardsticks),
    if (!is.null(past$input)) warn_of_table_sizes(past$input, yardsticks)
  )
  stand_ins <- fill_missed_surveys(mp, input, past, is_mid_year)
  needs <- fishery$advice$needed(mp, x, is_mid_year)
  check_needed(x, needs, input)
  optional <- c(
    fishery$advice$optional(mp, is_mid_year, stage), own_observations(mp, fishery, is_mid_year),
    rlang::rep_named(input[["assessed"]], list(TRUE))
  )
  recall <- fishery$advice$recall(mp, input, past, om)
  note_unneeded(given, c(needs, optional, recall$used), mp, at)
  inputs <- fishery$advice$inputs(mp, x, at)
  decisions <- if (mp$rule == "custom") {
    advise_custom(mp, past, c(x, inputs), is_mid_year, at, recall$forecast)
  } else {
    advise_built_in(mp, fishery, c(x, inputs), is_mid_year, recall)
  }
  limits <- fishery$advice$limits(mp, decisions, is_mid_year, stage)
  if (!past$is_steady) doubts <- doubts %||% warn_of_answers(limits, high_ends(yardsticks), mp)
  if (!all(is.na(x$year))) limits <- data.table(year = as.integer(x$year), limits)
  shape <- c(nrow(x), length(constraints), length(limits_of(fishery)))
  advice <- list(
    mp = portable_procedure(mp), fishery = fishery$name, stage = stage, observations = c(x, inputs),
    limits = lapply(copy(limits), identity),
    workings = array(decisions$workings %||% NA_real_, shape), given = observed,
    stand_ins = stand_ins, past = past_record(past, mp), doubts = doubts
  )
  advice <- c(advice, assessed_record(om, past, limits, x, recall))
  note_stand_ins(stand_ins, at)
  note_excess(advice)
  setattr(limits, "advice", advice)
  setattr(limits, "class", c("pelagic_advice", class(limits)))[]
}

observations_in <- function(x, fishery, arg, with_catches = FALSE) {
  limits <- limits_of(fishery)
  catches <- catch_specs(fishery)
  results <- c(limits, joined(limits, "constraint"), fishery$advice$results, names(catches))
  read_table(x, c(fishery$advice$specs, if (with_catches) catches), arg, results = results)
}

# Only a user's rule can use the catches, and most do not. So what is wrong with them is kept as the
# `catch_error`, for a rule that recalls one.
observations_for <- function(mp, x, fishery) {
  read <- function(with_catches) observations_in(x, fishery, "observations", with_catches)
  if (mp$rule != "custom") {
    return(read(FALSE))
  }
  problem <- tryCatch(pelagicmse_error = identity, {
    in_silence(read(TRUE))
    NULL
  })
  c(read(is.null(problem)), list(catch_error = problem))
}

# Whether a fishery knows a column of `x` besides the year.
has_observations <- function(x, fishery) {
  read <- function() in_silence(observations_in(x, fishery, "observations"))
  any(tryCatch(read()$given, pelagicmse_error = function(e) NULL) != "year")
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
advise_built_in <- function(mp, fishery, x, is_mid_year, recall) {
  n <- length(is_mid_year)
  # What is missing here is not needed, or feeds only limits that are not given yet.
  decisions <- engine_decisions(
    fishery, x,
    n_rows = n, procedure = fishery$engine$procedure(mp, recall$model, x),
    seen = lapply(x, fcoalesce, 0), recall = recall$engine
  )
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
    set_by <- advice$limits[[joined(name, "constraint")]]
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

# The engine's decisions on rows of observations `x`. It must be given late values, though unread.
engine_decisions <- function(fishery, x, ..., seen = x) {
  unread <- rlang::rep_named(names(previous_names(fishery)), list(numeric(length(x$year))))
  engine_advise(width = engine_width(), list(
    fishery = fishery$name, seen = c(seen, unread), announced = announced_limits(x, fishery), ...
  ))
}

#' Read a file of observations
#'
#' Reads a file of survey results and past catch limits, and converts it to the package's names and
#' units. [recommend_tac()] can read such a file itself, so use this function when you want to check
#' what it will find there.
#'
#' @param file String: the path of a file. Or an object from [data_source()].
#' @return A data.table of the file's columns that [recommend_tac()] knows.
#' @examples
#' read_observations(system.file("extdata", "omp08_rule_cases.csv", package = "pelagicmse"))
#' @export
read_observations <- function(file) {
  fishery <- Find(function(x) has_observations(file, x), fisheries()) %||% fisheries()[[1]]
  input <- observations_in(file, fishery, "file")
  input$table[, input$given, with = FALSE]
}
