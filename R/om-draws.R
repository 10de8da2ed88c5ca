# A set of posterior draws: a table of parameters and a table of history.

# `failures` are the checks that the fit behind the draws did not pass.
new_draws <- function(parameters, history, source, class = NULL, failures = character(), ...) {
  new_object(
    c(class, "pelagic_draws"),
    parameters = fixed_table(parameters), history = fixed_table(history), source = source,
    failures = failures, ...
  )
}

has_checks <- function(draws) !is.null(draws$assessments %||% draws$checks)

count_draws <- function(draws) max(draws$parameters$draw)

draws_in <- function(x, arg) {
  check_given(x, arg)
  refuse_foreign(x, arg)
  if (inherits(x, "pelagic_om")) {
    return(check_format(x, arg)$draws)
  }
  check_class(x, "pelagic_draws", "operating_model", arg)
}

# The `draws` that a user has given for a model of this fishery.
draws_for <- function(draws, fishery) {
  draws <- draws_in(draws, "draws")
  own <- fishery_named(draws[["fishery"]])
  if (own$name != fishery) {
    abort("{.arg draws} are for {own$title}, not {fishery_named(fishery)$title}.")
  }
  draws
}

#' The draws and history behind an operating model
#'
#' An operating model rests on *draws*: plausible sets of parameter values, sampled from the
#' posterior distribution of an assessment. Each draw has a *history*, its estimates of the stock in
#' past years. `om_draws()` and `om_history()` return copies of these two tables, which you can
#' inspect, or edit and pass back as `operating_model(draws = , history = )`. `om_fit()` returns the
#' fit that gave them.
#'
#' The columns below are those of the South African models, and [single_stock] describes those of a
#' single stock. Biomass and catch are in thousand tonnes (kt), numbers in billions and weights in
#' grams.
#'
#' @section Columns of `om_draws()`:
#' There is one row for each `draw` and `stock`. A column that does not apply to a stock is `NA`
#' or 0. If you set a column that the model does not use, [operating_model()] tells you.
#'
#' Numbers, mortality and growth:
#' * `n_1` to `n_5` are the numbers at each age in the November that opens the projection. The last
#'   age is a plus group, which holds all the older fish too; for anchovy it is age 4. The optional
#'   `first_n_1` to `first_n_5` are the numbers in the history's first November, and are kept only
#'   as a record.
#' * `m_juvenile` and `m_adult` are natural mortality per year, at age 0 and at older ages.
#' * `weight_0` to `weight_5` are the weights at age in November, and `catch_weight_0` to
#'   `catch_weight_5` those in the catch.
#' * `maturity_1` to `maturity_5` are the shares that count towards spawning biomass.
#' * `selectivity_1` to `selectivity_5` say how heavily each age is fished, relative to the others.
#'   Anchovy have none, as they are caught only at ages 0 and 1, in shares that the model's
#'   assumptions give.
#' * `carrying_capacity` is the unfished biomass that the stock's own recruits would give if none
#'   moved between the coasts (K in Table 1 of the assessment paper). The performance statistics add
#'   the effect of movement themselves.
#'
#' Recruitment:
#' * `sr_curve`, `sr_a`, `sr_b` and `sr_c` give the stock-recruit curve; see [stock_recruit()].
#'   `sr_centre` says whether the curve gives the `"mean"` or the `"median"` of recruitment.
#' * `sigma_r` is the standard deviation of the *residuals*, the log deviations of recruitment from
#'   the curve. `s_cor` is the correlation between the residuals of one year and the next.
#' * `last_residual` is the residual of the year before the projection opens, in standard
#'   deviations. It plays no part if the model's `start_recruitment` is `"survey"`.
#' * `sr_peak` and `sigma_peak` are the level of recruitment, and the standard deviation of its log,
#'   in a *peak regime*: a run of very good years like 2000-04. They are used if the model's
#'   `peak_probability` is above 0.
#' * The optional `peak_weight_0` to `peak_weight_5`, and `peak_catch_weight_0` to
#'   `peak_catch_weight_5`, are the weights in a peak regime, where these differ.
#'
#' The November biomass survey and the recruit survey:
#' * `k_november` and `k_recruit` are their biases, the ratio of a typical estimate to the truth.
#' * `lambda2_november` and `lambda2_recruit` are their additional variances, on the log scale,
#'   beyond the error that a survey reports. They are used if the model's `survey_error` is
#'   `"abundance"`.
#' * The optional `phi2_november` is the variance of the November survey's yearly acoustic bias that
#'   the draw was fitted with, if that was not the framework's. It takes the place of the model's
#'   `sardine_phi2` or `anchovy_phi2` for that survey; see `sardine_november_phi2` in
#'   [operating_model()].
#' * `sigma_november` and `sigma_recruit` are the standard deviations of their past log errors. They
#'   are used if `survey_error` is `"constant"`.
#' * The optional `last_survey` is the real survey of the opening November, which the rule sees in
#'   the first year. With one sardine stock, `last_west_survey` is the part of it that was found on
#'   the west coast.
#'
#' The following are read only from the rows of the single sardine stock, or of its west component.
#' * `rho_november` and `rho_recruit` are the correlations between the survey errors for sardine and
#'   for anchovy.
#' * The bycatch of juvenile sardine per tonne of anchovy follows the ratio of sardine to anchovy
#'   recruits, times a constant and a random error. For each period, the column starting with `k_`
#'   is that constant, `sigma_` is the standard deviation of the log error, and `rho_` is its
#'   correlation with the error of the period before. The periods are `janmay` (January to May),
#'   `may`, `jun`, `jul`, `aug`, `sep` and `octdec` (October to December), so `k_jun` is June's
#'   constant.
#' * `phi` is the share of older fish that moves from the west to the south, as a multiple of the
#'   share of 1-year-olds that does.
#' * The optional `slippage` is the further share of the catch that is slipped, or released from the
#'   net, and dies. It applies while the total allowable catch (TAC) is under `slippage_below`, or
#'   always if that is `NA`. If `slippage_small` is 1, all the slipped fish are of age 0.
#'
#' @section Columns of `om_history()`:
#' There is one row for each `draw`, `stock` and `year`.
#' * `biomass`, spawning biomass (`ssb`) and `recruits` are those in November, and `residual` is the
#'   recruits' residual in standard deviations. No survey informs the last year's recruits, so a
#'   projection replaces them.
#' * `recruits_may` is the number of recruits at the time of the recruit survey.
#' * `move` is the share of the west's 1-year-olds that moved to the south.
#' * `adult_catch` is the catch of adults, in kt, and `catch_0` the catch at age 0, in billions.
#'
#' Most of the history is only plotted. A projection takes just these things from it.
#' * The risk thresholds come from the sardine `biomass` of 1991-94 and the lowest anchovy `ssb`.
#' * Any bounds on recruitment come from `residual`, and from the anchovy `recruits` of 2000.
#' * Future movement is picked from the last ten years of `move`.
#' * A fitted `movement_curve` and a `recruitment_period` are fitted to it.
#' * Where no TAC is known, the last year's catches stand in for it.
#'
#' @param om Object from [operating_model()], [condition_om()] or [mix_draws()].
#' @return `om_draws()` and `om_history()` each return a data.table. `om_fit()` returns a fit, as
#'   [condition_om()] does.
#' @examples
#' om <- operating_model("omp17")
#' draws <- om_draws(om)
#' draws[stock == "sardine", quantile(sr_a)]
#' om_history(om)[year == 2015, median(biomass), by = stock]
#'
#' draws[stock == "sardine", sigma_r := 0.7]
#' operating_model("omp17", draws = draws, history = om_history(om))
#' @export
om_draws <- function(om) {
  draws <- draws_in(om, "om")
  # The table remembers where it came from, so that it can be passed back on its own.
  origin <- c(
    lapply(draws[c("parameters", "history")], lapply, identity), draws[c("source", "failures")],
    list(
      assumptions = assumptions_of(om), calendar = own_calendar(draws), fishery = draws[["fishery"]]
    )
  )
  setattr(as.data.table(draws$parameters), "origin", origin)[]
}

#' @rdname om_draws
#' @export
om_history <- function(om) as.data.table(draws_in(om, "om")$history)

#' Mix sets of draws by weight
#'
#' Combines the posterior draws of several assessments into one set, so that one operating model
#' covers the uncertainty about which of them is right. Each source gets a share of the draws in
#' proportion to its weight. The package's `"omp08"` model is such a mixture, of two values for the
#' variability of sardine recruitment (`sigma_r`), as in the OMP-08 paper.
#'
#' The sources take turns in the mixture, so a run of any number of replicates (simulated futures)
#' is close to the weights too.
#'
#' If the sets are operating models, the assumptions that they share go with the mixture into
#' [operating_model()]. Models that differ in an assumption cannot be mixed; to weigh those, use
#' [run_grid()].
#'
#' @param sets List of operating models, fits or mixtures, which must have the same stocks and
#'   years.
#' @param weights Numeric vector: a weight for each set. `NULL` weighs them equally.
#' @param n_draws Integer: the number of draws in the mixture. A set that has too few for its share
#'   repeats them. It may be up to a million, as far as the option `pelagicmse.max_memory` allows.
#' @return Draws for `operating_model(draws = )`. In their [om_draws()], the column `set` numbers
#'   the source of each draw.
#' @examples
#' base <- operating_model("omp17")
#' wider <- operating_model("omp17", draws = om_draws(base)[stock == "sardine", sigma_r := 0.7])
#' mixture <- mix_draws(list(base, wider), weights = c(3, 1))
#' om_draws(mixture)[stock == "sardine", table(sigma_r)]
#' @export
mix_draws <- function(sets, weights = NULL, n_draws = 1000) {
  check_given(sets, "sets")
  if (!rlang::is_bare_list(sets) || length(sets) == 0) abort("{.arg sets} must be a list of sets.")
  models <- sets
  sets <- lapply(models, draws_in, "sets")
  weights <- check_weights(weights, sets)
  check_whole(n_draws, 1, 1e6)
  layout <- function(x) {
    list(unique(x$parameters$stock), year_span(x$history$year), fishery_named(x[["fishery"]])$name)
  }
  if (length(unique(lapply(sets, layout))) > 1) {
    abort("All {.arg sets} must have the same stocks and the same years of history.")
  }
  cells <- max(vapply(sets, function(x) {
    (prod(dim(x$parameters)) + prod(dim(x$history))) / count_draws(x)
  }, 0))
  check_memory(8 * n_draws * (4 * cells + 3 * length(sets)), "n_draws", n_draws)
  turn <- turns_by_weight(weights, n_draws)
  assumptions <- shared_assumptions(models)
  unseen <- setdiff(which(weights > 0), turn)
  if (length(unseen) > 0) {
    warn_unused(
      "Set {unseen} gets none of the {n_draws} draws; raise {.arg n_draws} or its weight."
    )
  }
  tables <- bind_draws(lapply(unique(turn), function(i) {
    places <- which(turn == i)
    taken <- (seq_along(places) - 1) %% count_draws(sets[[i]]) + 1
    part <- lapply(sets[[i]][c("parameters", "history")], take_draws, taken, places)
    set(part$parameters, j = "set", value = i)
    part
  }))
  field <- function(name) unique(unlist(lapply(sets, `[[`, name), use.names = FALSE))
  source <- paste(
    "a mixture of", counted(length(sets), "set"), "from", paste(field("source"), collapse = "; ")
  )
  fishery <- fishery_named(sets[[1]][["fishery"]])
  new_draws(
    tables$parameters, tables$history, source,
    failures = field("failures"), checks = fishery$draws$checks(sets), assumptions = assumptions,
    fishery = fishery$name
  )
}

# Which set has each of `n` turns. The i-th turn of a set falls due at (i - 1/2) / weight.
turns_by_weight <- function(weights, n) {
  due <- outer(seq_len(n) - 0.5, weights, `/`)
  col(due)[order(due)][seq_len(n)]
}

# One weight for each of `items`, matched by name if both have names.
check_weights <- function(weights, items) {
  if (!is.null(names(weights)) && !is.null(names(items))) {
    if (!setequal(names(weights), names(items)) || anyDuplicated(names(weights))) {
      abort("The names of {.arg weights} must be {.val {names(items)}}.")
    }
    weights <- weights[names(items)]
  } else if (!is.null(names(weights))) {
    warn_unused("{.arg weights} are taken in order: they have names, but what they weigh has none.")
  }
  weights <- numbers(length(items))(weights %||% rep(1, length(items)), "weights")
  if (sum(weights) == 0) abort("{.arg weights} must not all be 0.")
  weights / sum(weights)
}

#' @export
print.pelagic_draws <- function(x, ...) {
  writeLines(c("<draws>", describe_draws(x)))
  invisible(x)
}

describe_draws <- function(draws) {
  c(
    labelled(
      Stocks = toString(unique(draws$parameters$stock)),
      History = if (nrow(draws$history) > 0) year_span(draws$history$year),
      Assumes = describe_values(draws[["assumptions"]])
    ),
    draws_lines(draws)
  )
}

draws_lines <- function(draws) {
  labelled(
    Draws = paste0(count_draws(draws), ", ", by_clause(draws$source)),
    Warning = if (length(draws$failures) > 0) paste(draws$failures, collapse = " ")
  )
}

# The same for several models, once for each set of draws.
sources_lines <- function(models) {
  unlist(unique(lapply(unname(models), function(om) draws_lines(om$draws))))
}

warn_of_failures <- function(draws) {
  if (length(draws$failures) > 0) {
    rlang::warn(
      c(
        paste0("A fit failed its checks (", draws$source, ")."),
        rlang::set_names(draws$failures, "x")
      ),
      class = "pelagicmse_failed_fit"
    )
  }
}
