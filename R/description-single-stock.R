# One stock under a TAC or an F, as the floors below know it; see fishery-interface.R.

single_stock <- function() {
  for_stock <- function(f) function(om) rlang::set_names(f(om), om$stocks)
  new_fishery(
    name = "single_stock", title = "a single stock",
    frameworks = c("single_stock", "iberian_sardine"),
    model = fishery_model(
      make = single_stock_model, settings = single_settings(), arguments = single_arguments,
      idle = function(om) single_idle_settings(om$settings),
      known = function(framework, start_year) {
        if (!is.null(start_year)) abort("{.arg start_year} is only for a South African framework.")
        if (framework == "iberian_sardine") iberian_known() else iberian_known()[0]
      },
      own_known = function(om) if (nrow(om$known) > 0) known_argument(om),
      calendar = function(om) {
        census <- paste(1, month.name[om$settings$start_month])
        list(census = census, at = paste("on", census), delay = 0L, lag = om$settings$biomass_lag)
      },
      spawning_at = function(om) {
        if (spawning_time(single_calendar(om)) > 0) "at the spawning" else calendar_of(om)$at
      },
      measures = for_stock(function(om) om$settings$risk_measure),
      thresholds = for_stock(function(om) list(single_threshold(om))),
      threshold_words = function(om, stock) {
        if (is.null(om$settings$threshold)) "its lowest past level"
      },
      capacities = for_stock(function(om) list(single_capacity(om))),
      lacks = function(om, stock) {
        dies_out <- any(single_capacity(om) == 0)
        c("average_bycatch", if (dies_out) c("final_over_capacity", "lowest_over_capacity"))
      },
      biology = single_biology, describe = describe_single, notes = single_notes, most_landed = 3,
      varies_catches = function(om) isTRUE(om$settings[["f_cv"]] > 0)
    ),
    draws = fishery_draws(
      specs = single_draw_specs(), history_specs = single_history_specs(),
      keeps_steepness = TRUE, oldest = function(stocks) oldest_allowed, tidy = tidy_single_draws,
      age_hint = paste0("Ages may run to ", oldest_allowed, "."), seasonal = trait_names,
      calendar = calendar_settings, refused = spawning_columns(), version = function(parameters) {
        keys <- trait_keys(names(parameters))
        is_new <- any(c(keys$family, names(parameters)) %in% c(spawning_shares, "curve_ages"))
        if (is_varied(keys) || is_new) 3L else 2L
      },
      checks = mixture_checks, finish = function(tables, joint, is_intact, label) {
        if (!is.null(joint)) abort("{.arg joint} has no meaning for a single stock.")
      }
    ),
    rules = single_rules(), memory = single_memory(),
    engine = fishery_engine(
      model = single_engine, procedure = single_procedure, trajectories = single_trajectories,
      limits = function(decisions, om, procedure) single_limits(decisions, procedure$notes)
    ),
    advice = fishery_advice(
      specs = single_observation_specs(), check = check_single_observations,
      needed = single_needed, optional = single_optional, texts = single_step_texts,
      limits = function(mp, decisions, ...) {
        as.data.table(single_limits(decisions, forecast_columns(mp)))
      },
      results = c("forecast_biomass", "forecast_f"), recall = single_recall,
      assessed = assessed_observations, options = advised_options
    ),
    surveys = fishery_surveys(
      titles = c(biomass = "biomass (kt)", recruit = "recruits (billions)"), read = single_surveys,
      was_known = single_was_known
    ),
    fitting = fishery_fitting(
      data = read_stock_data, check_data = check_stock_data, condition = condition_stock,
      model = stock_model, options = function(fit, name) fit$assessments[[name]]$options,
      draws = fitted_stock_draws, annual = stock_annual, assumed = projection_assumptions,
      notes = stock_notes, pairs = stock_pairs, recruit_delay = 0,
      census = function(fit) paste(1, month.name[fit$assessments[[1]]$options$start_month]),
      titles = c(
        biomass = "Biomass (kt)", recruits = "Recruits (billions)",
        harvest = "Catch over the biomass that opens the year.",
        curve = "The line is the fitted curve."
      )
    ),
    views = single_views(), yardsticks = single_yardsticks
  )
}

single_rules <- function() {
  fishery_rules(
    settings = single_rule_settings(),
    controls = list(
      scale = list(range = c(0, 20)), tac = list(range = c(0, 2000)), f_cap = list(range = c(0, 3))
    ),
    complete = function(rule, settings, given) {
      check_ramp(settings, names(given))
      warn_of_ramp_scale(settings)
      NULL
    },
    check_constants = check_ramp, check_pairing = check_single_pairing,
    limits = data.frame(
      row.names = c("tac_initial", "tac", "f_initial", "f"),
      title = c("TAC", "Revised TAC", "Fishing mortality", "Revised fishing mortality"),
      unit = rep(c("kt", "per year"), each = 2), stage = c("january", "mid_year"),
      earlier = c(NA, "tac_initial", NA, "f_initial"), stands = c(FALSE, TRUE)
    ),
    january = single_january, mid_year = single_mid_year,
    ask_january = single_ask_january, ask_mid_year = single_ask_mid_year,
    blind_spot = single_blind_spot
  )
}

single_views <- function() {
  slider <- function(label, top, step) list(label = label, top = top, step = step)
  fishery_views(
    rule_shape = single_rule_shape,
    presets = function() {
      lapply(
        c("Iberian sardine, low recruitment" = "low", "Iberian sardine, medium" = "medium"),
        function(regime) operating_model("iberian_sardine", regime = regime)
      )
    },
    start = function(om) {
      biomass <- c(0, signif(median_thresholds(om)[[1]], 3))
      management_procedure("ramp", output = "f", biomass = biomass, level = c(0, 0.1))
    },
    sliders = list(
      scale = slider("Scale of the rule", 5, 0.01), tac = slider("TAC (kt)", 200, 0.5),
      escapement = slider("Escapement (kt)", NULL, NULL), f_cap = slider("Cap on F", 3, 0.01),
      trigger = slider("Trigger of the safeguard (kt)", NULL, NULL),
      max_increase = slider("Largest increase", 1, 0.01),
      max_decrease = slider("Largest decrease", 1, 0.01)
    ),
    plots = list(
      calendar = list(of = "pelagic_om", draw = plot_calendar),
      recruitment = list(of = "pelagic_om", draw = plot_pairs)
    )
  )
}
