# Calls a user's statistics on the years of some replicates, and checks what they return.

# A user's statistic is worked out during the run, and kept in the tally under this name.
own_column <- function(name) paste0("own_", name)

# For each of the `periods` that are wanted, the statistics' values by stock; and what was `learnt`
# of each statistic. `raw` has the engine's tables.
own_values <- function(engine, raw, wanted, turn) {
  stocks <- engine$model$tallied
  outcomes <- raw[joined("outcomes", seq_along(stocks))]
  inputs <- lapply(wanted$years, function(years) {
    Map(statistic_input, outcomes, stocks, list(years), list(engine))
  })
  # The rule's seeds follow from the run's own.
  seed <- local_seeds(-engine$seed, -engine$first, 1)
  statistics <- wanted$measures$statistics
  found <- Map(function(f, name) {
    watching(statistics[name], max(engine$n, 2), turn = turn, function(watch) {
      lapply(inputs, lapply, call_statistic, f, name, watch, seed, engine)
    })
  }, statistics, names(statistics))
  for (gap in lapply(found, `[[`, "gap")) if (!is.null(gap)) refuse_mixed_values(gap, engine)
  list(
    periods = lapply(seq_along(inputs), function(period) {
      lapply(seq_along(stocks), function(stock) {
        values <- lapply(found, function(x) x$value[[period]][[stock]])
        Filter(length, rlang::set_names(values, own_column(names(values))))
      })
    }),
    learnt = Map(learnt_of, found, sprintf("Statistic \"%s\"", names(found)))
  )
}

# What a statistic is given of one stock's `outcomes` over these `years`.
statistic_input <- function(outcomes, stock, years, engine) {
  model <- engine$model
  series <- c(
    biomass = "biomass", ssb = "ssb", recruits = "recruits", survey_biomass = "survey_biomass",
    catch = "total_catch", tac = "tac", fishery_named(model$fishery)$engine$outcomes
  )
  # A single replicate is given twice, as R would make a vector of some columns of one row.
  rows <- if (engine$n == 1) c(1, 1) else seq_len(engine$n)
  n <- length(rows)
  by_year <- function(x) matrix(x, n, length(years), dimnames = list(NULL, years))
  cells <- rows + rep((years - model$first_year) * engine$n, each = n)
  strict_list(c(lapply(series, function(name) by_year(outcomes[[name]][cells])), list(
    threshold = by_year(model$thresholds[[stock]][(engine$first + rows - 2) %% model$n_draws + 1]),
    year = by_year(rep(years, each = n)), stock = stock
  )))
}

call_statistic <- function(x, f, name, watch, seed, engine) {
  who <- function() cli::format_inline("Statistic {.val {name}}, for {x$stock},")
  call <- list(f = f, inputs = list(x), seed = seed, opens = TRUE, who = who, fewest_rows = 2)
  values <- tryCatch(watched_call(watch, call), error = function(e) {
    abort("{who()} failed.", parent = e)
  })
  if (is.null(values)) {
    return(NULL)
  }
  if (!(is.numeric(values) || is.logical(values)) || length(values) != watch$n) {
    abort(c(
      "{who()} must return a number for each of {watch$n} replicates, not {length(values)}
       of class {.cls {class(values)[1]}}.",
      i = "Replicates are the rows, so use rowMeans() or apply(, 1, )."
    ))
  }
  values <- as.double(values)[seq_len(engine$n)]
  bad <- which(!is.finite(values))[1]
  if (!is.na(bad)) abort("{who()} returned {values[bad]} in replicate {engine$first - 1L + bad}.")
  values
}

refuse_mixed_values <- function(gap, engine) {
  abort(class = "pelagicmse_mixing", c(
    "{gap$call$who()} mixes up replicates.",
    x = "Replicate {engine$first - 1L + gap$row} gets {signif(gap$both[1], 6)} with the
         others, and {signif(gap$both[2], 6)} without them.",
    i = "Work along rows. mean(), max() and colMeans() of a matrix mix replicates, and so does a
         matrix times a vector by year."
  ))
}
