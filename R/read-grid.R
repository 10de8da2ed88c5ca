# A grid is a file's `cells` in reading order, and the `widths` of its rows. Making a string of
# every number would take most of the time, so in a text file the plain ones are NA there; see
# split_cells() in src/r_text.cpp.

split_text <- function(text, separator, decimal, max_rows = .Machine$integer.max) {
  c(split_cells(text, separator, decimal %||% " ", max_rows), text = text, separator = separator)
}

# The cells at these `places`, as they were written. A place that is NA is an empty cell.
cells_at <- function(grid, places) {
  cells <- grid$cells[places]
  cells[is.na(places)] <- ""
  read <- which(is.na(cells))
  if (length(read) > 0) {
    cells[read] <- written_numbers(grid$text, grid$separator, grid$starts[places[read]])
  }
  cells
}

row_places <- function(grid, i) sum(grid$widths[seq_len(i - 1)]) + seq_len(grid$widths[i])

grid_row <- function(grid, i) cells_at(grid, row_places(grid, i))

first_cells <- function(grid) {
  cells_at(grid, replace(cumsum(grid$widths) - grid$widths + 1, grid$widths == 0, NA))
}

# The places of the cells that are neither empty nor a plain number.
text_places <- function(cells) which(nzchar(cells, keepNA = TRUE))

# A column of numbers for parse_numbers(): the `values` that have been read, and the `text` of the
# other cells. The first cell with each decimal mark is among those, as it tells of the file's.
number_column <- function(grid, places) {
  text <- grid$cells[places]
  if (anyNA(places)) text[is.na(places)] <- ""
  telling <- match(utf8ToInt(".,"), as.integer(grid[["marks"]][places]), 0)
  text[telling] <- cells_at(grid, places[telling])
  list(text = text, values = grid[["numbers"]][places])
}
