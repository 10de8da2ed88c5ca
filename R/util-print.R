# Numbers, values and lists as text.

by_clause <- function(text) gsub("; ", ";\n", text, fixed = TRUE)

# Lines of "label  text", wrapped to the console.
labelled <- function(...) {
  items <- c(...)
  unlist(Map(function(label, text) {
    lines <- strwrap(strsplit(text, "\n")[[1]], width = max(30, getOption("width") - 14))
    sprintf("  %-11s %s", c(label, character(length(lines) - 1)), lines)
  }, names(items), items), use.names = FALSE)
}

describe_values <- function(values) {
  shown <- vapply(values, function(x) {
    if (is.data.frame(x)) "<table>" else deparse1(x, control = c("niceNames", "showAttributes"))
  }, "")
  if (length(values) > 0) toString(paste0(names(values), "=", shown))
}

changed_values <- function(values, defaults) {
  same <- if (identical(values, defaults)) TRUE else Map(identical, values, defaults[names(values)])
  values[!as.logical(same)]
}

plain_numbers <- function(x) format(x, scientific = FALSE, drop0trailing = TRUE, trim = TRUE)

year_span <- function(years) {
  years <- sort(unique(years))
  is_first <- c(TRUE, diff(years) != 1)[seq_along(years)]
  first <- years[is_first]
  last <- years[c(is_first[-1], TRUE)[seq_along(years)]]
  toString(paste0(first, ifelse(last > first, paste0("-", last), "")))
}

big_number <- function(x) format(x, big.mark = ",", scientific = x >= 1e15, decimal.mark = ".")

figure <- function(x) plain_numbers(signif(x, 7))

counted <- function(n, noun) sprintf("%d %s%s", as.integer(n), noun, ifelse(n == 1, "", "s"))

# "Sardine" becomes "sardine", but "TAC" and "November" stay.
lower_first <- function(label) {
  is_month <- sub(" .*", "", label) %in% month.name
  ifelse(is_month, label, sub("^([A-Z])([a-z])", "\\L\\1\\E\\2", label, perl = TRUE))
}

upper_first <- function(text) sub("^([a-z])", "\\U\\1", text, perl = TRUE)

# "a, b and c".
listed <- function(x) {
  n <- length(x)
  if (n > 1) paste(toString(x[-n]), "and", x[n]) else paste(x, collapse = "")
}

# "lean_years" as "Lean years".
in_words <- function(name) {
  upper_first(gsub("(?<=[[:alnum:]])_(?=[[:alnum:]])", " ", name, perl = TRUE))
}

# A string that the source breaks over several lines, as one.
one_line <- function(text) gsub("\\s*\n\\s*", " ", text)
