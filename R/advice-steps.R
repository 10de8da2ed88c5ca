# The steps behind each limit of recommend_tac(). Every number is one that the rule recorded
# as it worked (src/core/run/trace.h); none is computed again here.

outcome_texts <- c(
  formula = "the formula stands", observed_ratio = "the formula stands, at the observed ratio",
  minimum = "the minimum binds", maximum = "the maximum binds",
  max_decrease = "the largest decrease binds", tapered_decrease = "the tapered decrease binds",
  tier = "the tier binds", max_increase = "the largest increase binds",
  earlier_limit = "the earlier limit stands", exceptional = "set by exceptional circumstances",
  precaution = "part is held back", announced = "already announced", constant = "a constant",
  unlimited = "not limited", user = "returned by the procedure's own function",
  closed = "the fishery is closed", f_cap = "the cap on F binds",
  safeguard = "the biomass safeguard cuts it"
)

# `advice` is the attribute of that name on the result of recommend_tac().
limit_steps <- function(advice, row, limit) {
  fishery <- fishery_named(advice[["fishery"]])
  about <- fishery$rules$limits[limit, ]
  limits <- lapply(advice$limits, `[`, row)
  set_by <- limits[[joined(limit, "constraint")]]
  w <- advice$workings[row, , match(limit, limits_of(fishery))]
  w <- rlang::set_names(w[seq_along(constraints)], constraints)
  # The rule works on, but without its inputs, once a limit has been announced.
  if (set_by %in% "announced") w[] <- NA
  is_unrevised <- about$stands && is.na(w[["formula"]]) &&
    identical(limits[[limit]], limits[[about$earlier]])
  if (is.na(set_by) || is_unrevised) {
    return(NULL)
  }
  texts <- fishery$advice$texts(
    limit, lapply(advice$observations, `[`, row), effective_settings(advice$mp), w
  )
  steps <- names(texts)[!is.na(w[names(texts)])]
  outcome <- c(
    outcome_text(limits[[limit]], set_by, w), fishery$advice$remarks(advice$mp, limits, limit)
  )
  rbind(if (set_by != "announced") stand_in_steps(advice, row, limit, fishery), data.table(
    row = row, limit = limit, step = c(steps, "result"),
    value = c(unname(w[steps]), limits[[limit]]),
    binding = c(steps == sub("observed_ratio", "formula", set_by), FALSE),
    explanation = c(unname(texts[steps]), paste(outcome, collapse = "; "))
  ))
}

outcome_text <- function(value, set_by, w) {
  c(
    outcome_texts[[set_by]],
    if (set_by == "exceptional" && value > w[["exceptional"]]) "the earlier limit is not lowered",
    if (is_above_cap(value, set_by, w[["maximum"]], w[["max_increase"]])) {
      "this is ABOVE the usual cap"
    }
  )
}

# The rows of a fishery's `limits` for these `steps`.
about_steps <- function(advice, steps) {
  fishery_named(advice[["fishery"]])$rules$limits[steps$limit, ]
}

# A catch to the tonne, and a rate to four places.
format_limit <- function(value, unit) sprintf("%.*f", ifelse(unit == "kt", 3L, 4L), value)

is_above_cap <- function(value, set_by, maximum, max_increase) {
  (set_by == "exceptional" & value > pmin(maximum, max_increase, na.rm = TRUE)) %in% TRUE
}

advice_behind <- function(x) {
  advice <- attr(x, "advice")
  if (!is.null(advice) && identical(lapply(x, identity), advice$limits)) advice
}

whole_advice <- function(x, arg) {
  check_given(x, arg)
  advice_behind(x) %||% abort(
    "{.arg {arg}} must be the whole, unchanged result of {.fn recommend_tac}."
  )
}

#' The steps behind advice
#'
#' Shows how each catch limit from [recommend_tac()] was reached: what the rule's formula gave,
#' which constraints were considered, and which of them decided the limit. Printing the advice shows
#' the same steps, and [write_report()] puts them in a document.
#'
#' The column `step` names one of these.
#' * `"formula"` is the value of the rule's formula, before any constraint.
#' * A constraint, such as `"minimum"` or `"max_decrease"`, has the name that [catch_limits()]
#'   explains.
#' * `"usual"` is the limit within those constraints, which holds unless there are exceptional
#'   circumstances (see [management_procedure()]).
#' * `"trigger"` is the biomass that decides whether exceptional circumstances apply.
#' * `"missed_survey"` is the value that stands in for a survey that did not take place.
#' * `"result"` is the limit that is advised. A procedure of your own has only this step.
#'
#' @param advice The result of [recommend_tac()], whole and unchanged.
#' @return A data.table with a row for each `row` of the observations, `limit` and `step`. It has
#'   the step's `value`, in the unit of the limit; whether the step is `binding`, which means that
#'   it decided the limit; and an `explanation` in words.
#' @examples
#' advice <- recommend_tac(management_procedure("omp04"), data.frame(
#'   sardine_biomass = 363.23, anchovy_biomass = 1944.258,
#'   previous_sardine_tac = 75, previous_anchovy_tac = 450
#' ))
#' advice_steps(advice)[binding == TRUE]
#' @export
advice_steps <- function(advice) {
  behind <- whole_advice(advice, "advice")
  limits <- fishery_named(behind[["fishery"]])$rules$limits
  in_turn <- rownames(limits)[order(match(limits$stage, stages))]
  rbindlist(lapply(seq_len(nrow(advice)), function(row) {
    rbindlist(lapply(in_turn, limit_steps, advice = behind, row = row))
  }))
}

case_title <- function(advice, row) {
  if (isTRUE(advice[["year"]][row] > 0)) {
    paste("Advice for", advice$year[row])
  } else {
    paste0("Advice", if (nrow(advice) > 1) paste(", row", row))
  }
}

#' @export
print.pelagic_advice <- function(x, ...) {
  advice <- advice_behind(x)
  mp <- advice$mp
  if (is.null(mp) || nrow(x) > 3) {
    NextMethod()
    if (!is.null(mp)) cat("advice_steps() explains each limit.\n")
    return(invisible(x))
  }
  steps <- advice_steps(x)
  for (row in seq_len(nrow(x))) {
    own <- rows_of(steps, row = row)
    unit <- about_steps(advice, own)$unit[1]
    cat("<", case_title(x, row), " under ", mp$name, ", ", unit_phrase(unit), ">\n", sep = "")
    writeLines(strwrap(c(
      sprintf("This rule is %s.", rule_caveat(mp)), advice$past$caution, advice[["doubts"]],
      sprintf("This rule %s", failed_check_texts(mp))
    )))
    for (part in split(own, by = "limit")) print_steps(part, about_steps(advice, part[1]))
  }
  print_background(advice)
  invisible(x)
}

print_background <- function(advice) {
  if (NROW(advice$past$used) > NROW(advice$stand_ins)) {
    cat("\nEarlier years that the rule recalled:\n")
    print(recalled_cells(advice$past$used), quote = FALSE, right = TRUE)
  }
  if (!is.null(advice[["options"]])) {
    cat("\n")
    print(advice$options)
  }
}

# A row for each name and a column for each year. What was recalled, but is NA, shows as "none".
recalled_cells <- function(used) {
  names <- list(unique(used$name), sort(unique(used$year)))
  cells <- matrix("", length(names[[1]]), length(names[[2]]), dimnames = names)
  shown <- ifelse(is.na(used$value), "none", vapply(used$value, figure, ""))
  replace(cells, cbind(match(used$name, names[[1]]), match(used$year, names[[2]])), shown)
}

unit_phrase <- function(unit) if (unit == "kt") "in kt" else unit

print_steps <- function(steps, about) {
  values <- format_limit(steps$value, about$unit)
  last <- nrow(steps)
  writeLines(c("", strwrap(exdent = 2, sprintf(
    "%s: %s (%s)", about$title, values[last], steps$explanation[last]
  ))))
  for (i in seq_len(last - 1)) {
    lines <- strwrap(steps$explanation[i], max(30, getOption("width") - 14))
    value <- sprintf("%s %9s", if (steps$binding[i]) "->" else "  ", values[i])
    writeLines(sprintf("%12s  %s", c(value, character(length(lines) - 1)), lines))
  }
}

# A part of the advice is a plain table.
#' @export
`[.pelagic_advice` <- function(x, ...) {
  part <- NextMethod()
  if (inherits(part, "pelagic_advice") && data.table::address(part) != data.table::address(x)) {
    setattr(part, "advice", NULL)
    setattr(part, "class", setdiff(class(part), "pelagic_advice"))
  }
  part
}
