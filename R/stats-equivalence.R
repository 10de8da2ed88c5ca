#' Carry a risk limit from an old operating model to a new one
#'
#' A new assessment changes how often a stock falls below its threshold even with no catch, so
#' the old limit no longer means the same. As in Tables 2 and 3 of the OMP-08 paper, the
#' equivalent limit keeps the effect that the procedure had on the old model, either as a
#' difference or as a ratio. `equivalent_risk()` does that arithmetic on any figures, and
#' `risk_equivalence()` simulates them.
#'
#' The result is not cut off at 1: a value above it means that no limit is equivalent. The
#' ratio is `NA` where the old model has no risk without catch.
#'
#' @param old_om,new_om Objects from [operating_model()].
#' @param mp Object from [management_procedure()]: the one accepted on `old_om`.
#' @param stock String: a stock that both models have. `NULL` is the first.
#' @param thresholds Numeric vector: multiples of each model's own risk threshold.
#' @inheritParams run_mse
#' @return `risk_equivalence()`: a data.table with a row per `statistic` (`"risk"` and
#'   `"share_below"`) and `threshold`: the three inputs of `equivalent_risk()`, `additive` and
#'   `multiplicative`, and their Monte Carlo errors `additive_se` and `multiplicative_se`.
#'   `equivalent_risk()`: a data.table of `additive` and `multiplicative`.
#' @examples
#' # Table 3a, from Table 2a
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
  a_positive(numbers(max = 100))(thresholds, "thresholds")
  check_pairing(mp, old_om)
  seed <- check_seed(seed)
  no_catch <- management_procedure("no_catch")
  compared <- c("risk", "share_below")
  table <- rbindlist(lapply(thresholds, function(threshold) {
    views <- function(om, procedures) {
      scale <- om$settings$threshold_scale * threshold
      om <- replace(om, "settings", list(replace(om$settings, "threshold_scale", scale)))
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
#' @param old_no_catch,old_with_catch,new_no_catch Numeric vectors of one length: risks on the
#'   old model without and with the procedure, and on the new model without.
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
#' The quantiles behind `autoplot(res, "final_biomass")`, which is Figure 2 of the OMP-08 paper.
#'
#' @inheritParams paired_differences
#' @param probs Numeric vector of probabilities.
#' @param reference String: the procedure to compare with. `NULL` is one that takes no catch,
#'   or else the first.
#' @return A data.table with a row per `om` (for a grid), `mp`, `stock` and `probability`: that
#'   quantile of the last year's `biomass` (kt), and its `ratio` to the reference's.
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
