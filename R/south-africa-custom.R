# The two decisions of a user's procedure; see mp-decide.R.

note_names <- c(
  "west_share", "additional_bycatch", "sardine_exceptional", "anchovy_exceptional", "anchovy_closed"
)
exceptional_names <- c("sardine_exceptional", "anchovy_exceptional")

sardine_outputs <- function(mp) {
  if (has_two_areas(mp)) area_tacs else "sardine_tac"
}

# Adds `sardine_tac` to a two-area answer, and the split to the decision.
total_by_area <- function(decision, out) {
  total <- out$sardine_tac_west + out$sardine_tac_south
  decision$notes$west_share <- ifelse(total > 0, out$sardine_tac_west / total, 0)
  list(decision = decision, total = total)
}

note_exceptional <- function(decision, out) {
  for (name in intersect(exceptional_names, names(out))) {
    decision$notes[[name]] <- pmax(decision$notes[[name]], out[[name]] > 0)
    decision$declared <- union(decision$declared, name)
  }
  decision
}

check_not_lower <- function(value, floor, name, floor_name, mp, where) {
  bad <- which(value < floor * (1 - 1e-12))[1]
  if (!is.na(bad)) {
    abort(paste(
      "Procedure {.val {mp$name}} set {.field {name}} = {signif(value[bad], 6)}, below",
      "{.field {floor_name}} = {signif(floor[bad], 6)}, in {where(bad)}."
    ))
  }
  pmax(value, floor)
}

# A TAB may be without limit.
is_in_tonnes <- function(x, name) {
  x > kilotonne_limits[["biomass"]] & !(is.infinite(x) & startsWith(name, "sardine_tab"))
}

decide_january <- function(mp, obs, seen, announced, where, replay = FALSE) {
  adult <- seen$adult_tab_included
  n <- length(adult)
  zeros <- function(names) rlang::rep_named(names, list(numeric(n)))
  decision <- list(
    limit = zeros(limit_names), set_by = zeros(limit_names), notes = zeros(note_names)
  )
  limits <- c("anchovy_tac_initial", if (mp$sets_sardine) "sardine_tab_initial")
  out <- list()
  if (anyNA(announced[c(limits, if (mp$sets_sardine) "sardine_tac_initial")], recursive = TRUE)) {
    required <- c(if (mp$sets_sardine) sardine_outputs(mp), limits)
    out <- call_decision(mp, "january", list(obs), where, replay)
    allowed <- c(required, exceptional_names)
    out <- check_decided(out, required, allowed, n, mp, "january", where, is_in_tonnes)
  }
  sardine <- out[["sardine_tac"]] %||% 0
  if (!is.null(out$sardine_tac_west)) {
    split <- total_by_area(decision, out)
    decision <- split$decision
    sardine <- split$total
  } else if (has_two_areas(mp) && all(
    c("sardine_biomass", "sardine_west_biomass") %in% names(obs)
  )) {
    decision$notes$west_share <- obs$sardine_west_biomass / pmax(obs$sardine_biomass, 1e-100)
  }
  decision <- decide(decision, "sardine_tac_initial", sardine, announced)
  decision <- decide(decision, "anchovy_tac_initial", out$anchovy_tac_initial %||% 0, announced)
  decision <- decide(
    decision, "sardine_tab_initial", out$sardine_tab_initial %||% Inf, announced,
    if (mp$sets_sardine) "user" else "unlimited"
  )
  decision$limit$sardine_tab_initial <- check_not_lower(
    decision$limit$sardine_tab_initial, adult, "sardine_tab_initial", "adult_bycatch", mp, where
  )
  note_exceptional(decision, out)
}

# January's limits under the names that the user's function gave them.
january_limits <- function(mp, decision) {
  limit <- decision$limit
  west <- limit$sardine_tac_initial * decision$notes$west_share
  all <- list(
    sardine_tac = limit$sardine_tac_initial, sardine_tac_west = west,
    sardine_tac_south = limit$sardine_tac_initial - west,
    anchovy_tac_initial = limit$anchovy_tac_initial, sardine_tab_initial = limit$sardine_tab_initial
  )
  all[c("anchovy_tac_initial", if (mp$sets_sardine) c(sardine_outputs(mp), "sardine_tab_initial"))]
}

decide_mid_year <- function(mp, obs, decision, announced, where, replay = FALSE) {
  revisable <- grep(if (mp$sets_sardine) "." else "^anchovy", names(earlier_limits), value = TRUE)
  out <- list()
  if (!is.null(mp$mid_year) && anyNA(announced[revisable], recursive = TRUE)) {
    limits <- january_limits(mp, decision)
    out <- call_decision(mp, "mid_year", list(obs, limits), where, replay)
    allowed <- c(
      setdiff(revisable, "sardine_tac"), exceptional_names,
      if (mp$sets_sardine) c(sardine_outputs(mp), "additional_bycatch")
    )
    n <- length(limits[[1]])
    out <- check_decided(out, NULL, allowed, n, mp, "mid_year", where, is_in_tonnes)
    if (has_two_areas(mp) && any(sardine_outputs(mp) %in% names(out))) {
      for (area in sardine_outputs(mp)) {
        value <- out[[area]] %||% limits[[area]]
        out[[area]] <- check_not_lower(value, limits[[area]], area, "January's", mp, where)
      }
      split <- total_by_area(decision, out)
      decision <- split$decision
      out$sardine_tac <- split$total
    }
  }
  for (name in names(earlier_limits)) {
    earlier <- decision$limit[[earlier_limits[[name]]]]
    set_by <- if (is.null(out[[name]])) "earlier_limit" else "user"
    decision <- decide(decision, name, out[[name]] %||% earlier, announced, set_by)
    decision$limit[[name]] <- check_not_lower(
      decision$limit[[name]], earlier, name, earlier_limits[[name]], mp, where
    )
  }
  decision$notes$additional_bycatch <- additional_bycatch(decision, out$additional_bycatch)
  note_exceptional(decision, out)
}

# What the final TAB adds, if the additional season opens, unless the user says otherwise.
additional_bycatch <- function(decision, own) {
  limit <- decision$limit
  added <- limit$sardine_tab_final - limit$sardine_tab_revised
  added[!is.finite(added)] <- 0
  opens <- limit$anchovy_tac_final > limit$anchovy_tac_revised
  announced <- decision$set_by$sardine_tab_final == constraint_code("announced")
  ifelse(announced, added, own %||% (added * opens))
}
