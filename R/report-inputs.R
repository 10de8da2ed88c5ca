# What a report says of the procedures and models behind a result.

input_sections <- function(models, procedures, weights = NULL) {
  c(
    list(procedures = procedure_section(procedures, fishery_of(models[[1]]))),
    model_sections(models, weights)
  )
}

model_sections <- function(models, weights = NULL) {
  labels <- shown_names(rlang::names2(models))
  list(
    assumptions = paragraphs(
      if (!is.null(weights)) model_tables(models, labels, weights),
      assumption_tables(models[[1]], if (length(models) > 1) labels[1]),
      said_once(lapply(models, known_tables), labels),
      said_once(lapply(models, model_remarks), labels), unlist(Map(scenario_table, models, labels))
    ),
    draws = draws_section(models, labels)
  )
}

# `parts` has some Markdown or NULL for each model. Each is given once, under the models that it is
# for unless it is for all.
said_once <- function(parts, labels) {
  unlist(lapply(unique(parts[lengths(parts) > 0]), function(part) {
    has <- vapply(parts, identical, TRUE, part)
    c(if (!all(has)) sprintf("**For %s:**", as_text(listed(labels[has]))), part)
  }))
}

# What tells the procedures apart comes first, and then what all that have it share.
procedure_section <- function(procedures, fishery) {
  values <- lapply(procedures, function(mp) {
    settings <- if (has_constants(fishery, mp)) effective_settings(mp)
    constants <- shown_values(settings, "constant", fishery)
    own <- vapply(as.list(mp$parameters), shown_value, "")
    titles <- parameter_titles(as.character(c(names(constants), names(own))), mp)
    rlang::set_names(c(shown_names(mp$rule), constants, own), make.unique(c("Rule", titles), " "))
  })
  titles <- unique(unlist(lapply(values, names)))
  cells <- matrix(unlist(lapply(values, `[`, titles)), length(titles))
  dimnames(cells) <- list(titles, shown_names(names(procedures)))
  holders <- apply(!is.na(cells), 1, function(x) toString(which(x)))
  is_shared <- apply(cells, 1, function(x) sum(!is.na(x)) > 1 && length(unique(x[!is.na(x)])) == 1)
  is_shared[1] <- FALSE
  shared <- lapply(split(which(is_shared), in_order(holders[is_shared])), function(rows) {
    has <- which(!is.na(cells[rows[1], ]))
    who <- if (length(has) == ncol(cells)) "every procedure" else listed(colnames(cells)[has])
    columns <- list(Constant = titles[rows], Value = cells[rows, has[1]])
    text_table(columns, title = paste("The same in", who))
  })
  paragraphs(
    unique(unlist(lapply(procedures, function(mp) {
      as_text(sprintf("The rule %s is %s.", shown_names(mp$rule), rule_caveat(mp)))
    }))),
    matrix_tables(cells[!is_shared, , drop = FALSE], "Constant", note = c(
      if (anyNA(cells[!is_shared, ])) "A dash marks a constant that a procedure does not have.",
      abbreviations(fishery)
    )),
    unlist(shared), unlist(Map(changes_sentence, procedures, colnames(cells)))
  )
}

abbreviations <- function(fishery) unname(rev(vocabulary("abbreviation", fishery)))

# The constants that are not those of the rule, leaving aside its control parameters.
changes_sentence <- function(mp, label) {
  changed <- setdiff(names(changed_constants(mp)), chosen_constants(mp))
  if (length(changed) > 0) {
    titles <- paste(lower_first(parameter_titles(changed, mp)), collapse = "; ")
    as_text(sprintf("%s departs from its rule's defaults in: %s.", label, titles))
  }
}

# The assumptions that matter to a model, as text under their titles. A scenario is shown apart.
shown_settings <- function(om) {
  fishery <- fishery_of(om)
  settings <- om$settings[!names(om$settings) %in% c(names(fishery$model$idle(om)), "scenario")]
  if (is.null(settings[["past"]])) settings$past <- NULL
  changed <- ifelse(names(settings) %in% names(changed_settings(om)), " (changed)", "")
  rlang::set_names(
    paste0(shown_values(settings, "setting", fishery), changed),
    words_for(names(settings), "setting", fishery)
  )
}

model_tables <- function(models, labels, weights) {
  settings <- lapply(models, shown_settings)
  differences <- rbindlist(Map(function(x, label) {
    x <- x[!(x == settings[[1]][names(x)]) %in% TRUE]
    data.table(Model = rep(label, length(x)), Assumption = names(x), Value = unname(x))
  }, settings, labels))
  c(
    text_table(words = c(1, 3, 5, 6), title = "The operating models", list(
      Model = labels, Weight = vapply(signif(weights, 3), figure, ""),
      Framework = shown_names(vapply(models, `[[`, "", "framework")),
      Start = vapply(models, function(om) format(om$start_year), ""),
      Stocks = vapply(models, function(om) upper_first(listed(stock_words(om$stocks))), ""),
      Scenario = ifelse(vapply(models, has_scenario, TRUE), "See below", "None")
    )),
    if (nrow(differences) > 0) {
      text_table(differences, 1:3, paste("Where their assumptions differ from", labels[1]))
    }
  )
}

assumption_tables <- function(om, label) {
  values <- shown_settings(om)
  text_table(
    list(Assumption = names(values), Value = values), 1:2,
    title = paste(c("Assumptions of the projection", label), collapse = " in "),
    note = paste0(
      "These are the defaults of the ", shown_names(om$framework), " framework",
      if (any(endsWith(values, "(changed)"))) ", except where marked as changed", "."
    )
  )
}

known_tables <- function(om) {
  known <- filled_columns(om$known)
  if (length(known) > 1) {
    cells <- observation_cells(known[-1], fishery_of(om))
    colnames(cells) <- known$year
    matrix_tables(cells, "Value", "Already known, and the same under every procedure")
  }
}

# A row for each of these `columns` of observations.
observation_cells <- function(columns, fishery) {
  cells <- lapply(columns, function(x) ifelse(is.na(x), NA, vapply(x, figure, "")))
  do.call(rbind, rlang::set_names(cells, observation_titles(names(columns), fishery)))
}

model_remarks <- function(om) {
  notes <- fishery_of(om)$model$describe(om)
  text <- sub("([^.])$", "\\1.", with_arguments(as.character(notes)))
  as_text(sprintf("%s: %s", names(notes), text))
}

scenario_table <- function(om, label) {
  x <- scenario_summary(om)
  if (nrow(x) > 0) {
    text_table(words = 1:3, title = paste0("The scenario", if (nzchar(label)) " of ", label), list(
      Stock = upper_first(with_words(stock_words(x$stock))), Years = x$years,
      Change = change_titles[x$change], Value = vapply(x$value, figure, "")
    ))
  }
}

rerun_section <- function(x) {
  code <- rerun_code(x)
  paragraphs(
    paste0(
      "This code makes the result again in pelagicmse ", this_version(),
      ". `input_hash(x)` should then be `", input_hash(x), "`."
    ),
    code_block(code),
    if (any(grepl("read_draws(", code, fixed = TRUE))) {
      "Store each model's draws under that name with `write_draws()`."
    }
  )
}
