test_that("every setting, choice, observation, rule and framework has words", {
  for (fishery in fisheries()) {
    kinds <- list(setting = fishery$model$settings, constant = fishery$rules$settings)
    for (kind in names(kinds)) {
      settings <- kinds[[kind]][names(kinds[[kind]]) != "scenario"]
      wanted <- unlist(Map(function(x, name) {
        is_choice <- identical(body(x$check), body(a_choice()))
        choices <- if (is_choice) eval(quote(c(...)), environment(x$check))
        takes_null <- identical(body(x$check), body(or_null()))
        is_null <- takes_null || any(vapply(x$default, is.null, TRUE))
        c(name, sprintf("%s=%s", name, c(choices, if (is_null) "NULL")))
      }, settings, names(settings)))
      expect_equal(setdiff(wanted, names(vocabulary(kind, fishery))), character())
    }
    limits <- limits_of(fishery)
    seen <- c(names(fishery$model$known_specs), recalled_names(fishery))
    worded <- c(names(vocabulary("observation", fishery)), limits, announced_name(limits))
    expect_equal(setdiff(seen, worded), character())
    named <- c(names(fishery$rules$defaults), fishery$frameworks)
    expect_equal(setdiff(named, names(vocabulary("name", fishery))), character())
  }
})

test_that("no kind of report shows a name from the code, a missing value or a wrong plural", {
  stored <- function(name) load_mse(test_path("formats", name))
  odd <- operating_model(
    "omp17", "two_stock",
    horizon = 3, movement = "biomass", sardine_threshold = c(sardine_west = 150),
    recruitment_period = list(sardine = 2005:2014),
    scenario = data.frame(stock = "sardine_west", m = 1.2)
  )
  skipping <- omp04(missed_survey = "last")
  gap <- data.frame(
    year = 2021, sardine_biomass = NA, anchovy_biomass = 900, previous_sardine_tac = 90,
    previous_anchovy_tac = 200
  )
  objects <- suppressMessages(list(
    run_mse(odd, with_no_catch(omp04(), fixed_share()), 1, 1, low_tac = c(sardine_west = 9)),
    run_grid(
      list(sprat(survey_measure = "ssb")), list(f_ramp(), management_procedure("no_catch")),
      n_sim = 1, seed = 1, periods = list(first_years = 2025:2027)
    ),
    run_mse(operating_model("iberian_sardine"), hcr2(), 2, 1, keep = "summary"),
    stored("v1/tuned.rds"), stored("v1/curve.rds"), stored("v2/curve.rds"),
    recommend_tac(skipping, gap, history = replace(gap, 1:2, list(2020, 700))),
    recommend_tac(hcr2(), data.frame(year = 2020, biomass = 400))
  ))
  for (x in objects) {
    text <- read_as(report_content(x))
    faults <- paste0(
      "\\w+_\\w+|`|\\b(NULL|NA|NaN|Inf|TRUE|FALSE|ssb|omp[0-9]+)\\b|",
      "(?<![-.0-9])1 (draw|(fresh )?replicate|operating model|other set|year)s"
    )
    expect_equal(regmatches(text, gregexpr(faults, text, perl = TRUE))[[1]], character())
  }
  expect_reads(
    read_as(report_content(objects[[1]])), "with 1 replicate and",
    "| Risk threshold for sardine biomass (kt) | west sardine: 150 (changed) |",
    "| Cap on anchovy recruitment (billions) | No limit |", "sardine: 2005-2014",
    "| Risk threshold for anchovy spawning biomass (kt) | Each draw's lowest past value |",
    "| Procedure | Sardine: risk |", "| No catch |", "| OMP-04 |"
  )
  expect_reads(read_as(report_content(objects[[2]])), "1 draw:", "1 operating model, with")
  expect_equal(shown_names(c("no_catch", "No catch", "omp04")), c("no_catch", "No catch", "OMP-04"))
})

draws_text <- function(...) {
  models <- list(...)
  read_as(list(draws = draws_section(models, rlang::names2(models))), "draws")
}

test_that("a report says what the fit assumed, once for models that share it", {
  base <- operating_model("omp17", start_year = 2023)
  poor <- operating_model("omp17", start_year = 2023, scenario = data.frame(recruitment = 0.5))
  two <- operating_model("omp17", "two_stock", start_year = 2023)
  text <- draws_text(base = base, poor = poor, two = two)
  expect_reads(
    text, fit_table(two, "assumptions")$assumption, fit_table(base, "assumptions")$assumption,
    "### base and poor", "Natural mortality is 1 a year at age 0 and 0.8 after that",
    "The deviation of log recruitment is 0.5;", "serial correlation of recruitment, -0.95 to 0.95",
    "Movement is only weakly determined", "for anchovy is the same as in base",
    "do not show that the model suits the data"
  )
  expect_equal(times_in(text, "1000 draws"), 2)
  expect_equal(times_in(text, "egg-production surveys (1984-1993)"), 1)
  expect_reads(
    draws_text(operating_model("omp17")),
    "Left out, as outside those years: November surveys (2016-2020, 2022-2023)"
  )
  doubled <- draws_text(a = sprat(), b = sprat(threshold_scale = 2))
  expect_reads(doubled, "What differs in b", "| Risk threshold (kt) | 300 |")
})

test_that("draws with no record of a fit claim neither its assumptions nor its checks", {
  base <- operating_model("omp08")
  edited <- draws_text(few_draws(3))
  expect_reads(edited, "no record of what was assumed", "No checks of a fit are on record")
  mixed <- draws_text(operating_model("omp08", draws = mix_draws(list(base, base), n_draws = 4)))
  expect_reads(mixed, "A mixture keeps no record")
  expect_false(grepl("passed|What the fit assumed", paste(edited, mixed)))
})

# The record that a fit of this model would keep, without the fitting.
unfitted <- function(plan, species, options = base_options(species)) {
  model <- species_model(plan, species, options)
  p <- estimated_parameters(model)
  prior <- stats::na.omit(unlist(p[name == "log_k_november", c("prior_centre", "prior_sd")]))
  if (length(prior) > 0) {
    wanted <- sprintf("mean of log %s and a deviation of %s", exp(prior[1]), prior[2])
    expect_reads(vocabulary("prior")[["prior_k"]], wanted)
  }
  record <- list(
    options = model$options, assumed = model$assumed, surveys = model$surveys,
    estimates = data.table(parameter = p$label, lower = p$lower, upper = p$upper, at_bound = FALSE),
    n_observations = nrow(model$surveys) + nrow(model$ages), annual = list(year = model$years),
    nll = c(prior_k = length(prior))
  )
  named <- model$parameters$name[!model$parameters$yearly]
  testthat::expect_equal(setdiff(named, names(parameter_words())), character())
  assessments <- rlang::set_names(list(record), species)
  assessment_notes(species, list(plan = plan, assessments = assessments))
}

test_that("the notes follow the fit's options, and those of the shipped mixture are its fits'", {
  plan <- list(
    framework = "omp08", sardine = "single", data = fishery_data("omp08"), final_year = 2006
  )
  shipped <- fit_notes(operating_model("omp08"))
  expect_equal(shipped$anchovy, unfitted(plan, "anchovy"))
  shipped$sardine$text <- sub(" in half of the draws and 0.6 in the rest", "", shipped$sardine$text)
  expect_equal(shipped$sardine, unfitted(plan, "sardine"))
  own <- list(
    sigma_r = NA, m = c(1.2, 1), m_rises = c(0, 1), slippage = 0.1, slippage_below = 100,
    curve = "ricker"
  )
  text <- paste(unfitted(plan, "sardine", own)$text, collapse = " ")
  expect_reads(
    text, "curve: Ricker.", "deviation of log recruitment, 0.4 to 2",
    "1.2 a year at age 0 and 1 after that, with an estimated rise after 2000 for older fish",
    "10% of the catch is slipped and dies, while the TAC is under 100 kt"
  )
  expect_false(grepl("deviation of log recruitment is", text))
})
