skip_if_not_installed("posterior")

# The checks on `n` quantities, each in four chains of 250 that `chains()` makes.
checked <- function(chains, n = 70) {
  values <- replicate(n, chains(), FALSE)
  sampling_checks(list(
    chains = 4, thin = 1, transitions = 1000, divergences = 0, diagnostics = data.table(
      parameter = seq_len(n), rhat = vapply(values, posterior::rhat, 0),
      ess_bulk = vapply(values, posterior::ess_bulk, 0)
    )
  ))
}

test_that("the checks seldom fail on independent draws, and do on chains that disagree", {
  withr::local_seed(1)
  independent <- function() matrix(rnorm(1000), 250)
  # With false alarms in 5% of sets, two or more of 40 would be usual.
  expect_lte(sum(replicate(40, !all(checked(independent)$ok))), 1)
  for (change in list(function(x) x + 0.7, function(x) 2.5 * x, function(x) x + 1:250 / 100)) {
    i <- 0
    one_astray <- function() {
      x <- independent()
      if ((i <<- i + 1) == 1) x[, 1] <- change(x[, 1])
      x
    }
    expect_false(checked(one_astray)[check == "rhat", ok])
  }
})

test_that("chains on workers give the draws of chains in series", {
  skip_if_not_installed("TMB")
  skip_if_not_installed("rmcmc")
  sampled <- function() {
    suppressMessages(suppressWarnings(condition_om(
      "omp18rev",
      final_year = 1996, n_draws = 30, chains = 3, thin = 1, acceptance = 0.7, seed = 4
    )))
  }
  withr::local_seed(1)
  before <- .Random.seed
  serial <- sampled()
  expect_identical(.Random.seed, before)
  expect_length(unique(om_draws(serial)$sr_a[1:3]), 3)
  local_workers()
  expect_identical(sampled(), serial)
})
