# From an assessment's estimates to draws that lack only their recruitment.

imported_draws <- function(x, choices, title, proof) {
  past <- x$years[x$years < x$opening]
  fished <- past[apply(in_year(x$at$f, seq_along(past)) > 0, 2, any, na.rm = TRUE)]
  if (length(fished) == 0) abort("{x$label} has no year with any fishing, and so no selectivity.")
  years <- years_among(choices$years %||% utils::tail(past, 3), past, "years")
  wanted <- years_among(choices$selectivity_years, past, "selectivity_years")
  selected <- intersect(wanted %||% utils::tail(fished, 3), fished)
  if (length(selected) == 0) abort("Nothing was fished in the {.arg selectivity_years}.")
  if (length(selected) < length(wanted)) {
    note_unused("{year_span(setdiff(wanted, fished))} had no fishing, and so no selectivity.")
  }
  numbers <- imported_numbers(x, choices)
  parameters <- draws_table(x, numbers, imported_traits(x, years, selected, choices$is_drawn))
  tables <- tidy_single_draws(list(parameters = parameters, history = imported_history(x, past)))
  chosen <- sprintf(
    "%s the biology of %s and the selectivity of %s.",
    if (choices$is_drawn) "Each year draws from" else "Every year has the mean of",
    year_span(years), year_span(selected)
  )
  spread <- if (ncol(numbers) == 1) {
    "It brings no uncertainty about the opening numbers."
  } else if (is.null(x$sample)) {
    "Each of its iterations is a draw."
  } else {
    "The opening numbers are drawn from its covariance."
  }
  new_draws(
    tables$parameters, tables$history, title, "pelagic_assessment", as.character(x$failures),
    fishery = "single_stock", assumptions = imported_settings(x), proof = proof, curve = x$curve,
    notes = list(Import = c(x$notes, chosen, spread), Proof = proof_words(proof))
  )
}

years_among <- function(years, past, arg) {
  if (!all(years %in% past)) {
    abort(
      "{.arg {arg}} has {year_span(setdiff(years, past))}, but the assessment's whole years are
       {year_span(past)}."
    )
  }
  sort(unique(years))
}

imported_settings <- function(x) {
  fitted_settings(list(
    spawning_season = as.integer(x$spawning), recruit_lag = if (x$lag > 0) x$lag,
    f_ages = if (!is.null(x$f_ages)) as.integer(x$f_ages)
  ))
}

# `numbers` are by age and draw, and NA for fish that are not estimated.
draws_table <- function(x, numbers, traits, year = x$opening) {
  known <- which(!is.na(rowSums(numbers)))
  as.data.table(c(
    list(draw = seq_len(ncol(numbers)), stock = imported_name(x), start_year = as.double(year)),
    rlang::set_names(lapply(known, function(i) numbers[i, ]), aged("n", x$ages[known])), traits
  ))
}

imported_name <- function(x) {
  tryCatch(check_stock_name(trimws(x$name)), pelagicmse_error = function(e) unnamed_stock)
}

# The numbers that open year `i`, with the recruits as they enter.
numbers_in <- function(x, i) {
  n <- matrix(x$at$n[, i, 1, ], length(x$ages))
  n[1, ] <- x$at$n[1, i, x$entry, ]
  n
}

imported_numbers <- function(x, choices) {
  last <- length(x$years)
  is_given <- x$years[last] == x$opening
  at_end <- function(values) matrix(values[, last, dim(values)[3], ], length(x$ages))
  n <- if (is_given) numbers_in(x, last) else at_end(x$at$n)
  f <- at_end(x$at$f)
  if (!is.null(x$sample) && choices$n_draws > 0) {
    drawn <- withr::with_seed(choices$seed, x$sample(choices$n_draws))
    added <- matrix(NA, nrow(n) - nrow(drawn$n), choices$n_draws)
    n <- rbind(added, drawn$n * x$scale)
    f <- rbind(added, drawn$f)
  }
  if (!is_given) {
    left <- n * exp(-f - c(at_end(x$at$m)))
    n <- rbind(x$scale * (x$next_recruits %||% NA), left[-nrow(n), , drop = FALSE])
    n[nrow(n), ] <- n[nrow(n), ] + left[nrow(n), ]
  }
  if (!isTRUE(all(n[1, ] > 0))) n[1, ] <- NA
  gaps <- which(is.na(n) & cumsum(!is.na(n[, 1])) > 0, arr.ind = TRUE)
  if (nrow(gaps) > 0) {
    abort(
      "{x$label} lacks the last numbers or F at age {x$ages[gaps[1, 1]]}, in draw {gaps[1, 2]}."
    )
  }
  n
}

# The columns of every trait, by year if they are drawn.
imported_traits <- function(x, years, selectivity_years, is_drawn) {
  at <- lapply(x$at, in_year, match(years, x$years))
  f <- in_year(x$at$f, match(selectivity_years, x$years))
  check_estimates(f, "selectivity", selectivity_years, x)
  at$selectivity <- selectivity_of(f, x)
  at$catch_weight <- with_catch_weights(at)
  late <- Filter(function(name) any(at[[name]][, , x$spawning, ] != 0), spawning_shares)
  families <- c(setdiff(trait_names, spawning_shares), late)
  unlist(recursive = FALSE, lapply(families, function(family) {
    own <- if (family == "selectivity") selectivity_years else years
    seasons <- if (family %in% c("maturity", spawning_shares)) x$spawning else seq_len(dim(f)[3])
    values <- at[[family]][, , seasons, , drop = FALSE]
    check_estimates(values, family, own, x)
    if (!is_drawn) values <- mean_over_years(values)
    cells <- expand.grid(
      age = x$ages, year = if (dim(values)[2] > 1) own else NA,
      season = if (dim(f)[3] > 1) seasons else NA
    )
    values <- matrix(values, nrow(cells))
    columns <- lapply(seq_len(nrow(cells)), function(i) values[i, ])
    rlang::set_names(columns, trait_column(family, cells$year, cells$season, cells$age))
  }))
}

# F by age and season, over the year's F.
selectivity_of <- function(f, x) {
  yearly <- apply(f, c(1, 2, 4), sum)
  total <- if (is.null(x$f_ages)) {
    apply(yearly, 2:3, max)
  } else {
    colMeans(yearly[match(x$f_ages, x$ages), , , drop = FALSE])
  }
  sweep(f, c(2, 4), total, "/")
}

# An age that was not caught in some year may be in a future one. It then has its mean weight in the
# catches of the other years, or else its weight in the stock.
with_catch_weights <- function(at) {
  is_known <- !is.na(at$catch_weight) & at$catch_weight != 0
  usual <- ratio_or(
    mean_over_years(ifelse(is_known, at$catch_weight, 0)), mean_over_years(is_known), NA
  )
  usual <- in_year(usual, rep(1, dim(is_known)[2]))
  ifelse(is_known, at$catch_weight, ifelse(is.na(usual), at$weight, usual))
}

check_estimates <- function(values, family, years, x) {
  is_odd <- !is.finite(values) | values < 0 | values > single_age_specs()[[family]]$max
  if (any(is_odd)) {
    cell <- which(is_odd, arr.ind = TRUE)[1, ]
    abort(
      "{x$label} has a {.field {family}} of {signif(values[is_odd][1], 4)} at age {x$ages[cell[1]]}
       in {years[cell[2]]}, which cannot be used."
    )
  }
}

# As each of the years `i` opens, draw by draw.
total_mass <- function(x, i) {
  at <- lapply(x$at[c("n", "weight")], function(values) values[, i, 1, , drop = FALSE])
  c(colSums(ifelse(at$weight > 0, at$n * at$weight, 0)))
}

imported_history <- function(x, years) {
  i <- seq_along(years)
  n_draws <- dim(x$at$n)[4]
  data.table(
    draw = rep(seq_len(n_draws), each = length(i)), stock = imported_name(x), year = years,
    biomass = total_mass(x, i), ssb = c(x$stated$ssb[i, ]), recruits = c(x$at$n[1, i, x$entry, ]),
    catch = c((x$stated$observed %||% x$stated$catch)[i, ])
  )
}

#' @export
print.pelagic_assessment <- function(x, ...) {
  p <- x$parameters
  writeLines(c(
    "<an imported assessment>", describe_draws(x),
    labelled(
      Opens = p$start_year[1], Ages = paste0(year_span(ages_in(p)), "+"),
      Seasons = count_seasons(trait_keys(names(p))), vapply(x$notes, paste, "", collapse = "\n")
    )
  ))
  invisible(x)
}
