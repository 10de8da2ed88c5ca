# What a report says of a tuned procedure and of a trade-off curve.

tuning_content <- function(mp, limits) {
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
    used <- weights > 0
    grid_content(run(run_grid, tuning$om[used], weights = unname(weights[used])), limits)
  } else {
    result_content(run(run_mse, tuning$om, keep = if (n_sim <= 20000) "all" else "summary"), limits)
  }
  t <- tuning$table
  values <- paste(
    lower_first(parameter_titles(names(tuning$values), mp)), vapply(tuning$values, figure, ""),
    sep = " = ", collapse = "; "
  )
  columns <- list(
    Stock = stock_label(t$stock), Statistic = statistic_title(t$statistic, measures),
    Limit = vapply(t$target, figure, ""), Tuned = format_estimate(t$value, t$se, t$statistic),
    Confirmed = format_estimate(t$fresh_value, t$fresh_se, t$statistic)
  )
  if (!is.null(tuning$arguments[["target"]])) names(columns)[3] <- "Target"
  content$summary <- paragraphs(
    as_text(paste0("Tuned on ", searched_words(tuning), ": ", values, ".")),
    text_table(columns, 1:2, note = sprintf(
      paste(
        "The confirmation is on %s. The rest of this report is on the replicates of the tuning.",
        "Standard errors are in brackets."
      ),
      counted(tuning$arguments$n_confirm, "fresh replicate")
    )),
    content$summary
  )
  content
}

searched_words <- function(search) {
  describe_searched(search, model_title, function(names) listed(shown_names(names)))
}

curve_content <- function(curve) {
  search <- search_behind(curve, "x")
  arguments <- search$arguments
  models <- searched_models(search)
  statistic <- arguments[["statistic"]] %||% "risk"
  measures <- searched_measures(search)
  limits <- limit_rows("", arguments$risk, statistic, measures)
  opening <- if (rlang::is_bare_list(search$om)) {
    sprintf(
      "The limits are held on %s, with %s and seed %d.",
      searched_words(search), counted(arguments$n_sim, "replicate"), search$seed
    )
  } else {
    c(run_sentence(search$om, arguments$n_sim, search$seed), scenario_sentence(search$om))
  }
  c(list(
    summary = paragraphs(
      as_text(paste(opening, collapse = " ")),
      as_text(paste0(
        if (nrow(limits) > 1) "The limits are " else "The limit is ",
        listed(limit_rules(limits)), "."
      )),
      corner_sentence(curve, search), curve_summary(curve, search, limits), basis_paragraph(models)
    ),
    results = paragraphs(errors_note, curve_table(curve, search, limits)),
    figures = captioned(list("The trade-off curve" = plot_trade_off(curve)))
  ), input_sections(models, list("Before the search" = search$mp), searched_weights(search)))
}

# The columns of a curve as text: its two parameters, the catches and what has the `limits`. Each of
# the last has its `sign`, which is 1 if more is better, -1 if less is and NA if that is not known.
curve_cells <- function(curve, search, limits, with_errors) {
  stocks <- curve_species(curve, search)
  statistic <- limits$statistic[1]
  judged <- union(stocks, limits$stock)
  judged <- judged[joined(judged, statistic) %in% names(curve)]
  limited <- lapply(joined(judged, statistic), function(name) {
    # A curve stored in format version 1 has no errors; the binomial one is then a lower bound.
    p <- curve[[name]]
    se <- curve[[joined(name, "se")]] %||% sqrt(p * (1 - p) / (search$arguments$n_sim - 1))
    if (with_errors) format_estimate(p, se, statistic) else format_value(p, statistic)
  })
  base <- chosen_statistic(statistic, searched_measures(search))$base
  is_more <- built_in_statistics[[base]]$more_is_better %||% NA
  list(
    columns = rlang::set_names(
      c(
        lapply(as.list(curve)[1:2], function(x) replace(vapply(x, figure, ""), is.na(x), NA)),
        lapply(as.list(curve)[joined(stocks, "catch")], format_value, "average_catch"), limited
      ),
      c(
        parameter_titles(names(curve)[1:2], search$mp), catch_title(stocks),
        stock_titles(list(stock = judged, title = limits$title[1]))
      )
    ),
    sign = c(NA, NA, rep(1, length(stocks)), rep(2 * is_more - 1, length(judged)))
  )
}

curve_table <- function(curve, search, limits) {
  columns <- curve_cells(curve, search, limits, TRUE)$columns
  binding <- ifelse(curve$binding == "none", "None", as.character(stock_label(curve$binding)))
  columns[["Binding limit"]] <- paste0(binding, ifelse(curve$feasible, "", ", out of reach"))
  text_table(columns, length(columns), note = c(
    if (!all(curve$feasible)) {
      "Where the limits are out of reach, each statistic is the best attainable."
    },
    if (any(curve$binding == "none")) {
      "Where no limit binds, the statistics are at the top of the second parameter's range."
    }
  ))
}

# Up to eight points that meet the limits, from end to end of the curve and with its corner.
curve_summary <- function(curve, search, limits) {
  feasible <- intersect(order(curve[[1]]), which(curve$feasible))
  if (length(feasible) == 0) {
    return(NULL)
  }
  steps <- curve[[1]][feasible]
  even <- vapply(seq(min(steps), max(steps), length.out = 7), function(x) {
    feasible[which.min(abs(steps - x))]
  }, 0L)
  rows <- intersect(feasible, c(even, which(curve$corner)))
  found <- curve_cells(curve, search, limits, FALSE)
  columns <- lapply(found$columns, `[`, rows)
  shades <- Map(function(x, sign) between_ends(sign * as.double(x)), columns, found$sign)
  text_table(
    columns, NULL, "Points of the curve, which all meet the limits",
    fills = shade_colour(unlist(shades)), strong = curve$corner[rows], note = c(
      if (!all(is.na(unlist(shades)))) {
        "Darker is better: each column is shaded from its worst point to its best."
      },
      if (any(curve$corner)) "The corner is in bold.", "A kt is a thousand tonnes."
    )
  )
}

corner_sentence <- function(curve, search) {
  corner <- rows_of(curve, corner = TRUE)
  stocks <- curve_species(curve, search)
  if (nrow(corner) > 0) {
    catches <- unlist(as.list(corner)[joined(stocks, "catch")])
    as_text(sprintf(
      "The corner, where the limit that binds changes, gives %s a year. It is at %s.",
      listed(sprintf("%.1f kt of %s", catches, stock_words(stocks))),
      listed(paste(
        lower_first(parameter_titles(names(corner)[1:2], search$mp)), "=",
        c(figure(corner[[1]]), figure(corner[[2]]))
      ))
    ))
  } else if (any(curve$feasible)) {
    "The curve has no corner."
  } else {
    "**No control parameters meet these limits.**"
  }
}
