# The explorer's page. Text goes in through shiny's tags, which escape it.

explorer_page <- function(setup) {
  tags <- shiny::tags
  asset <- function(name) system.file("explorer", name, package = "pelagicmse")
  # A slider that names no stock is for the only one.
  panel <- function(stock) {
    own <- Filter(function(slider) (slider$stock %||% stock) == stock, setup$sliders)
    shiny::conditionalPanel(
      paste0("output.has_", stock_id(stock)), tags$h2(as.character(stock_label(stock))),
      unname(Map(function(name, slider) {
        number_control(name, setup$mp$settings[[name]], slider$label, slider$top, slider$step)
      }, names(own), own)),
      number_control(aged(stock_id(stock), "limit"), setup$risk[[stock]], "Risk limit", 1, 0.01)
    )
  }
  shiny::fluidPage(
    title = "pelagicmse explorer", lang = "en",
    tags$head(shiny::includeCSS(asset("explorer.css")), shiny::includeScript(asset("explorer.js"))),
    tags$div(
      class = "page",
      tags$div(
        class = "side",
        shiny::selectInput(
          "model", "Operating model",
          rlang::set_names(seq_along(setup$models), names(setup$models)),
          selectize = FALSE
        ),
        lapply(names(setup$risk), panel)
      ),
      tags$div(
        class = "view",
        shiny::uiOutput("headline", class = "cards"),
        tags$div(
          class = "plots", shiny::plotOutput("fans", height = "500px"),
          shiny::plotOutput("curve", height = "500px")
        ),
        explorer_actions(), shiny::textOutput("notice"), shiny::uiOutput("pins"),
        shiny::textOutput("source")
      )
    )
  )
}

number_control <- function(id, value, label, top, step) {
  shiny::tags$div(
    class = "control",
    shiny::numericInput(id, label, value, min = 0, step = step),
    shiny::tags$input(
      id = paste0(id, "_slider"), type = "range", min = 0, max = max(top, value), step = step,
      value = value, `aria-label` = gsub("_", " ", id)
    )
  )
}

explorer_actions <- function() {
  shiny::tags$div(
    class = "actions",
    shiny::actionButton("tune", "Tune to the risk limits", class = "btn-primary"),
    shiny::textInput("name", NULL, placeholder = "Name this candidate", width = "190px"),
    shiny::actionButton("pin", "Pin"), shiny::actionButton("unpin", "Clear pins"),
    shiny::downloadButton("html", "Report"), shiny::downloadButton("docx", "Word"),
    shiny::downloadButton("code", "R code")
  )
}

headline_cards <- function(table, limits) {
  tags <- shiny::tags
  lapply(split(table, by = "stock"), function(rows) {
    stock <- rows$stock[1]
    shown <- format_estimate(rows$value, rows$se, rows$statistic)
    verdict <- if (stock %in% names(limits)) {
      if (rows$value[1] > limits[[stock]]) {
        "over"
      } else {
        "within"
      }
    }
    tags$div(
      class = paste("card", verdict), id = aged("card", stock_id(stock)),
      tags$div(paste0(stock_label(stock), if (!is.null(verdict)) paste(":", verdict, "its limit"))),
      tags$div("Risk", tags$b(shown[1])),
      tags$div("Catch", tags$b(shown[2]), "kt")
    )
  })
}

# `table` has the headline rows of each of `procedures`.
pins_table <- function(table, procedures) {
  tags <- shiny::tags
  labels <- paste(stock_label(table$stock), ifelse(table$statistic == "risk", "risk", "catch (kt)"))
  cells <- estimate_cells(table, labels, names(procedures))
  row <- function(cell, ...) tags$tr(lapply(unname(c(...)), cell))
  tags$table(
    class = "table table-condensed",
    tags$thead(row(tags$th, "Candidate", "Settings", rownames(cells))),
    tags$tbody(lapply(seq_along(procedures), function(i) {
      name <- paste0(if (i > 1) paste0(i - 1, ". "), names(procedures)[i])
      row(tags$td, name, toString(describe_procedure(procedures[[i]])[-1]), cells[, i])
    }))
  )
}
