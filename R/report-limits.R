# What a report says of the limits themselves, and of each tuning's check on fresh replicates.

# What a table calls each limit: its name, or its stock if the name says no more. The only limit
# needs none.
limit_labels <- function(limits) {
  ids <- names(limits)
  labels <- ifelse(vapply(limits, is_stock_named, TRUE), stock_words(limit_stocks(limits)), ids)
  if (anyDuplicated(labels)) labels <- ids
  rlang::set_names(if (length(limits) > 1) gsub("_", " ", labels) else rep("", length(limits)), ids)
}

# A `text` for each limit, which names its stock, with any other label in front.
with_labels <- function(limits, text) {
  labels <- unname(limit_labels(limits))
  is_said <- labels == "" | labels == stock_words(limit_stocks(limits))
  ifelse(is_said, text, paste0("(", labels, ") ", text))
}

# The limits in sentences, which open a report.
limits_paragraph <- function(limits, models, is_tuned = FALSE) {
  if (length(limits) > 0) {
    whose <- vapply(limits, function(x) {
      paste0(
        "", if (!is.null(x$mp)) paste0(" This holds for ", listed(shown_names(x$mp)), " alone."),
        if (isTRUE(x$is_worst)) " As in the tuning, it must hold on the worst model."
      )
    }, "")
    sentences <- with_labels(limits, paste0(limit_sentences(limits, models), whose))
    paste0(
      "**The limit", if (length(limits) > 1) "s", if (is_tuned) " from the tuning", ".** ",
      as_text(paste(sentences, collapse = " "))
    )
  }
}

# A row for each limit that a procedure of `res` was tuned to.
tuning_checks <- function(res) {
  rbindlist(idcol = "mp", lapply(res$procedures, function(mp) {
    rbindlist(lapply(fresh_checks(mp), function(x) {
      list(
        about = stock_words(x$limit$stock), limit = figure(x$limit$limit), verdict = x$verdict,
        title = limit_title(x$limit, x$models), on = searched_words(mp$tuning),
        text = format_estimate(x$value, x$se, limit_statistic(x$limit)$digits)
      )
    }))
  }))
}

checks_table <- function(checks) {
  text_table(
    list(
      Procedure = shown_names(checks$mp), "Tuned on" = upper_first(checks$on),
      Statistic = paste0(upper_first(checks$about), ": ", lower_first(checks$title)),
      Limit = checks$limit, "Fresh value" = checks$text, Verdict = upper_first(checks$verdict)
    ),
    c(1:3, 6), "Each tuning, checked on fresh replicates",
    fills = cbind(matrix(NA, nrow(checks), 5), verdict_fills(checks$verdict))
  )
}

# Adds each limit's `label`, its `rule` as a heading, and whether a result `is_blind`.
worded_verdicts <- function(verdicts, limits, results, weights) {
  models <- lapply(results, `[[`, "om")
  rules <- with_labels(limits, vapply(limits, function(x) {
    title <- stock_titles(list(stock = x$stock, title = limit_title(x, models)))
    paste0(title, ", ", bound_words(x))
  }, ""))
  spots <- blind_spots(results, weights)
  set(verdicts, j = c("label", "rule", "is_blind"), value = list(
    unname(limit_labels(limits)[verdicts$id]), rules[match(verdicts$id, names(limits))],
    paste(verdicts$om, verdicts$mp) %in% paste(spots$om, spots$mp)
  ))
}
