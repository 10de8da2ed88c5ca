# The one reader. It turns a source into a table under our names and units, and the place()
# by which later checks name its file, rows and columns.

# `specs` are those of check_table(). `aliases` gives our name for other usual headers, and
# `spec_of(name)` may know further columns.
read_input <- function(x, specs, arg, aliases = NULL, spec_of = function(name) specs[[name]]) {
  source <- as_source(x, arg)
  if (is.data.frame(source$x)) {
    check_that(checkmate::check_data_frame(source$x, min.rows = 1), arg)
  }
  resolve <- function(headers) resolve_headers(headers, source, spec_of, aliases)
  sheet <- if (is.data.frame(source$x)) {
    list(headers = names(source$x), columns = as.list(source$x), label = label_of(arg))
  } else {
    read_sheet(source, function(cells) resolve(cells)$known)
  }
  found <- resolve(sheet$headers)
  check_headers(found, sheet, source)
  used <- which(found$known)
  at <- place(sheet$label, sheet$rows, rlang::set_names(sheet$headers[used], found$name[used]))
  columns <- rlang::set_names(sheet$columns[used], found$name[used])
  kinds <- lapply(names(columns), spec_of)
  columns <- convert_columns(columns, kinds, sheet, source, at)
  units <- fcoalesce(stated_units(names(columns), source$units), found$unit[used])
  for (i in which(!is.na(units))) {
    columns[[i]] <- in_our_units(
      columns[[i]], units[i], names(columns)[i], at
    )
  }
  n <- length(sheet$columns[[1]])
  columns <- c(columns, stated_values(source$values, names(columns), spec_of, n, at))
  # Unknown columns go along empty, so that a misspelt one can be pointed out.
  unknown <- setdiff(found$name[!found$known], c("", names(columns), names(specs)))
  list(table = as.data.table(c(columns, rlang::rep_named(unknown, list(rep(NA, n))))), arg = at)
}

check_headers <- function(found, sheet, source) {
  lost <- setdiff(names(source$columns), found$via)
  if (length(lost) > 0) {
    abort(paste(
      "{sheet$label} has no column {.field {source$columns[lost]}} that can be read as",
      "{.field {lost}}; see {.arg columns}."
    ))
  }
  names <- found$name[found$known]
  for (name in names[duplicated(names)]) {
    twins <- sheet$headers[found$known & found$name == name]
    abort("{sheet$label} has more than one column for {.field {name}}: {.field {twins}}.")
  }
}

convert_columns <- function(columns, kinds, sheet, source, at) {
  is_text <- vapply(kinds, is.character, TRUE)
  columns[is_text] <- Map(parse_choice, columns[is_text], kinds[is_text])
  dated <- names(columns) == "survey_start"
  dates <- if (any(dated)) split_dates(columns$survey_start)
  if (any(dated)) columns$survey_start <- dates$rest
  if (!is.data.frame(source$x)) {
    columns[!is_text] <- parse_numbers(columns[!is_text], source$decimal, sheet$separator, at)
  }
  if (length(dates$rows) > 0) {
    months <- suppressWarnings(as.numeric(columns$survey_start))
    months[dates$rows] <- months_after_may(dates, columns[["year"]], source$date_order, at)
    columns$survey_start <- months
  }
  columns
}

family_of <- function(name) sub("_[0-9]+$", "", name)

stated_units <- function(names, units) {
  unused <- setdiff(names(units), c(names, family_of(names)))
  if (length(unused) > 0) abort("{.arg units} names {.field {unused}}, which the source lacks.")
  units <- units %||% character()
  fcoalesce(unname(units[names]), unname(units[family_of(names)]))
}

stated_values <- function(values, present, spec_of, n, at) {
  columns <- list()
  for (name in names(values)) {
    ages <- Filter(function(name) !is.null(spec_of(name)), aged(name, 0:5))
    by_age <- is.null(spec_of(name)) && length(values[[name]]) %in% seq_along(ages)
    if (!by_age && (is.null(spec_of(name)) || !length(values[[name]]) %in% c(1, n))) {
      abort("{.arg values}: {.field {name}} must be a known column, with 1 or {n} values.")
    }
    given <- if (by_age) as.list(values[[name]]) else list(values[[name]])
    columns[if (by_age) ages[seq_along(given)] else name] <- lapply(given, rep_len, n)
  }
  twice <- intersect(names(columns), present)
  if (length(twice) > 0) {
    abort("{.arg values} gives {.field {twice}}, which {at$label} has already.")
  }
  columns
}
