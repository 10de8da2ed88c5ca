#' Performance statistics, with their standard errors
#'
#' Sums up how each management procedure performed on each stock: how likely the stock was to fall
#' too low, how much was caught, and how steady the catch was. Each statistic comes with its Monte
#' Carlo standard error, which says how precisely the simulation has measured it.
#'
#' Every statistic covers the operating model's *horizon*, the years over which performance is
#' measured (2017-2036 for `"omp17"`, or 2025-2044 if it starts in 2023). It is worked out for each
#' *replicate*, or simulated future, and then averaged over the replicates, except for
#' `median_catch` and `risk_over_unfished`. So `risk`, which is 1 or 0 in a replicate, becomes a
#' probability. To define a risk of your own, see [risk_limit()]; each limit of a run is
#' a statistic under its name. To add other periods or statistics, see [custom_statistic()].
#'
#' @section The statistics:
#' A stock gets only those that make sense for it. Catches and biomass are in thousand tonnes (kt).
#' The *threshold* is the biomass below which a stock counts as too low, and the *carrying capacity*
#' is the biomass at which it would settle with no fishing. A TAC is a total allowable catch.
#'
#' | statistic | its value in one replicate |
#' |---|---|
#' | `risk` | 1 if the stock is below its threshold in at least one year, and otherwise 0 |
#' | `share_below` | the share of years in which it is below the threshold |
#' | `max_annual_risk` | 1 if it is below the threshold in the year in which most replicates are |
#' | `longest_below` | the longest run of years below the threshold |
#' | `average_catch` | the mean yearly directed catch, which leaves out bycatch, kt |
#' | `median_catch` | the same, but the table gives the median over replicates |
#' | `catch_variation` | the mean absolute yearly change in catch, over the mean catch; 0 if none |
#' | `average_bycatch` | the mean yearly bycatch of sardine of all ages, kt |
#' | `final_biomass` | the total biomass in the last year, kt |
#' | `final_over_threshold` | the last year's total or spawning biomass over its threshold |
#' | `lowest_over_threshold` | the same for the lowest year |
#' | `final_over_capacity` | the last year's total biomass divided by the carrying capacity |
#' | `lowest_over_capacity` | the lowest total biomass divided by the carrying capacity |
#' | `closure_frequency` | the share of years in which sardine bycatch closes the anchovy fishery |
#' | `exceptional_frequency` | the share of years in exceptional circumstances |
#' | `capped_frequency` | the share of years in which a single stock cannot yield its limit |
#' | `low_tac_frequency` | the share of years with a TAC below `low_tac`, if that was given |
#' | `added_risk` | `risk`, less that of the same replicate unfished |
#' | `risk_over_unfished` | the mean `risk` divided by the mean unfished `risk`, unless that is 0 |
#' | `final_over_unfished` | `final_biomass` divided by that of the same replicate unfished |
#' | `leftward_shift` | given only if it is asked for; see [risk_limit()] |
#'
#' *Exceptional circumstances* are the years in which biomass is so low that a rule sets aside its
#' usual constraints; see [management_procedure()].
#'
#' `max_annual_risk` is the highest yearly probability of being below the threshold. The
#' International Council for the Exploration of the Sea (ICES) calls it risk 3; `risk` is its risk
#' 2, and `share_below` its risk 1. The highest of several estimates tends to be too high, by up to
#' about twice its `se` when many years are alike.
#'
#' *Unfished* means under the `"no_catch"` procedure, with the same model, scenario and random
#' numbers. It therefore still takes any catches that the model has as already known. If the result
#' has no such procedure, one is run for the table. A replicate that dies out even unfished has a
#' `final_over_unfished` of 1.
#'
#' @section Thresholds and carrying capacity:
#' South African stocks are measured in November. Unless you set the thresholds in
#' [operating_model()], each posterior draw has its own. For sardine it is the draw's mean biomass
#' in 1991-94. For anchovy it is the draw's lowest past spawning biomass or, in `"omp08"`, a tenth
#' of its mean in 1984-99, so anchovy is compared with its threshold by spawning biomass. Where
#' sardine have a west and a south component, `"sardine"` is their total, and each component's
#' carrying capacity allows for the fish that move from the west to the south.
#'
#' A [single_stock] is measured against its `threshold`. Its total biomass is that at the start of
#' each year, and its spawning biomass that at the year's spawning. Its carrying capacity is the
#' biomass at which, with no fishing, mean recruitment just replaces the stock.
#'
#' @section Standard errors:
#' `se` measures the error that comes from using a finite number of replicates and of posterior
#' draws. It is not the uncertainty about the stock.
#'
#' Replicates that use the same draw are not independent, and are counted as one cluster. So once
#' the replicates outnumber the draws, `se` levels off, and only more draws can lower it. The draws
#' are taken to be independent of each other; if yours come from a Markov chain in which they are
#' not, thin the chain first. A run of a single replicate has an `se` of `NA`.
#'
#' A model with one draw has only the error of its replicates. So has one whose table of draws
#' repeats a few alternatives, such as three values of steepness: if no column has over ten values,
#' and the rows stand at least twice on average, the repeats count as weights and not as a sample.
#'
#' @param res Object from [run_mse()] or [run_grid()].
#' @param statistics Character vector: the names of the statistics to give. `NULL` gives them all.
#' @return A data.table with a row for each procedure (`mp`), `stock` and `statistic`, which gives
#'   its `value` and standard error, `se`. If the run had periods, `period` names each one, and is
#'   `NA` for the whole horizon. The table of a grid also names the operating model, in `om`. There,
#'   `"weighted"` is the weighted mean over the models, for each statistic that they all have except
#'   the median. For a component, it is over the models that have that component.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), seed = 1)
#' performance_table(result)[statistic %in% c("risk", "average_catch")]
#' @export
performance_table <- function(res, statistics = NULL) {
  by_model(res, statistics, function(views) rbindlist(lapply(views, view_table), idcol = "mp"))
}

#' Differences between procedures or models, replicate by replicate
#'
#' Shows whether two management procedures really differ in a statistic, or only by the chance of
#' the simulation. Every procedure meets the same random recruitments and survey errors, so their
#' results can be subtracted within each replicate (simulated future). The standard error of such a
#' paired difference is usually far smaller than those of the two statistics.
#'
#' The operating models of a grid share their random numbers too, so `between = "om"` gives the
#' effect of a scenario or an assumption under each procedure. The median catch is left out, because
#' a difference of medians is not a mean of differences.
#'
#' Each model is compared with its own *base*, the model that it was built on. That is the one with
#' the same stocks and the fewest other differences, among the models that come before it. Models
#' with a weight of 0 are taken to come last, and before them those with a scenario. You can state a
#' base in `reference`, or in the `base` of [run_grid()].
#'
#' @inheritParams performance_table
#' @param reference String: the name of the procedure or model that is subtracted from each of the
#'   others. `NULL` is the first procedure, or each model's base. For models, it can also be a
#'   vector that gives some their bases, as in `c(poor = "two")`.
#' @param between String: `"mp"` compares procedures, and `"om"` compares the operating models of a
#'   grid.
#' @return A data.table like that of [performance_table()], with the name of the `reference`, the
#'   `difference` from it, and that difference's standard error, `se`.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("omp02"))
#' result <- run_mse(operating_model("omp17"), procedures, seed = 1, keep = "summary")
#' paired_differences(result)[statistic %in% c("risk", "average_catch")]
#' @export
paired_differences <- function(res, reference = NULL, statistics = NULL, between = "mp") {
  # `bases` names the reference of each view that has one.
  differences <- function(views, what, bases) {
    if (length(views) < 2) abort("{.arg res} has one {what}; a difference needs two.")
    rbindlist(idcol = between, Map(function(view, base) {
      gaps <- view_table(weighted_view(list(view, views[[base]]), c(1, -1)))
      list(
        stock = gaps$stock, statistic = gaps$statistic, reference = rep(base, nrow(gaps)),
        difference = gaps$value, se = gaps$se
      )[nrow(gaps) > 0]
    }, views[names(bases)], bases))
  }
  all_from <- function(names) {
    one <- check_choice(reference %||% names[1], names, "reference")
    rlang::rep_named(setdiff(names, one), one)
  }
  if (check_choice(between, c("mp", "om")) == "mp") {
    return(by_model(res, statistics, function(views) {
      differences(views, "procedure", all_from(names(views)))
    }))
  }
  models <- lapply(check_class(res, "pelagic_grid", "run_grid")$results, views_of, statistics)
  bases <- if (is.null(reference) || !is.null(names(reference))) {
    stated <- c(check_bases(reference, names(models), "reference"), res[["base"]])
    model_bases(res, stated[!duplicated(names(stated))])
  } else {
    all_from(names(models))
  }
  table <- rbindlist(idcol = "mp", lapply(rlang::set_names(names(models[[1]])), function(mp) {
    differences(lapply(models, `[[`, mp), "model", bases)
  }))
  with_periods(table, measures_of(res))
}

headline_table <- function(res) {
  led_by_limits(performance_table(res, headline_statistics(res)), measures_of(res), models_of(res))
}
