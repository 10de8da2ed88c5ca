# The parts of an advice document.

advice_content <- function(x) {
  advice <- whole_advice(x, "x")
  mp <- advice$mp
  fishery <- fishery_named(advice[["fishery"]])
  steps <- worded_steps(x, fishery)
  cases <- vapply(seq_len(nrow(x)), case_title, "", advice = x)
  # Advice from version 0.1.0 does not say which columns were given.
  seen <- advice$given %||% filled_columns(advice$observations[names(fishery$advice$specs)])
  past <- advice$past
  observed <- observation_cells(seen, fishery)
  colnames(observed) <- sub("^Advice(, | for )?", "", sub("^Advice$", "Value", cases))
  by_case <- function(f) {
    paragraphs(unlist(lapply(seq_along(cases), function(row) {
      c(if (length(cases) > 1) paste("###", cases[row]), f(rows_of(steps, row = row)))
    })))
  }
  list(
    summary = paragraphs(
      paste0(
        if (length(cases) == 1) cases else "Advice", " under procedure ",
        as_text(shown_names(mp$name)), ".",
        if (!is.null(rule_caveat(mp))) paste0(" It is ", rule_caveat(mp), ".")
      ),
      if (!is.null(past$caution)) {
        paste("**Warning.**", as_text(sub("sees NA", "sees a gap", past$caution)))
      },
      sprintf("**Warning.** %s", as_text(gsub("`", "", as.character(advice[["doubts"]])))),
      caution(sprintf("This rule %s", failed_check_texts(mp))),
      by_case(function(steps) {
        missed <- unique(rows_of(steps, step = "missed_survey")$explanation)
        c(limits_table(steps, advice), as_text(sprintf("%s.", missed)))
      }),
      paste(abbreviations(fishery), collapse = " ")
    ),
    observations = paragraphs(
      matrix_tables(observed, "Observation"),
      if (NROW(past$used) > 0) {
        recalled <- recalled_cells(past$used)
        rownames(recalled) <- observation_titles(rownames(recalled), fishery)
        matrix_tables(recalled, "From earlier years")
      }
    ),
    results = by_case(function(steps) vapply(split(steps, by = "limit"), steps_table, "", advice)),
    options = options_section(advice[["options"]]),
    procedures = procedure_section(rlang::set_names(list(mp), mp$name), fishery),
    rerun = paragraphs(paste0("With pelagicmse ", this_version(), ":"), code_block(c(
      "library(pelagicmse)", paste("mp <-", procedure_code(mp)),
      paste("observations <-", value_code(as.data.frame(seen))),
      if (!is.null(past$history)) paste("history <-", value_code(as.data.frame(past$history))),
      if (!is.null(advice[["om"]])) paste("om <-", model_code(advice$om)),
      paste("x <-", call_code("recommend_tac", c(
        "mp", "observations", values_code(stage = advice$stage),
        if (!is.null(past$history)) list(history = "history"),
        if (!is.null(advice[["om"]])) list(om = "om")
      )))
    )))
  )
}

# With its heading, as only advice from an assessment has one.
options_section <- function(options) {
  if (is.null(options)) {
    return("")
  }
  kt <- function(x) format_limit(x, "kt")
  columns <- list(
    Option = options$basis, "Fishing mortality" = format_limit(options$f, "per year"),
    "Catch (kt)" = kt(options$catch), "Spawners in the TAC year (kt)" = kt(options$ssb),
    "Spawners a year later (kt)" = kt(options$next_ssb)
  )
  risks <- c(ssb_risk = "Risk in the TAC year", risk = "Risk a year later")
  risks <- risks[names(risks) %in% names(options)]
  if (length(risks) == 1) risks[] <- "Risk"
  columns[risks] <- lapply(names(risks), function(name) sprintf("%.3f", options[[name]]))
  about <- attr(options, "about")
  paragraphs(
    paste("## Catch options for", options$year[1]), text_table(columns, 1),
    as_text(paste(c(about$text, about$source), collapse = " "))
  )
}

worded_steps <- function(x, fishery) {
  steps <- advice_steps(x)
  # A survey that was missed is named by its column.
  surveys <- names(fishery$memory$missable)
  titles <- sub(" [(].*", "", lower_first(observation_titles(surveys, fishery)))
  missed <- rlang::set_names(sub(" survey", "", titles), surveys)
  text <- with_words(steps$explanation)
  at <- steps$step == "missed_survey"
  text[at] <- with_words(text[at], missed)
  set(steps, j = "explanation", value = text)
}

limits_table <- function(steps, advice) {
  results <- rows_of(steps, step = "result")
  about <- about_steps(advice, results)
  columns <- list(about$title, format_limit(results$value, about$unit), results$explanation)
  text_table(rlang::set_names(columns, c("Limit", about$unit[1], "Why")), c(1, 3))
}

steps_table <- function(steps, advice) {
  about <- about_steps(advice, steps[1])
  columns <- list(
    paste0(ifelse(steps$step == "result", "Result: ", ""), steps$explanation),
    format_limit(steps$value, about$unit), ifelse(steps$binding, "binds", "")
  )
  text_table(rlang::set_names(columns, c(about$title, about$unit, " ")), c(1, 3))
}
