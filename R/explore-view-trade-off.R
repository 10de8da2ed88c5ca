# The explorer's view of what catch costs: in risk, and in the catch of the other species.

trade_off_view <- function(setup, page) {
  found <- compare_candidates(setup, page$candidates, page$scope, page$limits, NULL)
  curve <- page$curve()
  line <- if (!is.null(curve$rows)) rows_of(curve$rows, feasible = TRUE)
  places <- unique(found$rows$place)
  chosen <- match(page$id, names(page$candidates))
  classes <- ifelse(places == 0, "unfished", ifelse(places == chosen, "chosen", "other"))
  # An axis has the candidates' `points`, and the values along the `line`.
  axis <- function(stock, statistic) {
    rows <- rows_of(found$rows, stock = stock, statistic = statistic)
    list(
      title = lower_first(statistic_title(statistic, setup$measures)),
      label = as.character(stock_label(stock)), points = rows$value[match(places, rows$place)],
      line = line[[short_name(stock, statistic)]]
    )
  }
  chart <- function(x, y, limit = NULL) {
    if (any(is.finite(x$points))) {
      title <- function(axis) paste0(axis$label, ": ", axis$title)
      across <- grDevices::extendrange(c(x$points, x$line, limit), f = 0.04)
      svg_chart(title(y), across, c(0, y$points, y$line), list(
        rule_layer(x = limit), if (!is.null(x$line)) line_layer(x$line, y$line, "median"),
        point_layer(x$points, y$points, ifelse(places == 0, "", places), classes)
      ), title(x))
    }
  }
  stocks <- shown_stocks(found, page$scope)
  main <- intersect(stocks, stocks_of(page$scope$set$models, main_stocks))
  catches <- lapply(rlang::set_names(stocks), axis, "average_catch")
  charts <- lapply(stocks, function(stock) {
    limit <- found$limits[names(found$limits) == stock]
    chart(axis(stock, setup$statistic), catches[[stock]], limit)
  })
  if (length(main) == 2) charts <- c(list(chart(catches[[main[1]]], catches[[main[2]]])), charts)
  shiny::tagList(
    chart_key(
      "dot chosen" = "This candidate", "dot other" = "Others", "dot unfished" = "No catch",
      limit = "Limit", median = curve_words(curve, line, chosen %in% places)
    ),
    chart_grid(c(charts, list(shiny::tags$ol(lapply(labels_of(page$candidates), shiny::tags$li))))),
    view_notes(found)
  )
}

curve_words <- function(curve, line, is_run) {
  names <- names(curve$inputs$ranges)
  if (!is_run) {
    "There is no line, as this candidate cannot be run."
  } else if (is.null(names)) {
    "There is no line, as no parameter is chosen under \"Tuning moves\"."
  } else if (!is.null(curve$error)) {
    paste("There is no line.", curve$error)
  } else if (is.null(line)) {
    "Finding the line..."
  } else if (length(names) == 1) {
    sprintf("As %s goes from %s to %s", names, figure(line[[1]][1]), figure(max(line[[1]])))
  } else if (nrow(line) == 0) {
    sprintf("No %s and %s meet the limits.", names[1], names[2])
  } else {
    sprintf("For each %s, %s as far as the limits allow", names[1], names[2])
  }
}
