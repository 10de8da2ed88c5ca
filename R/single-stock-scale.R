# What one stock's masses and counts are judged against; see check-scale.R and stock-scale.R.

single_tacs <- c("tac", "tac_initial", "previous_tac", "announced_tac", "announced_tac_initial")

# In kt. A curve in the wrong unit, which has its own warning, must not make all else look small.
stock_size <- function(om) {
  p <- yearly_parameters(om)
  opening <- stats::median(opening_biomass(p, ages_in(p)))
  max(opening, min(stats::median(single_capacity(om)), if (opening > 0) 30 * opening))
}

# The stock's own scale comes first, then that of a rule's constants, and then the values that are
# `seen` beside each other.
single_yardsticks <- function(om = NULL, mp = NULL, seen = NULL) {
  sticks <- c(if (!is.null(om)) stock_yardsticks(om), rule_yardsticks(mp), seen_yardsticks(seen))
  catches <- c("catch", "previous_catch")
  c(
    sticks[intersect(c("biomass", "recruits"), names(sticks))], judging(single_tacs, sticks$tac),
    judging(catches, sticks$tac, patchy = TRUE),
    judging("catch_so_far", sticks$tac, span = sticks$tac$span * c(0, 1))
  )
}

# With `bias`, those for its surveys.
stock_yardsticks <- function(om, bias = om$settings[c("biomass_bias", "recruit_bias")]) {
  size <- stock_size(om)
  recruits <- size / stats::median(per_recruit(yearly_parameters(om))$biomass)
  Filter(length, list(
    biomass = yardstick(size * bias[[1]], "the stock's biomass"),
    tac = yardstick(size, "the stock's biomass", c(1 / 1500, 2)),
    recruits = yardstick(recruits * bias[[2]], "its usual recruits", c(1 / 500, 30), "billion")
  ))
}

rule_yardsticks <- function(mp) {
  k <- if (!is.null(mp)) mp$settings
  span <- c(1 / 300, 20)
  levels <- if (identical(k[["output"]], "tac")) k$scale * k$level else k[["tac"]]
  Filter(length, list(
    biomass = yardstick(max(k[["biomass"]], 0), "the ramp's last point", span) %||%
      yardstick(k[["trigger"]], "the rule's trigger", c(1 / 100, 100)),
    tac = yardstick(max(levels, 0), "the rule's highest TAC", c(1 / 500, 20)),
    recruits = yardstick(max(k[["recruits"]], 0), "the revision's last point", span, "billion")
  ))
}

seen_yardsticks <- function(seen) {
  middle <- function(names) {
    x <- unlist(as.list(seen)[intersect(names, names(seen))], use.names = FALSE)
    if (any(x > 0, na.rm = TRUE)) stats::quantile(x[which(x > 0)], 0.5, names = FALSE, type = 1)
  }
  biomass <- middle("biomass")
  wide <- c(1 / 100, 100)
  Filter(length, list(
    biomass = yardstick(biomass, "the other estimates", wide),
    tac = yardstick(biomass, "the biomass", c(1 / 1500, 10)) %||%
      yardstick(middle(c(single_tacs, "catch")), "the other limits and catches", wide),
    # A billion recruits in each thousand tonnes would weigh a gram each.
    recruits = yardstick(biomass, "the biomass", c(1e-5, 30)) %||%
      yardstick(middle("recruits"), "the other recruit surveys", c(1 / 300, 100), "billion")
  ))
}

warn_of_ramp_scale <- function(settings) {
  if (identical(settings[["output"]], "tac")) {
    top <- yardstick(max(settings$biomass), "the ramp's last `biomass`", c(1 / 3000, 10))
    level <- max(settings$scale * settings$level)
    warn_of_argument_sizes(list(level = level), judging("level", top))
  }
}

# A ramp may run on far past its stock, so its TAC is judged at the stock's size.
warn_of_rule_scale <- function(mp, om) {
  k <- mp$settings
  if (mp$rule %in% c("custom", "no_catch")) {
    return(invisible())
  }
  sticks <- stock_yardsticks(om)
  level <- if (identical(k[["output"]], "tac")) {
    size <- max(sticks$biomass$size, min(k$biomass))
    k$scale * stats::approx(c(-1, k$biomass), c(0, k$level), size, rule = 2, ties = "ordered")$y
  }
  values <- list(
    biomass = max(k[["biomass"]], 0), level = level, tac = k[["tac"]],
    recruits = max(k[["recruits"]], 0), escapement = k[["escapement"]], trigger = k[["trigger"]]
  )
  warn_of_argument_sizes(values, owner = mp$name, c(
    judging(c("biomass", "escapement", "trigger"), sticks$biomass, span = c(1 / 300, 50)),
    judging("level", sticks$tac, span = c(0, 2)), judging("tac", sticks$tac),
    judging("recruits", sticks$recruits)
  ))
}

warn_of_single_scale <- function(om) {
  p <- as.data.table(yearly_parameters(om))
  capacity <- single_capacity(om)
  if (mean(capacity == 0) > 0.5) {
    cli::cli_warn(c(
      "On this curve {om$stocks} cannot replace itself, even with no catch.",
      i = "Check that {.field sr_a} and {.field sr_b} are in billions and thousand tonnes."
    ), class = "pelagicmse_scale")
  }
  ratio <- (opening_biomass(p, ages_in(p)) / capacity)[capacity > 0]
  checks <- c(
    list(scale_check("opening numbers weigh", "its unfished biomass", ratio, c(0.01, 30))),
    biology_checks(p, ages_in(p), stock_size(om))
  )
  lapply(checks, warn_if_unusual, om$stocks)
  warn_of_stray_draws(p, om$stocks)
  sticks <- stock_yardsticks(om, bias = c(1, 1))
  values <- list(threshold = om$settings$threshold, sr_peak = stats::median(p[["sr_peak"]] %||% 0))
  warn_of_argument_sizes(values, c(
    judging("threshold", sticks$biomass), judging("sr_peak", sticks$recruits, span = c(0.01, 200))
  ))
  past <- rows_of(om$draws$history, draw = 1:50)
  sticks <- c(
    judging(c("biomass", "ssb"), sticks$biomass), judging("recruits", sticks$recruits),
    judging("catch", sticks$tac, patchy = TRUE)
  )
  # The proof of an import is a closer check than these.
  is_unproved <- nrow(past) > 0 && is.null(om$draws[["proof"]])
  if (is_unproved && length(warn_of_history_sizes(past, sticks, om$stocks)) == 0) {
    warn_of_single_history(rows_of(p, draw = 1:50), past, om)
  }
}
