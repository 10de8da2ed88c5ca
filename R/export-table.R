#' Export tables to CSV or Excel
#'
#' Text stays text. In a workbook it is stored as such. In a CSV file, text that a spreadsheet
#' would take for a formula, such as a procedure named `=1+1`, gets an apostrophe in front.
#' CSV files are UTF-8 with a byte-order mark, which Excel needs to read accents.
#'
#' @param x Data frame, such as [performance_table()]; or, for a workbook, a named list of
#'   them, one per sheet.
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
  if (extension == "xlsx") {
    return(write_workbook(tables, file))
  }
  if (length(tables) > 1) abort("A CSV {.arg file} holds one table; use {.file .xlsx} for several.")
  write_csv(tables[[1]], file, bom = TRUE)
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
  write_atomically(file, function(path) data.table::fwrite(columns, path, bom = bom))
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
  write_atomically(file, function(path) writexl::write_xlsx(lapply(tables, as.data.frame), path))
}
