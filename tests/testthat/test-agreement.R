# Tables that contradict each other. The invented stock opens with 20, 8 and 5 billion fish of 7, 12
# and 15 g, which weigh 311 kt. With 0.6 of the first mature, 255 kt are spawners.

with_history <- function(year, ...) sprat(history = data.frame(year, ...), threshold = 100)

test_that("a history that counts only females is named, with a remedy", {
  expect_silent(with_history(2025, biomass = 311, ssb = 255))
  expect_said(
    with_history(2020:2025, ssb = 127.5),
    "numbers x weight x maturity.*ssb in 2025 is 0.5 times.*only females.*halve maturity"
  )
  expect_silent(sprat(
    history = data.frame(year = 2025, biomass = 311, ssb = 127.5), threshold = 50,
    at_age = transform(sprat_at_age, maturity = maturity / 2)
  ))
  expect_said(with_history(2025, ssb = 510), "ssb in 2025 is 2 times")
  expect_said(with_history(2025, biomass = 155.5), "biomass in 2025 is 0.5 times")
  early <- data.frame(year = 2020:2022, biomass = 300, ssb = 120)
  from_age_1 <- transform(sprat_at_age, weight = c(0, weight[-1]))
  expect_said(sprat(at_age = from_age_1, history = early), "ssb is 0.4 of its biomass")
  given <- transform(sprat_at_age, n = c(60, n[-1]), n_cv = 0.2)
  expect_said(
    sprat(at_age = given, history = data.frame(year = 2025, recruits = 30)),
    "recruits in 2025 is 0.5"
  )

  om <- few_draws(20, "omp18rev")
  with_past <- function(past) operating_model("omp18rev", draws = om_draws(om), history = past)
  expect_said(with_past(om_history(om)[, ssb := ssb / 2]), "anchovy disagrees.*2019 is 0.5 times")
  expect_said(with_past(om_history(om)[, draw := 21L - draw]), "Are these the same draws")
})

test_that("a history that stops a year early is compared with the numbers worked back", {
  # With no catch, the least is 8 exp(0.8) x 7 x 0.6 + 5 exp(0.7) x 12 = 195.6 kt.
  expect_said(with_history(2024, ssb = 97.8), "worked back by a year.*2024 is 0.5 times")
  expect_silent(with_history(2024, ssb = 195.6))
  expect_silent(with_history(2024, ssb = 500))
  # The most is then 74.8 + 5 exp(0.6) x 15 = 211.4 kt.
  expect_said(with_history(2024, ssb = 422.8, catch = 0), "2024 is 2 times")

  # The plain R reference fishes a year from known numbers.
  om <- sprat(at_age = transform(sprat_at_age, n_cv = NULL))
  years <- single_reference(om, management_procedure("constant_catch", tac = 120), 1, 1)
  next_year <- function(share) {
    sprat(
      start_year = 2026, at_age = transform(sprat_at_age, n = c(NA, years[[2]]$n[-1])),
      history = data.frame(year = 2025, ssb = share * 255, catch = 120)
    )
  }
  expect_silent(next_year(1))
  expect_said(next_year(0.5), "ssb in 2025 is 0.5")
})

test_that("a row must agree with its history, and a table with itself", {
  rule <- management_procedure("custom", january = function(obs) {
    list(tac = (obs$previous_tac + recent(obs, "tac", 2)[, 1]) / 2)
  })
  advise <- function(previous_tac, ...) {
    past <- data.frame(year = 2024, ...)
    recommend_tac(rule, data.frame(year = 2025, previous_tac), history = past)
  }
  expect_refusal(
    advise(50, tac = 30), "tac of 2024.*`observations`, row 1: previous_tac = 50.*row 1: tac = 30"
  )
  expect_refusal(advise(c(30, 50), announced_tac = 30), "row 2: previous_tac = 50")
  expect_refusal(advise(30, tac = 30, announced_tac = 40), "Two values are given for the tac")
  expect_equal(advise(30.2, tac = 30)$tac, 30.1)

  series <- data.frame(
    year = 2024:2025, biomass = 300, announced_tac = c(30, NA), previous_tac = 50
  )
  expect_refusal(recommend_tac(tac_ramp(), series), "tac of 2024")
  expect_refusal(sprat(known = transform(series, year = year + 1)), "tac of 2025")
  expect_refusal(
    recommend_tac(tac_ramp(), series[1:2], history = data.frame(year = 2024, biomass = 200)),
    "biomass of 2024"
  )
  expect_refusal(
    sprat(known = series[2, c(1, 4)], past = data.frame(year = 2024, tac = 30)), "`past`: tac = 30"
  )
  now <- data.frame(year = 2016, anchovy_biomass = 1944, previous_anchovy_tac = 450)
  expect_refusal(
    recommend_tac(
      management_procedure("anchovy_candidate", alpha_ns = 0.85), now,
      history = data.frame(year = 2015, anchovy_tac_revised = 300)
    ),
    "anchovy_tac_revised of 2015"
  )
})

test_that("a real TAC in the past takes the place of the catch that stands in for it", {
  om <- operating_model(start_year = 2023, past = data.frame(year = 2023, sardine_tac = 30))
  expect_equal(catch_limits(run_mse(om, omp04(), 1, 1), TRUE)$previous_sardine_tac[1], 30)
  expect_output(print(om), "catches of 2023 \\(anchovy [0-9]+ kt\\)")
})

test_that("mortality before spawning is read under its usual names, or else refused", {
  for (name in c("PF", "PM", "harvest.spwn", "m.spwn", "propF", "propM")) {
    at_age <- `[[<-`(sprat_at_age, name, value = 0.67)
    share <- if (grepl("F|harvest", name)) "f_before_spawning_2" else "m_before_spawning_2"
    expect_equal(om_draws(sprat(at_age = at_age))[[share]], 0.67)
  }
  expect_identical(input_hash(sprat(at_age = cbind(sprat_at_age, PF = 0))), input_hash(sprat()))
  expect_refusal(sprat(recruitment = data.frame(sprat_curve, PM = 0.5)), "PM, which cannot be used")
  expect_refusal(read_draws(cbind(sprat_draws(2), PF_1 = 0.5), fishery = "single_stock"), "PF_1")
})

test_that("a known catch must agree with the next year, the history and the stock", {
  known <- data.frame(year = 2025:2026, catch = c(60, NA), previous_tac = c(50, 30))
  expect_refusal(sprat(known = known), "tac of 2025")
  history <- data.frame(year = 2025, ssb = 255, catch = 30)
  expect_said(sprat(known = known[1, ], history = history), "60 in `known`, but 30 in the history")
  expect_said(sprat(history = history), "catch of 2025 is only plotted")
  expect_said(sprat(known = data.frame(year = 2025, catch = 400)), "more than the opening numbers")
  midway <- data.frame(year = 2025, announced_tac_initial = 60, catch_so_far = 45)
  expect_said(
    sprat(known = midway, recruit_month = 9, scenario = data.frame(landed = 0.5)), "lands less"
  )
  expect_said(
    sprat(history = sprat_history[1:3, ], threshold = NULL), "cannot be checked.*only females"
  )
})
