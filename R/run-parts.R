# Cuts a run into parts (a model, a procedure and a range of replicates), has each done here
# or by a worker, and puts them together again.

# For each model, a run for each procedure. `store` is a checkpoint, or NULL.
run_parts <- function(models, procedures, plan, threads, store) {
  spread <- uses_workers()
  parts <- list_parts(length(models), procedures, plan, whole = !spread && is.null(store))
  tick <- progress_ticker(length(parts))
  done <- lapply(parts, function(part) if (!is.null(store)) read_part(store, part))
  waiting <- which(vapply(done, is.null, TRUE))
  tick(length(parts) - length(waiting))
  job <- function(i) {
    part <- parts[[i]]
    mp <- untuned(procedures[[part$mp]])
    c(part[c("first", "n")], plan, list(
      model = engine_model(models[[part$om]]), mp = mp, threads = threads
    ))
  }
  finish <- function(i, run) {
    if (!is.null(store)) write_part(store, parts[[i]], run)
    done[[i]] <<- run
    tick(1)
  }
  if (spread) {
    run_on_workers(waiting, job, finish, !is.null(store))
  } else {
    for (i in waiting) finish(i, run_part(job(i)))
  }
  owner <- function(name) vapply(parts, `[[`, 0L, name)
  lapply(seq_along(models), function(om) {
    lapply(rlang::set_names(seq_along(procedures), names(procedures)), function(mp) {
      join_runs(done[owner("om") == om & owner("mp") == mp])
    })
  })
}

# A user's procedure holds all its replicates in memory at once, so it is always cut up.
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
  run_procedure(engine, job$mp, job$keep == "all", job$threads)
}

join_runs <- function(runs) {
  run <- runs[[1]]
  if (length(runs) == 1) {
    return(run)
  }
  join <- function(pick) {
    pieces <- lapply(runs, pick)
    lapply(rlang::set_names(unique(unlist(lapply(pieces, names)))), function(name) {
      # A procedure may report exceptional circumstances only in the parts that have some.
      unlist(lapply(pieces, function(piece) piece[[name]] %||% (0 * piece[[1]])))
    })
  }
  run$events <- join(function(x) x$events)
  for (stock in names(run$tallies)) run$tallies[[stock]] <- join(function(x) x$tallies[[stock]])
  for (name in intersect(c("trajectories", "limits"), names(run))) {
    run[[name]] <- rbindlist(lapply(runs, `[[`, name))
  }
  run
}

# Nobody can be listening for progress unless progressr has been loaded.
progress_ticker <- function(steps, frame = parent.frame()) {
  if (!isNamespaceLoaded("progressr")) {
    return(function(amount) NULL)
  }
  progress <- progressr::progressor(steps, envir = frame)
  function(amount) if (amount > 0) progress(amount = amount)
}
