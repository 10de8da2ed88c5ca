# Selectivity. A model's `gears` are its fleets and surveys. They have a list of `curves`, and a
# `schedule` with a column for each gear that says which curve it has in each season of each year.

# In the order of SelectivityForm in inst/tmb/selectivity.h.
selectivity_forms <- c("flat", "logistic", "dome", "by_age", "hump_and_logistic")

# One curve of a `gear`, which is `by` "age" or "length". `labels` are those of its parameters, in
# the order that its `form` reads them. It meets the ages, from 0, that are marked `is_met`, and no
# fish over the `longest` length. It holds from a `year` on, and in one `season` or in all.
selectivity_curve <- function(gear, form, by, labels, is_met, longest = Inf, year = NA,
                              season = NA) {
  mget(names(formals()))
}

# The parameters of a logistic or a dome, whose labels have this `index`. `start` is about where the
# curve rises, within `range`, and `width` is about how fast.
curve_parameters <- function(form, index, start, range, width, part = "prior_parameters") {
  position <- function(name, x) parameter(name, x, range, index = index, vague = TRUE)
  spread <- function(name, x) lognormal_parameter(name, x, 1, index = index, part = part)
  switch(form,
    logistic = rbind(position("midpoint", start), spread("width", width)),
    dome = rbind(
      position("peak", min(start + 2 * width, range[2])), spread("left_width", 2 * width),
      spread("right_width", 6 * width)
    )
  )
}

# The height of each curve at each age or length that it depends on. A survey of spawners, or of
# one age, has none.
selectivity_table <- function(model, report) {
  spawners <- model$surveys$survey[model$surveys[["measure"]] == "ssb"]
  shown <- which(vapply(model$gears$curves, function(curve) {
    !curve$gear %in% spawners && (sum(curve$is_met) > 1 || curve$by == "length")
  }, TRUE))
  rbindlist(Map(function(curve, i) {
    ages <- seq_along(curve$is_met) - 1
    is_length <- curve$by == "length"
    columns <- if (is_length) length(ages) + seq_along(model$growth$middles) else ages + 1
    data.table(
      stock = model$stocks, fleet = curve$gear, from_year = as.integer(curve$year),
      season = as.integer(curve$season), age = if (is_length) NA_real_ else ages,
      length = if (is_length) model$growth$middles else NA_real_,
      selectivity = report$selectivity[i, columns]
    )
  }, model$gears$curves[shown], shown))
}
