# What a report says of the limits themselves, and of each tuning's check on fresh replicates.

# Each limit has a letter, unless it is the only one.
limit_letters <- function(limits) {
  places <- seq_along(limits)
  letters <- if (length(limits) > 1) fcoalesce(LETTERS[places], as.character(places)) else ""
  rlang::set_names(letters, names(limits))
}

lettered <- function(letter, text) ifelse(nzchar(letter), paste0("(", letter, ") ", text), text)

# The limits in sentences, which open a report.
limits_paragraph <- function(limits, models, is_tuned = FALSE) {
  if (length(limits) > 0) {
    whose <- vapply(limits, function(x) {
      if (is.null(x$mp)) "" else paste0(" This holds for ", listed(shown_names(x$mp)), " alone.")
    }, "")
    sentences <- lettered(limit_letters(limits), paste0(limit_sentences(limits, models), whose))
    paste0(
      "**The limit", if (length(limits) > 1) "s", if (is_tuned) " from the tuning", ".** ",
      as_text(paste(sentences, collapse = " "))
    )
  }
}

# A failed check is named whatever models it was made on.
failed_checks_sentence <- function(checks) {
  failed <- rows_of(checks, verdict = "fails")
  if (nrow(failed) > 0) {
    paste("**Failed the check of its tuning on fresh replicates:**", as_text(paste0(paste(
      sprintf(
        "%s, with %s for %s against a limit of %s", shown_names(failed$mp), failed$text,
        failed$about, failed$limit
      ),
      collapse = "; "
    ), ".")))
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

# Adds each limit's `letter`, its `rule` as a heading, and whether a result `is_blind`.
worded_verdicts <- function(verdicts, limits, results, weights) {
  models <- lapply(results, `[[`, "om")
  letters <- limit_letters(limits)
  rules <- lettered(letters, vapply(limits, function(x) {
    title <- stock_titles(list(stock = x$stock, title = limit_title(x, models)))
    paste0(title, ", ", bound_words(x))
  }, ""))
  spots <- blind_spots(results, weights)
  set(verdicts, j = c("letter", "rule", "is_blind"), value = list(
    unname(letters[verdicts$id]), unname(rules[match(verdicts$id, names(limits))]),
    paste(verdicts$om, verdicts$mp) %in% paste(spots$om, spots$mp)
  ))
}
