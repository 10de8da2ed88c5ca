#' Is reality still inside what was tested?
#'
#' A management procedure has been tested only on the futures that its operating model could
#' produce. This check places each real survey since the projection opened among the surveys that
#' were simulated for the same year, survey error included.
#'
#' Observations outside the simulated interval are a reason to review the operating model. But one
#' in twenty falls outside a 95% interval by chance, neighbouring years are not independent, and the
#' real catches may have followed another rule than the one that was simulated.
#'
#' With `recruit`, the check also compares simulated with observed recruitment, as the OMP-18rev
#' paper (see [pelagicmse-package]) does for its first year. Every simulated recruit survey starts
#' on the model's `survey_start`, and the real ones are not adjusted for their own dates.
#'
#' @param res Object from [run_mse()], run with `keep = "all"`. Simulated surveys that were missed
#'   under a scenario are left out.
#' @param november,recruit Data frames or paths of files: the real November biomass surveys
#'   (thousand tonnes) and recruit surveys (billions), laid out as for [fishery_data()]. `NULL`
#'   gives none. Years outside the projection and stocks outside the model are left out, and a
#'   message names any of those that are not from the public series. An estimate may be 0.
#'   Coefficients of variation and survey dates are not used.
#' @param biomass Another name for `november`. For a single stock, this table has the columns `year`
#'   and `biomass`, the estimate on the model's survey date in that year. `recruit` has `year` and
#'   `recruits`.
#' @param level Number: the share of the simulated surveys that the interval holds.
#' @return A data.table of class `pelagic_reality`, with a row for each procedure (`mp`), `survey`,
#'   `stock` and `year`. It has the `observed` value; its `percentile` among the simulated surveys,
#'   from 0 to 100, with ties counting half; the simulated `lower` limit, `median` and `upper`
#'   limit; and whether the observation is `outside` those limits. For a survey that the model was
#'   given as already known, `percentile` and `outside` are `NA`. `autoplot()` draws the
#'   observations over the range of the simulated surveys.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), seed = 1)
#' check <- reality_check(result, fishery_data()$november)
#' check[outside == TRUE]
#' autoplot(check)
#' @export
reality_check <- function(res, november = NULL, recruit = NULL, level = 0.95, biomass = NULL) {
  check_class(res, "pelagic_result", "run_mse")
  check_number(level, 0.01, 0.9999)
  if (!is.null(november) && !is.null(biomass)) abort("Give {.arg november} or {.arg biomass}.")
  surveys <- fishery_of(res$om)$surveys
  given <- rlang::set_names(list(november %||% biomass, recruit), names(surveys$titles))
  given <- Filter(Negate(is.null), given)
  if (length(given) == 0) {
    args <- names(surveys$titles)
    abort("Give the observed surveys, as {.arg {args[1]}} or {.arg {args[2]}}.")
  }
  read <- function(tables) {
    rbindlist(Map(surveys$read, tables, names(tables), list(res$om)), idcol = "survey")
  }
  simulated <- stats::na.omit(simulated_surveys(res, names(given)))
  observed <- read(given)
  pairs <- merge(simulated, observed, by = c("survey", "stock", "year"), sort = FALSE)
  if (nrow(pairs) == 0) {
    abort("No survey is of this model's stocks in {year_span(projected_years(res$om))}.")
  }
  left <- observed[!pairs, on = c("survey", "stock", "year")]
  if (nrow(left) > 0) { # the public series may be passed whole, so their rows are not named
    public <- read(Filter(length, lapply(rlang::set_names(names(given)), surveys$public)))
    if (nrow(public) > 0) left <- left[!public, on = names(left)]
    note_left_out(
      left, paste0("is outside this projection", if (misses_surveys(res$om)) ", or missed in it,")
    )
  }
  keys <- c("mp", "survey", "stock", "year")
  check <- rbindlist(lapply(split(pairs, by = keys), function(x) {
    q <- stats::quantile(x$value, 0.5 + c(-0.5, 0, 0.5) * level, names = FALSE)
    kind <- if (x$survey[1] == "recruit") "recruit" else "biomass"
    was_known <- surveys$was_known(res$om, kind, x$stock[1], x$year[1])
    seen <- if (was_known) NA else x$observed[1]
    c(x[1, c(keys, "observed"), with = FALSE], list(
      percentile = 100 * mean((x$value < seen) + (x$value == seen) / 2),
      lower = q[1], median = q[2], upper = q[3], outside = seen < q[1] | seen > q[3]
    ))
  }))
  shown <- rows_of(simulated, year = min(simulated$year):(max(check$year) + 2))
  setattr(check, "fan", list(
    quantiles = fan_quantiles(shown, keys, level), level = level, source = res$om$draws$source,
    fishery = fishery_of(res$om)$name
  ))
  setattr(check, "class", c("pelagic_reality", class(check)))[]
}

# The biomass survey of a stock with components is their sum.
simulated_surveys <- function(res, surveys) {
  future <- trajectories(res)
  main <- fishery_of(res$om)$model$reported(res$om)[res$om$stocks]
  rbindlist(lapply(surveys, function(survey) {
    value <- future[[if (survey == "recruit") "survey_recruits" else "survey_biomass"]]
    table <- data.table(mp = future$mp, survey, stock = future$stock, year = future$year, value)
    totals <- lapply(if (survey != "recruit") setdiff(main, names(main)), function(total) {
      parts <- lapply(names(which(main == total)), function(part) rows_of(table, stock = part))
      sum <- Reduce(`+`, lapply(parts, `[[`, "value"))
      set(parts[[1]], j = c("stock", "value"), value = list(total, sum))
    })
    rbindlist(c(totals, list(table)))
  }))
}
