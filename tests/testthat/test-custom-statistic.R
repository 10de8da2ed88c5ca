# custom_statistic(), and what a user's statistic can see.

om <- few_draws(7, sardine = "two_stock")

# The `x` of each stock in a run's last part.
inputs_in <- function(om, mp, ...) {
  given <- list()
  run_mse(om, mp, 20, 1, ..., statistics = list(keep = function(x) {
    given[[x$stock]] <<- x
    x$draw
  }))
  given
}

test_that("it sees the draw, its history and the other stocks", {
  x <- inputs_in(om, omp04(), chunk_size = 15)
  draws <- (15:19) %% 7 + 1
  expect_equal(x$anchovy$draw, draws)
  expect_equal(x$anchovy$parameters$sigma_r, om_draws(om)[stock == "anchovy", sigma_r[draws]])
  past <- om_history(om)[stock != "anchovy" & year == 2007, sum(ssb), by = draw]$V1
  expect_equal(x$sardine$history$ssb[, "2007"], past[draws])
  expect_equal(x$sardine_west$stocks$anchovy$catch, x$anchovy$catch)
  expect_refusal(x$sardine$history$catch, "catch is not available")
})

test_that("it sees the fishing mortality", {
  future <- trajectories(run_mse(sprat(), tac_ramp(), 20, 1))
  expect_equal(c(inputs_in(sprat(), tac_ramp())$sprat$f), c(as_matrix(future, "f")))
  # Anchovy are fished at ages 0 and 1, so F is what their survival lacks besides M.
  x <- inputs_in(om, omp04())$anchovy
  future <- trajectories(run_mse(om, omp04(), 20, 1))[stock == "anchovy"]
  before <- future[year == 2019]
  after <- future[year == 2020]
  expect_close(x$f[, "2020"], pmax(
    log(before$recruits / after$n_1) - x$parameters$m_juvenile,
    log(before$n_1 / after$n_2) - x$parameters$m_adult
  ))
})

test_that("mixing up replicates is found in those too", {
  run <- function(f) run_mse(om, omp04(), 20, 1, statistics = list(mine = f))
  expect_refusal(run(function(x) rowMeans(x$biomass) / max(x$history$biomass)), "mixes up")
  expect_refusal(run(function(x) rowMeans(x$catch) / mean(x$stocks$anchovy$catch)), "mixes up")
  expect_silent(run(function(x) rowMeans(x$biomass) / apply(x$history$biomass, 1, max)))
})

test_that("its label, direction and description are used", {
  revenue <- custom_statistic(
    function(x) 2 * rowMeans(x$catch), "Revenue <R>", "higher", "At R2 a kg."
  )
  statistics <- list(revenue = revenue)
  procedures <- list(low = tac_ramp(scale = 0.2), high = tac_ramp())
  result <- run_mse(sprat(), procedures, 30, 1, statistics = statistics)
  card <- rows_of(scorecard(list(model = result)), statistic = "revenue")
  expect_equal(shades(card), 0:1)
  expect_equal(card$tip[1], "At R2 a kg.")
  expect_reads(read_as(report_content(result), "summary"), "Revenue <R>: At R2 a kg.")
  # A limit on it is a floor.
  tuned <- tune_mp(
    sprat(), tac_ramp(), list(floor = risk_limit(60, statistic = revenue)), 30, 1,
    range = c(0, 1), n_confirm = 30
  )
  expect_within(value_of(run_mse(sprat(), tuned, 30, 1), "sprat", "average_catch"), 30.005, 0.005)
  expect_refusal(custom_statistic(revenue, better = "more"), "`better`")
  skip_if_not_installed("Slick")
  quilt <- Slick::Quilt(as_slick(result, "revenue"))
  expect_match(Slick::Description(quilt), "At R2 a kg.*Higher is better")
})

test_that("in a limit, it is given that limit's threshold and period, and can be relative", {
  limit <- function(statistic) {
    risk_limit(
      0.5, "sardine_west", "ssb", 2007,
      statistic = statistic, period = 2020:2030, relative = "added"
    )
  }
  limits <- list(a = limit("share_below"), b = limit(function(x) rowMeans(x$ssb < x$threshold)))
  table <- performance_table(run_mse(om, omp04(), 20, 1, risk = limits), c("a", "b"))
  expect_gt(table$value[1], 0)
  expect_equal(table[2, c("value", "se")], table[1, c("value", "se")])
})
