# MoveB: the share of west 1-year-olds that move south follows the ratio of the two biomasses.

printed_movement <- c(0.5835, 0.9425)

check_movement_curve <- function(x, arg) {
  if (is.character(x)) check_choice(x, "fitted", arg) else a_saturating(c("limit", "rate"))(x, arg)
}

# The `limit`, which is fitted for each draw unless it was given, and the `rate`. A history without
# parasite data says how many fish moved, but hardly in which years, so the rate is never fitted.
movement_curve <- function(om) {
  curve <- om$settings[["movement_curve"]] %||% printed_movement
  if (is.numeric(curve)) {
    return(list(limit = curve[1], rate = curve[2]))
  }
  moved <- mean_movement(om$draws$history, c(1, printed_movement[2]))
  list(limit = pmin(moved$past / pmax(moved$curve, 1e-100), 1), rate = printed_movement[2])
}

# Each draw's mean movement in the `past`, and under the `curve` at the biomasses of those years.
mean_movement <- function(history, curve) {
  cached("movement", key = list(history, curve), room = 4, {
    move <- history_matrix(history, "sardine_west", "move")[, -1, drop = FALSE]
    before <- function(stock) {
      history_matrix(history, stock, "biomass", as.numeric(colnames(move)) - 1)
    }
    ratio <- before("sardine_south") / pmax(before("sardine_west"), 1e-100)
    expected <- share_curve(curve[1], curve[2], ratio)
    unknown <- is.na(move + expected)
    lapply(list(past = move, curve = expected), function(x) {
      rowMeans(replace(x, unknown, NA), na.rm = TRUE)
    })
  })
}

has_past_movement <- function(history) {
  all(c("sardine_west", "sardine_south") %in% history$stock) &&
    !anyNA(mean_movement(history, c(1, printed_movement[2]))$past)
}

warn_of_movement <- function(om) {
  curve <- om$settings[["movement_curve"]]
  by_biomass <- identical(om$settings[["movement"]], "biomass")
  if (!by_biomass || !is.numeric(curve) || !has_past_movement(om$draws$history)) {
    return(invisible())
  }
  moved <- vapply(mean_movement(om$draws$history, curve), mean, 0)
  if (max(moved) > 1.25 * min(moved)) {
    cli::cli_warn(c(
      "This {.arg movement_curve} disagrees with the draws. At their past biomasses it moves
       {round(100 * moved[['curve']])}% of west 1-year-olds, where {round(100 * moved[['past']])}%
       moved.",
      i = "The two coasts will drift from their past even with no catch; see {.fn check_unfished}.
           {.code movement_curve = \"fitted\"} scales the curve to each draw."
    ), class = "pelagicmse_movement")
  }
}

describe_movement <- function(om) {
  if (identical(om$settings[["movement_curve"]], "fitted")) {
    limit <- stats::median(movement_curve(om)$limit)
    c(Movement = sprintf("by biomass, with its limit fitted to each draw (median %.2f)", limit))
  }
}
