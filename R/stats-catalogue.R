# The statistics that a run can give: the built-in ones and a user's own, over the horizon and over
# any periods.

# The console shows the short `label`. Reports and pages have the plain `title`, and the `tip`.
# `value(t, x)` gives one number for each replicate from the engine's tally `t`. `x` has the
# period's `n_years`, and for each replicate its `threshold`, its `capacity` and the tally when
# `unfished`. A statistic of an `event` is the share of years in which that happens. It is left out
# unless `exists(t, x)`, as in a result that an earlier release stored. One that is 1 just
# where `margin(t, threshold)` is negative, and else 0, can be tuned in fewer trials.
statistic <- function(label, tip, value = NULL, title = label, event = NULL,
                      exists = function(t, x) TRUE, more_is_better = FALSE, margin = NULL) {
  force(tip)
  mget(names(formals()))
}

benefit <- function(...) statistic(..., more_is_better = TRUE)

has_tally <- function(name) function(t, x) !is.null(t[[name]])

has_unfished <- function(t, x) !is.null(x$unfished)

built_in_statistics <- list(
  risk = statistic(
    "Risk", "The share of futures in which the stock falls below its threshold at least once.",
    function(t, x) ever_below(t), margin = function(t, threshold) t$lowest_measure - threshold
  ),
  share_below = statistic(
    "Share of years below threshold",
    "The share of all years, in all futures, with the stock below its threshold.",
    function(t, x) t$years_below / x$n_years, title = "Share of years below the threshold"
  ),
  average_catch = benefit(
    "Average catch (kt)", "The yearly directed catch, averaged over years and futures.",
    function(t, x) t$directed_catch / x$n_years
  ),
  median_catch = benefit(
    "Median catch (kt)", "Half of the futures have an average yearly catch above this.",
    function(t, x) t$directed_catch / x$n_years
  ),
  catch_variation = statistic(
    "Annual variation in catch",
    "The average change in catch from one year to the next, over the mean catch.",
    function(t, x) over(t$variation / (x$n_years - 1), t$directed_catch / x$n_years),
    exists = function(t, x) x$n_years > 1, title = "Yearly variation in catch"
  ),
  average_bycatch = statistic(
    "Average bycatch (kt)", "The yearly catch of this stock by fisheries that aim at another.",
    function(t, x) t$bycatch / x$n_years
  ),
  final_biomass = benefit(
    "Final biomass (kt)", "The biomass in the last year, averaged over futures.",
    function(t, x) t$final_biomass
  ),
  final_over_threshold = benefit(
    "Final / threshold", "The last year's biomass as a multiple of the risk threshold.",
    function(t, x) over(t$final_measure, x$threshold), title = "Final biomass over the threshold"
  ),
  lowest_over_threshold = benefit(
    "Lowest / threshold", "Each future's lowest biomass as a multiple of the risk threshold.",
    function(t, x) over(t$lowest_measure, x$threshold), title = "Lowest biomass over the threshold"
  ),
  final_over_capacity = benefit(
    "Final / capacity", "The last year's biomass as a share of the long-run unfished mean.",
    function(t, x) t$final_biomass / x$capacity, title = "Final biomass over carrying capacity"
  ),
  lowest_over_capacity = benefit(
    "Lowest / capacity", "Each future's lowest biomass as a share of the long-run unfished mean.",
    function(t, x) t$lowest_biomass / x$capacity, title = "Lowest biomass over carrying capacity"
  ),
  closure_frequency = statistic(
    "Share of years closed",
    "How often a fishery closes because its allowance of bycatch has run out.", event = "closed",
    title = "Share of years with a closure"
  ),
  exceptional_frequency = statistic(
    "Share of years exceptional",
    "How often the survey is so low that the usual constraints are dropped.", event = "exceptional",
    title = "Share of years in exceptional circumstances"
  ),
  capped_frequency = statistic(
    "Share of years capped", "How often the stock is too small for the whole limit to be caught.",
    event = "harvest_capped", title = "Share of years in which the limit cannot be caught"
  ),
  max_annual_risk = statistic(
    "Highest annual risk",
    "The chance of being below the threshold in the year when that is greatest.",
    function(t, x) below_in_worst_year(t, x$n_years), exists = has_tally("below_1")
  ),
  longest_below = statistic(
    "Longest spell below threshold (years)",
    "Each future's longest run of years below the threshold, averaged.",
    function(t, x) t$longest_below, exists = has_tally("longest_below"),
    title = "Longest spell below the threshold (years)"
  ),
  added_risk = statistic(
    "Risk added by fishing", "The risk, less the risk in the same futures with no catch.",
    function(t, x) ever_below(t) - ever_below(x$unfished), exists = has_unfished
  ),
  risk_over_unfished = statistic(
    "Risk / unfished risk", "The risk as a multiple of that in the same futures with no catch.",
    function(t, x) ratio_terms(ever_below(t), ever_below(x$unfished)),
    exists = function(t, x) any(x$unfished$years_below > 0),
    title = "Risk over that with no fishing"
  ),
  final_over_unfished = benefit(
    "Final / unfished", "The last year's biomass as a share of the same future's with no catch.",
    function(t, x) {
      unfished <- x$unfished$final_biomass
      replace(t$final_biomass / unfished, unfished < 1e-100, 1)
    }, exists = has_unfished,
    title = "Final biomass over that with no fishing"
  ),
  low_tac_frequency = statistic(
    "Share of years with a low TAC",
    "How often the total allowable catch is below the level that you set.",
    function(t, x) t$years_low_tac / x$n_years, exists = has_tally("years_low_tac")
  )
)

over <- function(x, threshold) x / pmax(threshold, 1e-100)

ever_below <- function(t) as.double(t$years_below > 0)

# As kYearsInMask in src/core/run/performance.h.
years_in_mask <- 30

# 1 for the replicates that are below the threshold in the year in which most are.
below_in_worst_year <- function(t, n_years) {
  masks <- lapply(t[joined("below", seq_len(ceiling(n_years / years_in_mask)))], as.integer)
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
  statistic(
    name, function(t, x) t[[own_column(name)]],
    tip = "This is the mean over futures of a statistic of yours.", title = in_words(name),
    exists = has_tally(own_column(name))
  )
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
        label = paste0(x$label, ", ", period), span = joined("period", period), period = period
      )
      utils::modifyList(x, own)
    }), joined(names(all), period))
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
