# The record that a tuned procedure or a curve keeps of its search.

untuned <- function(mp) replace(mp, "tuning", NULL)

search_behind <- function(curve, arg) {
  search <- attr(curve, "search")
  if (!inherits(curve, "pelagic_trade_off") || is.null(search)) {
    abort("{.arg {arg}} must be a whole table from {.fn trade_off_curve}.")
  }
  check_format(search, arg)
}

# The models behind a tuning or a curve, as a list. One that stands alone has no name.
searched_models <- function(search) {
  if (rlang::is_bare_list(search$om)) search$om else list(search$om)
}

searched_measures <- function(search) {
  search$arguments[intersect(measure_names, names(search$arguments))]
}

searched_weights <- function(search) {
  if (rlang::is_bare_list(search$om)) check_weights(search$arguments$weights, search$om)
}

# "the weighted mean of a, b", or the one model. A report has its own `title` for that, and words
# to `name_all` of several.
describe_searched <- function(search, title = function(om) om$framework, name_all = toString) {
  if (!rlang::is_bare_list(search$om)) {
    return(title(search$om))
  }
  models <- names(search$om)[searched_weights(search) > 0]
  over <- if (search$arguments$over == "mean") "the weighted mean of" else "the worst of"
  paste(c(if (length(models) > 1) over, name_all(models)), collapse = " ")
}

# A model of this `fishery` that `mp` was tuned on, or NULL.
tuned_on <- function(mp, fishery) {
  om <- if (!is.null(mp[["tuning"]])) searched_models(mp$tuning)[[1]]
  if (!is.null(om) && fishery_of(om)$name == fishery$name) om
}

measure_names <- c("statistics", "periods", "low_tac")
