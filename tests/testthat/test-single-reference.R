# reference_points(), beside equilibria that are worked out by hand and the pooled years of runs.

steady <- list(sr_curve = "beverton_holt", sr_a = 80, sr_b = 150, sr_centre = "median", sigma_r = 0)

# Yield and spawners at equilibrium, from the values per recruit.
equilibrium <- function(f, x = sprat_at_age) {
  fishing <- f * x$selectivity / max(x$selectivity)
  z <- x$m + fishing
  n <- exp(-cumsum(c(0, z[-nrow(x)]))) / c(rep(1, nrow(x) - 1), 1 - exp(-z[nrow(x)]))
  spawners <- sum(n * x$weight * x$maturity)
  recruits <- max(80 - 150 / spawners, 0)
  recruits * c(catch = sum(n * fishing / z * (1 - exp(-z)) * x$catch_weight), ssb = spawners)
}

test_that("with no noise, the points are those of the equilibrium", {
  yield <- function(f) equilibrium(f)[["catch"]]
  best <- stats::optimize(yield, c(0, 2), maximum = TRUE)
  end <- function(range) stats::uniroot(\(f) yield(f) - 0.95 * best$objective, range)$root
  at_threshold <- stats::uniroot(\(f) equilibrium(f)[["ssb"]] - 150, c(0, 2))$root
  points <- reference_points(sprat(recruitment = steady), n_sim = 20)
  expect_close(points$msy, best$objective, 1e-3)
  expected <- c(best$maximum, end(c(0, best$maximum)), end(c(best$maximum, 3)))
  expect_within(unlist(points[c("fmsy", "fmsy_lower", "fmsy_upper")]), expected, 0.005)
  expect_within(c(points$fp05, points$f50), at_threshold, 0.01)
  expect_close(points$points$biomass[1], equilibrium(best$maximum)[["ssb"]], 0.01)
  expect_within(points$points$f_se, 0, 1e-6)
})

noisy <- replace(steady, c("sigma_r", "s_cor"), c(0.5, 0.3))
om <- sprat(recruitment = noisy, threshold = 100, f_cv = 0.2)
points <- reference_points(om, n_sim = 200)

test_that("the curve has the pooled years of ordinary runs, with or without a trigger", {
  late <- transform(sprat_at_age, m_before_spawning = 0.5)
  model <- function(...) {
    in_silence(sprat(at_age = late, recruitment = noisy, threshold = 100, biomass_cv = 0.3, ...))
  }
  long <- model(
    lead_in = 30, horizon = 50, survey_measure = "ssb", biomass_lag = 1,
    history = data.frame(year = 2024, ssb = 200)
  )
  for (trigger in c(0, 150)) {
    curve <- in_silence(reference_points(
      model(history = data.frame(year = 2024, ssb = 200)), trigger, 40, 5, 1:5 / 5, 80
    ))$curve
    ramp <- management_procedure("ramp", output = "f", biomass = c(0, trigger), level = c(0, 0.6))
    x <- trajectories(in_silence(run_mse(long, ramp, 40, 5)))[year >= 2055]
    expected <- c(sapply(x[, c("catch", "ssb")], quantile, c(0.5, 0.05, 0.95)), mean(x$ssb < 100))
    expect_close(unlist(curve[curve$f == 0.6, -1]), expected)
  }
})

test_that("the standard errors are the spread of the points over seeds", {
  tables <- lapply(1:25, function(seed) {
    reference_points(om, n_sim = 100, seed = seed, f = 1:16 / 10, n_years = 80)$points
  })
  for (name in c("f", "catch", "biomass")) {
    spread <- apply(sapply(tables, `[[`, name), 1, sd)
    stated <- rowMeans(sapply(tables, `[[`, joined(name, "se")))
    expect_within(log(stated / spread)[1:4], 0, log(1.7))
  }
})

test_that("the points are in order, and do not depend on threads", {
  expect_true(points$fmsy_lower < points$fmsy && points$fmsy < points$fmsy_upper)
  expect_equal(points$points$risk[4:5], c(0.05, 0.5))
  expect_close(points$points$biomass[5], 100, 0.02)
  expect_identical(reference_points(om, n_sim = 200, threads = 1), points)
  expect_gt(in_silence(reference_points(om, 200, n_sim = 200))$fp05, points$fp05)
})

test_that("a few coarse Fs give the same points", {
  coarse <- reference_points(om, n_sim = 200, f = c(0.1, 0.5, 1, 2, 3))
  expect_within(coarse$points$f, points$points$f, 0.02)
})

test_that("a point that the Fs lack is NA, with its reason", {
  notes <- function(om, ...) {
    said <- capture_warnings(x <- reference_points(om, n_sim = 20, ...))
    expect_equal(one_line(said), x$notes)
    draws_cleanly(autoplot(x))
    x
  }
  short <- notes(om, f = 1:5 / 100)
  expect_match(toString(short$notes), "no maximum up to an F of 0.05.*stays under 50%")
  expect_true(all(is.na(c(short$fmsy, short$msy, short$fmsy_upper, short$f50))))
  expect_output(print(short), "Fmsy +- +- +- +-")
  expect_match(notes(om, f = points$fmsy * 1:6 / 5)$notes[1], "no upper end")
  expect_match(
    notes(in_silence(sprat(threshold = 2000)))$notes, "even with no fishing", all = FALSE
  )
  dying <- in_silence(sprat(recruitment = replace(steady, "sr_a", 20)))
  expect_match(notes(dying, n_years = 60)$notes, "not settled.*no fishing.*falls", all = FALSE)
})

test_that("a scenario with no years holds in the long term", {
  halved <- sprat(
    recruitment = replace(steady, "sr_a", 160), scenario = data.frame(recruitment = 0.5)
  )
  curve <- in_silence(reference_points(halved, n_sim = 20, f = 1:5 / 10))$curve
  expect_close(curve$catch[curve$f == 0.3], equilibrium(0.3)[["catch"]], 1e-6)
})

test_that("bad arguments are named", {
  expect_refusal(reference_points(operating_model("omp08")), "of a single stock")
  expect_refusal(reference_points(om, trigger = 150000), "looks like tonnes")
  expect_refusal(reference_points(om, f = 1:5), "`max_f` is 3")
  expect_refusal(reference_points(om, f = 0.3), "at least five")
  expect_refusal(reference_points(om, n_years = 50), "n_years")
})

test_that("a report has the points, alone or beside a run, with code that gives them again", {
  fmsy <- as_text(format(points)$F[1])
  alone <- report_content(points)
  expect_match(alone$summary, fmsy, fixed = TRUE)
  expect_match(alone$assumptions, "150")
  expect_identical(eval(parse(text = rerun_code(points)[-1]), new.env())$points, points$points)
  result <- run_mse(om, management_procedure("constant_catch", tac = 20), 16, 1)
  content <- report_content(result, reference_points = points)
  expect_match(content$results, fmsy, fixed = TRUE)
  expect_match(names(content$figures), "Long-term catch", all = FALSE)
  other <- run_mse(sprat(), result$procedures, 16, 1)
  expect_match(report_content(other, reference_points = points)$results, "another operating model")
  cod <- run_mse(sprat(name = "cod"), result$procedures, 16, 1)
  expect_refusal(report_content(cod, reference_points = points), "are of sprat")
  skip_if_not(rmarkdown::pandoc_available())
  file <- write_report(result, withr::local_tempfile(fileext = ".html"), reference_points = points)
  expect_match(readLines(file), "Reference points of sprat", all = FALSE)
})
