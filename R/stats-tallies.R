# Arithmetic on the engine's tallies.

over <- function(x, threshold) x / pmax(threshold, 1e-100)

# As kYearsInMask in src/core/run/performance.h.
years_in_mask <- 30

# The bits of each number from 0 to 1023.
ten_bits <- outer(0:1023, 0:9, function(x, bit) x %/% 2^bit %% 2)

# The place of the year in which most replicates are below the threshold.
worst_year <- function(t, n_years) {
  which.max(vapply(seq(0, n_years - 1, 10), FUN.VALUE = numeric(10), function(first) {
    mask <- t[[joined("below", first %/% years_in_mask + 1)]]
    patterns <- bitwAnd(bitwShiftR(mask, first %% years_in_mask), 1023L)
    c(tabulate(patterns + 1L, 1024) %*% ten_bits)
  }))
}

# 1 for the replicates that are below it in that year.
below_in_worst_year <- function(t, n_years) {
  before <- worst_year(t, n_years) - 1
  mask <- t[[joined("below", before %/% years_in_mask + 1)]]
  as.double(bitwAnd(bitwShiftR(mask, before %% years_in_mask), 1L))
}
