# No hash can show that a user's function still does the same, as it may reach a helper through
# get() or read a file. So a checkpoint runs some of its stored replicates again before it resumes.

proof_replicates <- 64L

# The run that is stored for each of `parts`, or NULL. `job(i)` is what would make part i.
proven_parts <- function(store, parts, job) {
  stored <- lapply(parts, read_part, store = store)
  done <- lapply(stored, `[[`, "run")
  present <- which(lengths(done) > 0)
  has_hash <- function(i) identical(stored[[i]][["mp"]] %||% store$first_mp, store$mp)
  is_first <- !duplicated(lapply(parts[present], `[`, c("om", "mp")))
  # A part is run again in full if its procedures had another hash, if version 0.1.0 stored fewer
  # tallies in it, or if its first replicates differ, as they do where a rule draws random numbers.
  is_doubted <- as.logical(Map(function(i, is_first) {
    !has_hash(i) || is.null(done[[i]]$tallies[[1]][["longest_below"]]) ||
      (is_first && !first_replicates_agree(job(i), done[[i]]))
  }, present, is_first))
  run_jobs("run_part", present[is_doubted], job, function(i, again) {
    if (!runs_agree(done[[i]], again)) {
      # Releases up to 0.2.0 did not seed a user's random numbers.
      is_unseeded <- is.null(stored[[i]][["mp"]]) && any(again$learnt$is_random)
      is_beyond_proof <- has_hash(i) && (is_unseeded || any(done[[i]]$learnt$is_erratic))
      refuse_or_trust(store, job(i), is_beyond_proof)
    }
    done[[i]] <<- completed_part(done[[i]], again)
  })
  done
}

first_replicates_agree <- function(job, run) {
  functions <- c(if (job$mp$rule == "custom") rule_parts(job$mp), job$measures$statistics)
  job[c("n", "keep", "turn")] <- list(min(job$n, proof_replicates), "summary", NULL)
  length(functions) == 0 || without_trace(
    variable_places(functions), tryCatch(runs_agree(run, run_part(job)), error = function(e) FALSE)
  )
}

# Whether the replicates that were run `again` have the tallies that were stored for them.
runs_agree <- function(run, again) {
  tallies <- function(run) lapply(c(list(run), run[["periods"]]), `[[`, "tallies")
  agree <- function(old, new) {
    if (is.list(old)) {
      return(length(new) > 0 && all(unlist(Map(agree, old, new[names(old) %||% TRUE]))))
    }
    old <- old[seq_along(new)]
    length(new) > 0 && isTRUE(all(abs(new - old) <= 1e-8 * pmax(abs(old), 1) | new == old))
  }
  agree(unname(tallies(run)), unname(tallies(again)))
}

refuse_or_trust <- function(store, job, is_beyond_proof) {
  name <- verbatim(encodeString(job$mp$name, quote = "\""))
  is_statistic <- job$mp$rule != "custom" && !is.null(job$measures$statistics)
  if (!is_beyond_proof) {
    refuse_checkpoint(
      store$folder, if (is_statistic) "statistics" else "mp",
      paste("Under", name, "its stored replicates do not come out the same again.")
    )
  }
  cli::cli_inform(paste(
    "The stored replicates of", name, "cannot be repeated, so only its code is known to be the same."
  ))
}

# A stored part keeps its own numbers, and gains those that an earlier release did not store.
completed_part <- function(run, again) {
  if (is.null(run$tallies[[1]][["longest_below"]])) {
    completed <- function(old, new) replace(new, names(old), as.list(old))
    run$tallies <- Map(completed, run$tallies, again$tallies[names(run$tallies)])
    run$limits <- again$limits
  }
  run
}
