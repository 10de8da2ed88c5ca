# Which procedures meet the limits under which models, from the rows of limit_verdicts().

# For each model and procedure that has limits: the worst `verdict`, which is NA if none can be
# judged; and that in a few words.
overall_verdicts <- function(verdicts) {
  rbindlist(lapply(split(verdicts, by = c("om", "mp")), function(x) {
    verdict <- overall_verdict(x$verdict, x$applies)
    is_some <- !verdict %in% "meets" || anyNA(x$verdict)
    labels <- if (is_some && any(x$applies)) x$label[x$verdict %in% verdict & x$applies]
    word <- if (is.na(verdict)) "Not judged" else short_verdicts[[verdict]]
    text <- paste0(word, if (any(nzchar(labels))) paste(":", toString(labels)))
    mark <- if (any(x$is_blind)) "*"
    list(om = x$om[1], mp = x$mp[1], verdict = verdict, text = paste0(text, mark))
  }))
}

short_verdicts <- c(meets = "Meets", "too close to call" = "Too close", fails = "Fails")

verdict_sentence <- function(verdicts, overall, res) {
  if (is.null(verdicts)) {
    return("**No limits were given**, so no procedure is said to meet or to fail them.")
  }
  candidates <- fishing_names(res)
  leading <- rows_of(leading_rows(overall), mp = candidates)
  if (all(is.na(leading$verdict))) {
    some <- if (all(is.na(verdicts$verdict))) "No limit" else "Not every limit"
    return(paste0("**", some, " could be judged** on these results."))
  }
  is_set <- length(unique(overall$om)) > 1
  headings <- c("Within the limits", "Too close to call", "Fails")
  if (!all(leading_rows(verdicts)$applies)) headings[1] <- paste(headings[1], "that can be judged")
  groups <- lapply(verdict_names, function(x) leading$mp[leading$verdict %in% x])
  is_said <- lengths(groups) > 0 | c(length(groups[[2]]) == 0, FALSE, FALSE)
  first <- which(is_said)[1]
  if (is_set) {
    headings[first] <- paste(headings[first], "on the", lower_first(set_words(verdicts)))
    groups[[4]] <- intersect(candidates, rows_of(overall, verdict = "fails")$mp)
    headings[4] <- "Fails under at least one model"
  }
  said <- sprintf("**%s:** %s.", headings, vapply(groups, named_among, "", candidates))
  open <- leading$mp[is.na(leading$verdict)]
  paste(collapse = " ", c(
    said[c(is_said, if (is_set) TRUE)],
    if (length(open) > 0) paste0("**Not judged:** ", named_among(open, candidates), ".")
  ))
}

# What the "weighted" rows of these verdicts are of.
set_words <- function(verdicts) {
  if (all(is.na(verdicts$worst_om))) "Weighted mean" else "Reference set"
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

verdict_fills <- function(verdict) {
  unname(c("#CDE9DC", "#FFF3C4", "#FBD9C4")[match(verdict, verdict_names)])
}

verdict_notes <- function(verdicts) {
  c(
    if ("too close to call" %in% verdicts$verdict) {
      "A value within two standard errors of its limit is too close to call, as it usually is where
       a procedure was tuned to that limit."
    },
    if (!all(is.na(verdicts$fresh_value))) {
      "On the models of a tuning, the verdict takes in its check on fresh replicates."
    },
    if (!all(is.na(verdicts$worst_om))) {
      "For a limit that must hold on the worst model, the reference set has the result of its worst
       model with a weight above 0."
    },
    if (!all(verdicts$applies)) "A model that lacks a limit's stock is not judged on it.",
    if (anyNA(verdicts$verdict[verdicts$applies])) {
      "A limit is not judged where its statistic has no value, as for a ratio to a risk of 0, or for
       the mean if only models of weight 0 have its stock."
    },
    if (any(verdicts$is_blind)) "* This tests less than it seems to; see the caution above."
  )
}

# Rows of `table` set out with a row for each value of one column and a column for each of another.
crossed <- function(table, name, rows, columns, row_names, column_names) {
  cells <- matrix(table[[name]][NA_integer_], length(row_names), length(column_names))
  at <- cbind(match(table[[rows]], row_names), match(table[[columns]], column_names))
  replace(cells, at, table[[name]])
}

with_value <- function(verdicts) {
  fresh <- format_value(verdicts$fresh_value, verdicts$digits)
  text <- sprintf(
    "%s%s (%s)%s", verdicts$text, ifelse(is.na(fresh), "", paste(", fresh", fresh)),
    verdicts$verdict, ifelse(verdicts$is_blind, "*", "")
  )
  set(copy(verdicts), j = "text", value = replace(text, is.na(verdicts$verdict), "Not judged"))
}

verdict_table <- function(verdicts, overall, weights) {
  procedures <- unique(verdicts$mp)
  found <- if (length(unique(verdicts$om)) == 1) {
    verdicts_by_limit(verdicts, overall)
  } else {
    verdicts_by_model(overall, weights, set_words(verdicts))
  }
  part <- function(name) crossed(found$rows, name, "mp", "column", procedures, names(found$headers))
  cells <- part("text")
  dimnames(cells) <- list(shown_names(procedures), unname(found$headers))
  matrix_tables(
    cells, "Procedure", "Which procedures meet the limits", fills = verdict_fills(part("verdict")),
    strong = part("verdict") %in% "meets", note = c(one_line(verdict_notes(verdicts)), found$note)
  )
}

verdicts_by_limit <- function(verdicts, overall) {
  each <- with_value(verdicts)
  limits <- unique(each[, c("id", "rule")])
  headers <- rlang::set_names(limits$rule, paste("limit", limits$id))
  rows <- data.table(each[, c("mp", "verdict", "text")], column = paste("limit", each$id))
  if (nrow(limits) > 1) {
    headers <- c(headers, all = "All limits")
    rows <- rbind(rows, data.table(overall[, c("mp", "verdict", "text")], column = "all"))
  }
  list(rows = rows, headers = headers)
}

# The whole set comes first, under this `heading`. Many models are counted, as a page cannot name
# them all.
verdicts_by_model <- function(overall, weights, heading) {
  models <- names(weights)
  rows <- data.table(overall[, c("mp", "verdict", "text")], column = overall$om)
  if (length(models) <= 8) {
    return(c(list(rows = rows), model_headers(weights, heading)))
  }
  counts <- rbindlist(lapply(split(rows_of(rows, column = models), by = "mp"), function(x) {
    count <- function(verdict) sum(x$verdict %in% verdict)
    text <- sprintf(
      "Fails under %s of %d%s", if (count("fails") == 0) "none" else count("fails"),
      count(verdict_names),
      if (count(verdict_names[2]) > 0) paste("; too close under", count(verdict_names[2])) else ""
    )
    list(mp = x$mp[1], verdict = overall_verdict(x$verdict), text = text, column = "each")
  }))
  list(
    rows = rbind(rows_of(rows, column = "weighted"), counts),
    headers = c(weighted = heading, each = "The models one by one"),
    note = "The next section has the verdict under each model."
  )
}

# Names that would not fit over their columns go in the note.
model_headers <- function(weights, heading) {
  labels <- shown_names(names(weights))
  named <- sprintf("%s (weight %s)", labels, vapply(signif(weights, 3), figure, ""))
  longest <- vapply(strsplit(named, " "), function(words) max(nchar(words)), 0)
  fits <- sum(1.2 * longest + 2) <= 68 && max(nchar(labels)) <= 45
  numbered <- paste("Model", seq_along(labels))
  list(
    headers = c(
      weighted = heading, rlang::set_names(if (fits) named else numbered, names(weights))
    ),
    note = if (!fits) paste0(numbered, ": ", named, ".")
  )
}

# Each limit under each model, with the value that is judged.
limit_tables <- function(verdicts) {
  models <- unique(verdicts$om)
  c(subheading("The limits under each model"), unlist(lapply(
    split(with_value(verdicts), by = "id"),
    function(x) {
      part <- function(name) crossed(x, name, "om", "mp", models, unique(x$mp))
      cells <- part("text")
      dimnames(cells) <- list(
        replace(shown_names(models), models == "weighted", set_words(x)), shown_names(unique(x$mp))
      )
      matrix_tables(
        cells, "Model", x$rule[1], one_line(verdict_notes(x)), verdict_fills(part("verdict")),
        part("verdict") %in% "meets"
      )
    }
  )))
}
