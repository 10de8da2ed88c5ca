# Samples of ages or of lengths. Each row is a bin, which runs from its `age` or `length` up to its
# `upper` edge.

composition_specs <- function(kind) {
  c(
    list(
      year = year_column(), fleet = character(), season = column(1, 12, whole = TRUE),
      timing = column(max = 1)
    ),
    rlang::set_names(list(character()), kind),
    list(
      upper = column(above = TRUE, endless = TRUE), number = column(), proportion = column(),
      sample_size = column(), used = column(max = 1, whole = TRUE, flags = TRUE)
    )
  )
}

# For a reader's table_layout(): a month could count from January, or from the stock's own first.
by_month <- c("^month$" = "Give a `season`, or a `timing` as a fraction of the stock's year.")

in_millimetres <- c("^(length|lower|upper)(in)?mm$" = "Give lengths in centimetres.")

composition_aliases <- c(
  survey = "fleet", gear = "fleet", quarter = "season", half = "season", length_cm = "length",
  lower = "length", lower_cm = "length", upper_cm = "upper", numbers = "number", count = "number",
  frequency = "number", effective_sample_size = "sample_size", n_eff = "sample_size",
  neff = "sample_size", nsamp = "sample_size", use = "used"
)

sample_key <- function(x) paste(x$fleet, x$year, x$season, x$timing)

# Gives the checked `table`, with `more` columns that hold for a whole sample, and its place, `arg`.
# `fleet_of(table)` names the fleet of rows that have none, and `rename` gives a fleet's usual name.
# No bin starts above `largest`.
read_compositions <- function(x, kind, arg, fleet_of, largest, more = list(), rename = identity) {
  specs <- c(composition_specs(kind), more)
  wide <- numbered_columns(kind, c("number", "proportion"), "number", as_text = TRUE)
  input <- used_rows(read_long(
    x, specs, arg, wide, c("year", kind, "sample_size"), composition_aliases,
    refused = c(by_month, in_millimetres), may_be_empty = TRUE
  ))
  at <- input$arg
  if (!any(c("number", "proportion") %in% input$given)) refuse_lacking("number", at)
  x <- all_columns(input$table, specs)
  set(x, j = "fleet", value = rename(fcoalesce(text_or_na(x$fleet), as.character(fleet_of(x)))))
  if (anyNA(x$fleet)) refuse_lacking("fleet", at)
  check_one_amount(x, at)
  set(x, j = "number", value = fcoalesce(x$number, x$proportion))
  # A sample with nothing in it at all, not even a size, was not taken.
  is_blank <- stats::ave(is.na(x$number) & is.na(x$sample_size), sample_key(x), FUN = all)
  input <- keep_rows(list(table = x[, !c("proportion", "used")], arg = at), which(!is_blank))
  x <- input$table
  at <- input$arg
  blank <- which(is.na(x$number))
  set(x, j = "number", value = fcoalesce(x$number, 0))
  for (name in c("sample_size", names(more))) set(x, j = name, value = sample_value(x, name, at))
  check_samples_filled(x, at)
  set(x, j = c(kind, "upper"), value = bin_edges(x, kind, largest, at))
  check_bins_apart(x, kind, at)
  note_empty_bins(x, kind, blank, at)
  list(table = x, arg = at)
}

# Numbers and proportions can stand side by side, but one sample cannot be part of each.
check_one_amount <- function(x, at) {
  has_numbers <- stats::ave(!is.na(x$number), sample_key(x), FUN = any)
  mixed <- which(has_numbers & is.na(x$number) & !is.na(x$proportion))
  if (length(mixed) > 0) {
    abort_cell(at, "proportion", mixed, x$proportion, "is in a sample whose other rows are numbers")
  }
}

# A column that has one value for each sample, in every row of it or in some.
sample_value <- function(x, name, at) {
  key <- sample_key(x)
  given <- which(!is.na(x[[name]]))
  first <- x[[name]][given][match(key, key[given])]
  odd <- which(x[[name]] != first)
  if (length(odd) > 0) {
    problem <- paste0("is not the ", first[odd[1]], " of its sample's earlier rows")
    abort_cell(at, name, odd, x[[name]], problem, "A sample is one fleet, year and season.")
  }
  first
}

check_samples_filled <- function(x, at) {
  check_column(x$sample_size, column(gaps = FALSE), "sample_size", at)
  empty <- which(x$sample_size == 0 | stats::ave(x$number, sample_key(x), FUN = sum) == 0)
  if (length(empty) > 0) {
    rows <- empty[sample_key(x)[empty] == sample_key(x)[empty[1]]]
    abort(c(
      "{at$label}, {rows_text(at, rows)}: the sample of {x$fleet[rows[1]]} in {x$year[rows[1]]} is
       empty, as it has no fish or a {.field sample_size} of 0.",
      i = "Leave out a sample that was not taken."
    ))
  }
}

# The lower and upper edges. A bin may be written as "6+", or a length as "9.5-10".
bin_edges <- function(x, kind, largest, at) {
  text <- chartr(",", ".", trimws(x[[kind]]))
  number <- function(text) round(suppressWarnings(as.numeric(text)), 6)
  lower <- number(sub("(?<=[0-9]) *([+]|-.*)$", "", text, perl = TRUE))
  if (anyNA(lower)) abort_cell(at, kind, which(is.na(lower)), x[[kind]], "is not a number")
  check_column(lower, column(max = largest, whole = kind == "age"), kind, at)
  upper <- ifelse(grepl("[0-9] *-", text), number(sub(".*-", "", text)) + (kind == "age"), NA)
  upper <- fcoalesce(round(x$upper, 6), as.double(ifelse(endsWith(text, "+"), Inf, upper)))
  open <- which(is.na(upper))
  for (rows in split(open, x$fleet[open])) {
    width <- if (kind == "age") 1 else bin_width(lower, rows, sample_key(x), at)
    upper[rows] <- round(lower[rows] + width, 6)
  }
  short <- which(upper <= lower)
  if (length(short) > 0) abort_cell(at, "upper", short, upper, paste("is not above its", kind))
  list(lower, upper)
}

# The usual step between the lengths in these `rows`, which are one fleet's.
bin_width <- function(lower, rows, key, at) {
  steps <- lapply(split(lower[rows], key[rows]), function(x) round(diff(sort(unique(x))), 6))
  if (length(unlist(steps)) == 0) refuse_lacking("upper", at)
  counts <- table(unlist(steps))
  width <- as.numeric(names(which.max(counts)))
  coarse <- names(Filter(function(x) length(x) >= 6 && min(x) > 1.5 * width, steps))
  hint <- "If the bins differ in width, give each one's `upper` edge."
  if (length(coarse) > 0) {
    problem <- paste("starts a sample whose bins are wider than the usual", width, "cm")
    abort_cell(at, "length", match(coarse[1], key), lower, problem, hint)
  }
  if (all(abs((lower[rows] / width) %% 1 - 0.5) < 1e-6)) {
    cli::cli_warn(c(
      "{at$label}: lengths such as {lower[rows[1]]} look like the middles of their bins.",
      i = "They are read as lower edges. If they are, giving each {.field upper} edge ends this."
    ))
  }
  width
}

check_bins_apart <- function(x, kind, at) {
  key <- sample_key(x)
  order <- order(key, x[[kind]], method = "radix")
  before <- order[-length(order)]
  after <- order[-1]
  clash <- which(key[before] == key[after] & x[[kind]][after] < x$upper[before])[1]
  if (!is.na(clash)) {
    bin <- function(i) paste(x[[kind]][i], "to", x$upper[i])
    abort(c(
      "{at$label}, row {row_of(at, after[clash])}: the {kind} bin from {bin(after[clash])} overlaps
       that of row {row_of(at, before[clash])}, from {bin(before[clash])}.",
      i = "A sample is one fleet, year and season, and has each bin once. If its bins differ in
           width, give each one's {.field upper} edge."
    ))
  }
}

# Ages that were not told apart look like ages that had no fish.
note_empty_bins <- function(x, kind, blank, at) {
  hint <- if (kind == "age") {
    c(i = "If those samples have a younger plus group, write it as {.val 4+} in a long table.")
  }
  if (length(blank) > 0) {
    say <- if (kind == "age") warn_unused else note_unused
    say(c("{at$label}, {rows_text(at, blank)}: empty cells are read as no fish.", hint))
  } else if (kind == "age" && nrow(x) > 0) {
    key <- sample_key(x)
    is_last <- x$upper == stats::ave(x$upper, key, FUN = max)
    is_cut <- is_last & x$upper <= stats::ave(x$age, x$fleet, FUN = max)
    cut <- which(is_cut & x$number > 0.1 * stats::ave(x$number, key, FUN = sum))
    if (length(cut) >= 3) {
      warn_unused(c(
        "{at$label}, {rows_text(at, cut)}: these samples end early, and are read as having no older
         fish.", hint
      ))
    }
  }
}

# `is_caught` says, for each row, whether its fleet caught anything then.
check_samples_caught <- function(input, is_caught, hint = NULL) {
  x <- input$table
  if (!all(is_caught)) {
    row <- which(!is_caught)[1]
    rows <- which(sample_key(x) == sample_key(x)[row])
    season <- if (!is.na(x$season[row])) paste("season", x$season[row], "of ")
    abort(c(
      "{input$arg$label}, {rows_text(input$arg, rows)}: {x$fleet[row]} has a sample, but no catch,
       in {season}{x$year[row]}.",
      i = hint
    ))
  }
}
