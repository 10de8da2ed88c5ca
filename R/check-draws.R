# Checks that a set of draws holds everything that an operating model will read.

aged <- function(prefix, ages) paste0(prefix, "_", ages)

draw_specs <- function() {
  same <- function(names, spec) rlang::rep_named(names, list(spec))
  surveys <- c("november", "recruit")
  c(
    list(draw = column(1, gaps = FALSE, whole = TRUE), stock = stock_names),
    list(sr_curve = fitted_curves, sr_centre = c("mean", "median")),
    same(c("m_juvenile", "m_adult", "sigma_r", "sigma_peak"), column(max = 10)),
    same(c(aged("lambda2", surveys), aged("sigma", c(surveys, bycatch_months))), column(max = 10)),
    same(c("sr_a", "sr_c", aged("k", bycatch_months)), column()),
    same(c(aged("n", 1:5), aged("first_n", 1:5), "sr_peak"), column(max = 1e5)),
    same(aged("k", surveys), column(max = 20, above = TRUE)),
    same(c("s_cor", aged("rho", c(surveys, bycatch_months[-1]))), column(-1, 1)),
    same(c(aged("weight", 0:5), aged("catch_weight", 0:5)), column(max = 1000)),
    same(c(aged("maturity", 1:5), aged("selectivity", 1:5), "phi", "slippage"), column(max = 1)),
    list(
      sr_b = column(unit = "biomass", outliers = 0.1),
      carrying_capacity = column(unit = "model", above = TRUE),
      last_residual = column(-50, 50), slippage_small = column(max = 1, whole = TRUE),
      slippage_below = column(unit = "tac"), set = column(1, whole = TRUE)
    )
  )
}

history_specs <- function() {
  biomass <- column(unit = "model", gaps = FALSE)
  list(
    draw = column(1, gaps = FALSE, whole = TRUE), stock = stock_names, year = year_column(),
    biomass = biomass, ssb = biomass, recruits = column(gaps = FALSE), recruits_may = column(),
    residual = column(-50, 50), move = column(max = 1), adult_catch = column(unit = "tac"),
    catch_0 = column()
  )
}

# Keeps the known columns that the table has, in the table's order.
check_draw_table <- function(x, specs, arg, key) {
  checked <- check_table(x, specs, arg, key)
  for (name in intersect(c("draw", "year", "set"), names(checked))) {
    set(checked, j = name, value = as.integer(checked[[name]]))
  }
  checked[, intersect(names(x), names(specs)), with = FALSE]
}

# Numbers the draws 1, 2, ... in both tables, once each has every stock and year.
align_draws <- function(parameters, history, arg = NULL) {
  ids <- sort(unique(parameters$draw))
  stocks <- unique(parameters$stock)
  for (stock in stocks) {
    lacking <- setdiff(ids, rows_of(parameters, stock = stock)$draw)
    if (length(lacking) > 0) {
      abort("{label_of(arg %||% 'draws')} has no {stock} row for draw {lacking[1]}.")
    }
  }
  history <- rows_of(history, draw = ids, stock = stocks)
  for (stock in stocks) {
    rows <- rows_of(history, stock = stock)
    years <- if (nrow(rows) > 0) min(rows$year):max(history$year)
    short <- ids[tabulate(match(rows$draw, ids), length(ids)) < max(1, length(years))]
    if (length(short) > 0) {
      abort("{label_of(arg %||% 'history')} lacks years of {stock} for draw {short[1]}.")
    }
  }
  bind_draws(list(lapply(
    list(parameters = parameters, history = setorderv(history, "year")),
    function(table) set(table, j = "draw", value = match(table$draw, ids))
  )))
}

# The columns of om_draws() that the engine reads for `stock`.
needed_columns <- function(stock, settings) {
  ages <- adult_ages(stock)
  fished <- if (stock == "anchovy") 1 else 1:5
  surveys <- c("november", "recruit")
  c(
    "m_juvenile", "m_adult", "sr_curve", "sr_centre", "sr_a", "sr_b", "carrying_capacity",
    "sigma_r", "s_cor", "last_residual", aged("k", surveys), aged("n", ages),
    aged("weight", c(0, ages)),
    aged("maturity", ages), aged("catch_weight", c(0, fished)),
    aged(if (settings$survey_error == "constant") "sigma" else "lambda2", surveys),
    if (settings$start_recruitment == "inverse_variance") "lambda2_recruit",
    if (is_sardine(stock)) aged("selectivity", ages),
    if (stock == "sardine_west") "phi",
    if (stock %in% c("sardine", "sardine_west")) joint_columns(settings)
  )
}

joint_columns <- function(settings) {
  months <- bycatch_months[seq_len(3 + max(which(settings$late_shares > 0)))]
  c(
    "rho_november", "rho_recruit", aged("k", months), aged("sigma", months),
    aged("rho", months[-1]), if (settings$peak_probability > 0) c("sr_peak", "sigma_peak")
  )
}

# Lists at once everything that is missing.
check_draws_complete <- function(draws, stocks, settings) {
  problems <- unlist(lapply(stocks, function(stock) {
    history <- rows_of(draws$history, stock = stock)
    c(
      parameter_problems(stock, draws$parameters, settings),
      if (nrow(history) > 0) history_problems(history, stock, settings)
    )
  }))
  if (length(problems) > 0) {
    abort(c("{.arg draws} cannot serve this operating model:", rlang::set_names(problems, "x")))
  }
}

parameter_problems <- function(stock, parameters, settings) {
  p <- rows_of(parameters, stock = stock)
  if (nrow(p) == 0) {
    return(paste("no rows for", stock))
  }
  needed <- unique(c(
    needed_columns(stock, settings), if ("modified_ricker" %in% p[["sr_curve"]]) "sr_c"
  ))
  gaps <- lapply(rlang::set_names(needed), function(name) {
    is.na(p[[name]] %||% NA) & (name != "sr_c" | p[["sr_curve"]] %||% "" == "modified_ricker")
  })
  lacking <- unlist(Map(function(name, gap) {
    if (all(gap)) name else if (any(gap)) paste0(name, " (draw ", p$draw[gap][1], ")")
  }, needed, gaps))
  weights <- grep("^catch_weight|^weight_[1-5]", needed, value = TRUE)
  light <- Filter(function(name) any(p[[name]] < 0.5, na.rm = TRUE), weights)
  c(
    if (length(lacking) > 0) paste0(stock, " lacks ", toString(lacking)),
    if (length(light) > 0) paste0(stock, " has under 0.5 grams in ", toString(light))
  )
}

history_problems <- function(history, stock, settings) {
  last <- max(history$year)
  has <- function(name, years) {
    all(years %in% history$year) && !anyNA(rows_of(history, year = years)[[name]] %||% NA)
  }
  own_threshold <- stock == "sardine" && !is.null(settings$sardine_threshold)
  wants <- c(
    "`biomass` in 1991-94, for the risk threshold (or give `sardine_threshold`)" =
      is_sardine(stock) && !own_threshold && !has("biomass", 1991:1994),
    "`residual`, for `clamp_residuals`" =
      settings$clamp_residuals && !has("residual", min(history$year):(last - 1)),
    "`recruits` in 2000 (or give `anchovy_recruitment_cap`)" =
      stock == "anchovy" && is.null(settings$anchovy_recruitment_cap) && !has("recruits", 2000),
    "`move` in its last ten years, for random movement" =
      stock == "sardine_west" && settings$movement == "random" && !has("move", last - 0:9)
  )
  if (any(wants)) paste("the history of", stock, "needs", names(wants)[wants])
}

# Numbers in millions pass every check of a single column, but not a comparison with the history.
warn_of_scale <- function(draws, stocks) {
  for (stock in stocks) {
    p <- rows_of(draws$parameters, stock = stock)
    past <- rows_of(draws$history, stock = stock)
    ages <- adult_ages(stock)
    p <- p[seq_len(min(nrow(p), 50))]
    recruits <- mapply(
      curve_recruits, p$sr_curve, stats::median(past$ssb), p$sr_a, p$sr_b,
      ifelse(p$sr_curve == "modified_ricker", p[["sr_c"]], 1)
    )
    implied <- vapply(FUN = stats::median, FUN.VALUE = 0, list(
      "opening numbers (`n_1`, ...) weigh" =
        Reduce(`+`, lapply(ages, function(a) p[[aged("n", a)]] * p[[aged("weight", a)]])),
      "curve (`sr_a`) gives a year class of" = recruits * exp(-p$m_juvenile) * p$weight_1
    ))
    high <- stats::quantile(past$biomass, 0.9, names = FALSE)
    for (what in names(which(implied > 20 * high))) {
      cli::cli_warn(c(
        "The {stock} {what} {round(implied[[what]])} kt; its history seldom passes {round(high)}.",
        i = "Numbers of fish must be in billions, not millions."
      ), class = "pelagicmse_scale")
    }
  }
}
