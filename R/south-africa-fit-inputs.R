# From the tables of fishery_data() to what the assessment of one species reads.
# Every gap that is filled is recorded in `assumed`.

species_of <- function(stocks) if (identical(stocks, "anchovy")) "anchovy" else "sardine"

# Replaces each NA by the mean of the last ten values present.
fill_from_recent <- function(x, what) {
  if (all(is.na(x))) abort("{.arg catch} needs {what} for at least one year.")
  replace(x, is.na(x), mean(utils::tail(x[!is.na(x)], 10)))
}

species_catch <- function(data, species, final_year) {
  catch <- setorderv(rows_of(data$catch, stock = species, year = 1900:final_year), "year")
  if (nrow(catch) < 10) {
    abort("{.arg catch} has {nrow(catch)} year{?s} of {species} to {final_year}; a fit needs 10.")
  }
  absent <- setdiff(catch$year[1]:final_year, catch$year)
  if (length(absent) > 0) {
    abort(c(
      "{.arg catch} has no {species} catch for {year_span(absent)}.",
      i = "Add it with {.code fishery_data(catch = )}, or lower {.arg final_year}.",
      i = "{.code fishery_data(latest = TRUE)} has the public catches to {latest_year}."
    ))
  }
  catch
}

# Adult catch in thousand tonnes and juvenile catch in billions, by year.
sardine_removals <- function(catch, juvenile_weight, options) {
  share <- fill_from_recent(catch$directed / catch$total, "the directed sardine catch")
  adult <- fcoalesce(catch$directed, share * catch$total)
  small <- catch$total - adult
  slipped <- options$slippage * (adult < options$slippage_below)
  if (options$slippage_small) {
    small <- small + slipped * catch$total
  } else {
    small <- small * (1 + slipped)
    adult <- adult * (1 + slipped)
  }
  list(adult = adult, small = small, juvenile = small / juvenile_weight, assumed = c(
    assumption(catch$year[is.na(catch$directed)], "Directed share of the catch as in recent years"),
    if (is.finite(options$slippage_below)) "Directed catch stands in for the TAC in slippage"
  ))
}

anchovy_removals <- function(catch, catch_weight) {
  adult <- catch$catch_1 * catch_weight[2]
  share <- adult / (adult + catch$catch_0 * catch_weight[1])
  unaged <- is.na(catch$catch_0 + catch$catch_1)
  basis <- "in the last ten years with catch at age"
  if (all(unaged)) {
    share[] <- 0.2
    basis <- "20% aged 1 by weight, about its 1984-2011 mean"
  }
  share <- fill_from_recent(share, "an anchovy catch above zero")
  list(
    adult = ifelse(unaged, share * catch$total, adult),
    juvenile = ifelse(unaged, (1 - share) * catch$total / catch_weight[1], catch$catch_0),
    assumed = assumption(catch$year[unaged], paste("Total catch split by age as", basis))
  )
}

survey_kinds <- c("november", "recruit", "egg_production")

# One row per observation, with the terms of its variance.
survey_observations <- function(data, stocks, framework, years, options) {
  one <- function(survey, stock, table, value) {
    data.table(
      survey = rep(survey, nrow(table)), stock = rep(stock, nrow(table)),
      year = table$year, value = table[[value]], cv = table$cv
    )
  }
  seen <- rbindlist(lapply(stocks, function(stock) {
    rbind(
      one("november", stock, rows_of(data$november, stock = stock), "biomass"),
      one("recruit", stock, recruit_rows(data, stock), "recruits"),
      if (stock == "anchovy") one("egg_production", stock, data$egg_production, "ssb")
    )
  }))
  seen <- rows_of(seen, year = years)
  for (stock in stocks) {
    n <- nrow(rows_of(seen, survey = "november", stock = stock))
    if (n < 5) {
      abort("{.arg november} has {n} survey{?s} of {stock} in {year_span(years)}; a fit needs 5.")
    }
  }
  seen <- merge(seen, survey_regressions(framework), by = c("survey", "stock"), all.x = TRUE)
  reported <- which(!is.na(seen$cv))
  set(seen, reported, c("max_cv", "intercept", "slope"), list(100, seen$cv[reported]^2, 0))
  phi2 <- c(options[["november_phi2"]] %||% options[["phi2"]], options[["phi2"]], 0)
  set(seen, j = "phi2", value = phi2[match(seen$survey, survey_kinds)])
}

survey_assumptions <- function(seen, years) {
  unlist(lapply(c("november", "recruit"), function(survey) {
    rows <- rows_of(seen, survey = survey)
    label <- if (survey == "november") "November" else "recruit"
    c(
      assumption(setdiff(years, rows$year), paste("No", label, "survey")),
      assumption(rows$year[is.na(rows$cv)], paste("CV regression used for the", label, "survey"))
    )
  }))
}

# What is known to be amiss in the public rows that a fit uses.
public_cautions <- function(data, species, years) {
  public <- public_series("omp17", latest = TRUE)
  public_years <- function(name, value) {
    rows <- data[[name]][startsWith(data[[name]]$stock, species)]
    intersect(years, rows$year[rows[[value]] %in% stats::na.omit(public[[name]][[value]])])
  }
  caught <- public_years("catch", "total")
  c(
    assumption(
      caught[caught > if (species == "sardine") 2015 else 2011],
      "A calendar year's catch stands for that of November to October"
    ),
    assumption(
      intersect(public_years("november", "biomass"), 2023),
      "A survey of the next February stands for November's"
    )
  )
}
