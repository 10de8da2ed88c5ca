# In the order of Curve in src/core/stock/stock.h.
sr_curves <- c("hockey_stick", "beverton_holt", "ricker", "modified_ricker")
fitted_curves <- c("hockey_stick_peak", sr_curves)

#' Stock-recruit curves
#'
#' A stock-recruit curve gives the number of recruits to be expected from a spawning biomass.
#' `stock_recruit()` evaluates a curve. `stock_recruit_parameters()` works out a curve's parameters
#' from its steepness and the stock's carrying capacity, which are easier to interpret.
#'
#' With `S` for spawning biomass, and `a`, `b` and `c` for the parameters, the curves are these.
#'
#' | curve | recruits | shape |
#' |---|---|---|
#' | `"hockey_stick"` | `a min(1, S / b)` | rises in a straight line to `a` at `b`, then is level |
#' | `"hockey_stick_peak"` | the same | the same, outside a run of peak years |
#' | `"beverton_holt"` | `a S / (b + S)` | rises ever more slowly towards `a` |
#' | `"ricker"` | `a S exp(-b S)` | rises to a maximum, then falls |
#' | `"modified_ricker"` | `a S exp(-b S^c)` | the same, with `c` shaping the fall |
#'
#' The level of recruitment in the peak years is a separate parameter, `sr_peak` in [om_draws()].
#'
#' A curve from `stock_recruit_parameters()` gives `capacity / per_recruit` recruits at a spawning
#' biomass of `capacity`, which just replaces the unfished stock. At a fifth of that biomass, it
#' gives `steepness` times as many. This follows Table 1 of the assessment paper (see
#' [pelagicmse-package]), which writes K for `capacity` and X for `per_recruit`.
#'
#' @param curve String: `"hockey_stick"`, `"hockey_stick_peak"`, `"beverton_holt"`, `"ricker"` or
#'   `"modified_ricker"`.
#' @param ssb Numeric vector: spawning biomass, in thousand tonnes.
#' @param sr_a,sr_b,sr_c Numbers: the curve's `a`, `b` and `c`.
#' @param steepness Numeric vector: the share of unfished recruitment that is left at a fifth of
#'   `capacity`. It must be above 0.2, and at most 1 except for the two Ricker curves.
#' @param capacity Numeric vector: the carrying capacity, or unfished biomass, in thousand tonnes.
#' @param per_recruit Numeric vector: the unfished biomass per recruit, in grams.
#' @param shape Numeric vector: the `c` of the modified Ricker curve.
#' @return `stock_recruit()` returns recruits, in billions. `stock_recruit_parameters()` returns a
#'   data.table of `sr_curve`, `sr_a`, `sr_b` and `sr_c`, named as in [om_draws()].
#' @examples
#' p <- stock_recruit_parameters("beverton_holt", 0.75, capacity = 1848, per_recruit = 41.9)
#' stock_recruit("beverton_holt", c(0, 500, 1848), p$sr_a, p$sr_b)
#' @export
stock_recruit <- function(curve, ssb, sr_a, sr_b, sr_c = 1) {
  check_choice(curve, fitted_curves)
  kilotonnes("biomass", numbers(most = 1e7))(ssb, "ssb")
  check_number(sr_a)
  check_number(sr_b)
  check_shape(check_number(sr_c), curve, "sr_c")
  curve_recruits(curve, ssb, sr_a, sr_b, sr_c)
}

curve_recruits <- function(curve, ssb, sr_a, sr_b, sr_c) {
  per_spawner <- switch(sub("_peak", "", curve),
    hockey_stick = 1 / pmax(ssb, sr_b),
    beverton_holt = 1 / (ssb + sr_b),
    exp(-sr_b * ssb^sr_c)
  )
  ifelse(ssb > 0, sr_a * ssb * per_spawner, 0)
}

# The height of each draw's curve at each row of one stock's `history`.
expected_recruits <- function(p, history) {
  expected <- numeric(nrow(history))
  for (curve in unique(p$sr_curve)) {
    rows <- which((p$sr_curve == curve)[history$draw])
    draw <- history$draw[rows]
    shape <- if (curve == "modified_ricker") p$sr_c[draw] else 1
    expected[rows] <- curve_recruits(curve, history$ssb[rows], p$sr_a[draw], p$sr_b[draw], shape)
  }
  expected
}

check_shape <- function(x, curve, arg) {
  if (curve != "modified_ricker" && any(x != 1)) {
    abort("{.arg {arg}} belongs to {.val modified_ricker}, not {.val {curve}}.")
  }
}

#' @rdname stock_recruit
#' @export
stock_recruit_parameters <- function(curve, steepness, capacity, per_recruit, shape = 1) {
  check_choice(curve, fitted_curves)
  h <- numbers(max = if (endsWith(curve, "ricker")) Inf else 1, most = 1e7)(steepness, "steepness")
  if (any(h <= 0.2)) abort("{.arg steepness} must be above 0.2.")
  kilotonnes("biomass", a_positive(numbers(most = 1e7)))(capacity, "capacity")
  a_positive(numbers(most = 1e7))(per_recruit, "per_recruit")
  check_shape(a_positive(numbers(most = 1e7))(shape, "shape"), curve, "shape")
  if (length(setdiff(lengths(list(h, capacity, per_recruit, shape)), 1)) > 1) {
    abort("{.arg {c('steepness', 'capacity', 'per_recruit', 'shape')}} differ in length.")
  }
  curve_of_steepness(curve, h, capacity, per_recruit, shape)
}

curve_of_steepness <- function(curve, h, capacity, per_recruit, shape = 1) {
  crowding <- log(h / 0.2) / (1 - 0.2^shape)
  ab <- switch(sub("_peak", "", curve),
    hockey_stick = list(capacity / per_recruit, 0.2 * capacity / h),
    beverton_holt = list(
      4 * h / (5 * h - 1) * capacity / per_recruit, capacity * (1 - h) / (5 * h - 1)
    ),
    list(exp(crowding) / per_recruit, crowding / capacity^shape)
  )
  data.table(sr_curve = curve, sr_a = ab[[1]], sr_b = ab[[2]], sr_c = shape)
}

curve_columns <- c("steepness", "unfished_recruits", "unfished_ssb")

# Where the curve is given by its steepness, puts `sr_a` and `sr_b` in the place of those columns.
derive_curves <- function(table, at) {
  given <- intersect(curve_columns, names(table))
  if (any(c("sr_a", "sr_b") %in% names(table))) {
    if (length(given) > 0) {
      note_unused(
        "{at$label}: with {.field sr_a} or {.field sr_b}, {.field {given}} {?is/are} not used."
      )
      set(table, j = given, value = NULL)
    }
    return(warn_of_r0(table[["sr_curve"]], at))
  }
  if (length(given) < 3 || !all((table[["sr_curve"]] %||% NA) %in% fitted_curves)) {
    return(invisible())
  }
  specs <- list(
    column(0.2, above = TRUE, gaps = FALSE), column(max = 1e5, above = TRUE, gaps = FALSE),
    column(unit = "biomass", above = TRUE, gaps = FALSE)
  )
  Map(check_column, as.list(table)[curve_columns], specs, curve_columns, list(at))
  for (rows in split(seq_len(nrow(table)), table$sr_curve)) {
    x <- rows_at(table, rows)
    shape <- if (x$sr_curve[1] == "modified_ricker") x[["sr_c"]] %||% NA else 1
    curve <- stock_recruit_parameters(
      x$sr_curve[1], x$steepness, x$unfished_ssb, x$unfished_ssb / x$unfished_recruits, shape
    )
    set(table, rows, c("sr_a", "sr_b"), list(curve$sr_a, curve$sr_b))
  }
  set(table, j = curve_columns, value = NULL)
}

# Only on a hockey stick is unfished recruitment the curve's first parameter.
warn_of_r0 <- function(curves, at) {
  header <- as.list(at$headers)[["sr_a"]] %||% ""
  if (grepl("(^|[^a-z])r_?0", tolower(header)) && !all(grepl("^hockey", curves))) {
    cli::cli_warn(c(
      "{at$label}: {.field {header}} looks like unfished recruitment, not {.field sr_a}.",
      i = "Read it as {.field unfished_recruits}, with {.field steepness} and
           {.field unfished_ssb}."
    ))
  }
}
