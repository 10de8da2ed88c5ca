# South African sardine and anchovy, as the floors below know them; see fishery-interface.R.

south_africa <- function() {
  new_fishery(
    name = "south_africa", title = "the South African fishery", frameworks = frameworks,
    model = fishery_model(
      make = south_african_model, settings = om_settings(), arguments = structure_arguments,
      idle = function(om) idle_settings(om$settings, om$stocks),
      defaults = own_defaults, known = preset_known, own_known = own_known, notes = fit_notes,
      describe = function(om) c(describe_opening(om), describe_period(om), describe_movement(om)),
      calendar = function(om) list(census = "November", at = "in November", delay = 1L, lag = 1),
      reported = function(om) {
        stocks <- c(if (length(om$stocks) == 3) "sardine", om$stocks)
        rlang::set_names(sub("_.*", "", stocks), stocks)
      },
      measures = function(om) ifelse(is_sardine(rlang::set_names(om$stocks)), "biomass", "ssb"),
      thresholds = thresholds_by_species, threshold_words = species_threshold_words,
      capacities = capacities_by_species,
      lacks = function(om, stock) {
        is_alone <- length(om$stocks) == 1
        c(if (stock == "anchovy") "average_bycatch", if (is_alone) "closure_frequency")
      },
      biology = reported_biology, added = list(sardine_november_phi2 = NULL)
    ),
    draws = fishery_draws(
      refused = before_spawning(),
      version = function(parameters) {
        has <- function(columns) any(names(parameters) %in% columns)
        if (has("phi2_november")) 3L else 1L + has(version_2_columns())
      },
      specs = draw_specs(), history_specs = history_specs(),
      stocks = rlang::set_names(
        c("Sardine", "Sardine, west", "Sardine, south", "Anchovy"), stock_names
      ),
      oldest = oldest_age, age_hint = age_hint, lacking = lacking_in, finish = finish_import,
      checks = mixture_checks
    ),
    rules = south_african_rules(), memory = south_african_memory(),
    engine = fishery_engine(
      model = south_african_engine, procedure = engine_procedure,
      trajectories = simulated_stocks, limits = simulated_limits,
      outcomes = c(directed_catch = "directed_catch", bycatch = "bycatch")
    ),
    advice = fishery_advice(
      specs = observation_specs(), check = check_observations, needed = needed_observations,
      optional = optional_observations, inputs = advice_inputs, limits = advised_limits,
      texts = step_texts, remarks = outcome_remarks,
      opens_mid_year = "announced_anchovy_tac_revised",
      results = c(
        note_names, area_tacs, "adult_tab_included", "adult_tab_separate", "small_tab_directed",
        "small_tab_redeye", "anchovy_tab"
      )
    ),
    surveys = fishery_surveys(
      titles = c(november = "November (kt)", recruit = "recruits (billions)"),
      read = observed_surveys, was_known = was_known,
      public = function(survey) public_series("omp17")[[survey]]
    ),
    fitting = fishery_fitting(
      data = south_african_data, check_data = check_data, condition = condition_species,
      model = species_model, options = fitted_options, draws = stock_draws,
      annual = annual_outputs, notes = species_notes, pairs = november_pairs,
      census = function(fit) "November", recruit_delay = 1, titles = c(
        biomass = "November biomass (kt)", recruits = "November recruits (billions)",
        harvest = "Catch over the biomass of the November before.",
        curve = "The solid line is mean recruitment, and a dashed one its peak level."
      )
    ),
    views = south_african_views(), yardsticks = function(...) south_african_yardsticks(),
    words = list(
      species = c("sardine", "anchovy"), areas = c("west", "south"),
      fillers = c("coast", "cape", "agulhas"), area_in_text = "\\b(west|south|east)\\b(?! afric)",
      synonyms = c(
        east = "south", pilchard = "sardine", sardines = "sardine", anchovies = "anchovy"
      )
    )
  )
}

south_african_rules <- function() {
  control <- function(top, stock, ...) list(range = c(0, top), stock = stock, ...)
  candidate <- "built from the OMP-08 forms; it is not an adopted OMP"
  fishery_rules(
    settings = mp_settings(),
    tie = list(follower = "alpha_ads", leader = "alpha_ns", ratio = 2, argument = "ads_ratio"),
    controls = list(
      beta = control(1, "sardine", traded = TRUE), sardine_tac = control(2000, "sardine"),
      alpha_ns = control(10, "anchovy", traded = TRUE), anchovy_tac = control(2000, "anchovy"),
      alpha_ads = control(20, NA)
    ),
    complete = complete_procedure,
    options = list(species = function(mp) if (mp$rule == "custom" && !mp$sets_sardine) "anchovy"),
    check_constants = check_constants_agree, check_pairing = check_species,
    managed = function(mp, om) if (mp$sets_sardine) main_stocks(om) else "anchovy",
    caveats = list(omp17_candidate = candidate, anchovy_candidate = candidate),
    limits = cbind(catch_limit_table, unit = "kt", stands = limit_names == "sardine_tac"),
    january = january_observations, mid_year = mid_year_observations,
    ask_january = ask_january, ask_mid_year = ask_mid_year
  )
}

south_african_views <- function() {
  sliders <- function(stock, ...) {
    lapply(list(...), function(x) list(label = x[[1]], top = x[[2]], step = x[[3]], stock = stock))
  }
  fishery_views(
    catch = c(directed_catch = "Directed catch (kt)"), rule_shape = rule_shapes,
    plots = list(
      bycatch = list(of = "pelagic_om", draw = plot_bycatch),
      west_share = list(
        of = "pelagic_result", title = "Where the sardine TAC is taken", draw = plot_west_share,
        suits = function(om) length(om$stocks) == 3
      )
    ),
    presets = function() {
      latest <- function(...) operating_model("omp17", ..., start_year = latest_year)
      list(
        "2023, two components" = latest("two_stock"), "2023, one sardine stock" = latest(),
        "2023, recent recruitment" = latest(recruitment_period = list(sardine = 2005:2022)),
        "2019, anchovy only (OMP-18rev)" = operating_model("omp18rev"),
        "2015, one stock (OMP-17)" = operating_model("omp17"),
        "2015, two components (OMP-17)" = operating_model("omp17", "two_stock"),
        "2006 (OMP-08)" = operating_model("omp08")
      )
    },
    start = function(om) {
      usual <- management_procedure("omp04")$settings
      management_procedure("omp08", beta = usual$beta, alpha_ns = usual$alpha_ns)
    },
    example = function() {
      list(
        mp = management_procedure(
          "omp17_candidate", beta = 0.02, alpha_ns = 0.5, sardine_min_tac = 0
        ),
        risk = list(
          west = risk_limit(0.2, "sardine_west", "ssb", years = 2007, statistic = "share_below"),
          anchovy = risk_limit(0.15, "anchovy", "biomass", years = 1984:1999, fraction = 0.1)
        )
      )
    },
    stand_in = anchovy_part,
    sliders = c(
      sliders(
        "sardine",
        beta = list("TAC share (beta)", 0.5, 0.001), sardine_tac = list("TAC (kt)", 400, 1),
        sardine_min_tac = list("Minimum TAC (kt)", 200, 5),
        sardine_max_tac = list("Maximum TAC (kt)", 1000, 10),
        sardine_max_decrease = list("Largest decrease", 1, 0.01),
        sardine_exceptional_biomass = list("Exceptional below (kt)", 750, 10)
      ),
      sliders(
        "anchovy",
        alpha_ns = list("TAC scale (alpha_ns)", 2, 0.005), anchovy_tac = list("TAC (kt)", 600, 1),
        anchovy_min_tac = list("Minimum TAC (kt)", 300, 5),
        anchovy_max_tac = list("Maximum TAC (kt)", 1000, 10),
        anchovy_max_decrease = list("Largest decrease", 1, 0.01),
        anchovy_exceptional_biomass = list("Exceptional below (kt)", 1500, 10)
      )
    )
  )
}
