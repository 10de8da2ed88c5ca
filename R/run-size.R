# How large a run may be. Every limit is checked before any memory is taken.

check_n_sim <- function(n_sim, min = 1, arg = "n_sim") check_whole(n_sim, min, 1e8, arg)

most_parts <- 1e5

# These are bytes for one replicate, first to work out its statistics.
table_bytes <- 150

# Each stock has about ten tallies in each period.
tally_bytes <- function(om, measures) {
  columns <- 9 + ceiling(om$settings$horizon / 30) + length(measures$statistics)
  8 * (1 + length(measures$periods)) * (columns * length(reported_stocks(om)) + 5) +
    8 * length(limit_spans(measures)) * (columns + 5)
}

# Each stock has its numbers and catch at age and about 16 more columns, and each limit has its
# constraint and a few notes and observations.
year_bytes <- function(om) {
  ages <- sum(grepl("^n_[1-9][0-9]*$", names(om$draws$parameters))) + 1
  columns <- (2 * ages + 16) * length(om$stocks) + 6 * length(limits_of(fishery_of(om)))
  8 * columns * length(census_years(om))
}

# A user's functions are given the years of many replicates at once.
working_bytes <- function(om, procedures, measures) {
  has_rule <- any(vapply(procedures, `[[`, "", "rule") == "custom")
  has_statistics <- length(own_functions(measures)) > 0
  if (!has_rule && !has_statistics) {
    return(0)
  }
  years <- length(census_years(om))
  fishery <- fishery_of(om)
  by_rule <- 1000 + years * (length(recalled_names(fishery)) + length(limits_of(fishery)))
  by_statistics <- 20 * years * length(reported_stocks(om))
  8 * (has_rule * by_rule + has_statistics * by_statistics)
}

# `plan` has a run's `n_sim`, `keep` and `chunk_size`. Its parts are copied as they are joined.
check_run_size <- function(models, procedures, measures, plan, is_whole, max_memory) {
  is_cut <- !is_whole | vapply(procedures, `[[`, "", "rule") == "custom"
  n_parts <- length(models) * sum(is_cut) * ceiling(plan$n_sim / plan$chunk_size)
  if (n_parts > most_parts) {
    abort(
      "This run has {big_number(n_parts)} parts; the limit is {big_number(most_parts)}. Raise
       {.arg chunk_size}."
    )
  }
  for (om in models) warn_of_draws_left(om$draws, plan$n_sim)
  total <- function(f, ...) sum(vapply(models, f, 0, ...))
  copies <- length(procedures) + sum(is_cut & plan$n_sim > plan$chunk_size)
  summary <- plan$n_sim * (copies * total(tally_bytes, measures) + table_bytes) +
    min(plan$n_sim, plan$chunk_size) * max(vapply(models, working_bytes, 0, procedures, measures))
  years <- if (plan$keep == "all") plan$n_sim * length(procedures) * total(year_bytes) else 0
  if (years > max_memory * 1e9) {
    abort(c(
      "Storing every year takes {signif(years / 1e9, 2)} GB; {.arg max_memory} is {max_memory}.",
      i = "Lower {.arg n_sim}, or run with {.code keep = \"summary\"}, which gives the same
           performance table."
    ))
  }
  # A small `max_memory` is meant for the years.
  check_memory(summary, "n_sim", plan$n_sim, max(max_memory, 0.5), "max_memory")
}

# A search holds all its replicates at once, and its latest trials beside the next. Its answer is
# confirmed by an ordinary run.
check_search_size <- function(set, mp, n_sim, n_confirm = 0) {
  tallies <- sum(vapply(set$models, tally_bytes, 0, set$measures))
  working <- sum(vapply(set$models, working_bytes, 0, list(mp), set$measures))
  check_memory(n_sim * (6 * tallies + working), "n_sim", n_sim)
  check_memory(n_confirm * 2 * tallies, "n_confirm", n_confirm)
  for (om in set$models) warn_of_draws_left(om$draws, n_sim)
}

# Replicates take the draws in order. If a table lists one alternative after another, a run that
# stops within it gives them other weights than the table does.
warn_of_draws_left <- function(draws, n_sim) {
  n <- count_draws(draws)
  p <- draws$parameters
  if (n_sim %% n == 0 || n_sim < 20) {
    return(invisible())
  }
  uses <- n_sim %/% n + (p$draw <= n_sim %% n)
  first <- which(p$draw == 1)
  last <- which(p$draw == n)
  # A column that is sorted so is the same in the first two draws, and not in the last.
  is_skewed <- function(x) {
    if (!identical(x[first], x[first + length(first)]) || identical(x[first], x[last])) {
      return(FALSE)
    }
    shares <- rowsum(uses / sum(uses) - 1 / length(x), match(x, unique(x)))
    max(abs(shares)) * length(first) > 0.05 + 1.5 / sqrt(n_sim)
  }
  skewed <- names(Filter(is_skewed, as.list(p)))
  if (length(skewed) > 0) {
    warn_unused(c(
      "{n_sim} replicates take the {n} draws in order, and so leave out or favour some values of
       {list_columns(skewed, most = 3)}.",
      i = "Make {.arg n_sim} a multiple of {n}, or shuffle the draws."
    ))
  }
}

# A run within its limit may still be too large for this computer.
with_memory_named <- function(code) {
  withCallingHandlers(code, error = function(e) {
    if (grepl("cannot allocate|bad_alloc|vector memory", conditionMessage(e))) {
      abort(parent = e, c(
        "This computer has too little memory for the run, though it is within {.arg max_memory}.",
        i = "Lower {.arg n_sim}, or use {.code keep = \"summary\"}."
      ))
    }
  })
}
