# Writes one file of each stored format, for the tests. Run it once, from the package's root, when
# a format version is raised; the fixtures of earlier versions stay as they are. An argument names
# another folder to write to.
pkgload::load_all(quiet = TRUE, helpers = FALSE)
options(pelagicmse.width = "portable", keep.source = FALSE)

usual <- file.path("tests", "testthat", "formats", paste0("v", format_version))
folder <- c(commandArgs(trailingOnly = TRUE), usual)[1]
stopifnot(!dir.exists(folder), dir.create(folder, recursive = TRUE))
path <- function(name) file.path(folder, name)

write_draws(mix_draws(list(operating_model("omp08")), n_draws = 2), path("draws.csv"))
om <- operating_model("omp08", draws = read_draws(path("draws.csv")), horizon = 4)
mp <- management_procedure("omp04")
own <- management_procedure("custom", tac = 50, january = function(obs, tac) {
  list(sardine_tac = tac, anchovy_tac_initial = 0, sardine_tab_initial = 0)
})
objects <- list(
  model = om, procedure = own, fit = condition_om("omp18rev", n_draws = 0),
  result = run_mse(om, list(mp, own), 4, 1), grid = run_grid(list(om), mp, n_sim = 4, seed = 1),
  curve = trade_off_curve(om, mp, c(sardine = 1), 0.1, 4, 1),
  tuned = tune_mp(
    om, mp,
    target = c(sardine = 150), statistic = "average_catch", n_sim = 4, seed = 1, n_confirm = 4
  )
)

sardine <- operating_model("iberian_sardine", biomass_cv = 0.2, lead_in = 1, horizon = 3)
write_draws(sardine$draws, path("single-draws.csv"))
ramp <- management_procedure("ramp", output = "tac", biomass = c(0, 1000), level = c(0, 100))
objects[["single-result"]] <- run_mse(sardine, ramp, 4, 1)

halves <- expand.grid(age = 1:2, season = 1:2, year = 2001:2002, maturity = 1, weight = 10)
seasonal <- operating_model(
  "single_stock",
  start_year = 2020, threshold = 50, horizon = 3, spawning_season = 2, forecast_recruits = 1,
  at_age = transform(
    halves,
    n = 10, m = season / 10 + (year - 2001) / 5, catch_weight = 12, selectivity = age * season,
    m_before_spawning = (season - 1) / 2
  ),
  recruitment = list(
    sr_curve = "hockey_stick", sr_a = 10, sr_b = 50, sr_centre = "mean", sigma_r = 0.3
  ),
  f_cv = 0.1, numbers_cv = 0.1, recruit_lag = 1
)
write_draws(seasonal$draws, path("seasonal-draws.csv"))
escapement <- management_procedure("escapement", escapement = 60, f_cap = 0.4)
objects[["seasonal-result"]] <- run_mse(seasonal, escapement, 4, 1)

objects$assessment <- read_assessment(file.path("inst", "extdata", "summary.out"))
imported <- operating_model(
  "single_stock",
  draws = objects$assessment, threshold = 100, recruitment = list(n_draws = 2)
)
objects$reference <- reference_points(imported, n_sim = 20, f = 1:8 / 5, n_years = 100)

objects[["single-fit"]] <- condition_om("iberian_sardine", final_year = 2000, n_draws = 0)
today <- mix_draws(list(operating_model(start_year = 2023)), n_draws = 1)
write_draws(today, path("november-draws.csv"))

poor <- operating_model(
  "omp08",
  draws = om$draws, horizon = 4, recruitment_period = 1995:2005,
  past = data.frame(year = 2006, sardine_tac = 204),
  scenario = data.frame(year = 2008, recruitment = 0.2, biomass_missed = 1)
)
remembering <- management_procedure("custom", share = 0.1, january = function(obs, share) {
  tac <- share * rowMeans(recent(obs, "sardine_biomass", 3), na.rm = TRUE)
  list(sardine_tac = tac, anchovy_tac_initial = 0, sardine_tab_initial = 0)
})
measures <- list(
  statistics = list(tac = function(x) rowMeans(x$tac)), periods = list(late = 2009:2010)
)
models <- list(base = om, poor = poor)
tuned <- do.call(tune_mp, c(measures, list(
  models, remembering,
  target = c(sardine = 50), statistic = "tac_late", parameter = "share", range = c(0, 0.3),
  n_sim = 4, seed = 1, n_confirm = 4
)))
objects$review <- do.call(run_grid, c(list(models, tuned, n_sim = 4, seed = 1), measures))

tac <- custom_statistic(measures$statistics$tac, "Mean TAC", "higher")
objects$limits <- list(
  low = risk_limit(0.7, "sardine", "ssb", years = 1995:1997, statistic = "share_below"),
  tac = risk_limit(20, "sardine", statistic = tac)
)
limited <- tune_mp(om, mp, objects$limits, 4, 1, parameter = "beta", n_confirm = 4)
objects$limited <- run_mse(om, limited, 4, 1)

for (name in names(objects)) save_mse(objects[[name]], path(paste0(name, ".rds")))

invisible(run_mse(om, mp, 4, 1, checkpoint = path("checkpoint"), chunk_size = 2))
unlink(path("checkpoint/part-1-1-3.rds"))
