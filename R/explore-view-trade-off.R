# The explorer's view of what catch costs: in risk, and in the catch of the other species.

trade_off_view <- function(setup, page) {
  found <- compare_candidates(setup, page$candidates, page$scope, page$limits, NULL)
  curve <- page$curve()
  line <- if (!is.null(curve$rows)) rows_of(curve$rows, feasible = TRUE)
  places <- unique(found$rows$place)
  chosen <- match(page$id, names(page$candidates))
  classes <- ifelse(places == 0, "unfished", ifelse(places == chosen, "chosen", "other"))
  # An axis has the candidates' `points`, and the values along the `line`.
  axis <- function(stock, statistic, column) {
    rows <- rows_of(found$rows, stock = stock, statistic = statistic)
    list(
      title = lower_first(rows$title[1]), label = as.character(stock_label(stock)),
      points = rows$value[match(places, rows$place)], line = line[[column]]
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
  models <- page$scope$set$models
  catch <- function(stock) axis(stock, "average_catch", joined(stock, "catch"))
  charts <- lapply(unname(found$goals), function(x) {
    species <- main_stock_of(models, x$stock)
    chart(axis(x$stock, x$name, limit_column(x)), catch(species), found$limits[[x$id]]$limit)
  })
  main <- stocks_of(models, main_stocks)
  if (length(main) == 2) charts <- c(charts, list(chart(catch(main[1]), catch(main[2]))))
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
