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
  weigh_numbers(Filter(length, opening_numbers(p, ages)), p)$biomass
}

# The checks on the draws alone. `size` is the stock's usual biomass.
biology_checks <- function(p, ages, size) {
  pair <- function(name, other, usual) {
    ratio <- p[[name]] / p[[other]]
    words <- sprintf(c("`%s` is", "its `%s`"), c(name, other))
    scale_check(words[1], words[2], ratio[is.finite(ratio)], usual)
  }
  # Such a curve with an `sr_b` of nothing, or next to it, is meant to be flat.
  has_corner <- grepl("hockey|beverton", p$sr_curve) & p$sr_b > 0.001
  c(
    lapply(setdiff(ages, 0), function(age) {
      pair(aged("catch_weight", age), aged("weight", age), c(1 / 30, 30))
    }),
    list(
      pair("weight_0", "catch_weight_1", c(0, 3)),
      pair("catch_weight_0", "catch_weight_1", c(1 / 200, 3)),
      scale_check("`sr_b` is", "its biomass", (p$sr_b / size)[has_corner], c(1 / 500, Inf))
    )
  )
}

# One draw in another unit would not move a median. Each curve has its own `sr_a`.
warn_of_stray_draws <- function(p, stock) {
  middle <- function(x) stats::median(utils::head(x, 101))
  for (name in grep("^(n|weight|catch_weight)_[0-9]+$|^sr_a$", names(p), value = TRUE)) {
    usual <- if (name == "sr_a") stats::ave(p$sr_a, p$sr_curve, FUN = middle) else middle(p[[name]])
    stray <- which(p[[name]] > 300 * usual & usual > 0)
    if (length(stray) > 0) {
      cli::cli_warn(c(
        "The {stock} {.field {name}} of draw {p$draw[stray[1]]} is
         {signif((p[[name]] / usual)[stray[1]], 2)} times that of most draws.", units_hint
      ), class = "pelagicmse_scale")
    }
  }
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

is_off <- function(ratio) abs(log(ratio)) > log(history_tolerance)

# `row` is one year of the history, and each of `readings` has what the opening numbers make of its
# series. A series is doubted if it is far from them all, in a good part of the draws. One that is
# `open_ended` may be any amount larger.
warn_of_contradiction <- function(row, readings, stock, open_ended = character(), how = "") {
  for (name in intersect(names(readings[[1]]), names(row))) {
    values <- lapply(readings, `[[`, name)
    most <- if (name %in% open_ended) Inf else do.call(pmax, values)
    nearest <- pmin(pmax(row[[name]], do.call(pmin, values)), most)
    ratio <- (row[[name]] / nearest)[which(values[[1]] > 0)] # unless it was emptied on purpose
    # One history for all the draws can agree only with their middle.
    if (data.table::uniqueN(row[[name]]) == 1) ratio <- stats::median(ratio, na.rm = TRUE)
    if (isTRUE(mean(is_off(ratio), na.rm = TRUE) > 0.25)) {
      say_contradiction(name, row$year[1], stats::median(ratio, na.rm = TRUE), stock, how)
    }
  }
}

say_contradiction <- function(name, year, ratio, stock, how) {
  product <- c(
    biomass = "numbers x weight", ssb = "numbers x weight x maturity", recruits = "numbers"
  )[[name]]
  is_biased <- is_off(ratio)
  cli::cli_warn(c(
    "The history of {stock} disagrees with the opening {product}{how}.",
    x = if (is_biased) {
      "Its {.field {name}} in {year} is {plain_numbers(signif(ratio, 2))} times what they give."
    } else {
      "Its {.field {name}} in {year} is over a quarter off in many draws. Are these the same draws?"
    },
    i = if (name == "ssb" && is_biased && ratio < 1) females_hint,
    i = "Both must be of the same date, ages and sexes, or risk is judged by the wrong threshold."
  ), class = "pelagicmse_scale")
}

females_hint <- paste(
  "If {.field ssb} counts only females, as Stock Synthesis does with two sexes, halve",
  "{.field maturity}. Or else double {.field ssb}, and the spawners in the curve and the threshold."
)
