# What a report says of reference points, alone or beside a test of procedures.

reference_markdown <- function(points) {
  c(
    text_table(
      as.list(format(points)),
      title = paste("Reference points of", stock_words(points$om$stocks)),
      note = "Catch and biomass are medians. Monte Carlo standard errors are in brackets."
    ),
    as_text(paste(with_words(points$about), collapse = " ")),
    if (length(points$notes) > 0) paste("**Warning:**", as_text(points$notes))
  )
}

reference_figure <- function(points) {
  list("Long-term catch, biomass and risk at each fishing mortality." = autoplot(points))
}

reference_content <- function(points) {
  om <- points$om
  curve <- lapply(points$curve, function(x) vapply(signif(round(x, 3), 4), figure, ""))
  between <- function(name) {
    sprintf(
      "%s (%s to %s)", curve[[name]], curve[[joined(name, "low")]], curve[[joined(name, "high")]]
    )
  }
  columns <- list(
    sprintf("%.4f", points$curve$f), between("catch"), between("biomass"),
    sprintf("%.1f", 100 * points$curve$risk)
  )
  c(
    list(
      summary = paragraphs(reference_markdown(points), as_text(sources_sentence(list(om)))),
      results = paragraphs(text_table(
        rlang::set_names(columns, names(format(points))[-1]), NULL, "The long term at each F",
        "Catch and biomass are medians, with the range that holds 90% of the years."
      )),
      figures = reference_figure(points),
      procedures = paragraphs("No procedure is tested. The summary says how F is set.")
    ),
    model_sections(list(with_settings(om, points$simulated)))
  )
}

# Returns the models of `x`, which must be of the same stock as the reference points.
check_reference <- function(points, x) {
  check_class(points, "pelagic_reference", "reference_points", "reference_points")
  models <- switch(class(x)[1],
    pelagic_result = ,
    pelagic_grid = models_of(x),
    pelagic_mp = searched_models(x$tuning),
    pelagic_trade_off = searched_models(search_behind(x, "x")),
    abort("{.arg reference_points} go with a run, a grid, a tuned procedure or a curve.")
  )
  if (!identical(points$om$stocks, stocks_of(models))) {
    abort("{.arg reference_points} are of {points$om$stocks}, and {.arg x} is not.")
  }
  models
}

with_reference <- function(content, points, x) {
  models <- check_reference(points, x)
  is_own <- vapply(models, input_hash, "") == input_hash(points$om)
  whose <- if (!any(is_own)) {
    paste(
      "They are of another operating model than those above, which the code at the end gives.",
      draws_caption(points$om$draws)
    )
  } else if (length(models) > 1) {
    paste0("They are of the model ", shown_names(names(models))[is_own][1], ".")
  }
  code <- c(
    paste("reference_model <-", model_code(points$om, "-reference")),
    paste("points <-", reference_code(points, "reference_model"))
  )
  replace(content, c("results", "figures", "rerun"), list(
    paragraphs(
      content$results, subheading("Reference points"), reference_markdown(points), as_text(whose)
    ),
    c(content$figures, reference_figure(points)),
    paragraphs(content$rerun, "This code makes the reference points again.", code_block(code))
  ))
}
