# One stock from known values, by a plain R population that shares no code with the assessment. It
# has two half-years and ages 0 to 4+, and spawns as the second half starts, when age 0 enters. A
# seine selects by age and a trawl by length, and their F is given, so nothing is solved for.
known_stock <- list(
  m = c(1, 0.7, 0.6, 0.5, 0.5), l_infinity = 20, k = 0.7, t0 = -0.2, spread = c(1.5, 1.3, 1.1),
  ageing_sd = c(0.1, 0.2, 0.3, 0.4, 0.5), q = c(acoustic = 0.8, eggs = 1.2, young = 0.3)
)

# With a `size`, the samples are drawn at random and the indices have errors. Without, all is exact.
simulate_stock <- function(years = 2001:2020, size = NULL) {
  v <- known_stock
  edges <- seq(4, 23)
  lengths <- c(3.5, edges + 0.5)
  # Lengths by ages, at a fraction `time` of the year.
  key <- function(time) {
    mean <- v$l_infinity * (1 - exp(-v$k * (0:4 + time - v$t0)))
    mapply(function(...) diff(c(0, stats::pnorm(edges, ...), 1)), mean, v$spread[c(1:3, 3, 3)])
  }
  misread <- sapply(0:4, function(a) diff(c(0, stats::pnorm(1:4, a + 0.5, v$ageing_sd[a + 1]), 1)))
  at_age <- data.frame(
    age = 0:4, m = v$m, weight = c(2, 15, 35, 50, 60), catch_weight = c(6, 24, 42, 55, 62),
    maturity = c(0, 0.6, 1, 1, 1)
  )
  seen <- function(x) if (is.null(size)) x else c(stats::rmultinom(1, size, x))
  error <- function() if (is.null(size)) 1 else stats::rlnorm(1, 0, 0.2)
  recruits <- 20 * exp(0.5 * stats::rnorm(length(years)))
  n <- c(0, 12, 5, 2, 1.5)
  parts <- list()
  add <- function(name, ...) parts[[name]] <<- rbind(parts[[name]], data.table(...), fill = TRUE)
  for (year in years) {
    add("truth", year, biomass = sum(n * at_age$weight))
    seine_ages <- 0
    for (season in 1:2) {
      if (season == 2) {
        add("spawners", year, ssb = sum(n * at_age$weight * at_age$maturity))
        n[1] <- recruits[year == years]
      }
      at_length <- key(season / 2 - 0.25) * stats::plogis(lengths, 14, 1.2)
      effort <- 1 + 0.8 * sin(year / 3)
      f_seine <- 0.15 * effort * stats::plogis(0:4, if (year < 2011) 1.2 else 0.6, 0.4)
      f_trawl <- c(0.2, 0)[season] * effort * colSums(at_length)
      z <- v$m / 2 + f_seine + f_trawl
      mean_n <- n * (1 - exp(-z)) / z
      add(
        "catch", year, season, fleet = "seine", catch = sum(f_seine * mean_n * at_age$catch_weight)
      )
      add("catch", year, season, fleet = "trawl", numbers = sum(f_trawl * mean_n))
      seine_ages <- seine_ages + f_seine * mean_n
      if (season == 1) {
        add(
          "lengths", year, season,
          fleet = "trawl", length = lengths - 0.5, number = seen(c(at_length %*% mean_n))
        )
        spring <- n * exp(-0.6 * z)
        add("ages", year, fleet = "acoustic", age = 0:4, number = seen(c(misread %*% spring)))
        add(
          "indices", year,
          survey = "acoustic", timing = 0.3, min_age = 1,
          biomass = v$q[["acoustic"]] * sum(spring * at_age$weight) * error()
        )
      } else {
        add(
          "indices", year,
          survey = "young", timing = 0.75, min_age = 0, max_age = 0,
          numbers = v$q[["young"]] * n[1] * exp(-z[1] / 2) * error()
        )
      }
      n <- n * exp(-z)
    }
    add("ages", year, fleet = "seine", age = 0:4, number = seen(c(misread %*% seine_ages)))
    add(
      "indices", year, survey = "eggs",
      ssb = v$q[["eggs"]] * utils::tail(parts$spawners$ssb, 1) * error()
    )
    n <- c(0, n[1:3], n[4] + n[5])
  }
  sized <- function(x) data.table(x, sample_size = size %||% 1e4)
  list(
    truth = data.table(parts$truth, ssb = parts$spawners$ssb, recruits), next_numbers = n,
    tables = list(
      catch = parts$catch,
      indices = data.table(parts$indices, sd_log = if (is.null(size)) 0.01 else 0.2),
      ages = sized(parts$ages), lengths = sized(parts$lengths), at_age = at_age,
      ageing_error = data.frame(age = 0:4, sd = v$ageing_sd)
    )
  )
}

stock_data_of <- function(tables, ...) {
  do.call(fishery_data, c("single_stock", replace(tables, names(list(...)), list(...))))
}

# The model that made such data.
fit_known_stock <- function(data, ..., parameters = list(sigma_r = 0.5), n_draws = 0) {
  condition_om(
    "single_stock",
    data = data, n_draws = n_draws, spawning_season = 2, recruit_season = 2,
    parameters = parameters,
    selectivity = list(seine = list(blocks = 2011), acoustic = "flat"), ...
  )
}
