#' A rule's memory
#'
#' Call `recent()` inside a procedure of your own (see [custom_procedures]) to get the last few
#' years of an observation, of the rule's own catch limits or of the catches. A rule can then
#' average its surveys, for example, or follow their trend. It works in the same way in a simulation
#' by [run_mse()] and in real advice from [recommend_tac()].
#'
#' @section What it can give:
#' * Any observation that is listed in [recommend_tac()] or [single_stock_rules], under the year in
#'   which the rule saw it. So the last column of `"sardine_biomass"` is the same as
#'   `obs$sardine_biomass`, which is last November's survey.
#' * Any limit that is listed in [catch_limits()], such as the total allowable catches (TACs)
#'   `"sardine_tac"`, `"anchovy_tac_revised"` or `"tac"`. Where the rule has two areas, or the model
#'   two sardine components, there are also `"sardine_tac_west"` and `"sardine_tac_south"`.
#' * The landings, in thousand tonnes. These are `"anchovy_catch"`; `"sardine_catch"`, which
#'   includes bycatch; `"sardine_directed_catch"`, which does not; or a single stock's `"catch"`.
#'
#' A value is `NA` where there was no survey, where the past is not known, and where it is still to
#' come. This year's catch is always still to come, and in January so are this year's limits and
#' recruit survey. At mid-year, January's limits are there under the names that end in `_initial`.
#'
#' To get the last `n` finished years of a catch, put `previous_` in front of its name, as in
#' `"previous_anchovy_catch"`. Names such as `"previous_sardine_tac"` do the same for the TACs.
#'
#' @section Before the projection:
#' The years before an operating model's first one are real, and so are the same in every replicate
#' (simulated future). [past_observations()] shows them. A South African model has the public
#' surveys and catches, or those that its draws were fitted to. A single stock has the catches in
#' its `history`. Its past estimates of biomass are that history's biomass times `biomass_bias`,
#' with the median taken over any draws.
#'
#' To add to those years or change them, give `operating_model(past = )` a table like the `history`
#' of [recommend_tac()]. The package has no series of past TACs, so a rule that looks back at them
#' needs such a table.
#'
#' @param obs List of observations: the first argument of your `january` or `mid_year` function.
#' @param name String: the name of an observation, a limit or a catch.
#' @param n Integer: the number of years, counting this one.
#' @return A numeric matrix with a row for each replicate and a column for each of the last `n`
#'   years, with this year last. The columns are named by year. In real advice the matrix has only
#'   one row, so use `drop = FALSE` when you take several of its columns, or R will turn it into a
#'   vector.
#' @examples
#' january <- function(obs, share) {
#'   smooth <- rowMeans(recent(obs, "anchovy_biomass", 3), na.rm = TRUE)
#'   list(anchovy_tac_initial = pmin(share * smooth, 350))
#' }
#' mp <- management_procedure("custom", january = january, share = 0.1, species = "anchovy")
#' run_mse(operating_model("omp18rev"), mp, seed = 1)
#'
#' # January 2022 had no survey from the November before.
#' real <- past_observations()[, c("year", "anchovy_biomass")]
#' recommend_tac(mp, real[year == 2022], history = real[year < 2022])
#' @export
recent <- function(obs, name, n) {
  check_given(obs, "obs")
  memory <- attr(obs, "memory") %||% abort(
    "{.arg obs} must be what {.fn run_mse} or {.fn recommend_tac} passed to your function."
  )
  check_choice(name, memory$names)
  years <- memory$year - (check_whole(n, 1, 1000) - 1L):0
  rows <- memory$rows
  values <- matrix(NA_real_, length(rows %||% seq_len(memory$n)), n, dimnames = list(NULL, years))
  for (i in seq_len(n)) {
    found <- memory$recall(name, years[i])
    if (length(found) > 1 && !is.null(rows)) found <- found[rows]
    if (!is.null(found)) values[, i] <- found
  }
  values
}

# `obs` as a rule is given it. `recall(name, year)` gives a value for all replicates or one for
# each, or NULL for none. Any `forecast()` gives what a forecast starts from.
with_memory <- function(obs, year, n, names, recall, forecast = NULL) {
  attr(obs, "memory") <- list(
    year = year, n = n, names = names, recall = recall, forecast = forecast
  )
  strict_list(obs)
}

# Which limits stand when the mid-year decision is taken.
is_set_first <- function(fishery) fishery$rules$limits$stage == "january"

# The memory of a projection that opens in the year `first`. Given the tables that are `shown` at
# each decision in turn, it returns that decision's recall(). Finished years are only ever added to,
# so none is copied.
simulated_memory <- function(first, past, previous, opening) {
  lived <- list()
  latest <- NULL
  function(shown, is_mid_year) {
    if (!is_mid_year && !is.null(latest)) lived[[length(lived) + 1]] <<- c(shown$limits, latest)
    now <- latest <<- if (is_mid_year) {
      c(latest, shown$seen, shown$limits)
    } else {
      c(if (is.null(latest)) opening, shown$seen, shown$late)
    }
    ended <- length(lived)
    of <- function(i) if (i > ended) now else lived[[i]]
    function(name, year) {
      i <- year - first + 1
      if (i < 1) {
        return(past[[name]][match(year, past$year)])
      }
      later <- if (i <= ended) names(previous)[previous == name]
      of(i)[[name]] %||% if (length(later) > 0) of(i + 1)[[later]]
    }
  }
}
