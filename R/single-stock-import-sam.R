# A fit of SAM, from the package stockassessment. Its tables are years by ages, with a layer for
# each catch fleet in later versions. Its states `logN` and `logF` are ages by years.

sam_estimates <- function(fit, label, units) {
  fit <- unclass(fit)
  check_sam(fit, label)
  conf <- fit$conf
  ages <- conf$minAge:conf$maxAge
  years <- as.numeric(fit$data$years)
  as_array <- function(x) array(x, c(length(ages), length(years), 1, 1))
  table <- function(name, fleet = 1) as_array(sam_table(fit, name, fleet))
  fleets <- which(fit$data$fleetTypes == 0)
  # Row 0 is for an age that a fleet does not catch.
  f_of <- function(log_f, fleet) rbind(0, exp(log_f))[conf$keyLogFsta[fleet, ] + 2, , drop = FALSE]
  fishing <- one_fleet(lapply(seq_along(fleets), function(i) {
    list(
      f = as_array(f_of(fit$pl$logF, fleets[i])), catch_weight = table("catchMeanWeight", i),
      f_before_spawning = table("propF", i)
    )
  }))
  is_catch <- fit$data$aux[, "fleet"] %in% which(fit$data$fleetTypes %in% c(0, 7))
  last <- max(fit$data$aux[is_catch & !is.na(fit$data$logobs), "year"])
  reported <- function(name) exp(unname(fit$sdrep$value[names(fit$sdrep$value) == name]))
  assumed <- assumed_units(units)
  list(
    ages = ages, years = years, spawning = 1, f_ages = conf$fbarRange[1]:conf$fbarRange[2],
    at = c(fishing, list(
      n = as_array(exp(fit$pl$logN)), m = table("natMor"), weight = table("stockMeanWeight"),
      maturity = table("propMat"), m_before_spawning = table("propM")
    )),
    stated = list(
      ssb = cbind(reported("logssb")[seq_along(years)]),
      catch = cbind(replace(reported("logCatch")[seq_along(years)], years > last, NA))
    ),
    sample = sam_sampler(fit, max(years) - last, label, function(log_f) {
      add_up(fleets, function(fleet) f_of(log_f, fleet))
    }),
    units = assumed$units,
    notes = c(
      assumed$notes, fleets_note(length(fleets)),
      if (any(fit$data$landFrac < 1, na.rm = TRUE)) discards_note
    ),
    failures = if (isTRUE(fit$opt$convergence != 0) || isFALSE(fit$sdrep$pdHess)) {
      "SAM did not report convergence to a minimum."
    }
  )
}

check_sam <- function(fit, label) {
  needed <- list(
    pl = c("logN", "logF"), conf = c("minAge", "maxAge", "keyLogFsta", "fbarRange"),
    sdrep = "value",
    data = c(
      "years", "fleetTypes", "aux", "logobs", "natMor", "stockMeanWeight", "catchMeanWeight",
      "propMat", "propF", "propM"
    )
  )
  lacking <- unlist(Map(function(names, part) {
    sprintf("%s$%s", part, setdiff(names, names(fit[[part]])))
  }, needed, names(needed)))
  if (length(lacking) > 0) abort("{label} is not a whole SAM fit: it lacks {.field {lacking}}.")
  if (isTRUE(fit$conf$maxAgePlusGroup[1] == 0)) refuse_feature(label, "no plus group")
}

# By age and year, with NA for years that the table lacks. SAM can also estimate the biology.
sam_table <- function(fit, name, fleet) {
  estimated <- function(model, state, inverse) {
    if (isTRUE(fit$conf[[model]] > 0)) inverse(fit$pl[[state]])
  }
  x <- switch(name,
    stockMeanWeight = estimated("stockWeightModel", "logSW", exp),
    catchMeanWeight = estimated("catchWeightModel", "logCW", exp),
    propMat = estimated("matureModel", "logitMO", stats::plogis),
    natMor = estimated("mortalityModel", "logNM", exp)
  ) %||% fit$data[[name]]
  if (length(dim(x)) == 3) x <- matrix(x[, , fleet], nrow(x))
  t(x[match(seq_along(fit$data$years), seq_len(nrow(x))), , drop = FALSE])
}

# SAM keeps the covariance of the states in its last two years, with N first and then F. The fit
# runs for `extra` years after its last catch, and the first of those is the one that counts.
sam_sampler <- function(fit, extra, label, total_f) {
  back <- max(extra - 1, 0)
  year <- ncol(fit$pl$logN) - back
  states <- c(fit$pl$logN[, year], fit$pl$logF[, year])
  i <- seq_along(states)
  own <- fit$sdrep[paste0(c("est", "cov"), if (back == 0) "Y" else "Ym1")]
  is_usable <- isTRUE(all.equal(unname(own[[1]][i]), unname(states), 1e-4)) &&
    NROW(own[[2]]) >= length(i) && all(is.finite(own[[2]]))
  if (!is_usable) {
    cli::cli_warn("{label} has no covariance for its last numbers, so it brings no uncertainty.")
    return(NULL)
  }
  parts <- eigen(own[[2]][i, i], symmetric = TRUE)
  root <- parts$vectors %*% (sqrt(pmax(parts$values, 0)) * t(parts$vectors))
  is_n <- i <= nrow(fit$pl$logN)
  function(n) {
    # Draws come in opposite pairs, so that their median is SAM's estimate.
    normals <- matrix(stats::rnorm(length(i) * ceiling(n / 2)), length(i))
    x <- states + root %*% matrix(rbind(normals, -normals), length(i))[, seq_len(n), drop = FALSE]
    list(n = exp(x[is_n, , drop = FALSE]), f = total_f(x[!is_n, , drop = FALSE]))
  }
}
