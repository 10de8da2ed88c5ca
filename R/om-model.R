# What the run layer asks of any operating model.

calendar_of <- function(om) fishery_of(om)$model$calendar(om)

# When in the year the "biomass" or the "ssb" is counted, with its preposition.
counted_at <- function(om, measure) {
  if (measure == "ssb") fishery_of(om)$model$spawning_at(om) else calendar_of(om)$at
}

projected_years <- function(om) {
  om$start_year + calendar_of(om)$delay - 1L + seq_len(om$settings$lead_in + om$settings$horizon)
}

census_years <- function(om) union(om$start_year, projected_years(om))

horizon_years <- function(om) utils::tail(projected_years(om), om$settings$horizon)

# "2017-2036", or each span if the models differ.
horizon_span <- function(models) {
  paste(unique(vapply(models, function(om) year_span(horizon_years(om)), "")), collapse = " or ")
}

projection_span <- function(om) {
  paste(calendar_of(om)$census, om$start_year, "to", max(projected_years(om)))
}

# The stocks that get a row in performance tables, which may include the total of several.
reported_stocks <- function(om) names(fishery_of(om)$model$reported(om))

# The same, without the components of a total.
main_stocks <- function(om) unique(unname(fishery_of(om)$model$reported(om)))

# Stocks that have a fixed place come first.
in_stock_order <- function(stocks) {
  union(intersect(names(of_fisheries(~ .x$draws$stocks)), stocks), stocks)
}

# Every stock that one of `models` has.
stocks_of <- function(models, stocks = reported_stocks) {
  in_stock_order(unlist(lapply(models, stocks)))
}

# Those that they all have.
common_stocks <- function(models, stocks = reported_stocks) {
  Reduce(intersect, lapply(models, stocks))
}

# Models can be set side by side if they are of one fishery, and share a stock.
check_comparable <- function(models, arg) {
  titles <- unique(vapply(models, function(om) fishery_of(om)$title, ""))
  if (length(titles) > 1) abort("The models of {.arg {arg}} are of {titles}; use one.")
  if (length(common_stocks(models)) == 0) {
    stocks <- stocks_of(models, main_stocks)
    abort("The models of {.arg {arg}} have no stock in common: they have {.val {stocks}}.")
  }
}

carrying_capacities <- function(om) fishery_of(om)$model$capacities(om)

#' @export
print.pelagic_om <- function(x, ...) {
  thresholds <- median_thresholds(x)
  notes <- c(
    if (count_draws(x$draws) > 1) "medians over draws",
    if (length(x$stocks) > 1) {
      sprintf("%s's is spawning biomass", spawning_stocks(x))
    } else if (length(spawning_stocks(x)) > 0) {
      "spawning biomass"
    }
  )
  writeLines(c(
    paste0("<operating model: ", x$framework, ">"),
    describe_draws(x$draws),
    labelled(
      fishery_of(x)$model$describe(x),
      Projection = paste0(projection_span(x), "; performance over ", year_span(horizon_years(x))),
      Thresholds = paste0(
        toString(paste(names(thresholds), shown_biomass(thresholds), "kt")),
        if (length(notes) > 0) paste0(" (", paste(notes, collapse = "; "), ")")
      ),
      Changed = describe_changes(x), Scenario = describe_scenario(x)
    )
  ))
  invisible(x)
}

# A scenario is described apart.
describe_changes <- function(om) describe_values(replace(changed_settings(om), "scenario", NULL))

shown_biomass <- function(x) vapply(ifelse(x < 100, signif(x, 3), round(x)), plain_numbers, "")

# A user's table of what is `known`, with the place that its errors name.
read_known <- function(known, om, specs, ...) {
  fishery <- fishery_of(om)
  input <- read_table(known, specs, "known", "year", strict = TRUE, refused = by_draw, ...)
  check_projected(input$table$year, projected_years(om), input$arg)
  warn_of_table_sizes(input, fishery$yardsticks(om))
  stated <- statements(input, fishery)
  check_agreement(stated)
  past <- list(table = om$settings[["past"]], arg = place("`past`", NA))
  check_agreement(stated, statements(past, fishery))
  fishery$advice$check(input$table, input$arg)
  input
}

# For a reader's table_layout(), in a table that holds for the whole model.
by_draw <- c("^(draw|iter|iteration)$" = "This table holds for every draw of the model alike.")

# `given` is the column of years in the table at `at`.
check_projected <- function(given, years, at) {
  outside <- which(!given %in% years)
  if (length(outside) > 0) {
    problem <- paste("is outside the projection, which fishes", year_span(years))
    abort_cell(at, "year", outside, given, problem)
  }
}

# A column of what is `known`, for these `years`.
known_in <- function(om, name, years) om$known[[name]][match(years, om$known$year)]

# It names the day only if the spawners are counted on it too.
biomass_title <- function(om) {
  on_census <- counted_at(om, "ssb") == calendar_of(om)$at
  if (on_census) paste(calendar_of(om)$census, "biomass (kt)") else "Biomass (kt)"
}

# The main stock of each of `stocks`, or NA.
main_stock_of <- function(models, stocks) {
  unname(unlist(lapply(unname(models), function(om) fishery_of(om)$model$reported(om)))[stocks])
}

# Those of `models` that have this stock.
holders_of <- function(models, stock) {
  Filter(function(om) any(reported_stocks(om) %in% stock), models)
}
