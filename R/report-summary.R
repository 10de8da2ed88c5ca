# The page for managers: candidates by statistics, and which meet the limits under which models.
# `results` and `weights` are as in stats-scorecard.R.

# `limits` has any `risk` and `statistic` of a user's. The `table` has every statistic, as in
# performance_table(), and is worked out once for the whole report.
summary_parts <- function(x, limits) {
  results <- x[["results"]] %||% list(model = x)
  weights <- x[["weights"]]
  all <- model_estimates(results, weights, NULL, has_mean = !is.null(weights))
  estimates <- if (length(results) == 1) rows_of(all, om = names(results)) else all
  verdicts <- do.call(limit_verdicts, c(list(results, weights, estimates = estimates), limits))
  verdicts <- lettered(verdicts)
  overall <- if (nrow(verdicts) > 0) overall_verdicts(verdicts)
  list(
    table = titled(with_periods(rows_of(all, is_partial = FALSE), measures_of(x)), x),
    page = c(
      verdict_sentence(verdicts, overall, results[[1]]),
      scorecard_table(results, estimates, verdicts),
      if (nrow(verdicts) > 0) verdict_table(verdicts, overall, weights, length(limits) == 0),
      basis_paragraph(lapply(results, `[[`, "om"))
    ),
    details = if (length(results) > 1 && nrow(verdicts) > 0) limit_tables(verdicts)
  )
}

# The model that speaks for all: the only one, or their mean.
leading_rows <- function(table) rows_of(table, om = table$om[nrow(table)])

stock_titles <- function(rows) paste0(stock_label(rows$stock), ": ", lower_first(rows$title))

scorecard_table <- function(results, estimates, verdicts) {
  first <- results[[1]]
  limited <- unique(verdicts$statistic[!is.na(verdicts$value)])
  card <- leading_rows(scorecard(results, NULL, c(scorecard_statistics(first), limited), estimates))
  set(card, j = "shade", value = shades(card))
  models <- lapply(results, `[[`, "om")
  all <- unique(card[, c("stock", "statistic", "title", "is_partial", "more_is_better")])
  # A page has room for ten columns, which go first to what has a limit or was asked for.
  is_main <- all$stock %in% stocks_of(models, main_stocks)
  is_asked <- !all$statistic %in% c("catch_variation", "final_biomass")
  is_only <- !all$statistic %in% all$statistic[is_main]
  has_limit <- paste(all$stock, all$statistic) %in% paste(verdicts$stock, verdicts$statistic)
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

basis_paragraph <- function(models) {
  paste(
    risk_definition(models), as_text(threshold_sentence(models)),
    "All results rest on the assumptions that are listed below, those behind the draws included."
  )
}

threshold_sentence <- function(models) {
  each <- unique(lapply(unname(models), function(om) {
    stocks <- main_stocks(om)
    sprintf(
      "%s kt of %s%s", shown_biomass(median_thresholds(om)[stocks]), stock_words(stocks),
      ifelse(stocks %in% spawning_stocks(om), " spawning biomass", "")
    )
  }))
  if (length(each) > 1) {
    return("The thresholds differ among the models.")
  }
  is_fixed <- all(lengths(lapply(risk_thresholds(models[[1]]), unique)) == 1)
  paste0(
    "The ", if (!is_fixed) "median ",
    if (length(each[[1]]) > 1) "thresholds are " else "threshold is ", listed(each[[1]]), "."
  )
}
