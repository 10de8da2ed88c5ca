# The fisheries, and how to find the one that something is of. Only fisheries() reaches up to their
# descriptions.

fisheries <- function() {
  cached("fisheries", list(south_africa = south_africa(), single_stock = single_stock()))
}

fishery_with <- function(framework) Find(function(x) framework %in% x$frameworks, fisheries())

fishery_of <- function(om) fishery_with(om$framework)

# What was stored without the name of a fishery is of the first.
fishery_named <- function(name) fisheries()[[name %||% 1]]

# One part of every fishery's description, end to end.
of_fisheries <- function(...) unlist(lapply(unname(fisheries()), rlang::as_function(...)))

framework_settings <- function(framework) {
  cached("defaults", preset_defaults(fishery_with(framework)$model$settings, framework), framework)
}

has_constants <- function(fishery, mp) {
  defaults <- fishery$rules$defaults[[mp$rule]]
  !is.null(defaults) && !anyNA(match(names(mp$settings), names(defaults)))
}

# The fishery whose constants a procedure has.
maker_of <- function(mp) Find(function(fishery) has_constants(fishery, mp), fisheries())
