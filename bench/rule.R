# A working group's own rule: shares of the November surveys within bounds, and a revision on the
# recruit survey. `...` has the values of its two control parameters.
own_rule <- function(...) {
  january <- function(obs, sardine_share, anchovy_share) {
    biomass <- obs$sardine_biomass
    usual <- pmin(pmax(sardine_share * biomass, 0.8 * obs$previous_sardine_tac, 20), 500)
    sardine <- ifelse(biomass < 300, sardine_share * biomass * (biomass / 300)^2, usual)
    anchovy <- pmin(anchovy_share * obs$anchovy_biomass, 600)
    ratio <- 0.1 + 0.1 / (1 + exp(-0.00025 * (biomass - 2000)))
    list(
      sardine_tac = sardine, anchovy_tac_initial = anchovy, sardine_tab_initial = ratio * anchovy
    )
  }
  mid_year <- function(obs, limits, anchovy_share) {
    added <- pmin(anchovy_share * obs$anchovy_recruits, 150)
    list(
      anchovy_tac_revised = limits$anchovy_tac_initial + added,
      sardine_tab_revised = limits$sardine_tab_initial + added * obs$ratio_survey
    )
  }
  environment(january) <- environment(mid_year) <- globalenv()
  pelagicmse::management_procedure("custom", january = january, mid_year = mid_year, ...)
}

# A function that does only the arithmetic of a run of `mp`: its two functions on plain lists of
# what it saw in each year that it decided.
arithmetic_of <- function(om, mp, n_sim) {
  seen <- pelagicmse::catch_limits(pelagicmse::run_mse(om, mp, n_sim, 1), observations = TRUE)
  seen <- as.data.frame(seen)
  decided <- seen[seen$anchovy_tac_initial_constraint == "user", ]
  years <- lapply(split(decided, decided$year), as.list)
  sardine <- mp$parameters$sardine_share
  anchovy <- mp$parameters$anchovy_share
  january <- mp$january
  mid_year <- mp$mid_year
  function() for (obs in years) mid_year(obs, january(obs, sardine, anchovy), anchovy)
}
