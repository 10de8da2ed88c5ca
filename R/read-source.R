#' Say how a file is to be read
#'
#' Wherever the package takes a table of draws, surveys, catches or observations, it also takes the
#' path of a file, and most files can be read as they stand. Wrap the path in `data_source()` when
#' the file has its own column names or units, or when a message says that something in it is
#' ambiguous.
#'
#' @section What is read without being told:
#' * Excel workbooks, which need the packages readxl and xml2. A workbook's error cells are refused,
#'   and so are formulas that it has not calculated, or has marked for recalculation.
#' * Text that is separated by commas, semicolons, tabs, vertical bars or spaces, in the encodings
#'   UTF-8, UTF-16 or Windows-1252.
#' * The `.psv` files of AD Model Builder (ADMB), and the CSV files of the Stan programs CmdStan and
#'   rstan, whose warm-up rows are left out.
#' * Tables with titles above the header, empty rows, lines of `#` comments, notes below an empty
#'   row, a header that starts with `#`, or the row names that [write.table()] adds.
#' * Headers in any case, punctuation and order of words, with or without a unit, such as
#'   `Sardine biomass (kt)` or `Initial anchovy TAC announced (x1000 t)`. The values are converted
#'   from that unit to the package's own: thousand tonnes (kt), billions of fish, and grams.
#' * Numbers with decimal points or decimal commas, with thousands separators as in `1 380,28`, and
#'   percentages such as `2.31%`, whether typed or formatted so.
#' * A missing value written as an empty cell, `NA`, `N/A`, `#`, `**` or `-`.
#' * The start of the recruit survey, `survey_start`, in months after 1 May or as a date:
#'   `2016-06-08`, `8 June 2016` or `18/05/2007`. A date is turned into whole months, with its days
#'   as a share of their month.
#'
#' Nothing is guessed. `1,380` and `08/06/2016` can each be read in two ways, so they are errors
#' unless other cells settle which is meant. So is `+20%`, which is a change and not a value. An
#' error gives the row as a spreadsheet numbers it.
#'
#' @section Size limits:
#' * A file may have a million rows (a million draws of each stock), and 100,000 columns. Of those,
#'   10,000 may be neither read nor named in `ignore`.
#' * A file may have 667 MB, and a workbook may unpack to 100 MB, which is about three million
#'   cells. Both grow in proportion to the option `pelagicmse.max_memory`, but no file may pass 2
#'   GB.
#' * A sheet that is mostly empty may reach over a million cells, counted from A1 to its last row
#'   and column.
#'
#' @section What is not read:
#' Every function that reads a table treats a column that it does not use in the same way.
#'
#' | if the column | you get |
#' |---|---|
#' | is misspelt, has an age or a unit that does not fit, or gives weights to the draws | an error |
#' | has a `draw`, or mortality before spawning (`PF`, `PM`), that cannot be used there | an error |
#' | resembles one of the package's columns, or holds a species, an area or a unit | a warning |
#' | holds other numbers, or is one of the package's own results | a message |
#' | is plainly unrelated, such as notes, a row number or Stan's log density `lp__` | nothing |
#'
#' Name a column in `ignore` to say that you do want it left out. The warnings and messages have the
#' class `pelagicmse_unused`.
#'
#' @param x String: the path of a file. It may also be a data frame, or a draws object of the
#'   posterior package. For [read_draws()], it may be the paths of several files for one stock.
#' @param columns Named character vector. Each name is a column that the package reads, and its
#'   value is what your table calls that column. `{age}` and `{year}` stand for a number, so
#'   `c(n = "N[{age}]", biomass = "B{year}")` reads `N[1]` as `n_1` and `B1984` as `biomass_1984`.
#'   One of your columns may serve for several of the package's.
#' @param units Named character vector: the unit of a column, or of a family of columns such as `n`
#'   or `biomass`. Biomass, catch and weights may be in `"kt"`, `"t"`, `"kg"`, `"g"`, or a multiple
#'   such as `"million t"`. Numbers may be in `"billions"`, `"millions"`, `"thousands"` or `"fish"`.
#'   Shares and coefficients of variation may be in `"percent"`. `"log"` means a natural logarithm,
#'   and may go before a unit, as in `"log thousands"`. `"none"` reads a column as it stands,
#'   whatever its header says.
#' @param values Named list: a value, in the package's units, for each column that your table lacks.
#'   For a family of columns by age, give a vector with the ages in order. They start at 0 for
#'   `weight` and `catch_weight`, and at 1 for `n`, `maturity` and `selectivity`; for a single
#'   stock, they always start at 0. Or name each value by its age.
#' @param col_names Character vector: the names of the columns of a file that has no header. ADMB's
#'   `mceval` output often has none, and a `.psv` file never has one. If you give no names, the
#'   columns are `V1`, `V2` and so on.
#' @param first_year Integer: if `{year}` in `columns` is an index that counts from 1, the year that
#'   1 stands for.
#' @param decimal String: the decimal mark, `"."` or `","`. `NULL` works it out from the file.
#' @param date_order String: `"dmy"` if dates have the day first, or `"mdy"` if they have the month
#'   first. `NULL` works it out.
#' @param encoding String: the encoding of a text file, as a name from [iconvlist()]. `NULL` works
#'   it out.
#' @param sheet String or integer: the name or number of a workbook's sheet. `NULL` is the sheet
#'   that has the table.
#' @param last_year Integer: the last November to read in the history of a set of draws. Later
#'   years, such as an assessment's forecast, are left out.
#' @param ignore Character vector: your table's names for the columns that are to be left out
#'   without a message. In a name, `*` stands for any text; such a pattern matches only columns that
#'   would not be read anyway.
#' @return An object of class `pelagic_source`, to give in place of a path to [read_draws()],
#'   [read_observations()], [recommend_tac()], [fishery_data()] or [reality_check()].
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
  if (!isTRUE(foreign_kind(x) %in% c("sms", "graphs", "lowestoft", "synthesis"))) {
    refuse_foreign(x, "x")
  }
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
  # With options, or in a data_source(), another program's table may be read as any other.
  if (...length() == 0) refuse_foreign(x, arg)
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
