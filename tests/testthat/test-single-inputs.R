results_of <- function(om) trajectories(run_mse(om, tac_ramp(), 40, 1))

test_that("tables are read from files, in their own units and order", {
  at_age <- saved(c(
    "Age;Numbers (millions);CV (%);Natural mortality;Stock weight (kg);Catch weight (kg);Mat;Sel",
    "3+;5000;20;0,6;0,015;0,016;1;0,9", "0;;;1,1;0,001;0,004;0;0,1",
    "1;20000;30;0,8;0,007;0,009;0,6;0,7", "2;8000;20;0,7;0,012;0,013;1;1"
  ))
  curve <- saved(c(
    "sr_curve,sr_a (millions),sr_b (t),sr_centre,sigma_r", "Beverton-Holt,80000,40000,mean,0.6"
  ))
  expect_equal(results_of(sprat(at_age = at_age, recruitment = curve)), results_of(sprat()))
})

test_that("draws give the same model by row, by age, from a file and from their own table", {
  om <- sprat_posterior(5, history = sprat_history)
  expect_equal(om_draws(om)$m_3, 0.8 * seq(1.2, 0.8, -0.1))
  expect_equal(om_history(om)[draw == 5, ssb], sprat_history$ssb)
  wide <- sprat_draws(5)
  long <- merge(data.frame(draw = 5:1), sprat_at_age[-3])
  long$m <- wide$m[long$draw]
  long$n <- as.matrix(cbind(NA, wide[1:3]))[cbind(long$draw, long$age + 1)]
  theirs <- saved(c("N1 N2 N3 M a", do.call(paste, as.list(format(wide, digits = 17)))))
  stated <- read_draws(
    theirs,
    fishery = "single_stock", columns = c(n = "N{age}", sr_a = "a"),
    values = c(sprat_curve[-2], sprat_at_age[-(1:4)])
  )
  only <- function(draws) sprat(draws = draws, at_age = NULL, recruitment = NULL)
  others <- list(
    sprat(at_age = long, recruitment = replace(sprat_curve, "sr_a", list(wide$sr_a))),
    only(stated), only(om_draws(om)), only(om)
  )
  for (other in others) expect_equal(results_of(other), results_of(om))
})

test_that("draws are written and read back whole, with or without a history", {
  named <- sprat(name = "Sprat, \u00e9t\u00e9")
  for (om in list(sprat_posterior(4, history = sprat_history), named)) {
    file <- write_draws(om$draws, withr::local_tempfile(fileext = ".csv"))
    draws <- read_draws(file)
    expect_identical(draws$source, om$draws$source)
    again <- operating_model("single_stock", draws = draws, threshold = 150, horizon = 12)
    expect_identical(input_hash(again), input_hash(om))
  }
  expect_refusal(operating_model("omp18rev", draws = draws), "are for a single stock")
  expect_refusal(sprat(draws = operating_model()), "are for the South African fishery")
})

test_that("`values` by age are never taken for values by draw", {
  draws <- read_draws(
    sprat_draws(4)[-4],
    fishery = "single_stock", values = list(m = c(1.1, 0.8, 0.7, 0.6))
  )
  expect_equal(om_draws(draws)$m_1, rep(0.8, 4))
})

test_that("a cell that says single_stock does not change a file's fishery", {
  file <- write_draws(few_draws(2, "omp18rev"), withr::local_tempfile(fileext = ".csv"))
  lines <- paste0(c("notes,", "single_stock,", "single_stock,"), readLines(file))
  expect_s3_class(operating_model("omp18rev", draws = read_draws(saved(lines))), "pelagic_om")
})

test_that("models mix, and bring their assumptions", {
  sets <- list(sprat(), sprat(recruitment = replace(sprat_curve, "sr_a", 60)))
  om <- operating_model("single_stock", draws = mix_draws(sets, c(3, 1), 8))
  expect_equal(sum(om_draws(om)$sr_a == 60), 2)
  expect_equal(om$settings, sets[[1]]$settings)
  later <- mix_draws(list(sprat(), sprat(start_year = 2026)), n_draws = 2)
  expect_refusal(operating_model("single_stock", draws = later), "differ in start_year")
})

test_that("a stock that is not whole, or not believable, is refused by name", {
  edited <- function(...) sprat(at_age = transform(sprat_at_age, ...))
  curve <- function(...) sprat(recruitment = utils::modifyList(sprat_curve, list(...)))
  expect_refusal(operating_model("single_stock"), "ages must run from 0 or 1")
  expect_refusal(sprat(start_year = NULL), "lacks start_year")
  expect_refusal(sprat(at_age = sprat_at_age[-3, ]), "lacks n_2, m_2, weight_2")
  expect_refusal(sprat(at_age = sprat_at_age[-4]), "lacks m_0 to m_3")
  expect_refusal(sprat(at_age = sprat_at_age[c(1:4, 2), ]), "row 5: repeats the age of row 2")
  expect_refusal(edited(age = 2:5), "ages must run from 0 or 1")
  expect_refusal(edited(age = c(0, 1, "2+", 3)), "column age, row 3: 2\\+ is not the oldest")
  expect_refusal(edited(m = c(1, -1, 1, 1)), "column m, row 2: -1 is negative")
  expect_refusal(edited(n = n * 1e6), "too large for billions")
  expect_refusal(edited(weight = weight / 1000), "weight is under 0.5 grams")
  expect_refusal(edited(maturity = 1), "maturity at age 0 must be 0")
  expect_refusal(edited(selectivity = 0), "selectivity is 0 at every age")
  expect_refusal(edited(m_cv = 0.1), "unknown column m_cv")
  expect_refusal(curve(sr_centre = NULL), "lacks sr_centre")
  expect_refusal(curve(sr_b = NULL), "lacks sr_b")
  expect_refusal(curve(sigmar = 1), "Did you mean `sigma_r`")
  expect_refusal(curve(sr_curve = "modified_ricker"), "lacks sr_c")
  expect_refusal(sprat(draws = sprat_draws(3)), "`at_age`, `recruitment`, and `draws` both give")
  expect_refusal(sprat(name = "=1+1"), "must start with a letter")
  females <- list(sr_a = NULL, sr_b = NULL, steepness = 0.7, unfished_recruits = 70)
  # 70 x (0.6 x 7 e^-1.1 + 12 e^-1.9 + 15 e^-2.6 / (1 - e^-0.6)) is 396 kt.
  expect_said(do.call(curve, c(females, unfished_ssb = 198)), "unfished_ssb is 0.5 times")
  expect_said(curve(sr_a = 0.08), "cannot replace itself")
  expect_said(edited(n = n / 1000), "times its unfished biomass")
})

test_that("assumptions that cannot hold, or have no effect, are named", {
  expect_refusal(sprat(threshold = NULL), "Give a risk `threshold`, or a `history` of ssb")
  expect_refusal(sprat(f_ages = 2:5), "`f_ages` has 4 and 5")
  expect_refusal(sprat(biomass_lag = 2), "`history` needs biomass for 2023-2024")
  expect_refusal(sprat(history = sprat_history, start_year = 2023), "`history` has 2024")
  expect_refusal(sprat(pulse_month = 3), "Set `fishing = \"pulse\"`")
  expect_refusal(sprat(recruit_cv = 0.3), "Set `recruit_month`")
  expect_refusal(sprat(recruit_month = 13), "calendar month")
  expect_refusal(sprat(peak_probability = 0.1), "lacks sr_peak, sigma_peak")
  expect_refusal(sprat(sardine = "single"), "`sardine` is not an argument")
  expect_refusal(sprat(known = data.frame(year = 2024, catch = 3)), "outside the projection")
  expect_refusal(
    sprat(known = data.frame(year = 2025, announced_tac = 3, announced_f = 1)), "not both"
  )
  expect_refusal(operating_model("iberian_sardine", regime = "high"), "`regime` must be one of")
  expect_said(sprat(known = data.frame(year = 2025, recruits = 3)), "no effect without")
  for (idle in list(c(sr_c = 2), c(sr_peak = 100), c(last_residual = 1))) {
    expect_said(sprat(recruitment = c(sprat_curve, idle)), "only to|has no effect")
  }
  expect_length(said(operating_model("iberian_sardine")), 0)
})

test_that("changing any assumption changes the result", {
  usual <- list(
    horizon = 5, lead_in = 1, threshold = 200, threshold_scale = 1, risk_measure = "ssb",
    start_month = 1, fishing = "pulse", pulse_month = 8, f_ages = 1:2, max_f = 0.6,
    survey_measure = "biomass", biomass_bias = 1, biomass_cv = 0.2, biomass_correlation = 0,
    biomass_lag = 0, recruit_month = 5, recruit_bias = 1, recruit_cv = 0.2, peak_probability = 0.3,
    peak_years = 2
  )
  seasonal <- list(
    spawning_season = 1, survey_season = 1, tac_season = 2, recruit_lag = 1, max_harvest = 0.06,
    tac_shares = c(0.2, 0.5, 0.3), f_cv = 0.2, f_correlation = 0, numbers_cv = 0.1,
    forecast_recruits = 3
  )
  expect_setequal(c(names(usual), names(seasonal), "scenario", "past"), names(single_settings()))
  other <- list(
    risk_measure = "biomass", survey_measure = "ssb", biomass_correlation = 0.5,
    peak_probability = 0.6, max_harvest = 0.1, tac_shares = c(0.5, 0.2, 0.3), f_correlation = 0.5
  )
  run <- function(settings) {
    recruitment <- c(sprat_curve, sr_peak = 150, sigma_peak = 0.2)
    om <- do.call(sprat, c(settings, list(recruitment = recruitment, history = sprat_history)))
    performance_table(run_mse(om, revising(f_ramp), 50, 1))
  }
  expect_each_matters <- function(run, usual) {
    base <- run(usual)
    for (name in setdiff(names(usual), "fishing")) {
      changed <- replace(usual, name, list(other[[name]] %||% (usual[[name]] + 1)))
      expect_false(identical(run(changed), base), label = name)
    }
  }
  expect_each_matters(run, usual)
  expect_each_matters(usual = seasonal, function(settings) {
    om <- do.call(seasonal_sprat, c(settings, list(at_age = sprat_seasons(3), known = last_tac)))
    run_mse(om, escaping(), 20, 1)$runs
  })
})

test_that("the preset takes any argument in place of its own, and says so", {
  om <- operating_model("iberian_sardine", recruitment = list(sigma_r = 0.6), horizon = 5)
  expect_equal(unlist(om_draws(om)[, c("sr_a", "sigma_r")]), c(sr_a = 5.947, sigma_r = 0.6))
  expect_equal(range(horizon_years(om)), c(2039, 2043))
  expect_match(om$draws$source, "low recruitment; changed by your recruitment")
  expect_equal(om_draws(operating_model("iberian_sardine", "medium"))$sr_a, 11.729)
  known <- data.frame(year = 2019, previous_f = 0.1)
  expect_said(operating_model("iberian_sardine", known = known), "2018 is left to the procedure")
})

test_that("a South African fit names the shipped series that it uses", {
  skip_if_not_installed("TMB")
  data <- fishery_data(november = fishery_data()$november[year > 1984])
  expect_message(
    fit <- condition_om("omp18rev", data = data, n_draws = 0), "shipped South African",
    class = "pelagicmse_blended_data"
  )
  expect_match(fit$source, "your data \\(november\\) and the public South African recruit, catch")
})
