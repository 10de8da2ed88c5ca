#' A rule's memory
#'
#' Inside a procedure of your own, `recent()` gives the last few years of any observation, of the
#' rule's own limits or of the catches. It works alike in [run_mse()] and [recommend_tac()].
#'
#' @section What it can give:
#' * Any observation of [recommend_tac()] or [single_stock_rules], in the year that the rule saw it.
#'   So the last column of `"sardine_biomass"` is `obs$sardine_biomass`, last November's survey.
#' * Any limit of [catch_limits()], such as `"sardine_tac"`, `"anchovy_tac_revised"` or `"tac"`.
#'   With two areas or components there are also `"sardine_tac_west"` and `"sardine_tac_south"`.
#' * The landings, in kt: `"anchovy_catch"`, `"sardine_catch"` with its bycatch,
#'   `"sardine_directed_catch"` without it, or a single stock's `"catch"`.
#'
#' A value is `NA` where there was no survey, where the past is not known, and where it has still to
#' come. This year's catch is always still to come, as are its limits and its recruit survey in
#' January. At mid-year, January's limits are there under their names that end in `_initial`. For
#' the last `n` finished years of a catch, put `previous_` in front of its name, as in
#' `"previous_anchovy_catch"`. `"previous_sardine_tac"` and the like do that for the TACs.
#'
#' @section Before the projection:
#' The years before a model's first one are real, and the same in every replicate.
#' [past_observations()] shows them. A South African model has the public surveys and catches, or
#' those that its draws were fitted to. A single stock has the catches of its `history`, and as
#' its estimates that history's biomass times `biomass_bias`, with the median taken over any draws.
#'
#' To add to those years or change them, give `operating_model(past = )` a table like
#' [recommend_tac()]'s `history`. No past TACs are shipped, so a rule that looks back at them needs
#' this.
#'
#' @param obs The first argument of your `january` or `mid_year` function.
#' @param name String: an observation, a limit or a catch.
#' @param n Integer: the number of years, counting this one.
#' @return A numeric matrix with a row for each replicate and a column for each of the last `n`
#'   years, this one last. The columns are named by year. In advice there is one row, so take
#'   several of its columns with `drop = FALSE`.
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
  values <- matrix(NA_real_, memory$n, n, dimnames = list(NULL, years))
  for (i in seq_len(n)) values[, i] <- memory$recall(name, years[i]) %||% NA_real_
  if (is.null(memory$rows)) values else values[memory$rows, , drop = FALSE]
}

has_memory <- function(mp) mp$rule == "custom" && "recent" %in% words_of_rule(mp)

# `recall(name, year)` gives a value for all replicates or one for each, or NULL for none.
with_memory <- function(obs, year, n, names, recall) {
  attr(obs, "memory") <- list(year = year, n = n, names = names, recall = recall)
  obs
}

# Replicate `i` of each of a rule's arguments.
only <- function(inputs, i) {
  lapply(inputs, function(x) {
    memory <- attr(x, "memory")
    structure(lapply(x, `[`, i), memory = if (!is.null(memory)) replace(memory, "rows", i))
  })
}

# The limits that stand when the mid-year decision is taken.
first_limits <- function(decision, fishery) decision$limit[fishery$rules$limits$stage == "january"]

# `lived` has a list of columns for each projected year so far, the first of which is `first`.
simulated_recall <- function(lived, first, past, previous) {
  force(lived)
  function(name, year) {
    i <- year - first + 1
    if (i < 1) {
      return(past[[name]][match(year, past$year)])
    }
    later <- names(previous)[previous == name]
    lived[[i]][[name]] %||% if (i < length(lived) && length(later) > 0) lived[[i + 1]][[later]]
  }
}
