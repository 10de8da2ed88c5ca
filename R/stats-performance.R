#' Performance statistics, with Monte Carlo standard errors
#'
#' Every statistic covers the operating model's horizon (2017-2036 for `"omp17"`) and is a
#' mean over replicates, except `median_catch` and `risk_over_unfished`. [custom_statistics] adds
#' other periods, and statistics of your own.
#'
#' | statistic | in one replicate |
#' |---|---|
#' | `risk` | 1 if the stock is below its threshold in at least one year |
#' | `share_below` | the share of years below it |
#' | `average_catch` | mean yearly directed catch, kt |
#' | `median_catch` | the same, but the median over replicates is taken |
#' | `catch_variation` | mean absolute change between years, over the mean catch; 0 with no catch |
#' | `average_bycatch` | mean yearly sardine bycatch of all ages, kt |
#' | `final_biomass` | biomass in the last year, kt |
#' | `final_over_threshold`, `lowest_over_threshold` | last and lowest year over the threshold |
#' | `final_over_capacity`, `lowest_over_capacity` | the same over carrying capacity |
#' | `closure_frequency` | the share of years in which bycatch closes the anchovy fishery |
#' | `exceptional_frequency` | the share of years in exceptional circumstances |
#' | `capped_frequency` | the share of years in which a single stock cannot give its limit |
#' | `max_annual_risk` | 1 if the stock is below its threshold in the year in which most are |
#' | `longest_below` | the longest run of years below it |
#' | `added_risk` | `risk`, less that of the same replicate unfished |
#' | `risk_over_unfished` | the mean `risk` over the mean unfished, unless that is 0 |
#' | `final_over_unfished` | `final_biomass` over that of the same replicate unfished |
#' | `low_tac_frequency` | the share of years with a TAC below `low_tac`, if that was given |
#'
#' `max_annual_risk` is the highest yearly probability of being below the threshold, which ICES
#' calls risk 3; `risk` is its risk 2, and `share_below` its risk 1. The highest of several
#' estimates tends to be too high, by up to about twice its `se` when many years are alike.
#'
#' Unfished is the `"no_catch"` procedure on the same model, scenario and luck, so it still takes
#' the catches that the model has as known. If the result has no such procedure, it is run for the
#' table. A replicate that dies out even unfished has a `final_over_unfished` of 1.
#'
#' A stock gets the statistics that make sense for it. A [single_stock] is measured at the start of
#' each year, against its `threshold`, and its capacity is the biomass at which mean recruitment
#' just replaces it unfished.
#'
#' South African stocks are measured in November. By default the threshold is each draw's own mean
#' 1991-94 biomass for sardine, and its lowest past spawning biomass for anchovy, which is therefore
#' measured by spawning biomass. With two components, `"sardine"` is their total, and each one's
#' carrying capacity allows for the fish that move from the west to the south.
#'
#' `se` measures the error that comes from using a finite number of replicates and of posterior
#' draws. It is not the uncertainty about the stock. Replicates that use the same draw are
#' counted as one cluster, so once they outnumber the draws, `se` levels off and only more draws
#' can lower it. Draws are taken to be independent of each other, so thin a chain that is not.
#' A model of one draw has only the error of its replicates, and a single replicate has `NA`.
#'
#' @param res Object from [run_mse()] or [run_grid()].
#' @param statistics Character vector: the statistics to give. `NULL` is all.
#' @return A data.table with a row per `mp`, `stock` and `statistic`: `value`, `se`. A run with
#'   periods also has the name of the `period`, which is `NA` for the horizon. A grid's
#'   also has `om`, in which `"weighted"` is the weighted mean over operating models of each
#'   statistic that they all have, except the median.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), seed = 1)
#' performance_table(result)[statistic %in% c("risk", "average_catch")]
#' @export
performance_table <- function(res, statistics = NULL) {
  by_model(res, statistics, function(views) rbindlist(lapply(views, view_table), idcol = "mp"))
}

#' Differences between procedures or models, replicate by replicate
#'
#' Every procedure meets the same luck, so the standard error of a paired difference is
#' usually far smaller than those of the two statistics. The median catch is left out, as a
#' difference of medians is not a mean of differences. The models of a grid meet the same luck too,
#' so `between = "om"` gives the effect of a scenario or an assumption under each procedure.
#'
#' @inheritParams performance_table
#' @param reference String: the procedure or model that is subtracted. `NULL` is the first.
#' @param between String: compare procedures, `"mp"`, or the models of a grid, `"om"`.
#' @return A data.table like [performance_table()], with `reference`, `difference` and `se`.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("omp02"))
#' result <- run_mse(operating_model("omp17"), procedures, seed = 1, keep = "summary")
#' paired_differences(result)[statistic %in% c("risk", "average_catch")]
#' @export
paired_differences <- function(res, reference = NULL, statistics = NULL, between = "mp") {
  differences <- function(views, what) {
    if (length(views) < 2) abort("{.arg res} has one {what}; a difference needs two.")
    reference <- check_choice(reference %||% names(views)[1], names(views), "reference")
    rbindlist(idcol = between, lapply(views[names(views) != reference], function(view) {
      gaps <- view_table(weighted_view(list(view, views[[reference]]), c(1, -1)))
      list(
        stock = gaps$stock, statistic = gaps$statistic, reference = rep(reference, nrow(gaps)),
        difference = gaps$value, se = gaps$se
      )[nrow(gaps) > 0]
    }))
  }
  if (check_choice(between, c("mp", "om")) == "mp") {
    return(by_model(res, statistics, function(views) differences(views, "procedure")))
  }
  models <- lapply(check_class(res, "pelagic_grid", "run_grid")$results, views_of, statistics)
  table <- rbindlist(idcol = "mp", lapply(rlang::set_names(names(models[[1]])), function(mp) {
    differences(lapply(models, `[[`, mp), "model")
  }))
  with_periods(table, measures_of(res))
}

headline_table <- function(res) performance_table(res, headline_statistics(res))
