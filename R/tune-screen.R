# A quick look at the values of a scan, on the first few replicates, which tells it what it may pass
# over. No number from here is ever reported.

screened_replicates <- 160L

# A function of a list of `values` for the parameters, which says which are clearly over the
# `limits`. It looks at them in turn until one is not, or at all in one run if the rule allows.
# `few` are the benches of the first `n` among `n_sim` replicates, and `run_one()` a trial on them.
trial_screen <- function(set, mp, few, run_one, n, n_sim, threads) {
  is_over <- function(runs, limits) {
    any(vapply(names(limits), function(stock) {
      found <- set_estimate(set, runs, few$facts, stock)
      doubt <- 4 * found$se * sqrt(1 - n / n_sim) + 3 / n
      isTRUE(set$sign * (found$value - limits[[stock]]) > doubt)
    }, TRUE))
  }
  together <- function(values, limits) {
    runs <- lapply(few$benches, run_together, mp, values, threads)
    vapply(seq_along(values), function(i) is_over(lapply(runs, `[[`, i), limits), TRUE)
  }
  in_turn <- function(values, limits) {
    looked_at <- if (n_sim >= 3 * n) values else list() # or it would save too little
    first <- Position(function(x) !is_over(run_one(x), limits), looked_at)
    seq_along(values) < min(first, length(looked_at), na.rm = TRUE)
  }
  # Whatever is wrong with the rule itself will come up again in a whole trial.
  if_sound <- function(code) tryCatch(code, error = function(e) NULL, warning = function(w) NULL)
  takes_several <- few$benches[[1]]$paired$is_loopless
  function(values, limits) {
    over <- if (takes_several && all(names(values[[1]]) %in% names(mp$parameters))) {
      if_sound(together(values, limits))
    }
    takes_several <<- !is.null(over)
    over %||% if_sound(in_turn(values, limits)) %||% logical(length(values))
  }
}

# A run for each of `values`, from one call of the rule at each decision. Its parameters then have a
# value for each row, and the rows are the same replicates over again for each trial. The last
# replicate of each is decided again on its own, which shows a rule that mixes up the values.
run_together <- function(bench, mp, values, threads) {
  n <- bench$engine$n
  trials <- seq_along(values)
  by_row <- lapply(as.data.frame(do.call(rbind, values), optional = TRUE), rep, each = n)
  bench$wanted$engine$n_trials <- length(values)
  bench$paired$replayed <- function(n) n * trials
  mp <- replace(with_values(mp, by_row), "by_row", list(names(by_row)))
  run <- run_procedure(bench$engine, mp, bench$wanted, threads, bench$paired)
  parts <- intersect(c("tallies", "events", "periods"), names(run))
  lapply(trials, function(i) {
    rows <- (i - 1) * n + seq_len(n)
    replace(run, parts, rapply(run[parts], function(x) x[rows], how = "replace"))
  })
}
