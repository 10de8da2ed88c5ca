# The explorer's view of one candidate: a card for each stock, and its fans.

candidate_view <- function(setup, page) {
  scope <- page$scope
  chosen <- page$candidates[page$id]
  # The charts are of the weightiest among the models that have the most limits.
  n_limits <- vapply(scope$set$models, function(om) {
    length(countable(setup$measures$risk, list(om)))
  }, 0)
  name <- scope$counted[order(-n_limits, -scope$set$weights)[1]]
  # The charts come first, as their run serves the cards too. A refusal then comes up again.
  charts <- or_explain(fan_charts(setup, stand_in(candidate_procedure(chosen[[1]]), scope), name))
  found <- compare_candidates(setup, chosen, scope, page$limits, main_statistics(setup))
  if (length(found$refusals) > 0) {
    return(refusal_box(found$refusals))
  }
  shiny::tagList(
    view_subject(chosen[[1]]$label, " \u2013 ", scope$label),
    shiny::tags$div(class = "cards", lapply(shown_stocks(found, scope), function(stock) {
      limits <- Filter(function(x) x$stock == stock, found$limits)
      is_whole <- stock %in% limited_species(found$limits, scope$set$models)
      stock_card(rows_of(found$rows, stock = stock), limits, is_whole)
    })),
    view_notes(found, if (scope$is_set) {
      sprintf("The charts are of the model \"%s\". Choose another under \"Judged on\".", name)
    }),
    charts
  )
}

# `rows` are the candidate's and no catch's, for one stock. If it `is_whole`, a part of it may have
# the limit.
stock_card <- function(rows, limits, is_whole) {
  tags <- shiny::tags
  own <- rows_of(rows, place = 1)
  unfished <- rows_of(rows, place = 0)
  unfished <- rows_at(unfished, match(own$statistic, unfished$statistic))
  verdict <- verdict_class(own, limits)
  words <- c(
    met = "meets", close = "is too close to call at", broken = "fails", open = "cannot be judged by"
  )[[verdict]]
  what <- "its limits"
  if (length(limits) == 1) what <- paste("its limit of", figure(limits[[1]]$limit))
  titles <- own$title
  for (x in if (length(limits) > 1) limits) {
    at <- which(own$id == x$id)
    mark <- verdict_marks[verdict_classes(own$verdict[at])]
    titles[at] <- paste0(mark, " ", titles[at], ", ", bound_words(x))
  }
  line <- function(title, text, ...) {
    tags$tr(
      tags$th(scope = "row", title, tip(text)),
      lapply(c(...), function(html) tags$td(shiny::HTML(html)))
    )
  }
  tags$div(
    class = paste("card", verdict), `data-stock` = rows$stock[1],
    tags$div(class = "card-header", paste(
      if (verdict != "open") verdict_marks[[verdict]], stock_label(rows$stock[1]),
      if (length(limits) > 0) paste(words, what) else if (is_whole) "as a whole" else "has no limit"
    )),
    tags$table(
      tags$thead(tags$tr(
        tags$td(), tags$th("This candidate"), tags$th("No catch", tip(unfished_tip))
      )),
      tags$tbody(unname(
        Map(line, titles, own$tip, estimate_html(own), estimate_html(unfished))
      ))
    )
  )
}

fan_charts <- function(setup, mp, name) {
  om <- setup$models[[name]]
  fans <- explored_fans(setup, mp, name)
  unfished <- explored_fans(setup, management_procedure("no_catch"), name)
  panels <- biomass_panels(om, setup$measures)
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
    chart_grid(c(
      lapply(panels, function(x) {
        what <- paste(measure_words[[x$measure]], "(kt)")
        reference <- unfished[[x$stock]][[x$measure]]$quantiles[, 3]
        chart(x$stock, what, fans[[x$stock]][[x$measure]], reference, unname(panel_levels(x, om)))
      }),
      lapply(om$stocks, function(stock) {
        chart(stock, lower_first(unname(setup$fishery$views$catch)), fans[[stock]]$catch)
      })
    ))
  )
}
