#' Say how a file is to be read
#'
#' Wherever the package takes a table of draws, surveys, catches or observations, it takes the
#' path of a file too. Wrap the path in `data_source()` when the file has its own column names
#' or units, or when a message says that it is ambiguous.
#'
#' @section What is read without being told:
#' * Excel workbooks (with the readxl package), and text separated by commas, semicolons, tabs,
#'   bars or spaces, in UTF-8, UTF-16 or Windows-1252. A workbook's error cells are refused.
#' * ADMB's `.psv` files, and the CSV files of CmdStan and rstan without their warm-up.
#' * Titles above the header, empty rows, lines of `#` comments, notes below an empty row, a
#'   header that starts with `#`, and the row names that [write.table()] adds.
#' * Headers in any case, punctuation and order of words, with or without a unit:
#'   `Sardine biomass (kt)`, `Initial anchovy TAC announced (x1000 t)`. The unit is converted.
#' * Decimal points or commas, thousands separators as in `1 380,28`, and percentages such as
#'   `2.31%`, whether typed or formatted so.
#' * An empty cell, `NA`, `N/A`, `#`, `**` or `-` for a missing value.
#' * `survey_start` in months after 1 May, or as a date: `2016-06-08`, `8 June 2016`,
#'   `18/05/2007`. A date counts whole months, and days as a share of their month.
#'
#' Nothing is guessed: `1,380` or `08/06/2016` is an error unless other cells settle it. Errors
#' give the row as a spreadsheet numbers it. A file may have up to a million rows (a million
#' draws of each stock) and 2 GB.
#'
#' @section What is not read:
#' Every reader treats a column that it does not use in the same way.
#'
#' | the column | you get |
#' |---|---|
#' | is misspelt, or holds an age that we lack, a foreign unit or weights on draws | an error |
#' | resembles one of ours, or holds a species, an area or a unit | a warning |
#' | holds other numbers, or is one of our own results | a message |
#' | is plainly unrelated, such as notes, a row number or a sampler's `lp__` | nothing |
#'
#' Name a column in `ignore` to say that leaving it out is what you want. The warnings and messages
#' have the class `pelagicmse_unused`.
#'
#' @param x String, the path of a file; or a data frame, or a draws object of the posterior
#'   package. For [read_draws()], it may be the paths of several files of one stock.
#' @param columns Named character vector: our column names, each with the source's name for
#'   it. `{age}` and `{year}` stand for a number: `c(n = "N[{age}]", biomass = "B{year}")`. One
#'   of the source's columns may serve several of ours.
#' @param units Named character vector: the unit of a column, or of a family such as `n` or
#'   `biomass`. Biomass, catch and weights: `"kt"`, `"t"`, `"kg"`, `"g"`, or a multiple such as
#'   `"million t"`. Numbers: `"billions"`, `"millions"`, `"thousands"`, `"fish"`. Shares and CVs:
#'   `"percent"`. `"log"` is a natural logarithm, and may go before a unit: `"log thousands"`.
#'   `"none"` reads a column as it stands, whatever its header says.
#' @param values Named list: a value, in our units, for each column that the source lacks. A
#'   vector for a family by age gives its ages in order: from 0 for `weight` and `catch_weight`,
#'   and from 1 for `n`, `maturity` and `selectivity`; for a single stock, always from 0. Or name
#'   each value by its age.
#' @param col_names Character vector: the names of the columns of a file with no header, as
#'   ADMB's `mceval` output often is, and a `.psv` file always. Otherwise they are `V1`, `V2`, ...
#' @param first_year Integer: the year of index 1, if `{year}` in `columns` counts from 1.
#' @param decimal String: `"."` or `","`. `NULL` works it out.
#' @param date_order String: `"dmy"` or `"mdy"`. `NULL` works it out.
#' @param encoding String: a name from [iconvlist()]. `NULL` works it out.
#' @param sheet String or integer: the sheet of a workbook. `NULL` is the one with the table.
#' @param last_year Integer: the last November of a history of draws. Later years, such as an
#'   assessment's forecast, are left out.
#' @param ignore Character vector: the source's names for columns to leave out without a word. In a
#'   name, `*` stands for any text, and matches only columns that would not be read anyway.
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
                        sheet = NULL, last_year = NULL, ignore = NULL) {
  check_given(x, "x")
  if (inherits(x, "draws")) {
    require_packages("posterior", "Reading a draws object")
    if (".log_weight" %in% posterior::variables(x, reserved = TRUE)) {
      abort("{.arg x} has weighted draws; use {.fn posterior::resample_draws} first.")
    }
    x <- as.data.frame(posterior::as_draws_df(x))
    x <- x[!names(x) %in% c(".chain", ".iteration", ".draw")]
  }
  if (!is.data.frame(x)) check_paths(x, "x")
  named <- function(x, arg) {
    check_that(checkmate::check_character(x, any.missing = FALSE, names = "unique"), arg)
  }
  or_null(named)(columns, "columns")
  or_null(named)(units, "units")
  for (unit in units) check_unit(unit)
  check_that(
    checkmate::check_list(values, "atomicvector", names = "unique", null.ok = TRUE), "values"
  )
  strings <- function(x, arg) check_that(checkmate::check_character(x, any.missing = FALSE), arg)
  or_null(strings)(col_names, "col_names")
  or_null(strings)(ignore, "ignore")
  or_null(a_whole(1900, 3000))(last_year, "last_year")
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
    check_paths(x, arg)
  }
  data_source(x, ...)
}

check_paths <- function(x, arg) {
  check_that(checkmate::check_character(x, min.len = 1), arg)
  for (path in x) check_input(path, arg)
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
  input <- observations_in(file, observed_fishery(file, fisheries(), "file"), "file")
  input$table[, input$given, with = FALSE]
}
