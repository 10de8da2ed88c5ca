# The constants that tie sardine to anchovy, for imported draws that lack them.

check_joint <- function(joint) {
  if (is.character(joint)) {
    check_choice(joint, c("estimate", "shipped"))
  } else if (!is.null(joint) && !inherits(
    joint, c("pelagic_data", "pelagic_om", "pelagic_draws")
  )) {
    abort(
      "{.arg joint} must be {.val estimate}, {.val shipped}, fishery data or an operating model."
    )
  }
  joint
}

# Fills the gaps in `tables$parameters` in place, and returns a clause for the draws' source.
fill_joint <- function(tables, joint) {
  p <- tables$parameters
  sardine <- if ("sardine_west" %in% p$stock) "two_stock" else "single"
  if (identical(joint, "estimate")) joint <- fishery_data()
  if (identical(joint, "shipped")) joint <- shipped_draws("omp17", sardine)
  is_estimated <- inherits(joint, "pelagic_data")
  used <- c("november", "recruit", "bycatch")
  if (is_estimated) joint <- check_data(joint)
  found <- if (!all(p$stock == "anchovy")) {
    if (is_estimated) estimated_joint(tables, joint) else borrowed_joint(p, joint)
  }
  filled <- Filter(
    function(name) any(is.na(p[[name]] %||% NA) & !is.na(found[[name]])), names(found)
  )
  for (name in filled) set(
    p, j = name, value = fcoalesce(p[[name]] %||% (NA * found[[name]]), found[[name]])
  )
  if (!any(filled %in% joint_columns(framework_settings("omp17")))) {
    note_unused("{.arg joint} has no effect, as these draws lack none of its constants.")
    return(NULL)
  }
  if (is_estimated) note_joint_data(joint, used)
  paste("bycatch and survey correlations", if (is_estimated) {
    paste("estimated from", data_origin(joint, used))
  } else {
    paste("at the medians of", draws_in(joint, "joint")$source)
  })
}

note_joint_data <- function(data, used) {
  note_blend(data, used)
  if ("bycatch" %in% data$own && any(is_outlier(data$bycatch))) note_unused("{outlier_note}.")
}

borrowed_joint <- function(p, from) {
  theirs <- rows_of(draws_in(from, "joint")$parameters, stock = c("sardine", "sardine_west"))
  names <- intersect(joint_columns(framework_settings("omp17")), names(theirs))
  if (nrow(theirs) == 0) abort("{.arg joint} has no sardine, so it has no bycatch constants.")
  lapply(rlang::set_names(names), function(name) {
    ifelse(p$stock %in% c("sardine", "sardine_west"), stats::median(theirs[[name]]), NA_real_)
  })
}

estimated_joint <- function(tables, data) {
  framework <- if ("sep" %in% data$bycatch$month) "omp17" else "omp08"
  kept <- c("draw", "stock", "k_november", "k_recruit")
  draws <- list(
    parameters = tables$parameters[, kept, with = FALSE],
    history = with_recruits_may(tables, data, framework)
  )
  found <- add_joint_statistics(draws, data, framework)$parameters
  as.list(found)[setdiff(names(found), kept)]
}

# Where the history lacks the recruits at the survey, they follow from November's.
with_recruits_may <- function(tables, data, framework) {
  history <- copy(tables$history)
  if (!anyNA(history[["recruits_may"]] %||% NA)) {
    return(history)
  }
  derived <- recruits_at_survey(tables, data, framework)
  cli::cli_inform(
    "The history lacks {.field recruits_may}, so November's recruits are carried forward to each
     survey, less any catch that the data give as taken before it."
  )
  set(
    history, j = "recruits_may", value = fcoalesce(history[["recruits_may"]] %||% derived, derived)
  )
}

# For each row of the history, and NA in its first year (OMP-17 A.34).
recruits_at_survey <- function(tables, data, framework) {
  history <- tables$history
  derived <- numeric(nrow(history))
  for (stock in unique(history$stock)) {
    rows <- which(history$stock == stock)
    own <- rows_at(history, rows)
    years <- sort(unique(own$year))
    timing <- recruit_timing(data, stock, years, NA_real_ * years)
    year <- match(own$year, years)
    times <- survey_times(timing$start[year], stock == "anchovy", framework_settings(framework))
    m <- rows_of(tables$parameters, stock = stock)$m_juvenile[own$draw]
    before <- replace(data.table::shift(own$recruits), year == 1, NA) * exp(-m * times$pulse)
    caught <- fcoalesce(timing$caught[year], (own[["catch_0"]] %||% (NA * m)) / 2, 0)
    derived[rows] <- pmax(before - caught, 0.05 * before) * exp(-m * (times$time - times$pulse))
  }
  derived
}
