models <- list(one = operating_model("omp17"), two = operating_model("omp17", "two_stock"))
grid <- run_grid(models, with_no_catch(omp04()), c(two = 1, one = 3), 200, 5, keep = "all")

test_that("a grid holds each model's own run, and their weighted mean", {
  alone <- lapply(models, run_mse, with_no_catch(omp04()), 200, 5)
  table <- performance_table(grid)
  for (name in names(models)) {
    expect_equal(
      table[om == name, -"om"], performance_table(alone[[name]])
    )
  }
  risks <- lapply(alone, value_of, "sardine")
  weighted <- table[om == "weighted" & stock == "sardine" & statistic == "risk"]
  expect_equal(weighted$value, 0.75 * risks$one + 0.25 * risks$two)
  west <- table[stock == "sardine_west" & statistic == "risk"]
  expect_equal(west[om == "weighted", value], west[om == "two", value])
  expect_output(print(grid), "one 0.75, two 0.25")
})

test_that("paired differences and their errors follow from the replicates", {
  catch <- trajectories(grid)[year > 2016 & stock == "anchovy", mean(catch), by = .(om, mp, sim)]
  gap <- function(name) catch[om == name, V1[mp == "omp04"] - V1[mp == "no_catch"]]
  mixed <- 0.75 * gap("one") + 0.25 * gap("two")
  found <- paired_differences(grid, "no_catch")[stock == "anchovy" & statistic == "average_catch"]
  expect_equal(found$om, c("one", "two", "weighted"))
  expect_equal(found$difference[c(1, 3)], c(mean(gap("one")), mean(mixed)))
  expect_equal(found$se[c(1, 3)], c(sd(gap("one")), sd(mixed)) / sqrt(200))
})

test_that("the robustness table marks who is within the limits", {
  table <- robustness_table(grid, c(sardine = 0.6))
  expect_equal(table$mp, rep(c("omp04", "no_catch"), each = 3))
  expect_equal(table[om == "two", sardine_risk], value_of(grid$results$two, "sardine"))
  expect_equal(table$within_limits, table$sardine_risk <= 0.6)
  expect_true(all(is.na(table[om == "one", sardine_west_risk])))
})

test_that("bad grids are refused", {
  expect_refusal(run_grid(unname(models), omp04()), "two called \"omp17\"")
  expect_refusal(run_grid(models, omp04(), c(a = 1, b = 1)), "names of `weights`")
  expect_refusal(run_grid(models, omp04(), c(1, -1)), "`weights`")
  expect_refusal(run_mse(models, omp04()), "run_grid")
})
