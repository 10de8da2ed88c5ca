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
#' | `"omp08"` | sardine, anchovy | November 2006 to 2026 | 2007-2026 |
#' | `"omp18rev"` | anchovy | November 2019 to 2040 | 2021-2040 |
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
#'   are already known. `NULL` is the paper's.
#' @eval document_settings(om_settings(), "Assumptions")
#' @return A `pelagic_om`, for [run_mse()], [om_draws()] and [om_history()]. It cannot be edited:
#'   make another, with `draws = om` to keep its draws.
#' @examples
#' operating_model("omp17")
#' operating_model("omp17", sardine = "two_stock", movement = "biomass")
#' operating_model("omp08", peak_probability = 1 / 40)
#' @export
operating_model <- function(framework = "omp17", sardine = "single", ..., draws = NULL,
                            history = NULL, known = NULL) {
  fishery <- fishery_with(check_framework(framework))
  given <- c(if (!missing(sardine)) list(sardine = sardine), list(...))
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
#' The first row needs last year's TACs unless this year's are announced.
#'
#' @param framework String: a framework of [operating_model()]. [single_stock] describes the columns
#'   for one stock.
#' @return A data.table.
#' @examples
#' str(known_values("omp17"))
#'
#' # The same model in January 2016, before any limit was set
#' january <- data.frame(
#'   year = 2016, sardine_biomass = 363.23, anchovy_biomass = 1944.258,
#'   previous_sardine_tac = 75, previous_anchovy_tac = 450
#' )
#' operating_model("omp17", known = january, start_recruitment = "curve", lead_in = 0)
#' @export
known_values <- function(framework = "omp17") {
  fishery_with(check_framework(framework))$model$known(framework)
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
past_observations <- function(x = fishery_data()) {
  x <- check_class(x, c("pelagic_om", "pelagic_data"), c("operating_model", "fishery_data"))
  past <- if (inherits(x, "pelagic_om")) real_past(x) else past_in_data(check_data(x))
  lacking <- if (inherits(x, "pelagic_om")) c("year", fishery_of(x)$memory$lacks(x)) else "year"
  as.data.table(c(
    list(year = as.integer(past$year)), filled_columns(past[!names(past) %in% lacking])
  ))
}
