# Philox4x32-10 in plain R, and the random numbers that it gives each process.

halves <- function(x) list(high = x %/% 65536, low = x %% 65536)

xor32 <- function(a, b) {
  a <- halves(a)
  b <- halves(b)
  65536 * bitwXor(a$high, b$high) + bitwXor(a$low, b$low)
}

multiply32 <- function(x, factor) {
  x <- halves(x)
  upper <- halves(x$high * factor)
  lower <- x$low * factor + upper$low * 65536
  list(high = upper$high + lower %/% 2^32, low = lower %% 2^32)
}

philox <- function(counter, key) {
  x <- as.list(counter)
  for (round in 1:10) {
    first <- multiply32(x[[1]], 0xD2511F53)
    second <- multiply32(x[[3]], 0xCD9E8D57)
    x <- list(
      xor32(xor32(second$high, x[[2]]), key[1]), second$low,
      xor32(xor32(first$high, x[[4]]), key[2]), first$low
    )
    key <- (key + c(0x9E3779B9, 0xBB67AE85)) %% 2^32
  }
  x
}

stream_uniforms <- function(seed, sims, year, stream) {
  lapply(philox(list(sims, year, stream, 0), c(seed, 0)), function(x) (x + 0.5) / 2^32)
}

stream_normals <- function(...) {
  u <- stream_uniforms(...)
  pair <- function(u, v) lapply(c(cos, sin), function(f) sqrt(-2 * log(u)) * f(2 * pi * (v - 0.5)))
  c(pair(u[[1]], u[[2]]), pair(u[[3]], u[[4]]))
}

year_randoms <- function(seed, sims, year) {
  uniform <- function(stream) stream_uniforms(seed, sims, year, stream)
  normal <- function(stream) stream_normals(seed, sims, year, stream)
  stats::setNames(
    c(normal(0), normal(1), normal(2), normal(3)[1:2], uniform(3)[3:4], normal(4), uniform(5)[1]),
    c(
      "recruitment_west", "recruitment_anchovy", "november_west", "november_anchovy",
      "recruit_west", "recruit_anchovy", "janmay", "may", "jun", "jul", "aug", "sep", "octdec",
      "share", "small", "peak", "recruitment_south", "november_south", "recruit_south", "move",
      "pick"
    )
  )
}

# One list for each November of the projection, named by year.
reference_randoms <- function(om, n_sim, seed) {
  years <- om$start_year + 0:(om$settings$lead_in + om$settings$horizon)
  lapply(stats::setNames(years, years), year_randoms, seed = seed, sims = seq_len(n_sim))
}
