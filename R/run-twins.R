# A robustness test or a candidate that turns out to be another one over again. Whether a cap or a
# constraint ever binds can only be told from the results.

# `runs` has, for each model, a run for each procedure.
note_twins <- function(models, procedures, runs) {
  by_model <- lapply(
    runs, lapply, function(run) run[intersect(c("tallies", "periods"), names(run))]
  )
  thresholds <- lapply(runs, function(x) x[[1]]$thresholds)
  for (pair in twin_pairs(Map(list, by_model, thresholds))) {
    inputs <- lapply(models[pair], function(om) {
      c(
        om$settings, om[c("framework", "known")], list(draws = om$draws[c("parameters", "history")])
      )
    })
    same_capacity <- identical(
      carrying_capacities(models[[pair[1]]]), carrying_capacities(models[[pair[2]]])
    )
    if (same_capacity) say_twins("Models", names(models)[pair], inputs, warn_unused)
  }
  for (pair in twin_pairs(lapply(seq_along(procedures), function(i) lapply(by_model, `[[`, i)))) {
    inputs <- lapply(procedures[pair], function(mp) {
      c(mp$settings, mp[["parameters"]], mp[intersect(c("rule", "january", "mid_year"), names(mp))])
    })
    say_twins("Procedures", names(procedures)[pair], inputs, note_unused)
  }
}

# Each item that repeats an earlier one, as the places of the two.
twin_pairs <- function(items) {
  Filter(length, lapply(seq_along(items), function(i) {
    first <- Position(function(x) identical(x, items[[i]]), items[seq_len(i - 1)])
    if (!is.na(first)) c(first, i)
  }))
}

say_twins <- function(kind, labels, inputs, say) {
  differing <- Filter(function(name) {
    fingerprint(inputs[[1]][[name]]) != fingerprint(inputs[[2]][[name]])
  }, union(names(inputs[[1]]), names(inputs[[2]])))
  if ("rule" %in% differing) differing <- "rule"
  if (length(differing) == 0) {
    return(note_unused("{kind} {.val {labels}} have the same inputs, and so the same results."))
  }
  say("{kind} {.val {labels}} give the same results: their {.arg {differing}} made no difference.")
}
