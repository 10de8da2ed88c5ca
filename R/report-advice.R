# The parts of an advice document.

advice_content <- function(x) {
  advice <- whole_advice(x, "x")
  mp <- advice$mp
  fishery <- fishery_named(advice[["fishery"]])
  steps <- advice_steps(x)
  cases <- vapply(seq_len(nrow(x)), case_title, "", advice = x)
  # Advice from version 0.1.0 does not say which columns were given.
  seen <- advice$given %||% filled_columns(advice$observations[names(fishery$advice$specs)])
  past <- advice$past
  observed <- do.call(rbind, lapply(seen, function(x) ifelse(is.na(x), NA, vapply(x, figure, ""))))
  colnames(observed) <- sub("^Advice(, | for )?", "", sub("^Advice$", "Value", cases))
  described <- describe_procedure(mp)
  by_case <- function(f) {
    paragraphs(unlist(lapply(seq_along(cases), function(row) {
      c(if (length(cases) > 1) paste("###", cases[row]), f(rows_of(steps, row = row)))
    })))
  }
  list(
    summary = paragraphs(
      paste0(
        if (length(cases) == 1) cases else "Advice", " under procedure ", as_text(mp$name),
        ".", if (!is.null(rule_caveat(mp))) paste0(" It is ", rule_caveat(mp), ".")
      ),
      if (!is.null(past$caution)) paste("**Warning.**", as_text(past$caution)),
      by_case(function(steps) {
        missed <- unique(rows_of(steps, step = "missed_survey")$explanation)
        c(limits_table(steps, advice), as_text(sprintf("%s.", missed)))
      })
    ),
    observations = paragraphs(
      "Biomass and catch limits are in thousand tonnes (kt), and numbers in billions.",
      matrix_tables(observed, "Observation"),
      if (NROW(past$used) > 0) matrix_tables(recalled_cells(past$used), "From earlier years")
    ),
    results = by_case(function(steps) vapply(split(steps, by = "limit"), steps_table, "", advice)),
    procedures = paragraphs(as_text(paste0(names(described), ": ", described, "."))),
    rerun = paragraphs(paste0("With pelagicmse ", this_version(), ":"), code_block(c(
      "library(pelagicmse)", paste("mp <-", procedure_code(mp)),
      paste("observations <-", value_code(as.data.frame(seen))),
      if (!is.null(past$history)) paste("history <-", value_code(as.data.frame(past$history))),
      paste("x <-", call_code("recommend_tac", c(
        "mp", "observations", values_code(stage = advice$stage),
        if (!is.null(past$history)) list(history = "history")
      )))
    )))
  )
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
