# The words for each step of the built-in rules; see advice-steps.R.

# What each step of `limit` means, for one row of observations `x` and constants `k`.
step_texts <- function(limit, x, k, w) {
  species <- if (startsWith(limit, "sardine")) "sardine" else "anchovy"
  stage <- catch_limit_table[limit, "stage"]
  own <- function(name) k[[joined(species, name)]]
  previous <- figure(x[[paste0("previous_", species, "_tac")]])
  drop <- paste0(figure(100 * (own("max_decrease") %||% 0)), "%")
  c(
    formula = formula_text(limit, x, k, w),
    max_decrease = paste0("Lower bound: last year's ", previous, " less ", drop),
    tapered_decrease = paste0(
      "Lower bound: last year's ", previous, " less ", drop, ", tapered as the survey is below ",
      k$sardine_taper_biomass
    ),
    tier = paste0(
      "Lower bound: the tier of ", own("tier"), " less ", drop, ", as last year's TAC was above it"
    ),
    minimum = "Lower bound: the minimum TAC", maximum = "Upper bound: the maximum TAC",
    max_increase = "Upper bound: the earlier limit plus the largest increase",
    earlier_limit = "Lower bound: the earlier limit, which a revision never lowers",
    usual = "Within those bounds",
    trigger = paste0(
      if (stage == "january") "November survey" else "Projected November biomass",
      ": ", if (is.na(w[["exceptional"]])) "not ", "below ", own("exceptional_biomass"),
      ", so exceptional circumstances ", if (is.na(w[["exceptional"]])) "do not ", "apply"
    ),
    exceptional = "The formula cut back for exceptional circumstances, which override the bounds",
    precaution = paste0("The part released while the survey is below ", k$precaution_biomass)
  )
}

formula_text <- function(limit, x, k, w) {
  factor <- figure(w[["factor"]])
  adult <- figure(x$adult_tab_included %||% x$adult) # its name in advice from version 0.1.0
  index <- paste0(" x q ", k$q, " x the surveys' index ", factor)
  switch(limit,
    sardine_tac_initial = paste0(
      "Formula (A.1): beta ", k$beta, " x survey ", figure(x$sardine_biomass)
    ),
    anchovy_tac_initial = paste0(
      "Formula (A.3): alpha_ns ", k$alpha_ns, " x delta ", k$delta, " x q ", k$q, " x (", k$p,
      " + ",
      figure(1 - (k$p %||% 0)), " x survey ", figure(x$anchovy_biomass), " / ",
      k$mean_anchovy_biomass, ")"
    ),
    anchovy_tac_revised = paste0("Formula (A.6): alpha_ns ", k$alpha_ns, index),
    anchovy_tac_final = paste0("Formula (A.12): alpha_ads ", k$alpha_ads, index),
    sardine_tab_initial = paste0(
      "Formula (A.5): gamma ", factor, " x the initial anchovy TAC + adult bycatch ", adult
    ),
    sardine_tab_revised = paste0(
      "Formula (A.8): the larger of gamma and the observed ratio ", factor,
      " x the initial anchovy TAC + that ratio x its increase + adult bycatch ", adult
    ),
    sardine_tab_final = "Formula (A.14): the revised TAB + gamma x the additional anchovy TAC",
    sardine_tac = ""
  )
}

outcome_remarks <- function(mp, limits, limit) {
  is_users <- limits[[joined(limit, "constraint")]] == "user"
  last_sardine <- startsWith(limit, "sardine_tac") && limits[[limit]] == limits$sardine_tac
  c(
    if (is_users && isTRUE(limits[[sub("_tac.*", "_exceptional", limit)]])) {
      "it reports exceptional circumstances"
    },
    if (last_sardine && has_two_areas(mp)) {
      sprintf("west %.3f, south %.3f", limits$sardine_tac_west, limits$sardine_tac_south)
    }
  )
}
