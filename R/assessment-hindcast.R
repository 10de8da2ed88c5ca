#' Does the model predict?
#'
#' A hindcast tests an assessment model on years that it has not seen. The model is fitted again
#' with its last year left out, then its last two years, and so on. Each of these refits is carried
#' forward under the real catches, and predicts the surveys that were left out. The predictions are
#' then compared with the real surveys, and with the simplest possible forecast: that each survey
#' will be the same as the last one.
#'
#' South African sardine recruitment had a peak in 2000-04. A refit that ends inside that peak is
#' told when the peak ends. A single stock's refit is given the real weights and mortality of the
#' years that it predicts, and keeps its last selectivity.
#'
#' Each prediction is a lognormal distribution. Its variance has two parts. One is the uncertainty
#' about the stock, which includes the recruitments that are still to come. The other is the
#' survey's own error, with the coefficient of variation that the survey reported. By default, the
#' first part is approximated from the curvature of the posterior at its mode, the best-fitting
#' parameters. That takes a few seconds for one sardine stock, and a minute for two components. With
#' `n_draws`, it comes instead from sampling the posterior of every refit, as is done for the draws
#' of a projection.
#'
#' @inheritParams retrospective
#' @inheritParams condition_om
#' @param ahead Integer: how many years after a refit's last one its surveys are predicted. In
#'   South Africa, 1 is the next recruit survey and the next November survey. None of `peels` can be
#'   smaller than `ahead`.
#' @param level Number: the share of surveys that each prediction interval should hold.
#' @param n_draws Integer: the number of posterior draws for each refit, or 0 to use the mode alone.
#' @return An object of class `pelagic_hindcast`, which has `print()` and `autoplot()` methods. It
#'   is a list of two data.tables.
#' * `predictions` has a row for each `stock`, `survey` and `year`. It gives the `observed` value;
#'   the median `predicted` value; the `lower` and `upper` limits of the prediction interval;
#'   whether the survey was `inside` them; and the `last` such survey that the refit saw. After a
#'   gap in the surveys, that last one is more than `ahead` years old.
#' * `skill` has a row for each `stock` and `survey`. It gives the number of predictions, `n`; their
#'   `coverage`, the share of surveys that were inside the interval; their `bias`, the mean log of
#'   predicted over observed; and their mean absolute scaled error, `mase`. That is the mean
#'   absolute error of the predictions, on the log scale, divided by that of using `last` as the
#'   forecast. Below 1, the model did better than the last survey.
#'
#' There is a warning if a refit fails a check. Ten years are few, so a `coverage` of 0.8 or a
#' `mase` of 1.2 can be due to chance.
#' @seealso [retrospective()], [check_unfished()] and
#'   `vignette("validation", package = "pelagicmse")`.
#' @examplesIf interactive()
#' skill <- hindcast(operating_model("omp17", start_year = 2023))
#' skill
#' autoplot(skill)
#' @export
hindcast <- function(fit, peels = ahead + 0:9, ahead = 1, level = 0.95, n_draws = 0, seed = NULL,
                     progress = interactive()) {
  given <- fit
  fit <- fit_in(given, "fit")
  note_left_behind(given, "fit", names(fit[["assumptions"]]))
  check_whole(ahead, 1, 20)
  peels <- check_peels(peels)
  if (min(peels) < ahead) {
    abort("No {.arg peels} can be smaller than {.arg ahead}, which is {ahead}.")
  }
  check_number(level, 0.01, 0.9999)
  sampling <- sampling_plan(n_draws, chains = 4, thin = NULL, acceptance = 0.99, seed, progress)
  if (n_draws == 0) note_unused_sampling(match.call())
  note_refitted(fit, "these predictions are from today's")
  runs <- expand.grid(peel = peels, species = names(fit$assessments), stringsAsFactors = FALSE)
  bar <- if (progress) cli::cli_progress_bar("Refitting", total = nrow(runs))
  x <- rbindlist(Map(function(species, peel) {
    on.exit(if (progress) cli::cli_progress_update(id = bar))
    predict_surveys(fit, species, peel, ahead, replace(sampling, "progress", FALSE))
  }, runs$species, runs$peel))
  if (nrow(x) == 0) abort("There is no survey to predict in the years of these {.arg peels}.")
  margin <- exp(stats::qnorm(0.5 + level / 2) * x$sd)
  predictions <- data.table(
    x[, c("stock", "survey", "year", "observed", "predicted")],
    lower = x$predicted / margin, upper = x$predicted * margin,
    inside = abs(log(x$observed / x$predicted)) <= log(margin), last = x$last,
    unit = x[["unit"]]
  )
  predictions <- rows_at(predictions, order(stock_label(x$stock), survey_order(x), x$year))
  new_object(
    "pelagic_hindcast",
    predictions = predictions, skill = forecast_skill(predictions), level = level, ahead = ahead,
    source = fit$source
  )
}

# The surveys of one year, as a refit without its last `peel` years expects them.
predict_surveys <- function(fit, species, peel, ahead, sampling) {
  final_year <- fit$plan$final_year - peel
  if (!(final_year + ahead) %in% fit$assessments[[species]]$surveys$year) {
    return(NULL)
  }
  run <- refit(fit, species, peel, ahead)
  seen <- run$model$surveys
  rows <- which(seen$year == final_year + ahead)
  if (length(rows) == 0) {
    return(NULL)
  }
  logs <- function(report) log(report$predicted[rows])
  if (sampling$n_draws == 0) {
    centre <- logs(run$mode$report)
    variance <- mode_errors(run$model, run$mode, logs)^2 + run$mode$report$sd[rows]^2
  } else {
    posterior <- sample_posterior(run$model, run$mode, sampling)
    failed <- rows_of(sampling_checks(c(posterior, sampling["chains"])), ok = FALSE)
    warn_of_refit(species, final_year, failed$finding)
    draws <- do.call(rbind, lapply(posterior$reports, logs))
    centre <- colMeans(draws)
    variance <- apply(draws, 2, stats::var) + colMeans(reported(posterior$reports, "sd")^2)[rows]
  }
  last <- vapply(rows, function(i) {
    before <- rows_of(seen, stock = seen$stock[i], survey = seen$survey[i], year = 1900:final_year)
    c(rev(before$value[order(before$year)]), NA)[1]
  }, 0)
  data.table(
    stock = seen$stock[rows], survey = seen$survey[rows], year = as.integer(seen$year[rows]),
    observed = seen$value[rows], predicted = exp(centre), sd = sqrt(variance), last = last,
    unit = seen[["unit"]][rows]
  )
}

# A fishery's own surveys have their order among its words.
survey_order <- function(x) {
  match(x$survey, union(if (is.null(x[["unit"]])) names(vocabulary("survey")), sort(x$survey)))
}

forecast_skill <- function(predictions) {
  rbindlist(lapply(split(predictions, by = c("stock", "survey")), function(x) {
    error <- log(x$predicted / x$observed)
    naive <- log(x$last / x$observed)
    compared <- !is.na(naive)
    list(
      stock = x$stock[1], survey = x$survey[1], n = nrow(x), coverage = mean(x$inside),
      bias = mean(error),
      mase = if (any(compared)) sum(abs(error[compared])) / sum(abs(naive[compared])) else NA_real_
    )
  }))
}

#' @export
print.pelagic_hindcast <- function(x, ...) {
  writeLines(c(
    cli::pluralize("<hindcast of {year_span(x$predictions$year)}, {x$ahead} year{?s} ahead>"),
    labelled(Fit = by_clause(x$source))
  ))
  shown <- as.data.frame(x$skill)
  numbers <- c("coverage", "bias", "mase")
  print(replace(shown, numbers, round(shown[numbers], 2)), row.names = FALSE)
  writeLines(strwrap(paste0(
    "Coverage should be near ", x$level,
    ". With a MASE under 1, the model did better than repeating ",
    "the last survey."
  )))
  invisible(x)
}
