# The explorer's charts. They are written as SVG, which takes a few milliseconds, is sharp on any
# screen and needs no redrawing when the page changes width. Their look is in explorer.css.

chart_box <- list(width = 440, height = 230, left = 54, right = 18, top = 12, bottom = 26)

# `x` and `y` are values that the axes must cover. Each of `layers` is NULL, or a function of the
# two scales that gives SVG.
svg_chart <- function(title, x, y, layers, x_title = NULL, height = chart_box$height) {
  box <- replace(chart_box, "height", height)
  across <- chart_axis(x, box$left, box$width - box$right)
  up <- chart_axis(y, box$height - box$bottom, box$top, is_padded = TRUE)
  grid <- c(
    svg_segments(box$left, up$at(up$ticks), box$width - box$right, up$at(up$ticks), "grid"),
    svg_segments(across$at(across$ticks), box$top, across$at(across$ticks), up$start, "grid"),
    svg_texts(box$left - 6, up$at(up$ticks) + 5, plain_numbers(up$ticks), "end"),
    svg_texts(across$at(across$ticks), box$height - 6, plain_numbers(across$ticks), "middle")
  )
  drawn <- unlist(lapply(Filter(length, layers), function(layer) layer(across, up)))
  shiny::tags$figure(
    shiny::tags$figcaption(title),
    shiny::tags$svg(
      viewBox = paste(0, 0, box$width, box$height), role = "img", `aria-label` = title,
      shiny::HTML(paste(c(grid, drawn), collapse = ""))
    ),
    if (!is.null(x_title)) shiny::tags$div(class = "axis", x_title)
  )
}

# `at(value)` is the place of a value, from `start` to `end`. Whole numbers, such as years, get
# whole ticks.
chart_axis <- function(values, start, end, is_padded = FALSE) {
  ends <- range(values, finite = TRUE)
  if (ends[1] == ends[2]) ends[2] <- ends[1] + 1
  if (is_padded) ends[2] <- ends[2] + 0.05 * diff(ends)
  ticks <- pretty(ends, 4)
  is_shown <- ticks >= ends[1] & ticks <= ends[2] & (!is.integer(values) | ticks %% 1 == 0)
  list(
    start = start, end = end, ticks = ticks[is_shown],
    at = function(x) start + (x - ends[1]) / diff(ends) * (end - start)
  )
}

svg_segments <- function(x1, y1, x2, y2, class) {
  sprintf('<line class="%s" x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f"/>', class, x1, y1, x2, y2)
}

# `text` is never a user's.
svg_texts <- function(x, y, text, anchor, class = "tick") {
  sprintf(
    '<text class="%s" x="%.1f" y="%.1f" text-anchor="%s">%s</text>', class, x, y, anchor, text
  )
}

line_layer <- function(x, y, class, element = "polyline") {
  has <- is.finite(x) & is.finite(y)
  function(across, up) {
    points <- paste(sprintf("%.1f,%.1f", across$at(x[has]), up$at(y[has])), collapse = " ")
    sprintf('<%s class="%s" points="%s"/>', element, class, points)
  }
}

band_layer <- function(x, low, high) line_layer(c(x, rev(x)), c(low, rev(high)), "band", "polygon")

# A line right across the chart, at a value of `x` or of `y`.
rule_layer <- function(x = NULL, y = NULL) {
  function(across, up) {
    c(
      svg_segments(across$at(x), up$start, across$at(x), up$end, "limit"),
      svg_segments(across$start, up$at(y), across$end, up$at(y), "limit")
    )
  }
}

# Points with their `marks` beside them, each in the nearest place that is free.
point_layer <- function(x, y, marks, classes) {
  has <- is.finite(x) & is.finite(y)
  function(across, up) {
    points <- complex(real = across$at(x[has]), imaginary = up$at(y[has]))
    around <- c(outer(exp(-1i * pi * c(1, 3, 7, 5, 2, 0, 4, 6) / 4), c(15, 28, 42, 56)))
    places <- complex()
    for (point in points) {
      tried <- point + around
      is_free <- vapply(tried, function(z) all(Mod(z - c(points, places)) > 13.5), NA) &
        Re(tried) > across$start & Re(tried) < across$end + 10 &
        Im(tried) > 6 & Im(tried) < up$start - 6
      places <- c(places, tried[which.max(is_free)])
    }
    near <- places + 8 * (points - places) / Mod(points - places)
    c(
      svg_segments(Re(points), Im(points), Re(near), Im(near), "leader"),
      sprintf(
        '<circle class="%s" cx="%.1f" cy="%.1f" r="5"/>', classes[has], Re(points), Im(points)
      ),
      svg_texts(Re(places), Im(places) + 5, marks[has], "middle", paste("mark", classes[has]))
    )
  }
}

# `...` are the texts, named after the classes that they explain.
chart_key <- function(...) {
  texts <- c(...)
  shiny::tags$div(class = "key", unname(Map(function(class, text) {
    shiny::tags$span(shiny::tags$i(class = class), text)
  }, names(texts), texts)))
}

chart_grid <- function(charts) shiny::tags$div(class = "charts", charts)
