# When things happen in one stock's year, and the checks that they can. Seasons count from 1.

# What an assessment decides, and its draws bring with them.
calendar_settings <- c("start_month", "spawning_season", "recruit_lag", "f_ages")

# `lag` is the number of years from a spawning to the entry of its recruits.
stock_calendar <- function(p, settings, traits = trait_arrays(p)) {
  ages <- ages_in(p)
  n_seasons <- dim(traits$m)[4]
  for (name in c("spawning_season", "survey_season", "tac_season")) {
    if (settings[[name]] > n_seasons) {
      abort(c(
        "{.arg {name}} is {settings[[name]]}, but the stock has {n_seasons} season{?s}.",
        i = "Seasons come from the column {.field season} of {.arg at_age}."
      ))
    }
  }
  spawning <- settings$spawning_season
  entry <- entry_season(traits, ages[1])
  shares <- unlist(lapply(traits[spawning_shares], function(x) x[, , , spawning]))
  spawns_late <- any(shares > 0, na.rm = TRUE)
  list(
    n_seasons = n_seasons, recruit_age = ages[1], oldest = max(ages), entry = entry,
    spawning = spawning, survey = settings$survey_season, tac = settings$tac_season,
    spawns_late = spawns_late,
    lag = settings$recruit_lag %||% usual_recruit_lag(ages[1], spawning + spawns_late / 2, entry)
  )
}

usual_recruit_lag <- function(recruit_age, spawning, entry) recruit_age + (spawning > entry)

single_calendar <- function(om) {
  cached("calendar", stock_calendar(om$draws$parameters, om$settings), om, room = 4)
}

# A calendar month as a fraction of the stock's year.
time_of <- function(month, settings) (month - settings$start_month) %% 12 / 12

# The `season` of the recruit survey, and its `time` as a fraction of that season; NA for no survey.
revision_time <- function(settings, calendar) {
  if (is.null(settings$recruit_month)) {
    return(list(season = calendar$tac, time = NA))
  }
  seasons <- time_of(settings$recruit_month, settings) * calendar$n_seasons
  before <- min(floor(seasons + 1e-9), calendar$n_seasons - 1)
  list(season = before + 1, time = max(seasons - before, 0))
}

# The seasons of a TAC year, in order.
tac_seasons <- function(calendar) {
  (calendar$tac + seq_len(calendar$n_seasons) - 2) %% calendar$n_seasons + 1
}

# In seasons since the year opened.
spawning_time <- function(calendar) calendar$spawning - 1 + calendar$spawns_late / 2

# Whether some of a TAC year's fishing comes before its spawning.
spawns_in_tac_year <- function(calendar) spawning_time(calendar) != calendar$tac - 1

spawns_after_limit <- function(calendar) spawning_time(calendar) > calendar$tac - 1

# A day such as "1 July", a fraction `time` into the stock's year.
day_of <- function(time, settings) {
  months <- 12 * time + 1e-9
  month <- (floor(months) + settings$start_month - 1) %% 12 + 1
  paste(floor(months %% 1 * 30) + 1, month.name[month])
}

season_start <- function(season, om) {
  day_of((season - 1) / single_calendar(om)$n_seasons, om$settings)
}

# "on 1 July", or what share of which season's mortality comes first.
spawning_words <- function(om) {
  calendar <- single_calendar(om)
  if (!calendar$spawns_late) {
    return(paste("on", season_start(calendar$spawning, om)))
  }
  span <- if (calendar$n_seasons > 1) paste("season", calendar$spawning) else "the year"
  paste("part of the way through", span)
}

# So that yearly rates, given for each season, stand out.
yearly_m_words <- function(om) {
  p <- yearly_parameters(om)
  m <- vapply(p[aged("m", ages_in(p))], stats::median, 0)
  paste("M adds up to", paste(unique(signif(range(m), 3)), collapse = " to "), "a year, by age")
}

entry_years <- c("that year", "the next year", "the second year after", "the third year after")

# Lines for print(), of what differs from a year in which all happens on its first day.
describe_calendar <- function(om) {
  calendar <- single_calendar(om)
  keys <- trait_keys(names(om$draws$parameters))
  years <- lapply(c(biology = "m", selectivity = "selectivity"), trait_years, keys = keys)
  years <- Filter(function(x) length(x) > 1, years)
  is_plain <- all(
    calendar$n_seasons == 1, calendar$lag == calendar$recruit_age, !calendar$spawns_late
  )
  c(
    Seasons = if (calendar$n_seasons > 1) {
      sprintf(
        "%d; the survey is on %s, and the TAC year opens on %s", calendar$n_seasons,
        season_start(calendar$survey, om), season_start(calendar$tac, om)
      )
    },
    Mortality = if (calendar$n_seasons > 1) yearly_m_words(om),
    Spawning = if (!is_plain) {
      paste0(
        spawning_words(om), "; its recruits enter on ", season_start(calendar$entry, om), " of ",
        entry_years[calendar$lag + 1]
      )
    },
    Biology = if (length(years) > 0) {
      spans <- vapply(years, year_span, "")
      paste("each year draws its", listed(paste(names(years), "from", spans)))
    }
  )
}

check_calendar <- function(om) {
  calendar <- single_calendar(om)
  s <- om$settings
  check_recruit_lag(calendar)
  check_estimate_time(calendar, s)
  check_revision_time(om, calendar)
  check_season_settings(om, calendar)
  note_unknown_past(om, calendar)
}

check_recruit_lag <- function(calendar) {
  earliest <- max(calendar$recruit_age, spawning_time(calendar) > calendar$entry - 1)
  if (calendar$lag < earliest) {
    abort("{.arg recruit_lag} is {calendar$lag}, so recruits would enter before they were spawned.")
  }
}

# A limit cannot be set from what is still to come.
check_estimate_time <- function(calendar, s) {
  late <- c(
    if (calendar$survey > calendar$tac) "The survey ({.arg survey_season} {calendar$survey})",
    if (s$survey_measure == "ssb" && spawns_after_limit(calendar)) {
      "The spawning that {.code survey_measure = \"ssb\"} estimates"
    }
  )
  if (s$biomass_lag == 0 && length(late) > 0) {
    abort(c(
      paste(late[1], "comes after the year's limit is set ({.arg tac_season} {calendar$tac})."),
      i = "Give a {.arg biomass_lag} of 1 for last year's estimate, or more for an older one."
    ))
  }
}

check_revision_time <- function(om, calendar) {
  if (is.null(om$settings$recruit_month)) {
    return(invisible())
  }
  first <- max(calendar$tac, calendar$entry)
  if (revision_time(om$settings, calendar)$season < first) {
    abort(c(
      "{.arg recruit_month} is {om$settings$recruit_month}, which is before
       {season_start(first, om)}.",
      i = "The recruit survey must come after the recruits enter and the TAC year opens, and before
           the stock's year ends."
    ))
  }
}

check_season_settings <- function(om, calendar) {
  s <- om$settings
  n <- calendar$n_seasons
  if (n > 1 && !is.null(s$pulse_month)) {
    abort("{.arg pulse_month} is for a year of one season. With more, a pulse is in mid-season.")
  }
  if (n > 1 && !is.null(s$max_harvest) && is.null(s$tac_shares)) {
    abort("With seasons, {.arg max_harvest} needs {.arg tac_shares}, each of which it limits.")
  }
  if (is.null(s$tac_shares)) {
    return(invisible())
  }
  if (length(s$tac_shares) != n) {
    abort(
      "{.arg tac_shares} has {length(s$tac_shares)} share{?s}, but the stock has {n} season{?s}."
    )
  }
  fished <- apply(trait_arrays(om$draws$parameters)$selectivity > 0, 4, any, na.rm = TRUE)
  closed <- which(s$tac_shares > 0 & !fished)
  if (length(closed) > 0) {
    abort("{.arg tac_shares} has a share for season {closed[1]}, whose {.field selectivity} is 0.")
  }
}

# Oldest first.
years_before <- function(year, n) year - rev(seq_len(n))

# The years before the opening whose spawners have recruits still to come.
parent_years <- function(om, calendar) {
  is_given <- aged("n", calendar$recruit_age) %in% names(om$draws$parameters)
  years_before(om$start_year, max(calendar$lag - is_given, 0))
}

note_unknown_past <- function(om, calendar) {
  years <- parent_years(om, calendar)
  lacking <- years[is.na(colSums(past_series(om, "ssb", years)))]
  if (length(lacking) > 0) {
    cli::cli_inform(c(
      "The first recruits come from the spawning of {year_span(lacking)}, for which {.arg history}
       has no {.field ssb}.",
      i = "The spawners among the opening numbers, unfished, stand in for it."
    ), class = "pelagicmse_stand_in")
  }
  if (calendar$tac > 1 && all(is.na(unlist(opening_values(om)[c("previous_tac", "previous_f")])))) {
    cli::cli_warn(c(
      "Nothing is caught in {om$start_year} before its TAC year opens on
       {season_start(calendar$tac, om)}.",
      i = "Give the limit that holds until then in {.arg known}, as that year's
           {.field previous_tac} or {.field previous_f}. It may be 0."
    ), class = "pelagicmse_stand_in")
  }
}
