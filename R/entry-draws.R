#' Read and write posterior draws
#'
#' `read_draws()` brings the results of an assessment into the package, so that an
#' [operating_model()] can be built on them. It reads *posterior draws*: many plausible sets of the
#' assessment's parameters, such as a Markov chain Monte Carlo run gives, each with its *history* of
#' estimated biomass and recruitment. `write_draws()` stores a model's draws and history in one CSV
#' file, from which `read_draws()` gives them back exactly.
#'
#' `read_draws()` takes CSV files, Excel workbooks and data frames; the `mceval` text and `.psv`
#' files of AD Model Builder (ADMB); the posteriors of Stock Synthesis; the CSV files of CmdStan;
#' and draws objects of the posterior package. `vignette("files", package = "pelagicmse")` has a
#' recipe for each.
#'
#' Start by giving it the files alone. Its error then lists everything that is missing or wrong,
#' beside the columns that the files do have, and you can add `columns`, `units` and `values` until
#' nothing is. It fills in nothing that you did not ask for.
#'
#' @section The format:
#' A file from `write_draws()` has one row for each `draw` and `stock`, with these columns.
#' * The parameters are those that [om_draws()] describes.
#' * Each series of [om_history()] has a column for each year: `biomass_1984`, `biomass_1985` and so
#'   on.
#' * The first row also has the `source` of the draws, the `failures` of the fit's checks, a
#'   `checksum` and `n_draws`. If the numbers no longer match the checksum, the file is still read,
#'   but its source says "edited".
#' * The draws of one stock's assessment may have a `calendar`, such as `recruit_lag=1; f_ages=2 3`.
#'   A model of them takes those settings, unless you give others.
#' * `format_version` comes last and is in every row, so that a file which has been cut short is
#'   noticed. It is the oldest version that can hold the draws. Version 1 is for South African draws
#'   that have neither a `last_survey` nor weights for a peak regime. In version 2 the first row
#'   also names the `fishery`. Version 3 adds a single stock's seasons, its past years and its
#'   shares of mortality before spawning.
#'
#' Your own files need only the parameters and the history. Of the history they need only `biomass`,
#' spawning biomass (`ssb`) and `recruits`, up to the November in which the projection opens. If
#' there is no `draw` column, the rows are taken as the draws in order. If there is no `stock`
#' column, give the files as a list named by stock. In place of the stock-recruit parameters `sr_a`
#' and `sr_b`, you may give `steepness`, `unfished_recruits` and `unfished_ssb`, from which they
#' follow as in [stock_recruit_parameters()].
#'
#' A file can hold up to a million draws, within the limits that [data_source()] gives. One draw of
#' both South African species, with every series of its history, takes about 10 kB.
#'
#' @section Several files:
#' Stocks that are in separate files are paired by draw. One stock may have several files too. Files
#' with the same columns are taken as separate chains, and follow each other. Files with different
#' columns are set side by side, so they must have the same draws in the same order. If they have a
#' column `Iter`, it is used to check that.
#'
#' @param file For `write_draws()`, a string: a path ending in `.csv`. For `read_draws()`, one or
#'   more paths, a data frame, a draws object of the posterior package or a [data_source()]; or a
#'   list of these, named by stock.
#' @param ... Arguments of [data_source()], such as `columns`, `units` and `values`, which say how
#'   to read each `file` that is not a `data_source()` already. A name or a unit need only fit one
#'   of the files.
#' @param history The history, if it is not in `file`, in any of the forms that `file` takes. It has
#'   either a row for each draw and year, as [om_history()] has, or a column for each series and
#'   year.
#' @param joint What to do if the draws lack the constants that tie sardine to anchovy, which are
#'   the correlations of their survey errors and the monthly ratios of sardine bycatch to anchovy
#'   catch. The string `"estimate"` works them out for each draw, from its history and the public
#'   surveys and bycatch. An object from [fishery_data()] does the same from your data. The string
#'   `"shipped"` takes the medians of the package's `"omp17"` draws, and an operating model takes
#'   the medians of its own draws; these two suit only draws whose recruitment is on a similar
#'   scale. `NULL` refuses draws that lack the constants.
#' @param fishery String: `"south_africa"`, or `"single_stock"` for the columns that are described
#'   in [single_stock], where the history is optional. `NULL` is the fishery that `write_draws()`
#'   recorded in the file, or else `"south_africa"`.
#' @return `read_draws()` returns draws for `operating_model(draws = )`. `write_draws()` returns
#'   `file`, invisibly.
#' @examples
#' om <- operating_model("omp18rev")
#' file <- write_draws(om, tempfile(fileext = ".csv"))
#' operating_model("omp18rev", draws = read_draws(file))
#'
#' # An assessment's own names and units
#' theirs <- read.csv(file)[1:20, ]
#' theirs$Mad <- theirs$m_adult
#' theirs$N1 <- 1000 * theirs$n_1
#' theirs[c("m_adult", "n_1", "stock", "n_draws", "source", "checksum", "sr_centre")] <- NULL
#' read_draws(
#'   list(anchovy = theirs),
#'   columns = c(m_adult = "Mad", n_1 = "N1"), units = c(n_1 = "millions"),
#'   values = list(sr_centre = "mean")
#' )
#' @export
read_draws <- function(file, ..., history = NULL, joint = NULL, fishery = NULL) {
  options <- list(...)
  check_names(options, names(formals(data_source))[-1], "read_draws()")
  check_given(file, "file")
  if (length(options) == 0 || isS4(file)) refuse_foreign(file, "file")
  fishery <- or_null(a_choice(names(fisheries())))(fishery, "fishery") %||% marked_fishery(file)
  import_draws(file, "file", fishery_named(fishery), options, history, joint)
}

# The fishery that write_draws() or om_draws() has recorded, or NULL.
marked_fishery <- function(x) {
  if (inherits(x, "pelagic_source")) x <- x$x
  if (is.data.frame(x)) {
    marks <- c(attr(x, "origin")[["fishery"]], as.character(x[["fishery"]][1]))
  } else {
    is_path <- is.character(x) && is_file(x[1])
    start <- if (is_path) readLines(x[1], 2, warn = FALSE, skipNul = TRUE) else character()
    marks <- unlist(strsplit(start, "[,;\t\"]", useBytes = TRUE))
    if (!all(c("fishery", "checksum") %in% marks)) marks <- NULL
  }
  Find(function(name) name %in% marks, names(fisheries()))
}
