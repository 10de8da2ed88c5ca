#' Read and write posterior draws
#'
#' `write_draws()` stores a model's draws and their history in one CSV file, from which
#' `read_draws()` gives back every bit. `read_draws()` also takes other assessments' output:
#' CSV, Excel, ADMB's `mceval` files, data frames and posterior draws objects. It lists
#' everything that is missing at once, and fills in nothing that you did not give in `values`.
#'
#' @section The format, version 1:
#' One row per `draw` and `stock`, with
#' * the columns of [om_draws()];
#' * each series of [om_history()] as a column per year: `biomass_1984`, `biomass_1985`, ...;
#' * in the first row, `source`, `failures` (of the fit's checks), `checksum` and `n_draws`.
#'   A file whose numbers no longer match its checksum is read, and its source says "edited";
#' * `format_version`, last and in every row, so that a file cut short is noticed.
#'
#' Your own files need only the first two, and of the history only `biomass`, `ssb` and
#' `recruits`, up to the November in which the projection opens. Without a `draw` column the
#' rows are the draws in order; `stock` may be given by the names of a list. Stocks in separate
#' files are paired by draw. The limit is a million draws or 2 GB, whichever comes first: a
#' draw of both species with every series of its history takes about 10 kB.
#'
#' @param file For `write_draws()`, a string: a path ending in `.csv`. For `read_draws()`, a
#'   path, data frame, posterior draws object or [data_source()]; or a list of them, named by
#'   stock.
#' @param ... Arguments of [data_source()], such as `columns`, `units` and `values`, for each
#'   `file` that is not one already.
#' @param history Like `file`: tables with a row per draw and year, as [om_history()] has, if
#'   the history is not in `file`.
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
read_draws <- function(file, ..., history = NULL) {
  check_names(list(...), names(formals(data_source))[-1], "read_draws()")
  parts <- each_source(file, "file", read_draw_rows, ...)
  gather <- function(parts, name) rbindlist(lapply(parts, `[[`, name), fill = TRUE)
  tables <- list(parameters = gather(parts, "parameters"), history = gather(parts, "history"))
  if (!is.null(history)) {
    tables$history <- gather(each_source(history, "history", read_history_rows), "history")
  } else if (is.data.frame(file) && nrow(tables$history) == 0) {
    tables$history <- as.data.table(attr(file, "origin")$history)
  }
  label <- toString(unique(vapply(parts, `[[`, "", "label")))
  check_nothing_missing(tables, label)
  tables <- align_draws(tables$parameters, tables$history, place(label))
  notes <- lapply(parts, `[[`, "notes")
  own <- notes[[1]]$source
  source <- if (length(parts) > 1 || is.null(own)) {
    paste("imported from", toString(unique(vapply(parts, `[[`, "", "name"))))
  } else if (identical(notes[[1]]$checksum, paste0("md5:", draws_checksum(tables)))) {
    own
  } else {
    paste0(parts[[1]]$name, ", edited from ", own)
  }
  failures <- unlist(strsplit(as.character(unlist(lapply(notes, `[[`, "failures"))), " | ", TRUE))
  new_draws(tables$parameters, tables$history, source, failures = as.character(unique(failures)))
}

# Calls read(source, stock, arg) for one source, or for each in a list named by stock.
each_source <- function(x, arg, read, ...) {
  check_given(x, arg)
  several <- rlang::is_bare_list(x) || (is.character(x) &&
    (length(x) > 1 || any(names(x) %in% stock_names)))
  sources <- if (several) as.list(x) else list(x)
  if (length(sources) == 0) abort("{.arg {arg}} is an empty list.")
  parts <- Map(function(source, stock) {
    if (nzchar(stock)) check_choice(stock, stock_names, paste0("names(", arg, ")"))
    source <- as_source(source, arg, ...)
    name <- if (is.data.frame(source$x)) "your table" else basename(source$x)
    c(read(source, stock, if (nzchar(stock)) paste0(arg, "$", stock) else arg), name = name)
  }, sources, rlang::names2(sources))
  stocks <- unlist(lapply(parts, function(part) unique(part[[1]]$stock)))
  if (anyDuplicated(stocks)) {
    abort("{.arg {arg}} has {stocks[duplicated(stocks)][1]} more than once.")
  }
  unname(parts)
}

# Checks the columns that are there; those that are not are listed together later.
check_present <- function(input, specs, stock, key) {
  table <- input$table
  at <- input$arg
  if (!"stock" %in% names(table)) {
    if (!nzchar(stock)) {
      abort(c(
        "{at$label} has no column {.field stock}.",
        i = "Name its stock: {.code read_draws(list(sardine = ..., anchovy = ...))}."
      ))
    }
    set(table, j = "stock", value = stock)
  }
  if (nzchar(stock)) check_text_column(table$stock, stock, "stock", at)
  if (!"draw" %in% names(table)) {
    set(table, j = "draw", value = data.table::rowidv(table, intersect(key[-1], names(table))))
  }
  if (data.table::uniqueN(table$draw) > file_limits$rows) {
    abort("{at$label} has over a million draws.")
  }
  present <- union(key, intersect(names(table), names(specs)))
  check_draw_table(table[, intersect(names(table), present), with = FALSE], specs[present], at, key)
}

read_history_rows <- function(source, stock, arg) {
  input <- read_input(source, history_specs(), arg)
  list(history = check_present(input, history_specs(), stock, c("draw", "stock", "year")))
}

read_draw_rows <- function(source, stock, arg) {
  whole <- column(1, whole = TRUE)
  notes <- list(
    source = character(), failures = character(), checksum = character(), n_draws = whole
  )
  specs <- c(draw_specs(), notes, list(format_version = whole))
  series <- lapply(history_specs()[history_series()], replace, "gaps", TRUE)
  is_yearly <- function(name) {
    grepl("_(19|2[0-9])[0-9]{2}$", name) & family_of(name) %in% names(series)
  }
  input <- read_input(source, specs, arg, spec_of = function(name) {
    specs[[name]] %||% if (is_yearly(name)) series[[family_of(name)]]
  })
  table <- input$table
  at <- input$arg
  if ("format_version" %in% names(table)) {
    version <- check_column(table$format_version, whole, "format_version", at, needed = TRUE)
    check_format(list(format_version = max(version)), at, draws_format)
  }
  parameters <- check_present(input, draw_specs(), stock, c("draw", "stock"))
  notes <- lapply(table[, intersect(names(notes), names(table)), with = FALSE], function(x) {
    if (!all(is_missing_cell(x))) from_text_cell(x[!is_missing_cell(x)][1])
  })
  found <- data.table::uniqueN(parameters$draw)
  if (isTRUE(found < as.numeric(notes$n_draws))) {
    cli::cli_warn("{at$label} has {found} of the {notes$n_draws} draws it was written with.")
  }
  history <- long_history(table, Filter(is_yearly, names(table)), parameters, series, at)
  list(parameters = parameters, history = history, notes = notes, label = at$label)
}

# From a column per series and year to a row per draw, stock and year.
long_history <- function(table, columns, parameters, series, at) {
  if (length(columns) == 0) {
    return(data.table())
  }
  years <- sort(unique(as.integer(sub(".*_", "", columns))))
  n <- nrow(table)
  values <- lapply(rlang::set_names(unique(family_of(columns))), function(name) {
    unlist(lapply(aged(name, years), function(column) {
      check_column(table[[column]] %||% rep(NA, n), series[[name]], column, at)
    }))
  })
  history <- as.data.table(c(
    list(draw = parameters$draw, stock = parameters$stock, year = rep(years, each = n)), values
  ))
  # A stock's history may start later than another's.
  rows_at(history, which(Reduce(`|`, lapply(values, Negate(is.na)))))
}

# Draws pass if they are complete for some framework. Otherwise the list is for the latest one
# that has their stocks.
check_nothing_missing <- function(tables, label) {
  present <- unique(tables$parameters$stock)
  two <- any(c("sardine_west", "sardine_south") %in% present)
  candidates <- if (identical(present, "anchovy")) "omp18rev" else c("omp17", if (!two) "omp08")
  stocks <- model_stocks(candidates[1], if (two) "two_stock" else "single")
  variants <- expand.grid(
    error = c("abundance", "constant"), framework = candidates, stringsAsFactors = FALSE
  )
  problems <- Map(function(error, framework) {
    settings <- replace(framework_settings(framework), "survey_error", error)
    unlist(lapply(stocks, parameter_problems, tables$parameters, settings))
  }, variants$error, variants$framework)
  problems <- c(
    if (all(lengths(problems) > 0)) problems[[1]],
    unlist(lapply(intersect(stocks, present), history_gaps, tables$history))
  )
  if (length(problems) > 0) {
    abort(c(
      "{label} cannot serve as draws:", rlang::set_names(problems, "x"),
      i = "Map your names with {.arg columns}, or give a constant in {.arg values}."
    ))
  }
}

history_gaps <- function(stock, history) {
  rows <- if (nrow(history) > 0) rows_of(history, stock = stock)
  lacking <- unlist(lapply(c("biomass", "ssb", "recruits"), function(name) {
    gaps <- is.na(rows[[name]])
    if (all(gaps)) name else if (any(gaps)) paste0(name, " (", year_span(rows$year[gaps]), ")")
  }))
  if (length(lacking) > 0) paste0("the history of ", stock, " lacks ", toString(lacking))
}
