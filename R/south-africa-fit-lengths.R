# The assessment paper's own sardine model, which also fits lengths. What that paper leaves open is
# stated in vignette("assessment").

length_tables <- c("lengths", "at_length")
length_gears <- c("commercial", "bycatch", "november")

# The first year of each period of commercial selectivity.
selectivity_periods <- c(1984, 1987, 1998, 2002)

# Smaller sardine are bycatch, in cm.
small_sardine <- 14

# The cube law gives the 44.5 g at age 1 that Table A2a of the OMP-17 paper implies. Maturity is
# from its Table A1.
usual_at_length <- list(
  weight = function(length) 0.0126 * length^3,
  maturity = function(length) stats::plogis(length, 17.4, 0.95)
)

# The `model` of one stock without lengths, with those of `data` added.
with_lengths <- function(model, data) {
  years <- c(model$years[1] - 1, model$years)
  x <- rows_of(data$lengths, year = model$years[1]:model$final_year)
  edges <- length_edges(c(x$length, x$upper, small_sardine))
  # By age 3 a year class's date of birth makes less than a millimetre's difference.
  model$growth <- growth_data(
    edges, data[["at_length"]], years,
    youngest = 0, oldest_varying = if (isFALSE(model$options$growth_varies)) -1 else 2,
    ages = c(1, 3), usual = usual_at_length
  )
  gears <- sardine_gears(years, model$final_year, x, !isFALSE(model$options$selectivity_varies))
  # As in the paper, residuals are independent in the fit, and their correlation is found after it.
  p <- with_changes(model$parameters, list(s_cor = 0), list())
  growth <- growth_parameters(model$growth, 20, years, 0.15, "prior_growth")
  # The search starts near Table 4, within lengths that keep each age a sardine of that age.
  set(growth, 1:3, c("start", "lower", "upper"), list(c(15, 19, 1.4), c(11, 16, 0.3), c(18, 26, 3)))
  model$parameters <- set(rbind(p, growth, gears$parameters), j = "on_logit", value = TRUE)
  model$gears <- gears[c("curves", "schedule")]
  model$samples <- model_samples(data.table(x, timing = NA_real_), "length", edges, function(row) {
    is_survey <- row$fleet == "november"
    list(
      gear = match(row$fleet, length_gears) - 1, year = row$year - years[1] - !is_survey,
      season = fcoalesce(row$season - 1, 0), time = 0, part = joined(row$fleet, "lengths")
    )
  })
  model$parts <- append(model$parts, c("november_lengths", "commercial_lengths"), 2)
  model$parts <- c(model$parts, "prior_growth", "prior_selectivity")
  model$assumed <- c(model$assumed, length_assumptions(data, x, model, gears$unsampled))
  model$thin <- 2L
  model
}

# Commercial selectivity has a midpoint for each period and quarter if it `varies`.
sardine_gears <- function(years, final_year, samples, varies) {
  # A step is a quarter, and the first opens in the first November.
  year <- pmin(rep(years + 1, each = 4), final_year)
  period_of <- function(year) pmax(year_in_force(selectivity_periods, year), years[2])
  steps <- data.table(period = period_of(year), quarter = rep(1:4, length(years)))
  if (!varies) steps <- data.table(period = NA * year, quarter = NA)
  blocks <- unique(steps)
  index <- paste0("commercial", if (varies) paste0(",", blocks$period, ",quarter ", blocks$quarter))
  hump <- c("hump_height", "hump_peak", "hump_width")
  curve <- function(...) selectivity_curve(..., by = "length", is_met = rep(TRUE, 6))
  curves <- Map(function(index, period, quarter) {
    labels <- c(labelled_by(c("midpoint", "width"), c(index, "commercial")), hump)
    curve("commercial", "hump_and_logistic", labels = labels, year = period, season = quarter)
  }, index, blocks$period, blocks$quarter, USE.NAMES = FALSE)
  has_survey <- "november" %in% samples$fleet
  others <- c(
    list(curve("bycatch", "flat", labels = character(), longest = small_sardine)),
    if (has_survey) {
      list(curve("november", "logistic", labels = c("midpoint[november]", "width[november]")))
    }
  )
  part <- "prior_selectivity"
  commercial <- rows_of(samples, fleet = "commercial")
  sampled <- paste(period_of(commercial$year), commercial$season)
  list(
    curves = c(curves, others),
    schedule = cbind(
      match(do.call(paste, steps), do.call(paste, blocks)), length(curves) + 1, length(curves) + 2
    ),
    parameters = rbind(
      parameter("midpoint", 16, c(6, 28), index = index, prior = c(16, 3), part = part),
      lognormal_parameter("width", 1, 1, index = "commercial", part = part),
      parameter(hump[1], 0.1, c(0, 1)), parameter(hump[2], 10, c(6, small_sardine)),
      parameter(hump[3], 2, c(0.5, 5)),
      if (has_survey) curve_parameters("logistic", "november", 9, c(2, 20), 1, part)
    ),
    unsampled = if (varies) sum(!do.call(paste, blocks) %in% sampled) else sum(!nrow(commercial))
  )
}

length_assumptions <- function(data, samples, model, unsampled) {
  years <- model$years[1]:model$final_year
  commercial <- unique(rows_of(samples, fleet = "commercial"), by = c("year", "season"))
  unstated <- function(name) {
    years[tabulate(match(commercial$year[!is.na(commercial[[name]])], years), length(years)) < 4]
  }
  lacks <- function(name) !has_values(data[["at_length"]], name)
  c(
    "The catch that is not directed is of fish under 14 cm",
    assumption(setdiff(years, rows_of(samples, fleet = "november")$year), "No November lengths"),
    assumption(setdiff(years, commercial$year), "No commercial lengths"),
    assumption(
      unstated("catch"), "Quarters with no stated catch share the rest of the year's equally"
    ),
    assumption(unstated("bycatch"), "Bycatch that no quarter states is taken in February to July"),
    if (unsampled > 0) {
      paste("With no lengths, the prior alone places", counted(unsampled, "selectivity curve"))
    },
    extension_assumption(data),
    if (lacks("weight")) "Weight in grams is 0.0126 times the cube of length",
    if (lacks("maturity")) "Maturity at length is that of the OMP-17 paper in every year",
    if (model$growth$oldest_varying >= 0) {
      "A year class's t0 has a deviation of 0.15 years, and a serial correlation of 0.5"
    },
    "Recruitment residuals are independent in the fit, and a projection takes their correlation",
    "A projection takes the mean weights, maturity and selectivity of the last five years"
  )
}

# In the form of stock_biology(), with a row for each draw.
recent_biology <- function(reports) {
  row <- function(i) reported(reports, "recent", i)
  adults <- row(3)[, -1, drop = FALSE]
  list(
    weight = row(1), maturity = pmin(row(2) / row(1), 1), catch_weight = row(4) / row(3),
    selectivity = cbind(0, adults / apply(adults, 1, max))
  )
}
