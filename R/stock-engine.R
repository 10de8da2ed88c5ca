# A stock as the list that src/core/stock/stock.h reads.

# Reads the columns of a stock's draws. Those that matter have been checked, so any other gap takes
# a harmless `default`.
column_reader <- function(om, stock) {
  p <- rows_of(om$draws$parameters, stock = stock)
  function(name, default = 0) fcoalesce(as.double(p[[name]] %||% rep(NA, nrow(p))), default)
}

# Of the log of a lognormal value.
log_variance <- function(cv) log1p(cv^2)

age_families <- c("n", "m", "weight", "maturity", "catch_weight", "selectivity")

# A list by age, from 0, of each family's column.
stock_ages <- function(read, oldest) {
  lapply(0:oldest, function(age) {
    lapply(rlang::set_names(age_families), function(name) read(aged(name, age)))
  })
}

# The same for the weights in a peak, where the draws have any. The others are as usual.
peak_ages <- function(p, ages) {
  columns <- filled_columns(as.list(p)[startsWith(names(p), "peak_")])
  lapply(if (length(columns) > 0) seq_along(ages), function(i) {
    lapply(c(weight = "weight", catch_weight = "catch_weight"), function(name) {
      own <- columns[[aged(paste0("peak_", name), i - 1)]]
      fcoalesce(as.double(own %||% NA) + 0 * ages[[i]][[name]], ages[[i]][[name]])
    })
  })
}

# The variance of the log of an estimate is min(max_variance, intercept + slope / abundance) +
# extra.
survey_terms <- function(n, k, extra, max_variance = 0, intercept = 0, slope = 0) {
  lapply(mget(names(formals())[-1]), rep_len, n)
}

# Any `pulses` say when each age is caught. `peaks` has the model's `peak_probability` and
# `peak_years`, and `moves_to` is the place of the stock that emigrants join.
engine_stock <- function(om, stock, ages, biomass_survey, recruit_survey, pulses = NULL,
                         peaks = NULL, residuals = list(-Inf, Inf), max_recruits = Inf,
                         moves_to = 0) {
  p <- rows_of(om$draws$parameters, stock = stock)
  read <- column_reader(om, stock)
  plain <- c("sr_a", "sr_b", "sigma_r", "s_cor", "last_residual", "sr_peak", "sigma_peak", "phi")
  by_draw <- c(lapply(rlang::set_names(plain), read), list(
    sr_curve = match(sub("_peak", "", p$sr_curve), sr_curves) - 1, sr_c = read("sr_c", 1),
    sr_is_mean = as.double(p$sr_centre == "mean"), min_residual = rep_len(residuals[[1]], nrow(p)),
    max_residual = rep_len(residuals[[2]], nrow(p)), flat_above = Inf, ages = ages,
    peak_ages = peak_ages(p, ages), biomass_survey = biomass_survey, recruit_survey = recruit_survey
  ))
  # A value that all draws share is given once, which spares the engine most of its reading.
  once <- function(x) if (isTRUE(all(x == x[1]))) x[1] else x
  c(rapply(by_draw, once, how = "replace"), list(
    max_recruits = max_recruits, peak_probability = peaks$peak_probability %||% 0,
    peak_years = peaks$peak_years %||% 0, pulses = as.double(pulses),
    moves_to = moves_to, scenario = do.call(Map, c(list(list), acting_changes(om, stock)))
  ))
}

# For a reader's table_layout(): the columns by which assessments say that fish die before they
# spawn. Without them there would be too many spawners, so they are refused with this `reason`.
before_spawning <- function(reason = NULL) {
  rlang::set_names(
    reason %||%
      "The model's fish spawn as its year opens, so give numbers and ages at the time of spawning.",
    paste0(
      "^(p[fm]|[fm]prop|prop(ortion)?(of)?[fm])$|^spawn(ing)?(time|month|season|frac|fraction)$|",
      "^(prop(ortion)?(of)?)?(harvest|[fmz])(prop)?(before|pre)?(spwn|spawn|spawning)$"
    )
  )
}
