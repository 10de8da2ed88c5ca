# What a fit is given but does not use; see check-unused.R.

note_idle_test <- function(plan, options, base) {
  essence <- function(options) {
    model <- species_model(plan, "sardine", options)
    fingerprint(
      list(model$data, as.list(model$parameters), options[startsWith(names(options), "slip")])
    )
  }
  if (essence(options) == essence(base)) {
    note_unused(
      "Test {.val {plan$test}} changes nothing in this fit, so it is the base case again."
    )
  }
}

note_unused_data <- function(plan) {
  data <- plan$data
  stocks <- model_stocks(plan$framework, plan$sardine)
  species <- unique(sub("_.*", "", stocks))
  fitted_years <- lapply(rlang::set_names(species), function(name) {
    species_catch(data, name, plan$final_year)$year
  })
  is_used <- function(table, name) {
    owner <- if (name %in% c("bycatch", "lengths")) "sardine" else "anchovy"
    stock <- table[["stock"]] %||% rep(owner, nrow(table))
    fitted <- switch(name,
      november = stocks,
      recruit = c(stocks, if (length(stocks) > 1) c("sardine", "sardine_west")),
      species
    )
    in_years <- mapply(`%in%`, table$year, fitted_years[sub("_.*", "", stock)])
    late <- plan$framework == "omp08" & (table[["month"]] %||% "") %in% c("sep", "octdec")
    stock %in% fitted & as.logical(in_years) & !late
  }
  # The public bycatch table of another framework is as much a choice as a table of one's own.
  other_bycatch <- length(species) > 1 && !"bycatch" %in% data$own &&
    !identical(range(data$bycatch$year), range(public_series(plan$framework)$bycatch$year))
  if (other_bycatch) {
    note_unused("{.arg data} has the public bycatch table of another {.arg framework}.")
  }
  yearly <- setdiff(data$own, "at_length")
  note_left_out(why = "this fit has no place for", rbindlist(lapply(yearly, function(name) {
    rows <- rows_at(data[[name]], which(!is_used(data[[name]], name)))
    list(
      survey = rep(name, nrow(rows)), stock = rows[["stock"]] %||% rep("", nrow(rows)),
      year = rows$year
    )
  })))
  if ("catch" %in% data$own) note_unused_catch(data$catch, length(stocks) == 3, plan$framework)
}

note_unused_catch <- function(catch, has_components, framework) {
  public <- rows_of(public_series(framework)$catch, stock = "anchovy")
  years <- catch$year[!is.na(catch$catch_0) & is_new(catch$total, public$total)]
  if (length(years) > 0) {
    note_unused(
      "The anchovy {.field total} in {.arg catch} is not used where the catch at age is given
       ({year_span(years)})."
    )
  }
  if (!has_components && !all(is.na(catch$west_share))) {
    note_unused(
      "{.field west_share} in {.arg catch} is used only with {.code sardine = \"two_stock\"}."
    )
  }
}
