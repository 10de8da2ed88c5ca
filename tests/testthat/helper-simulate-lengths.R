# Sardine data from the values of the assessment paper's Table 4, by a plain R population that
# shares no code with the assessment. It follows lengths in millimetres, and every age has its own
# year class's t0. The table's t0 is illegible and its small-fish peak has no unit, so those are
# -0.1 and 10 cm. Its midpoints, 0.6 to 1.1, are read as shares of the greatest length.
table_4 <- list(
  a = 30.8, b = 165.4, peak = 91.2, sigma = 0.4, sigma_peak = 0.98, s_cor = 0.41, coverage = 0.66,
  first_numbers = c(1.35, 3.77), l_infinity = 19.1, kappa = 1.4, t0 = -0.1,
  spread = c(2.4, 1.8, 1.3, 1.3, 1.3, 1.3), s50 = 9.5, delta = 0.88, chi = 0.07, hump_peak = 10,
  hump_variance = 7, width = 1.18, midpoints = c(0.6, 1.1)
)

# `size` is that of each sample, and `bin` the width of its bins. `harvest` is the share of fully
# selected fish that each quarter takes. `at_length(year, length)` gives weight and maturity.
simulate_lengths <- function(years = 1984:2015, size = c(november = 50, commercial = 25), bin = 0.5,
                             at_length = NULL, harvest = 0.05) {
  v <- table_4
  l <- seq(-9.95, 34.95, 0.1)
  at_length <- at_length %||% function(year, length) {
    list(weight = 0.0126 * pmax(length, 0)^3, maturity = stats::plogis(length, 17.4, 0.95))
  }
  ar <- function(n, rho) c(stats::arima.sim(list(ar = rho), n, sd = sqrt(1 - rho^2), n.start = 30))
  cohorts <- (years[1] - 6):max(years)
  t0 <- v$t0 + 0.15 * ar(length(cohorts), 0.5)
  residuals <- ar(length(cohorts), v$s_cor)
  midpoints <- matrix(v$l_infinity * stats::runif(16, v$midpoints[1], v$midpoints[2]), 4)
  # Lengths by ages, `time` after the November of `year`.
  key <- function(year, time) {
    mean <- v$l_infinity * (1 - exp(-v$kappa * (0:5 + time - t0[match(year - 0:5, cohorts)])))
    x <- mapply(stats::dnorm, mean = mean, sd = v$spread, MoreArgs = list(x = l))
    sweep(x, 2, colSums(x), `/`)
  }
  sample_of <- function(numbers, fleet, year, quarter, ...) {
    edges <- seq(5, 23, bin)
    shares <- tapply(numbers, pmax(1, findInterval(l, edges)), sum)
    data.table(
      year, fleet, quarter,
      length = edges, sample_size = size[[fleet]], ...,
      number = c(stats::rmultinom(1, size[[fleet]], shares))
    )
  }
  m <- c(1, rep(0.8, 5))
  n <- c(v$first_numbers, 0, 0, 0, 0)
  k_november <- stats::rlnorm(1, log(0.75), 0.094)
  rows <- samples <- list()
  for (year in years) {
    weight <- at_length(year - 1, l)$weight
    caught <- c(directed = 0, small = 0)
    for (quarter in 1:4) {
      if (quarter == 3) may <- n[1] * exp(-m[1] * 0.5 / 12)
      fish <- sweep(key(year - 1, (quarter - 0.5) / 4), 2, n * exp(-m / 8), `*`)
      small <- fish * (l < 14) * c(0, 0.01, 0.01, 0)[quarter]
      midpoint <- midpoints[findInterval(year, c(0, 1987, 1998, 2002)), quarter]
      selectivity <- v$chi * exp(-(l - v$hump_peak)^2 / v$hump_variance) +
        stats::plogis(l, midpoint, v$width)
      taken <- (fish - small) * harvest * selectivity
      tonnage <- c(sum(taken * weight), sum(small * weight))
      if (quarter == 2) early <- sum(small[, 1] + taken[, 1])
      samples <- c(samples, list(sample_of(
        rowSums(taken), "commercial", year, quarter,
        catch = tonnage[1], bycatch = tonnage[2]
      )))
      caught <- caught + tonnage
      n <- colSums(fish - small - taken) * exp(-m / 8)
    }
    n <- c(0, n[1:4], n[5] + n[6])
    now <- at_length(year, l)
    lengths <- key(year, 0)
    ssb <- sum(lengths %*% n * now$weight * now$maturity)
    is_peak <- year %in% 2000:2004
    sigma <- if (is_peak) v$sigma_peak else v$sigma
    n[1] <- (if (is_peak) v$peak else v$a * min(1, ssb / v$b)) *
      exp(sigma * residuals[match(year, cohorts)] - sigma^2 / 2)
    trawled <- c(lengths %*% n) * stats::plogis(l, v$s50, v$delta)
    samples <- c(samples, list(sample_of(trawled, "november", year, NA)))
    rows <- c(rows, list(list(
      year = year, stock = "sardine", biomass = sum(lengths %*% n * now$weight), ssb = ssb,
      recruits = n[1], may = may, early = early, total = sum(caught), directed = caught[[1]]
    )))
  }
  truth <- rbindlist(rows)
  noise <- function(cv) k_november * stats::rlnorm(length(years), 0, sqrt(cv^2 + 0.227))
  keys <- truth[, c("year", "stock")]
  lengths <- rbindlist(samples, fill = TRUE)
  list(truth = truth, k_november = k_november, lengths = lengths, tables = list(
    november = data.table(keys, biomass = truth$biomass * noise(0.25), cv = 0.25),
    recruit = data.table(
      keys,
      recruits = v$coverage * truth$may * noise(0.3), cv = 0.3, survey_start = 0.5,
      catch_before_survey = truth$early
    ),
    catch = truth[, c("year", "stock", "total", "directed")]
  ))
}

# The simulated sardine beside the public anchovy. A rare boom is larger than fishery_data() would
# believe, so only the tables in `...` go through its checks.
with_simulated <- function(simulated, ...) {
  data <- fishery_data(...)
  replace(data, names(simulated$tables), Map(function(own, public) {
    rbind(rows_of(public, stock = "anchovy"), own, fill = TRUE)
  }, simulated$tables, data[names(simulated$tables)]))
}
