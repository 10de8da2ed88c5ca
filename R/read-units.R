# Units as headers and users write them, and the way from each to ours.

# Each word's power of ten: of grams, of fish or of a whole. A multiplier alone counts fish.
unit_words <- data.frame(
  pattern = c(
    "thousands?", "millions?|mn|mio", "billions?|bn", "g|grams?", "kg|kilograms?",
    "t|tons?|tonnes?",
    "kt|k_?tons?|k_?tonnes?|kilo_?tons?|kilo_?tonnes?", "fish|individuals", "percent|pct",
    "mt|lbs?|pounds"
  ),
  measures = c(NA, NA, NA, rep("mass", 4), "numbers", "share", "unclear"),
  power = c(3, 6, 9, 0, 3, 6, 9, 0, -2, 0)
)

our_powers <- c(mass = 9, weight = 0, numbers = 9, share = 0)

unit_pattern <- paste0("(?:", paste(unit_words$pattern, collapse = "|"), ")")

# As plain_name(), with signs such as x1000, '000, 10^3 and % written as words.
plain_words <- function(x) {
  x <- gsub("10([\u00b3\u2076\u2079])", "10^\\1", enc2utf8(fcoalesce(as.character(x), "")))
  x <- gsub("%|per cent", " percent ", chartr("\u00b3\u2076\u2079", "369", x))
  for (power in c(9, 6, 3)) {
    x <- gsub(perl = TRUE, x = x, paste0(
      "(?i)(?<![0-9])(?:(?<![a-z])x ?)?(?:1?(?:[ ,._']?000){", power / 3,
      "}|10 ?(?:\\^|[*][*]|e) ?",
      power, "|1e[+]?0?", power, ")(?:'?s(?![a-z]))?(?![0-9])"
    ), paste0(" ", c("thousand", "million", "billion")[power / 3], " "))
  }
  plain_name(x)
}

# The `unit` that each text gives in brackets or at its end, or NA, and the `rest` of its words.
split_unit <- function(x) {
  brackets_last <- sub("^(.*)([(\\[][^()]*[)\\]])(.+)$", "\\1 \\3 \\2", x, perl = TRUE)
  words <- plain_words(sub("^\\s*(%)(.+)", "\\2 \\1", brackets_last))
  ending <- paste0("(?:^|_)(?:(?:(?:in|of|metric)_)*", unit_pattern, "(?:_|$))+$")
  start <- regexpr(ending, words, perl = TRUE)
  list(
    unit = ifelse(start > 0, sub("^_", "", substring(words, start)), NA),
    rest = ifelse(start > 0, substr(words, 1, start - 1), words)
  )
}

# What a unit `measures`, its `power` of ten and whether it is a `log`; NULL if it is no unit.
parse_unit <- function(text) {
  words <- plain_words(text)
  is_log <- grepl("^(log|ln)(_|$)", words)
  words <- strsplit(gsub("(^|_)(k|kilo)_", "\\1\\2", words), "_")[[1]]
  words <- words[!words %in% c("log", "ln", "in", "of", "metric", "none")]
  rows <- vapply(words, function(word) {
    match(TRUE, vapply(paste0("^(", unit_words$pattern, ")$"), grepl, TRUE, word))
  }, 0L)
  measures <- stats::na.omit(unit_words$measures[rows])
  if (anyNA(rows) || length(measures) > 1 || !nzchar(trimws(text))) {
    return(NULL)
  }
  list(
    measures = if (length(rows) > 0) c(measures, "numbers")[1] else "any",
    power = sum(unit_words$power[rows]), log = is_log
  )
}

check_unit <- function(unit, arg = "units") {
  if (is.null(parse_unit(unit))) {
    abort(c(
      "{.arg {arg}} has {.val {unit}}, which is not a unit.",
      i = "Use {.val {c('kt', 't', 'millions', 'thousands', 'kg', 'percent', 'log thousands')}},
           or another from {.code ?data_source}."
    ))
  }
}

is_our_unit <- function(unit) {
  unit <- parse_unit(unit)
  ours <- our_powers[c(unit$measures, if (unit$measures == "mass") "weight")]
  unit$power %in% ours
}

# What a column of ours measures, by its name.
measure_of <- function(name) {
  family <- family_of(name)
  numbers <- paste0(
    "recruits(_may)?$|numbers?$|^(first_)?n$|before_survey|._adult_catch$|^sr_(a|peak)$|_[01]$"
  )
  masses <- "biomass|ssb|ta[bc]|capacity|^sr_b$|total|directed|catch|_below$"
  shares <- "cv$|share|^ratio|proportion|^move|maturity|selectivity|slippage$|^landed$|_missed$"
  if (grepl("weight$", family)) {
    "weight"
  } else if (grepl(numbers, family) || grepl("^catch_[0-9]{1,2}$|_catch_[01]$", name)) {
    "numbers"
  } else if (grepl(shares, family)) {
    "share"
  } else if (grepl(masses, family) || family %in% of_fisheries(~ .x$words$species)) {
    "mass"
  } else {
    "none"
  }
}

fits_unit <- function(name, unit) {
  parse_unit(unit)$measures %in% c("any", sub("weight", "mass", measure_of(name)))
}

# `as_percent` marks cells that carried their own percent sign, and so are shares already.
in_our_units <- function(x, unit, name, at, as_percent = FALSE) {
  x <- check_column(x, column(-Inf), name, at)
  if (!fits_unit(name, unit)) {
    abort(c(
      "{at$label}, column {.field {at$headers[[name]]}}: {name} cannot be in {.val {unit}}.",
      i = "If its header misleads, give its unit, or {.val none}, in {.code data_source(units = )}."
    ))
  }
  unit <- parse_unit(unit)
  if (unit$log) x <- exp(x)
  shift <- if (unit$measures == "any") 0 else unit$power - our_powers[[measure_of(name)]]
  if (unit$measures == "share") check_percentages(x[!as_percent], name, at)
  scaled <- if (shift < 0) x / 10^-shift else x * 10^shift
  replace(scaled, as_percent, x[as_percent])
}

# A spreadsheet holds 2.31% as 0.0231, and that is what reaches a data frame or an xls file.
check_percentages <- function(x, name, at) {
  if (any(x > 0, na.rm = TRUE) && all(x < 1, na.rm = TRUE)) {
    first <- x[which(x > 0)[1]]
    say <- if (identical(at$kind, "xls")) abort else cli::cli_warn
    say(c(
      "{at$label}, column {.field {at$headers[[name]]}}: every value is under 1, so {first} would
       mean {first}%, or {first / 100}.",
      i = "If it is a share already, use {.code data_source(units = c({name} = \"none\"))}."
    ))
  }
}
