# The shipped draws. Their files leave out what the engine can retrace.

preset_years <- function(framework) {
  c(paper_years[[framework]], if (framework == "omp17") latest_year)
}

check_preset_year <- function(start_year, framework) {
  years <- preset_years(framework)
  if (!is.null(start_year) && !check_whole(start_year, 1900, 3000) %in% years) {
    abort(c(
      "{.arg start_year} must be {paste(years, collapse = ' or ')} for the shipped
       {.val {framework}} draws.",
      i = "For another year, give {.arg draws} from {.code condition_om(final_year = )}."
    ))
  }
  start_year %||% years[1]
}

shipped_draws <- function(framework, sardine, start_year = paper_years[[framework]]) {
  name <- paste0(framework, if (sardine == "two_stock") "_two_stock", "_", start_year)
  file <- paste0(name, ".rds")
  draws <- cached("shipped draws", unpack_draws(readRDS(extdata("draws", file)), framework), name)
  # Each model gets its own data.tables, so that no edit in place can reach the next one.
  with_tables <- intersect(c("plan", "assessments", "checks"), names(draws))
  replace(draws, with_tables, copy(draws[with_tables]))
}

# The shipped draws of this model's year, or else of its paper's.
preset_like <- function(om, sardine) {
  years <- preset_years(om$framework)
  shipped_draws(om$framework, sardine, years[match(om$start_year, years, 1)])
}

# Fills the gaps that data-raw/build-draws.R has left in the history. It leaves none where the last
# bits of the arithmetic could change the rounding, so every machine gets the same draws.
unpack_draws <- function(draws, framework) {
  history <- draws$history
  retraced <- retrace_history(draws, framework)
  for (name in names(retraced)) {
    history[[name]] <- fcoalesce(history[[name]], single_precision(retraced[[name]]))
  }
  structure(replace(draws, "history", list(history)), checksum = NULL)
}

single_precision <- function(x) {
  rounded <- readBin(writeBin(x, raw(), size = 4), "double", length(x), size = 4)
  replace(rounded, is.na(x), NA_real_)
}

# The series of a fit to the public data that follow from its first numbers, recruits, catches and
# movement.
retrace_history <- function(draws, framework) {
  history <- as.data.table(draws$history)
  settings <- framework_settings(framework)
  stocks <- in_stock_order(draws$parameters$stock)
  rows <- lapply(stocks, function(stock) which(history$stock == stock))
  n_draws <- count_draws(draws)
  n_years <- length(rows[[1]]) / n_draws
  by_draw <- function(x) c(t(matrix(as.double(x), n_years)))
  parameters <- lapply(stocks, function(stock) rows_of(draws$parameters, stock = stock))
  past <- Map(function(p, own) {
    x <- as.list(rows_at(history, own))
    x$at_peak <- was_at_peak(p, x)
    lapply(x[c("adult_catch", "catch_0", "recruits", "move", "at_peak")], by_draw)
  }, parameters, rows)
  model <- list(
    n_draws = n_draws, max_harvest = settings$max_harvest,
    stocks = lapply(stocks, first_stock, list(draws = draws), settings)
  )
  found <- engine_retrace(model, past, n_years, "portable")
  for (j in seq_along(stocks)) {
    weighed <- lapply(found[c("biomass", "ssb")], function(x) c(t(matrix(x[[j]], n_draws))))
    set(history, rows[[j]], names(weighed), weighed)
    residuals <- past_residuals(parameters[[j]], rows_at(history, rows[[j]]))
    set(history, rows[[j]], "residual", residuals)
  }
  tables <- list(parameters = draws$parameters, history = history)
  c(as.list(history)[c("biomass", "ssb", "residual")], list(
    recruits_may = recruits_at_survey(tables, public_series(framework), framework)
  ))
}

# A stock as it was in the first November of its history.
first_stock <- function(stock, om, settings) {
  read <- column_reader(om, stock)
  ages <- species_ages(function(name) read(sub("^n_", "first_n_", name)), stock)
  unseen <- survey_terms(count_draws(om$draws), 1, 0)
  engine_stock(
    om, stock, ages, unseen, unseen,
    pulses = species_pulses(stock, settings), moves_to = if (stock == "sardine_west") 2 else 0
  )
}

paper_years <- c(omp17 = 2015L, omp08 = 2006L, omp18rev = 2019L)

peak_period <- 2000:2004

# Whether each row of one stock's history is in its peak.
was_at_peak <- function(p, history) {
  history$year %in% peak_period & !is.na(p$sigma_peak)[history$draw]
}

# The standardised residuals of one stock's history (OMP-18rev A.2).
past_residuals <- function(p, history) {
  of <- function(name) p[[name]][history$draw]
  at_peak <- which(was_at_peak(p, history))
  in_peak <- function(usual, name) replace(usual, at_peak, fcoalesce(of(name), usual)[at_peak])
  sigma <- in_peak(of("sigma_r"), "sigma_peak")
  log(history$recruits / in_peak(expected_recruits(p, history), "sr_peak")) / sigma + sigma / 2
}
