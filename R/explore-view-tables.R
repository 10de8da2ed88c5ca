# The explorer's two tables: candidates by statistics, and models by candidates. Cells of numbers
# hold no text of a user's, and are written as HTML, since hundreds of tags would be slow.

side_by_side_view <- function(setup, page) {
  tags <- shiny::tags
  statistics <- page$ticked()
  found <- compare_candidates(setup, page$candidates, page$scope, page$limits, statistics)
  rows <- rows_of(found$rows, stock = shown_stocks(found, page$scope))
  is_goal <- !is.na(limit_places(rows, list(risk = found$goals)))
  rows <- rows_at(rows, which(is_goal | rows$statistic %in% statistics))
  if (nrow(rows) == 0) abort("Tick a statistic to show it.")
  colours <- shade_colour(shades(rows))
  cells <- sprintf(
    "<td%s>%s</td>", ifelse(is.na(colours), "", sprintf(' style="background:%s"', colours)),
    estimate_html(rows)
  )
  columns <- unique(rows[, c("stock", "statistic", "title", "tip")])
  places <- limit_places(columns, list(risk = found$goals))
  columns <- rows_at(columns, order(places, match(columns$stock, in_stock_order(columns$stock))))
  column <- columns[rows, on = c("stock", "statistic"), which = TRUE]
  line <- function(place) {
    is_own <- rows$place == place
    own <- cells[is_own][match(seq_len(nrow(columns)), column[is_own])]
    tags$tr(
      candidate_heading(page, place, "row"),
      verdict_cell(rows_of(found$rows, place = place), found$limits),
      shiny::HTML(paste(fcoalesce(own, "<td>\u2013</td>"), collapse = ""))
    )
  }
  shiny::tagList(
    wide_table(statistic_headings(columns), lapply(unique(found$rows$place), line)),
    view_notes(found, if (anyNA(rows$more_is_better)) {
      "A statistic of yours has no shade unless you have said which way is better."
    })
  )
}

statistic_headings <- function(columns) {
  tags <- shiny::tags
  stocks <- rle(as.character(stock_label(columns$stock)))
  list(
    tags$tr(tags$td(), tags$td(), unname(Map(function(label, n) {
      tags$th(class = "group", colspan = n, label)
    }, stocks$values, stocks$lengths))),
    tags$tr(
      tags$th("Candidate"), tags$th("Limits", tip(close_tip)),
      unname(Map(function(title, text) {
        tags$th(scope = "col", title, tip(text))
      }, columns$title, columns$tip))
    )
  )
}

close_tip <- "A value within two standard errors of its limit is too close to call."

verdict_cell <- function(rows, limits) {
  verdict <- verdict_class(rows, limits)
  broken <- paste(unique(stock_label(rows$stock[rows$verdict %in% "fails"])), collapse = "; ")
  words <- c(
    met = "Meets", close = "Too close to call", broken = paste("Fails:", broken), open = ""
  )[[verdict]]
  text <- paste0(verdict_marks[[verdict]], "\u00a0", words)
  shiny::tags$td(class = paste("verdict", verdict), text)
}

# A table that is too wide for the screen scrolls within the page.
wide_table <- function(head, body, class = NULL) {
  tags <- shiny::tags
  table <- tags$table(class = class, tags$thead(head), tags$tbody(body))
  tags$div(class = "wide", tabindex = 0, table)
}

# A candidate's number and name, with its values as a tooltip.
candidate_heading <- function(page, place, scope) {
  if (place == 0) {
    return(shiny::tags$th(scope = scope, class = "reference", "No catch", tip(unfished_tip)))
  }
  candidate <- page$candidates[[place]]
  heading <- shiny::tags$th(
    scope = scope, tabindex = 0, class = if (names(page$candidates)[place] == page$id) "chosen",
    paste0(place, ". ", candidate$label)
  )
  values <- describe_values(slider_values(candidate))
  with_tip(heading, paste(c(candidate$mp$rule, values), collapse = ": "))
}

across_models_view <- function(setup, page) {
  tags <- shiny::tags
  places <- c(seq_along(page$candidates), 0)
  found <- lapply(setup$scopes, function(scope) {
    compare_candidates(setup, page$candidates, scope, page$limits, NULL)
  })
  together <- function(part) unique(unlist(lapply(found, `[[`, part)))
  head <- tags$tr(tags$td(), lapply(places, candidate_heading, page = page, scope = "col"))
  shiny::tagList(
    wide_table(head, Map(model_lines, setup$scopes, found, list(setup), list(places)), "dense"),
    view_notes(
      lapply(rlang::set_names(c("remarks", "cautions", "refusals")), together),
      sprintf(
        "The large figure is the one that has the limit: %s meets it, %s is too close to call, and
         %s fails. The average catch of the species is beneath.",
        verdict_marks[["met"]], verdict_marks[["close"]], verdict_marks[["broken"]]
      )
    )
  )
}

# The table's line for each limit of a scope.
model_lines <- function(scope, found, setup, places) {
  tags <- shiny::tags
  lines <- lapply(unname(found$goals), function(goal) {
    by_place <- function(stock, statistic) {
      at <- which(found$rows$stock == stock & found$rows$statistic == statistic)
      lapply(found$rows, `[`, at[match(places, found$rows$place[at])])
    }
    judged <- by_place(goal$stock, goal$name)
    catch <- by_place(main_stock_of(scope$set$models, goal$stock), "average_catch")
    verdicts <- verdict_classes(judged$verdict)
    cells <- sprintf(
      '<td class="%s"><span class="number">%s%s</span> %s<span class="se">%s</span></td>', verdicts,
      ifelse(verdicts == "open", "", paste0(verdict_marks[verdicts], " ")),
      fcoalesce(judged$text, "\u2013"), fresh_html(judged),
      ifelse(is.na(catch$text), "", paste(catch$text, "kt"))
    )
    label <- goal_label(goal)
    if (!goal$id %in% names(found$limits)) {
      title <- if (!goal$is_named) lower_first(stats::na.omit(judged$title)[1])
      label <- paste(c(label, title, "no limit"), collapse = ", ")
    }
    tags$tr(
      tags$th(scope = "row", label, tip(limit_tip(goal, scope$set$models))),
      shiny::HTML(paste(cells, collapse = ""))
    )
  })
  heading <- tags$span(scope$label, model_notes(setup, scope))
  list(tags$tr(class = "model", tags$th(colspan = length(places) + 1, heading)), lines)
}

model_notes <- function(setup, scope) {
  set <- setup$scopes[[1]]
  om <- scope$set$models[[1]]
  if (!scope$is_set) {
    about <- c(run_sentence(om, setup$n_sim, setup$seed), scenario_sentence(om))
    list(
      if (set$is_set) sprintf("(weight %s)", figure(signif(set$shares[[scope$label]], 2))),
      tip(paste(about, collapse = " "))
    )
  }
}
