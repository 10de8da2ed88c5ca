omp04 <- function(...) management_procedure("omp04", ...)

omp08 <- function(...) {
  management_procedure("omp08", beta = 0.163, alpha_ns = 0.7, alpha_ads = 1.4, ...)
}

# A model whose draws have `changes` made in the rows of `stocks`.
edited_om <- function(framework, stocks, changes, sardine = "single", ...) {
  base <- if (sardine == "single") {
    operating_model(framework)
  } else {
    operating_model(framework, sardine)
  }
  draws <- om_draws(base)
  data.table::set(draws, which(draws$stock %in% stocks), names(changes), changes)
  operating_model(framework, draws = draws, ...)
}

no_fish <- list(n_1 = 0, n_2 = 0, n_3 = 0, n_4 = 0, n_5 = 0)

# Every element within `tolerance`, relative to its own size (or to 0.001 if smaller). Both
# may be NA in the same places, but not in all.
expect_close <- function(actual, expected, tolerance = 1e-9, label = deparse1(substitute(actual))) {
  stopifnot(length(actual) > 0, length(expected) %in% c(1, length(actual)))
  error <- ifelse(actual == expected, 0, abs(actual - expected) / pmax(abs(expected), 1e-3))
  both <- is.na(actual) & is.na(expected)
  testthat::expect_lt(if (all(both)) NA else max(error[!both]), tolerance, label = label)
}

expect_within <- function(actual, expected, margin) {
  testthat::expect_lt(max(abs(actual - expected)), margin, label = deparse1(substitute(actual)))
}

expect_matches_reference <- function(om, mp, n_sim = 50, seed = 11) {
  result <- run_mse(om, mp, n_sim, seed)
  reference <- reference_run(om, mp, n_sim, seed)
  by_replicate <- function(f) c(do.call(rbind, lapply(reference, f)))
  for (stock in om$stocks) {
    engine <- rows_of(trajectories(result), stock = stock)
    columns <- c(
      "biomass", "ssb", "survey_biomass", "recruits_may", "survey_recruits", "recruits",
      paste0("n_", 1:5), paste0("catch_", 0:5)
    )
    expected <- unlist(lapply(seq_along(columns), function(i) {
      by_replicate(function(year) {
        s <- year$stocks[[stock]]
        cbind(do.call(cbind, s[columns[1:5]]), s$numbers, s$caught)[, i]
      })
    }))
    expect_close(
      unlist(engine[, columns, with = FALSE], use.names = FALSE), expected,
      label = stock
    )
  }
  limits <- c(limit_names, "anchovy_closed")
  if (length(om$stocks) == 1) limits <- grep("^anchovy_tac", limits, value = TRUE)
  expect_close(
    unlist(catch_limits(result)[, limits, with = FALSE], use.names = FALSE),
    unlist(lapply(limits, function(name) by_replicate(function(year) year$limits[[name]]))),
    label = "limits"
  )
  invisible(result)
}

with_sim_year <- function(result, stock) {
  merge(rows_of(trajectories(result), stock = stock), catch_limits(result), c("mp", "sim", "year"))
}

with_no_catch <- function(...) list(..., management_procedure("no_catch"))

# One figure of a performance table.
value_of <- function(res, stock, statistic = "risk", column = "value") {
  rows_of(performance_table(res), stock = stock, statistic = statistic)[[column]]
}

fixed_share <- function(share = 0.1, ...) {
  management_procedure("custom", share = share, ..., january = function(obs, share) {
    anchovy <- pmin(share * obs$anchovy_biomass, 300)
    list(
      sardine_tac = share * obs$sardine_biomass, anchovy_tac_initial = anchovy,
      sardine_tab_initial = 0.1 * anchovy
    )
  })
}

# Line breaks in a message depend on the console's width.
expect_refusal <- function(code, pattern, ...) {
  error <- testthat::expect_error(code, class = "pelagicmse_error")
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(error)), pattern, ...)
  invisible(error)
}

# A preset's model on its first `n` draws.
few_draws <- function(n, framework = "omp17", ...) {
  om <- operating_model(framework, ...)
  operating_model(
    framework,
    draws = rows_of(om_draws(om), draw = 1:n), history = rows_of(om_history(om), draw = 1:n)
  )
}

table_of <- function(om, mp = omp04(), n_sim = 20) performance_table(run_mse(om, mp, n_sim, 1))

draws_cleanly <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_silent(print(plot))
}

presets <- function() {
  list(
    omp17_2015 = operating_model("omp17"), omp17_2023 = operating_model(start_year = 2023),
    omp17_two_stock_2015 = operating_model("omp17", "two_stock"),
    omp17_two_stock_2023 = operating_model("omp17", "two_stock", start_year = 2023),
    omp08_2006 = operating_model("omp08"), omp18rev_2019 = operating_model("omp18rev")
  )
}

# The verdicts on values that may be at most `limit`.
plain_verdicts <- function(value, se, limit) {
  ifelse(abs(value - limit) < 2 * se, "too close to call", ifelse(value <= limit, "meets", "fails"))
}

# expect_match() quotes all of its text even when it passes, which takes seconds for a document.
expect_in_document <- function(text, pattern, ...) {
  testthat::expect_true(any(grepl(pattern, text, ...)), label = pattern)
}
