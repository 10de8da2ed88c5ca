# Reads one stock's catches, indices, biology and ageing error, each on its own.

season_column <- function() column(1, most_seasons, whole = TRUE)

# The name of a `fleet` or `survey`, which is `usual` if the table has no such column.
named_rows <- function(input, name, usual) {
  x <- text_or_na(input$table[[name]] %||% rep(usual, nrow(input$table)))
  if (anyNA(x)) abort_cell(input$arg, name, which(is.na(x)), x, "where a name is needed")
  odd <- grep("[][,]", x)
  if (length(odd) > 0) {
    abort_cell(input$arg, name, odd, x, "cannot have a comma or a square bracket")
  }
  x
}

# In each row, which of these `columns` has a value; NA for none.
amount_given <- function(x, columns, at) {
  is_given <- !is.na(as.matrix(x[, columns, with = FALSE]))
  twice <- which(rowSums(is_given) > 1)
  if (length(twice) > 0) {
    both <- columns[is_given[twice[1], ]]
    abort_cell(at, both[2], twice, x[[both[2]]], paste0("stands beside a ", both[1], "; give one"))
  }
  columns[ifelse(rowSums(is_given) == 1, max.col(is_given, "first"), NA)]
}

read_fleet_catches <- function(x) {
  specs <- list(
    year = year_column(), season = replace(season_column(), "gaps", FALSE), fleet = character(),
    catch = column(unit = "tac"), numbers = column(billions = 1000)
  )
  aliases <- c(
    quarter = "season", half = "season", gear = "fleet", landings = "catch", catches = "catch",
    total_catch = "catch", number = "numbers", catch_numbers = "numbers"
  )
  wide <- named_columns("fleet", c("catch", "numbers"))
  input <- read_long(x, specs, "catch", wide, "year", aliases, refused = c(by_month, by_age_column))
  if (!any(c("catch", "numbers") %in% input$given)) refuse_lacking("catch", input$arg)
  x <- all_columns(input$table, specs)
  set(x, j = c("season", "fleet"), value = list(
    fcoalesce(x$season, 1), named_rows(input, "fleet", "fishery")
  ))
  check_unique(x, c("year", "season", "fleet"), input$arg)
  amount_given(x, c("catch", "numbers"), input$arg)
  if (!any(c(x$catch, x$numbers) > 0, na.rm = TRUE)) {
    abort("{input$arg$label} has no catch above 0.")
  }
  x
}

by_age_column <- c("^age$" = "Give each fleet's total here, and its ages in `ages`.")

index_measures <- c("biomass", "ssb", "numbers")

read_indices <- function(x) {
  biomass <- column(unit = "biomass", above = TRUE)
  age <- column(max = oldest_allowed, whole = TRUE)
  specs <- list(
    year = year_column(), survey = character(), season = season_column(), timing = column(max = 1),
    biomass = biomass, ssb = biomass, numbers = column(billions = 20000, above = TRUE),
    cv = column(max = 5, above = TRUE), sd_log = column(max = 3, above = TRUE), age = age,
    min_age = age, max_age = age, used = composition_specs("age")$used
  )
  aliases <- c(
    fleet = "survey", quarter = "season", half = "season", spawners = "ssb", number = "numbers",
    spawning_biomass = "ssb", se_log = "sd_log", use = "used"
  )
  fields <- c(index_measures, "cv", "sd_log", "timing", "season", "min_age", "max_age")
  input <- used_rows(read_long(
    x, specs, "indices", named_columns("survey", index_measures, fields), "year", aliases,
    refused = by_month, may_be_empty = TRUE
  ))
  at <- input$arg
  if (!any(index_measures %in% input$given)) {
    abort(c(
      "{at$label} needs a column {.field biomass}, {.field ssb} or {.field numbers}.",
      i = "Its name says what the survey measures. {.code data_source(columns = )} renames one."
    ))
  }
  x <- all_columns(input$table, specs)
  # An index of one age is a survey of its own.
  survey <- paste0(
    named_rows(input, "survey", "survey"), ifelse(is.na(x$age), "", paste(" age", x$age))
  )
  set(x, j = c("survey", "min_age", "max_age"), value = list(
    survey, fcoalesce(x$age, x$min_age), fcoalesce(x$age, x$max_age)
  ))
  measure <- amount_given(x, index_measures, at)
  amount_given(x, c("cv", "sd_log"), at)
  input <- keep_rows(list(table = x[, !c("age", "used")], arg = at), which(!is.na(measure)))
  check_indices(input$table, stats::na.omit(measure), input$arg)
}

check_indices <- function(x, measure, at) {
  check_unique(x, c("year", "survey", "season", "timing"), at)
  first <- match(x$survey, x$survey)
  for (name in c("measure", "min_age", "max_age")) {
    values <- if (name == "measure") measure else x[[name]]
    odd <- which(paste(values) != paste(values[first]))[1]
    if (!is.na(odd)) {
      abort(c(
        "{at$label}, row {row_of(at, odd)}: {x$survey[odd]} has the {name} {values[odd]}, but
         {values[first[odd]]} in row {row_of(at, first[odd])}.",
        i = "Give each kind of index a name of its own in {.field survey}."
      ))
    }
  }
  odd <- which(x$min_age > x$max_age | measure == "ssb" & !is.na(fcoalesce(x$min_age, x$max_age)))
  if (length(odd) > 0) {
    abort(
      "{at$label}, row {row_of(at, odd[1])}: {.field min_age} cannot be above {.field max_age}, and
       an index of {.field ssb} can have neither."
    )
  }
  x
}

biology_columns <- c(
  "m", "weight", "catch_weight", "maturity", "f_before_spawning", "m_before_spawning"
)

read_biology <- function(x) {
  specs <- c(
    list(age = character(), year = column(1900, 3000, whole = TRUE), season = season_column()),
    single_age_specs()[biology_columns], list(spawning_weight = column(max = 1e6))
  )
  input <- read_long(
    x, specs, "at_age", numbered_columns("age", names(specs)[-(1:3)], as_text = TRUE),
    c("age", "m"),
    at_age_aliases[at_age_aliases %in% names(specs)],
    strict = TRUE,
    refused = c(spawning_columns(), "^age?ing" = "Give the error in ages as `ageing_error`.")
  )
  at <- input$arg
  x <- all_columns(input$table, specs)
  set(x, j = "age", value = read_ages(x$age, at))
  check_unique(x, c("age", "year", "season"), at)
  if (min(x$age) > 1 || length(unique(x$age)) < 2) {
    abort("The ages of {at$label} must run from 0 or 1 to an older plus group.")
  }
  for (name in c("weight", "catch_weight")) {
    if (has_values(x, name) && max(x[[name]], na.rm = TRUE) < 0.5) {
      hint <- "If it is in kilograms, say so in its header or in data_source(units = )."
      abort_cell(at, name, which.max(x[[name]]), x[[name]], "grams is its largest value", hint)
    }
  }
  if (has_values(x, "spawning_weight")) {
    mature <- x$spawning_weight * (if (has_values(x, "maturity")) x$maturity else 1)
    check_column(x$weight, column(), "weight", at, needed = !is.na(mature))
    over <- which(mature > x$weight)
    hint <- "Give the weights at spawning as `weight`, in the season of spawning."
    if (length(over) > 0) {
      abort_cell(at, "spawning_weight", over, mature, "exceeds the weight", hint)
    }
    set(x, j = "maturity", value = ifelse(mature == 0, 0, mature / x$weight))
  }
  x[, !"spawning_weight"]
}

read_ageing_error <- function(x) {
  specs <- list(
    ageing_error = column(whole = TRUE, gaps = FALSE), age = column(gaps = FALSE, whole = TRUE),
    mean = column(max = 2 * oldest_allowed), sd = column(max = 20, gaps = FALSE)
  )
  input <- read_some(
    x, specs, "ageing_error", c("age", "sd"), c("ageing_error", "age"),
    aliases = c(ageing_sd = "sd")
  )
  x <- all_columns(input$table, specs)
  if (isTRUE(all(x$mean == x$age))) {
    abort(c(
      "{input$arg$label} has a {.field mean} equal to each age, so half the fish would be read a
       year too young.",
      i = "Without bias it is the age plus 0.5. Leave the column out for that."
    ))
  }
  set(x, j = c("ageing_error", "mean"), value = list(
    fcoalesce(x$ageing_error, 1), fcoalesce(x$mean, x$age + 0.5)
  ))
}
