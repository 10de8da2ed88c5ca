# Calls a user's statistics on the years of some replicates, and checks what they return.

# A user's statistic is worked out during the run, and kept in the tally under this name.
own_column <- function(name) paste0("own_", name)

# What custom_statistic() was told of a function.
about_own <- function(f) attr(f, "about")

# For each of the `spans` that are wanted, the statistics' values by stock; and what was `learnt` of
# each statistic. `raw` has the engine's tables.
own_values <- function(engine, raw, wanted, turn) {
  used <- unique(unlist(lapply(wanted$tasks, `[[`, "spans")))
  inputs <- vector("list", length(wanted$spans))
  inputs[used] <- lapply(wanted$spans[used], statistic_inputs, raw, engine, wanted$om)
  # The rule's seeds follow from the run's own.
  seed <- local_seeds(-engine$seed, -engine$first, 1)
  found <- lapply(wanted$tasks, task_values, inputs, seed, engine, turn)
  spans <- lapply(wanted$spans, function(span) lapply(span$thresholds, function(x) list()))
  for (k in seq_along(found)) {
    task <- wanted$tasks[[k]]
    spans[task$spans] <- Map(function(span, values) {
      Map(function(columns, x) replace(columns, task$column[!is.null(x)], list(x)), span, values)
    }, spans[task$spans], found[[k]]$value)
  }
  names <- vapply(wanted$tasks, `[[`, "", "name")
  list(spans = spans, learnt = Map(learnt_of, found, sprintf("Statistic \"%s\"", names)))
}

# A statistic that only came along with a tuned procedure must not stop a run of the others.
task_values <- function(task, inputs, seed, engine, turn) {
  parts <- rlang::set_names(list(task$f), task$name)
  values <- function() {
    found <- watching(parts, max(engine$n, 2), turn = turn, function(watch) {
      lapply(inputs[task$spans], lapply, call_statistic, task$f, task$name, watch, seed, engine)
    })
    if (!is.null(found$gap)) refuse_mixed_values(found$gap, engine)
    found
  }
  if (!isTRUE(task$is_optional)) {
    return(values())
  }
  tryCatch(values(), pelagicmse_error = function(e) list(value = list(list(rep(NA, engine$n)))))
}

# The `x` that a statistic is given for each stock of a span.
statistic_inputs <- function(span, raw, engine, om) {
  model <- engine$model
  series <- c(
    biomass = "biomass", ssb = "ssb", recruits = "recruits", survey_biomass = "survey_biomass",
    catch = "total_catch", tac = "tac", fishery_named(model$fishery)$engine$outcomes, f = "f"
  )
  # A single replicate is given twice, as R would make a vector of some columns of one row.
  rows <- if (engine$n == 1) c(1L, 1L) else seq_len(engine$n)
  n <- length(rows)
  draws <- (engine$first + rows - 2L) %% model$n_draws + 1L
  by_year <- function(x) matrix(x, n, length(span$years), dimnames = list(NULL, span$years))
  cells <- rows + rep((span$years - model$first_year) * engine$n, each = n)
  stocks <- Map(function(stock, outcomes) {
    threshold <- span$thresholds[[stock]] %||% model$thresholds[[stock]]
    c(lapply(series, function(name) by_year(outcomes[[name]][cells])), list(
      threshold = by_year(threshold[draws]), year = by_year(rep(span$years, each = n)),
      stock = stock, draw = draws
    ), of_draws(om, stock, draws))
  }, model$tallied, raw[joined("outcomes", seq_along(model$tallied))])
  others <- lazy_list(names(stocks), function(name) strict_list(stocks[[name]]))
  lapply(stocks[names(span$thresholds)], function(x) strict_list(c(x, list(stocks = others))))
}

# A stock's `history` and `parameters` in these `draws`. Few statistics ask for them.
of_draws <- function(om, stock, draws) {
  force(draws)
  parameters <- om$draws$parameters
  past <- intersect(c("biomass", "ssb", "recruits", "catch"), names(om$draws$history))
  columns <- if (stock %in% om$stocks) setdiff(names(parameters), c("draw", "stock"))
  list(
    history = lazy_list(past, function(name) stock_history(om, stock, name)[draws, , drop = FALSE]),
    parameters = lazy_list(columns, function(name) {
      parameters[[name]][parameters$stock == stock][draws]
    })
  )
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
