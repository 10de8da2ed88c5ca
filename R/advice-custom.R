# Advice under a user's procedure, a row at a time.

# `past` is from advice_past(). Rows are taken in the order of their years. Any `forecast(row)`
# gives what a forecast starts from.
advise_custom <- function(mp, past, x, is_mid_year, at, forecast = NULL) {
  parts <- vector("list", length(is_mid_year))
  advise_on <- function(row, watch) {
    force(row)
    where <- function(i) paste("row", row_of(at, row), "of", at$label)
    asker <- list(mp = unclass(mp), watch = watch, where = where)
    if (!is.null(forecast)) asker$forecast <- function() forecast(row)
    parts[[row]] <<- advise_row(asker, past, lapply(x, `[`, row), is_mid_year[row])
    if (past$is_series && length(parts) > 1) {
      limits <- past$fishery$advice$limits(mp, parts[[row]], is_mid_year[row], NULL)
      past$advised <- c(past$advised, list(c(list(year = x$year[row]), limits)))
    }
  }
  if (!past$is_steady) warn_if_not_as_tuned(mp)
  rows <- if (past$is_series) order(x$year) else seq_along(parts)
  if (is.null(random_state())) set.seed(NULL) # so that a call can be made again
  # One year's advice may hide that the rule keeps state. Surveys that rise and fall bring it out.
  rehearsed <- function(sizes) {
    first <- if (!is.null(forecast)) function() forecast(rows[1])
    rehearse(mp, sizes, lapply(x, `[`, rows[1]), first)
  }
  hidden <- if (!is.null(mixing_turn(0)) && length(rehearsed(c(1e4, 1))$written) > 0) {
    rehearsed(1.5^c(0:22, 22:0))$state
  }
  found <- watching(rule_parts(mp), 1, function(watch) lapply(rows, advise_on, watch))
  found$state <- union(found$state, hidden)
  if (length(found$state) > 0) {
    cli::cli_warn(c(
      "Procedure {.val {mp$name}} keeps state in {.field {found$state}}. Advice starts without it,
       so this may not be the rule that was tested.",
      i = "{.fn recent} gives a rule its past, in simulation and in advice alike."
    ), class = "pelagicmse_hidden_state")
  }
  if (found$is_random) {
    cli::cli_inform(
      "Procedure {.val {mp$name}} draws random numbers, so this advice is one of many that it could
       give. {.fn set.seed} repeats it.",
      class = "pelagicmse_random_advice"
    )
  }
  lapply(rlang::set_names(c("limit", "set_by", "notes")), function(name) {
    as.list(rbindlist(lapply(parts, `[[`, name)))
  })
}

# The rule sees every column that was given, even an empty one.
advise_row <- function(asker, past, seen, is_mid_year) {
  fishery <- past$fishery
  rules <- fishery$rules
  year <- fcoalesce(seen$year, 0)
  obs <- function(names, limits = NULL) {
    now <- c(seen[c(names, joined("previous", fishery$memory$catches))], limits)
    with_memory(
      seen[intersect(c("year", names), past$given)], year, 1, recalled_names(fishery),
      advised_recall(past, seen, now, year), asker[["forecast"]]
    )
  }
  fixed <- announced_in(announced_limits(seen, fishery), 1)
  settle <- function(...) {
    decision <- engine_decisions(fishery, seen, ...)
    if (!is.null(decision$shortfall)) refuse_shortfall(decision$shortfall, asker$mp, asker$where)
    decision
  }
  january <- rules$ask_january(asker, obs(rules$january), fixed)
  decided <- settle(january = january)$limit[is_set_first(fishery)]
  later <- obs(observation_names(fishery), decided)
  settle(january = january, mid_year = if (is_mid_year && !is.null(asker$mp$mid_year)) {
    rules$ask_mid_year(asker, later, fixed, decided, january)
  })
}
