# The `values` of a source: columns that it lacks, as a list of `n` values each.

stated_values <- function(values, present, layout, n, at, stocks = NULL) {
  columns <- list()
  for (name in names(values)) {
    given <- tolerant(spread_value(values[[name]], name, layout, n, stocks))
    for (column in names(given)) {
      spec <- spec_of(column, layout)
      value <- if (is.character(spec)) parse_choice(given[[column]], spec) else given[[column]]
      tolerant({
        if (column %in% c(present, names(columns))) {
          abort(c(
            "{.arg values} gives {.field {column}}, which {at$label} has already.",
            i = "To replace a column, name its header in {.arg ignore} as well."
          ))
        }
        columns[[column]] <- rep_len(check_cells(value, spec, column, "values"), n)
      })
    }
  }
  columns
}

# One entry as a list of columns. A family's vector has a value for each age, or for each year.
spread_value <- function(x, name, layout, n, stocks) {
  ages <- (0:99)[aged(name, 0:99) %in% names(layout$specs)]
  is_family <- length(ages) > 0 | name %in% names(layout$yearly) & !is_known(name, layout)
  if (is_known(name, layout) && length(x) %in% c(1, n[!is_family])) {
    return(rlang::set_names(list(unname(x)), name))
  }
  if (!is_family) {
    abort(c(
      "{.arg values}: {.field {name}} must be a known column, with 1 or {n} values.",
      if (!is_known(name, layout)) suggestion(name, unique(family_of(names(layout$specs))))
    ))
  }
  index <- if (is.null(names(x))) {
    ages_in_order(x, name, ages, if (is.null(layout$oldest)) Inf else layout$oldest(stocks))
  } else {
    named_index(x, name)
  }
  columns <- rlang::set_names(as.list(unname(x)), joined(name, index))
  foreign <- !is_known(names(columns), layout)
  if (any(foreign & !(x %in% 0 & index == 0))) {
    abort("{.arg values} gives {.field {names(columns)[foreign]}}, which the model does not have.")
  }
  columns[!foreign]
}

named_index <- function(x, name) {
  digits <- sub("^\\D*([0-9]+)\\D*$", "\\1", names(x))
  if (!all(grepl("^[0-9]+$", digits)) || anyDuplicated(as.integer(digits))) {
    abort("{.arg values}: the names of {.field {name}} must each give a different age or year.")
  }
  as.integer(digits)
}

# Without names, a vector that starts an age too early would shift every value.
ages_in_order <- function(x, name, ages, oldest) {
  example <- "Name each value by its age, as in {.code c(\"1\" = 0.6, \"2\" = 1)}."
  if (length(ages) == 0) abort("{.arg values}: name each value of {.field {name}} by its year.")
  oldest <- max(ages[ages <= oldest])
  extra <- x[seq_along(x) > sum(ages <= oldest)]
  harmless <- all(extra %in% c(0, NA)) || length(unique(x)) == 1
  if (length(x) == 0 || length(x) > length(ages) || !harmless) {
    abort(c(
      "{.arg values}: {.field {name}} has {length(x)} values, but is for ages {ages[1]} to
       {oldest}.",
      i = example
    ))
  }
  if (ages[1] == 1 && x[1] %in% 0) {
    note_unused(c("{.arg values}: the 0 that opens {.field {name}} is read as age 1.", i = example))
  }
  ages[seq_along(x)]
}
