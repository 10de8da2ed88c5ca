# The form that every reader of an assessment gives, and what is done to all of them alike.
#
# *Estimates* are a list in the source's own units:
# * `ages`, `years`, the `spawning` season, and any `f_ages` and `name`.
# * `at` has arrays of ages by years by seasons by draws: the numbers `n` as each season starts,
#   that season's `f` and `m`, and the other traits of `at_age`.
# * `stated` has the source's own `ssb` and `catch`, as matrices of years by draws. `catch` is NA
#   for a year that is not over. Any `observed` catch differs from the fitted one. If that is all
#   that the source has, `summed` is the same from its catch at age. If its `ssb` is only a formula
#   on the arrays, any total `biomass` stands in as a check.
# * `units` are those of its `numbers` and `weight`, and `notes` are sentences for the user.
# * Any `curve` is its own Beverton-Holt `recruitment`, with the attribute `steepness`.
# * Any `next_recruits` are those that it has estimated for the year after its last.
# * Any `sample(n)` gives draws of the last year's `n` and `f`, as matrices of ages by draws.

refuse_feature <- function(label, feature, hint = NULL) {
  abort(
    c("{label} has {feature}, which a model cannot represent.", i = hint),
    class = "pelagicmse_unrepresentable"
  )
}

estimate_arrays <- c(
  "n", "f", "m", "weight", "catch_weight", "maturity", "f_before_spawning", "m_before_spawning"
)

usual_units <- c(numbers = "thousands", weight = "kg")

# The units of a source that states none, with a note if the user has not either.
assumed_units <- function(units) {
  assumed <- usual_units[setdiff(names(usual_units), names(units))]
  list(units = c(units, assumed), notes = if (length(assumed) > 0) {
    sprintf("It does not state its units, which are taken to be %s.", listed(assumed))
  })
}

add_up <- function(parts, f) Reduce(`+`, lapply(parts, f))

# Each of the `fleets` has its `f`, and other traits that become their means by F.
one_fleet <- function(fleets) {
  f <- add_up(fleets, function(x) x$f)
  traits <- rlang::set_names(setdiff(names(fleets[[1]]), "f"))
  c(list(f = f), lapply(traits, function(name) {
    plain <- add_up(fleets, function(x) x[[name]]) / length(fleets)
    ratio_or(add_up(fleets, function(x) ifelse(x$f > 0, x$f * x[[name]], 0)), f, plain)
  }))
}

fleets_note <- function(n) {
  if (n > 1) sprintf("Its %d fleets are combined into one, which keeps their balance of F.", n)
}

discards_note <- "Its discards are combined with the landings, so every catch limit covers both."

caught_numbers <- function(at) at$n * ratio_or(at$f, at$f + at$m) * -expm1(-at$f - at$m)

spawning_mass <- function(at) {
  survival <- exp(-at$f * at$f_before_spawning - at$m * at$m_before_spawning)
  at$n * at$weight * at$maturity * survival
}

# Sexes or growth patterns as one fish, with the same survivors, catch and spawners.
one_fish <- function(groups) {
  if (length(groups) == 1) {
    return(groups[[1]])
  }
  total <- function(f) add_up(groups, function(x) ifelse(x$n > 0, f(x), 0))
  n <- total(function(x) x$n)
  mean_of <- function(name) ratio_or(total(function(x) x$n * x[[name]]), n)
  z <- -log(ratio_or(total(function(x) x$n * exp(-x$f - x$m)), n, 1))
  caught <- total(caught_numbers)
  f <- z * ratio_or(caught, n * -expm1(-z))
  mass <- total(function(x) caught_numbers(x) * x$catch_weight)
  at <- c(
    list(n = n, f = f, m = pmax(z - f, 0), catch_weight = ratio_or(mass, caught), maturity = 1),
    lapply(rlang::set_names(c("weight", spawning_shares)), mean_of)
  )
  with_whole_maturity(
    replace(at, "maturity", list(ratio_or(total(spawning_mass), spawning_mass(at))))
  )
}

# Fish that grow before they spawn can then weigh more than they did as the season started. They
# have that weight throughout it.
with_whole_maturity <- function(at) {
  growth <- pmax(at$maturity, 1, na.rm = TRUE)
  replace(at, c("weight", "maturity"), list(at$weight * growth, at$maturity / growth))
}

in_year <- function(x, i) x[, i, , , drop = FALSE]

# In our units, with ages from 0 or 1, and years up to the `opening` one at most. It adds the season
# of the recruits' `entry`, and their `lag`.
tidy_estimates <- function(x) {
  last <- max(which(!is.na(x$stated$catch[, 1])), 0)
  if (last == 0) abort("{x$label} has no year with an estimated catch.")
  if (any(diff(x$years) != 1) || any(diff(x$ages) != 1)) {
    abort("{x$label} must have every year and age, but has {year_span(x$years)} and ages
           {year_span(x$ages)}.")
  }
  if (max(x$ages) > oldest_allowed || dim(x$at$n)[3] > most_seasons) {
    refuse_feature(x$label, paste("ages over", oldest_allowed, "or over", most_seasons, "seasons"))
  }
  has_next <- last < length(x$years) && !anyNA(x$at$n[-1, last + 1, 1, ])
  kept <- seq_len(last + has_next)
  x$opening <- x$years[last] + 1
  x$years <- x$years[kept]
  x$at <- lapply(x$at, in_year, kept)
  x$stated <- lapply(x$stated, function(values) values[kept, , drop = FALSE])
  x <- with_young_ages(with_entry(in_package_units(x), last))
  spawns_late <- any(vapply(x$at[spawning_shares], function(share) {
    any(share[, , x$spawning, ] > 0, na.rm = TRUE)
  }, NA))
  # An assessment's fish of age 1 are always from last year's spawning.
  x$lag <- as.integer(min(1, usual_recruit_lag(x$ages[1], x$spawning + spawns_late / 2, x$entry)))
  if (x$lag == 0) x$at$maturity[1, , , ] <- 0
  if (x$lag == 1 && x$ages[1] == 0) {
    x$notes <- c(x$notes, "Age 0 enters before spawning, so its parents are last year's spawners.")
  }
  x
}

in_package_units <- function(x) {
  powers <- c(unit_power(x$units[["numbers"]], "numbers") - 9, unit_power(x$units[["weight"]], ""))
  x$scale <- 10^powers[1]
  x$at$n <- x$at$n * x$scale
  for (name in c("weight", "catch_weight")) x$at[[name]] <- x$at[[name]] * 10^powers[2]
  x$stated <- lapply(x$stated, `*`, 10^sum(powers))
  if (!is.null(x$curve)) {
    x$curve[c("sr_a", "sr_b")] <- list(x$curve$sr_a * x$scale, x$curve$sr_b * 10^sum(powers))
  }
  heaviest <- max(x$at$weight, 0, na.rm = TRUE)
  largest <- stats::median(x$stated$ssb, na.rm = TRUE)
  if (heaviest < 0.5 || heaviest > 1e6 || isTRUE(largest > kilotonne_limits[["biomass"]])) {
    abort(c(
      "{x$label}: in {x$units[['numbers']]} and {x$units[['weight']]}, its heaviest fish weighs
       {signif(heaviest, 3)} g and its spawners {signif(largest, 3)} kt.",
      i = "Give its real {.arg units}."
    ))
  }
  x
}

# Ages that never have fish are dropped. Before they enter, the recruits have no traits.
with_entry <- function(x, last) {
  has_fish <- apply(in_year(x$at$n, seq_len(last)) > 0, c(1, 3), any, na.rm = TRUE)
  kept <- cumsum(rowSums(has_fish)) > 0
  if (sum(kept) < 2) abort("{x$label} has no estimates of the numbers at age.")
  x$ages <- x$ages[kept]
  x$at <- lapply(x$at, function(values) values[kept, , , , drop = FALSE])
  x$entry <- which(has_fish[kept, , drop = FALSE][1, ])[1]
  for (name in names(x$at)) x$at[[name]][1, , seq_len(x$entry - 1), ] <- 0
  young <- lapply(x$at[c("n", "f", "m")], function(values) values[1, last, , 1])
  later <- seq_along(young$n)[-seq_len(x$entry)]
  if (any(young$n[later] > 1.01 * (young$n * exp(-young$f - young$m))[later - 1], na.rm = TRUE)) {
    refuse_feature(x$label, "recruits that enter in several seasons")
  }
  x
}

# Fish that recruit at age 2 or later wait from age 1, with no weight or mortality.
with_young_ages <- function(x) {
  added <- max(x$ages[1] - 1, 0)
  if (added == 0) {
    return(x)
  }
  if (x$entry > 1) refuse_feature(x$label, "recruits over age 1 that enter within the year")
  rows <- c(rep(1, added), seq_along(x$ages))
  at <- lapply(x$at, function(values) {
    replace(values[rows, , , , drop = FALSE], seq_along(rows) <= added, 0)
  })
  for (age in seq_len(added)) {
    later <- match(x$years + x$ages[1] - age, x$years)
    at$n[age, , , ] <- x$at$n[1, later, rep(1, dim(at$n)[3]), ]
  }
  note <- sprintf(
    "Its fish recruit at age %d. The model has the same recruits from age 1, with no weight or %s",
    as.integer(x$ages[1]), "mortality until then."
  )
  replace(x, c("at", "ages", "notes"), list(at, seq_len(max(x$ages)), c(x$notes, note)))
}
