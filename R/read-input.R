# The one reader. It turns a source into a table under our names and units, and the place()
# by which later checks name its file, rows and columns.

# `...` goes to table_layout().
read_input <- function(x, specs, arg, ...) {
  source <- as_source(x, arg)
  if (is.character(source$x) && length(source$x) > 1) abort("{.arg {arg}} must be one file.")
  layout <- table_layout(specs, ...)
  input <- read_columns(source, layout, arg)
  if (length(input$table) == 0 && input$n > 0 && !is.data.frame(source$x)) {
    abort(c(
      "{input$arg$label} has no header row that names a column we know.",
      i = "Give its names with {.code data_source(columns = )}, or {.arg col_names} if it has none."
    ))
  }
  check_options_used(source, list(input))
  if (!is.null(source$last_year)) {
    note_unused("{.arg last_year} has no effect on {input$arg$label}.")
  }
  values <- stated_values(source$values, names(input$table), layout, input$n, input$arg)
  # The last column holds the number of rows, in case there is no other.
  table <- as.data.table(c(input$table, values, list(.row = seq_len(input$n))))
  list(
    table = table, arg = input$arg, given = setdiff(names(table), ".row"),
    is_simulated = all(c("mp", "sim") %in% names(input$unread))
  )
}

# One file's known columns as a list, with the options of its source that it has `used`, and a value
# from each column that it has left `unread`.
read_columns <- function(source, layout, arg) {
  resolve <- function(headers) resolve_headers(headers, source, layout)
  sheet <- if (is.data.frame(source$x)) {
    frame_sheet(source$x, arg)
  } else {
    read_sheet(source, function(headers) {
      found <- resolve(headers)
      names <- found$name[found$known][match(seq_along(headers), found$index[found$known])]
      lapply(names, function(name) if (!is.na(name)) spec_of(name, layout))
    })
  }
  n <- NROW(sheet$columns[1][[1]])
  if (n == 0 && !layout$may_be_empty) abort("{sheet$label} has no rows of data.")
  found <- resolve(sheet$headers)
  used <- rows_at(found, which(found$known))
  headers <- rlang::set_names(sheet$headers[used$index], used$name)
  at <- c(place(sheet$label, sheet$rows, headers), kind = sheet$kind)
  check_twins(headers, at)
  kinds <- lapply(rlang::set_names(used$name), spec_of, layout)
  check_calculated(sheet, used$index)
  # How a relative value is written matters, and not only its number.
  is_number <- vapply(kinds, function(x) is.list(x) && !x$relative, TRUE) &
    used$name != "survey_start"
  sheet <- filled_sheet(sheet, setdiff(used$index[is_number], used$index[!is_number]))
  check_unread(found, sheet, source, layout)
  columns <- rlang::set_names(sheet$columns[used$index], used$name)
  units <- column_units(used, source$units, at)
  check_remarks(sheet, c(used$name[is.na(units)], names(source$values)), layout)
  unread <- setdiff(seq_along(sheet$headers), used$index)
  list(
    table = convert_columns(columns, sheet$values[used$index], kinds, units, sheet, source, at),
    arg = at, n = n,
    used = options_used(used, columns, sheet, source),
    iteration = sheet$columns[plain_name(sheet$headers) == "iter"][1][[1]],
    unread = rlang::set_names(lapply(sheet$columns[unread], `[`, 1), sheet$headers[unread])
  )
}

# A sheet that was cut from a grid, with the text of its `columns`. In those that hold only
# `numbers`, it is NA for a cell that is among their `values` already.
filled_sheet <- function(sheet, numbers) {
  grid <- sheet$grid
  if (is.null(grid)) {
    return(sheet)
  }
  numbers <- setdiff(numbers, which(plain_name(sheet$headers) == "iter"))
  parts <- lapply(seq_along(sheet$columns), function(j) {
    places <- sheet$columns[[j]]
    if (j %in% numbers) number_column(grid, places) else list(text = cells_at(grid, places))
  })
  sheet$columns <- lapply(parts, `[[`, "text")
  sheet$values <- lapply(parts, `[[`, "values")
  replace(sheet, "grid", NULL)
}

frame_sheet <- function(x, arg) {
  for (name in nested_columns(x)) {
    abort("{label_of(arg)}, column {.field {name}}, is itself a table; give its columns apart.")
  }
  list(headers = names(x), columns = as.list(x), label = label_of(arg), kind = "frame")
}

check_twins <- function(headers, at) {
  for (name in names(headers)[duplicated(names(headers))]) {
    twins <- headers[names(headers) == name]
    abort(c(
      "{at$label} has more than one column for {.field {name}}: {.field {twins}}.",
      i = "Give each its own header, with its species if it has one."
    ))
  }
}

# A unit in `units` outranks the header's.
column_units <- function(used, units, at) {
  units <- units %||% character()
  stated <- fcoalesce(unname(units[used$name]), unname(units[family_of(used$name)]))
  for (i in which(!is.na(stated) & !is.na(used$unit) & stated != "none")) {
    if (!identical(parse_unit(stated[i])[1:2], parse_unit(used$unit[i])[1:2])) {
      note_unused("{at$label}, column {.field {at$headers[[i]]}}: read in {.val {stated[i]}}.")
    }
  }
  is_log <- grepl("^(log|ln)|_(log|ln)[(]", tolower(at$headers)) & is.na(stated) & !is.na(used$via)
  if (any(is_log)) {
    warn_unused(c(
      "{at$label}: {list_columns(at$headers[is_log])} looks like a log, but is read as it stands.",
      i = "Give {.val log} or {.val none} for it in {.arg units}."
    ))
  }
  fcoalesce(stated, as.character(used$unit))
}

# `values` has what is read already of each column, and `kinds` their specs.
convert_columns <- function(columns, values, kinds, units, sheet, source, at) {
  is_text <- vapply(kinds, is.character, TRUE)
  columns[is_text] <- Map(parse_choice, columns[is_text], kinds[is_text])
  dated <- names(columns) == "survey_start"
  dates <- if (any(dated)) split_dates(columns$survey_start)
  if (any(dated)) columns$survey_start <- dates$rest
  relative <- names(Filter(function(x) is.list(x) && x$relative, kinds))
  for (name in relative) {
    unit <- units[match(name, names(columns))]
    columns[[name]] <- relative_cells(columns[[name]], unit, name, kinds[[name]], at)
  }
  as_percent <- list()
  if (!sheet$kind %in% c("frame", "psv")) {
    check_gaps(columns[!is_text], at)
    as_percent <- lapply(columns[!is_text & !is.na(units)], percent_cells)
    columns[!is_text] <- parse_numbers(
      columns[!is_text], values[!is_text], source$decimal, sheet$separator, at
    )
  }
  if (length(dates$rows) > 0) {
    months <- suppressWarnings(as.numeric(columns$survey_start))
    months[dates$rows] <- months_after_may(dates, columns[["year"]], source$date_order, at)
    columns$survey_start <- months
  }
  for (i in which(!is.na(units))) {
    name <- names(columns)[i]
    columns[[i]] <- tolerant(
      in_our_units(columns[[i]], units[i], name, at, as_percent[[name]] %||% FALSE)
    ) %||% columns[[i]]
  }
  columns
}

options_used <- function(used, columns, sheet, source) {
  is_text <- sheet$kind == "text"
  list(
    columns = unique(used$via), units = c(used$name, family_of(used$name)),
    ignore = Filter(function(x) any(is_ignored(sheet$headers, x)), source$ignore),
    arguments = names(which(c(
      col_names = sheet$kind != "frame", encoding = is_text,
      decimal = !sheet$kind %in% c("frame", "psv"), sheet = sheet$kind %in% c("xlsx", "xls"),
      first_year = any(grepl("{year}", source$columns, fixed = TRUE)),
      date_order = length(split_dates(columns[["survey_start"]])$rows) > 0
    )))
  )
}

# Each option of a source must serve at least one of the `inputs` that were read with it.
check_options_used <- function(source, inputs) {
  label <- toString(unique(vapply(inputs, function(input) input$arg$label, "")))
  unused <- function(given, part) setdiff(given, unlist(lapply(inputs, function(x) x$used[[part]])))
  lost <- unused(names(source$columns), "columns")
  tolerant(if (length(lost) > 0) {
    abort(c(
      "{label} has no column {.field {source$columns[lost]}} that can be read as {.field {lost}};
       see {.arg columns}.",
      i = if (any(grepl("{year}", source$columns[lost], fixed = TRUE))) {
        "Give {.arg first_year} if, and only if, the years are counted from 1."
      }
    ))
  })
  lost <- setdiff(unused(names(source$units), "units"), c(lost, family_of(lost)))
  tolerant(if (length(lost) > 0) {
    abort(c(
      "{.arg units} names {.field {lost}}, which the source lacks.",
      i = "It takes our names for columns that are read; {.arg values} are always in our units."
    ))
  })
  arguments <- c("col_names", "first_year", "decimal", "date_order", "encoding", "sheet")
  idle <- unused(arguments[lengths(source[arguments]) > 0], "arguments")
  if (length(idle) > 0) note_unused("{.arg {idle}} {?has/have} no effect on {label}.")
  idle <- unused(source$ignore, "ignore")
  if (length(idle) > 0) note_unused("{.arg ignore} names {.field {idle}}, which {label} lacks.")
}

# These `rows` of what read_input() has given, which still know their places in the file.
keep_rows <- function(input, rows) {
  input$arg$rows <- row_of(input$arg, seq_len(nrow(input$table)))[rows]
  replace(input, "table", list(rows_at(input$table, rows)))
}

# A user's table, read and checked. `...` goes to table_layout(). The package's own simulations are
# in the right units, even where they pass any real value.
read_table <- function(x, specs, arg, key = NULL, ...) {
  input <- read_input(x, specs, arg, ...)
  if (input$is_simulated) {
    specs <- lapply(specs, function(spec) if (is.list(spec)) replace(spec, "outliers", 1) else spec)
  }
  replace(input, "table", list(check_table(input$table, specs, input$arg, key)))
}

# Only the columns that `x` has, or that are `required`, are checked and returned.
read_some <- function(x, specs, arg, required = NULL, key = NULL, strict = TRUE, ...) {
  input <- read_input(x, specs, arg, strict = strict, ...)
  refuse_lacking(setdiff(required, input$given), input$arg)
  specs <- specs[names(specs) %in% input$given]
  key <- intersect(key, names(specs))
  input$table <- check_table(input$table, specs, input$arg, if (length(key) > 0) key)
  input
}
