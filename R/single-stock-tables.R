# From a user's tables to one stock's draws: a row for each draw, with a column per value and age.

oldest_allowed <- 50
most_seasons <- 12L

single_age_specs <- function() {
  list(
    n = column(billions = 20000, outliers = 0.005), n_cv = column(max = 5), m = column(max = 10),
    weight = column(max = 1e6), catch_weight = column(max = 1e6), maturity = column(max = 1),
    selectivity = column(max = 100), f_before_spawning = column(max = 1),
    m_before_spawning = column(max = 1)
  )
}

single_recruitment_specs <- function() {
  numbers <- column(billions = 20000, outliers = 0.1)
  c(
    list(
      sr_curve = fitted_curves, sr_centre = c("mean", "median"), sr_a = numbers,
      sr_b = column(unit = "biomass", outliers = 0.1), sr_c = column(above = TRUE),
      sigma_r = column(max = 10), s_cor = column(-1, 1), last_residual = column(-50, 50),
      sr_peak = numbers, sigma_peak = column(max = 10)
    ),
    rlang::rep_named(curve_columns, list(column()))
  )
}

single_draw_specs <- function() {
  by_age <- single_age_specs()
  c(
    list(
      draw = draw_column(), stock = character(),
      start_year = column(1900, 3000, whole = TRUE)
    ),
    single_recruitment_specs(), by_age["m"],
    rlang::set_names(
      rep(by_age, each = oldest_allowed + 1),
      aged(rep(names(by_age), each = oldest_allowed + 1), 0:oldest_allowed)
    ),
    list(curve_ages = column(max = oldest_allowed, whole = TRUE), set = column(1, whole = TRUE))
  )
}

single_history_specs <- function() {
  biomass <- column(unit = "biomass", outliers = 0.1)
  list(
    draw = draw_column(), stock = character(), year = year_column(),
    biomass = biomass, ssb = biomass, recruits = column(billions = 20000, outliers = 0.1),
    catch = column(unit = "biomass")
  )
}

recruitment_columns <- function(recruitment) {
  if (rlang::is_bare_list(recruitment)) {
    check_names(recruitment, names(single_recruitment_specs()), "`recruitment`")
    if (length(setdiff(lengths(recruitment), 1)) > 1 || any(lengths(recruitment) == 0)) {
      abort("Each value in {.arg recruitment} must be one, or one for each draw.")
    }
    recruitment <- as.data.table(recruitment)
  }
  specs <- c(list(draw = draw_column()), single_recruitment_specs())
  input <- read_some(recruitment, specs, "recruitment", key = "draw", refused = spawning_columns())
  x <- input$table
  if ("draw" %in% names(x)) setorderv(x, "draw")
  structure(as.list(x)[names(x) != "draw"], draws = x[["draw"]])
}

# `parts` has the columns of each argument, and any numbers of its `draws`.
join_parts <- function(parts) {
  parts <- Filter(length, lapply(parts, function(part) {
    structure(filled_columns(part), draws = attr(part, "draws"))
  }))
  names <- unlist(lapply(parts, names), use.names = FALSE)
  twice <- names[duplicated(names)]
  if (length(twice) > 0) {
    owners <- names(Filter(function(part) any(names(part) %in% twice), parts))
    abort("{.arg {owners}} both give {list_columns(twice)}; leave one out.")
  }
  sizes <- vapply(parts, function(part) max(lengths(part)), 0)
  ids <- unique(lapply(Filter(length, lapply(parts[sizes > 1], attr, "draws")), as.numeric))
  if (length(setdiff(sizes, 1)) > 1 || length(ids) > 1) {
    sizes <- sizes[sizes > 1]
    abort("{.arg {names(sizes)}} must have the same draws, and have {sizes} of them.")
  }
  draw <- ids[1][[1]] %||% seq_len(max(sizes, 1))
  as.data.table(c(list(draw = draw), unlist(unname(parts), recursive = FALSE)))
}

# A history without draws holds for all of them, and there may be none at all.
tidy_single_draws <- function(tables) {
  history <- tables$history
  ids <- unique(tables$parameters$draw)
  series <- history_series(history)
  if (length(series) == 0 || nrow(history) == 0) {
    history <- data.table(draw = integer(), stock = character(), year = integer())
  } else {
    history <- rows_at(history, which(rowSums(!is.na(history[, series, with = FALSE])) > 0))
    if (data.table::uniqueN(history[["draw"]]) <= 1) {
      n <- nrow(history)
      check_memory(32 * length(history) * n * length(ids), "draws", length(ids))
      history <- rows_at(history, rep(seq_len(n), length(ids)))
      set(history, j = "draw", value = rep(ids, each = n))
    }
    history <- history[, c("draw", "stock", "year", series), with = FALSE]
  }
  list(parameters = whole_keys(tables$parameters), history = whole_keys(history))
}

# `given` has the arguments that describe the stock, and `base` is from given_draws().
single_draws <- function(given, base, history, settings) {
  is_changed <- !all(vapply(c(given, list(history)), is.null, NA))
  if (inherits(base, "pelagic_fit") && !is_changed) {
    return(base)
  }
  own_curve <- assessments_curve(base, given[["recruitment"]])
  is_fitted <- is.null(own_curve) && asks_for_fit(given[["recruitment"]], base)
  p <- joined_parameters(given, base, own_curve %||% given[["recruitment"]], is_fitted)
  unseen <- unseen_ages(p)
  # An assessment leaves its youngest ages to the curve. Age 0 needs no number.
  is_open <- !is.null(base[["proof"]]) || count_curve_ages(base$parameters) > 0
  waiting <- if (is_open) setdiff(unseen, 0)
  reserve_ages(p, waiting)
  p <- complete_stock(p, settings)
  past <- if (is.null(history)) as.data.table(base$history) else own_history(history, base, p)
  if (nrow(past) > 0) set(past, j = "stock", value = p$stock[1])
  fit <- if (is_fitted) fit_recruitment(given[["recruitment"]], p, past, settings, length(unseen))
  if (is_fitted) p <- with_fitted_curves(p, fit$columns, settings)
  tables <- tidy_single_draws(list(parameters = p, history = past))
  tables <- align_draws(tables$parameters, tables$history)
  fill_unseen_ages(tables, waiting, settings)
  records <- stock_records(base, fit, own_curve)
  if (!is.null(history %||% given[["at_age"]])) records$proof <- NULL
  do.call(new_draws, c(records, list(
    tables$parameters, tables$history, single_source(given, base, history, fit),
    failures = base$failures %||% character(), fishery = "single_stock"
  )))
}

# What draws remember beside their numbers: the proof of an assessment, the pairs behind their
# curves, and notes for a report.
stock_records <- function(base, fit, own_curve) {
  notes <- as.list(base[["notes"]])
  if (!is.null(fit)) notes$Recruitment <- fit$note
  if (!is.null(own_curve)) notes$Recruitment <- own_curve_words(own_curve)
  pairs <- fit$pairs %||% base[["pairs"]]
  Filter(length, list(proof = base[["proof"]], pairs = pairs, notes = notes))
}

# A curve that `is_fitted` is flat until all else has been checked.
joined_parameters <- function(given, base, recruitment, is_fitted) {
  p <- as.list(base$parameters)
  name <- check_stock_name(given[["name"]] %||% p$stock[1] %||% unnamed_stock)
  start_year <- or_null(a_whole(1900, 3000))(given[["start_year"]], "start_year")
  if (is_fitted && any(names(p) %in% names(single_recruitment_specs()))) {
    note_unused("{.arg recruitment} replaces that of {.arg draws}.")
    from_curve <- aged(c("n", "n_cv"), rep(seq_len(count_curve_ages(p)), each = 2))
    p <- without_recruitment(p[!names(p) %in% from_curve])
  }
  if (is_fitted) recruitment <- flat_curve
  parameters <- join_parts(list(
    at_age = if (!is.null(given[["at_age"]])) {
      at_age_columns(given[["at_age"]], start_year %||% p[["start_year"]][1])
    },
    recruitment = if (!is.null(recruitment)) recruitment_columns(recruitment),
    start_year = if (!isTRUE(all(start_year == (p[["start_year"]] %||% NA)))) {
      list(start_year = as.double(start_year))
    },
    draws = p[!names(p) %in% c("draw", "stock")]
  ))
  set(parameters, j = "stock", value = name)
}

given_draws <- function(draws) {
  if (is.null(draws)) {
    return(NULL)
  }
  base <- if (inherits(draws, "pelagic_object")) {
    draws_for(draws, "single_stock")
  } else {
    import_draws(draws, "draws", fishery_named("single_stock"))
  }
  stocks <- unique(base$parameters$stock)
  if (length(stocks) > 1) abort("{.arg draws} must be of one stock, not of {.val {stocks}}.")
  origin <- attr(draws, "origin")
  if (is.null(origin)) base else replace(base, "source", paste("your table, from", origin$source))
}

own_history <- function(history, base, p) {
  if (NROW(base$history) > 0) note_unused("{.arg history} replaces that of {.arg draws}.")
  if (is_graphs_table(history)) {
    return(graphs_history(history, ages_in(p)[1]))
  }
  input <- read_some(
    history, single_history_specs(), "history", "year", c("draw", "year"),
    aliases = history_aliases
  )
  x <- input$table
  if (length(history_series(x)) == 0) refuse_lacking("biomass", input$arg)
  if (data.table::uniqueN(x[["stock"]]) > 1) abort("{input$arg$label} has more than one stock.")
  x
}

check_stock_name <- function(name) {
  if (!grepl("^\\p{L}\\P{C}{0,59}$", enc2utf8(check_string(name)), perl = TRUE)) {
    abort("The stock's {.arg name} must start with a letter, and have at most 60 characters.")
  }
  name
}

single_source <- function(given, base, history, fit) {
  tables <- given[c("at_age", if (is.null(fit)) "recruitment")]
  own <- names(Filter(length, c(tables, list(history = history))))
  earlier <- base$source
  if (!is.null(fit)) earlier <- sub("; with recruitment fitted to [-0-9, ]+", "", earlier)
  parts <- c(earlier, if (length(own) > 0) paste("your", toString(own)))
  own <- or_null(check_string)(given[["source"]], "source") %||% parts
  paste(c(own, fit$title), collapse = "; with ")
}
