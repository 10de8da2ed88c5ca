#' @export
print.pelagic_mp <- function(x, ...) {
  writeLines(c(
    paste0("<management procedure: ", x$name, ">"), labelled(describe_procedure(x)),
    describe_tuning(x$tuning)
  ))
  invisible(x)
}

describe_tuning <- function(tuning) {
  if (is.null(tuning)) {
    return(NULL)
  }
  t <- tuning$table
  c(
    labelled(
      Tuned = sprintf(
        "%s on %s, with %d replicates and seed %d", toString(names(tuning$values)),
        describe_searched(tuning), tuning$arguments$n_sim, tuning$seed
      ),
      Result = paste(collapse = "\n", sprintf(
        "%s %s %s for a target of %s;\non %d fresh replicates %s", t$stock, t$statistic,
        format_estimate(t$value, t$se, t$statistic), t$target, tuning$arguments$n_confirm,
        format_estimate(t$fresh_value, t$fresh_se, t$statistic)
      ))
    ),
    sources_lines(searched_models(tuning))
  )
}

#' @rdname tune_mp
#' @export
tuning_table <- function(mp) {
  check_class(mp, "pelagic_mp", "management_procedure")
  copy(mp$tuning$table %||% abort("{.arg mp} has not been tuned; see {.fn tune_mp}."))
}
