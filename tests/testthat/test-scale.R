# Masses and counts in the wrong unit. The invented stock opens at 311 kt.

biscay <- function(...) {
  management_procedure("ramp", output = "tac", biomass = c(24, 89), level = c(7, 33), ...)
}

own_rule <- function(f) management_procedure("custom", january = f)

expect_doubt <- function(code, pattern) expect_said(code, paste0(pattern, ".* out of scale"))

expect_no_doubt <- function(code) expect_equal(grep("out of scale", said(code)), integer())

test_that("advice names a value that is out of scale with its rule, and its document does too", {
  ramp <- biscay(max_decrease = 0.2)
  advise <- function(...) recommend_tac(ramp, data.frame(...))
  expect_warning(
    advice <- advise(biomass = 60, previous_tac = 30000),
    class = "pelagicmse_scale"
  )
  expect_output(print(advice), "previous_tac, row 1: 30000 is out of scale")
  expect_match(report_content(advice)$summary, "Warning.*30000 is out of scale")
  expect_doubt(advise(biomass = c(60, 3000), previous_tac = 30), "biomass, row 2: 3000")
  expect_doubt(advise(biomass = 0.06, previous_tac = 30), "biomass, row 1: 0.06")
  expect_doubt(advise(biomass = 60, previous_tac = 0.03), "previous_tac, row 1: 0.03")
  expect_doubt(advise(biomass = 60, announced_tac = 900), "announced_tac, row 1: 900")
  expect_doubt(
    recommend_tac(ramp, saved(c("Advice", "Biomass,Previous TAC", "60,30000"))),
    "csv', column Previous TAC, row 3: 30000"
  )
  # 0.4 x 60 - 2.6 is under 0.8 x 30.
  expect_equal(expect_silent(advise(biomass = 60, previous_tac = 30))$tac, 24)
  expect_silent(advise(biomass = c(0, 1, 1500), previous_tac = c(0, 0.5, 200)))
  revised <- biscay(recruits = c(10, 60), multiplier = c(0.5, 1.5))
  expect_doubt(recommend_tac(revised, data.frame(biomass = 60, recruits = 15000)), "recruits")
  expect_doubt(ggplot2::autoplot(ramp, previous_tac = 30000), "`previous_tac`: 30000")
})

test_that("a rule of your own is judged by its other values, or by the model it was tuned on", {
  held <- own_rule(function(obs) list(tac = rowMeans(recent(obs, "previous_catch", 2))))
  past <- data.frame(year = 2023:2024, biomass = c(50, 70), catch = c(12, 14000))
  now <- data.frame(year = 2025, biomass = 60)
  expect_doubt(recommend_tac(held, now, history = past), "`history`, column catch, row 2: 14000")
  past$catch[2] <- 14
  expect_equal(expect_silent(recommend_tac(held, now, history = past))$tac, 13)
  expect_doubt(recommend_tac(held, transform(now, biomass = 25000), history = past), "25000")
  in_tonnes <- own_rule(function(obs) list(tac = 200 * obs$biomass))
  expect_doubt(recommend_tac(in_tonnes, now), "The tac that \"custom\" returns: 12000")
  expect_doubt(run_mse(sprat(), in_tonnes, 5, 1), "The tac that \"custom\" returns")

  share <- management_procedure(
    "custom",
    january = function(obs, share) list(tac = share * obs$biomass), share = 0.1
  )
  tuned <- tune_mp(sprat(), share, 0.5, 20, 1, "share", range = c(0, 1), n_confirm = 20)
  expect_doubt(recommend_tac(tuned, data.frame(biomass = 25000)), "25000")
  expect_silent(recommend_tac(tuned, data.frame(biomass = 250)))
})

test_that("every table and argument of a single stock is judged by that stock", {
  first <- function(...) data.frame(year = 2025, ...)
  last <- function(...) data.frame(year = 2024, ...)
  for (name in c("catch", "announced_tac", "previous_tac", "biomass")) {
    expect_doubt(sprat(known = `[[<-`(first(), name, value = 20000)), paste0(name, ", row 1"))
    expect_doubt(sprat(past = `[[<-`(last(), name, value = 20000)), "`past`")
    expect_no_doubt(sprat(known = `[[<-`(first(), name, value = 200)))
  }
  expect_doubt(sprat(recruit_month = 6, known = first(recruits = 15000)), "recruits")
  catches <- function(x) sprat(history = cbind(sprat_history, catch = x))
  expect_doubt(catches(c(40, 40, 9000, 40, 40)), "catch in 2022: 9000")
  expect_doubt(catches(0.04), "catch in 2020-2024: 0.04")
  expect_no_doubt(catches(c(40, 0, 0.04, 40, 40)))
  expect_doubt(sprat(history = cbind(sprat_history, recruits = 15000)), "recruits in 2020-2024")
  expect_doubt(sprat(threshold = 30000), "`threshold`: 30000")
  expect_doubt(sprat(threshold = 0.15), "`threshold`: 0.15")
  in_kg <- transform(sprat_at_age, weight = weight * c(1, 1, 0.001, 1))
  expect_said(sprat(at_age = in_kg), "`catch_weight_2` is 1100 times its `weight_2`")
  # An index is on the scale of its bias.
  expect_no_doubt(sprat(biomass_bias = 0.001, known = first(biomass = 0.3)))

  run <- function(mp = tac_ramp(), ...) run_mse(sprat(), mp, 5, 1, ...)
  expect_doubt(run(low_tac = 5000), "`low_tac`: 5000")
  expect_doubt(run(management_procedure("constant_catch", tac = 5000)), "`tac` of")
  expect_doubt(run(management_procedure("constant_catch", tac = 0.05)), "`tac` of")
  ramp <- function(...) management_procedure("ramp", output = "tac", ...)
  expect_doubt(ramp(biomass = c(24, 89), level = c(700, 3300)), "`level`: 3300")
  expect_doubt(run(ramp(biomass = c(0.15, 0.5), level = c(0.02, 0.14))), "`biomass` of")
  expect_no_doubt(run(ramp(biomass = c(0, 10000), level = c(0, 2000))))
  expect_doubt(reality_check(run(), biomass = first(biomass = 25000)), "25000")
  expect_doubt(
    tune_mp(sprat(), tac_ramp(), target = 0.03, statistic = "average_catch", n_sim = 5, seed = 1),
    "`target`: 0.03"
  )
})

test_that("South African values are judged by the size of their species", {
  january <- data.frame(
    sardine_biomass = 363, anchovy_biomass = 1944, previous_sardine_tac = 75,
    previous_anchovy_tac = 450
  )
  advise <- function(...) recommend_tac(omp04(), transform(january, ...))
  expect_doubt(advise(previous_sardine_tac = 4500), "previous_sardine_tac, row 1: 4500")
  expect_doubt(advise(sardine_biomass = 25000), "sardine_biomass, row 1: 25000")
  expect_doubt(advise(anchovy_biomass = 1.944), "anchovy_biomass, row 1: 1.944")
  known <- function(...) operating_model(known = transform(known_values(), ...))
  expect_doubt(known(sardine_recruits = 400), "sardine_recruits, row 1: 400")
  expect_doubt(known(anchovy_catch_limit = 0.26), "anchovy_catch_limit")
  expect_doubt(operating_model(past = data.frame(year = 2015, sardine_catch = 9000)), "9000")
  expect_doubt(operating_model(sardine_threshold = 0.755), "`sardine_threshold`")
  expect_doubt(omp04(sardine_min_tac = 0.09), "`sardine_min_tac`")
  expect_doubt(omp04(anchovy_tier = 0.33), "`anchovy_tier`")
  expect_no_doubt(omp04(anchovy_max_tac = 5000))
  november <- fishery_data()$november[stock == "sardine" & year == 1990, biomass := 25000]
  expect_doubt(fishery_data(november = november), "`november`, column biomass.*25000")
  expect_doubt(run_mse(operating_model(), fixed_share(10), 5, 1), "sardine_tac that")
})

test_that("no real or simulated value is doubted", {
  expect_silent(presets())
  expect_silent(fishery_data(latest = TRUE))
  expect_silent(operating_model(past = past_observations()[year <= 2015]))
  expect_silent(operating_model("iberian_sardine"))
  limits <- catch_limits(run_mse(operating_model(), omp04(), 200, 1), observations = TRUE)
  expect_no_doubt(recommend_tac(omp04(), limits))
})

test_that("no hint leads to a wrong number", {
  in_thousands <- transform(sprat_at_age, n = n * 1e6)
  expect_refusal(sprat(at_age = in_thousands), "too large for billions.*thousands, millions")
  expect_refusal(
    recommend_tac(biscay(), data.frame(biomass = 6e8)), "too large for thousand tonnes.*kg"
  )
  file <- saved(c("Year,TSB (t),SSB (t),Catches (t)", "2024,330000,240000,50000"))
  expect_equal(
    unlist(om_history(sprat(history = file))[, c("biomass", "ssb", "catch")]),
    c(biomass = 330, ssb = 240, catch = 50)
  )
  slips <- c(
    said(sprat(history = cbind(sprat_history, ssb_f = 1))),
    said(sprat(known = data.frame(year = 2025, previous_tab = 1))),
    said(sprat(known = data.frame(year = 2025, previous_catch = 1))),
    said(sprat(recruitment = as.data.frame(c(sprat_curve, sigma_f = 1))))
  )
  expect_match(slips, "unknown column")
  expect_length(grep("Did you mean", slips), 0)
})

test_that("a percentage is not taken for a multiplier in an argument", {
  expect_said(biscay(recruits = c(10, 40), multiplier = c(75, 100)), "`multiplier`: 75 is read as")
  expect_said(sprat(biomass_bias = 20), "`biomass_bias`: 20 is read as 20 times")
  expect_said(operating_model(threshold_scale = 100), "`threshold_scale`: 100")
  expect_said(sprat(scenario = data.frame(recruits = 4)), "multiplier, not as billions")
})

test_that("a rule of your own is judged at mid-year and in later years too", {
  later <- own_rule(function(obs) list(tac = if (obs$year[1] > 2027) 50000 else 50))
  expect_doubt(run_mse(sprat(), later, 5, 1), "returns: 50000")
  revised <- management_procedure(
    "custom",
    january = function(obs) list(tac = 2), mid_year = function(obs, limits) list(tac = 2000)
  )
  expect_doubt(run_mse(sprat(recruit_month = 6), revised, 5, 1), "returns: 2000")
})

test_that("the draws are judged against each other", {
  curve <- replace(sprat_curve, "sr_b", 0.04)
  expect_said(sprat(recruitment = curve), "`sr_b` is 0.0000[0-9]+ times its biomass")
  expect_silent(sprat(recruitment = replace(curve, "sr_b", 0)))
  expect_said(edited_om("omp17", "anchovy", list(sr_b = 0.9)), "anchovy `sr_b` is")
  heavy <- transform(sprat_at_age, catch_weight = c(4000, 9, 13, 16))
  expect_said(sprat(at_age = heavy), "`catch_weight_0` is 440 times its `catch_weight_1`")
  draws <- om_draws(operating_model())[draw == 700, n_1 := 9e4]
  expect_said(operating_model(draws = draws), "n_1 of draw 700 is")
})

test_that("a limit on a catch or a biomass is judged by its stock", {
  grid <- run_grid(list(sprat()), tac_ramp(), n_sim = 5, seed = 1)
  expect_doubt(robustness_table(grid, 40000, "average_catch"), "`risk`: 40000")
  expect_doubt(report_content(grid, risk = 0.3, statistic = "final_biomass"), "`risk`: 0.3")
  expect_no_doubt(robustness_table(grid, 40, "average_catch"))
})

test_that("draws of two curves are not taken for draws in two units", {
  curves <- data.frame(
    draw = 1:3, sr_curve = c("ricker", "ricker", "beverton_holt"), sr_a = c(0.4, 0.4, 130),
    sr_b = c(0.002, 0.002, 200), sr_centre = "mean", sigma_r = 0.6
  )
  expect_silent(sprat(recruitment = curves))
})
