#' Plot a simulation
#'
#' @param object Object from [run_mse()] or [run_grid()].
#' @param type String:
#' * `"biomass"`: history and projection as a fan chart, with the risk threshold as a dashed line.
#'   Each [risk_limit()] comes first, on its own biomass. A species with no risk of your own has the
#'   model's threshold, and the biomass that this is for.
#' * `"catch"`: the directed catch as a fan chart. A procedure that takes no catch is left out,
#'   unless there is no other.
#' * `"west_share"`: with two components, the share of the TAC taken west of Cape Agulhas
#'   against west biomass over the TAC.
#' * `"performance"`: risk, average catch and any statistics of your own, side by side. A dashed
#'   line marks each limit.
#' * `"final_biomass"`: the distribution of the last year's total biomass under each procedure.
#'
#' The last two also work with `keep = "summary"`, and are the ones that a grid has; plot one
#' of its `results` for the others.
#' @param n_lines Integer: single replicates to draw on a fan.
#' @param ... Not used.
#' @param statistics Character vector: the statistics of [performance_table()] that a plot of
#'   `"performance"` shows in place of the usual ones.
#' @param risk Object from [risk_limit()], a named list of them, or numbers named by stock: limits
#'   to show in place of the run's own.
#' @return A ggplot.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' result <- run_mse(operating_model("omp17"), procedures, n_sim = 200, seed = 1)
#' autoplot(result)
#' autoplot(result, "performance") + ggplot2::theme_minimal()
#' @export
autoplot.pelagic_result <- function(object, type = "biomass", n_lines = 2, ...,
                                    statistics = NULL, risk = NULL) {
  check_no_dots("autoplot()", ...)
  object <- judged_by(object, risk)
  usual <- c("biomass", "catch", "performance", "final_biomass")
  own <- own_plot(object, object$om, type, usual)
  if (!missing(n_lines) && !type %in% c("biomass", "catch")) {
    note_unused("{.arg n_lines} has no effect on a plot of {.val {type}}.")
  }
  check_whole(n_lines, 0, 100)
  note_idle_choice(statistics, type)
  own %||% switch(type,
    biomass = plot_biomass(object, n_lines),
    catch = plot_catch(object, n_lines),
    performance = plot_performance(object, headline_data(object, statistics)),
    final_biomass = plot_final_biomass(list(object))
  )
}

#' @rdname autoplot.pelagic_result
#' @export
autoplot.pelagic_grid <- function(object, type = "performance", ..., statistics = NULL,
                                  risk = NULL) {
  check_no_dots("autoplot()", ...)
  object <- judged_by(object, risk)
  note_idle_choice(statistics, check_choice(type, c("performance", "final_biomass")))
  switch(type,
    performance = plot_robustness(object, headline_data(object, statistics)),
    final_biomass = plot_final_biomass(object$results)
  )
}

note_idle_choice <- function(statistics, type) {
  if (!is.null(statistics) && type != "performance") {
    note_unused("{.arg statistics} has no effect on a plot of {.val {type}}.")
  }
}

# The procedures of a result that fish, or all if none does.
fishing_names <- function(res) {
  fishing <- setdiff(names(res$runs), reference_names(res))
  if (length(fishing) > 0) fishing else names(res$runs)
}

plot_catch <- function(res, n_lines, stocks = res$om$stocks) {
  future <- rows_of(trajectories(res), stock = stocks, mp = fishing_names(res))
  set(future, j = "stock", value = stock_label(future$stock))
  catch <- fishery_of(res$om)$views$catch
  note <- c(
    if (length(fishing_names(res)) < length(res$runs)) "The run with no catch is left out.",
    scenario_sentence(res$om), blind_sentences(list(res)), draws_caption(res$om$draws)
  )
  fan_chart(fan_series(future, future[[names(catch)]]), n_lines, catch, note)
}
