#' Catch options from a short-term forecast
#'
#' Gives the table that goes with a year's advice on a single stock: for each option, the fishing
#' mortality (F), the catch, and the spawning biomass that would follow. It is the same forecast as
#' the one from which a rule sets its total allowable catch (TAC) in a simulation; see
#' [single_stock_rules].
#'
#' The options are for the first year whose limit is not settled in the model's table `known`. The
#' forecast starts from the model's opening numbers, and takes the catches or Fs that are known
#' until then. It uses the mean biology and selectivity of any past years, and the median of each
#' value over any draws. It leaves out the model's errors, biases and scenario. It fishes at one F
#' in the pattern of the seasons' selectivity, even if the model has `tac_shares` or `max_harvest`.
#'
#' An option that cannot be met gets the nearest one that can, with a message. So a spawning biomass
#' that even a closed fishery would not leave gives a catch of 0, and a catch that is too large
#' gives the model's `max_f`.
#'
#' @section Risk:
#' If the model has several draws, or its opening numbers have an `n_cv`, the table has the column
#' `risk`. That is the chance that `next_ssb` is below the model's threshold, when the option's
#' catch is set as the TAC. If the threshold is for total biomass, it is judged when the stock's
#' year next opens after the TAC year. The chance comes from at least 10,000 replicates of the model
#' itself, so its standard error is at most 0.005. They have the model's own recruitment, in place
#' of the assumed `recruits`, and any scenario or error in what is fished. If the fish spawn after
#' some of the TAC year's fishing, `ssb_risk` is the same chance for `ssb`.
#'
#' @section In a rule of your own:
#' A rule can pass its `obs` in place of a model, and so forecast from each replicate's own
#' estimate. Give it one kind of option, as one number or as a number for each replicate. The result
#' has a row for each replicate, so `catch_options(obs, f = 0.3)$catch` is a TAC. If the latest
#' estimate was missed, the forecast starts from the one before it. For real advice from such a
#' rule, give [recommend_tac()] the latest assessment as `om`.
#'
#' @param om Object from [operating_model()], for a single stock. Or the `obs` of a rule.
#' @param f Numbers: fishing mortalities, per year.
#' @param catch Numbers: catches over the TAC year, in thousand tonnes (kt).
#' @param next_ssb,ssb Numbers: spawning biomasses to leave, in kt. `ssb` is that of the spawning
#'   during the TAC year or on its first day, and `next_ssb` that of the next one. If the fish spawn
#'   after some of the next year's fishing, that is taken to be at the option's F too.
#' @param recruits Number, billions: the recruits of each year that the opening numbers do not give.
#'   `NULL` is the geometric mean of the last `forecast_recruits` years of the model.
#' @return A data.table with a row for each option: its `year`, its `basis` (the argument that gave
#'   it), `f`, `catch`, `ssb`, `next_ssb` and any risks. If no option is given, the rows are no
#'   catch, any TAC of the year before, and the catch that leaves the model's threshold.
#' @examples
#' om <- operating_model("iberian_sardine")
#' catch_options(om, f = c(0, 0.05, 0.1), catch = 14.06, next_ssb = 160)
#'
#' # A rule that fishes at F = 0.1, or less if that would leave under 150 kt
#' careful <- management_procedure("custom", january = function(obs) {
#'   list(tac = pmin(catch_options(obs, f = 0.1)$catch, catch_options(obs, next_ssb = 150)$catch))
#' })
#' run_mse(om, careful, n_sim = 200, seed = 1)
#' @export
catch_options <- function(om, f = NULL, catch = NULL, next_ssb = NULL, recruits = NULL,
                          ssb = NULL) {
  check_given(om, "om")
  wanted <- Filter(Negate(is.null), list(f = f, catch = catch, next_ssb = next_ssb, ssb = ssb))
  if (inherits(om, "pelagic_strict")) {
    return(options_in_rule(attr(om, "memory"), wanted, recruits))
  }
  om <- check_single_stock(om)
  rates <- numbers(max = 20, most = 1000)
  masses <- kilotonnes("biomass", numbers(most = 1000))
  wanted <- Map(function(x, name) {
    if (name == "f") rates(x, name) else masses(x, name)
  }, wanted, names(wanted))
  recruits <- or_null(a_number())(recruits, "recruits")
  if (isTRUE(recruits > 20000)) abort("{.arg recruits} = {recruits} is too many; give billions.")
  sticks <- stock_yardsticks(om, bias = c(1, 1))
  warn_of_argument_sizes(c(lapply(wanted, max), list(recruits = recruits)), c(
    judging("catch", sticks$tac), judging(c("ssb", "next_ssb"), sticks$biomass),
    judging("recruits", sticks$recruits)
  ))
  if (length(wanted) == 0) wanted <- usual_options(om)
  options <- model_options(om, wanted, recruits)
  note_unmet(options, wanted, om)
  options
}

usual_options <- function(om, previous = previous_limits(om, advice_year(om))[["previous_tac"]]) {
  threshold <- if (om$settings$risk_measure == "ssb") median_thresholds(om)[[1]]
  Filter(length, list(f = 0, catch = previous, next_ssb = threshold))
}

# `wanted` has values under the name of each basis, which may come more than once.
model_options <- function(om, wanted, recruits = NULL, scale = 1) {
  start <- scaled_start(assessed_start(om), scale)
  if (!is.null(recruits)) start <- with_recruits(start, recruits)
  options <- with_enough_recruits(start, remedy = ", or the argument {.arg recruits}", function(x) {
    do.call(Map, c(list(c), Map(function(values, basis) {
      found <- run_forecast(start_rows(x, rep(1, length(values))), basis, values)
      c(list(basis = rep(basis, length(values))), found)
    }, unname(wanted), names(wanted))))
  })
  year <- rep(as.integer(advice_year(om)), length(options$f))
  options <- setDT(c(list(year = year), options, option_risks(options, om)))
  source <- c(paste0("Source of the assessment: ", om$draws$source, "."), om$draws$failures)
  about <- list(text = c(describe_start(om, start), risk_words(om)), source = source)
  setattr(options, "about", about)
  setattr(options, "class", c("pelagic_options", class(options)))[]
}

# The options that go with advice on the observations `x`: each limit that was advised, and the
# usual ones. At a revision, none has less than the catch so far.
advised_options <- function(om, limits, x, recall) {
  shared <- function(values) if (length(unique(values)) == 1 && !anyNA(values)) values[1]
  landed <- shared(x$catch_so_far) %||% 0
  advised <- lapply(list(catch = pmax(limits$tac, landed), f = limits$f), function(values) {
    utils::head(unique(values[!is.na(values)]), 10)
  })
  usual <- usual_options(om, shared(x$previous_tac))
  labels <- c(f = "No catch", catch = "Last year's limit", next_ssb = "Leaves the threshold")
  labels <- c(rep("The advice", length(unlist(advised))), unname(labels[names(usual)]))
  scale <- shared(recall$engine$outlook$when$scale) %||% 1
  options <- tryCatch(
    model_options(om, c(Filter(length, advised), usual), scale = scale),
    pelagicmse_error = function(e) {
      note_unused(c("The advice has no catch options.", x = verbatim(plain_message(e))))
      NULL
    }
  )
  if (is.null(options)) {
    return(NULL)
  }
  labels[options$basis == "next_ssb" & options$f == 0] <- "The threshold cannot be left"
  labels[options$basis == "next_ssb" & options$f >= om$settings$max_f] <- "The highest F"
  about <- attr(options, "about")
  about$text <- c(about$text, revision_words(x, landed))
  set(options, j = "basis", value = labels)
  kept <- rows_at(options, which(labels == "The advice" | options$catch >= landed))
  setattr(setattr(kept, "about", about), "class", class(options))
}

note_unmet <- function(options, wanted, om) {
  values <- unlist(wanted, use.names = FALSE)
  found <- vapply(seq_along(values), function(i) options[[options$basis[i]]][i], 0)
  for (i in which(abs(found - values) > 1e-6 * values + 1e-9)) {
    nearest <- if (options$f[i] == 0) "no catch" else paste("the highest F,", om$settings$max_f)
    cli::cli_inform(
      "{.arg {options$basis[i]}} = {values[i]} cannot be met, so row {i} has {nearest}.",
      class = "pelagicmse_unmet"
    )
  }
}

# `memory` is that of a rule's `obs`.
options_in_rule <- function(memory, wanted, recruits) {
  if (is.null(memory$forecast)) {
    abort(c(
      "{.fn catch_options} has no estimate of a single stock to forecast from.",
      i = "For advice or a plot, give the latest assessment as {.arg om}."
    ))
  }
  if (length(wanted) != 1) {
    abort("In a rule, give {.fn catch_options} one of {.arg {c('f', 'catch', 'next_ssb', 'ssb')}}.")
  }
  start <- memory$forecast()
  if (!is.null(memory$rows)) start <- start_rows(start, memory$rows)
  n <- length(start$draw)
  each <- function(x, arg) {
    if (!is.numeric(x) || !length(x) %in% c(1, n) || any(x < 0, na.rm = TRUE)) {
      abort("{.arg {arg}} must be one number from 0, or one for each replicate.")
    }
    rep_len(as.double(x), n)
  }
  values <- each(wanted[[1]], names(wanted))
  if (!is.null(recruits)) {
    recruits <- each(recruits, "recruits")
    values[is.na(recruits)] <- NA
    start <- with_recruits(start, fcoalesce(recruits, 0))
  }
  found <- with_enough_recruits(start, remedy = ", or the argument {.arg recruits}", function(x) {
    run_forecast(x, names(wanted), fcoalesce(values, 0))
  })
  setDT(if (anyNA(values)) lapply(found, replace, is.na(values), NA) else found)[]
}

#' @export
print.pelagic_options <- function(x, ...) {
  about <- attr(x, "about")
  if (!is.null(about)) writeLines("<catch options, in kt>")
  rounded <- lapply(x, function(v) if (is.double(v)) round(v, 4) else v)
  print(as.data.frame(rounded), row.names = FALSE)
  writeLines(strwrap(paste(c(about$text, about$source), collapse = " ")))
  invisible(x)
}
