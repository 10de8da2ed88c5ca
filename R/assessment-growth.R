# Growth, and the bins of length over which a model works out weight, maturity and selectivity.

at_length_specs <- function(longest) {
  list(
    length = column(max = longest, gaps = FALSE), year = column(1900, 3000, whole = TRUE),
    weight = column(max = 1e6, above = TRUE), maturity = column(max = 1)
  )
}

# A user's table of weight and maturity at length.
read_at_length <- function(x, longest = 500) {
  specs <- at_length_specs(longest)
  aliases <- c(length_cm = "length", mat = "maturity", stock_weight = "weight")
  input <- read_long(
    x, specs, "at_length", numbered_columns("length", c("weight", "maturity")), "length", aliases,
    refused = in_millimetres
  )
  table <- all_columns(input$table, specs)
  check_unique(table, c("year", "length"), input$arg)
  if (all(is.na(c(table$weight, table$maturity)))) refuse_lacking("weight", input$arg)
  check_column(table$length, column(above = TRUE), "length", input$arg, FALSE)
  # A fish weighs about a hundredth of a gram for each cubed centimetre of its length.
  plumpness <- table$weight / table$length^3
  odd <- which(plumpness < 5e-4 | plumpness > 0.2)
  if (length(odd) > sum(!is.na(plumpness)) / 2) {
    hint <- "Give lengths in centimetres, and weights in grams or in the unit of their header."
    abort_cell(input$arg, "weight", odd, table$weight, "does not suit a fish of that length", hint)
  }
  table
}

# The two tables should be of the same fish, in the same unit.
check_lengths_covered <- function(lengths, at_length) {
  if (!is.null(lengths) && !is.null(at_length)) {
    usual <- sampled_quantile(lengths, "length", 0.5)
    given <- range(at_length$length)
    if (usual < given[1] || usual > given[2]) {
      abort(c(
        "A typical fish in {.arg lengths} measures {usual}, but {.arg at_length} runs from
         {given[1]} to {given[2]}.",
        i = "Both are in centimetres."
      ))
    }
  }
}

extension_assumption <- function(data) {
  if (!is.null(data[["lengths"]]) && !is.null(data[["at_length"]])) {
    given <- range(data$at_length$length)
    found <- vapply(c(0.02, 0.98), function(p) sampled_quantile(data$lengths, "length", p), 0)
    if (found[1] < given[1] || found[2] > given[2]) {
      paste(
        "Outside", given[1], "to", given[2], "cm, weight goes as the cube of length, and maturity",
        "stays as it is at those lengths"
      )
    }
  }
}

# For each of `years`, the latest of the `given` years up to it, or else the first. NA is earliest.
year_in_force <- function(given, years) {
  given <- sort(unique(given), na.last = FALSE)
  given[pmax(1, findInterval(years, fcoalesce(as.double(given), -Inf)))]
}

# A column of `at_length` as a matrix of `years` by `lengths`. Weight is interpolated on the log
# scale, and grows as the cube of length beyond the table.
values_at_length <- function(at_length, name, years, lengths) {
  table <- rows_at(at_length, which(!is.na(at_length[[name]])))
  t(vapply(year_in_force(table$year, years), FUN.VALUE = lengths, function(year) {
    rows <- rows_of(table, year = year)
    if (nrow(rows) < 2) {
      when <- if (!is.na(year)) paste(" in", year)
      abort("{.arg at_length} needs {.field {name}} at two lengths or more{when}.")
    }
    if (name == "maturity") {
      return(stats::approx(rows$length, rows$maturity, lengths, rule = 2)$y)
    }
    plumpness <- log(rows$weight / rows$length^3)
    exp(stats::approx(log(rows$length), plumpness, log(lengths), rule = 2)$y) * lengths^3
  }))
}

# The inner edges of the model's bins: those `given`, with wider bins for shorter and longer fish.
length_edges <- function(given) {
  given <- sort(unique(given[is.finite(given) & given > 0]))
  top <- max(given)
  below <- min(given) * (1:4) / 4
  step <- min(diff(given), top)
  round(c(below[min(given) - below >= step], given, top * c(1.04, 1.08, 1.15)), 6)
}

# What inst/tmb/growth.h reads. Weight and maturity are those of `at_length` in these `years`, or
# else come from the functions of length in `usual`.
# A cohort's deviation shows up to the age `oldest_varying`, which is -1 if there are none.
growth_data <- function(edges, at_length, years, youngest, oldest_varying, ages, usual = NULL) {
  n <- length(edges)
  middles <- (c(0, edges) + c(edges, 2 * edges[n] - edges[n - 1])) / 2
  values <- function(name) {
    if (has_values(at_length, name)) {
      return(values_at_length(at_length, name, years, middles))
    }
    matrix(if (is.null(usual)) 0 else usual[[name]](middles), length(years), n + 1, byrow = TRUE)
  }
  list(
    edges = edges, middles = middles, weight = values("weight"), maturity = values("maturity"),
    youngest = youngest, oldest_varying = oldest_varying, young_age = ages[1], old_age = ages[2]
  )
}

# `longest` is about the length of an old fish, and `years` those of the model.
growth_parameters <- function(growth, longest, years, t0_sd, part = "prior_parameters") {
  guess <- longest * (1 - 0.85 * exp(-0.7 * c(growth$young_age, growth$old_age)))
  vague <- function(name, start, range) parameter(name, start, range, is_log = TRUE, vague = TRUE)
  groups <- paste0("age ", growth$youngest + 0:2, c("", "", "+"))
  varies <- growth$oldest_varying >= 0
  rbind(
    vague("length_young", guess[1], longest * c(0.02, 1.5)),
    vague("length_old", guess[2], longest * c(0.3, 4)), vague("growth_rate", 0.7, c(0.02, 10)),
    lognormal_parameter(
      "length_sd", signif(0.08 * longest, 2), 0.7, 10, index = groups, part = part
    ),
    parameter("t0_sd", t0_sd, c(0, 1), FALSE), parameter("t0_cor", 0.5, c(-0.95, 0.95), FALSE),
    if (varies) {
      parameter("t0", 0, index = (years[1] - growth$oldest_varying):max(years), yearly = TRUE)
    }
  )
}

# The mean length of each age as each year opens, with the standard deviation about it.
growth_table <- function(model, report) {
  if (!is.null(model$growth)) {
    n <- nrow(report$mean_length)
    table <- data.table(
      stock = model$stocks, year = max(model$years) - n + c(row(report$mean_length)),
      age = c(col(report$mean_length)) - 1L, length = c(report$mean_length),
      sd = c(report$length_sd)
    )
    setorderv(rows_at(table, which(table$age >= model$growth$youngest)), c("year", "age"))[]
  }
}
