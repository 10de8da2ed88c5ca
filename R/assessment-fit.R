# Compiles the assessment and finds its posterior mode.

# The template is compiled on first use and kept in the user's cache, under a name that
# changes with its source and with the tools that built it.
load_assessment <- function() {
  if ("pelagicmse_fit" %in% names(getLoadedDLLs())) {
    return(invisible())
  }
  require_packages("TMB", "Fitting an operating model")
  sources <- list.files(system.file("tmb", package = "pelagicmse"), full.names = TRUE)
  versions <- lapply(c("base", "TMB", "Matrix"), function(p) format(utils::packageVersion(p)))
  key <- rlang::hash(list(unname(tools::md5sum(sources)), versions, R.version$platform))
  folder <- file.path(tools::R_user_dir("pelagicmse", "cache"), key)
  dll <- file.path(folder, paste0("pelagicmse_fit", .Platform$dynlib.ext))
  if (!file.exists(dll)) compile_assessment(sources, dll)
  dyn.load(dll)
  invisible()
}

compile_assessment <- function(sources, dll) {
  cli::cli_inform("Compiling the assessment model. This is needed once, and takes about a minute.")
  build <- withr::local_tempdir()
  file.copy(sources, build, copy.mode = FALSE)
  withr::local_dir(build)
  withr::local_envvar(R_TESTS = "", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  code <- "TMB::compile('pelagicmse_fit.cpp', flags = '-O2 -w')"
  rscript <- file.path(R.home("bin"), "Rscript")
  system2(rscript, c("-e", shQuote(code)), stdout = "log", stderr = "log")
  if (!file.exists(basename(dll))) {
    log <- paste(utils::tail(readLines("log"), 15), collapse = "\n")
    abort(c("The assessment model did not compile; TMB needs a C++ compiler.", x = "{log}"))
  }
  if (!dir.exists(dirname(dll))) dir.create(dirname(dll), recursive = TRUE)
  tryCatch(write_bytes(file_bytes(basename(dll)), dll), pelagicmse_write_failed = function(e) {
    abort(parent = e$parent, c(
      "The compiled model could not be stored in {.path {dirname(dll)}}.",
      i = "Set the environment variable R_USER_CACHE_DIR to a folder you can write to."
    ))
  })
  Sys.chmod(dll, "755")
}

# The TMB objective over the estimated parameters, on their own scale or the sampler's.
assessment_objective <- function(model, unconstrained = FALSE) {
  load_assessment()
  p <- model$parameters
  bounded <- p$estimated & is.finite(p$lower)
  start <- p$start
  if (unconstrained) start[p$estimated] <- unconstrain(start[p$estimated], model)
  TMB::MakeADFun(
    c(model$data, list(
      lower = ifelse(bounded, p$lower, -Inf), upper = p$upper,
      unconstrained = as.integer(unconstrained)
    )),
    list(packed = start),
    map = list(packed = factor(ifelse(p$estimated, seq_along(start), NA))),
    DLL = "pelagicmse_fit", silent = TRUE
  )
}

estimated_parameters <- function(model) rows_of(model$parameters, estimated = TRUE)

unconstrain <- function(x, model) {
  p <- estimated_parameters(model)
  share <- pmin(pmax((x - p$lower) / (p$upper - p$lower), 0.01), 0.99)
  ifelse(is.finite(p$lower), stats::qlogis(share), x)
}

minimise <- function(objective, start, lower = -Inf, upper = Inf, hessian = NULL, scale = 1) {
  # Trial points where the model is undefined are part of a normal search.
  value <- function(x) {
    result <- objective$fn(x)
    if (is.finite(result)) result else Inf
  }
  stats::nlminb(
    start, value, objective$gr, hessian,
    lower = lower, upper = upper, scale = scale, control = list(eval.max = 5000, iter.max = 3000)
  )
}

fit_mode <- function(model) {
  objective <- assessment_objective(model)
  p <- estimated_parameters(model)
  width <- ifelse(is.finite(p$lower), p$upper - p$lower, 1)
  lower <- p$lower + 1e-6 * width
  upper <- p$upper - 1e-6 * width
  search <- function(start) {
    found <- minimise(objective, start, lower, upper, scale = 1 / pmax(1, width / 10))
    minimise(objective, found$par, lower, upper, objective$he)
  }
  # The hockey stick's corner can settle between any two observed biomasses.
  corners <- if ("b_ratio" %in% p$name) c(0.03, 0.08, 0.15, 0.3, 0.5) else NA
  found <- lapply(corners, function(b) search(replace(p$start, p$name == "b_ratio", b)))
  best <- found[[which.min(vapply(found, `[[`, 0, "objective"))]]
  par <- rlang::set_names(best$par, p$label)
  at_bound <- par - lower < 1e-5 * width | upper - par < 1e-5 * width
  hessian <- objective$he(best$par)[!at_bound, !at_bound]
  covariance <- tryCatch(chol2inv(chol(hessian)), error = function(e) NULL)
  list(
    par = par, objective = best$objective, at_bound = at_bound, covariance = covariance,
    gradient = rlang::set_names(drop(objective$gr(best$par)), p$label)[!at_bound],
    report = model_report(objective, best$par)
  )
}

model_report <- function(objective, par) {
  report <- objective$report(par)
  rlang::set_names(report, sub("population.", "", names(report), fixed = TRUE))
}
