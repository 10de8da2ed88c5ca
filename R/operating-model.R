#' Define an operating model
#'
#' An operating model is the simulated truth: posterior draws, and the assumptions by which
#' surveys see the stocks and the fleet turns limits into catches. Each framework is a set
#' of defaults for one engine; `vignette("model-reference")` gives the equations.
#'
#' | framework | stocks | projection | horizon |
#' |---|---|---|---|
#' | `"omp17"` | sardine (one or two components), anchovy | November 2015 to 2036 | 2017-2036 |
#' | `"omp08"` | sardine, anchovy | November 2006 to 2026 | 2007-2026 |
#' | `"omp18rev"` | anchovy | November 2019 to 2040 | 2021-2040 |
#'
#' The shipped draws are this package's own fit to public data, not the official assessment.
#' In the two-component fit, movement is only weakly determined, as the parasite data are
#' not public. The `"omp08"` draws mix `sigma_r` of 0.5 and 0.6 equally, as that paper does.
#'
#' @param framework String: `"omp17"`, `"omp08"` or `"omp18rev"`.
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
  check_structure(framework, sardine, !missing(sardine))
  given <- list(...)
  check_names(given, c(names(om_settings()), "draws", "history", "known"), "operating_model()")
  original <- draws
  inherited <- inherited_assumptions(original, c(names(given), if (!is.null(known)) "known"))
  known <- known %||% inherited[["known"]]
  inherited <- inherited[names(inherited) != "known"]
  settings <- resolve_settings(om_settings(), framework, c(given, inherited), "operating_model()")
  draws <- as_draws_set(draws %||% shipped_draws(framework, sardine), history)
  if (missing(sardine) && framework == "omp17" && "sardine_west" %in% draws$parameters$stock) {
    sardine <- "two_stock"
  }
  stocks <- model_stocks(framework, sardine)
  check_settings_apply(settings, names(given), names(inherited), stocks)
  check_settings_agree(settings, stocks, draws)
  check_draws_complete(draws, stocks, settings)
  check_no_lost_fish(draws$parameters, "`draws`")
  warn_of_scale(draws, stocks, settings)
  warn_of_failures(draws)
  start_year <- max(draws$history$year)
  om <- new_object(
    "pelagic_om",
    framework = framework, stocks = stocks, start_year = start_year, settings = settings,
    draws = replace(draws, "assumptions", NULL),
    known = check_known(known, framework, stocks, start_year, settings)
  )
  note_unused_tables(om, sardine, attr(original, "origin"), !is.null(history), !is.null(known))
  om
}

# The assumptions that this model ignores, each with the setting that would bring it into play.
idle_settings <- function(settings, stocks) {
  needs <- function(names, applies, remedy) if (!applies) rlang::rep_named(names, remedy)
  spatial <- setdiff(names(spatial_settings()), "west_survey_share")
  moves <- identical(settings[["movement"]], "biomass")
  logit <- identical(settings[["west_share"]], "logit")
  c(
    needs(spatial, length(stocks) == 3, "sardine = \"two_stock\""),
    needs("west_survey_share", length(stocks) == 2, "sardine = \"single\""),
    needs(c("movement_curve", "movement_sd"), moves, "movement = \"biomass\""),
    needs("west_share_sd", logit, "west_share = \"logit\""),
    needs("west_share_n", !logit, "west_share = \"binomial\""),
    needs(
      c("survey_cv", "survey_effort", "effort_exponent", "sardine_phi2", "anchovy_phi2"),
      settings$survey_error == "abundance", "survey_error = \"abundance\""
    ),
    needs("peak_years", isTRUE(settings$peak_probability > 0), "peak_probability"),
    needs("small_sardine_history", isTRUE(settings$small_sardine_cap > 0), "small_sardine_cap")
  )
}

check_settings_apply <- function(settings, given, inherited, stocks) {
  idle <- idle_settings(settings, stocks)
  for (name in intersect(names(idle), c(given, inherited))) {
    say <- if (name %in% given) abort else note_unused
    say(c("{.arg {name}} has no effect on this model.", i = "Set {.code {idle[[name]]}} as well."))
  }
  note_switched_off(given, list(
    effort_exponent = c(survey_effort = settings$survey_effort == 1),
    survey_effort = c(effort_exponent = settings$effort_exponent == 0),
    closure = c(
      small_sardine_cap = isTRUE(settings$small_sardine_cap + settings$redeye_bycatch == 0)
    )
  ), settings)
}

check_settings_agree <- function(settings, stocks, draws) {
  if (settings$anchovy_adult_share + settings$anchovy_early_share > 1) {
    abort("{.arg anchovy_adult_share} and {.arg anchovy_early_share} must not sum to over 1.")
  }
  if (length(stocks) > 1 && abs(sum(settings$late_shares) - 1) > 1e-9) {
    abort("{.arg late_shares} must sum to 1.")
  }
  foreign <- setdiff(settings$survey_cv$stock, stocks)
  if (length(foreign) > 0) abort("{.arg survey_cv} names {.val {foreign}}, not in this model.")
  curve <- settings$west_share_curve
  if (is.data.frame(curve) && !setequal(curve$draw, seq_len(count_draws(draws)))) {
    abort("{.arg west_share_curve} needs one row for each of the {count_draws(draws)} draws.")
  }
}

projected_years <- function(om) om$start_year + seq_len(om$settings$lead_in + om$settings$horizon)

horizon_years <- function(om) utils::tail(projected_years(om), om$settings$horizon)

# The stocks that get a row in performance tables: two components add their total.
reported_stocks <- function(om) c(if (length(om$stocks) == 3) "sardine", om$stocks)

# For each reported stock, every draw's risk threshold.
risk_thresholds <- function(om) {
  settings <- om$settings
  n <- count_draws(om$draws)
  reference <- function(stock) {
    rowMeans(in_years(history_matrix(om$draws$history, stock, "biomass"), 1991:1994))
  }
  own <- settings$sardine_threshold
  thresholds <- list()
  if (length(om$stocks) == 2) thresholds$sardine <- own %||% reference("sardine")
  if (length(om$stocks) == 3) {
    parts <- lapply(rlang::set_names(om$stocks[1:2]), reference)
    total <- parts[[1]] + parts[[2]]
    scale <- if (is.null(own)) 1 else own / pmax(total, 1e-100)
    thresholds <- lapply(c(list(sardine = total), parts), `*`, scale)
  }
  thresholds$anchovy <- settings$anchovy_threshold %||%
    apply(history_matrix(om$draws$history, "anchovy", "ssb"), 1, min)
  lapply(thresholds, function(x) rep_len(x * settings$threshold_scale, n))
}

median_thresholds <- function(om) vapply(risk_thresholds(om), stats::median, 0)

#' @export
print.pelagic_om <- function(x, ...) {
  thresholds <- median_thresholds(x)
  writeLines(c(
    paste0("<operating model: ", x$framework, ">"),
    describe_draws(x$draws),
    labelled(
      Projection = sprintf(
        "November %d to %d; performance over %s",
        x$start_year, max(projected_years(x)), year_span(horizon_years(x))
      ),
      Thresholds = paste(
        toString(sprintf("%s %.0f kt", names(thresholds), thresholds)),
        "(medians over draws; anchovy's is spawning biomass)"
      ),
      Changed = describe_values(changed_settings(x))
    )
  ))
  invisible(x)
}
