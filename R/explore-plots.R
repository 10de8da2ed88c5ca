# The explorer's plots. They use base graphics, which redraw several times faster than ggplot2.

draw_fans <- function(res) {
  om <- res$om
  future <- res$runs[[1]]$trajectories
  thresholds <- median_thresholds(om)
  years <- census_years(om)
  fished <- years %in% projected_years(om)
  withr::local_par(
    mfrow = c(length(om$stocks), 2), mar = c(2, 3.6, 1.6, 0.8), oma = c(1.2, 0, 0, 0), las = 1,
    mgp = c(2, 0.6, 0), cex = 0.85
  )
  for (stock in om$stocks) {
    rows <- rows_of(future, stock = stock)
    by_year <- function(x) matrix(x, length(years))
    title <- function(what) paste0(stock_label(stock), ": ", what, " (kt)")
    measure <- if (stock %in% spawning_stocks(om)) "spawners" else "biomass"
    draw_fan(years, by_year(risk_measure(rows, om)), title(measure), thresholds[[stock]])
    catch <- rows[[names(fishery_of(om)$views$catch)]]
    draw_fan(years[fished], by_year(catch)[fished, ], title("catch"))
  }
  graphics::mtext(
    "Median, 50% and 90% intervals, two replicates; dashed is the risk threshold", 1,
    outer = TRUE, cex = 0.75
  )
}

# `values` has a row per year and a column per replicate.
draw_fan <- function(years, values, title, threshold = NULL) {
  q <- apply(values, 1, stats::quantile, c(0.05, 0.25, 0.5, 0.75, 0.95), names = FALSE)
  graphics::plot(range(years), c(0, max(q, threshold, 1)), type = "n", xlab = "", ylab = "")
  graphics::title(title, font.main = 1, cex.main = 1, adj = 0)
  for (i in 1:2) {
    fill <- grDevices::adjustcolor(plot_colours[1], 0.25)
    graphics::polygon(c(years, rev(years)), c(q[i, ], rev(q[6 - i, ])), col = fill, border = NA)
  }
  graphics::matlines(years, values[, 1:2], col = "grey25", lty = 1, lwd = 0.6)
  graphics::lines(years, q[3, ], col = plot_colours[1], lwd = 2.5)
  graphics::abline(h = threshold, col = plot_colours[7], lty = 2, lwd = 2)
}

# `compared` has the headline rows of the current procedure and then of each pinned one. With two
# `stocks` it shows one catch against the other, and with one its catch against its risk.
draw_curve <- function(curve, compared, stocks) {
  is_single <- length(stocks) == 1
  last <- stocks[length(stocks)]
  catch <- function(stock) rows_of(compared, stock = stock, statistic = "average_catch")$value
  risk <- rows_of(compared, stock = last, statistic = "risk")$value
  x <- if (is_single) risk else catch(stocks[1])
  y <- catch(last)
  note <- if (is_single) {
    "Catch against risk"
  } else if (is.null(curve)) {
    "Finding the trade-off curve..."
  } else if (any(curve$feasible)) {
    "Trade-off at the risk limits"
  } else {
    "No beta and alpha meet the risk limits"
  }
  line <- if (!is.null(curve)) as.list(rows_of(curve, feasible = TRUE))[aged(stocks, "catch")]
  withr::local_par(mar = c(3.4, 4, 1.6, 0.8), las = 1, mgp = c(2.2, 0.6, 0), cex = 0.85)
  graphics::plot(
    c(0, 1.1 * max(x, line[[1]], 0.1)), c(0, 1.1 * max(y, line[[2]], 1)),
    type = "n", ylab = "", xlab = if (is_single) "Risk" else catch_title(stocks[1])
  )
  graphics::title(note, font.main = 1, cex.main = 1, adj = 0)
  graphics::title(ylab = catch_title(last), line = 2.8)
  graphics::lines(line[[1]], line[[2]], col = plot_colours[1], lwd = 2.5)
  if (length(x) > 1) {
    graphics::points(x[-1], y[-1], pch = 0, cex = 1.4)
    graphics::text(x[-1], y[-1], seq_along(x[-1]), pos = 1)
  }
  graphics::points(x[1], y[1], pch = 19, cex = 1.6, col = plot_colours[7])
  graphics::legend(
    "bottomleft", c("current", "pinned"),
    pch = c(19, 0), col = c(plot_colours[7], "black"), bty = "n"
  )
}
