#' Project an operating model under management procedures
#'
#' Replicate `i` uses draw `(i - 1) %% n + 1` of the model's `n`. Each random number depends
#' only on the seed, the replicate, the year and the process. So every procedure and model
#' meets the same luck, a replicate is the same however many are run, and on one machine the
#' results are identical for any number of threads. A long run can be interrupted.
#'
#' @param om Object from [operating_model()].
#' @param mp Object from [management_procedure()], or a list of them; names in the list
#'   label the results.
#' @param n_sim Integer: number of replicates.
#' @param seed Integer from 0. If `NULL`, one is taken from R's generator, which is
#'   otherwise left untouched.
#' @param threads Integer: threads to use.
#' @param keep String: `"all"` stores every year; `"summary"` stores only what
#'   [performance_table()] needs, about 200 bytes a replicate for the horizon and for each
#'   period.
#' @param max_memory Number: gigabytes that stored years may take. A larger run is refused
#'   before it starts.
#' @param checkpoint String: a folder in which each finished part is stored, so that the same
#'   call resumes a run that was cut short. `NULL` for none.
#' @param chunk_size Integer: replicates in one part of a run that is spread or stored.
#' @param statistics Named list of functions: statistics of your own; see [custom_statistics].
#' @param periods Named list of integer vectors: runs of years to measure besides the horizon.
#' @param low_tac Named numeric vector, kt: for each stock, the level below which a TAC is low.
#' @section Several processes or machines:
#' Under any [future::plan()] but the sequential one, parts go to its workers, each of which
#' uses `threads` threads. Workers need this same version of the package; after
#' `devtools::load_all()` they load the same folder. Results are identical to a serial run's,
#' provided that the workers have the same build on the same kind of processor, and that a
#' procedure of your own treats each replicate alone and draws no random numbers. Progress is
#' reported through the progressr package. An interrupt cancels the jobs that are under way, or
#' says how many it could not.
#'
#' A checkpoint is refused if the models, procedures, `n_sim`, `seed`, `keep`, `chunk_size` or
#' statistics differ from those that made it, if this processor lacks its instruction set, or if a
#' release since has corrected the engine's numbers. With `seed = NULL` its own seed is used.
#' Workers use the instruction set of the calling process; on a mixed cluster, set the option
#' `pelagicmse.width` to one that they all have.
#' @return A `pelagic_result`, for [performance_table()], [trajectories()],
#'   [catch_limits()], `summary()` and [autoplot()][autoplot.pelagic_result].
#' @examples
#' om <- operating_model("omp17")
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' result <- run_mse(om, procedures, n_sim = 1000, seed = 1)
#' result
#' summary(result)
#' @export
run_mse <- function(om, mp, n_sim = 1000, seed = NULL, threads = getOption("pelagicmse.threads", 2),
                    keep = "all", max_memory = 4, checkpoint = NULL, chunk_size = 10000,
                    statistics = NULL, periods = NULL, low_tac = NULL) {
  if (!missing(om) && rlang::is_bare_list(om)) {
    abort(c("{.arg om} is a list.", i = "Use {.fn run_grid} for several operating models."))
  }
  om <- check_class(om, "pelagic_om", "operating_model")
  measures <- check_measures(statistics, periods, low_tac, list(om))
  run_models(
    list(om), mp, measures, n_sim, seed, threads, keep, max_memory, checkpoint, chunk_size
  )[[1]]
}

# One result for each of `models`.
run_models <- function(models, mp, measures, n_sim, seed, threads, keep, max_memory, checkpoint,
                       chunk_size) {
  procedures <- as_procedures(mp)
  for (om in models) for (procedure in procedures) check_pairing(procedure, om)
  stored <- if (!is.null(checkpoint)) stored_inputs(checkpoint)
  plan <- list(
    n_sim = check_n_sim(n_sim), keep = check_choice(keep, c("all", "summary")),
    width = engine_width(stored$width), chunk_size = check_whole(chunk_size)
  )
  threads <- check_threads(threads)
  check_number(max_memory, finite = FALSE)
  if (keep == "all") {
    check_memory(sum(vapply(models, stored_bytes, 0, n_sim)) * length(procedures), max_memory)
  }
  plan$seed <- check_seed(seed %||% stored$seed)
  kept <- lapply(procedures, portable_procedure)
  portable <- portable_measures(measures)
  store <- if (!is.null(checkpoint)) {
    open_checkpoint(checkpoint, stored, models, procedures, portable, plan)
  }
  runs <- if (uses_workers()) {
    run_parts(models, kept, portable, plan, threads, store)
  } else {
    run_parts(models, procedures, measures, plan, threads, store)
  }
  if (length(models) * length(kept) > 1) note_twins(models, kept, runs)
  if (!is.null(measures)) note_idle_statistics(measures, unlist(runs, recursive = FALSE))
  for (name in names(kept)) {
    state <- unique(unlist(lapply(runs, function(x) x[[name]][["state"]])))
    tell_of_state(cli::cli_inform, name, state, "It was put back, so that every run starts alike.")
  }
  Map(function(om, runs) {
    do.call(new_object, c(
      list("pelagic_result", om = om, procedures = kept, runs = runs), plan,
      list(measures = portable, engine = engine_version, package_version = this_version())
    ))
  }, models, runs)
}

this_version <- function() unname(getNamespaceVersion("pelagicmse"))

check_n_sim <- function(n_sim) check_whole(n_sim, 1, 1e8)

check_threads <- function(threads) check_whole(threads, 1, 1024)

# Each stock has its numbers and catch at age and about 16 more columns, and each limit has its
# constraint and a few notes and observations.
stored_bytes <- function(om, n_sim) {
  ages <- sum(grepl("^n_[1-9][0-9]*$", names(om$draws$parameters))) + 1
  columns <- (2 * ages + 16) * length(om$stocks) + 6 * length(limits_of(fishery_of(om)))
  8 * columns * length(census_years(om)) * n_sim
}

check_memory <- function(bytes, max_memory) {
  if (bytes > max_memory * 1e9) {
    abort(c(
      "Storing every year takes {signif(bytes / 1e9, 2)} GB; {.arg max_memory} is {max_memory}.",
      i = "Use {.code keep = \"summary\"}, which gives the same performance table."
    ))
  }
}
