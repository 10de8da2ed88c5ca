# From one stock's tables to matrices with a row for each step, which is a season of a year. Every
# gap that is filled is recorded in `assumed`.

count_fitted_seasons <- function(data) {
  n <- max(data$catch$season)
  for (name in c("at_age", "indices", "ages", "lengths")) {
    most <- max(data[[name]]$season, 1, na.rm = TRUE)
    if (most > n) {
      abort(c(
        "{.arg {name}} has season {most}, but {.arg catch} has {n} season{?s}.",
        i = "Give the catch by season, with a row of 0 for a last season that is never fished."
      ))
    }
  }
  n
}

catch_amount <- function(catch) fcoalesce(catch$catch, catch$numbers)

# The last year is whole if it has a catch, even of 0, for each season that the two before it had.
last_whole_year <- function(catch) {
  known <- rows_at(catch, which(!is.na(catch_amount(catch))))
  last <- max(known$year)
  seasons <- function(year) rows_of(known, year = year)$season
  lacking <- setdiff(intersect(seasons(last - 1), seasons(last - 2)), seasons(last))
  if (length(lacking) > 0) {
    note_unused(c(
      "{.arg catch} has nothing for season {year_span(lacking)} of {last}, so the fit ends a year
       earlier.",
      i = "To fit {last} too, give the catch that you expect in the rest of it."
    ))
  }
  as.integer(last - (length(lacking) > 0))
}

# The `years`, `ages` and calendar of a model that runs to the `last` year, and its `steps`.
stock_frame <- function(data, options, last) {
  first <- min(data$catch$year)
  if (last > max(data$catch$year)) {
    abort("{.arg catch} ends in {max(data$catch$year)}, before the {.arg final_year} of {last}.")
  }
  n <- count_fitted_seasons(data)
  x <- data$at_age
  dying <- x$season[which(x$age == min(x$age) & x$m > 0)]
  entry <- options$recruit_season %||% c(sort(dying), 1)[1]
  for (name in c("spawning_season", "recruit_season")) {
    if (isTRUE(options[[name]] > n)) {
      abort("{.arg {name}} is {options[[name]]}, but {.arg catch} has {n} season{?s}.")
    }
  }
  spawning <- options$spawning_season
  shares <- as.list(rows_of(x, season = c(spawning, NA)))[spawning_shares]
  is_late <- any(unlist(shares) > 0, na.rm = TRUE)
  frame <- list(
    years = first:last, n_seasons = n, recruit_age = min(x$age), oldest = max(x$age),
    entry = entry, spawning = spawning, spawns_late = is_late,
    lag = options$recruit_lag %||% usual_recruit_lag(min(x$age), spawning + is_late / 2, entry),
    steps = data.table(year = rep(first:last, each = n), season = seq_len(n))
  )
  check_recruit_lag(frame)
  check_among_ages(options$f_ages, frame$recruit_age:frame$oldest, "f_ages")
  frame
}

# Matrices of steps by ages, from 0, and what was `assumed` to fill them.
biology_matrices <- function(at_age, frame) {
  ages <- frame$recruit_age:frame$oldest
  found <- lapply(rlang::set_names(biology_columns), function(name) {
    values <- matrix(0, nrow(frame$steps), frame$oldest + 1)
    filled <- NULL
    for (age in if (has_values(at_age, name) || name == "m") ages) {
      for (season in seasons_needing(name, age, frame)) {
        cell <- biology_series(at_age, name, age, season, frame)
        values[frame$steps$season == season, age + 1] <- cell$values
        filled <- c(filled, cell$filled)
      }
    }
    list(values = values, filled = filled)
  })
  gaps <- split(biology_columns, vapply(found, function(x) year_span(c(x$filled, 0[0])), ""))
  gaps <- gaps[nzchar(names(gaps))]
  matrices <- lapply(found, `[[`, "values")
  matrices$m <- pmax(matrices$m, 1e-6)
  list(matrices = matrices, assumed = sprintf(
    "Gaps in %s take the latest earlier value, or else the first (%s)",
    vapply(gaps, listed, ""), names(gaps)
  ))
}

seasons_needing <- function(name, age, frame) {
  seasons <- if (name %in% spawning_shares) frame$spawning else seq_len(frame$n_seasons)
  seasons[age > frame$recruit_age | seasons >= frame$entry]
}

# The `values` of one column, age and season in each year, and the years that were `filled`. A row
# with no season holds for all of them, or shares its `m` among them. Maturity is usually given for
# the spawning season alone.
biology_series <- function(at_age, name, age, season, frame) {
  given <- rows_at(at_age, which(at_age$age == age & !is.na(at_age[[name]])))
  choices <- c(season, NA, if (name == "maturity") frame$spawning)
  chosen <- choices[choices %in% given$season][1]
  rows <- rows_of(given, season = chosen)
  if (nrow(rows) == 0) {
    if (name == "maturity" && age == frame$recruit_age && frame$entry > frame$spawning) {
      return(list(values = 0))
    }
    abort("{.arg at_age} lacks {.field {name}} at age {age}{season_text(frame, season)}.")
  }
  values <- rows[[name]][match(year_in_force(rows$year, frame$years), rows$year)]
  list(
    values = values / if (name == "m" && is.na(chosen)) frame$n_seasons else 1,
    filled = if (data.table::uniqueN(rows$year) > 1) setdiff(frame$years, rows$year)
  )
}

# Matrices of steps by fleets: the `catches`, whether each is `in_numbers`, and whether it
# `is_unknown`, in which case it holds a guess from the years on either side.
catch_matrices <- function(catch, frame) {
  fleets <- unique(catch$fleet)
  steps <- frame$steps
  unlisted <- setdiff(frame$years, catch$year)
  columns <- lapply(rlang::set_names(fleets), function(fleet) {
    rows <- rows_of(catch, fleet = fleet)
    row <- match(paste(steps$year, steps$season), paste(rows$year, rows$season))
    amount <- replace(catch_amount(rows)[row], is.na(row) & !steps$year %in% unlisted, 0)
    counts <- !is.na(rows$numbers[row])
    guess <- amount
    for (i in which(is.na(amount))) {
      near <- guessed_catch(rows_of(rows, season = steps$season[i]), steps$year[i], !is.na(row[i]))
      guess[i] <- near$amount
      counts[i] <- near$counts
    }
    is_idle <- is.na(row) & steps$year > min(rows$year) & steps$year < max(rows$year) &
      !steps$year %in% c(unlisted, rows$year)
    list(
      catches = guess, in_numbers = counts, is_unknown = is.na(amount) & guess > 0,
      assumed = c(
        assumption(steps$year[is.na(amount) & guess > 0], paste(
          "The catch of", fleet, "is estimated, with a CV of 0.5 about that of the years beside it"
        )),
        assumption(
          steps$year[is_idle | is.na(amount) & guess == 0],
          paste("A catch of", fleet, "that is not given is taken as 0")
        )
      )
    )
  })
  parts <- rlang::set_names(c("catches", "in_numbers", "is_unknown"))
  c(
    lapply(parts, function(part) do.call(cbind, lapply(columns, `[[`, part))),
    list(assumed = unlist(lapply(columns, `[[`, "assumed"), use.names = FALSE))
  )
}

# `rows` are those of one fleet and season. Before its first catch it had not begun. After its last
# it may have ended or not have reported, so a row that `is_listed` there must say which.
guessed_catch <- function(rows, year, is_listed) {
  known <- rows_at(rows, which(!is.na(catch_amount(rows))))
  is_fished <- any(catch_amount(known) > 0)
  if (is_fished && is_listed && year > max(known$year)) {
    abort(c(
      "{.arg catch} has no value for {rows$fleet[1]} in {year}, or in any later year.",
      i = "Give 0 if it did not fish, give the catch that you expect, or lower {.arg final_year}."
    ))
  }
  if (!is_fished || year < min(known$year) || year > max(known$year)) {
    return(list(amount = 0, counts = FALSE))
  }
  counts <- !is.na(known$numbers[which.min(abs(known$year - year))])
  known <- rows_at(known, which(is.na(known$numbers) != counts))
  amounts <- catch_amount(known)
  if (length(amounts) > 1) amounts <- stats::approx(known$year, amounts, year, rule = 2)$y
  list(amount = amounts, counts = counts)
}

# The `season` and the `time` in the year of rows that have a timing, a season or neither. A survey
# in a season is made as it starts.
survey_moments <- function(x, frame, arg) {
  n <- frame$n_seasons
  time <- fcoalesce(x$timing, (x$season - 1) / n)
  season <- pmin(floor(time * n + 1e-9), n - 1) + 1
  odd <- which(season != x$season)[1]
  if (!is.na(odd)) {
    abort(
      "{.arg {arg}} has a {.field timing} of {x$timing[odd]} in {x$year[odd]}, which is not in its
       {.field season}, {x$season[odd]}. It is a fraction of the whole year."
    )
  }
  list(season = season, time = time)
}
