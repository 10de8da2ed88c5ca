# The steps of advice on one stock, in words. `k` has the rule's constants, `x` a row of
# observations, and `w` what src/core/single_stock/rule.h recorded.

single_step_texts <- function(limit, x, k, w) {
  if (!endsWith(limit, "initial")) {
    return(c(formula = paste0(
      "The first limit x ", figure(w[["factor"]]), ", for a recruit survey of ", figure(x$recruits)
    )))
  }
  if (!is.null(k[["escapement"]])) {
    return(escapement_texts(k, w))
  }
  bound <- function(side, sign, share) {
    paste0(
      side, " bound: last year's ", figure(x[[joined("previous", sub("_initial", "", limit))]]),
      sign, figure(100 * (share %||% 0)), "%"
    )
  }
  bounds <- c(
    max_decrease = bound("Lower", " less ", k[["max_decrease"]]),
    max_increase = bound("Upper", " plus ", k[["max_increase"]])
  )
  if (is.null(k[["newer"]])) c(ramp_texts(x, k, w), bounds) else ratio_texts(x, k, w, bounds)
}

ramp_texts <- function(x, k, w) {
  is_forecast <- isTRUE(k[["forecast"]])
  value <- if (is_forecast) w[["trigger"]] else x$biomass
  biomass <- paste0("a ", if (is_forecast) "forecast ", "biomass of ", figure(value))
  start <- if (is_forecast && k$output == "f") {
    paste0("The forecast catch at an F of ", figure(w[["factor"]]), ", from the ramp at ")
  } else {
    "The ramp at "
  }
  c(
    closed = paste0("Closed: ", biomass, " is below the ramp's first point, ", k[["biomass"]][1]),
    formula = paste0(start, biomass, ramp_place(value, k))
  )
}

ramp_place <- function(biomass, k) {
  i <- sum(k[["biomass"]] <= biomass)
  point <- function(i) paste(figure(k$scale * k$level[i]), "at", figure(k$biomass[i]))
  if (isTRUE(i == length(k[["biomass"]]) && i > 0)) {
    paste(", which is flat from", point(i))
  } else if (isTRUE(i > 0)) {
    paste(", on the line from", point(i), "to", point(i + 1))
  }
}

escapement_texts <- function(k, w) {
  unfished <- paste(figure(w[["trigger"]]), "would spawn with no catch")
  c(
    closed = paste0("Closed: ", unfished, ", and the escapement is ", figure(k$escapement)),
    formula = paste0(
      "The forecast catch that leaves ", figure(k$escapement), " to spawn, at an F of ",
      figure(w[["factor"]]), "; ", unfished
    ),
    f_cap = paste0(
      "The forecast catch at the highest F that is allowed, ", figure(w[["usual"]]),
      if (is.na(w[["formula"]])) paste0(", which leaves more than ", figure(k$escapement))
    )
  )
}

ratio_texts <- function(x, k, w, bounds) {
  mean_of <- function(n, one, several) if (n == 1) one else paste("the mean of the", n, several)
  c(
    formula = paste0(
      "Last year's ", figure(x$previous_tac), if (k$scale != 1) paste(" x", figure(k$scale)), " x ",
      figure(w[["trigger"]]), " / ", figure(w[["usual"]]), ", which is ",
      mean_of(k$newer, "the newest index", "newest indices"), " over ",
      mean_of(k$older, "the one before", "before")
    ),
    bounds,
    safeguard = paste0(
      "Safeguard: the TAC within its bounds x ", figure(x$biomass), " / ", figure(k$trigger %||% 0),
      ", as the index is below the trigger"
    )
  )
}
