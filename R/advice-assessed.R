# Advice that rests on an operating model, which holds the latest assessment.

# The `fishery`, the `observations` and any `om`. The model may come in the observations' place.
advice_basis <- function(mp, observations, fishery, om) {
  if (!missing(observations) && inherits(observations, "pelagic_om") && is.null(om)) {
    return(advice_basis(mp, fishery = fishery, om = observations))
  }
  if (is.null(om)) {
    check_given(observations, "observations")
    fishery <- procedure_fishery(mp, fishery, function(x) has_observations(observations, x))
    return(list(fishery = fishery, observations = observations))
  }
  om <- check_class(om, "pelagic_om", "operating_model")
  own <- fishery_of(om)
  if (is.null(own$advice$assessed)) {
    abort("Advice on {own$title} comes from {.arg observations} alone, and not from a model.")
  }
  if (!is.null(fishery)) check_choice(fishery, own$name, "fishery")
  check_same_fishery(mp, own)
  if (missing(observations)) observations <- as.data.frame(own$advice$assessed(om)["year"])
  list(fishery = own, observations = observations, om = om)
}

# The observations, with the model's in the columns that they lack.
with_assessed <- function(input, om) {
  own <- fishery_of(om)$advice$assessed(om)
  x <- input$table
  other <- which(x$year != own$year)
  if (length(other) > 0) {
    problem <- paste0("is not the year that `om` gives advice for, ", own$year)
    hint <- "That is the first year whose final limit or catch is not in the model's `known`."
    abort_cell(input$arg, "year", other, x$year, problem, hint)
  }
  for (name in setdiff(intersect(names(own), input$given), attr(own, "stand_ins"))) {
    other <- which(abs(x[[name]] - own[[name]]) > 1e-9 * own[[name]])
    problem <- paste("is not the", own[[name]], "that `om` has")
    if (length(other) > 0) abort_cell(input$arg, name, other, x[[name]], problem)
  }
  added <- setdiff(names(own), input$given)
  for (name in c("year", added)) set(x, j = name, value = own[[name]])
  replace(input, c("given", "assessed"), list(c(input$given, added), names(own)))
}

# What advice keeps of its model.
assessed_record <- function(om, past, limits, x, recall) {
  if (!is.null(om) && !past$is_steady) {
    list(om = om, options = fishery_of(om)$advice$options(om, limits, x, recall))
  }
}
