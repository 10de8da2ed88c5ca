# A user's `risk` becomes a list of limits, which a run keeps among its `measures`. Each limit is
# then *settled*: its statistic is a built-in one or a labelled function, and it has these fields.
# * `name` is its statistic's name in tables, and `id` its name in the list. For named numbers they
#   are the statistic and the stock.
# * `span` is what the engine must count for it. That is NULL if the run's usual tallies serve, and
#   the limit then has any `period_name` and `own_name` that they are under.
# * `mp` names the procedures that are held to it, or is NULL for all.
# * It `is_brought` if it came with a tuned procedure, and is then not judged where it cannot be.
#   It `is_worst` if that tuning held it on the worst model.

# The limits and numbers of a user's `risk`, in a list.
risk_items <- function(risk, statistic, arg) {
  items <- if (inherits(risk, "pelagic_limit")) list(risk) else as.list(risk)
  check_length(items, 100, arg)
  is_number <- vapply(items, is.numeric, TRUE)
  is_item <- is_number | vapply(items, inherits, TRUE, "pelagic_limit")
  if (length(items) == 0 || !all(is_item) || anyDuplicated(names(items), incomparables = "")) {
    abort(c(
      "{.arg {arg}} must be a {.fn risk_limit}, a list of them with distinct names, or numbers that
       are named by stock.",
      i = if (any(grepl("format_version$", names(items)))) "Join limits with list(), not c()."
    ))
  }
  if (!identical(statistic, "risk") && !any(is_number)) {
    note_unused("{.arg statistic} has no effect, as each limit names its own.")
  }
  items
}

as_limits <- function(risk, measures, stocks, statistic = "risk", arg = "risk") {
  items <- risk_items(risk, statistic, arg)
  offered <- statistics_of(without_limits(measures))
  limits <- Map(function(x, name) {
    if (is.numeric(x)) {
      x <- number_limit(x, name, stocks, statistic, measures, arg)
      name <- ""
    }
    x <- with_stock_named(check_format(x, arg), name, stocks, arg)
    x <- with_statistic_found(x, name, measures, offered)
    if (arg != "target") check_limit_fits(x, arg)
    placed(with_fields(x, name = x$name %||% if (nzchar(name)) name), measures)
  }, items, rlang::names2(items))
  limits <- with_names(limits, offered)
  if (any(is_repeated(limits))) {
    x <- limits[is_repeated(limits)][[1]]
    abort("{.arg {arg}} has two limits on {.val {x$name}} for {x$stock}; give each a name.")
  }
  with_ids(limits)
}

# Whether an earlier one of `limits` has the same row in tables.
is_repeated <- function(limits) duplicated(lapply(limits, `[`, c("stock", "name")))

with_fields <- function(x, ...) replace(x, names(list(...)), list(...))

without_limits <- function(measures) measures[names(measures) != "risk"]

with_limits <- function(measures, limits) {
  if (length(limits) > 0) c(without_limits(measures), list(risk = limits)) else measures
}

# `statistic` may name a limit that the run has, which then takes the new value.
number_limit <- function(x, name, stocks, statistic, measures, arg) {
  about <- chosen_statistic(statistic, measures)
  if (!nzchar(name) && length(stocks) > 1) {
    abort("{.arg {arg}} must have names, which are among the stocks {.val {stocks}}.")
  }
  x <- check_number(unname(x), -Inf, arg = arg)
  stock <- if (nzchar(name)) name else stocks
  if (is.null(about[["limits"]])) {
    return(with_fields(risk_limit(0, stock), limit = x, statistic = statistic, name = statistic))
  }
  as_given(with_fields(about$limits[[stock]] %||% refuse_statistic(statistic, stock), limit = x))
}

with_stock_named <- function(x, name, stocks, arg) {
  stock <- x$stock %||% if (length(stocks) == 1) stocks else if (name %in% stocks) name
  if (is.null(stock)) {
    abort("Each limit of {.arg {arg}} needs a {.arg stock}; those here are {.val {stocks}}.")
  }
  if (!stock %in% stocks) {
    abort("{.arg {arg}} names {.val {stock}}; the stocks here are {.val {stocks}}.")
  }
  with_fields(x, stock = stock)
}

# A limit that stands without the run's `statistics`, `periods` and `low_tac`.
with_statistic_found <- function(x, name, measures, offered) {
  if (!is.function(x$statistic)) {
    about <- offered[[check_choice(x$statistic, names(offered), "statistic")]]
    if (!is.null(about[["period"]])) {
      if (!is.null(x$period)) abort("{.val {x$statistic}} has its {.arg period} already.")
      x <- with_fields(x, period = measures$periods[[about$period]])
    }
    name <- about$base
    x <- with_fields(x, statistic = measures$statistics[[name]] %||% name)
  }
  if (is.function(x$statistic)) {
    about <- about_own(x$statistic)
    label <- about$label %||% in_words(if (nzchar(name)) name else "statistic")
    return(with_fields(
      x, statistic = custom_statistic(x$statistic, label, about$better, about$description)
    ))
  }
  if (x$statistic == "low_tac_frequency" && is.null(x$threshold)) {
    if (!x$stock %in% names(measures$low_tac)) refuse_statistic(x$statistic, x$stock)
    x <- with_fields(x, threshold = measures$low_tac[[x$stock]])
  }
  x
}

# A user's function is known by its code and the objects that it uses.
function_key <- function(f) fingerprint(self_contained(list(f)))

# What a limit is on, whatever its stock, name and value.
limit_key <- function(x, fields = setdiff(names(formals(risk_limit)), c("limit", "stock"))) {
  values <- unclass(x)[fields]
  if (is.function(x$statistic)) values$statistic <- x$function_key
  in_full <- function(v) paste(if (is.double(v)) sprintf("%.17g", v) else v, collapse = " ")
  paste(vapply(values, in_full, ""), collapse = "|")
}

# Gives a limit its place among the tallies of a run with these `measures`.
placed <- function(x, measures) {
  is_own <- is.function(x$statistic)
  if (is_own) x <- with_fields(x, function_key = x$function_key %||% function_key(x$statistic))
  first_name <- function(items, is_it) Find(function(name) is_it(items[[name]]), names(items))
  period <- first_name(measures$periods, function(years) identical(years, x$period))
  own <- if (is_own) first_name(measures$statistics, function(f) function_key(f) == x$function_key)
  is_low_tac <- identical(x$statistic, "low_tac_frequency")
  is_usual_level <- is_low_tac && isTRUE(measures$low_tac[x$stock] == x$threshold)
  needs <- setdiff(names(limit_choices(x)), c(
    "stock", "statistic", "probability", if (length(period) > 0) "period",
    if (is_usual_level) "threshold"
  ))
  if (length(needs) == 0 && length(own) == is_own) {
    return(with_fields(x, span = NULL, period_name = period, own_name = own))
  }
  with_fields(x, span = span_of(x, is_low_tac), period_name = NULL, own_name = NULL)
}

span_of <- function(x, is_low_tac) {
  fields <- c("stock", "measure", "years", "threshold", "fraction", "period")
  span <- c(unclass(x)[fields], list(
    key = paste0("limit|", limit_key(x, fields), if (is_low_tac) "|tac"),
    low_tac = if (is_low_tac) x$threshold, statistic = if (is.function(x$statistic)) x$statistic,
    is_optional = isTRUE(x$is_brought)
  ))
  if (is_low_tac) span["threshold"] <- list(NULL)
  span
}

# The name of the statistic that a limit is on, if a run has that anyway.
usual_name <- function(x) {
  if (is.null(x$span) && x$probability == usual_probability) {
    paste(c(x$own_name %||% x$statistic, x$period_name), collapse = "_")
  }
}

# One name stands for one thing. A limit that was brought gives way to those that are `offered`.
with_names <- function(limits, offered) {
  meanings <- character()
  unname(lapply(limits, function(x) {
    meaning <- limit_key(x)
    is_free <- function(name) {
      identical(name, usual_name(x)) ||
        (!name %in% names(offered) && meanings[name] %in% c(NA, meaning))
    }
    name <- x$name %||% usual_name(x) %||% "limit"
    if (!is.null(x$name) && !isTRUE(x$is_brought) && !is_free(name)) {
      abort("Two statistics would be called {.val {name}}; rename the limit.")
    }
    name <- Find(is_free, c(name, joined(name, seq_len(length(limits) + length(offered)) + 1)))
    meanings[name] <<- meaning
    with_fields(x, name = name, is_named = x$is_named %||% !name %in% names(offered))
  }))
}

# A limit is known by its own name, or else by its stock.
with_ids <- function(limits) {
  ids <- vapply(limits, function(x) if (x$is_named) x$name else x$stock, "")
  is_shared <- ids %in% ids[duplicated(ids)]
  ids[is_shared] <- vapply(limits[is_shared], limit_column, "")
  ids <- make.unique(unname(ids), "_")
  rlang::set_names(Map(function(x, id) with_fields(x, id = id), limits, ids), ids)
}

# Whether a limit's id says no more than its stock does, as "west" for "sardine_west".
is_stock_named <- function(x) grepl(x$id, x$stock, fixed = TRUE)

limit_values <- function(limits) vapply(limits, `[[`, 0, "limit")

limit_stocks <- function(limits) vapply(limits, `[[`, "", "stock")

# A limit's column in a wide table.
limit_column <- function(x) if (x$is_named) x$name else joined(x$stock, x$name)
