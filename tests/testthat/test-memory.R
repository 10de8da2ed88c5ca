smoothed <- function(obs, share) {
  mean_of <- function(name, n) rowMeans(recent(obs, name, n), na.rm = TRUE)
  earlier_tac <- rowMeans(cbind(60, recent(obs, "sardine_tac", 3)), na.rm = TRUE)
  anchovy <- pmin(0.05 * mean_of("anchovy_biomass", 4) + 0.2 * mean_of("anchovy_recruits", 12), 300)
  sardine <- share * mean_of("sardine_biomass", 5) + earlier_tac + mean_of("sardine_catch", 4)
  list(
    sardine_tac = sardine / 3,
    anchovy_tac_initial = anchovy, sardine_tab_initial = 0.1 * anchovy
  )
}

with_memory_of <- function(january, ...) management_procedure("custom", january = january, ...)

single_smoothed <- function(kind) {
  with_memory_of(kind = kind, function(obs, kind) {
    biomass <- rowMeans(recent(obs, "biomass", 6), na.rm = TRUE)
    earlier <- rowSums(cbind(recent(obs, "catch", 3), recent(obs, kind, 2)), na.rm = TRUE)
    stats::setNames(list((biomass + earlier) * if (kind == "f") 0.001 else 0.1), kind)
  })
}

gaps <- data.frame(
  year = 2019:2023, biomass_missed = c(0.5, 0, 1, 0.5, 0), recruit_missed = 0.4, landed = 0.8
)

single_with_gaps <- function(...) {
  sprat(
    history = cbind(sprat_history, catch = 41:45), biomass_cv = 0.2, biomass_bias = 1.1, ...,
    scenario = data.frame(year = 2025:2028, biomass_missed = 0.5, landed = 0.7)
  )
}

# Advice on each year of one replicate in turn, and on all its years at once.
expect_replay <- function(om, mp, sim = 3) {
  rows <- rows_of(catch_limits(run_mse(om, mp, 5, 1), observations = TRUE), sim = sim)
  limits <- intersect(c(limits_of(fishery_of(om)), area_tacs), names(rows))
  real <- past_observations(om)
  all_years <- rbind(real, rows, fill = TRUE)
  advise <- function(observations, history) {
    advice <- suppressMessages(recommend_tac(mp, observations, history = history))
    as.list(advice)[limits]
  }
  in_turn <- rbindlist(lapply(rows$year, function(y) advise(rows[year == y], all_years[year < y])))
  expect_identical(as.list(in_turn), as.list(rows)[limits])
  backwards <- rows[rev(seq_len(nrow(rows)))]
  expect_identical(advise(backwards, all_years[year < rows$year[1]]), as.list(backwards)[limits])
}

test_that("a rule with memory matches the plain R reference, in both fisheries", {
  mp <- with_memory_of(smoothed, share = 0.1)
  expect_matches_reference(operating_model("omp17", "two_stock", scenario = gaps), mp)
  expect_matches_reference(operating_model("omp08"), mp)
  for (kind in c("tac", "f")) {
    for (lag in 0:1) expect_single_reference(
      single_with_gaps(biomass_lag = lag), single_smoothed(kind)
    )
  }
})

test_that("recent() reaches into the real series, and has NA for what is not known", {
  kept <- list()
  keep <- function(obs, limits = NULL) {
    kept[[paste(obs$year[1], length(limits))]] <<- obs
    NULL
  }
  mp <- management_procedure("custom", january = function(obs) {
    keep(obs)
    list(sardine_tac = 50, anchovy_tac_initial = 100, sardine_tab_initial = 20)
  }, mid_year = function(obs, limits) {
    keep(obs, limits)
    list(anchovy_tac_revised = 130)
  })
  run_mse(operating_model(scenario = data.frame(year = 2017, biomass_missed = 1)), mp, 2, 1)
  first <- function(when, name, n) recent(kept[[when]], name, n)[1, ]
  # November 2013, 2014 and 2015
  expect_equal(
    first("2017 0", "sardine_biomass", 4)[1:3], c("2014" = 611.763, "2015" = 444.5, "2016" = 363.23)
  )
  expect_equal(
    unname(first("2017 0", "anchovy_recruits", 7)), c(104.1663047, NA, NA, NA, NA, 118.075, NA)
  )
  expect_equal(unname(first("2017 0", "anchovy_catch", 3)), c(238, 260.205, NA))
  expect_equal(
    unname(first("2017 0", "previous_sardine_directed_catch", 3)), c(90.082, 73.117, 64.928)
  )
  expect_equal(unname(first("2018 0", "previous_sardine_tac", 3)), c(NA, 64.928, 50))
  expect_equal(unname(first("2018 0", "anchovy_tac_initial", 3)), c(254.483, 100, NA))
  expect_equal(unname(first("2018 3", "anchovy_tac_initial", 3)), c(254.483, 100, 100))
  expect_equal(unname(first("2018 3", "anchovy_tac_revised", 3)), c(354.326, 130, NA))
  expect_identical(kept[["2018 0"]]$sardine_biomass, c(NA_real_, NA_real_))
  expect_refusal(first("2017 0", "sardine_biomas", 2), "Did you mean `sardine_biomass`")
  expect_refusal(first("2017 0", "sardine_south_recruits", 2), "`name` must be one of")
  expect_refusal(first("2017 0", "sardine_biomass", 0), "`n`")
  expect_refusal(recent(list(year = 2020), "biomass", 2), "`obs` must be")

  own <- data.frame(year = 2014:2015, sardine_tac = c(90, 83), sardine_biomass = c(NA, 400))
  run_mse(operating_model(past = own), mp, 2, 1)
  expect_equal(unname(first("2017 0", "previous_sardine_tac", 3)), c(90, 83, 64.928))
  expect_equal(unname(first("2017 0", "sardine_biomass", 5)[1:3]), c(345.054, NA, 400))
  expect_refusal(
    operating_model(past = data.frame(year = 2016, sardine_tac = 1)), "row 1: 2016 is not before"
  )
})

test_that("draws that were fitted to a user's surveys have those as their past", {
  draws <- operating_model("omp18rev")$draws
  data <- fishery_data(
    november = data.frame(year = 2017:2019, stock = "anchovy", biomass = c(1100, 1200, 1300))
  )
  om <- operating_model("omp18rev", draws = replace(draws, "plan", list(list(data = data))))
  expect_equal(
    past_observations(om)[!is.na(anchovy_biomass), c(year, anchovy_biomass)],
    c(2018, 2019, 1100, 1200)
  )
  expect_null(assumptions_of(om)$past)
})

test_that("advice replayed along a replicate gives its limits", {
  om <- operating_model("omp17", scenario = gaps, horizon = 8)
  expect_replay(om, with_memory_of(smoothed, share = 0.1))
  expect_replay(om, omp08(missed_survey = "last", missed_scale = 0.7))
  revise <- function(obs, limits) {
    extra <- rowSums(
      cbind(recent(obs, "ratio_survey", 2), recent(obs, "previous_anchovy_tac", 4)), na.rm = TRUE
    )
    list(anchovy_tac_revised = recent(obs, "anchovy_tac_initial", 1)[, 1] + extra / 20)
  }
  expect_replay(om, with_memory_of(smoothed, mid_year = revise, share = 0.1))
  for (kind in c("tac", "f")) expect_replay(single_with_gaps(), single_smoothed(kind))
  expect_replay(
    single_with_gaps(biomass_lag = 1), tac_ramp(missed_survey = "last", missed_scale = 0.9)
  )
})

test_that("a simulated survey beyond any real one is replayed too", {
  biased <- data.frame(year = 2019, stock = "anchovy", biomass_bias = 20)
  om <- any_scale(operating_model(scenario = biased, horizon = 5))
  seen <- catch_limits(run_mse(om, omp04(), 5, 1), TRUE)
  sim <- seen$sim[which(seen$anchovy_biomass > 30000 & seen$anchovy_biomass < 2e5)[1]]
  expect_replay(om, omp04(), sim)
  expect_refusal(suppressMessages(recommend_tac(omp04(), seen[, -"sim"])), "looks like tonnes")
})

test_that("a rule recalls its TAC for each area", {
  mp <- with_memory_of(areas = 2, function(obs) {
    west <- recent(obs, "sardine_tac_west", 2)[, 1]
    list(
      sardine_tac_west = west + 1, sardine_tac_south = 5, anchovy_tac_initial = 0,
      sardine_tab_initial = 0
    )
  })
  limits <- catch_limits(run_mse(operating_model("omp17", "two_stock", horizon = 4), mp, 3, 1))
  expect_close(limits[, diff(sardine_tac_west), by = sim]$V1, 1)
  one_area <- with_memory_of(function(obs) {
    tac <- as.double(is.na(recent(obs, "sardine_tac_west", 2)[, 1]))
    list(sardine_tac = tac, anchovy_tac_initial = 0, sardine_tab_initial = 0)
  })
  expect_close(
    catch_limits(run_mse(operating_model(), one_area, 3, 1))[year > 2016, sardine_tac], 1
  )
})

real <- past_observations()[, c("year", "sardine_biomass", "anchovy_biomass")]
in_2022 <- cbind(real[year == 2022], previous_sardine_tac = 30, previous_anchovy_tac = 350)

test_that("the gap of November 2021: a built-in rule stops, or spells out its fallback", {
  expect_refusal(
    recommend_tac(omp04(), in_2022), "sardine_biomass, row 1: NA.*missed_survey = \"last\""
  )
  mp <- omp04(missed_survey = "last", missed_scale = 0.8)
  expect_refusal(recommend_tac(mp, in_2022), "No earlier survey.*`history`")
  expect_message(advice <- recommend_tac(mp, in_2022, history = real[year < 2022]), "2556.598")
  # November 2020 found 248.942 kt of sardine and 2556.598 kt of anchovy.
  sardine <- 0.8 * 248.942
  expect_equal(advice$sardine_tac, 0.14387 * sardine * (sardine / 250)^2)
  expect_equal(advice$anchovy_tac_initial, 0.75 * 330)
  steps <- advice_steps(advice)[step == "missed_survey"]
  expect_equal(steps$value, 0.8 * c(248.942, 2556.598, 248.942))
  expect_match(steps$explanation[1], "248.942, from the observations for 2021, x 0.8 = 199.1536")
  expect_output(print(advice), "no survey for sardine_biomass")
  expect_said(recommend_tac(mp, in_2022, history = real[year < 2020]), "looks back to 2020-2021")
  content <- report_content(advice)
  expect_match(content$summary, "There was no survey")
  code <- regmatches(content$rerun, regexec("```r\n(.*)\n```", content$rerun))[[1]][2]
  expect_identical(advice_steps(suppressMessages(eval(str2expression(code)))), advice_steps(advice))
})

test_that("advice gives a user's rule NA for a gap, and says when its history is short", {
  mp <- with_memory_of(species = "anchovy", function(obs) {
    list(
      anchovy_tac_initial = 0.1 * rowMeans(
        recent(obs, "anchovy_biomass", 3), na.rm = TRUE
      ) + is.na(obs$anchovy_biomass)
    )
  })
  advise <- function(y, history = real[year < y]) {
    recommend_tac(mp, real[year == y], history = history)
  }
  expect_equal(advise(2022)$anchovy_tac_initial, 0.1 * mean(c(843.745, 2556.598)) + 1)
  expect_equal(expect_silent(advise(2023))$anchovy_tac_initial, 0.1 * mean(c(2556.598, 1021.069)))
  expect_output(print(advise(2023)), "2556.598 +none")
  expect_warning(short <- advise(2023, real[year == 2021]), "looks back to 2022,")
  expect_equal(short$anchovy_tac_initial, advise(2023)$anchovy_tac_initial)
  expect_match(report_content(short)$summary, "Warning")
  expect_warning(advise(2023, NULL), "2021-2022", class = "pelagicmse_short_history")
  expect_message(later <- advise(2023, real), "has 2023-2024")
  expect_equal(later$anchovy_tac_initial, short$anchovy_tac_initial)
  expect_refusal(advise(2023, real[year < 2023, 1:2]), "`history` lacks the column anchovy_biomass")
  expect_refusal(advise(2023, real[c(1, 1)]), "repeats the year")
  expect_refusal(recommend_tac(mp, real[40, -1], history = real), "lacks the column year")
  expect_said(
    recommend_tac(omp04(), cbind(real[39 + 1], in_2022[, 4:5]), history = real[1]),
    "does not use `history`"
  )
  draws_cleanly(autoplot(mp))
  draws_cleanly(autoplot(single_smoothed("tac")))
})

test_that("last year's catch comes from either table, and a year that is not there is named", {
  mp <- with_memory_of(function(obs) {
    list(tac = rowSums(recent(obs, "previous_catch", 2), na.rm = TRUE))
  })
  now <- data.frame(year = 2025, biomass = 300)
  catches <- data.frame(year = 2023:2024, catch = c(10, 25))
  advise <- function(now, rows) recommend_tac(mp, now, history = catches[rows, ])$tac
  expect_equal(expect_silent(advise(now, 1:2)), 35)
  expect_equal(advise(cbind(now, previous_catch = 25), 1), 35)
  expect_warning(advise(now, 1), "looks back to 2024,")
  expect_warning(advise(now, 2), "looks back to 2023,")
  # A rule without memory leaves a column of catches unread, whatever its unit.
  expect_said(recommend_tac(tac_ramp(), cbind(now, catch = 45000)), "not read: catch")
})

test_that("a rule with memory that mixes replicates is stopped", {
  mp <- with_memory_of(
    function(obs) list(tac = 0.1 * mean(recent(obs, "biomass", 3), na.rm = TRUE))
  )
  expect_refusal(run_mse(sprat(), mp, 20, 1), "mixes up replicates")
})

test_that("a stored rule finds recent() without the package attached, and keeps no copy of it", {
  rule <- rlang::set_env(
    function(obs) list(tac = recent(obs, "biomass", 1)[, 1] / 10),
    rlang::env(baseenv(), recent = recent)
  )
  stored <- portable_procedure(with_memory_of(rule))
  expect_identical(environment(stored$january)$recent, recent_by_name)
  expect_match(procedure_code(stored), "^management_procedure")
  expect_identical(table_of(sprat(), stored), table_of(sprat(), with_memory_of(rule)))
})

test_that("hidden state gives the same result in every run, part and trial, and is pointed out", {
  last <- 30
  store <- new.env()
  counter <- local({
    n <- 0
    function() n <<- n + 1
  })
  rules <- list(
    function(obs) list(tac = last <<- (last + obs$biomass / 10) / 2),
    function(obs) {
      store$seen <- cbind(store$seen, obs$biomass)
      list(tac = rowMeans(store$seen) / 10)
    },
    function(obs) list(tac = counter()),
    function(obs) {
      assign(paste0("in_", obs$year[1]), 1, envir = store)
      list(tac = length(store))
    },
    function(obs) {
      made_by_a_rule <<- get0("made_by_a_rule", ifnotfound = 0) + 1
      list(tac = get("made_by_a_rule"))
    }
  )
  for (rule in rules) {
    mp <- with_memory_of(rule)
    hash <- input_hash(mp)
    expect_message(
      first <- run_mse(sprat(), mp, 20, 1), "recent", class = "pelagicmse_hidden_state"
    )
    again <- suppressMessages(run_mse(sprat(), mp, 20, 1, chunk_size = 7))
    expect_identical(trajectories(again), trajectories(first))
    expect_identical(input_hash(mp), hash)
    expect_warning(recommend_tac(mp, data.frame(year = 2025, biomass = 300)), "recent")
  }
  expect_equal(catch_limits(first)[sim == 1, tac], 1:12)
  expect_false(exists("made_by_a_rule"))

  scaled <- with_memory_of(share = 1, function(obs, share) list(tac = share * counter()))
  tuned <- suppressMessages(tune_mp(
    sprat(), scaled,
    target = 13, statistic = "average_catch", parameter = "share", range = c(0, 5), n_sim = 5,
    n_confirm = 2
  ))
  expect_equal(tuned$parameters$share, 2, tolerance = 1e-4) # the mean of 1:12 is 6.5

  in_season <- with_memory_of(
    function(obs) list(tac = last),
    mid_year = function(obs, limits) list(tac = last <<- obs$recruits)
  )
  expect_warning(recommend_tac(in_season, data.frame(year = 2025, biomass = 300)), "state in last")

  table <- data.table(n = 0)
  by_reference <- with_memory_of(function(obs) list(tac = set(table, 1L, "n", table$n + 1)$n))
  expect_message(result <- run_mse(sprat(), by_reference, 5, 1), "state in table")
  expect_equal(list(catch_limits(result)[sim == 1, tac], table$n), list(1:12, 0))
})

test_that("what a rule only logs is kept", {
  years <- NULL
  first <- NULL
  store <- new.env()
  mp <- with_memory_of(function(obs) {
    i <- length(years) + 1
    years[i] <<- obs$year[1]
    if (is.null(first)) first <<- obs$year[1]
    assign(paste(obs$year[1]), obs$biomass, envir = store)
    list(tac = 10)
  })
  for (i in 1:2) expect_silent(run_mse(sprat(), mp, 5, 1))
  expect_equal(list(years, first, length(store)), list(rep(2025:2036, 2), 2025, 12))
})
