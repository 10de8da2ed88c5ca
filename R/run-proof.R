# No hash can show that a user's function still does the same, as it may reach a helper through
# get() or read a file. So a checkpoint runs some of its stored replicates again before it resumes,
# and so does a tuned procedure before it is used.

proof_replicates <- 64L

# The run that is stored for each of `parts`, or NULL. `job(i)` is what would make part i.
proven_parts <- function(store, parts, job) {
  stored <- lapply(parts, read_part, store = store)
  done <- lapply(stored, `[[`, "run")
  present <- which(lengths(done) > 0)
  # The limits that tuned procedures bring may be other than those that were counted.
  spans <- function(i) names(job(i)$wanted$spans)[-1]
  for (i in present) done[[i]]$periods <- only_spans(done[[i]]$periods, spans(i))
  has_hash <- function(i) identical(stored[[i]][["mp"]] %||% store$first_mp, store$mp)
  is_first <- !duplicated(lapply(parts[present], `[`, c("om", "mp")))
  is_users <- function(job) job$mp$rule == "custom" || length(job$wanted$tasks) > 0
  # A part is run again in full if its procedures had another hash, if it has fewer tallies than
  # are wanted, or if its first replicates differ, as they do where a rule draws random numbers.
  is_doubted <- as.logical(Map(function(i, is_first) {
    is_short <- is.null(done[[i]]$tallies[[1]][["longest_below"]]) ||
      !all(spans(i) %in% names(done[[i]]$periods))
    !has_hash(i) || is_short ||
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

only_spans <- function(periods, names) {
  is_wanted <- names(periods) %in% names
  if (any(is_wanted)) periods[is_wanted]
}

# A run of the first replicates of a `job`, which leaves no trace; or NULL if it fails.
first_replicates <- function(job) {
  functions <- c(if (job$mp$rule == "custom") rule_parts(job$mp), task_functions(job$wanted))
  job[c("n", "keep", "turn")] <- list(min(job$n, proof_replicates), "summary", NULL)
  without_trace(variable_places(functions), tryCatch(run_part(job), error = function(e) NULL))
}

task_functions <- function(wanted) {
  rlang::set_names(lapply(wanted$tasks, `[[`, "f"), vapply(wanted$tasks, `[[`, "", "name"))
}

# The tallies by which a user's procedure is known to be the one of its `tuning`.
tuning_proof <- function(mp, tuning) {
  om <- searched_models(tuning)[[1]]
  first_replicates(list(
    model = engine_model(om), wanted = wanted_results(om), mp = mp, seed = tuning$seed, first = 1L,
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
    is_alike <- !is.null(new) && identical(is.na(old), is.na(new))
    if (is_alike) max(0, abs(new - old) / pmax(abs(old), 1e-3), na.rm = TRUE) else Inf
  }
  spans <- names(run[["periods"]])
  tallies <- function(x) lapply(c(list(x), unname(x[["periods"]][spans])), `[[`, "tallies")
  gap(tallies(run), tallies(again))
}

# Another machine agrees only to rounding error.
runs_agree <- function(run, again) isTRUE(tally_gap(run, again) <= 1e-6)

refuse_or_trust <- function(store, mp, is_beyond_proof, run, again) {
  if (!is_beyond_proof) {
    name <- verbatim(encodeString(mp$name, quote = "\""))
    why <- paste("Under", name, "its stored replicates do not come out the same again.")
    is_statistic <- runs_agree(built_in_tallies(run), again)
    refuse_checkpoint(store$folder, if (is_statistic) "statistics" else "mp", why)
  }
  cli::cli_inform(
    "The stored replicates of {.val {mp$name}} cannot be repeated, so only its code was compared."
  )
}

built_in_tallies <- function(run) {
  list(tallies = lapply(run$tallies, function(x) x[!startsWith(names(x), own_column(""))]))
}
