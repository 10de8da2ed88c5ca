# Numbers in the wrong unit, or left as logs, pass every check of a single column. They do not pass
# a comparison with the rest of the stock.

# `ratio` is `what` over `against`, and its median should lie between the two numbers in `usual`.
scale_check <- function(what, against, ratio, usual) mget(names(formals()))

warn_if_unusual <- function(check, stock) {
  ratio <- stats::median(check$ratio, na.rm = TRUE)
  # A stock that was emptied on purpose has no wrong unit.
  if (isTRUE(ratio > 0) && findInterval(ratio, check$usual) != 1) {
    cli::cli_warn(c(
      "The {stock} {check$what} {plain_numbers(signif(ratio, 2))} times {check$against}.",
      i = "Numbers of fish must be in billions, not millions, and biomass in thousand tonnes.
           Neither may be a log. {.code data_source(units = )} converts them."
    ), class = "pelagicmse_scale")
  }
}

# Of the opening numbers as given, in kt.
opening_biomass <- function(p, ages) {
  Reduce(`+`, lapply(ages, function(age) (p[[aged("n", age)]] %||% 0) * p[[aged("weight", age)]]))
}
