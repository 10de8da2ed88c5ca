#' Read and write posterior draws
#'
#' `write_draws()` stores a model's draws and their history in one CSV file, from which
#' `read_draws()` gives back every bit. `read_draws()` also takes other assessments' output:
#' CSV, Excel, ADMB's `mceval` text and `.psv` files, Stock Synthesis posteriors, CmdStan's CSV
#' files, data frames and posterior draws objects. `vignette("files")` has a recipe for each.
#'
#' Start by giving it the files alone. Its error then lists everything that is missing or wrong,
#' beside the columns that the files have. It fills in nothing that you did not ask for.
#'
#' @section The format:
#' One row per `draw` and `stock`, with
#' * the columns of [om_draws()];
#' * each series of [om_history()] as a column per year: `biomass_1984`, `biomass_1985`, ...;
#' * in the first row, `source`, `failures` (of the fit's checks), `checksum` and `n_draws`.
#'   A file whose numbers no longer match its checksum is read, and its source says "edited";
#' * `format_version`, last and in every row, so that a file cut short is noticed. It is 2, and
#'   the first row also names the `fishery`, except that South African draws with no `last_survey`
#'   or peak weights are written as version 1.
#'
#' Your own files need only the first two, and of the history only `biomass`, `ssb` and
#' `recruits`, up to the November in which the projection opens. Without a `draw` column the
#' rows are the draws in order; `stock` may be given by the names of a list. In place of `sr_a`
#' and `sr_b` you may give `steepness`, `unfished_recruits` and `unfished_ssb`, from which they
#' follow as in [stock_recruit_parameters()].
#'
#' The limit is a million draws or 2 GB, whichever comes first: a draw of both species with
#' every series of its history takes about 10 kB.
#'
#' @section Several files:
#' Stocks in separate files are paired by draw. One stock may have several files too. Those with
#' the same columns are chains, and follow each other. Those with different columns are set side
#' by side, so they must have the same draws in the same order; a column `Iter` is checked.
#'
#' @param file For `write_draws()`, a string: a path ending in `.csv`. For `read_draws()`, one or
#'   more paths, a data frame, a posterior draws object or a [data_source()]; or a list of these,
#'   named by stock.
#' @param ... Arguments of [data_source()], such as `columns`, `units` and `values`, for each
#'   `file` that is not one already. A name or unit need only fit one of the files.
#' @param history Like `file`: the history, if it is not in `file`. It has a row per draw and
#'   year, as [om_history()] has, or a column per series and year.
#' @param joint What to do if the draws lack the constants that tie sardine to anchovy: the
#'   correlations of their survey errors, and the monthly bycatch ratios. `"estimate"` works them
#'   out for each draw, from its history and the public surveys and bycatch; a [fishery_data()]
#'   object does the same from your data. `"shipped"` takes the medians of the `"omp17"` preset,
#'   and an operating model those of its own draws; these suit only draws whose recruitment is on
#'   a similar scale. `NULL` refuses such draws.
#' @param fishery String: `"south_africa"`, or `"single_stock"` for the columns described in
#'   [single_stock], whose history is optional. `NULL` is the one that `write_draws()` recorded, or
#'   else the first.
#' @return `read_draws()`: draws for `operating_model(draws = )`. `write_draws()`: `file`,
#'   invisibly.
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
  fishery <- or_null(a_choice(names(fisheries())))(fishery, "fishery") %||% marked_fishery(file)
  import_draws(file, "file", fishery_named(fishery), options, history, joint)
}

# The fishery that write_draws() or om_draws() has recorded, or NULL.
marked_fishery <- function(x) {
  if (inherits(x, "pelagic_source")) x <- x$x
  if (is.data.frame(x)) {
    marks <- c(attr(x, "origin")[["fishery"]], as.character(x[["fishery"]][1]))
  } else {
    is_file <- is.character(x) && isTRUE(utils::file_test("-f", x[1]))
    start <- if (is_file) readLines(x[1], 2, warn = FALSE, skipNul = TRUE) else character()
    marks <- unlist(strsplit(start, "[,;\t\"]", useBytes = TRUE))
    if (!all(c("fishery", "checksum") %in% marks)) marks <- NULL
  }
  Find(function(name) name %in% marks, names(fisheries()))
}

import_draws <- function(file, arg, fishery, options = list(), history = NULL, joint = NULL) {
  kind <- fishery$draws
  sources <- draw_sources(file, history, options, names(kind$stocks), arg)
  # If there is an error, it lists the columns that are not read.
  held <- list()
  hold <- function(condition) {
    held <<- c(held, list(condition))
    rlang::cnd_muffle(condition)
  }
  seen <- withCallingHandlers(
    gather_errors(read_draw_files(sources, kind)),
    pelagicmse_unused = hold
  )
  files <- seen$value %||% list()
  made <- gather_errors(assemble_draws(files, kind))
  tables <- made$value
  remembers <- !is.null(tables) && nrow(tables$history) == 0 && is.data.frame(file)
  if (remembers) tables$history <- as.data.table(attr(file, "origin")$history)
  check_ready(if (!is.null(tables)) kind$lacking(tables, joint), files, c(seen$errors, made$errors))
  for (condition in held) {
    say <- if (inherits(condition, "warning")) rlang::warn else rlang::inform
    say(conditionMessage(condition), "pelagicmse_unused")
  }
  label <- toString(unique(vapply(files, function(x) x$arg$label, "")))
  tables <- kind$tidy(tables)
  tables <- align_draws(tables$parameters, tables$history, place(label), quiet = remembers)
  notes <- lapply(Filter(function(x) !x$is_history, files), draw_notes)
  is_intact <- length(notes) == 1 &&
    identical(notes[[1]]$checksum, paste0("md5:", draws_checksum(tables)))
  added <- kind$finish(tables, joint, is_intact, label)
  if (!is.null(joint)) check_ready(kind$lacking(tables, NULL), files)
  source <- paste(c(source_of_draws(notes, is_intact), added), collapse = "; ")
  failures <- unlist(strsplit(as.character(unlist(lapply(notes, `[[`, "failures"))), " | ", TRUE))
  new_draws(
    tables$parameters, tables$history, source,
    failures = as.character(unique(failures)), fishery = fishery$name
  )
}

source_of_draws <- function(notes, is_intact) {
  own <- if (length(notes) == 1) notes[[1]]$source
  if (is.null(own)) {
    paste("imported from", toString(unique(vapply(notes, `[[`, "", "name"))))
  } else if (is_intact) {
    own
  } else {
    paste0(notes[[1]]$name, ", edited from ", own)
  }
}

note_specs <- function() {
  whole <- column(1, whole = TRUE)
  list(
    source = character(), failures = character(), checksum = character(), fishery = character(),
    n_draws = whole, format_version = whole
  )
}

# What write_draws() records beside the numbers.
draw_notes <- function(file) {
  notes <- lapply(file$table[intersect(names(note_specs()), names(file$table))], function(x) {
    if (!all(is_missing_cell(x))) from_text_cell(x[!is_missing_cell(x)][1])
  })
  found <- data.table::uniqueN(file$table[["draw"]] %||% seq_len(file$n))
  if (isTRUE(found < as.numeric(notes$n_draws))) {
    cli::cli_warn("{file$arg$label} has {found} of the {notes$n_draws} draws it was written with.")
  }
  c(notes, name = file$name)
}
