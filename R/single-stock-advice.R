# What recommend_tac() and reality_check() read and say for one stock.

single_observation_specs <- function() {
  tac <- column(unit = "biomass")
  f <- column(max = 20)
  list(
    year = column(1900, 3000, whole = TRUE),
    # Among thousands of simulated estimates, a few are larger than any real one.
    biomass = column(max = kilotonne_limits[["model"]], unit = "biomass", outliers = 0.005),
    previous_tac = tac, previous_f = f, recruits = column(billions = 20000, outliers = 0.005),
    catch_so_far = tac, announced_tac_initial = tac, announced_tac = tac, announced_f_initial = f,
    announced_f = f
  )
}

# A limit that is announced once is also the initial one.
check_single_observations <- function(x, at) {
  for (final in announced_name(limit_kinds)) {
    initial <- joined(final, "initial")
    set(x, j = initial, value = fcoalesce(x[[initial]], x[[final]]))
  }
  both <- which(!is.na(x$announced_tac_initial) & !is.na(x$announced_f_initial))
  if (length(both) > 0) {
    abort("{label_of(at)}, {rows_text(at, both)}: a year has an announced TAC or an F, not both.")
  }
  x
}

single_needed <- function(mp, x, is_mid_year) {
  open <- function(stage) {
    is.na(x[[paste0("announced_tac", stage)]]) & is.na(x[[paste0("announced_f", stage)]])
  }
  if (!mp$rule %in% c("ramp", "index_ratio")) {
    return(list())
  }
  reads_previous <- if (mp$rule == "ramp") limits_change(mp) else is.null(mp$settings$catch_years)
  needs <- list(
    biomass = open("_initial") & !forecasts(mp),
    recruits = is_mid_year & has_revision(mp) & open("")
  )
  previous <- joined("previous", limit_kind(mp$settings))
  replace(needs, previous, list(reads_previous & open("_initial")))
}

single_optional <- function(mp, is_mid_year, stage) {
  rlang::rep_named(announced_name(c(limit_kinds, joined(limit_kinds, "initial"))), list(TRUE))
}

single_surveys <- function(x, survey, om) {
  value <- if (survey == "recruit") "recruits" else "biomass"
  if (!value %in% observed_on(om)) {
    abort("{.arg res} has no recruit survey: its model has no {.arg recruit_month}.")
  }
  specs <- c(
    list(year = year_column(), stock = character(), cv = column(max = 5)),
    single_observation_specs()[value]
  )
  input <- read_some(x, specs, survey, c("year", value), c("year", "stock"), strict = FALSE)
  warn_of_table_sizes(input, single_yardsticks(om))
  x <- input$table
  stats::na.omit(data.table(
    stock = x[["stock"]] %||% om$stocks, year = as.integer(x$year), observed = x[[value]]
  ))
}

# An estimate of biomass is known under the year that sees it.
single_was_known <- function(om, kind, stock, year) {
  name <- if (kind == "recruit") "recruits" else kind
  if (kind == "biomass") year <- year + om$settings$biomass_lag
  year %in% om$known$year[!is.na(om$known[[name]])]
}
