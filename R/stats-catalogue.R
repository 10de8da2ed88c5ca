# The built-in statistics.

# The console shows the short `label`. Reports and pages have the plain `title`, and the `tip`. A
# limit's sentence has the `phrase`. In those, "<biomass>" stands for the biomass that is meant, and
# "<level>" for its threshold. A statistic that is `of` "threshold" is about the biomass of the
# threshold. One that is of "biomass" is about the total unless a limit names another, and one of
# "total" always is.
#
# `value(t, x)` gives one number for each replicate from the engine's tally `t`. `x` has the
# period's `n_years`, and for each replicate its `threshold`, its `capacity` and the tally when
# `unfished`. A statistic of an `event` is the share of years in which that happens. It is left out
# unless `exists(t, x)`, as in a result that an earlier release stored.
#
# One that counts replicates can be tuned in fewer trials if it has `margins(t, x, near)`. Close to
# the run whose tally is `near`, it is `offset + scale` times the share of `values` below 0.
#
# It is shown with so many `digits`, or NA for as many as its size needs. It `has_spread` if its
# value in one replicate means something, and it `is_listed` in tables without being asked for.
statistic <- function(label, tip, value = NULL, title = label, phrase = NULL,
                      of = "catch", event = NULL, exists = function(t, x) TRUE,
                      more_is_better = FALSE, margins = NULL, is_share = FALSE, digits = 3,
                      has_spread = TRUE, is_relative = FALSE, is_listed = TRUE) {
  force(tip)
  if (is.null(phrase)) phrase <- sub("^(.)", "\\L\\1", title, perl = TRUE)
  mget(names(formals()))
}

benefit <- function(...) statistic(..., more_is_better = TRUE)

share <- function(...) statistic(..., is_share = TRUE)

has_tally <- function(name) function(t, x) !is.null(t[[name]])

has_unfished <- function(t, x) !is.null(x$unfished)

# The same statistic, "added" to that of the same replicates with no catch or as a "ratio" to it.
relative_to_unfished <- function(about, how) {
  is_added <- how == "added"
  unfished <- function(x) cached("unfished values", about$value(x$unfished, x), about, store = x)
  margins <- function(t, x, near) {
    found <- about$margins(t, x, near)
    base <- mean(unfished(x))
    if (is_added) replace(found, "offset", -base) else replace(found, "scale", 1 / base)
  }
  utils::modifyList(about, list(
    value = function(t, x) (if (is_added) `-` else ratio_terms)(about$value(t, x), unfished(x)),
    exists = function(t, x) {
      about$exists(t, x) && has_unfished(t, x) && about$exists(x$unfished, x) &&
        (is_added || sum(unfished(x)) != 0)
    },
    margins = if (!is.null(about$margins)) margins, is_relative = TRUE,
    has_spread = about$has_spread && is_added, is_share = about$is_share && is_added,
    digits = if (is_added) about$digits else 3,
    phrase = paste0(about$phrase, c(
      added = ", less that with no catch,", ratio = ", as a multiple of that with no catch,"
    )[[how]])
  ))
}

margins_over <- function(biomass, x) list(values = biomass - x$threshold, scale = 1, offset = 0)

at_least_once <- share(
  "Risk", "The share of futures in which the <biomass> falls below its threshold at least once.",
  function(t, x) as.double(t$years_below > 0), of = "threshold", has_spread = FALSE,
  margins = function(t, x, near) margins_over(t$lowest_measure, x),
  phrase = "risk that <biomass> falls below <level> at least once"
)

# `about` under other words.
reworded <- function(about, label, tip, title = label) {
  replace(about, c("label", "tip", "title"), list(label, tip, title))
}

usual_probability <- 0.2

leftward_shift <- function(probability) {
  percentile <- sprintf("%g%% point", 100 * probability)
  unfished <- function(x) {
    terms <- function() quantile_terms(x$unfished$final_biomass, probability)
    cached("unfished percentile", terms(), probability, store = x)
  }
  benefit(
    "Leftward shift of final <biomass>",
    sprintf("The %s of the last year's <biomass>, over the same with no catch.", percentile),
    function(t, x) {
      ratio_terms(quantile_terms(t$final_biomass, probability), unfished(x))
    },
    phrase = sprintf("leftward shift (%s of final <biomass> over that with no catch)", percentile),
    exists = function(t, x) has_unfished(t, x) && mean(unfished(x)) > 1e-100,
    of = "biomass", has_spread = FALSE, is_relative = TRUE, is_listed = FALSE
  )
}

built_in_statistics <- list(
  risk = at_least_once,
  share_below = share(
    "Share of years below threshold",
    "The share of all years, in all futures, with the <biomass> below its threshold.",
    function(t, x) t$years_below / x$n_years, "Share of years below the threshold",
    "share of years with <biomass> below <level>", "threshold"
  ),
  average_catch = benefit(
    "Average catch (kt)", "The yearly directed catch, averaged over years and futures.",
    function(t, x) t$directed_catch / x$n_years, digits = 1
  ),
  median_catch = benefit(
    "Median catch (kt)", "Half of the futures have an average yearly catch above this.",
    function(t, x) t$directed_catch / x$n_years, digits = 1, has_spread = FALSE
  ),
  catch_variation = statistic(
    "Annual variation in catch",
    "The average change in catch from one year to the next, over the mean catch.",
    function(t, x) over(t$variation / (x$n_years - 1), t$directed_catch / x$n_years),
    exists = function(t, x) x$n_years > 1, title = "Yearly variation in catch"
  ),
  average_bycatch = statistic(
    "Average bycatch (kt)", "The yearly catch of this stock by fisheries that aim at another.",
    function(t, x) t$bycatch / x$n_years, digits = 1
  ),
  final_biomass = benefit(
    "Final <biomass> (kt)", "The <biomass> in the last year, averaged over futures.",
    function(t, x) t$final_biomass, of = "biomass", digits = 1
  ),
  final_over_threshold = benefit(
    "Final <biomass> / threshold", "The last year's <biomass> as a multiple of the risk threshold.",
    function(t, x) over(t$final_measure, x$threshold), "Final <biomass> over the threshold",
    "ratio of final <biomass> to <level>", "threshold"
  ),
  lowest_over_threshold = benefit(
    "Lowest <biomass> / threshold",
    "Each future's lowest <biomass> as a multiple of the risk threshold.",
    function(t, x) over(t$lowest_measure, x$threshold), "Lowest <biomass> over the threshold",
    "ratio of the lowest <biomass> to <level>", "threshold"
  ),
  final_over_capacity = benefit(
    "Final <biomass> / capacity",
    "The last year's <biomass> as a share of the long-run unfished mean.",
    function(t, x) t$final_biomass / x$capacity, "Final <biomass> over carrying capacity",
    of = "total"
  ),
  lowest_over_capacity = benefit(
    "Lowest <biomass> / capacity",
    "Each future's lowest <biomass> as a share of the long-run unfished mean.",
    function(t, x) t$lowest_biomass / x$capacity, "Lowest <biomass> over carrying capacity",
    of = "total"
  ),
  closure_frequency = share(
    "Share of years closed",
    "How often a fishery closes because its allowance of bycatch has run out.", event = "closed",
    title = "Share of years with a closure"
  ),
  exceptional_frequency = share(
    "Share of years exceptional",
    "How often the survey is so low that the usual constraints are dropped.", event = "exceptional",
    title = "Share of years in exceptional circumstances"
  ),
  capped_frequency = share(
    "Share of years capped", "How often the stock is too small for the whole limit to be caught.",
    event = "harvest_capped", title = "Share of years in which the limit cannot be caught"
  ),
  max_annual_risk = share(
    "Highest annual risk",
    "The chance of being below the threshold in the year when that is greatest.",
    function(t, x) below_in_worst_year(t, x$n_years), exists = has_tally("below_1"),
    phrase = "highest annual risk that <biomass> is below <level>", of = "threshold",
    has_spread = FALSE, margins = function(t, x, near) {
      margins_over(t[[joined("measure", worst_year(near, x$n_years))]], x)
    }
  ),
  longest_below = statistic(
    "Longest spell below threshold (years)",
    "Each future's longest run of years below the threshold, averaged.",
    function(t, x) t$longest_below, "Longest spell below the threshold (years)",
    "longest spell with <biomass> below <level> (years)", "threshold",
    exists = has_tally("longest_below")
  ),
  added_risk = reworded(
    relative_to_unfished(at_least_once, "added"),
    "Risk added by fishing", "The risk, less the risk in the same futures with no catch."
  ),
  risk_over_unfished = reworded(
    relative_to_unfished(at_least_once, "ratio"), "Risk / unfished risk",
    "The risk as a multiple of that in the same futures with no catch.",
    "Risk over that with no fishing"
  ),
  final_over_unfished = benefit(
    "Final <biomass> / unfished",
    "The last year's <biomass> as a share of the same future's with no catch.",
    function(t, x) {
      unfished <- x$unfished$final_biomass
      replace(t$final_biomass / unfished, unfished < 1e-100, 1)
    }, "Final <biomass> over that with no fishing",
    of = "biomass", exists = has_unfished, is_relative = TRUE
  ),
  low_tac_frequency = share(
    "Share of years with a low TAC",
    "How often the total allowable catch is below the level that you set.",
    function(t, x) t$years_low_tac / x$n_years, exists = has_tally("years_low_tac"),
    phrase = "share of years with a TAC below <level>", of = "tac"
  ),
  leftward_shift = leftward_shift(usual_probability)
)
