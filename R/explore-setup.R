#' Explore procedures in a browser
#'
#' Opens a page on which a meeting can move a rule's control parameters and constraints, and see
#' risk, catch, fans and the place on any trade-off curve follow. Candidates can be pinned to
#' compare them, tuned to the risk limits, and downloaded as a report or as R code. The page
#' needs the shiny package, is served to this computer only, and works offline.
#'
#' `alpha_ads` keeps its ratio to `alpha_ns`. On an anchovy-only model the procedure's anchovy
#' constants are used as an `"anchovy_candidate"`.
#'
#' @param om Object from [operating_model()], or a named list of them to choose from. `NULL` is
#'   the presets of the fishery that `mp` is for.
#' @param mp Object from [management_procedure()] to start from: a built-in rule that has
#'   `alpha_ns` or, for a single stock, a `"ramp"` or `"constant_catch"`. `NULL` is OMP-08 with
#'   OMP-04's control parameters, or a ramp up to an F of 0.1 at the risk threshold.
#' @param risk Named numeric vector: the starting limit for each species. `NULL` is 0.3 or, on the
#'   South African presets, the limits of `vignette("omp08")`.
#' @param seed Integer from 0: the same for every view.
#' @inheritParams run_mse
#' @param port Integer, or `NULL` for any free port.
#' @param launch_browser Flag: open the page in the default browser.
#' @return Nothing. It runs until it is interrupted.
#' @examplesIf interactive()
#' explore()
#' @export
explore <- function(om = NULL, mp = NULL, risk = NULL, n_sim = 1000, seed = 1, port = NULL,
                    launch_browser = interactive()) {
  setup <- explorer_setup(om, mp, risk, n_sim, seed)
  or_null(a_whole(1024, 65535))(port, "port")
  check_flag(launch_browser)
  require_packages("shiny", "The explorer")
  app <- shiny::shinyApp(explorer_page(setup), explorer_server(setup))
  invisible(shiny::runApp(app, port, launch_browser, host = "127.0.0.1"))
}

explorer_setup <- function(om, mp, risk, n_sim, seed) {
  if (!is.null(mp)) check_class(mp, "pelagic_mp", "management_procedure")
  if (is.null(om)) {
    views <- (if (is.null(mp)) fisheries() else likely_fisheries(mp))[[1]]$views
    om <- views$presets()
    risk <- risk %||% views$preset_risk
  }
  models <- as_named_list(om, "pelagic_om", "operating_model", "framework", "om")
  check_comparable(models, "om")
  fishery <- fishery_of(models[[1]])
  views <- fishery$views
  mp <- mp %||% views$start(models[[1]])
  if (!mp$rule %in% views$explored || !has_constants(fishery, mp)) {
    abort("{.arg mp} must be one of {.val {views$explored}}, for {fishery$title}.")
  }
  # A model that cannot run it says so on the page.
  for (model in models) tryCatch(check_pairing(mp, model), pelagicmse_error = identity)
  sliders <- views$sliders[vapply(names(views$sliders), function(name) {
    isTRUE(is.finite(mp$settings[[name]]))
  }, TRUE)]
  stocks <- unlist(c(lapply(views$sliders, `[[`, "stock"), lapply(models, main_stocks)))
  limits <- rlang::rep_named(unique(stocks), if (is.null(risk)) 0.3 else 1)
  risk <- check_limits(risk %||% limits, names(limits))
  tied <- unlist(effective_settings(mp)[tie_of(mp)], use.names = FALSE)
  list(
    models = models, mp = mp, risk = replace(limits, names(risk), risk),
    n_sim = check_whole(n_sim, 2, 20000), seed = check_seed(seed),
    ads_ratio = if (isTRUE(is.finite(tied[1] / tied[2]))) tied[1] / tied[2] else 2,
    sliders = sliders, controls = names(sliders)
  )
}

# A stock's name as part of an element's id.
stock_id <- function(stock) gsub("[^A-Za-z0-9_]", "_", stock)

# The starting procedure with the page's `values`, checked as if a user had typed them.
explored_procedure <- function(setup, om, values) {
  start <- setup$mp
  fishery <- fishery_of(om)
  rule <- fishery$views$rule_on(start$rule, om)
  settings <- replace(start$settings, names(values), values)
  tie <- tie_of(start)
  if (!is.null(tie)) {
    settings[[tie[1]]] <- if (setup$ads_ratio != 2) setup$ads_ratio * settings[[tie[2]]]
  }
  defaults <- fishery$rules$defaults[[rule]]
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
    if (has_trade_off(result$procedures[[1]], result$om)) {
      c(
        paste("curve <-", call_code("trade_off_curve", c("om", "mp[[1]]", values_code(arguments)))),
        "print(autoplot(curve))"
      )
    }
  )
}
