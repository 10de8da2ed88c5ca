# Cuts a run into parts (a model, a procedure and a range of replicates), has each done here
# or by a worker, and puts them together again.

# For each model, a run for each procedure. `store` is a checkpoint, or NULL.
run_parts <- function(models, procedures, measures, plan, threads, store) {
  parts <- list_parts(length(models), procedures, plan, runs_whole(store, measures))
  wanted <- lapply(models, wanted_results, measures)
  job <- function(i) {
    part <- parts[[i]]
    mp <- replace(untuned(procedures[[part$mp]]), "name", names(procedures)[part$mp])
    c(part[c("first", "n")], plan, list(
      model = engine_model(models[[part$om]]), mp = mp, wanted = wanted[[part$om]],
      threads = threads, turn = mixing_turn((part$first - 1) %/% plan$chunk_size)
    ))
  }
  done <- if (is.null(store)) vector("list", length(parts)) else proven_parts(store, parts, job)
  waiting <- which(lengths(done) == 0)
  tick <- progress_ticker(length(parts))
  tick(length(parts) - length(waiting))
  finish <- function(i, run) {
    if (!is.null(store)) write_part(store, parts[[i]], run)
    done[[i]] <<- run
    tick(1)
    if (length(own_functions(measures)) > 0) sweep_after(plan$n_sim)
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
  !uses_workers() && is.null(checkpoint) && length(own_functions(measures)) == 0
}

# A user's procedure or statistic has all the years of its replicates in memory at once, so its run
# is always cut up.
list_parts <- function(n_models, procedures, plan, whole) {
  unlist(recursive = FALSE, Map(function(om, mp) {
    size <- if (whole && procedures[[mp]]$rule != "custom") plan$n_sim else plan$chunk_size
    lapply(replicate_ranges(plan$n_sim, size), function(range) c(list(om = om, mp = mp), range))
  }, rep(seq_len(n_models), each = length(procedures)), seq_along(procedures)))
}

# Nobody can be listening for progress unless progressr has been loaded.
progress_ticker <- function(steps, frame = parent.frame()) {
  if (!isNamespaceLoaded("progressr")) {
    return(function(amount) NULL)
  }
  progress <- progressr::progressor(steps, envir = frame)
  function(amount) if (amount > 0) progress(amount = amount)
}
