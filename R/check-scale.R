# A mass or a count in the wrong unit can be well within the limits of its column. It is still far
# from the size of its own stock or rule. Each fishery says what those sizes are; see `yardsticks`
# in fishery-interface.R.

# Values should lie within `span` times a `size`, which is that of `what`. The `unit` is that of the
# size. A `patchy` series, such as a catch, may have any number of small values among larger ones.
# Gives NULL if there is no size to go by.
yardstick <- function(size, what, span = c(1 / 300, 10), unit = "kt", patchy = FALSE) {
  if (isTRUE(size > 0 & is.finite(size))) mget(names(formals()))
}

# The same `yardstick` under each of `names`, with any changes in `...`.
judging <- function(names, yardstick, ...) {
  if (!is.null(yardstick)) rlang::rep_named(names, list(utils::modifyList(yardstick, list(...))))
}

# The places of those `values` that are out of scale. Zeros and infinities have no unit, and a large
# table, which is simulated or runs through many cases, has tails.
out_of_scale <- function(values, yardstick) {
  counted <- which(values > 0 & is.finite(values))
  ratio <- values[counted] / yardstick$size
  low <- ratio < yardstick$span[1]
  high <- ratio > yardstick$span[2]
  tails <- if (length(values) > 100) c(0.5, 0.005) else c(0, 0)
  counted[
    (low & mean(low) > tails[1] & (all(low) || !yardstick$patchy)) | (high & mean(high) > tails[2])
  ]
}

units_hint <- c(i = paste(
  "Biomass and catch are in thousand tonnes, weights in grams, and fish in billions, not millions",
  "or thousands. None is a log. A unit in a header or in {.code data_source()} is converted."
))

# Warns of each of `columns` that has a yardstick and is out of scale with it. `where(name, rows)`
# names the values. Returns the warnings' first sentences.
warn_of_sizes <- function(columns, yardsticks, where) {
  unlist(lapply(intersect(names(columns), names(yardsticks)), function(name) {
    yardstick <- yardsticks[[name]]
    values <- columns[[name]]
    rows <- if (is.numeric(values)) out_of_scale(values, yardstick)
    if (length(rows) > 0) {
      text <- sprintf(
        "%s: %s is out of scale with %s, %s %s.", where(name, rows), figure(values[rows[1]]),
        yardstick$what, figure(signif(yardstick$size, 3)), yardstick$unit
      )
      cli::cli_warn(c(verbatim(text), units_hint), class = "pelagicmse_scale")
      text
    }
  }))
}

cells_text <- function(at, name, rows) {
  paste0(at$label, ", column ", as.list(at$headers)[[name]] %||% name, ", ", rows_text(at, rows))
}

# For a user's table, from read_table(). The package's own simulations are in the right units.
warn_of_table_sizes <- function(input, yardsticks) {
  at <- as_place(input$arg)
  if (!isTRUE(input$is_simulated)) {
    warn_of_sizes(as.list(input$table), yardsticks, function(name, rows) cells_text(at, name, rows))
  }
}

# For named arguments, which are those of `owner` if it is named.
warn_of_argument_sizes <- function(arguments, yardsticks, owner = NULL) {
  warn_of_sizes(arguments, yardsticks, function(name, rows) {
    paste0("`", name, "`", if (!is.null(owner)) paste0(" of \"", owner, "\""))
  })
}

# A weight in grams, or 20 for a rise of 20%, is within the range of a multiplier.
warn_of_multiplier <- function(values, where) {
  rows <- which(values >= 5)
  if (length(rows) > 0) {
    cli::cli_warn(c(
      "{where(rows)}: {values[rows[1]]} is read as {values[rows[1]]} times the usual value.",
      i = "It is a multiplier, and neither an amount nor a percentage."
    ), class = "pelagicmse_scale")
  }
  values
}

a_multiplier <- function(check) {
  function(x, arg) warn_of_multiplier(check(x, arg), function(rows) paste0("`", arg, "`"))
}

# For the `limits` that a procedure has set. A revision seldom adds to what the first says.
warn_of_answers <- function(limits, yardsticks, mp) {
  for (name in names(limits)) {
    text <- warn_of_sizes(as.list(limits)[name], yardsticks, function(name, rows) {
      sprintf("The %s that \"%s\" returns", name, mp$name)
    })
    if (!is.null(text)) {
      return(text)
    }
  }
}

widened <- function(yardstick, by) replace(yardstick, "span", list(yardstick$span * by))

# The `yardsticks`, for values that may be as small as they like.
high_ends <- function(yardsticks) lapply(yardsticks, widened, c(0, 1))

# For the package's own calls on values that the user did not choose.
any_scale <- function(code) withCallingHandlers(code, pelagicmse_scale = rlang::cnd_muffle)
