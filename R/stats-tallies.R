# Arithmetic on the engine's tallies.

over <- function(x, threshold) x / pmax(threshold, 1e-100)

# As kYearsInMask in src/core/run/performance.h.
years_in_mask <- 30L

# Each replicate's years below the threshold as bits, without so many years `before`.
years_after <- function(t, before) {
  mask <- as.integer(t[[joined("below", before %/% years_in_mask + 1L)]])
  bitwShiftR(mask, before %% years_in_mask)
}

# The bits of each number from 0 to 1023.
ten_bits <- outer(0:1023, 0:9, function(x, bit) x %/% 2^bit %% 2)

# The place of the year in which most replicates are below the threshold.
worst_year <- function(t, n_years) {
  which.max(vapply(seq.int(0L, n_years - 1L, 10L), FUN.VALUE = numeric(10), function(before) {
    patterns <- bitwAnd(years_after(t, before), 1023L)
    crossprod(ten_bits, as.double(tabulate(patterns + 1L, 1024)))
  }))
}

# 1 for the replicates that are below it in that year.
below_in_worst_year <- function(t, n_years) {
  as.double(bitwAnd(years_after(t, worst_year(t, n_years) - 1L), 1L))
}
