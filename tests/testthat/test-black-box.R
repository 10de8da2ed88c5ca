# A user's rule or statistic is judged by what it does when called.

om <- sprat(biomass_cv = 0.3)
own <- function(january, ...) management_procedure("custom", january = january, ...)
tacs <- function(mp, ..., model = om) catch_limits(run_mse(model, mp, 40, 1, ...))$tac
today <- data.frame(year = 2025, biomass = 300)
noise <- function(obs) exp(stats::rnorm(length(obs$year), 0, 0.3))

test_that("mixing is found whatever the rule calls, and in whichever year", {
  last <- 0
  slips <- list(
    function(obs) min(0.2 * obs$biomass, 30 * log10(100)),
    function(obs) 0.2 * stats::median(obs$biomass), function(obs) 0.2 * utils::tail(obs$biomass, 1),
    function(obs) if (obs$year[1] %% 2 == 1) min(0.2 * obs$biomass, 60) else obs$previous_tac,
    function(obs) if (any(obs$biomass < 300)) 20 else 0.2 * obs$biomass,
    function(obs) 0.2 * pmin(obs$biomass, stats::quantile(obs$biomass, 0.9)),
    function(obs) min(0.2 * obs$biomass) * noise(obs),
    function(obs) {
      tac <- last
      last <<- 0.1 * max(obs$biomass)
      tac
    },
    function(obs) ifelse(obs$biomass < 250, 0.1 * min(obs$biomass), 0.1 * obs$biomass),
    function(obs) 0.25 * rowSums(recent(obs, "biomass", 2) * c(0.25, 0.75), na.rm = TRUE),
    function(obs) if (isTRUE(obs$biomass < 250)) 0 else 0.3 * obs$biomass,
    function(obs) tryCatch(if (obs$biomass > 100) 0.2 * obs$biomass else 0, error = function(e) 10),
    function(obs) 0.2 * stats::rpois(length(obs$year), min(obs$biomass))
  )
  in_one_year <- lapply(2025:2036, function(year) {
    function(obs) 0.1 * if (obs$year[1] == year) min(obs$biomass) else obs$biomass
  })
  for (slip in c(slips, in_one_year)) {
    expect_refusal(tacs(own(function(obs) list(tac = slip(obs)))), "mixes up replicates")
  }
  expect_equal(last, 0)
  withr::local_options(pelagicmse.check_mixing = FALSE)
  expect_length(unique(tacs(own(function(obs) list(tac = slips[[2]](obs))))), 12)
})

test_that("a rule that treats each replicate on its own is passed in silence", {
  sound <- list(
    function(obs) rowMeans(cbind(recent(obs, "biomass", 3)[, 2:3], 0), na.rm = TRUE) / 10,
    function(obs) 0.1 * obs$biomass * noise(obs) * noise(obs),
    function(obs) { # stops when every replicate is near its square root
      x <- obs$biomass
      while (max(abs(x^2 / obs$biomass - 1)) > 1e-4) x <- (x + obs$biomass / x) / 2
      x
    }
  )
  for (rule in sound) expect_silent(tacs(own(function(obs) list(tac = rule(obs)))))
})

test_that("the check leaves no trace in logs, output, files or random numbers", {
  calls <- 0
  store <- list(env = rlang::env(years = NULL), table = data.table(n = 0))
  file <- withr::local_tempfile()
  count <- function() calls <<- calls + 1
  mp <- own(function(obs) {
    do.call("count", list())
    store$env$years <- c(store$env$years, obs$year[1])
    set(store$table, 1L, "n", store$table$n + 1)
    cat(obs$year[1], "\n", file = file, append = TRUE)
    print(obs$year[1])
    message("decided")
    list(tac = 0.1 * obs$biomass * noise(obs))
  })
  withr::local_seed(5)
  luck <- .Random.seed
  shown <- capture.output(told <- said(tacs(mp)))
  expect_equal(c(calls, store$table$n, length(shown), length(told)), rep(12, 4))
  expect_equal(list(store$env$years, scan(file, quiet = TRUE)), list(2025:2036, 2025:2036))
  expect_identical(.Random.seed, luck)
  expect_identical(cat, base::cat)

  scored <- 0
  statistics <- list(mean_catch = function(x) {
    scored <<- scored + 1
    rowMeans(x$catch)
  })
  expect_silent(run_mse(om, tac_ramp(), 40, 1, statistics = statistics))
  expect_equal(scored, 1)
})

test_that("a failure leaves the log as it was at the failing call", {
  last <- NULL
  mp <- own(function(obs) {
    last <<- obs
    if (obs$year[1] == 2027) stop("boom")
    list(tac = 10)
  })
  expect_refusal(tacs(mp), "year 2027, replicate 1")
  expect_equal(last$year, rep(2027, 40))
})

test_that("where the check cannot be made, that is said once", {
  withr::local_options(a_counter = 0)
  rules <- list(
    "random numbers" = function(obs, x) x * stats::rpois(length(obs$year), obs$biomass),
    "numbers that one" = function(obs, x) {
      is_high <- obs$biomass > 400
      errors <- unsplit(lapply(table(is_high), stats::rlnorm, 0, 0.1), is_high)
      x * obs$biomass * errors
    },
    "other answers" = function(obs, x) {
      x * obs$biomass + options(a_counter = getOption("a_counter") + 1)[[1]] / 20
    },
    "it fails" = function(obs, x) {
      stopifnot(!anyDuplicated(obs$biomass), length(obs$year) > 1)
      x * obs$biomass
    }
  )
  for (why in names(rules)) {
    mp <- own(function(obs, x) list(tac = rules[[why]](obs, x)), x = 0.1)
    models <- list(a = om, b = sprat(biomass_cv = 0.2))
    told <- said(run_grid(models, mp, NULL, 60, 1, chunk_size = 20))
    expect_length(told, 1)
    expect_match(told, paste0("cannot be checked.*", why))
  }
  why <- "random numbers"
  expect_length(said(tune_mp(om, mp, 0.3, 50, 1, "x", c(0, 0.6), n_confirm = 50)), 1)
})

test_that("a statistic that mixes replicates is found whatever it calls", {
  statistics <- list(low = function(x) rowMeans(x$catch < stats::median(x$catch) * log10(10)))
  statistics$by_year <- function(x) rowSums(x$catch * 0.9^(0:11))
  for (name in names(statistics)) {
    expect_refusal(run_mse(om, tac_ramp(), 40, 1, statistics = statistics[name]), "mixes up")
  }
})

test_that("a rule's random numbers follow the seed, in runs, tuning and workers", {
  mp <- own(function(obs, x) list(tac = x * obs$biomass * noise(obs)), x = 0.2)
  first <- tacs(mp, chunk_size = 20)
  expect_identical(withr::with_seed(2, tacs(mp, chunk_size = 20), .rng_kind = "Knuth-TAOCP"), first)
  errors <- function(seed) {
    limits <- catch_limits(run_mse(om, mp, 2000, seed, chunk_size = 1000), TRUE)
    matrix(log(limits$tac / 0.2 / limits$biomass), 12)
  }
  found <- errors(1)
  expect_within(c(mean(found), sd(found)), c(0, 0.3), 0.01)
  # They are independent between years, parts and seeds.
  expect_within(c(
    cor(c(found[-1, ]), c(found[-12, ])), cor(c(found[, 1:1000]), c(found[, -(1:1000)])),
    cor(c(found), c(errors(2)))
  ), 0, 0.04)
  tuned <- tune_mp(om, mp, 0.2, 200, 1, "x", c(0, 1), n_confirm = 2)
  expect_equal(value_of(run_mse(om, tuned, 200, 1), "sprat"), tuning_table(tuned)$value)
  expect_message(recommend_tac(tuned, today), "draws random numbers")
  shared <- own(function(obs) list(tac = 0.1 * obs$biomass * stats::runif(1)))
  expect_message(tacs(shared), "same random numbers for all")
  result <- run_mse(om, mp, 40, 1, chunk_size = 20)
  expect_match(report_content(result)$rerun, "chunk_size = 20")

  # Its two functions share a variable, on a worker too.
  held <- 0
  sharing <- own(
    function(obs) list(tac = held <<- 0.1 * obs$biomass),
    mid_year = function(obs, limits) list(tac = held + 1)
  )
  revised <- sprat(recruit_month = 6)
  serial <- tacs(sharing, model = revised)
  local_workers()
  expect_identical(tacs(mp, chunk_size = 20), first)
  expect_identical(tacs(sharing, model = revised), serial)
})

test_that("a tuned rule keeps the values that it was tuned with, and goes on with its log", {
  cap <- 500
  floor_tac <- 5
  settings <- rlang::env(slope = 1)
  capped <- function(x) pmin(x, get("cap"))
  years <- NULL
  mp <- own(x = 0.1, function(obs, x) {
    years <<- c(years, obs$year[1])
    list(tac = pmax(do.call("capped", list(settings$slope * x * obs$biomass)), floor_tac))
  })
  tuned <- tune_mp(om, mp, 0.2, 50, 1, "x", c(0, 1), n_confirm = 2)
  file <- save_mse(tuned, withr::local_tempfile())
  cap <- 20
  floor_tac <- 400
  settings$slope <- 0
  rm(capped)
  years <- NULL
  for (kept in list(tuned, load_mse(file))) {
    expect_equal(recommend_tac(kept, today)$tac, 300 * tuned$parameters$x)
    expect_equal(value_of(run_mse(om, kept, 50, 1), "sprat"), tuning_table(tuned)$value)
  }
  expect_equal(years, c(2025, 2025:2036))
})

test_that("a checkpoint runs some stored replicates again, and refuses if they differ", {
  calls <- 0
  helper <- function(x) 0.1 * x
  rules <- list(
    function(obs) list(tac = do.call("helper", list(obs$biomass))),
    function(obs) list(tac = get("helper")(obs$biomass) * noise(obs) * noise(obs)),
    function(obs) {
      calls <<- calls + 1
      list(tac = get("helper")(obs$biomass))
    }
  )
  for (rule in rules) {
    helper <- function(x) 0.1 * x
    folder <- withr::local_tempdir()
    run <- function() run_mse(om, own(rule), 200, 1, checkpoint = folder, chunk_size = 100)$runs
    first <- run()
    unlink(file.path(folder, "part-1-1-101.rds"))
    expect_identical(run(), first)
    helper <- function(x) 0.2 * x
    expect_refusal(run(), "`mp` differs.*do not come out the same")
  }
  folder <- withr::local_tempdir()
  statistics <- list(scaled = function(x) get("helper")(rowMeans(x$catch)))
  run <- function() run_mse(om, tac_ramp(), 20, 1, checkpoint = folder, statistics = statistics)
  run()
  helper <- identity
  expect_refusal(run(), "`statistics` differs")
})

test_that("the fishery comes from the data, an argument or the rule's answer", {
  mp <- own(function(obs) {
    sardine_tac <- 0.1 * obs$biomass
    list(tac = sardine_tac)
  })
  expect_equal(recommend_tac(mp, today)$tac, 30)
  expect_equal(suppressWarnings(recommend_tac(mp, cbind(today, anchovy_biomass = 900)))$tac, 30)
  for (plot in list(autoplot(mp), autoplot(mp, fishery = "single_stock"))) {
    expect_close(plot$data$tac[-1], 0.1 * plot$data$survey[-1])
  }
  expect_equal(recommend_tac(own(function(obs) list(tac = 7)), today["year"])$tac, 7)
  expect_refusal(autoplot(mp, fishery = "south_africa"), "biomass is not available")
  expect_refusal(recommend_tac(tac_ramp(), today, fishery = "south_africa"), "`fishery` must be")
  # Catches in tonnes matter only to a rule that recalls them.
  in_tonnes <- cbind(today, previous_catch = 45000)
  expect_equal(suppressMessages(recommend_tac(mp, in_tonnes))$tac, 30)
  recalling <- own(function(obs) list(tac = recent(obs, "previous_catch", 1)[, 1]))
  expect_refusal(suppressMessages(recommend_tac(recalling, in_tonnes)), "looks like tonnes")
})

test_that("a rule on a ratio of surveys is drawn, and its lack of a previous TAC is named", {
  mp <- own(function(obs) {
    surveys <- recent(obs, "biomass", 2)
    list(tac = obs$previous_tac * surveys[, 2] / surveys[, 1])
  })
  plot <- autoplot(mp)
  expect_close(plot$data$tac, 50)
  expect_match(gsub("\n", " ", plot$labels$caption), "Earlier years")
  expect_refusal(tacs(mp), "year 2025.*previous_tac.*`known`")
})

test_that("state that is set once, or that one year's advice hides, is put back", {
  first <- NULL
  once <- own(function(obs) {
    if (is.null(first)) first <<- obs$biomass
    list(tac = 0.3 * pmin(obs$biomass, first))
  })
  expect_message(tacs(once), "state in first")
  expect_null(first)
  closed <- FALSE
  sticky <- own(function(obs) {
    closed <<- obs$biomass < 100 | (closed & obs$biomass < 200)
    list(tac = ifelse(closed, 0, 0.3 * obs$biomass))
  })
  for (case in list(c(150, 45), c(90, 0), c(150, 45))) {
    expect_warning(advice <- recommend_tac(sticky, data.frame(biomass = case[1])), "in closed")
    expect_equal(advice$tac, case[2])
  }
})

test_that("a log that the rule opens anew is left whole", {
  folder <- withr::local_tempdir()
  tacs(own(function(obs) {
    if (obs$year[1] == 2025) file.create(file.path(folder, "all"))
    write(obs$year[1], file.path(folder, "all"), append = TRUE)
    con <- file(file.path(folder, obs$year[1]), "w")
    writeLines(format(obs$biomass), con)
    close(con)
    list(tac = 10)
  }))
  lines <- lapply(list.files(folder, full.names = TRUE), readLines)
  expect_equal(lengths(lines), c(rep(40, 12), 12))
})

test_that("a tuned rule that could not keep a value says when it has changed", {
  store <- rlang::env(cap = 200, calls = 0)
  mp <- own(x = 0.1, function(obs, x) {
    store$calls <- store$calls + 1
    list(tac = pmin(x * obs$biomass, store$cap))
  })
  tuned <- tune_mp(om, mp, 0.2, 50, 1, "x", c(0, 1), n_confirm = 2)
  expect_silent(tacs(tuned))
  store$cap <- 10
  expect_warning(tacs(tuned), class = "pelagicmse_not_as_tuned")
  expect_warning(recommend_tac(tuned, today), class = "pelagicmse_not_as_tuned")
})

test_that("a rule from a factory with dots, or with a reference class, is run and stored", {
  capped <- function(...) function(obs) list(tac = pmin(0.2 * obs$biomass, ...))
  stored <- load_mse(save_mse(own(capped(20)), withr::local_tempfile()))
  expect_equal(recommend_tac(stored, today)$tac, 20)
  expect_false(input_hash(stored) == input_hash(own(capped(30))))
  settings <- methods::setRefClass("Caps", list(cap = "numeric"), where = new.env())$new(cap = 15)
  mp <- own(function(obs) list(tac = settings$cap))
  expect_equal(unique(tacs(load_mse(save_mse(mp, withr::local_tempfile())))), 15)
})
