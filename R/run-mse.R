#' Simulate an operating model under management procedures
#'
#' Runs a management strategy evaluation. In each simulated year the stocks are surveyed, the
#' procedure sets catch limits from those surveys, the fleet fishes, and the fish die, grow and
#' spawn. One such future is a *replicate*, and many replicates show the range of what could happen
#' under each procedure.
#'
#' Each replicate takes its parameters from one of the model's posterior draws. The first replicate
#' uses the first draw, the second uses the second, and so on, starting again when the draws run
#' out. You get a warning if the draws are sorted by an alternative, and `n_sim` upsets their
#' weights.
#'
#' Every procedure and every model meets the same luck, which means the same random variation in
#' recruitment, survey error and so on. That is because each random number depends only on the seed,
#' the replicate, the year and the process that it is for. A difference between two procedures is
#' therefore not due to one having had better years. It also follows that a replicate is the same
#' however many others are run, and that on one machine the results are identical for any number of
#' threads. [custom_procedures] explains the random numbers that a rule of your own may draw.
#'
#' A long run can be interrupted.
#'
#' @param om Object from [operating_model()].
#' @param mp Object from [management_procedure()], or a list of them. Any names in the list label
#'   the results.
#' @param n_sim Integer: the number of replicates, or simulated futures, up to 100 million.
#' @param seed Integer, 0 or more: the seed of the random numbers. The same seed gives the same
#'   results. If it is `NULL`, a seed is taken from R's random number generator, which is otherwise
#'   left untouched.
#' @param threads Integer: the number of threads, which is how many processor cores to use at once.
#' @param keep String: `"all"` stores every year of every replicate. `"summary"` stores only what
#'   [performance_table()] needs, which is about 200 bytes a replicate, and as much again for each
#'   of `periods`.
#' @param max_memory Number: the most memory that the results may take, in gigabytes. A larger run
#'   is refused before it starts.
#' @param checkpoint String: a folder in which to store each part of the run as it finishes. If the
#'   run is cut short, the same call then resumes it. `NULL` stores nothing.
#' @param chunk_size Integer: the number of replicates in one part of a run that is spread over
#'   workers or stored in a checkpoint. A run may have up to 100,000 parts.
#' @param statistics Named list of functions: performance statistics of your own; see
#'   [custom_statistic()].
#' @param periods Named list of integer vectors, such as `list(short = 2025:2029)`: runs of years
#'   over which to measure performance, as well as over the model's whole horizon.
#' @param low_tac Numeric vector named by stock, in thousand tonnes: the level below which a total
#'   allowable catch (TAC) counts as low, for the statistic `low_tac_frequency`.
#' @param risk Object from [risk_limit()], a named list of them, or numbers named by stock: the
#'   limits to count and to judge the procedures by. `NULL` is those that they were tuned to, if
#'   any.
#' @section Several processes or machines:
#' A large run can be spread over *workers*, which are other R processes on this machine or on a
#' cluster. Choose them with [future::plan()]. Under any plan but the sequential one, the parts of
#' the run go to the workers, and each worker uses `threads` threads. Workers need this same version
#' of the package; after `devtools::load_all()`, they load it from the same folder.
#'
#' The results are identical to those of a run in one process, on two conditions. The workers must
#' have the same build of the package on the same kind of processor, and a procedure of your own
#' that draws random numbers must have the same `chunk_size`. Workers use the same instruction set
#' as the calling process, so on a cluster of mixed processors, set the option `pelagicmse.width`
#' (see [pelagicmse-package]) to one that they all have.
#'
#' The objects that your functions use go to the workers with them. One that is reached only through
#' a string, as in `get("cap")`, does not, unless the procedure has been tuned.
#'
#' Progress is reported through the progressr package. An interrupt cancels the jobs that are under
#' way, or says how many it could not cancel. It can cancel those of a scheduler and, from version
#' 1.40 of the future package, those of `multisession`. A `cluster` plan needs `interrupts = TRUE`.
#'
#' A checkpoint is refused if the models, procedures, `n_sim`, `seed`, `keep`, `chunk_size`,
#' statistics or risks differ from those that made it. It is also refused if this processor lacks
#' the instruction set that it was made with, or if a later release of the package has corrected the
#' simulation's numbers. With `seed = NULL`, the checkpoint's own seed is used.
#'
#' Before a run with a procedure or a statistic of your own resumes, its first 64 stored replicates
#' are run again, and must come out the same. If the code or its outside objects have changed, even
#' by a longer log, all the stored parts are run again for that test.
#' @return A result, of class `pelagic_result`. Read its statistics with [performance_table()] or
#'   `summary()`, and its simulated years with [trajectories()] and [catch_limits()]. Plot it with
#'   [autoplot()][autoplot.pelagic_result].
#' @examples
#' om <- operating_model("omp17")
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' result <- run_mse(om, procedures, n_sim = 1000, seed = 1)
#' result
#' summary(result)
#' @export
run_mse <- function(om, mp, n_sim = 1000, seed = NULL, threads = getOption("pelagicmse.threads", 2),
                    keep = "all", max_memory = getOption("pelagicmse.max_memory", 4),
                    checkpoint = NULL, chunk_size = 10000, statistics = NULL, periods = NULL,
                    low_tac = NULL, risk = NULL) {
  if (!missing(om) && rlang::is_bare_list(om)) {
    abort(c("{.arg om} is a list.", i = "Use {.fn run_grid} for several operating models."))
  }
  om <- check_class(om, "pelagic_om", "operating_model")
  measures <- check_measures(statistics, periods, low_tac, list(om))
  procedures <- as_procedures(mp)
  measures <- with_risk(measures, risk, procedures, list(om))
  run_models(
    list(om), procedures, measures, n_sim, seed, threads, keep, max_memory, checkpoint, chunk_size
  )[[1]]
}

# One result for each of `models`.
run_models <- function(models, procedures, measures, n_sim, seed, threads, keep, max_memory,
                       checkpoint, chunk_size) {
  for (om in models) for (procedure in procedures) check_pairing(procedure, om)
  lapply(procedures, warn_if_not_as_tuned)
  stored <- if (!is.null(checkpoint)) stored_inputs(checkpoint)
  plan <- list(
    n_sim = check_n_sim(n_sim), keep = check_choice(keep, c("all", "summary")),
    width = engine_width(stored$width), chunk_size = check_whole(chunk_size)
  )
  threads <- check_threads(threads)
  check_number(max_memory, finite = FALSE)
  check_run_size(models, procedures, measures, plan, runs_whole(checkpoint, measures), max_memory)
  plan$seed <- check_seed(seed %||% stored$seed)
  kept <- lapply(procedures, portable_procedure)
  portable <- portable_measures(measures)
  store <- if (!is.null(checkpoint)) {
    open_checkpoint(checkpoint, stored, models, kept, portable, plan)
  }
  runs <- with_memory_named(if (uses_workers()) {
    run_parts(models, kept, portable, plan, threads, store)
  } else {
    run_parts(models, procedures, measures, plan, threads, store)
  })
  if (length(models) * length(kept) > 1) note_twins(models, kept, runs)
  all <- unlist(runs, recursive = FALSE, use.names = FALSE)
  if (!is.null(measures)) note_idle_statistics(measures, all)
  tell_remarks(unlist(lapply(all, function(run) run$learnt$remarks)))
  results <- Map(function(om, runs) {
    runs <- Map(with_answers_checked, runs, kept, list(om))
    do.call(new_object, c(
      list("pelagic_result", om = om, procedures = kept, runs = runs), plan,
      list(measures = portable, engine = engine_version, package_version = this_version())
    ))
  }, models, runs)
  for (text in blind_sentences(results, identity)) note_unused("{text}")
  results
}

# A run, less what was learnt of a user's functions but for the limits that it `sets`. A limit that
# is too large soon empties the stock, so its first two values tell, and later ones only if they are
# far beyond any luck. One that is too small is so in every year.
with_answers_checked <- function(run, mp, om) {
  answers <- unlist(run$learnt$answers)
  set <- answers[which(answers > 0)]
  if (length(set) > 0) {
    by_limit <- split(unname(set), in_order(names(set)))
    yardsticks <- fishery_of(om)$yardsticks(om)
    highest <- lapply(by_limit, max)
    warn_of_answers(lapply(by_limit, utils::head, 2), high_ends(yardsticks), mp) %||%
      warn_of_answers(highest, lapply(yardsticks, widened, c(1, 5)), mp)
  }
  run$sets <- unique(names(answers))
  run[names(run) != "learnt"]
}
