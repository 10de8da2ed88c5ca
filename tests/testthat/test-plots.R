test_that("the fan chart shows the quantiles of history and projection", {
  om <- operating_model("omp17")
  result <- run_mse(om, list(omp04(), management_procedure("no_catch")), 100, seed = 1)
  layers <- ggplot2::ggplot_build(autoplot(result))$data
  in_panel <- function(layer, year) layer[layer$PANEL == 1 & layer$x == year, ]
  final <- trajectories(result)[mp == "omp04" & stock == "sardine" & year == 2036, biomass]
  expect_equal(in_panel(layers[[1]], 2036)$ymax, stats::quantile(final, 0.95, names = FALSE))
  expect_equal(in_panel(layers[[3]], 2036)$y, median(final))
  past <- om_history(om)[stock == "sardine" & year == 1990 & draw <= 100, biomass]
  expect_equal(in_panel(layers[[8]], 1990)$y, median(past))
  expect_equal(nlevels(layers[[1]]$PANEL), 4)
  for (type in c("biomass", "catch", "performance")) draws_cleanly(autoplot(result, type))
  expect_error(autoplot(result, nlines = 3), "Did you mean `n_lines`")
})

test_that("a fit's plots draw for every structure", {
  for (om in list(operating_model("omp17", "two_stock"), operating_model("omp18rev"))) {
    for (type in c("surveys", "residuals", "stock_recruit", "harvest", "predation")) {
      draws_cleanly(autoplot(om_fit(om), type))
    }
  }
})

test_that("a rule's shape is the advice at each survey", {
  data <- autoplot(omp04())$data
  sardine <- data[startsWith(as.character(panel), "Directed") & previous == "100 kt"]
  formula <- 0.14387 * sardine$survey
  expect_equal(
    sardine$tac,
    ifelse(sardine$survey < 250, formula * (sardine$survey / 250)^2, pmin(pmax(formula, 90), 500))
  )
  draws_cleanly(autoplot(
    management_procedure("anchovy_candidate", alpha_ns = 1),
    anchovy_biomass = 500
  ))
  expect_refusal(autoplot(omp04(), anchovy_biomas = 1), "Did you mean")
})

test_that("the bycatch plot has each month's constant as its median", {
  om <- few_draws(1)
  boxes <- autoplot(om, "bycatch")$data
  expect_equal(
    boxes$median, unlist(om_draws(om)[1, aged("k", bycatch_months), with = FALSE]),
    ignore_attr = TRUE, tolerance = 1e-3
  )
  for (framework in c("omp17", "omp08")) {
    draws_cleanly(autoplot(
      operating_model(framework), "bycatch"
    ))
  }
  draws_cleanly(autoplot(om))
  expect_refusal(autoplot(operating_model("omp18rev"), "bycatch"), "anchovy only")
})

test_that("without error, west shares lie on the published curve", {
  om <- operating_model("omp17", "two_stock", west_share_n = 1e16)
  plot <- autoplot(run_mse(om, omp04(), 10, 1), "west_share")
  expect_within(plot$data$share, 0.905 * (1 - exp(-0.417 * plot$data$ratio)), 1e-6)
  draws_cleanly(plot)
})

test_that("grids, curves and reality checks draw", {
  om <- operating_model("omp08")
  grid <- run_grid(
    list(om, operating_model("omp18rev")), management_procedure("no_catch"),
    n_sim = 20, seed = 1
  )
  expect_equal(
    autoplot(grid)$data$value, headline_table(grid)[stock == "anchovy", value[c(1, 3, 5, 2, 4, 6)]]
  )
  draws_cleanly(autoplot(grid))
  draws_cleanly(autoplot(grid, "final_biomass"))
  curve <- function(limit) {
    suppressWarnings(trade_off_curve(
      om, omp08(), c(sardine = limit, anchovy = 0.4), 0:4 / 20, 100, 1
    ))
  }
  both <- plot_trade_off(list(a = curve(0.4), b = curve(0)))
  expect_match(gsub("\n", " ", both$labels$caption), "Nothing is feasible for b")
  draws_cleanly(both)
  draws_cleanly(autoplot(curve(0)))
  draws_cleanly(autoplot(reality_check(run_mse(om, omp04(), 50, 1), fishery_data()$november)))
})

test_that("with eight procedures the years stand apart, and long names are cut into lines", {
  labels <- c(paste("Candidate", 1:6), "a_very_long_name_without_a_space_in_it", "no_catch")
  procedures <- rlang::set_names(do.call(with_no_catch, rep(list(hcr2()), 7)), labels)
  result <- run_mse(operating_model("iberian_sardine"), procedures, 5, 1)
  built <- ggplot2::ggplot_build(autoplot(result))
  expect_equal(max(built$layout$layout$COL), 4)
  # A panel is about 1.2 inches wide, and a year with a gap after it takes 0.35.
  axis <- built$layout$panel_params[[1]]$x
  years <- stats::na.omit(axis$get_breaks())
  expect_gte(length(years), 2)
  expect_gte(1.2 * min(diff(years)) / diff(axis$continuous_range), 0.35)
  expect_equal(levels(autoplot(result, "catch")$layers[[1]]$data$mp), labels[1:7])
  expect_equal(
    name_labels(16)(labels[6:8]),
    c("Candidate 6", "a_very_long_name\n_without_a_space\n_in_it", "No catch")
  )
  lines <- ggplot2::ggplot_build(autoplot(result, "final_biomass"))$data[[1]]
  expect_equal(lengths(lapply(lines[c("colour", "linetype")], unique)), c(colour = 8, linetype = 8))
})
