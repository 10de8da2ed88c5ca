# Whether the package's own forecast gives an assessment's last spawning biomass and catch.

# A row for each `figure` and `year`, with `ours` and the `source`'s. An `observed` catch is only
# shown, as no assessment fits it exactly.
prove_import <- function(x) {
  last <- match(x$opening - 1, x$years)
  found <- forecast_of_year(x, last)
  stated <- lapply(x$stated, function(values) values[, 1])
  row <- function(figure, i, ours, source) {
    if (!is.null(source)) data.frame(figure, year = x$years[i], ours, source)
  }
  is_summed <- !is.null(stated$summed) && !is_within(found$catch, stated$catch[last], 0.01)
  ssb <- if (is.null(stated$biomass)) "ssb" else "formula"
  proof <- rbind(
    row(ssb, last, found$ssb, stated$ssb[last]),
    if (!is.na(stated$ssb[last + 1])) {
      row(ssb, last + 1, forecast_of_year(x, last + 1)$ssb, stated$ssb[last + 1])
    },
    if (isTRUE(stated$biomass[last] > 0)) {
      row("biomass", last, total_mass(x, last)[1], stated$biomass[last])
    },
    row("catch", last, if (is_summed) stated$summed[last] else found$catch, stated$catch[last]),
    row("observed", last, found$catch, if (is_summed) stated$catch[last] else stated$observed[last])
  )
  check_proof(proof, is_summed, x)
}

# A total biomass may be out of date, so only a large gap is an error. And if only sums of the catch
# were compared, the fitted one must still be near the observed.
check_proof <- function(proof, is_summed, x) {
  is_observed <- proof$figure == "observed"
  is_loose <- is_observed | proof$figure == "biomass"
  factor <- exp(abs(log(proof$ours / proof$source)))
  is_near <- is_within(proof$ours, proof$source, ifelse(is_observed, 0.25, 0.01)) |
    (is_observed & !is_summed)
  is_wrong <- !is_near & !(is_loose & factor < ifelse(is_observed, 2, 1.5)) %in% TRUE
  words <- verbatim(proof_words(proof))
  advice <- c(
    i = x$advice %||% "It may have been edited, or have a feature that the package lacks."
  )
  if (any(is_wrong)) {
    abort(class = "pelagicmse_unproven", c(
      "{x$label} cannot be imported, as its own totals do not follow from its values at age.",
      rlang::set_names(words, ifelse(is_wrong, "x", proof_marks(proof))), advice
    ))
  }
  for (text in words[!is_near]) {
    cli::cli_warn(c("{x$label} disagrees with itself.", x = text, advice))
  }
  proof
}

proof_marks <- function(proof) {
  ifelse(proof$figure != "observed" & is_within(proof$ours, proof$source, 0.01), "v", "i")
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
  sentences <- c(
    ssb = "Spawning biomass of %d: %s kt here, and %s kt in the source%s.",
    formula = "Spawning biomass of %d: %s kt here, and %s kt by the source's formula%s.",
    biomass = "Total biomass of %d: %s kt here, and %s kt in the source%s.",
    catch = "Catch of %d: %s kt here, and %s kt in the source%s.",
    observed = "Its numbers and F give a catch in %d of %s kt, when %s kt was observed%s."
  )
  gap <- round(100 * (proof$ours / proof$source - 1), 2) + 0
  sprintf(
    unname(sentences[proof$figure]), as.integer(proof$year), kt(proof$ours), kt(proof$source),
    ifelse(is.finite(gap), sprintf(" (%+.2f%%)", gap), "")
  )
}
