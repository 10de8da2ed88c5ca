# From a file to its `headers`, its `columns` as text, and the file `rows` they came from.
# `is_ours(cells)` tells which cells name a column that we know.

file_limits <- list(bytes = 2e9, rows = 1e6)

read_sheet <- function(source, is_ours) {
  file <- source$x
  label <- paste0("File '", file, "'")
  if (file.size(file) > file_limits$bytes) abort("{label} is larger than the limit of 2 GB.")
  start <- readBin(file, "raw", 4)
  is_workbook <- identical(start, as.raw(c(0x50, 0x4b, 3, 4))) ||
    identical(start, as.raw(c(0xd0, 0xcf, 0x11, 0xe0)))
  read <- if (is_workbook) workbook_grid else text_grid
  cut_table(read(source, is_ours, label), source, is_ours)
}

check_rows <- function(n, header, label) {
  stocks <- if ("stock" %in% plain_name(header)) 3 else 1
  if (n > stocks * file_limits$rows + 200) {
    abort("{label} has {format(n, scientific = FALSE)} rows; the limit is a million draws or rows.")
  }
}

decode <- function(bytes, encoding, label) {
  starts <- function(...) identical(bytes[seq_along(c(...))], as.raw(c(...)))
  zero <- utils::head(bytes, 200) == 0
  marked <- c(
    "UTF-32LE" = starts(0xff, 0xfe, 0, 0), "UTF-32BE" = starts(0, 0, 0xfe, 0xff),
    "UTF-16LE" = starts(0xff, 0xfe) || isTRUE(mean(zero[c(FALSE, TRUE)]) > 0.7),
    "UTF-16BE" = starts(0xfe, 0xff) || isTRUE(mean(zero[c(TRUE, FALSE)]) > 0.7)
  )
  for (from in encoding %||% c(
    names(which(marked)), if (!any(marked)) c("UTF-8", "CP1252", "latin1")
  )) {
    text <- tryCatch(iconv(list(bytes), from, "UTF-8"), error = function(e) NA)
    if (!is.na(text) && validUTF8(text)) {
      return(gsub("^\ufeff+|\u001a$", "", text, perl = TRUE))
    }
  }
  abort("{label} is not {encoding %||% 'readable'} text, nor an Excel workbook.")
}

# A grid is the `cells` in reading order and the `widths` of the rows.
grid_row <- function(grid, i) grid$cells[sum(grid$widths[seq_len(i - 1)]) + seq_len(grid$widths[i])]

# The row among the first hundred that names most of our columns, and how many.
best_header <- function(grid, source, is_ours) {
  rows <- lapply(seq_len(min(100, length(grid$widths))), grid_row, grid = grid)
  if (!is.null(source$col_names)) {
    return(list(row = 0, score = sum(lengths(rows) == length(source$col_names))))
  }
  words <- unique(grep("^[^0-9]*[A-Za-z]", unlist(rows), value = TRUE, perl = TRUE))
  words <- words[nchar(words) < 200]
  ours <- words[is_ours(words)]
  scores <- vapply(rows, function(cells) sum(cells %in% ours), 0)
  list(row = which.max(c(scores, 0)), score = max(scores, 0))
}

text_grid <- function(source, is_ours, label) {
  bytes <- readBin(source$x, "raw", file.size(source$x))
  text <- decode(bytes, source$encoding, label)
  separators <- c(";", "\t", ",", "|", " ")
  tops <- lapply(separators, split_cells, text = text, max_rows = 100)
  headers <- lapply(tops, best_header, source, is_ours)
  best <- which.max(vapply(headers, `[[`, 0, "score"))
  header <- source$col_names %||% if (headers[[best]]$score > 0) {
    grid_row(
      tops[[best]], headers[[best]]$row
    )
  }
  check_rows(count_lines(bytes), header, label)
  c(
    split_cells(text, separators[best], .Machine$integer.max), headers[[best]],
    list(separator = separators[best], label = label)
  )
}

workbook_grid <- function(source, is_ours, label) {
  require_packages("readxl", "Reading a workbook")
  format <- readxl::format_from_signature(source$x)
  read <- if (identical(format, "xls")) readxl::read_xls else readxl::read_xlsx
  grids <- tryCatch(
    lapply(rlang::set_names(
      as.list(source$sheet %||% sheet_names(source$x, format))
    ), function(sheet) {
      columns <- read(
        source$x, sheet, readxl::cell_limits(c(1, 1), c(NA, NA)),
        col_names = FALSE, col_types = "list", .name_repair = "minimal", progress = FALSE
      )
      cells <- as.character(do.call(rbind, lapply(columns, workbook_text)))
      list(cells = cells, widths = rep(ncol(columns), nrow(columns)))
    }),
    error = function(e) abort("{label} could not be read as a workbook.", parent = e)
  )
  headers <- lapply(grids, best_header, source, is_ours)
  scores <- vapply(headers, `[[`, 0, "score")
  best <- which.max(scores)
  rivals <- names(grids)[scores > 0 & scores >= max(scores) / 2]
  if (length(rivals) > 1) {
    abort(
      "{label} has tables in sheets {.val {rivals}}; choose with {.code data_source(sheet = )}."
    )
  }
  label <- paste0(label, ", sheet '", names(grids)[best], "'")
  c(grids[[best]], headers[[best]], list(separator = "", label = label))
}

# readxl goes by the extension, which may be wrong.
sheet_names <- function(file, format) {
  named <- withr::local_tempfile(fileext = if (identical(format, "xls")) ".xls" else ".xlsx")
  file.copy(file, named)
  readxl::excel_sheets(named)
}

# Numbers are written with an exponent, which no decimal convention can misread.
workbook_text <- function(cells) {
  vapply(cells, function(x) {
    if (inherits(x, "POSIXct")) {
      format(x, "%Y-%m-%d", tz = "UTC")
    } else if (is.numeric(x)) {
      sprintf("%.16e", x)
    } else {
      if (is.na(x)) "" else as.character(x)
    }
  }, "")
}

# Keeps the rows of the table itself. None that could be data is dropped.
cut_table <- function(grid, source, is_ours) {
  label <- grid$label
  if (grid$score == 0) {
    abort(c(
      "{label} has no header row that names a column we know.",
      i = "Give its names with {.code data_source(columns = )}, or {.arg col_names} if it has none."
    ))
  }
  headers <- trim_cell(source$col_names %||% grid_row(grid, grid$row))
  row <- rep(seq_along(grid$widths), grid$widths)
  position <- sequence(grid$widths)
  cells <- trim_cell(grid$cells)
  count <- function(which) tabulate(row[which], length(grid$widths))
  filled <- count(nzchar(cells)) * (count(!is_missing_cell(cells)) > 0)
  numbers <- count(grepl("^[-+]?[.,]?[0-9][-+0-9.,eE ]*$", cells, perl = TRUE))
  first <- character(length(filled))
  first[row[position == 1]] <- cells[position == 1]
  rows <- table_rows(grid, length(headers), filled, numbers, first)
  check_rows(length(rows), headers, label)
  named <- if (grid$separator == ",") max(which(nzchar(headers))) else length(headers)
  ragged <- rows[grid$widths[rows] < max(which(nzchar(headers))) |
    count(nzchar(cells) & position > named)[rows] > 0]
  for (bad in ragged) {
    abort(c(
      "{label}, row {bad}: has {grid$widths[bad]} cell{?s}, but the header has {named}.",
      i = "Is the file cut short, a cell left out, or the separator used inside a number?"
    ))
  }
  start <- (cumsum(grid$widths) - grid$widths)[rows]
  headers <- headers[seq_len(max(which(nzchar(headers))))]
  list(
    headers = headers, columns = lapply(seq_along(headers), function(j) cells[start + j]),
    rows = rows, separator = grid$separator, label = label
  )
}

# `filled` and `numbers` count each row's cells, and `first` is its first one.
table_rows <- function(grid, width, filled, numbers, first) {
  index <- seq_along(filled)
  like_data <- numbers > 0 & 2 * numbers >= filled & grid$widths >= width &
    (filled > 1 | width == 1)
  stray <- which(like_data & index < grid$row)
  if (length(stray) > 0) abort("{grid$label}, row {stray[1]}: has data above the header.")
  spaced <- grid$separator == " "
  comment <- grepl("^#", first) & !like_data & (spaced | !is_missing_cell(first) | filled == 1)
  prose <- !like_data & grepl("^[^0-9]*[A-Za-z]", first) & (filled == 1 | numbers == 0 | spaced)
  rows <- index[index > grid$row & filled > 0 & !comment]
  # Notes follow the last row of data, after an empty row.
  last <- max(rows[!prose[rows]], grid$row)
  rows <- rows[rows < min(index[index > last & filled == 0], Inf)]
  if (length(rows) == 0) abort("{grid$label} has no rows under its header.")
  rows
}
