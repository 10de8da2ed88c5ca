# Advice under a user's procedure, a row at a time.

# `past` is from advice_past(). Rows are taken in the order of their years.
advise_custom <- function(mp, past, x, is_mid_year, at) {
  parts <- vector("list", length(is_mid_year))
  rule <- callable(mp)
  advise_on <- function(row) {
    where <- function(i) paste("row", row_of(at, row), "of", at$label)
    parts[[row]] <<- advise_row(rule, past, lapply(x, `[`, row), is_mid_year[row], where)
    if (past$is_series && length(parts) > 1) {
      limits <- past$fishery$advice$limits(mp, parts[[row]], is_mid_year[row], NULL)
      past$advised <- c(past$advised, list(c(list(year = x$year[row]), limits)))
    }
  }
  outcome <- with_state_put_back(
    if (!is_pure(rule_parts(mp))) state_places(mp), mp,
    lapply(if (past$is_series) order(x$year) else seq_along(parts), advise_on)
  )
  tell_of_state(
    cli::cli_warn, mp$name, outcome$changed,
    "Advice starts without it, so this may not be the rule that was tested."
  )
  lapply(rlang::set_names(c("limit", "set_by", "notes")), function(name) {
    as.list(rbindlist(lapply(parts, `[[`, name)))
  })
}

# The rule sees every column that was given, even an empty one.
advise_row <- function(mp, past, seen, is_mid_year, where) {
  fishery <- past$fishery
  rules <- fishery$rules
  year <- fcoalesce(seen$year, 0)
  obs <- function(names, limits = NULL) {
    now <- c(seen[c(names, aged("previous", fishery$memory$catches))], limits)
    with_memory(
      seen[intersect(c("year", names), past$given)], year, 1, recalled_names(fishery),
      advised_recall(past, seen, now, year)
    )
  }
  announced <- announced_limits(seen, fishery)
  fixed <- announced_in(announced, 1)
  settle <- function(...) {
    unread <- rlang::rep_named(names(previous_names(fishery)), list(0))
    case <- list(fishery = fishery$name, seen = c(seen, unread), announced = announced, ...)
    decision <- engine_advise(case, engine_width())
    if (!is.null(decision$shortfall)) refuse_shortfall(decision$shortfall, mp, where)
    decision
  }
  january <- rules$ask_january(mp, obs(rules$january), 1, fixed, where)
  decided <- settle(january = january)$limit[is_set_first(fishery)]
  later <- obs(observation_names(fishery), decided)
  settle(january = january, mid_year = if (is_mid_year && !is.null(mp$mid_year)) {
    rules$ask_mid_year(mp, later, 1, decided, january, fixed, where)
  })
}
