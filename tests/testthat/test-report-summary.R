one <- operating_model("omp17", horizon = 6)
two <- operating_model("omp17", "two_stock", horizon = 6)
poor <- operating_model("omp17", horizon = 6, scenario = data.frame(recruitment = 0.3))
procedures <- with_no_catch(
  low = omp04(beta = 0.02, sardine_min_tac = 10), middle = omp04(), high = omp04(beta = 0.4)
)
grid <- run_grid(
  list(one = one, two = two, poor = poor), procedures, c(3, 1, 0), 60, 1,
  statistics = list(mean_recruits = function(x) rowMeans(x$recruits))
)
table <- performance_table(grid)
in_table <- function(model, name, wanted = "risk") {
  rows_of(table, om = model, stock = name, statistic = wanted)$value
}

test_that("a scorecard is shaded from the worst candidate to the best, where better is known", {
  card <- scorecard(grid$results, grid$weights)
  set(card, j = "shade", value = shades(card, card$om))
  of <- function(wanted) rows_of(card, om = "weighted", stock = "sardine", statistic = wanted)
  weighed <- function(name) {
    0.75 * in_table("one", "sardine", name) + 0.25 * in_table("two", "sardine", name)
  }
  expect_equal(of("average_catch")$value, weighed("average_catch"))
  errors <- rows_of(table, om = "weighted", stock = "sardine", statistic = "risk")$se
  expect_equal(of("risk")$se, errors)
  catch <- round(weighed("average_catch")[1:3], 1)
  expect_equal(of("average_catch")$shade, c((catch - catch[1]) / (catch[3] - catch[1]), NA))
  expect_equal(of("risk")$shade[-2], c(1, 0, NA))
  expect_equal(of("mean_recruits")$shade, rep(NA_real_, 4))
  expect_equal(of("mean_recruits")$title[1], "Mean recruits")
  alike <- run_mse(one, list(a = omp04(), b = omp04()), 5, 1, keep = "summary")
  expect_true(all(is.na(shades(scorecard(list(one = alike))))))
  expect_equal(shade_colour(c(0, NA, 1)), c("#F4F9FD", NA, "#6BAED6"))
})

verdicts_of <- function(x, ...) {
  x <- judged_by(x, ...)
  limit_verdicts(results_of(x), x[["weights"]])
}

test_that("limits are judged under each model, and on the mean over those that have the stock", {
  verdicts <- verdicts_of(grid, c(sardine = 0.75, sardine_west = 1))
  sardine <- rows_of(table, stock = "sardine", statistic = "risk")
  found <- rows_of(verdicts, stock = "sardine")
  expect_equal(found[, c("om", "mp", "value")], sardine[, c("om", "mp", "value")])
  has_error <- sardine$se > 0
  expect_equal(found$verdict[has_error], plain_verdicts(sardine$value, sardine$se, 0.75)[has_error])
  expect_setequal(found$verdict, verdict_names)
  west <- rows_of(verdicts, stock = "sardine_west")
  expect_equal(rows_of(west, om = "one")$verdict, rep(NA_character_, 4))
  expect_equal(rows_of(west, om = "weighted")$value, in_table("two", "sardine_west"))
  floor <- verdicts_of(grid$results$one, c(sardine = 60), "average_catch")
  expect_equal(floor$verdict, plain_verdicts(-floor$value, floor$se, -60))
})

test_that("rounding never carries a value across its limit", {
  value <- in_table("one", "sardine", "average_catch")[2]
  limit <- (value + round(value, 1)) / 2
  shown <- verdicts_of(grid$results$one, c(sardine = limit), "average_catch")$text[2]
  expect_equal(as.double(shown) >= limit, value >= limit)
})

test_that("the summary names who meets the limits, and invents none", {
  limit <- in_table("weighted", "sardine")[2]
  content <- report_content(grid, c(sardine = limit))
  expect_reads(
    read_as(content, "summary"), "The limit. For sardine in 2017-2022, the risk that total biomass",
    "| Weighted mean | one (weight 0.75) | two (weight 0.25) | poor (weight 0) |",
    "| middle | Too close |", "no shade for mean recruits", "The weighted mean leaves out poor."
  )
  expect_match(read_as(content, "summary"), "Too close to call[a-z ]*: [a-z, ]*middle")
  failing <- sprintf("| poor | %.3f (fails", in_table("poor", "sardine")[1])
  expect_reads(read_as(content, "results"), failing)
  bare <- read_as(report_content(grid$results$one), "summary")
  expect_match(bare, "No limits were given")
  expect_false(grepl("Meets|Fails|at most", bare))
})

test_that("without `risk` the limits are those of the tunings, and a target is none", {
  om <- sprat()
  tuned <- function(...) {
    mp <- management_procedure("constant_catch", tac = 0)
    tune_mp(om, mp, ..., n_sim = 30, seed = 1, n_confirm = 30)
  }
  limits <- function(..., periods = NULL) {
    verdicts_of(run_mse(om, list(...), 30, 1, keep = "summary", periods = periods), NULL)
  }
  strict <- tuned(0.1)
  expect_equal(limits(a = strict, b = f_ramp())$limit, c(0.1, 0.1))
  differing <- limits(a = strict, b = f_ramp(), c = tuned(0.3))
  expect_equal(as.list(differing[, c("mp", "limit")]), list(
    mp = c("a", "b", "c"), limit = c(0.1, 0.3, 0.3)
  ))
  expect_null(limits(a = tuned(target = 20, statistic = "average_catch")))
  # A period of the same name, or none, does not change what the limit is on.
  late <- tuned(0.2, statistic = "risk_late", periods = list(late = 2031:2036))
  for (periods in list(NULL, list(late = 2031:2036), list(late = 2026:2027))) {
    expect_equal(limits(a = late, periods = periods)$value, tuning_table(late)$value)
  }
  summary <- function(...) read_as(report_content(strict, ...), "summary")
  expect_match(summary(), "^The limit from the tuning. For sprat .* must be at most 0.1.")
  expect_match(summary(0.5), "^The limit. For sprat .* must be at most 0.5.")
})

test_that("the first page numbers models whose names would not fit, and counts many", {
  weights <- rlang::set_names(rep(0.125, 8), paste("Recruitment lower by", 1:8))
  long <- model_headers(weights, "Weighted mean")
  expect_equal(long$headers[["Recruitment lower by 2"]], "Model 2")
  expect_equal(long$note[2], "Model 2: Recruitment lower by 2 (weight 0.125).")
  thresholds <- rlang::set_names(5 * c(1:6, 1e3 * 1:3), letters[1:9])
  models <- lapply(thresholds, function(x) any_scale(sprat(threshold = x)))
  many <- suppressWarnings(run_grid(models, f_ramp(), n_sim = 10, seed = 1))
  n_failed <- sum(performance_table(many, "risk")$value[1:9] > 0.8)
  expect_reads(
    read_as(report_content(many, 0.5), "summary"), sprintf("Fails under %d of 9", n_failed)
  )
})

test_that("a report runs the replicates with no catch once, however many figures need them", {
  result <- run_mse(sprat(), f_ramp(), 5, 1, keep = "summary")
  n <- 0
  package <- asNamespace("pelagicmse")
  count <- function() n <<- n + 1
  suppressMessages(trace("unfished_run", bquote(.(count)()), print = FALSE, where = package))
  withr::defer(suppressMessages(untrace("unfished_run", where = package)))
  text <- read_as(report_content(result))
  expect_match(text, "Further statistics")
  expect_equal(n, 1)
})
