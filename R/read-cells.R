# From the text of cells to numbers and choices.

spaces <- " \u00a0\u202f\u2009"

trim_cell <- function(x) {
  padded <- grepl("^[^!-~]|[^!-~]$", x, perl = TRUE, useBytes = TRUE)
  blank <- paste0("[", spaces, "\t\r\n\u200b\ufeff]+")
  x[padded] <- gsub(paste0("^", blank, "|", blank, "$"), "", x[padded], perl = TRUE)
  x
}

is_missing_cell <- function(x) {
  marks <- c("", "#", "*", "**", "-", "--", "\u2013", "\u2014", ".", "#N/A", "NULL", "null")
  is.na(x) | x %in% c(marks, "NA", "na", "N/A", "n/a", "n.a.")
}

# A cell that is none of `choices` is left for check_table() to refuse.
parse_choice <- function(x, choices) {
  x <- as.character(x)
  if (length(choices) == 0) {
    return(x)
  }
  distinct <- unique(x)
  known <- match(word_key(plain_name(distinct)), word_key(choices))
  run_together <- match(gsub("_", "", plain_name(distinct)), gsub("_", "", choices))
  fcoalesce(choices[fcoalesce(run_together, known)], distinct)[match(x, distinct)]
}

# What a program may have written for a number, readable or not.
looks_numeric <- function(x) {
  grepl("^[-+]?([.,]?[0-9][-+0-9.,eEdD ]*%?|(?i:nan|inf|1[.]#\\w+))$", x, perl = TRUE)
}

percent_cells <- function(x) endsWith(x, "%") %in% TRUE

# The cells of a multiplier or a share, with any flags as numbers. A change would be read as one of
# these without complaint, and so would an amount.
relative_cells <- function(x, unit, name, spec, at) {
  is_multiplier <- !spec$share
  meaning <- if (is_multiplier) {
    "It multiplies the model's own values: give 1.2 for a rise of 20%, and 0.8 for a fall of 20%."
  } else {
    paste0("It is a share, from 0 to ", spec$max, ".")
  }
  if (is_multiplier && parse_unit(fcoalesce(unit, "none"))$measures != "any") {
    abort(c(
      "{at$label}, column {.field {at$headers[[name]]}}: {name} cannot be in {.val {unit}}.",
      i = meaning
    ))
  }
  if (at$kind %in% c("frame", "psv")) {
    return(x)
  }
  signed <- grep("^[-+\u2212] *[.,]?[0-9]", x)
  if (length(signed) > 0) abort_cell(at, name, signed, x, "is written as a change", meaning)
  # A spreadsheet drops the plus of a +20% that is typed into it.
  shares <- which(is_multiplier & percent_cells(x))
  if (length(shares) > 0) {
    cli::cli_warn(c(
      "{at$label}, column {.field {at$headers[[name]]}}, {rows_text(at, shares)}: a percentage is
       read as that share of the usual value, and not as a change.",
      i = meaning
    ), class = "pelagicmse_scale")
  }
  flags <- which(spec$flags & !is.na(as.logical(x)))
  replace(x, flags, as.integer(as.logical(x[flags])))
}

# Cells that are read as missing, though they may be a formula that failed.
check_gaps <- function(columns, at) {
  mark <- if (at$kind == "xls") "" else "#N/A"
  gappy <- names(Filter(function(x) any(x == mark, na.rm = TRUE), columns))
  if (length(gappy) > 0) {
    warn_unused(c(
      "{at$label}: {if (at$kind == 'xls') 'empty cells' else '#N/A'} in
       {list_columns(at$headers[gappy])} read as missing.",
      i = if (at$kind == "xls") "An xls file hides errors such as #DIV/0! so; save it as xlsx."
    ))
  }
}

number_pattern <- function(decimal) {
  other <- setdiff(c(".", ","), decimal)
  whole <- paste0(
    "(?:[0-9]+|[1-9][0-9]{0,2}([", other, spaces, "'\u2019])[0-9]{3}(?:\\1[0-9]{3})*)"
  )
  paste0(
    "^[-+\u2212]?(?:", whole, "(?:[", decimal, "][0-9]*)?|[", decimal,
    "][0-9]+)(?:[eEdD][-+]?[0-9]+)?$"
  )
}

# Reads a list of text columns, into the `values` that any of them has already. All the cells of a
# file settle its decimal mark together.
parse_numbers <- function(columns, values, decimal, separator, at) {
  rows <- lapply(columns, text_places)
  text <- as.character(unlist(Map(`[`, columns, rows), use.names = FALSE))
  text[is_missing_cell(text)] <- NA
  owner <- rep(seq_along(columns), lengths(rows))
  refuse <- function(cells, problem, hint = NULL) {
    if (length(cells) > 0) {
      j <- owner[cells[1]]
      own <- unlist(rows, use.names = FALSE)[cells[owner[cells] == j]]
      abort_cell(at, names(columns)[j], own, columns[[j]], problem, hint)
    }
  }
  percent <- which(percent_cells(text))
  if (length(percent) > 0) {
    measures <- vapply(names(columns), measure_of, "")[owner[percent]]
    refuse(percent[!measures %in% c("share", "none")], "is a percentage, which it cannot be")
    refuse(percent[startsWith(text[percent], "+")], "is a change, and not a value")
    text[percent] <- trim_cell(sub("%$", "", text[percent]))
  }
  # Whole numbers and exponents, as in a workbook, say nothing about the convention.
  plain <- "^[-+]?([0-9]+|[0-9][.][0-9]+[eE][-+]?[0-9]+)$"
  open <- which(!is.na(text) & !grepl(plain, text, perl = TRUE, useBytes = TRUE))
  fits <- lapply(c(point = ".", comma = ","), function(mark) {
    grepl(number_pattern(mark), text[open], perl = TRUE) & mark == (decimal %||% mark)
  })
  refuse(
    open[!fits$point & !fits$comma],
    paste0(
      "is not a number", if (!is.null(decimal)) paste0(" with the decimal mark '", decimal, "'")
    )
  )
  comma <- !fits$point
  unsure <- which(fits$point & fits$comma & grepl("[.,]", text[open]))
  if (length(unsure) > 0) {
    mark <- settle_decimal(text[open], fits, separator)
    refuse(
      open[unsure][!grepl(mark$accepts, text[open][unsure])],
      "is ambiguous: its mark could be a decimal or a thousands separator",
      "Say which with data_source(file, decimal = \".\") or decimal = \",\"."
    )
    comma[unsure] <- mark$comma
  }
  text[open[comma]] <- chartr(",.", ".,", text[open[comma]])
  odd <- open[grepl("[^-+.0-9]", text[open], perl = TRUE, useBytes = TRUE)]
  text[odd] <- gsub("[^-+.0-9eE]", "", chartr("dD\u2212", "ee-", text[odd]), perl = TRUE)
  text[percent] <- shift_point(text[percent], -2)
  found <- split(nearest_doubles(text), factor(owner, seq_along(columns)))
  Map(function(column, read, rows, found) {
    replace(read %||% rep(NA_real_, length(column)), rows, found)
  }, columns, values, rows, found)
}

# Multiplies numbers written as text by 10^places, with no rounding.
shift_point <- function(text, places) {
  exponent <- ifelse(grepl("[eE]", text), sub(".*[eE]", "", text), "0")
  sprintf("%se%+d", sub("[eE].*", "", text), as.integer(exponent) + places)
}

# How to read a cell such as 1,380: whether the decimal mark is a `comma`, and a pattern for
# the cells that this `accepts`. A mark counts as grouping only in a file that shows grouping.
settle_decimal <- function(text, fits, separator) {
  sure <- list(point = text[fits$point & !fits$comma], comma = text[fits$comma & !fits$point])
  shown <- lengths(sure) > 0
  if (all(shown) || (!any(shown) && separator == ";")) {
    return(list(comma = FALSE, accepts = "^$"))
  }
  if (shown[["comma"]]) {
    return(list(comma = TRUE, accepts = if (any(grepl("[.]", sure$comma))) "." else ","))
  }
  grouped <- any(grepl(",", sure$point)) ||
    (separator == "," && (shown[["point"]] || any(grepl("[.]", text))))
  list(comma = FALSE, accepts = if (grouped) "." else "[.]")
}
