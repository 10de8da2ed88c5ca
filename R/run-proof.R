# No hash can show that a user's function still does the same, as it may reach a helper through
# get() or read a file. So a checkpoint runs some of its stored replicates again before it resumes,
# and so does a tuned procedure before it is used.

proof_replicates <- 64L

# The run that is stored for each of `parts`, or NULL. `job(i)` is what would make part i.
proven_parts <- function(store, parts, job) {
  stored <- lapply(parts, read_part, store = store)
  done <- lapply(stored, `[[`, "run")
  present <- which(lengths(done) > 0)
  has_hash <- function(i) identical(stored[[i]][["mp"]] %||% store$first_mp, store$mp)
  is_first <- !duplicated(lapply(parts[present], `[`, c("om", "mp")))
  is_users <- function(job) job$mp$rule == "custom" || !is.null(job$measures$statistics)
  # A part is run again in full if its procedures had another hash, if version 0.1.0 stored fewer
  # tallies in it, or if its first replicates differ, as they do where a rule draws random numbers.
  is_doubted <- as.logical(Map(function(i, is_first) {
    !has_hash(i) || is.null(done[[i]]$tallies[[1]][["longest_below"]]) ||
      (is_first && is_users(job(i)) && !runs_agree(done[[i]], first_replicates(job(i))))
  }, present, is_first))
  run_jobs("run_part", present[is_doubted], job, function(i, again) {
    if (!runs_agree(done[[i]], again)) {
      # Releases up to 0.2.0 did not seed a user's random numbers.
      is_unseeded <- is.null(stored[[i]][["mp"]]) && any(again$learnt$is_random)
      is_beyond_proof <- has_hash(i) && (is_unseeded || any(done[[i]]$learnt$is_erratic))
      refuse_or_trust(store, job(i)$mp, is_beyond_proof, done[[i]], again)
    }
    done[[i]] <<- again
  })
  done
}

# A run of the first replicates of a `job`, which leaves no trace; or NULL if it fails.
first_replicates <- function(job) {
  functions <- c(if (job$mp$rule == "custom") rule_parts(job$mp), job$measures$statistics)
  job[c("n", "keep", "turn")] <- list(min(job$n, proof_replicates), "summary", NULL)
  without_trace(variable_places(functions), tryCatch(run_part(job), error = function(e) NULL))
}

# The tallies by which a user's procedure is known to be the one of its `tuning`.
tuning_proof <- function(mp, tuning) {
  first_replicates(list(
    model = engine_model(searched_models(tuning)[[1]]), mp = mp, seed = tuning$seed, first = 1L,
    n = tuning$arguments$n_sim, width = engine_width(), threads = 1L
  ))["tallies"]
}

warn_if_not_as_tuned <- function(mp) {
  proof <- mp[["tuning"]][["proof"]][[as.character(engine_version)]]
  if (!is.null(proof) && !runs_agree(proof, tuning_proof(mp, mp$tuning) %||% proof)) {
    cli::cli_warn(c(
      "Procedure {.val {mp$name}} no longer gives the limits that it was tuned with.",
      i = "Has a file, an option or an object that it reads changed? Restore it, or tune again."
    ), class = "pelagicmse_not_as_tuned")
  }
}

# The largest gap between a stored run's tallies and those of its replicates that were run `again`,
# as a share of a value. An earlier release stored fewer tallies.
tally_gap <- function(run, again) {
  gap <- function(old, new) {
    if (is.list(old)) {
      return(max(0, unlist(Map(gap, old, as.list(new)[names(old) %||% TRUE]))))
    }
    old <- old[seq_along(new)]
    if (is.null(new)) Inf else max(abs(new - old) / pmax(abs(old), 1e-3))
  }
  tallies <- function(run) lapply(c(list(run), unname(run[["periods"]])), `[[`, "tallies")
  gap(tallies(run), tallies(again))
}

# Another machine agrees only to rounding error.
runs_agree <- function(run, again) isTRUE(tally_gap(run, again) <= 1e-6)

refuse_or_trust <- function(store, mp, is_beyond_proof, run, again) {
  if (!is_beyond_proof) {
    name <- verbatim(encodeString(mp$name, quote = "\""))
    built_in <- lapply(run$tallies, function(x) x[!startsWith(names(x), own_column(""))])
    why <- paste("Under", name, "its stored replicates do not come out the same again.")
    is_statistic <- runs_agree(list(tallies = built_in), again["tallies"])
    refuse_checkpoint(store$folder, if (is_statistic) "statistics" else "mp", why)
  }
  cli::cli_inform(
    "The stored replicates of {.val {mp$name}} cannot be repeated, so only its code was compared."
  )
}
