# These figures are the engine's own, so they show that nothing has moved, and not that it is right.
# test-reference.R shows that.

test_that("every preset, option and built-in rule gives its pinned results", {
  pinned <- readRDS(test_path("files", "pinned.rds"))
  cases <- pinned_cases()
  expect_named(cases, names(pinned))
  for (name in names(pinned)) {
    found <- pinned_digest(cases[[name]])
    expect_equal(names(found), names(pinned[[name]]))
    expect_close(found, pinned[[name]], label = name)
  }
})

test_that("every assumption and every built-in rule is pinned", {
  expect_setequal(setdiff(unlist(lapply(pinned_options, names)), ""), names(om_settings()))
  rules <- setdiff(names(south_africa()$rules$defaults), "custom")
  expect_setequal(vapply(pinned_rules, `[[`, "", 1), rules)
})
