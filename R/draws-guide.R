# The one error that says all that keeps files from serving as draws, and how to mend it.

synthesis_advice <- paste(
  "For Stock Synthesis, give posteriors.sso and derived_posteriors.sso together. The recipe in",
  "vignette(\"files\") adds the numbers at age from posterior_vectors.sso. SR_LN(R0) is",
  "unfished_recruits in \"log thousands\"."
)

# `lacking` is from the fishery, with its `hints` as an attribute.
check_ready <- function(lacking, files, errors = list()) {
  if (length(lacking) == 0 && length(errors) <= 1) {
    for (error in errors) stop(error)
    return(invisible())
  }
  wrong <- vapply(errors, function(e) gsub("\n([i\u2139] )?", " ", plain_message(e)), "")
  if (length(wrong) > 8) {
    wrong <- c(wrong[1:8], paste("And", length(wrong) - 8, "more such errors."))
  }
  has_synthesis <- any(
    vapply(files, function(file) "Objective_function" %in% names(file$unread), TRUE)
  )
  hints <- if (length(lacking) > 0) {
    c(
      unlist(lapply(files, describe_unread)), attr(lacking, "hints"),
      if (has_synthesis) synthesis_advice
    )
  }
  abort(verbatim(c(
    "These cannot serve as draws yet:",
    rlang::set_names(c(wrong, lacking), rep("x", length(wrong) + length(lacking))),
    rlang::set_names(as.character(hints), rep("i", length(hints)))
  )))
}

describe_unread <- function(file) {
  unread <- file$unread[!is_bookkeeping(names(file$unread))]
  if (length(unread) > 0) {
    samples <- vapply(unread, function(x) strtrim(format(x, digits = 4)[1], 12), "")
    is_bare <- all(grepl("^V[0-9]+$", names(samples))) && length(file$table) <= 1
    paste0(
      file$arg$label, " has ", file$n,
      " rows, and these columns that are not read, with values from",
      " the first row: ", list_columns(names(samples), samples, 40), ".",
      if (is_bare) " It has no header, so name them in `col_names`."
    )
  }
}
