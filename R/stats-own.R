# Calls a user's statistics on the years of some replicates, and checks what they return.

# A list by stock of the statistics' values over these `years`. `outcomes` are the engine's, for
# each tallied stock, and `sims` numbers the replicates.
own_values <- function(statistics, outcomes, years, model, sims, checks_rows) {
  projected <- projected_years(model$om)
  series <- c(
    biomass = "biomass", ssb = "ssb", recruits = "recruits", survey_biomass = "survey_biomass",
    catch = "total_catch", tac = "tac", fishery_named(model$fishery)$engine$outcomes
  )
  # A single replicate is given twice, as R would make a vector of some columns of one row.
  rows <- if (length(sims) == 1) c(1, 1) else seq_along(sims)
  n <- length(rows)
  by_year <- function(x) matrix(x, n, length(years), dimnames = list(NULL, years))
  cells <- rows + rep((match(years, projected) - 1L) * length(sims), each = n)
  Map(function(columns, stock) {
    x <- c(lapply(series, function(name) by_year(columns[[name]][cells])), list(
      threshold = by_year(model$thresholds[[stock]][(sims[rows] - 1) %% model$n_draws + 1]),
      year = by_year(rep(years, each = n)), stock = stock
    ))
    values <- Map(
      call_statistic, statistics, names(statistics), checks_rows, MoreArgs = list(x, sims[rows])
    )
    values <- Filter(Negate(is.null), rlang::set_names(values, own_column(names(values))))
    lapply(values, `[`, seq_along(sims))
  }, rlang::set_names(outcomes, model$tallied), model$tallied)
}

call_statistic <- function(f, name, checks_rows, x, sims) {
  who <- function() cli::format_inline("Statistic {.val {name}}, for {x$stock},")
  values <- tryCatch(f(strict_list(x)), error = function(e) abort("{who()} failed.", parent = e))
  if (is.null(values)) {
    return(NULL)
  }
  if (!(is.numeric(values) || is.logical(values)) || length(values) != length(sims)) {
    abort(c(
      "{who()} must return a number for each of {length(sims)} replicates, not {length(values)}
       of class {.cls {class(values)[1]}}.",
      i = "Replicates are the rows, so use rowMeans() or apply(, 1, )."
    ))
  }
  values <- as.double(values)
  bad <- which(!is.finite(values))[1]
  if (!is.na(bad)) abort("{who()} returned {values[bad]} in replicate {sims[bad]}.")
  mixed <- if (checks_rows) mixed_row(f, x, values)
  if (length(mixed) > 0) {
    abort(c(
      "{who()} mixes up replicates: replicate {sims[mixed]} gets another value among fewer others.",
      i = "Work along rows. mean(), max() and colMeans() of a matrix mix replicates."
    ))
  }
  values
}

# A row whose value changes when only a few rows are given; or NULL. There are several, as one row
# of a matrix may become a vector.
mixed_row <- function(f, x, values) {
  rows <- unique(round(seq(1, length(values), length.out = 3)))
  part <- lapply(x, function(item) if (is.matrix(item)) item[rows, , drop = FALSE] else item)
  apart <- tryCatch(
    as.double(suppressWarnings(f(strict_list(part)))), error = function(e) values[rows]
  )
  if (length(apart) != length(rows)) {
    return(rows[1])
  }
  utils::head(rows[which(abs(apart - values[rows]) > 1e-8 * pmax(abs(values[rows]), 1e-6))], 1)
}

# `runs` are all those of a call, on any model.
note_idle_statistics <- function(measures, runs) {
  columns <- unlist(lapply(runs, function(run) lapply(run$tallies, names)))
  idle <- Filter(function(name) !own_column(name) %in% columns, names(measures$statistics))
  if (length(idle) > 0) warn_unused("{.arg statistics}: {.val {idle}} gave no value for any stock.")
}
