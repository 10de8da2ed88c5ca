sprat_at_age <- data.frame(
  age = 0:3, n = c(NA, 20, 8, 5), n_cv = c(NA, 0.3, 0.2, 0.2), m = c(1.1, 0.8, 0.7, 0.6),
  weight = c(1, 7, 12, 15), catch_weight = c(4, 9, 13, 16), maturity = c(0, 0.6, 1, 1),
  selectivity = c(0.1, 0.7, 1, 0.9)
)

sprat_curve <- list(
  sr_curve = "beverton_holt", sr_a = 80, sr_b = 40, sr_centre = "mean", sigma_r = 0.6
)

# An invented stock. An argument of NULL removes the usual one.
sprat <- function(...) {
  usual <- list(
    name = "sprat", start_year = 2025, at_age = sprat_at_age, recruitment = sprat_curve,
    threshold = 150, horizon = 12
  )
  given <- list(...)
  arguments <- Filter(Negate(is.null), replace(usual, names(given), given))
  do.call(operating_model, c("single_stock", arguments))
}

sprat_history <- data.frame(
  year = 2020:2024, biomass = c(400, 350, 280, 300, 330), ssb = c(300, 260, 170, 220, 240)
)

# `n` draws that differ in their opening numbers, M and curve.
sprat_draws <- function(n) {
  x <- seq(0.8, 1.2, length.out = n)
  data.frame(n_1 = 20 * x, n_2 = 8 / x, n_3 = 5, m = 0.8 * rev(x), sr_a = 80 * x)
}

sprat_posterior <- function(n = 30, ...) {
  sprat(
    at_age = sprat_at_age[c("age", "weight", "catch_weight", "maturity", "selectivity")],
    recruitment = sprat_curve[-2], draws = sprat_draws(n), ...
  )
}

# The same stock in `n` seasons that differ. Its recruits enter in the season `entry`.
sprat_seasons <- function(n = 4, entry = 1, ages = 0:3) {
  x <- merge(data.frame(season = seq_len(n)), sprat_at_age[sprat_at_age$age %in% ages, ])
  is_there <- x$age > ages[1] | x$season >= entry
  x$m <- is_there * x$m * (1 + 0.2 * cos(x$season)) / n
  x$selectivity <- is_there * x$selectivity * (1.2 + sin(x$season + x$age)) / n
  x[c("weight", "catch_weight")] <- x[c("weight", "catch_weight")] * (1 + 0.3 * x$season / n)
  x
}

sprat_past <- cbind(sprat_history, recruits = c(70, 40, 55, 90, 60), catch = c(80, 70, 50, 60, 75))

last_tac <- data.frame(year = 2025, previous_tac = 70)

# One history serves for every calendar, so it does not agree with them all.
seasonal_sprat <- function(at_age = sprat_seasons(), horizon = 5, forecast_recruits = 3, ...) {
  any_scale(sprat(
    at_age = at_age, history = sprat_past, horizon = horizon, forecast_recruits = forecast_recruits,
    ...
  ))
}

escaping <- function(escapement = 200, ...) {
  management_procedure("escapement", escapement = escapement, ...)
}

by_ratio <- function(...) management_procedure("index_ratio", ...)

tac_ramp <- function(...) {
  management_procedure("ramp", output = "tac", biomass = c(150, 500), level = c(20, 140), ...)
}

f_ramp <- function(...) {
  management_procedure("ramp", output = "f", biomass = c(150, 400), level = c(0.2, 0.7), ...)
}

revising <- function(ramp, ...) ramp(recruits = c(10, 30, 60), multiplier = c(0.3, 1, 1.6), ...)

hcr2 <- function() {
  management_procedure("ramp", output = "f", biomass = c(112.943, 337.448), level = c(0.085, 0.12))
}

expect_single_reference <- function(om, mp, n_sim = 35, seed = 11) {
  result <- run_mse(om, mp, n_sim, seed)
  reference <- single_reference(om, mp, n_sim, seed)
  future <- trajectories(result)
  limits <- catch_limits(result)
  by_replicate <- function(name, i = 1) {
    c(do.call(rbind, lapply(reference, function(year) as.matrix(year[[name]])[, i])))
  }
  ages <- as.integer(sub("catch_", "", grep("^catch_", names(future), value = TRUE)))
  found <- c(as.list(future), list(
    initial = fcoalesce(limits$tac_initial, limits$f_initial),
    limit = fcoalesce(limits$tac, limits$f)
  ))
  plain <- c(
    "biomass", "ssb", "recruits", "survey_biomass", "catch", "f", "harvest_capped", "initial",
    "limit", if (!is.null(om$settings$recruit_month)) "survey_recruits"
  )
  for (name in plain) expect_close(found[[name]], by_replicate(name), label = name)
  expect_close(
    unlist(found[c(aged("n", ages[ages > 0]), aged("catch", ages))], use.names = FALSE),
    unlist(c(
      Map(by_replicate, "n", which(ages > 0)), Map(by_replicate, "caught", seq_along(ages))
    )),
    label = "numbers at age"
  )
  invisible(result)
}
