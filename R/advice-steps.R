# The steps behind each limit of recommend_tac(). Every number is one that the rule recorded
# as it worked (src/core/rule/trace.h); none is computed again here.

# In the order of Working in src/core/interface.h; Explained is in the order of limit_names.
workings <- function() c(constraints, "trigger", "usual", "factor")

limit_titles <- c(
  sardine_tac_initial = "Directed sardine TAC", anchovy_tac_initial = "Initial anchovy TAC",
  sardine_tab_initial = "Initial sardine TAB", sardine_tac = "Directed sardine TAC at mid-year",
  anchovy_tac_revised = "Revised anchovy TAC", sardine_tab_revised = "Revised sardine TAB",
  anchovy_tac_final = "Final anchovy TAC", sardine_tab_final = "Final sardine TAB"
)

limit_stages <- rlang::set_names(
  rep(c("january", "mid_year", "final"), c(3, 3, 2)), names(limit_titles)
)

figure <- function(x) plain_numbers(signif(x, 7))

# What each step of `limit` means, for one row of observations `x` and constants `k`.
step_texts <- function(limit, x, k, w) {
  species <- if (startsWith(limit, "sardine")) "sardine" else "anchovy"
  own <- function(name) k[[aged(species, name)]]
  previous <- figure(x[[paste0("previous_", species, "_tac")]])
  drop <- paste0(figure(100 * (own("max_decrease") %||% 0)), "%")
  c(
    formula = formula_text(limit, x, k, w),
    max_decrease = paste0("Lower bound: last year's ", previous, " less ", drop),
    tapered_decrease = paste0(
      "Lower bound: last year's ", previous, " less ", drop, ", tapered as the survey is below ",
      k$sardine_taper_biomass
    ),
    tier = paste0(
      "Lower bound: the tier of ", own("tier"), " less ", drop, ", as last year's TAC was above it"
    ),
    minimum = "Lower bound: the minimum TAC", maximum = "Upper bound: the maximum TAC",
    max_increase = "Upper bound: the earlier limit plus the largest increase",
    earlier_limit = "Lower bound: the earlier limit, which a revision never lowers",
    usual = "Within those bounds",
    trigger = paste0(
      if (limit_stages[[limit]] == "january") "November survey" else "Projected November biomass",
      ": ", if (is.na(w[["exceptional"]])) "not ", "below ", own("exceptional_biomass"),
      ", so exceptional circumstances ", if (is.na(w[["exceptional"]])) "do not ", "apply"
    ),
    exceptional = "The formula cut back for exceptional circumstances, which override the bounds",
    precaution = paste0("The part released while the survey is below ", k$precaution_biomass)
  )
}

formula_text <- function(limit, x, k, w) {
  factor <- figure(w[["factor"]])
  index <- paste0(" x q ", k$q, " x the surveys' index ", factor)
  switch(limit,
    sardine_tac_initial = paste0(
      "Formula (A.1): beta ", k$beta, " x survey ", figure(x$sardine_biomass)
    ),
    anchovy_tac_initial = paste0(
      "Formula (A.3): alpha_ns ", k$alpha_ns, " x delta ", k$delta, " x q ", k$q, " x (", k$p,
      " + ",
      figure(1 - (k$p %||% 0)), " x survey ", figure(x$anchovy_biomass), " / ",
      k$mean_anchovy_biomass, ")"
    ),
    anchovy_tac_revised = paste0("Formula (A.6): alpha_ns ", k$alpha_ns, index),
    anchovy_tac_final = paste0("Formula (A.12): alpha_ads ", k$alpha_ads, index),
    sardine_tab_initial = paste0(
      "Formula (A.5): gamma ", factor, " x the initial anchovy TAC + adult bycatch ",
      figure(x$adult)
    ),
    sardine_tab_revised = paste0(
      "Formula (A.8): the larger of gamma and the observed ratio ", factor,
      " x the initial anchovy TAC + that ratio x its increase + adult bycatch ", figure(x$adult)
    ),
    sardine_tab_final = "Formula (A.14): the revised TAB + gamma x the additional anchovy TAC",
    sardine_tac = ""
  )
}

outcome_texts <- c(
  formula = "the formula stands", observed_ratio = "the formula stands, at the observed ratio",
  minimum = "the minimum binds", maximum = "the maximum binds",
  max_decrease = "the largest decrease binds", tapered_decrease = "the tapered decrease binds",
  tier = "the tier binds", max_increase = "the largest increase binds",
  earlier_limit = "the earlier limit stands", exceptional = "set by exceptional circumstances",
  precaution = "part is held back", announced = "already announced", constant = "a constant",
  unlimited = "not limited", user = "returned by the procedure's own function"
)

# `advice` is the attribute of that name on the result of recommend_tac().
limit_steps <- function(advice, row, limit) {
  limits <- lapply(advice$limits, `[`, row)
  set_by <- limits[[aged(limit, "constraint")]]
  is_topped_up <- isTRUE(limits$sardine_tac != limits$sardine_tac_initial)
  if (is.na(set_by) || (limit == "sardine_tac" && !is_topped_up)) {
    return(NULL)
  }
  w <- rlang::set_names(advice$workings[row, , match(limit, limit_names)], workings())
  # The rule works on, but without its inputs, once a limit has been announced.
  if (set_by == "announced") w[] <- NA
  texts <- step_texts(
    limit, lapply(advice$observations, `[`, row), effective_settings(advice$mp), w
  )
  steps <- names(texts)[!is.na(w[names(texts)])]
  data.table(
    row = row, limit = limit, step = c(steps, "result"),
    value = c(unname(w[steps]), limits[[limit]]),
    binding = c(steps == sub("observed_ratio", "formula", set_by), FALSE),
    explanation = c(unname(texts[steps]), outcome_text(advice$mp, limits, limit, set_by, w))
  )
}

outcome_text <- function(mp, limits, limit, set_by, w) {
  flag <- sub("_tac.*", "_exceptional", limit)
  last_sardine <- startsWith(limit, "sardine_tac") && limits[[limit]] == limits$sardine_tac
  paste(collapse = "; ", c(
    outcome_texts[[set_by]],
    if (set_by == "exceptional" && limits[[limit]] > w[["exceptional"]]) {
      "the earlier limit is not lowered"
    },
    if (is_above_cap(limits[[limit]], set_by, w[["maximum"]], w[["max_increase"]])) {
      "this is ABOVE the usual cap"
    },
    if (set_by == "user" && isTRUE(limits[[flag]])) "it reports exceptional circumstances",
    if (last_sardine && has_two_areas(mp)) {
      sprintf("west %.3f, south %.3f", limits$sardine_tac_west, limits$sardine_tac_south)
    }
  ))
}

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
#' Printing the result of [recommend_tac()] shows these steps, and [write_report()] puts them
#' in a document.
#'
#' @param advice The whole, unchanged result of [recommend_tac()].
#' @return A data.table with a row per `row` of the observations, `limit` and `step`: its
#'   `value` (kt), whether it is `binding`, and an `explanation`. A step is the `"formula"`, a
#'   constraint, the `"usual"` limit within them, the biomass that would `"trigger"` exceptional
#'   circumstances, or the `"result"`. A procedure of your own has only results.
#' @examples
#' advice <- recommend_tac(management_procedure("omp04"), data.frame(
#'   sardine_biomass = 363.23, anchovy_biomass = 1944.258,
#'   previous_sardine_tac = 75, previous_anchovy_tac = 450
#' ))
#' advice_steps(advice)[binding == TRUE]
#' @export
advice_steps <- function(advice) {
  behind <- whole_advice(advice, "advice")
  rbindlist(lapply(seq_len(nrow(advice)), function(row) {
    rbindlist(lapply(names(limit_titles), limit_steps, advice = behind, row = row))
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
  mp <- advice_behind(x)$mp
  if (is.null(mp) || nrow(x) > 3) {
    NextMethod()
    if (!is.null(mp)) cat("advice_steps() explains each limit.\n")
    return(invisible(x))
  }
  steps <- advice_steps(x)
  for (row in seq_len(nrow(x))) {
    cat("<", case_title(x, row), " under ", mp$name, ", in kt>\n", sep = "")
    if (endsWith(mp$rule, "candidate")) cat("A candidate rule; not an adopted OMP.\n")
    for (part in split(rows_of(steps, row = row), by = "limit")) print_steps(part)
  }
  invisible(x)
}

print_steps <- function(steps) {
  last <- nrow(steps)
  writeLines(c("", strwrap(exdent = 2, sprintf(
    "%s: %.3f (%s)", limit_titles[[steps$limit[1]]], steps$value[last], steps$explanation[last]
  ))))
  for (i in seq_len(last - 1)) {
    lines <- strwrap(steps$explanation[i], max(30, getOption("width") - 14))
    value <- sprintf("%s %9.3f", if (steps$binding[i]) "->" else "  ", steps$value[i])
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
