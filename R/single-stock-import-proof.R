# Whether the package's own forecast gives an assessment's last spawning biomass and catch.

# A row for each `figure` and `year`, with `ours` and the `source`'s. An `observed` catch is only
# shown, as no assessment fits it exactly.
prove_import <- function(x) {
  last <- match(x$opening - 1, x$years)
  found <- forecast_of_year(x, last)
  stated <- lapply(x$stated, function(values) values[, 1])
  row <- function(figure, i, ours, source) data.frame(figure, year = x$years[i], ours, source)
  is_summed <- !is.null(stated$summed) && !is_within(found$catch, stated$catch[last], 0.01)
  observed <- if (is_summed) stated$catch[last] else stated$observed[last]
  proof <- rbind(
    row("ssb", last, found$ssb, stated$ssb[last]),
    if (!is.na(stated$ssb[last + 1])) {
      row("ssb", last + 1, forecast_of_year(x, last + 1)$ssb, stated$ssb[last + 1])
    },
    row("catch", last, if (is_summed) stated$summed[last] else found$catch, stated$catch[last]),
    if (!is.null(observed)) row("observed", last, found$catch, observed)
  )
  # If only sums were compared, the fitted catch must still be in the same units as the observed.
  is_near <- ifelse(
    proof$figure == "observed", !is_summed | abs(log(proof$ours / proof$source)) < log(3),
    is_within(proof$ours, proof$source, 0.01)
  )
  if (!isTRUE(all(is_near))) {
    abort(class = "pelagicmse_unproven", c(
      "{x$label} cannot be imported, as its own totals do not follow from its values at age.",
      rlang::set_names(verbatim(proof_words(proof)), ifelse(is_near %in% TRUE, "v", "x")),
      i = x$advice %||% "It may have been edited, or have a feature that the package lacks."
    ))
  }
  proof
}

is_within <- function(ours, theirs, share) (abs(ours - theirs) <= share * theirs + 1e-9) %in% TRUE

# The `ssb` and `catch` of year `i`, from a model that opens in it. A year that is not over has the
# last one's value for whatever it lacks.
forecast_of_year <- function(x, i) {
  x$at <- lapply(x$at, function(values) values[, , , 1, drop = FALSE])
  if (x$years[i] == x$opening) {
    for (name in setdiff(names(x$at), "n")) {
      x$at[[name]][, i, , ] <- fcoalesce(c(x$at[[name]][, i, , ]), c(x$at[[name]][, i - 1, , ]))
    }
  }
  f <- max(apply(in_year(x$at$f, i), 1, sum))
  if (isTRUE(f == 0)) x$at$f[-1, i, , ] <- 1
  x$f_ages <- NULL
  numbers <- numbers_in(x, i)
  is_unseen <- is.na(numbers) & cumsum(!is.na(numbers)) == 0
  numbers[is_unseen] <- 0
  check_estimates(array(numbers, c(length(numbers), 1)), "n", x$years[i], x)
  traits <- imported_traits(x, x$years[i], x$years[i], FALSE)
  draws <- new_draws(
    draws_table(x, numbers, traits, x$years[i]), data.table(), "the proof",
    fishery = "single_stock", assumptions = imported_settings(x)
  )
  om <- in_silence(operating_model(
    "single_stock",
    draws = draws, recruitment = flat_curve, threshold = 1, max_f = 20
  ))
  in_silence(catch_options(om, f = f, recruits = 0))
}

proof_words <- function(proof) {
  kt <- function(x) vapply(signif(x, 6), plain_numbers, "")
  gap <- sprintf("%+.2f%%", round(100 * (ratio_or(proof$ours, proof$source, 1) - 1), 2) + 0)
  ifelse(
    proof$figure == "observed",
    sprintf(
      "Its numbers and F give a catch of %s kt in %d, when %s kt was observed (%s).",
      kt(proof$ours), as.integer(proof$year), kt(proof$source), gap
    ),
    sprintf(
      "%s of %d: %s kt here, and %s kt in the source (%s).",
      ifelse(proof$figure == "ssb", "Spawning biomass", "Catch"), as.integer(proof$year),
      kt(proof$ours), kt(proof$source), gap
    )
  )
}
