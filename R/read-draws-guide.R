# The one error that says all that keeps files from serving as draws, and how to mend it.

# What to tell someone who lacks a column that matches the name.
column_meanings <- c(
  "^m_" = "m_juvenile and m_adult are natural mortality at age 0 and older (perhaps one column).",
  "^sr_curve" = "sr_curve is hockey_stick, beverton_holt, ricker or modified_ricker.",
  "^sr_centre" = "sr_centre says whether the curve gives the \"mean\" or the \"median\".",
  "^sr_[ab]$" = paste(
    "sr_a and sr_b are the curve's parameters (?stock_recruit). Or give steepness,",
    "unfished_recruits and unfished_ssb."
  ),
  "^carrying" = "carrying_capacity is unfished biomass.",
  "^(sigma_r|s_cor|last_residual)$" = paste(
    "sigma_r and s_cor are the deviation and serial correlation of log recruitment, and",
    "last_residual its standardised residual a year before the end (both 0 for no correlation)."
  ),
  "^(k|lambda2)_(november|recruit)" = paste(
    "k_november and k_recruit are the surveys' biases, and lambda2_november and lambda2_recruit",
    "their additional variances (0 for none)."
  ),
  "^n_" = "n_1, n_2, ... are numbers at age in the last November; the oldest is a plus group.",
  "weight|maturity|selectivity" = paste(
    "weight_ (in November), catch_weight_, maturity_ and selectivity_ end in the age. In `values`,",
    "give a vector of just the ages listed. om_draws(operating_model()) has the published ones."
  ),
  "^phi$" = "phi is the movement of older fish relative to 1-year-olds.",
  "^rho_|^(k|sigma)_(jan|may|ju|aug|sep|oct)" = paste(
    "The constants for monthly bycatch (k_, sigma_ and rho_ of each month) and for the surveys'",
    "correlation need not be in your files. Add joint = \"estimate\" to work them out from your",
    "history, or joint = \"shipped\" to take those of the preset."
  ),
  "^history$" = paste(
    "The history is biomass, ssb and recruits in each November, as a column per year, up to the",
    "one in which the projection opens. Sardine's must cover 1991-94. If it ends in another year",
    "than the paper's (2015 for \"omp17\"), operating_model() will need `known` too.",
    "\"omp18rev\" also takes each year's standardised residual, and sardine_west its move."
  )
)

mapping_advice <- c(
  paste(
    "Map your names in `columns`, state your units in `units`, and give constants in `values`:",
    "read_draws(list(sardine = data_source(file, columns = c(m_adult = \"M\", n = \"N{age}\",",
    "biomass = \"B{year}\"), units = c(n = \"millions\", sr_a = \"log\"), values =",
    "list(sr_centre = \"mean\", maturity = c(0.5, 1, 1, 1, 1))), anchovy = ...)). Add",
    "`first_year` if years count from 1."
  ),
  paste(
    "Our units are thousand tonnes (kt), billions and grams, and nothing is a log. `units` takes",
    "\"t\", \"millions\", \"thousands\", \"kg\", \"log\", \"log thousands\" and more."
  )
)

synthesis_advice <- paste(
  "For Stock Synthesis, give posteriors.sso and derived_posteriors.sso together, and see the",
  "recipe in vignette(\"files\"). SR_LN(R0) is unfished_recruits in \"log thousands\"."
)

# With `fills_joint`, the joint constants are still to come.
check_ready <- function(tables, files, errors = list(), fills_joint = FALSE) {
  lacking <- if (!is.null(tables)) lacking_in(tables, fills_joint)
  if (length(lacking) == 0 && length(errors) <= 1) {
    for (error in errors) stop(error)
    return(invisible())
  }
  wrong <- vapply(errors, function(e) gsub("\n([i\u2139] )?", " ", plain_message(e)), "")
  if (length(wrong) > 8) {
    wrong <- c(wrong[1:8], paste("And", length(wrong) - 8, "more such errors."))
  }
  names <- attr(lacking, "columns")
  meanings <- column_meanings[vapply(
    names(column_meanings), function(x) any(grepl(x, names)), TRUE
  )]
  has_synthesis <- any(
    vapply(files, function(file) "Objective_function" %in% names(file$unread), TRUE)
  )
  hints <- if (length(lacking) > 0) {
    c(
      unlist(lapply(files, describe_unread)), meanings, mapping_advice,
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

# Draws pass if they are complete for some framework. Otherwise the list is for the latest one
# that has their stocks. The attribute `columns` has the names behind it.
lacking_in <- function(tables, fills_joint) {
  p <- tables$parameters
  present <- unique(p$stock)
  two <- any(c("sardine_west", "sardine_south") %in% present)
  candidates <- if (identical(present, "anchovy")) "omp18rev" else c("omp17", if (!two) "omp08")
  stocks <- model_stocks(candidates[1], if (two) "two_stock" else "single")
  variants <- expand.grid(
    error = c("abundance", "constant"), framework = candidates, stringsAsFactors = FALSE
  )
  settings <- Map(function(error, framework) {
    replace(framework_settings(framework), "survey_error", error)
  }, variants$error, variants$framework)
  later <- if (fills_joint) joint_columns(framework_settings("omp17"))
  problems <- lapply(settings, function(x) unlist(lapply(stocks, parameter_problems, p, x, later)))
  is_complete <- any(lengths(problems) == 0)
  gaps <- unlist(lapply(intersect(stocks, present), history_gaps, tables$history))
  structure(as.character(c(if (!is_complete) problems[[1]], gaps)), columns = c(
    if (!is_complete) unlist(
      lapply(stocks, function(x) names(gaps_in(x, p, settings[[1]], later)))
    ),
    if (length(gaps) > 0) "history"
  ))
}

history_gaps <- function(stock, history) {
  rows <- if (nrow(history) > 0) rows_of(history, stock = stock)
  lacking <- unlist(lapply(c("biomass", "ssb", "recruits"), function(name) {
    gaps <- is.na(rows[[name]])
    if (all(gaps)) name else if (any(gaps)) paste0(name, " (", year_span(rows$year[gaps]), ")")
  }))
  if (length(lacking) > 0) paste0("the history of ", stock, " lacks ", toString(lacking))
}
