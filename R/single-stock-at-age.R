# The table `at_age`, to and from the columns of the draws.

spawning_columns <- function() {
  before_spawning(paste(
    "Give the time of spawning as `spawning_season`, and as the columns `f_before_spawning` and",
    "`m_before_spawning` of `at_age`."
  ))
}

at_age_aliases <- c(
  numbers = "n", cv = "n_cv", natural_mortality = "m", stock_weight = "weight", mat = "maturity",
  sel = "selectivity", quarter = "season", half = "season", pf = "f_before_spawning",
  propf = "f_before_spawning", harvest_spwn = "f_before_spawning", pm = "m_before_spawning",
  propm = "m_before_spawning", m_spwn = "m_before_spawning"
)

# A list of columns, each with one value or one for each draw.
at_age_columns <- function(at_age, start_year) {
  keys <- list(
    draw = draw_column(), age = character(), year = year_column(),
    season = column(1, most_seasons, gaps = FALSE, whole = TRUE)
  )
  input <- read_some(
    at_age, c(keys, single_age_specs()), "at_age", "age",
    aliases = at_age_aliases, refused = spawning_columns()
  )
  x <- input$table
  at <- input$arg
  set(x, j = "age", value = read_ages(x$age, at))
  check_unique(x, intersect(names(keys), names(x)), at)
  draws <- sort(unique(x[["draw"]]))
  x <- as.list(x)
  x[spawning_shares] <- lapply(x[spawning_shares], function(v) if (any(v > 0, na.rm = TRUE)) v)
  x <- Filter(length, x)
  families <- intersect(trait_names, names(x))
  has_traits <- Reduce(`|`, lapply(x[families], Negate(is.na)), FALSE)
  # One year, or one season, is the plain table.
  year <- if (data.table::uniqueN(x[["year"]][has_traits]) > 1) x$year else NA * x$age
  season <- if (check_seasons(x[["season"]], at) > 1) x$season else NA * x$age
  columns <- opening_columns(x, at, start_year, draws)
  cells <- paste(year, season, x$age, if (!is.null(x[["year"]])) x$year)
  for (rows in split(seq_along(cells), cells)) {
    rows <- in_draw_order(rows, x, draws, at)
    values <- filled_columns(lapply(x[families], `[`, rows))
    names <- trait_column(names(values), year[rows[1]], season[rows[1]], x$age[rows[1]])
    if (length(values) > 0) columns[names] <- values
  }
  structure(columns, draws = draws)
}

# Returns their number.
check_seasons <- function(seasons, at) {
  n <- max(seasons, 1)
  lacking <- if (!is.null(seasons)) setdiff(seq_len(n), seasons)
  if (length(lacking) > 0) {
    abort(c(
      "The seasons of {at$label} do not add up to a year: it has season {n}, but not
       {year_span(lacking)}.",
      i = "Seasons are equal parts of the year, numbered from 1. One with no fishing has a
           {.field selectivity} of 0."
    ))
  }
  n
}

in_draw_order <- function(rows, x, draws, at) {
  lacking <- setdiff(draws, x[["draw"]][rows])
  if (length(lacking) > 0) {
    when <- unlist(lapply(x[intersect(c("season", "year"), names(x))], `[`, rows[1]))
    when <- paste0(" in ", names(when), " ", when, collapse = "", recycle0 = TRUE)
    abort("{at$label} lacks age {x$age[rows[1]]}{when} for draw {lacking[1]}.")
  }
  if (is.null(draws)) rows else rows[order(x$draw[rows])]
}

# The columns of `n` and `n_cv`. They are those of season 1, or of the season in which the recruits
# enter. If they differ by year, they are those of `start_year`.
opening_columns <- function(x, at, start_year, draws) {
  season <- x[["season"]] %||% (0 * x$age + 1)
  is_recruit <- x$age == min(x$age)
  dies <- Reduce(`|`, lapply(x[intersect(trait_amounts, names(x))], `>`, 0), FALSE)
  entry <- c(sort(season[which(is_recruit & dies)]), 1)[1]
  columns <- list()
  for (family in intersect(c("n", "n_cv"), names(x))) {
    values <- x[[family]]
    values[is_recruit & season < entry & values %in% 0] <- NA
    given <- which(!is.na(values))
    early <- given[season[given] <= ifelse(is_recruit[given], entry, 1)]
    used <- lapply(split(early, x$age[early]), function(rows) {
      rows <- rows[season[rows] == max(season[rows])]
      in_draw_order(in_opening_year(rows, x, family, at, start_year), x, draws, at)
    })
    columns[aged(family, names(used))[lengths(used) > 0]] <- lapply(used, function(i) values[i])
    spare <- setdiff(given, unlist(used))
    spare <- spare[!paste(x$age, values)[spare] %in% paste(x$age, values)[unlist(used)]]
    if (length(spare) > 0) {
      note_unused(
        "{at$label}, {rows_text(at, spare)}: {.field {family}} is not read, as only the opening
         numbers are."
      )
    }
  }
  columns
}

in_opening_year <- function(rows, x, family, at, start_year) {
  by_year <- split(rows, x[["year"]][rows] %||% 0)
  values <- lapply(by_year, function(i) x[[family]][i][order(x[["draw"]][i] %||% 0)])
  if (length(unique(values)) == 1) {
    return(by_year[[1]])
  }
  by_year[paste(start_year)][1][[1]] %||% abort(c(
    "{at$label}, {rows_text(at, rows)}: {.field {family}} at age {x$age[rows[1]]} differs by year.",
    i = "Give the opening numbers in one year's rows, or in rows for the {.arg start_year}."
  ))
}

# The oldest age may be written as "6+".
read_ages <- function(text, at) {
  age <- suppressWarnings(as.numeric(sub(" *[+]$", "", text)))
  if (anyNA(age)) abort_cell(at, "age", which(is.na(age)), text, "is not an age")
  check_column(age, column(max = oldest_allowed, whole = TRUE), "age", at)
  early <- which(endsWith(text, "+") & age < max(age))
  if (length(early) > 0) abort_cell(at, "age", early, text, "is not the oldest age")
  age
}

# The table that gives the one draw `p` again, or NULL if some values are by season or year and
# others are not.
at_age_table <- function(p) {
  keys <- trait_keys(names(p))
  by <- Filter(function(x) !all(is.na(x)), keys[c("year", "season")])
  if (anyNA(unlist(by)) || length(unique(by$year)) == 1 || identical(unique(by$season), 1L)) {
    return(NULL)
  }
  rows <- expand.grid(
    age = ages_in(p), season = sort(unique(keys$season), na.last = TRUE),
    year = sort(unique(keys$year), na.last = TRUE)
  )
  is_first <- !duplicated(rows$age)
  values <- lapply(rlang::set_names(names(single_age_specs())), function(family) {
    names <- if (family %in% trait_names) {
      trait_column(family, rows$year, rows$season, rows$age)
    } else {
      ifelse(is_first, aged(family, rows$age), "none")
    }
    vapply(names, function(name) p[[name]] %||% NA_real_, 0, USE.NAMES = FALSE)
  })
  data.frame(rows[c(names(by), "age")], filled_columns(values))
}
