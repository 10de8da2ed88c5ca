# The words in a Slick object. Its readers may have nothing else at hand.

# Slick puts the same string into plots as text and into its pages as HTML, so it cannot be escaped.
# A space keeps "<" from opening a tag, and "&" from opening a character reference.
inert_text <- function(x) {
  x <- gsub("[[:cntrl:]]+", " ", enc2utf8(as.character(x)))
  gsub("(<(?=[A-Za-z/!?])|&(?=#|[A-Za-z][A-Za-z0-9]))", "\\1 ", x, perl = TRUE)
}

slick_names <- function(x) make.unique(inert_text(x), " ")

slick_names_note <- function(set) {
  notes <- lapply(list(set$procedures, set$shown), function(given) {
    shown <- slick_names(given)
    sprintf("\"%s\" is shown as \"%s\".", given, shown)[given != shown]
  })
  unlist(notes)
}

# "Rule: ... Controls: ...", from a named vector.
slick_fields <- function(fields) {
  inert_text(paste0(names(fields), ": ", sub("[.]$", "", fields), ".", collapse = " "))
}

slick_procedure_text <- function(mp) {
  tuned <- if (!is.null(mp[["tuning"]])) tuning_table(mp)
  slick_fields(c(describe_procedure(mp), Tuned = if (!is.null(tuned)) {
    fresh <- sprintf(" (%s on fresh replicates: %s)", signif(tuned$fresh_value, 3), tuned$verdict)
    toString(paste0(tuned$stock, " ", tuned$statistic, " to ", tuned$target, fresh))
  }))
}

slick_draws_text <- function(om) {
  source <- sprintf("%s (%s)", om$draws$source, counted(count_draws(om$draws), "draw"))
  paste(c(source, om$draws$failures), collapse = ". Warning: ")
}

slick_model_texts <- function(set) {
  texts <- Map(function(om, weight) {
    stocks <- intersect(set$stocks, reported_stocks(om))
    thresholds <- shown_biomass(median_thresholds(om)[stocks])
    slick_fields(c(
      Weight = if (length(set$models) > 1) signif(weight, 3), Scenario = describe_scenario(om, Inf),
      Draws = slick_draws_text(om), fishery_of(om)$model$describe(om),
      Projection = projection_span(om), Statistics = year_span(horizon_years(om)),
      "Its own median thresholds" = toString(paste(stocks, thresholds, "kt")),
      Changed = describe_changes(om)
    ))
  }, set$models, set$weights)
  c(unlist(texts, use.names = FALSE), if (set$is_weighted) {
    paste(
      "The other models together, by their weights. Tick it alone. Its individual simulations are",
      "percentiles, not possible futures."
    )
  }, if (set$is_uneven) {
    paste(
      "Not a model, so leave it unticked. It makes Slick's plain mean over everything in this list",
      "equal to the weighted mean."
    )
  })
}

# A title with its stock in front, unless the models have only one.
with_stock <- function(title, stock, set) {
  if (length(stocks_of(set$models)) > 1) paste0(stock_label(stock), ": ", title) else title
}

# Adds to a table of stocks and statistics what the views need to know about each. The Quilt opens
# on the `main` statistics.
slick_indicator_texts <- function(about, set, main) {
  entries <- unname(statistics_of(set$measures)[about$statistic])
  shown <- described(about, set$measures, set$models)
  direction <- fcoalesce(ifelse(shown$more_is_better, "higher", "lower"), "unknown")
  limits <- as.list(set$measures$risk)[limit_places(about, set$measures)]
  titles <- with_stock(shown$title, about$stock, set)
  describe <- function(how) {
    inert_text(unlist(Map(function(title, entry, limit, how, direction) {
      # The title of a period's statistic has its years already.
      is_whole <- is.null(entry[["period"]] %||% limit$period)
      paste(c(
        paste0(title, if (is_whole) paste0(", ", horizon_span(set$models)), "."),
        if (is.null(limit)) entry$description else limit_sentence(limit, set$models),
        paste0("This is ", how, "."), slick_directions[[direction]]
      ), collapse = " ")
    }, titles, entries, limits, how, direction), use.names = FALSE))
  }
  is_ratio <- vapply(entries, function(x) x$is_relative && !x$is_share && !x$has_spread, TRUE)
  how <- ifelse(is_ratio, "a comparison with no catch", "the mean of replicates")
  how[vapply(entries, `[[`, "", "base") == "median_catch"] <- "the median of replicates"
  is_main <- about$statistic %in% main & about$stock %in% stocks_of(set$models, main_stocks)
  data.table(
    about, direction = direction, has_spread = vapply(entries, `[[`, TRUE, "has_spread"),
    is_main = is_main | lengths(limits) > 0,
    code = slick_names(paste0(titles, ifelse(direction == "lower", " (lower is better)", ""))),
    description = describe(how), spread_description = describe("its value in each replicate")
  )
}

slick_directions <- c(
  higher = "Higher is better.", lower = "Lower is better.",
  unknown = "The analyst defined this statistic."
)

slick_series_texts <- function(series, set) {
  om <- set$models[[1]]
  titles <- c(
    biomass = "Total biomass (kt)", ssb = "Spawning biomass (kt)", fishery_of(om)$views$catch
  )
  titles <- with_stock(unname(titles[series$column]), series$stock, set)
  at <- vapply(series$column, counted_at, "", om = om, USE.NAMES = FALSE)
  when <- ifelse(series$column %in% c("biomass", "ssb"), paste(at, "of"), "during")
  data.table(
    series, code = slick_names(titles), description = inert_text(paste(titles, when, "the year."))
  )
}

slick_weights_note <- function(set) {
  unticked <- names(set$results)[set$weights == 0]
  if (set$is_weighted) {
    sprintf(paste(
      "Slick weighs the ticked models equally, so it opens on one more model, \"weighted\", which",
      "has the weights of the grid: %s. Tick that one alone."
    ), toString(paste(names(set$results), signif(set$weights, 3))))
  } else if (length(unticked) > 0) {
    sprintf(
      "Slick weighs the ticked models equally, so it opens without those of weight 0: %s.",
      toString(unticked)
    )
  }
}

slick_left_out <- function(stocks, about) {
  items <- c(stocks, paste(about$stock, about$statistic))
  if (length(items) > 0) {
    paste0(
      "These are left out, as they have no mean over all models under every procedure: ",
      toString(items), "."
    )
  }
}

# It is HTML, as Slick's report would read the outcome of markdown as markdown once more.
slick_introduction <- function(set, notes) {
  first <- set$results[[1]]
  sources <- vapply(set$models, slick_draws_text, "")
  users <- vapply(split(names(sources), factor(sources, unique(sources))), toString, "")
  spawning <- intersect(set$stocks, unlist(lapply(set$models, spawning_stocks)))
  spawning <- setdiff(spawning, stocks_with_risk(set$measures, set$models))
  has_risk <- "risk" %in% headline_statistics(first, models = set$models)
  measures <- describe_measures(first[["measures"]])
  sections <- Filter(length, list(
    "The limits" = limit_sentences(set$measures$risk, set$models),
    "Where the numbers come from" = c(
      sprintf("Source of %s: %s.", users, sub("[.]$", "", names(users))),
      if (any(set$n_sim < vapply(set$models, function(om) count_draws(om$draws), 0))) {
        "There are fewer replicates than draws, so only the first draws are used."
      },
      "A draw is one set of values for a model's parameters. A replicate, which Slick calls a
       simulation, is one possible future. Slick does not show the error that comes from a finite
       number of them, so a small difference may be chance."
    ),
    "How to read them" = c(
      if (has_risk) "Risk is the chance that a stock is below its threshold in at least one year.",
      if (!has_risk) "A statistic that names no threshold of its own uses that of the model.",
      "The menus at the top give the thresholds, and the years that each statistic covers.",
      sprintf("%s: risk is about spawning biomass.", stock_label(spawning)),
      sprintf("%s: %s.", names(measures), measures),
      "Slick's pages say that higher values are better. That is not so for a statistic marked
       \"lower is better\", and it need not be so for one that the analyst defined.",
      "Read the Boxplot \"By Operating Model\". Its dot is the median, where the Quilt has the
       mean. \"Overall\" averages over models within each replicate, and with several statistics
       ticked it may draw only a part of the replicates."
    ),
    "Models and views" = c(notes, paste(
      "There is no Kobe view, as the models have no reference points at maximum sustainable yield,",
      "and no Spider view, as the statistics are not scores on one scale."
    ))
  ))
  as_items <- function(x) paste0("<li>", as_text(one_line(x)), "</li>", collapse = "\n")
  items <- vapply(sections, as_items, "")
  html <- sprintf("<p><strong>%s</strong></p>\n<ul>\n%s\n</ul>", names(sections), items)
  paste(html, collapse = "\n\n")
}
