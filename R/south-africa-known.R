# Observations and announced limits: what recommend_tac() reads, and what an operating
# model already knows of its first years.

# Each limit, with the stage at which it is set and the earlier limit that it revises.
catch_limit_table <- utils::read.table(header = TRUE, text = "
                      title                              stage    earlier
  sardine_tac_initial 'Directed sardine TAC'             january  NA
  sardine_tac         'Directed sardine TAC at mid-year' mid_year sardine_tac_initial
  anchovy_tac_initial 'Initial anchovy TAC'              january  NA
  anchovy_tac_revised 'Revised anchovy TAC'              mid_year anchovy_tac_initial
  anchovy_tac_final   'Final anchovy TAC'                final    anchovy_tac_revised
  sardine_tab_initial 'Initial sardine TAB'              january  NA
  sardine_tab_revised 'Revised sardine TAB'              mid_year sardine_tab_initial
  sardine_tab_final   'Final sardine TAB'                final    sardine_tab_revised")
limit_names <- rownames(catch_limit_table)
earlier_limits <- Filter(Negate(is.na), rlang::set_names(catch_limit_table$earlier, limit_names))
january_observations <- c(
  "sardine_biomass", "sardine_west_biomass", "anchovy_biomass", "previous_sardine_tac",
  "previous_anchovy_tac"
)
mid_year_observations <- c(
  "sardine_recruits", "sardine_south_recruits", "anchovy_recruits", "survey_start",
  "anchovy_catch_before_survey", "anchovy_adult_catch", "ratio_survey", "ratio_catch"
)

observation_specs <- function() {
  # Among thousands of simulated surveys, a few are larger than any real one.
  biomass <- column(max = kilotonne_limits[["model"]], unit = "biomass", outliers = 0.005)
  tac <- column(unit = "tac")
  billions <- function(kind) column(max = 1e6, billions = billion_limits[[kind]], outliers = 0.005)
  sardine <- billions("sardine_recruits")
  c(
    list(
      year = column(1900, 3000, whole = TRUE), sardine_biomass = biomass,
      sardine_west_biomass = biomass, anchovy_biomass = biomass, previous_sardine_tac = tac,
      previous_anchovy_tac = tac, sardine_recruits = sardine, sardine_south_recruits = sardine,
      anchovy_recruits = billions("anchovy_recruits"), survey_start = column(max = 4),
      anchovy_catch_before_survey = billions("caught"), anchovy_adult_catch = billions("caught"),
      ratio_survey = column(), ratio_catch = column()
    ),
    rlang::rep_named(announced_name(limit_names), list(tac)),
    list(announced_adult_tab = column(unit = "bycatch"))
  )
}

known_specs <- function() {
  cv <- column(max = 5, above = TRUE)
  utils::modifyList(observation_specs(), list(
    year = year_column(), sardine_recruits_cv = cv, sardine_south_recruits_cv = cv,
    anchovy_recruits_cv = cv,
    sardine_catch_before_survey = column(billions = billion_limits[["caught"]]),
    anchovy_catch_limit = column(unit = "tac")
  ))
}

# Checks what one row must agree on, in place. A sardine TAC announced once is also the
# initial one.
check_observations <- function(x, arg) {
  initial <- "announced_sardine_tac_initial"
  set(x, j = initial, value = fcoalesce(x[[initial]], x$announced_sardine_tac))
  at_most <- function(lower, upper) {
    bad <- which(x[[lower]] > x[[upper]])
    if (length(bad) > 0) abort_cell(arg, upper, bad, x[[upper]], paste("is less than", lower))
  }
  for (later in names(earlier_limits)) {
    earlier <- announced_name(earlier_limits[[later]])
    check_column(x[[earlier]], column(), earlier, arg, needed = !is.na(x[[announced_name(later)]]))
    at_most(earlier, announced_name(later))
  }
  at_most("sardine_west_biomass", "sardine_biomass")
  at_most("announced_adult_tab", "announced_sardine_tab_initial")
  check_column(
    x$announced_adult_tab, column(), "announced_adult_tab", arg,
    needed = !is.na(x$announced_sardine_tab_initial)
  )
  x
}

# The columns of `known` that hold a stock's recruit survey.
recruit_columns <- function(stock) {
  prefix <- sub("_west", "", stock)
  c(
    recruits = paste0(prefix, "_recruits"), cv = paste0(prefix, "_recruits_cv"),
    caught = if (stock != "sardine_south") paste0(prefix, "_catch_before_survey")
  )
}

check_first_year <- function(first, stocks, year, settings) {
  absent <- function(names) Filter(function(name) is.na(first[[name]]), unname(names))
  lacking <- absent(c(
    if (length(stocks) > 1 && is.na(first$announced_sardine_tac)) "previous_sardine_tac",
    if (is.na(first$announced_anchovy_tac_revised)) "previous_anchovy_tac"
  ))
  if (length(lacking) > 0) {
    abort("{.arg known} needs {.field {lacking}} for {year}, or that year's announced TACs.")
  }
  if (settings$start_recruitment == "curve") {
    return(invisible())
  }
  columns <- unlist(lapply(stocks, recruit_columns))
  if (settings$start_recruitment == "survey") columns <- columns[names(columns) != "cv"]
  lacking <- c(
    absent(c(columns, "survey_start")),
    Filter(function(name) isTRUE(first[[name]] == 0), columns[names(columns) == "recruits"])
  )
  if (length(lacking) > 0) {
    abort(c(
      "The opening recruitment needs {.field {lacking}} for {year} in {.arg known}.",
      i = "Without a recruit survey above zero, use {.code start_recruitment = \"curve\"}."
    ))
  }
}

papers_known <- function(framework) {
  switch(framework,
    omp17 = data.table(
      year = 2016, sardine_biomass = 363.23, sardine_west_biomass = 98.467,
      anchovy_biomass = 1944.258, announced_sardine_tac_initial = 64.563,
      announced_sardine_tac = 64.928, announced_anchovy_tac_initial = 254.483,
      announced_anchovy_tac_revised = 354.326, announced_anchovy_tac_final = 354.326,
      announced_sardine_tab_initial = 25.866, announced_sardine_tab_revised = 31.463,
      announced_sardine_tab_final = 31.463, announced_adult_tab = 0,
      sardine_recruits = 0.811, sardine_recruits_cv = 0.425, sardine_south_recruits = 0.85,
      sardine_south_recruits_cv = 0.887, anchovy_recruits = 118.075, anchovy_recruits_cv = 0.221,
      survey_start = 1.233, sardine_catch_before_survey = 0.013,
      anchovy_catch_before_survey = 20.777, ratio_survey = 0.0231, ratio_catch = 0.089,
      anchovy_catch_limit = 259.705 # 260.205 was caught, 0.5 of it under the anchovy TAB
    ),
    omp08 = data.table(
      year = 2007, sardine_biomass = 712.557, anchovy_biomass = 2106.273,
      announced_sardine_tac = 162.436, announced_anchovy_tac_initial = 186.942,
      announced_anchovy_tac_revised = 386.942, announced_anchovy_tac_final = 536.942,
      announced_sardine_tab_initial = 29.413, announced_sardine_tab_revised = 36.503,
      announced_sardine_tab_final = 38.503, announced_adult_tab = 10, sardine_recruits = 5.05,
      anchovy_recruits = 420.87, survey_start = 0.548, sardine_catch_before_survey = 0.28,
      anchovy_catch_before_survey = 6.159, ratio_survey = 0.031, ratio_catch = 0.0399
    ),
    omp18rev = data.table(
      year = c(2020, 2021), announced_anchovy_tac_initial = c(200, 299.7),
      announced_anchovy_tac_revised = c(350, NA), announced_anchovy_tac_final = c(350, NA),
      anchovy_catch_limit = c(290, NA)
    )
  )
}
