# Excel workbooks. readxl gives each cell's value, and read-xlsx.R what else is known of it.

workbook_grid <- function(source, specs_of, label) {
  if (length(grepRaw("opendocument", readBin(source$x, "raw", 100), fixed = TRUE)) > 0) {
    abort("{label} is an OpenDocument file, which cannot be read; save it as xlsx or CSV.")
  }
  require_packages(c("readxl", "xml2"), "Reading a workbook")
  kind <- if (identical(readxl::format_from_signature(source$x), "xls")) "xls" else "xlsx"
  or_refuse <- function(code) {
    tryCatch(code, error = function(e) {
      if (inherits(e, "pelagicmse_error")) stop(e)
      abort("{label} could not be read as a workbook; save it as xlsx or CSV.", parent = e)
    })
  }
  or_refuse(check_unpacked(source$x, kind, label))
  names <- or_refuse(sheet_names(source$x, kind))
  chosen <- if (is.numeric(source$sheet)) names[source$sheet] else source$sheet %||% names
  if (!all(chosen %in% names)) abort("{label} has no such {.arg sheet}; it has {.val {names}}.")
  labels <- rlang::set_names(paste0(label, ", sheet '", chosen, "'"), chosen)
  grids <- or_refuse(Map(sheet_grid, labels, match(chosen, names), source$x, kind))
  headers <- rbindlist(lapply(grids, best_header, source, specs_of))
  best <- order(-headers$score, -headers$numbers)[1]
  rivals <- names(grids)[headers$score > 0 & headers$score >= max(headers$score) / 2]
  if (length(rivals) > 1) {
    abort(
      "{label} has tables in sheets {.val {rivals}}; choose with {.code data_source(sheet = )}."
    )
  }
  others <- setdiff(names(grids)[headers$numbers > 0], names(grids)[best])
  if (length(others) > 0) note_unused("{label}: nothing is read from {.val {others}}.")
  c(grids[[best]], list(row = headers$row[best], separator = "", kind = kind))
}

check_unpacked <- function(file, kind, label) {
  members <- if (kind == "xlsx") utils::unzip(file, list = TRUE)
  size <- max(sum(members$Length[grepl("xml$", members$Name)]), if (kind == "xls") file.size(file))
  check_reading_memory(size, 40, paste(label, "unpacks to"), "a workbook")
}

# A sheet is read as the rectangle from A1 to the furthest of its `cells`, of which some are
# `filled`.
check_reach <- function(cells, filled, label) {
  area <- max(cells$row, 0) * max(cells$column, 0)
  if (area > max(file_limits$sparse_cells, 5 * filled)) {
    # The cell without which the rectangle would shrink most.
    ends <- unique(c(which.max(cells$row), which.max(cells$column)))
    rest <- vapply(ends, function(i) max(cells$row[-i], 0) * max(cells$column[-i], 0), 0)
    far <- rows_at(cells, ends[which.min(rest)])
    abort(c(
      "{label}: cell {cell_address(far$row, far$column)} lies far from the others. The limit for a
       mostly empty sheet is a million cells, counted from A1.",
      i = "Delete that cell or, if the table is elsewhere, choose its {.arg sheet}."
    ))
  }
}

# readxl goes by the extension, which may be wrong.
sheet_names <- function(file, kind) {
  if (tolower(tools::file_ext(file)) != kind) {
    file <- write_bytes(file_bytes(file), withr::local_tempfile(fileext = paste0(".", kind)))
  }
  readxl::excel_sheets(file)
}

sheet_grid <- function(label, index, file, kind) {
  read <- function(types) {
    (if (kind == "xls") readxl::read_xls else readxl::read_xlsx)(
      file, index, readxl::cell_limits(c(1, 1), c(NA, NA)),
      col_names = FALSE, col_types = types, .name_repair = "minimal", progress = FALSE
    )
  }
  # An xls sheet is small enough to be surveyed as text.
  about <- if (kind == "xls") filled_cells(read("text")) else xlsx_sheet(file, index)
  check_reach(about$ends, about$filled, label)
  if (about$filled > 2e5) gc() # R does not know how large the parsed XML is
  columns <- read("list")
  cells <- matrix("", max(nrow(columns), about$ends$row), max(ncol(columns), about$ends$column))
  values <- as.character(unlist(lapply(columns, workbook_text), use.names = FALSE))
  cells[seq_len(nrow(columns)), seq_along(columns)] <- values
  if (kind == "xlsx") cells <- as_shown(cells, about$marked)
  list(
    cells = fcoalesce(c(t(cells)), "NA"), widths = rep(ncol(cells), nrow(cells)), label = label,
    uncalculated = about$marked$uncalculated
  )
}

filled_cells <- function(columns) {
  rows <- lapply(columns, function(x) which(!is.na(x)))
  ends <- data.table(row = as.double(unlist(rows)), column = rep(seq_along(rows), lengths(rows)))
  list(ends = ends, filled = nrow(ends))
}

# The matrix of `cells`, with what is `marked` in them. A formula with no value counts as a number
# until the table has been found.
as_shown <- function(cells, marked) {
  at <- function(x) cbind(x$row, x$column)
  x <- rows_at(marked$styled, which(grepl("^-?[0-9][.][0-9]+e", cells[at(marked$styled)])))
  text <- cells[at(x)]
  is_share <- !is.na(x$places)
  text[is_share] <- sprintf("%s%%", shift_point(text[is_share], x$places[is_share]))
  cells[at(x)] <- paste0(ifelse(x$is_signed & !startsWith(text, "-"), "+", ""), text)
  cells[at(marked$errors)] <- marked$errors$text
  open <- at(marked$uncalculated)
  cells[open] <- replace(cells[open], !nzchar(cells[open]), "0")
  cells
}

# Refuses a formula without a value among the headers of a `sheet`, or in the `columns` that are
# read.
check_calculated <- function(sheet, columns) {
  x <- sheet$grid[["uncalculated"]]
  if (NROW(x) == 0) {
    return(invisible())
  }
  spans <- function(from, to, wanted) {
    findInterval(to, sort(wanted)) > findInterval(from - 1, sort(wanted))
  }
  is_read <- spans(x$row, x$last.row, sheet$rows) & spans(x$column, x$last.column, columns)
  bad <- which(is_read | spans(x$row, x$last.row, sheet$grid$row))
  if (length(bad) > 0) {
    x <- rows_at(x, bad[1])
    header <- if (x$row != sheet$grid$row) paste0(", column ", sheet$headers[x$column])
    abort(c(
      "{sheet$label}{header %||% ''}, row {x$row}: the formula in cell
       {cell_address(x$row, x$column)} has not been calculated.",
      i = "Open the workbook in a spreadsheet program, let it recalculate and save it."
    ))
  }
}

# Numbers are written with an exponent, which no decimal convention can misread.
workbook_text <- function(cells) {
  text <- character(length(cells))
  is_number <- vapply(cells, is.numeric, TRUE)
  text[is_number] <- sprintf("%.16e", as.double(unlist(cells[is_number])))
  others <- which(!is_number & !is.na(cells))
  text[others] <- vapply(cells[others], function(x) {
    if (inherits(x, "POSIXct")) format(x, "%Y-%m-%d", tz = "UTC") else as.character(x)
  }, "")
  text
}
