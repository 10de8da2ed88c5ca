#' Scenarios: a future that differs from the past
#'
#' `operating_model(..., scenario = )` changes chosen years of any model. Use it for a robustness
#' test, such as three years of poor recruitment, a survey that does not sail or a fleet that
#' cannot catch its limit. The scenario is a data frame, a file or a [data_source()].
#'
#' A scenario keeps the model's luck. With the same seed, every year before its first change is
#' identical to the unchanged model's, and [paired_differences()] compares the two replicate by
#' replicate. Risk thresholds and carrying capacities stay those of the unchanged model.
#'
#' @section Columns:
#' Every column is optional. A year, a stock or a cell that is left out is unchanged. Any other
#' column is an error, except for notes.
#' * `year`: the row of [trajectories()] that changes. Without this column, every projected year
#'   does.
#' * `stock`: one of the model's stocks. `"sardine"` stands for both components of a model that has
#'   two. Without this column, every stock changes.
#' * `recruitment`, `m`, `weight`: multipliers of that year's recruits, of natural mortality at all
#'   ages, and of the weights in the stock and in the catch.
#' * `biomass_bias`, `recruit_bias`: multipliers of the biomass survey and of the recruit survey.
#' * `landed`: the share of the TAC that the fleet goes out for, from 0 to 1.
#' * `biomass_missed`, `recruit_missed`: the chance that the survey does not take place, so 1 for a
#'   gap that is certain.
#'
#' @section Which year:
#' A South African year ends in November. The `m`, `landed` and recruit survey of 2021 belong to the
#' fishing season of 2021, and its `recruitment` and biomass survey to November 2021. The rule first
#' meets that survey in January 2022, and those recruits are fished in 2022. The opening November
#' cannot be changed.
#'
#' A single stock's year opens with its recruits and its biomass estimate. The `m` and `landed` of
#' a year act during it, and so first change the biomass of the next.
#'
#' @section What is landed:
#' Catches that follow the directed catch, such as the sardine caught with anchovy, fall with it.
#' Fixed bycatches do not. The share applies to announced limits too. Under an F, it is the share of
#' that F which the fleet exerts. The rule still sees its TAC as it set it, and [recent()] gives it
#' the catch.
#'
#' @section Missed surveys:
#' A missed survey is `NA` in [trajectories()], and for a rule of your own. A built-in rule needs a
#' fallback, `management_procedure(missed_survey = "last")`, and stops without one.
#'
#' All stocks are surveyed on one cruise, so stocks with the same chance are missed together.
#' Different years, and the two surveys of one year, are independent. If either South African
#' recruit survey is missed, so is `ratio_survey`; if either component's November survey is, so is
#' `sardine_biomass`. A survey that the model has as `known` stands, and a message says so.
#'
#' @name scenarios
#' @examples
#' failure <- data.frame(year = 2020:2022, stock = "sardine", recruitment = 0.2)
#' operating_model("omp17", scenario = failure)
#'
#' # In 2021 the anchovy fleet landed 156 kt of 350, and there was no November survey.
#' as_in_2021 <- data.frame(year = 2021, landed = 156 / 350, biomass_missed = 1)
#' rule <- management_procedure(
#'   "anchovy_candidate",
#'   alpha_ns = 0.85, missed_survey = "last", missed_scale = 0.8
#' )
#' run_mse(operating_model("omp18rev", scenario = as_in_2021), rule, seed = 1)
NULL

# What each column is when nothing changes.
no_change <- c(
  recruitment = 1, m = 1, weight = 1, biomass_bias = 1, recruit_bias = 1, landed = 1,
  biomass_missed = 0, recruit_missed = 0
)

# The two tables that any model may have. They can be read only once its years and stocks are known.
table_settings <- function(frameworks) {
  later <- function(text) setting(for_each(frameworks, NULL), function(x, arg) x, text)
  list(
    scenario = later("Table of changes by year and stock; see [scenarios]."),
    past = later(
      "Table of real observations before the projection, for a rule's memory; see [recent()]."
    )
  )
}

has_scenario <- function(om) !is.null(om$settings[["scenario"]])

read_table_settings <- function(om) {
  tables <- list(
    scenario = if (has_scenario(om)) read_scenario(om$settings$scenario, om),
    past = if (!is.null(om$settings[["past"]])) read_past(om$settings$past, om)
  )
  om <- replace(om, "settings", list(replace(om$settings, names(tables), tables)))
  if (!is.null(tables$scenario)) check_scenario_surveys(om)
  om
}

read_scenario <- function(x, om) {
  positive <- column(max = 20, above = TRUE)
  share <- column(max = 1)
  specs <- list(
    year = year_column(), stock = reported_stocks(om), recruitment = column(max = 20),
    m = column(max = 20), weight = positive, biomass_bias = positive, recruit_bias = positive,
    landed = share, biomass_missed = share, recruit_missed = share
  )
  input <- read_input(x, specs, "scenario", strict = TRUE, closed = TRUE)
  columns <- as.list(input$table)
  flags <- endsWith(names(columns), "_missed") & vapply(columns, is.logical, TRUE)
  columns[flags] <- lapply(columns[flags], as.double)
  table <- check_table(list2DF(columns), specs[names(specs) %in% input$given], input$arg)
  table <- filled_columns(table)
  if (!any(names(no_change) %in% names(table))) {
    abort("{label_of(input$arg)} changes nothing: it has no value in {.field {names(no_change)}}.")
  }
  check_projected(table[["year"]], projected_years(om), input$arg)
  for (stock in om$stocks) check_one_change(scenario_rows(table, om, stock), stock, input$arg)
  keys <- unname(table[intersect(c("year", "stock"), names(table))])
  fixed_table(
    rows_at(table, do.call(order, c(keys, list(seq_along(table[[1]]), method = "radix"))))
  )
}

# The rows of a scenario that hold for a simulated stock, a year to each, with their number `row`.
scenario_rows <- function(table, om, stock) {
  names <- c(stock, fishery_of(om)$model$reported(om)[[stock]])
  rows <- which(rep_len((table[["stock"]] %||% stock) %in% names, length(table[[1]])))
  years <- table[["year"]][rows] %||% rep(projected_years(om), length(rows))
  if (is.null(table[["year"]])) rows <- rep(rows, each = length(projected_years(om)))
  changes <- as.list(table)[names(table) %in% names(no_change)]
  c(list(row = rows, year = years), lapply(changes, `[`, rows))
}

check_one_change <- function(rows, stock, at) {
  for (name in intersect(names(no_change), names(rows))) {
    set <- which(!is.na(rows[[name]]))
    year <- rows$year[set][anyDuplicated(rows$year[set])]
    if (length(year) > 0) {
      abort(
        "{label_of(at)}, {rows_text(at, rows$row[set][rows$year[set] == year])}: {.field {name}} of
         {stock} in {year} is given more than once."
      )
    }
  }
}

# Every column for one simulated stock, in each of the model's census years.
stock_changes <- function(om, stock) {
  rows <- scenario_rows(om$settings$scenario, om, stock)
  Map(function(name, usual) {
    set <- which(!is.na(rows[[name]]))
    fcoalesce(as.double(rows[[name]])[set][match(census_years(om), rows$year[set])], usual)
  }, names(no_change), no_change)
}

# `kind` is "biomass" or "recruit".
is_surveyed_already <- function(om, kind, stock) {
  surveys <- fishery_of(om)$surveys
  survey <- names(surveys$titles)[match(kind, c("biomass", "recruit"))]
  surveys$was_known(om, survey, stock, census_years(om))
}

check_scenario_surveys <- function(om) {
  surveyed <- vapply(missable_on(om), `[[`, "", "survey")
  overruled <- character()
  for (stock in om$stocks) {
    changes <- stock_changes(om, stock)
    for (name in grep("_(bias|missed)$", names(changes), value = TRUE)) {
      kind <- sub("_.*", "", name)
      changed <- changes[[name]] != no_change[[name]]
      if (any(changed) && !kind %in% surveyed) {
        abort("{.arg scenario} has {.field {name}}, but this model has no {kind} survey.")
      }
      years <- census_years(om)[changed & is_surveyed_already(om, kind, stock)]
      if (length(years) > 0) {
        overruled <- c(overruled, paste(name, "of", stock, "in", year_span(years)))
      }
    }
  }
  if (length(overruled) > 0) {
    note_unused("A survey that is {.arg known} stands, so {.arg scenario} leaves out {overruled}.")
  }
}

# A stock's changes as they act: a survey that is known cannot be missed. NULL without a scenario.
acting_changes <- function(om, stock) {
  if (!has_scenario(om)) {
    return(NULL)
  }
  changes <- stock_changes(om, stock)
  for (kind in c("biomass", "recruit")) {
    changes[[aged(kind, "missed")]][is_surveyed_already(om, kind, stock)] <- 0
  }
  changes
}

misses_surveys <- function(om) {
  has_scenario(om) && any(vapply(om$stocks, function(stock) {
    any(unlist(acting_changes(om, stock)[c("biomass_missed", "recruit_missed")]) > 0)
  }, TRUE))
}
