# The parameters of one stock's assessment, with their usual priors and first guesses.

# The values that a parameter can take at all, where its usual range does not say.
parameter_limits <- function(options) {
  top <- if (options$sr_curve == "beverton_holt") 1 else 20
  list(
    steepness = c(0.2001, top), corner = c(1e-4, 10), s_cor = c(-0.99, 0.99),
    t0_cor = c(-0.99, 0.99),
    sigma_r = c(0.01, 5), midpoint = c(-Inf, Inf), peak = c(-Inf, Inf)
  )
}

# The recruits and the catchabilities start at 1, until with_first_guesses() knows their scale.
stock_parameters <- function(model, data) {
  frame <- model$frame
  curve <- model$options$sr_curve
  surveys <- unique(model$surveys$survey)
  has_no_cv <- surveys %in% model$surveys$survey[model$surveys$variance == 0]
  cohorts <- (frame$years[1] - frame$oldest + frame$recruit_age):max(frame$years)
  is_ricker <- endsWith(curve, "ricker")
  rbind(
    parameter("unfished_recruits", 1, c(1e-3, 1e4), is_log = TRUE, vague = TRUE),
    parameter(
      "steepness", 0.75, c(0.2001, if (is_ricker) 3 else 1), curve != "hockey_stick",
      prior = c(0.75, if (is_ricker) 0.4 else 0.15)
    ),
    parameter("corner", 0.2, c(0.01, 1), curve == "hockey_stick"),
    parameter("shape", 0.8, c(0.01, 2), curve == "modified_ricker"),
    parameter("sigma_r", 0.6, c(0.05, 3), prior = c(0.6, 0.5), is_log = TRUE),
    parameter("s_cor", 0, c(-0.95, 0.95), FALSE),
    parameter("m_scale", 1, c(0.1, 10), FALSE, is_log = TRUE),
    lognormal_parameter("initial_f", 0.2, 1),
    lognormal_parameter("initial_recruitment", 1, 1, 1000),
    if (length(surveys) > 0) {
      rbind(
        parameter("q", 1, c(1e-5, 1e5), index = surveys, is_log = TRUE, vague = TRUE),
        parameter(
          "extra_sd", 0.4 * has_no_cv, c(0.05, 3), has_no_cv, surveys,
          prior = c(0.4, 0.5), is_log = TRUE
        )
      )
    },
    if (!is.null(model$growth)) {
      growth_parameters(model$growth, typical_longest(data), frame$years, 0)
    },
    parameter("recruitment", 0, index = cohorts, yearly = TRUE)
  )
}

# The parameters that this curve does not read.
idle_parameters <- function(curve) {
  c(
    if (curve == "hockey_stick") "steepness" else "corner", if (curve != "modified_ricker") "shape"
  )
}

unknown_catches <- function(catch, frame) {
  cells <- which(catch$is_unknown, arr.ind = TRUE)
  rbindlist(lapply(seq_len(nrow(cells)), function(i) {
    step <- frame$steps[cells[i, 1]]
    index <- paste(collapse = ",", c(
      colnames(catch$catches)[cells[i, 2]], step$year,
      if (frame$n_seasons > 1) paste("season", step$season)
    ))
    guess <- catch$catches[cells[i, , drop = FALSE]]
    lognormal_parameter("catch", guess, sqrt(log_variance(0.5)), index = index)
  }))
}

# The model that `assemble(p)` makes, once the recruits and the catchabilities in `p` have starts
# and ranges of the right size.
with_first_guesses <- function(p, assemble) {
  rescale <- function(p, name, factor) {
    rows <- which(p$name == name)
    columns <- c("start", "lower", "upper")
    set(p, rows, columns, lapply(as.list(p)[columns], function(x) x[rows] * signif(factor, 2)))
  }
  model <- assemble(rescale(p, "unfished_recruits", ample_recruits(assemble(p))))
  seen <- model$surveys
  if (nrow(seen) > 0) {
    report <- report_at(model)
    check_surveys_see(seen, report$predicted)
    ratios <- rows_of(
      data.table(seen, ratio = seen$value / report$predicted), year = 1900:model$final_year
    )
    q <- model$parameters$start[model$parameters$name == "q"]
    model <- assemble(
      rescale(p, "q", q * exp(tapply(log(ratios$ratio), in_order(ratios$survey), mean)))
    )
  }
  replace(model, "starts", list(lapply(c(3, 0.6), function(times) {
    rows <- rows_of(model$parameters, name = c("unfished_recruits", "q"))
    as.list(rlang::set_names(rows$start * times^ifelse(rows$name == "q", -1, 1), rows$label))
  })))
}

# Unfished recruits at which the catches would never take the spawners below half their level.
ample_recruits <- function(model) {
  model$data$samples <- list()
  p <- estimated_parameters(model)
  if (!"unfished_recruits" %in% p$name) {
    return(1)
  }
  objective <- assessment_objective(model, reports = TRUE)
  per_recruit <- function(recruits) {
    model_report(
      objective, replace(p$start, p$name == "unfished_recruits", recruits)
    )$ssb / recruits
  }
  unfished <- per_recruit(1e12)
  if (!isTRUE(all(unfished > 0))) {
    abort("In some year no fish would weigh anything, or spawn. Check their weights and maturity.")
  }
  logs <- c(-25, 25)
  while (diff(logs) > 0.2) {
    logs[1 + isTRUE(min(per_recruit(exp(mean(logs))) / unfished) > 0.5)] <- mean(logs)
  }
  exp(logs[2])
}

check_surveys_see <- function(seen, predicted) {
  blind <- which(!predicted > 0)[1]
  if (!is.na(blind)) {
    abort(c(
      "{seen$survey[blind]} would find no {seen$measure[blind]} in {seen$year[blind]}.",
      i = "Its ages may weigh nothing, or not have entered by its {.field timing}."
    ))
  }
}
