# The control rule in plain R, as the OMP-08 paper writes it. `k` holds the constants, and
# `obs` and `limits` hold one vector each. These functions also serve as a user's procedure.

rule_gamma <- function(obs, k) {
  k$gamma_min + k$gamma_range / (1 + exp(-k$gamma_slope * (obs$sardine_biomass - k$gamma_midpoint)))
}

rule_reduction <- function(level, x) (pmax(level - x, 0) / (1 - x))^2

rule_sardine <- function(obs, k) {
  b <- obs$sardine_biomass
  previous <- obs$previous_sardine_tac
  formula <- k$beta * b # A.1
  b_star <- k$sardine_taper_biomass
  b_ec <- k$sardine_exceptional_biomass
  held <- (1 - k$sardine_max_decrease) * previous
  blend <- (held * (b - b_ec) + pmax(formula, k$sardine_min_tac) * (b_star - b)) / (b_star - b_ec)
  lower <- ifelse( # A.2
    previous > k$sardine_tier, (1 - k$sardine_max_decrease) * k$sardine_tier,
    pmax(ifelse(b < b_star, blend, held), k$sardine_min_tac)
  )
  ifelse(
    b < b_ec, formula * rule_reduction(b / b_ec, k$sardine_zero_share), # A.15
    pmin(pmax(formula, lower), k$sardine_max_tac)
  )
}

rule_anchovy_floor <- function(obs, k) { # A.4
  keep <- 1 - k$anchovy_max_decrease
  previous <- obs$previous_anchovy_tac
  ifelse(previous > k$anchovy_tier, keep * k$anchovy_tier, pmax(keep * previous, k$anchovy_min_tac))
}

rule_anchovy_initial <- function(obs, k) {
  b <- obs$anchovy_biomass
  formula <- k$alpha_ns * k$delta * k$q * (k$p + (1 - k$p) * b / k$mean_anchovy_biomass) # A.3
  ifelse(
    b < k$anchovy_exceptional_biomass,
    formula * rule_reduction(b / k$anchovy_exceptional_biomass, k$anchovy_zero_share), # A.16
    pmin(pmax(formula, rule_anchovy_floor(obs, k)), k$anchovy_max_tac)
  )
}

rule_anchovy_later <- function(obs, k, alpha, earlier, lower, increase) {
  half <- exp(0.5 * (6 + obs$survey_start) * k$m_juvenile / 12)
  index <- function(n) { # A.6, A.10
    k$p * (n * half + obs$anchovy_catch_before_survey) * half / k$mean_anchovy_recruits +
      (1 - k$p) * obs$anchovy_biomass / k$mean_anchovy_biomass
  }
  formula <- alpha * k$q * index(obs$anchovy_recruits)
  usual <- pmax(pmin(pmax(formula, lower), k$anchovy_max_tac, earlier + increase), earlier) # A.7
  to_come <- formula / k$catch_weight_0 - obs$anchovy_adult_catch - obs$anchovy_catch_before_survey
  survival <- exp(-k$months_to_november * k$m_juvenile / 12)
  young <- pmax(0, obs$anchovy_recruits - to_come) * survival * k$weight_1 # A.17
  at_pulse <- obs$anchovy_biomass / k$weight_1 * exp(-k$adult_catch_month * k$m_adult / 12)
  old <- (at_pulse - obs$anchovy_adult_catch) *
    exp(-(12 - k$adult_catch_month) * k$m_adult / 12) * k$weight_2 # A.18
  theta <- (k$anchovy_exceptional_biomass - old) / k$weight_1 / survival + to_come # A.19
  share <- rule_reduction(index(obs$anchovy_recruits) / index(theta), k$anchovy_zero_share) # A.22
  exceptional <- young + old < k$anchovy_exceptional_biomass
  list(tac = ifelse(exceptional, pmax(earlier, formula * share), usual), exceptional = exceptional)
}

rule_tabs <- function(obs, k, tac1, tac2, tac3, adult) {
  gamma <- rule_gamma(obs, k)
  r <- (obs$ratio_survey + obs$ratio_catch) / 2 # A.9
  lambda <- pmax(gamma, r)
  revised <- lambda * tac1 + r * (tac2 - tac1) + adult # A.8
  cap <- k$max_additional_bycatch %||% 0
  list(
    sardine_tab_revised = revised,
    sardine_tab_final = revised + pmin(cap, gamma * (tac3 - tac2)), # A.14
    additional_bycatch = pmin(cap, lambda * (tac3 - tac2)) # A.51
  )
}

rule_january <- function(obs, k) {
  tac1 <- rule_anchovy_initial(obs, k)
  list(
    sardine_tac = rule_sardine(obs, k), anchovy_tac_initial = tac1,
    sardine_tab_initial = rule_gamma(obs, k) * tac1 + k$adult_bycatch, # A.5
    sardine_exceptional = obs$sardine_biomass < k$sardine_exceptional_biomass,
    anchovy_exceptional = obs$anchovy_biomass < k$anchovy_exceptional_biomass
  )
}

rule_mid_year <- function(obs, limits, k) {
  tac1 <- limits$anchovy_tac_initial
  second <- rule_anchovy_later(obs, k, k$alpha_ns, tac1, rule_anchovy_floor(obs, k), k$max_increase)
  third <- rule_anchovy_later(
    obs, k, k$alpha_ads %||% (2 * k$alpha_ns), second$tac, k$anchovy_min_tac, k$max_additional
  )
  c(
    list(
      anchovy_tac_revised = second$tac, anchovy_tac_final = third$tac,
      anchovy_exceptional = second$exceptional | third$exceptional
    ),
    rule_tabs(obs, k, tac1, second$tac, third$tac, k$adult_bycatch)
  )
}

# Any built-in procedure. `known(name, value)` gives the announced limit, or else `value`.
reference_january <- function(mp, obs, known, adult) {
  k <- mp$settings
  zero <- 0 * obs$anchovy_biomass
  full <- if (is.null(k$beta)) zero + (k[["sardine_tac"]] %||% 0) else rule_sardine(obs, k)
  tac1 <- if (is.null(k$alpha_ns)) {
    zero + (k[["anchovy_tac"]] %||% 0)
  } else {
    rule_anchovy_initial(obs, k)
  }
  tac1 <- known("anchovy_tac_initial", tac1)
  low <- obs$sardine_biomass < (k$precaution_biomass %||% 0)
  tab <- switch(mp$rule,
    anchovy_candidate = zero + Inf,
    no_catch = rule_gamma(obs, management_procedure("omp04")$settings) * tac1 + adult,
    rule_gamma(obs, k) * tac1 + adult
  )
  list(
    full = full, low = low, anchovy_tac_initial = tac1,
    sardine_tac_initial = known("sardine_tac_initial", ifelse(low, k$precaution_share, 1) * full),
    sardine_tab_initial = known("sardine_tab_initial", tab)
  )
}

# A user's limits `out`, for a procedure that makes no revision.
reference_own_january <- function(out, known) {
  names(out) <- sub("^sardine_tac$", "sardine_tac_initial", names(out))
  Map(known, names(out), out)
}

reference_unrevised <- function(limits, known) {
  for (name in names(earlier_limits)) {
    limits[[name]] <- known(name, limits[[earlier_limits[[name]]]])
  }
  c(limits, list(additional_bycatch = limits$sardine_tab_final - limits$sardine_tab_revised))
}

reference_mid_year <- function(mp, obs, limits, known, adult) {
  if (mp$rule == "custom") {
    return(reference_unrevised(limits, known))
  }
  k <- if (mp$rule == "no_catch") list() else mp$settings
  tac1 <- limits$anchovy_tac_initial
  tac2 <- known("anchovy_tac_revised", if (is.null(k$alpha_ns)) {
    pmax(tac1, k[["anchovy_tac"]] %||% 0)
  } else {
    rule_anchovy_later(obs, k, k$alpha_ns, tac1, rule_anchovy_floor(obs, k), k$max_increase)$tac
  })
  alpha_ads <- k$alpha_ads %||% (2 * k$alpha_ns)
  tac3 <- known("anchovy_tac_final", if (is.null(k[["max_additional"]])) {
    tac2
  } else {
    rule_anchovy_later(obs, k, alpha_ads, tac2, k$anchovy_min_tac, k$max_additional)$tac
  })
  tabs <- switch(mp$rule,
    anchovy_candidate = list(
      sardine_tab_revised = tac1 + Inf, sardine_tab_final = tac1 + Inf, additional_bycatch = 0
    ),
    no_catch = rule_tabs(obs, management_procedure("omp04")$settings, tac1, tac2, tac3, adult),
    rule_tabs(obs, k, tac1, tac2, tac3, adult)
  )
  tab2 <- known("sardine_tab_revised", pmax(tabs$sardine_tab_revised, limits$sardine_tab_initial))
  announced_tab3 <- known("sardine_tab_final", NA * tac1)
  initial <- limits$sardine_tac_initial
  released <- pmin(1, obs$sardine_recruits / (k$mean_sardine_recruits %||% 1))
  c(limits, list(
    sardine_tac = known("sardine_tac", initial + limits$low * (limits$full - initial) * released),
    anchovy_tac_revised = tac2, anchovy_tac_final = tac3, sardine_tab_revised = tab2,
    sardine_tab_final = known("sardine_tab_final", tabs$sardine_tab_final),
    additional_bycatch = ifelse(
      is.na(announced_tab3), tabs$additional_bycatch, announced_tab3 - tab2
    )
  ))
}
