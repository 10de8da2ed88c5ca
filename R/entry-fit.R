#' Survey and catch data to fit an operating model to
#'
#' Gathers and checks the tables that [condition_om()] fits to. **For any one stock, the tables are
#' described in [single_stock_fit]**, and `fishery_data("iberian_sardine")` is an example of them.
#'
#' The rest of this page is about South African sardine and anchovy. For any table that you leave
#' out, it takes the public series that comes with the package. So to add a year of data, append a
#' row to one of those tables and pass it back.
#'
#' Biomass and catch are in thousand tonnes, and numbers of fish in billions. A year ends on 31
#' October, so 2024 runs from 1 November 2023 to 31 October 2024. Years may be skipped and optional
#' cells may be `NA`, except that every year needs a catch. A column `cv` is the coefficient of
#' variation of an estimate: its standard error divided by the estimate.
#'
#' Each table may be a data frame, the path of a file or a [data_source()]. In `november`, `recruit`
#' and `catch`, the columns `species` and `area` (`"total"`, `"west"` or `"south"`) may take the
#' place of `stock`. Or those three tables may have one row for each year, with columns for each
#' stock, such as `sardine_kt` and `sardine_cv`.
#'
#' @section Sardine lengths:
#' With `lengths`, one sardine stock in `"omp17"` is fitted with the assessment paper's own model,
#' which `vignette("assessment", package = "pelagicmse")` states. The real lengths are not public,
#' so the package has none. The table has a row for each bin of each sample, and these columns.
#' * `year`, and `fleet`, which is `"november"` for the survey or `"commercial"` for the directed
#'   catch. A commercial sample has its `quarter`, from 1 for November to January to 4 for August to
#'   October. Without `fleet`, rows that have no quarter are the survey's.
#' * `length` is the lower edge of the bin, in cm. If the bins differ in width, give their `upper`
#'   edges too. The first and last bins also stand for all smaller and all larger fish.
#' * `number` or `proportion` is the amount of fish in the bin, on any scale. A bin that is left out
#'   had none.
#' * `sample_size` is the sample's *effective* size: the number of fish that, drawn at random, would
#'   say as much. That is usually near the number of hauls, and far below the number measured.
#' * `catch` and `bycatch` are optional. They are the directed catch and the small-sardine bycatch
#'   of a commercial sample's quarter, in thousand tonnes, and say how the year's totals are spread.
#'
#' Or the table may be wide, with a row for each sample and a column for each length, such as `9.5`.
#'
#' `at_length` has the columns `length`, `weight` in grams and `maturity`, or either of the last
#' two. Values between its lengths are interpolated. With a column `year`, a year's values hold from
#' its November until the next November that has any.
#'
#' @param framework String: `"single_stock"` or `"iberian_sardine"`; or `"omp17"`, `"omp08"` or
#'   `"omp18rev"` (see [operating_model()]). The last three choose the package's bycatch table,
#'   which covers 1987-2006 for `"omp08"` and 2002-2011 for the others.
#' @param november Data frame of the November biomass surveys, with the columns `year`, `stock`,
#'   `biomass` and optionally `cv`. `stock` is `"sardine"`, `"anchovy"` or, for the sardine on
#'   either side of Cape Agulhas, `"sardine_west"` or `"sardine_south"`.
#' @param recruit Data frame of the mid-year recruit surveys, with the columns `year`, `stock` and
#'   `recruits`. It may also have `cv`; `survey_start`, the day on which the survey began, in months
#'   after 1 May; and `catch_before_survey`, the number of recruits caught before then. Rows for
#'   `"sardine"` and for `"sardine_west"` are treated as one series. To fit without these surveys,
#'   give a table with no rows.
#' @param catch Data frame of yearly catches, with the columns `year`, `stock` (`"sardine"` or
#'   `"anchovy"`) and `total`. For sardine, it may also have `directed`, the catch without bycatch,
#'   and `west_share`, the share taken west of Cape Agulhas. For anchovy, it may have the numbers
#'   caught at ages 0 and 1, `catch_0` and `catch_1`, which then take the place of `total`.
#' @param proportion_age1 Data frame of the share of 1-year-olds among adult anchovy in November,
#'   with the columns `year`, `proportion` and `sample_size`. To fit without it, give a table with
#'   no rows.
#' @param egg_production Data frame of anchovy spawning biomass as estimated by surveys of egg
#'   production, with the columns `year`, `ssb` and `cv`. To fit without it, give a table with no
#'   rows.
#' @param bycatch Data frame of the anchovy catch and its bycatch of sardine, with the columns
#'   `year`, `month`, `anchovy` and `sardine`. `month` is `"janmay"` (January to May), `"may"`,
#'   `"jun"`, `"jul"`, `"aug"`, `"sep"` or `"octdec"` (October to December).
#' @param latest `TRUE` or `FALSE`: whether the package's catches of both species should run up
#'   to 2023. Otherwise they end where the papers do, in 2015 for sardine and 2019 for anchovy.
#' @param lengths,at_length Data frames of samples of lengths, and of weight and maturity at length.
#' @param indices,ages,at_age,ageing_error Data frames for a single stock; see [single_stock_fit].
#' @param lowestoft Strings, for a single stock: the path of a folder of files in the Lowestoft
#'   format, or the paths of those files. They give the tables that you do not.
#' @return A list of data.tables, of class `pelagic_data`.
#' @source The credits for the data, and their known gaps, are in the file
#'   `system.file("extdata", "README.md", package = "pelagicmse")`.
#' @examples
#' data <- fishery_data(latest = TRUE)
#' tail(data$catch)
#' revised <- data$november[!(year == 1984 & stock == "sardine")]
#' fishery_data(november = revised)
#'
#' fishery_data("iberian_sardine")
#' @export
fishery_data <- function(framework = "omp17", november = NULL, recruit = NULL, catch = NULL,
                         proportion_age1 = NULL, egg_production = NULL, bycatch = NULL,
                         latest = FALSE, lengths = NULL, at_length = NULL, indices = NULL,
                         ages = NULL, at_age = NULL, ageing_error = NULL, lowestoft = NULL) {
  fitting <- fishery_with(check_framework(framework))$fitting
  tables <- mget(setdiff(names(formals()), c("framework", "latest")))
  fitting$data(framework, Filter(Negate(is.null), tables), check_flag(latest))
}

#' Fit an operating model to survey and catch data
#'
#' Fitting an operating model to data is called *conditioning* it. This function fits an
#' age-structured model to surveys, catches and any samples of ages or lengths. It first finds the
#' *mode*, the best-fitting parameters, and then samples *draws* from their posterior distribution,
#' to describe the uncertainty.
#'
#' `condition_om("single_stock", data = )` fits any one stock; [single_stock_fit] describes its
#' tables and its choices. The other frameworks fit South African sardine and anchovy.
#'
#' The South African result is this package's fit, not the official assessment.
#' `vignette("assessment", package = "pelagicmse")` gives the model and its prior distributions, and
#' `vignette("validation", package = "pelagicmse")` compares its estimates with the published ones.
#'
#' Each species is fitted separately. For every draw, the function then estimates what ties the two
#' together: the correlation of their survey errors, and the constants, standard deviations and
#' correlations of the monthly ratios of sardine bycatch to anchovy catch (OMP-17 paper, A.35-A.47).
#'
#' South African weights, maturity, natural mortality and survey variances are those of the papers
#' that [pelagicmse-package] lists. With `lengths` in the data, sardine are fitted with the
#' assessment paper's own model, which estimates their growth and selectivity.
#' For any table that you did not give to
#' [fishery_data()], the package's public one is used. If you gave some tables of your own, a
#' message and the fit's source name the public tables that were used with them.
#'
#' Fitting needs the TMB package and a C++ compiler, and sampling needs the packages rmcmc and
#' posterior. The model is compiled the first time that you use it, and is kept in the folder that
#' [tools::R_user_dir()] names. That folder keeps up to three builds, each for a month after its
#' last use.
#'
#' The sampler's Markov chains run side by side if you set a [future::plan()], such as
#' `future::plan("multisession")`. For a given `seed` on one machine, the draws are the same with
#' any plan as with none.
#'
#' @param framework String: `"single_stock"`; or `"omp17"`, `"omp08"` or, for anchovy only,
#'   `"omp18rev"` (see [operating_model()]). The last three set the weights of fish, the timing of
#'   catches and the survey variances.
#' @param sardine String: `"single"` for one sardine stock or, with `"omp17"` only, `"two_stock"`
#'   for a west and a south component.
#' @param data Object from [fishery_data()].
#' @param final_year Integer: the year of the last November to fit, from which a projection will
#'   start. The package's catches reach 2023. `NULL` is the year of the framework's paper (2015,
#'   2006 or 2019, in the order above). But if `data` holds your own catches or the `latest` ones,
#'   `NULL` is the last year with a catch of every species. For a single stock it is the last year
#'   to fit, and a projection starts in the next; `NULL` is the last whole year of catches.
#' @param test String: `"base"` for the usual model, or the name of one of the changes to the
#'   sardine model that [robustness_tests()] lists.
#' @param sardine_curve,anchovy_curve Strings: the name of a curve of [stock_recruit()]. For
#'   sardine, `NULL` is the hockey stick with a separate level for the peak years of 2000-04. For
#'   anchovy, it is the Beverton-Holt curve.
#' @param sigma_r Number: the standard deviation of log sardine recruitment about its curve, outside
#'   the peak years; or `NA` to estimate it. `NULL` is 0.5, which the assessment paper recommends.
#'   For a single stock it is the same as `parameters = list(sigma_r = )`.
#' @param n_draws Integer: the number of posterior draws to keep. With 0 only the mode is found,
#'   which takes a few seconds, and it serves as a single draw.
#' @param chains Integer: the number of Markov chains, which are separate runs of the sampler.
#' @param thin Integer: the number of steps that the sampler takes for each draw that it keeps.
#'   `NULL` is 4 for anchovy, 8 for one sardine stock, and 32 for two components, whose chains move
#'   slowly. It is 2 for sardine with lengths, and 4 for a single stock.
#' @param acceptance Number: the share of its proposed steps that the sampler aims to accept. A
#'   higher value is slower, but gives fewer divergences (see [check_fit()]).
#' @param seed Integer: the seed of the random numbers. `NULL` takes one from R's random number
#'   generator.
#' @param progress `TRUE` or `FALSE`: whether to show how far the fit has got.
#' @param anchovy_length_sd Number: the standard deviation of length among anchovy of one age, in
#'   cm. Maturity depends on length, so this decides how much of their weight is mature. No paper
#'   prints it, and `NULL` assumes 1.2. `vignette("validation", package = "pelagicmse")` shows how
#'   much it matters.
#' @param sardine_november_phi2 Number: the extra log-scale variance of the November sardine survey,
#'   from yearly changes in its acoustic bias. In `"omp17"`, `NULL` is the paper's 0.227 for a fit
#'   that ends in 2015 or earlier, and 0.0515 for a later one, which predicts the surveys better.
#'   The draws carry it into a projection. The recruit survey keeps the framework's `sardine_phi2`.
#' @param ... For a single stock, the choices that [single_stock_fit] lists, by name.
#' @return A fit, of class `pelagic_fit`, for `operating_model(draws = )`, [check_fit()],
#'   [om_draws()], [om_history()] and [autoplot()][autoplot.pelagic_fit]. There is a warning if it
#'   fails a check.
#' @examplesIf interactive()
#' fit <- condition_om("omp17", n_draws = 0)
#' fit
#' operating_model("omp17", draws = fit)
#'
#' condition_om("single_stock", data = fishery_data("iberian_sardine"), n_draws = 0)
#' @export
condition_om <- function(framework = "omp17", sardine = "single", data = fishery_data(framework),
                         final_year = NULL, test = "base", sardine_curve = NULL,
                         anchovy_curve = NULL, sigma_r = NULL, n_draws = 1000, chains = 4,
                         thin = NULL, acceptance = 0.99, seed = NULL, progress = interactive(),
                         anchovy_length_sd = NULL, sardine_november_phi2 = NULL, ...) {
  fitting <- fishery_with(check_framework(framework))$fitting
  if (inherits(sardine, "pelagic_data")) abort("Give the data by name, as {.code data = }.")
  own <- c(
    "sardine_curve", "anchovy_curve", "sigma_r", "anchovy_length_sd", "sardine_november_phi2"
  )
  given <- c(
    if (!missing(sardine)) list(sardine = check_string(sardine)),
    if (!identical(test, "base")) list(test = check_string(test)),
    Filter(Negate(is.null), mget(own)), list(...)
  )
  final_year <- or_null(a_whole(1900, 3000))(final_year, "final_year")
  sampling <- sampling_plan(n_draws, chains, thin, acceptance, seed, progress)
  if (n_draws == 0) note_unused_sampling(match.call())
  fitting$condition(framework, data, final_year, given, sampling)
}
