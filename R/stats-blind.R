# Results that test less than they seem to, as where an error in the model cannot reach the catch.

# A row for each such `om` and `mp`, with a `text` that says why. With `weights`, `om` may be their
# mean. NULL if there are none.
blind_spots <- function(results, weights = NULL) {
  rows <- list()
  for (i in seq_along(results)) {
    res <- results[[i]]
    for (mp in names(res$runs)) {
      text <- fishery_of(res$om)$rules$blind_spot(res$procedures[[mp]], res$om, res$runs[[mp]]$sets)
      if (!is.null(text)) {
        om <- c(rlang::names2(results)[i], if (isTRUE(weights[i] > 0)) "weighted")
        rows <- c(rows, list(list(om = om, mp = mp, text = text)))
      }
    }
  }
  if (length(rows) > 0) unique(rbindlist(rows))
}

# Those in sentences, with the procedures' names as they are `shown`.
blind_sentences <- function(results, shown = shown_names) {
  spots <- blind_spots(results)
  vapply(unique(spots$text), USE.NAMES = FALSE, FUN.VALUE = "", function(text) {
    paste0("Under ", listed(unique(shown(spots$mp[spots$text == text]))), ", ", text)
  })
}

# The same for a tuning or a curve, as far as its procedure shows without a run.
search_blind_spot <- function(search) {
  models <- searched_models(search)
  texts <- lapply(models, fishery_of(models[[1]])$rules$blind_spot, mp = search$mp, sets = NULL)
  upper_first(unique(unlist(texts)))
}
