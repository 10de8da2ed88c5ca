# The explorer's candidates. Each is a procedure `mp` as it was given, its `sliders`, the `values`
# that they have been moved to, and the one or two parameters that are `searched` in tuning.

new_candidates <- function(procedures, range, fishery) {
  range <- check_slider_ranges(range, procedures)
  candidates <- Map(function(mp, label) {
    sliders <- sliders_of(mp, range, fishery)
    list(
      label = label, mp = mp, sliders = sliders, values = list(),
      searched = first_searched(mp, names(sliders), fishery)
    )
  }, procedures, shown_names(names(procedures)))
  rlang::set_names(candidates, seq_along(candidates))
}

check_slider_ranges <- function(range, procedures) {
  if (is.null(range)) {
    return(NULL)
  }
  check_that(checkmate::check_list(range, names = "unique"), "range")
  check_names(range, unique(unlist(lapply(procedures, function(mp) names(movable(mp))))), "`range`")
  for (mp in procedures) {
    own <- intersect(names(range), names(movable(mp)))
    check_ranges(range[own], own, mp)
  }
  range
}

# The numbers of a procedure that a slider could stand for.
movable <- function(mp) {
  mp <- replace(mp, "settings", list(effective_settings(mp)))
  Filter(function(x) isTRUE(is.finite(x)), tunable(mp))
}

# Each has a `label`, a `tip`, its `ends` and `step`, the `range` that tuning searches, and any
# `stock` that it is for. One that `is_constraint` is folded away until it is wanted.
sliders_of <- function(mp, range, fishery) {
  values <- movable(mp)
  usual <- fishery$views$sliders[names(fishery$views$sliders) %in% names(mp$settings)]
  tuned <- mp[["tuning"]]$arguments$range
  if (is.numeric(tuned)) tuned <- rlang::set_names(list(tuned), names(mp$tuning$values))
  wanted <- c(names(usual), names(mp[["parameters"]]), names(mp[["tuning"]]$values), names(range))
  lapply(rlang::set_names(intersect(wanted, names(values))), function(name) {
    value <- values[[name]]
    is_constant <- name %in% names(mp$settings)
    searched <- range[[name]] %||% tuned[[name]]
    ends <- searched %||% c(0, usual[[name]]$top %||% if (value == 0) 1 else 2 * value)
    ends <- base::range(ends, value)
    step <- if (is.integer(value)) 1 else if (is.null(searched)) usual[[name]]$step
    list(
      label = usual[[name]]$label %||% name, stock = usual[[name]]$stock, ends = ends,
      step = step %||% 10^(floor(log10(diff(ends) / 2)) - 2), is_whole = is.integer(value),
      is_constraint = is_constant && is.null(searched %||% fishery$rules$controls[[name]]),
      range = searched %||% (if (is_constant) fishery$rules$controls[[name]]$range) %||% ends,
      tip = if (is_constant) {
        paste0(name, ": ", gsub("^Number[^.]*[.] *|`", "", fishery$rules$settings[[name]]$text))
      } else {
        "This is a control parameter of your own rule."
      }
    )
  })
}

# Those that it was tuned by, or else the usual controls, or else the first.
first_searched <- function(mp, offered, fishery) {
  usual <- names(usual_controls(fishery))
  choices <- list(names(mp[["tuning"]]$values), if (mp$rule != "custom") usual, offered[1])
  as.character(Find(length, lapply(choices, intersect, offered)))
}

# The values that the sliders show.
slider_values <- function(candidate) {
  values <- movable(candidate$mp)[names(candidate$sliders)]
  replace(values, names(candidate$values), candidate$values)
}

# The ratio that a tied constant keeps; NULL if it has a slider of its own.
tie_ratio <- function(candidate) {
  tie <- tie_of(candidate$mp)
  if (!is.null(tie) && !tie$follower %in% names(candidate$sliders)) {
    settings <- effective_settings(candidate$mp)
    ratio <- settings[[tie$follower]] / settings[[tie$leader]]
    if (is.finite(ratio)) ratio else tie$ratio
  }
}

# The procedure with the page's values, which are checked as if a user had typed them.
candidate_procedure <- function(candidate) {
  mp <- candidate$mp
  # A candidate that was tuned on the page has that tuning until a slider moves.
  if (identical(candidate$values, candidate$tuned$values)) {
    return(candidate$tuned$mp)
  }
  values <- changed_values(candidate$values, movable(mp))
  if (length(values) == 0) {
    return(mp)
  }
  for (name in intersect(names(values), names(mp[["parameters"]]))) {
    check <- if (candidate$sliders[[name]]$is_whole) check_whole else check_number
    values[[name]] <- check(values[[name]], -Inf, arg = name)
  }
  with_checked_values(untuned(mp), values, tie_ratio(candidate))
}

# The procedure that is run in the place of `mp`. A reference set must have the same on all models.
stand_in <- function(mp, scope) {
  om <- scope$set$models[[1]]
  if (scope$is_set) mp else fishery_of(om)$views$stand_in(mp, om)
}

# The sliders that have any effect in this scope.
sliders_in <- function(candidate, scope) {
  acting <- names(movable(stand_in(candidate$mp, scope)))
  candidate$sliders[names(candidate$sliders) %in% acting]
}

# The range of each parameter that is searched in this scope. If a rule's two controls are each for
# one stock, and only one of those has a limit, the other stays where it is.
searched_ranges <- function(candidate, scope, limits) {
  sliders <- sliders_in(candidate, scope)
  sliders <- sliders[intersect(candidate$searched, names(sliders))]
  limited <- limited_species(limits, scope$set$models)
  wanted <- Filter(function(x) is.null(x$stock) || x$stock %in% limited, sliders)
  lapply(if (length(wanted) > 0) wanted else sliders, `[[`, "range")
}

whole_parameters <- function(candidate, ranges) {
  names(Filter(function(slider) slider$is_whole, candidate$sliders[names(ranges)]))
}

labels_of <- function(candidates) vapply(candidates, `[[`, "", "label", USE.NAMES = FALSE)

# `label`, or that with a number if it is `taken`.
free_label <- function(label, taken) utils::tail(make.unique(c(taken, label), " "), 1)
