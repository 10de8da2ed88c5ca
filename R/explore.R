#' Explore procedures in a browser
#'
#' Opens a page on which a meeting can move `beta`, `alpha_ns` and the constraints, and see
#' risk, catch, fans and the place on the trade-off curve follow. Candidates can be pinned to
#' compare them, tuned to the risk limits, and downloaded as a report or as R code. The page
#' needs the shiny package, is served to this computer only, and works offline.
#'
#' `alpha_ads` keeps its ratio to `alpha_ns`. On an anchovy-only model the procedure's anchovy
#' constants are used as an `"anchovy_candidate"`.
#'
#' @param om Object from [operating_model()], or a named list of them to choose from. `NULL` is
#'   the four presets.
#' @param mp Object from [management_procedure()] to start from: a built-in rule that has
#'   `alpha_ns`. `NULL` is OMP-08 with OMP-04's control parameters.
#' @param risk Named numeric vector: the starting limits for `sardine` and `anchovy`.
#' @param seed Integer from 0: the same for every view.
#' @inheritParams run_mse
#' @param port Integer, or `NULL` for any free port.
#' @param launch_browser Flag: open the page in the default browser.
#' @return Nothing. It runs until it is interrupted.
#' @examplesIf interactive()
#' explore()
#' @export
explore <- function(om = NULL, mp = NULL, risk = c(sardine = 0.3, anchovy = 0.3), n_sim = 1000,
                    seed = 1, port = NULL, launch_browser = interactive()) {
  setup <- explorer_setup(om, mp, risk, n_sim, seed)
  or_null(a_whole(1024, 65535))(port, "port")
  check_flag(launch_browser)
  require_packages("shiny", "The explorer")
  app <- shiny::shinyApp(explorer_page(setup), explorer_server(setup))
  invisible(shiny::runApp(app, port, launch_browser, host = "127.0.0.1"))
}

explorer_setup <- function(om, mp, risk, n_sim, seed) {
  om <- om %||% list(
    "OMP-08" = operating_model("omp08"), "OMP-17, one sardine stock" = operating_model("omp17"),
    "OMP-17, two components" = operating_model("omp17", "two_stock"),
    "OMP-18rev, anchovy only" = operating_model("omp18rev")
  )
  usual <- management_procedure("omp04")$settings
  mp <- mp %||% management_procedure("omp08", beta = usual$beta, alpha_ns = usual$alpha_ns)
  check_class(mp, "pelagic_mp", "management_procedure")
  if (!mp$rule %in% anchovy_rules) abort("{.arg mp} must be one of {.val {anchovy_rules}}.")
  models <- as_named_list(om, "pelagic_om", "operating_model", "framework", "om")
  for (model in models) if (length(model$stocks) > 1) note_overruled(mp, model)
  ratio <- effective_settings(mp)$alpha_ads / mp$settings$alpha_ns
  list(
    models = models, mp = mp,
    risk = c(check_limits(risk, c("sardine", "anchovy")), sardine = 1, anchovy = 1),
    n_sim = check_whole(n_sim, 2, 20000), seed = check_seed(seed),
    ads_ratio = if (isTRUE(is.finite(ratio))) ratio else 2,
    controls = Filter(
      function(name) isTRUE(is.finite(mp$settings[[name]])), names(explorer_controls)
    )
  )
}

# Each control's label, and the top and step of its slider.
explorer_controls <- list(
  beta = list("beta", 0.5, 0.001),
  alpha_ns = list("alpha (normal season)", 2, 0.005),
  sardine_min_tac = list("Minimum TAC (kt)", 200, 5),
  sardine_max_tac = list("Maximum TAC (kt)", 1000, 10),
  sardine_max_decrease = list("Largest decrease", 1, 0.01),
  sardine_exceptional_biomass = list("Exceptional below (kt)", 750, 10),
  anchovy_min_tac = list("Minimum TAC (kt)", 300, 5),
  anchovy_max_tac = list("Maximum TAC (kt)", 1000, 10),
  anchovy_max_decrease = list("Largest decrease", 1, 0.01),
  anchovy_exceptional_biomass = list("Exceptional below (kt)", 1500, 10)
)

# The starting procedure with the page's `values`, checked as if a user had typed them.
explored_procedure <- function(setup, om, values) {
  start <- setup$mp
  rule <- if (length(om$stocks) == 1) "anchovy_candidate" else start$rule
  settings <- replace(start$settings, names(values), values)
  settings$alpha_ads <- if (setup$ads_ratio != 2) setup$ads_ratio * settings$alpha_ns
  defaults <- preset_defaults(mp_settings(), rule)
  given <- changed_values(settings[intersect(names(settings), names(defaults))], defaults)
  do.call(management_procedure, c(list(rule), given))
}

# R code for what the page shows of `result`, whose first procedure is the current one.
view_code <- function(result, setup, risk) {
  arguments <- list(
    risk = risk, n_sim = setup$n_sim, seed = setup$seed, ads_ratio = setup$ads_ratio
  )
  c(
    if (any(grepl("read_draws(", model_code(result$om), fixed = TRUE))) {
      "# First store the operating model's draws: write_draws(om, \"draws.csv\")"
    },
    rerun_code(result), "print(x)", "print(autoplot(x))", "print(autoplot(x, \"catch\"))",
    if (result$procedures[[1]]$sets_sardine) {
      c(
        paste("curve <-", call_code("trade_off_curve", c("om", "mp[[1]]", values_code(arguments)))),
        "print(autoplot(curve))"
      )
    }
  )
}
