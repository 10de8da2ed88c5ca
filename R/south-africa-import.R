# What read_draws() needs to know of these draws, and to say of those that are incomplete.

# What to tell someone who lacks a column that matches the name.
column_meanings <- c(
  "^m_" = "m_juvenile and m_adult are natural mortality at age 0 and older (perhaps one column).",
  "^sr_curve" = "sr_curve is hockey_stick, beverton_holt, ricker or modified_ricker.",
  "^sr_centre" = "sr_centre says whether the curve gives the \"mean\" or the \"median\".",
  "^sr_[ab]$" =
    "sr_a and sr_b are the curve's parameters (?stock_recruit). Or give steepness,
     unfished_recruits and unfished_ssb.",
  "^carrying" = "carrying_capacity is unfished biomass.",
  "^(sigma_r|s_cor|last_residual)$" =
    "sigma_r and s_cor are the deviation and serial correlation of log recruitment, and
     last_residual its standardised residual a year before the end (both 0 for no correlation).",
  "^(k|lambda2)_(november|recruit)" =
    "k_november and k_recruit are the surveys' biases, and lambda2_november and lambda2_recruit
     their additional variances (0 for none).",
  "^n_" = "n_1, n_2, ... are numbers at age in the last November; the oldest is a plus group.",
  "weight|maturity|selectivity" =
    "weight_ (in November), catch_weight_, maturity_ and selectivity_ end in the age. In `values`,
     give a vector of just the ages listed. om_draws(operating_model()) has the published ones.",
  "^phi$" = "phi is the movement of older fish relative to 1-year-olds.",
  "^rho_|^(k|sigma)_(jan|may|ju|aug|sep|oct)" =
    "The constants for monthly bycatch (k_, sigma_ and rho_ of each month) and for the surveys'
     correlation need not be in your files. Add joint = \"estimate\" to work them out from your
     history, or joint = \"shipped\" to take those of the preset.",
  "^history$" =
    "The history is biomass, ssb and recruits in each November, as a column per year, up to the
     one in which the projection opens. Sardine's must cover 1991-94. If it ends in another year
     than the paper's (2015 for \"omp17\"), operating_model() will need `known` too. \"omp18rev\"
     also takes each year's standardised residual, and sardine_west its move."
)

mapping_advice <- c(
  "Map your names in `columns`, state your units in `units`, and give constants in `values`:
   read_draws(list(sardine = data_source(file, columns = c(m_adult = \"M\", n = \"N{age}\",
   biomass = \"B{year}\"), units = c(n = \"millions\", sr_a = \"log\"), values = list(sr_centre =
   \"mean\", maturity = c(0.5, 1, 1, 1, 1))), anchovy = ...)). Add `first_year` if years count
   from 1.",
  "Our units are thousand tonnes (kt), billions and grams, and nothing is a log. `units` takes
   \"t\", \"millions\", \"thousands\", \"kg\", \"log\", \"log thousands\" and more."
)

# Draws pass if they are complete for some framework. Otherwise the list is for the latest one
# that has their stocks. The attribute `hints` explains the names in it.
lacking_in <- function(tables, joint) {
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
  later <- if (!is.null(joint)) joint_columns(framework_settings("omp17"))
  problems <- lapply(settings, function(x) unlist(lapply(stocks, parameter_problems, p, x, later)))
  is_complete <- any(lengths(problems) == 0)
  gaps <- unlist(lapply(intersect(stocks, present), history_gaps, tables$history))
  columns <- c(
    if (!is_complete) lapply(stocks, function(x) names(gaps_in(x, p, settings[[1]], later))),
    if (length(gaps) > 0) "history"
  )
  explained <- vapply(names(column_meanings), function(x) any(grepl(x, unlist(columns))), TRUE)
  structure(
    as.character(c(if (!is_complete) problems[[1]], gaps)),
    hints = one_line(c(column_meanings[explained], mapping_advice))
  )
}

history_gaps <- function(stock, history) {
  rows <- if (nrow(history) > 0) rows_of(history, stock = stock)
  lacking <- unlist(lapply(c("biomass", "ssb", "recruits"), function(name) {
    gaps <- is.na(rows[[name]])
    if (all(gaps)) name else if (any(gaps)) paste0(name, " (", year_span(rows$year[gaps]), ")")
  }))
  if (length(lacking) > 0) paste0("the history of ", stock, " lacks ", toString(lacking))
}

# Returns any clause for the draws' source.
finish_import <- function(tables, joint, is_intact, label) {
  # What a release has written must open, so it is left to operating_model() to refuse it.
  if (!is_intact) check_no_lost_fish(tables$parameters, label)
  if (!is.null(joint)) fill_joint(tables, check_joint(joint))
}
