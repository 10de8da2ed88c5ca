#' Is reality still inside what was tested?
#'
#' Places each survey observed since a projection opened among the surveys that it simulated,
#' survey error included. Observations outside the interval are a reason to review the operating
#' model, though one in twenty falls outside a 95% interval by chance, neighbouring years are
#' not independent, and real catches may have followed other rules than the one simulated.
#'
#' With `recruit`, this is also the OMP-18rev paper's comparison of simulated with observed
#' recruitment in the first year. Simulated recruit surveys start at the model's `survey_start`,
#' and the observations are not adjusted for their own dates.
#'
#' @param res Object from [run_mse()], with `keep = "all"`.
#' @param november,recruit Data frames or files of surveys, as for [fishery_data()], or `NULL`
#'   for none. Years outside the projection and stocks outside the model are left out, and a
#'   message names any that are not from the public series. An estimate may be 0. CVs and survey
#'   dates are not used.
#' @param level Number: the share of simulated surveys inside the interval.
#' @return A data.table of class `pelagic_reality`, with a row per `mp`, `survey`, `stock` and
#'   `year`: the `observed` value; its `percentile` (0-100, ties counting half); the simulated
#'   `lower` limit, `median` and `upper` limit; and whether it is `outside`. A survey that the
#'   model was given as known has `NA` for both verdicts. `autoplot()` draws the observations
#'   on the fan.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), seed = 1)
#' check <- reality_check(result, fishery_data()$november)
#' check[outside == TRUE]
#' autoplot(check)
#' @export
reality_check <- function(res, november = NULL, recruit = NULL, level = 0.95) {
  check_class(res, "pelagic_result", "run_mse")
  check_number(level, 0.01, 0.9999)
  given <- Filter(Negate(is.null), list(november = november, recruit = recruit))
  if (length(given) == 0) abort("Give the observed surveys, as {.arg november} or {.arg recruit}.")
  simulated <- simulated_surveys(res, names(given))
  observed <- rbindlist(Map(observed_surveys, given, names(given), list(res$om)))
  pairs <- merge(simulated, observed, by = c("survey", "stock", "year"), sort = FALSE)
  if (nrow(pairs) == 0) {
    abort("No survey is of this model's stocks in {year_span(projected_years(res$om))}.")
  }
  left <- observed[!pairs, on = c("survey", "stock", "year")]
  if (nrow(left) > 0) { # the public series may be passed whole, so their rows are not named
    public <- rbindlist(
      Map(observed_surveys, public_series("omp17")[names(given)], names(given), list(res$om))
    )
    note_left_out(left[!public, on = names(left)], "is outside this projection")
  }
  keys <- c("mp", "survey", "stock", "year")
  check <- rbindlist(lapply(split(pairs, by = keys), function(x) {
    q <- stats::quantile(x$value, 0.5 + c(-0.5, 0, 0.5) * level, names = FALSE)
    seen <- if (was_known(res$om, x[1])) NA else x$observed[1]
    c(x[1, c(keys, "observed"), with = FALSE], list(
      percentile = 100 * mean((x$value < seen) + (x$value == seen) / 2),
      lower = q[1], median = q[2], upper = q[3], outside = seen < q[1] | seen > q[3]
    ))
  }))
  shown <- rows_of(simulated, year = min(simulated$year):(max(check$year) + 2))
  setattr(check, "fan", list(
    quantiles = fan_quantiles(shown, keys, level), level = level, source = res$om$draws$source
  ))
  setattr(check, "class", c("pelagic_reality", class(check)))[]
}

simulated_surveys <- function(res, surveys) {
  future <- trajectories(res)
  rbindlist(lapply(surveys, function(survey) {
    value <- future[[if (survey == "november") "survey_biomass" else "survey_recruits"]]
    table <- data.table(mp = future$mp, survey, stock = future$stock, year = future$year, value)
    if (survey == "recruit" || length(res$om$stocks) < 3) {
      return(table)
    }
    total <- rows_of(table, stock = "sardine_west")
    south <- rows_of(table, stock = "sardine_south")$value
    rbind(set(total, j = c("stock", "value"), value = list("sardine", total$value + south)), table)
  }))
}

observed_surveys <- function(x, survey, om) {
  specs <- data_specs()[[survey]]
  # a survey may find nothing, though no fit can use that
  specs[[main_columns[[survey]]]]$above <- FALSE
  table <- read_series(x, survey, specs)
  stock <- table$stock
  if (survey == "recruit") {
    stock[stock %in% c("sardine", "sardine_west")] <- c(setdiff(om$stocks, "anchovy"), "sardine")[1]
  }
  observed <- table[[if (survey == "november") "biomass" else "recruits"]]
  data.table(survey = rep(survey, nrow(table)), stock, year = as.integer(table$year), observed)
}

# A November's survey is known under the year after it.
was_known <- function(om, x) {
  november <- x$survey == "november"
  name <- if (november) {
    aged(sub("_south", "_west", x$stock), "biomass")
  } else {
    recruit_columns(x$stock)[[1]]
  }
  !is.na(om$known[[name]][match(x$year + november, om$known$year)])
}
