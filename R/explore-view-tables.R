# The explorer's two tables: candidates by statistics, and models by candidates. Cells of numbers
# hold no text of a user's, and are written as HTML, since hundreds of tags would be slow.

side_by_side_view <- function(setup, page) {
  tags <- shiny::tags
  statistics <- page$ticked() %||% abort("Tick a statistic to show it.")
  found <- compare_candidates(setup, page$candidates, page$scope, page$limits, statistics)
  rows <- rows_of(found$rows, statistic = statistics)
  rows <- rows_of(rows, stock = shown_stocks(found, page$scope))
  if (nrow(rows) == 0) refuse_statistic(statistics[1], "any stock")
  colours <- shade_colour(shades(rows))
  cells <- sprintf(
    "<td%s>%s</td>", ifelse(is.na(colours), "", sprintf(' style="background:%s"', colours)),
    estimate_html(rows)
  )
  columns <- unique(rows[, c("stock", "statistic", "title")])
  columns <- rows_at(columns, order(match(columns$stock, columns$stock)))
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
    wide_table(statistic_headings(setup, columns), lapply(unique(found$rows$place), line)),
    view_notes(found, if (anyNA(rows$more_is_better)) {
      "Your own statistics have no shade, as more of them may be better or worse."
    })
  )
}

statistic_headings <- function(setup, columns) {
  tags <- shiny::tags
  stocks <- rle(as.character(stock_label(columns$stock)))
  list(
    tags$tr(tags$td(), tags$td(), unname(Map(function(label, n) {
      tags$th(class = "group", colspan = n, label)
    }, stocks$values, stocks$lengths))),
    tags$tr(
      tags$th("Candidate"), tags$th("Limits", tip("A cross names the stocks that break a limit.")),
      unname(Map(function(title, statistic) {
        tags$th(scope = "col", title, tip(statistic_tip(setup, statistic)))
      }, columns$title, columns$statistic))
    )
  )
}

verdict_cell <- function(rows, limits) {
  verdict <- verdict_class(rows, limits)
  broken <- paste(stock_label(rows$stock[rows$met %in% FALSE]), collapse = "; ")
  words <- c(met = "Meets", broken = broken, open = "")[[verdict]]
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
    view_notes(list(remarks = together("remarks"), refusals = together("refusals")), sprintf(
      "The large figure is %s: %s meets the limit, and %s breaks it. The average catch is beneath.",
      limited_title(setup), verdict_marks[["met"]], verdict_marks[["broken"]]
    ))
  )
}

# The table's line for each stock of a scope.
model_lines <- function(scope, found, setup, places) {
  tags <- shiny::tags
  stocks <- shown_stocks(found, scope)
  lines <- lapply(stocks, function(stock) {
    by_place <- function(statistic) {
      at <- which(found$rows$stock == stock & found$rows$statistic == statistic)
      lapply(found$rows, `[`, at[match(places, found$rows$place[at])])
    }
    judged <- by_place(setup$statistic)
    catch <- by_place("average_catch")
    verdicts <- fcoalesce(c("broken", "met")[judged$met + 1], "open")
    cells <- sprintf(
      '<td class="%s"><span class="number">%s%s</span> <span class="se">%s</span></td>', verdicts,
      ifelse(verdicts == "open", "", paste0(verdict_marks[verdicts], " ")),
      fcoalesce(judged$text, "\u2013"), ifelse(is.na(catch$text), "", paste(catch$text, "kt"))
    )
    tags$tr(
      tags$th(scope = "row", as.character(stock_label(stock))),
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
