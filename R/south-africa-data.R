# The tables of fishery_data() for South African sardine and anchovy.

# `tables` are those that a user has given. Any other of the usual six is the public one.
south_african_data <- function(framework, tables, latest = FALSE) {
  refuse_tables(tables, c(names(data_specs()), length_tables), framework)
  if (latest && !is.null(tables[["catch"]])) {
    abort("{.arg latest} adds to the shipped catches, so it cannot go with your own {.arg catch}.")
  }
  series <- lapply(rlang::set_names(names(data_specs())), function(name) {
    given <- tables[[name]]
    if (is.null(given)) public_series(framework, latest)[[name]] else read_series(given, name)
  })
  series <- c(series, read_sardine_lengths(tables, series$catch))
  own <- intersect(names(series), names(tables))
  do.call(new_object, c(list("pelagic_data"), series, list(own = own)))
}

# Its tables may have been edited in place, so they are checked and copied when they are used.
check_data <- function(data) {
  check_class(data, "pelagic_data", "fishery_data")
  check_data_fishery(data, "south_africa")
  tables <- data_tables(data)
  # Between them, these have both bycatch tables and both spans of catches.
  public <- list(public_series("omp17", latest = TRUE), public_series("omp08"))
  is_public <- vapply(names(tables), function(name) {
    fingerprint(tables[[name]]) %in% vapply(public, function(x) fingerprint(x[[name]]), "")
  }, TRUE)
  own <- union(data$own, names(tables)[!is_public])
  replace(south_african_data("omp17", tables), "own", list(own))
}

# The shipped catches go as far as a fit needs them.
with_catches_to <- function(data, year) {
  if ("catch" %in% data$own || year <= paper_years[["omp17"]]) {
    return(data)
  }
  replace(data, "catch", public_series("omp17", latest = TRUE)["catch"])
}

data_specs <- function() {
  cv <- column(max = 5, above = TRUE)
  biomass <- column(unit = "biomass", gaps = FALSE, above = TRUE)
  tonnage <- column(unit = "tac")
  billions <- column(billions = billion_limits[["caught"]])
  list(
    november = list(year = year_column(), stock = stock_names, biomass = biomass, cv = cv),
    recruit = list(
      year = year_column(), stock = stock_names,
      recruits = column(
        billions = billion_limits[["anchovy_recruits"]], gaps = FALSE, above = TRUE
      ),
      cv = cv, survey_start = column(max = 4), catch_before_survey = billions
    ),
    catch = list(
      year = year_column(), stock = c("sardine", "anchovy"), total = tonnage, directed = tonnage,
      west_share = column(max = 1), catch_0 = billions, catch_1 = billions
    ),
    proportion_age1 = list(
      year = year_column(), proportion = column(max = 1, gaps = FALSE),
      sample_size = column(gaps = FALSE)
    ),
    egg_production = list(
      year = year_column(), ssb = biomass, cv = column(max = 5, gaps = FALSE, above = TRUE)
    ),
    bycatch = list(
      year = year_column(), month = bycatch_months, anchovy = tonnage,
      sardine = column(unit = "bycatch")
    )
  )
}

# Whose the `used` tables of checked `data` are.
data_origin <- function(data, used) {
  own <- intersect(used, data$own)
  public <- setdiff(used, own)
  if (length(own) == 0 || length(public) == 0) {
    return(if (length(own) == 0) "public data" else "your data")
  }
  paste0("your data (", toString(own), ") and the public South African ", toString(public))
}

# Tables that were left out are the shipped ones, which would be quite wrong for another stock.
note_blend <- function(data, used) {
  public <- setdiff(used, data$own)
  if (length(public) > 0 && length(data$own) > 0) {
    cli::cli_inform(c(
      "Beside your {.arg {data$own}}, this uses the shipped South African {.arg {public}}.",
      i = "Give your own to {.fn fishery_data}. For another stock, see {.code ?single_stock_fit}."
    ), class = "pelagicmse_blended_data")
  }
}

fitted_tables <- function(framework, data) {
  setdiff(names(data_tables(data)), if (framework == "omp18rev") c("bycatch", length_tables))
}
