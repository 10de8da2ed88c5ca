om <- operating_model("omp17")

test_that("a missing argument is named", {
  expect_error(run_mse(om), "`mp` is missing")
  expect_error(run_mse(), "`om` is missing")
  expect_error(management_procedure(), "`rule` is missing")
  expect_error(management_procedure("omp08", alpha_ns = 1), "needs a value for `beta`")
  expect_error(management_procedure("constant_catch"), "sardine_tac")
  expect_error(performance_table(), "`res` is missing")
  expect_error(om_draws(), "`om` is missing")
})

test_that("a negative or malformed argument is named", {
  expect_error(omp04(beta = -0.1), "`beta`")
  expect_error(omp04(beta = NA), "`beta`")
  expect_error(omp04(beta = NULL), "`beta`")
  expect_error(omp04(alpha_ns = c(1, 2)), "`alpha_ns`")
  expect_error(omp04(sardine_min_tac = 600), "`sardine_min_tac` must not exceed")
  expect_error(omp04(adult_bycatch = c(3.5, 7)), "`adult_bycatch`")
  expect_error(run_mse(om, omp04(), n_sim = -5), "`n_sim`")
  expect_error(run_mse(om, omp04(), seed = 1.5), "`seed`")
  expect_error(run_mse(om, omp04(), threads = 0), "`threads`")
  expect_error(run_mse(omp04(), om), "`om` must come from")
  expect_error(run_mse(om, list(omp04(), omp04(beta = 0.1))), "two called \"omp04\"")
  expect_error(operating_model("omp17", late_shares = c(0.5, 0.5, 0.5, 0)), "`late_shares`")
})

test_that("every numeric setting refuses -1", {
  for (name in names(Filter(is.numeric, framework_settings("omp17")))) {
    expect_error(do.call(operating_model, stats::setNames(list(-1), name)), name)
  }
  for (name in names(Filter(is.numeric, omp04()$settings))) {
    expect_error(do.call(omp04, stats::setNames(list(-1), name)), name)
  }
})

test_that("a misspelt argument is named, with a suggestion", {
  expect_error(omp04(betta = 0.1), "`betta`.*Did you mean `beta`")
  expect_error(operating_model("omp17", horizen = 10), "Did you mean `horizon`")
  expect_error(operating_model("omp17", draw = om), "Did you mean `draws`")
  expect_error(operating_model("omp-17"), "Did you mean `omp17`")
  expect_error(run_mse(om, omp04(), nsim = 10), "nsim")
  expect_error(run_mse(om, omp04(), keep = "sumary"), "`keep`")
  expect_error(management_procedure("omp04", 0.1), "needs a name")
})

test_that("tonnes are caught", {
  expect_error(omp04(sardine_min_tac = 90000), "`sardine_min_tac`.*tonnes")
  expect_error(omp04(max_additional_bycatch = 2000), "`max_additional_bycatch`.*tonnes")
  expect_error(omp04(anchovy_exceptional_biomass = 4e5), "`anchovy_exceptional_biomass`.*tonnes")
  expect_error(operating_model("omp17", sardine_threshold = 755000), "`sardine_threshold`.*tonnes")
  expect_error(operating_model("omp17", anchovy_tab = 500), "`anchovy_tab`.*tonnes")
  expect_error(
    edited_om("omp17", "sardine", list(carrying_capacity = 1.2e6)), "carrying_capacity.*tonnes"
  )
})

test_that("millions of fish, kilograms and percentages are caught", {
  case <- read_observations(extdata("omp08_rule_cases.csv"))[1]
  millions <- c(
    anchovy_recruits = 80000, anchovy_catch_before_survey = 6159, anchovy_adult_catch = 3000,
    sardine_recruits = 811
  )
  for (name in names(millions)) {
    edited <- function(table) set(copy(table), j = name, value = millions[[name]])
    pattern <- paste0(name, ", row 1.*millions")
    expect_error(recommend_tac(omp04(), edited(case)), pattern)
    expect_error(operating_model("omp17", known = edited(known_values())), pattern)
  }
  recruit <- data.frame(year = 2016, stock = c("anchovy", "sardine"), recruits = 811)
  expect_error(fishery_data(recruit = recruit), "recruits, row 2.*millions")
  sardine_with <- function(...) edited_om("omp17", "sardine", list(...))
  expect_warning(sardine_with(n_1 = 5000), "opening numbers.*millions")
  expect_warning(sardine_with(sr_a = 30000), "sr_a.*millions")
  expect_error(sardine_with(weight_2 = 0.062), "under 0.5 grams in weight_2")
  expect_error(sardine_with(k_november = 75), "k_november")
})

test_that("combinations that make no sense say what to do", {
  expect_error(operating_model("omp17", movement = "biomass"), "sardine = \"two_stock\"")
  expect_error(operating_model("omp17", "two_stock", movement_sd = 1), "movement = \"biomass\"")
  expect_error(operating_model("omp08", "two_stock"), "Use \"omp17\"")
  expect_error(operating_model("omp08", survey_effort = 2), "survey_error = \"abundance\"")
  expect_error(operating_model("omp18rev", "single"), "anchovy only")
  expect_error(
    operating_model("omp18rev", closure = "all_juveniles"), "no meaning for \"omp18rev\""
  )
  expect_error(run_mse(operating_model("omp18rev"), omp04()), "anchovy_candidate")
  expect_error(management_procedure("no_catch", beta = 0.1), "no meaning")
  two_areas <- management_procedure("omp17_candidate", beta = 0.1, alpha_ns = 1, areas = 2)
  expect_error(run_mse(operating_model("omp08"), two_areas), "areas = 1")
})

test_that("known values are checked", {
  with_known <- function(...) {
    operating_model(
      "omp17",
      known = as.data.frame(utils::modifyList(as.list(known_values()), list(...)))
    )
  }
  expect_error(with_known(year = 2015), "year, row 1: 2015 is outside")
  expect_error(with_known(anchovy_recruits_cv = NULL), "anchovy_recruits_cv")
  expect_error(
    with_known(announced_anchovy_tac_revised = 100), "less than announced_anchovy_tac_initial"
  )
  expect_error(with_known(announced_adult_tab = NULL), "announced_adult_tab")
  expect_error(with_known(sardine_tac = 60), "unknown column sardine_tac")
  expect_error(operating_model("omp17", known = data.frame(year = 2016)), "previous_sardine_tac")
  history <- om_history(om)[stock == "anchovy", !"catch_0"]
  expect_error(
    operating_model("omp18rev", draws = om_draws(om)[stock == "anchovy"], history = history),
    "end in 2015.*`known`"
  )
})
