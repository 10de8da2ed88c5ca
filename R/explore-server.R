# What the explorer computes, and when.

# A refusal is shown in place of the outputs that depend on it.
or_explain <- function(code) {
  tryCatch(code, pelagicmse_error = function(e) shiny::validate(plain_message(e)))
}

explorer_server <- function(setup) {
  function(input, output, session) {
    view <- explorer_view(setup, input)
    curve <- growing_curve(setup, view)
    lapply(names(setup$risk), function(stock) {
      id <- aged("has", stock_id(stock))
      output[[id]] <- shiny::reactive(stock %in% main_stocks(view$om()))
      shiny::outputOptions(output, id, suspendWhenHidden = FALSE)
    })
    output$headline <- shiny::renderUI(headline_cards(view$headline(), view$limits()))
    output$fans <- shiny::renderPlot(draw_fans(quietly(view$result())), res = 90)
    output$curve <- shiny::renderPlot(res = 90, {
      compared <- quietly(view$compared())
      managed <- fishery_of(view$om())$rules$managed(view$mp(), view$om())
      draw_curve(curve(), compared, managed)
    })
    output$pins <- shiny::renderUI({
      if (length(view$pins()) > 0) pins_table(quietly(view$compared()), view$procedures())
    })
    output$source <- shiny::renderText(paste(
      run_sentence(view$om(), setup$n_sim, setup$seed), "Catches are yearly averages, and",
      "standard errors are in brackets.", risk_definition(list(view$om()), identity)
    ))
    serve_actions(setup, view, input, output, session)
    serve_downloads(setup, view, output)
  }
}

# The headline gives the reason once; other outputs are left blank.
quietly <- function(code) tryCatch(code, validation = function(e) shiny::req(FALSE))

# The reactive values behind the page.
explorer_view <- function(setup, input) {
  number <- function(id) as.numeric(input[[id]] %||% NA)
  run <- function(mp, keep) {
    or_explain(said_already(run_mse(om(), mp, setup$n_sim, setup$seed, keep = keep)))
  }
  procedure <- function(values) or_explain(explored_procedure(setup, om(), values))
  om <- shiny::reactive(setup$models[[as.integer(input$model)]])
  values <- shiny::reactive(lapply(rlang::set_names(setup$controls), number))
  mp <- shiny::reactive(procedure(values()))
  pins <- shiny::reactiveVal(list())
  result <- shiny::reactive(run(list(current = mp()), "all"))
  headline <- shiny::reactive(headline_table(result()))
  pinned <- shiny::reactive(lapply(pins(), procedure))
  pinned_rows <- shiny::reactive({
    if (length(pins()) > 0) headline_table(run(pinned(), "summary"))
  })
  list(
    om = om, values = values, mp = mp, pins = pins, result = result, headline = headline, run = run,
    procedures = function() c(list(current = mp()), pinned()),
    compared = function() rbind(headline(), pinned_rows()),
    limits = shiny::reactive({
      stocks <- main_stocks(om())
      limits <- vapply(rlang::set_names(aged(stock_id(stocks), "limit"), stocks), number, 0)
      or_explain(check_limits(limits, stocks, "Risk limit"))
    })
  )
}

# The curve does not depend on beta and alpha. When anything else changes it is found again a
# few points at a time, so that the page keeps answering. NULL while it is under way.
growing_curve <- function(setup, view) {
  wanted <- shiny::reactiveVal()
  shiny::observe(priority = 1, wanted(tryCatch(validation = function(e) NULL, {
    mp <- view$mp()
    if (has_trade_off(mp, view$om())) {
      list(om = view$om(), mp = with_values(mp, c(beta = 0, alpha_ns = 0), 2), risk = view$limits())
    }
  })))
  found <- shiny::reactiveVal()
  work <- list()
  shiny::observe(priority = -1, {
    inputs <- shiny::req(wanted())
    if (!identical(inputs, work$inputs)) {
      work <<- list(inputs = inputs)
      return(shiny::invalidateLater(300))
    }
    work <<- extend_curve(setup, work)
    if (length(work$betas) > 0) {
      return(shiny::invalidateLater(10))
    }
    work$row_at <<- NULL
    found(work)
  })
  shiny::reactive(if (identical(found()$inputs, wanted())) found()$rows)
}

# The trials last until the curve is whole, or is given up.
extend_curve <- function(setup, work) {
  if (is.null(work$row_at)) {
    inputs <- work$inputs
    trials <- local_trials(
      reference_set(inputs$om), inputs$mp, setup$n_sim, setup$seed,
      getOption("pelagicmse.threads", 2), setup$ads_ratio, frame = NULL
    )
    ranges <- check_ranges(NULL, usual_trade, inputs$mp)
    betas <- feasible_steps(trials, inputs$risk, ranges)
    row_at <- curve_rows(trials, inputs$risk, ranges, betas)
    return(list(inputs = inputs, betas = betas, row_at = row_at))
  }
  now <- utils::head(work$betas, 3)
  work$rows <- rbind(work$rows, rbindlist(lapply(now, work$row_at)))
  replace(work, "betas", list(setdiff(work$betas, now)))
}

serve_actions <- function(setup, view, input, output, session) {
  notice <- shiny::reactiveVal()
  # A notice stands only while the page shows what it is about.
  state <- function(values = view$values()) list(view$om(), values, quietly(view$limits()))
  output$notice <- shiny::renderText(if (identical(notice()$about, state())) notice()$text)
  shiny::observeEvent(input$tune, {
    outcome <- tune_view(setup, view$om(), view$mp(), view$limits())
    for (name in names(outcome$values)) {
      shiny::updateNumericInput(session, name, value = outcome$values[[name]])
    }
    notice(list(
      text = outcome$text, about = state(utils::modifyList(view$values(), outcome$values))
    ))
  })
  shiny::observeEvent(input$pin, {
    view$result()
    pins <- view$pins()
    name <- trimws(input$name)
    if (!nzchar(name)) name <- paste("candidate", length(pins) + 1)
    name <- utils::tail(make.unique(c("current", names(pins), name), " "), 1)
    view$pins(c(pins, rlang::set_names(list(view$values()), name)))
    shiny::updateTextInput(session, "name", value = "")
  })
  shiny::observeEvent(input$unpin, view$pins(list()))
}

tune_view <- function(setup, om, mp, limits) {
  notes <- character()
  note <- function(condition) {
    notes <<- c(notes, plain_message(condition))
    rlang::cnd_muffle(condition)
  }
  tryCatch(pelagicmse_error = function(e) list(values = list(), text = plain_message(e)), {
    tuned <- withCallingHandlers(
      tune_mp(om, mp, limits, setup$n_sim, setup$seed, ads_ratio = setup$ads_ratio),
      message = note
    )
    t <- tuning_table(tuned)
    fresh <- toString(paste(t$stock, format_estimate(t$fresh_value, t$fresh_se, "risk")))
    list(
      values = as.list(tuned$tuning$values),
      text = paste(
        c(paste0("Tuned. Risk on fresh random numbers: ", fresh, "."), notes),
        collapse = "\n"
      )
    )
  })
}

serve_downloads <- function(setup, view, output) {
  shown <- function() view$run(view$procedures(), "all")
  report <- function(file) write_report(shown(), file)
  output$html <- shiny::downloadHandler("report.html", report)
  output$docx <- shiny::downloadHandler("report.docx", report)
  output$code <- shiny::downloadHandler("view.R", function(file) {
    write_text(view_code(shown(), setup, view$limits()), file)
  })
}
