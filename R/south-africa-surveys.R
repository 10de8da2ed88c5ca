# Real surveys, for reality_check().

observed_surveys <- function(x, survey, om) {
  specs <- data_specs()[[survey]]
  # a survey may find nothing, though no fit can use that
  specs[[main_columns[[survey]]]]$above <- FALSE
  table <- read_series(x, survey, specs)
  stock <- table$stock
  if (survey == "recruit") {
    stock[stock %in% c("sardine", "sardine_west")] <- c(setdiff(om$stocks, "anchovy"), "sardine")[1]
  }
  data.table(stock, year = as.integer(table$year), observed = table[[main_columns[[survey]]]])
}

# A November's survey is known under the year after it.
was_known <- function(om, kind, stock, year) {
  name <- switch(kind,
    biomass = joined(sub("_south", "_west", stock), "biomass"),
    recruit = recruit_columns(stock)[["recruits"]],
    catch = "anchovy_catch_limit"
  )
  !is.na(known_in(om, name, year + (kind == "biomass"))) & (kind != "catch" || stock == "anchovy")
}
