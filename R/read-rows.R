# Finds the table among a file's rows. None that could be data is dropped without a word.

cut_table <- function(grid, source, specs_of) {
  label <- grid$label
  grid$cells <- trim_cell(grid$cells)
  lines <- describe_lines(grid)
  headers <- table_headers(grid, lines, source)
  width <- max(which(nzchar(headers)))
  specs <- specs_of(headers)
  rows <- grid[["draws"]] %||% table_rows(grid, lines, specs, width, source)
  check_rows(length(rows), headers, label)
  start <- (cumsum(grid$widths) - grid$widths)[rows]
  named_rows <- has_row_names(grid, rows, start, specs, headers)
  # Under commas, a cell with no header is more likely to be half of a number.
  last <- named_rows + if (grid$separator == ",") width else length(headers)
  ragged <- rows[grid$widths[rows] < named_rows + width |
    lines$count(nzchar(grid$cells) & lines$position > last)[rows] > 0]
  for (bad in ragged) {
    abort(c(
      "{label}, row {bad}: has {grid$widths[bad]} cell{?s}, but the header has {last}.",
      i = "Is the file cut short, a cell left out, or the separator used inside a number?"
    ))
  }
  columns <- lapply(seq_len(last - named_rows), function(j) {
    replace(grid$cells[start + named_rows + j], j + named_rows > grid$widths[rows], "")
  })
  remarks <- if (is.null(grid[["draws"]])) setdiff(which(lines$filled > 0), c(rows, grid$row))
  list(
    headers = headers[seq_along(columns)], columns = columns, rows = rows,
    separator = grid$separator, label = label, kind = grid$kind,
    remarks = lapply(rlang::set_names(as.list(utils::head(remarks, 200))), line_text, grid = grid)
  )
}

line_text <- function(grid, i) {
  cells <- grid_row(grid, i)
  paste(cells[nzchar(cells)], collapse = if (grid$separator == " ") " " else ", ")
}

first_cells <- function(grid) {
  replace(grid$cells[cumsum(grid$widths) - grid$widths + 1], grid$widths == 0, "")
}

# Whether rows look like data, from their counts of cells.
mostly_numbers <- function(numbers, filled) numbers > 0 & 2 * numbers >= filled

# For each row: how many cells are `filled` and how many are `numbers`, and its `first` one.
# `count(which)` counts any other cells.
describe_lines <- function(grid) {
  row <- rep(seq_along(grid$widths), grid$widths)
  position <- sequence(grid$widths)
  count <- function(which) tabulate(row[which], length(grid$widths))
  is_number <- looks_numeric(grid$cells)
  is_missing <- is_missing_cell(grid$cells)
  list(
    filled = count(nzchar(grid$cells)) * (count(!is_missing) > 0), numbers = count(is_number),
    first = first_cells(grid), position = position, count = count, is_number = is_number,
    is_missing = is_missing
  )
}

table_headers <- function(grid, lines, source) {
  if (!is.null(source$col_names)) {
    return(trim_cell(source$col_names))
  }
  is_data <- mostly_numbers(lines$numbers, lines$filled)
  width <- grid$widths[which(is_data & seq_along(is_data) > grid$row)[1]]
  if (grid$row == 0) {
    if (is.na(width)) abort("{grid$label} has no header row that names a column we know.")
    return(paste0("V", seq_len(width)))
  }
  headers <- grid_row(grid, grid$row)
  # A header may be written as a comment.
  is_mark <- headers[1] == "#" && length(headers) > 1 && !isTRUE(width >= length(headers))
  headers[1] <- sub("^#+ *(?=[^#])", "", headers[1], perl = TRUE)
  if (is_mark) headers[-1] else headers
}

table_rows <- function(grid, lines, specs, width, source) {
  index <- seq_along(lines$filled)
  is_wide <- grid$widths >= width & (lines$filled > 1 | width == 1)
  like_data <- mostly_numbers(lines$numbers, lines$filled) & is_wide
  stray <- which(like_data & index < grid$row)
  if (length(stray) > 0) abort("{grid$label}, row {stray[1]}: has data above the header.")
  # A row of mostly words is data too, if it has numbers where the header calls for them.
  wanted <- lines$position %in% which(vapply(specs, is.list, TRUE))
  like_data <- like_data | (is_wide & lines$count(wanted & lines$is_number) > 0 &
    2 * lines$count(wanted & (lines$is_number | lines$is_missing)) > lines$count(wanted))
  spaced <- grid$separator == " "
  comment <- grepl("^#(?![A-Z/0]+[!?]$)", lines$first, perl = TRUE) & !like_data &
    (spaced | !is_missing_cell(lines$first) | lines$filled == 1)
  prose <- !like_data & grepl("^[^0-9]*[A-Za-z]", lines$first) &
    (lines$filled == 1 | lines$numbers == 0 | spaced) & !startsWith(lines$first, "#")
  all_rows <- index[index > grid$row & lines$filled > 0 & !comment]
  data <- all_rows[!prose[all_rows]]
  # Notes follow the last row of data: after an empty row, or at once if there is no header.
  last <- max(data, grid$row)
  rows <- if (grid$row == 0) {
    all_rows[all_rows >= min(data, Inf) & all_rows <= last]
  } else {
    all_rows[all_rows < min(index[index > last & lines$filled == 0], Inf)]
  }
  left <- setdiff(which(lines$filled > 0), c(rows, grid$row))
  could_be_data <- lines$numbers > 1 | (grid$row == 0 & !comment) |
    (is_wide & width > 1 & index > grid$row & (!spaced | lines$numbers > 0 & comment))
  note_rows_left(grid, left[could_be_data[left]])
  rows
}

note_rows_left <- function(grid, rows) {
  if (length(rows) > 0) {
    note_unused(c(
      "{grid$label}, row {rows[1]}: {.val {strtrim(line_text(grid, rows[1]), 60)}} is not read.",
      i = if (length(rows) > 1) "The same goes for {rows_text(place(NULL), rows[-1])}."
    ))
  }
}

# write.table() starts each row with a name that has no header. If the last column is empty, that
# looks just like a separator at the end of each row, so the two readings are compared.
has_row_names <- function(grid, rows, start, specs, headers) {
  n <- length(headers)
  cells <- function(j) grid$cells[start + j]
  could_have <- length(rows) > 0 && all(grid$widths[rows] == n + 1) && could_be_names(cells(1))
  if (!could_have) {
    return(FALSE)
  }
  suits <- function(shift) all(mapply(cells_suit, lapply(seq_len(n) + shift, cells), specs))
  ends_empty <- !any(nzchar(cells(n + 1)))
  suit <- c(plain = suits(0), shifted = suits(1))
  is_clear <- looks_like_row_names(grid, rows, cells(1), headers, ends_empty)
  if (sum(suit) == 1 && any(ends_empty, suit[["shifted"]])) {
    # A comma inside a number also adds a cell.
    return(suit[["shifted"]] & (is_clear | grid$separator != ","))
  }
  if (all(ends_empty, !is_clear, suit, !is.null(specs[[1]]))) {
    warn_unused(c(
      "{grid$label}: each row has one cell more than the header, and the last is empty. The first
       is read as {.field {headers[1]}}.",
      i = "If it is a row name, start the header with a separator."
    ))
  }
  is_clear
}

could_be_names <- function(x) !anyDuplicated(x) && all(grepl("^[0-9]+$|^[^-+.,0-9]", x))

looks_like_row_names <- function(grid, rows, first, headers, ends_empty) {
  is_counted <- identical(first, as.character(seq_along(first))) &&
    (length(rows) > 1 || !grid$separator %in% c(",", " ")) &&
    !(ends_empty && is_bookkeeping(headers[1]))
  is_counted || isTRUE(all(grid$quoted[rows]))
}

# Whether cells of text could be the values of a column.
cells_suit <- function(cells, spec) {
  if (length(spec) == 0) {
    return(TRUE)
  }
  if (is.character(spec)) {
    return(all(parse_choice(cells, spec) %in% spec))
  }
  gaps <- is_missing_cell(cells)
  x <- suppressWarnings(as.numeric(chartr(",", ".", cells[!gaps])))
  # A header's unit is not known here, so only a count or a year is held to its range.
  (spec$gaps || !any(gaps)) && all(grepl("[0-9]", cells[!gaps])) &&
    (!spec$whole || isTRUE(all(x == round(x) & x >= spec$min & x <= spec$max)))
}
