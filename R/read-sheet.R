# From a file to its `headers`, its `columns`, and the file `rows` they came from.
# See cut_table() for the columns of text files and workbooks.
# `specs_of(headers)` gives what each column may hold, or NULL for one that we do not know.

# ?data_source states them.
file_limits <- list(
  bytes = 2e9, rows = 1e6, columns = 1e5, unread_columns = 1e4, sparse_cells = 1e6
)

read_sheet <- function(source, specs_of) {
  file <- source$x
  label <- paste0("File '", file, "'")
  if (file.size(file) > file_limits$bytes) abort("{label} is larger than the limit of 2 GB.")
  check_reading_memory(file.size(file), 6, paste(label, "has"), "a file")
  if (is_psv(file)) {
    return(psv_sheet(source, label))
  }
  start <- readBin(file, "raw", 4)
  is_workbook <- identical(start, as.raw(c(0x50, 0x4b, 3, 4))) ||
    identical(start, as.raw(c(0xd0, 0xcf, 0x11, 0xe0)))
  read <- if (is_workbook) workbook_grid else text_grid
  cut_table(read(source, specs_of, label), source, specs_of)
}

# Reading these `bytes` takes about so many `times` as much memory.
check_reading_memory <- function(bytes, times, subject, kind) {
  most <- usual_memory() * 1e9 / times
  if (bytes > most) {
    abort(c(
      "{subject} {round(bytes / 1e6)} MB; the limit for {kind} is {round(most / 1e6)} MB.",
      i = "If this computer has the memory, raise {.code options(pelagicmse.max_memory = )}."
    ))
  }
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
  abort("{label} is not {encoding %||% 'readable'} text, an Excel workbook or a .psv file.")
}

trimmed_lines <- function(file, label) {
  trimws(strsplit(decode(file_bytes(file), NULL, label), "\r\n?|\n")[[1]])
}

# Among the first hundred rows: the header's `row`, or 0 if there is none; its `score`, the number
# of our columns that it names, and their `share`; and how many rows of numbers `fit` under it.
best_header <- function(grid, source, specs_of) {
  rows <- lapply(seq_len(min(100, length(grid$widths))), function(i) {
    trim_cell(grid$cells[row_places(grid, i)])
  })
  numbers <- vapply(rows, function(cells) sum(is.na(cells), looks_numeric(cells)), 0)
  is_data <- mostly_numbers(numbers, vapply(rows, function(cells) sum(nzchar(cells)), 0))
  fitting <- function(widths) sum(lengths(rows)[is_data] %in% widths)
  found <- list(row = 0, score = 0, share = 0, fit = 0, numbers = sum(numbers[is_data]))
  if (!is.null(source$col_names)) {
    width <- length(source$col_names)
    return(replace(found, c("score", "fit"), fitting(width) + fitting(width + 0:1)))
  }
  words <- unique(unlist(rows))
  words <- words[grepl("[A-Za-z]", words) & !looks_numeric(words) & nchar(words) < 200]
  ours <- words[vapply(specs_of(words), Negate(is.null), TRUE)]
  scores <- vapply(rows, function(cells) sum(cells %in% ours), 0)
  found$score <- max(scores, 0)
  found$row <- if (found$score > 0) which.max(scores) else row_over_data(rows, is_data)
  if (found$row > 0) {
    width <- sum(!rows[[found$row]] %in% "#")
    found[c("share", "fit")] <- list(found$score / width, fitting(width + 0:1))
  }
  found
}

# A header that names none of our columns is the line of the data's width just above them.
row_over_data <- function(rows, is_data) {
  first <- match(TRUE, is_data, 1)
  above <- max(0, which(vapply(rows[seq_len(first - 1)], function(x) any(nzchar(x)), TRUE)))
  if (above > 0 && abs(length(rows[[above]]) - length(rows[[first]])) <= 1) above else 0
}

text_grid <- function(source, specs_of, label) {
  bytes <- file_bytes(source$x)
  is_plain <- is.null(source$encoding) && is_printed_ascii(bytes)
  text <- if (is_plain) rawToChar(bytes) else decode(bytes, source$encoding, label)
  whole <- function(separator) {
    c(split_text(text, separator, source$decimal), label = label, kind = "text")
  }
  if (is_stan_csv(text)) {
    return(without_warm_up(whole(","), text))
  }
  # The first also stands for a file of one column.
  is_there <- function(separator) grepl(separator, substr(text, 1, 1e6), fixed = TRUE)
  separators <- c(";", Filter(is_there, c("\t", ",", "|")), " ")
  tops <- lapply(separators, split_text, text = text, decimal = NULL, max_rows = 100)
  widest <- max(unlist(lapply(tops, `[[`, "widths")), 0)
  if (widest > file_limits$columns) {
    abort(
      "{label} has {big_number(widest)} columns; the limit is {big_number(file_limits$columns)}."
    )
  }
  headers <- rbindlist(lapply(tops, best_header, source, specs_of))
  best <- best_separator(headers)
  row <- headers$row[best]
  check_rows(
    count_lines(bytes), source$col_names %||% if (row > 0) grid_row(tops[[best]], row), label
  )
  c(whole(separators[best]), row = row)
}

# `headers` has a row for each separator. The last, any run of blanks, also splits a header of
# several words, so the rows under it have to bear it out.
best_separator <- function(headers) {
  if (all(headers$score == 0)) {
    return(order(-headers$numbers, headers$row == 0)[1])
  }
  last <- nrow(headers)
  best <- which.max(headers$score[-last])
  gain <- vapply(headers, function(x) x[last] - x[best], 0)
  by_blanks <- headers$score[best] == 0 || (gain[["fit"]] > 0 && gain[["score"]] >= 0) ||
    (gain[["fit"]] == 0 && gain[["score"]] > 0 && gain[["share"]] > 0)
  if (by_blanks) last else best
}
