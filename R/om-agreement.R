# One value can be stated twice: a year's TAC as announced, as set, and as the next year's previous
# one, in one table or in two. A rule would then see both, so they must agree.

# A row for each value in a table of years: the `name` and `year` that it is of, its `value`, and
# its `column`, the year `under` which it stands, and the `label` and `row` of its place.
statements <- function(input, fishery) {
  x <- input$table
  previous <- previous_names(fishery)
  columns <- if (!isTRUE(input$is_simulated)) setdiff(names(filled_columns(x)), "year")
  rbindlist(lapply(columns, function(column) {
    rows <- which(!is.na(x[[column]]) & !is.na(x[["year"]]))
    is_previous <- column %in% names(previous)
    n <- length(rows)
    list(
      name = rep(if (is_previous) previous[[column]] else sub("^announced_", "", column), n),
      year = x$year[rows] - is_previous, value = x[[column]][rows], column = rep(column, n),
      under = x$year[rows], label = rep(label_of(input$arg), n), row = row_of(input$arg, rows)
    )
  }))
}

# Refuses any statement in `new` that is more than rounding away from the first on the same value in
# `old`.
check_agreement <- function(new, old = new) {
  if (NROW(new) == 0 || NROW(old) == 0) {
    return(invisible())
  }
  old <- rows_at(old, match(paste(new$name, new$year), paste(old$name, old$year)))
  i <- which(pmax(new$value, old$value) > 1.01 * pmin(new$value, old$value) + 0.001)[1]
  if (!is.na(i)) {
    said <- function(x) {
      place <- paste(c(x$label[i], if (!is.na(x$row[i])) paste("row", x$row[i])), collapse = ", ")
      sprintf("%s: %s = %s under %d.", place, x$column[i], figure(x$value[i]), x$under[i])
    }
    abort(c(
      "Two values are given for the {.field {new$name[i]}} of {new$year[i]}.",
      x = "{said(new)}", x = "{said(old)}", i = "Correct one of them, or leave it out."
    ))
  }
}
