# `shape(table, res)` trims one result's table.
stored_table <- function(res, name, shape) {
  if (!missing(res) && inherits(res, "pelagic_grid")) {
    return(rbindlist(lapply(res$results, stored_table, name, shape), idcol = "om", fill = TRUE))
  }
  check_class(res, "pelagic_result", "run_mse")
  if (res$keep != "all") {
    abort(c("{.arg res} holds only summaries.", i = "Run it again with {.code keep = \"all\"}."))
  }
  shape(rbindlist(lapply(res$runs, `[[`, name), idcol = "mp", fill = TRUE), res)
}

#' Simulated stocks, year by year
#'
#' Gives the true state of each stock, its catches and its surveys in every year of every replicate
#' (simulated future). Use it for summaries and plots of your own. The limits that the procedure set
#' are in [catch_limits()].
#'
#' @param res Object from [run_mse()] or [run_grid()], run with `keep = "all"`. The table of a grid
#'   also names the operating model, in a column `om`.
#' @param start `TRUE` or `FALSE`: whether to give the November in which the projection opens too.
#'   Its catches are `NA`. For a single stock, the first year is already the opening one.
#' @return A data.table with a row for each procedure (`mp`), replicate (`sim`), `stock` and `year`.
#'   It has the posterior `draw` that the replicate used, and that draw's risk `threshold` in
#'   thousand tonnes (kt). [performance_table()] says whether a stock's threshold is for total or
#'   for spawning biomass.
#'
#' The other columns for one stock are described in [single_stock]. For South African models, they
#' are as follows.
#' * `biomass` and spawning biomass, `ssb`, are in kt. `recruits` and the numbers at ages 1 to 5,
#'   `n_1` to `n_5`, are in billions. They are for the November that ends the year, after any
#'   sardine have moved between the coasts. `survey_biomass` is that November's survey estimate, in
#'   kt.
#' * `catch_0` to `catch_5` are the numbers caught at each age during the year, and
#'   `catch_before_survey` is the number of juveniles caught before the recruit survey, all in
#'   billions.
#' * `catch` is the weight of the year's catch, in kt. It is the sum of the targeted
#'   `directed_catch`, the `bycatch`, and the fish that died after being `slipped`, or released from
#'   the net. All anchovy count as directed catch.
#' * `recruits_may` is the true number of recruits at the time of the recruit survey, and
#'   `survey_recruits` is that survey's estimate, both in billions.
#' * `harvest_capped` says whether a catch was cut short because it would have taken more of an age
#'   class than the model's `max_harvest`, which is 95% by default.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), 100, seed = 1)
#' trajectories(result)[year == 2036, median(biomass), by = stock]
#' @export
trajectories <- function(res, start = FALSE) {
  stored_table(res, "trajectories", function(table, res) {
    thresholds <- do.call(cbind, res$runs[[1]]$thresholds)
    cells <- cbind(table$draw, match(table$stock, colnames(thresholds)))
    set(table, j = "threshold", value = thresholds[cells])
    if (check_flag(start)) table[] else rows_of(table, year = projected_years(res$om))
  })
}

#' Simulated catch limits, year by year
#'
#' Gives the limits that each procedure set in every year of every replicate (simulated future), and
#' what decided each of them. The limits are total allowable catches (TACs) and total allowable
#' bycatches (TABs); [management_procedure()] explains how they are set. The catches that were
#' actually taken are in [trajectories()].
#'
#' @section Constraints:
#' Each limit has a column ending in `_constraint`, which says what decided it.
#'
#' | value | what decided the limit |
#' |---|---|
#' | `"formula"` | the rule's formula, which no constraint changed |
#' | `"minimum"`, `"maximum"` | the smallest or largest TAC that the rule allows |
#' | `"max_decrease"` | the largest drop allowed from last year's TAC |
#' | `"tapered_decrease"` | the larger drop allowed at a survey below `sardine_taper_biomass` |
#' | `"tier"` | the floor that holds when last year's TAC was above the rule's tier |
#' | `"max_increase"` | the most that the revision or the additional season may add |
#' | `"earlier_limit"` | the limit set earlier in the year, which a revision cannot lower |
#' | `"exceptional"` | exceptional circumstances, which apply when biomass is very low |
#' | `"precaution"` | the holding back of part of the sardine TAC when the survey is low |
#' | `"observed_ratio"` | a ratio of sardine to anchovy that was higher than expected |
#' | `"announced"` | a limit that had already been set, and was given as data |
#' | `"constant"` | a rule whose limit is the same every year |
#' | `"unlimited"` | a rule that puts no limit on bycatch |
#' | `"user"` | a procedure of your own |
#'
#' @inheritParams trajectories
#' @param observations `TRUE` or `FALSE`: whether to add what the procedure saw, last year's
#'   catches, and any limits that the model has as announced. They are added as the columns that
#'   [recommend_tac()] takes. If you pass that function one replicate's rows, with the model's
#'   [past_observations()] as its `history`, it gives that replicate's limits again. A rule that
#'   forecasts is the exception, as these rows do not hold its estimated numbers at age.
#' @return A data.table with a row for each procedure (`mp`), replicate (`sim`) and `year`. The
#'   columns for one stock are described in [single_stock_rules], and the South African ones follow.
#'   Limits are in thousand tonnes, and those for sardine are `NA` on a model of anchovy alone.
#' * `sardine_tac` is the year's TAC for directed sardine fishing, and `sardine_tac_initial` is the
#'   part of it that was given in January. Where the rule has two areas, or the model two
#'   components, `sardine_tac_west` and `sardine_tac_south` are the parts that were set for, or
#'   fished on, each coast.
#' * `anchovy_tac_initial` is January's anchovy TAC, `anchovy_tac_revised` is the TAC after the
#'   recruit survey, and `anchovy_tac_final` includes any additional season.
#' * `sardine_tab_initial`, `sardine_tab_revised` and `sardine_tab_final` are the sardine TABs at
#'   those three stages. Each is the allowance for bycatch with anchovy, plus the fixed bycatch of
#'   adults in `adult_tab_included`.
#' * Four more allowances lie outside those limits. `adult_tab_separate` is a bycatch of adult
#'   sardine that is not part of the TABs. `small_tab_directed` and `small_tab_redeye` are for small
#'   sardine in the directed sardine fishery and in the fishery for redeye (round herring).
#'   `anchovy_tab` is the anchovy allowed to holders of sardine rights.
#' * `sardine_exceptional` and `anchovy_exceptional` say whether exceptional circumstances applied.
#'   `anchovy_closed` says whether the anchovy fishery closed because its allowance of sardine ran
#'   out.
#' @examples
#' result <- run_mse(operating_model("omp17"), management_procedure("omp04"), 100, seed = 1)
#' table(catch_limits(result)$sardine_tac_constraint)
#' @export
catch_limits <- function(res, observations = FALSE) {
  stored_table(res, "limits", function(table, res) {
    known <- filled_columns(res$om$known)
    announced <- names(known)[startsWith(names(known), announced_name(""))]
    if (!check_flag(observations)) {
      set(table, j = intersect(shown_observations(res$om), names(table)), value = NULL)
    } else if (length(announced) > 0) {
      set(
        table, j = announced, value = lapply(announced, known_in, om = res$om, years = table$year)
      )
    }
    table[]
  })
}
