# What a South African fit assumed, for reports.

# As recorded_notes(). A mixture keeps no record, so that of a shipped mixture is in a file beside
# the words.
fit_notes <- function(om) {
  if (!is.null(om$draws[["assessments"]])) {
    return(recorded_notes(om))
  }
  notes <- word_file(paste0(om$framework, "-fit"))
  if (is.null(notes) || "draws" %in% names(structure_arguments(om))) {
    return(list())
  }
  lapply(split(notes, in_order(notes$species)), function(x) as.list(x[c("topic", "text")]))
}

species_notes <- function(fit, species) {
  assessment <- fit$assessments[[species]]
  list(
    Data = data_notes(assessment, species, fit$plan),
    Fixed = fixed_notes(assessment, species, fitted_options(fit, species))
  )
}

data_notes <- function(assessment, species, plan) {
  seen <- assessment$surveys
  in_years <- function(years) {
    years <- years[lengths(years) > 0]
    sprintf("%s (%s)", words_for(names(years), "survey"), vapply(years, year_span, ""))
  }
  fitted <- split(seen$year, in_order(seen$survey))
  unused <- lapply(rlang::set_names(names(fitted)), function(survey) {
    table <- plan$data[[survey]]
    setdiff(table$year[startsWith(table[["stock"]] %||% species, species)], fitted[[survey]])
  })
  sampled <- samples_in_words(assessment)
  n_aged <- if (species == "anchovy") assessment$n_observations - nrow(seen) else 0
  c(
    paste0("Fitted to ", listed(c(
      in_years(fitted), sampled,
      if (n_aged > 0) paste("the proportion aged 1 in", counted(n_aged, "year"))
    )), if (length(sampled) == 0) ", with no length data", "."),
    sprintf("The catches of %s are taken as known.", year_span(assessment$annual$year)),
    if (any(lengths(unused) > 0)) {
      paste0("Left out, as outside those years: ", listed(in_years(unused)), ".")
    }
  )
}

fixed_notes <- function(assessment, species, options) {
  # A variance that was to be estimated, but had no survey, is 0.
  added <- fcoalesce(as.double(options$lambda2), 0)
  values <- c(
    sigma_r = options$sigma_r, s_cor = 0, lambda2_november = added[1], lambda2_recruit = added[2]
  )
  values <- values[!names(values) %in% assessment$estimates$parameter]
  curve <- words_for(options$curve, "fitted_curve", otherwise = words_for(options$curve, "curve"))
  rises <- c("age 0", "older fish")[options$m_rises > 0]
  c(
    paste0("Stock-recruit curve: ", curve, "."),
    paste0(
      "Natural mortality is ", options$m[1], " a year at age 0 and ", options$m[2], " after that",
      if (length(rises) > 0) paste(", with an estimated rise after 2000 for", listed(rises)), "."
    ),
    paste0("The ", paste(collapse = "; the ", c(
      sprintf("%s is %s", words_for(names(values), "parameter"), values),
      paste("variance of the surveys' yearly acoustic bias is", options$phi2),
      sprintf("November survey has %s in its place", options[["november_phi2"]])
    )), "."),
    slippage_note(options),
    unname(vocabulary("fixed")[if (is.null(assessment[["growth"]])) species else "lengths"])
  )
}

slippage_note <- function(options) {
  if (options$slippage > 0) {
    paste0(
      "A further ", 100 * options$slippage, "% of the catch is slipped and dies",
      if (options$slippage_small) ", all at age 0",
      if (is.finite(options$slippage_below)) {
        paste(", while the TAC is under", options$slippage_below, "kt")
      },
      "."
    )
  }
}
