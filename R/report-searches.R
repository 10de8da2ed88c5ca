# What a report says of a tuned procedure and of a trade-off curve.

tuning_content <- function(mp, risk, statistic) {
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
  if (rlang::is_bare_list(tuning$om)) {
    weights <- searched_weights(tuning)
    grid <- run(run_grid, tuning$om[weights > 0], weights = unname(weights[weights > 0]))
    grid_content(judged_by(grid, risk, statistic), tuning_paragraphs(mp))
  } else {
    res <- run(run_mse, tuning$om, keep = if (n_sim <= 20000) "all" else "summary")
    result_content(judged_by(res, risk, statistic), tuning_paragraphs(mp))
  }
}

tuning_paragraphs <- function(mp) {
  tuning <- mp$tuning
  limits <- searched_limits(tuning)
  measures <- with_limits(searched_measures(tuning), limits)
  t <- described(tuning$table, measures, searched_models(tuning))
  values <- paste(
    lower_first(parameter_titles(names(tuning$values), mp)), vapply(tuning$values, figure, ""),
    sep = " = ", collapse = "; "
  )
  columns <- list(
    Stock = stock_label(t$stock), Statistic = t$title, Limit = vapply(t$target, figure, ""),
    Tuned = format_estimate(t$value, t$se, t$digits),
    Confirmed = format_estimate(t$fresh_value, t$fresh_se, t$digits)
  )
  if (is.null(limits)) names(columns)[3] <- "Target"
  c(
    as_text(paste0("Tuned on ", searched_words(tuning), ": ", values, ".")),
    text_table(columns, 1:2, note = sprintf(
      paste(
        "The confirmation is on %s. The rest of this report is on the replicates of the tuning.",
        "Standard errors are in brackets."
      ),
      counted(tuning$arguments$n_confirm, "fresh replicate")
    ))
  )
}

searched_words <- function(search) {
  describe_searched(search, model_title, function(names) listed(shown_names(names)))
}

curve_content <- function(curve) {
  search <- search_behind(curve, "x")
  arguments <- search$arguments
  models <- searched_models(search)
  limits <- searched_limits(search)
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
      limits_paragraph(limits, models), caution(search_blind_spot(search)),
      as_text(paste(opening, collapse = " ")), corner_sentence(curve, search),
      curve_summary(curve, search, limits), basis_paragraph(models, list(risk = limits))
    ),
    results = paragraphs(errors_note, curve_table(curve, search, limits)),
    figures = captioned(list("The trade-off curve" = plot_trade_off(curve)))
  ), input_sections(models, list("Before the search" = search$mp), searched_weights(search)))
}

# The columns of a curve as text: its two parameters, what has the `limits`, and the catches. Each
# has its `sign`, which is 1 if more is better, -1 if less is and NA if that is not known.
curve_cells <- function(curve, search, limits, with_errors) {
  stocks <- curve_species(curve, search)
  models <- searched_models(search)
  set <- with_goal(list(models = models, measures = searched_measures(search)), limits)
  judged <- Filter(function(x) {
    limit_column(x) %in% names(curve) && (!is.null(x$id) || x$stock %in% stocks)
  }, unname(set$judged))
  about <- list(stock = limit_stocks(judged), statistic = vapply(judged, `[[`, "", "name"))
  about <- described(about, set$measures, models)
  limited <- Map(function(name, digits) {
    # A curve stored in format version 1 has no errors; the binomial one is then a lower bound.
    p <- curve[[name]]
    se <- curve[[joined(name, "se")]] %||% sqrt(p * (1 - p) / (search$arguments$n_sim - 1))
    if (with_errors) format_estimate(p, se, digits) else format_value(p, digits)
  }, vapply(judged, limit_column, ""), about$digits)
  list(
    columns = rlang::set_names(
      c(
        lapply(as.list(curve)[1:2], function(x) replace(vapply(x, figure, ""), is.na(x), NA)),
        limited, lapply(as.list(curve)[joined(stocks, "catch")], format_value, 1)
      ),
      c(parameter_titles(names(curve)[1:2], search$mp), stock_titles(about), catch_title(stocks))
    ),
    sign = c(NA, NA, 2 * about$more_is_better - 1, rep(1, length(stocks)))
  )
}

curve_table <- function(curve, search, limits) {
  columns <- curve_cells(curve, search, limits, TRUE)$columns
  names <- with_labels(limits, as.character(stock_label(limit_stocks(limits))))
  binding <- fcoalesce(unname(names[match(curve$binding, names(limits))]), "None")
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
    columns, NULL, "Points of the curve, each tuned to the limits",
    fills = shade_colour(unlist(shades)), strong = curve$corner[rows], note = c(
      if (!all(is.na(unlist(shades)))) {
        "Darker is better: each column is shaded from its worst point to its best."
      },
      "The points have not been checked on fresh replicates.",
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
