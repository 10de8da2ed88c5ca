# Files in the Lowestoft format as the tables of fishery_data(). Each has a title, a line of codes,
# its years, its ages, the code of its layout, and then its numbers.

# What each file may be called, and the code on its second line.
lowestoft_files <- data.frame(
  row.names = c(
    "caught", "catch_weight", "weight", "m", "maturity", "f_before_spawning", "m_before_spawning"
  ),
  pattern = c(
    "^cn$|canum", "^cw$|weca", "^sw$|west", "^nm$|natmor", "^mo$|matprop", "^pf$|fprop",
    "^pm$|mprop"
  ),
  code = 2:8, is_needed = rep(c(TRUE, FALSE), c(5, 2))
)

# The files say nothing of how well the catch was sampled.
lowestoft_sample_size <- 50

lowestoft_tables <- function(folder) {
  files <- lowestoft_paths(folder)
  texts <- lapply(rlang::set_names(files), lowestoft_lines)
  codes <- vapply(texts, lowestoft_codes, c(0, 0))
  is_survey <- codes[1, ] > 100
  chosen <- choose_lowestoft(files[!is_survey], codes[2, !is_survey])
  found <- Map(function(file, name) read_lowestoft(texts[[file]], name), chosen, names(chosen))
  at_age <- Reduce(
    function(x, y) merge(x, y, c("year", "age"), all = TRUE), lapply(found[-1], `[[`, "table")
  )
  caught <- merge(found$caught$table, at_age, c("year", "age"), all.x = TRUE)
  totals <- rowsum(ifelse(caught$caught > 0, caught$caught * caught$catch_weight, 0), caught$year)
  catch <- data.table(year = as.numeric(rownames(totals)), catch = c(totals))
  sampled <- rows_of(caught, year = catch$year[which(catch$catch > 0)])
  surveys <- lapply(texts[is_survey], read_lowestoft_surveys, found$caught$scale)
  unread <- basename(setdiff(files[!is_survey], chosen))
  cli::cli_inform(class = "pelagicmse_imported", c(
    "Read the Lowestoft files {.file {basename(c(chosen, files[is_survey]))}}.",
    i = "Catch numbers are in {found$caught$unit} and weights in {found$weight$unit}. Surveys are
         taken to be in the same units, which changes only their catchability.",
    i = "Each year's catch at age is a sample of effective size {lowestoft_sample_size}.",
    i = if (length(unread) > 0) "{.file {unread}} {?is/are} not used: the catch is the total."
  ))
  Filter(NROW, list(
    catch = catch, at_age = at_age, indices = rbindlist(surveys, fill = TRUE),
    ages = data.table(
      year = sampled$year, age = sampled$age, proportion = sampled$caught,
      sample_size = lowestoft_sample_size
    )
  ))
}

lowestoft_paths <- function(folder) {
  check_that(checkmate::check_character(folder, min.len = 1, any.missing = FALSE), "lowestoft")
  is_folder <- length(folder) == 1 && dir.exists(folder)
  files <- if (is_folder) files_in(folder) else folder
  is_ours <- vapply(files, function(file) identical(foreign_kind(file), "lowestoft"), NA)
  # A file that has the name of one must not be passed over because it is damaged.
  is_named <- grepl(paste(c(lowestoft_files$pattern, "^survey$"), collapse = "|"), stem_of(files))
  for (file in files[!is_ours & (!is_folder | is_named)]) {
    check_input(file, "lowestoft")
    refuse_foreign(file, "lowestoft")
    abort("File '{file}' does not start as a Lowestoft file does, with its codes, years and ages.")
  }
  files[is_ours]
}

stem_of <- function(files) tolower(tools::file_path_sans_ext(basename(files)))

# The `title` of a file, its other `lines` that are not empty, and their `rows` in it.
lowestoft_lines <- function(file) {
  label <- paste0("File '", file, "'")
  lines <- trimmed_lines(file, label)
  rows <- setdiff(grep("^[^#]", lines), 1)
  list(label = label, title = lines[1], lines = lines[rows], rows = rows)
}

# The first `n` numbers on line `i`. Anything after them is a comment.
numbers_on <- function(x, i, n) {
  if (i > length(x$lines)) abort("{x$label} ends too soon for the years that it states.")
  words <- strsplit(x$lines[i], "[[:space:],]+")[[1]][seq_len(n)]
  values <- suppressWarnings(as.numeric(words))
  if (any(!is.finite(values) & !words %in% "NA")) {
    abort("{x$label}, row {x$rows[i]}: needs {n} number{?s}, and has {.val {x$lines[i]}}.")
  }
  values
}

span_on <- function(x, i) {
  ends <- numbers_on(x, i, 2)
  if (!isTRUE(diff(ends) %in% 0:500)) abort("{x$label}, row {x$rows[i]}: is no range.")
  ends[1]:ends[2]
}

lowestoft_codes <- function(x) {
  words <- strsplit(x$lines[1], "[[:space:],]+")[[1]]
  suppressWarnings(as.numeric(words[1:2]))
}

# A file goes by its name, or else by its code. Landings may have the code of the whole catch.
choose_lowestoft <- function(files, codes) {
  is_whole <- !grepl("^[ld][fnw]$|land|disc|^(la|di)num|^we(la|di)", stem_of(files))
  unlist(lapply(rlang::set_names(rownames(lowestoft_files)), function(name) {
    kind <- lowestoft_files[name, ]
    own <- files[is_whole & grepl(kind$pattern, stem_of(files))]
    if (length(own) == 0) own <- files[is_whole & codes %in% kind$code]
    if (length(own) > 1 || (length(own) == 0 && kind$is_needed)) {
      abort(c(
        "{.arg lowestoft} needs one file of {.field {sub('caught', 'catch numbers', name)}}, and has
         {length(own)}.",
        i = if (length(own) > 1) "They are {.file {own}}. Give the paths of those to be read.",
        i = "Its name is {.val {strsplit(gsub('[$^]', '', kind$pattern), '|', TRUE)[[1]]}}, or its
             second line ends in {kind$code}."
      ))
    }
    unname(own)
  }))
}

# A `table` of years, ages and the column `name`, in our units. A negative value is missing.
read_lowestoft <- function(x, name) {
  years <- span_on(x, 2)
  ages <- span_on(x, 3)
  size <- switch(paste(numbers_on(x, 4, 1)),
    "1" = c(length(years), length(ages)),
    "2" = c(1, length(ages)),
    "3" = c(1, 1),
    "5" = c(length(years), 1),
    abort("{x$label}, row {x$rows[4]}: the layout must be 1, 2, 3 or 5.")
  )
  rows <- lapply(4 + seq_len(size[1]), numbers_on, x = x, n = size[2])
  check_no_more_rows(x, 4 + size[1])
  values <- unlist(lapply(rep_len(rows, length(years)), rep_len, length(ages)))
  of <- if (name == "caught") "numbers" else if (endsWith(name, "weight")) "weight"
  unit <- if (!is.null(of)) lowestoft_unit(x$title, of)
  scale <- if (is.null(of)) 1 else 10^(unit_power(unit, of) - our_powers[[of]])
  table <- data.table(year = rep(years, each = length(ages)), age = ages)
  set(table, j = name, value = scale * replace(values, values < 0, NA))
  list(table = table, unit = unit, scale = scale)
}

check_no_more_rows <- function(x, last) {
  if (grepl("^[-0-9.]", x$lines[last + 1])) {
    abort("{x$label}, row {x$rows[last + 1]}: has more numbers than its heading states.")
  }
}

# The format's own unit, unless the title names another.
lowestoft_unit <- function(title, of) {
  words <- strsplit(plain_words(title), "_")[[1]]
  named <- Filter(
    function(word) !is.na(unit_power(word, of)), words[nchar(words) > 1 | words == "g"]
  )
  c(setdiff(named, "fish"), usual_units[[of]])[[1]]
}

# Each survey has its name, its years, the times of its start and end, its ages, and then a row for
# each year that opens with the effort. An age of -1 marks an index of spawning biomass.
read_lowestoft_surveys <- function(x, scale) {
  at <- 2
  surveys <- list()
  for (i in seq_len(numbers_on(x, 1, 1) - 100)) {
    years <- span_on(x, at + 1)
    is_ssb <- numbers_on(x, at + 3, 1) < 0
    ages <- if (is_ssb) NA_real_ else span_on(x, at + 3)
    rows <- vapply(at + 3 + seq_along(years), numbers_on, c(0, ages), x = x, n = length(ages) + 1)
    values <- c(sweep(rows[-1, , drop = FALSE], 2, rows[1, ], "/"))
    is_seen <- is.finite(values) & c(rows[-1, ]) > 0 & values > 0
    survey <- data.table(
      year = rep(years, each = length(ages)), survey = gsub("[][,[:space:]]+", " ", x$lines[at]),
      age = ages, timing = if (is_ssb) NA_real_ else mean(numbers_on(x, at + 2, 4)[3:4])
    )
    set(survey, j = if (is_ssb) "ssb" else "numbers", value = values * if (is_ssb) 1e-3 else scale)
    if (any(values == 0, na.rm = TRUE)) {
      note_unused("{x$label}: the zeros of {x$lines[at]} are left out, as they have no log.")
    }
    surveys[[i]] <- rows_at(survey, which(is_seen))
    at <- at + 4 + length(years)
  }
  if (at <= length(x$lines)) {
    warn_unused(
      "{x$label}: nothing is read from row {x$rows[at]}, after the surveys that it states."
    )
  }
  rbindlist(surveys, fill = TRUE)
}
