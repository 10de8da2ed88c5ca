# What a rule can recall of the two species, and which of its observations can be missed.

south_african_catches <- c("sardine_catch", "sardine_directed_catch", "anchovy_catch")
area_tacs <- c("sardine_tac_west", "sardine_tac_south")

south_african_memory <- function() {
  west <- c("sardine", "sardine_west")
  anchovy_tacs <- grep("^anchovy", limit_names, value = TRUE)
  fishery_memory(
    previous = c(
      previous_sardine_tac = "sardine_tac", previous_anchovy_tac = "anchovy_tac_revised"
    ),
    catches = south_african_catches, late = c(south_african_catches, area_tacs),
    past = function(om) public_past(),
    lacks = function(om) {
      names <- if (length(om$stocks) == 1) recalled_names(fishery_of(om))
      c(
        grep("sardine|ratio", names, value = TRUE),
        if (length(om$stocks) < 3) "sardine_south_recruits",
        if (om$framework != "omp17") "sardine_west_biomass"
      )
    },
    missable = list(
      sardine_biomass = missable(
        "biomass", c("sardine_tac_initial", "sardine_tab_initial"), c(west, "sardine_south")
      ),
      sardine_west_biomass = missable("biomass", "sardine_tac_initial", west),
      anchovy_biomass = missable("biomass", anchovy_tacs, "anchovy"),
      sardine_recruits = missable("recruit", "sardine_tac", west),
      sardine_south_recruits = missable("recruit", NULL, "sardine_south"),
      anchovy_recruits = missable("recruit", anchovy_tacs[-1], "anchovy"),
      ratio_survey = missable("recruit", "sardine_tab_revised", c(west, "anchovy"), scaled = FALSE)
    )
  )
}

public_past <- function() cached("public past", past_in_data(public_series("omp17", latest = TRUE)))

# The tables of fishery_data() as a rule would have seen them, so a November's survey is in the year
# after it.
past_in_data <- function(data) {
  years <- c(data$november$year + 1, data$recruit$year, data$catch$year)
  years <- if (length(years) > 0) as.double(min(years):max(years)) else numeric()
  of <- function(table, stock, name, lag = 0) {
    rows <- rows_of(data[[table]], stock = stock)
    rows[[name]][match(years - lag, rows$year)]
  }
  november <- function(stock) of("november", stock, "biomass", 1)
  list(
    year = years,
    sardine_biomass = fcoalesce(
      november("sardine"), november("sardine_west") + november("sardine_south")
    ),
    sardine_west_biomass = november("sardine_west"), anchovy_biomass = november("anchovy"),
    sardine_recruits = of("recruit", c("sardine", "sardine_west"), "recruits"),
    sardine_south_recruits = of("recruit", "sardine_south", "recruits"),
    anchovy_recruits = of("recruit", "anchovy", "recruits"),
    survey_start = of("recruit", "anchovy", "survey_start"),
    anchovy_catch_before_survey = of("recruit", "anchovy", "catch_before_survey"),
    sardine_catch = of("catch", "sardine", "total"),
    sardine_directed_catch = of("catch", "sardine", "directed"),
    anchovy_catch = of("catch", "anchovy", "total")
  )
}

# Draws that were fitted to a user's own surveys or catches have those as their past, in place of
# the public ones.
with_fitted_past <- function(om) {
  data <- om$draws[["plan"]]$data
  if (!any(c("november", "recruit", "catch") %in% data$own)) {
    return(om)
  }
  blank <- c(public_past()[1], lapply(public_past()[-1], function(x) NA * x))
  given <- om$settings[["past"]]
  past <- overlay_years(overlay_years(blank, past_in_data(data)), given)
  past <- list2DF(lapply(past, `[`, past$year <= om$start_year))
  past <- any_scale(read_past(structure(past, from_fit = if (is.null(given)) TRUE), om))
  with_settings(om, list(past = past))
}

#' The real past, as a rule sees it
#'
#' Gives the real surveys and catches in the form in which a management procedure reads them. Pass
#' the table to [recommend_tac()] as its `history`, or use it to see what [recent()] will find for
#' the years before a projection opens.
#'
#' The columns and years are those of the `observations` of [recommend_tac()]. So for the South
#' African stocks, the biomass in the row for 2024 is the survey of November 2023. Biomass and
#' yearly catches are in thousand tonnes, and numbers of fish in billions.
#'
#' @param x Object from [operating_model()], for the years before the model's first one; or from
#'   [fishery_data()], for all the years of those South African series.
#' @return A data.table with a row for each `year`. A column that would be empty is left out.
#' @examples
#' past_observations()[year > 2019, c("year", "sardine_biomass", "anchovy_biomass")]
#' tail(past_observations(operating_model("iberian_sardine")))
#' @export
past_observations <- function(x = fishery_data(latest = TRUE)) {
  x <- check_class(x, c("pelagic_om", "pelagic_data"), c("operating_model", "fishery_data"))
  past <- if (inherits(x, "pelagic_om")) real_past(x) else past_in_data(check_data(x))
  lacking <- if (inherits(x, "pelagic_om")) c("year", fishery_of(x)$memory$lacks(x)) else "year"
  as.data.table(c(
    list(year = as.integer(past$year)), filled_columns(past[!names(past) %in% lacking])
  ))
}
