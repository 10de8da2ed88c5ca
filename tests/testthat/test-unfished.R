by_biomass <- function(...) operating_model("omp17", "two_stock", movement = "biomass", ...)

test_that("MoveB is fitted to the draws, and the printed curve comes with a warning", {
  fitted <- expect_silent(by_biomass())
  expect_matches_reference(fitted, omp04())
  expect_warning(
    printed <- by_biomass(movement_curve = c(0.5835, 0.9425)),
    class = "pelagicmse_movement"
  )
  expect_matches_reference(printed, omp04())
  west <- function(om) check_unfished(om, seed = 1)[stock == "sardine_west"]
  expect_true(west(fitted)[statistic == "lowest", ok])
  expect_false(west(printed)[statistic == "lowest", ok])

  # Where the history does follow the printed curve, the fit gives it back and nothing warns.
  history <- om_history(fitted)[draw <= 5]
  ratio <- history[stock == "sardine_south", biomass] / history[stock == "sardine_west", biomass]
  history[stock == "sardine_west", move := 0.5835 * (1 - exp(-0.9425 * c(1, ratio[-.N])))]
  on_it <- function(...) by_biomass(draws = om_draws(fitted)[draw <= 5], history = history, ...)
  expect_close(movement_curve(on_it())$limit, 0.5835)
  expect_no_warning(suppressMessages(on_it(movement_curve = c(0.5835, 0.9425))))

  history[, move := NULL]
  expect_equal(on_it()$settings$movement_curve, c(0.5835, 0.9425))
  expect_refusal(on_it(movement_curve = "fitted"), "needs the west's move")
  expect_refusal(by_biomass(movement_curve = "printed"), "`movement_curve`")
})

test_that("the check compares each replicate with its own draw's past", {
  om <- few_draws(3)
  check <- check_unfished(om, 2006:2015, n_sim = 7, seed = 2)
  future <- trajectories(run_mse(om, management_procedure("no_catch"), 7, 2))
  by_hand <- function(x, by) {
    x[stock == "sardine", by = by, j = list(
      median(biomass), min(biomass), max(biomass), mean(abs(diff(log(biomass))))
    )][, -1]
  }
  ratios <- by_hand(future[year > 2016], "sim") /
    by_hand(om_history(om)[year > 2005], "draw")[c(1:3, 1:3, 1)]
  expect_close(check[stock == "sardine", ratio], unname(sapply(ratios, median)))
  expect_close(check[stock == "sardine", lower], unname(sapply(ratios, quantile, 0.05)))
  expect_output(print(check), "not the official")
  draws_cleanly(autoplot(check))
})

test_that("a boom and a collapse fail it, on either fishery", {
  verdicts <- function(by, ...) {
    om <- operating_model(..., scenario = data.frame(recruitment = by))
    check_unfished(om, n_sim = 100, seed = 1)[statistic != "yearly_change", ok]
  }
  expect_equal(verdicts(1, "omp18rev"), c(TRUE, TRUE, TRUE))
  booming <- any_scale(verdicts(10, "omp18rev", anchovy_recruitment_cap = Inf))
  expect_equal(booming, c(FALSE, TRUE, FALSE))
  expect_equal(verdicts(0, "iberian_sardine"), c(FALSE, FALSE, TRUE))
  expect_refusal(check_unfished(few_draws(2), c(2005, 2010, 2015)), "must follow each other")
  expect_refusal(check_unfished(few_draws(2), 2014:2017), "1984-2015")
})
