#' Plot a simulation
#'
#' @param object Object from [run_mse()] or [run_grid()].
#' @param type String:
#' * `"biomass"`: history and projection as a fan chart, with the risk threshold. It shows the
#'   biomass that risk is about, which for South African anchovy is spawning biomass.
#' * `"catch"`: the directed catch as a fan chart. A procedure that takes no catch is left out,
#'   unless there is no other.
#' * `"west_share"`: with two components, the share of the TAC taken west of Cape Agulhas
#'   against west biomass over the TAC.
#' * `"performance"`: risk, average catch and any statistics of your own, side by side.
#' * `"final_biomass"`: the distribution of the last year's biomass under each procedure.
#'
#' The last two also work with `keep = "summary"`, and are the ones that a grid has; plot one
#' of its `results` for the others.
#' @param n_lines Integer: single replicates to draw on a fan.
#' @param ... Not used.
#' @param statistics Character vector: the statistics of [performance_table()] that a plot of
#'   `"performance"` shows in place of the usual ones.
#' @return A ggplot.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' result <- run_mse(operating_model("omp17"), procedures, n_sim = 200, seed = 1)
#' autoplot(result)
#' autoplot(result, "performance") + ggplot2::theme_minimal()
#' @export
autoplot.pelagic_result <- function(object, type = "biomass", n_lines = 2, ...,
                                    statistics = NULL) {
  check_no_dots("autoplot()", ...)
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
autoplot.pelagic_grid <- function(object, type = "performance", ..., statistics = NULL) {
  check_no_dots("autoplot()", ...)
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

# The biomass that risk is about, from a table of trajectories or history.
risk_measure <- function(table, om) {
  column <- function(name) table[[name]] %||% NA_real_
  ifelse(table$stock %in% spawning_stocks(om), column("ssb"), column("biomass"))
}

plot_biomass <- function(res, n_lines, stocks = res$om$stocks) {
  om <- res$om
  future <- rows_of(trajectories(res, start = TRUE), stock = stocks)
  note <- c(
    if (!is.null(past_measure(om))) "Grey is the history.",
    "The dashed line is the median risk threshold.", measure_note(om, stocks),
    scenario_sentence(om), draws_caption(om$draws)
  )
  fan_chart(fan_series(future, risk_measure(future, om)), n_lines, biomass_title(om), note) +
    history_layers(om, unique(future$draw), stocks)
}

# NULL for a model with no such history.
past_measure <- function(om, draws = 1, stocks = om$stocks) {
  past <- rows_of(om$draws$history, stock = stocks, draw = draws)
  value <- risk_measure(past, om)
  if (!all(is.na(value))) {
    stats::na.omit(data.table(stock = stock_label(past$stock), year = past$year, value))
  }
}

history_layers <- function(om, draws, stocks = om$stocks) {
  past <- past_measure(om, draws, stocks)
  thresholds <- data.table(stock = stock_label(stocks), value = median_thresholds(om)[stocks])
  c(
    if (!is.null(past)) fan_layers(fan_quantiles(past, c("stock", "year")), "grey35"),
    list(ggplot2::geom_hline(
      aes(yintercept = .data$value), thresholds,
      linetype = "dashed", colour = plot_colours[7]
    ))
  )
}

# The procedures of a result that fish, or all if none does.
fishing_names <- function(res) {
  fishing <- setdiff(names(res$runs), reference_names(res))
  if (length(fishing) > 0) fishing else names(res$runs)
}

plot_catch <- function(res, n_lines, stocks = res$om$stocks) {
  future <- rows_of(trajectories(res), stock = stocks, mp = fishing_names(res))
  catch <- fishery_of(res$om)$views$catch
  note <- c(
    if (length(fishing_names(res)) < length(res$runs)) "The run with no catch is left out.",
    scenario_sentence(res$om), draws_caption(res$om$draws)
  )
  fan_chart(fan_series(future, future[[names(catch)]]), n_lines, catch, note)
}
