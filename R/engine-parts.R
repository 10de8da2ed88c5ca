# A run in parts: each is a range of replicates, and they join into the whole.

# What a user's functions are given at once, unless `chunk_size` says otherwise.
usual_chunk_size <- 10000L

# The `first` replicate and the number `n` of each part.
replicate_ranges <- function(n_sim, size) {
  lapply(seq.int(1L, n_sim, size), function(first) {
    list(first = as.integer(first), n = min(size, n_sim - first + 1L))
  })
}

# A `job` is all that a worker is sent.
run_part <- function(job) {
  engine <- local_engine(job$model, job$n, job$seed, job$first, width = job$width)
  job$wanted$engine$keep_all <- job$keep == "all"
  run_procedure(engine, job$mp, job$wanted, job$threads, job$turn)
}

join_runs <- function(runs) {
  run <- runs[[1]]
  if (length(runs) == 1) {
    return(run)
  }
  run[c("tallies", "events")] <- join_period(runs)
  for (period in names(run$periods)) {
    run$periods[[period]] <- join_period(lapply(runs, function(x) x$periods[[period]]))
  }
  answers <- run$learnt$answers
  run$learnt <- join_lists(lapply(runs, `[[`, "learnt"))
  run$learnt$answers <- answers
  for (name in intersect(c("trajectories", "limits"), names(run))) {
    run[[name]] <- rbindlist(lapply(runs, `[[`, name))
  }
  run
}

join_period <- function(parts) {
  join <- function(pieces, absent) {
    lapply(rlang::set_names(as.character(unique(unlist(lapply(pieces, names))))), function(name) {
      unlist(lapply(pieces, function(piece) piece[[name]] %||% absent(piece, name)))
    })
  }
  list(
    tallies = lapply(rlang::set_names(as.character(names(parts[[1]]$tallies))), function(stock) {
      join(lapply(parts, function(x) x$tallies[[stock]]), function(piece, name) {
        abort(
          "Statistic {.val {sub('^own_', '', name)}} gave no value for some replicates of {stock}."
        )
      })
    }),
    # A procedure may report exceptional circumstances only in the parts that have some.
    events = join(lapply(parts, `[[`, "events"), function(piece, name) 0 * piece[[1]])
  )
}

# R would let its heap grow by half rather than collect the litter of work on this many replicates.
sweep_after <- function(n) if (n > 2e5) invisible(gc(full = FALSE))
