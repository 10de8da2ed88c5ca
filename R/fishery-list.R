# The fisheries, and the two functions that choose among them. No other file knows more than one.

fisheries <- local({
  cached <- NULL
  function() {
    if (is.null(cached)) {
      cached <<- list(south_africa = south_africa(), single_stock = single_stock())
    }
    cached
  }
})

check_framework <- function(framework) check_choice(framework, of_fisheries(~ .x$frameworks))

#' Define an operating model
#'
#' An operating model is the simulated truth: posterior draws, and the assumptions by which
#' surveys see the stocks and the fleet turns limits into catches. `vignette("model-reference")`
#' gives the equations.
#'
#' `"single_stock"` is any one stock, from your own tables, and `"iberian_sardine"` is an example of
#' it. Both are described in [single_stock]. The rest of this page is about South African sardine
#' and anchovy, for which each framework is one paper's set of defaults.
#'
#' | framework | stocks | projection | horizon |
#' |---|---|---|---|
#' | `"omp17"` | sardine (one or two components), anchovy | November 2015 to 2036 | 2017-2036 |
#' | `"omp17"` with `start_year = 2023` | the same | November 2023 to 2044 | 2025-2044 |
#' | `"omp08"` | sardine, anchovy | November 2006 to 2026 | 2007-2026 |
#' | `"omp18rev"` | anchovy | November 2019 to 2040 | 2021-2040 |
#'
#' The public data have no TAC for 2023 and no recruit survey after 2016. So in the 2023 models the
#' catches of 2023 stand in for the TACs that the first year's limits may not fall far below, and
#' the opening recruits come from the stock-recruit curve. Their unfished sardine grow well past
#' anything seen since 2005, so test procedures with
#' `recruitment_period = list(sardine = 2005:2022)` as well. `vignette("today")` shows both.
#'
#' Any model can be given a `scenario`, which changes chosen years and stocks; see [scenarios].
#'
#' The shipped draws are this package's own fit to public data, not the official assessment.
#' In the two-component fit, movement is only weakly determined, as the parasite data are
#' not public. The `"omp08"` draws mix `sigma_r` of 0.5 and 0.6 equally, as that paper does.
#'
#' @param framework String: `"omp17"`, `"omp08"`, `"omp18rev"`, `"single_stock"` or
#'   `"iberian_sardine"`.
#' @param sardine String: `"single"` or, for `"omp17"`, `"two_stock"`. If left out it
#'   follows `draws`.
#' @param ... Assumptions, by name; see below. One that has no effect on the chosen model
#'   is an error, or is named in a message.
#' @param draws `NULL` for the shipped draws; or an object from [read_draws()], [condition_om()],
#'   [mix_draws()] or `operating_model()`; or a data frame like [om_draws()]. The projection
#'   opens in the last November of their history. A mixture of models brings their assumptions
#'   along, and a single model only its draws.
#' @param history Data frame like [om_history()], to go with a data frame of `draws`.
#' @param known Data frame or file like [known_values()]: limits and surveys of the first years that
#'   are already known. `NULL` is the paper's or, in another year, the stand-ins described above.
#'   The last real survey of a fit is added, unless the table has a column for it.
#' @param start_year Integer: the November in which the projection opens. The shipped `"omp17"`
#'   draws end in 2015 or 2023. `NULL` is the paper's year, or the last year of `draws`.
#' @eval document_settings(om_settings(), "Assumptions")
#' @return A `pelagic_om`, for [run_mse()], [om_draws()] and [om_history()]. It cannot be edited:
#'   make another, with `draws = om` to keep its draws.
#' @examples
#' operating_model("omp17")
#' operating_model("omp17", start_year = 2023, recruitment_period = list(sardine = 2005:2022))
#' operating_model("omp17", sardine = "two_stock", movement = "biomass")
#' operating_model("omp08", peak_probability = 1 / 40)
#' @export
operating_model <- function(framework = "omp17", sardine = "single", ..., draws = NULL,
                            history = NULL, known = NULL, start_year = NULL) {
  fishery <- fishery_with(check_framework(framework))
  given <- c(if (!missing(sardine)) list(sardine = sardine), list(...))
  given$start_year <- start_year
  fishery$model$make(framework, given, draws, history, known)
}

#' What is already known of a projection's first years
#'
#' An assessment ends in November, but by the time procedures are tested the next year's
#' limits have been set and its recruit survey run. An operating model takes these as
#' data: every value in the table replaces the simulated one, under every procedure, and
#' `NA` leaves it to be simulated. This function returns each paper's table, as a pattern
#' for `operating_model(known = )` in any other start year.
#'
#' There is one row per year, from the year after the draws' last November. The columns are
#' those of [recommend_tac()]'s `observations` (so a row's biomass is the survey of the
#' November before), and:
#' * `sardine_recruits_cv`, `sardine_south_recruits_cv`, `anchovy_recruits_cv` and
#'   `sardine_catch_before_survey`, for the opening recruitment;
#' * `anchovy_catch_limit`: the most that the fleet took of the anchovy TAC, kt. The model's
#'   `anchovy_tab` is caught on top, so the 259.705 of 2016 gives the 260.205 kt that was landed.
#'
#' The first row needs last year's TACs unless this year's are announced. It need not have the
#' November survey: draws from [condition_om()] bring their last one. To have that survey simulated,
#' give its column with `NA`.
#'
#' @param framework String: a framework of [operating_model()]. [single_stock] describes the columns
#'   for one stock.
#' @param start_year Integer: the year of a South African preset, for the table that its model
#'   holds. `NULL` is the paper's table.
#' @return A data.table.
#' @examples
#' str(known_values("omp17"))
#' known_values("omp17", start_year = 2023)
#'
#' # The same model in January 2016, before any limit was set
#' january <- data.frame(
#'   year = 2016, sardine_biomass = 363.23, anchovy_biomass = 1944.258,
#'   previous_sardine_tac = 75, previous_anchovy_tac = 450
#' )
#' operating_model("omp17", known = january, start_recruitment = "curve", lead_in = 0)
#' @export
known_values <- function(framework = "omp17", start_year = NULL) {
  fishery_with(check_framework(framework))$model$known(framework, start_year)
}

#' The real past, as a rule sees it
#'
#' A table of real surveys and catches with the columns and years of [recommend_tac()]'s
#' `observations`, so a row's biomass is the survey of the November before. Use it as `history`, or
#' to see what [recent()] finds before a projection opens.
#'
#' @param x Object from [operating_model()], for the years before its first one; or from
#'   [fishery_data()], for all the years of those South African series.
#' @return A data.table with a row per `year`. It has no column that would be empty.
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
