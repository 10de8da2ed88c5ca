# The page for managers: candidates by statistics, and which meet the limits under which models.
# `results` and `weights` are as in stats-scorecard.R.

# The `page` opens with the limits, and then has the `opening`. The `table` has every statistic, as
# in performance_table(), and is worked out once for the whole report.
summary_parts <- function(x, opening) {
  results <- results_of(x)
  models <- models_of(x)
  weights <- x[["weights"]]
  measures <- measures_of(x)
  limits <- measures$risk
  all <- model_estimates(results, weights, NULL, has_mean = !is.null(weights))
  estimates <- if (length(results) == 1) rows_of(all, om = names(results)) else all
  verdicts <- limit_verdicts(results, weights, estimates)
  if (!is.null(verdicts)) worded_verdicts(verdicts, limits, results, weights)
  overall <- if (!is.null(verdicts)) overall_verdicts(verdicts)
  checks <- tuning_checks(results[[1]])
  list(
    table = described(with_periods(all, measures), measures, models),
    page = c(
      limits_paragraph(limits, models, isTRUE(limits[[1]]$is_brought)),
      verdict_sentence(verdicts, overall, results[[1]]),
      caution(c(failed_checks_of(x), blind_sentences(results))),
      opening, scorecard_table(results, estimates),
      if (!is.null(verdicts)) verdict_table(verdicts, overall, weights),
      basis_paragraph(models, measures)
    ),
    details = c(
      if (length(results) > 1 && !is.null(verdicts)) limit_tables(verdicts),
      if (nrow(checks) > 0) checks_table(checks)
    )
  )
}

caution <- function(sentences) sprintf("**Caution:** %s", as_text(sentences))

# The model that speaks for all: the only one, or their mean.
leading_rows <- function(table) rows_of(table, om = table$om[nrow(table)])

scorecard_table <- function(results, estimates) {
  first <- results[[1]]
  measures <- measures_of(first)
  models <- lapply(results, `[[`, "om")
  card <- led_by_limits(leading_rows(scorecard(results, NULL, NULL, estimates)), measures, models)
  set(card, j = "shade", value = shades(card))
  all <- unique(card[, c("stock", "statistic", "title", "is_partial", "more_is_better")])
  # A page has room for ten columns, which go first to what has a limit or was asked for.
  is_main <- all$stock %in% stocks_of(models, main_stocks)
  is_asked <- !all$statistic %in% c("catch_variation", "final_biomass")
  is_only <- !all$statistic %in% all$statistic[is_main]
  has_limit <- !is.na(limit_places(all, measures))
  wanted <- which(is_main | is_only | has_limit | all$statistic == "risk")
  rank <- order(!has_limit, !(is_asked & (is_main | is_only)), !is_asked, in_order(all$statistic))
  shown <- rows_at(all, sort(utils::head(intersect(rank, wanted), 10)))
  procedures <- names(first$procedures)
  column <- function(name) {
    lapply(seq_len(nrow(shown)), function(j) {
      x <- rows_of(card, stock = shown$stock[j], statistic = shown$statistic[j])
      x[[name]][match(procedures, x$mp)]
    })
  }
  shades <- do.call(cbind, column("shade"))
  text_table(
    rlang::set_names(c(list(shown_names(procedures)), column("text")), c("Procedure", shown$title)),
    title = paste0("Performance", if (length(results) > 1) ", as a weighted mean over the models"),
    groups = c("", as.character(stock_label(shown$stock))),
    fills = cbind(NA, matrix(shade_colour(shades), nrow(shades))),
    note = scorecard_note(shown, any(!is.na(shades)), rows_of(card, is_reference = TRUE))
  )
}

scorecard_note <- function(shown, is_shaded, reference) {
  titles <- function(x) listed(unique(lower_first(x)))
  side <- function(is_more, word) {
    found <- shown$title[shown$more_is_better %in% is_more]
    if (length(found) > 0) paste0(word, " is better for ", titles(found), ".")
  }
  unknown <- shown$title[is.na(shown$more_is_better)]
  partial <- unique(shown$stock[shown$is_partial])
  c(
    if (is_shaded) {
      c(
        "Darker is better: each column is shaded from its worst candidate to its best, however",
        "small the gap.",
        side(TRUE, "More"), side(FALSE, "Less"),
        if (length(unknown) > 0) {
          paste0("There is no shade for ", titles(unknown), ", where better is not known.")
        },
        if (nrow(reference) > 0) "No catch is for reference, and is not shaded."
      )
    },
    if (any(rows_of(reference, statistic = "average_catch")$value > 0)) {
      "No catch still takes the catches that the model has as already known."
    },
    if (length(partial) > 0) {
      paste0("Only some models have ", listed(stock_words(partial)), "; the mean is over those.")
    },
    "A kt is a thousand tonnes. Standard errors and further statistics follow this page."
  )
}

basis_paragraph <- function(models, measures) {
  stocks <- setdiff(stocks_of(models, main_stocks), stocks_with_risk(measures, models))
  paste(c(
    if (length(stocks) > 0) as_text(c(risk_definition(models), threshold_sentence(models, stocks))),
    as_text(c(own_descriptions(measures), sources_sentence(models))),
    "All results rest on the assumptions that are listed below, those behind the draws included."
  ), collapse = " ")
}

# What a user has said of each statistic, unless a limit's sentence says it.
own_descriptions <- function(measures) {
  limited <- unlist(lapply(measures$risk, `[[`, "own_name"))
  own <- statistics_of(measures)[setdiff(names(measures$statistics), limited)]
  unlist(lapply(unname(own), function(x) sprintf("%s: %s", x$title, x$description)))
}

threshold_sentence <- function(models, stocks) {
  each <- unique(lapply(unname(holders_of(models, stocks)), function(om) {
    stocks <- intersect(stocks, main_stocks(om))
    sprintf(
      "%s kt of %s %s", shown_biomass(median_thresholds(om)[stocks]), stock_words(stocks),
      measure_words[risk_measures(om)[stocks]]
    )
  }))
  if (length(each) > 1) {
    return("The thresholds differ among the models.")
  }
  is_fixed <- all(lengths(lapply(risk_thresholds(holders_of(models, stocks)[[1]]), unique)) == 1)
  paste0(
    "The ", if (!is_fixed) "median ",
    if (length(each[[1]]) > 1) "thresholds are " else "threshold is ", listed(each[[1]]), "."
  )
}
