# Scenarios, missed surveys, memory and statistics in plain R, for both references. `x` is the
# environment that holds a reference's state.

# One column of the model's scenario for a stock and a year.
scenario_value <- function(x, name, stock, year) {
  table <- x$om$settings$scenario
  taken <- x$om$known[["catch"]] %||% if (stock == "anchovy") x$om$known[["anchovy_catch_limit"]]
  if (name == "landed" && year %in% x$om$known$year[!is.na(taken)]) {
    return(1)
  }
  rows <- (table[["year"]] %||% year) == year & startsWith(stock, table[["stock"]] %||% stock)
  c(stats::na.omit(table[[name]][rows]), if (endsWith(name, "missed")) 0 else 1)[1]
}

# `survey` is "biomass" or "recruit".
as_surveyed <- function(x, estimate, survey, stock, year) {
  luck <- stream_uniforms(x$seed, seq_along(x$zero), year, 8)[[if (survey == "biomass") 1 else 2]]
  chance <- scenario_value(x, paste0(survey, "_missed"), stock, year)
  ifelse(luck < chance, NA, estimate * scenario_value(x, paste0(survey, "_bias"), stock, year))
}

remember <- function(x, year, values) {
  for (name in names(values)) x$memory[[paste(name, year)]] <- x$zero + values[[name]]
}

# `x$real` is a table of the years before the projection.
reference_recent <- function(x, name, years) {
  do.call(cbind, lapply(years, function(year) {
    x$memory[[paste(name, year)]] %||% (x$zero + c(x$real[[name]][x$real$year == year], NA)[1])
  }))
}

# What a built-in rule takes for `value`, this year's observation `name`.
or_last_survey <- function(x, mp, name, year, value) {
  if (!anyNA(value)) {
    return(value)
  }
  earlier <- reference_recent(x, name, (year - 60):(year - 1))
  last <- apply(earlier, 1, function(row) utils::tail(c(0, stats::na.omit(row)), 1))
  scale <- if (name == "ratio_survey") 1 else mp$settings$missed_scale %||% 1
  ifelse(is.na(value), scale * last, value)
}

# A user's January function, with the reference's memory in place of the package's.
call_with_memory <- function(x, mp, year, obs) {
  january <- mp$january
  environment(january) <- list2env(parent = environment(january), list(
    recent = function(obs, name, n) reference_recent(x, name, (year - n + 1):year)
  ))
  do.call(january, c(list(obs), mp$parameters))
}

# The public series as a rule saw them, from the shipped files.
reference_real_past <- function(om) {
  read <- function(name) utils::read.csv(extdata(paste0(name, ".csv")))
  november <- read("survey_november")
  recruit <- read("survey_recruit")
  sardine <- read("sardine_catch")
  years <- 1985:om$start_year
  recruits <- function(area) {
    recruit$recruits_bn[recruit$area == area][match(years, recruit$year[recruit$area == area])]
  }
  before <- match(years - 1, november$year)
  data.frame(
    year = years, sardine_biomass = november$sardine_kt[before],
    sardine_west_biomass = november$sardine_west_kt[before],
    anchovy_biomass = november$anchovy_kt[before], anchovy_recruits = recruits("total"),
    sardine_recruits = recruits("west"),
    sardine_catch = sardine$total_catch[match(years, sardine$year)]
  )
}

# Each matrix has a row per replicate and a column per year; `idle` are the same with no catch.
reference_statistics <- function(below, biomass, tac, idle_below, idle_biomass, level) {
  risk <- rowSums(below) > 0
  idle_risk <- rowSums(idle_below) > 0
  list(
    risk = risk, max_annual_risk = below[, which.max(colMeans(below))],
    longest_below = apply(below, 1, function(row) with(rle(row), max(0, lengths[values]))),
    added_risk = risk - idle_risk,
    final_over_unfished = biomass[, ncol(biomass)] / idle_biomass[, ncol(biomass)],
    low_tac_frequency = rowMeans(tac < level)
  )
}

# A column of trajectories() or catch_limits(), summed over any stocks, as replicates by years.
as_matrix <- function(table, name) tapply(table[[name]], table[, c("sim", "year")], sum)

# A limit's statistic in plain R. `limit` has the arguments of risk_limit(), and `run(mp)` gives a
# reference's years: each a list, by simulated stock, of its `biomass` and `ssb`.
reference_risk <- function(limit, om, mp, run) {
  parts <- om$stocks[startsWith(om$stocks, limit$stock)]
  of <- function(mp) {
    years <- run(mp)
    years <- years[paste(limit$period %||% utils::tail(names(years), om$settings$horizon))]
    biomass <- do.call(cbind, lapply(years, function(year) {
      Reduce(`+`, lapply(year[parts], `[[`, limit$measure))
    }))
    threshold <- reference_threshold(limit, om, parts, nrow(biomass))
    below <- biomass < threshold
    switch(limit$statistic,
      risk = mean(rowSums(below) > 0), share_below = mean(below),
      max_annual_risk = max(colMeans(below)),
      longest_below = mean(apply(below, 1, function(row) with(rle(row), max(0, lengths[values])))),
      lowest_over_threshold = mean(apply(biomass, 1, min) / threshold),
      final_biomass = mean(biomass[, ncol(biomass)]),
      leftward_shift = stats::quantile(biomass[, ncol(biomass)], limit$probability, names = FALSE)
    )
  }
  relative <- if (limit$statistic == "leftward_shift") "ratio" else limit$relative %||% "none"
  unfished <- function() of(management_procedure("no_catch"))
  switch(relative, none = of(mp), added = of(mp) - unfished(), ratio = of(mp) / unfished())
}

reference_threshold <- function(limit, om, parts, n_sim) {
  if (is.null(limit$years)) {
    return(limit$fraction * (limit$threshold %||% NA))
  }
  past <- as.data.frame(om_history(om))
  past <- past[past$stock %in% parts & past$year %in% limit$years, ]
  by_draw <- tapply(past[[limit$measure]], past$draw, sum) / length(limit$years)
  limit$fraction * rep_len(by_draw, n_sim)
}
