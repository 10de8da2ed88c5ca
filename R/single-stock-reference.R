#' Reference points of a single stock
#'
#' Fishes a [single_stock] model at each of many constant fishing mortalities (F), until the stock
#' has forgotten where it started. It then finds the F that gives the maximum sustainable yield
#' (MSY), and the Fs at which the risk is 5% and 50%. This is the method of eqsim, the tool of the
#' International Council for the Exploration of the Sea (ICES).
#'
#' Each F is run for `n_years` with the same random numbers, and the last 50 years of all the
#' replicates (simulated futures) are pooled. The model's own `horizon` and `lead_in` play no part.
#'
#' | point | the F at which |
#' |---|---|
#' | `fmsy` | the median catch is highest; that catch is `msy` |
#' | `fmsy_lower`, `fmsy_upper` | the median catch is 95% of `msy` |
#' | `fp05`, `f50` | 5% and 50% of the years are below the model's threshold |
#'
#' `fmsy` is not limited by risk. ICES advises the lower of `fmsy` and `fp05`. If recruitment varies
#' much, the median catch is well below the mean, and so below an MSY that was found without noise.
#'
#' The F acts on the true stock. To allow for errors in assessment and management, give the model an
#' `f_cv` and an `f_correlation`. A model's `scenario` holds in the long term only in rows that have
#' no `year`.
#'
#' @section The trigger:
#' Below a `trigger`, the F falls in proportion to the biomass. That is the biomass of the model's
#' threshold, which by default is the spawning biomass. It is seen with the model's `biomass_cv`,
#' `biomass_bias` and `biomass_lag`. If the fish spawn after the year's limit is set, it is at least
#' a year old. Each reference point is then the F that applies above the trigger. To test the same
#' rule as a `"ramp"`, give the model a `survey_measure` of `"ssb"`, as a ramp otherwise reads the
#' total biomass.
#'
#' @section How far to trust them:
#' The standard errors are those of using a finite number of replicates and draws. They come from a
#' bootstrap of groups of replicates. The choice of the years of recruitment and biology usually
#' matters much more, so try several.
#'
#' A point that lies outside the Fs that were tried is `NA`, and you get a warning that says why.
#' Short-lived stocks often have no `fmsy`, as their catch keeps rising with F. You also get a
#' warning if the stock has not settled at some point. That means that its median biomass differs by
#' over 3% between the two halves of the pooled years, and by more than chance.
#'
#' @param om Object from [operating_model()], for a single stock.
#' @param trigger Number, in thousand tonnes (kt): the biomass below which F is reduced; 0 for none.
#' @param n_sim Integer: the number of replicates at each F, at least 20.
#' @param seed Integer: the seed of the random numbers. `NULL` takes one from R's generator.
#' @param f Numbers: at least five Fs to try, besides 0. `NULL` chooses some up to the model's
#'   `max_f`. Either way, more are tried near each reference point, until they are within 4%.
#' @param n_years Integer, from 60 to 1000: the number of years that are simulated.
#' @inheritParams run_mse
#' @return An object of class `pelagic_reference`, for `autoplot()`, [write_report()] and
#'   [save_mse()]. It has the numbers `fmsy`, `fmsy_lower`, `fmsy_upper`, `msy`, `fp05` and `f50`,
#'   the text of any warnings as `notes`, and two data frames.
#'   * `points` has a row for each `point`: its `f`, the median `catch` and `biomass` in kt, and the
#'     `risk`. Each has its standard error, in a column that ends in `_se`.
#'   * `curve` has the same four for each F that was tried. The columns that end in `_low` and
#'     `_high` hold 90% of the pooled years between them.
#' @examples
#' om <- operating_model("iberian_sardine", regime = "medium", f_cv = 0.2, f_correlation = 0.4)
#' points <- reference_points(om, n_sim = 200)
#' points
#' points$fp05
#' autoplot(points)
#' @export
reference_points <- function(om, trigger = 0, n_sim = 2000, seed = 1, f = NULL, n_years = 200,
                             threads = getOption("pelagicmse.threads", 2)) {
  om <- check_single_stock(om)
  arguments <- list(
    trigger = kilotonnes("biomass")(trigger, "trigger"), n_sim = check_n_sim(n_sim, 20),
    seed = check_seed(seed), f = or_null(a_scan(om))(f, "f"),
    n_years = check_whole(n_years, 60, 1000)
  )
  check_threads(threads)
  check_memory(8 * n_sim * (4 * n_years + 12 * pooled_years), "n_sim", n_sim)
  warn_of_draws_left(om$draws, n_sim)
  if (trigger > 0) {
    sticks <- stock_yardsticks(om, bias = c(1, 1))
    warn_of_argument_sizes(list(trigger = trigger), judging("trigger", sticks$biomass))
  }
  long <- long_term_model(om, arguments$n_years)
  scan <- scan_f(long, trigger, arguments$f, arguments$n_sim, arguments$seed, threads)
  points <- point_table(scan, arguments$seed)
  curve <- lapply(rlang::set_names(c("f", curve_quantiles, "risk")), scanned, scan = scan)
  notes <- c(lacking_points(points, curve, om), unsettled_points(points, scan, n_years))
  for (note in notes) cli::cli_warn(verbatim(note), class = "pelagicmse_reference")
  do.call(new_object, c(
    list("pelagic_reference"), as.list(rlang::set_names(points$f, points$point)), arguments,
    list(
      msy = points$catch[1], points = fixed_table(points), curve = fixed_table(curve),
      notes = notes, about = c(reference_words(long, arguments), beyond_history(points, om)),
      om = om, simulated = changed_values(long$settings, om$settings)
    )
  ))
}

a_scan <- function(om) {
  function(x, arg) {
    x <- sort(unique(numbers(most = 1000)(x, arg)))
    if (sum(x > 0) < 5) abort("{.arg {arg}} needs at least five different values above 0.")
    if (max(x) > om$settings$max_f) {
      abort("{.arg {arg}} reaches {max(x)}, but the model's {.arg max_f} is {om$settings$max_f}.")
    }
    x
  }
}

# A sentence for each reason why a point is NA.
lacking_points <- function(points, curve, om) {
  lacks <- rlang::set_names(is.na(points$f), points$point)
  top <- max(curve$f)
  reach <- sprintf(
    "an F of %s, %s", figure(top),
    if (top < om$settings$max_f) "the highest that was tried" else "the model's highest"
  )
  levels <- c(fp05 = 0.05, f50 = 0.5)[lacks[c("fp05", "f50")]]
  c(
    if (max(curve$catch) == 0) {
      "The median catch is 0 at every F, so there is no Fmsy."
    } else if (lacks[["fmsy"]]) {
      sprintf("The catch has no maximum up to %s, so there is no Fmsy and no MSY.", reach)
    } else if (lacks[["fmsy_upper"]]) {
      sprintf("The catch is still over 95%% of MSY at %s, so its range has no upper end.", reach)
    },
    ifelse(
      curve$risk[1] > levels,
      sprintf(
        "The risk is %.1f%% even with no fishing, so no F has a risk of %s%%.",
        100 * curve$risk[1], 100 * levels
      ),
      sprintf("The risk stays under %s%% up to %s.", 100 * levels, reach)
    ),
    use.names = FALSE
  )
}

# The points are judged at the nearest F that was run, and the unfished stock with them.
unsettled_points <- function(points, scan, n_years) {
  at <- stats::na.omit(c("no fishing" = 0, rlang::set_names(points$f, point_titles[points$point])))
  nearest <- vapply(at, function(f) which.min(abs(scanned(scan, "f") - f)), 0)
  drift <- scanned(scan, "drift")[nearest]
  is_moving <- abs(drift) > 0.03
  if (any(is_moving)) {
    worst <- drift[which.max(abs(drift))]
    sprintf(
      paste(
        "The stock has not settled after %d years at %s: its median biomass still %s by up to",
        "%.0f%% in %d years. Simulate more years, and check the stock-recruit curves."
      ),
      as.integer(n_years), listed(names(at)[is_moving]), if (worst > 0) "rises" else "falls",
      100 * abs(worst), pooled_years %/% 2L
    )
  }
}
