om <- operating_model("omp17")

test_that("the shipped draws are 1000 converged draws from each paper's year, and from 2023", {
  models <- presets()
  years <- vapply(models, function(x) max(om_history(x)$year), 0, USE.NAMES = FALSE)
  expect_equal(years, c(2015, 2023, 2015, 2023, 2006, 2019))
  for (model in models) {
    expect_true(all(om_draws(model)[, data.table::uniqueN(sr_a), stock]$V1 == 1000))
    expect_true(all(check_fit(model)$ok))
  }
  expect_equal(
    c(table(om_draws(models$omp08_2006)[stock == "sardine", sigma_r])), c("0.5" = 500, "0.6" = 500)
  )
})

test_that("R-hat and effective size hold when recomputed from the shipped draws", {
  skip_if_not_installed("posterior")
  for (name in c("sr_a", "sr_b", "k_recruit", "n_1", "s_cor")) {
    for (values in split(om_draws(om)[[name]], om_draws(om)$stock)) {
      chains <- matrix(values, ncol = 4, byrow = TRUE)
      ess <- posterior::ess_bulk(chains)
      expect_lte(posterior::rhat(chains), rhat_limits(rep(ess, 10), 1000, 4)[1])
      expect_gte(ess, 400)
    }
  }
})

test_that("November weights follow from Table A2a", {
  weights <- function(model, name) unlist(om_draws(model)[stock == name][1, paste0("weight_", 0:5)])
  expect_within(weights(om, "sardine"), c(0.29, 44.51, 62.47, 75.19, 83.69, 89.01), 1e-9)
  expect_equal(weights(operating_model("omp17", "two_stock"), "sardine_south")[[1]], 0)
})

test_that("a draw's joint statistics follow A.35-A.47", {
  p <- om_draws(om)[draw == 5]
  history <- split(om_history(om)[draw == 5], by = "stock")
  november <- read_extdata("survey_november")[year <= 2014]
  s <- log(november$sardine_kt / (p$k_november[1] * history$sardine$biomass[1:31]))
  a <- log(november$anchovy_kt / (p$k_november[2] * history$anchovy$biomass[1:31]))
  expect_close(p$rho_november[1], sum(s * a) / sqrt(sum(s^2) * sum(a^2)), 1e-5)
  expect_close(p$sigma_november, sqrt(c(mean(s^2), mean(a^2))), 1e-5)

  catch <- read_extdata("monthly_bycatch_2002_2011")
  ratio <- function(name, years) (history$sardine[[name]] / history$anchovy[[name]])[years - 1983]
  early <- log(catch$sardine_janmay / catch$anchovy_janmay / ratio("recruits", 2001:2010))[-8]
  may <- log(catch$sardine_may / catch$anchovy_may / ratio("recruits_may", 2002:2011))[-8]
  expect_close(p$k_janmay[1], exp(mean(early)), 1e-5)
  expect_close(p$sigma_may[1], sqrt(mean((may - mean(may))^2)), 1e-5)
  expect_close(p$rho_may[1], stats::cor(early, may), 1e-5)
  # September: 2006 and 2009 are unknown, 2011 had no anchovy, and 2010's 0.0 reads 0.025.
  september <- c(2.3 / 43.8, 0.2 / 39.8, 0.2 / 16, 0.5 / 42.9, 0.1 / 43.5, 0.1 / 28.8, 0.025 / 4.9)
  expected <- exp(mean(log(september / ratio("recruits_may", c(2002:2005, 2007, 2008, 2010)))))
  expect_close(p$k_sep[1], expected, 1e-5)
  # Figure A2 leaves out October-December 2010.
  late <- catch[year != 2010 & anchovy_octdec > 0 & !is.na(sardine_octdec)]
  late_ratios <- with(
    late, pmax(sardine_octdec, 0.025) / anchovy_octdec / ratio("recruits_may", year)
  )
  expect_close(p$k_octdec[1], exp(mean(log(late_ratios))), 1e-5)
})

test_that("rho_byc minimises A.40, also where the quintic has several real roots", {
  expect_equal(rho_byc(3 * 0.6, 2 * 0.6^2, 0.6^3), 0.6)
  g <- function(rho) 3 * (rho + 0.01)^2 + 2 * (rho^2 - 0.95)^2 + (rho^3 - 0.1)^2
  grid <- seq(-1, 1, 1e-5)
  expect_within(rho_byc(-0.03, 1.9, 0.1), grid[which.min(g(grid))], 2e-5)
  shipped <- om_draws(operating_model("omp08"))[stock == "sardine"]
  expect_equal(shipped$rho_jun, shipped$rho_aug)
})

test_that("the data give k_sur = 0.80, and the preset keeps 0.684", {
  expect_within(estimate_k_sur(), 0.80, 0.005)
  expect_equal(operating_model("omp08")$settings$k_sur, 0.684)
})

test_that("the returned tables are copies, and give the same model when passed back", {
  run <- function(model) run_mse(model, omp04(), 30, seed = 1)$runs
  expected <- run(om)
  data.table::set(om_draws(om), j = "sr_a", value = 0)
  shuffled <- withr::with_seed(
    1, lapply(list(om_draws(om), om_history(om)), function(x) x[sample(.N)])
  )
  again <- operating_model("omp17", draws = as.data.frame(shuffled[[1]]), history = shuffled[[2]])
  expect_identical(run(again), expected)
})

test_that("incomplete draws are refused, with all that is missing", {
  draws <- om_draws(om)
  history <- om_history(om)
  use <- function(draws, past = history) operating_model("omp17", draws = draws, history = past)
  expect_error(use(draws[, !c("sr_a", "k_jul")]), "sardine lacks sr_a, k_jul.*anchovy lacks sr_a")
  expect_error(use(draws[-3]), "no sardine row for draw 2")
  expect_error(use(draws[stock == "anchovy"]), "no rows for sardine")
  expect_error(use(rbind(draws, draws[1])), "row 2001: repeats")
  expect_error(use(draws, history[-40]), "lacks years of anchovy for draw 1")
  expect_error(use(draws, history[year > 1992]), "1991-94")
  expect_error(use(data.frame(as.list(draws)), NULL), "needs its `history`")
  expect_error(edited_om("omp17", "sardine", list(s_cor = 1.2)), "s_cor, row 1")
  expect_error(edited_om("omp17", "anchovy", list(catch_weight_0 = 0.00485)), "grams")
})

test_that("a mixture follows its weights from the first draws on", {
  wider <- edited_om("omp17", "sardine", list(sigma_r = 0.7))
  mixture <- mix_draws(list(om, wider), c(3, 1), n_draws = 2000)
  sigma <- om_draws(mixture)[stock == "sardine", sigma_r]
  expect_equal(c(mean(sigma == 0.7), mean(sigma[1:20] == 0.7)), c(0.25, 0.25))
  first_wide <- which(sigma == 0.7)[1]
  expect_equal(om_history(mixture)[draw == first_wide, biomass], om_history(om)[draw == 1, biomass])
  expect_matches_reference(operating_model("omp17", draws = mixture), omp04())
  expect_error(mix_draws(list(om, operating_model("omp08"))), "same years")
  expect_error(mix_draws(list(om, om), 1), "`weights`")
})
