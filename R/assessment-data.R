#' Survey and catch data to fit an operating model to
#'
#' Gathers and checks the tables that [condition_om()] uses. A table left out is the
#' public series shipped with the package, so the way to add a year is to append a row
#' to a shipped table and pass it back. Years may be skipped and optional cells may be
#' `NA`, except that every year needs a catch. Biomass and catch are in thousand tonnes
#' and numbers in billions; year `y` ends on 31 October `y`.
#'
#' Each table may be a data frame, the path of a file or a [data_source()]. In the first three,
#' `species` and `area` (`"total"`, `"west"` or `"south"`) may take the place of `stock`. Or they
#' may have a row per year and columns for each stock, such as `sardine_kt` and `sardine_cv`.
#'
#' @param framework String: `"omp17"`, `"omp08"` or `"omp18rev"`. It selects the shipped
#'   bycatch table (1987-2006 for `"omp08"`, else 2002-2011).
#' @param november Data frame of November surveys: `year`, `stock`, `biomass` and
#'   optionally `cv`. `stock` is `"sardine"`, `"sardine_west"`, `"sardine_south"` or
#'   `"anchovy"`.
#' @param recruit Data frame of recruit surveys: `year`, `stock`, `recruits` and optionally
#'   `cv`, `survey_start` (months after 1 May) and `catch_before_survey`. Rows for
#'   `"sardine"` and `"sardine_west"` are one series. A table with no rows leaves them out.
#' @param catch Data frame: `year`, `stock` (`"sardine"` or `"anchovy"`), `total`, and
#'   optionally `directed` and `west_share` (sardine) or the numbers caught at age,
#'   `catch_0` and `catch_1` (anchovy; they take the place of `total`).
#' @param proportion_age1 Data frame of the share of 1-year-olds among adult anchovy in
#'   November: `year`, `proportion`, `sample_size`. A table with no rows leaves it out.
#' @param egg_production Data frame of anchovy spawning biomass from egg production:
#'   `year`, `ssb`, `cv`. A table with no rows leaves it out.
#' @param bycatch Data frame of the anchovy catch and its sardine bycatch: `year`, `month`
#'   (`"janmay"`, `"may"`, `"jun"`, `"jul"`, `"aug"`, `"sep"`, `"octdec"`), `anchovy`,
#'   `sardine`.
#' @param latest Flag: give the shipped catches of both species up to 2023. Otherwise they end with
#'   the papers, in 2015 for sardine and 2019 for anchovy.
#' @return A list of the six data.tables, of class `pelagic_data`.
#' @source Credits and known gaps are in
#'   `system.file("extdata", "README.md", package = "pelagicmse")`.
#' @examples
#' data <- fishery_data(latest = TRUE)
#' tail(data$catch)
#' revised <- data$november[!(year == 1984 & stock == "sardine")]
#' fishery_data(november = revised)
#' @export
fishery_data <- function(framework = "omp17", november = NULL, recruit = NULL, catch = NULL,
                         proportion_age1 = NULL, egg_production = NULL, bycatch = NULL,
                         latest = FALSE) {
  check_choice(framework, frameworks)
  if (check_flag(latest) && !is.null(catch)) {
    abort("{.arg latest} adds to the shipped catches, so it cannot go with your own {.arg catch}.")
  }
  specs <- data_specs()
  given <- mget(names(specs))
  tables <- Map(function(table, name) {
    if (is.null(table)) public_series(framework, latest)[[name]] else read_series(table, name)
  }, given, names(given))
  own <- names(Filter(Negate(is.null), given))
  do.call(new_object, c(list("pelagic_data"), tables, list(own = own)))
}

# Its tables may have been edited in place, so they are checked and copied when they are used.
check_data <- function(data) {
  check_class(data, "pelagic_data", "fishery_data")
  tables <- data[names(data_specs())]
  # Between them, these have both bycatch tables and both spans of catches.
  public <- list(public_series("omp17", latest = TRUE), public_series("omp08"))
  is_public <- vapply(names(tables), function(name) {
    fingerprint(tables[[name]]) %in% vapply(public, function(x) fingerprint(x[[name]]), "")
  }, TRUE)
  replace(do.call(fishery_data, tables), "own", list(union(data$own, names(tables)[!is_public])))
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

#' @export
print.pelagic_data <- function(x, ...) {
  own <- check_data(x)$own
  cat("<fishery data>\n")
  for (name in names(data_specs())) {
    years <- x[[name]]$year
    span <- if (length(years) > 0) paste(range(years), collapse = "-") else "none"
    origin <- if (name %in% own) "yours" else "public"
    cat(sprintf("  %-16s %3d rows  %-9s  %s\n", name, length(years), span, origin))
  }
  invisible(x)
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
      i = "Give your own to {.fn fishery_data}. For another stock, see {.code ?single_stock}."
    ), class = "pelagicmse_blended_data")
  }
}

fitted_tables <- function(framework) {
  setdiff(names(data_specs()), if (framework == "omp18rev") "bycatch")
}
