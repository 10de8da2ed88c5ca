#' Carry a risk limit from an old operating model to a new one
#'
#' Risk is the probability that a stock falls below its threshold. A new assessment changes that
#' probability even with no catch, so a limit on risk that was agreed for the old operating model no
#' longer means the same. These functions find the equivalent limit: the one that lets fishing add
#' as much risk on the new model as the accepted procedure did on the old. `risk_equivalence()`
#' simulates the risks that this needs, and `equivalent_risk()` does the arithmetic on any figures
#' that you have.
#'
#' The effect of fishing can be kept either as a difference or as a ratio (OMP-08 paper, Tables 2
#' and 3; see [pelagicmse-package]).
#' * The `additive` limit is `new_no_catch + old_with_catch - old_no_catch`.
#' * The `multiplicative` limit is `new_no_catch * old_with_catch / old_no_catch`. It is `NA` where
#'   the old model has no risk without catch.
#'
#' The result is not cut off at 1. A value above 1 means that no limit is equivalent.
#'
#' @param old_om,new_om Objects from [operating_model()].
#' @param mp Object from [management_procedure()]: the procedure that was accepted on `old_om`.
#' @param stock String: a stock that both models have. `NULL` is the first.
#' @param thresholds Numeric vector: the thresholds at which to measure risk, as multiples of each
#'   model's own risk threshold.
#' @inheritParams run_mse
#' @return `risk_equivalence()` returns a data.table with a row for each `statistic` (`"risk"` and
#'   `"share_below"`; see [performance_table()]) and `threshold`. It has the three inputs of
#'   `equivalent_risk()`, the `additive` and `multiplicative` limits, and their Monte Carlo standard
#'   errors, `additive_se` and `multiplicative_se`.
#'
#' `equivalent_risk()` returns a data.table of `additive` and `multiplicative`.
#' @examples
#' # Sardine risks at three thresholds, as printed in the OMP-08 paper (Tables 2a and 3a)
#' equivalent_risk(c(0.01, 0.03, 0.054), c(0.098, 0.188, 0.272), c(0.032, 0.127, 0.343))
#'
#' risk_equivalence(
#'   operating_model("omp08"), operating_model("omp17"), management_procedure("omp04"),
#'   thresholds = c(0.5, 0.75, 1), seed = 1
#' )
#' @export
risk_equivalence <- function(old_om, new_om, mp, stock = NULL, thresholds = c(1, 1.25, 1.5),
                             n_sim = 1000, seed = NULL,
                             threads = getOption("pelagicmse.threads", 2)) {
  old_om <- check_class(old_om, "pelagic_om", "operating_model")
  new_om <- check_class(new_om, "pelagic_om", "operating_model")
  check_class(mp, "pelagic_mp", "management_procedure")
  check_comparable(list(old_om, new_om), c("old_om", "new_om"))
  shared <- intersect(reported_stocks(old_om), reported_stocks(new_om))
  stock <- check_choice(stock %||% shared[1], shared, "stock")
  a_positive(numbers(max = 100, most = 1000))(thresholds, "thresholds")
  check_pairing(mp, old_om)
  seed <- check_seed(seed)
  no_catch <- management_procedure("no_catch")
  compared <- c("risk", "share_below")
  table <- rbindlist(lapply(thresholds, function(threshold) {
    views <- function(om, procedures) {
      scale <- om$settings$threshold_scale * threshold
      om <- with_settings(om, list(threshold_scale = scale))
      views_of(said_already(run_mse(om, procedures, n_sim, seed, threads, "summary")), compared)
    }
    runs <- c(
      views(old_om, list(old_no_catch = no_catch, old_with_catch = mp)),
      views(new_om, list(new_no_catch = no_catch))
    )
    rbindlist(lapply(compared, function(statistic) {
      terms <- lapply(runs, function(view) view$terms(stock, statistic))
      c(list(statistic = statistic, threshold = threshold), equivalence_row(terms))
    }))
  }))
  setorderv(table, "statistic")[]
}

# The three runs share their luck, so the errors come from each replicate's own terms; the
# ratio's are linearised about the means.
equivalence_row <- function(terms) {
  means <- lapply(terms, function(x) mean(total_of(x)))
  found <- do.call(equivalent_risk, means)
  slopes <- c(-found$multiplicative, means$new_no_catch, means$old_with_catch) / means$old_no_catch
  c(means, found, list(
    additive_se = standard_error(weigh_terms(terms, c(-1, 1, 1))),
    multiplicative_se = if (anyNA(slopes)) NA_real_ else standard_error(weigh_terms(terms, slopes))
  ))
}

#' @rdname risk_equivalence
#' @param old_no_catch,old_with_catch,new_no_catch Numeric vectors of the same length: the risk on
#'   the old model with no catch, on the old model under the accepted procedure, and on the new
#'   model with no catch.
#' @export
equivalent_risk <- function(old_no_catch, old_with_catch, new_no_catch) {
  numbers(max = 1)(old_no_catch, "old_no_catch")
  numbers(length(old_no_catch), 1)(old_with_catch, "old_with_catch")
  numbers(length(old_no_catch), 1)(new_no_catch, "new_no_catch")
  data.table(
    additive = old_with_catch - old_no_catch + new_no_catch,
    multiplicative = new_no_catch * old_with_catch / replace(old_no_catch, old_no_catch == 0, NA)
  )
}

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
#'   grid for each operating model (`om`). It gives that quantile of the last year's `biomass`, in
#'   thousand tonnes, and its `ratio` to the same quantile under the reference procedure.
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
