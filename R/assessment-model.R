# A model as inst/tmb reads it, and its TMB objective. A fishery describes one stock or species in
# a list that has:
# * its `name`, its `stocks`, its `years` and the `final_year` that is fitted;
# * its `options`, and in `assumed` a sentence for each choice and gap;
# * `surveys`, with the `stock`, `survey`, `year` and `value` of each index;
# * `parameters`, rows of parameter() with the yearly ones last; any other `starts` to try, each a
#   list by name; whether to try them all (`tries_all`); and the name of any parameter that alone
#   sets the stock's `scale`;
# * `gears` (see assessment-selectivity.R), and any `growth` and `samples` (see their files), with
#   the labels of any selectivity that is `unsampled`;
# * the names of the `parts` of its misfit, those of priors starting with "prior_";
# * its sampler's usual `thin`, and the sign of its `stream` of random numbers.

# `population` is what the fishery's own C++ reads. So is `indices`, which also has each one's
# `year`, counted from 0, and its `part`.
with_engine_data <- function(model, population, indices) {
  p <- model$parameters
  part <- function(names) match(names, model$parts) - 1
  curves <- lapply(model$gears$curves, function(curve) {
    list(
      form = match(curve$form, selectivity_forms) - 1, by_length = curve$by == "length",
      places = match(curve$labels, p$label) - 1, is_met = curve$is_met, longest = curve$longest
    )
  })
  model$data <- c(population, list(
    parts = as.list(rlang::set_names(part(model$parts), model$parts)),
    parameters = list(
      places = split(seq_len(nrow(p)) - 1, p$name), is_log = p$is_log,
      prior_mean = on_own_scale(p$prior_centre, p), prior_sd = fcoalesce(p$prior_sd, 0),
      part = fcoalesce(part(p$part), 0)
    ),
    growth = model$growth %||% list(),
    gears = list(curves = curves, schedule = rbind(model$gears$schedule %||% 1) - 1),
    indices = replace(indices, c("part", "value", "is_fitted"), list(
      part(indices$part), model$surveys$value, model$surveys$year <= model$final_year
    )),
    samples = lapply(model$samples$engine, function(x) replace(x, "part", part(x$part)))
  ))
  model
}

# The corners of the hockey stick, of a cap on a CV and of a limit on a catch are rounded over these
# widths, on the log scale. Laplace's approximation rests on curvature, and breaks down at a corner
# much sharper than the error of a biomass. The sampler only needs a smooth gradient. Reports are
# never rounded.
corner_widths <- c(mode = 0.15, sampler = 0.03)

# The TMB objective over the estimated parameters. Those marked `on_logit` are taken on the logit
# scale of their range. If it is `marginal`, the yearly ones are integrated out. One that only
# `reports` has no derivatives, and is made at once.
assessment_objective <- function(model, on_logit = FALSE, rounding = 0, marginal = FALSE,
                                 reports = FALSE) {
  load_assessment()
  p <- model$parameters
  is_logit <- replace(p$estimated, p$estimated, on_logit) & is.finite(p$lower)
  start <- to_logit(p$start, p, is_logit)
  data <- c(model$data, rounding = rounding)
  data$parameters$lower <- ifelse(is_logit, on_own_scale(p$lower, p), -Inf)
  data$parameters$upper <- on_own_scale(p$upper, p)
  part <- factor(ifelse(p$yearly, "yearly", "fixed"), c("fixed", "yearly"))
  TMB::MakeADFun(
    data, split(start, part),
    map = lapply(split(ifelse(p$estimated, seq_along(start), NA), part), factor),
    type = if (reports) "Fun" else c("ADFun", "Fun", if (marginal) "ADGrad"),
    random = if (marginal) "yearly", DLL = "pelagicmse_fit", silent = TRUE
  )
}

model_report <- function(objective, par) {
  report <- objective$report(par)
  rlang::set_names(report, sub(".*[.]", "", names(report)))
}

report_at <- function(model, par = estimated_parameters(model)$start) {
  model_report(assessment_objective(model, reports = TRUE), par)
}

# A matrix with a row per draw.
reported <- function(reports, name, row = NULL) {
  do.call(rbind, lapply(reports, function(r) if (is.null(row)) r[[name]] else r[[name]][row, ]))
}

# The values of one parameter in each of the `reports`.
reported_value <- function(model, reports, name) {
  vapply(reports, function(r) r$natural[match(name, model$parameters$name)], 0)
}

# That of all the model's stocks, in each of its years.
total_biomass <- function(model, report) utils::tail(colSums(report$biomass), length(model$years))

# Of a matrix of residuals with a row per draw, each year's with the next one's (OMP-17 A.5).
serial_correlation <- function(residuals) {
  correlation_by_row(residuals[, -ncol(residuals), drop = FALSE], residuals[, -1, drop = FALSE])
}

correlation_by_row <- function(before, after) {
  rowSums(before * after) / pmax(sqrt(rowSums(before^2) * rowSums(after^2)), 1e-100)
}

assumption <- function(years, text) {
  if (length(years) > 0) paste0(text, " (", year_span(years), ")")
}
