# Draws the calendars of glossary.Rmd. Time runs along x, in months from the start of the model's
# year, and each kind of event has a row. y counts rows from the top.

calendar_colours <- c(fish = "grey25", survey = "#0072B2", decision = "#D55E00", catch = "#007A5A")

open_calendar <- function(rows, first_month, months, edges) {
  par(mar = c(0.2, 6, 3.2, 0.8), ps = 10, xpd = NA, lheight = 0.95)
  plot.new()
  plot.window(range(months) + 0:1, c(length(rows) + 0.5, 0.5), xaxs = "i", yaxs = "i")
  rect(0, 0.5, 12, length(rows) + 0.5, col = "grey96", border = NA)
  lines_at <- seq(0.5, length(rows) + 0.5)
  segments(min(months), lines_at, max(months) + 1, lines_at, col = "grey80")
  mtext(month.abb[(first_month + months - 1) %% 12 + 1], at = months + 0.5, line = 0.2)
  mtext(edges, at = c(0, 12), line = 1.5, font = 2)
  mtext(rows, side = 2, at = seq_along(rows), line = 0.4, las = 1, font = 2)
}

# A point in time, with its label beneath. `side` is 0 for a label that starts there, and 1 for one
# that ends there.
mark <- function(x, row, label, kind, side = 0.5) {
  colour <- calendar_colours[[kind]]
  points(x, row - 0.27, pch = 19, cex = 1.3, col = colour)
  text(x + 0.3 * (side - 0.5), row - 0.13, label, adj = c(side, 1), col = colour)
}

span <- function(from, to, row, label, fill, half_height = 0.28) {
  rect(from, row - half_height, to, row + half_height, col = fill, border = "white", lwd = 2)
  text((from + to) / 2, row, label)
}

# From a survey to the decision in the row below that uses it.
feeds <- function(from, to) {
  arrows(from, 2.3, to, 2.64, length = 0.06, col = calendar_colours[["survey"]])
}

south_african_calendar <- function() {
  rows <- c(
    "The fish", "Surveys", "Decisions", "Fishing", "Catches in\nthe model",
    "Year in\nresults", "Year for\nthe rule"
  )
  open_calendar(rows, 11, -2:13, c("1 November 2024", "1 November 2025"))
  for (x in c(0, 12)) {
    mark(x, 1, "They age and spawn,\nand recruits enter", "fish")
    mark(x, 2, "Biomass survey", "survey")
  }
  mark(6.5, 2, "Recruit survey", "survey")
  mark(2, 3, "Sardine TAC; initial\nanchovy TAC and TAB", "decision")
  mark(7.5, 3, "Anchovy TAC and\nTAB are revised", "decision")
  feeds(c(0.5, 6.7), c(1.8, 7.35))
  in_force <- c("Under January's limits", "Under the revised limits")
  span(c(2, 7.5), c(7.5, 14), 3.8, in_force, "#BFE6DA", 0.2)
  span(10, 14, 4.2, "Additional season", "#BFE6DA", 0.2)
  mark(5, 5, "Adult anchovy,\n1 April", "catch", side = 1)
  mark(6, 5, "Sardine,\n1 May", "catch", side = 0.2)
  mark(8.5, 5, "Juvenile anchovy,\n15 July", "catch", side = 0)
  span(c(-2, 0.5, 12.5), c(0.5, 12.5, 14), 6, 2024:2026, c("grey85", "#F9DF9B", "grey85"))
  span(c(-2, -0.5, 11.5), c(-0.5, 11.5, 14), 7, 2024:2026, c("grey85", "#F9DF9B", "grey85"))
  segments(c(0, 12), 5.55, c(0, 12), 7.45, lty = 3, col = calendar_colours[["survey"]])
}

# An invented stock, whose calendar the package draws.
four_seasons <- function() {
  at_age <- expand.grid(age = 0:2, season = 1:4, m = 0.2, weight = 15, catch_weight = 15)
  at_age$n <- c(NA, 20, 10, rep(NA, 9))
  at_age$maturity <- c(0, 1, 1)
  at_age$selectivity <- c(0.1, 0.4, 0.3, 0.2)[at_age$season]
  at_age[at_age$age == 0 & at_age$season < 3, c("m", "selectivity")] <- 0
  pelagicmse::operating_model(
    "single_stock",
    name = "an invented stock", start_year = 2025, at_age = at_age, threshold = 100,
    recruitment = list(
      sr_curve = "hockey_stick", sr_a = 30, sr_b = 100, sr_centre = "median", sigma_r = 0.5
    ),
    spawning_season = 2, survey_season = 2, tac_season = 3, recruit_month = 10.5,
    known = data.frame(year = 2025, previous_tac = 50)
  )
}
