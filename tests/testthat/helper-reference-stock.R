# One stock in plain R, with replicates as rows and ages 0 to 5 as columns. Equation
# numbers are the OMP-17 paper's.

share_of <- function(x, y) ifelse(y > 1e-100, x / y, 0)

# Each replicate's draw, with the stock's timing and survey variances.
reference_stock <- function(om, name, n_sim) {
  s <- om$settings
  draws <- as.data.frame(om_draws(om))
  draws <- draws[draws$stock == name, ]
  i <- (seq_len(n_sim) - 1) %% nrow(draws) + 1
  p <- lapply(draws, `[`, i)
  at_age <- function(prefix) {
    do.call(
      cbind, lapply(paste0(prefix, "_", 0:5), function(column) p[[column]] %||% rep(0, n_sim))
    )
  }
  history <- as.data.frame(om_history(om))
  history <- history[history$stock == name, ]
  past <- function(column, years) {
    matrix(history[[column]][history$year %in% years], nrow(draws), byrow = TRUE)
  }
  anchovy <- name == "anchovy"
  residuals <- past("residual", 1900:(om$start_year - 1))[i, , drop = FALSE]
  cap <- s$anchovy_recruitment_cap %||% stats::quantile(past("recruits", 2000), 0.99, names = FALSE)
  pulse <- if (anchovy) c(s$anchovy_juvenile_pulse, rep(5, 5)) / 12 else rep(0.5, 6)
  m <- cbind(p$m_juvenile, matrix(p$m_adult, n_sim, 5))
  p <- reference_period(p, s$recruitment_period, name, om$start_year, function(column, years) {
    past(column, years)[i, , drop = FALSE]
  })
  c(p, list(
    peak_w = at_age("peak_weight"), peak_wc = at_age("peak_catch_weight"),
    limit_of_move = if (name == "sardine_west") reference_move_limit(om)[i],
    name = name, key = c(anchovy = "anchovy", sardine_south = "south", "west")[[
      match(name, c("anchovy", "sardine_south"), 3)
    ]],
    start = at_age("n"), w = at_age("weight"), f = at_age("maturity"), wc = at_age("catch_weight"),
    sel = at_age("selectivity"), oldest = if (anchovy) 4 else 5,
    to_pulse = exp(-sweep(m, 2, pulse, `*`)), from_pulse = exp(-sweep(m, 2, 1 - pulse, `*`)),
    pulse_in_may = anchovy && s$anchovy_survey_pulse == "may",
    phi2 = if (anchovy) s$anchovy_phi2 else s$sardine_phi2, cap = if (anchovy) cap else Inf,
    lowest = if (s$clamp_residuals) apply(residuals, 1, min) else -Inf,
    highest = if (s$clamp_residuals) apply(residuals, 1, max) else Inf,
    moves = past("move", om$start_year - 9:0)[i, , drop = FALSE],
    sd_november = reference_survey_sd(om, name, "november", p),
    sd_recruit = reference_survey_sd(om, name, "recruit", p)
  ))
}

# The curve that is flat above the period's mean spawning biomass, and fits its recruits.
reference_period <- function(p, period, name, start_year, past) {
  if (is.list(period)) period <- period[[name]] %||% period[[sub("_.*", "", name)]]
  if (is.null(period)) {
    return(p)
  }
  period <- setdiff(period, start_year)
  usual <- p
  p$flat_above <- rowMeans(past("ssb", period))
  expected <- apply(past("ssb", period), 2, reference_curve, p = p)
  p$sr_a <- p$sr_a * exp(rowMeans(log(past("recruits", period) / expected)) + mean_offset(p))
  last <- c(past("ssb", start_year - 1))
  p$last_residual <- p$last_residual +
    log(reference_curve(usual, last) / reference_curve(p, last)) / p$sigma_r
  p
}

# MoveB's limit for each draw.
reference_move_limit <- function(om) {
  if (is.numeric(om$settings$movement_curve)) {
    return(rep(om$settings$movement_curve[1], max(om_draws(om)$draw)))
  }
  vapply(split(om_history(om), by = "draw"), function(x) {
    west <- x[x$stock == "sardine_west"]
    ratio <- utils::head(x$biomass[x$stock == "sardine_south"] / west$biomass, -1)
    min(1, mean(west$move[-1]) / mean(1 - exp(-0.9425 * ratio)))
  }, 0, USE.NAMES = FALSE)
}

printed_regressions <- list( # A.29-A.33; OMP-18rev A.9, A.12
  sardine = list(november = c(1.1181, 0, 136.6338), recruit = c(1.0785, 0.0987, 1.5010)),
  sardine_west = list(november = c(1.1267, 0, 66.8057), recruit = c(1.0785, 0.1081, 0.5017)),
  sardine_south = list(november = c(1.2293, 0.407, 0.0083), recruit = c(1.0184, 0.4767, 0)),
  anchovy = list(november = c(0.4096, 0.0242, 11.1157), recruit = c(0.2830, 0.0372, 0.3226)),
  omp18rev = list(november = c(0.4096, 0.0253, 12.5768), recruit = c(0.3356, 0.0398, 0.4921))
)

reference_survey_sd <- function(om, name, survey, p) {
  s <- om$settings
  if (s$survey_error == "constant") {
    return(function(abundance) p[[paste0("sigma_", survey)]])
  }
  line <- printed_regressions[[if (om$framework == "omp18rev") "omp18rev" else name]][[survey]]
  for (row in which(s$survey_cv$stock == name & s$survey_cv$survey == survey)) {
    line <- c(s$survey_cv$max_cv[row], s$survey_cv$intercept[row], s$survey_cv$slope[row])
  }
  phi2 <- if (name == "anchovy") s$anchovy_phi2 else s$sardine_phi2
  if (name != "anchovy" && survey == "november") {
    phi2 <- s$sardine_november_phi2 %||% p$phi2_november %||% phi2
  }
  extra <- p[[paste0("lambda2_", survey)]] + phi2
  function(abundance) {
    cv2 <- pmin(line[1]^2, line[2] + line[3] / pmax(abundance, 1e-100))
    sqrt(cv2 / s$survey_effort^s$effort_exponent + extra)
  }
}

reference_curve <- function(p, ssb) {
  ssb <- pmin(ssb, p[["flat_above"]] %||% Inf)
  recruits <- p$sr_a * pmin(1, ssb / p$sr_b)
  for (curve in intersect(c("beverton_holt", "ricker", "modified_ricker"), p$sr_curve)) {
    recruits[p$sr_curve == curve] <- switch(curve,
      beverton_holt = p$sr_a * ssb / (p$sr_b + ssb),
      ricker = p$sr_a * ssb * exp(-p$sr_b * ssb),
      modified_ricker = p$sr_a * ssb * exp(-p$sr_b * ssb^p$sr_c)
    )[p$sr_curve == curve]
  }
  recruits
}

mean_offset <- function(p, sigma = p$sigma_r) (p$sr_centre == "mean") * sigma^2 / 2

correlated <- function(rho, with, fresh) rho * with + sqrt(1 - rho^2) * fresh

next_residual <- function(p, residual, z) { # A.5
  pmin(pmax(correlated(p$s_cor, residual, z[[paste0("recruitment_", p$key)]]), p$lowest), p$highest)
}

# Survival of recruits to the catch before the survey, and from there to the survey (A.34).
survey_survival <- function(p, start) {
  months <- if (p$pulse_in_may) c(6, start) else rep(0.5 * (6 + start), 2)
  list(exp(-months[1] * p$m_juvenile / 12), exp(-months[2] * p$m_juvenile / 12))
}

# The opening recruitment and residual: assumptions for 2016, or the OMP-08 paper's for 2007.
reference_opening <- function(om, p, z, survey_error) {
  method <- om$settings$start_recruitment
  curve <- reference_curve(p, rowSums(p$start * p$w * p$f))
  if (method == "curve") {
    residual <- next_residual(p, p$last_residual, z)
    return(list(recruits = curve * exp(residual * p$sigma_r - mean_offset(p)), residual = residual))
  }
  known <- function(what) om$known[[paste0(sub("_west", "", p$name), what)]][1]
  in_may <- known("_recruits") / p$k_recruit
  if (method == "survey") in_may <- in_may * exp(-survey_error * p$sd_recruit(in_may))
  survival <- survey_survival(p, om$known$survey_start[1])
  recruits <- (in_may / survival[[2]] + (known("_catch_before_survey") %||% 0)) / survival[[1]]
  if (method == "inverse_variance") {
    expected <- curve * exp(p$s_cor * p$last_residual * p$sigma_r - mean_offset(p))
    by_survey <- 1 / (known("_recruits_cv")^2 + p$phi2 + p$lambda2_recruit)
    by_curve <- 1 / ((1 - p$s_cor^2) * p$sigma_r^2)
    recruits <- exp((log(recruits) * by_survey + log(expected) * by_curve) / (by_survey + by_curve))
  }
  residual <- (log(recruits / curve) + mean_offset(p)) / p$sigma_r
  list(recruits = ifelse(curve > 0, recruits, 0), residual = ifelse(curve > 0, residual, 0))
}

reference_survive <- function(p, n, caught) { # A.1, A.2
  left <- (n * p$to_pulse - caught) * p$from_pulse
  n[, 2:6] <- left[, 1:5]
  n[, p$oldest + 1] <- left[, p$oldest] + left[, p$oldest + 1]
  if (p$oldest == 4) n[, 6] <- 0
  n
}

shift_logit <- function(share, error) stats::plogis(stats::qlogis(share) + error)

reference_movement <- function(s, west, z, biomass) { # MoveR and MoveB
  if (s$movement == "random") {
    return(west$moves[cbind(seq_along(z$pick), ceiling(10 * z$pick))])
  }
  south_to_west <- biomass$sardine_south / pmax(biomass$sardine_west, 1e-100)
  rate <- if (is.numeric(s$movement_curve)) s$movement_curve[2] else 0.9425
  expected <- west$limit_of_move * (1 - exp(-rate * south_to_west))
  shift_logit(expected, s$movement_sd * z$move)
}

reference_west_share <- function(s, west, z, biomass, tac) {
  g <- s$west_share_curve %||% if (s$west_share == "logit") c(0.8971, 0.7226) else c(0.905, 0.417)
  if (is.data.frame(g)) g <- list(g$g1[west$draw], g$g2[west$draw])
  expected <- g[[1]] * (1 - exp(-g[[2]] * biomass / pmax(tac, 1e-100)))
  if (s$west_share == "logit") {
    return(shift_logit(expected, s$west_share_sd * z$share))
  }
  pmin(pmax(expected + z$share * sqrt(expected * (1 - expected) / s$west_share_n), 0), 1)
}

# Unfished biomass, from running each component's own unfished recruitment for 600 years.
reference_capacities <- function(om, n_sim) {
  p <- reference_setup(om, n_sim)
  settle <- function(recruits, move) {
    n <- lapply(p[1:2], function(stock) 0 * stock$start)
    biomass <- list(sardine_west = 1, sardine_south = 0)
    for (year in 1:600) {
      for (j in 1:2) n[[j]][, 1] <- recruits[[j]]
      n <- Map(reference_survive, p[1:2], n, 0)
      moving <- n[[1]] * move(biomass) * cbind(0, 1, matrix(p[[1]]$phi, n_sim, 4))
      n[1:2] <- list(n[[1]] - moving, n[[2]] + moving)
      biomass <- Map(function(n, stock) rowSums((n * stock$w)[, -1]), n, p[1:2])
    }
    biomass
  }
  per_recruit <- settle(list(1, 1), function(biomass) 0)
  recruits <- Map(function(stock, x) stock$carrying_capacity / x, p[1:2], per_recruit)
  c(list(anchovy = p$anchovy$carrying_capacity), settle(recruits, function(biomass) {
    if (om$settings$movement == "random") {
      return(rowMeans(p[[1]]$moves))
    }
    reference_movement(om$settings, p[[1]], list(move = 0), biomass)
  }))
}
