# The explorer's view of one candidate: a card for each stock, and its fans.

candidate_view <- function(setup, page) {
  scope <- page$scope
  chosen <- page$candidates[page$id]
  name <- names(which.max(scope$shares))
  # The charts come first, as their run serves the cards too. A refusal then comes up again.
  charts <- or_explain(fan_charts(setup, stand_in(candidate_procedure(chosen[[1]]), scope), name))
  found <- compare_candidates(setup, chosen, scope, page$limits, main_statistics(setup))
  if (length(found$refusals) > 0) {
    return(refusal_box(found$refusals))
  }
  shiny::tagList(
    view_subject(chosen[[1]]$label, " \u2013 ", scope$label),
    shiny::tags$div(class = "cards", lapply(shown_stocks(found, scope), function(stock) {
      limit <- found$limits[names(found$limits) == stock]
      stock_card(setup, rows_of(found$rows, stock = stock), limit)
    })),
    view_notes(found, if (scope$is_set) {
      sprintf("The charts are of the model \"%s\". Choose another under \"Judged on\".", name)
    }),
    charts
  )
}

# `rows` are the candidate's and no catch's, for one stock.
stock_card <- function(setup, rows, limit) {
  tags <- shiny::tags
  own <- rows_of(rows, place = 1)
  unfished <- rows_of(rows, place = 0)
  unfished <- rows_at(unfished, match(own$statistic, unfished$statistic))
  verdict <- verdict_class(own, limit)
  words <- c(met = "meets", broken = "breaks", open = "cannot be judged by")[[verdict]]
  line <- function(title, statistic, ...) {
    tags$tr(
      tags$th(scope = "row", title, tip(statistic_tip(setup, statistic))),
      lapply(c(...), function(html) tags$td(shiny::HTML(html)))
    )
  }
  tags$div(
    class = paste("card", verdict), `data-stock` = rows$stock[1],
    tags$div(class = "card-header", paste(
      if (verdict != "open") verdict_marks[[verdict]], stock_label(rows$stock[1]),
      if (length(limit) == 0) "has no limit" else paste(words, "its limit of", figure(limit))
    )),
    tags$table(
      tags$thead(tags$tr(
        tags$td(), tags$th("This candidate"), tags$th("No catch", tip(unfished_tip))
      )),
      tags$tbody(unname(
        Map(line, own$title, own$statistic, estimate_html(own), estimate_html(unfished))
      ))
    )
  )
}

fan_charts <- function(setup, mp, name) {
  om <- setup$models[[name]]
  fans <- explored_fans(setup, mp, name)
  unfished <- explored_fans(setup, management_procedure("no_catch"), name)
  thresholds <- median_thresholds(om)
  chart <- function(stock, what, fan, reference = NULL, threshold = NULL) {
    q <- fan$quantiles
    years <- as.integer(fan$years)
    title <- paste0(stock_label(stock), ": ", what)
    svg_chart(title, years, c(0, q, fan$replicates, reference, threshold), height = 190, list(
      band_layer(years, q[, 1], q[, 5]), band_layer(years, q[, 2], q[, 4]),
      line_layer(years, fan$replicates[, 1], "single"),
      line_layer(years, fan$replicates[, 2], "single"),
      if (!is.null(reference)) line_layer(years, reference, "unfished"),
      line_layer(years, q[, 3], "median"), rule_layer(y = threshold)
    ))
  }
  shiny::tagList(
    chart_key(
      median = "Median", band = "Middle 50% and 90% of futures", single = "Two single futures",
      unfished = "Median with no catch", limit = "Risk threshold (median)"
    ),
    chart_grid(lapply(om$stocks, function(stock) {
      measure <- if (stock %in% spawning_stocks(om)) "spawning biomass (kt)" else "biomass (kt)"
      reference <- unfished[[stock]]$biomass$quantiles[, 3]
      list(
        chart(stock, measure, fans[[stock]]$biomass, reference, thresholds[[stock]]),
        chart(stock, lower_first(unname(setup$fishery$views$catch)), fans[[stock]]$catch)
      )
    }))
  )
}
