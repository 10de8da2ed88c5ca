#' Check that a fit can be trusted
#'
#' Runs the standard numerical checks on a fit, and says what to do about any that fail.
#' [condition_om()] and [operating_model()] also warn of a failed check. The checks show whether the
#' fitting worked, not whether the model is right; for that, see [hindcast()] and [retrospective()].
#'
#' @section At the mode:
#' The *mode* is the best-fitting set of parameters. For each species, the checks ask whether the
#' search has really reached it. The gradient there should be near zero, and the Hessian, the matrix
#' of curvatures, should show a true optimum. They also ask whether the stock could supply the
#' recorded catches, and whether any parameter lies on a bound of its prior distribution.
#'
#' A parameter on a bound fails the check only for a fit that stops at the mode, since a sampled
#' posterior covers the prior's whole range. A variance, or a rise in natural mortality, that is
#' estimated at its lowest allowed value never fails.
#'
#' A single stock, or sardine with lengths, must also be *determined* by its data. That check fails,
#' with draws or without, in these cases.
#' * The 95% interval of the biomass spans more than a factor of 10 in most years, or more than a
#'   factor of 30 in the last.
#' * A fit with ten times the unfished recruits, and over three times the biomass, is within 5 units
#'   of log likelihood of the best.
#' * A parameter that has only a wide range for its prior is at the edge of that range, or the data
#'   say next to nothing about it. That includes the selectivity of a fleet that has no samples.
#'
#' @section For the draws:
#' If the posterior distribution was sampled, there are three more checks. The first two are made on
#' the draws that were kept, for every parameter and for each year's biomass.
#' * *R-hat* compares the Markov chains with each other, and is near 1 if they agree. Among a
#'   hundred quantities, some R-hat often passes the usual limit of 1.01 by chance alone. So the
#'   limit here is the value that chains which do agree would pass in one fit in a hundred, given
#'   their effective size and the number of quantities. It is never less than 1.01, and for 1000
#'   independent draws it is about 1.014.
#' * The *effective sample size* is the number of independent draws that the chains are worth. It
#'   must be 400 or more for every quantity.
#' * *Divergences* are steps in which the sampler lost its accuracy, and can mean that it missed
#'   part of the posterior.
#'
#' @param fit Object from [condition_om()], or an operating model or mixture that is made of fits.
#' @return A data.table with a row for each `species`, or stock, and `check`.
#'   It says whether the check was
#'   passed (`ok`), gives the `finding` in words and, for a failure, gives `advice`.
#' @examples
#' check_fit(operating_model("omp17"))
#' @export
check_fit <- function(fit) {
  draws <- draws_in(fit, "fit")
  if (!has_checks(draws)) abort("{.arg fit} has no fit to check: it is {draws$source}.")
  checks <- rbindlist(lapply(draws$assessments, function(assessment) {
    rbind(mode_checks(assessment), sampling_checks(assessment$sampling))
  }), idcol = "species")
  if (!is.null(draws$checks)) checks <- rbindlist(draws$checks, idcol = "set", fill = TRUE)
  setattr(checks, "class", c("pelagic_checks", class(checks)))[]
}

mixture_checks <- function(sets) {
  if (all(vapply(sets, inherits, TRUE, "pelagic_fit"))) lapply(sets, check_fit)
}

verdict <- function(check, ok, finding, advice) {
  ok <- isTRUE(ok)
  data.table(check = check, ok = ok, finding = finding, advice = if (ok) "" else advice)
}

# A search has reached a mode if no gradient is as large as this.
flat_gradient <- 1e-3

mode_checks <- function(assessment) {
  p <- assessment$estimates
  at_floor <- grepl("^(lambda2|sigma|m_rise|start_2)", p$parameter) &
    p$estimate < (p$lower + p$upper) / 2
  stuck <- p$parameter[p$at_bound & !at_floor]
  shortfall <- assessment$nll[["catch"]]
  rbind(
    verdict(
      "gradient", assessment$max_gradient < flat_gradient,
      sprintf("largest gradient %.1e", assessment$max_gradient),
      "The search stopped short of a mode. Look for errors in the data, or fit a simpler curve."
    ),
    verdict(
      "hessian", assessment$hessian_ok,
      paste("Hessian", if (assessment$hessian_ok) "is" else "is not", "positive definite"),
      "The data do not determine some parameter. Fix one such as `sigma_r`, or fit a simpler model."
    ),
    if (!is.null(assessment$undetermined)) determined_check(assessment$undetermined),
    verdict(
      "bounds", length(stuck) == 0 || !is.null(assessment$sampling),
      paste("on a bound at the mode:", if (length(stuck) > 0) toString(stuck) else "none"),
      "The prior's edge decides this estimate. Sample the posterior (`n_draws`) before using it."
    ),
    verdict(
      "catch", shortfall < 2, sprintf("penalty for catch beyond the stock %.2f", shortfall),
      "The fitted stock could not have given the catches. Check their units and years."
    )
  )
}

determined_check <- function(findings) {
  verdict(
    "determined", length(findings) == 0,
    if (length(findings) == 0) {
      "the data determine the biomass and the parameters"
    } else {
      paste("the data do not determine", paste(findings, collapse = "; nor "))
    },
    "Add data that bear on it, or fix a parameter or give it a prior, such as a survey's `q`."
  )
}

# A mode on the logit scale never reaches a bound, so this is within 1% of its range from one. It is
# no fault for a selectivity, an error or a width to be as low as it can.
is_at_edge <- function(x, p) {
  may_vanish <- grepl("^(selectivity|midpoint|peak|extra_sd|hump_height)$|width$|^sigma", p$name)
  logit <- to_logit(x, p) / stats::qlogis(0.99)
  is.finite(p$lower) & (logit > 0.9999 | (logit < -0.9999 & !may_vanish))
}

# What only a wide range holds in place. `errors` are the standard errors of the log of each year's
# biomass.
undetermined <- function(model, mode, errors) {
  p <- estimated_parameters(model)
  if (is.null(mode$covariance)) {
    return("some of the parameters")
  }
  # On the logit scale, a range alone gives a standard error of 1.41.
  is_unseen <- sqrt(diag(mode$covariance)) / logit_slope(mode$par, p) > 1.3
  is_loose <- p$vague & (is_unseen | is_at_edge(mode$par, p) | p$label %in% model$unsampled)
  fold <- exp(2 * 1.96 * c(utils::tail(errors, 1), stats::median(errors)))
  interval <- function(what, i) {
    factor <- if (isTRUE(fold[i] < 1000)) signif(fold[i], 2) else "over 1000"
    paste0(what, ", whose 95% interval spans a factor of ", factor)
  }
  c(
    character(),
    if (!isTRUE(fold[2] <= 10)) {
      interval("a typical year's biomass", 2)
    } else if (!isTRUE(fold[1] <= 30)) {
      interval("the last year's biomass", 1)
    } else if (isTRUE(mode$larger["times"] > 3 & mode$larger["worse"] < 5)) {
      sprintf(
        "the size of the stock, as one %.0f times as large fits nearly as well",
        mode$larger["times"]
      )
    },
    if (any(is_loose)) list_columns(p$label[is_loose])
  )
}

# What suggests that the search did not end at a mode.
mode_doubts <- function(assessment) {
  rows_of(mode_checks(assessment), ok = FALSE, check = c("gradient", "hessian"))$finding
}

sampling_checks <- function(sampling) {
  if (is.null(sampling)) {
    return(NULL)
  }
  d <- sampling$diagnostics
  # A chain that never moved has no R-hat or effective size.
  rhat <- fcoalesce(d$rhat, Inf)
  ess <- fcoalesce(d$ess_bulk, 0)
  limit <- rhat_limits(ess, sampling$transitions / sampling$thin, sampling$chains)
  worst <- which.max((rhat - 1) / (limit - 1))
  rbind(
    verdict(
      "rhat", all(rhat <= limit),
      sprintf("R-hat %.3f, against a limit of %.3f (%s)", rhat, limit, d$parameter)[worst],
      "The chains disagree by more than chance allows. Raise `n_draws` or `thin`."
    ),
    verdict(
      "ess", min(ess) >= least_ess,
      sprintf("smallest bulk effective size %.0f (%s)", min(ess), d$parameter[which.min(ess)]),
      "Fewer than 400 effective draws leave the tails unsure. Raise `n_draws` or `thin`."
    ),
    verdict(
      "divergences", sampling$divergences == 0,
      sprintf("%d of %d transitions diverged", sampling$divergences, sampling$transitions),
      "Part of the posterior may be missed. Raise `acceptance` towards 1, or fit a simpler curve."
    )
  )
}

least_ess <- 400

# The R-hat that chains which agree would pass, in any of these quantities, once in a hundred fits.
# Each R-hat is the larger of two, which compare halves of chains as an analysis of variance does.
# A low effective size has its own check, and excuses nothing here.
rhat_limits <- function(ess, n_draws, chains) {
  halves <- 2 * chains
  f <- stats::qf(0.01 / (2 * length(ess)), halves - 1, n_draws - halves, lower.tail = FALSE)
  effective <- pmin(pmax(ess, least_ess), n_draws)
  pmax(1.01, sqrt(1 + halves * (f / effective - 1 / n_draws)))
}

describe_checks <- function(checks) {
  paste0(checks[["set"]], if (!is.null(checks[["set"]])) ", ", checks$species, ": ", checks$finding)
}

#' @export
print.pelagic_checks <- function(x, ...) {
  if (!all(c("species", "ok", "finding", "advice") %in% names(x))) {
    return(NextMethod())
  }
  advice <- ifelse(x$ok, "", paste0("\n       ", x$advice))
  writeLines(paste0(ifelse(x$ok, "ok     ", "FAILED "), describe_checks(x), advice))
  invisible(x)
}

failed_checks <- function(fit) {
  failed <- rows_of(check_fit(fit), ok = FALSE)
  if (nrow(failed) > 0) paste0(describe_checks(failed), ". ", failed$advice) else character()
}
