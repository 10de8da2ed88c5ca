# Hands jobs, such as the parts of a run, to the workers of the current future::plan().

uses_workers <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# Calls finish(i, result) as the function named `task` is done with each job(i). `advice` is for
# when a worker fails.
run_jobs <- function(task, waiting, job, finish, advice = NULL) {
  if (uses_workers()) {
    run_on_workers(task, waiting, job, finish, advice)
  } else {
    for (i in waiting) finish(i, get(task)(job(i)))
  }
}

run_on_workers <- function(task, waiting, job, finish, advice) {
  build <- this_build()
  flying <- list()
  failure <- NULL
  # After a failure no more jobs are started, but those under way are still collected.
  attempt <- function(code) {
    tryCatch(code, error = function(e) {
      failure <<- failure %||% e
      waiting <<- integer()
      NULL
    })
  }
  on.exit(cancel_jobs(flying)) # after an interrupt, or a part that could not be stored
  while (length(flying) + length(waiting) > 0) {
    if (length(waiting) > 0 && length(flying) < future::nbrOfWorkers()) {
      i <- waiting[1]
      waiting <- waiting[-1]
      # A job can only be cancelled once it is on this list, and submitting takes a second or more.
      delay_interrupt(flying[[as.character(i)]] <- attempt(launch(task, job(i), build)))
    } else {
      flying <- collect_finished(flying, attempt, finish)
    }
  }
  if (inherits(failure, "pelagicmse_error")) stop(failure)
  if (!is.null(failure)) abort(c("A worker failed.", i = advice), parent = failure)
}

# Holds an interrupt back until `code` is done. A second one goes through at once.
delay_interrupt <- function(code) {
  is_held <- FALSE
  withCallingHandlers(code, interrupt = function(e) {
    if (!is_held) {
      is_held <<- TRUE
      tryInvokeRestart("resume")
    }
  })
  if (is_held) rlang::interrupt()
}

# Returns the futures that are still under way.
collect_finished <- function(flying, attempt, finish) {
  over <- Filter(function(i) !isFALSE(attempt(future::resolved(flying[[i]]))), names(flying))
  for (i in over) {
    run <- attempt(future::value(flying[[i]]))
    if (!is.null(run)) finish(as.integer(i), run)
  }
  if (length(over) == 0) Sys.sleep(0.01)
  flying[setdiff(names(flying), over)]
}

cancel_jobs <- function(futures) {
  left <- sum(!vapply(futures, function(x) isTRUE(try(cancel_job(x), silent = TRUE)), TRUE))
  if (left > 0) {
    cli::cli_inform(c(
      "{left} part{?s} could not be stopped on the workers, and will run to the end.",
      i = "Setting the plan again ends workers that the plan started. From version 1.40 of future, a
           cluster plan with {.code interrupts = TRUE} lets its jobs be stopped."
    ))
  }
}

# Whether the job is over. The future package can cancel a job from version 1.40.
cancel_job <- function(future) {
  if (future::resolved(future)) {
    return(TRUE)
  }
  registry <- if (inherits(future, "BatchtoolsFuture")) future$config$reg
  if (!is.null(registry$cluster.functions$killJob)) {
    suppressMessages(batchtools::killJobs(reg = registry))
    return(TRUE)
  }
  # cancel() returns the future whatever it did. It stops a job only if the plan has `interrupts`
  # and a way to make one; otherwise the job runs on, and must not pass for ended.
  backend <- future[["backend"]]
  methods <- lapply(
    setdiff(class(backend), "FutureBackend"), utils::getS3method,
    f = "interruptFuture", optional = TRUE, envir = asNamespace("future")
  )
  can_stop <- isTRUE(backend[["interrupts"]]) && any(lengths(methods) > 0)
  if (can_stop) getExportedValue("future", "cancel")(future)
  can_stop
}

# The job travels as bytes: unpacking it any sooner would load whichever copy of the package
# the worker finds first.
launch <- function(task, job, build) {
  globals <- list(
    work = worker_task, task = task, build = build, bytes = serialize(job, NULL, xdr = FALSE)
  )
  environment(globals$work) <- baseenv()
  future::future(
    quote(work(task, build, bytes)),
    substitute = FALSE, globals = globals, envir = baseenv(), seed = NULL
  )
}

this_build <- function() {
  path <- getNamespaceInfo("pelagicmse", "path")
  list(version = this_version(), path = path, installed = dir.exists(file.path(path, "Meta")))
}

# Runs on a worker, with base R alone until the package is loaded.
worker_task <- function(task, build, bytes) {
  if (!isNamespaceLoaded("pelagicmse") && !build$installed) {
    load_all <- getExportedValue("pkgload", "load_all")
    load_all(build$path, compile = FALSE, helpers = FALSE, attach = FALSE, quiet = TRUE)
  }
  package <- loadNamespace("pelagicmse", lib.loc = c(dirname(build$path), .libPaths()))
  version <- unname(getNamespaceVersion(package))
  if (version != build$version) {
    stop("The worker has pelagicmse ", version, ", not ", build$version, ".", call. = FALSE)
  }
  package[[task]](unserialize(bytes))
}
