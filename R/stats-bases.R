# The model that each model of a grid is compared with.

check_bases <- function(bases, models, arg) {
  check_that(checkmate::check_character(
    bases, any.missing = FALSE, min.len = 1, names = "unique", null.ok = TRUE
  ), arg)
  for (name in c(names(bases), bases)) check_choice(name, models, arg)
  reached <- bases
  for (step in seq_along(bases)) {
    if (any(reached == names(bases), na.rm = TRUE)) {
      abort("In {.arg {arg}}, no model can be its own base, directly or through others.")
    }
    reached <- bases[reached]
  }
  bases
}

# How much a model looks like a robustness test: a weight of 0 says more than a scenario.
test_ranks <- function(grid) {
  2 * (grid$weights == 0) + vapply(models_of(grid), has_scenario, TRUE)
}

# The name of each model's base, under its own. It is that which is `stated`, or else the most like
# it among those that are less of a test or come earlier. So the first of those has none.
model_bases <- function(grid, stated = grid[["base"]]) {
  models <- models_of(grid)[order(test_ranks(grid) + 4 * names(grid$results) %in% names(stated))]
  bases <- vapply(rlang::set_names(seq_along(models), names(models))[-1], function(i) {
    distances <- vapply(models[seq_len(i - 1)], model_distance, 0, models[[i]])
    names(which.min(distances))
  }, "")
  bases[names(stated)] <- stated
  bases[intersect(names(grid$results), names(bases))]
}

# The number of inputs in which two models differ. Their structure outweighs all the rest.
model_distance <- function(a, b) {
  differing <- function(x, y) {
    sum(!vapply(union(names(x), names(y)), function(name) identical(x[[name]], y[[name]]), TRUE))
  }
  structure <- c("framework", "stocks", "start_year")
  1e4 * differing(a[structure], b[structure]) + differing(a$settings, b$settings) +
    differing(a$draws$parameters, b$draws$parameters) + !identical(a$known, b$known)
}

# The models that are tests of another: those with a stated base, a scenario or a weight of 0.
robustness_names <- function(grid) {
  tests <- c(names(grid[["base"]]), names(grid$results)[test_ranks(grid) > 0])
  intersect(names(model_bases(grid)), tests)
}
