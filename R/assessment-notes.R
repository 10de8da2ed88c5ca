# What a fit assumed, for reports, from the record that it keeps.

# For each species or stock, the `topic` and `text` of each assumption; or an empty list if the
# draws of `om` are not a fit.
recorded_notes <- function(om) {
  fit <- om$draws
  lapply(rlang::set_names(as.character(names(fit[["assessments"]]))), assessment_notes, fit)
}

assessment_notes <- function(name, fit) {
  assessment <- fit$assessments[[name]]
  topics <- c(
    fitting_of(fit$plan)$notes(fit, name),
    list(Priors = prior_notes(assessment), "Gaps and stand-ins" = paste0(assessment$assumed, "."))
  )
  notes_by_topic(topics)
}

notes_by_topic <- function(topics) {
  list(topic = rep(names(topics), lengths(topics)), text = unlist(topics, use.names = FALSE))
}

# "the ages of purse seine (1978-2017)", for each kind of sample.
samples_in_words <- function(assessment) {
  x <- assessment[["compositions"]]
  vapply(if (!is.null(x)) split(x, by = c("kind", "fleet")), function(rows) {
    fleet <- words_for(rows$fleet[1], "gear", otherwise = rows$fleet[1])
    sprintf("the %ss of %s (%s)", rows$kind[1], fleet, year_span(rows$year))
  }, "", USE.NAMES = FALSE)
}

# With `index`, each says which fleet or age it is for.
parameter_titles_of <- function(labels, index = FALSE) {
  titles <- words_for(sub("\\[.*", "", labels), "parameter")
  which <- gsub(",", ", ", sub("^[^[]*\\[?(.*?)]?$", "\\1", labels, perl = TRUE), fixed = TRUE)
  ifelse(index & nzchar(which), paste0(titles, " (", which, ")"), titles)
}

prior_notes <- function(assessment) {
  p <- assessment$estimates
  p <- rows_at(p, which(is.finite(p$lower)))
  table <- assessment[["table"]]
  own <- if (!is.null(table)) rows_at(table, match(p$parameter, table$label))
  titles <- parameter_titles_of(p$parameter, !is.null(table))
  shown <- function(x) vapply(signif(as.double(x), 3), plain_numbers, "")
  scale <- ifelse(own$is_log %||% FALSE, " on the log scale", "")
  ranges <- sprintf("%s, %s to %s%s", titles, shown(p$lower), shown(p$upper), scale)
  priors <- vocabulary("prior")
  priors <- priors[names(priors) %in% names(which(assessment$nll != 0))]
  is_normal <- seq_along(titles) %in% which(!is.na(own$prior_sd) & own$part != "prior_k")
  normals <- sprintf("%s, %s and %s%s", titles, shown(own$prior_centre), shown(own$prior_sd), scale)
  sentence <- function(start, items) {
    if (length(items) > 0) paste0(start, ": ", paste(unique(items), collapse = "; "), ".")
  }
  c(
    sentence(
      paste0("These have uniform priors", if ("prior_k" %in% names(priors)) ", but for the first"),
      ranges[!is_normal]
    ),
    sentence("These have normal priors, with this median and deviation", normals[is_normal]),
    unname(priors), sentence("On the edge of its prior at the mode", titles[p$at_bound])
  )
}
