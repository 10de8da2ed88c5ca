# A scenario in words, for print, plots and reports.

# A row for each stock, column and value of a scenario, with the years that have it.
scenario_summary <- function(om) {
  table <- om$settings[["scenario"]]
  long <- rbindlist(lapply(intersect(names(no_change), names(table)), function(name) {
    stats::na.omit(data.table(
      stock = table[["stock"]] %||% toString(main_stocks(om)), change = name, value = table[[name]],
      year = table[["year"]] %||% 0
    ))
  }))
  # A catch that is known stands, so such a share is told as it acts on each stock.
  if (length(standing_catches(om)) > 0) {
    others <- rows_at(long, which(long$change != "landed"))
    long <- rbindlist(c(list(others), lapply(om$stocks, function(stock) {
      value <- acting_changes(om, stock)$landed
      rows <- data.table(stock, change = "landed", value, year = census_years(om))
      rows_at(rows, which(stock_changes(om, stock)$landed != 1))
    })))
  }
  groups <- if (nrow(long) > 0) split(long, by = c("stock", "change", "value"))
  rbindlist(lapply(groups, function(x) {
    years <- year_span(if (x$year[1] == 0) projected_years(om) else x$year)
    list(stock = x$stock[1], change = x$change[1], value = x$value[1], years = years)
  }))
}

# The same in at most `most` lines of text, or NULL.
describe_scenario <- function(om, most = 8) {
  x <- scenario_summary(om)
  lines <- sprintf(
    "%s: %s %s in %s", x$stock, x$change, as.character(signif(x$value %||% 0, 3)), x$years
  )
  if (length(om$stocks) == 1) lines <- substring(lines, nchar(om$stocks) + 3)
  if (length(lines) > 0) paste(first_changes(lines, most), collapse = ";\n")
}

change_titles <- c(
  recruitment = "Multiplier of recruitment", m = "Multiplier of natural mortality",
  weight = "Multiplier of weights", biomass_bias = "Multiplier of the biomass survey",
  recruit_bias = "Multiplier of the recruit survey", landed = "Share of the limit that is landed",
  biomass_missed = "Chance of no biomass survey", recruit_missed = "Chance of no recruit survey"
)

# At most `most` lines, of which the last may count the others.
first_changes <- function(lines, most) {
  n <- length(lines)
  if (n > most) c(lines[seq_len(most - 1)], paste("and", n - most + 1, "more changes")) else lines
}
