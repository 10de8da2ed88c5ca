# What a report says of a tuned procedure and of a trade-off curve.

tuning_content <- function(mp) {
  tuning <- mp$tuning
  procedures <- list(mp, management_procedure("no_catch"))
  names(procedures) <- make.unique(c(mp$name, "no_catch"))
  n_sim <- tuning$arguments$n_sim
  measures <- searched_measures(tuning)
  run <- function(f, om, ...) {
    run_with <- function(mp) {
      said_already(do.call(f, c(list(om, mp, n_sim = n_sim, seed = tuning$seed, ...), measures)))
    }
    # A user's statistic may have no value without a catch.
    tryCatch(run_with(procedures), pelagicmse_error = function(e) run_with(procedures[1]))
  }
  content <- if (rlang::is_bare_list(tuning$om)) {
    weights <- searched_weights(tuning)
    grid_content(run(run_grid, tuning$om[weights > 0], weights = unname(weights[weights > 0])))
  } else {
    result_content(run(run_mse, tuning$om, keep = if (n_sim <= 20000) "all" else "summary"))
  }
  t <- tuning$table
  content$summary <- paragraphs(
    as_text(paste0(
      "The values tuned on ", describe_searched(tuning), " are ",
      describe_values(as.list(tuning$values)), "."
    )),
    text_table(words = 1:2, list(
      Stock = stock_label(t$stock), Statistic = statistic_label(t$statistic, measures),
      Target = t$target, Tuned = format_estimate(t$value, t$se, t$statistic),
      Confirmed = format_estimate(t$fresh_value, t$fresh_se, t$statistic)
    )),
    sprintf("The confirmation is on %d fresh replicates.", tuning$arguments$n_confirm),
    content$summary
  )
  content
}

curve_content <- function(curve) {
  search <- search_behind(curve, "x")
  arguments <- search$arguments
  models <- searched_models(search)
  statistic <- arguments[["statistic"]] %||% "risk"
  label <- lower_first(statistic_label(statistic, searched_measures(search)))
  stocks <- curve_species(curve, search)
  by_stock <- function(f, stocks, column, title) {
    stocks <- stocks[aged(stocks, column) %in% names(curve)]
    rlang::set_names(lapply(aged(stocks, column), f), paste(stock_label(stocks), title))
  }
  catch <- function(name) ifelse(is.na(curve[[name]]), NA, sprintf("%.1f", curve[[name]]))
  limited <- function(name) {
    # A curve stored in format version 1 has no errors; the binomial one is then a lower bound.
    p <- curve[[name]]
    se <- curve[[aged(name, "se")]] %||% sqrt(p * (1 - p) / (arguments$n_sim - 1))
    format_estimate(p, se, statistic)
  }
  columns <- c(
    as.list(curve)[1:2], by_stock(catch, stocks, "catch", "catch (kt)"),
    by_stock(limited, union(stocks, names(arguments$risk)), statistic, label),
    list("Binding limit" = paste0(curve$binding, ifelse(curve$feasible, "", ", out of reach")))
  )
  c(list(
    summary = paragraphs(
      if (rlang::is_bare_list(search$om)) {
        as_text(sprintf(
          "The limits are held on %s, each with %d replicates and seed %d.",
          describe_searched(search), arguments$n_sim, search$seed
        ))
      } else {
        run_sentence(search$om, arguments$n_sim, search$seed)
      },
      as_text(paste0(
        "The limits on ", label, " are ", toString(paste(names(arguments$risk), arguments$risk)),
        "."
      )),
      corner_sentence(curve, stocks), risk_definition(models)
    ),
    results = paragraphs(
      errors_note, "Where the limits are out of reach, each statistic is the best attainable.",
      text_table(columns, length(columns))
    ),
    figures = captioned(list("The trade-off curve" = plot_trade_off(curve)))
  ), input_sections(models, list("before the search" = search$mp), searched_weights(search)))
}

corner_sentence <- function(curve, stocks) {
  corner <- rows_of(curve, corner = TRUE)
  if (nrow(corner) > 0) {
    as_text(sprintf(
      "The corner is at %s %s and %s %s: %.1f kt of %s and %.1f of %s a year.",
      names(corner)[1], corner[[1]], names(corner)[2], corner[[2]],
      corner[[aged(stocks[1], "catch")]], stocks[1], corner[[aged(stocks[2], "catch")]], stocks[2]
    ))
  } else if (any(curve$feasible)) {
    "The curve has no corner."
  } else {
    "**No control parameters meet these limits.**"
  }
}
