# Cuts a run into parts (a model, a procedure and a range of replicates), has each done here
# or by a worker, and puts them together again.

# For each model, a run for each procedure. `store` is a checkpoint, or NULL.
run_parts <- function(models, procedures, measures, plan, threads, store) {
  parts <- list_parts(length(models), procedures, plan, runs_whole(store, measures))
  tick <- progress_ticker(length(parts))
  done <- lapply(parts, function(part) if (!is.null(store)) read_part(store, part))
  waiting <- which(!vapply(done, is_whole_part, TRUE))
  tick(length(parts) - length(waiting))
  job <- function(i) {
    part <- parts[[i]]
    mp <- untuned(procedures[[part$mp]])
    c(part[c("first", "n")], plan, list(
      model = engine_model(models[[part$om]]), mp = mp, measures = measures, threads = threads
    ))
  }
  finish <- function(i, run) {
    stored <- done[[i]]
    if (!is.null(store) && is.null(stored)) write_part(store, parts[[i]], run)
    done[[i]] <<- if (is.null(stored)) run else upgrade_part(stored, run)
    tick(1)
    if (!is.null(measures$statistics)) sweep_after(plan$n_sim)
  }
  run_jobs("run_part", waiting, job, finish, advice = if (is.null(store)) {
    "With {.arg checkpoint}, finished parts survive such a failure."
  } else {
    "Finished parts are stored. Set the plan again and repeat the call to resume."
  })
  owner <- function(name) vapply(parts, `[[`, 0L, name)
  lapply(seq_along(models), function(om) {
    lapply(rlang::set_names(seq_along(procedures), names(procedures)), function(mp) {
      join_runs(done[owner("om") == om & owner("mp") == mp])
    })
  })
}

# Whether a built-in procedure runs in one part.
runs_whole <- function(checkpoint, measures) {
  !uses_workers() && is.null(checkpoint) && is.null(measures$statistics)
}

# A user's procedure or statistic has all the years of its replicates in memory at once, so its run
# is always cut up.
list_parts <- function(n_models, procedures, plan, whole) {
  unlist(lapply(seq_len(n_models), function(om) {
    unlist(lapply(seq_along(procedures), function(mp) {
      size <- if (whole && procedures[[mp]]$rule != "custom") plan$n_sim else plan$chunk_size
      lapply(seq.int(1L, plan$n_sim, size), function(first) {
        list(om = om, mp = mp, first = as.integer(first), n = min(size, plan$n_sim - first + 1L))
      })
    }), recursive = FALSE)
  }), recursive = FALSE)
}

run_part <- function(job) {
  engine <- local_engine(job$model, job$n, job$seed, job$first, width = job$width)
  wanted <- wanted_results(job$model, job$measures, job$keep == "all")
  run_procedure(engine, job$mp, c(wanted, answers = job$first == 1), job$threads)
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
  run$state <- unique(unlist(lapply(runs, `[[`, "state")))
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
    tallies = lapply(rlang::set_names(names(parts[[1]]$tallies)), function(stock) {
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

# Nobody can be listening for progress unless progressr has been loaded.
progress_ticker <- function(steps, frame = parent.frame()) {
  if (!isNamespaceLoaded("progressr")) {
    return(function(amount) NULL)
  }
  progress <- progressr::progressor(steps, envir = frame)
  function(amount) if (amount > 0) progress(amount = amount)
}

# R would let its heap grow by half rather than collect the litter of work on this many replicates.
sweep_after <- function(n) if (n > 2e5) invisible(gc(full = FALSE))
