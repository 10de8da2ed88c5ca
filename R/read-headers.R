# From a source's headers and units to ours.

plain_name <- function(x) {
  gsub("^_|_$", "", gsub("[^a-z0-9]+", "_", tolower(fcoalesce(as.character(x), ""))))
}

# `size` is how many of the unit make one of ours; `spellings` are how a header may end.
unit_table <- data.frame(
  unit = c("kt", "t", "billions", "millions", "thousands", "fish", "g", "kg", "percent"),
  measures = c("mass", "mass", rep("numbers", 4), "weight", "weight", "share"),
  size = c(1, 1e3, 1, 1e3, 1e6, 1e9, 1, 1e-3, 100),
  spellings = c(
    "kt|kilotonnes|(thousand|1?_?000)_?(t|tons|tonnes)", "t|tons|tonnes", "bn|billions?",
    "millions?", "thousands", "fish", "g|grams", "kg", "percent|pct"
  )
)

# What a column of ours measures, by its name.
measure_of <- function(name) {
  family <- family_of(name)
  numbers <- "recruits(_may)?$|^(first_)?n$|before_survey|adult_catch$|^sr_(a|peak)$|^catch(_0)?$"
  if (grepl("weight$", family)) {
    "weight"
  } else if (grepl(numbers, family) && family != "adult_catch") {
    "numbers"
  } else if (grepl("cv$|share|^ratio|proportion|^move|maturity|selectivity|slippage$", family)) {
    "share"
  } else if (grepl(
    "biomass|ssb|ta[bc]|capacity|^sr_b$|total|directed|catch|^sardine$|^anchovy$", family
  )) {
    "mass"
  } else {
    "none"
  }
}

in_our_units <- function(x, unit, name, at) {
  x <- check_column(x, column(-Inf), name, at)
  if (unit == "log") {
    return(exp(x))
  }
  row <- match(unit, unit_table$unit)
  if (unit_table$measures[row] != measure_of(name)) {
    abort("{at$label}, column {.field {at$headers[[name]]}}: {name} cannot be in {.val {unit}}.")
  }
  x / unit_table$size[row]
}

# For each header: our `name` for it, whether that is `known`, the `unit` that it states, and
# the entry of the source's `columns` that it came `via`.
resolve_headers <- function(headers, source, spec_of, aliases) {
  is_known <- function(names) vapply(names, function(x) nzchar(x) && !is.null(spec_of(x)), TRUE)
  translate <- function(names) fcoalesce(unname(c(character(), aliases)[names]), names)
  plain <- plain_name(gsub("%", " percent ", headers, fixed = TRUE))
  name <- translate(plain)
  unit <- via <- rep(NA_character_, length(headers))
  for (i in seq_len(nrow(unit_table))) {
    ending <- paste0("_(in_)?(", unit_table$spellings[i], ")$")
    stated <- which(is.na(unit) & grepl(ending, plain) & !is_known(name))
    unit[stated] <- unit_table$unit[i]
    name[stated] <- translate(sub(ending, "", plain[stated]))
  }
  for (ours in names(source$columns)) {
    mapped <- mapped_names(ours, source$columns[[ours]], headers, source$first_year)
    hit <- which(!is.na(mapped))
    hit <- hit[is_known(mapped[hit])]
    name[is.na(via) & name %in% mapped[hit]] <- "" # the mapping outranks a like-named column
    name[hit] <- mapped[hit]
    via[hit] <- ours
  }
  list(name = name, known = unname(is_known(name)), unit = unit, via = via)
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
  if (length(slot) > 0) {
    number <- as.integer(sub(pattern, "\\1", tidy(headers)[hit], perl = TRUE))
    names[hit] <- aged(ours, number + if (slot == "{year}") (first_year %||% 1) - 1 else 0)
  }
  names
}
