#' Plot a simulation
#'
#' @param object Object from [run_mse()] or [run_grid()].
#' @param type String:
#' * `"biomass"`: history and projection as a fan chart, with the risk threshold. Anchovy is
#'   shown as spawning biomass.
#' * `"catch"`: the directed catch as a fan chart.
#' * `"west_share"`: with two components, the share of the TAC taken west of Cape Agulhas
#'   against west biomass over the TAC.
#' * `"performance"`: risk and average catch side by side.
#' * `"final_biomass"`: the distribution of the last November's biomass under each procedure.
#'
#' The last two also work with `keep = "summary"`, and are the ones that a grid has; plot one
#' of its `results` for the others.
#' @param n_lines Integer: single replicates to draw on a fan.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' result <- run_mse(operating_model("omp17"), procedures, n_sim = 200, seed = 1)
#' autoplot(result)
#' autoplot(result, "performance") + ggplot2::theme_minimal()
#' @export
autoplot.pelagic_result <- function(object, type = "biomass", n_lines = 2, ...) {
  check_no_dots("autoplot()", ...)
  check_choice(type, c("biomass", "catch", "west_share", "performance", "final_biomass"))
  if (!missing(n_lines) && !type %in% c("biomass", "catch")) {
    note_unused("{.arg n_lines} has no effect on a plot of {.val {type}}.")
  }
  check_whole(n_lines, 0, 100)
  switch(type,
    biomass = plot_biomass(object, n_lines),
    catch = plot_catch(object, n_lines),
    west_share = plot_west_share(object),
    performance = plot_performance(object),
    final_biomass = plot_final_biomass(list(object))
  )
}

#' @rdname autoplot.pelagic_result
#' @export
autoplot.pelagic_grid <- function(object, type = "performance", ...) {
  check_no_dots("autoplot()", ...)
  switch(check_choice(type, c("performance", "final_biomass")),
    performance = plot_robustness(object),
    final_biomass = plot_final_biomass(object$results)
  )
}

risk_measure <- function(table) ifelse(table$stock == "anchovy", table$ssb, table$biomass)

plot_biomass <- function(res, n_lines) {
  om <- res$om
  future <- trajectories(res, start = TRUE)
  note <- paste(
    "Grey is the fitted history, and the dashed line the median risk threshold.",
    "Anchovy is spawning biomass.", draws_caption(om$draws)
  )
  fan_chart(fan_series(future, risk_measure(future)), n_lines, "November biomass (kt)", note) +
    history_layers(om, unique(future$draw))
}

history_layers <- function(om, draws) {
  past <- rows_of(om$draws$history, stock = om$stocks, draw = draws)
  past <- data.table(stock = stock_label(past$stock), year = past$year, value = risk_measure(past))
  thresholds <- data.table(stock = stock_label(om$stocks), value = median_thresholds(om)[om$stocks])
  c(
    fan_layers(fan_quantiles(past, c("stock", "year")), "grey35"),
    ggplot2::geom_hline(
      aes(yintercept = .data$value), thresholds,
      linetype = "dashed", colour = plot_colours[7]
    )
  )
}

plot_catch <- function(res, n_lines) {
  future <- trajectories(res)
  series <- fan_series(future, future$directed_catch)
  fan_chart(series, n_lines, "Directed catch (kt)", draws_caption(res$om$draws))
}

plot_west_share <- function(res) {
  om <- res$om
  if (length(om$stocks) < 3) {
    abort(c("{.arg object} has no west component.", i = "Use {.code sardine = \"two_stock\"}."))
  }
  west <- rows_of(trajectories(res, start = TRUE), stock = "sardine_west", sim = 1:150)
  set(west, j = "year", value = west$year + 1L)
  both <- merge(catch_limits(res), west, by = c("mp", "sim", "year"), sort = FALSE)
  both <- rows_at(both, which(both$sardine_tac > 0 & both$biomass <= 20 * both$sardine_tac))
  points <- data.table(
    mp = in_order(both$mp), ratio = both$biomass / both$sardine_tac,
    share = both$sardine_tac_west / both$sardine_tac
  )
  g <- lapply(engine_model(om)$sardine[c("g1", "g2")], stats::median)
  ratio <- seq(0, 20, 0.1)
  ggplot2::ggplot(points, aes(.data$ratio, .data$share)) +
    ggplot2::geom_point(colour = plot_colours[1], alpha = 0.25, size = 0.6) +
    ggplot2::geom_line(data = data.table(ratio, share = share_curve(g$g1, g$g2, ratio))) +
    ggplot2::facet_wrap(~mp) +
    ggplot2::labs(
      x = "West biomass of the November before / sardine TAC", y = "West share of the TAC",
      caption = caption(
        "Each point is a year of the first 150 replicates, up to a ratio of 20. The line is the",
        "share that the fleet is expected to take from one area.", draws_caption(om$draws)
      )
    ) +
    plot_style()
}
