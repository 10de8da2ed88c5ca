#' Does the model predict?
#'
#' Refits the model with its last 1, 2, ... years left out. Each refit is carried forward under the
#' real catches, and predicts the surveys that it has not seen. Those predictions are then set
#' beside the real surveys, and beside the simplest forecast: that a survey will be the same as the
#' last one.
#'
#' A refit that ends inside the sardine peak of 2000-04 is told when that peak ends.
#'
#' A prediction is lognormal. Its variance is that of the stock, which includes the recruitments
#' still to come, and that of the survey, with the CV that the survey reported. By default the
#' stock's part comes from the curvature at the mode, which takes a few seconds for one sardine
#' stock and a minute for two components. With `n_draws` it comes from sampling every refit, as for
#' a projection's draws.
#'
#' @inheritParams retrospective
#' @inheritParams condition_om
#' @param ahead Integer: how many years after a refit's last November its surveys are predicted.
#'   With 1 they are the next recruit survey and the next November's. No peel can be smaller.
#' @param level Number: the share of surveys that an interval should hold.
#' @param n_draws Integer: posterior draws for each refit, or 0 for the mode.
#' @return A `pelagic_hindcast`, with a `print()` and an `autoplot()` method. It is a list of two
#'   data.tables.
#' * `predictions` has a row for each `stock`, `survey` and `year`: the `observed` value, the median
#'   `predicted`, its `lower` and `upper` limits, whether the survey was `inside` them, and the
#'   `last` such survey that the refit saw. After a gap, that is more than `ahead` years old.
#' * `skill` has a row for each `stock` and `survey`: the number of predictions `n`; their
#'   `coverage`, the share inside; their `bias`, the mean log of predicted over observed; and the
#'   `mase`. That is their mean absolute error on the log scale over that of `last`, so under 1 the
#'   model did better.
#'
#' It warns if a refit fails a check. Ten years are few: a coverage of 0.8 or a MASE of 1.2 can be
#' chance.
#' @seealso [retrospective()], [check_unfished()] and `vignette("validation")`.
#' @examplesIf interactive()
#' skill <- hindcast(operating_model("omp17", start_year = 2023))
#' skill
#' autoplot(skill)
#' @export
hindcast <- function(fit, peels = ahead + 0:9, ahead = 1, level = 0.95, n_draws = 0, seed = NULL,
                     progress = interactive()) {
  given <- fit
  fit <- fit_in(given, "fit")
  note_left_behind(given, "fit")
  check_whole(ahead, 1, 20)
  peels <- check_peels(peels)
  if (min(peels) < ahead) {
    abort("No {.arg peels} can be smaller than {.arg ahead}, which is {ahead}.")
  }
  check_number(level, 0.01, 0.9999)
  sampling <- sampling_plan(n_draws, 4, NULL, 0.99, seed, progress)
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
    inside = abs(log(x$observed / x$predicted)) <= log(margin), last = x$last
  )
  predictions <- rows_at(
    predictions, order(stock_label(x$stock), match(x$survey, survey_kinds), x$year)
  )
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
    c(before$value[which.max(before$year)], NA)[1]
  }, 0)
  data.table(
    stock = seen$stock[rows], survey = seen$survey[rows], year = as.integer(seen$year[rows]),
    observed = seen$value[rows], predicted = exp(centre), sd = sqrt(variance), last = last
  )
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

#' @rdname hindcast
#' @param object Object from `hindcast()`.
#' @param ... Not used.
#' @export
autoplot.pelagic_hindcast <- function(object, ...) {
  check_no_dots("autoplot()", ...)
  shapes <- c("Real survey" = 16, "The survey before" = 4)
  by_survey(object$predictions, TRUE, "free_y") +
    ggplot2::geom_crossbar(
      aes(y = .data$predicted, ymin = .data$lower, ymax = .data$upper),
      colour = plot_colours[1], fill = plot_colours[1], alpha = 0.15, width = 0.6, linewidth = 0.3
    ) +
    ggplot2::geom_point(aes(y = .data$observed, shape = names(shapes)[1]), size = 2) +
    ggplot2::geom_point(aes(y = .data$last, shape = names(shapes)[2]), na.rm = TRUE) +
    ggplot2::scale_shape_manual(values = shapes, name = NULL) +
    ggplot2::scale_x_continuous(breaks = function(x) unique(round(pretty(x)))) +
    ggplot2::scale_y_log10(labels = plain_numbers) +
    ggplot2::labs(x = "Year", y = "Estimate (log scale)", caption = caption(
      paste0(
        "Each box is a prediction with its ", 100 * object$level, "% interval, from a fit that"
      ),
      cli::pluralize("ends {object$ahead} year{?s} earlier."), "From", paste0(object$source, ".")
    )) +
    plot_style()
}
