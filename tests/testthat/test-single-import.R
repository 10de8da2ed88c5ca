# read_assessment(), on the files of an invented stock whose true values are known.

imported <- function(...) suppressMessages(read_assessment(...))
model_of <- function(draws, ...) {
  suppressMessages(operating_model("single_stock", draws = draws, threshold = 50, ...))
}
columns_of <- function(x, family, ages = 0:3) {
  unlist(lapply(as.list(om_draws(x))[aged(family, ages)], stats::median), use.names = FALSE)
}
curve <- list(sr_curve = "hockey_stick", sr_a = 50, sr_b = 10, sr_centre = "mean", sigma_r = 0.4)

annual <- invented_stock(before = 0.5)
quarterly <- invented_stock(4, entry = 3)
halves <- invented_stock(2, spawning = 2, before = 0.5)

test_that("a SAM fit brings its numbers, biology, calendar and history in our units", {
  said <- capture_messages(x <- read_assessment(as_sam(annual), years = 2015:2016, n_draws = 0))
  expect_close(columns_of(x, "n"), annual$n[, 21, 1] / 1e6)
  expect_close(columns_of(x, "m"), rowMeans(annual$m[, 15:16, 1]))
  expect_close(columns_of(x, "weight"), 1000 * rowMeans(annual$weight[, 15:16, 1]))
  expect_close(columns_of(x, "catch_weight"), 1000 * rowMeans(annual$catch_weight[, 15:16, 1]))
  f <- annual$f[, 15:16, 1]
  expect_close(columns_of(x, "selectivity"), rowMeans(t(t(f) / colMeans(f[2:3, ]))))
  expect_close(columns_of(x, "f_before_spawning"), 0.5)
  history <- om_history(x)
  expect_equal(history$year, 2001:2020)
  expect_close(history$ssb, annual$ssb[1:20] / 1000)
  expect_close(history$catch, annual$catch[1:20] / 1000)
  expect_close(history$recruits, annual$n[1, 1:20, 1] / 1e6)
  expect_close(history$biomass, colSums(annual$n * annual$weight)[1:20] / 1000)
  expect_close(x$proof$ours, c(annual$ssb[20:21], annual$catch[20]) / 1000, 1e-6)
  expect_match(
    one_line(said), "opens in 2021.*kt in the source.*thousands and kg.*2 fleets.*discards"
  )
  om <- model_of(x, recruitment = curve)
  expect_equal(c(om$start_year, om$settings$f_ages, om$settings$recruit_lag), c(2021, 1, 2, 1))
  expect_output(print(x), "biology of\\s+2015-2016")
})

test_that("a SAM fit's covariance gives the draws, whether or not its last year has a catch", {
  x <- om_draws(imported(as_sam(annual), n_draws = 4000))
  expect_close(columns_of(imported(as_sam(annual)), "n"), annual$n[, 21, 1] / 1e6, 1e-5)
  expect_within(c(sd(log(x$n_2)), cor(log(x$n_1), log(x$n_3))), c(0.2, 0.5), 0.03)
  survivors <- imported(as_sam(annual, extra = FALSE))
  expect_null(om_draws(survivors)$n_0)
  expect_close(columns_of(survivors, "n", 1:3), annual$n[-1, 21, 1] / 1e6, 0.02)
  expect_gt(sd(log(om_draws(survivors)$n_1)), 0.15)
  expect_no_warning(model_of(survivors))
  bare <- as_sam(annual)
  bare$sdrep[c("covY", "pdHess")] <- list(NULL, FALSE)
  expect_warning(x <- imported(bare), "no covariance")
  expect_warning(model_of(x), "convergence")
})

test_that("a model of one year's biology retraces that year of each source", {
  lines <- synthesis_lines(list(halves))
  sources <- list(
    as_sam(annual), as_sms(quarterly), lines_file(lines, "Report.sso"), as_flstock(list(halves))
  )
  Map(sources, list(annual, quarterly, halves, halves), f = function(source, truth) {
    # Next year is made like the last one, and fished at the same F.
    x <- imported(source, years = 2020)
    om <- model_of(x, recruitment = curve, f_ages = 1:2)
    n <- truth$n[, 21, 1] / 1e6
    expect_close(columns_of(x, "n", 1:3), n[-1], 1e-4)
    catch <- 0
    for (s in seq_len(dim(truth$n)[3])) {
      at <- lapply(truth[c("f", "m", "weight", "maturity", "catch_weight")], function(v) v[, 20, s])
      if (n[1] == 0 && at$m[1] > 0) n[1] <- truth$n[1, 21, s] / 1e6
      z <- at$f + at$m
      if (s == truth$spawning) ssb <- sum(n * at$weight * at$maturity * exp(-truth$before * z))
      catch <- catch + sum((n * at$f / z * (1 - exp(-z)) * at$catch_weight)[z > 0])
      n <- n * exp(-z)
    }
    f <- sum(truth$f[2:3, 20, ]) / 2
    option <- catch_options(om, f, recruits = max(truth$n[1, 21, ]) / 1e6)
    expect_close(c(option$catch, option$ssb), 1000 * c(catch, ssb), 2e-4)
  })
})

test_that("years of biology and of selectivity can be drawn from, each their own", {
  x <- imported(as_sms(quarterly), 2010:2011, "drawn", 2018:2020)
  p <- om_draws(x)
  expect_close(c(p$m_y2010_s2_1, p$m_y2011_s4_3), quarterly$m[cbind(c(2, 4), 10:11, c(2, 4))])
  expect_close(p$selectivity_y2019_s3_2, quarterly$f[3, 19, 3] / max(rowSums(quarterly$f[, 19, ])))
  expect_output(print(model_of(x)), "biology from 2010-2011")
  expect_refusal(imported(as_sms(quarterly), years = 2020:2021), "has 2021, but")
  closed <- invented_stock(effort = rep(c(1, 0), c(76, 8)))
  expect_output(print(imported(as_sms(closed))), "selectivity of 2017-2019")
  expect_refusal(imported(as_sms(closed), years = 2020), "Nothing was fished")
})

test_that("two sexes become one fish, whose spawners are still the females", {
  males <- invented_stock(2, spawning = 2, before = 0.5, size = 0.8, effort = 0.5)
  file <- lines_file(synthesis_lines(list(halves, males)), "Report.sso")
  expect_message(x <- read_assessment(dirname(file)), "two sexes are combined")
  expect_close(x$proof$ours, c(halves$ssb[20], halves$catch[20] + males$catch[20]) / 1000, 1e-4)
  expect_close(columns_of(x, "n", 1:3), (halves$n + males$n)[-1, 21, 1] / 1e6, 1e-4)
  expect_message(
    x <- read_assessment(as_flstock(list(halves, males))), "units 1 and 2 are combined"
  )
  expect_close(x$proof$ours[1], (halves$ssb[20] + males$ssb[20]) / 1000, 1e-6)
  twins <- imported(as_flstock(list(annual, replace(annual, "n", list(0.7 * annual$n)))))
  expect_close(columns_of(twins, "maturity"), annual$maturity[, 1, 1])
})

test_that("Stock Synthesis brings its own curve, which any other replaces", {
  file <- lines_file(synthesis_lines(list(halves)), "Report.sso")
  x <- imported(file)
  expect_message(
    om <- operating_model("single_stock", draws = x, threshold = 50), "steepness of 0.6"
  )
  p <- om_draws(om)
  expect_close(stock_recruit(p$sr_curve, c(80, 400), p$sr_a, p$sr_b), c(0.6, 1) * exp(18) / 1e6)
  expect_equal(om_draws(model_of(x, recruitment = curve))$sr_a, 50)
  expect_equal(nrow(om_draws(model_of(x, recruitment = list(n_draws = 7)))), 7)
  changed <- om_draws(model_of(x, recruitment = list(s_cor = 0.4)))
  expect_equal(c(changed$sr_a, changed$s_cor, changed$n_0), c(p$sr_a, 0.4))
  later <- imported(lines_file(synthesis_lines(list(halves), 0.5, 0.2), "Report.sso"))
  later <- om_draws(model_of(later, recruitment = list(s_cor = 0.4)))
  expect_close(
    with(later, c(sr_a, last_residual, n_0)), c(p$sr_a / 2, 0.4, halves$n[1, 21, 1] / 1e6)
  )
  # The list of r4ss has the same tables, as numbers.
  listed <- lapply(read_synthesis_report(file, ""), utils::type.convert, as.is = TRUE)
  expect_identical(input_hash(imported(Filter(length, listed))), input_hash(x))
})

test_that("an FLStock's iterations are draws, in the units that it states", {
  other <- invented_stock(before = 0.5, effort = 2)
  x <- imported(as_flstock(list(annual, other), along = 6))
  expect_close(om_draws(x)$n_2, c(annual$n[3, 21, 1], other$n[3, 21, 1]) / 1e6)
  expect_close(om_history(x)[year == 2020, ssb], c(annual$ssb[20], other$ssb[20]) / 1000)
  expect_equal(model_of(x)$stocks, "sprat")
  scaled <- function(by) function(x) x * by
  millions <- as_flstock(
    list(annual),
    units = c("10^6", "g", "kt"), stock.n = scaled(1e-3), catch.n = scaled(1e-3),
    stock.wt = scaled(1e3), catch.wt = scaled(1e3), catch = scaled(1e-3), stock = scaled(1e-3)
  )
  expect_equal(om_draws(imported(millions))$n_2, om_draws(x)$n_2[1])
  expect_equal(om_history(imported(millions)), om_history(x)[draw == 1])
  told <- imported(as_sam(annual), units = c(numbers = "fish"), n_draws = 0)
  expect_close(om_history(told)$ssb, annual$ssb[1:20] / 1e6)
  expect_refusal(imported(as_sam(annual), units = c(weight = "g")), "Give its real `units`")
  expect_refusal(imported(as_sam(annual), units = c(weight = "millions")), "no unit of weight")
})

test_that("an FLStock of observed catches is proved on their sum, and shows the fitted one", {
  more <- function(x) 1.1 * x
  expect_message(
    x <- read_assessment(as_flstock(list(annual), catch.n = more, catch = more)), "was\\s+observed"
  )
  expect_close(x$proof$ours[3:4], c(1.1, 1) * annual$catch[20] / 1000, 1e-6)
  expect_refusal(imported(as_flstock(list(annual), catch = more)), "do not follow.*-9.09%")
  expect_refusal(imported(as_flstock(list(annual), stock.n = \(x) 1.6 * x)), "Total biomass")
  expect_refusal(imported(as_flstock(list(annual), harvest = \(x) 4 * x)), "do not follow")
  expect_warning(imported(as_flstock(list(annual), stock = more)), "disagrees with itself")
  gap <- as_flstock(list(annual, annual), 6, stock.n = \(x) replace(x, slice.index(x, 6) == 2, NA))
  expect_refusal(imported(gap), "in draw 2")
})

test_that("totals that do not follow from the values at age stop the import", {
  fit <- as_sam(annual)
  off <- function(i, by) replace(fit, "sdrep", list(within(fit$sdrep, value[i] <- value[i] + by)))
  expect_s3_class(imported(off(21, 0.009)), "pelagic_assessment")
  for (i in c(20, 21, 41)) expect_error(imported(off(i, 0.011)), class = "pelagicmse_unproven")
  expect_refusal(imported(transform(as_sms(quarterly), SSB = SSB / 2)), "100.00%")
  fit$data$natMor[19, 2] <- NA
  expect_refusal(imported(fit), "m of NA at age 1 in 2019")
  expect_refusal(imported(head(as_sms(quarterly), -9)), "lacks some rows or values of 2020")
  expect_refusal(imported(structure(fit["pl"], class = "sam")), "lacks conf.minAge")
  lines <- synthesis_lines(list(halves))
  expect_refusal(imported(lines_file(head(lines, -100), "Report.sso")), "lacks CATCH_AT_AGE")
  expect_refusal(imported(lines_file(head(lines, -9), "Report.sso")), "every year.*CATCH_AT_AGE")
})

test_that("what a model cannot represent is refused by name", {
  lines <- synthesis_lines(list(halves))
  changed <- function(from, to) lines_file(sub(from, to, lines), "Report.sso", parent.frame())
  sms <- as_sms(quarterly)
  fit <- as_sam(annual)
  fit$conf$maxAgePlusGroup <- 0
  sources <- list(
    "several areas (2)" = changed("N_areas: 1", "N_areas: 2"),
    "unequal length (0.25, 0.75)" = changed("Durations:.*", "Durations: 0.25 0.75"),
    "stand for years" = changed("Durations:.*", "Durations: 0.25"),
    "Pope's method" = changed("^(TIME_SERIES.*)", "\\1 Pope's_approx"),
    "in eggs" = changed("^(2020 [0-9.]+ [0-9.]+) [0-9.]+", "\\1 7"),
    "several species (1, 2)" = rbind(sms, transform(sms, Species.n = 2)),
    "several areas (1, 2)" = rbind(cbind(sms, Area = 1), cbind(sms, Area = 2)),
    "no plus group" = transform(sms, N = ifelse(Age == 3 & Year == 2021, N / 2, N)),
    "enter in several seasons" = transform(sms, N = ifelse(Age == 0 & Quarter == 4, 2 * N, N)),
    "several areas (1, 2)" = as_flstock(list(annual, annual), along = 5),
    "a harvest in \"hr\"" = as_flstock(list(annual), harvest = \(x) structure(x, units = "hr")),
    "no plus group" = as_flstock(list(annual), range = \(x) NA * x), "no plus group" = fit
  )
  Map(
    function(source, feature) expect_refusal(imported(source), feature, fixed = TRUE), sources,
    names(sources)
  )
})

test_that("recruits that the assessment has not seen come from the curve", {
  ones <- invented_stock(ages = 1:4, before = 0.5)
  p <- om_draws(model_of(imported(as_flstock(list(ones))), recruitment = curve))
  expect_close(c(p$n_1, p$n_cv_1, p$n_cv_2), c(50 * exp(-0.08), sqrt(exp(0.16) - 1), 0))
  twos <- invented_stock(ages = 2:5)
  x <- imported(as_flstock(list(twos)))
  expect_close(om_history(x)$recruits, c(twos$n[1, 2:20, 1] / 1e6, NA))
  om <- any_scale(model_of(x, recruitment = replace(curve, "sr_b", 1000)))
  expect_close(columns_of(om, "n", 1:2), 50 * exp(-0.08) * twos$ssb[20:19] / 1e6)
  expect_close(columns_of(om, "n", 3:5), twos$n[-1, 21, 1] / 1e6)
  expect_close(om_history(om)$biomass, colSums(twos$n * twos$weight)[1:20] / 1000)
  expect_equal(om_history(om)$recruits[20], NA_real_)
  mp <- management_procedure("escapement", escapement = 50, f_cap = 0.3)
  expect_s3_class(in_silence(run_mse(om, mp, 16, 1)), "pelagic_result")
})

test_that("recruits from the curve stay unseen: in a forecast and in a new fit", {
  for (youngest in 1:2) {
    truth <- invented_stock(ages = youngest + 0:3)
    x <- imported(as_flstock(list(truth)), years = 2020)
    om <- model_of(x, recruitment = curve)
    at <- lapply(truth[c("f", "m", "catch_weight")], function(values) values[, 20, 1])
    per_fish <- with(at, 1000 * catch_weight * f / (f + m) * (1 - exp(-f - m)))
    catch <- function(recruits) sum(c(recruits, truth$n[-1, 21, 1] / 1e6) * per_fish)
    usual <- exp(mean(log(truth$n[1, 16:20, 1] / 1e6)))
    f <- mean(at$f[2:3])
    expect_close(catch_options(om, f)$catch, catch(usual))
    expect_close(catch_options(om, f, recruits = 7)$catch, catch(7))
    fit <- list(years = 2005:2015, n_draws = 3)
    expect_equal(
      om_draws(model_of(om, recruitment = fit))$n_1, om_draws(model_of(x, recruitment = fit))$n_1
    )
  }
})

test_that("advice from a ramp on spawners reads the assessment's last estimate of them", {
  om <- model_of(imported(as_sam(annual)), survey_measure = "ssb", biomass_lag = 1)
  ramp <- management_procedure(
    "ramp",
    output = "f", biomass = c(0, 1000), level = c(0, 1), forecast = TRUE
  )
  expect_message(advice <- recommend_tac(ramp, om = om), "spawning biomass of 2020")
  expect_close(advice$forecast_f, annual$ssb[20] / 1e6)
  expect_close(advice$tac, catch_options(om, annual$ssb[20] / 1e6)$catch)
  given <- recommend_tac(ramp, data.frame(year = 2021, biomass = 300), om = om)
  expect_close(given$forecast_f, 0.3)
})

test_that("an assessment's calendar stays with its draws, in a table or a file", {
  om <- model_of(
    imported(as_flstock(list(halves))), recruitment = list(n_draws = 2), start_month = 7
  )
  file <- withr::local_tempfile(fileext = ".csv")
  suppressMessages(write_draws(om, file))
  for (draws in list(file, read_draws(file), om_draws(om), om)) {
    expect_identical(any_scale(model_of(draws))$settings, om$settings)
  }
  expect_output(print(any_scale(model_of(file, f_ages = 3))), "Assumes.*f_ages=3\\s+Draws")
  expect_warning(model_of(om, recruit_lag = 2), "fitted with a `recruit_lag` of 1")
  expect_match(model_of(om, recruitment = list(years = 2005:2010))$draws$source, "k; with [^;]+10$")
  writeLines(sub("start_month=7", "horizon=7", readLines(file)), file)
  expect_refusal(read_draws(file), "calendar that cannot be read")
})

test_that("files of R objects are read, and each file is told its own reader", {
  folder <- withr::local_tempdir()
  path <- function(name) file.path(folder, name)
  stock <- as_flstock(list(annual))
  fit <- as_sam(annual)
  saveRDS(stock, path("stock.rds"))
  save(fit, curve, file = path("fit.RData"))
  save(fit, stock, file = path("both.RData"))
  save_mse(imported(fit), path("saved.rds"))
  writeLines("not an object", path("damaged.rds"))
  writeLines(synthesis_lines(list(halves)), path("Report.sso"))
  expect_identical(input_hash(imported(path("stock.rds"))), input_hash(imported(stock)))
  expect_identical(input_hash(imported(path("fit.RData"))), input_hash(load_mse(path("saved.rds"))))
  expect_refusal(imported(path("both.RData")), "several assessments: fit and stock")
  expect_refusal(imported(path("saved.rds")), "load_mse")
  expect_refusal(imported(path("damaged.rds")), "is damaged")
  expect_refusal(imported(extdata("survey_november.csv")), "read_draws")
  for (x in list(stock, fit, path("stock.rds"), path("Report.sso"), extdata("summary.out"))) {
    expect_refusal(read_draws(x), "read_assessment")
    expect_refusal(operating_model("single_stock", draws = x), "read_assessment")
    expect_refusal(operating_model("single_stock", at_age = x), "read_assessment")
    expect_refusal(run_mse(x, management_procedure("no_catch")), "read_assessment")
  }
  expect_refusal(load_mse(path("stock.rds")), "read_assessment")
})

test_that("a report says what was done to the assessment, and its code makes the model again", {
  om <- model_of(imported(as_flstock(list(halves))), recruitment = list(n_draws = 4))
  expect_equal(model_of(om)$settings, om$settings)
  content <- report_content(run_mse(om, management_procedure("constant_catch", tac = 9), 16, 1))
  expect_match(content$draws, "Spawning biomass of 2020.*Recruitment is fitted")
  withr::local_dir(withr::local_tempdir())
  suppressMessages(write_draws(om, "draws.csv"))
  expect_identical(input_hash(any_scale(eval(str2lang(model_code(om))))), input_hash(om))
})
