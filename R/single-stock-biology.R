# Checks that one stock's draws are whole, and what follows from them.

# The youngest is the age of the recruits, and the oldest the plus group.
ages_in <- function(parameters) {
  by_age <- grep("_[0-9]+$", names(parameters), value = TRUE)
  ages <- as.integer(sub(".*_", "", by_age))
  if (length(ages) > 0) min(ages):max(ages)
}

# Returns the checked table, with its defaults filled in and its columns in their usual order.
complete_stock <- function(p, settings) {
  ages <- ages_in(p)
  if (length(ages) < 2 || ages[1] > 1) {
    abort(c(
      "The stock's ages must run from 0 or 1 to an older plus group, in {.arg at_age} or
       {.arg draws}.",
      i = "If fish recruit later, add the younger ages with a selectivity of 0."
    ))
  }
  if ("m" %in% names(p)) {
    both <- grep("^m_[ys0-9]", names(p), value = TRUE)
    if (length(both) > 0) abort("Give either one {.field m} or {list_columns(both)}, not both.")
    set(p, j = c(aged("m", ages), "m"), value = c(rep(list(p$m), length(ages)), list(NULL)))
  }
  keys <- trait_keys(names(p))
  families <- if (is_varied(keys)) "n" else union(age_families, keys$family)
  by_age <- setdiff(outer(families, ages, aged), if (!"n_0" %in% names(p)) "n_0")
  check_filled(p, c("start_year", "sr_curve", "sr_centre", "sigma_r", by_age, keys$name))
  check_traits(p, keys, settings)
  if (!any(c("sr_a", "sr_b") %in% names(p)) && "steepness" %in% names(p)) {
    add_unfished_ssb(p, settings)
  }
  check_filled(rows_of(p, sr_curve = "modified_ricker"), "sr_c")
  derive_curves(p, place("The stock's draws"))
  check_filled(p, c("sr_a", "sr_b", names(p)[!names(p) %in% c("sr_c", "set", "curve_ages")]))
  in_order <- keys$name[do.call(order, c(unname(keys[-1]), method = "radix"))]
  varied <- setdiff(in_order, names(single_draw_specs()))
  p[, c(intersect(names(single_draw_specs()), names(p)), varied), with = FALSE]
}

# An assessment's own figure may count only the females, or use other weights.
add_unfished_ssb <- function(p, settings) {
  check_filled(p, c("steepness", "unfished_recruits"))
  implied <- p$unfished_recruits * per_recruit(yearly_draws(p, settings))$ssb
  if (!"unfished_ssb" %in% names(p)) set(p, j = "unfished_ssb", value = implied)
  ratio <- stats::median(p$unfished_ssb / implied, na.rm = TRUE)
  if (isTRUE(abs(ratio - 1) > 0.1)) {
    cli::cli_warn(c(
      "{.field unfished_ssb} is {signif(ratio, 2)} times what {.field unfished_recruits} give with
       this mortality, weight and maturity, so the stock will not have that {.field steepness}.",
      i = "If it counts only females, halve {.field maturity}. Or leave it out."
    ), class = "pelagicmse_scale")
  }
}

check_filled <- function(p, columns) {
  gaps <- lapply(rlang::set_names(unique(columns)), function(name) {
    is.na(p[[name]] %||% rep(NA, nrow(p)))
  })
  lacking <- name_gaps(Filter(any, gaps), p$draw)
  if (length(lacking) > 0) {
    lacking <- lacking[order(match(family_of(lacking), family_of(lacking)))]
    abort(c(
      "The stock lacks {list_columns(lacking, most = 30)}.",
      i = "A value by age ends in its age here, and goes in {.arg at_age} or {.arg draws}.
           {.code ?single_stock} explains each.",
      i = if (any(c("sr_curve", "sr_centre") %in% lacking)) {
        "To fit a curve to the history, see {.code ?single_stock_recruitment}."
      }
    ))
  }
}

check_traits <- function(p, keys, settings) {
  if (data.table::uniqueN(p$start_year) > 1) abort("The draws differ in {.field start_year}.")
  check_given_once(keys)
  traits <- trait_arrays(p)
  calendar <- stock_calendar(p, settings, traits)
  read <- seasons_read(traits, calendar, settings)
  check_traits_whole(traits, keys, calendar, read)
  note_other_seasons(traits, calendar)
  traits <- filled_traits(traits, calendar)
  spawning <- lapply(traits, function(x) x[, , , calendar$spawning, drop = FALSE])
  recruits_spawn <- any(spawning$maturity[, , 1, ] > 0) && any(spawning$weight[, , 1, ] > 0)
  if (calendar$lag == 0 && recruits_spawn) {
    abort(c(
      "{.field maturity} at age 0 must be 0: those fish come from the same day's spawning.",
      i = "Start the year at spawning, or count the ages from 1."
    ))
  }
  if (is_under(traits$selectivity, 0)) abort("{.field selectivity} is 0 at every age.")
  if (is_under(spawning$maturity, 0)) {
    abort("{.field maturity} is 0 at every age{season_text(calendar, calendar$spawning)}.")
  }
  check_fish_weights(traits, calendar, read)
}

# In any draw or year, whether no age and season has more than this.
is_under <- function(x, level) any(rowSums(x > level, dims = 2) == 0)

check_fish_weights <- function(traits, calendar, read) {
  for (family in c("weight", "catch_weight")) {
    for (season in read[[family]]) {
      if (is_under(traits[[family]][, , , season, drop = FALSE], 0.5 - 1e-12)) {
        abort(c(
          "{.field {family}} is under 0.5 grams at every age{season_text(calendar, season)}.",
          i = "If it is in kilograms, say so in its header or in {.code data_source(units = )}."
        ))
      }
    }
  }
  is_older <- seq_len(dim(traits$m)[3]) - 1 > calendar$recruit_age
  for (season in read$catch_weight) {
    at <- function(x) apply(x[, , , season, drop = FALSE], 3, any)
    ages <- which(is_older & at(traits$selectivity > 0) & at(traits$catch_weight == 0)) - 1
    if (length(ages) > 0) {
      cli::cli_warn(
        "{.field catch_weight} is 0 at age {year_span(ages)}{season_text(calendar, season)}, so fish
         of that age are killed but add nothing to the catch.",
        class = "pelagicmse_scale"
      )
    }
  }
}

season_text <- function(calendar, season) {
  if (calendar$n_seasons > 1) paste(" in season", season) else ""
}

# A value for all seasons or years cannot stand beside one for some.
check_given_once <- function(keys) {
  level <- paste(is.na(keys$year), is.na(keys$season))
  for (i in split(seq_along(level), paste(keys$family, keys$age))) {
    twins <- keys$name[i][!duplicated(level[i])]
    if (length(twins) > 1) abort("{.field {twins}} give the same value; leave one out.")
  }
}

# The seasons in which the model reads each trait.
seasons_read <- function(traits, calendar, settings) {
  all <- seq_len(calendar$n_seasons)
  weighed <- c(1, calendar$spawning, calendar$survey, calendar$tac)
  if (!is.null(settings$max_harvest)) weighed <- all
  is_given <- function(x) !all(is.na(x[, , , calendar$spawning]))
  has_share <- vapply(traits[spawning_shares], is_given, NA)
  c(
    list(
      m = all, selectivity = all, weight = unique(weighed), maturity = calendar$spawning,
      catch_weight = which(apply(traits$selectivity > 0, 4, any, na.rm = TRUE))
    ),
    rlang::rep_named(spawning_shares[has_share], list(calendar$spawning))
  )
}

check_traits_whole <- function(traits, keys, calendar, read) {
  for (family in names(read)) {
    gaps <- which(apply(is.na(traits[[family]]), 2:4, any), arr.ind = TRUE)
    age <- gaps[, 2] - 1
    has_entered <- age == calendar$recruit_age & gaps[, 3] >= calendar$entry
    is_there <- age > calendar$recruit_age | has_entered
    gaps <- gaps[is_there & gaps[, 3] %in% read[[family]], , drop = FALSE]
    if (nrow(gaps) > 0) {
      ages <- gaps[gaps[, 1] == gaps[1, 1] & gaps[, 3] == gaps[1, 3], 2] - 1
      year <- if (dim(traits[[family]])[2] > 1) paste(" of", trait_years(keys, family)[gaps[1, 1]])
      abort(c(
        "The stock lacks {.field {family}} at age
         {year_span(ages)}{season_text(calendar, gaps[1, 3])}{year}.",
        i = "{.code ?single_stock} says which seasons need each column of {.arg at_age}."
      ))
    }
  }
}

# What is about spawning is read in its season alone, so other values may mean a wrong season.
note_other_seasons <- function(traits, calendar) {
  for (family in c("maturity", spawning_shares)) {
    x <- traits[[family]]
    own <- c(x[, , , calendar$spawning])
    is_more <- x > 0 & (is.na(own) | x > own)
    is_more[, , calendar$recruit_age + 1, ] <- FALSE
    others <- which(apply(is_more, 4, any, na.rm = TRUE))
    if (length(others) > 0) {
      say <- if (family == "maturity") note_unused else warn_unused
      say(
        "{.field {family}} in season {year_span(others)} has no effect, as {.arg spawning_season} is
         {calendar$spawning}."
      )
    }
  }
}

# What the model has been given, but does not read.
note_idle_biology <- function(p, settings) {
  has_peaks <- settings$peak_probability > 0
  if (has_peaks) check_filled(p, c("sr_peak", "sigma_peak"))
  reasons <- c(
    "{.field sr_c} belongs only to {.val modified_ricker}" =
      any(p[["sr_c"]] != 1 & p$sr_curve != "modified_ricker", na.rm = TRUE),
    "Peak recruitment has no effect while {.arg peak_probability} is 0" =
      !has_peaks & any(endsWith(c(names(p), p$sr_curve), "_peak")),
    "{.field last_residual} has no effect while {.field s_cor} is 0" =
      any(p[["last_residual"]] != 0) & all(p[["s_cor"]] == 0),
    "{.field n_cv} has no effect at age 0, as those fish come from the curve" =
      any(p[["n_cv_0"]] > 0) & !"n_0" %in% names(p)
  )
  for (reason in names(which(reasons))) warn_unused(paste0(reason, "."))
}

opening_sizes <- function(p) weigh_numbers(Filter(length, opening_numbers(p, ages_in(p))), p)

# The unfished `biomass` and `ssb` that one recruit gives over its life, in grams. `p` is from
# yearly_draws().
per_recruit <- function(p) {
  p <- as.list(p)
  ages <- ages_in(p)
  alive <- 1
  total <- list(biomass = 0, ssb = 0)
  for (age in ages) {
    survival <- exp(-p[[aged("m", age)]])
    if (age == max(ages)) alive <- alive / pmax(1 - survival, 1e-9)
    mass <- alive * p[[aged("weight", age)]]
    spawner <- p[[aged("spawner", age)]]
    mature <- if (is.null(spawner)) mass * p[[aged("maturity", age)]] else alive * spawner
    total <- Map(`+`, total, list(mass, mature))
    alive <- alive * survival
  }
  total
}

# Where mean recruitment, outside any peak, just replaces an unfished stock. It is 0 if it cannot.
single_capacity <- function(om) {
  p <- yearly_parameters(om)
  life <- per_recruit(p)
  gain <- p$sr_a * exp((p$sr_centre == "median") * p$sigma_r^2 / 2) * life$ssb
  shape <- ifelse(p$sr_curve == "modified_ricker", p[["sr_c"]] %||% 1, 1)
  ssb <- data.table::fcase(
    startsWith(p$sr_curve, "hockey"), gain * (gain >= p$sr_b),
    p$sr_curve == "beverton_holt", pmax(gain - p$sr_b, 0),
    endsWith(p$sr_curve, "ricker"), (pmax(log(gain), 0) / pmax(p$sr_b, 1e-100))^(1 / shape)
  )
  ssb * life$biomass / pmax(life$ssb, 1e-100)
}
