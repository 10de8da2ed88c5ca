# Every South African preset, option and built-in rule, for test-pinned.R. Each case is a function
# that gives a list of tables.

pinned_rules <- list(
  list("omp02"), list("omp04"), list("no_catch"), list("anchovy_candidate", alpha_ns = 0.85),
  list("omp08", beta = 0.163, alpha_ns = 0.7, adult_bycatch = c("2007" = 3.5, "2020" = 7)),
  list("omp17_candidate", beta = 0.12, alpha_ns = 0.8, precaution_biomass = 700),
  list("constant_catch", sardine_tac = 80, anchovy_tac = 250),
  list("omp17_candidate", beta = 0.12, alpha_ns = 0.8, areas = 2),
  list("omp17_candidate", beta = 0.12, alpha_ns = 0.8, areas = 2, west_share = 0.3),
  list("constant_catch", anchovy_tac = 900)
)

pinned_options <- list(
  list(horizon = 7, lead_in = 3), list(sardine_threshold = 300), list(anchovy_threshold = 900),
  list(threshold_scale = 1.4), list(start_recruitment = "survey"),
  list(start_recruitment = "curve"), list(clamp_residuals = TRUE),
  list(anchovy_recruitment_cap = 300), list(peak_probability = 0.2, peak_years = 3),
  list(survey_error = "constant"), list(survey_effort = 0.5, effort_exponent = 2),
  list(survey_cv = data.frame(
    stock = "anchovy", survey = "recruit", max_cv = 0.6, intercept = 0.1, slope = 9
  )),
  list(sardine_phi2 = 0.05, anchovy_phi2 = 0.1), list(sardine_november_phi2 = 0.1),
  list(survey_start = 1.2, anchovy_survey_pulse = "midway"), list(max_harvest = 0.3),
  list(anchovy_juvenile_pulse = 7, anchovy_adult_share = 0.2, anchovy_early_share = 0.4),
  list(adult_share_before_survey = 0.3, anchovy_tab = 4, adult_bycatch = 2, redeye_bycatch = 3),
  list(small_sardine_cap = 0.1, small_sardine_history = c(0.01, 0.03, 0.2)),
  list(early_bycatch_base = "all", cap_early_bycatch = FALSE, may_bycatch_factor = 2),
  list(june_share = 0.2, late_shares = c(0.1, 0.2, 0.3, 0.4), k_sur = 0.7),
  list(max_may_ratio = 0.05, max_monthly_ratio = 0.04, max_november_ratio = 0.06),
  list(closure = "all_juveniles"), list(west_survey_share = 0.2),
  list(
    scenario = data.frame(year = 2020:2022, recruitment = 0.3, m = 1.2, weight = 0.9, landed = 0.6)
  ),
  list(past = data.frame(year = 2015, sardine_tac = 75)),
  list("two_stock", movement = "biomass", movement_curve = c(0.4, 0.7), movement_sd = 0.5),
  list("two_stock", movement = "biomass", recruitment_period = 2005:2014),
  list("two_stock", west_share = "logit", west_share_sd = 0.6, peak_probability = 0.1),
  list("two_stock", west_share_curve = c(0.7, 0.3), west_share_n = 9, sardine_threshold = 500)
)

pinned_cases <- function() {
  procedure <- function(i) do.call(management_procedure, pinned_rules[[i]])
  run <- function(om, mp) {
    force(mp)
    function() {
      result <- run_mse(om(), mp, 20, seed = 5)
      list(trajectories(result, TRUE), catch_limits(result, TRUE), performance_table(result))
    }
  }
  on_preset <- function(rules, ...) {
    lapply(rlang::set_names(rules), function(i) run(function() operating_model(...), procedure(i)))
  }
  edited <- function(...) run(function() edited_om("omp17", "sardine", list(...)), omp04())
  curves <- lapply(rlang::set_names(fitted_curves), function(curve) {
    shape <- if (curve == "modified_ricker") 0.4 else 1
    do.call(edited, stock_recruit_parameters(curve, 0.8, 1200, 20, shape))
  })
  options <- lapply(pinned_options, function(option) {
    by_area <- "west_survey_share" %in% names(option)
    run(function() do.call(operating_model, c("omp17", option)), procedure(if (by_area) 8 else 6))
  })
  names(options) <- vapply(pinned_options, function(x) toString(names(x)), "")
  cases <- extdata("omp08_rule_cases.csv")
  limits <- c(sardine = 0.5, anchovy = 0.4)
  c(
    omp17 = on_preset(1:10, "omp17"), two_stock = on_preset(1:10, "omp17", "two_stock"),
    omp08 = on_preset(c(1:7, 10), "omp08"), omp18rev = on_preset(c(3, 4, 10), "omp18rev"),
    today = on_preset(c(2, 3), start_year = 2023),
    today_two_stock = on_preset(c(3, 8), "omp17", "two_stock", start_year = 2023),
    peak_weights = on_preset(2, "omp08", peak_probability = 0.2),
    option = options, curve = curves, median = edited(sr_centre = "median"),
    slippage = edited(slippage = 0.1),
    slipped_small = edited(slippage = 0.1, slippage_below = 100, slippage_small = 1),
    own_rule = run(function() operating_model("omp17", "two_stock"), fixed_share()),
    advice = function() {
      advice <- recommend_tac(omp08(), cases)
      list(advice, advice_steps(advice))
    },
    tuning = function() {
      om <- operating_model("omp08")
      tuned <- tune_mp(om, omp08(), limits, 100, 1, n_confirm = 100)
      list(tuned$tuning$table, trade_off_curve(om, omp08(), limits, c(0, 0.1), 100, 1))
    }
  )
}

# One number for each column of each table, which changes if any cell does.
pinned_digest <- function(case) {
  unlist(lapply(suppressMessages(case()), vapply, FUN.VALUE = 0, function(x) {
    if (is.character(x)) x <- vapply(paste(x), function(text) sum(utf8ToInt(text)), 0)
    x <- pmin(replace(as.double(x), is.na(x), 0.5), 1e6)
    sum(x * (1 + seq_along(x) %% 97 / 97))
  }))
}
