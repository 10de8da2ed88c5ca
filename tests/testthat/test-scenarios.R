everything <- data.frame(
  year = 2019:2024, recruitment = c(0.2, 0.2, NA, 1.5, 1, 0), m = c(1, 1.25, 1.25, 0.8, NA, 1),
  weight = c(0.9, 0.9, 1, 1.2, 1, 1), biomass_bias = c(1.3, 1, 0.7, 1, 1, 1),
  recruit_bias = c(1, 0.5, 1, 2, 1, 1), landed = c(0.5, 1, 156 / 350, 0, 1, 0.9),
  biomass_missed = c(0, 0.3, 1, 0.5, 0.5, 0), recruit_missed = c(0.4, 0.4, 0, 1, 0, 0.2)
)

falling_back <- function(make, ...) make(..., missed_survey = "last", missed_scale = 0.8)

test_that("every column matches the plain R reference, on each South African model", {
  candidate <- function(...) {
    management_procedure(
      "omp17_candidate",
      beta = 0.12, alpha_ns = 0.8, areas = 2, precaution_biomass = 700, ...
    )
  }
  by_stock <- rbind(
    cbind(everything, stock = "sardine_west"),
    cbind(year = 2025:2020, everything[-1], stock = "anchovy"),
    cbind(year = 2021:2026, everything[-1], stock = "sardine_south")
  )
  for (width in engine_widths()) {
    withr::local_options(pelagicmse.width = width)
    expect_matches_reference(operating_model(scenario = everything), falling_back(omp04), 20)
  }
  two <- operating_model("omp17", "two_stock", scenario = by_stock, max_may_ratio = 0.05)
  expect_matches_reference(two, falling_back(candidate))
  expect_matches_reference(two, omp08(missed_survey = "last"))
  first_years <- cbind(year = 2007:2012, everything[c(2, 1, 3:6), -1])
  om <- suppressMessages(operating_model("omp08", scenario = first_years))
  expect_matches_reference(om, falling_back(omp08))
  alone <- falling_back(management_procedure, "anchovy_candidate", alpha_ns = 0.85)
  expect_matches_reference(operating_model("omp18rev", scenario = everything[-1, ]), alone)
})

test_that("every column matches the plain R reference, on a single stock", {
  scenario <- cbind(year = 2025:2030, everything[-1])
  scenario$recruit_missed[1] <- 0
  from_age_1 <- sprat_at_age[-1, ]
  given_recruits <- transform(sprat_at_age, n = c(60, n[-1]))
  models <- list(
    list(), list(at_age = from_age_1), list(at_age = given_recruits, fishing = "pulse"),
    list(biomass_lag = 2, biomass_correlation = 0.5, biomass_bias = 1.1)
  )
  for (model in models) {
    om <- do.call(sprat, c(model, list(
      scenario = scenario, history = sprat_history, biomass_cv = 0.2, recruit_month = 6,
      recruit_cv = 0.3
    )))
    for (ramp in list(tac_ramp, f_ramp)) expect_single_reference(om, falling_back(revising, ramp))
  }
})

test_that("a scenario changes the row of its year, and no earlier year by a single bit", {
  run <- function(...) {
    om <- operating_model("omp17", "two_stock", ...)
    trajectories(run_mse(om, omp04(missed_survey = "last"), 40, 1))
  }
  base <- run()
  with_change <- function(...) run(scenario = data.frame(year = 2022, stock = "sardine", ...))
  ratio <- function(changed, column) {
    rows <- which(base$year == 2022 & base$stock != "anchovy")
    changed[[column]][rows] / base[[column]][rows]
  }
  for (name in names(no_change)) {
    changed <- do.call(with_change, rlang::set_names(list(0.5), name))
    expect_identical(changed[year < 2022], base[year < 2022])
    expect_false(identical(changed[year == 2022], base[year == 2022]))
  }
  expect_close(ratio(with_change(recruitment = 0.2), "recruits"), 0.2)
  expect_close(ratio(with_change(biomass_bias = 1.3), "survey_biomass"), 1.3)
  expect_close(ratio(with_change(recruit_bias = 1.3), "survey_recruits"), 1.3)
  expect_identical(run(scenario = data.frame(year = 2016:2036, as.list(no_change))), base)
})

test_that("the fleet lands its share of the TAC, and the TAC stays as it was set", {
  om <- operating_model("omp18rev", scenario = data.frame(year = 2023, landed = 156 / 350))
  result <- run_mse(om, management_procedure("constant_catch", anchovy_tac = 350), 50, 1)
  years <- with_sim_year(result, "anchovy")[year == 2023 & !harvest_capped]
  expect_close(years$anchovy_tac_final, 350)
  expect_close(years$catch, 156 + 0.5) # the anchovy TAB is caught on top
  lighter <- sprat(scenario = data.frame(year = 2025, weight = 0.9, m = 2))
  future <- lapply(list(sprat(), lighter), function(om) {
    trajectories(run_mse(om, management_procedure("no_catch"), 5, 1))
  })
  expect_close(future[[2]][year == 2025, ssb], 0.9 * future[[1]][year == 2025, ssb])
  expect_close(future[[2]][year == 2026, n_2], future[[1]][year == 2025, n_1] * exp(-2 * 0.8))
})

test_that("surveys are missed at their chance, together, and alike for any threads or parts", {
  om <- operating_model(
    scenario = data.frame(year = 2020:2021, biomass_missed = 0.3, recruit_missed = 0.1)
  )
  run <- function(...) trajectories(run_mse(om, omp04(missed_survey = "last"), 2000, 1, ...))
  future <- run()
  missed <- function(name, y, s) is.na(future[year == y & stock == s][[name]])
  expect_within(mean(missed("survey_biomass", 2020, "sardine")), 0.3, 0.03)
  expect_within(mean(missed("survey_recruits", 2021, "anchovy")), 0.1, 0.02)
  expect_identical(
    missed("survey_biomass", 2020, "sardine"), missed("survey_biomass", 2020, "anchovy")
  )
  expect_within(
    cor(missed("survey_biomass", 2020, "sardine"), missed("survey_biomass", 2021, "sardine")), 0,
    0.07
  )
  expect_false(anyNA(future[, -c("survey_biomass", "survey_recruits")]))
  expect_identical(run(threads = 1, checkpoint = withr::local_tempdir(), chunk_size = 700), future)
})

test_that("a built-in rule without a fallback stops only if it would read the missed survey", {
  missing <- function(...) operating_model(scenario = data.frame(year = 2021, ...))
  sardine <- missing(stock = "sardine", biomass_missed = TRUE)
  expect_refusal(run_mse(sardine, omp04()), "sardine_biomass in 2022.*missed_survey = \"last\"")
  expect_refusal(tune_mp(missing(recruit_missed = 0.01), omp04()), "anchovy_recruits in 2021")
  expect_refusal(omp04(missed_scale = 0.8), "missed_survey")
  alone <- with_no_catch(management_procedure("anchovy_candidate", alpha_ns = 1))
  expect_identical(table_of(sardine, alone), table_of(operating_model(), alone))
  last <- operating_model(scenario = data.frame(year = 2036, biomass_missed = 1))
  expect_identical(table_of(last), table_of(operating_model()))
  at_once <- function(...) sprat(scenario = data.frame(biomass_missed = 0.1), ...)
  ramp <- tac_ramp(missed_survey = "last")
  expect_refusal(run_mse(at_once(), ramp), "in 2025, and there is no earlier survey.*past =")
  limits <- catch_limits(
    run_mse(at_once(past = data.frame(year = 2023, biomass = 325)), ramp, 60, 1), TRUE
  )
  expect_close(limits[year == 2025 & is.na(biomass), tac], 80)
})

test_that("a known survey stands, with a word", {
  expect_message(
    om <- operating_model(scenario = data.frame(year = 2016, recruit_missed = 1)),
    "recruit_missed of sardine"
  )
  expect_identical(table_of(om), table_of(operating_model()))
})

test_that("a stock whose recruitment fails for good gives no NaN", {
  failed <- data.frame(recruitment = 0, m = 20)
  two <- any_scale(operating_model("omp17", "two_stock", scenario = failed))
  for (om in list(two, any_scale(sprat(scenario = failed)))) {
    result <- run_mse(om, if (length(om$stocks) > 1) omp04() else tac_ramp(), 20, 1)
    expect_true(all(is.finite(performance_table(result)$value)))
  }
})

test_that("bad scenarios are refused by column and row", {
  refused <- function(pattern, ...) {
    expect_refusal(operating_model(scenario = data.frame(...)), pattern)
  }
  refused("recruitmnt.*Did you mean `recruitment`", year = 2020, recruitmnt = 0.2)
  refused("unknown column mortality", year = 2020, m = 1.1, mortality = 1.2)
  refused("unknown column season", season = "2020/21", m = 1.1)
  refused("unknown column missed", year = 2020, m = 1.1, missed = TRUE)
  refused("year, row 2: 2037 is outside the projection", year = c(2036, 2037), m = 1.2)
  refused("year, row 1: 2015 is outside the projection", year = 2015, m = 1.2)
  refused("landed, row 1: 45 is above 1", year = 2020, landed = 45)
  refused("biomass_missed, row 1: -0.1 is negative", year = 2020, biomass_missed = -0.1)
  refused("weight, row 1: 0 must be above 0", year = 2020, weight = 0)
  refused("sardine_west is not one of sardine, anchovy", stock = "sardine_west", m = 2)
  refused("changes nothing", year = 2020, m = NA)
  overlapping <- data.frame(year = 2020, stock = c("sardine", "sardine_west"), m = 1:2)
  expect_refusal(
    operating_model("omp17", "two_stock", scenario = overlapping),
    "rows 1-2: m of sardine_west in 2020"
  )
  expect_refusal(sprat(scenario = data.frame(recruit_bias = 2)), "no recruit survey")
})

test_that("a scenario is read from a file, printed, hashed, stored, reported and carried along", {
  table <- data.frame(
    year = 2020:2022, stock = "sardine", recruitment = 0.2, landed = c(0.5, NA, NA)
  )
  file <- saved(
    c(
      "Year;Species;Recruitment;Landed (%);Notes", "2022;Sardine;0,2;;a", "2021;Sardine;0,2;;",
      "2020;Sardine;0,2;50;"
    )
  )
  om <- operating_model(scenario = table)
  expect_identical(input_hash(operating_model(scenario = file)), input_hash(om))
  expect_false(input_hash(om) == input_hash(operating_model(scenario = table[-3, ])))
  result <- run_mse(om, omp04(), 10, 1)
  for (x in list(om, result, run_grid(list(poor = om), omp04(), n_sim = 2))) {
    expect_output(print(x), "sardine: recruitment 0.2 in 2020-2022")
  }
  stored <- load_mse(save_mse(result, withr::local_tempfile(fileext = ".rds")))
  expect_identical(trajectories(rerun_mse(stored)), trajectories(result))
  expect_match(report_content(result)$assumptions, "2020&#45;2022 \\| Multiplier of recruitment")
  expect_identical(input_hash(eval(str2expression(rerun_code(result)))), input_hash(result))
  expect_said(operating_model(draws = om), "not its `scenario`")
  expect_identical(operating_model(draws = mix_draws(list(om), n_draws = 5))$settings, om$settings)
})

test_that("models are compared replicate by replicate", {
  models <- list(
    base = sprat(), poor = sprat(scenario = data.frame(year = 2030, recruitment = 0.2))
  )
  grid <- run_grid(models, tac_ramp(), n_sim = 100, seed = 1, keep = "all")
  catches <- trajectories(grid)[, mean(catch), by = list(om, sim)]
  gap <- catches[, V1[om == "poor"] - V1[om == "base"]]
  found <- paired_differences(grid, statistics = "average_catch", between = "om")
  expect_equal(as.list(found[, c("om", "reference", "difference", "se")]), list(
    om = "poor", reference = "base", difference = mean(gap), se = sd(gap) / 10
  ))
})

test_that("a change or an amount is never read as a multiplier", {
  read <- function(...) sprat(scenario = saved(c(...)))$settings$scenario[[2]]
  for (cell in c("+20%", "+0.2", "-20%", "+ 20 %")) {
    expect_refusal(read("year,m", paste0("2026,", cell)), "column m, row 2: .* written as a change")
  }
  expect_refusal(read("year,landed", "2026,+10%"), "written as a change")
  for (header in c("Weight (g)", "biomass_bias (kt)", "m (%)", "Recruitment (billions)")) {
    expect_refusal(read(paste0("year,", header), "2026,12"), "cannot be in .* multiplies")
  }
  expect_said(read("year,weight", "2026,12"), "12 is read as 12 times")
  expect_said(read("year,m", "2026,20%"), "not as a change")
  expect_equal(expect_silent(read("year,m", "2026,1.2")), 1.2)
  expect_equal(expect_silent(read("year,Landed (%)", "2026,45")), 0.45)
  expect_equal(read("year;biomass_missed", "2026;TRUE", "2027;false", "2028;0,5"), c(1, 0, 0.5))
  expect_refusal(
    sprat(at_age = saved(c("age,m", "0,+20%", "1,0.8"))), "[+]20% is a change, and not a value"
  )
})

test_that("a table that holds for every draw cannot name one", {
  for (name in c("draw", "sim", "iter", "mp")) {
    scenario <- `[[<-`(data.frame(year = 2026, m = 1.2), name, value = 1)
    expect_refusal(sprat(scenario = scenario), paste0("has ", name, ", which cannot be used"))
  }
  expect_refusal(sprat(known = data.frame(draw = 2, year = 2025, catch = 5)), "every draw")
  expect_refusal(sprat(past = data.frame(draw = 2, year = 2024, catch = 5)), "every draw")
})

test_that("a catch that was taken stands, and a limit that was announced does not", {
  half <- data.frame(landed = 0.5)
  forty <- management_procedure("constant_catch", tac = 40)
  catches <- function(om) trajectories(run_mse(om, forty, 1, 1))$catch[1:3]
  known <- data.frame(year = 2025:2026, catch = c(50, NA), announced_tac = c(NA, 60))
  expect_said(om <- sprat(known = known, scenario = half), "leaves out landed of sprat in 2025")
  expect_equal(catches(om), c(50, 30, 20))
  expect_output(print(om), "landed 1 in 2025;\\s+landed 0.5 in 2026-2036")
  again <- eval(str2lang(model_code(om)))
  expect_equal(catches(again), c(50, 30, 20))
  # Only then does it enter a model's hash.
  announced <- data.frame(year = 2025:2026, announced_tac = c(50, 60))
  expect_identical(input_hash(sprat(known = known)), input_hash(sprat(known = announced)))
  expect_false(input_hash(om) == input_hash(sprat(known = announced, scenario = half)))
  expect_refusal(sprat(known = transform(known, announced_tac = 60)), "not that year's")

  for (known in list(NULL, rbind(known_values("iberian_sardine"), list(2019, 12)))) {
    iberian <- operating_model("iberian_sardine", scenario = half, known = known)
    expect_equal(catches(iberian)[1], 14.06)
  }
  om <- operating_model("omp17", scenario = half)
  landed <- trajectories(run_mse(om, omp04(), 5, 1))[stock == "anchovy" & year == 2016, catch]
  expect_equal(max(landed), 260.205)
})
