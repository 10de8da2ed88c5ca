# The tables of fishery_data(), in the layouts that survey reports use as well as our own.

series_aliases <- function(name) {
  stocks <- stock_names
  switch(name,
    november = c(
      rlang::set_names(aged(stocks, "biomass"), stocks),
      species = "stock",
      sardine_east = "sardine_south_biomass", sardine_east_cv = "sardine_south_cv"
    ),
    recruit = c(
      species = "stock", start = "survey_start", start_date = "survey_start",
      survey_date = "survey_start", start_months_after_1may = "survey_start"
    ),
    catch = c(species = "stock", total_catch = "total", directed_catch = "directed")
  )
}

# Returns the checked table. The source may name a stock by `species` and
# `area`, or give November's surveys in a column or two for each stock.
read_series <- function(x, name) {
  specs <- data_specs()[[name]]
  wide <- if (name == "november") {
    c(
      rlang::rep_named(aged(stock_names, "biomass"), list(replace(specs$biomass, "gaps", TRUE))),
      rlang::rep_named(aged(stock_names, "cv"), specs["cv"])
    )
  }
  areas <- if (name == "recruit") list(area = c("total", "west", "south", "east"))
  input <- read_input(x, c(specs, wide, areas), name, series_aliases(name))
  if (name == "november" && !"stock" %in% names(input$table)) {
    return(stack_surveys(input, wide))
  }
  table <- input$table
  if (all(c("area", "stock") %in% names(table)) && !is.null(areas)) {
    area <- sub("east", "south", check_text_column(table$area, areas$area, "area", input$arg))
    named <- area == "total" | endsWith(table$stock, area)
    set(table, j = "stock", value = ifelse(named, table$stock, aged(table$stock, area)))
  }
  # A survey that was not run may stand as a row with its estimate missing.
  estimate <- intersect(c("biomass", "recruits"), intersect(names(specs), names(table)))
  for (column in estimate) specs[[column]]$gaps <- TRUE
  key <- intersect(c("year", "stock", "month"), names(specs))
  table <- check_table(table, specs, input$arg, key)
  if (name == "catch") check_catch(table, input$arg)
  if (name == "recruit") {
    sardine <- replace(table$recruits, table$stock == "anchovy", NA)
    check_column(sardine, column(unit = "sardine_recruits"), "recruits", input$arg)
    check_unique(list(year = table$year, stock = sub("_west", "", table$stock)), key, input$arg)
  }
  stats::na.omit(table, cols = c("year", estimate))
}

stack_surveys <- function(input, wide) {
  if (!any(aged(stock_names, "biomass") %in% names(input$table))) {
    abort(
      "{label_of(input$arg)} needs the column {.field stock}, or a biomass column for each stock."
    )
  }
  table <- check_table(input$table, c(list(year = year_column()), wide), input$arg, "year")
  stats::na.omit(cols = "biomass", rbindlist(lapply(stock_names, function(stock) {
    data.table(
      year = table$year, stock = stock, biomass = table[[aged(stock, "biomass")]],
      cv = table[[aged(stock, "cv")]]
    )
  })))
}
