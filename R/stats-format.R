# Statistics as text.

statistic_label <- function(statistic, measures = NULL) {
  vapply(statistics_of(measures)[statistic], `[[`, "", "label", USE.NAMES = FALSE)
}

# Statistics in plain words, with their units and any period. One that a run with these `measures`
# does not have is called after its name.
statistic_title <- function(statistic, measures = NULL) {
  all <- statistics_of(measures)
  vapply(statistic, USE.NAMES = FALSE, FUN.VALUE = "", function(name) {
    title <- all[[name]]$title %||% in_words(name)
    paste(c(title, period_title(all[[name]][["period"]], measures$periods)), collapse = ", ")
  })
}

# "short (2017-2021)" for each of these `names` of `periods`.
period_title <- function(names, periods) {
  sprintf("%s (%s)", gsub("_", " ", names), vapply(periods[names], year_span, ""))
}

# Biomass and catch are shown to 0.1 kt, and shares to 0.001. A user's statistic may have any size.
shown_digits <- function(value, statistic) {
  is_of <- function(names) {
    rep_len(grepl(paste0("^(", paste(names, collapse = "|"), ")($|_)"), statistic), length(value))
  }
  size <- fcoalesce(floor(log10(abs(value))), 0)
  digits <- pmin(pmax(2 - size, 1), 12)
  digits[is_of(names(built_in_statistics)) | size %in% c(-Inf, -2:0)] <- 3
  digits[is_of(c("average_catch", "median_catch", "average_bycatch", "final_biomass"))] <- 1
  digits
}

# "0.312", or NA.
format_value <- function(value, statistic, digits = shown_digits(value, statistic)) {
  text <- sub("^-([0.]+)$", "\\1", sprintf("%.*f", digits, value))
  replace(text, is.na(value), NA)
}

# "0.312 (0.015)". A single replicate has no standard error, and a point out of reach no value.
format_estimate <- function(value, se, statistic) {
  digits <- shown_digits(pmax(abs(value), se, na.rm = TRUE), statistic)
  error <- ifelse(is.na(se), "", sprintf(" (%.*f)", digits, se))
  paste0(fcoalesce(format_value(value, statistic, digits), "-"), error, recycle0 = TRUE)
}
