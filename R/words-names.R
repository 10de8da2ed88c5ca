# Plain words for the names in the package, so that a reader never meets a name from the code. They
# are in inst/rmarkdown/words: a file for each fishery, and one that all share. A row has a `kind`
# of name, the `name` and its `words`; a name such as "fishing=pulse" is for one value of a setting.

# A table of that folder, or NULL.
word_file <- function(name) {
  path <- function() system.file("rmarkdown", "words", paste0(name, ".csv"), package = "pelagicmse")
  cached("word file", if (nzchar(path())) utils::read.csv(path(), colClasses = "character"), name)
}

# Words of one `kind`, under the names that they stand for. With no `fishery`, those of all.
vocabulary <- function(kind, fishery = NULL) {
  cached("vocabulary", key = c(kind, fishery$name), {
    files <- c(fishery$name %||% of_fisheries(~ .x$name), "shared")
    rows <- rows_of(rbindlist(lapply(files, word_file)), kind = kind)
    rlang::set_names(rows$words, rows$name)
  })
}

words_for <- function(names, kind, fishery = NULL, otherwise = in_words(names)) {
  fcoalesce(unname(vocabulary(kind, fishery)[names]), as.character(otherwise))
}

# Procedures and models keep the names that a user gave them. Those named by default get words.
shown_names <- function(names) {
  distinct <- unique(as.character(names))
  shown <- words_for(distinct, "name", otherwise = distinct)
  clash <- shown %in% shown[duplicated(shown)]
  replace(shown, clash, distinct[clash])[match(names, distinct)]
}

# A stock within a sentence.
stock_words <- function(stock) {
  is_fixed <- stock %in% names(of_fisheries(~ .x$draws$stocks))
  plain <- ifelse(is_fixed, stock, words_for(stock, "name", otherwise = gsub("_", " ", stock)))
  words_for(stock, "term", otherwise = plain)
}

# The numbers of a procedure: its constants, or those that a user has named.
parameter_titles <- function(names, mp) {
  own <- gsub("_", " ", names)
  ifelse(names %in% names(mp$parameters), own, words_for(names, "constant", maker_of(mp), own))
}

observation_titles <- function(names, fishery) {
  limits <- fishery$rules$limits
  unit <- sprintf(" (%s)", limits$unit)
  titles <- c(
    vocabulary("observation", fishery),
    rlang::set_names(paste0(limits$title, unit), rownames(limits)),
    rlang::set_names(
      paste0("Announced ", lower_first(limits$title), unit), announced_name(rownames(limits))
    )
  )
  fcoalesce(unname(titles[names]), in_words(names))
}

# A sentence that was written for the console, with `words` in place of the names in it.
with_words <- function(text, words = vocabulary("term")) {
  found <- gregexpr("(?<![^ (])[a-z][a-z0-9_]*(?=$|[ ,;:)]|[.]( |$))", text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), function(x) {
    fcoalesce(unname(words[x]), x)
  })
  text
}

# The same for one that tells a user which arguments to change.
with_arguments <- function(text, ...) {
  gsub("`([a-z_]+)`", "the argument \"\\1\"", with_words(text, ...))
}

# Named `values` of this `kind` of setting, each as one piece of text.
shown_values <- function(values, kind, fishery) {
  words <- vocabulary(kind, fishery)
  vapply(rlang::set_names(as.character(names(values))), function(name) {
    x <- values[[name]]
    key <- if (is.null(x)) "NULL" else if (rlang::is_string(x)) x
    fcoalesce(unname(words[paste0(name, "=", key)]), shown_value(x))
  }, "")
}

shown_value <- function(x) {
  if (length(x) == 0) {
    return("None")
  }
  if (is_years(x)) {
    return(year_span(x))
  }
  is_short <- length(x) <= 12 && is.null(dim(x))
  shown <- if (is_short && rlang::is_bare_list(x)) {
    vapply(x, shown_value, "")
  } else if (is_short && is.atomic(x)) {
    vapply(as.list(x), shown_element, "")
  } else {
    return("See the code")
  }
  labels <- stock_words(rlang::names2(x))
  paste0(labels, ifelse(nzchar(labels), ": ", ""), shown, collapse = ", ")
}

is_years <- function(x) {
  is.integer(x) && length(x) > 2 && is.null(names(x)) && isTRUE(all(diff(x) > 0) && all(x >= 0))
}

shown_element <- function(x) {
  if (is.na(x)) {
    "Not given"
  } else if (is.logical(x)) {
    if (x) "Yes" else "No"
  } else if (is.numeric(x)) {
    if (is.finite(x)) plain_numbers(signif(x, 6)) else "No limit"
  } else {
    as.character(x)
  }
}

# The framework of a model, or its stock if the framework is for any.
model_title <- function(om) {
  is_fixed <- !is.null(fishery_of(om)$draws$stocks)
  if (is_fixed) shown_names(om$framework) else as.character(stock_label(om$stocks))
}

# A model's scenario in a sentence of at most three changes, or nothing.
scenario_sentence <- function(om) {
  x <- scenario_summary(om)
  if (nrow(x) > 0) {
    changes <- sprintf(
      "%s %s for %s in %s", lower_first(change_titles[x$change]), plain_numbers(signif(x$value, 3)),
      with_words(stock_words(x$stock)), x$years
    )
    paste0("Scenario: ", paste(first_changes(changes, 3), collapse = "; "), ".")
  }
}

stock_label <- function(stock) {
  stocks <- in_stock_order(as.character(stock))
  plain <- gsub("_", " ", paste0(toupper(substr(stocks, 1, 1)), substring(stocks, 2)))
  labels <- fcoalesce(unname(of_fisheries(~ .x$draws$stocks)[stocks]), plain)
  factor(labels[match(stock, stocks)], unique(labels))
}

parameter_words <- function() c(vocabulary("parameter"), vocabulary("term"))

# What some models are of: their one stock, or else their fishery.
subject_of <- function(models) {
  stocks <- stocks_of(models)
  if (length(stocks) == 1) as.character(stock_label(stocks)) else fishery_of(models[[1]])$title
}
