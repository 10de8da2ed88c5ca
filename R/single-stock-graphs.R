# A table of the ICES Standard Graphs as one stock's history. Its headers differ between the web
# service, the package icesSAG and their versions, and its units stand in columns of their own.

# The first header that has values is taken.
graphs_amounts <- list(
  ssb = c("ssb", "stocksize"), biomass = "tbiomass", recruits = "recruitment", catch = "catches",
  landings = "landings", discards = "discards"
)
graphs_labels <- list(
  measure = "stocksizedescription", ssb_unit = "stocksizeunits", recruit_unit = "unitofrecruitment",
  catch_unit = c("catcheslandingsunits", "catchesladingsunits", "units"),
  age = c("recruitment_age", "recruitmentage"), code = "fishstock", assessed = "assessmentyear"
)

# A user who names its columns or units has it read as any other table.
is_graphs_table <- function(x) {
  if (!isS4(x) && inherits(x, "pelagic_source")) {
    x <- if (length(c(x$columns, x$units)) == 0) x$x
  }
  identical(foreign_kind(x), "graphs")
}

# `youngest` is the age of the model's recruits.
graphs_history <- function(x, youngest) {
  source <- replace(if (inherits(x, "pelagic_source")) x else data_source(x), "ignore", "*")
  specs <- c(
    list(year = year_column()), rlang::rep_named(unlist(graphs_amounts), list(column())),
    rlang::rep_named(unlist(graphs_labels), list(character()))
  )
  input <- read_some(source, specs, "history", "year", "year")
  at <- input$arg
  filled <- filled_columns(input$table)
  first_of <- function(headers) filled[intersect(headers, names(filled))][1][[1]]
  x <- lapply(graphs_amounts, function(headers) first_of(headers) %||% (NA * filled$year))
  said <- lapply(graphs_labels, function(headers) {
    values <- unique(first_of(headers)[!is_missing_cell(first_of(headers))])
    if (length(values) > 1) {
      abort("{at$label} must be of one assessment, but its {headers[1]} is {.val {values}}.")
    }
    c(values, NA_character_)[1]
  })
  said$catch_unit <- fcoalesce(said$catch_unit, "tonnes")
  powers <- c(NE3 = "thousands", NE6 = "millions", NE9 = "billions")
  said$recruit_unit <- fcoalesce(unname(powers[said$recruit_unit]), said$recruit_unit, "thousands")
  check_graphs(said, youngest, at)
  catch <- fcoalesce(x$catch, x$landings + fcoalesce(x$discards, 0))
  summed <- filled$year[is.na(x$catch) & !is.na(catch)]
  cli::cli_inform(class = "pelagicmse_imported", c(
    "{at$label} is read as ICES Standard Graphs, with its recruits in {said$recruit_unit}.",
    i = if (length(summed) > 0) "The catch of {year_span(summed)} is its landings and any discards."
  ))
  ours <- function(values, unit, of) values / 10^(9 - unit_power(unit, of))
  table <- data.table(
    year = filled$year, biomass = ours(x$biomass, said$ssb_unit, "weight"),
    ssb = ours(x$ssb, said$ssb_unit, "weight"), catch = ours(catch, said$catch_unit, "weight"),
    recruits = ours(x$recruits, said$recruit_unit, "numbers")
  )
  as.data.table(filled_columns(check_table(table, single_history_specs()[names(table)], at)))
}

check_graphs <- function(said, youngest, at) {
  is_mass <- function(unit) !is.na(unit) && !is.na(unit_power(unit, "weight"))
  if (!grepl("^(ssb|spawning.*biomass)$", tolower(said$measure)) || !is_mass(said$ssb_unit)) {
    abort(c(
      "{at$label} has a stock size that is {.val {said$measure}} in {.val {said$ssb_unit}}, and not
       a spawning biomass in tonnes.",
      i = "Say what its columns are with {.code data_source(columns = , units = , ignore = \"*\")}."
    ))
  }
  if (!is_mass(said$catch_unit) || is.na(unit_power(said$recruit_unit, "numbers"))) {
    abort(
      "{at$label} has catches in {.val {said$catch_unit}} and recruits in
       {.val {said$recruit_unit}}, which are not a mass and a number."
    )
  }
  if (isTRUE(suppressWarnings(as.numeric(said$age)) != youngest)) {
    abort("{at$label} has recruits of age {said$age}, but the model's are of age {youngest}.")
  }
}
