# What a report says of the procedures, models and draws behind a result.

input_sections <- function(models, procedures, weights = NULL) {
  list(
    procedures = procedure_section(procedures, fishery_of(models[[1]])),
    assumptions = paragraphs(
      if (!is.null(weights)) model_table(models, weights), assumption_tables(models[[1]]),
      unlist(Map(scenario_table, models, rlang::names2(models)))
    ),
    draws = paragraphs(unlist(Map(draws_section, models, rlang::names2(models))))
  )
}

shown_values <- function(values) {
  vapply(values, function(x) {
    if (is.null(x)) {
      "NULL"
    } else if (is.integer(x) && length(x) > 12) {
      year_span(x)
    } else if (is.atomic(x) && length(x) <= 12) {
      shown <- if (is.numeric(x)) plain_numbers(signif(x, 6)) else x
      toString(if (is.null(names(x))) shown else paste0(names(x), ": ", shown))
    } else {
      "see the code"
    }
  }, "")
}

procedure_section <- function(procedures, fishery) {
  values <- lapply(procedures, function(mp) {
    constants <- if (has_constants(fishery, mp)) effective_settings(mp)
    shown_values(c(rule = mp$rule, constants, mp$parameters))
  })
  names <- unique(unlist(lapply(values, names)))
  cells <- matrix(unlist(lapply(values, `[`, names)), length(names))
  dimnames(cells) <- list(names, names(procedures))
  paragraphs(
    "Biomass and catch are in thousand tonnes. `?management_procedure` defines each constant.",
    unique(unlist(lapply(procedures, function(mp) {
      as_text(sprintf("The rule %s is %s.", mp$rule, rule_caveat(mp)))
    }))),
    matrix_tables(cells, "Constant")
  )
}

model_table <- function(models, weights) {
  differences <- vapply(models, function(om) {
    changes <- c(describe_changes(om), if (has_scenario(om)) "a scenario, shown below")
    if (length(changes) > 0) toString(changes) else "none"
  }, "")
  c(
    text_table(words = c(1, 3:5), list(
      Model = names(models), Weight = signif(weights, 3),
      Framework = vapply(models, `[[`, "", "framework"),
      Stocks = vapply(models, function(om) toString(om$stocks), ""),
      "Changes to the framework" = differences
    )),
    paste0("The tables below are for ", as_text(names(models)[1]), ".")
  )
}

assumption_tables <- function(om) {
  model <- fishery_of(om)$model
  settings <- om$settings[!names(om$settings) %in% c(names(model$idle(om)), "scenario")]
  if (is.null(settings[["past"]])) settings$past <- NULL
  # The help text, without its type and its markup.
  meanings <- vapply(model$settings[names(settings)], `[[`, "", "text")
  meanings <- sub("^(Number|Integers?|String|Flag|\\w+ numbers)[.] ", "", meanings)
  meanings <- gsub("[][`]", "", sub("^Number, (\\w+)[.]", "In \\1.", meanings))
  changed <- names(settings) %in% names(changed_settings(om))
  known <- filled_columns(om$known)
  described <- model$describe(om)
  cells <- do.call(rbind, known[-1])
  if (!is.null(cells)) colnames(cells) <- known$year
  c(
    paste0(
      "These are the assumptions of the ", om$framework, " framework",
      if (any(changed)) ", except where marked as changed", "."
    ),
    text_table(words = 1:3, list(
      Assumption = names(settings),
      Value = paste0(shown_values(settings), ifelse(changed, " (changed)", "")), Meaning = meanings
    )),
    if (!is.null(cells)) {
      c(
        "These values were already known, and hold under every procedure.",
        matrix_tables(cells, "Known value")
      )
    },
    as_text(sprintf("%s: %s", names(described), sub("([^.])$", "\\1.", described)))
  )
}

scenario_table <- function(om, name) {
  x <- scenario_summary(om)
  if (nrow(x) > 0) {
    c(
      paste0(
        "The scenario", if (nzchar(name)) paste(" of", as_text(name)), " makes these changes."
      ),
      text_table(words = 1:3, list(
        Stock = x$stock, Years = x$years, Change = change_titles[x$change],
        Value = vapply(x$value, figure, "")
      ))
    )
  }
}

draws_section <- function(om, name) {
  draws <- om$draws
  thresholds <- risk_thresholds(om)
  capacities <- carrying_capacities(om)
  interval <- function(x) {
    q <- plain_numbers(signif(stats::quantile(x, c(0.5, 0.05, 0.95), names = FALSE), 3))
    if (q[2] == q[3]) q[1] else sprintf("%s (%s-%s)", q[1], q[2], q[3])
  }
  cells <- do.call(cbind, lapply(om$stocks, function(stock) {
    p <- rows_of(draws$parameters, stock = stock)
    c(Curve = toString(unique(p$sr_curve)), vapply(FUN = interval, FUN.VALUE = "", c(
      list(
        "Risk threshold (kt)" = thresholds[[stock]], "Carrying capacity (kt)" = capacities[[stock]],
        "Recruitment deviation" = p$sigma_r
      ),
      fishery_of(om)$model$biology(om, stock)
    )))
  }))
  colnames(cells) <- as.character(stock_label(om$stocks))
  c(
    as_text(paste0(
      if (nzchar(name)) paste0(name, ": "), cli::pluralize("{count_draws(draws)} draw{?s}"),
      if (nrow(draws$history) > 0) paste(" for", year_span(draws$history$year)),
      ": ", draws$source, ".",
      if (has_checks(draws) && length(draws$failures) == 0) " The fit passed all its checks."
    )),
    if (length(draws$failures) > 0) paste("**Failed check:**", as_text(draws$failures)),
    matrix_tables(cells, "Median (90% interval)")
  )
}

rerun_section <- function(x) {
  code <- rerun_code(x)
  needs <- function(pattern) any(grepl(pattern, code, fixed = TRUE))
  paragraphs(
    paste0(
      "This code makes the result again in pelagicmse ", record_of(x)$package_version,
      ". `input_hash(x)` should then be `", input_hash(x), "`."
    ),
    code_block(code),
    if (needs("read_draws(")) "Store each model's draws under that name with `write_draws()`.",
    if (needs("saved.rds")) {
      "Statistics that use other objects are read from this result; store it with `save_mse()`."
    },
    if (needs("load_mse(\"procedure")) {
      "A procedure that uses other objects is read from a file; store it with `save_mse()`."
    }
  )
}
