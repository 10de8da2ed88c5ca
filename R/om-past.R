# The real past that a rule can recall: a table with a row for each year, under the names of
# recommend_tac()'s observations, of the limits and of the catches.

# Each observation of the year before, with the limit or catch that it repeats.
previous_names <- function(fishery) {
  late <- fishery$memory$late
  c(fishery$memory$previous, rlang::set_names(late, joined("previous", late)))
}

# All that recent() can give, on a model or in advice.
recalled_names <- function(fishery, om = NULL) {
  catches <- fishery$memory$catches
  names <- unique(c(
    observation_names(fishery), joined("previous", catches), catches, limits_of(fishery),
    fishery$memory$late
  ))
  if (is.null(om)) names else setdiff(names, fishery$memory$lacks(om))
}

# `...` goes to table_layout().
read_years <- function(x, fishery, arg, ...) {
  limits <- union(limits_of(fishery), setdiff(fishery$memory$late, fishery$memory$catches))
  specs <- c(
    replace(fishery$advice$specs, "year", list(year_column())), catch_specs(fishery),
    rlang::rep_named(limits, list(column(unit = "biomass", outliers = 0.005, endless = TRUE)))
  )
  quiet <- c(joined(limits_of(fishery), "constraint"), setdiff(fishery$advice$results, limits))
  input <- read_table(x, specs, arg, "year", quiet = quiet, ...)
  check_agreement(statements(input, fishery))
  input
}

# A user's `past`, with the columns that it was given.
read_past <- function(x, om) {
  input <- read_years(x, fishery_of(om), "past", strict = TRUE, refused = by_draw)
  warn_of_table_sizes(input, fishery_of(om)$yardsticks(om))
  first <- projected_years(om)[1]
  late <- which(input$table$year >= first)
  if (length(late) > 0) {
    problem <- paste0("is not before the projection's first year, ", first)
    abort_cell(input$arg, "year", late, input$table$year, problem, "Later years go in `known`.")
  }
  past <- as.list(setorderv(input$table, "year"))
  structure(fixed_table(past[names(past) %in% input$given]), from_fit = attr(x, "from_fit"))
}

# The years of `under` and `over` together, in order. Every cell of `over` stands, even an empty
# one.
overlay_years <- function(under, over) {
  years <- sort(union(under$year, over$year))
  columns <- lapply(rlang::set_names(union(names(under), names(over))), function(name) {
    values <- as.double(under[[name]])[match(years, under$year)]
    if (is.null(over[[name]])) values else replace(values, match(over$year, years), over[[name]])
  })
  replace(columns, "year", list(as.double(years)))
}

# What really happened before the projection's first year, as a list of columns.
real_past <- function(om) {
  past <- overlay_years(fishery_of(om)$memory$past(om), om$settings[["past"]])
  lapply(past, `[`, past$year < projected_years(om)[1])
}

# Fills in what one column says of another: a limit that was announced, and a value that is the next
# year's `previous_` one. The result has every year, and one more at each end.
link_years <- function(table, fishery) {
  years <- if (length(table$year) > 0) (min(table$year) - 1):(max(table$year) + 1) else integer()
  previous <- previous_names(fishery)
  at <- match(years, table$year)
  of <- function(name) as.double(table[[name]])[at]
  x <- lapply(rlang::set_names(union(recalled_names(fishery), names(previous))), function(name) {
    fcoalesce(of(name), of(announced_name(name)))
  })
  for (name in names(previous)) {
    own <- previous[[name]]
    x[[own]] <- fcoalesce(x[[own]], x[[name]][match(years + 1, years)])
    x[[name]] <- fcoalesce(x[[name]], x[[own]][match(years - 1, years)])
  }
  fishery$memory$tidy(c(list(year = years), x))
}

# The real past, and what is known of the first projected year that bears on it.
model_past <- function(om) {
  fishery <- fishery_of(om)
  first <- projected_years(om)[1]
  known <- lapply(
    rlang::set_names(names(fishery$memory$previous)), known_in, om = om, years = first
  )
  first_year <- c(list(year = first), filled_columns(known))
  cached("model past", link_years(overlay_years(real_past(om), first_year), fishery), om, room = 4)
}

# What the first projected year sees of the year before: NA where nobody has said.
opening_values <- function(om, past = model_past(om)) {
  names <- names(previous_names(fishery_of(om)))
  lapply(past[names], `[`, match(projected_years(om)[1], past$year))
}

# The columns for a year's catches, and for the same as the next year's `previous_` ones.
catch_specs <- function(fishery) {
  catches <- fishery$memory$catches
  rlang::rep_named(c(catches, joined("previous", catches)), list(column(unit = "biomass")))
}

# The observations that a model simulates.
observed_on <- function(om) {
  fishery <- fishery_of(om)
  setdiff(observation_names(fishery), fishery$memory$lacks(om))
}
