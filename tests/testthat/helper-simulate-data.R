# Sardine data from known values, by a plain R population that shares nothing with the
# assessment: the base model's hockey stick with a peak, its priors, and a harvest of 10%.
simulate_sardine <- function(years = 1984:2015, cv = c(november = 0.25, recruit = 0.3),
                             s_cor = 0.47) {
  b <- stock_biology("sardine", "omp17")
  truth <- list(k_november = stats::rlnorm(1, log(0.75), 0.094), coverage = 0.7, a = 30, b = 150)
  residual <- stats::rnorm(1)
  recruits <- function(ssb, year) {
    residual <<- s_cor * residual + sqrt(1 - s_cor^2) * stats::rnorm(1)
    peak <- year %in% 2000:2004
    sigma <- if (peak) 0.7 else 0.5
    (if (peak) 90 else truth$a * min(1, ssb / truth$b)) * exp(sigma * residual - sigma^2 / 2)
  }
  m <- c(1, rep(0.8, 5))
  n <- c(0, 8, 0, 0, 0, 0)
  n[1] <- recruits(sum(n * b$weight * b$maturity), years[1] - 1)
  rows <- rbindlist(lapply(years, function(year) {
    caught <- n * exp(-m / 2) * c(0.02, 0.1 * b$selectivity[-1])
    may <- (n[1] * exp(-6.5 / 24) - caught[1] / 2) * exp(-6.5 / 24)
    left <- (n * exp(-m / 2) - caught) * exp(-m / 2)
    n <<- c(0, left[1:4], left[5] + left[6])
    n[1] <<- recruits(sum(n * b$weight * b$maturity), year)
    list(
      year = year, stock = "sardine", biomass = sum(n * b$weight), may = may,
      total = sum(caught * b$catch_weight), directed = sum((caught * b$catch_weight)[-1])
    )
  }))
  survey <- function(name, x, cv) {
    table <- data.table(rows[, c("year", "stock")], cv = cv)
    set(
      table,
      j = name, value = truth$k_november * x * stats::rlnorm(length(x), 0, sqrt(cv^2 + 0.227))
    )
  }
  # A rare boom is larger than fishery_data() would believe, so the tables go round its checks.
  tables <- list(
    november = survey("biomass", rows$biomass, cv[["november"]]),
    recruit = survey("recruits", truth$coverage * rows$may, cv[["recruit"]]),
    catch = rows[, c("year", "stock", "total", "directed")]
  )
  data <- fishery_data()
  data <- replace(data, names(tables), Map(function(own, public) {
    rbind(public[0], own, fill = TRUE)
  }, tables, data[names(tables)]))
  list(
    model = assessment_model("sardine", "omp17", data, max(years), base_options("sardine")),
    truth = recovered_logs(rows$biomass, truth$k_november, truth$coverage)
  )
}

# New observations about a fit to the real data, whose mode is then the truth. `fitted` is a list
# of that `model` and its `mode`.
simulate_observations <- function(fitted) {
  model <- fitted$model
  report <- fitted$mode$report
  model$data$indices$value <- report$predicted * stats::rlnorm(length(report$sd), 0, report$sd)
  n <- ceiling(model$data$age1[, 3])
  p <- report$proportion_age1[model$data$age1[, 1] + 1]
  model$data$age1[, 2:3] <- c(stats::rbinom(length(n), n, p) / n, n)
  list(model = model, truth = reported_logs(report))
}

fitted_to_real_data <- function(stocks) {
  model <- assessment_model(stocks, "omp17", fishery_data(), 2015, base_options(species_of(stocks)))
  list(model = model, mode = fit_mode(model))
}

recovered_logs <- function(biomass, k_november, coverage) {
  log(c(
    final = biomass[[32]], mean = mean(biomass), reference = mean(biomass[8:11]),
    k_november = k_november, coverage = coverage
  ))
}

reported_logs <- function(report) {
  recovered_logs(colSums(report$biomass)[-1], exp(report$natural[[1]]), report$natural[[2]])
}

# Fits a simulated set at the mode. For each quantity, its log error and that in standard errors.
recovery_errors <- function(simulated) {
  mode <- fit_mode(simulated$model)
  error <- reported_logs(mode$report) - simulated$truth
  se <- mode_errors(simulated$model, mode, reported_logs)
  data.table(
    quantity = names(error), error = error, z = error / se, s_cor = mode$par[["s_cor"]]
  )
}
