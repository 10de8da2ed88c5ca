test_that("each preset's retraced history is the one that was packed, to the bit", {
  models <- presets()
  expect_setequal(paste0(names(models), ".rds"), list.files(extdata("draws")))
  for (name in names(models)) {
    stored <- readRDS(extdata("draws", paste0(name, ".rds")))
    expect_identical(draws_checksum(models[[name]]$draws), attr(stored, "checksum"), label = name)
    expect_false(anyNA(om_history(models[[name]])[, !"move"]))
  }
})

test_that("the retraced history ends at the numbers that the assessment gave", {
  for (om in presets()) {
    p <- as.data.frame(om_draws(om))
    last <- om_history(om)[year == om$start_year]
    mass <- p[aged("n", 1:5)] * p[aged("weight", 1:5)]
    expect_close(last$biomass, rowSums(mass) + last$recruits * p$weight_0, 1e-4)
    expect_close(last$ssb, rowSums(mass * p[aged("maturity", 1:5)]), 1e-4)
    expect_within(om_history(om)[year == om$start_year - 1, residual], p$last_residual, 1e-3)
  }
})

test_that("the OMP-08 sardine had Table B.3's lighter weights in the peak", {
  om <- operating_model("omp08")
  p <- om_draws(om)[stock == "sardine"][1]
  past <- om_history(om)[stock == "sardine" & draw == 1]
  weights <- list(c(32.38, 58.56, 83.61, 92.70, 108.82), c(25.46, 43.47, 75.17, 84.81, 96.49))
  caught <- list(c(44.42, 70.16, 87.95, 99.99, 108.66), c(34.83, 57.90, 79.58, 90.54, 97.43))
  n <- unlist(p[, aged("first_n", 1:5), with = FALSE])
  for (i in 2:nrow(past)) {
    regime <- 1 + past$year[i] %in% 2000:2004
    selected <- n * exp(-0.4) * c(0.43, 1, 1, 1, 1)
    left <- exp(-0.4) *
      (n * exp(-0.4) - selected * past$adult_catch[i] / sum(selected * caught[[regime]]))
    young <- (past$recruits[i - 1] * exp(-0.5) - past$catch_0[i]) * exp(-0.5)
    n <- c(young, left[1:3], left[4] + left[5])
    expect_close(past$biomass[i], sum(n * weights[[regime]]), 1e-5)
  }
  expect_close(past[year == 2002, catch_0], (235.753 - 223.175) / 15.80, 1e-6)
})

test_that("a projected peak has those weights too, with or without a scenario", {
  scenario <- data.frame(year = 2010:2014, weight = 0.8)
  for (changes in list(NULL, scenario)) {
    om <- operating_model("omp08", peak_probability = 0.2, scenario = changes)
    expect_matches_reference(om, omp04())
  }
  always <- trajectories(run_mse(operating_model("omp08", peak_probability = 1), omp04(), 5, 1))
  numbers <- as.matrix(always[stock == "sardine", aged("n", 1:5), with = FALSE])
  expect_close(
    always[stock == "sardine", biomass], c(numbers %*% c(25.46, 43.47, 75.17, 84.81, 96.49))
  )
})
