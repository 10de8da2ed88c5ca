#' @export
print.pelagic_mp <- function(x, ...) {
  writeLines(c(
    paste0("<management procedure: ", x$name, ">"), labelled(describe_procedure(x)),
    describe_tuning(x)
  ))
  invisible(x)
}

describe_tuning <- function(mp) {
  tuning <- mp[["tuning"]]
  if (is.null(tuning)) {
    return(NULL)
  }
  t <- tuning_table(mp)
  limits <- searched_limits(tuning)
  models <- searched_models(tuning)
  digits <- vapply(limits %||% searched_limits(tuning, "target"), function(x) {
    as.double(limit_statistic(x)$digits)
  }, 0)
  is_named <- vapply(limits, `[[`, TRUE, "is_named")
  blind <- search_blind_spot(tuning)
  c(
    labelled(
      Tuned = sprintf(
        "%s on %s, with %d replicates and seed %d", toString(names(tuning$values)),
        describe_searched(tuning), tuning$arguments$n_sim, tuning$seed
      ),
      Limits = if (length(limits) > 0) {
        paste(limit_sentences(limits, models), collapse = "\n")
      },
      Result = paste(collapse = "\n", sprintf(
        "%s %s for a target of %s;\non %d fresh replicates %s%s",
        replace(paste(t$stock, t$statistic), which(is_named), t$statistic[which(is_named)]),
        format_estimate(t$value, t$se, digits), t$target, tuning$arguments$n_confirm,
        format_estimate(t$fresh_value, t$fresh_se, digits),
        if (length(limits) > 0) paste(":", t$verdict) else ""
      )),
      Note = if (length(blind) > 0) blind[[1]]
    ),
    sources_lines(models)
  )
}

#' @rdname tune_mp
#' @export
tuning_table <- function(mp) {
  check_class(mp, "pelagic_mp", "management_procedure")
  table <- copy(mp$tuning$table %||% abort("{.arg mp} has not been tuned; see {.fn tune_mp}."))
  if (is_tuned_on_worst(mp) && !is.null(mp$tuning[["fresh_om"]])) {
    set(table, j = "fresh_om", value = mp$tuning$fresh_om)
  }
  verdicts <- vapply(fresh_checks(mp), `[[`, "", "verdict", USE.NAMES = FALSE)
  if (length(verdicts) > 0) set(table, j = "verdict", value = verdicts)
  table[]
}
