# The explorer's frame and controls. Text goes in through shiny's tags, which escape it.

explorer_page <- function(setup) {
  tags <- shiny::tags
  asset <- function(name) system.file("explorer", name, package = "pelagicmse")
  title <- paste("Candidate procedures for", subject_of(setup$models))
  views <- Map(function(view, id) {
    shiny::tabPanel(
      view$title, tags$p(class = "reading", view$reading),
      if (id == "side_by_side") statistic_ticks(setup), shiny::uiOutput(id),
      value = id
    )
  }, explorer_views(), names(explorer_views()))
  bslib::page_fluid(
    title = title, theme = bslib::bs_theme(version = 5), lang = "en",
    tags$head(shiny::includeCSS(asset("explorer.css")), shiny::includeScript(asset("explorer.js"))),
    tags$header(tags$h1(title), download_links()),
    tags$div(
      class = "page",
      tags$main(
        shiny::uiOutput("limits"), do.call(shiny::tabsetPanel, c(unname(views), id = "view")),
        shiny::textOutput("source")
      ),
      tags$aside(
        scope_choice(setup), shiny::uiOutput("controls"), candidate_actions(),
        shiny::textOutput("notice")
      )
    )
  )
}

# The attributes that give an element a tooltip.
with_tip <- function(tag, text) {
  shiny::tagAppendAttributes(tag, `data-bs-toggle` = "tooltip", title = text)
}

# A mark that a pointer, a finger or the keyboard can ask for `text`.
tip <- function(text) {
  with_tip(shiny::tags$span(class = "tip", tabindex = 0, role = "note", "?"), text)
}

scope_choice <- function(setup) {
  labels <- vapply(setup$scopes, `[[`, "", "label")
  label <- list("Judged on", tip(paste(
    "An operating model is a simulated truth. A reference set is several of them, each with a",
    "weight for how plausible it is."
  )))
  shiny::tags$div(
    class = "choice", shiny::tags$label(`for` = "scope", label),
    plain_select(seq_along(labels), labels, setup$opening, id = "scope")
  )
}

plain_select <- function(values, labels, selected, ...) {
  shiny::tags$select(class = "form-select form-select-sm", ..., unname(Map(function(value, label) {
    shiny::tags$option(value = value, selected = if (value %in% selected) NA, label)
  }, values, labels)))
}

explorer_controls <- function(setup, candidates, id, scope, limits) {
  tags <- shiny::tags
  candidate <- candidates[[id]]
  sliders <- sliders_in(candidate, scope)
  labels <- paste0(seq_along(candidates), ". ", labels_of(candidates))
  shiny::tagList(
    tags$div(
      class = "choice",
      tags$label(`for` = "candidate", "Candidate", tip("The sliders move this procedure alone.")),
      plain_select(names(candidates), labels, id, id = "candidate")
    ),
    if (length(sliders) == 0) tags$p("This procedure has no number to move."),
    slider_groups(candidate, id, sliders), limit_controls(setup, scope, limits),
    if (length(sliders) > 0) searched_choice(candidate, id, sliders, scope)
  )
}

slider_groups <- function(candidate, id, sliders) {
  tags <- shiny::tags
  values <- slider_values(candidate)
  titles <- vapply(sliders, function(x) {
    if (is.null(x$stock)) "Control parameters" else as.character(stock_label(x$stock))
  }, "")
  is_folded <- vapply(sliders, `[[`, NA, "is_constraint")
  controls <- function(names) {
    lapply(names, function(name) number_control("value", id, name, values[[name]], sliders[[name]]))
  }
  lapply(unique(titles), function(title) {
    folded <- names(sliders)[titles == title & is_folded]
    list(
      tags$h2(title), controls(names(sliders)[titles == title & !is_folded]),
      if (length(folded) > 0) {
        is_moved <- any(folded %in% names(candidate$values))
        tags$details(open = if (is_moved) NA, tags$summary("Constraints"), controls(folded))
      }
    )
  })
}

limit_controls <- function(setup, scope, values) {
  goals <- goals_in(setup, values, scope)
  list(
    shiny::tags$h2(if (setup$is_example) "Example limits" else "Limits"),
    lapply(unname(goals), function(x) {
      value <- values[[x$id]]
      about <- limit_statistic(x)
      sizes <- stats::na.omit(c(x$limit, value))
      is_share <- about$is_share || about$base == "leftward_shift"
      ends <- if (is_share) 0:1 else range(0, 2 * sizes, if (all(sizes == 0)) 1)
      number_control("limit", "", x$id, value, list(
        label = goal_label(x), ends = ends, step = 10^(floor(log10(diff(ends))) - 2),
        tip = paste(limit_tip(x, scope$set$models), "Empty the box for no limit.")
      ))
    })
  )
}

# The box holds a control's exact value, and the slider beneath it is a way to move that.
number_control <- function(kind, owner, name, value, slider) {
  tags <- shiny::tags
  exact <- function(x) if (!is.na(x)) sprintf("%.15g", x)
  spoken <- paste(c(slider$stock, slider$label, if (kind == "limit") kind), collapse = " ")
  input <- function(...) tags$input(..., value = exact(value), `aria-label` = spoken)
  tags$div(
    class = "control", `data-kind` = kind, `data-owner` = owner, `data-name` = name,
    tags$span(class = "name", slider$label, tip(slider$tip)),
    input(type = "number", class = "form-control form-control-sm", step = exact(slider$step)),
    input(
      type = "range", min = exact(slider$ends[1]), max = exact(slider$ends[2]),
      step = exact(slider$step)
    )
  )
}

# With two species there may be a parameter for each.
searched_choice <- function(candidate, id, sliders, scope) {
  tags <- shiny::tags
  chosen <- intersect(candidate$searched, names(sliders))
  has_two <- length(stocks_of(scope$set$models, main_stocks)) == 2 && length(sliders) > 1
  select <- function(i) {
    plain_select(
      c("", names(sliders)), c("(none)", names(sliders)), chosen[i],
      `aria-label` = paste("Parameter", i, "to tune")
    )
  }
  list(
    tags$h2("Tuning moves", tip(paste(
      "Tuning and the trade-off's line change these, and leave the others as they are.",
      if (has_two) "Of two, the first should drive the first species' catch."
    ))),
    tags$div(class = "searched", `data-owner` = id, lapply(seq_len(1 + has_two), select))
  )
}

candidate_actions <- function() {
  button <- function(id, label, text, style = "outline-secondary") {
    class <- paste0("btn btn-sm action-button btn-", style)
    with_tip(shiny::tags$button(id = id, type = "button", class = class, label), text)
  }
  shiny::tags$div(
    class = "actions",
    button("tune", "Tune to limits", "Moves the parameters above until a limit binds.", "primary"),
    button("reset", "Reset", "Puts this candidate's sliders back as they were at the start."),
    button("remove", "Remove", "Takes this candidate off the page."),
    shiny::tags$div(
      shiny::tags$input(
        id = "name", type = "text", class = "form-control form-control-sm",
        placeholder = "Name of the copy", `aria-label` = "Name of the copy"
      ),
      button("copy", "Keep a copy", "Adds this candidate, as it now stands, to those compared.")
    )
  )
}

download_links <- function() {
  link <- function(id, label, text) {
    with_tip(shiny::downloadLink(id, label, class = "btn btn-sm btn-outline-secondary"), text)
  }
  shiny::tags$div(
    class = "downloads", "Download",
    link("html", "Report", "A report on all candidates, as one web page."),
    link("docx", "Word", "The same report, as a Word file."),
    if (nzchar(system.file(package = "Slick"))) link("slick", "Slick", "A file for the Slick app."),
    link("code", "R code", "A script that gives these numbers again.")
  )
}

statistic_ticks <- function(setup) {
  offered <- offered_statistics(setup)
  shiny::tags$details(
    shiny::tags$summary("Choose the statistics"),
    shiny::checkboxGroupInput(
      "ticked", NULL,
      choiceNames = as.list(unname(offered)), choiceValues = as.list(names(offered)),
      selected = main_statistics(setup), width = "100%"
    )
  )
}

scope_source <- function(setup, scope) {
  models <- scope$set$models
  chosen <- limited_species(countable(risk_limits(setup$measures), models), models)
  paste(collapse = " ", c(
    if (scope$is_set) {
      sprintf(
        "Each model has %d replicates and seed %d. Performance is over %s.", setup$n_sim,
        setup$seed, horizon_span(models)
      )
    } else {
      run_sentence(models[[1]], setup$n_sim, setup$seed)
    },
    "Monte Carlo standard errors are in brackets.",
    if (!all(stocks_of(models, main_stocks) %in% chosen)) risk_definition(models),
    sources_sentence(models)
  ))
}
