# Stock Synthesis 3.30, from its Report.sso or from the list that r4ss makes of that. Numbers are in
# thousands and weights in kg. A *morph* is one sex, growth pattern and platoon.

synthesis_estimates <- function(x, label, units) {
  report <- if (is.character(x)) read_synthesis_report(x, label) else x
  check_synthesis(report, label)
  n_seasons <- length(report$seasdurations)
  years <- report$startyr:report$endyr
  ages <- as.numeric(grep("^[0-9]+$", names(report$natage), value = TRUE))
  # The rows of a table that have these values. Only fecundity may have some absent.
  pick <- function(table, ...) {
    rows <- rows_of(report[[table]], Yr = years, ...)
    if (nrow(rows) != length(years) * n_seasons && !"Fecund" %in% c(...)) {
      abort("{label} does not have every year and season in {.field {synthesis_tables[[table]]}}.")
    }
    values <- matrix(0, length(ages), length(years) * n_seasons)
    cells <- match(rows$Yr, years) + length(years) * (as.numeric(rows$Seas) - 1)
    values[, cells] <- t(vapply(as.list(rows)[paste(ages)], as.numeric, cells))
    array(values, c(length(ages), length(years), n_seasons, 1))
  }
  spawning <- report$Spawn_seas
  before <- max(0, (report$Spawn_month - 1) / 12 * n_seasons - (spawning - 1))
  fleets <- which(report$fleet_type <= 2)
  morphs <- unique(report$natage$Morph)
  at <- one_fish(lapply(morphs, synthesis_morph, fleets, before, pick))
  series <- rows_of(report$timeseries, Yr = years)
  total <- function(name) {
    columns <- as.list(series)[intersect(name, names(series))]
    rowsum(add_up(columns, function(x) fcoalesce(as.numeric(x), 0)), as.numeric(series$Yr))
  }
  catch <- total(paste0("dead(B):_", fleets))
  list(
    ages = ages, years = years, spawning = spawning, at = at, units = assumed_units(units)$units,
    stated = list(ssb = unname(total("SpawnBio")), catch = unname(catch)),
    curve = synthesis_curve(report), next_recruits = synthesis_recruits(report, at$n),
    notes = c(
      if (data.table::uniqueN(report$natage$Sex) > 1) {
        "Its two sexes are combined into one. Spawning biomass still counts those that it counted."
      } else if (length(morphs) > 1) {
        sprintf("Its %d growth patterns are combined into one.", length(morphs))
      },
      fleets_note(length(fleets)),
      if (any(total(paste0("retain(B):_", fleets)) < 0.9999 * catch)) discards_note,
      if (before > 0) "An age whose spawners outweigh it has their weight in that season."
    )
  )
}

# The report has numbers at the start (B) and middle (M) of each season, which give its total
# mortality. A fleet's share of that is its share of the deaths, so it counts only dead discards.
synthesis_morph <- function(morph, fleets, before, pick) {
  n <- pick("natage", Morph = morph, `Beg/Mid` = "B")
  z <- -2 * log(ratio_or(pick("natage", Morph = morph, `Beg/Mid` = "M"), n, 1))
  fishing <- one_fleet(lapply(fleets, function(fleet) {
    caught <- pick("catage", Morph = morph, Fleet = fleet, Type = "dead")
    list(
      f = z * ratio_or(caught, n * -expm1(-z)),
      catch_weight = pick("ageselex", Morph = morph, Fleet = fleet, Factor = "bodywt")
    )
  }))
  weight <- ratio_or(pick("batage", Morph = morph, `Beg/Mid` = "B"), n)
  with_whole_maturity(c(fishing, rlang::rep_named(spawning_shares, list(0 * n + before)), list(
    n = n, m = pmax(round(z - fishing$f, 5), 0), weight = weight,
    maturity = ratio_or(pick("ageselex", Morph = morph, Factor = "Fecund"), weight)
  )))
}

recruit_row <- function(report, name, back = 0) {
  suppressWarnings(as.numeric(rows_of(report$recruit, Yr = report$endyr - back)[[name]]))[1]
}

# If recruits enter in the year after they are spawned, the last year's may have been estimated.
synthesis_recruits <- function(report, n) {
  youngest <- which(rowSums(n) > 0)[1]
  entered <- max(n[youngest, dim(n)[2], , ])
  is_entered <- function(back) is_within(recruit_row(report, "pred_recr", back), entered, 0.001)
  if (is_entered(1) && !is_entered(0) && isTRUE(abs(recruit_row(report, "dev")) > 1e-6)) {
    recruit_row(report, "pred_recr")
  }
}

# NULL unless a Beverton-Holt curve gives the recruits that the report expects in its last year.
# The curve has that year's regime.
synthesis_curve <- function(report) {
  value <- function(label) as.numeric(rows_of(report$parameters, Label = label)$Value)[1]
  last <- function(name) recruit_row(report, name)
  virgin <- sum(as.numeric(rows_of(report$timeseries, Era = "VIRG")$SpawnBio), na.rm = TRUE)
  h <- value("SR_BH_steep")
  p <- curve_of_steepness("beverton_holt", h, virgin, virgin / exp(value("SR_LN(R0)")))
  curve <- structure(steepness = h, list(
    sr_curve = p$sr_curve, sr_centre = "mean", sr_a = p$sr_a, sr_b = p$sr_b,
    sigma_r = value("SR_sigmaR"), s_cor = fcoalesce(value("SR_autocorr"), 0)
  ))
  expected <- curve_recruits(curve$sr_curve, last("SpawnBio"), curve$sr_a, curve$sr_b, 1)
  if (!is_within(expected, last("exp_recr"), 0.01) || anyNA(curve)) {
    return(NULL)
  }
  curve$sr_a <- curve$sr_a * fcoalesce(last("with_regime") / last("exp_recr"), 1)
  replace(curve, "last_residual", fcoalesce(last("dev") / max(curve$sigma_r, 0.1), 0))
}

check_synthesis <- function(report, label) {
  if (isTRUE(report$nareas > 1)) refuse_feature(label, sprintf("several areas (%d)", report$nareas))
  needed <- c(synthesis_tables, synthesis_definitions)
  lacking <- needed[vapply(names(needed), function(name) NROW(report[[name]]) == 0, NA)]
  if (length(lacking) > 0) {
    abort(c(
      "{label} lacks {.field {lacking}}.",
      i = "It must be the whole Report.sso of version 3.30.12 or later, written with full detail."
    ))
  }
  lengths <- report$seasdurations
  if (abs(sum(lengths) - 1) > 0.01) refuse_feature(label, "seasons that stand for years")
  if (diff(range(lengths)) > 0.001) {
    refuse_feature(label, sprintf("seasons of unequal length (%s)", toString(lengths)))
  }
  if (isTRUE(report$F_method == 1)) {
    refuse_feature(label, "harvest rates by Pope's method", "Run it with {.field F_Method} 3.")
  }
  ratio <- recruit_row(report, "SpawnBio") / recruit_row(report, "mature_bio")
  if (isTRUE(abs(log(ratio)) > 0.1) && !isTRUE(report$Empirical_wt_at_age == 1)) {
    refuse_feature(label, "a spawning output in eggs, and not in tonnes of spawners")
  }
}

# What is read, under the names that r4ss gives it.
synthesis_tables <- c(
  natage = "NUMBERS_AT_AGE", batage = "BIOMASS_AT_AGE", catage = "CATCH_AT_AGE",
  ageselex = "AGE_SELEX", timeseries = "TIME_SERIES", recruit = "SPAWN_RECRUIT",
  parameters = "PARAMETERS"
)
synthesis_definitions <- c(
  startyr = "Start_year", endyr = "End_year", seasdurations = "Season_Durations",
  Spawn_seas = "Spawn_seas", Spawn_month = "Spawn_month", fleet_type = "Fleet_type"
)

# The report is a run of sections, each under a heading in capitals.
read_synthesis_report <- function(file, label) {
  lines <- trimmed_lines(file, label)
  section <- function(name) {
    rest <- lines[-seq_len(c(grep(paste0("^", name, "(\\s|$)"), lines), length(lines))[1])]
    strsplit(rest[cumsum(grepl("^\\S+ report:[0-9]", rest)) == 0], "\\s+")
  }
  definitions <- section("DEFINITIONS")
  keys <- c(
    synthesis_definitions, nareas = "N_areas", Empirical_wt_at_age = "Empirical_wt_at_age(0,1)"
  )
  numbers <- lapply(keys, function(key) {
    words <- Find(function(words) identical(words[1], paste0(key, ":")), definitions)
    as.numeric(words[-1][cumsum(startsWith(as.character(words[-1]), "#")) == 0])
  })
  c(
    numbers, lapply(synthesis_tables, function(name) synthesis_table(section(name))),
    F_method = if (any(grepl("^TIME_SERIES.*Pope", lines))) 1
  )
}

# The header is the first line to name `Yr` or `Value`, and the table ends at an empty line. "_" is
# no value.
synthesis_table <- function(lines) {
  start <- Position(function(words) any(c("Yr", "Value") %in% words), lines)
  if (is.na(start)) {
    return(NULL)
  }
  header <- lines[[start]]
  rows <- lines[-seq_len(start)]
  rows <- rows[cumsum(lengths(rows) == 0) == 0]
  cells <- vapply(rows, `[`, header, seq_along(header))
  cells[cells %in% "_"] <- NA
  list2DF(rlang::set_names(lapply(seq_along(header), function(j) cells[j, ]), header))
}
