#' Your own statistics, periods and low catch limits
#'
#' A working group often wants to measure something that [performance_table()] does not. The
#' arguments `statistics`, `periods` and `low_tac` of [run_mse()], [run_grid()], [tune_mp()] and
#' [trade_off_curve()] add to its statistics. Whatever they add has standard errors, works with
#' `keep = "summary"` and on parallel workers, is shown in plots and reports, and can be tuned to.
#' For a risk with another threshold, biomass or period, use [risk_limit()], which is much faster.
#'
#' `custom_statistic()` tells readers what a function of yours means. Tables and plots take its
#' label, shading and Slick its direction, and tooltips and reports its description. A bare function
#' works too, but is shown under its name and is not shaded.
#'
#' @section `statistics`:
#' This is a named list of functions. Each function takes a list `x` that describes one stock, and
#' returns one number for each replicate (simulated future). The statistic is the mean of those
#' numbers, so a function that returns 1 or 0 gives a probability.
#'
#' `x` has the following matrices. Each has a row for each replicate, and a column for each year of
#' the period or of the horizon, the years over which performance is measured.
#' * `biomass`, `ssb` (spawning biomass), `recruits`, `survey_biomass` and `catch` are as in
#'   [trajectories()], in thousand tonnes or, for recruits, in billions. South African stocks also
#'   have `directed_catch` and `bycatch`.
#' * `tac` is the year's final total allowable catch (TAC). For the west or south component of
#'   sardine, it is the part that is set for, or fished on, that coast. In a year whose limit is a
#'   fishing mortality, it is the catch.
#' * `f` is the fishing mortality, per year. South African stocks are fished in pulses, so theirs is
#'   `-log(1 - share)`, for the age class of which the year's pulse takes the largest share.
#' * `threshold` is the model's own risk threshold for the replicate, and `year` is the year.
#'
#' It also has these.
#' * `x$stock` is the stock's name, and `x$draw` the number of each replicate's posterior draw.
#' * `x$parameters` has that draw's columns of [om_draws()], such as `x$parameters$sigma_r`, with a
#'   value for each replicate. The total of two components has none.
#' * `x$history` has that draw's past `biomass`, `ssb`, `recruits` and `catch`, as far as
#'   [om_history()] has them. Each is a matrix whose columns are named by year.
#' * `x$stocks` has all of the above for every stock, as in `x$stocks$anchovy$catch`.
#'
#' Your function is called for each stock, and also for the total of two components; return `NULL`
#' for any that it is not meant for. It is given up to `chunk_size` replicates at a time, so each
#' replicate's number must depend on its own row alone. That is checked as it is for a rule, and any
#' random numbers follow the seed; see [custom_procedures].
#'
#' @section `periods`:
#' This is a named list of runs of years, such as `list(short = 2017:2021, long = 2027:2036)`. Every
#' statistic is then given for each period as well as for the whole horizon. Its name has the
#' period's name added, as in `risk_short`. For a period, the statistics that begin with `final_`
#' are those of the period's last year.
#'
#' @section `low_tac`:
#' This is a numeric vector of levels in thousand tonnes, named by stock. Those stocks get the
#' statistic `low_tac_frequency`, the share of years in which their `tac`, as defined above, is
#' below the level.
#'
#' @param f Function of `x`, as described below.
#' @param label String: the statistic's title, with any unit. `NULL` is its name in the list.
#' @param better String: whether `"higher"` or `"lower"` values are better, or `NULL` if neither is.
#'   A limit on it is the lowest acceptable value if higher is better, and otherwise the highest.
#' @param description String: a sentence or two that explain it, or `NULL`.
#' @return The function, with its label, direction and description attached.
#' @aliases custom_statistics
#' @examples
#' revenue <- custom_statistic(function(x) {
#'   if (x$stock == "sardine") rowMeans(8 * x$directed_catch + 2 * x$stocks$anchovy$catch)
#' }, "Revenue from both species (R million)", "higher", "At example prices of R8 and R2 a kg.")
#'
#' # Each draw has its own past maximum
#' lean <- custom_statistic(function(x) {
#'   if (x$stock == "sardine_west") rowMeans(x$biomass < apply(x$history$biomass, 1, max) / 4)
#' }, "Share of lean years for penguins", "lower")
#'
#' result <- run_mse(
#'   operating_model("omp17", "two_stock"), management_procedure("omp04"),
#'   seed = 1, keep = "summary", statistics = list(revenue = revenue, lean = lean),
#'   periods = list(short = 2017:2021), low_tac = c(sardine = 20)
#' )
#' performance_table(result, c("revenue", "lean", "lean_short", "low_tac_frequency"))
#' @export
custom_statistic <- function(f, label = NULL, better = NULL, description = NULL) {
  check_given(f, "f")
  structure(check_statistic(f, "f"), about = list(
    label = or_null(check_string)(label, "label"),
    better = or_null(a_choice("higher", "lower"))(better, "better"),
    description = or_null(check_string)(description, "description")
  ))
}

check_statistic <- function(f, arg) {
  check_that(checkmate::check_function(f), arg)
  if (length(formals(args(f))) == 0) abort("{.arg {arg}} must take an argument.")
  rlang::as_closure(f)
}
