# Checks that one stock's draws are whole, and what follows from them.

# The youngest is the age of the recruits, and the oldest the plus group.
ages_in <- function(parameters) {
  by_age <- grep("_[0-9]+$", names(parameters), value = TRUE)
  ages <- as.integer(sub(".*_", "", by_age))
  if (length(ages) > 0) min(ages):max(ages)
}

# Returns the checked table, with its defaults filled in and its columns in their usual order.
complete_stock <- function(p) {
  ages <- ages_in(p)
  if (length(ages) < 2 || ages[1] > 1) {
    abort(c(
      "The stock's ages must run from 0 or 1 to an older plus group, in {.arg at_age} or
       {.arg draws}.",
      i = "If fish recruit later, add the younger ages with a selectivity of 0."
    ))
  }
  if ("m" %in% names(p)) {
    both <- intersect(aged("m", ages), names(p))
    if (length(both) > 0) abort("Give either one {.field m} or {list_columns(both)}, not both.")
    set(p, j = c(aged("m", ages), "m"), value = c(rep(list(p$m), length(ages)), list(NULL)))
  }
  by_age <- setdiff(outer(age_families, ages, aged), if (!"n_0" %in% names(p)) "n_0")
  check_filled(p, c("start_year", "sr_curve", "sr_centre", "sigma_r", by_age))
  check_ages_agree(p, ages)
  if (!any(c("sr_a", "sr_b") %in% names(p)) && "steepness" %in% names(p)) add_unfished_ssb(p)
  check_filled(rows_of(p, sr_curve = "modified_ricker"), "sr_c")
  derive_curves(p, place("The stock's draws"))
  check_filled(p, c("sr_a", "sr_b", names(p)[!names(p) %in% c("sr_c", "set")]))
  p[, intersect(names(single_draw_specs()), names(p)), with = FALSE]
}

# An assessment's own figure may count only the females, or use other weights.
add_unfished_ssb <- function(p) {
  check_filled(p, c("steepness", "unfished_recruits"))
  implied <- p$unfished_recruits * per_recruit(p)$ssb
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
           {.code ?single_stock} explains each."
    ))
  }
}

check_ages_agree <- function(p, ages) {
  most <- function(family) do.call(pmax, as.list(p)[aged(family, ages)])
  if (data.table::uniqueN(p$start_year) > 1) abort("The draws differ in {.field start_year}.")
  if (any(p[["maturity_0"]] * p[["weight_0"]] > 0)) {
    abort(c(
      "{.field maturity} at age 0 must be 0: those fish come from the same day's spawning.",
      i = "Start the year at spawning, or count the ages from 1."
    ))
  }
  for (family in c("selectivity", "maturity")) {
    if (any(most(family) == 0)) abort("{.field {family}} is 0 at every age.")
  }
  for (family in c("weight", "catch_weight")) {
    if (any(most(family) < 0.5)) {
      abort(c(
        "{.field {family}} is under 0.5 grams at every age.",
        i = "If it is in kilograms, say so in its header or in {.code data_source(units = )}."
      ))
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

# The unfished `biomass` and `ssb` that one recruit gives over its life, in grams.
per_recruit <- function(p) {
  p <- as.list(p)
  ages <- ages_in(p)
  alive <- 1
  total <- list(biomass = 0, ssb = 0)
  for (age in ages) {
    survival <- exp(-p[[aged("m", age)]])
    if (age == max(ages)) alive <- alive / pmax(1 - survival, 1e-9)
    mass <- alive * p[[aged("weight", age)]]
    total <- Map(`+`, total, list(mass, mass * p[[aged("maturity", age)]]))
    alive <- alive * survival
  }
  total
}

# Where mean recruitment, outside any peak, just replaces an unfished stock. It is 0 if it cannot.
single_capacity <- function(om) {
  p <- as.list(om$draws$parameters)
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
