# The explorer's five views, and what they share. Each is drawn from the `setup` and the `page`: its
# `candidates`, the `id` of the chosen one, its `scope` and `limits`, and functions that give the
# trade-off's `curve` and the statistics that are `ticked`.

explorer_views <- function() {
  view <- function(title, draw, ...) list(title = title, draw = draw, reading = paste(...))
  list(
    this_candidate = view(
      "This candidate", candidate_view,
      "Does it meet the limits, and what does it catch? Compare each figure with no catch: the",
      "difference is what fishing causes."
    ),
    side_by_side = view(
      "Side by side", side_by_side_view,
      "Which candidate does best? Read down each column, where darker is better. Catches compare",
      "fairly only between candidates of the same risk."
    ),
    across_models = view(
      "Across models", across_models_view,
      "Does the choice hold if the world is otherwise? Each row is a model or a scenario. If even",
      "no catch fails a limit there, no candidate can be blamed for it."
    ),
    trade_off = view(
      "Trade-off", trade_off_view,
      "What does more catch cost? Each numbered point is a candidate, and the line is where this",
      "one can be moved to."
    ),
    rule_shape = view(
      "Rule's shape", rule_shape_view,
      "What limit would a survey lead to? Find the estimate along the bottom, and read the limit",
      "on the left. A steep part is where survey error matters most."
    )
  )
}

view_subject <- function(...) shiny::tags$h2(class = "subject", paste0(...))

refusal_box <- function(text) shiny::tags$div(class = "refusal", role = "alert", text)

# Besides what has a limit, the page opens with average catch and what the user has added.
main_statistics <- function(setup) {
  measures <- setup$measures
  unique(c(
    setdiff(setup$statistic, "risk"), "average_catch",
    if (!is.null(measures$low_tac)) "low_tac_frequency", names(measures$statistics)
  ))
}

# The titles of those that the first candidate has in the opening scope, under their names.
offered_statistics <- function(setup) {
  all <- names(statistics_of(without_limits(setup$measures)))
  card <- scope_card(setup, setup$candidates[[1]]$mp, setup$scopes[[setup$opening]], all)
  offered <- union(main_statistics(setup), intersect(all, card$statistic))
  # A title that suits any stock.
  rows <- list(stock = character(length(offered)), statistic = offered)
  rlang::set_names(described(rows, setup$measures, NULL)$title, offered)
}

unfished_tip <- paste(
  "The same futures with no fishing, except for catches that had been set before the projection",
  "opens."
)

# The stocks that a view shows: the main ones, and any component that has a limit, or a statistic
# that no main one has.
shown_stocks <- function(found, scope) {
  rows <- found$rows
  is_main <- rows$stock %in% stocks_of(scope$set$models, main_stocks)
  is_only <- !rows$statistic %in% rows$statistic[is_main]
  intersect(rows$stock, c(rows$stock[is_main | is_only], limit_stocks(found$goals)))
}

# What goes beneath a view of `found`, from compare_candidates(); `...` are further remarks.
view_notes <- function(found, ...) {
  remarks <- c(..., found$remarks)
  list(
    lapply(found$cautions, shiny::tags$p, class = "caution"),
    if (length(remarks) > 0) shiny::tags$p(class = "remark", paste(remarks, collapse = " ")),
    lapply(found$refusals, refusal_box)
  )
}

# Each of `rows` as HTML: a number that is never broken across lines, and its standard error.
estimate_html <- function(rows) {
  error <- sub("^[^ ]* ?", "", format_estimate(rows$value, rows$se, rows$digits))
  html <- sprintf('<span class="number">%s</span> <span class="se">%s</span>', rows$text, error)
  replace(paste0(html, fresh_html(rows)), is.na(rows$value), "\u2013")
}

fresh_html <- function(rows) {
  ifelse(is.na(rows$fresh), "", sprintf(' <span class="se fresh">fresh %s</span>', rows$fresh))
}

# The overall verdict of a candidate's `rows` on the `limits`, as a class. It is "open" if there is
# none.
verdict_class <- function(rows, limits) {
  verdict_classes(overall_verdict(rows$verdict[match(names(limits), rows$id)], applies = TRUE))
}

verdict_classes <- function(verdicts) {
  c("met", "close", "broken", "open")[match(verdicts, c(verdict_names, NA))]
}

verdict_marks <- c(met = "\u2713", close = "\u2248", broken = "\u2717", open = "\u2013")

rule_shape_view <- function(setup, page) {
  mp <- stand_in(candidate_procedure(page$candidates[[page$id]]), page$scope)
  om <- page$scope$set$models[[1]]
  said_already(check_pairing(mp, om))
  # Advice calls a user's rule once for each point.
  shape <- rule_shape(mp, setup$fishery, om = om, detail = if (mp$rule == "custom") 0.3 else 1)
  series <- unique(shape$data$previous)
  classes <- c("median", "second")[seq_along(series)]
  charts <- lapply(split(shape$data, by = "title"), function(rows) {
    layers <- Map(function(name, class) {
      line_layer(rows$survey[rows$previous == name], rows$tac[rows$previous == name], class)
    }, series, classes)
    y <- if (endsWith(rows$title[1], "TAC")) " (kt)" else paste0(": ", lower_first(shape$y))
    x <- paste("Estimate of", rows$against[1])
    svg_chart(paste0(rows$title[1], y), rows$survey, c(0, rows$tac), layers, x)
  })
  shiny::tagList(
    view_subject(page$candidates[[page$id]]$label),
    if (!is.null(shape$legend)) {
      chart_key(rlang::set_names(paste(shape$legend, "was", series), classes))
    },
    chart_grid(unname(charts)),
    view_notes(NULL, shape$caption)
  )
}

# A refusal is shown in place of what depends on it, so no stale number stays on the page.
or_explain <- function(code) {
  tryCatch(code, pelagicmse_error = function(e) refusal_box(plain_message(e)))
}
