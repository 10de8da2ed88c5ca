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
#' The result is not cut off at 1. A value above 1 means that no limit is equivalent. A limit that
#' is already relative to no catch, such as the leftward shift of [risk_limit()], is carried as it
#' is.
#'
#' @param old_om,new_om Objects from [operating_model()].
#' @param mp Object from [management_procedure()]: the procedure that was accepted on `old_om`.
#' @param stock String: a stock that both models have. `NULL` is the first.
#' @param thresholds Numeric vector: the thresholds at which to measure risk, as multiples of the
#'   risk threshold.
#' @param risk Object from [risk_limit()], a named list of them, or numbers named by stock: the
#'   risks to carry over. Their limits play no part. Each is measured at its own threshold, unless
#'   you give `thresholds`. `NULL` is the `"risk"` and `"share_below"` of `stock` (see
#'   [performance_table()]), after any limits of your own that `mp` was tuned to.
#' @inheritParams run_mse
#' @return `risk_equivalence()` returns a data.table with a row for each `statistic` and
#'   `threshold`. It has the three inputs of `equivalent_risk()`, the `additive` and
#'   `multiplicative` limits, their Monte Carlo standard errors, `additive_se` and
#'   `multiplicative_se`, and the `stock`.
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
                             threads = getOption("pelagicmse.threads", 2), risk = NULL) {
  old_om <- check_class(old_om, "pelagic_om", "operating_model")
  new_om <- check_class(new_om, "pelagic_om", "operating_model")
  check_class(mp, "pelagic_mp", "management_procedure")
  check_comparable(list(old_om, new_om), c("old_om", "new_om"))
  shared <- intersect(reported_stocks(old_om), reported_stocks(new_om))
  if (!is.null(risk) && !is.null(stock)) note_unused("{.arg stock} gives way to {.arg risk}.")
  stock <- check_choice(stock %||% shared[1], shared, "stock")
  own <- if (missing(thresholds)) 1 else thresholds
  a_positive(numbers(max = 100, most = 1000))(thresholds, "thresholds")
  check_pairing(mp, old_om)
  seed <- check_seed(seed)
  cases <- carried_risks(risk, mp, list(old_om = old_om, new_om = new_om), own)
  for (statistic in if (is.null(risk)) c("risk", "share_below")) {
    usual <- as_limits(0, NULL, stock, statistic)[[1]]
    cases <- c(cases, at_thresholds(usual, thresholds))
  }
  limits <- Map(function(x, i) {
    placed(with_fields(x, name = joined("limit", i), fraction = x$fraction * x$multiple), NULL)
  }, cases, seq_along(cases))
  views <- function(om, procedures) {
    views_of(said_already(run_models(
      list(om), procedures, list(risk = limits), n_sim, seed, threads, "summary",
      getOption("pelagicmse.max_memory", 4), NULL, usual_chunk_size
    ))[[1]], limit_names_of(list(risk = limits)))
  }
  no_catch <- management_procedure("no_catch")
  runs <- c(
    views(old_om, list(old_no_catch = no_catch, old_with_catch = upgrade(mp))),
    views(new_om, list(new_no_catch = no_catch))
  )
  rbindlist(Map(function(case, limit) {
    terms <- lapply(runs, function(view) view$terms(limit$stock, limit$name))
    c(
      list(statistic = case$name, threshold = case$multiple), equivalence_row(terms),
      list(stock = limit$stock)
    )
  }, cases, limits))
}

# The limits that are given, or else those with names of their own that `mp` was tuned to.
carried_risks <- function(risk, mp, models, thresholds) {
  limits <- if (is.null(risk)) {
    Filter(function(x) {
      x$is_named && all(vapply(models, can_count, TRUE, x = x))
    }, searched_limits(mp[["tuning"]]))
  } else {
    check_risk(risk, NULL, models, stocks = common_stocks(models))
  }
  for (x in limits) {
    if (limit_statistic(x)$base == "median_catch") abort("A median cannot be carried over.")
  }
  unlist(lapply(unname(limits), at_thresholds, thresholds), recursive = FALSE)
}

at_thresholds <- function(limit, thresholds) {
  lapply(if (has_level(limit)) thresholds else 1, function(x) with_fields(limit, multiple = x))
}

# The three runs share their luck, so the errors come from each replicate's own terms; the
# ratio's are linearised about the means.
equivalence_row <- function(terms) {
  means <- lapply(terms, function(x) mean(total_of(x)))
  found <- do.call(carried_over, means)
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
  carried_over(old_no_catch, old_with_catch, new_no_catch)
}

carried_over <- function(old_no_catch, old_with_catch, new_no_catch) {
  data.table(
    additive = old_with_catch - old_no_catch + new_no_catch,
    multiplicative = new_no_catch * old_with_catch / replace(old_no_catch, old_no_catch == 0, NA)
  )
}
