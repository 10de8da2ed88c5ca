#' Export tables to CSV or Excel
#'
#' Writes a table of results to a CSV file or an Excel workbook, for people who work in a
#' spreadsheet.
#'
#' Text is never turned into a formula. In a workbook it is stored as text. In a CSV file, text that
#' a spreadsheet would take for a formula, such as a procedure named `=1+1`, gets an apostrophe in
#' front. CSV files are written in UTF-8 with a byte-order mark, which Excel needs in order to read
#' accented letters.
#'
#' @param x Data frame, such as the result of [performance_table()]. For a workbook, it may be a
#'   named list of data frames, which each get a sheet.
#' @param file String: a path ending in `.csv` or `.xlsx`. Workbooks need the writexl package.
#' @return `file`, invisibly.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), 100, seed = 1)
#' export_table(performance_table(result), tempfile(fileext = ".csv"))
#' @export
export_table <- function(x, file) {
  check_given(x, "x")
  extension <- check_output(file, c("csv", "xlsx"))
  tables <- if (is.data.frame(x)) list(table = x) else x
  if (!rlang::is_bare_list(tables) || !all(vapply(tables, is.data.frame, TRUE)) ||
    !length(tables)) {
    abort(c(
      "{.arg x} must be a data frame, or a named list of them.",
      i = "For a result, export its {.fn performance_table} or {.fn trajectories}."
    ))
  }
  for (table in tables) check_exportable(table)
  if (extension == "xlsx") {
    return(write_workbook(tables, file))
  }
  if (length(tables) > 1) abort("A CSV {.arg file} holds one table; use {.file .xlsx} for several.")
  write_csv(tables[[1]], file, bom = TRUE)
}

check_exportable <- function(table) {
  if (length(table) == 0) abort("{.arg x} has a table with no columns.")
  for (name in nested_columns(table)) {
    abort("Column {.field {name}} of {.arg x} is itself a table; give each of its columns apart.")
  }
  if (is.character(attr(table, "row.names"))) {
    note_unused("The row names of {.arg x} are not exported; put them in a column to keep them.")
  }
}

as_text_cell <- function(x) sub("^([[:space:]]*[-=+@]|['\t\r])", "'\\1", enc2utf8(as.character(x)))

from_text_cell <- function(x) sub("^'", "", x)

# Columns named in `numbers` hold numbers that have been formatted already.
write_csv <- function(table, file, bom = FALSE, numbers = NULL) {
  columns <- as.list(table)
  text <- vapply(columns, function(x) is.character(x) || is.factor(x), TRUE) &
    !names(columns) %in% numbers
  columns[text] <- lapply(columns[text], as_text_cell)
  names(columns) <- as_text_cell(names(columns))
  write <- function(path) {
    # Each of these would otherwise follow one of the user's options.
    data.table::fwrite(
      columns, path,
      sep = ",", dec = ".", logical01 = FALSE, scipen = 0, bom = bom, showProgress = FALSE,
      verbose = FALSE
    )
  }
  breaks_in <- function(x) sum(lengths(gregexpr("\n", grep("\n", x, value = TRUE), fixed = TRUE)))
  texts <- c(list(names(columns)), columns[text], lapply(Filter(is.list, columns), unlist))
  lines <- 1 + NROW(columns[[1]]) + sum(vapply(texts, breaks_in, 0))
  write_atomically(file, write, function(path) count_line_ends(path) == lines)
}

count_line_ends <- function(file) {
  con <- file(file, "rb")
  on.exit(close(con))
  total <- 0
  while (length(bytes <- readBin(con, "raw", 2^22)) > 0) total <- total + sum(bytes == as.raw(10))
  total
}

write_workbook <- function(tables, file) {
  require_packages("writexl", "Writing a workbook")
  sheets <- rlang::names2(tables)
  allowed <- grepl("^[^][*:?/\\\\']{1,31}$", sheets, perl = TRUE)
  if (!all(allowed) || anyDuplicated(tolower(sheets))) {
    abort("Each table in {.arg x} needs its own name: up to 31 characters, without []:*?/\\'.")
  }
  rows <- max(vapply(tables, nrow, 0L))
  if (rows >= 2^20) abort("{.arg x} has {rows} rows, more than a sheet holds; export to CSV.")
  write_atomically(
    file, function(path) writexl::write_xlsx(lapply(tables, as.data.frame), path),
    function(path) is_whole_workbook(path, tables)
  )
}

# A workbook's parts are zipped from temporary files, any of which may have been cut short.
is_whole_workbook <- function(file, tables) {
  members <- utils::unzip(file, list = TRUE)
  sheets <- sprintf("xl/worksheets/sheet%d.xml", seq_along(tables))
  least_rows <- vapply(tables, function(table) {
    1 + sum(Reduce(`|`, lapply(table, function(x) !is.na(x) & !x %in% "")))
  }, 0)
  all(sheets %in% members$Name) && all(vapply(members$Name, function(name) {
    xml <- zip_member(file, name, members)
    root <- sub("(?s)^.*?<(\\w[\\w:]*).*", "\\1", rawToChar(utils::head(xml, 100)), perl = TRUE)
    count <- function(tag) length(grepRaw(tag, xml, fixed = TRUE, all = TRUE))
    count(paste0("</", root, ">")) == 1 && count("</row>") >= sum(least_rows[sheets == name])
  }, TRUE))
}
