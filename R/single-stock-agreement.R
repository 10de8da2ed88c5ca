# Whether one stock's history, and what is known of it, agree with its opening numbers.

# The history's last year, if it is the opening one or the one before, follows from the numbers.
warn_of_single_history <- function(p, past, om) {
  ages <- ages_in(p)
  opening <- filled_columns(rows_of(past, year = om$start_year))
  before <- filled_columns(rows_of(past, year = om$start_year - 1))
  numbers <- opening_numbers(p, setdiff(ages, 0))
  # An assessment's biomass may count age 0, or not.
  young <- p[["n_0"]] %||% opening[["recruits"]]
  readings <- lapply(list(numbers, c(numbers, list("0" = young %||% 0))), function(x) {
    c(weigh_numbers(x, p), recruits = if (aged("n", ages[1]) %in% names(p)) {
      list(p[[aged("n", ages[1])]])
    })
  })
  has_young <- is.null(young) && any(p[["weight_0"]] > 0)
  warn_of_contradiction(opening, with_timing(readings, om), om$stocks, "biomass"[has_young])
  catch <- before[["catch"]]
  warn_of_contradiction(
    before[setdiff(names(before), setdiff(names(opening), "year"))],
    with_timing(readings_before(p, catch %||% 0), om), om$stocks,
    open_ended = if (is.null(catch)) c("biomass", "ssb", "recruits"),
    how = ", worked back by a year"
  )
  if (is_opening_census(om)) warn_of_mature_share(p, past, om$stocks)
  note_history_ends(c(opening, before), opening[["catch"]], om)
}

is_opening_census <- function(om) {
  calendar <- single_calendar(om)
  spawning_time(calendar) == 0 && calendar$survey == 1
}

# The readings are of the year's first day, and unfished. Fishing may come before the spawning, and
# a history's biomass may be that of a later survey.
with_timing <- function(readings, om) {
  calendar <- single_calendar(om)
  scaled <- function(name, factor) {
    lapply(readings, function(x) replace(x, name, list(factor * x[[name]])))
  }
  c(
    readings, if (spawning_time(calendar) > 0) scaled("ssb", 0.7),
    if (calendar$survey > 1) c(scaled("biomass", 0.5), scaled("biomass", 2))
  )
}

# `last` has the series of the history's last two years, and `catch` that of the opening one.
note_history_ends <- function(last, catch, om) {
  measure <- om$settings$risk_measure
  if (is.null(om$settings$threshold) && is.null(last[[measure]])) {
    cli::cli_inform(c(
      "The threshold comes from the history's {.field {measure}}, which ends before
       {om$start_year - 1}. So it cannot be checked against the opening numbers.",
      i = if (measure == "ssb") females_hint
    ))
  }
  limits <- announced_name(joined(limit_kinds, "initial"))
  if (!is.null(catch) && all(is.na(vapply(limits, known_in, 0, om = om, years = om$start_year)))) {
    note_unused(
      "The history's catch of {om$start_year} is only plotted. To take it, give it in {.arg known}."
    )
  }
  taken <- known_in(om, "catch", om$start_year) %||% NA
  if (isTRUE(is_off(stats::median(catch %||% NA) / taken))) {
    cli::cli_warn(
      "The catch of {om$start_year} is {taken} in {.arg known}, but {stats::median(catch)} in the
       history. The first is taken.",
      class = "pelagicmse_scale"
    )
  }
}

# The stock a year before it opens, with that year's `catch` put back at mid-year. The plus group
# came from either of two ages.
readings_before <- function(p, catch) {
  ages <- ages_in(p)
  oldest <- max(ages)
  unlist(recursive = FALSE, lapply(oldest - 1:0, function(source) {
    from <- c(utils::head(ages, -2), source)
    of <- function(family) as.list(p)[aged(family, from)]
    half <- lapply(of("m"), function(m) exp(m / 2))
    left <- Map(`*`, opening_numbers(p, ages[-1]), half)
    fished <- Map(`*`, left, of("selectivity"))
    rate <- catch / pmax(Reduce(`+`, Map(`*`, fished, of("catch_weight"))), 1e-100)
    numbers <- Map(function(n, caught, half) (n + rate * caught) * half, left, fished, half)
    names(numbers) <- from
    recruits <- if (length(ages) > 2) list(recruits = numbers[[1]])
    lapply(list(numbers, c(list("1" = 0), numbers[from > 0])), function(x) {
      c(weigh_numbers(x, p), recruits)
    })
  }))
}

# In any year, the spawners' share of the biomass lies between the maturities of the ages.
warn_of_mature_share <- function(p, past, stock) {
  ages <- Filter(function(age) any(p[[aged("weight", age)]] > 0), ages_in(p))
  maturity <- range(as.list(p)[aged("maturity", ages)])
  share <- stats::median((past[["ssb"]] %||% NA) / (past[["biomass"]] %||% NA), na.rm = TRUE)
  if (isTRUE(share < maturity[1] / 1.1 || share > maturity[2] * history_tolerance)) {
    cli::cli_warn(c(
      "The history of {stock} disagrees with numbers x weight x maturity.",
      x = "Its {.field ssb} is {signif(share, 2)} of its {.field biomass}, but {.field maturity}
           runs from {signif(maturity[1], 2)} to {signif(maturity[2], 2)}.",
      i = if (share < maturity[1]) females_hint
    ), class = "pelagicmse_scale")
  }
}

# A catch that is known must be one that the model can take.
warn_of_short_catches <- function(om) {
  known <- om$known
  landed <- acting_changes(om, om$stocks)$landed[match(known$year, census_years(om))] %||% 1
  tac <- fcoalesce(known$announced_tac, known$announced_tac_initial)
  short <- which(landed < 1 & landed * tac < known$catch_so_far)
  if (length(short) > 0) {
    cli::cli_warn(c(
      "In {year_span(known$year[short])}, {.arg scenario} lands less than the {.field catch_so_far}
       in {.arg known}, which the rule only sees.",
      i = "Raise {.field landed} for that year, or give the year's {.field catch}."
    ), class = "pelagicmse_scale")
  }
  p <- yearly_parameters(om)
  first <- known_in(om, "catch", om$start_year)
  opening <- stats::median(opening_biomass(p, ages_in(p)))
  if (isTRUE(first > opening && first <= 2 * stock_size(om))) {
    cli::cli_warn(
      "The {.field catch} of {om$start_year} in {.arg known} is more than the opening numbers weigh,
       {signif(opening, 3)} kt. The fleet takes only what {.arg max_f} allows.",
      class = "pelagicmse_scale"
    )
  }
}
