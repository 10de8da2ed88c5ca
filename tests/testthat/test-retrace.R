test_that("the engine retraces each draw's biomass from its recruitment and catches", {
  for (om in list(
    operating_model("omp17"), operating_model("omp17", "two_stock"), operating_model("omp08"),
    operating_model("omp18rev")
  )) {
    opening <- om_draws(om)
    set(opening, j = aged("n", 1:5), value = opening[, aged("first_n", 1:5), with = FALSE])
    model <- engine_model(operating_model(om$framework, draws = opening))
    past <- function(stock, name) history_matrix(om$draws$history, stock, name)
    history <- lapply(names(model$stocks), function(stock) {
      lapply(rlang::set_names(c("adult_catch", "catch_0", "recruits", "move")), past, stock = stock)
    })
    retraced <- engine_retrace(model, history, ncol(history[[1]]$recruits), engine_width())
    for (j in seq_along(retraced)) {
      # The shipped history is stored in single precision.
      expect_close(retraced[[j]], c(past(names(model$stocks)[j], "biomass")), 1e-4)
    }
  }
})
