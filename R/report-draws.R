# Where a report's draws came from, and what the fit behind them assumed. Models that share their
# draws, as scenarios do, share one account of them.

draws_section <- function(models, labels) {
  keys <- lapply(models, function(om) om$draws[c("parameters", "history", "source", "failures")])
  first <- vapply(keys, function(key) Position(function(x) identical(x, key), keys), 0L)
  sets <- unname(split(seq_along(models), first))
  notes <- lapply(models[unique(first)], fishery_of(models[[1]])$model$notes)
  paragraphs(unlist(lapply(seq_along(sets), function(i) {
    set <- sets[[i]]
    om <- models[[set[1]]]
    earlier <- rlang::set_names(notes, labels[unique(first)])[seq_len(i - 1)]
    c(
      if (length(sets) > 1) subheading(listed(labels[set])),
      source_paragraphs(om$draws, length(notes[[i]]) > 0), draws_tables(models[set], labels[set]),
      unlist(Map(fit_paragraphs, notes[[i]], names(notes[[i]]), list(earlier)))
    )
  })))
}

source_paragraphs <- function(draws, has_notes) {
  n_fits <- if (has_checks(draws)) max(1, length(draws$checks)) else 0
  is_mixture <- !is.null(draws$parameters[["set"]])
  c(
    as_text(paste0(
      counted(count_draws(draws), "draw"),
      if (nrow(draws$history) > 0) paste(" for", year_span(draws$history$year)),
      ": ", with_words(draws$source), ".",
      if (count_draws(draws) == 1) {
        " With one draw, uncertainty about mortality and the stock-recruit curve is left out."
      }
    )),
    if (length(draws$failures) > 0) {
      paste("**Failed check:**", as_text(with_arguments(draws$failures, parameter_words())))
    } else if (n_fits > 0) {
      paste(
        if (n_fits > 1) "The fits passed their" else "The fit passed its",
        "numerical checks. These are of the computation alone: they do not show that the model",
        "suits the data, or that its assumptions are true."
      )
    },
    if (!has_notes) {
      paste(
        if (is_mixture) {
          "A mixture keeps no record of what each of its sets assumed,"
        } else {
          "These draws carry no record of what was assumed in making them,"
        },
        "so this report cannot list the fixed values, priors and data behind them.",
        if (n_fits == 0 && length(draws$failures) == 0) "No checks of a fit are on record for them."
      )
    }
  )
}

# The draws of the first model, and then the rows in which others that share them differ.
draws_tables <- function(models, labels) {
  cells <- lapply(models, draws_cells)
  is_sample <- count_draws(models[[1]]$draws) > 1
  others <- lapply(cells, function(x) {
    if (!identical(dim(x), dim(cells[[1]]))) x else x[rowSums(x != cells[[1]]) > 0, , drop = FALSE]
  })
  c(
    matrix_tables(
      cells[[1]], if (is_sample) "Median (90% interval)" else "Value",
      note = c(
        if (is_sample) "A value with no interval is the same in every draw.",
        "M is natural mortality per year."
      )
    ),
    unlist(lapply(unique(others[lengths(others) > 0]), function(x) {
      has <- vapply(others, identical, TRUE, x)
      matrix_tables(x, "Value", paste("What differs in", listed(labels[has])))
    }))
  )
}

draws_cells <- function(om) {
  thresholds <- risk_thresholds(om)
  capacities <- carrying_capacities(om)
  interval <- function(x) {
    if (length(x) == 0 || anyNA(x)) {
      return("Not given")
    }
    q <- stats::quantile(x, c(0.5, 0.05, 0.95), names = FALSE)
    q <- ifelse(is.finite(q), vapply(signif(q, 3), figure, ""), "no limit")
    if (all(x == x[1])) q[1] else sprintf("%s (%s to %s)", q[1], q[2], q[3])
  }
  cells <- do.call(cbind, lapply(om$stocks, function(stock) {
    p <- rows_of(om$draws$parameters, stock = stock)
    curves <- toString(words_for(unique(p$sr_curve), "curve"))
    c("Stock-recruit curve" = curves, vapply(FUN = interval, FUN.VALUE = "", c(
      list(
        "Risk threshold (kt)" = thresholds[[stock]], "Carrying capacity (kt)" = capacities[[stock]],
        "Recruitment deviation" = p$sigma_r
      ),
      fishery_of(om)$model$biology(om, stock)
    )))
  }))
  colnames(cells) <- as.character(stock_label(om$stocks))
  cells
}

# `earlier` has the notes on the sets of draws that have been described, by model.
fit_paragraphs <- function(notes, species, earlier) {
  title <- paste("What the fit assumed for", as_text(stock_words(species)))
  same <- Position(function(x) identical(x[[species]], notes), earlier)
  if (!is.na(same)) {
    return(sprintf("**%s** is the same as in %s.", title, as_text(names(earlier)[same])))
  }
  text_table(
    list(Topic = ifelse(duplicated(notes$topic), "", notes$topic), Assumption = notes$text), 1:2,
    paste("What the fit assumed for", stock_words(species))
  )
}
