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
#' `om_draws()` and `om_history()` return copies, which you can edit and pass back as
#' `operating_model(draws = , history = )`. `om_fit()` returns the fit that gave them. The columns
#' below are those of the South African models, and [single_stock] has those of a single stock.
#'
#' @section Columns of `om_draws()`:
#' One row per `draw` and `stock`. A column that does not apply to a stock is `NA` or 0.
#' [operating_model()] names any column that you have set and that the model does not use.
#' * `m_juvenile`, `m_adult`: natural mortality per year at age 0, and older.
#' * `sr_curve`, `sr_a`, `sr_b`, `sr_c`: the curve; see [stock_recruit()]. `sr_centre` says
#'   whether it is the `"mean"` or the `"median"` of recruitment.
#' * `sigma_r`, `s_cor`, `last_residual`: deviation and serial correlation of log
#'   recruitment, and its standardised residual a year before the start. That residual plays no
#'   part if `start_recruitment` is `"survey"`.
#' * `sr_peak`, `sigma_peak`: the level and deviation in a peak regime, used if
#'   `peak_probability` is above 0.
#' * `peak_weight_0` to `peak_weight_5`, `peak_catch_weight_0` to `peak_catch_weight_5` (optional):
#'   the weights in a peak regime, where they differ.
#' * `last_survey` (optional): the real survey of the opening November, kt, which the first year's
#'   rule sees. `last_west_survey` is the west's part of it, for one sardine stock.
#' * `carrying_capacity`: the unfished biomass of the stock's own recruits if none moved, kt (K
#'   of the assessment paper's Table 1). Statistics add the effect of movement themselves.
#' * `k_november`, `k_recruit`: survey bias. `lambda2_november`, `lambda2_recruit`: additional
#'   variance. `sigma_november`, `sigma_recruit`: deviation of past survey residuals. The
#'   first pair of these is used if `survey_error` is `"abundance"`, and the second if it is
#'   `"constant"`.
#' * `n_1` to `n_5`: opening numbers. Anchovy's plus group is age 4. `first_n_1` to
#'   `first_n_5` (optional) are the numbers in the history's first November, kept as a record.
#' * `weight_0` to `weight_5` (November), `catch_weight_0` to `catch_weight_5`, `maturity_1`
#'   to `maturity_5`, `selectivity_1` to `selectivity_5`. Anchovy are caught only at ages 0
#'   and 1, in shares that the model's assumptions give, so they have no selectivity.
#'
#' These are read from the rows of the single or west sardine stock:
#' * `rho_november`, `rho_recruit`: correlation of its survey errors with anchovy's.
#' * `k_`, `sigma_` and `rho_` followed by `janmay`, `may`, `jun`, `jul`, `aug`, `sep` or
#'   `octdec`: a bycatch ratio's constant, its deviation, and its correlation with the
#'   period before.
#' * `phi`: movement of older fish relative to 1-year-olds.
#' * `slippage` (optional): further share of the catch that is slipped, while the TAC is
#'   under `slippage_below` (`NA` for always), all as age 0 if `slippage_small` is 1.
#'
#' @section Columns of `om_history()`:
#' One row per `draw`, `stock` and `year`: `biomass`, `ssb`, `recruits` and their
#' standardised `residual` in November; `recruits_may` at the survey; the age-1 proportion
#' that `move`s south; `adult_catch` (kt) and `catch_0` (billions). No survey informs the
#' last year's recruits, so a projection replaces them.
#'
#' A projection takes only a little from the history: the risk thresholds (sardine `biomass` in
#' 1991-94, the lowest anchovy `ssb`), the limits on recruitment (`residual`, and anchovy `recruits`
#' in 2000), the last ten years of `move`, and what a fitted `movement_curve` or a
#' `recruitment_period` is fitted to. Where no TAC is known, the last year's catches stand in. The
#' rest is plotted.
#'
#' @param om Object from [operating_model()], [condition_om()] or [mix_draws()].
#' @return A data.table, or for `om_fit()` a fit as from [condition_om()].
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
    list(assumptions = assumptions_of(om), fishery = draws[["fishery"]])
  )
  setattr(as.data.table(draws$parameters), "origin", origin)[]
}

#' @rdname om_draws
#' @export
om_history <- function(om) as.data.table(draws_in(om, "om")$history)

#' Mix sets of draws by weight
#'
#' Builds one set in which each source has its weight's share of the draws, as the OMP-08
#' paper does over values of `sigma_r`. The sources take turns, so that a run of any number
#' of replicates is close to the weights too.
#'
#' If the sets are operating models, the assumptions that they share go with the mixture into
#' [operating_model()]. Models that differ in an assumption cannot be mixed; weigh those with
#' [run_grid()].
#'
#' @param sets List of operating models, fits or mixtures, with the same stocks and years.
#' @param weights Numeric vector, one per set. `NULL` weighs them equally.
#' @param n_draws Integer: draws in the mixture. A set that has too few repeats them.
#' @return Draws for `operating_model(draws = )`. In [om_draws()], `set` numbers the source.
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
  # The i-th draw of a set falls due at (i - 1/2) / weight.
  due <- outer(seq_len(n_draws) - 0.5, weights, `/`)
  turn <- col(due)[order(due)][seq_len(n_draws)]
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
    "a mixture of", length(sets), "sets from", paste(field("source"), collapse = "; ")
  )
  fishery <- fishery_named(sets[[1]][["fishery"]])
  new_draws(
    tables$parameters, tables$history, source,
    failures = field("failures"), checks = fishery$draws$checks(sets), assumptions = assumptions,
    fishery = fishery$name
  )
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
