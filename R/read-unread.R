# The one rule for columns that a reader does not use. One that is plainly unrelated stays quiet,
# and any other is named: by an error if the numbers would be wrong without it, by a warning if it
# resembles ours or holds a species, area or unit, and otherwise by a message.

place_words <- function() {
  c(of_fisheries(~ c(.x$words$species, .x$words$areas)), "stock", "area", "region", "component")
}

unrelated_words <- c(
  "note", "notes", "comment", "comments", "remark", "remarks", "source", "status", "reference",
  "description", "label", "id", "vessel", "ship", "cruise", "observer", "author", "page", "url",
  "weather", "temperature", "sst"
)

# A sampler's own columns, and those that only number the rows.
is_bookkeeping <- function(headers) {
  endsWith(headers, "__") | plain_name(headers) %in% c(
    "sim", "mp", "om", "case", "row", "index", "no", "x", "x1", "1", "unnamed_0", "chain", "iter",
    "iteration", "draw", "seed", "lp", "nll", "objective_function"
  )
}

# `found` is from resolve_headers().
check_unread <- function(found, sheet, source, layout) {
  present <- found$name[found$known]
  unread <- rows_at(found, which(!found$index %in% found$index[found$known]))
  headers <- sheet$headers[unread$index]
  open <- which(!is_ignored(headers, source$ignore))
  if (length(open) > file_limits$unread_columns) {
    abort(c(
      "{sheet$label} has {big_number(length(open))} columns that are not read; the limit is
       {big_number(file_limits$unread_columns)}.",
      i = "Leave them out with {.code data_source(ignore = \"*\")}."
    ))
  }
  cells <- vector("list", length(headers))
  cells[open] <- lapply(sheet$columns[unread$index[open]], some_cells)
  open <- which(lengths(cells) > 0)
  if (length(open) > 0) layout <- with_rivals(layout, present)
  shown <- ifelse(nzchar(headers), headers, paste("unnamed column", unread$index))
  refusals <- vapply(open, function(i) refusal_of(unread$name[i], cells[[i]], layout), "")
  for (reason in unique(stats::na.omit(refusals))) {
    columns <- list_columns(shown[open[refusals %in% reason]])
    tolerant(abort(c(
      "{sheet$label} has {columns}, which cannot be used. {reason}",
      i = "To go on without, name the columns in {.code data_source(ignore = )}."
    )))
  }
  open <- open[is.na(refusals)]
  # Among very many columns, those of numbers whose headers differ only in a year are judged once.
  is_alike <- length(open) > 100 & vapply(cells[open], function(x) all(looks_numeric(x)), TRUE)
  keys <- ifelse(is_alike, gsub("[0-9]{3,}", "000", headers[open]), open)
  kinds <- vapply(open[!duplicated(keys)], function(i) {
    about <- list(header = headers[i], name = unread$name[i], unit = unread$unit[i])
    unread_kind(about, cells[[i]], layout, source)
  }, "")[match(keys, unique(keys))]
  for (kind in unique(kinds[kinds != "quiet"])) {
    these <- open[kinds == kind]
    hint <- column_hint(unread$name[these[1]], names(layout$specs), present)
    if (kind == "age") hint <- c(i = layout$age_hint)
    tolerant(
      say_unread(kind, list_columns(shown[these], most = 50), length(these), sheet$label, hint)
    )
  }
}

# A column of zeros asks for nothing that the model lacks.
refusal_of <- function(name, cells, layout) {
  matches <- vapply(names(layout$refused), grepl, TRUE, gsub("_|[0-9]+$", "", name))
  c(layout$refused[matches & !all(grepl("^[0.,]+(e[+]00)?$", cells))], NA_character_)[[1]]
}

# One letter turns TSB into SSB, or TAB into TAC. So no hint changes a short word.
column_hint <- function(name, ours, present) {
  words <- function(x) strsplit(x, "_", fixed = TRUE)[[1]]
  could_be <- Filter(function(x) {
    changed <- c(setdiff(words(name), words(x)), setdiff(words(x), words(name)))
    all(nchar(changed) > 3) || gsub("_", "", x) == gsub("_", "", name)
  }, ours)
  suggestion(name, setdiff(could_be, present)) %||% suggestion(name, could_be) %||%
    if (length(ours) <= 12) c(i = paste0("The columns that are read are ", toString(ours), "."))
}

# Up to 50 different cells of a column, as text.
some_cells <- function(x) {
  x <- if (is.atomic(x)) as.character(utils::head(unique(c(x)), 50)) else "a list"
  x[!is_missing_cell(x)]
}

is_ignored <- function(headers, ignore) {
  patterns <- paste0("^\\Q", gsub("*", "\\E.*\\Q", ignore, fixed = TRUE), "\\E$", collapse = "|")
  length(ignore) > 0 & grepl(patterns, headers, perl = TRUE)
}

unread_kind <- function(about, cells, layout, source) {
  has_numbers <- any(looks_numeric(cells))
  words <- words_of(about$name)
  held <- if (has_numbers) "other" else held_in(cells)
  marked <- !is.na(about$unit) || length(near_words(words, place_words())) > 0
  tests <- c(
    quiet = about$name %in% layout$quiet, result = about$name %in% layout$results,
    weights = "draw" %in% names(layout$specs) &
      grepl("^((log|ln)_?)?(weights?|wt)$|^lw$|^warm_?up$", about$name),
    unit = held == "foreign unit" & is.null(source$units),
    age = is_beyond(about$name, cells, layout),
    quiet = held == "other" & is_unrelated(about, cells, marked),
    misspelt = is_misspelt(about$name, layout),
    similar = marked | held != "other" | length(near_words(words, layout$telling)) > 0,
    other = has_numbers | layout$closed, quiet = TRUE
  )
  kind <- names(which(tests))[1]
  refused <- c(similar = layout$strict, other = layout$closed)
  if (isTRUE(refused[kind])) "misspelt" else kind
}

# `marked` says that the header has a species, an area or a unit.
is_unrelated <- function(about, cells, marked) {
  counts_rows <- !nzchar(about$name) & !marked & identical(cells, as.character(seq_along(cells)))
  is_note <- any(words_of(about$name) %in% unrelated_words) & !(marked & any(looks_numeric(cells)))
  is_bookkeeping(about$header) | counts_rows | is_note
}

# Whether every cell of a text column is a species, an area or a unit.
held_in <- function(cells) {
  units <- split_unit(cells)
  is_unit <- !is.na(units$unit) & !nzchar(units$rest)
  if (all(is_unit)) {
    return(if (all(vapply(units$unit, is_our_unit, TRUE))) "unit" else "foreign unit")
  }
  words <- words_of(plain_name(cells))
  is_place <- any(words %in% place_words()) &&
    all(words %in% c(place_words(), "total", "all", "both"))
  if (is_place) "place" else "other"
}

near_words <- function(words, candidates) {
  Filter(function(word) {
    word %in% candidates || (nchar(word) > 4 && length(near_misses(word, candidates)) > 0)
  }, words)
}

# The `layout` with what each unread column is compared to: the `telling` words, and the `rivals`
# that it could be meant for.
with_rivals <- function(layout, present) {
  words <- unique(words_of(c(names(layout$specs), names(layout$yearly))))
  usual <- c("biomass", "tac", "tab", "catch", "cv", "unit", "units")
  ours <- setdiff(names(layout$specs), layout$exact)
  # Among draws, even a near twin of a column that is there may be the one that was meant.
  rivals <- if ("draw" %in% ours) ours else setdiff(ours, present)
  c(layout, list(
    telling = c(grep("[a-z]{2}", words, value = TRUE), usual), ours = ours, rivals = rivals,
    rival_keys = word_key(rivals)
  ))
}

# An age past the plus group, or a value for age 0 that the model would overrule.
is_beyond <- function(name, cells, layout) {
  family <- family_of(name)
  by_age <- family != name && aged(family, 1) %in% names(layout$specs) &&
    !is_known(name, layout) && nchar(name) - nchar(family) <= 3
  by_age && !name %in% c("n_0", "first_n_0") && !all(cells %in% c("0", sprintf("%.16e", 0)))
}

is_misspelt <- function(name, layout) {
  ours <- layout$ours
  key <- word_key(name)
  is_age <- family_of(name) != name && aged(family_of(name), 1) %in% ours
  edits <- min(2, nchar(name) %/% 4)
  !name %in% ours && !is_age && (
    length(c(near_misses(name, layout$rivals, edits), near_misses(key, layout$rival_keys, edits))) >
      0 || (grepl("announced", name) && any(startsWith(ours, "announced")))
  )
}

say_unread <- function(kind, columns, n, label, hint) {
  subject <- "{label} has {cli::qty(n)}{?a column/columns}"
  way_out <- c(i = "Name it in {.code data_source(columns = )} to read it, or in {.arg ignore}.")
  switch(kind,
    result = note_unused(c(
      paste(subject, "named like the results, and not read: {columns}."),
      i = "A limit that has been set already takes {.code announced_} in front of its name."
    )),
    weights = abort(c(
      "{label} has weighted draws or warm-up, by its column {columns}.",
      i = "Keep only draws of equal weight; {.fn posterior::resample_draws} makes them."
    )),
    unit = abort(c(
      "{label} gives units other than ours in its column {columns}.",
      i = "Give each column's unit in its header, or in {.code data_source(units = )}."
    )),
    age = abort(c(
      paste(subject, "for ages that the model lacks: {columns}."), hint,
      i = "Add older fish to the plus group, then name them in {.code data_source(ignore = )}."
    )),
    misspelt = abort(c(
      "{label} has {cli::qty(n)}{?an unknown column/unknown columns} {columns}.", hint, way_out
    )),
    similar = warn_unused(c(
      paste(subject, "that may matter, but {?is/are} not read: {columns}."), hint, way_out
    )),
    other = note_unused(paste(subject, "that {?is/are} not read: {columns}."))
  )
}

# A title or a note is not read either, but may say how the numbers are meant.
check_remarks <- function(sheet, plain, layout) {
  for (i in seq_along(sheet$remarks)) {
    text <- sheet$remarks[[i]]
    units <- stats::na.omit(split_unit(strsplit(text, "[,;:\t]|[.] | and ")[[1]])$unit)
    foreign <- Filter(function(unit) {
      !is_our_unit(unit) && any(vapply(plain, fits_unit, TRUE, unit))
    }, units)
    has_area <- "area" %in% names(layout$specs) &&
      !any(grepl(paste(c("area", of_fisheries(~ .x$words$areas)), collapse = "|"), plain)) &&
      any(vapply(of_fisheries(~ .x$words$area_in_text), grepl, TRUE, tolower(text), perl = TRUE))
    if (length(foreign) > 0 || has_area) {
      warn_unused(c(
        "{sheet$label}, row {names(sheet$remarks)[i]}: {.val {strtrim(text, 60)}} is not read.",
        i = if (has_area) "Give the area in a column, or in {.code data_source(values = )}.",
        i = if (length(foreign) > 0) {
          "Our unit is taken, unless the header or {.code data_source(units = )} gives another."
        }
      ))
    }
  }
}
