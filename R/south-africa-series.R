# The tables of fishery_data(), in the layouts that survey reports use as well as our own.

main_columns <- c(november = "biomass", recruit = "recruits", catch = "total")

whole_coast <- c("total", "all", "both", "south_africa")

area_names <- c(whole_coast, "west", "south")

series_aliases <- function(name, stocks) {
  for_stocks <- function(suffix, ours) {
    rlang::set_names(joined(stocks, ours), paste0(stocks, suffix))
  }
  c(
    for_stocks("", main_columns[[name]]),
    for_stocks(if (name == "catch") "_catch" else "_total", main_columns[[name]]),
    rlang::rep_named(c("region", "coast", "component"), "area"),
    switch(name,
      recruit = rlang::rep_named(
        c("start", "start_date", "survey_date", "start_months_after_1may"), "survey_start"
      ),
      catch = c(
        catch = "total", total_catch = "total", directed_catch = "directed",
        for_stocks("_total_catch", "total"), for_stocks("_directed_catch", "directed")
      )
    )
  )
}

# Returns the checked table. The source may name a stock by `species` and `area`, or give each stock
# columns of its own.
read_series <- function(x, name, specs = data_specs()[[name]]) {
  key <- intersect(c("year", "stock", "month"), names(specs))
  optional <- name %in% c("recruit", "proportion_age1", "egg_production")
  if (!"stock" %in% key) {
    input <- read_table(x, specs, name, key, may_be_empty = optional)
    warn_of_series_sizes(input$table, input$arg)
    return(input$table)
  }
  # A survey that was not run may stand as a row with its estimate missing.
  main <- main_columns[[name]]
  specs[[main]]$gaps <- TRUE
  measured <- setdiff(names(specs), key)
  wide <- unlist(recursive = FALSE, lapply(specs$stock, function(stock) {
    rlang::set_names(specs[measured], joined(stock, measured))
  }))
  input <- read_input(
    x, c(specs, wide, list(area = area_names)), name,
    aliases = series_aliases(name, specs$stock), may_be_empty = optional
  )
  input <- with_areas(by_stock_rows(input, specs, wide))
  if (name != "catch" && nrow(input$table) > 0) {
    refuse_lacking(setdiff(main, names(input$table)), input$arg)
  }
  table <- check_table(input$table, specs, input$arg, key)
  if (name == "recruit") check_recruits(table, input$arg)
  warn_of_series_sizes(table, input$arg)
  if (name == "catch") check_catch(table, input$arg) else surveys_run(table, main, input$arg)
}

# The input with a row per year and stock, if it has columns for each stock instead.
by_stock_rows <- function(input, specs, wide) {
  table <- input$table
  at <- input$arg
  given <- intersect(names(table), names(wide))
  unread <- function(names) {
    if (length(names) > 0) {
      warn_unused(c(
        "{at$label}: {.field {at$headers[names]}} {?is/are} not read, as the stock is unclear.",
        i = "Give a {.field stock} for each row, or name the species in each header, but not both."
      ))
    }
  }
  if ("stock" %in% names(table) || nrow(table) == 0) {
    unread(if (nrow(table) > 0) given)
    return(input)
  }
  if (length(given) == 0) {
    abort("{at$label} needs the column {.field stock}, or a column for each stock.")
  }
  table <- cbind(
    check_table(table, c(specs["year"], wide[given]), at), table[, !c("year", given), with = FALSE]
  )
  measured <- setdiff(names(specs), c("year", "stock"))
  stocks <- Filter(function(stock) any(joined(stock, measured) %in% given), specs$stock)
  # A column that names no stock is for the only one that there is, or that it can be for.
  owners <- lapply(rlang::set_names(intersect(names(table), measured)), function(name) {
    owners <- intersect(stocks, catch_owners[[name]] %||% stocks)
    if (length(owners) == 1 || name == "survey_start") owners[!joined(owners, name) %in% given]
  })
  unread(names(owners)[lengths(owners) == 0])
  long <- rbindlist(lapply(stocks, function(stock) {
    own <- lapply(rlang::set_names(measured), function(name) {
      table[[if (stock %in% owners[[name]]) name else joined(stock, name)]] %||% NA_real_
    })
    data.table(year = table$year, stock = stock, area = table[["area"]], as.data.table(own))
  }))
  at$rows <- rep(row_of(at, seq_len(nrow(table))), length(stocks))
  own <- setdiff(measured, "survey_start")
  keep_rows(list(table = long, arg = at), which(rowSums(!is.na(long[, own, with = FALSE])) > 0))
}

with_areas <- function(input) {
  table <- input$table
  at <- input$arg
  area <- table[["area"]]
  if (is.null(area) || nrow(table) == 0 || all(is_missing_cell(area))) {
    return(input)
  }
  if (data.table::uniqueN(area) == 1 && !could_be_area(area[1])) {
    warn_unused(
      "{at$label}: {.val {area[1]}} in {.field {at$headers['area']}} is taken as the whole coast."
    )
    return(input)
  }
  # Only sardine are told apart by area.
  area[is_missing_cell(area) & table$stock != "sardine"] <- "total"
  check_text_column(area, area_names, "area", at)
  is_named <- area %in% whole_coast | endsWith(table$stock, area)
  set(table, j = "stock", value = ifelse(is_named, table$stock, joined(table$stock, area)))
  parts <- which(
    startsWith(table$stock, "anchovy_") & table$year %in% rows_of(table, stock = "anchovy")$year
  )
  if (length(parts) > 0) {
    note_unused(
      "{at$label}: anchovy are one stock, so we leave out {rows_text(at, parts)}, by area."
    )
  }
  keep_rows(input, setdiff(seq_len(nrow(table)), parts))
}

# As opposed to the name of a country or an ecosystem, say.
could_be_area <- function(text) {
  words <- words_of(plain_name(text))
  is_misspelt <- utils::adist(words, c(area_names, "east")) <= 2 & nchar(words) > 3
  text %in% area_names || any(grepl("^[wse]c?$", words), is_misspelt)
}

surveys_run <- function(table, main, at) {
  absent <- is.na(table[[main]])
  partial <- which(absent & rowSums(!is.na(table)) > 2)
  if (length(partial) > 0) {
    note_unused(
      "{at$label}: without {.field {main}}, the rest of {rows_text(at, partial)} is not used."
    )
  }
  rows_at(table, which(!absent))
}

check_recruits <- function(table, at) {
  sardine <- replace(table$recruits, table$stock == "anchovy", NA)
  check_column(sardine, column(billions = billion_limits[["sardine_recruits"]]), "recruits", at)
  check_unique(
    list(year = table$year, stock = sub("_west", "", table$stock)), c("year", "stock"), at
  )
}

catch_owners <- list(
  directed = "sardine", west_share = "sardine", catch_0 = "anchovy", catch_1 = "anchovy"
)

check_catch <- function(catch, at) {
  at_age <- catch$stock == "anchovy" & !is.na(catch$catch_0) & !is.na(catch$catch_1)
  check_column(catch$total, column(), "total", at, needed = !at_age)
  over <- which(catch$directed > catch$total)
  if (length(over) > 0) abort_cell(at, "directed", over, catch$directed, "exceeds the total")
  for (name in names(catch_owners)) {
    is_half <- startsWith(name, "catch") & !at_age
    rows <- which(!is.na(catch[[name]]) & (catch$stock != catch_owners[[name]] | is_half))
    if (length(rows) > 0) {
      warn_unused(c(
        "{at$label}: {.field {name}} in {rows_text(at, rows)} is not used.",
        i = "{.field directed} and {.field west_share} are for sardine; {.field catch_0} and
             {.field catch_1} are for anchovy, and go together."
      ))
      set(catch, rows, name, NA_real_)
    }
  }
  catch
}

recruit_rows <- function(data, stock) {
  west <- c("sardine", "sardine_west")
  rows_of(data$recruit, stock = if (stock %in% west) west else stock)
}

# When the recruit survey of each year began, and what had been caught by then.
recruit_timing <- function(data, stock, years, juvenile_catch) {
  own <- recruit_rows(data, stock)
  surveyed <- years %in% own$year
  own <- own[match(years, own$year)]
  dated <- stats::na.omit(data$recruit, cols = "survey_start") # one cruise serves both species
  start <- fcoalesce(own$survey_start, dated$survey_start[match(years, dated$year)])
  list(
    start = fcoalesce(start, 0.5),
    caught = fcoalesce(own$catch_before_survey, juvenile_catch / 2),
    assumed = c(
      assumption(years[surveyed & is.na(start)], "The recruit survey began in mid-May"),
      assumption(
        years[surveyed & is.na(own$catch_before_survey)],
        "Half the juvenile catch came before the recruit survey"
      )
    )
  )
}
