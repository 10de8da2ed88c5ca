# From a user's files to a set of draws. A `supplement` is what fills the gaps that they leave.

import_draws <- function(file, arg, fishery, options = list(), history = NULL,
                         supplement = NULL) {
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
  lacking <- if (!is.null(tables)) kind$lacking(tables, supplement)
  check_ready(lacking, files, c(seen$errors, made$errors))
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
  added <- kind$finish(tables, supplement, is_intact, label)
  if (!is.null(supplement)) check_ready(kind$lacking(tables, NULL), files)
  source <- paste(c(source_of_draws(notes, is_intact), added), collapse = "; ")
  failures <- unlist(strsplit(as.character(unlist(lapply(notes, `[[`, "failures"))), " | ", TRUE))
  draws <- new_draws(
    tables$parameters, tables$history, source,
    failures = as.character(unique(failures)), fishery = fishery$name
  )
  with_calendar(draws, read_calendar(notes, kind, label) %||% attr(file, "origin")[["calendar"]])
}

with_calendar <- function(draws, calendar) {
  replace(draws, "assumptions", if (length(calendar) > 0) list(calendar))
}

# From the text of calendar_text().
read_calendar <- function(notes, kind, label) {
  text <- unique(unlist(lapply(notes, `[[`, "calendar")))
  if (length(text) == 0) {
    return(NULL)
  }
  parts <- trimws(unlist(strsplit(text, ";")))
  names <- sub("=[0-9]{1,2}( [0-9]{1,2})*$", "", parts)
  if (!all(names %in% kind$calendar) || anyDuplicated(names)) {
    abort("{label} has a {.field calendar} that cannot be read: {.val {text}}.")
  }
  rlang::set_names(lapply(strsplit(sub(".*=", "", parts), " "), as.integer), names)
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
    calendar = character(), n_draws = whole, format_version = whole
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
