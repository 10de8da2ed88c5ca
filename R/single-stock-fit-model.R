# The assessment of any one stock, as data and parameters for inst/tmb/single_stock.h.

# The model runs on for `ahead` years under their real catches, and only predicts their surveys.
stock_model <- function(plan, name, options, ahead = 0) {
  data <- plan$data
  frame <- stock_frame(data, options, plan$final_year + ahead)
  fitted_years <- intersect(frame$years, 1900:plan$final_year)
  if (length(fitted_years) < 5) {
    abort("{.arg catch} has {length(fitted_years)} year{?s} to {plan$final_year}; a fit needs 5.")
  }
  biology <- biology_matrices(data$at_age, frame)
  catch <- catch_matrices(data$catch, frame)
  seen <- index_observations(data[["indices"]], frame, fitted_years)
  surveys <- unique(seen$table$survey)
  gears <- stock_gears(data, options, frame, surveys, plan$final_year)
  model <- list(
    name = name, stocks = name, years = frame$years, final_year = plan$final_year, frame = frame,
    options = options, surveys = data.table(stock = rep(name, nrow(seen$table)), seen$table),
    gears = gears[c("curves", "schedule")], growth = stock_growth(data, options, frame),
    unsampled = gears$unsampled, scale = "unfished_recruits", tries_all = TRUE, thin = 4L,
    stream = 1,
    parts = c(
      "indices", "ages", "lengths", "catch", "prior_parameters", "prior_recruitment", "prior_growth"
    )
  )
  model$samples <- stock_samples(data, model, fitted_years, catch$catches)
  model$assumed <- c(
    calendar_assumptions(frame, biology$matrices, options), biology$assumed, catch$assumed,
    seen$assumed, gears$assumed, sample_assumptions(data, frame), extension_assumption(data)
  )
  gaps <- unknown_catches(catch, frame)
  population <- c(biology$matrices, catch[c("catches", "in_numbers")], list(
    n_seasons = frame$n_seasons, youngest = frame$recruit_age, entry = frame$entry - 1,
    spawning = frame$spawning - 1, lag = frame$lag, n_fitted = length(fitted_years),
    curve = match(options$sr_curve, sr_curves) - 1, curve_is_mean = options$sr_centre == "mean",
    sum_to_zero = options$sum_to_zero,
    first_fleet = which.max(colSums(utils::head(catch$catches, 3 * frame$n_seasons))) - 1,
    weighs_by_length = has_values(data[["at_length"]], "weight"),
    matures_by_length = has_values(data[["at_length"]], "maturity")
  ))
  assemble <- function(p) {
    model$parameters <- setorderv(
      with_changes(p, options$parameters, parameter_limits(options)), "yearly"
    )
    place <- replace(
      -1 + 0 * catch$catches, catch$is_unknown, match(gaps$label, model$parameters$label) - 1
    )
    x <- model$surveys
    with_engine_data(model, list(single_stock = c(population, list(catch_place = place))), list(
      survey = match(x$survey, surveys) - 1, measure = match(x$measure, index_measures) - 1,
      year = x$year - frame$years[1], season = x$season - 1, time = fcoalesce(x$timing, -1),
      variance = x$variance, part = rep("indices", nrow(x))
    ))
  }
  p <- rbind(stock_parameters(model, data), gears$parameters, gaps)
  with_first_guesses(p, assemble)
}

# The `table` of the indices in the model's years, and what is `assumed` of them. A survey with no
# fitted year has no catchability, and so cannot be predicted.
index_observations <- function(indices, frame, fitted_years) {
  x <- indices %||% data.table(
    year = 0, survey = "", season = 0, timing = 0, biomass = 0, ssb = 0, numbers = 0, cv = 0,
    sd_log = 0
  )[0]
  x <- rows_of(x, year = frame$years, survey = x$survey[x$year %in% fitted_years])
  x <- rows_at(x, order(match(x$survey, x$survey), x$year, fcoalesce(x$timing, x$season)))
  measure <- as.character(amount_given(x, index_measures, "indices"))
  moment <- survey_moments(x, frame, "indices")
  is_undated <- is.na(moment$time) & measure != "ssb"
  variance <- fcoalesce(x$sd_log^2, log_variance(x$cv))
  usual <- stats::ave(variance, x$survey, FUN = function(x) mean(x, na.rm = TRUE))
  for_each_survey <- function(rows, text) {
    years <- split(x$year[rows], x$survey[rows])
    unlist(Map(assumption, years, sprintf(text, names(years))), use.names = FALSE)
  }
  list(
    table = data.table(
      survey = x$survey, year = x$year, value = fcoalesce(x$biomass, x$ssb, x$numbers),
      measure = measure, unit = c("kt", "kt", "billions")[match(measure, index_measures)],
      season = fcoalesce(moment$season, 1), timing = replace(moment$time, is_undated, 0),
      variance = fcoalesce(variance, replace(usual, is.nan(usual), 0))
    ),
    assumed = c(
      for_each_survey(is_undated, "With no timing, %s is taken to be on the year's first day"),
      for_each_survey(
        is.na(variance) & !is.nan(usual), "With no CV, %s has that of its other years"
      )
    )
  )
}

stock_growth <- function(data, options, frame) {
  if (is.null(data[["lengths"]] %||% data[["at_length"]])) {
    return(NULL)
  }
  given <- if (is.null(data[["lengths"]])) {
    max(data$at_length$length) * (1:40) / 40
  } else {
    c(data$lengths$length, data$lengths$upper)
  }
  varies <- !isTRUE(all((options$parameters[["t0_sd"]] %||% 0) == 0))
  growth_data(
    length_edges(given), data[["at_length"]], frame$years, frame$recruit_age,
    if (varies) frame$oldest - 1 else -1, options$growth_ages
  )
}

stock_samples <- function(data, model, fitted_years, catches) {
  frame <- model$frame
  fleets <- unique(data$catch$fleet)
  gears <- colnames(model$gears$schedule)
  of_kind <- function(kind, edges) {
    name <- paste0(kind, "s")
    x <- if (!is.null(data[[name]])) rows_of(data[[name]], year = fitted_years, fleet = gears)
    # Bins for ages that the stock lacks are empty.
    if (kind == "age" && !is.null(x)) x <- rows_at(x, which(x$upper > frame$recruit_age))
    model_samples(x, kind, edges, function(row) {
      moment <- if (row$fleet %in% fleets) {
        steps <- frame$steps$year == row$year & !fcoalesce(frame$steps$season != row$season, FALSE)
        if (all(catches[steps, row$fleet] == 0)) {
          abort("{.arg {name}} has a sample of {row$fleet} in {row$year}, before its first catch.")
        }
        list(season = fcoalesce(row$season, 0), time = 0)
      } else {
        sampled_moment(row, model$surveys, frame, name)
      }
      c(
        list(
          gear = match(row$fleet, gears) - 1, year = row$year - frame$years[1],
          season = moment$season - 1, time = moment$time, part = name
        ),
        if (kind == "age") {
          list(reading = age_reading(data[["ageing_error"]], row$ageing_error, frame))
        }
      )
    })
  }
  bind_samples(of_kind("age", seq_len(frame$oldest)), of_kind("length", model$growth$edges))
}

# A survey's sample with no time of its own has that of its index in the nearest year.
sampled_moment <- function(row, surveys, frame, arg) {
  moment <- survey_moments(row, frame, arg)
  index <- rows_of(surveys, survey = row$fleet)
  if (is.na(row$timing) && !is.na(row$season)) index <- rows_of(index, season = row$season)
  if (!is.na(row$timing) || nrow(index) == 0) {
    return(moment)
  }
  nearest <- rows_at(index, which(abs(index$year - row$year) == min(abs(index$year - row$year))))
  if (sum(nearest$year == row$year) > 1) {
    abort(
      "{.arg {arg}} needs a {.field timing} for {row$fleet} in {row$year}, which has two indices."
    )
  }
  list(season = nearest$season[1], time = nearest$timing[1])
}

age_reading <- function(ageing_error, kind, frame) {
  if (is.null(ageing_error)) {
    return(diag(frame$oldest + 1))
  }
  rows <- if (is.na(kind)) ageing_error else rows_of(ageing_error, ageing_error = kind)
  lacking <- setdiff(frame$recruit_age:frame$oldest, rows$age)
  if (length(lacking) > 0) abort("{.arg ageing_error} lacks age {year_span(lacking)}.")
  i <- match(pmax(0:frame$oldest, frame$recruit_age), rows$age)
  reading_matrix(rows$mean[i], rows$sd[i])
}

calendar_assumptions <- function(frame, biology, options) {
  day <- function(season) day_of((season - 1) / frame$n_seasons, options)
  spawns_young <- frame$lag == 0 && any(biology$maturity[, 1] * biology$weight[, 1] > 0)
  c(
    paste0(
      if (frame$n_seasons > 1) paste("The year has", frame$n_seasons, "equal seasons. "),
      "Fish spawn ", if (frame$spawns_late) "some way after " else "on ", day(frame$spawning),
      ", and their recruits enter at age ", frame$recruit_age, " on ", day(frame$entry), " of ",
      entry_years[frame$lag + 1]
    ),
    if (spawns_young) {
      "Fish of age 0 do not spawn, whatever their maturity, as they come from that spawning"
    }
  )
}

sample_assumptions <- function(data, frame) {
  ages <- data[["ages"]]
  c(
    if (any(ages$age > frame$oldest)) {
      paste("Sampled ages over", frame$oldest, "join the plus group")
    },
    if (!is.null(ages) && is.null(data[["ageing_error"]])) "Ages are read without error"
  )
}
