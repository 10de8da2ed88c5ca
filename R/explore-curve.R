# The line in the explorer's trade-off. With two searched parameters it is trade_off_curve(), and
# with one it is the path along that parameter's slider. It is found a few points at a time, and
# only while it is in view, so that the page keeps answering.

# What the line depends on, which leaves out the values of its own parameters. NULL for no line.
curve_inputs <- function(setup, candidate, scope, values) {
  limits <- limits_in(setup, values, scope)
  ranges <- searched_ranges(candidate, scope, limits)
  whole <- whole_parameters(candidate, ranges)
  if (is.null(limits) || length(ranges) == 1 || length(whole) > 0) {
    ranges <- lapply(candidate$sliders[utils::head(names(ranges), 1)], `[[`, "ends")
  }
  if (length(ranges) > 0) {
    ratio <- tie_ratio(candidate)
    mp <- untuned(stand_in(candidate_procedure(candidate), scope))
    list(
      set = with_goal(scope$set, goals_in(setup, values, scope)),
      mp = with_values(mp, lapply(ranges, `[`, 1), ratio), ranges = ranges, ratio = ratio,
      limits = if (length(ranges) == 2) limit_values(limits),
      is_whole = names(ranges)[1] %in% whole
    )
  }
}

# The `steps` of the first parameter, and a function for the row at each.
start_curve <- function(setup, inputs) {
  set <- inputs$set
  ranges <- check_ranges(inputs$ranges, names(inputs$ranges), inputs$mp)
  trials <- local_trials(set, inputs$mp, setup$n_sim, setup$seed, setup$threads, inputs$ratio, NULL)
  if (length(ranges) == 2) {
    steps <- feasible_steps(trials, inputs$limits, ranges, is_usual = FALSE)
    return(list(steps = steps, row_at = curve_rows(trials, inputs$limits, ranges, steps)))
  }
  steps <- seq(ranges[[1]][1], ranges[[1]][2], length.out = 21)
  list(steps = if (inputs$is_whole) unique(round(steps)) else steps, row_at = function(step) {
    values <- rlang::set_names(step, names(ranges))
    runs <- trials$run(values)
    stocks <- names(set$holders)
    judged <- Filter(function(id) has_statistic(set, runs, trials$facts, id), names(set$judged))
    curve_row(trials, values, stocks, runs, rlang::rep_named(judged, list(runs)), "none")
  })
}

# The `work` after a little more of it. The trials last until it is done, or is given up.
extend_curve <- function(setup, work) {
  tryCatch(pelagicmse_error = function(e) list(inputs = work$inputs, error = plain_message(e)), {
    if (is.null(work$row_at)) {
      return(c(work, start_curve(setup, work$inputs)))
    }
    until <- Sys.time() + 0.05
    while (length(work$steps) > 0 && Sys.time() < until) {
      work$rows <- rbindlist(list(work$rows, work$row_at(work$steps[1])))
      work$steps <- work$steps[-1]
    }
    if (length(work$steps) == 0) work$row_at <- NULL
    work
  })
}

# A reactive value with the `inputs` of the line and, once it is done, its `rows` or an `error`.
growing_curve <- function(setup, state, is_shown) {
  wanted <- shiny::reactiveVal()
  shiny::observe(priority = 1, wanted(if (is_shown()) {
    tryCatch(
      curve_inputs(setup, state$candidate(), state$scope(), state$limits()),
      pelagicmse_error = function(e) NULL
    )
  }))
  found <- shiny::reactiveVal()
  work <- list()
  shiny::observe(priority = -1, {
    inputs <- shiny::req(wanted())
    shiny::req(!identical(inputs, shiny::isolate(found())$inputs))
    if (!identical(inputs, work$inputs)) {
      work <<- list(inputs = inputs)
      return(shiny::invalidateLater(300))
    }
    work <<- extend_curve(setup, work)
    if (is.null(work$row_at)) {
      found(work)
      work <<- list()
    } else {
      shiny::invalidateLater(10)
    }
  })
  shiny::reactive(if (identical(found()$inputs, wanted())) found() else list(inputs = wanted()))
}
