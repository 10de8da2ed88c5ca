# The models that open in 2023, and what any model knows of its first year.

one <- operating_model("omp17", start_year = 2023)
two <- operating_model("omp17", "two_stock", start_year = 2023)

first_year <- function(om, mp = omp04()) {
  catch_limits(run_mse(om, mp, 5, 1), observations = TRUE)[year == om$start_year + 1]
}

test_that("the 2023 models open on the real survey, and say what stands in for the rest", {
  for (om in list(one, two)) {
    seen <- first_year(om)
    expect_equal(
      unlist(unique(seen[, .(year, sardine_biomass, sardine_west_biomass, anchovy_biomass)])),
      c(
        year = 2024, sardine_biomass = 999.66, sardine_west_biomass = 371.422,
        anchovy_biomass = 993.551
      )
    )
    expect_equal(seen$sardine_tac, rep(0.14387 * 999.66, 5))
    # The directed part of 40.54 kt is the mean share of 2006-15.
    share <- read_extdata("sardine_catch")[year > 2005, mean(directed_catch / total_catch)]
    expect_within(seen$previous_sardine_tac, 40.54 * share, 0.006)
    expect_within(seen$previous_anchovy_tac, 108.824, 0.006)
    expect_output(print(om), "catches of 2023 .* stand in")
    expect_match(report_content(run_mse(om, omp04(), 2, 1))$assumptions, "catches of 2023")
    expect_null(describe_changes(om))
    expect_match(fit_table(om, "assumptions")$assumption, "No recruit.*2017-2023", all = FALSE)
    expect_matches_reference(om, omp04())
  }
  expect_equal(known_values("omp17", 2023)$sardine_biomass, 999.66)
})

test_that("a report's code makes such a model again", {
  unseen <- known_values(start_year = 2023)[, anchovy_biomass := NA]
  models <- list(
    one, two, operating_model(start_year = 2023, known = unseen),
    operating_model("omp17", "two_stock", movement = "biomass", recruitment_period = 2005:2014),
    suppressWarnings(
      operating_model(
        "omp17", "two_stock", movement = "biomass", movement_curve = c(0.5835, 0.9425)
      )
    )
  )
  for (om in models) {
    expect_identical(input_hash(suppressWarnings(eval(str2lang(model_code(om))))), input_hash(om))
  }
  expect_identical(model_code(one), "operating_model(\"omp17\", start_year = 2023L)")
})

test_that("a start year that the draws do not have is refused", {
  expect_refusal(operating_model(start_year = 2020), "must be 2015 or 2023.*final_year")
  expect_refusal(operating_model("omp08", start_year = 2023), "must be 2006")
  expect_refusal(operating_model(start_year = "2023"), "`start_year`")
  expect_refusal(operating_model(draws = one, start_year = 2015), "ends in 2023")
  expect_refusal(known_values("single_stock", 2023), "`start_year`")
  expect_identical(operating_model(start_year = 2015), operating_model())
})

test_that("a fit's last survey follows it into tables, mixtures and files", {
  few <- suppressMessages(few_draws(3, start_year = 2023))
  file <- write_draws(few$draws, withr::local_tempfile(fileext = ".csv"))
  tacs <- data.frame(year = 2024, previous_sardine_tac = 40, previous_anchovy_tac = 250)
  sets <- list(one$draws, om_draws(few), mix_draws(list(few), n_draws = 3), read_draws(file))
  for (draws in sets) {
    seen <- first_year(expect_silent(operating_model(draws = draws, known = tacs)))
    expect_equal(seen$sardine_biomass, rep(999.66, 5))
    expect_equal(seen$previous_anchovy_tac, rep(250, 5))
    expect_said(operating_model(draws = draws), "stand in for that year's TACs")
  }
  anchovy <- first_year(operating_model("omp18rev"), management_procedure("no_catch"))
  expect_equal(anchovy$anchovy_biomass, rep(843.745, 5))

  own <- function(...) first_year(operating_model(start_year = 2023, known = cbind(tacs, ...)))
  expect_equal(own(sardine_biomass = 300)$sardine_west_biomass, rep(0.43 * 300, 5))
  expect_length(unique(own(sardine_biomass = NA)$sardine_biomass), 5)
  expect_said(
    operating_model(
      draws = om_draws(few)[, !"last_survey"], history = om_history(few), known = tacs
    ),
    "no one real survey of sardine and anchovy for November 2023"
  )
  expect_said(operating_model(draws = om_draws(few)[1, last_survey := 5]), "survey of sardine for")
})

test_that("recruitment can be like that of a period", {
  for (sardine in c("single", "two_stock")) {
    om <- operating_model(
      "omp17", sardine,
      start_year = 2023, recruitment_period = list(sardine = 2005:2022)
    )
    expect_matches_reference(om, omp04())
    unfished <- function(om) trajectories(run_mse(om, management_procedure("no_catch"), 1000, 1))
    future <- unfished(om)
    usual <- unfished(if (sardine == "single") one else two)
    level <- function(x) x[stock == om$stocks[1], exp(mean(log(recruits)))]
    # With no catch, fewer years are below the curve's corner than were in the period.
    past <- level(om_history(om)[year %in% 2005:2022])
    expect_gt(level(future), past)
    expect_lt(level(future) / past, level(usual) / level(future))
    anchovy <- function(x) x[stock == "anchovy", biomass]
    expect_identical(anchovy(future), anchovy(usual))
    expect_identical(risk_thresholds(om), risk_thresholds(if (sardine == "single") one else two))
  }
  expect_matches_reference(operating_model(recruitment_period = 1995:2010), omp04())
  expect_output(print(om), "sardine_west as in 2005-2022")
})

test_that("a period that cannot be used is named", {
  like <- function(years, ...) operating_model(recruitment_period = years, ...)
  expect_refusal(like(c(2005, 2014)), "three years or more")
  expect_refusal(like(2010:2020), "has 2016-2020")
  expect_refusal(like(c(2005, 2006, NA)), "`recruitment_period`")
  expect_refusal(like(list(sardine_west = 2005:2010)), "not in this model")
  expect_refusal(like(list(2005:2010)), "names of `recruitment_period`")
  expect_refusal(like(c(sardine = 2005:2010)), "use `list")
  expect_said(with_last <- like(2005:2015), "recruits of 2015")
  expect_identical(table_of(with_last), table_of(like(2005:2014)))
})
