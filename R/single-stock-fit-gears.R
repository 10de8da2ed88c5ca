# The selectivity of one stock's fleets and surveys, from a user's choices and from their samples.

selectivity_fields <- c("form", "by", "blocks", "ages", "by_season", "like")

# Gives a list of fields for each fleet or survey that is named.
check_selectivity <- function(x, arg) {
  if (is.character(x)) x <- as.list(x)
  check_that(checkmate::check_list(x, c("character", "list"), names = "unique"), arg)
  Map(function(choice, gear) {
    if (is.character(choice)) choice <- list(form = choice)
    what <- paste0(arg, "$", gear)
    check_names(choice, selectivity_fields, paste0("`", what, "`"))
    checks <- list(
      form = a_choice(selectivity_forms[1:4]), by = a_choice("age", "length"), by_season = a_flag(),
      like = function(x, arg) check_string(x, arg),
      blocks = function(x, arg) check_wholes(x, arg, lower = 1900, unique = TRUE, sorted = TRUE),
      ages = function(x, arg) check_wholes(x, arg, lower = 0, unique = TRUE, sorted = TRUE)
    )
    choice <- Map(function(value, name) {
      checks[[name]](value, paste0(what, "$", name))
    }, choice, names(choice))
    if (!is.null(choice[["like"]]) && length(choice) > 1) {
      abort("{.arg {what}} is {.field like} another, so it can have nothing else.")
    }
    choice
  }, x, names(x))
}

# The `curves`, `schedule` and `parameters` of all the fleets and then all the `surveys`, and what
# was `assumed` of them.
stock_gears <- function(data, options, frame, surveys, final_year) {
  fleets <- unique(data$catch$fleet)
  gears <- c(fleets, surveys)
  choices <- lapply(rlang::set_names(gears), gear_choice, data, options$selectivity, frame)
  own <- Filter(function(choice) is.null(choice[["like"]]), choices)
  built <- Map(gear_curves, names(own), own, MoreArgs = list(data, frame, final_year))
  sizes <- vapply(built, function(x) length(x$curves), 0)
  before <- rlang::set_names(cumsum(sizes) - sizes, names(built))
  schedule <- vapply(gears, FUN.VALUE = numeric(nrow(frame$steps)), function(gear) {
    like <- choices[[gear]][["like"]] %||% gear
    if (!like %in% names(built)) {
      abort(
        "In {.arg selectivity}, {gear} is like {.val {like}}, which is not a fleet or survey with a
         selectivity of its own."
      )
    }
    before[[like]] + built[[like]]$schedule
  })
  sampled <- intersect(c(data[["ages"]]$fleet, data[["lengths"]]$fleet), gears)
  sampled <- vapply(sampled, function(gear) choices[[gear]][["like"]] %||% gear, "")
  unsampled <- lapply(built[!names(built) %in% sampled], function(x) x$parameters$label)
  list(
    unsampled = unlist(unsampled, use.names = FALSE),
    curves = do.call(c, unname(lapply(built, `[[`, "curves"))), schedule = schedule,
    parameters = rbindlist(lapply(built, `[[`, "parameters")),
    assumed = unlist(Map(describe_gear, gears, choices), use.names = FALSE)
  )
}

samples_of <- function(data, gear) {
  lapply(c(age = "ages", length = "lengths"), function(name) {
    rows <- if (!is.null(data[[name]])) rows_of(data[[name]], fleet = gear)
    if (NROW(rows) > 0) rows
  })
}

# A user's choice, with what it leaves open filled in. `met` are the ages that the gear meets.
gear_choice <- function(gear, data, given, frame) {
  choice <- given[[gear]] %||% list()
  samples <- Filter(length, samples_of(data, gear))
  index <- if (gear %in% data[["indices"]]$survey) rows_of(data$indices, survey = gear)[1]
  if (isTRUE(!is.na(index$ssb))) {
    if (length(choice) + length(samples) > 0) {
      abort("{gear} is a survey of spawners, so it can have no selectivity or samples of its own.")
    }
    return(list(form = "flat", by = "age", is_spawners = TRUE, met = 0:frame$oldest))
  }
  like <- choice[["like"]] %||% if (length(choice) + length(samples) + length(index) == 0) {
    main_sampled_fleet(data)
  }
  if (!is.null(like)) {
    if (!all(is.na(c(index$min_age, index$max_age)))) {
      abort("{gear} has the selectivity of {like}, so it cannot have ages of its own.")
    }
    return(list(like = like))
  }
  met <- ages_met(gear, index, samples, frame)
  is_flat <- length(met) == 1 || (!is.null(index) && length(samples) == 0)
  usual <- if (!is.null(choice[["ages"]])) "by_age" else if (is_flat) "flat" else "logistic"
  c(curve_choice(gear, choice, usual, !is.null(samples$length)), list(met = met))
}

curve_choice <- function(gear, choice, usual, has_lengths) {
  form <- choice[["form"]] %||% usual
  is_sized <- form %in% c("logistic", "dome")
  by <- choice[["by"]] %||% if (is_sized && has_lengths) "length" else "age"
  idle <- c(
    if (!is_sized && by == "length") "by", if (form != "by_age") "ages",
    if (form == "flat") c("blocks", "by_season")
  )
  for (name in intersect(idle, names(choice))) {
    abort(
      "In {.arg selectivity}, {.field {name}} has no effect on the {.val {form}} form of {gear}."
    )
  }
  replace(choice, c("form", "by"), list(form, by))
}

# The fleet with samples that has caught the most, or NULL.
main_sampled_fleet <- function(data) {
  caught <- rows_at(data$catch, which(catch_amount(data$catch) > 0))
  sampled <- rows_of(caught, fleet = c(data[["ages"]]$fleet, data[["lengths"]]$fleet))
  if (nrow(sampled) > 0) {
    names(which.max(tapply(fcoalesce(sampled$catch, 1e-9), in_order(sampled$fleet), sum)))
  }
}

# An age below any that a gear's samples have found is not met.
ages_met <- function(gear, index, samples, frame) {
  found <- if (!is.null(samples$age)) min(samples$age$age[samples$age$number > 0], frame$oldest)
  first <- c(stats::na.omit(index$min_age), found, 0)[1]
  last <- c(stats::na.omit(index$max_age), frame$oldest)[1]
  if (first > frame$oldest || last < frame$recruit_age) {
    abort("{.arg indices} has ages for {gear} that are not among those of {.arg at_age}.")
  }
  max(first, frame$recruit_age):min(last, frame$oldest)
}

# A block that starts after the last fitted year has nothing to be fitted to.
gear_curves <- function(gear, choice, data, frame, final_year) {
  first <- frame$years[1]
  firsts <- c(first, choice$blocks[choice$blocks > first & choice$blocks <= final_year])
  steps <- data.table(
    year = if (is.null(choice$blocks)) NA else year_in_force(firsts, frame$steps$year),
    season = if (isTRUE(choice$by_season)) frame$steps$season else NA * frame$steps$season
  )
  blocks <- unique(steps)
  samples <- samples_of(data, gear)
  built <- Map(function(year, season) {
    index <- paste(
      stats::na.omit(c(gear, year, if (!is.na(season)) paste("season", season))), collapse = ","
    )
    found <- switch(choice$form,
      flat = list(labels = character()),
      by_age = age_selectivity(index, choice, samples$age, frame),
      sized_selectivity(index, choice, samples[[choice$by]], data, frame)
    )
    found$curve <- selectivity_curve(
      gear, choice$form, choice$by, found$labels, 0:frame$oldest %in% choice$met,
      year = year, season = season
    )
    found
  }, blocks$year, blocks$season)
  list(
    curves = lapply(built, `[[`, "curve"),
    parameters = rbindlist(lapply(built, `[[`, "parameters")),
    schedule = match(do.call(paste, steps), do.call(paste, blocks))
  )
}

sized_selectivity <- function(index, choice, samples, data, frame) {
  p <- if (choice$by == "age") {
    start <- if (is.null(samples)) min(choice$met) + 1 else sampled_quantile(samples, "age", 0.3)
    curve_parameters(choice$form, index, start, c(frame$recruit_age - 2, frame$oldest + 2), 0.5)
  } else {
    longest <- typical_longest(data)
    start <- if (is.null(samples)) longest / 2 else sampled_quantile(samples, "length", 0.2)
    curve_parameters(choice$form, index, start, c(0, 1.5 * longest), signif(0.05 * longest, 2))
  }
  list(labels = p$label, parameters = p)
}

# Each group of ages has a value, but for that of the age after the commonest, which has 1.
age_selectivity <- function(index, choice, samples, frame) {
  check_among_ages(choice[["ages"]], frame$recruit_age:frame$oldest, "ages")
  firsts <- union(min(choice$met), intersect(choice[["ages"]] %||% choice$met, choice$met))
  lasts <- c(firsts[-1] - 1, max(choice$met))
  group_of <- function(age) pmax(1, findInterval(age, firsts))
  usual <- if (is.null(samples)) frame$oldest else sampled_quantile(samples, "age", 0.5) + 1
  is_free <- seq_along(firsts) != group_of(usual)
  p <- parameter(
    "selectivity", ifelse(seq_along(firsts) < group_of(usual), 0.4, 1), c(1e-5, 100), is_free,
    paste0(index, ",age ", firsts, ifelse(lasts > firsts, paste0("-", lasts), "")),
    is_log = TRUE, vague = TRUE
  )
  list(labels = p$label[group_of(0:frame$oldest)], parameters = p)
}

typical_longest <- function(data) {
  if (!is.null(data[["lengths"]])) {
    return(sampled_quantile(data$lengths, "length", 0.98))
  }
  if (is.null(data[["at_length"]])) abort("Selectivity by length needs {.arg lengths}.")
  0.85 * max(data$at_length$length)
}

describe_gear <- function(gear, choice) {
  if (!is.null(choice[["like"]])) {
    return(paste("The selectivity of", gear, "is that of", choice$like))
  }
  shape <- switch(choice$form,
    flat = "the same at each age",
    by_age = "free by age",
    paste(choice$form, "by", choice$by)
  )
  if (is.null(choice$is_spawners) && length(choice$met) > 1) {
    paste0(
      "The selectivity of ", gear, " is ", shape, " over ages ", year_span(choice$met),
      if (isTRUE(choice$by_season)) ", for each season",
      if (!is.null(choice$blocks)) paste(", with new blocks from", listed(choice$blocks))
    )
  }
}
