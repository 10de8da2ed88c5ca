# What a report says of each kind of result.

result_content <- function(res) {
  om <- res$om
  own <- Filter(function(plot) plot$suits(om), fishery_of(om)$views$result_plots)
  titles <- c(figure_titles, vapply(own, `[[`, "", "title"))
  if (res$keep != "all") titles <- titles[summary_figures]
  table <- performance_table(res)
  c(list(
    summary = paragraphs(
      run_sentence(om, res$n_sim, res$seed), headline_tables(table), risk_definition(list(om))
    ),
    results = paragraphs(errors_note, performance_tables(table)),
    figures = figures_of(res, titles)
  ), input_sections(list(om), res$procedures))
}

grid_content <- function(grid) {
  first <- grid$results[[1]]
  models <- lapply(grid$results, `[[`, "om")
  table <- performance_table(grid)
  mean <- rows_of(table, om = "weighted")
  across <- function(table, column) {
    rows <- headline_rows(table)
    unlist(lapply(split(rows, by = c("stock", "statistic")), function(x) {
      set(x, j = "value", value = x[[column]])
      matrix_tables(estimate_cells(x, x$om, unique(x$mp)), headline_labels(x)[1])
    }))
  }
  paired <- if (length(first$runs) > 1) {
    c(
      paste0("Differences from ", as_text(names(first$runs)[1]), ", paired by replicate:"),
      across(paired_differences(grid), "difference")
    )
  }
  c(list(
    summary = paragraphs(
      sprintf(
        "Weighted mean over %d operating models, each with %d replicates and seed %d.",
        length(models), first$n_sim, first$seed
      ),
      headline_tables(mean), risk_definition(models)
    ),
    results = paragraphs(
      errors_note, across(table, "value"), paired, "Weighted means of all statistics:",
      performance_tables(mean)
    ),
    figures = figures_of(grid, figure_titles[summary_figures])
  ), input_sections(models, first$procedures, grid$weights))
}

tuning_content <- function(mp) {
  tuning <- mp$tuning
  procedures <- list(mp, management_procedure("no_catch"))
  names(procedures) <- make.unique(c(mp$name, "no_catch"))
  content <- result_content(said_already(run_mse(
    tuning$om, procedures, tuning$arguments$n_sim, tuning$seed,
    keep = if (tuning$arguments$n_sim <= 20000) "all" else "summary"
  )))
  t <- tuning$table
  content$summary <- paragraphs(
    paste0("The tuned values are ", as_text(describe_values(as.list(tuning$values))), "."),
    text_table(words = 1:2, list(
      Stock = stock_label(t$stock), Statistic = statistic_label(t$statistic), Target = t$target,
      Tuned = format_estimate(t$value, t$se, t$statistic),
      Confirmed = format_estimate(t$fresh_value, t$fresh_se, t$statistic)
    )),
    sprintf("The confirmation is on %d fresh replicates.", tuning$arguments$n_confirm),
    content$summary
  )
  content
}

curve_content <- function(curve) {
  search <- search_behind(curve, "x")
  limits <- search$arguments$risk
  corner <- rows_of(curve, corner = TRUE)
  stocks <- main_stocks(search$om)
  by_stock <- function(f, column, title) {
    rlang::set_names(lapply(aged(stocks, column), f), paste(stock_label(stocks), title))
  }
  catch <- function(name) ifelse(is.na(curve[[name]]), NA, sprintf("%.1f", curve[[name]]))
  risk <- function(name) {
    # A curve stored in format version 1 has no errors; the binomial one is then a lower bound.
    p <- curve[[name]]
    se <- curve[[aged(name, "se")]] %||% sqrt(p * (1 - p) / (search$arguments$n_sim - 1))
    format_estimate(p, se, "risk")
  }
  c(list(
    summary = paragraphs(
      run_sentence(search$om, search$arguments$n_sim, search$seed),
      paste0("The risk limits are ", as_text(toString(paste(names(limits), limits))), "."),
      if (nrow(corner) > 0) {
        sprintf(
          "The corner is at beta %s and alpha %s: %.1f kt of %s and %.1f of %s a year.",
          corner$beta, corner$alpha_ns, corner[[aged(stocks[1], "catch")]], stocks[1],
          corner[[aged(stocks[2], "catch")]], stocks[2]
        )
      } else if (any(curve$feasible)) {
        "The curve has no corner."
      } else {
        "**No control parameters meet these limits.**"
      },
      risk_definition(list(search$om))
    ),
    results = paragraphs(
      errors_note, "Where the limits are out of reach, each risk is the lowest attainable.",
      text_table(words = 7, c(
        list(beta = curve$beta, alpha = curve$alpha_ns), by_stock(catch, "catch", "catch (kt)"),
        by_stock(risk, "risk", "risk"),
        list("Binding limit" = paste0(curve$binding, ifelse(curve$feasible, "", ", out of reach")))
      ))
    ),
    figures = captioned(list("The trade-off curve" = plot_trade_off(curve)))
  ), input_sections(list(search$om), list("before the search" = search$mp)))
}

figure_titles <- c(
  performance = "Risk and average catch", biomass = "Past and projected biomass",
  catch = "Projected catch", final_biomass = "Final biomass"
)

summary_figures <- c("performance", "final_biomass")

figures_of <- function(x, titles) {
  captioned(lapply(rlang::set_names(names(titles), titles), autoplot, object = x))
}

errors_note <- paste(
  "Monte Carlo standard errors are in brackets. They measure the error of using a finite",
  "number of replicates and of draws, not the uncertainty about the stocks."
)

# Moves each plot's own caption into its name.
captioned <- function(plots) {
  notes <- vapply(plots, function(plot) plot$labels$caption, "")
  rlang::set_names(
    lapply(plots, `+`, ggplot2::labs(caption = NULL)),
    as_text(sprintf("Figure %d. %s. %s", seq_along(plots), names(plots), notes))
  )
}

run_sentence <- function(om, n_sim, seed) {
  sprintf(
    "Operating model %s from %s %d, with %d replicates and seed %d. Performance is over %s.",
    om$framework, calendar_of(om)$census, om$start_year, n_sim, seed, year_span(horizon_years(om))
  )
}

risk_definition <- function(models, escape = as_text) {
  draws <- unname(lapply(models, `[[`, "draws"))
  failed <- length(unlist(lapply(draws, `[[`, "failures"))) > 0
  paste(
    "Risk is the probability that a stock is below its threshold", calendar_of(models[[1]])$at,
    "of at least one year.",
    escape(do.call(draws_caption, draws)),
    if (failed) "WARNING: a fit behind these draws failed its checks."
  )
}

headline_labels <- function(rows) {
  paste0(stock_label(rows$stock), ": ", tolower(statistic_label(rows$statistic)))
}

headline_tables <- function(table) {
  rows <- headline_rows(table)
  cells <- estimate_cells(rows, headline_labels(rows), unique(rows$mp))
  matrix_tables(cells, "Statistic (standard error)")
}

performance_tables <- function(table) {
  unlist(lapply(split(table, by = "stock"), function(rows) {
    cells <- estimate_cells(rows, statistic_label(rows$statistic), unique(table$mp))
    matrix_tables(cells, as.character(stock_label(rows$stock[1])))
  }))
}
