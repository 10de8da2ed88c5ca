# An FLStock of FLR. Each slot is an array of ages, years, units, seasons, areas and iterations.
# They are read as attributes, because any method would look for the package FLCore.

flstock_slots <- c(
  n = "stock.n", f = "harvest", m = "m", weight = "stock.wt", catch_weight = "catch.wt",
  maturity = "mat", f_before_spawning = "harvest.spwn", m_before_spawning = "m.spwn"
)

flstock_estimates <- function(stock, label, units) {
  wanted <- c(flstock_slots, catch = "catch", caught = "catch.n", discards = "discards.n")
  if (!is.null(attr(stock, "stock", exact = TRUE))) wanted[["biomass"]] <- "stock"
  slots <- lapply(wanted, function(name) attr(stock, name, exact = TRUE))
  lacking <- wanted[vapply(slots, is.null, NA)]
  if (length(lacking) > 0) abort("{label} is not a whole FLStock: it lacks {.field {lacking}}.")
  range <- attr(stock, "range")
  labels <- attr(slots$n, "dimnames")
  ages <- suppressWarnings(as.numeric(labels[[1]]))
  check_flstock(slots, range, ages, label)
  scales <- flstock_scales(slots, units)
  n_draws <- max(vapply(slots, function(x) attr(x, "dim")[6], 0))
  groups <- lapply(seq_along(labels[[3]]), function(unit) {
    Map(flstock_array, slots, scales$by_slot[names(slots)], unit, n_draws)
  })
  total <- function(f, seasons = TRUE) {
    apply(add_up(groups, f)[, , seasons, , drop = FALSE], c(2, 4), sum)
  }
  has_spawners <- apply(add_up(groups, spawning_mass) > 0, 3, any, na.rm = TRUE)
  spawning <- which.max(has_spawners)
  catch <- total(function(x) x$catch)
  summed <- total(function(x) ifelse(x$caught > 0, x$caught * x$catch_weight, 0))
  if (all(is.na(catch))) catch <- summed
  # A year that is not over may have a catch but no estimate of F.
  catch[is.na(total(function(x) ifelse(x$n > 0, x$f, 0)))] <- NA
  list(
    ages = ages, years = as.numeric(labels[[2]]), spawning = spawning, name = attr(stock, "name"),
    f_ages = if (all(range[c("minfbar", "maxfbar")] %in% ages)) {
      range[["minfbar"]]:range[["maxfbar"]]
    },
    at = one_fish(lapply(groups, `[`, estimate_arrays)), units = scales$units,
    stated = list(
      ssb = total(function(x) ifelse(x$n > 0, spawning_mass(x), 0), spawning), catch = catch,
      summed = summed, biomass = total(function(x) x$biomass %||% (NA * x$catch), 1)
    ),
    notes = c(
      scales$notes,
      if (length(groups) > 1) sprintf("Its units %s are combined into one.", listed(labels[[3]])),
      if (any(total(function(x) x$discards > 0 & !is.na(x$discards)) > 0)) discards_note,
      if (sum(has_spawners) > 1) sprintf("It is taken to spawn in season %d alone.", spawning)
    ),
    advice = "Check its units, and its totals against {.fn computeCatch} and {.fn computeStock}."
  )
}

check_flstock <- function(slots, range, ages, label) {
  areas <- attr(slots$n, "dimnames")[[5]]
  if (length(areas) > 1) refuse_feature(label, paste0("several areas (", toString(areas), ")"))
  if (anyNA(ages)) refuse_feature(label, "no ages")
  if (all(is.na(flstock_array(slots$n, 1, 1, 1)))) {
    abort("{label} has no estimates in {.field stock.n}. Add the assessment's results to it first.")
  }
  unit <- attr(slots$f, "units")
  if (!identical(tolower(unit), "f")) {
    refuse_feature(
      label, paste0("a harvest in \"", unit, "\""), "If it is an F, set its units to {.val f}."
    )
  }
  if (!isTRUE(range["plusgroup"] == max(ages))) {
    refuse_feature(
      label, "no plus group", "If its oldest age is one, say so in its {.field range}."
    )
  }
}

# One `unit` of a slot, as estimates have it. A slot of one iteration holds for all.
flstock_array <- function(slot, scale, unit, n_draws) {
  size <- attr(slot, "dim")
  attributes(slot) <- list(dim = size)
  values <- slot[, , unit, , 1, rep_len(seq_len(size[6]), n_draws)]
  array(scale * values, c(size[c(1, 2, 4)], n_draws))
}

# The `units` of its numbers and weights, and what brings each slot to them. A slot that states no
# unit has that of its twin, and the user's come first.
flstock_scales <- function(slots, units) {
  of <- c(n = "numbers", caught = "numbers", weight = "weight", catch_weight = "weight")
  stated <- vapply(slots, function(x) c(attr(x, "units"), "NA")[1], "")
  powers <- unlist(Map(unit_power, stated[names(of)], of))
  powers[of %in% names(units)] <- NA
  known <- rlang::set_names(stated[names(of)], of)[!is.na(powers)]
  assumed <- assumed_units(c(units, known)[!duplicated(c(names(units), names(known)))])
  base <- unlist(Map(unit_power, assumed$units[of], of))
  totals <- if (is.null(units)) stated[names(stated) %in% c("catch", "biomass")]
  shifts <- c(
    rlang::set_names(unname(powers - base), names(of)),
    vapply(totals, unit_power, 0, "weight") - base[[1]] - base[[3]]
  )
  by_slot <- 10^fcoalesce(as.double(shifts[names(slots)]), 0)
  c(assumed, list(by_slot = rlang::set_names(by_slot, names(slots))))
}
