# The two questions to a user's procedure; see mp-decide.R and src/core/south_africa/user_rule.h.

note_names <- c(
  "west_share", "additional_bycatch", "sardine_exceptional", "anchovy_exceptional", "anchovy_closed"
)
exceptional_names <- c("sardine_exceptional", "anchovy_exceptional")

sardine_outputs <- function(mp) {
  if (has_two_areas(mp)) area_tacs else "sardine_tac"
}

# Adds `sardine_tac` to a two-area answer, with the west's share of it.
total_by_area <- function(out) {
  total <- out$sardine_tac_west + out$sardine_tac_south
  share <- replace(out$sardine_tac_west / total, total == 0, 0)
  c(out, list(sardine_tac = total, west_share = share))
}

# A TAB may be without limit.
is_in_tonnes <- function(x, name) {
  x > kilotonne_limits[["biomass"]] & !(is.infinite(x) & startsWith(name, "sardine_tab"))
}

ask_january <- function(asker, obs, announced) {
  mp <- asker$mp
  limits <- c("anchovy_tac_initial", if (mp$sets_sardine) "sardine_tab_initial")
  if (!anyNA(match(c(limits, if (mp$sets_sardine) "sardine_tac_initial"), announced))) {
    return(if (has_two_areas(mp)) split_as_surveyed(obs) else list())
  }
  required <- c(if (mp$sets_sardine) sardine_outputs(mp), limits)
  out <- decide(asker, "january", list(obs), required, c(required, exceptional_names), is_in_tonnes)
  if (is.null(out$sardine_tac_west)) out else total_by_area(out)
}

# An announced TAC has no areas.
split_as_surveyed <- function(obs) {
  if (!all(c("sardine_biomass", "sardine_west_biomass") %in% names(obs))) {
    return(list(west_share = 0))
  }
  list(west_share = obs$sardine_west_biomass / pmax(obs$sardine_biomass, 1e-100))
}

# January's limits under the names that the user's function gave them.
january_limits <- function(mp, decided, west_share) {
  limits <- decided["anchovy_tac_initial"]
  if (!mp$sets_sardine) {
    return(limits)
  }
  total <- decided$sardine_tac_initial
  if (is.null(west_share)) {
    limits$sardine_tac <- total
  } else {
    limits$sardine_tac_west <- total * west_share
    limits$sardine_tac_south <- total - limits$sardine_tac_west
  }
  c(limits, decided["sardine_tab_initial"])
}

ask_mid_year <- function(asker, obs, announced, decided, january) {
  mp <- asker$mp
  revisable <- c(
    "anchovy_tac_revised", "anchovy_tac_final",
    if (mp$sets_sardine) c("sardine_tab_revised", "sardine_tab_final")
  )
  if (!anyNA(match(c(revisable, if (mp$sets_sardine) "sardine_tac"), announced))) {
    return(list())
  }
  limits <- january_limits(mp, decided, january$west_share)
  allowed <- c(
    revisable, exceptional_names, if (mp$sets_sardine) c(sardine_outputs(mp), "additional_bycatch")
  )
  out <- decide(asker, "mid_year", list(obs, strict_list(limits)), NULL, allowed, is_in_tonnes)
  if (is.null(out$sardine_tac_west) && is.null(out$sardine_tac_south)) {
    return(out)
  }
  for (area in area_tacs) out[[area]] <- topped_up(out[[area]], limits[[area]], area, asker)
  total_by_area(out)
}

# An area's TAC at mid-year. The engine holds up only their total, with the same allowance for
# rounding; see hold_up().
topped_up <- function(value, earlier, name, asker) {
  row <- which(value < earlier * (1 - 1e-12))[1]
  if (!is.na(row)) {
    refuse_shortfall(mp = asker$mp, where = asker$where, list(
      name = name, value = value[row], floor_name = "January's", floor = earlier[row], row = row
    ))
  }
  pmax(value %||% earlier, earlier)
}
