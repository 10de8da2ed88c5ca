# The newest version of the CSV layout. Each fishery writes the oldest version that holds its draws.
draws_format <- 3L

#' @rdname read_draws
#' @param om Object from [operating_model()], [condition_om()], [mix_draws()] or `read_draws()`.
#' @export
write_draws <- function(om, file) {
  draws <- draws_in(om, "om")
  check_output(file, "csv")
  calendar <- own_calendar(draws)
  note_left_behind(om, "om", names(calendar))
  fishery <- fishery_named(draws[["fishery"]])
  stocks <- in_stock_order(draws$parameters$stock)
  rows <- order(match(draws$parameters$stock, stocks), draws$parameters$draw)
  parameters <- rows_at(draws$parameters, rows)
  history <- draws$history
  years <- sort(unique(history$year))
  key <- function(table) length(stocks) * table$draw + match(table$stock, stocks)
  cell <- cbind(match(key(history), key(parameters)), match(history$year, years))
  columns <- as.list(parameters)
  for (series in history_series(history)) {
    values <- matrix(NA_real_, nrow(parameters), length(years))
    values[cell] <- history[[series]]
    columns[joined(series, years)] <- asplit(values, 2)
  }
  numbers <- names(Filter(is.double, columns))
  columns[numbers] <- lapply(columns[numbers], exact_text)
  check_readable_size(columns)
  once <- function(x) replace(rep(NA, nrow(parameters)), 1, x)
  version <- if (length(calendar) > 0) 3L else fishery$draws$version(parameters)
  if (length(calendar) > 0) columns$calendar <- once(calendar_text(calendar))
  if (version > 1) columns$fishery <- once(fishery$name)
  write_csv(numbers = numbers, file = file, c(columns, list(
    source = once(draws$source), failures = once(paste(draws$failures, collapse = " | ")),
    checksum = once(paste0("md5:", draws_checksum(draws))), n_draws = once(count_draws(draws)),
    format_version = rep(version, nrow(parameters))
  )))
}

# Such as "recruit_lag=1; f_ages=2 3 4".
calendar_text <- function(calendar) {
  paste0(names(calendar), "=", vapply(calendar, paste, "", collapse = " "), collapse = "; ")
}

# A file that could not be read back would lose the draws.
check_readable_size <- function(columns, limit = file_limits$bytes) {
  bytes <- sum(vapply(columns, function(x) sum(nchar(x[!is.na(x)], "bytes")) + length(x), 0))
  if (bytes > 0.99 * limit) {
    abort(c("The draws of {.arg om} would pass the limit of 2 GB.", i = "Use {.fn save_mse}."))
  }
}

draws_checksum <- function(draws) fingerprint(draws[c("parameters", "history")])

# 17 digits always give the same double back; 15 are used where they do too.
exact_text <- function(x) {
  x <- as.vector(x)
  present <- which(!is.na(x))
  text <- rep(NA_character_, length(x))
  text[present] <- sprintf("%.15g", x[present])
  inexact <- which(nearest_doubles(text) != x)
  replace(text, inexact, sprintf("%.17g", x[inexact]))
}
