# Future recruitment at the level of a chosen period of the past.

# Years for every stock, or a list of them named by stock.
check_recruitment_period <- function(x, arg) {
  years <- function(years) {
    years <- check_wholes(years, arg, lower = 1900, upper = 3000, unique = TRUE)
    if (length(years) < 3) {
      abort(c("{.arg {arg}} needs three years or more.", i = "Give each year, as in 2005:2022."))
    }
    sort(years)
  }
  if (!is.list(x)) {
    if (!is.null(names(x))) abort("To name a stock in {.arg {arg}}, use {.code list(sardine = )}.")
    return(years(x))
  }
  lapply(by_named_stock(as.list(x), named_stocks(x, stock_names), stock_names, arg), years)
}

# A component's own years go before those of sardine as a whole.
period_of <- function(om, stock) {
  period <- om$settings[["recruitment_period"]]
  if (is.list(period)) period[[stock]] %||% period[[sub("_.*", "", stock)]] else period
}

stocks_with_period <- function(om) {
  Filter(function(stock) !is.null(period_of(om, stock)), om$stocks)
}

check_period_applies <- function(om) {
  period <- om$settings[["recruitment_period"]]
  foreign <- setdiff(names(period), reported_stocks(om))
  if (length(foreign) > 0) {
    abort("{.arg recruitment_period} names {.val {foreign}}, not in this model.")
  }
  for (stock in stocks_with_period(om)) {
    past <- rows_of(om$draws$history, stock = stock, draw = 1)$year
    outside <- setdiff(period_of(om, stock), past)
    if (length(outside) > 0) {
      abort(
        "{.arg recruitment_period} has {year_span(outside)}, but the history of {stock} is of
         {year_span(past)}."
      )
    }
    if (!all(is.finite(period_curve(om, stock)$shift))) {
      abort(
        "{.arg recruitment_period} needs recruits and spawners of {stock} in each of its years."
      )
    }
  }
  if (om$start_year %in% unlist(period)) {
    note_unused(
      "No survey has seen the recruits of {om$start_year}, so {.arg recruitment_period} leaves
       them out."
    )
  }
}

# For each draw, the period's mean spawning biomass, which the curve is to be `flat_above`, and the
# `shift` in log recruitment that fits such a curve to the period. A shift alone would not do: a
# steep curve puts poor years down to few spawners, and promises a boom once there are more.
period_curve <- function(om, stock) {
  p <- rows_of(om$draws$parameters, stock = stock)
  years <- setdiff(period_of(om, stock), om$start_year)
  past <- rows_of(om$draws$history, stock = stock, year = years)
  by_draw <- function(x) c(rowsum(x, past$draw)) / length(years)
  flat_above <- by_draw(past$ssb)
  set(past, j = "ssb", value = pmin(past$ssb, flat_above[past$draw]))
  gap <- by_draw(log(past$recruits / expected_recruits(p, past)))
  list(flat_above = flat_above, shift = gap + (p$sr_centre == "mean") * p$sigma_r^2 / 2)
}

# The engine's list for a stock, with the period's curve.
like_period <- function(om, stock, values) {
  if (is.null(period_of(om, stock))) {
    return(values)
  }
  curve <- period_curve(om, stock)
  # The last residual is measured again from the new curve.
  p <- rows_of(om$draws$parameters, stock = stock)
  last <- rows_of(om$draws$history, stock = stock, year = om$start_year - 1)
  before <- expected_recruits(p, last)
  set(last, j = "ssb", value = pmin(last$ssb, curve$flat_above))
  rise <- curve$shift + log(expected_recruits(p, last) / before)
  moved <- ifelse(is.finite(rise / p$sigma_r), rise / p$sigma_r, 0)
  replace(values, c("sr_a", "flat_above", "last_residual"), list(
    values$sr_a * exp(curve$shift), curve$flat_above, values$last_residual - moved
  ))
}

describe_period <- function(om) {
  stocks <- stocks_with_period(om)
  levels <- vapply(stocks, function(stock) {
    years <- setdiff(period_of(om, stock), om$start_year)
    level <- mean(rows_of(om$draws$history, stock = stock, year = years)$recruits)
    paste0(stock, " as in ", year_span(years), " (mean ", shown_biomass(level), " billion)")
  }, "")
  if (length(stocks) > 0) c(Recruitment = toString(levels))
}
