# Fits South African sardine and anchovy, each apart, and ties their draws together.

species_arguments <- c(
  "sardine", "test", "sardine_curve", "anchovy_curve", "sigma_r", "anchovy_length_sd",
  "sardine_november_phi2"
)

condition_species <- function(framework, data, final_year, given, sampling) {
  check_names(given, species_arguments, "condition_om() for a South African model")
  sardine <- given[["sardine"]] %||% "single"
  check_structure(framework, sardine, "sardine" %in% names(given))
  data <- check_data(data)
  test <- check_test(given[["test"]] %||% "base", data)
  plan <- list(
    framework = framework, sardine = sardine, data = data, test = test,
    final_year = final_year %||% as.integer(default_final_year(framework, data))
  )
  plan$data <- with_catches_to(data, plan$final_year)
  options <- list(
    sardine = sardine_options(test, given[["sardine_curve"]], given[["sigma_r"]]),
    anchovy = anchovy_options(framework, given[["anchovy_curve"]], given[["anchovy_length_sd"]])
  )
  options$sardine$november_phi2 <- fitted_november_phi2(given[["sardine_november_phi2"]], plan)
  if (framework == "omp18rev") {
    if (!identical(options$sardine, base_options("sardine"))) {
      abort(c(
        "{.val omp18rev} has no sardine.",
        i = "Leave out {.arg {c('test', 'sardine_curve', 'sigma_r', 'sardine_november_phi2')}}."
      ))
    }
    options$sardine <- NULL
  }
  check_lengths_apply(plan)
  if (test != "base") {
    base <- sardine_options("base", given[["sardine_curve"]], given[["sigma_r"]])
    base$november_phi2 <- options$sardine$november_phi2
    note_idle_test(plan, options$sardine, base)
  }
  note_unused_data(plan)
  note_blend(data, fitted_tables(framework, data))
  models <- Map(species_model, names(options), options, MoreArgs = list(plan = plan))
  joint_fit(plan, lapply(models, assess, plan, sampling))
}

# NULL if it is that of the recruit survey. The paper's own years keep the printed value.
fitted_november_phi2 <- function(given, plan) {
  is_later <- plan$framework == "omp17" && plan$final_year > paper_years[["omp17"]]
  or_null(a_number(0, 10))(given, "sardine_november_phi2") %||% if (is_later) smaller_phi2
}

anchovy_options <- function(framework, curve, length_sd) {
  options <- base_options("anchovy")
  options$curve <- check_choice(curve %||% options$curve, fitted_curves, "anchovy_curve")
  if (!is.null(length_sd)) {
    if (framework == "omp08") {
      abort("{.arg anchovy_length_sd} has no effect: all adult anchovy spawn in {.val omp08}.")
    }
    options$length_sd <- check_number(length_sd, 0, 3, arg = "anchovy_length_sd")
  }
  options
}

default_final_year <- function(framework, data) {
  if (!"catch" %in% data$own && max(data$catch$year) < latest_year) {
    return(paper_years[[framework]])
  }
  catch <- rows_of(data$catch, stock = model_stocks(framework, "single"))
  min(tapply(catch$year, catch$stock, max), 3000)
}

# A fit that an earlier release stored may lack some of today's options.
species_model <- function(plan, species, options, ahead = 0) {
  options <- utils::modifyList(base_options(species), options)
  stocks <- model_stocks(plan$framework, plan$sardine)
  own <- stocks[is_sardine(stocks) == (species == "sardine")]
  assessment_model(own, plan$framework, plan$data, plan$final_year, options, ahead)
}

# The options that one species was fitted with. Releases up to 0.2.0 did not record `phi2`.
fitted_options <- function(fit, species) {
  anchovy <- framework_settings(fit$plan$framework)$anchovy_phi2
  released <- list(phi2 = if (species == "sardine") printed_phi2 else anchovy)
  utils::modifyList(released, fit$assessments[[species]]$options)
}

joint_fit <- function(plan, parts) {
  draws <- bind_draws(lapply(parts, `[[`, "draws"))
  draws <- add_joint_statistics(draws, plan$data, plan$framework)
  add_last_surveys(draws$parameters, plan)
  origin <- data_origin(plan$data, fitted_tables(plan$framework, plan$data))
  source <- paste0(
    "pelagicmse's own fit to ", origin, if (plan$test != "base") paste(", test", plan$test)
  )
  new_fit(plan, parts, draws, source, "not the official assessment")
}
