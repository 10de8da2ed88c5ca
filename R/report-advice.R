# The parts of an advice document.

advice_content <- function(x) {
  advice <- whole_advice(x, "x")
  mp <- advice$mp
  fishery <- fishery_named(advice[["fishery"]])
  steps <- advice_steps(x)
  cases <- vapply(seq_len(nrow(x)), case_title, "", advice = x)
  seen <- filled_columns(advice$observations[names(fishery$advice$specs)])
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
      by_case(function(steps) limits_table(steps, advice))
    ),
    observations = paragraphs(
      "Biomass and catch limits are in thousand tonnes (kt), and numbers in billions.",
      matrix_tables(observed, "Observation")
    ),
    results = by_case(function(steps) vapply(split(steps, by = "limit"), steps_table, "", advice)),
    procedures = paragraphs(as_text(paste0(names(described), ": ", described, "."))),
    rerun = paragraphs(paste0("With pelagicmse ", this_version(), ":"), code_block(c(
      "library(pelagicmse)", paste("mp <-", procedure_code(mp)),
      paste("observations <-", value_code(as.data.frame(seen))),
      paste(
        "x <-",
        call_code("recommend_tac", c("mp", "observations", values_code(stage = advice$stage)))
      )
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
