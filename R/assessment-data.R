# What the data of every fishery share.

data_tables <- function(data) Filter(is.data.frame, unclass(data))

refuse_tables <- function(tables, offered, framework) {
  foreign <- setdiff(names(tables), offered)
  if (length(foreign) > 0) {
    abort(c(
      "{.arg {foreign}} cannot go with the {.arg framework} {.val {framework}}.",
      i = "Its tables are {.arg {offered}}."
    ))
  }
}

check_data_fishery <- function(data, fishery) {
  own <- fishery_named(data[["fishery"]])
  if (own$name != fishery) {
    abort(c(
      "{.arg data} are for {own$title}, not {fishery_named(fishery)$title}.",
      i = "The first argument of {.fn fishery_data} and of {.fn condition_om} says which."
    ))
  }
}

#' @export
print.pelagic_data <- function(x, ...) {
  own <- said_already(fishery_named(x[["fishery"]])$fitting$check_data(x))$own
  cat("<fishery data>\n")
  tables <- data_tables(x)
  for (name in names(tables)) {
    table <- tables[[name]]
    years <- stats::na.omit(table[["year"]])
    span <- if (nrow(table) == 0) "none" else "all years"
    if (length(years) > 0) span <- paste(range(years), collapse = "-")
    whose <- toString(unique(table[["fleet"]] %||% table[["survey"]]))
    origin <- paste(if (name %in% own) "yours " else "public", whose, sep = "  ")
    cat(sprintf("  %-16s %4d rows  %-9s  %s\n", name, nrow(table), span, trimws(origin)))
  }
  invisible(x)
}
