# Which procedures meet the limits under which models, from the rows of limit_verdicts().

limit_rules <- function(limits) {
  sprintf(
    "%s %s %s %s", stock_words(limits$stock), lower_first(limits$title),
    ifelse(limits$is_lower, "at least", "at most"), vapply(limits$limit, figure, "")
  )
}

# Adds each limit's `rule` in words, a `letter` for it, and whether a value `is_close` to it.
lettered <- function(verdicts) {
  rule <- limit_rules(verdicts)
  place <- match(rule, unique(rule))
  set(verdicts, j = c("rule", "letter", "is_close"), value = list(
    rule, fcoalesce(LETTERS[place], as.character(place)),
    (abs(verdicts$value - verdicts$limit) < 2 * verdicts$se) %in% TRUE
  ))
}

# For each model and procedure that has limits: whether it has `met` all that can be judged,
# which is NA if none can; and that in a few words.
overall_verdicts <- function(verdicts) {
  rbindlist(lapply(split(verdicts, by = c("om", "mp")), function(x) {
    failed <- which(!x$met)
    passed <- which(x$met)
    which_of <- function(at) if (max(verdicts$letter) > "A") paste("", toString(x$letter[at]))
    text <- if (length(failed) > 0) {
      paste0("Fails", which_of(failed), if (all(x$is_close[failed])) "*")
    } else if (length(passed) > 0) {
      paste0("Meets", if (anyNA(x$met)) which_of(passed), if (any(x$is_close)) "*")
    } else {
      "Not judged"
    }
    met <- if (length(failed) + length(passed) > 0) length(failed) == 0 else NA
    list(om = x$om[1], mp = x$mp[1], met = met, text = text)
  }))
}

verdict_sentence <- function(verdicts, overall, res) {
  if (nrow(verdicts) == 0) {
    return("**No limits were given**, so no procedure is said to meet or to fail them.")
  }
  candidates <- fishing_names(res)
  leading <- rows_of(leading_rows(overall), mp = candidates)
  if (all(is.na(leading$met))) {
    return("**No limit could be judged** on these results.")
  }
  within <- leading$mp[leading$met %in% TRUE]
  limits <- "Within the limits"
  if (anyNA(leading_rows(verdicts)$met)) limits <- paste(limits, "that can be judged")
  if (length(unique(overall$om)) == 1) {
    return(sprintf("**%s:** %s.", limits, named_among(within, candidates)))
  }
  always <- setdiff(within, rows_of(overall, met = FALSE)$mp)
  is_same <- length(always) > 1 && identical(always, within)
  sprintf(
    "**%s on the weighted mean:** %s. **And under every model:** %s.", limits,
    named_among(within, candidates), if (is_same) "the same" else named_among(always, candidates)
  )
}

named_among <- function(names, candidates) {
  if (length(names) == 0) {
    "no candidate"
  } else if (length(names) > 2 && length(names) == length(candidates)) {
    "every candidate"
  } else {
    as_text(listed(shown_names(names)))
  }
}

verdict_fills <- function(met) ifelse(met, "#CDE9DC", "#FBD9C4")

close_note <- paste(
  "* Within two standard errors of a limit, so that other random numbers could turn the verdict."
)

# Rows of `table` set out with a row for each value of one column and a column for each of another.
crossed <- function(table, name, rows, columns, row_names, column_names) {
  cells <- matrix(table[[name]][NA_integer_], length(row_names), length(column_names))
  at <- cbind(match(table[[rows]], row_names), match(table[[columns]], column_names))
  replace(cells, at, table[[name]])
}

with_value <- function(verdicts) {
  word <- paste0(ifelse(verdicts$met, "meets", "fails"), ifelse(verdicts$is_close, "*", ""))
  text <- ifelse(is.na(verdicts$met), "Not judged", sprintf("%s (%s)", verdicts$text, word))
  set(copy(verdicts), j = "text", value = text)
}

verdict_table <- function(verdicts, overall, weights, is_tuned) {
  procedures <- unique(verdicts$mp)
  limits <- unique(verdicts[, c("letter", "rule")])
  found <- if (length(unique(verdicts$om)) == 1) {
    verdicts_by_limit(verdicts, overall, limits)
  } else {
    verdicts_by_model(overall, weights)
  }
  part <- function(name) crossed(found$rows, name, "mp", "column", procedures, names(found$headers))
  cells <- part("text")
  dimnames(cells) <- list(shown_names(procedures), unname(found$headers))
  rules <- if (nrow(limits) > 1) sprintf("(%s) %s", limits$letter, limits$rule) else limits$rule
  matrix_tables(
    cells, "Procedure", "Which procedures meet the limits",
    fills = verdict_fills(part("met")), strong = part("met") %in% TRUE, note = c(
      paste0(
        if (nrow(limits) > 1) "Limits" else "Limit", if (is_tuned) " from the tuning", ": ",
        paste(rules, collapse = "; "), "."
      ),
      if (nrow(unique(verdicts[, c("mp", "letter")])) < length(procedures) * nrow(limits)) {
        "Where tunings differ, each procedure is held to its own limit."
      },
      if (anyNA(verdicts$met)) "A limit is not judged where a model lacks its stock or statistic.",
      found$note, if (any(grepl("*", cells, fixed = TRUE))) close_note
    )
  )
}

verdicts_by_limit <- function(verdicts, overall, limits) {
  each <- with_value(verdicts)
  headers <- rlang::set_names(upper_first(limits$rule), limits$letter)
  rows <- data.table(each[, c("mp", "met", "text")], column = each$letter)
  if (nrow(limits) > 1) {
    headers[] <- paste0("(", limits$letter, ") ", headers)
    headers <- c(all = "All limits", headers)
    rows <- rbind(rows, data.table(overall[, c("mp", "met", "text")], column = "all"))
  }
  list(rows = rows, headers = headers)
}

# The mean comes first. Many models are counted, as a page cannot name them all.
verdicts_by_model <- function(overall, weights) {
  models <- names(weights)
  rows <- data.table(overall[, c("mp", "met", "text")], column = overall$om)
  if (length(models) <= 8) {
    return(c(list(rows = rows), model_headers(weights)))
  }
  counts <- rbindlist(lapply(split(rows_of(rows, column = models), by = "mp"), function(x) {
    failed <- sum(!x$met, na.rm = TRUE)
    text <- sprintf("Fails under %s of %d", if (failed == 0) "none" else failed, sum(!is.na(x$met)))
    list(mp = x$mp[1], met = failed == 0, text = text, column = "each")
  }))
  list(
    rows = rbind(rows_of(rows, column = "weighted"), counts),
    headers = c(weighted = "Weighted mean", each = "The models one by one"),
    note = "The next section has the verdict under each model."
  )
}

# Names that would not fit over their columns go in the note.
model_headers <- function(weights) {
  labels <- shown_names(names(weights))
  named <- sprintf("%s (weight %s)", labels, vapply(signif(weights, 3), figure, ""))
  longest <- vapply(strsplit(named, " "), function(words) max(nchar(words)), 0)
  fits <- sum(1.2 * longest + 2) <= 68 && max(nchar(labels)) <= 45
  numbered <- paste("Model", seq_along(labels))
  list(
    headers = c(
      weighted = "Weighted mean", rlang::set_names(if (fits) named else numbered, names(weights))
    ),
    note = if (!fits) paste0(numbered, ": ", named, ".")
  )
}

# Each limit under each model, with the value that is judged.
limit_tables <- function(verdicts) {
  models <- unique(verdicts$om)
  c(subheading("The limits under each model"), unlist(lapply(
    split(with_value(verdicts), by = "letter"),
    function(x) {
      part <- function(name) crossed(x, name, "om", "mp", models, unique(x$mp))
      cells <- part("text")
      dimnames(cells) <- list(shown_names(models), shown_names(unique(x$mp)))
      matrix_tables(
        cells, "Model", paste("Limit:", x$rule[1]), if (any(x$is_close)) close_note,
        verdict_fills(part("met")), part("met") %in% TRUE
      )
    }
  )))
}
