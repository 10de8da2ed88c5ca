# The shape of a rule: its advice on made-up observations, for a plot or the explorer.

# The `data` of the panels that the fishery describes, with the `y` label, any `legend` and the
# `caption`. `given` has the observations that a user holds at other values, `om` is any model, and
# a `detail` below 1 takes fewer points.
rule_shape <- function(mp, fishery, given = list(), om = NULL, detail = 1) {
  shape <- fishery$views$rule_shape(mp, given, om, detail)
  mp <- shape[["mp"]] %||% mp
  advice <- lapply(shape$panels, function(panel) {
    cases <- panel$cases
    # A user's rule may divide by a survey, which is never quite 0.
    surveys <- if (mp$rule == "custom") intersect(names(fishery$memory$missable), names(cases))
    cases[surveys] <- lapply(cases[surveys], pmax, 1e-9)
    withr::with_seed(1, any_scale(suppressMessages(
      recommend_tac(
        mp, cases, panel$stage, panel$history %||% steady_history, fishery$name, shape[["om"]]
      )
    )))
  })
  limits <- Map(function(panel, x) {
    Find(function(name) !anyNA(x[[name]]), panel$limits)
  }, shape$panels, advice)
  is_recalled <- any(vapply(advice, function(x) attr(x, "advice")$past$is_recalled, TRUE))
  list(
    data = rbindlist(Map(function(panel, x, limit) {
      data.table(
        title = panel$title, against = panel$against, survey = panel$cases[[panel$survey]],
        previous = panel$series, tac = x[[limit]]
      )
    }, shape$panels, advice, limits)),
    y = if (fishery$rules$limits[limits[[1]], "unit"] == "kt") "TAC (kt)" else "Fishing mortality",
    x = shape$x %||% "Survey estimate", legend = shape$legend,
    caption = c(
      shape$caption(limits[[1]]), if (is_recalled) "Earlier years are taken to be like this one."
    )
  )
}

# The observations at which a rule is drawn: the `usual` ones, but for those that are `given`.
held_values <- function(usual, given) {
  check_names(given, names(usual), "autoplot()")
  replace(usual, names(given), Map(check_number, given, arg = names(given)))
}
