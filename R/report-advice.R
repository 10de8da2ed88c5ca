# The parts of an advice document.

advice_content <- function(x) {
  advice <- whole_advice(x, "x")
  mp <- advice$mp
  steps <- advice_steps(x)
  cases <- vapply(seq_len(nrow(x)), case_title, "", advice = x)
  seen <- filled_columns(advice$observations[names(observation_specs())])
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
        ", in thousand tonnes.", if (endsWith(mp$rule, "candidate")) " It is not an adopted OMP."
      ),
      by_case(limits_table)
    ),
    observations = paragraphs(
      "Biomass and catch limits are in thousand tonnes, and numbers in billions.",
      matrix_tables(observed, "Observation")
    ),
    results = by_case(function(steps) vapply(split(steps, by = "limit"), steps_table, "")),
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

limits_table <- function(steps) {
  results <- rows_of(steps, step = "result")
  text_table(words = c(1, 3), list(
    Limit = limit_titles[results$limit], kt = sprintf("%.3f", results$value),
    Why = results$explanation
  ))
}

steps_table <- function(steps) {
  is_result <- steps$step == "result"
  columns <- list(
    paste0(ifelse(is_result, "Result: ", ""), steps$explanation), sprintf("%.3f", steps$value),
    ifelse(steps$binding, "binds", "")
  )
  text_table(rlang::set_names(columns, c(limit_titles[[steps$limit[1]]], "kt", " ")), c(1, 3))
}
