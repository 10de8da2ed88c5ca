# The tables of fishery_data() for any one stock, and how they must agree; see ?single_stock_fit.

stock_table_names <- c("catch", "indices", "ages", "lengths", "at_age", "at_length", "ageing_error")

# `tables` are those that a user has given. They replace those of a preset.
read_stock_data <- function(framework, tables, latest = FALSE) {
  if (!is.null(tables[["lowestoft"]])) {
    if (framework != "single_stock") abort("{.arg lowestoft} cannot be added to a preset's data.")
    own <- tables[names(tables) != "lowestoft"]
    tables <- replace(lowestoft_tables(tables$lowestoft), names(own), own)
  }
  refuse_tables(c(tables, if (latest) list(latest = TRUE)), stock_table_names, framework)
  own <- intersect(stock_table_names, names(tables))
  preset <- if (framework == "iberian_sardine") iberian_assessment()
  tables <- replace(preset$tables %||% list(), names(tables), tables)
  lacking <- setdiff(c("catch", "at_age"), names(tables))
  if (length(lacking) > 0) {
    abort(c(
      "A single stock's data need {.arg {lacking}}.",
      i = "Give the tables to {.code fishery_data(\"single_stock\", )}; see
           {.code ?single_stock_fit}."
    ))
  }
  read <- function(name, reader, ...) if (!is.null(tables[[name]])) reader(tables[[name]], ...)
  found <- list(
    catch = read("catch", read_fleet_catches), indices = read("indices", read_indices),
    at_age = read("at_age", read_biology), at_length = read("at_length", read_at_length),
    ageing_error = read("ageing_error", read_ageing_error)
  )
  found$ages <- read("ages", read_stock_samples, "age", found)
  found$lengths <- read("lengths", read_stock_samples, "length", found)
  found <- Filter(NROW, found[intersect(stock_table_names, names(found))])
  check_tables_agree(found)
  do.call(new_object, c(
    list("pelagic_data"), found, list(own = own, fishery = "single_stock", choices = preset$choices)
  ))
}

# Its tables may have been edited in place, so they are checked and copied when they are used.
check_stock_data <- function(data) {
  check_class(data, "pelagic_data", "fishery_data")
  check_data_fishery(data, "single_stock")
  again <- read_stock_data("single_stock", data_tables(data))
  own <- names(data_tables(again))
  if (!is.null(data$choices)) {
    public <- cached("iberian tables", read_stock_data("iberian_sardine", list()))
    own <- Filter(function(name) fingerprint(again[[name]]) != fingerprint(public[[name]]), own)
  }
  replace(again, c("own", "choices"), list(own, data$choices))
}

# `found` has the tables that are read already.
read_stock_samples <- function(x, kind, found) {
  fleets <- unique(found$catch$fleet)
  gears <- c(fleets, unique(found$indices$survey))
  input <- read_compositions(
    x, kind, paste0(kind, "s"), function(x) if (length(fleets) == 1) fleets else NA,
    largest = if (kind == "age") oldest_allowed else 500,
    more = if (kind == "age") list(ageing_error = column(whole = TRUE))
  )
  x <- input$table
  at <- input$arg
  odd <- which(!x$fleet %in% gears)
  if (length(odd) > 0) {
    hint <- paste0("Those are ", toString(gears), ".")
    abort_cell(
      at, "fleet", odd, x$fleet, "is not a fleet of `catch` or a survey of `indices`", hint
    )
  }
  is_fleet <- x$fleet %in% fleets
  timed <- which(is_fleet & !is.na(x$timing))
  if (length(timed) > 0) {
    abort_cell(at, "timing", timed, x$timing, "is for a survey", "A fleet's sample has a `season`.")
  }
  caught <- rows_at(found$catch, which(!fcoalesce(found$catch$catch, found$catch$numbers) %in% 0))
  when <- paste(x$fleet, x$year, x$season)
  check_samples_caught(
    input, !is_fleet | when %in% outer(paste(caught$fleet, caught$year), NA, paste) |
      when %in% paste(caught$fleet, caught$year, caught$season),
    "Give its catch in `catch`, or NA there if it is not known."
  )
  if (kind == "age") check_sampled_ages(x, at, found)
  x
}

check_sampled_ages <- function(x, at, found) {
  young <- which(x$upper <= min(found$at_age$age) & x$number > 0)
  if (length(young) > 0) abort_cell(at, "age", young, x$age, "is younger than any age of `at_age`")
  kinds <- unique(found$ageing_error$ageing_error)
  odd <- which(!x$ageing_error %in% c(kinds, if (length(kinds) <= 1) NA))
  if (length(odd) > 0) {
    abort_cell(at, "ageing_error", odd, x$ageing_error, "is not one of those in `ageing_error`")
  }
}

check_tables_agree <- function(tables) {
  check_lengths_covered(tables[["lengths"]], tables[["at_length"]])
  both <- intersect(tables$catch$fleet, tables$indices$survey)
  if (length(both) > 0) {
    abort(c(
      "{.val {both}} is both a fleet of {.arg catch} and a survey of {.arg indices}.",
      i = "Give a fleet's index another name, and the fleet's selectivity with {.code like}."
    ))
  }
  for (name in c("weight", "maturity")) {
    if (has_values(tables$at_age, name) == has_values(tables[["at_length"]], name)) {
      abort("Give {.field {name}} in {.arg at_age} or in {.arg at_length}, but not in both.")
    }
  }
  if (has_values(tables$at_age, "catch_weight") != has_values(tables$at_age, "weight")) {
    abort(
      "{.arg at_age} needs a {.field catch_weight} if it has the {.field weight}, and can have none
       if {.arg at_length} has that."
    )
  }
  if (!is.null(tables[["ageing_error"]]) && is.null(tables[["ages"]])) {
    note_unused("{.arg ageing_error} has no effect without {.arg ages}.")
  }
}
