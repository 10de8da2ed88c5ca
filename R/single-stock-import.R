#' Start from an assessment that you already have
#'
#' Reads the results of a SAM, FLR, Stock Synthesis or SMS assessment of one stock. Give what it
#' returns to `operating_model("single_stock", draws = )`, with a risk `threshold`. That also fits a
#' stock-recruit curve to the history, unless you give one; see [single_stock_recruitment].
#'
#' It brings the numbers at age, natural mortality, weights, maturity, selectivity, the seasons, the
#' time of spawning and the history. It converts them to thousand tonnes (kt), billions of fish and
#' grams. None of the assessment's own packages is needed.
#'
#' The model opens in the year after the last catch. It starts from the assessment's own numbers for
#' that year if there are any, and otherwise from the survivors of the year before. Recruits that
#' the assessment has not estimated come from the curve. The catches of a forecast are not read.
#' The opening year has the biology of the chosen `years`, as every later one does. So its spawning
#' biomass can differ from the assessment's. If the opening year's catch is already
#' decided, give it to [operating_model()] in `known`, and [catch_options()] is then for the year
#' after. No source says in which month its year opens, so give any other than January there too, as
#' `start_month`.
#'
#' @section The proof:
#' Every import is run through the package's own equations, at the assessment's last numbers and
#' fishing mortality (F). The spawning biomass and catch that this gives are shown beside the
#' assessment's, and it is an error if they differ by more than 1%.
#'
#' An FLStock stores no spawning biomass, so FLR's formula gives it from the slots. It often holds
#' the catches that were observed, and not those that its numbers and F give. Then its catch at age
#' is added up and compared with its total, and the fitted catch is shown apart. You are warned
#' if that is 25% off, or if the total biomass in `stock` is 1% off. A factor of 2 in the one, or of
#' 1.5 in the other, is an error. An FLStock with iterations is checked on the first.
#'
#' The proof cannot show that the units are right. Check that the spawning biomass which it prints
#' is the one that you know.
#'
#' @section The sources:
#' | source | give | uncertainty that it brings | F is stated for |
#' |---|---|---|---|
#' | SAM | the fit, or its `.rds` or `.RData` file | covariance of the last numbers | its ages |
#' | FLR | an FLStock, or its `.rds` or `.RData` file | each iteration is a draw | its ages |
#' | Stock Synthesis 3.30 | `Report.sso`, or the list from r4ss | none | the most fished age |
#' | SMS | `summary.out`, or its table | none | the most fished age |
#'
#' Stock Synthesis also brings a Beverton-Holt curve, with any regime of its last year.
#'
#' To state F for other ages, give [operating_model()] its `f_ages`. SAM's process error in survival
#' and the uncertainty of its selectivity are not carried into the model. For the posterior draws of
#' Stock Synthesis, see `vignette("files", package = "pelagicmse")`.
#'
#' A model has one sex and one fleet, so these are combined, with a message.
#' * Sexes and growth patterns become one fish with the same survivors, catch and spawners. If the
#'   assessment counts only females as spawners, so does the model.
#' * Fleets keep the balance of F that they had in the `selectivity_years`.
#' * Dead discards are part of the catch, and so of every catch limit.
#' * If fish recruit at age 2 or later, the ages from 1 are added with no weight or mortality.
#'
#' These cannot be represented, and are refused: several areas or species, seasons of unequal
#' length, recruits that enter in several seasons, an oldest age that is no plus group, harvest
#' rates in place of F, and spawning output that is counted in eggs.
#'
#' A model's recruits cannot enter before they are spawned. So if age 0 is counted from the year's
#' first day and the fish spawn later, it comes from the spawning of the year before. That is right
#' for autumn spawners, and for others it makes the stock respond a year late.
#'
#' @section Other files of ICES:
#' A table from the Standard Graphs of the International Council for the Exploration of the Sea
#' (ICES) has no ages. Give it to [operating_model()] as the `history`. Files in the Lowestoft
#' format are the data for an assessment. Give their folder to [fishery_data()] as `lowestoft`; see
#' [single_stock_fit].
#'
#' @param x The assessment: an object, or a string that is the path of a file.
#' @param years Integers: the years whose natural mortality, weights and maturity the future is
#'   like. `NULL` is the last three that have a catch.
#' @param biology String: `"mean"` averages those years. With `"drawn"`, every simulated year draws
#'   one of them at random, and draws again for its selectivity.
#' @param selectivity_years Integers: the same for selectivity. Each year's pattern has the same
#'   weight, however hard it was fished.
#' @param units Named strings: the units of the source's `numbers` and `weight`, such as
#'   `c(numbers = "millions", weight = "g")`. The default is thousands and kilograms, or whatever an
#'   FLStock states.
#' @param n_draws Integer: the number of draws from a SAM fit's covariance. With 0, its estimates
#'   serve as a single draw.
#' @param seed Integer: the seed of those draws.
#' @return Draws of class `pelagic_assessment`, for `operating_model(draws = )`, [om_draws()],
#'   [om_history()] and [save_mse()]. Its `proof` is a data frame of the figures that were compared.
#' @examples
#' # An invented stock, in the layout that SMS writes
#' sprat <- read_assessment(system.file("extdata", "summary.out", package = "pelagicmse"))
#' om <- operating_model("single_stock", draws = sprat, name = "sprat", threshold = 100)
#' catch_options(om, f = c(0, 0.5))
#' @export
read_assessment <- function(x, years = NULL, biology = "mean", selectivity_years = years,
                            units = NULL, n_draws = 1000, seed = 1) {
  check_given(x, "x")
  choices <- list(
    years = or_null(check_wholes)(years, "years"),
    selectivity_years = or_null(check_wholes)(selectivity_years, "selectivity_years"),
    is_drawn = check_choice(biology, c("mean", "drawn")) == "drawn",
    n_draws = check_whole(n_draws, 0, 1e5), seed = check_seed(seed)
  )
  units <- check_source_units(units)
  source <- assessment_source(x)
  read <- switch(source$kind,
    sam = sam_estimates,
    flstock = flstock_estimates,
    synthesis = synthesis_estimates,
    sms = sms_estimates
  )
  estimates <- tidy_estimates(c(read(source$x, source$label, units), source["label"]))
  if (is.null(estimates$sample) && !(missing(n_draws) && missing(seed))) {
    note_unused("{.arg n_draws} and {.arg seed} have no effect without a SAM fit's covariance.")
  }
  proof <- prove_import(estimates)
  assessment <- imported_draws(estimates, choices, source$title, proof)
  cli::cli_inform(class = "pelagicmse_imported", c(
    verbatim(paste0("Read ", source$title, ". The model opens in ", estimates$opening, ".")),
    rlang::set_names(verbatim(proof_words(proof)), proof_marks(proof)),
    rlang::set_names(verbatim(assessment$notes$Import), "i")
  ))
  assessment
}

check_source_units <- function(units) {
  check_that(checkmate::check_character(units, any.missing = FALSE, null.ok = TRUE), "units")
  check_names(units, c("numbers", "weight"), "`units`")
  for (name in names(units)) {
    if (is.na(unit_power(units[[name]], name))) {
      abort("{.arg units} has {.val {units[[name]]}}, which is no unit of {name}.")
    }
  }
  units
}

# The power of ten of a unit of `numbers` in fish, or of `weight` in grams; or NA.
unit_power <- function(text, of) {
  unit <- parse_unit(sub("^1$", "fish", trimws(text %||% "")))
  is_fit <- identical(unit$measures, if (of == "numbers") "numbers" else "mass") && !unit$log
  if (is_fit) unit$power else NA_real_
}

# What to read as `x`, its `kind`, its `label` for errors, and its `title`.
assessment_source <- function(x) {
  is_path <- !isS4(x) && is.character(x)
  if (is_path) {
    if (dir.exists(check_string(x))) x <- report_in(x)
    check_input(x, "x")
  }
  label <- if (is_path) paste0("File '", x, "'") else "`x`"
  found <- if (identical(foreign_kind(x), "r_file")) stored_assessment(x, label) else x
  kind <- foreign_kind(found)
  if (!isTRUE(kind %in% assessment_kinds)) {
    refuse_foreign(x, "x", kind)
    abort(class = "pelagicmse_wrong_reader", c(
      "{label} is not a SAM fit, an FLStock, a Stock Synthesis report or an SMS summary.",
      i = "Posterior draws go to {.fn read_draws}, and what this package saved to {.fn load_mse}.",
      i = "Tables by age or year go to {.fn operating_model}, as {.arg at_age} or {.arg history}."
    ))
  }
  title <- paste0(foreign_titles[[kind]], if (is_path) paste0(" (", basename(x), ")"))
  list(x = found, kind = kind, label = label, title = title)
}

assessment_kinds <- c("sam", "flstock", "synthesis", "sms")

report_in <- function(folder) {
  files <- files_in(folder)
  reports <- files[basename(files) %in% c("Report.sso", "summary.out")]
  if (length(reports) != 1) {
    refuse_foreign(folder, "x")
    abort("{.file {folder}} is a folder, and has no one {.file Report.sso} or {.file summary.out}.")
  }
  reports
}

# R warns of each package that an object refers to and that is not installed.
stored_assessment <- function(file, label) {
  attempt <- function(code) tryCatch(suppressWarnings(code), error = function(e) NULL)
  held <- new.env()
  objects <- attempt(list(readRDS(file))) %||% attempt(mget(load(file, held), held)) %||%
    abort("{label} is damaged, or is not a file of R objects.")
  found <- Filter(function(x) isTRUE(foreign_kind(x) %in% assessment_kinds), objects)
  if (length(found) > 1) {
    abort(c(
      "{label} holds several assessments: {.field {names(found)}}.",
      i = "Open it with {.fn load}, and give one of them."
    ))
  }
  if (length(c(found, objects)) > 0) c(found, objects)[[1]]
}
