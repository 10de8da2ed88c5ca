test_that("assigning to a part of an object is refused, with what to do instead", {
  mp <- omp04()
  om <- operating_model("omp17")
  fit <- om_fit(om)
  data <- fishery_data()
  grid <- run_grid(list(om), mp, n_sim = 2, seed = 1)
  expect_error(mp$beta <- 0.05, "beta.*management_procedure")
  expect_error(mp$settings$beta <- -1, "settings.*management_procedure")
  expect_error(utils::modifyList(mp, list(beta = 0.05)), "management_procedure")
  expect_error(om[["horizon"]] <- 10, "horizon.*operating_model")
  expect_error(om$draws$parameters$sigma_r <- 0.7, "om_draws")
  expect_error(fit$parameters$sigma_r <- 0.7, "om_draws")
  expect_error(data$catch <- data$catch[year > 1990], "catch.*fishery_data")
  expect_error(grid$weights <- 2, "weights")
})

test_that("no edit in place reaches a model, its results or the next preset", {
  line <- data.table(stock = "anchovy", survey = "recruit", max_cv = 1, intercept = 0, slope = 1)
  om <- operating_model("omp17", survey_cv = line)
  result <- run_mse(om, omp04(), 5, seed = 1)
  preset <- function() fingerprint(operating_model("omp17"))
  before <- c(input_hash(result), preset())
  expect_error(om$draws$parameters[, sr_a := 90])
  expect_error(om$draws$history[, biomass := 1])
  expect_error(om$known[, anchovy_recruits := 1])
  expect_error(om$settings$survey_cv[, slope := 2])
  tables <- list(
    line, om_draws(om), om_history(om), om$draws$plan$data$catch,
    om$draws$assessments$sardine$annual
  )
  for (table in tables) {
    for (name in names(Filter(is.double, table))) set(table, 1L, name, 99)
  }
  expect_identical(c(input_hash(result), preset()), before)
})

test_that("data edited in place are checked, and no longer called public", {
  data <- fishery_data("omp08")
  expect_identical(check_data(data)$own, character())
  data$bycatch[, sardine := sardine / 2]
  expect_identical(check_data(data)$own, "bycatch")
  expect_close(estimate_k_sur(data), estimate_k_sur() / 2, 1e-12)
  data$november[year == 2015, biomass := 1000 * biomass]
  expect_error(condition_om("omp08", data = data, n_draws = 0), "`november`.*tonnes")
})
