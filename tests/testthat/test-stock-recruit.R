test_that("the parameters agree with Table 4 of the assessment paper", {
  # The hockey sticks give X = K / a: 41.2 and 41.6. Each fit has its own weights, and
  # the table rounds steepness to two digits, which together are worth about 2%.
  x <- 1417 / 34.1
  bh <- stock_recruit_parameters("beverton_holt", 0.75, 1848, x)
  expect_close(c(bh$sr_a, bh$sr_b), c(48.1, 167.4), 0.02)
  ricker <- stock_recruit_parameters("ricker", 1.07, 1134, x)
  expect_equal(c(round(ricker$sr_a, 2), round(ricker$sr_b, 3)), c(0.2, 0.002))
  # c is printed as 0.01, so it lies between 0.005 and 0.015.
  modified <- stock_recruit_parameters("modified_ricker", 0.45, 4923, x, c(0.005, 0.015))
  expect_true(all(modified$sr_a > 999) && modified$sr_b[1] > 56.5 && modified$sr_b[2] < 56.5)
})

test_that("every curve replaces itself at K and has its steepness at K / 5", {
  for (curve in fitted_curves) {
    p <- stock_recruit_parameters(curve, 0.7, 1500, 40, if (curve == "modified_ricker") 0.3 else 1)
    expect_close(stock_recruit(curve, c(0, 300, 1500), p$sr_a, p$sr_b, p$sr_c), c(0, 0.7, 1) * 37.5)
  }
})

test_that("impossible parameters are refused", {
  expect_error(stock_recruit_parameters("beverton_holt", 1.1, 1500, 40), "`steepness`")
  expect_error(stock_recruit_parameters("ricker", 0.2, 1500, 40), "`steepness`")
  expect_error(stock_recruit_parameters("ricker", 1, 1500, 40, 0.5), "`shape`")
  expect_error(stock_recruit_parameters("ricker", 1, 1.5e6, 40), "`capacity`.*tonnes")
})
