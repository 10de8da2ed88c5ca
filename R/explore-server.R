# The state of one open page, and what changes it.

explorer_server <- function(setup) {
  function(input, output, session) {
    state <- explorer_state(setup, input)
    curve <- growing_curve(setup, state, function() identical(input$view, "trade_off"))
    lapply(names(explorer_views()), function(id) {
      output[[id]] <- shiny::renderUI(or_explain({
        page <- list(
          candidates = state$candidates(), id = state$id(), scope = state$scope(),
          limits = state$limits(), curve = curve, ticked = function() input$ticked
        )
        explorer_views()[[id]]$draw(setup, page)
      }))
    })
    output$controls <- shiny::renderUI({
      state$redrawn()
      id <- state$id()
      scope <- state$scope()
      shiny::isolate(explorer_controls(setup, state$candidates(), id, scope, state$limits()))
    })
    output$limits <- shiny::renderUI({
      # The view says what is wrong with a limit.
      tryCatch(
        limits_banner(setup, state$limits(), state$scope()), pelagicmse_error = function(e) NULL
      )
    })
    output$source <- shiny::renderText(scope_source(setup, state$scope()))
    serve_actions(setup, state, input, output, session)
    serve_downloads(setup, state, output)
  }
}

# The server holds the values, and the page's script reports each control that has `moved`. A move
# names its candidate, so one that arrives late cannot reach another.
explorer_state <- function(setup, input) {
  candidates <- shiny::reactiveVal(setup$candidates)
  limits <- shiny::reactiveVal(setup$limits)
  id <- shiny::reactiveVal("1")
  shiny::observeEvent(input$chosen, priority = 3, {
    if (input$chosen %in% names(candidates())) id(input$chosen)
  })
  shiny::observeEvent(input$moved, priority = 3, {
    for (move in input$moved) {
      if (move$kind == "limit") {
        limits(replace(limits(), move$name, as.numeric(move$value %||% NA)))
      } else if (move$owner %in% names(candidates())) {
        candidates(replace(candidates(), move$owner, list(
          after_move(candidates()[[move$owner]], move)
        )))
      }
    }
  })
  list(
    candidates = candidates, limits = limits, id = id, redrawn = shiny::reactiveVal(0),
    candidate = function() candidates()[[id()]],
    scope = shiny::reactive(setup$scopes[[as.integer(input$scope %||% setup$opening)]])
  )
}

after_move <- function(candidate, move) {
  if (move$kind == "searched") {
    candidate$searched <- intersect(unlist(move$value), names(candidate$sliders))
  } else {
    candidate$values[[move$name]] <- as.numeric(move$value %||% NA)
  }
  candidate
}

serve_actions <- function(setup, state, input, output, session) {
  change <- function(candidates, id = state$id()) {
    state$candidates(candidates)
    state$id(id)
    state$redrawn(state$redrawn() + 1)
  }
  set_values <- function(values, tuned = NULL) {
    moved <- replace(state$candidate(), c("values", "tuned"), list(values, tuned))
    change(replace(state$candidates(), state$id(), list(moved)))
  }
  # A notice stands only while the page shows what it is about.
  notice <- shiny::reactiveVal()
  subject <- function() list(state$candidate(), state$scope()$label, state$limits())
  output$notice <- shiny::renderText(if (identical(notice()$about, subject())) notice()$text)
  shiny::observeEvent(input$tune, priority = 2, {
    candidate <- state$candidate()
    outcome <- tune_candidate(setup, candidate, state$scope(), state$limits())
    values <- utils::modifyList(candidate$values, as.list(outcome$values))
    is_own <- identical(outcome$tuned$rule, candidate$mp$rule)
    set_values(values, if (is_own) list(values = values, mp = outcome$tuned) else candidate$tuned)
    notice(list(text = outcome$text, about = subject()))
  })
  shiny::observeEvent(input$reset, priority = 2, set_values(list()))
  n_made <- length(setup$candidates)
  shiny::observeEvent(input$copy, priority = 2, {
    n_made <<- n_made + 1
    all <- state$candidates()
    label <- trimws(input$name %||% "")
    label <- free_label(if (nzchar(label)) label else paste("Candidate", n_made), labels_of(all))
    change(replace(all, as.character(n_made), list(replace(state$candidate(), "label", label))))
    shiny::updateTextInput(session, "name", value = "")
    notice(list(text = sprintf("A copy is kept as \"%s\".", label), about = subject()))
  })
  shiny::observeEvent(input$remove, priority = 2, {
    others <- state$candidates()[names(state$candidates()) != state$id()]
    if (length(others) > 0) {
      change(others, names(others)[1])
    } else {
      notice(list(text = "The only candidate cannot be removed.", about = subject()))
    }
  })
}

serve_downloads <- function(setup, state, output) {
  run <- function() {
    all <- state$candidates()
    procedures <- rlang::set_names(lapply(all, candidate_procedure), labels_of(all))
    whole_run(setup, procedures, state$scope(), limits_in(setup, state$limits(), state$scope()))
  }
  serve <- function(name, write) {
    shiny::downloadHandler(name, function(file) {
      show <- function(type) {
        function(x) shiny::showNotification(plain_message(x), duration = NULL, type = type)
      }
      withCallingHandlers(
        write(file),
        pelagicmse_error = show("error"), pelagicmse_left_out = show("warning")
      )
    })
  }
  report <- function(file) {
    title <- if (setup$is_example) "Candidate procedures under example limits"
    write_report(run(), file, title)
  }
  output$html <- serve("report.html", report)
  output$docx <- serve("report.docx", report)
  output$slick <- serve("review.slick", function(file) saveRDS(as_slick(run()), file))
  output$code <- serve("view.R", function(file) {
    place <- match(state$id(), names(state$candidates()))
    code <- view_code(run(), setup, state$candidate(), place, state$scope(), state$limits())
    write_text(code, file)
  })
}
