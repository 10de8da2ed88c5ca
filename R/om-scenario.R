#' Scenarios: a future that differs from the past
#'
#' A scenario changes chosen years of any operating model, through
#' `operating_model(..., scenario = )`. Use one to test whether a management procedure withstands a
#' shock, such as three years of poor recruitment, a survey that does not sail, or a fleet that
#' cannot catch its limit. A scenario is a table, given as a data frame, the path of a file or a
#' [data_source()].
#'
#' A scenario does not change the model's random numbers. With the same seed, every year before its
#' first change is identical to that of the unchanged model, and [paired_differences()] can compare
#' the two models one simulated future at a time. The risk thresholds and carrying capacities
#' against which performance is measured stay those of the unchanged model.
#'
#' @section Columns:
#' Every column is optional, and a year, a stock or a cell that you leave out is unchanged. Any
#' column that is not listed here is an error, unless it holds notes. That includes `draw`, as a
#' scenario holds for all draws.
#' * `year` is the year that changes, numbered as in [trajectories()]. Without this column, every
#'   projected year changes.
#' * `stock` is one of the model's stocks. Where sardine have a west and a south component,
#'   `"sardine"` stands for both. Without this column, every stock changes.
#' * `recruitment` multiplies that year's recruits, so 0.2 is a fifth of what they would have been.
#' * `m` multiplies natural mortality at all ages.
#' * `weight` multiplies the weights of fish, both in the stock and in the catch.
#' * `biomass_bias` and `recruit_bias` multiply the estimates of the biomass survey and of the
#'   recruit survey.
#' * `landed` is the share of the total allowable catch (TAC) that the fleet tries to catch, from 0
#'   to 1. For a single stock it may be up to 3, for landings above the TAC.
#' * `biomass_missed` and `recruit_missed` are the probabilities that those surveys do not take
#'   place. Give 1 or `TRUE` for a survey that is certain to be missed.
#'
#' A multiplier is neither a change nor an amount, so write 1.2 for a rise of 20%. A value with a
#' sign, such as `+20%`, is an error, and so is a unit in a multiplier's header. You get a warning
#' for a plain percentage, which a spreadsheet may have made of a change, and for a multiplier of 5
#' or more.
#'
#' @section Which year:
#' A South African year ends with the November survey. So the `m`, `landed` and recruit survey of
#' 2021 belong to the fishing season of 2021, while its `recruitment` and biomass survey belong to
#' November 2021. The rule first sees that survey in January 2022, and those recruits are fished
#' in 2022. The November in which the projection opens cannot be changed.
#'
#' A single stock's year opens with its biomass. The `m` and `landed` of a year act during that
#' year, so the first opening biomass that they change is the next year's. `landed` holds for the
#' whole of the TAC year that opens in that year.
#'
#' @section What is landed:
#' When `landed` is below 1, any bycatch that depends on the size of the catch, such as the sardine
#' caught with anchovy, falls with it. Fixed bycatches do not. If the limit is a fishing mortality,
#' F, `landed` is the share of that F which the fleet exerts. The rule still sees its TAC as it set
#' it, and can find the actual catch with [recent()].
#'
#' The share also applies to limits that the model has as already announced. But a catch that has
#' been taken stands, and a message says so. That is a single stock's `catch` in `known`, or a year
#' with an `anchovy_catch_limit` (see [known_values()]), such as 2016 in `"omp17"`.
#'
#' @section Missed surveys:
#' A missed survey is `NA` in [trajectories()], and a rule of your own sees it as `NA`. A built-in
#' rule stops with an error, unless it is told to fall back on the last survey by
#' `management_procedure(missed_survey = "last")`.
#'
#' All stocks are surveyed on one cruise, so stocks with the same probability are missed together.
#' Different years are independent, and so are the two surveys of one year. If the recruit survey of
#' either South African species is missed, so is the ratio between them, `ratio_survey`. If the
#' November survey of either sardine component is missed, so is their total, `sardine_biomass`. A
#' survey that the model has as `known` is never missed, and a message says so.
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

# The model, with the table of that `name` in its settings read.
with_table <- function(om, name, read) {
  table <- if (!is.null(om$settings[[name]])) read(om$settings[[name]], om)
  with_settings(om, rlang::set_names(list(table), name))
}

with_scenario <- function(om) {
  om <- with_table(om, "scenario", read_scenario)
  if (has_scenario(om)) check_scenario_acts(om)
  om
}

read_scenario <- function(x, om) {
  multiplier <- column(max = 20, relative = TRUE)
  positive <- replace(multiplier, "above", TRUE)
  chance <- column(max = 1, relative = TRUE, flags = TRUE)
  specs <- list(
    year = year_column(), stock = reported_stocks(om), recruitment = multiplier, m = multiplier,
    weight = positive, biomass_bias = positive, recruit_bias = positive,
    landed = column(max = fishery_of(om)$model$most_landed, relative = TRUE, share = TRUE),
    biomass_missed = chance, recruit_missed = chance
  )
  by_run <- c("^(sim|chain|om|mp)$" = "A scenario holds for every replicate and procedure alike.")
  input <- read_input(
    x, specs, "scenario",
    strict = TRUE, closed = TRUE, refused = c(by_draw, by_run)
  )
  table <- check_table(input$table, specs[names(specs) %in% input$given], input$arg)
  warn_of_amounts(table, input$arg)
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

warn_of_amounts <- function(table, at) {
  for (name in intersect(names(no_change), names(table))) {
    warn_of_multiplier(table[[name]], function(rows) cells_text(at, name, rows))
  }
  # In every other table, that header is a number of fish.
  if (plain_name(at$headers["recruitment"]) == "recruits") {
    cli::cli_warn(c(
      "{at$label}: {.field {at$headers['recruitment']}} is read as a multiplier, not as billions.",
      i = "If it is one, call it {.field recruitment}."
    ), class = "pelagicmse_scale")
  }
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

# For each census year. `kind` is "biomass", "recruit" or "catch".
is_known_already <- function(om, kind, stock) {
  fishery_of(om)$surveys$was_known(om, kind, stock, census_years(om))
}

check_scenario_acts <- function(om) {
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
      years <- census_years(om)[changed & is_known_already(om, kind, stock)]
      if (length(years) > 0) {
        overruled <- c(overruled, paste(name, "of", stock, "in", year_span(years)))
      }
    }
  }
  if (length(overruled) > 0) {
    note_unused("A survey that is {.arg known} stands, so {.arg scenario} leaves out {overruled}.")
  }
  taken <- standing_catches(om)
  if (length(taken) > 0) {
    note_unused(
      "A catch that is {.arg known} stands, so {.arg scenario} leaves out
       {paste('landed of', names(taken), 'in', vapply(taken, year_span, ''))}."
    )
  }
}

# By stock, the years in which a scenario would change a catch that has been taken.
standing_catches <- function(om) {
  stocks <- if (!is.null(om$settings[["scenario"]][["landed"]])) om$stocks
  Filter(length, lapply(rlang::set_names(as.character(stocks)), function(stock) {
    census_years(om)[stock_changes(om, stock)$landed != 1 & is_known_already(om, "catch", stock)]
  }))
}

# A stock's changes as they act: a survey that is known cannot be missed, nor a catch that is known
# be left in the sea. NULL without a scenario.
acting_changes <- function(om, stock) {
  if (!has_scenario(om)) {
    return(NULL)
  }
  changes <- stock_changes(om, stock)
  for (kind in c("biomass", "recruit")) {
    changes[[joined(kind, "missed")]][is_known_already(om, kind, stock)] <- 0
  }
  changes$landed[is_known_already(om, "catch", stock)] <- 1
  changes
}

misses_surveys <- function(om) {
  has_scenario(om) && any(vapply(om$stocks, function(stock) {
    any(unlist(acting_changes(om, stock)[c("biomass_missed", "recruit_missed")]) > 0)
  }, TRUE))
}

# The observations of a model that a missed survey would leave empty.
missable_on <- function(om) {
  fishery <- fishery_of(om)
  fishery$memory$missable[names(fishery$memory$missable) %in% observed_on(om)]
}
