# The statistics that a run can give: the built-in ones and a user's own, over the horizon and over
# any periods.

# `value(t, x)` gives one number for each replicate from the engine's tally `t`. `x` has the
# period's `n_years`, and for each replicate its `threshold`, its `capacity` and the tally when
# `unfished`. A statistic of an `event` is the share of years in which that happens. It is left out
# unless `exists(t, x)`, as in a result that an earlier release stored. One that is 1 just
# where `margin(t, threshold)` is negative, and else 0, can be tuned in fewer trials.
statistic <- function(label, value = NULL, event = NULL, exists = function(t, x) TRUE,
                      more_is_better = FALSE, margin = NULL) {
  mget(names(formals()))
}

benefit <- function(...) statistic(..., more_is_better = TRUE)

has_tally <- function(name) function(t, x) !is.null(t[[name]])

has_unfished <- function(t, x) !is.null(x$unfished)

built_in_statistics <- list(
  risk = statistic(
    "Risk", function(t, x) ever_below(t),
    margin = function(t, threshold) t$lowest_measure - threshold
  ),
  share_below = statistic(
    "Share of years below threshold", function(t, x) t$years_below / x$n_years
  ),
  average_catch = benefit("Average catch (kt)", function(t, x) t$directed_catch / x$n_years),
  median_catch = benefit("Median catch (kt)", function(t, x) t$directed_catch / x$n_years),
  catch_variation = statistic(
    "Annual variation in catch",
    function(t, x) over(t$variation / (x$n_years - 1), t$directed_catch / x$n_years),
    exists = function(t, x) x$n_years > 1
  ),
  average_bycatch = statistic("Average bycatch (kt)", function(t, x) t$bycatch / x$n_years),
  final_biomass = benefit("Final biomass (kt)", function(t, x) t$final_biomass),
  final_over_threshold = benefit(
    "Final / threshold", function(t, x) over(t$final_measure, x$threshold)
  ),
  lowest_over_threshold = benefit("Lowest / threshold", function(t, x) {
    over(t$lowest_measure, x$threshold)
  }),
  final_over_capacity = benefit("Final / capacity", function(t, x) t$final_biomass / x$capacity),
  lowest_over_capacity = benefit("Lowest / capacity", function(t, x) t$lowest_biomass / x$capacity),
  closure_frequency = statistic("Share of years closed", event = "closed"),
  exceptional_frequency = statistic("Share of years exceptional", event = "exceptional"),
  capped_frequency = statistic("Share of years capped", event = "harvest_capped"),
  max_annual_risk = statistic(
    "Highest annual risk", function(t, x) below_in_worst_year(t, x$n_years),
    exists = has_tally("below_1")
  ),
  longest_below = statistic(
    "Longest spell below threshold (years)", function(t, x) t$longest_below,
    exists = has_tally("longest_below")
  ),
  added_risk = statistic(
    "Risk added by fishing", function(t, x) ever_below(t) - ever_below(x$unfished),
    exists = has_unfished
  ),
  risk_over_unfished = statistic(
    "Risk / unfished risk", function(t, x) ratio_terms(ever_below(t), ever_below(x$unfished)),
    exists = function(t, x) any(x$unfished$years_below > 0)
  ),
  final_over_unfished = benefit("Final / unfished", exists = has_unfished, function(t, x) {
    unfished <- x$unfished$final_biomass
    replace(t$final_biomass / unfished, unfished < 1e-100, 1)
  }),
  low_tac_frequency = statistic(
    "Share of years with a low TAC", function(t, x) t$years_low_tac / x$n_years,
    exists = has_tally("years_low_tac")
  )
)

over <- function(x, threshold) x / pmax(threshold, 1e-100)

ever_below <- function(t) as.double(t$years_below > 0)

# As kYearsInMask in src/core/run/performance.h.
years_in_mask <- 30

# 1 for the replicates that are below the threshold in the year in which most are.
below_in_worst_year <- function(t, n_years) {
  masks <- lapply(t[aged("below", seq_len(ceiling(n_years / years_in_mask)))], as.integer)
  bits <- as.integer(2^(seq_len(years_in_mask) - 1))
  counts <- unlist(lapply(masks, function(mask) {
    patterns <- unique(mask)
    times <- tabulate(match(mask, patterns), length(patterns))
    vapply(bits, function(bit) sum(times[bitwAnd(patterns, bit) > 0L]), 0)
  }))
  worst <- which.max(counts) - 1
  as.double(bitwAnd(masks[[worst %/% years_in_mask + 1]], bits[worst %% years_in_mask + 1]) > 0L)
}

# Values whose mean is the ratio of two means, and whose spread gives that ratio's error.
ratio_terms <- function(x, base) {
  ratio <- sum(x) / sum(base)
  ratio + (x - ratio * base) / mean(base)
}

own_statistic <- function(name) {
  statistic(name, function(t, x) t[[own_column(name)]], exists = has_tally(own_column(name)))
}

# Every statistic of a run with these `measures`, under its name in tables. Each also has the name
# of its `base` statistic, any `period`, and a key for the `span` of years that it covers.
statistics_of <- function(measures) {
  own <- lapply(rlang::set_names(as.character(names(measures$statistics))), own_statistic)
  all <- c(built_in_statistics, own)
  all <- Map(c, all, base = names(all), span = "horizon")
  c(all, unlist(recursive = FALSE, lapply(names(measures$periods), function(period) {
    rlang::set_names(lapply(all, function(x) {
      own <- list(
        label = paste0(x$label, ", ", period), span = aged("period", period), period = period
      )
      utils::modifyList(x, own)
    }), aged(names(all), period))
  })))
}

# The entry of `statistics_of()` that a user's `statistic` names.
chosen_statistic <- function(statistic, measures) {
  all <- statistics_of(measures)
  all[[check_choice(statistic, names(all))]]
}

refuse_statistic <- function(statistic, stock) {
  abort(c(
    "There is no {.arg statistic} {.val {statistic}} for {stock} here.",
    i = if (startsWith(statistic, "low_tac_frequency")) "Give its level in {.arg low_tac}.",
    i = if (startsWith(statistic, "risk_over_unfished")) "It has no risk when it is not fished."
  ))
}

statistic_label <- function(statistic, measures = NULL) {
  vapply(statistics_of(measures)[statistic], `[[`, "", "label", USE.NAMES = FALSE)
}

# For readers of a report or a page, where the short label of the console would not be plain.
plain_titles <- c(
  share_below = "Share of years below the threshold",
  catch_variation = "Yearly variation in catch",
  final_over_threshold = "Final biomass over the threshold",
  lowest_over_threshold = "Lowest biomass over the threshold",
  final_over_capacity = "Final biomass over carrying capacity",
  lowest_over_capacity = "Lowest biomass over carrying capacity",
  closure_frequency = "Share of years with a closure",
  exceptional_frequency = "Share of years in exceptional circumstances",
  capped_frequency = "Share of years in which the limit cannot be caught",
  longest_below = "Longest spell below the threshold (years)",
  risk_over_unfished = "Risk over that with no fishing",
  final_over_unfished = "Final biomass over that with no fishing"
)

# Statistics in plain words, with their units and any period. One that a run with these `measures`
# does not have is called after its name.
statistic_title <- function(statistic, measures = NULL) {
  all <- statistics_of(measures)
  vapply(statistic, USE.NAMES = FALSE, FUN.VALUE = "", function(name) {
    base <- all[[name]]$base %||% name
    title <- built_in_statistics[[base]]$label %||% in_words(base)
    if (base %in% names(plain_titles)) title <- plain_titles[[base]]
    paste(c(title, period_title(all[[name]][["period"]], measures$periods)), collapse = ", ")
  })
}

# "short (2017-2021)" for each of these `names` of `periods`.
period_title <- function(names, periods) {
  sprintf("%s (%s)", gsub("_", " ", names), vapply(periods[names], year_span, ""))
}

# "lean_years" as "Lean years".
in_words <- function(name) {
  upper_first(gsub("(?<=[[:alnum:]])_(?=[[:alnum:]])", " ", name, perl = TRUE))
}

# What is shown first of a result or a grid: risk, catch, what its procedures were tuned to and what
# the user has asked for.
headline_statistics <- function(res) {
  res <- first_result(res)
  measures <- res[["measures"]]
  tuned <- unlist(lapply(res$procedures, function(mp) mp[["tuning"]]$table$statistic))
  unique(c(
    "risk", "average_catch", intersect(tuned, names(statistics_of(measures))),
    if (!is.null(measures$low_tac)) "low_tac_frequency", names(measures$statistics)
  ))
}

# Biomass and catch are shown to 0.1 kt, and shares to 0.001. A user's statistic may have any size.
shown_digits <- function(value, statistic) {
  is_of <- function(names) {
    rep_len(grepl(paste0("^(", paste(names, collapse = "|"), ")($|_)"), statistic), length(value))
  }
  size <- fcoalesce(floor(log10(abs(value))), 0)
  digits <- pmin(pmax(2 - size, 1), 12)
  digits[is_of(names(built_in_statistics)) | size %in% c(-Inf, -2:0)] <- 3
  digits[is_of(c("average_catch", "median_catch", "average_bycatch", "final_biomass"))] <- 1
  digits
}

# "0.312", or NA.
format_value <- function(value, statistic, digits = shown_digits(value, statistic)) {
  text <- sub("^-([0.]+)$", "\\1", sprintf("%.*f", digits, value))
  replace(text, is.na(value), NA)
}

# "0.312 (0.015)"
format_estimate <- function(value, se, statistic) {
  digits <- shown_digits(pmax(abs(value), se, na.rm = TRUE), statistic)
  sprintf("%s (%.*f)", format_value(value, statistic, digits), digits, se)
}
