# Iberian sardine, from the shipped tables and through the public interface alone.

# Hockey sticks about the median, fitted to the history of 2006-17 and of 1993-2015.
iberian_regimes <- list(
  low = list(sr_a = 5.947, sr_b = 196.334, sigma_r = 0.386),
  medium = list(sr_a = 11.729, sr_b = 337.448, sigma_r = 0.511)
)

iberian_sardine <- function(given, draws, history, known) {
  # The regime may come second, without its name.
  names(given) <- sub("^sardine$", "regime", rlang::names2(given))
  check_names(
    given, c(names(framework_settings("single_stock")), stock_arguments, "regime"),
    "operating_model(\"iberian_sardine\")"
  )
  regime <- check_choice(given[["regime"]] %||% "low", names(iberian_regimes), "regime")
  given$regime <- NULL
  curve <- c(list(sr_curve = "hockey_stick", sr_centre = "median"), iberian_regimes[[regime]])
  preset <- list(
    name = "iberian_sardine", start_year = 2018, f_ages = 2:5, threshold = curve$sr_b, lead_in = 21,
    horizon = 10, known = with_iberian_catch(known %||% iberian_known())
  )
  if (is.null(draws)) {
    own <- c(intersect(names(given), c("at_age", "recruitment")), if (!is.null(history)) "history")
    preset <- c(preset, iberian_tables(), list(recruitment = curve, source = paste0(
      "point estimates of the 2018 ICES assessment, with ", regime, " recruitment",
      if (length(own) > 0) paste("; changed by your", toString(own))
    )))
    recruitment <- given[["recruitment"]]
    if (rlang::is_bare_list(recruitment) && !any(names(recruitment) %in% fit_choices)) {
      given$recruitment <- c(curve[!names(curve) %in% names(given$recruitment)], given$recruitment)
    }
  }
  given <- c(given, list(draws = draws), if (!is.null(history)) list(history = history))
  om <- do.call(operating_model, c("single_stock", replace(preset, names(given), given)))
  if (!2018 %in% om$known$year) {
    note_unused(c(
      "{.arg known} replaces the preset's, so the catch of 2018 is left to the procedure.",
      i = "To keep it, add your rows to {.code known_values(\"iberian_sardine\")}."
    ))
  }
  om
}

iberian_known <- function() data.table(year = 2018, announced_tac = 14.06)

# That limit is the catch that was taken, also in a table that a user has added rows to.
with_iberian_catch <- function(known) {
  usual <- iberian_known()
  is_plain <- is.data.frame(known) && all(names(usual) %in% names(known)) &&
    !"catch" %in% plain_name(names(known))
  if (!is_plain) {
    return(known)
  }
  is_taken <- known$year %in% usual$year & known$announced_tac %in% usual$announced_tac
  cbind(known, catch = ifelse(is_taken, usual$announced_tac, NA_real_))
}

iberian_tables <- function() {
  at_age <- utils::read.csv(extdata("iberian_sardine_at_age.csv"))
  at_age[at_age$age == 0, c("n_2018_thousands", "cv_n_2018")] <- NA
  list(
    at_age = data_source(at_age, columns = c(n = "n_2018_thousands", n_cv = "cv_n_2018")),
    history = data_source(
      extdata("iberian_sardine_history.csv"),
      columns = c(biomass = "b1plus_t", ssb = "b1plus_t", recruits = "recruits_age0_thousands")
    )
  )
}

# The `tables` of the 2018 assessment, and the `choices` that it made. Its files do not say that its
# curve is for the median, with residuals that add up to 0. But that curve gives its recruits of
# 2018, which no data inform, to five digits.
iberian_assessment <- function() {
  file <- function(name) extdata(paste0("iberian_assessment_", name, ".csv"))
  names <- c("catch", "indices", "ages", "at_age", "ageing_error")
  list(tables = lapply(rlang::set_names(names), file), choices = list(
    name = "iberian_sardine", f_ages = 2:5, sr_centre = "median", sum_to_zero = TRUE,
    parameters = list(steepness = 0.71, sigma_r = 0.7, initial_recruitment = 1),
    selectivity = list(
      purse_seine = list(form = "by_age", ages = c(0, 1, 2, 3, 6), blocks = c(1988, 2006)),
      acoustic = "flat"
    )
  ))
}
