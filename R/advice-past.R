# The years before a row of advice, and what a user's rule recalls of them. They come from
# `history`, and from the earlier rows of `observations` if each is a year of its own.

# Stands for a `history` in which every year was like the one that is advised on.
steady_history <- structure(list(), class = "pelagic_steady")

# An environment, which notes what is `used` and which years are `absent`. `input` holds the
# observations.
advice_past <- function(history, input, fishery) {
  x <- input$table
  past <- rlang::env(
    fishery = fishery, is_steady = identical(history, steady_history), years = numeric(),
    columns = character(), given = input$given, used = list(), absent = numeric(), advised = list(),
    is_series = !anyNA(x$year) && !anyDuplicated(x$year), catch_error = input[["catch_error"]],
    is_recalled = FALSE
  )
  stated <- if (!past$is_steady) statements(input, fishery)
  if (past$is_series) check_agreement(stated)
  if (!is.null(history) && !past$is_steady) {
    own <- read_years(history, fishery, "history", may_be_empty = TRUE)
    refuse_lacking(setdiff("year", input$given), input$arg)
    check_column(x$year, year_column(), "year", input$arg)
    later <- own$table$year >= max(x$year)
    if (any(later)) {
      note_unused(
        "{.arg history} has {year_span(own$table$year[later])}, which this advice cannot recall."
      )
    }
    past$columns <- own$given
    past$input <- keep_rows(own, which(!later))
    past$history <- past$input$table
    check_agreement(stated, statements(past$input, fishery))
  }
  series <- if (past$is_series) rows_at(x, which(!x$year %in% past$history$year))
  rows <- rbindlist(list(past$history, series), fill = TRUE)
  past$years <- rows$year
  past$table <- link_years(rows, fishery)
  past
}

# The table of the past, in which a limit that nobody has stated is the one advised for that year.
past_table <- function(past) {
  if (length(past$advised) > 0) {
    advised <- rbindlist(past$advised, fill = TRUE)
    at <- match(past$table$year, advised$year)
    for (name in intersect(names(advised)[-1], names(past$table))) {
      past$table[[name]] <- fcoalesce(past$table[[name]], as.double(advised[[name]][at]))
    }
    past$table <- link_years(past$table, past$fishery)
    past$advised <- list()
  }
  past$table
}

# The names under which a table may hold the values of `name`.
other_names <- function(name, fishery) {
  previous <- previous_names(fishery)
  own <- c(name, previous[names(previous) == name])
  c(own, announced_name(own), names(previous)[previous == name])
}

# `row` has the row's observations, and `now` what the rule may know of its own year.
advised_recall <- function(past, row, now, this_year) {
  previous <- previous_names(past$fishery)
  function(name, year) {
    past$is_recalled <- TRUE
    if (!is.null(past$catch_error) && name %in% names(catch_specs(past$fishery))) {
      stop(past$catch_error)
    }
    if (past$is_steady) {
      return(steady_value(name, row, now, previous, year == this_year))
    }
    if (year == this_year) {
      return(present_value(past, name, now, year))
    }
    value <- past_table(past)[[name]][match(year, past$table$year)]
    if (is.na(value) && year == this_year - 1) {
      value <- link_years(replace(row, "year", this_year), past$fishery)[[name]][1]
    }
    if (is.na(value)) check_recalled(past, name, year)
    note_recalled(past, name, year, value)
    value
  }
}

note_recalled <- function(past, name, year, value) {
  past$used[[paste(name, year)]] <- list(name = name, year = year, value = value)
}

present_value <- function(past, name, now, year) {
  fishery <- past$fishery
  value <- now[[name]]
  if (name %in% names(previous_names(fishery))) {
    value <- fcoalesce(value %||% NA_real_, past_table(past)[[name]][match(year, past$table$year)])
    stated <- c(past$given, past$columns, if (past$is_series) limits_of(fishery))
    if (is.na(value) && !any(other_names(name, fishery) %in% stated)) {
      refuse_lacking(name, "observations")
    }
    if (!name %in% past$given) {
      if (is.na(value)) check_recalled(past, previous_names(fishery)[[name]], year - 1)
      note_recalled(past, name, year, value)
    }
  } else if (name %in% names(now)) {
    refuse_lacking(setdiff(intersect(name, observation_names(fishery)), past$given), "observations")
  }
  value
}

# An empty cell says that there was no such value. A column or a row that is not there says nothing.
check_recalled <- function(past, name, year) {
  if (!year %in% past$years) {
    past$absent <- union(past$absent, year)
    return(invisible())
  }
  is_history <- year %in% past$history$year
  columns <- if (is_history) past$columns else c(past$given, limits_of(past$fishery))
  if (!any(other_names(name, past$fishery) %in% columns)) {
    refuse_lacking(name, if (is_history) "history" else "observations")
  }
  previous <- previous_names(past$fishery)
  if (name %in% setdiff(names(previous), columns)) check_recalled(past, previous[[name]], year - 1)
}

# A past limit or catch is taken to be last year's limit of the same stock.
steady_value <- function(name, row, now, previous, is_now) {
  if (is_now && !name %in% names(previous)) {
    return(now[[name]])
  }
  is_alike <- sub("_.*", "", previous) == sub("_.*", "", sub("^previous_", "", name))
  stats::na.omit(c(unlist(row[c(name, names(previous)[order(!is_alike)])]), NA))[1]
}

# What advice keeps of its past: the values that it `used`, the rows of `history` behind them, and
# a `caution` if the rule looked further back than it was given.
past_record <- function(past, mp) {
  used <- rbindlist(past$used)
  if (!is.null(past$history) && nrow(past$history) > 0 && nrow(used) == 0 && !has_fallback(mp)) {
    note_unused("This advice under {.val {mp$name}} does not use {.arg history}.")
  }
  caution <- if (length(past$absent) > 0) warn_of_absent(past$absent)
  history <- if (!is.null(past$history)) {
    from <- min(used$year - 1, max(past$history$year, -Inf))
    lapply(as.list(past$history)[past$columns], `[`, past$history$year >= from)
  }
  # Without a `year` there is nothing earlier to show.
  list(
    used = if (any(used$year > 0)) used, history = history, caution = caution,
    is_recalled = past$is_recalled
  )
}

# Returns the warning's first sentence.
warn_of_absent <- function(years) {
  years <- if (max(years) > 0) year_span(years) else "earlier years"
  caution <- paste0(
    "The rule looks back to ", years, ", for which it was given nothing, and sees NA there."
  )
  cli::cli_warn(c(
    verbatim(caution),
    i = "Give those years in {.arg history}, with an empty cell where there was no survey."
  ), class = "pelagicmse_short_history")
  caution
}
