# The start of a recruit survey, given as a date.

# English and Afrikaans.
month_patterns <- c(
  "jan", "feb", "mar|mrt|maart", "apr", "may|mei", "jun", "jul", "aug", "sep", "oct|okt", "nov",
  "dec|des"
)

# The `rows` of a column that hold dates, their `text`, and the `rest` with those blanked.
split_dates <- function(x) {
  if (is.numeric(x)) {
    return(list(rest = x))
  }
  text <- if (inherits(x, c("Date", "POSIXt"))) format(x, "%Y-%m-%d") else as.character(x)
  pattern <- paste0(
    "^[0-9]{1,4}[-/. ][0-9]{1,2}[-/. ][0-9]|^[0-9]{8}$|", paste(month_patterns, collapse = "|")
  )
  rows <- which(grepl(pattern, text, ignore.case = TRUE))
  list(rows = rows, text = text, rest = if (length(rows) > 0) replace(text, rows, NA) else x)
}

# Year, month and day; the last two are `swappable` if both are bare numbers before a year.
date_parts <- function(text) {
  text <- sub("[T ]+[0-9]{1,2}:[0-9]{2}.*$", "", text)
  text <- sub("^([0-9]{4})([0-9]{2})([0-9]{2})$", "\\1-\\2-\\3", text)
  digits <- regmatches(text, gregexpr("[0-9]+", text))[[1]]
  n <- as.numeric(digits)
  month <- which(vapply(month_patterns, grepl, TRUE, text, ignore.case = TRUE))
  year_first <- isTRUE(nchar(digits[1]) == 4)
  parts <- if (length(month) == 1 && length(n) %in% 1:2) {
    if (year_first) c(n[1], month, n[2]) else c(n[2], month, n[1])
  } else if (length(month) == 0 && length(n) == 3) {
    if (year_first) n else rev(n)
  }
  list(
    year = parts[1] %||% NA, month = parts[2] %||% NA, day = parts[3] %||% NA,
    swappable = length(month) == 0 && !year_first
  )
}

months_after_may <- function(dates, years, order, at) {
  d <- rbindlist(lapply(dates$text[dates$rows], date_parts))
  refuse <- function(bad, problem, hint = NULL) {
    if (any(bad, na.rm = TRUE)) {
      abort_cell(at, "survey_start", dates$rows[which(bad)], dates$text, problem, hint)
    }
  }
  refuse(is.na(d$month + d$day), "is not a date that can be read")
  shown <- c(dmy = any(d$swappable & d$day > 12), mdy = any(d$swappable & d$month > 12))
  if (is.null(order) && sum(shown) != 1) {
    refuse(
      d$swappable & d$day != d$month, "is ambiguous: the day or the month could come first",
      "Say which with data_source(file, date_order = \"dmy\") or \"mdy\"."
    )
  }
  swap <- d$swappable & identical(order %||% names(which(shown)), "mdy")
  month <- ifelse(swap, d$day, d$month)
  day <- ifelse(swap, d$month, d$day)
  days <- c(31, 30, 31, 31)[match(month, 5:8)]
  refuse(is.na(days) | day < 1 | day > days, "is not a day from 1 May to 31 August")
  if (is.numeric(years)) {
    refuse(
      (d$year - years[dates$rows]) %% ifelse(d$year < 100, 100, 1e4) != 0,
      "is not in the row's year"
    )
  }
  month - 5 + (day - 1) / days
}
