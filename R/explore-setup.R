#' Explore candidate procedures in a browser
#'
#' Opens a page for a meeting. Sliders move a procedure's control parameters, and the page shows
#' what that does to risk and catch, beside the same figures with no catch at all. It needs the
#' shiny and bslib packages. It works offline, and is served to this computer only.
#'
#' @section The five views:
#' * **This candidate** has the chosen procedure's risk and catch, whether it meets the limits, and
#'   its biomass and catch year by year.
#' * **Side by side** is a shaded table of all candidates, with the statistics that you tick.
#' * **Across models** shows under which models and scenarios each candidate meets the limits.
#' * **Trade-off** plots catch against risk and, for two species, one catch against the other.
#' * **Rule's shape** plots the catch limits that the rule sets against the survey behind them.
#'
#' A candidate can be tuned to the limits, as [tune_mp()] would, and kept as a copy under a new
#' name. The candidates can be downloaded as a report ([write_report()]), as a file for Slick
#' ([as_slick()]), or as R code that gives the same numbers. The page stores nothing: reloading it
#' starts again from `mp`.
#'
#' @section Sliders:
#' A built-in rule has sliders for its control parameters and main constraints, and `alpha_ads`
#' keeps its ratio to `alpha_ns`. A rule of your own has one for each control parameter that is a
#' single number, from 0 to twice its value. If you gave that as an integer, such as `3L`, it moves
#' in whole steps. `range` sets other ends, or adds a slider for any other constant. The box beside
#' a slider takes any value, within its ends or not.
#'
#' @section Models:
#' A list of models is a reference set. The page then opens on the set as a whole, and offers each
#' model alone as well. Give a robustness test a weight of 0 to see it without counting it. On a
#' model of anchovy alone, a built-in rule for both species is run as an `"anchovy_candidate"` with
#' its anchovy constants, and the page says so.
#'
#' @param om Object from [operating_model()], or a named list of them. `NULL` offers the presets of
#'   the fishery that `mp` is for, one at a time, and opens on the latest.
#' @param mp Object from [management_procedure()], or a list of them; names in the list label the
#'   candidates. `NULL` is the OMP-08 rule with the control parameters of OMP-04 or, for a single
#'   stock, a fishing mortality that rises to 0.1 at the risk threshold.
#' @param risk Object from [risk_limit()], a named list of them, or numbers named by stock: the
#'   limits that the page opens with. `NULL` is those that the candidates were tuned to. Where there
#'   are none, the page has an empty box for each species and gives no verdict. With none of `om`,
#'   `mp` and `risk`, it opens on the 2023 model of two sardine components, with a candidate and two
#'   limits that are marked as examples.
#' @param seed Integer from 0: the same for every view.
#' @param port Integer, or `NULL` for any free port.
#' @param launch_browser Flag: open the page in the default browser.
#' @param statistic String: the statistic of [performance_table()] that plain numbers in `risk`, and
#'   the empty boxes, are limits on.
#' @param range Named list with two numbers for each parameter: the ends of its slider, and of the
#'   search when it is tuned.
#' @inheritParams run_mse
#' @inheritParams tune_mp
#' @return Nothing. It runs until it is interrupted, with Esc or Ctrl-C.
#' @seealso `vignette("meeting", package = "pelagicmse")`.
#' @examplesIf interactive()
#' explore()
#'
#' # Two rules of your own, on a reference set, with a statistic of your own
#' january <- function(obs, share, reserve) list(tac = share * pmax(obs$biomass - reserve, 0))
#' rule <- function(...) management_procedure("custom", january = january, ...)
#' explore(
#'   list(
#'     low = operating_model("iberian_sardine", regime = "low"),
#'     medium = operating_model("iberian_sardine", regime = "medium")
#'   ),
#'   list(steady = rule(share = 0.06, reserve = 50), wary = rule(share = 0.15, reserve = 200)),
#'   risk = 0.2, weights = c(2, 1), range = list(share = c(0, 0.5)),
#'   statistics = list("Years under 20 kt" = function(x) rowSums(x$catch < 20))
#' )
#' @export
explore <- function(om = NULL, mp = NULL, risk = NULL, n_sim = 1000, seed = 1, port = NULL,
                    launch_browser = interactive(), weights = NULL, over = "mean",
                    statistic = "risk", statistics = NULL, periods = NULL, low_tac = NULL,
                    range = NULL) {
  or_null(a_whole(1024, 65535))(port, "port")
  check_flag(launch_browser)
  setup <- explorer_setup(
    om, mp, risk, n_sim, seed, weights, over, statistic, statistics, periods, low_tac, range
  )
  require_packages(c("shiny", "bslib"), "The explorer")
  app <- shiny::shinyApp(explorer_page(setup), explorer_server(setup))
  invisible(shiny::runApp(app, port, launch_browser, host = "127.0.0.1"))
}

# All that a page starts from. Its `store` keeps the latest runs.
explorer_setup <- function(om = NULL, mp = NULL, risk = NULL, n_sim = 1000, seed = 1,
                           weights = NULL, over = "mean", statistic = "risk", statistics = NULL,
                           periods = NULL, low_tac = NULL, range = NULL) {
  # No catch is always shown, so it is no candidate.
  procedures <- Filter(function(x) x$rule != "no_catch", if (!is.null(mp)) as_procedures(mp))
  models <- as_models(om %||% preset_models(procedures))
  fishery <- fishery_of(models[[1]])
  is_example <- all(is.null(om), is.null(risk), length(procedures) == 0, statistic == "risk")
  if (is_example) {
    risk <- fishery$views$example()$risk
    procedures <- as_procedures(fishery$views$example()$mp)
  }
  if (length(procedures) == 0) procedures <- as_procedures(fishery$views$start(models[[1]]))
  is_set <- length(models) > 1 && !is.null(om)
  if (!is_set && (!is.null(weights) || check_choice(over, c("mean", "worst")) != "mean")) {
    note_unused("{.arg weights} and {.arg over} have no effect unless {.arg om} is a list.")
  }
  measures <- check_measures(statistics, periods, low_tac, models)
  chosen_statistic(statistic, measures)
  limits <- opening_limits(risk, statistic, measures, procedures, models, is.null(om))
  setup <- list(
    models = models, fishery = fishery, measures = with_limits(measures, limits),
    statistic = statistic, is_example = is_example, n_sim = check_whole(n_sim, 2, 20000),
    seed = check_seed(seed), threads = check_threads(getOption("pelagicmse.threads", 2)),
    store = new_store()
  )
  setup$scopes <- c(
    if (is_set) list(new_scope(setup, names(models), weights, over)),
    lapply(names(models), new_scope, setup = setup)
  )
  opening <- vapply(procedures, first_scope, 0, setup)
  setup$candidates <- new_candidates(procedures, range, fishery)
  setup$opening <- opening[[1]]
  # Each limit that the page has a box for, and the value that this opens with.
  setup$goals <- c(limits, blank_limits(setup, procedures[[1]]))
  c(setup, list(limits = limit_values(setup$goals)))
}

preset_models <- function(procedures) {
  fishery <- if (length(procedures) == 0) fisheries()[[1]] else procedure_fishery(procedures[[1]])
  fishery$views$presets()
}

# What candidates are judged on: one model, or the reference set. `arguments` say so to tune_mp().
new_scope <- function(setup, names, weights = NULL, over = "mean") {
  models <- setup$models[names]
  is_set <- length(models) > 1
  measures <- without_limits(setup$measures)
  has_level <- names(measures$low_tac) %in% stocks_of(models)
  measures$low_tac <- if (any(has_level)) measures$low_tac[has_level]
  arguments <- c(
    list(om = if (is_set) models else models[[1]]), measures,
    if (is_set) list(weights = weights, over = over)
  )
  shares <- rlang::set_names(set_weights(weights, models, over, is_set), names)
  list(
    is_set = is_set, over = over, shares = shares, counted = names[shares > 0],
    label = if (is_set) scope_labels[[over]] else names, arguments = arguments, measures = measures,
    set = said_already(do.call(reference_set, arguments))
  )
}

scope_labels <- c(mean = "Reference set: weighted mean", worst = "Reference set: worst model")

# The place of the first scope on which a procedure runs. If there is none, that is an error.
first_scope <- function(mp, setup) {
  errors <- list()
  for (i in seq_along(setup$scopes)) {
    scope <- setup$scopes[[i]]
    outcome <- tryCatch(explored_results(setup, mp, scope), pelagicmse_error = identity)
    if (!inherits(outcome, "error")) {
      # The page keeps quiet about inputs that have no effect, so they are named here.
      for (om in scope$set$models) check_pairing(stand_in(mp, scope), om)
      return(i)
    }
    errors <- c(errors, list(outcome))
  }
  stop(errors[[1]])
}
