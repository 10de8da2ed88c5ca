# Weights, maturity, selectivity and survey constants printed in the papers.
# Vectors by age run from 0 to 5; anchovy has no age 5.

frameworks <- c("omp17", "omp08", "omp18rev")
stock_names <- c("sardine", "sardine_west", "sardine_south", "anchovy")
bycatch_months <- c("janmay", "may", "jun", "jul", "aug", "sep", "octdec")

# The most billions of fish that are believable. The largest recruit surveys to 2016 were 60 of
# sardine and 627 of anchovy.
billion_limits <- c(sardine_recruits = 500, anchovy_recruits = 20000, caught = 300)

is_sardine <- function(stock) stock != "anchovy"

adult_ages <- function(stock) if (is_sardine(stock)) 1:5 else 1:4

model_stocks <- function(framework, sardine) {
  if (framework == "omp18rev") {
    return("anchovy")
  }
  c(if (sardine == "two_stock") c("sardine_west", "sardine_south") else "sardine", "anchovy")
}

# That of anchovy of one age, in cm.
usual_length_sd <- 1.2

stock_biology <- function(stock, framework, length_sd = usual_length_sd) {
  if (stock == "anchovy") {
    return(anchovy_biology(framework, length_sd))
  }
  selectivity <- c(0, 0.43, 1, 1, 1, 1) # OMP-08 A.23
  if (framework == "omp08") { # Table B.3; maturity from A.53
    return(list(
      weight = c(0, 32.38, 58.56, 83.61, 92.70, 108.82),
      catch_weight = c(18.57, 44.42, 70.16, 87.95, 99.99, 108.66),
      peak_weight = c(0, 25.46, 43.47, 75.17, 84.81, 96.49),
      peak_catch_weight = c(15.80, 34.83, 57.90, 79.58, 90.54, 97.43),
      maturity = c(0, 0, 1, 1, 1, 1), selectivity = selectivity
    ))
  }
  catch_weight <- switch(stock, # OMP-17 Table A2a
    sardine = c(22.40, 53.49, 68.83, 79.44, 86.35, 89.01),
    sardine_west = c(21.71, 51.71, 65.65, 74.39, 79.54, 81.41),
    sardine_south = c(24.49, 58.70, 75.51, 87.67, 95.98, 99.31)
  )
  list(
    weight = november_weights(catch_weight), catch_weight = catch_weight,
    maturity = sardine_maturity(), selectivity = selectivity
  )
}

anchovy_biology <- function(framework, length_sd) {
  catch_weight <- switch(framework,
    omp08 = c(4.88, 11.09),
    omp17 = c(4.85, 10.98),
    omp18rev = c(5.08, 12.20)
  )
  weight <- c(9.72, 13.94, 16.01, 16.73) # OMP-08 Table B.3
  maturity <- rep(1, 4) # OMP-08 A.54
  if (framework != "omp08") {
    # Each catch weight of OMP-18rev Table A1 is the mean of two November weights. Age 0 weighs
    # nothing in November, which gives ages 1 and 2.
    weight[1:2] <- c(2 * 5.08, 2 * (12.20 - 5.08))
    maturity <- vapply(weight, mature_share_of_weight, 0, length_sd)
  }
  list(
    weight = c(0, weight, 0), catch_weight = c(catch_weight, 0, 0, 0, 0),
    maturity = c(0, maturity, 0), selectivity = c(0, 1, 0, 0, 0, 0)
  )
}

# Egg production measures mature weight, and the long fish of an age are both heavier and more often
# mature. The ogive and the weight at length are those of OMP-17 Table A1, and lengths are normal.
mature_share_of_weight <- function(mean_weight, length_sd) {
  spread <- length_sd * stats::qnorm(stats::ppoints(1000))
  weight_at <- function(length) 0.0079 * pmax(length, 0)^3.0979
  gap <- function(mean_length) mean(weight_at(mean_length + spread)) - mean_weight
  lengths <- stats::uniroot(gap, c(1, 20), tol = 1e-10)$root + spread
  stats::weighted.mean(stats::plogis(lengths, 10.61, 0.66), weight_at(lengths))
}

# Each catch weight is the mean of the November weights on either side of it.
november_weights <- function(catch_weight) {
  weight <- catch_weight
  for (i in 5:1) weight[i] <- 2 * catch_weight[i] - weight[i + 1]
  pmax(weight, 0)
}

# The ogive of OMP-17 Table A1 over the lengths at age of the assessment's Table 4. That
# table's t0 is illegible; -0.1 gives the lengths that the November weights imply.
sardine_maturity <- function() {
  mean_length <- 19.1 * (1 - exp(-1.4 * (1:5 + 0.1)))
  spread <- c(1.8, 1.3, 1.3, 1.3, 1.3)
  z <- stats::qnorm(stats::ppoints(1000))
  c(0, mapply(function(l, s) mean(stats::plogis(l + s * z, 17.4, 0.95)), mean_length, spread))
}

# Survey CV^2 = min(max_cv^2, intercept + slope / abundance): OMP-17 A.29-A.33 and
# OMP-18rev A.9, A.12.
survey_regressions <- function(framework, stocks = stock_names) {
  all <- data.table(
    stock = rep(stock_names, 2), survey = rep(c("november", "recruit"), each = 4),
    max_cv = c(1.1181, 1.1267, 1.2293, 0.4096, 1.0785, 1.0785, 1.0184, 0.2830),
    intercept = c(0, 0, 0.407, 0.0242, 0.0987, 0.1081, 0.4767, 0.0372),
    slope = c(136.6338, 66.8057, 0.0083, 11.1157, 1.5010, 0.5017, 0, 0.3226)
  )
  if (framework == "omp18rev") {
    set(
      all, which(all$stock == "anchovy"), c("max_cv", "intercept", "slope"),
      list(c(0.4096, 0.3356), c(0.0253, 0.0398), c(12.5768, 0.4921))
    )
  }
  rows_of(all, stock = stocks)
}
