# Limits, and the names of what can set them.

# In the order of SetBy in src/core/run/limit.h. Three of them are only steps in advice.
constraints <- c(
  "formula", "minimum", "maximum", "max_decrease", "tapered_decrease", "tier", "max_increase",
  "earlier_limit", "exceptional", "precaution", "observed_ratio", "announced", "constant",
  "unlimited", "user", "trigger", "usual", "factor", "closed", "f_cap", "safeguard"
)

# The stages of a year at which limits are set, in order.
stages <- c("january", "mid_year", "final")

limits_of <- function(fishery) rownames(fishery$rules$limits)

observation_names <- function(fishery) c(fishery$rules$january, fishery$rules$mid_year)

announced_name <- function(limit) paste0("announced_", limit)

announced_limits <- function(table, fishery) {
  lapply(rlang::set_names(limits_of(fishery)), function(name) table[[announced_name(name)]])
}

constraint_columns <- function(decisions, limits) {
  rlang::set_names(
    lapply(decisions$set_by[limits], function(code) constraints[code + 1]),
    joined(limits, "constraint")
  )
}

# Each limit that revises another, with that one.
revisions_of <- function(fishery) {
  earlier <- rlang::set_names(fishery$rules$limits$earlier, limits_of(fishery))
  earlier[!is.na(earlier)]
}
