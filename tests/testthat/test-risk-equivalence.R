test_that("Table 3 of the OMP-08 paper follows from its inputs", {
  a <- equivalent_risk(c(0.01, 0.03, 0.054), c(0.098, 0.188, 0.272), c(0.032, 0.127, 0.343))
  expect_within(a$multiplicative, c(0.3136, 0.7959, 1.7277), 5e-5)
  expect_equal(a$additive, c(0.12, 0.285, 0.561))
  b <- equivalent_risk(
    c(0.0013, 0.004, 0.0096), c(0.0285, 0.0462, 0.0686), c(0.00375, 0.01645, 0.0406)
  )
  expect_within(b$multiplicative, c(0.0822, 0.19, 0.2901), 5e-5)
  expect_equal(b$additive, c(0.03095, 0.05865, 0.0996)) # the first is misprinted as 0.0053
  expect_true(is.na(equivalent_risk(0, 0.1, 0.1)$multiplicative))
})

test_that("simulated inputs are the runs' own, and a model is equivalent to itself", {
  old <- operating_model("omp08")
  table <- risk_equivalence(old, old, omp04(), thresholds = c(1, 1.5), n_sim = 300, seed = 4)
  expect_equal(table$additive, table$old_with_catch)
  expect_equal(table$multiplicative, table$old_with_catch)
  raised <- run_mse(operating_model("omp08", threshold_scale = 1.5), omp04(), 300, 4)
  rows <- table[threshold == 1.5]
  expect_equal(rows$old_with_catch, value_of(raised, "sardine", c("risk", "share_below")))
  expect_equal(rows$multiplicative_se, value_of(raised, "sardine", rows$statistic, "se"))
})

test_that("final biomass quantiles are compared with no catch", {
  result <- run_mse(operating_model("omp17"), with_no_catch(omp04()), 101, 1)
  final <- trajectories(result)[year == 2036 & stock == "sardine", sort(biomass)[21], by = mp]$V1
  found <- biomass_distribution(result, 0.2)[stock == "sardine"]
  expect_equal(found$biomass, final)
  expect_equal(found$ratio, final / final[2])
})
