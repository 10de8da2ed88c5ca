#' Save, load and rerun
#'
#' These functions keep a record of an analysis that can be opened, and checked, years later.
#' `save_mse()` stores an operating model, a fit, a procedure, a result, a grid, a trade-off curve,
#' or one or a list of [risk_limit()], and `load_mse()` reads it back. Every later release of the
#' package will open the file.
#'
#' The file is either written whole, or there is an error and any old file stays as it was. It
#' records the version of its format and of the package, a checksum that reveals damage, the seed
#' and `input_hash(x)`. A procedure of your own is stored together with the objects that its
#' functions use.
#'
#' `rerun_mse()` runs a result or a grid again from the inputs that it holds, and warns if any
#' number differs. It uses the same instruction set as the first run (see the options in
#' [pelagicmse-package]), if this processor has it.
#'
#' `input_hash()` gives a short fingerprint of an object's inputs. Quote it to show that two people
#' ran the same analysis.
#'
#' A saved file can hold R code, so load only files that you trust.
#'
#' @param x The object to save or to fingerprint. For `rerun_mse()`, it is an object from
#'   [run_mse()] or [run_grid()].
#' @param file String: the path of the file, which by convention ends in `.rds`. `save_mse()`
#'   replaces the file if it exists.
#' @inheritParams run_mse
#' @return `save_mse()` returns `file`, invisibly. `load_mse()` returns the object that was saved,
#'   and `rerun_mse()` a new result or grid. `input_hash()` returns a string, the MD5 hash of
#'   everything that decides the object's numbers.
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
  if (inherits(x, "pelagic_limit")) x <- portable_limit(x)
  if (rlang::is_bare_list(x)) x <- lapply(x, portable_limit)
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
  switch(if (inherits(x, "pelagic_draws")) "draws" else sub("pelagic_", "", class(x)[1]),
    om = model_inputs(x),
    draws = x[c("parameters", "history")],
    mp = procedure_inputs(portable_procedure(x)),
    result = list(
      inputs_of(x$om), unname(lapply(x$procedures, procedure_inputs)),
      c(x[c("n_sim", "seed")], hashed_measures(x[["measures"]]))
    ),
    limit = unclass(portable_limit(x))[names(formals(risk_limit))],
    list = if (is_limit_list(x)) lapply(x, inputs_of) else refuse_input(x),
    reference = list(inputs_of(x$om), reference_arguments(x)),
    grid = list(unname(lapply(x$results, inputs_of)), unname(x$weights)),
    trade_off = {
      search <- search_behind(x, "x")
      models <- unname(lapply(searched_models(search), inputs_of))
      risk <- search$arguments$risk
      if (is.list(risk)) search$arguments$risk <- unname(inputs_of(risk))
      list(
        if (length(models) == 1) models[[1]] else models, inputs_of(search$mp), search$arguments,
        search$seed
      )
    },
    refuse_input(x)
  )
}

reference_arguments <- function(x) unclass(x)[c("trigger", "n_sim", "seed", "f", "n_years")]

is_limit_list <- function(x) length(x) > 0 && all(vapply(x, inherits, TRUE, "pelagic_limit"))

refuse_input <- function(x) {
  abort(
    "{.arg x} must be a model, fit, procedure, result, grid or curve, or limits or reference points,
     not {.cls {class(x)}}."
  )
}

#' @rdname save_mse
#' @export
rerun_mse <- function(x, threads = getOption("pelagicmse.threads", 2)) {
  check_class(x, c("pelagic_result", "pelagic_grid"), "run_mse")
  if (inherits(x, "pelagic_grid")) {
    return(replace(x, "results", list(lapply(x$results, rerun_mse, threads))))
  }
  x <- upgrade(x)
  again <- run_again(x, x[["measures"]], x$keep, threads)
  gap <- max(unlist(Map(tally_gap, x$runs, again$runs)))
  if (gap > 0) {
    cli::cli_warn(c(
      "The rerun differs from the stored result, by up to {signif(gap, 2)} of a value.",
      i = "Stored: version {x$package_version}, {x$width}. Now: {this_version()}, {again$width}."
    ), class = "pelagicmse_rerun_differs")
  }
  again
}
