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
  if (mp$rule != "ramp") {
    return(list())
  }
  needs <- list(biomass = open("_initial"), recruits = is_mid_year & has_revision(mp) & open(""))
  replace(needs, joined("previous", mp$settings$output), list(limits_change(mp) & needs$biomass))
}

single_optional <- function(mp, is_mid_year, stage) {
  rlang::rep_named(announced_name(c(limit_kinds, joined(limit_kinds, "initial"))), list(TRUE))
}

single_step_texts <- function(limit, x, k, w) {
  if (!endsWith(limit, "initial")) {
    return(c(formula = paste0(
      "The first limit x ", figure(w[["factor"]]), ", for a recruit survey of ", figure(x$recruits)
    )))
  }
  bound <- function(side, sign, share) {
    paste0(
      side, " bound: last year's ", figure(x[[joined("previous", sub("_initial", "", limit))]]),
      sign, figure(100 * (share %||% 0)), "%"
    )
  }
  biomass <- paste("a biomass of", figure(x$biomass))
  c(
    closed = paste0("Closed: ", biomass, " is below the ramp's first point, ", k[["biomass"]][1]),
    formula = paste0("The ramp at ", biomass, ramp_place(x$biomass, k)),
    max_decrease = bound("Lower", " less ", k[["max_decrease"]]),
    max_increase = bound("Upper", " plus ", k[["max_increase"]])
  )
}

ramp_place <- function(biomass, k) {
  i <- sum(k[["biomass"]] <= biomass)
  point <- function(i) paste(figure(k$scale * k$level[i]), "at", figure(k$biomass[i]))
  if (isTRUE(i == length(k[["biomass"]]) && i > 0)) {
    paste(", which is flat from", point(i))
  } else if (isTRUE(i > 0)) {
    paste(", on the line from", point(i), "to", point(i + 1))
  }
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

single_rule_shape <- function(mp, given, om, detail) {
  k <- mp$settings
  size <- if (!is.null(om)) signif(2 * median_thresholds(om)[[1]], 2)
  reach <- function(points, usual) if (any(points > 0)) signif(0.75 * max(points), 3) else usual
  previous <- function(kind, usual) {
    if (identical(k[["output"]], kind)) signif(k$scale * max(k$level) / 2, 3) else usual
  }
  held <- held_values(given = given, list(
    year = 2020, biomass = reach(k[["biomass"]], if (isTRUE(size > 0)) size else 500),
    recruits = reach(k[["recruits"]], 10), previous_tac = previous("tac", 50),
    previous_f = previous("f", 0.2), catch_so_far = 0
  ))
  warn_of_argument_sizes(given, single_yardsticks(om, mp, given))
  panel <- function(title, survey, against, stage) {
    cases <- replace(held, survey, list(held[[survey]] * seq(0, 2, 1 / (150 * detail))))
    list(
      title = title, against = against, survey = survey, cases = as.data.frame(cases), series = "",
      stage = stage, limits = limit_kinds
    )
  }
  list(
    panels = list(
      panel("The year's first limit", "biomass", "biomass (kt)", "january"),
      panel("Revision", "recruits", "recruits (billions)", "mid_year")
    )[c(TRUE, has_revision(mp))],
    caption = function(limit) {
      c(
        if (limits_change(mp) || mp$rule == "custom") {
          paste0("Last year's limit was ", held[[joined("previous", limit)]], ".")
        },
        if (has_revision(mp)) paste("The revision follows a biomass of", held$biomass, "kt.")
      )
    }
  )
}
