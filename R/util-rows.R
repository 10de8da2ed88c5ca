# Rows and columns of tables.

# Rows of a data.table or a data frame, as a new data.table.
rows_at <- function(x, rows) setDT(lapply(x, `[`, rows))[]

# Those whose named columns take the given values.
rows_of <- function(x, ...) {
  wanted <- list(...)
  .rows <- Reduce(`&`, Map(function(name, values) x[[name]] %in% values, names(wanted), wanted))
  if (data.table::is.data.table(x)) x[.rows] else rows_at(x, which(.rows))
}

# Names made of two parts.
joined <- function(first, second) paste0(first, "_", second)

# The columns of a family by age, such as "n_1".
aged <- function(family, ages) joined(family, ages)

filled_columns <- function(table) Filter(function(x) !all(is.na(x)), as.list(table))

# Lists as one, with the values under each name end to end; or NULL if all are empty.
join_lists <- function(lists) {
  names <- unique(unlist(lapply(lists, names)))
  if (length(names) > 0) {
    lapply(rlang::set_names(names), function(name) do.call(c, lapply(unname(lists), `[[`, name)))
  }
}

in_order <- function(x) factor(x, unique(x))

even_parts <- function(x, most) {
  n <- length(x)
  unname(split(x, ceiling(seq_len(n) * ceiling(n / most) / n)))
}

has_values <- function(table, name) !all(is.na(table[[name]]))

ratio_or <- function(x, y, otherwise = 0) ifelse(y > 0, x / y, otherwise)
