#' Survey and catch data to fit an operating model to
#'
#' Gathers and checks the tables of South African sardine and anchovy data that [condition_om()]
#' fits to. For any table that you leave out, it takes the public series that comes with the
#' package. So to add a year of data, append a row to one of those tables and pass it back.
#'
#' Biomass and catch are in thousand tonnes, and numbers of fish in billions. A year ends on 31
#' October, so 2024 runs from 1 November 2023 to 31 October 2024. Years may be skipped and optional
#' cells may be `NA`, except that every year needs a catch. A column `cv` is the coefficient of
#' variation of an estimate: its standard error divided by the estimate.
#'
#' Each table may be a data frame, the path of a file or a [data_source()]. In `november`, `recruit`
#' and `catch`, the columns `species` and `area` (`"total"`, `"west"` or `"south"`) may take the
#' place of `stock`. Or those three tables may have one row for each year, with columns for each
#' stock, such as `sardine_kt` and `sardine_cv`.
#'
#' @param framework String: `"omp17"`, `"omp08"` or `"omp18rev"`; see [operating_model()]. It
#'   chooses the package's bycatch table, which covers 1987-2006 for `"omp08"` and 2002-2011 for the
#'   others.
#' @param november Data frame of the November biomass surveys, with the columns `year`, `stock`,
#'   `biomass` and optionally `cv`. `stock` is `"sardine"`, `"anchovy"` or, for the sardine on
#'   either side of Cape Agulhas, `"sardine_west"` or `"sardine_south"`.
#' @param recruit Data frame of the mid-year recruit surveys, with the columns `year`, `stock` and
#'   `recruits`. It may also have `cv`; `survey_start`, the day on which the survey began, in months
#'   after 1 May; and `catch_before_survey`, the number of recruits caught before then. Rows for
#'   `"sardine"` and for `"sardine_west"` are treated as one series. To fit without these surveys,
#'   give a table with no rows.
#' @param catch Data frame of yearly catches, with the columns `year`, `stock` (`"sardine"` or
#'   `"anchovy"`) and `total`. For sardine, it may also have `directed`, the catch without bycatch,
#'   and `west_share`, the share taken west of Cape Agulhas. For anchovy, it may have the numbers
#'   caught at ages 0 and 1, `catch_0` and `catch_1`, which then take the place of `total`.
#' @param proportion_age1 Data frame of the share of 1-year-olds among adult anchovy in November,
#'   with the columns `year`, `proportion` and `sample_size`. To fit without it, give a table with
#'   no rows.
#' @param egg_production Data frame of anchovy spawning biomass as estimated by surveys of egg
#'   production, with the columns `year`, `ssb` and `cv`. To fit without it, give a table with no
#'   rows.
#' @param bycatch Data frame of the anchovy catch and its bycatch of sardine, with the columns
#'   `year`, `month`, `anchovy` and `sardine`. `month` is `"janmay"` (January to May), `"may"`,
#'   `"jun"`, `"jul"`, `"aug"`, `"sep"` or `"octdec"` (October to December).
#' @param latest `TRUE` or `FALSE`: whether the package's catches of both species should run up
#'   to 2023. Otherwise they end where the papers do, in 2015 for sardine and 2019 for anchovy.
#' @return A list of the six data.tables, of class `pelagic_data`.
#' @source The credits for the data, and their known gaps, are in the file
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
