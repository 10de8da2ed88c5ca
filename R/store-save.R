#' Save, load and rerun
#'
#' `save_mse()` stores an operating model, fit, procedure, result, grid or trade-off curve.
#' The file is written whole, or else there is an error and any old file stays. It carries its
#' format version, the package version, a checksum, the seed and `input_hash(x)`. Every later
#' release opens it. A procedure of your own is stored with the objects that its functions use.
#'
#' `rerun_mse()` runs a result or grid again from the inputs that it holds, on the same
#' instruction set if this processor has it, and warns if any number differs.
#'
#' A saved file can hold R code, so load only files that you trust.
#'
#' @param x The object. For `rerun_mse()`, one from [run_mse()] or [run_grid()].
#' @param file String: a path, by convention ending in `.rds`. It is replaced if it exists.
#' @inheritParams run_mse
#' @return `save_mse()`: `file`, invisibly. `load_mse()`: the object. `rerun_mse()`: a new
#'   result or grid. `input_hash()`: a string, the MD5 hash of everything that decides the
#'   object's numbers.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), 100, seed = 1)
#' file <- save_mse(result, tempfile(fileext = ".rds"))
#' again <- rerun_mse(load_mse(file))
#' identical(performance_table(again), performance_table(result))
#' input_hash(result)
#' @export
save_mse <- function(x, file) {
  hash <- input_hash(x)
  check_output(file)
  if (inherits(x, "pelagic_mp")) x <- portable_procedure(x)
  write_sealed(x, file, "saved object", seed = record_of(x)[["seed"]], input_hash = hash)
}

#' @rdname save_mse
#' @export
load_mse <- function(file) {
  x <- upgrade(read_sealed(file, "saved object"))
  if (data.table::is.data.table(x)) data.table::setalloccol(x) else x
}

# The list that holds an object's seed and package version, if it has them.
record_of <- function(x) attr(x, "search") %||% x[["tuning"]] %||% x[["results"]][[1]] %||% x

#' @rdname save_mse
#' @export
input_hash <- function(x) {
  check_given(x, "x")
  fingerprint(inputs_of(x))
}

inputs_of <- function(x) {
  kinds <- paste0("pelagic_", c("om", "draws", "mp", "result", "grid", "trade_off"))
  kind <- intersect(class(x), kinds)
  if (length(kind) == 0) {
    abort("{.arg x} must be a model, fit, procedure, result, grid or curve, not {.cls {class(x)}}.")
  }
  switch(sub("pelagic_", "", kind),
    om = model_inputs(x),
    draws = x[c("parameters", "history")],
    mp = procedure_inputs(portable_procedure(x)),
    result = list(
      inputs_of(x$om), unname(lapply(x$procedures, procedure_inputs)),
      c(x[c("n_sim", "seed")], x[["measures"]])
    ),
    grid = list(unname(lapply(x$results, inputs_of)), unname(x$weights)),
    trade_off = {
      search <- search_behind(x, "x")
      models <- unname(lapply(searched_models(search), inputs_of))
      list(
        if (length(models) == 1) models[[1]] else models, inputs_of(search$mp), search$arguments,
        search$seed
      )
    }
  )
}

#' @rdname save_mse
#' @export
rerun_mse <- function(x, threads = getOption("pelagicmse.threads", 2)) {
  check_class(x, c("pelagic_result", "pelagic_grid"), "run_mse")
  if (inherits(x, "pelagic_grid")) {
    return(replace(x, "results", list(lapply(x$results, rerun_mse, threads))))
  }
  withr::local_options(pelagicmse.width = engine_width(x$width))
  x <- upgrade(x)
  again <- said_already(run_models(
    list(x$om), x$procedures, x[["measures"]], x$n_sim, x$seed, threads, x$keep, Inf, NULL,
    x$chunk_size
  ))[[1]]
  # An earlier release stored fewer tallies.
  tallies <- function(res) {
    unlist(use.names = FALSE, Map(function(run, stored) {
      list(Map(function(t, old) t[names(old)], run$tallies, stored$tallies), run[["periods"]])
    }, res$runs, x$runs))
  }
  gap <- max(abs(tallies(again) - tallies(x)) / pmax(abs(tallies(x)), 1e-3))
  if (gap > 0) {
    cli::cli_warn(c(
      "The rerun differs from the stored result, by up to {signif(gap, 2)} of a value.",
      i = "Stored: version {x$package_version}, {x$width}. Now: {this_version()}, {again$width}."
    ), class = "pelagicmse_rerun_differs")
  }
  again
}
