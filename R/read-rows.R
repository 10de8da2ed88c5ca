# Finds the table among a file's rows. None that could be data is dropped without a word.

# Each of its `columns` is the places of its cells in the `grid`, which are NA past the end of a
# row.
cut_table <- function(grid, source, specs_of) {
  label <- grid$label
  worded <- text_places(grid$cells)
  grid$cells[worded] <- trim_cell(grid$cells[worded])
  lines <- describe_lines(grid, worded)
  headers <- table_headers(grid, lines, source)
  width <- max(which(nzchar(headers)))
  specs <- specs_of(headers)
  rows <- grid[["draws"]] %||% table_rows(grid, lines, specs, width, source)
  check_rows(length(rows), headers, label)
  start <- (cumsum(grid$widths) - grid$widths)[rows]
  named_rows <- has_row_names(grid, rows, start, specs, headers)
  # Under commas, a cell with no header is more likely to be half of a number.
  last <- named_rows + if (grid$separator == ",") width else length(headers)
  spare <- pmax(grid$widths[rows] - last, 0)
  is_beyond <- nzchar(grid$cells[sequence(spare, start + last + 1)])
  ragged <- rows[grid$widths[rows] < named_rows + width | rows %in% rep(rows, spare)[is_beyond]]
  for (bad in ragged) {
    abort(c(
      "{label}, row {bad}: has {grid$widths[bad]} cell{?s}, but the header has {last}.",
      i = "Is the file cut short, a cell left out, or the separator used inside a number?"
    ))
  }
  columns <- lapply(seq_len(last - named_rows), function(j) {
    places <- start + named_rows + j
    if (j <= width) places else replace(places, j + named_rows > grid$widths[rows], NA)
  })
  remarks <- if (is.null(grid[["draws"]])) setdiff(which(lines$filled > 0), c(rows, grid$row))
  list(
    headers = headers[seq_along(columns)], columns = columns, grid = grid, rows = rows,
    separator = grid$separator, label = label, kind = grid$kind,
    remarks = lapply(rlang::set_names(as.list(utils::head(remarks, 200))), line_text, grid = grid)
  )
}

line_text <- function(grid, i) {
  cells <- grid_row(grid, i)
  paste(cells[nzchar(cells)], collapse = if (grid$separator == " ") " " else ", ")
}

# Whether rows look like data, from their counts of cells.
mostly_numbers <- function(numbers, filled) numbers > 0 & 2 * numbers >= filled

# For each row: how many cells are `filled` and how many are `numbers`, and its `first` one.
# `worded` are the places of the cells that have text.
describe_lines <- function(grid, worded) {
  row <- findInterval(worded - 1, cumsum(grid$widths)) + 1
  text <- grid$cells[worded]
  count <- function(which) (grid[["n_read"]] %||% 0) + tabulate(row[which], length(grid$widths))
  list(
    filled = count(nzchar(text)) * (count(!is_missing_cell(text)) > 0),
    numbers = count(looks_numeric(text)), first = first_cells(grid)
  )
}

# Whether each of `rows` has a number at the `wanted` positions, and mostly numbers or gaps there.
has_wanted_numbers <- function(grid, rows, wanted) {
  row <- rep(seq_along(rows), length(wanted))
  position <- rep(wanted, each = length(rows))
  is_there <- position <= grid$widths[rows][row]
  cells <- grid$cells[((cumsum(grid$widths) - grid$widths)[rows][row] + position)[is_there]]
  count <- function(which) tabulate(row[is_there][which], length(rows))
  is_number <- is.na(cells) | looks_numeric(cells)
  count(is_number) > 0 & 2 * count(is_number | is_missing_cell(cells)) > count(seq_along(cells))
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
  doubtful <- which(is_wide & !like_data & lines$numbers > 0)
  like_data[doubtful] <- has_wanted_numbers(grid, doubtful, which(vapply(specs, is.list, TRUE)))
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
  cells <- function(j) cells_at(grid, start + j)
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
