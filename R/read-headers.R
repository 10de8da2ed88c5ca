# From a source's headers to our names.

plain_name <- function(x) {
  gsub("^_|_$", "", gsub("[^a-z0-9]+", "_", tolower(fcoalesce(as.character(x), ""))))
}

# A column by age may name a year and a season before its age, as `m_y2002_s2_1` does.
family_of <- function(name) sub("(_y[0-9]{4})?(_s([1-9]|1[0-2]))?_[0-9]+$", "", name)

without_season <- function(name) joined(family_of(name), sub(".*_", "", name))

# What a reader knows. `specs` are those of check_table(), and `yearly` those of series that come as
# a column per year. `aliases` gives our name for other usual headers. With `strict`, a column that
# resembles ours is an error, and with `closed` so is any other but notes. `results` are
# columns of our own output, which may be passed back, and `quiet` those that need no word if they
# are. Columns named in `exact` are known only by that very name. For columns by age,
# `oldest(stocks)` is the last age, and `age_hint` is said of one beyond it. `refused` has the
# reason why the numbers would be wrong without a column, under a pattern for its name. The
# `seasonal` families may have columns by year and season.
table_layout <- function(specs, yearly = list(), aliases = character(), strict = FALSE,
                         results = character(), exact = character(), may_be_empty = FALSE,
                         oldest = NULL, age_hint = NULL, closed = FALSE, quiet = character(),
                         refused = character(), seasonal = character()) {
  layout <- mget(names(formals()))
  names <- c(rlang::set_names(setdiff(names(specs), exact)), aliases)
  c(layout, list(by_words = rlang::set_names(unname(names), word_key(names(names)))))
}

is_yearly <- function(names, layout) {
  grepl("_(19|2[0-9])[0-9]{2}$", names) & family_of(names) %in% names(layout$yearly)
}

is_seasonal <- function(names, layout) {
  family_of(names) %in% layout$seasonal & without_season(names) %in% names(layout$specs)
}

is_known <- function(names, layout) {
  names %in% names(layout$specs) | is_yearly(names, layout) | is_seasonal(names, layout)
}

spec_of <- function(name, layout) {
  layout$specs[[name]] %||% if (is_yearly(name, layout)) {
    layout$yearly[[family_of(name)]]
  } else if (is_seasonal(name, layout)) {
    layout$specs[[without_season(name)]]
  }
}

# Each name's words, less fillers and with ours for their synonyms, and the `owner` of each word.
split_words <- function(plain) {
  words <- strsplit(sub("last_years?(_s)?_", "previous_", plain), "_", fixed = TRUE)
  word <- as.character(unlist(words))
  kept <- !word %in% c("of", "the", "for", of_fisheries(function(x) x$words$fillers))
  owner <- factor(rep(seq_along(words), lengths(words)), seq_along(words))
  same <- of_fisheries(function(x) x$words$synonyms)
  same <- c(same, yr = "year", recruitment = "recruits", species = "stock")
  list(word = fcoalesce(unname(same[word]), word)[kept], owner = owner[kept])
}

words_of <- function(plain) split_words(plain)$word

# The same for any order of the same words.
word_key <- function(plain) {
  x <- split_words(plain)
  sorted <- order(x$word, method = "radix")
  vapply(split(x$word[sorted], x$owner[sorted]), paste, "", collapse = "_", USE.NAMES = FALSE)
}

# For each header: our `name` if it is known, or else its own without its `unit`, and whether the
# match was `loose`.
name_headers <- function(headers, layout) {
  exact <- function(plain) fcoalesce(unname(layout$aliases[plain]), plain)
  name <- exact(plain_name(gsub("%", " percent ", headers, fixed = TRUE)))
  unit <- rep(NA_character_, length(headers))
  loose <- logical(length(headers))
  open <- which(!is_known(name, layout))
  if (length(open) > 0) {
    parts <- split_unit(gsub("([a-z]{2})([A-Z][a-z]|CV|TA[BC])", "\\1 \\2", headers[open]))
    unit[open] <- parts$unit
    name[open] <- exact(parts$rest)
    open <- open[!is_known(name[open], layout)]
    by_words <- unname(layout$by_words[word_key(name[open])])
    loose[open] <- !is.na(by_words)
    name[open] <- fcoalesce(by_words, name[open])
  }
  data.table(index = seq_along(headers), name = name, unit = unit, loose = loose)
}

# A row for each use of a header: its `index`, our `name`, whether that is `known`, the `unit` that
# it states, and the entry of the source's `columns` that it came `via`.
resolve_headers <- function(headers, source, layout) {
  found <- name_headers(headers, layout)
  mapped <- rbindlist(lapply(names(source$columns), function(ours) {
    names <- mapped_names(ours, source$columns[[ours]], headers, source$first_year)
    hit <- which(!is.na(names))
    list(index = hit, name = names[hit], unit = found$unit[hit], via = rep(ours, length(hit)))
  }))
  set(found, j = "via", value = NA_character_)
  found <- rbind(mapped, rows_at(found, which(!found$index %in% mapped$index)), fill = TRUE)
  # A mapping outranks our own name, and that outranks the same words in another order.
  rank <- ifelse(is.na(found$via), 1 + found$loose, 0)
  wanted <- !headers[found$index] %in% source$ignore
  rank[!wanted] <- 3
  best <- sort(rank)[match(found$name, found$name[order(rank)])]
  set(found, j = "known", value = is_known(found$name, layout) & rank == best & wanted)
  setorderv(found, "index")
}

# Our name for each header that matches `theirs`, exactly if any does; else NA.
mapped_names <- function(ours, theirs, headers, first_year) {
  slot <- regmatches(theirs, regexpr("[{](age|year)[}]", theirs))
  for (tidy in list(trimws, plain_name)) {
    marked <- tidy(sub("[{](age|year)[}]", "0slot0", theirs))
    pattern <- paste0("^\\Q", sub("0slot0", "\\E([0-9]{1,4})\\Q", marked, fixed = TRUE), "\\E$")
    hit <- grepl(pattern, tidy(headers), perl = TRUE)
    if (any(hit)) break
  }
  names <- ifelse(hit, ours, NA_character_)
  if (length(slot) > 0 && any(hit)) {
    number <- as.integer(sub(pattern, "\\1", tidy(headers)[hit], perl = TRUE))
    names[hit] <- joined(ours, number + if (slot == "{year}") (first_year %||% 1) - 1 else 0)
  }
  names
}

# "N1, N2, N3, M" as "N1 to N3, M", with the `samples` of their values.
list_columns <- function(headers, samples = NULL, most = 12) {
  shape <- gsub("[0-9]+", "0", headers)
  run <- cumsum(c(TRUE, shape[-1] != shape[-length(shape)]))
  items <- unlist(lapply(split(seq_along(headers), run), function(i) {
    shown <- paste0(headers[i], if (!is.null(samples)) paste0(" = ", samples[i]))
    if (length(i) > 2) paste(headers[i[1]], "to", shown[length(i)]) else shown
  }))
  paste0(
    toString(utils::head(items, most)),
    if (length(items) > most) paste(" and", length(items) - most, "more")
  )
}
