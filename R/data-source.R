#' Say how a file is to be read
#'
#' Wherever the package takes a table of draws, surveys, catches or observations, it takes the
#' path of a file too. Wrap the path in `data_source()` when the file has its own column names
#' or units, or when a message says that it is ambiguous.
#'
#' @section What is read without being told:
#' * Excel workbooks (with the readxl package), and text separated by commas, semicolons, tabs,
#'   bars or spaces, in UTF-8, UTF-16 or Windows-1252.
#' * Titles above the header, empty rows, lines of `#` comments, and notes below an empty row.
#' * Headers in any case or punctuation, with or without a unit: `Sardine biomass (kt)`. A
#'   unit of `t`, `millions` or `%` is converted. Columns that are not needed are ignored.
#' * Decimal points or commas, and thousands separators, as in `1 380,28`.
#' * An empty cell, `NA`, `N/A`, `#`, `**` or `-` for a missing value.
#' * `survey_start` in months after 1 May, or as a date: `2016-06-08`, `8 June 2016`,
#'   `18/05/2007`. A date counts whole months, and days as a share of their month.
#'
#' Nothing is guessed: `1,380` or `08/06/2016` is an error unless other cells settle it. Errors
#' give the row as a spreadsheet numbers it. A file may have up to a million rows (a million
#' draws of each stock) and 2 GB.
#'
#' @param x String, the path of a file; or a data frame, or a draws object of the posterior
#'   package.
#' @param columns Named character vector: our column names, each with the source's name for
#'   it. `{age}` and `{year}` stand for a number: `c(n = "N[{age}]", biomass = "B{year}")`.
#' @param units Named character vector: the unit of a column, or of a family such as `n` or
#'   `biomass`. Biomass and catch: `"kt"`, `"t"`. Numbers: `"billions"`, `"millions"`,
#'   `"thousands"`, `"fish"`. Weights: `"g"`, `"kg"`. Shares and CVs: `"percent"`. Any:
#'   `"log"` for a natural logarithm.
#' @param values Named list: a value for each column that the source lacks. A vector for a
#'   family by age, such as `weight`, gives its ages in order.
#' @param col_names Character vector: the names of the columns of a file with no header, as
#'   ADMB's `mceval` output often is.
#' @param first_year Integer: the year of index 1, if `{year}` in `columns` counts from 1.
#' @param decimal String: `"."` or `","`. `NULL` works it out.
#' @param date_order String: `"dmy"` or `"mdy"`. `NULL` works it out.
#' @param encoding String: a name from [iconvlist()]. `NULL` works it out.
#' @param sheet String or integer: the sheet of a workbook. `NULL` is the one with the table.
#' @return A `pelagic_source`, for [read_draws()], [read_observations()], [recommend_tac()],
#'   [fishery_data()] and [reality_check()].
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("Jaar;Sardyn", "2007;712 557"), file)
#' read_observations(data_source(
#'   file,
#'   columns = c(year = "Jaar", sardine_biomass = "Sardyn"), units = c(sardine_biomass = "t")
#' ))
#' @export
data_source <- function(x, columns = NULL, units = NULL, values = NULL, col_names = NULL,
                        first_year = NULL, decimal = NULL, date_order = NULL, encoding = NULL,
                        sheet = NULL) {
  check_given(x, "x")
  if (inherits(x, "draws")) {
    require_packages("posterior", "Reading a draws object")
    if (".log_weight" %in% posterior::variables(x, reserved = TRUE)) {
      abort("{.arg x} has weighted draws; use {.fn posterior::resample_draws} first.")
    }
    x <- as.data.frame(posterior::as_draws_df(x))
    x <- x[!names(x) %in% c(".chain", ".iteration", ".draw")]
  }
  if (!is.data.frame(x)) check_input(x, "x")
  named <- function(x, arg) {
    check_that(checkmate::check_character(x, any.missing = FALSE, names = "unique"), arg)
  }
  or_null(named)(columns, "columns")
  or_null(named)(units, "units")
  for (unit in units) check_choice(unit, c(unit_table$unit, "log"), "units")
  check_that(
    checkmate::check_list(values, "atomicvector", names = "unique", null.ok = TRUE), "values"
  )
  check_that(
    checkmate::check_character(col_names, any.missing = FALSE, null.ok = TRUE), "col_names"
  )
  or_null(a_whole(1900, 3000))(first_year, "first_year")
  or_null(a_choice(".", ","))(decimal, "decimal")
  or_null(a_choice("dmy", "mdy"))(date_order, "date_order")
  or_null(check_string)(encoding, "encoding")
  if (!is.numeric(sheet)) or_null(check_string)(sheet, "sheet") else check_whole(sheet)
  structure(mget(names(formals())), class = "pelagic_source")
}

as_source <- function(x, arg, ...) {
  check_given(x, arg)
  if (inherits(x, "pelagic_source")) {
    return(x)
  }
  if (!is.data.frame(x) && !inherits(x, "draws")) {
    if (!is.character(x)) {
      abort("{.arg {arg}} must be a data frame or a path, not {.cls {class(x)}}.")
    }
    check_input(x, arg)
  }
  data_source(x, ...)
}

#' Read a file of observations
#'
#' [recommend_tac()] reads such a file itself; this shows what it reads.
#'
#' @param file String, a path; or an object from [data_source()].
#' @return A data.table of the columns that [recommend_tac()] knows.
#' @examples
#' read_observations(system.file("extdata", "omp08_rule_cases.csv", package = "pelagicmse"))
#' @export
read_observations <- function(file) {
  input <- read_input(file, observation_specs(), "file")
  checked <- check_table(input$table, observation_specs(), input$arg)
  checked[, intersect(names(input$table), names(checked)), with = FALSE]
}
