# Checks of tables given by users. Each error names the table, the column and the row.

# What a numeric column may hold. `unit` is a name in `kilotonne_limits`, or NULL. `billions` is the
# like limit for numbers of fish, which are often given in millions. `outliers` is the share of
# values that may pass either, for a long tail. An `endless` column may hold Inf. A `relative` one
# is a multiplier or a `share`, and one of `flags` may hold TRUE and FALSE for 1 and 0.
column <- function(min = 0, max = Inf, unit = NULL, gaps = TRUE, above = FALSE, whole = FALSE,
                   outliers = 0, billions = NULL, endless = FALSE, relative = FALSE,
                   flags = FALSE, share = max <= 1) {
  mget(names(formals()))
}

year_column <- function() column(1900, 3000, gaps = FALSE, whole = TRUE)

draw_column <- function() column(1, gaps = FALSE, whole = TRUE)

# Wherever these functions take `arg`, a place() may stand in for the argument's name. It
# knows a table's `label`, the file row behind each of its `rows`, and the file's `headers`.
place <- function(label, rows = NULL, headers = NULL) {
  list(label = label, rows = rows, headers = headers)
}

as_place <- function(arg) if (is.list(arg)) arg else place(paste0("`", arg, "`"))

label_of <- function(arg) as_place(arg)$label

row_of <- function(arg, row) as_place(arg)$rows[row] %||% row

rows_text <- function(at, rows) {
  paste(if (length(rows) > 1) "rows" else "row", strtrim(year_span(row_of(at, rows)), 60))
}

abort_cell <- function(arg, name, rows, values, problem, hint = NULL) {
  more <- if (length(rows) > 1) paste0(" (and in ", length(rows) - 1, " more)") else ""
  name <- as.list(as_place(arg)$headers)[[name]] %||% name
  value <- strtrim(format(as_typed(values[rows[1]]), digits = 15, scientific = 8), 60)
  if (!nzchar(value)) value <- "an empty cell"
  abort(c(
    "{label_of(arg)}, column {.field {name}}, row {row_of(arg, rows[1])}{more}: {value} {problem}.",
    i = if (!is.null(hint)) "{hint}"
  ))
}

# The number in a workbook's cell, which is read with 17 digits.
as_typed <- function(x) {
  pattern <- "^([+]?)(-?[0-9][.][0-9]{16}e[-+][0-9]+)(%?)$"
  parts <- if (is.character(x)) regmatches(x, regexec(pattern, x))[[1]]
  if (length(parts) == 0) x else paste0(parts[2], figure(as.numeric(parts[3])), parts[4])
}

# `needed` marks the rows in which a value must be present.
check_column <- function(values, spec, name, arg, needed = !spec$gaps) {
  refuse <- function(bad, problem, hint = NULL) {
    if (any(bad, na.rm = TRUE)) abort_cell(arg, name, which(bad), values, problem, hint)
  }
  if (!is.numeric(values) && !(spec$flags && is.logical(values))) {
    unreadable <- !is.na(values) & is.na(suppressWarnings(as.numeric(as.character(values))))
    refuse(unreadable, "is not a number")
    refuse(!is.na(values), "is stored as text; convert the column to numbers")
  }
  values <- as.numeric(values)
  if (is_well_within(values, spec, needed)) {
    return(values)
  }
  endless <- spec$endless & values %in% Inf
  refuse(is.nan(values) | (is.infinite(values) & !endless), "is not a finite number")
  refuse(needed & is.na(values), "where a value is needed")
  refuse(values < spec$min, if (spec$min == 0) "is negative" else paste("is below", spec$min))
  refuse(spec$above & values == spec$min, paste("must be above", spec$min))
  too_large <- function(limit, ...) {
    large <- values > limit & !endless
    refuse(large & mean(large, na.rm = TRUE) > spec$outliers, ...)
  }
  if (!is.null(spec$unit)) {
    limit <- kilotonne_limits[[spec$unit]]
    too_large(1000 * limit, "is too large for thousand tonnes", unit_hint("kg", "t"))
    too_large(limit, "looks like tonnes; give thousand tonnes")
  }
  if (!is.null(spec$billions)) {
    too_large(
      spec$billions, "is too large for billions of fish", unit_hint("thousands", "millions", "fish")
    )
  }
  refuse(values > spec$max, paste("is above", plain_numbers(spec$max)))
  refuse(spec$whole & values != round(values), "is not a whole number")
  values
}

# A value's size does not tell which unit it is in.
unit_hint <- function(...) {
  paste0(
    "State its unit (", toString(c(...)), ") in its header, or in data_source(units = )."
  )
}

# A quick test that passes most columns of numbers, and none that check_column() would refuse.
is_well_within <- function(values, spec, needed) {
  top <- min(spec$max, spec$billions, kilotonne_limits[spec$unit], .Machine$double.xmax)
  least <- min(values, Inf, na.rm = TRUE)
  has_gaps <- anyNA(values) && (any(needed) || any(is.nan(values)))
  all(least >= max(spec$min, -.Machine$double.xmax), !spec$above || least > spec$min) &&
    max(values, -Inf, na.rm = TRUE) <= top && !spec$whole && isFALSE(has_gaps)
}

check_text_column <- function(values, choices, name, arg) {
  values <- as.character(values)
  bad <- which(!values %in% choices)
  if (length(bad) > 0 && length(choices) > 0) {
    abort_cell(arg, name, bad, values, paste("is not one of", toString(choices)))
  }
  values
}

check_cells <- function(values, spec, name, arg) {
  if (is.character(spec)) {
    check_text_column(values, spec, name, arg)
  } else {
    check_column(values, spec, name, arg)
  }
}

# The names of columns that are themselves matrices or tables.
nested_columns <- function(x) names(Filter(function(column) NCOL(column) > 1, as.list(x)))

refuse_lacking <- function(lacking, arg) {
  if (length(lacking) > 0) {
    abort("{label_of(arg)} lacks the {cli::qty(lacking)}column{?s} {.field {lacking}}.")
  }
}

# Returns the columns of `specs` (a column() or a vector of allowed strings each) as a
# new data.table. An absent column that may have gaps comes back as NA.
check_table <- function(x, specs, arg, key = NULL) {
  required <- vapply(specs, function(spec) is.character(spec) || !spec$gaps, TRUE)
  if (nrow(x) > 0) refuse_lacking(setdiff(names(specs)[required], names(x)), arg)
  checked <- as.data.table(Map(function(spec, name) {
    check_cells(x[[name]] %||% rep(NA, nrow(x)), spec, name, arg)
  }, specs, names(specs)))
  if (!is.null(key)) check_unique(checked, key, arg)
  checked
}

check_unique <- function(x, key, arg) {
  row <- anyDuplicated(as.data.table(x), by = key)
  if (row > 0) {
    same <- Reduce(`&`, lapply(key, function(name) x[[name]] %in% x[[name]][row]))
    shown <- toString(vapply(key, function(name) as.character(x[[name]][row]), ""))
    abort(paste(
      "{label_of(arg)}, row {row_of(arg, row)}: repeats the {.field {key}} of row",
      "{row_of(arg, which(same)[1])} ({shown}); a duplicate is not allowed."
    ))
  }
}
