# What a model knows of its first year without being told: the last real survey of its fit and,
# where no paper gives that year, stand-ins for the rest.

# The real surveys of the last November of a fit, under the names of `known`.
fitted_surveys <- function(plan) {
  past <- past_in_data(plan$data)
  lapply(past[grep("biomass", names(past))], `[`, match(plan$final_year + 1, past$year))
}

# Records them with a fit's `parameters`, in place, so that they follow into tables, mixtures and
# files.
add_last_surveys <- function(parameters, plan) {
  seen <- fitted_surveys(plan)
  seen$sardine_south_biomass <- seen$sardine_biomass - seen$sardine_west_biomass
  set(
    parameters, j = "last_survey", value = unname(unlist(seen)[joined(parameters$stock, "biomass")])
  )
  if (plan$framework == "omp17" && plan$sardine == "single") {
    west <- ifelse(parameters$stock == "sardine", seen$sardine_west_biomass, NA_real_)
    set(parameters, j = "last_west_survey", value = west)
  }
}

# The same from that record, where all the draws agree on it.
recorded_surveys <- function(parameters) {
  of <- function(stock, name = "last_survey") {
    values <- unique(stats::na.omit(parameters[[name]][parameters$stock == stock]))
    if (length(values) == 1) values else NA_real_
  }
  west <- of("sardine_west")
  list(
    sardine_biomass = fcoalesce(of("sardine"), west + of("sardine_south")),
    sardine_west_biomass = fcoalesce(west, of("sardine", "last_west_survey")),
    anchovy_biomass = of("anchovy")
  )
}

# Those that this model's rule can see. Sardine by coast are known together or not at all.
first_surveys <- function(om, surveys = recorded_surveys(om$draws$parameters)) {
  seen <- filled_columns(surveys[names(surveys) %in% observed_on(om)])
  coasts <- c("sardine_biomass", "sardine_west_biomass")
  if (length(om$stocks) == 3 && !all(coasts %in% names(seen))) seen[coasts] <- NULL
  seen
}

# The last year's catches in the history, under the names of the TACs that they stand in for.
stand_in_tacs <- function(om) {
  last <- rows_of(om$draws$history, year = om$start_year, stock = om$stocks)
  if (anyNA((last[["adult_catch"]] %||% NA) + (last[["catch_0"]] %||% NA))) {
    return(NULL)
  }
  anchovy <- last$stock == "anchovy"
  juveniles <- last$catch_0[anchovy] * column_reader(om, "anchovy")("catch_weight_0")
  typical <- function(x) round(stats::median(x), 2)
  c(
    if (!all(anchovy)) {
      list(previous_sardine_tac = typical(rowsum(last$adult_catch[!anchovy], last$draw[!anchovy])))
    },
    list(previous_anchovy_tac = typical(last$adult_catch[anchovy] + juveniles))
  )
}

is_paper_year <- function(om) om$start_year == paper_years[[om$framework]]

# NULL if the draws end in another year than the paper's, and have no catches.
usual_known <- function(om, surveys = first_surveys(om)) {
  if (is_paper_year(om)) {
    known <- papers_known(om$framework)
  } else {
    tacs <- stand_in_tacs(om)
    if (is.null(tacs)) {
      return(NULL)
    }
    # A real TAC in the model's `past` needs no stand-in.
    real <- if (!is.null(om$settings[["past"]])) {
      filled_columns(opening_values(om, link_years(real_past(om), fishery_of(om)))[names(tacs)])
    }
    tacs[names(real)] <- real
    known <- as.data.table(c(year = om$start_year + 1, tacs))
  }
  for (name in names(surveys)) set(known, 1L, name, surveys[[name]])
  known
}

# An empty column stays if, left out, it would be filled with a real survey.
own_known <- function(om) {
  usual <- usual_known(om)
  usual <- if (!is.null(usual)) check_observations(check_table(usual, known_specs(), ""), "")
  if (fingerprint(usual) != fingerprint(om$known)) known_argument(om, names(first_surveys(om)))
}

preset_known <- function(framework, start_year) {
  if (is.null(start_year)) {
    return(papers_known(framework))
  }
  usual_known(operating_model(framework, start_year = start_year))
}

# The checked table. The real survey goes into any column that a user's `known` does not have.
model_known <- function(known, om) {
  plan <- om$draws[["plan"]]
  surveys <- if (is.null(plan)) first_surveys(om) else first_surveys(om, fitted_surveys(plan))
  known <- known %||% usual_known(om, surveys) %||% abort(c(
    "These draws end in {om$start_year}, so the paper's first year does not apply.",
    i = "Give what is known of {om$start_year + 1} as {.arg known}; see {.fn known_values}."
  ))
  input <- read_known(known, om, known_specs())
  known <- input$table
  # A west survey goes only with its own total.
  own <- c(input$given, if ("sardine_biomass" %in% input$given) "sardine_west_biomass")
  first <- which(known$year == om$start_year + 1)
  for (name in setdiff(names(surveys), own)) set(known, first, name, surveys[[name]])
  check_observations(known, input$arg)
  note_simulated_survey(known[first], own, om)
  if (length(om$stocks) == 3) {
    pair <- c("sardine_biomass", "sardine_west_biomass")
    either <- !is.na(known[[pair[1]]]) | !is.na(known[[pair[2]]])
    for (name in pair) check_column(known[[name]], column(), name, input$arg, needed = either)
  }
  fixed_table(setorderv(known, "year"))
}

note_simulated_survey <- function(first, given, om) {
  tacs <- c(sardine = "announced_sardine_tac_initial", anchovy = "announced_anchovy_tac_initial")
  species <- Filter(function(name) {
    survey <- joined(name, "biomass")
    !survey %in% given && isTRUE(is.na(first[[survey]]) && is.na(first[[tacs[[name]]]]))
  }, main_stocks(om))
  if (length(species) > 0) {
    cli::cli_inform(c(
      "These draws have no one real survey of {species} for November {om$start_year}, so the first
       TAC follows a simulated one.",
      i = "If there was one, give it as {.field {joined(species, 'biomass')}} in {.arg known}."
    ), class = "pelagicmse_stand_in")
  }
}

# The defaults that follow from a model's draws and from what it knows.
own_defaults <- function(om) {
  surveys <- vapply(om$stocks, function(stock) recruit_columns(stock)[["recruits"]], "")
  is_unsurveyed <- all(is.na(vapply(surveys, known_in, 0, om = om, years = om$start_year + 1)))
  by_biomass <- identical(om$settings[["movement"]], "biomass")
  c(
    if (is_unsurveyed && !is_paper_year(om)) list(start_recruitment = "curve"),
    if (om$framework == "omp08" && !has_anchovy_mean(om)) list(anchovy_threshold = NULL),
    if (by_biomass && has_past_movement(om$draws$history)) list(movement_curve = "fitted")
  )
}

note_assumed_tacs <- function(om) {
  text <- describe_opening(om)
  if (!is.null(text)) cli::cli_inform(unname(text), class = "pelagicmse_stand_in")
}

describe_opening <- function(om) {
  tacs <- if (!is_paper_year(om)) unlist(stand_in_tacs(om))
  tacs <- tacs[which(tacs == vapply(names(tacs), known_in, 0, om = om, years = om$start_year + 1))]
  if (length(tacs) == 0) {
    return(NULL)
  }
  tacs <- toString(paste(gsub("previous_|_tac", "", names(tacs)), shown_biomass(tacs), "kt"))
  c(Assumed = paste0(
    "The catches of ", om$start_year, " (", tacs, ") stand in for that year's TACs",
    if (om$settings$start_recruitment == "curve") ", and the curve for the next recruit survey",
    ". Give real ones as `known`."
  ))
}
