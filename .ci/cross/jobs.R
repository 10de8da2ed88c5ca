# The calls that the installed package makes to its engine, as jobs for driver.cpp.

# Runs `code`. Returns each job that the engine was given, with the numbers that it gave back.
record_jobs <- function(code) {
  inside <- asNamespace("pelagicmse")
  names <- c("engine_open", "engine_run", "engine_advise", "engine_forecast", "engine_retrace")
  real <- mget(names, inside)
  jobs <- list()
  note <- function(job, result) {
    numbers <- if (is.null(result$shortfall)) result else Filter(is.numeric, result$shortfall)
    jobs[[length(jobs) + 1]] <<- list(job = job, numbers = unlist(numbers, use.names = FALSE))
    result
  }
  spies <- list(
    engine_open = function(model, seed, first, n, reuse, width) {
      stopifnot(seed == 1, first == 1)
      engine <- real$engine_open(model, seed, first, n, reuse, width)
      structure(engine, opened = list(model = model, n = n, reuse = reuse))
    },
    engine_run = function(engine, procedure, decide, wanted, threads) {
      answers <- list()
      spy <- function(...) {
        answers <<- c(answers, list(decide(...)))
        answers[[length(answers)]]
      }
      result <- real$engine_run(engine, procedure, if (!is.null(decide)) spy, wanted, threads)
      job <- list(procedure = procedure, wanted = wanted, threads = threads, answers = answers)
      note(c(attr(engine, "opened"), job), result)
    },
    engine_advise = function(cases, width) {
      note(list(cases = cases), real$engine_advise(cases, width))
    },
    engine_forecast = function(cases, width) {
      note(list(options = cases), real$engine_forecast(cases, width))
    },
    engine_retrace = function(model, history, n_years, width) {
      job <- list(model = model, history = history, n_years = n_years)
      note(job, real$engine_retrace(model, history, n_years, width))
    }
  )
  put <- function(functions) {
    for (name in names) utils::assignInNamespace(name, functions[[name]], inside)
  }
  put(spies)
  on.exit(put(real))
  force(code)
  jobs
}

# As JobFile in driver.cpp reads it.
write_list <- function(x, con, name = "") {
  items <- if (is.list(x)) unclass(x)
  numbers <- if (is.numeric(x) || is.logical(x)) as.double(x) else numeric()
  writeBin(c(name, if (is.character(x) && length(x) > 0) x[[1]] else ""), con)
  writeBin(c(length(numbers), length(items)), con)
  writeBin(numbers, con)
  for (i in seq_along(items)) write_list(items[[i]], con, rlang::names2(items)[i])
}
