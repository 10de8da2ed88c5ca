# Numbers in the wrong unit, left as logs or counted on another basis pass every check of a single
# column. They do not pass a comparison with the rest of the stock. Here `p` has the draws of one
# stock, and `past` their history.

# `ratio` is `what` over `against`, and its median should lie between the two numbers in `usual`.
scale_check <- function(what, against, ratio, usual) mget(names(formals()))

# Returns whether it has warned.
warn_if_unusual <- function(check, stock) {
  ratio <- stats::median(check$ratio, na.rm = TRUE)
  # A stock that was emptied on purpose has no wrong unit.
  is_unusual <- isTRUE(ratio > 0) && findInterval(ratio, check$usual) != 1
  if (is_unusual) {
    cli::cli_warn(c(
      "The {stock} {check$what} {plain_numbers(signif(ratio, 2))} times {check$against}.",
      units_hint
    ), class = "pelagicmse_scale")
  }
  is_unusual
}

# Of the opening numbers as given, in kt.
opening_biomass <- function(p, ages) {
  Reduce(`+`, lapply(ages, function(age) (p[[aged("n", age)]] %||% 0) * p[[aged("weight", age)]]))
}

weight_checks <- function(p, ages) {
  lapply(setdiff(ages, 0), function(age) {
    names <- aged(c("catch_weight", "weight"), age)
    ratio <- p[[names[1]]] / p[[names[2]]]
    scale_check(
      sprintf("`%s` is", names[1]), sprintf("its `%s`", names[2]), ratio[is.finite(ratio)],
      c(1 / 30, 30)
    )
  })
}

# Judges each year's mean over the draws, on the log scale.
warn_of_history_sizes <- function(past, yardsticks, stock) {
  years <- sort(unique(past$year))
  means <- lapply(as.list(past)[names(past) %in% names(yardsticks)], function(x) {
    exp(c(rowsum(log(x), past$year)) * length(years) / length(x))
  })
  warn_of_sizes(means, yardsticks, function(name, rows) {
    paste0("The history of ", stock, ", ", name, " in ", year_span(years[rows]))
  })
}

# The `biomass` and `ssb` of these `numbers`, which are a list named by age.
weigh_numbers <- function(numbers, p, weights = "weight") {
  of <- function(family, age) fcoalesce(as.double(p[[aged(family, age)]] %||% NA), 0)
  masses <- Map(function(n, age) n * of(weights, age), numbers, names(numbers))
  mature <- Map(function(mass, age) mass * of("maturity", age), masses, names(numbers))
  list(biomass = Reduce(`+`, masses), ssb = Reduce(`+`, mature))
}

opening_numbers <- function(p, ages) rlang::set_names(as.list(p)[aged("n", ages)], ages)

# A history is often made with each year's own weights, and a model with their means.
history_tolerance <- 1.25

# `row` is one year of the history, and each of `readings` has what the opening numbers make of its
# series. A series is doubted if it is far from them all, in a good part of the draws. One that is
# `open_ended` may be any amount larger.
warn_of_contradiction <- function(row, readings, stock, open_ended = character(), how = "") {
  for (name in intersect(names(readings[[1]]), names(row))) {
    values <- lapply(readings, `[[`, name)
    most <- if (name %in% open_ended) Inf else do.call(pmax, values)
    nearest <- pmin(pmax(row[[name]], do.call(pmin, values)), most)
    ratio <- (row[[name]] / nearest)[which(nearest > 0)]
    is_off <- abs(log(ratio)) > log(history_tolerance)
    if (isTRUE(mean(is_off, na.rm = TRUE) > 0.25)) {
      say_contradiction(name, row$year[1], stats::median(ratio, na.rm = TRUE), stock, how)
    }
  }
}

say_contradiction <- function(name, year, ratio, stock, how) {
  product <- c(
    biomass = "numbers x weight", ssb = "numbers x weight x maturity", recruits = "numbers"
  )[[name]]
  is_biased <- abs(log(ratio)) > log(history_tolerance)
  cli::cli_warn(c(
    "The history of {stock} disagrees with the opening {product}{how}.",
    x = if (is_biased) {
      "Its {.field {name}} in {year} is {plain_numbers(signif(ratio, 2))} times what they give."
    } else {
      "Its {.field {name}} in {year} is over a quarter off in many draws. Are these the same draws?"
    },
    i = if (name == "ssb") females_hint,
    i = "Both must be of the same date, ages and sexes, or risk is judged by the wrong threshold."
  ), class = c("pelagicmse_contradiction", "pelagicmse_scale"))
}

females_hint <- paste(
  "If {.field ssb} counts only females, as Stock Synthesis does with two sexes, halve",
  "{.field maturity}. Or double it, and any spawning biomass in the curve and the threshold."
)
