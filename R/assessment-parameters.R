# A model's table of parameters, and a user's changes to it.

# A row for each `index`. One that is not `estimated` stays at `start`. A finite `range` is a
# uniform prior, and `prior` is the centre and standard deviation of a normal one within it, whose
# misfit goes to `part`. Both are on the log scale if it `is_log`. A `vague` range is only meant to
# be wide, so the data must do the rest. The mode is taken on the logit scale of the range if it is
# `on_logit`, which keeps it off the bounds.
parameter <- function(name, start, range = c(-Inf, Inf), estimated = TRUE, index = NULL,
                      prior = c(NA, NA), is_log = FALSE, vague = FALSE, yearly = FALSE,
                      on_logit = TRUE, part = "prior_parameters") {
  data.table(
    name = name, label = labelled_by(name, index), start = as.double(start), lower = range[1],
    upper = range[2], estimated = estimated, prior_centre = as.double(prior[1]),
    prior_sd = as.double(ifelse(estimated, prior[2], NA)), is_log = is_log, vague = vague,
    yearly = yearly, on_logit = on_logit, part = part
  )
}

# One whose prior is lognormal about where it starts, and which stays within a factor `span` of it.
lognormal_parameter <- function(name, median, sd, span = 30, ...) {
  parameter(name, median, median * span^c(-1, 1), prior = c(median, sd), is_log = TRUE, ...)
}

labelled_by <- function(name, index) if (is.null(index)) name else paste0(name, "[", index, "]")

estimated_parameters <- function(model) rows_of(model$parameters, estimated = TRUE)

on_own_scale <- function(x, p) replace(x, p$is_log, log(x[p$is_log]))

# A value on a bound is moved just inside it.
to_logit <- function(x, p, which = is.finite(p$lower)) {
  own <- lapply(list(x = x, lower = p$lower, upper = p$upper), on_own_scale, p)
  share <- (own$x - own$lower) / (own$upper - own$lower)
  ifelse(which, stats::qlogis(pmin(pmax(share, 0.01), 0.99)), x)
}

# How fast the values `x` change with their logits.
logit_slope <- function(x, p, which = is.finite(p$lower)) {
  own <- lapply(list(x = x, lower = p$lower, upper = p$upper), on_own_scale, p)
  slope <- (own$x - own$lower) * (own$upper - own$x) / (own$upper - own$lower)
  ifelse(which, slope * ifelse(p$is_log, x, 1), 1)
}

prior_fields <- c("mean", "sd", "median", "cv", "lower", "upper", "start")

# The form of a user's list; see ?single_stock_fit.
check_parameter_list <- function(x, arg) {
  if (is.numeric(x)) x <- as.list(x)
  check_that(checkmate::check_list(x, names = "unique"), arg)
  Map(function(value, name) {
    value <- unlist(value)
    is_plain <- length(value) == 1 && is.null(names(value))
    if (is_plain && is.na(value)) {
      return(NA_real_)
    }
    pairs <- c("mean", "sd", "median", "cv") %in% names(value)
    is_prior <- !is.null(names(value)) && all(
      names(value) %in% prior_fields, !duplicated(names(value)), pairs[c(1, 3)] == pairs[c(2, 4)],
      sum(pairs) < 4
    )
    if (!checkmate::test_numeric(value, finite = TRUE, any.missing = FALSE) ||
      !(is_plain || is_prior)) {
      abort(c(
        "{.field {name}} in {.arg {arg}} must be one number, {.code NA} or a prior.",
        i = "A prior is {.code c(mean = , sd = )} or {.code c(median = , cv = )}, with any of
             {.code lower}, {.code upper} and {.code start}."
      ))
    }
    if (any(value[intersect(c("sd", "median", "cv"), names(value))] <= 0)) {
      abort("The prior of {.field {name}} in {.arg {arg}} needs a spread and a median above 0.")
    }
    value
  }, x, names(x))
}

# A name stands for the label that it is, and for every label that it begins, as `q` does for
# `q[acoustic]`.
rows_named <- function(p, name) {
  tight <- function(x) gsub(" *([][,]) *", "\\1", x)
  name <- tight(name)
  labels <- tight(p$label)
  begins <- endsWith(name, "]") & startsWith(labels, sub("]$", ",", name))
  which(p$name == name | labels == name | begins)
}

# `p` has the parameters that a user may name.
check_parameter_names <- function(changes, p) {
  for (name in Filter(function(name) length(rows_named(p, name)) == 0, names(changes))) {
    abort(c(
      "{.arg parameters} names {.field {name}}, which this model does not have.",
      i = "It has {.field {unique(ifelse(p$yearly, p$name, p$label))}}."
    ))
  }
}

# The more exact name wins. `limits` has, by name, the values that a parameter can take at all.
with_changes <- function(p, changes, limits) {
  p <- copy(p)
  for (name in names(changes)[order(nchar(names(changes)))]) {
    for (i in rows_named(p, name)) {
      row <- changed_parameter(as.list(rows_at(p, i)), changes[[name]], limits[[p$name[i]]])
      set(p, i, names(row), row)
    }
  }
  p
}

changed_parameter <- function(row, value, limits) {
  limits <- limits %||% c(if (row$is_log || row$lower >= 0) 0 else -Inf, Inf)
  stated <- if (is.null(names(value))) value else value[!names(value) %in% c("sd", "cv")]
  if (any(stated < limits[1] | stated > limits[2], na.rm = TRUE)) {
    abort("{.field {row$label}} in {.arg parameters} must be from {limits[1]} to {limits[2]}.")
  }
  if (!identical(names(value), "start")) row[c("prior_centre", "prior_sd")] <- NA_real_
  if (!is.null(names(value))) {
    return(with_prior(row, as.list(value), limits))
  }
  replace(row, c("estimated", "vague", "start"), list(
    is.na(value), is.na(value) && is.finite(row$lower), fcoalesce(as.double(value), row$start)
  ))
}

# A normal prior is on the values, and a lognormal one on their logs.
with_prior <- function(row, given, limits) {
  centre <- given[["mean"]] %||% given[["median"]]
  if (!is.null(centre)) {
    row$is_log <- !is.null(given[["median"]])
    row$prior_centre <- centre
    row$prior_sd <- given[["sd"]] %||% sqrt(log_variance(given$cv))
    reach <- c(-6, 6) * row$prior_sd
    reach <- if (row$is_log) centre * exp(reach) else centre + reach
    row[c("lower", "upper")] <- as.list(pmin(pmax(reach, limits[1]), limits[2]))
  }
  row$lower <- given[["lower"]] %||% row$lower
  row$upper <- given[["upper"]] %||% row$upper
  row$is_log <- row$is_log && row$lower > 0
  if (!isTRUE(row$lower < row$upper) || is.finite(row$lower) != is.finite(row$upper) ||
    (!is.null(given[["median"]]) && !row$is_log)) {
    abort("{.field {row$label}} in {.arg parameters} cannot range from {row$lower} to {row$upper}.")
  }
  start <- min(max(given[["start"]] %||% centre %||% row$start, row$lower), row$upper)
  if (!identical(names(given), "start")) row$vague <- FALSE
  replace(row, c("start", "estimated"), list(start, TRUE))
}
