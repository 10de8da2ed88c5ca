# Checks that a set of draws holds everything that an operating model will read.

draw_specs <- function() {
  same <- function(names, spec) rlang::rep_named(names, list(spec))
  surveys <- c("november", "recruit")
  c(
    list(draw = draw_column(), stock = stock_names),
    list(sr_curve = fitted_curves, sr_centre = c("mean", "median")),
    same(c("m_juvenile", "m_adult", "sigma_r", "sigma_peak"), column(max = 10)),
    same(c(joined("lambda2", surveys), "phi2_november"), column(max = 10)),
    same(joined("sigma", c(surveys, bycatch_months)), column(max = 10)),
    same(c("sr_a", "sr_c", joined("k", bycatch_months)), column()),
    same(c(aged("n", 1:5), aged("first_n", 1:5), "sr_peak"), column(max = 1e5)),
    same(joined("k", surveys), column(max = 20, above = TRUE)),
    same(c("s_cor", joined("rho", c(surveys, bycatch_months[-1]))), column(-1, 1)),
    same(c(aged("weight", 0:5), aged("catch_weight", 0:5)), column(max = 1000)),
    same(peak_weight_columns(), column(max = 1000)),
    same(last_survey_columns, column(unit = "biomass")),
    same(c(aged("maturity", 1:5), aged("selectivity", 1:5), "phi", "slippage"), column(max = 1)),
    list(
      sr_b = column(unit = "biomass", outliers = 0.1),
      carrying_capacity = column(unit = "model", above = TRUE),
      last_residual = column(-50, 50), slippage_small = column(max = 1, whole = TRUE),
      slippage_below = column(unit = "tac"), set = column(1, whole = TRUE)
    )
  )
}

peak_weight_columns <- function() c(aged("peak_weight", 0:5), aged("peak_catch_weight", 0:5))

last_survey_columns <- c("last_survey", "last_west_survey")

version_2_columns <- function() c(peak_weight_columns(), last_survey_columns)

history_specs <- function() {
  biomass <- column(unit = "model", gaps = FALSE)
  list(
    draw = draw_column(), stock = stock_names, year = year_column(),
    biomass = biomass, ssb = biomass, recruits = column(gaps = FALSE), recruits_may = column(),
    residual = column(-50, 50), move = column(max = 1), adult_catch = column(unit = "tac"),
    catch_0 = column()
  )
}

oldest_age <- function(stocks) max(unlist(lapply(stocks %||% "sardine", adult_ages)))

age_hint <- paste(
  "Sardine end in a plus group at age 5 and anchovy at age 4. Age 0 neither spawns nor has a",
  "selectivity, and the catch of anchovy is aged 0 or 1."
)

# Keeps the known columns that the table has, in the table's order.
read_draw_table <- function(x, specs, arg, key) {
  input <- read_table(
    x, specs, arg, key,
    aliases = history_aliases["year" %in% key], oldest = oldest_age, age_hint = age_hint,
    refused = before_spawning()
  )
  if (nrow(input$table) == 0) abort("{.arg {arg}} has no rows.")
  whole_keys(input$table[, input$given, with = FALSE])
}

# The columns of om_draws() that the engine reads for `stock`.
needed_columns <- function(stock, settings) {
  ages <- adult_ages(stock)
  fished <- if (stock == "anchovy") 1 else 1:5
  surveys <- c("november", "recruit")
  c(
    "m_juvenile", "m_adult", "sr_curve", "sr_centre", "sr_a", "sr_b", "carrying_capacity",
    "sigma_r", "s_cor", "last_residual", joined("k", surveys), aged("n", ages),
    aged("weight", c(0, ages)),
    aged("maturity", ages), aged("catch_weight", c(0, fished)),
    joined(if (settings$survey_error == "constant") "sigma" else "lambda2", surveys),
    if (settings$start_recruitment == "inverse_variance") "lambda2_recruit",
    if (is_sardine(stock)) aged("selectivity", ages),
    if (stock == "sardine_west") "phi",
    if (stock %in% c("sardine", "sardine_west")) joint_columns(settings)
  )
}

joint_columns <- function(settings) {
  months <- bycatch_months[seq_len(3 + max(which(settings$late_shares > 0)))]
  c(
    "rho_november", "rho_recruit", joined("k", months), joined("sigma", months),
    joined("rho", months[-1]), if (settings$peak_probability > 0) c("sr_peak", "sigma_peak")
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

# For each column that `stock` needs and lacks, but those that come `later`, the rows that lack it.
gaps_in <- function(stock, parameters, settings, later = NULL) {
  p <- rows_of(parameters, stock = stock)
  needed <- c(needed_columns(stock, settings), if ("modified_ricker" %in% p[["sr_curve"]]) "sr_c")
  Filter(any, lapply(rlang::set_names(setdiff(needed, later)), function(name) {
    is.na(p[[name]] %||% NA) & (name != "sr_c" | p[["sr_curve"]] %||% "" == "modified_ricker")
  }))
}

parameter_problems <- function(stock, parameters, settings, later = NULL) {
  p <- rows_of(parameters, stock = stock)
  if (nrow(p) == 0) {
    return(paste("no rows for", stock))
  }
  needed <- needed_columns(stock, settings)
  gaps <- gaps_in(stock, p, settings, later)
  lacking <- name_gaps(gaps, p$draw)
  weights <- c(needed, peak_weight_columns())
  weights <- grep("^(peak_)?(catch_weight|weight_[1-5])", weights, value = TRUE)
  light <- Filter(
    function(name) is.numeric(p[[name]]) && any(p[[name]] < 0.5, na.rm = TRUE), weights
  )
  c(
    if (length(lacking) > 0) paste0(stock, " lacks ", list_columns(lacking, most = 99)),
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
    "`residual` in each year (or set `clamp_residuals = FALSE`)" =
      settings$clamp_residuals && !has("residual", min(history$year):(last - 1)),
    "`recruits` in 2000 (or give `anchovy_recruitment_cap`)" =
      stock == "anchovy" && is.null(settings$anchovy_recruitment_cap) && !has("recruits", 2000),
    "`move` in its last ten years (or choose another `movement`)" =
      stock == "sardine_west" && settings$movement == "random" && !has("move", last - 0:9)
  )
  if (any(wants)) paste("the history of", stock, "needs", names(wants)[wants])
}

as_draws_set <- function(draws, history) {
  if (!is.data.frame(draws)) {
    if (!is.null(history)) abort("{.arg history} goes only with a data frame of {.arg draws}.")
    return(draws_for(draws, "south_africa"))
  }
  origin <- attr(draws, "origin")
  if (is.null(history %||% origin)) {
    abort("A data frame of {.arg draws} needs its {.arg history}; see {.fn om_history}.")
  }
  parameters <- read_draw_table(draws, draw_specs(), "draws", c("draw", "stock"))
  is_own_history <- !is.null(history)
  history <- read_draw_table(
    history %||% as.data.table(origin$history), history_specs(), "history",
    c("draw", "stock", "year")
  )
  source <- paste0("your table", if (!is.null(origin)) paste(", from", origin$source))
  tables <- align_draws(parameters, history, quiet = !is_own_history)
  new_draws(tables$parameters, tables$history, source, failures = origin$failures %||% character())
}
