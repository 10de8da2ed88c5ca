# A user's sardine lengths, and the quarterly catches that come with them.

# The checked tables `lengths` and `at_length`, as far as `tables` has them.
read_sardine_lengths <- function(tables, catch) {
  if (is.null(tables[["lengths"]])) {
    if (!is.null(tables[["at_length"]])) {
      abort("{.arg at_length} has no effect without {.arg lengths}.")
    }
    return(NULL)
  }
  tonnage <- column(unit = "tac")
  input <- read_compositions(
    tables$lengths, "length", "lengths",
    function(x) ifelse(is.na(x$season), "november", "commercial"),
    largest = 35, more = list(catch = tonnage, bycatch = tonnage), rename = sardine_gear
  )
  check_sardine_samples(input, rows_of(catch, stock = "sardine"))
  at_length <- if (!is.null(tables[["at_length"]])) read_at_length(tables$at_length, 35)
  check_lengths_covered(input$table, at_length)
  Filter(length, list(lengths = input$table[, !"timing"], at_length = at_length))
}

sardine_gear <- function(fleet) {
  plain <- plain_name(fleet)
  fleet[plain %in% c("november", "nov", "survey", "november_survey", "trawl")] <- "november"
  replace(fleet, plain %in% c("commercial", "directed", "catch", "fishery"), "commercial")
}

check_sardine_samples <- function(input, catch) {
  x <- input$table
  at <- input$arg
  check_text_column(x$fleet, c("november", "commercial"), "fleet", at)
  is_commercial <- x$fleet == "commercial"
  check_column(x$season, column(1, 4), "season", at, needed = is_commercial)
  for (name in c("timing", "season", "catch", "bycatch")) {
    odd <- which(!is.na(x[[name]]) & (!is_commercial | name == "timing"))
    if (length(odd) > 0) {
      hint <- "A November sample has only its year, and a commercial one also its quarter."
      abort_cell(at, name, odd, x[[name]], "has no meaning there", hint)
    }
  }
  directed <- fcoalesce(catch$directed, catch$total)[match(x$year, catch$year)]
  check_samples_caught(input, !is_commercial | !(directed %in% 0 | x$catch %in% 0))
}

check_lengths_apply <- function(plan) {
  lengths <- plan$data[["lengths"]]
  if (!is.null(lengths) && (plan$framework != "omp17" || plan$sardine != "single")) {
    abort(c(
      "{.arg lengths} can be fitted only in {.val omp17}, with one sardine stock.",
      i = "That is the assessment paper's model. Leave them out of {.fn fishery_data} for another."
    ))
  }
}

# A matrix of quarters by the two fleets, in kt. Quarters with no stated catch share the rest of
# the year's equally, or for the bycatch those of February to July do.
quarterly_catch <- function(lengths, years, removals, recorded) {
  stated <- unique(rows_of(lengths, fleet = "commercial"), by = c("year", "season"))
  spread <- function(name, totals, recorded, usual) {
    c(vapply(seq_along(years), FUN.VALUE = numeric(4), function(i) {
      rows <- rows_of(stated, year = years[i])
      given <- rows[[name]][match(1:4, rows$season)]
      rest <- recorded[i] - sum(given, na.rm = TRUE)
      slack <- 0.02 * recorded[i] + 0.01
      if (rest < -slack || (!anyNA(given) && rest > slack)) {
        abort(
          "The quarters' {.field {name}} in {.arg lengths} adds up to {sum(given, na.rm = TRUE)} kt
           in {years[i]}, but {.arg catch} gives {signif(recorded[i], 6)} kt."
        )
      }
      open <- is.na(given) & (usual | !anyNA(given[usual]))
      parts <- ifelse(open, max(rest, 0) / sum(open), fcoalesce(given, 0))
      if (sum(parts) > 0) totals[i] * parts / sum(parts) else totals[i] * usual / sum(usual)
    }))
  }
  cbind(
    spread("catch", removals$adult, recorded$adult, rep(TRUE, 4)),
    spread("bycatch", removals$small, recorded$small, 1:4 %in% 2:3)
  )
}
