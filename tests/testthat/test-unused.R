# Whatever a user gives is used, or named in an error, a warning or a message.

small <- list(
  omp17 = few_draws(40), two = few_draws(40, sardine = "two_stock"), omp08 = few_draws(40, "omp08"),
  omp18rev = few_draws(40, "omp18rev")
)

outcome <- function(om, mp) {
  result <- run_mse(om, mp, 80, 1)
  list(trajectories(result), catch_limits(result, TRUE), performance_table(result))
}

usual_rule <- function(om) {
  if (length(om$stocks) > 1) omp04() else management_procedure("anchovy_candidate", alpha_ns = 1.5)
}

# No f(name) may give `base` again without a word about that name.
expect_none_ignored <- function(names, f, base) {
  ignored <- Filter(function(name) {
    found <- NULL
    words <- said(found <- f(name))
    identical(found, base) && !any(grepl(name, words, fixed = TRUE))
  }, names)
  expect_equal(ignored, character())
}

other_values <- list(
  sardine_threshold = 300, anchovy_threshold = 900, anchovy_recruitment_cap = 100,
  small_sardine_history = 0.01, west_share_curve = c(0.5, 0.2), late_shares = c(0, 1, 0, 0),
  survey_cv = data.frame(
    stock = "anchovy", survey = "recruit", max_cv = 1, intercept = 1, slope = 0
  ),
  anchovy_juvenile_pulse = 7, may_bycatch_factor = 2, max_may_ratio = 0.05,
  max_monthly_ratio = 0.05,
  max_november_ratio = 0.05, alpha_ads = 0.9, areas = 2, sardine_taper_biomass = 2000,
  precaution_biomass = 900, sardine_max_tac = 200, anchovy_max_tac = 300, anchovy_min_tac = 280,
  sr_curve = "ricker",
  sr_centre = "median", slippage_small = 1
)

another <- function(name, value, check = NULL) {
  if (!is.null(other_values[[name]])) {
    return(other_values[[name]])
  }
  if (is.character(value)) {
    return(setdiff(eval(quote(c(...)), environment(check)), value)[1])
  }
  shrink <- stats::runif(1, 0.4, 0.8)
  switch(typeof(value),
    logical = !value,
    integer = value + 1L,
    ifelse(value %||% 0 == 0 | is.na(value %||% 0), shrink, value * shrink)
  )
}

test_that("changing any assumption changes the result, or says why not", {
  withr::local_seed(1)
  for (om in small) {
    run <- function(...) {
      outcome(operating_model(om$framework, draws = om$draws, ...), usual_rule(om))
    }
    expect_none_ignored(names(om$settings), base = suppressMessages(run()), function(name) {
      value <- another(name, om$settings[[name]], om_settings()[[name]]$check)
      do.call(run, rlang::set_names(list(value), name))
    })
  }
})

test_that("changing any constant of a rule changes the result, or says why not", {
  withr::local_seed(2)
  rules <- list(
    list("omp08", beta = 0.2, alpha_ns = 1), list("omp17_candidate", beta = 0.2, alpha_ns = 1),
    list("anchovy_candidate", alpha_ns = 1),
    list("constant_catch", sardine_tac = 50, anchovy_tac = 200)
  )
  for (rule in rules) {
    run <- function(rule) outcome(small$two, do.call(management_procedure, rule))
    settings <- do.call(management_procedure, rule)$settings
    # A fallback waits for a missed survey; test-scenarios.R has those.
    names <- setdiff(names(settings), "missed_survey")
    expect_none_ignored(names, base = run(rule), function(name) {
      run(replace(rule, name, another(name, settings[[name]])))
    })
  }
})

test_that("changing any column of the draws changes the result, or says why not", {
  withr::local_seed(3)
  for (om in small[-1]) {
    run <- function(draws) outcome(operating_model(om$framework, draws = draws), usual_rule(om))
    base <- run(om_draws(om))
    columns <- setdiff(names(draw_specs()), c("draw", "stock", "set"))
    for (stock in om$stocks) {
      rows <- which(om_draws(om)$stock == stock)
      expect_none_ignored(sample(columns, 25), base = base, function(name) {
        draws <- om_draws(om)
        run(set(draws, rows, name, another(name, draws[[name]][rows] %||% 0)))
      })
    }
  }
})

test_that("changing any known value or observation changes the result, or says why not", {
  withr::local_seed(4)
  changed <- function(table, name) {
    set(copy(table), j = name, value = another(name, table[[name]] %||% 0))
  }
  for (om in small) {
    known <- known_values(om$framework)
    run <- function(x) {
      outcome(operating_model(om$framework, draws = om$draws, known = x), usual_rule(om))
    }
    names <- setdiff(names(known_specs()), "year")
    expect_none_ignored(names, function(name) run(changed(known, name)), run(known))
  }
  # In this year exceptional circumstances apply at mid-year, so every step of the rule counts.
  year <- data.table(
    sardine_biomass = 600, anchovy_biomass = 450, previous_sardine_tac = 200,
    previous_anchovy_tac = 280,
    anchovy_recruits = 110, survey_start = 1, anchovy_catch_before_survey = 8,
    anchovy_adult_catch = 3,
    ratio_survey = 0.2, ratio_catch = 0.3
  )
  for (rule in c("omp04", "anchovy_candidate")) {
    mp <- management_procedure(rule, alpha_ns = 1.2)
    run <- function(x) advice_steps(recommend_tac(mp, x))
    names <- setdiff(names(observation_specs()), "year")
    base <- suppressMessages(run(year))
    expect_none_ignored(names, function(name) run(changed(year, name)), base)
  }
})

test_that("every reader has the one rule for columns that it does not use", {
  west <- data.frame(year = 2001:2003, tac = c(180, 260, 250), west_share = c(0.85, 0.6, 0.7))
  readers <- list(
    list(read_observations, data.frame(year = 2016, sardine_biomass = 363)),
    list(function(x) fishery_data(november = x), data.frame(year = 2016, sardine = 363)),
    list(function(x) fishery_data(egg_production = x), fishery_data()$egg_production),
    list(function(x) operating_model(draws = small$omp17, known = x), known_values()),
    list(function(x) operating_model(draws = small$omp17, survey_cv = x), other_values$survey_cv),
    list(function(x) fit_west_share(few_draws(2, sardine = "two_stock"), x), west),
    list(function(x) read_draws(x, history = om_history(small$omp17)), om_draws(small$omp17)),
    list(
      function(x) operating_model(draws = x, history = om_history(small$omp17)),
      om_draws(small$omp17)
    )
  )
  quiet <- list(
    notes = "sardine were late", lp__ = -3.2, vessel = "Africana", cruise_id = 271, blank = NA
  )
  loud <- list(
    sardine_index = 3, "Landed (t)" = 5, zone = "west", fish = "anchovy", measure = "tonnes",
    B2 = 1.5
  )
  for (reader in readers) {
    with_columns <- function(columns) {
      reader[[1]](data.frame(reader[[2]], columns, check.names = FALSE))
    }
    expect_equal(said(with_columns(quiet)), character())
    for (name in names(loud)) {
      expect_match(c(said(with_columns(loud[name])), ""), name, fixed = TRUE, all = FALSE)
    }
  }
  table <- data.frame(year = 2016, sardine_biomass = 363, sardine_index = 1, anchovy_biomass = 5)
  kept <- expect_silent(
    read_observations(data_source(table, ignore = c("sardine_*", "anchovy_biomass")))
  )
  expect_named(kept, c("year", "sardine_biomass"))
})

test_that("draws that the model has no place for are refused", {
  om <- small$omp18rev
  for (name in c(".log_weight", "n_6", "weight_6", "maturity_0", "n_5", "slippage", "m_adlt")) {
    draws <- set(om_draws(om), j = name, value = 0.5)
    expect_refusal(read_draws(draws), name, fixed = TRUE)
    expect_refusal(operating_model("omp18rev", draws = draws), name, fixed = TRUE)
  }
  with_maturity <- function(x) {
    om_draws(read_draws(om_draws(om), values = list(maturity = x), ignore = aged("maturity", 1:5)))
  }
  expect_refusal(with_maturity(c(0, 0.6, 1, 1, 1)), "has 5 values, but is for ages 1 to 4")
  expect_equal(
    with_maturity(c(age4 = 1, age0 = 0, age1 = 0.6, age2 = 0.9, age3 = 1))$maturity_1[1], 0.6
  )
})

test_that("a draws file that a release could write still opens", {
  draws <- small$omp18rev$draws
  slipped <- replace(draws, "parameters", list(transform(draws$parameters, slippage = 0.1)))
  again <- read_draws(write_draws(slipped, withr::local_tempfile(fileext = ".csv")))
  expect_refusal(operating_model("omp18rev", draws = again), "slippage for anchovy")
})

test_that("draws on the wrong scale get a warning, whether too large or too small", {
  for (om in small) {
    expect_silent(operating_model(om$framework, draws = om_draws(om)))
    with_changes <- function(columns, f, table = om_draws(om)) {
      for (name in columns) set(table, j = name, value = f(table[[name]]))
      said(operating_model(om$framework, draws = table))
    }
    expect_match(with_changes("sr_a", function(x) log(x + 1)), "curve .*times the recruits")
    expect_match(with_changes(aged("n", 1:5), function(x) x / 1000), "opening numbers")
    expect_match(with_changes("carrying_capacity", function(x) x / 1000), "carrying_capacity")
  }
})

test_that("options of a source and of a call are used or named", {
  table <- data.frame(year = 2016, sardine_biomass = 363)
  expect_said(
    read_observations(data_source(table, sheet = 2, decimal = ",")), "`decimal` and `sheet` have no"
  )
  expect_said(
    read_observations(saved(c("Biomass in tonnes", "sardine_biomass", "363"))),
    "row 1: \"Biomass in"
  )
  expect_said(
    read_observations(saved(c("year;;sardine_biomass", "2016;7;363"))), "unnamed column 2"
  )
  expect_refusal(
    read_draws(data_source(table), units = c(n = "millions")), "`units` cannot be added"
  )
  expect_said(
    fishery_data(november = data.frame(year = 2021, stock = "sardine", biomass = NA, cv = 0.3)),
    "row 1 is not used"
  )
  expect_said(
    omp04(anchovy_exceptional_biomass = 0, anchovy_zero_share = 0.1), "`anchovy_zero_share` has no"
  )
  expect_said(
    management_procedure("custom", january = function(obs, share) 0, share = 1), "never use `share`"
  )
  expect_said(
    operating_model(sardine_threshold = c(sardine_west = 100)), "\"sardine_west\" is not used"
  )
  shares <- operating_model(
    late_shares = c(aug = 0.2, jul = 0.7, octdec = 0, sep = 0.1)
  )$settings$late_shares
  expect_equal(shares, c(0.7, 0.2, 0.1, 0))
  expect_said(
    trade_off_curve(small$omp08, omp04(alpha_ads = 3), beta = 0.1, n_sim = 20),
    "`alpha_ads` of 3 gives way"
  )
  history <- om_history(small$omp17)[year == 2015, biomass := biomass / 2]
  expect_said(
    operating_model(draws = om_draws(small$omp17), history = history),
    "biomass in the history of sardine"
  )
})

test_that("a model's assumptions go with a mixture, or are named where they are left behind", {
  moving <- operating_model(draws = small$two, movement = "biomass", peak_probability = 0.1)
  mixture <- mix_draws(list(moving, moving), n_draws = 20)
  expect_identical(operating_model(draws = mixture)$settings, moving$settings)
  expect_equal(operating_model(draws = mixture, movement = "random")$settings$movement, "random")
  expect_refusal(mix_draws(list(moving, small$two)), "differ in `peak_probability` and `movement`")
  expect_said(operating_model(draws = moving, peak_probability = 0), "not its `movement`")
  expect_said(
    operating_model(draws = om_draws(moving)), "not its `peak_probability` and `movement`"
  )
  expect_said(write_draws(moving, withr::local_tempfile(fileext = ".csv")), "Only the draws")
  expect_said(mix_draws(list(moving, moving), c(1, 1e-6)), "Set 2 gets none")
})

test_that("a robustness test that is the base case again says so", {
  capped <- any_scale(operating_model(draws = small$omp17, anchovy_recruitment_cap = 1e9))
  models <- list(base = small$omp17, capped = capped)
  expect_warning(
    run_grid(models, omp04(), n_sim = 20, seed = 1), "`anchovy_recruitment_cap`\\s+made"
  )
  procedures <- list(a = omp04(sardine_max_tac = 4000), b = omp04(sardine_max_tac = 5000))
  expect_said(run_mse(small$omp17, procedures, 20, 1), "`sardine_max_tac` made no difference")
  expect_said(
    run_mse(operating_model(draws = small$omp17, adult_bycatch = 14), omp04(), 5, 1),
    "`adult_bycatch`"
  )
})
