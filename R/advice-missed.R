# The surveys that a built-in rule takes from earlier years, in place of those that were missed.

# Puts the last survey, scaled, in place of each missed one that a built-in rule reads. Returns a
# row for each.
fill_missed_surveys <- function(mp, input, past, is_mid_year) {
  x <- input$table
  missable <- past$fishery$memory$missable
  rbindlist(lapply(intersect(names(missable), input$given), function(name) {
    needed <- past$fishery$advice$needed(mp, x, is_mid_year)[[name]] %||% FALSE
    rows <- which(needed & is.na(x[[name]]))
    refuse <- function(rows, hint) {
      abort_cell(input$arg, name, rows, x[[name]], "where a value is needed", hint)
    }
    if (length(rows) > 0 && !has_fallback(mp)) {
      refuse(rows, paste("Was the survey missed?", fallback_hint))
    }
    rbindlist(lapply(rows, function(row) {
      last <- last_before(past$table, name, x$year[row]) %||% refuse(
        row,
        "No earlier survey can take its place. Give the `year`, and earlier years as `history`."
      )
      past$absent <- union(past$absent, setdiff(last$year:(x$year[row] - 1), past$years))
      scale <- stand_in_scale(mp, missable[[name]])
      set(x, row, name, scale * last$value)
      note_recalled(past, name, last$year, last$value)
      list(
        row = row, name = name, year = last$year, last = last$value, scale = scale,
        value = scale * last$value
      )
    }))
  }))
}

stand_in_text <- function(x) {
  sprintf(
    "There was no survey for %s, so the last one stands in: %s, from the observations for %d%s",
    x$name, vapply(x$last, figure, ""), as.integer(x$year),
    ifelse(x$scale == 1, "", paste0(", x ", x$scale, " = ", vapply(x$value, figure, "")))
  )
}

note_stand_ins <- function(stand_ins, at) {
  if (nrow(stand_ins) > 0) {
    lines <- paste0("Row ", row_of(at, stand_ins$row), ": ", stand_in_text(stand_ins), ".")
    cli::cli_inform(verbatim(utils::head(lines, 10)), class = "pelagicmse_missed_survey")
  }
}

# The missed surveys that `limit` would have been set from.
stand_in_steps <- function(advice, row, limit, fishery) {
  feeding <- names(Filter(function(x) limit %in% x$limits, fishery$memory$missable))
  x <- if (NROW(advice$stand_ins) > 0) rows_of(advice$stand_ins, row = row, name = feeding)
  if (NROW(x) > 0) {
    data.table(
      row, limit,
      step = "missed_survey", value = x$value, binding = FALSE, explanation = stand_in_text(x)
    )
  }
}
