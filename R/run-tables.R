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
#' @param res Object from [run_mse()] or [run_grid()], with `keep = "all"`. A grid's table
#'   also has a column `om`.
#' @param start Flag: also give the opening November, whose catches are `NA`. A single stock's first
#'   year is its opening one already.
#' @return A data.table with a row per `mp`, `sim`, `stock` and `year`, its `draw`, and that draw's
#' risk `threshold` (kt), which is for the biomass that [performance_table()] names.
#' [single_stock] describes the columns for one stock. For South African models they are:
#' * in the November that ends the year, after movement: `biomass` and `ssb` (kt), `recruits`
#'   and `n_1` to `n_5` (billions), and the `survey_biomass`;
#' * during the year: `catch_0` to `catch_5` and `catch_before_survey` (billions), and their
#'   weight `catch` (kt), which is `directed_catch` plus `bycatch` plus `slipped`. All anchovy
#'   counts as directed;
#' * at the recruit survey: `recruits_may` and its estimate `survey_recruits`;
#' * `harvest_capped`: whether the 95% limit cut a catch short.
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
#' @section Constraints:
#' Each limit has a column ending in `_constraint` that says what set it:
#' `"formula"`; `"minimum"` or `"maximum"`; `"max_decrease"`, its `"tapered_decrease"` below
#' B*, or the `"tier"`; `"max_increase"` in a revision or the additional season; the
#' `"earlier_limit"` of the year; `"exceptional"` circumstances; January's `"precaution"`; the
#' `"observed_ratio"` of sardine to anchovy; or a limit that is `"announced"`, `"constant"`,
#' `"unlimited"` or the `"user"`'s.
#'
#' @inheritParams trajectories
#' @param observations Flag: add what the procedure saw, last year's catches and any limits that the
#'   model has as announced, as the columns that [recommend_tac()] takes. Advice on one replicate's
#'   rows, with [past_observations()] of the model as its `history`, gives that replicate's limits.
#' @return A data.table with a row per `mp`, `sim` and `year`. [single_stock_rules] describes the
#' columns for one stock, and these are the South African ones. Limits are in kt, and the
#'   sardine ones are `NA` on an anchovy-only model.
#' * `sardine_tac`, and January's `sardine_tac_initial`. With two areas or components,
#'   `sardine_tac_west` and `sardine_tac_south` are the parts set for, or fished in, each.
#' * `anchovy_tac_initial`, `anchovy_tac_revised`, `anchovy_tac_final`.
#' * `sardine_tab_initial`, `sardine_tab_revised`, `sardine_tab_final`. Each is the allowance
#'   with anchovy plus `adult_tab_included`.
#' * The limits outside those: `adult_tab_separate`, `small_tab_directed`, `small_tab_redeye`
#'   and `anchovy_tab`.
#' * `sardine_exceptional`, `anchovy_exceptional`, and `anchovy_closed` for a year in which
#'   the allowance ran out.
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
