# What a review shows: three verdicts, fresh replicates, components, bases and cautions.

summary_of <- function(...) read_as(report_content(...), "summary")

one <- few_draws(30)
two <- few_draws(30, sardine = "two_stock")
limits <- list(
  west = risk_limit(0.3, "sardine_west", "ssb", years = 2007, statistic = "share_below"),
  anchovy = risk_limit(0.9, "anchovy", "biomass", years = 1984:1999, fraction = 0.1)
)

test_that("a value within two standard errors of its limit is too close to call", {
  verdict <- function(value, se, limit, n = 1000) verdict_names[verdict_on(value, se, n, limit)]
  expect_equal(
    verdict(c(0.081, 0.079, 0.059, 0.101, 0.05, NA), c(rep(0.01, 4), NA, NA), risk_limit(0.08)),
    c(verdict_names[c(2, 2, 1, 3, 2)], NA)
  )
  expect_equal(
    verdict(c(0.6, 0.8), 0.01, risk_limit(0.7, statistic = "leftward_shift")), c("fails", "meets")
  )
  # None of 20 replicates says little about a risk of 0.05.
  expect_equal(verdict(c(0, 0), c(0, 0), risk_limit(0.05), c(20, 1000)), verdict_names[2:1])
  expect_equal(verdict(0, 0, risk_limit(0.05, relative = "added"), 20), verdict_names[2])
  expect_equal(verdict(0, 0, risk_limit(0.05, statistic = function(x) 0), 20), verdict_names[2])
  expect_equal(verdict(0.99, 0.01, risk_limit(1)), "meets")
})

test_that("a failed check on fresh replicates is shown, and decides", {
  om <- sprat(biomass_cv = 0.3)
  tune <- function(seed) tune_mp(om, tac_ramp(), 0.05, 40, seed, statistic = "max_annual_risk")
  is_failed <- function(t) t$fresh_value - 2 * t$fresh_se > 0.05
  seed <- Find(function(seed) is_failed(tuning_table(suppressMessages(tune(seed)))), 1:40)
  expect_message(
    tuned <- tune(seed), "failed its tuning's check", class = "pelagicmse_failed_check"
  )
  fresh <- sprintf("%.3f", tuning_table(tuned)$fresh_value)
  expect_lte(tuning_table(tuned)$value, 0.05)
  expect_equal(tuning_table(tuned)$verdict, "fails")
  grid <- run_grid(list(same = om, other = sprat(threshold = 60)), tuned, c(1, 0), 40, seed)
  for (x in list(tuned, grid, grid$results$same)) {
    expect_reads(
      summary_of(x), "Fails", "no candidate", paste("fresh replicates, with", fresh)
    )
  }
  expect_output(print(grid), paste0("fresh ", fresh, ".*fails"))
  table <- robustness_table(grid)
  expect_equal(table$within_limits, c(FALSE, TRUE, FALSE))
  expect_equal(table$verdict == "fails", c(TRUE, FALSE, TRUE))
  advice <- recommend_tac(tuned, data.frame(year = 2025, biomass = 300))
  expect_output(print(advice), "This rule failed")
  expect_match(summary_of(advice), "This rule failed")
  same <- risk_limit(
    0.05, NULL, "ssb", threshold = 300, fraction = 0.5, statistic = "max_annual_risk",
    period = 2025:2036
  )
  expect_equal(robustness_table(grid, same)$verdict[1], "fails")
  # It says nothing of another statistic.
  expect_equal(robustness_table(grid, 0.99)$verdict, rep("meets", 3))
})

test_that("a tuning that was held on the worst model, and failed there, fails on the mean", {
  models <- list(usual = sprat(), poor = sprat(scenario = data.frame(recruitment = 0.7)))
  tune <- function(seed) {
    limit <- risk_limit(0.2, threshold = 100)
    suppressMessages(tune_mp(models, tac_ramp(), limit, 30, seed, n_confirm = 2000, over = "worst"))
  }
  seed <- Find(function(seed) tuning_table(tune(seed))$verdict == "fails", 1:40)
  grid <- run_grid(models, tune(seed), c(9, 1), 30, seed)
  expect_equal(robustness_table(grid)$verdict[2:3], c("fails", "fails"))
  expect_match(summary_of(grid), "must hold on the worst model")
  # The explorer may be asked about the mean, and still owns up to the check.
  setup <- explorer_setup(models, tune(seed), n_sim = 30)
  found <- compare_candidates(setup, setup$candidates, setup$scopes[[1]], setup$limits, NULL)
  expect_match(found$cautions, "^Caution: Ramp failed its tuning.* for sprat against")
})

test_that("a limit that was tuned on the worst model is judged there for every candidate", {
  models <- list(usual = sprat(), poor = sprat(scenario = data.frame(recruitment = 0.7)))
  limit <- list(low = risk_limit(0.2, threshold = 100))
  tune <- function(over) {
    suppressMessages(tune_mp(models, tac_ramp(), limit, 200, 1, n_confirm = 200, over = over))
  }
  tuned <- list(worst = tune("worst"), mean = tune("mean"))
  expect_equal(tuning_table(tuned$worst)$fresh_om, "poor")
  weighted <- function(procedures) {
    grid <- run_grid(models, procedures, n_sim = 200, seed = 1)
    list(grid = grid, rows = robustness_table(grid)[om == "weighted"])
  }
  found <- weighted(list(worst = tuned$worst, big = untuned(tuned$mean)))
  poor <- robustness_table(found$grid)[om == "poor"]
  expect_lte(found$rows$low[2], 0.2)
  expect_equal(found$rows$verdict, poor$verdict)
  expect_equal(found$rows$verdict[2], "fails")
  expect_match(found$rows$note[2], sprintf("worst model, poor: %.3f", poor$low[2]))
  expect_reads(summary_of(found$grid), "on the reference set", "| big | Fails | Meets | Fails |")
  expect_output(print(found$grid), sprintf("worst +big +%.3f", poor$low[2]))
  # Each keeps the terms of its own tuning.
  expect_equal(weighted(tuned)$rows$verdict[2], tuning_table(tuned$mean)$verdict)
})

test_that("a limit that only a model of weight 0 has leaves the mean unjudged", {
  lax <- list(west = limits$west, anchovy = risk_limit(1, "anchovy"))
  grid <- run_grid(list(one = one, two = two), omp04(), c(1, 0), 30, 1, risk = lax)
  expect_equal(robustness_table(grid)$verdict[-2], c("meets", NA))
})

test_that("a limit's words and panel are of the biomass that is meant", {
  other <- risk_limit(0.2, "sardine_west", "ssb")
  expect_match(limit_sentence(other, list(two)), "below the model's threshold for total biomass")
  shift <- risk_limit(0.5, "sardine_west", "ssb", statistic = "leftward_shift")
  panel <- biomass_panels(two, with_risk(NULL, shift, NULL, list(two)))[[1]]
  expect_equal(panel, list(stock = "sardine_west", measure = "ssb", limits = NULL))
})

test_that("a limit that has no value is never taken to be met", {
  run <- function(limit) {
    risk <- list(first = limit, catch = risk_limit(1, statistic = "average_catch"))
    run_grid(list(a = sprat()), tac_ramp(), n_sim = 20, seed = 1, risk = risk)
  }
  grid <- run(risk_limit(2, threshold = 5, relative = "ratio"))
  expect_equal(as.list(robustness_table(grid)[1, c("within_limits", "verdict", "note")]), list(
    within_limits = NA, verdict = NA_character_, note = "Not judged on first."
  ))
  expect_reads(summary_of(grid), "Not every limit could be judged", "ratio to a risk of 0")
  expect_equal(times_in(summary_of(grid), "Sprat: average catch (kt) |"), 1)
  expect_warning(run(risk_limit(2, statistic = function(x) NULL)), "gave no value for sprat")
})

test_that("the explorer gives no verdict where the report gives none", {
  risk <- mean(run_mse(sprat(), tac_ramp(), 40, 1)$runs[[1]]$tallies$sprat$years_below > 0)
  verdict <- function(...) {
    setup <- explorer_setup(sprat(), tac_ramp(), list(...), n_sim = 40)
    found <- compare_candidates(setup, setup$candidates, setup$scopes[[1]], setup$limits, NULL)
    verdict_class(rows_of(found$rows, place = 1), found$limits)
  }
  no_value <- risk_limit(2, threshold = 5, relative = "ratio")
  too_much <- risk_limit(900, statistic = "average_catch")
  expect_equal(verdict(risk_limit(risk + 0.01)), "close")
  expect_equal(verdict(risk_limit(risk + 0.01), no_value), "open")
  expect_equal(suppressWarnings(verdict(too_much, no_value)), "broken")
  # Two limits on one statistic need a row each, and so a name.
  expect_error(verdict(too_much, risk_limit(1, statistic = "average_catch")), "give each a name")
  both <- list(hard = risk_limit(1, statistic = "average_catch"), hoped = too_much)
  expect_equal(suppressWarnings(do.call(verdict, both)), "broken")
})

test_that("a component with a limit is shown wherever it is judged", {
  models <- list(one = one, two = two, high = with_settings(two, list(k_sur = 0.9)))
  grid <- run_grid(models, with_no_catch(omp04()), c(4, 3, 1), 30, 1, keep = "all", risk = limits)
  west <- performance_table(grid, "west")[mp == "omp04", value]
  expect_equal(west[3], 0.75 * west[1] + 0.25 * west[2])
  table <- robustness_table(grid)
  expect_equal(names(table)[4:7], c("west", "west_se", "anchovy", "anchovy_se"))
  expect_equal(table$west[1:4], c(NA, west))
  expect_equal(table$within_limits[1:4], c(TRUE, west <= 0.3))
  stricter <- robustness_table(grid, c(sardine_west = 0.01), "west")
  expect_equal(stricter$verdict[1:4], c(NA, rep("fails", 3)))

  content <- report_content(grid)
  expect_equal(levels(content$figures[[1]]$data$stock), c("Sardine, west", "Anchovy"))
  summary <- read_as(content, "summary")
  expect_match(summary, "^The limits. For west sardine.*For anchovy")
  expect_match(summary, "Procedure | Sardine, west: share of years with spawning", fixed = TRUE)
  expect_false(grepl(": risk |", summary, fixed = TRUE))
  expect_equal(as.character(autoplot(grid)$data$stock[1]), "Sardine, west")

  skip_if_not_installed("Slick")
  slick <- said_already(as_slick(grid))
  expect_length(unlist(Slick::Check(slick)@errors), 0)
  quilt <- Slick::plotQuilt(slick, signif = 15)$x$data
  expect_match(names(quilt)[2], "^Sardine, west: Share of years with spawning biomass")
  expect_equal(quilt[[2]][1], west[3])
  expect_equal(Slick::Value(Slick::Tradeoff(slick))[1:4, 1, 1], c(NA, west))
  series <- Slick::Timeseries(slick)
  expect_equal(Slick::Code(series)[1], "Sardine, west: Spawning biomass (kt)")
  expect_equal(
    Slick::RefPoints(series)[[1]]$Value,
    om_history(two)[stock == "sardine_west" & year == 2007, median(ssb)]
  )
  means <- trajectories(grid)[stock == "sardine_west" & mp == "omp04" & year == 2036, mean(ssb), om]
  last <- Slick::Value(series)[, , 1, 1, length(Slick::Time(series))]
  expect_equal(mean(last, na.rm = TRUE), sum(c(0.75, 0.25) * means$V1))
})

test_that("each robustness test is compared with its own base", {
  with_scenario <- function(om, ...) {
    operating_model("omp17", draws = om$draws, scenario = data.frame(...))
  }
  models <- list(
    poor_two = with_scenario(two, recruitment = 0.7), one = one, two = two,
    poor_one = with_scenario(one, recruitment = 0.7), biased = with_scenario(
      two, biomass_bias = 1.2
    )
  )
  run <- function(...) run_grid(models, omp04(), ..., n_sim = 30, seed = 1)
  grid <- run()
  gaps <- function(grid, ...) {
    paired_differences(grid, ..., statistics = "average_catch", between = "om")[stock == "sardine"]
  }
  expect_equal(as.list(gaps(grid)[, c("om", "reference")]), list(
    om = c("poor_two", "two", "poor_one", "biased"), reference = c("two", "one", "one", "two")
  ))
  catch <- vapply(grid$results, value_of, 0, "sardine", "average_catch")
  expect_equal(gaps(grid)$difference[4], catch[["biased"]] - catch[["two"]])
  expect_equal(unique(gaps(grid, "one")$reference), "one")
  expect_equal(gaps(grid, c(biased = "poor_two"))$reference[c(1, 4)], c("two", "poor_two"))
  stated <- run(base = c(biased = "one"))
  expect_reads(
    read_as(report_content(stated), "results"), "| biased, less one |", "| poor_two, less two |"
  )
  expect_refusal(run(base = c(one = "two", two = "one")), "its own base")
  expect_refusal(run(base = c(biased = "three")), "`base` must be one of")
})

test_that("a risk on a user's statistic leads, and no other threshold is drawn", {
  level <- 89
  low <- list(low = function(x) rowMeans(x$ssb < level))
  tuned <- tune_mp(sprat(), tac_ramp(), 0.1, 100, 1, statistic = "low", statistics = low)
  level <- 500
  result <- run_mse(sprat(), with_no_catch(tuned), 100, 1)
  expect_equal(value_of(result, "sprat", "low")[1], tuning_table(tuned)$value)
  expect_match(summary_of(result), "Procedure | Sprat: low | Sprat: average catch", fixed = TRUE)
  expect_false(grepl("Risk is the", summary_of(result)))
  expect_false(any(vapply(autoplot(result)$layers, function(x) inherits(x$geom, "GeomHline"), NA)))
})

test_that("a tuned statistic that has no value without a catch stops no run", {
  per_catch <- list(ratio = function(x) rowMeans(x$ssb) / rowMeans(x$catch))
  tuned <- tune_mp(
    sprat(), tac_ramp(), 4, 50, 1,
    statistic = "ratio", statistics = per_catch, range = c(0.1, 3), n_confirm = 50
  )
  result <- run_mse(sprat(), with_no_catch(tuned), 50, 1)
  expect_equal(performance_table(result, "ratio")$mp, "ramp")
  expect_silent(rerun_mse(result))
})

test_that("each statistic says which biomass it is", {
  result <- run_mse(sprat(risk_measure = "ssb"), tac_ramp(), 10, 1)
  expect_output(
    print(summary(result)), "Final total biomass \\(kt\\).*Final spawning biomass / threshold"
  )
  expect_reads(
    read_as(report_content(result)), "Final total biomass (kt)",
    "Final spawning biomass over the threshold", "150 kt of sprat spawning biomass"
  )
})

test_that("an F on a model with survey error is said to be no test of it", {
  biased <- sprat(biomass_cv = 0.6, biomass_bias = 2)
  own <- management_procedure("custom", january = function(obs) list(f = 0.3))
  procedures <- list(ramp = f_ramp(), own = own, tac = tac_ramp())
  caution <- "Under ramp and own, the fishing mortality .F. acts on the true stock"
  expect_message(
    grid <- run_grid(
      list(exact = sprat(), biased = biased), procedures, c(1, 0), 20, 1, risk = 0.9
    ),
    "acts on the true"
  )
  expect_match(paste(trimws(capture.output(print(grid))), collapse = " "), caution)
  expect_match(one_line(autoplot(grid)$labels$caption), "perfect knowledge")
  expect_match(
    summary_of(grid), "Caution: .*perfect knowledge.*\\| own \\| Meets \\| Meets \\| Meets\\* \\|"
  )
  table <- robustness_table(grid)
  expect_equal(!is.na(table$note), table$om == "biased" & table$mp != "tac")
  setup <- explorer_setup(biased, procedures, n_sim = 10)
  found <- compare_candidates(setup, setup$candidates, setup$scopes[[1]], setup$limits, NULL)
  expect_length(found$cautions, 2)
  expect_silent(run_mse(sprat(), f_ramp(), 5, 1))
})

test_that("a report's code runs without any file, whatever objects its functions use", {
  made_again <- function(x) {
    withr::local_dir(withr::local_tempdir())
    code <- rerun_code(x)
    again <- suppressMessages(eval(str2expression(code), new.env(parent = globalenv())))
    expect_identical(input_hash(again), input_hash(x))
    expect_equal(performance_table(again), performance_table(x))
    paste(code, collapse = "\n")
  }
  session <- new.env(parent = globalenv())
  eval(envir = session, quote({
    cap <- 60
    capped <- function(x) pmin(x, cap)
    make <- function(share) function(obs) list(tac = capped(share * obs$biomass))
    low <- function(x) rowMeans(x$catch < cap)
    table <- data.table::data.table(year = 2025:2036, tac = 41:52)
    looked_up <- function(obs) list(tac = table$tac[match(obs$year, table$year)])
    state <- list2env(list(level = 30))
    held <- function(obs) list(tac = state$level)
  }))
  own <- function(f) management_procedure("custom", january = f)
  statistic <- custom_statistic(session$low, "Low years", "lower")
  code <- made_again(run_mse(
    sprat(), own(session$make(0.2)), 10, 1,
    statistics = list(low = statistic),
    risk = list(a = risk_limit(0.5, statistic = statistic, period = 2030:2032), b = risk_limit(0.1))
  ))
  expect_reads(code, "cap <- 60", "share <- 0.2", "custom_statistic(")
  expect_false(grepl("hex", code))
  made_again(run_mse(sprat(), list(a = own(session$looked_up), b = own(session$held)), 10, 1))
})
