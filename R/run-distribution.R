#' Distributions of final biomass, with and without catch
#'
#' Shows how far each procedure lowers the biomass at the end of the projection, compared with no
#' fishing or with another procedure. It gives quantiles of that biomass over the simulated futures.
#' By default they are those of the lower half, which matters most for risk.
#'
#' `autoplot(res, "final_biomass")` draws the same distributions, as Figure 2 of the OMP-08 paper
#' does (see [pelagicmse-package]).
#'
#' @inheritParams paired_differences
#' @param probs Numeric vector: the probabilities of the quantiles. For example, 0.2 gives the
#'   biomass that a fifth of the futures end below.
#' @param reference String: the name of the procedure to compare with. `NULL` is the one that takes
#'   no catch, if there is one, or else the first.
#' @return A data.table with a row for each procedure (`mp`), `stock` and `probability`, and in a
#'   grid for each operating model (`om`). It gives that quantile of the last year's total
#'   `biomass`, in thousand tonnes, and its `ratio` to the same quantile under the reference
#'   procedure.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' result <- run_mse(operating_model("omp17"), procedures, seed = 1, keep = "summary")
#' biomass_distribution(result)[stock == "sardine"]
#' @export
biomass_distribution <- function(res, probs = c(0.1, 0.2, 0.3, 0.4, 0.5), reference = NULL) {
  check_class(res, c("pelagic_result", "pelagic_grid"), "run_mse")
  if (inherits(res, "pelagic_grid")) {
    return(rbindlist(lapply(res$results, biomass_distribution, probs, reference), idcol = "om"))
  }
  numbers(max = 1)(probs, "probs")
  idle <- names(Filter(function(mp) mp$rule == "no_catch", res$procedures))
  reference <- check_choice(
    reference %||% c(idle, names(res$runs))[1], names(res$runs), "reference"
  )
  rbindlist(lapply(res$runs, function(run) {
    rbindlist(lapply(rlang::set_names(reported_stocks(res$om)), function(stock) {
      at <- function(run) stats::quantile(run$tallies[[stock]]$final_biomass, probs, names = FALSE)
      base <- at(res$runs[[reference]])
      biomass <- at(run)
      list(probability = probs, biomass = biomass, ratio = biomass / replace(base, base == 0, NA))
    }), idcol = "stock")
  }), idcol = "mp")
}
