# Tables that may be long, with a row for each fleet, age or length, or wide, with a column for
# each.

# Like read_some(), but a wide table comes back long. `wide` is from named_columns() or
# numbered_columns().
read_long <- function(x, specs, arg, wide, required = NULL, aliases = character(), ...) {
  source <- as_source(x, arg)
  layout <- table_layout(specs, aliases = aliases, may_be_empty = TRUE)
  seen <- in_silence(
    read_columns(replace(source, "ignore", list(c(source$ignore, "*"))), layout, arg)
  )
  headers <- as.character(names(seen$unread))
  headers <- headers[!is_ignored(headers, source$ignore)]
  is_long <- any(wide$long %in% c(names(seen$table), names(source$values)))
  found <- if (!is_long && length(headers) > 0) wide$parse(headers, layout, seen$arg)
  if (NROW(found) == 0) {
    return(read_some(source, specs, arg, required, aliases = aliases, ...))
  }
  ours <- paste0("wide", seq_len(nrow(found)), "_", found$field)
  units <- c(character(), source$units)
  stated <- rlang::set_names(fcoalesce(unname(units[found$field]), found$unit), ours)
  source$units <- c(units[!names(units) %in% found$field], stated[!is.na(stated)])
  source$columns <- c(source$columns, rlang::set_names(found$header, ours))
  cells <- lapply(rlang::set_names(found$field, ours), function(field) {
    replace(specs[[field]], "gaps", TRUE)
  })
  input <- read_some(
    source, c(specs, cells), arg, setdiff(required, c(wide$key, found$field)),
    aliases = aliases, ...
  )
  lengthened(input, found, ours, wide$key)
}

# A row for each row and `level` of the wide columns that were `found`, and read as `ours`.
lengthened <- function(input, found, ours, key) {
  table <- as.list(input$table)
  n <- nrow(input$table)
  levels <- unique(found$level)
  twins <- found$header[duplicated(found[c("level", "field")])]
  if (length(twins) > 0) {
    abort("{input$arg$label}: the column {.field {twins[1]}} says the same as an earlier one.")
  }
  long <- rbindlist(fill = TRUE, lapply(levels, function(level) {
    own <- found$level == level
    columns <- replace(table[!names(table) %in% ours], found$field[own], table[ours[own]])
    c(columns, rlang::set_names(list(rep(level, n)), key))
  }))
  order <- order(rep(seq_len(n), length(levels)))
  input$arg$rows <- rep(row_of(input$arg, seq_len(n)), each = length(levels))
  list(table = rows_at(long, order), arg = input$arg, given = names(long))
}

# Headers such as "3", "age_3", "weight_3" or "6+" give the `key`. One that names none of `fields`
# is of the `usual` field, if there is one. With `as_text`, the key keeps a plus sign or a range.
numbered_columns <- function(key, fields, usual = NA_character_, as_text = FALSE) {
  parse <- function(headers, layout, at) {
    number <- "[0-9]+(?:[.,][0-9]+)?"
    pattern <- sprintf("^(\\D*?)(%s(?: ?- ?%s| ?[+])?)(\\D*)$", number, number)
    headers <- grep(pattern, headers, perl = TRUE, value = TRUE)
    if (length(headers) == 0) {
      return(NULL)
    }
    part <- function(i) sub(pattern, paste0("\\", i), headers, perl = TRUE)
    words <- gsub("(^|_)(x|a|at|age|l|len|length|cm|plus)(?=_|$)", "", perl = TRUE, paste0(
      plain_name(part(1)), "_", plain_name(part(3))
    ))
    named <- name_headers(words, layout)
    level <- chartr(",", ".", part(2))
    found <- data.frame(
      header = headers, field = ifelse(nzchar(named$name), named$name, usual), unit = named$unit,
      level = if (as_text) level else suppressWarnings(as.numeric(sub(" ?[+]", "", level)))
    )
    found[found$field %in% fields & !is.na(found$level), ]
  }
  list(key = key, long = key, parse = parse)
}

# Headers such as "seine", "seine_t" or "acoustic_cv" name the `key`, and then any of `fields`. The
# first of the `amounts` is meant if they name none, or the last if their unit counts fish.
named_columns <- function(key, amounts, fields = amounts) {
  parse <- function(headers, layout, at) {
    is_note <- vapply(plain_name(headers), function(x) any(words_of(x) %in% unrelated_words), TRUE)
    headers <- headers[!is_note & !is_bookkeeping(headers) & nzchar(headers)]
    known <- c(rlang::set_names(fields), layout$aliases[layout$aliases %in% fields])
    found <- do.call(rbind, lapply(headers, named_column, known, amounts))
    others <- c(names(known), names(layout$specs), "total", "sum", "all", "tac", "value", "index")
    others <- c(others, "sd", "se", "month", "yr", "unit", "effort")
    is_odd <- vapply(plain_name(found$level), function(x) any(words_of(x) %in% others), TRUE)
    if (any(is_odd)) {
      abort(c(
        "{at$label} has no column {.field {key}} or {.field {amounts}}, and
         {.field {found$header[is_odd]}} cannot be the name of a {key}.",
        i = "Give a row for each {key}, or a column such as {.field north_{amounts[1]}} for each.
             {.code data_source(ignore = )} leaves a column out."
      ))
    }
    is_amount <- found$field %in% amounts
    shown <- paste0(found$level, " (", found$field, ")")[is_amount]
    if (any(is_amount)) cli::cli_inform("{at$label} has a column for each {key}: {shown}.")
    found
  }
  list(key = key, long = c(key, amounts), parse = parse)
}

named_column <- function(header, known, amounts) {
  parts <- split_unit(header)
  ending <- known[endsWith(parts$rest, paste0("_", names(known)))]
  ending <- ending[which.max(nchar(names(ending)))]
  name <- substr(parts$rest, 1, nchar(parts$rest) - sum(nchar(names(ending)) + 1))
  # The name keeps the spelling that its header has.
  words <- sprintf(
    "^((?:[^A-Za-z0-9]*[A-Za-z0-9]+){%d}\\p{L}*).*", length(strsplit(name, "_")[[1]])
  )
  counts <- !is.na(parts$unit) && identical(parse_unit(parts$unit)$measures, "numbers")
  data.frame(
    header = header, field = c(unname(ending), amounts[if (counts) length(amounts) else 1])[1],
    unit = NA_character_,
    level = if (nzchar(name)) sub(words, "\\1", header, perl = TRUE) else header
  )
}

# Every column of `specs`, with NA for one that the table lacks.
all_columns <- function(table, specs) {
  as.data.table(Map(function(name, spec) {
    table[[name]] %||% rep(if (is.character(spec)) NA_character_ else NA_real_, nrow(table))
  }, rlang::set_names(names(specs)), specs))
}

# The input without the rows that its column `used` marks as FALSE.
used_rows <- function(input) {
  unused <- which(input$table[["used"]] == 0)
  if (length(unused) > 0) {
    note_unused(
      "{input$arg$label}: {length(unused)} row{?s} not marked as used {?is/are} left out."
    )
  }
  keep_rows(input, setdiff(seq_len(nrow(input$table)), unused))
}

text_or_na <- function(x) replace(trimws(x), is_missing_cell(x), NA)
