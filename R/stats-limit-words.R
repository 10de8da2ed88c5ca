# A limit in words. `models` are those that it is counted on, or NULL if they are not known.

# Which biomass a statistic is about, for a `stock` and under any `measure` of a limit's.
biomass_words <- function(about, stock, models, measure = NULL) {
  own <- if (about$of %in% c("threshold", "own")) own_measures(models, stock) else "biomass"
  found <- measure_words[measure %||% own]
  c("biomass", found[1], "total or spawning biomass")[[length(found) + 1]]
}

# `text` with the words that "<biomass>" and "<level>" stand for. A user's own text has neither.
filled_in <- function(text, about, biomass, level = "its threshold") {
  if (about$of == "own") {
    return(text)
  }
  sub("<level>", level, sub("<biomass>", biomass, text, fixed = TRUE), fixed = TRUE)
}

level_words <- function(x, models) {
  if (!is.null(x$threshold)) {
    return(paste(figure(x$fraction * x$threshold), "kt"))
  }
  level <- if (length(x$years) == 1) {
    paste("its", x$years, "level")
  } else if (length(x$years) > 1) {
    paste("its mean of", year_span(x$years))
  } else {
    model_level_words(x, unname(holders_of(models, x$stock)))
  }
  times(x$fraction, level)
}

model_level_words <- function(x, models) {
  measures <- own_measures(models, x$stock)
  own <- unique(lapply(models, own_level_words, x$stock))
  # "Its mean" would be of the wrong biomass, and "50% of 10%" is hard to read.
  if (length(measures) == 1 && isTRUE(x$measure != measures)) {
    paste("the model's threshold for", measure_words[[measures]])
  } else if (length(own) != 1 || (x$fraction != 1 && grepl("%", own[[1]], fixed = TRUE))) {
    "the model's own threshold"
  } else {
    own[[1]]
  }
}

times <- function(fraction, level) {
  if (fraction == 1) level else paste0(figure(100 * fraction), "% of ", level)
}

own_level_words <- function(om, stock) {
  words <- fishery_of(om)$model$threshold_words(om, stock)
  if (is.null(words)) {
    return(paste(figure(risk_thresholds(om)[[stock]][1]), "kt"))
  }
  times(om$settings$threshold_scale, words)
}

# Whether a limit has a threshold that can be drawn.
has_level <- function(x) {
  of <- limit_statistic(x)$of
  of == "threshold" || (of == "own" && !is.null(x$years %||% x$threshold))
}

is_mass <- function(words) grepl("^[0-9.]+ kt$", words)

# "about 89 kt", or the range of the models' medians. NULL if its words give it already.
level_size <- function(x, models) {
  models <- Filter(function(om) can_count(x, om), models)
  if (has_level(x) && length(models) > 0 && !is_mass(level_words(x, models))) {
    medians <- vapply(models, function(om) stats::median(limit_thresholds(x, om)), 0)
    paste("about", paste(unique(shown_biomass(range(medians))), collapse = " to "), "kt")
  }
}

# What is limited, without its stock and years.
limit_phrase <- function(x, models, level = level_words(x, models)) {
  about <- limit_statistic(x)
  filled_in(about$phrase, about, biomass_words(about, x$stock, models, x$measure), level)
}

limit_title <- function(x, models) {
  title <- upper_first(sub(",$", "", limit_phrase(x, models)))
  paste(c(title, if (!is.null(x$period)) year_span(x$period)), collapse = ", ")
}

# The words for a limit's `stock`, and any name that says more.
with_own_name <- function(stock, x) {
  says_more <- x$is_named && !is_stock_named(x) && x$id != "limit"
  if (says_more) paste0(stock, " (", x$id, ")") else stock
}

# "at most 0.3".
bound_words <- function(x) {
  paste(if (is_lower_bound(x)) "at least" else "at most", figure(x$limit))
}

is_lower_bound <- function(x) isTRUE(limit_statistic(x)$more_is_better)

# The sentence for managers.
limit_sentence <- function(x, models = NULL, bound = bound_words(x)) {
  holders <- holders_of(models, x$stock)
  years <- c(if (!is.null(x$period)) year_span(x$period), horizon_span(holders))[1]
  size <- level_size(x, holders)
  level <- paste0(level_words(x, holders), if (!is.null(size)) paste0(" (", size, ")"))
  opening <- c(
    if (!is.null(x$stock)) paste("for", stock_words(x$stock)), if (nzchar(years)) paste("in", years)
  )
  about <- limit_statistic(x)
  paste(c(
    upper_first(paste0(
      if (length(opening) > 0) paste0(paste(opening, collapse = " "), ", "),
      "the ", limit_phrase(x, holders, level), " must be ", bound, "."
    )),
    if (about$of == "own" && has_level(x)) paste0("Its threshold is ", level, "."),
    about$description
  ), collapse = " ")
}

#' @export
format.pelagic_limit <- function(x, ...) {
  if (is.character(x$statistic) && !x$statistic %in% names(built_in_statistics)) {
    x <- with_fields(x, statistic = custom_statistic(function(x) NULL, in_words(x$statistic)))
    return(limit_sentence(x, bound = paste("within a limit of", figure(x$limit))))
  }
  if (is.function(x$statistic) && is.null(x$name)) x <- with_fields(x, name = "statistic")
  limit_sentence(x)
}

#' @export
print.pelagic_limit <- function(x, ...) {
  writeLines(strwrap(format(x)))
  invisible(x)
}

limit_sentences <- function(limits, models) unname(vapply(limits, limit_sentence, "", models))
