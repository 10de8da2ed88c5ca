# What Slick draws is read from its own tables and plots, as its app makes them.

skip_if_not_installed("Slick")

quiet_slick <- function(...) said_already(as_slick(...))

expect_slick <- function(slick, absent = NULL) {
  check <- Slick::Check(slick)
  expect_length(unlist(c(check@errors, check@warnings)), 0)
  expect_setequal(names(which(!unlist(check@complete))), c("Kobe", "Spider", absent))
}

# The models that are ticked when the app opens.
opening_models <- function(slick) {
  presets <- Slick::Preset(Slick::OMs(slick))
  if (length(presets) > 0) presets[[1]][[1]] else seq_len(nrow(Slick::Design(slick)))
}

quilt_column <- function(slick, code, models = opening_models(slick)) {
  Slick::plotQuilt(slick, OMs = models, signif = 15)$x$data[[code]]
}

# The data of each layer of a time series that has `column`: the history, then the projection.
drawn_years <- function(slick, code, column, models = opening_models(slick)) {
  plot <- Slick::plotTimeseries(
    slick, match(code, Slick::Code(Slick::Timeseries(slick))), OMs = models, includeLabels = FALSE
  )
  unique(Filter(function(x) column %in% names(x), unname(lapply(plot$layers, `[[`, "data"))))
}

stock_means <- function(table, column) c(tapply(table[[column]], table$year, mean))

two_rules <- list(A = management_procedure("omp04"), B = management_procedure("omp02"))
ramps <- lapply(c(low = 0.05, high = 0.2), function(f) {
  management_procedure("ramp", output = "f", biomass = c(100, 300), level = c(f / 2, f))
})
regimes <- list(
  low = operating_model("iberian_sardine"),
  medium = operating_model("iberian_sardine", regime = "medium"),
  poor = operating_model("iberian_sardine", scenario = data.frame(year = 2020:2040, m = 1.3))
)
regime_grid <- function(weights, ...) run_grid(regimes, ramps, weights, 40, seed = 1, ...)
run <- run_mse(operating_model("omp17"), two_rules, 30, seed = 1)

test_that("a run passes Slick's check, and its tables have every statistic of ours", {
  table <- performance_table(run)
  expect_silent(slick <- as_slick(run, unique(table$statistic)))
  expect_slick(slick)
  codes <- paste0(stock_label(table$stock), ": ", described(table, NULL, list(run$om))$title)
  quilt <- Slick::plotQuilt(slick, signif = 15)$x$data
  expect_equal(quilt[[1]], c("A", "B"))
  shown <- as.matrix(quilt[-1])
  dimnames(shown) <- list(quilt[[1]], sub(" (lower is better)", "", colnames(shown), fixed = TRUE))
  expect_equal(length(shown), nrow(table))
  expect_equal(shown[cbind(table$mp, codes)], table$value)
  expect_equal(Slick::Value(Slick::Tradeoff(slick)), Slick::Value(Slick::Quilt(slick)))

  years <- rows_of(trajectories(run), stock = "sardine", year = 2017:2036)
  by_replicate <- function(x, f) unname(tapply(x, years[, c("sim", "mp")], f))
  catch <- by_replicate(years$directed_catch, mean)
  expect_equal(quilt[["Sardine: Median catch (kt)"]], apply(catch, 2, median))
  expect_equal(
    quilt[["Sardine: Risk (lower is better)"]],
    colMeans(by_replicate(years$biomass < years$threshold, any))
  )
  box <- Slick::Boxplot(slick)
  expect_equal(Slick::Value(box)[, 1, , Slick::Code(box) == "Sardine: Average catch (kt)"], catch)
  expect_false(any(grepl("risk|median", Slick::Code(box), ignore.case = TRUE)))

  file <- withr::local_tempfile(fileext = ".slick")
  saveRDS(slick, file)
  expect_slick(readRDS(file))
  expect_match(shiny::markdown(Slick::Introduction(slick)), "own fit to public data")
})

test_that("the Quilt is shaded only where higher is better in every column", {
  shades <- function(...) length(unique(Slick::Color(Slick::Quilt(quiet_slick(run, c(...))))))
  expect_equal(shades("risk", "average_catch"), 1)
  expect_equal(shades("final_biomass", "average_catch"), 2)
})

test_that("time series have our years, and history ends before the procedures differ", {
  slick <- as_slick(run)
  years <- rows_of(trajectories(run, start = TRUE), mp = "B", stock = "anchovy")
  drawn <- drawn_years(slick, "Anchovy: Spawning biomass (kt)", "Mean")
  expect_equal(drawn[[1]]$x, 1984:2015)
  past <- rows_of(run$om$draws$history, stock = "anchovy", draw = 1:30, year = 1984:2014)
  expect_equal(drawn[[1]]$Mean[1:31], unname(stock_means(past, "ssb")))
  future <- drawn[[2]][drawn[[2]]$MP == "B", ]
  expect_equal(stats::setNames(future$Mean, future$x), stock_means(years, "ssb"))
  catch <- drawn_years(slick, "Anchovy: Directed catch (kt)", "Mean")
  expect_true(all(is.na(catch[[1]]$Mean)))
  expect_equal(catch[[2]]$Mean[catch[[2]]$MP == "B"], unname(stock_means(years, "directed_catch")))
  expect_equal(
    Slick::RefPoints(Slick::Timeseries(slick))[[1]]$Value,
    median(with(rows_of(run$om$draws$history, stock = "sardine", year = 1991:1994), {
      tapply(biomass, draw, mean)
    }))
  )

  # A single stock is fished in its opening year, so that year is not history.
  single <- run_mse(regimes$low, ramps, 10, seed = 1)
  drawn <- drawn_years(as_slick(single), "Catch (kt)", "Mean")
  past <- rows_of(regimes$low$draws$history, year = 1993:2017)
  expect_equal(drawn[[1]][c("x", "Mean")], data.frame(x = 1993:2017, Mean = past$catch))
  future <- drawn[[2]][drawn[[2]]$MP == "high" & drawn[[2]]$x >= 2018, ]
  years <- rows_of(trajectories(single), mp = "high")
  expect_equal(future$Mean, unname(stock_means(years, "catch")))
})

test_that("history is shown only where every model has it", {
  series <- function(...) {
    grid <- run_grid(list(...), tac_ramp(), n_sim = 3, seed = 1, keep = "all")
    Slick::Timeseries(as_slick(grid))
  }
  told <- sprat(history = cbind(sprat_history, catch = 50))
  none <- series(a = told, b = sprat(threshold = 100))
  expect_equal(Slick::Time(none), 2024:2036)
  expect_equal(apply(is.na(Slick::Value(none)), 5, mean), c(1, rep(0, 12)))
  some <- series(a = told, b = sprat(history = sprat_history[-1, ], threshold = 100))
  expect_equal(Slick::Time(some), 2021:2036)
  expect_equal(Slick::Value(some)[3, 1, 1, 1, 1:4], c(260, 170, 220, 240))
  expect_true(all(is.na(Slick::Value(some)[, , , 2, 1:4])))
})

test_that("Slick opens on a grid's weighted means", {
  own <- list(lean = function(x) rowMeans(x$catch < 20))
  grid <- regime_grid(c(3, 1, 0), keep = "all", statistics = own, periods = list(early = 2020:2024))
  expect_message(slick <- as_slick(grid), "low 0.75, medium 0.25", class = "pelagicmse_unused")
  expect_slick(slick)
  expect_match(Slick::Introduction(slick), as_text("low 0.75, medium 0.25, poor 0"), fixed = TRUE)
  value <- function(...) rows_of(performance_table(grid), ...)$value
  expect_equal(quilt_column(slick, "Lean"), value(om = "weighted", statistic = "lean"))
  expect_equal(
    quilt_column(slick, "Average catch (kt), early (2020-2024)", 3),
    value(om = "poor", statistic = "average_catch_early")
  )
  box <- Slick::Value(Slick::Boxplot(slick))
  expect_equal(colMeans(box[, 4, , 1]), value(om = "weighted", statistic = "average_catch"))

  # Weights of 3 and 1 are the first model's replicates three times over.
  years <- rows_of(trajectories(grid), mp = "high", year = 2040)
  pooled <- sort(c(rep(years$ssb[years$om == "low"], 3), years$ssb[years$om == "medium"]))
  series <- Slick::Timeseries(slick)
  expect_equal(
    Slick::Value(series)[, 4, 2, 1, Slick::Time(series) == 2040], colMeans(matrix(pooled, 4))
  )
  drawn <- drawn_years(slick, "Spawning biomass (kt)", "Mean")[[2]]
  expect_equal(drawn$Mean[drawn$MP == "high" & drawn$x == 2040], mean(pooled))
  # The two regimes have different thresholds.
  expect_length(Slick::RefPoints(series)[[1]], 0)
})

test_that("equal weights need no weighted model, and one of weight 0 is not ticked", {
  grid <- regime_grid(c(1, 0, 1), keep = "all")
  expect_message(slick <- as_slick(grid), "weight\\s0:\\smedium")
  expect_equal(rownames(Slick::Design(slick)), c(names(regimes), "counterweight (not a model)"))
  expect_equal(
    quilt_column(slick, "Average catch (kt)"),
    rows_of(performance_table(grid, "average_catch"), om = "weighted")$value
  )
  expect_silent(slick <- as_slick(regime_grid(NULL, keep = "all")))
  expect_equal(opening_models(slick), 1:3)
})

test_that("components are added up, and what only some models have needs a limit", {
  models <- list(
    one = operating_model("omp17", start_year = 2023),
    two = operating_model("omp17", "two_stock", start_year = 2023)
  )
  only_two <- list(west = function(x) if (x$stock == "sardine_west") rowMeans(x$biomass))
  grid <- run_grid(models, two_rules, n_sim = 10, seed = 1, keep = "all", statistics = only_two)
  expect_message(slick <- as_slick(grid), "sardine_west,\\ssardine_south")
  expect_slick(slick)
  expect_false(anyNA(Slick::Value(Slick::Quilt(slick))))
  parts <- rows_of(trajectories(grid), om = "two", mp = "A", year = 2030)
  drawn <- drawn_years(slick, "Sardine: Total biomass (kt)", "Mean", 2)[[2]]
  expect_equal(
    drawn$Mean[drawn$MP == "A" & drawn$x == 2030], sum(parts$biomass[parts$stock != "anchovy"]) / 10
  )
  expect_error(as_slick(grid, "west"), "cannot show \"west\"")
  expect_error(as_slick(grid, c("risk", "median_catch")), "cannot show \"median_catch\"")
  west <- as_slick(grid$results$two, c("risk", "west"), "sardine_west")
  expect_equal(
    Slick::Code(Slick::Quilt(west)),
    c("Sardine, west: Risk (lower is better)", "Sardine, west: West")
  )

  models$two <- operating_model("omp17")
  grid <- run_grid(models, two_rules, n_sim = 10, seed = 1, keep = "all")
  expect_message(slick <- as_slick(grid), "different\\syears")
  expect_slick(slick, "Timeseries")
})

test_that("a statistic that one model lacks for a stock is not averaged over the rest", {
  some <- list(odd = function(x) if (x$threshold[1] > 300) rowMeans(x$catch))
  grid <- regime_grid(NULL, keep = "all", statistics = some)
  expect_message(slick <- as_slick(grid), "iberian_sardine\\sodd")
  expect_false("Odd" %in% Slick::Code(Slick::Quilt(slick)))
})

test_that("a view that cannot be filled is left out, and the object says why", {
  expect_message(slick <- as_slick(regime_grid(NULL)), "keep\\s=\\s\"all\"")
  expect_slick(slick, "Timeseries")
  expect_match(Slick::Introduction(slick), "no Time Series view")
  expect_warning(
    slick <- suppressMessages(as_slick(run, max_memory = 1e-5)), "max_memory",
    class = "pelagicmse_unused"
  )
  expect_slick(slick, "Timeseries")
  expect_slick(quiet_slick(run, "risk", "sardine"), c("Boxplot", "Tradeoff"))
  expect_slick(as_slick(run_mse(regimes$low, ramps$low, 1, seed = 1)))
})

test_that("users' names stay text, and procedures keep colours of their own", {
  names <- c("F<Fmsy", "F< Fmsy", "<b>*x*</b> &lt;", "B<100 & {up}", letters[1:5])
  models <- rlang::set_names(regimes[1:2], c("<i>*a*</i>", "2"))
  procedures <- rlang::set_names(lapply(1:9 / 50, function(f) {
    management_procedure("ramp", output = "f", biomass = c(100, 300), level = c(f, f))
  }), names)
  grid <- run_grid(models, procedures, 1:2, n_sim = 2, seed = 1)
  expect_match(capture_messages(slick <- as_slick(grid)), "F<Fmsy", all = FALSE)
  expect_slick(slick, "Timeseries")
  expect_equal(
    Slick::Code(Slick::MPs(slick))[1:4],
    c("F< Fmsy", "F< Fmsy 1", "< b>*x*< /b> & lt;", "B<100 & {up}")
  )
  expect_length(unique(Slick::Color(Slick::MPs(slick))), 9)
  page <- shiny::markdown(Slick::Introduction(slick))
  expect_match(page, as_text("<i>*a*</i>"), fixed = TRUE)
  expect_false(grepl("<i>|<em>", page))
})

test_that("bad arguments are named", {
  expect_error(as_slick(regimes$low), "`res` must come from")
  expect_error(as_slick(run, "rsk"), "`statistics`")
  expect_error(as_slick(run, character()), "`statistics`")
  expect_error(as_slick(run, "average_bycatch", "anchovy"), "`statistics`")
  expect_error(as_slick(run, stocks = "hake"), "`stocks`")
  expect_error(as_slick(run, stocks = NA), "`stocks`")
  expect_error(as_slick(run, max_memory = "1"), "`max_memory`")
})

test_that("Slick's own functions, which average all its models, give the weighted means", {
  for (weights in list(c(3, 1, 0), c(5, 3, 2), c(1, 0, 1))) {
    grid <- regime_grid(weights, keep = "all")
    slick <- as_slick(grid, "average_catch")
    expected <- rows_of(performance_table(grid, "average_catch"), om = "weighted")$value
    expect_equal(Slick::plotQuilt(slick)$x$data[[2]], signif(expected, 3))
    expect_equal(apply(Slick::Value(Slick::Boxplot(slick)), 3, mean), expected)
    years <- rows_of(trajectories(grid), mp = "high", year = 2040)
    series <- Slick::Timeseries(slick)
    expect_equal(
      mean(Slick::Value(series)[, , 2, 1, Slick::Time(series) == 2040]),
      stats::weighted.mean(years$ssb, weights[match(years$om, names(regimes))])
    )
  }
})
