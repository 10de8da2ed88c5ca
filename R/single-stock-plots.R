# A figure of one stock's year, from the model's own calendar. Time is in months from its opening.

calendar_rows <- c("The fish", "Estimates", "Decisions", "Fishing")

# The `row`, `month` and `label` of each thing that happens.
calendar_events <- function(om) {
  s <- om$settings
  calendar <- single_calendar(om)
  start <- function(season) 12 * (season - 1) / calendar$n_seasons
  usual <- engine_model(om)$usual
  share <- function(name) {
    x <- usual[[name]]$values
    mean(x[, , dim(x)[3], calendar$spawning])
  }
  before <- share("m_before_spawning")
  if (before == 0) before <- share("f_before_spawning")
  spawning <- start(calendar$spawning + before)
  later <- if (s$biomass_lag > 0) paste0(", for ", counted(s$biomass_lag, "year"), " later")
  revision <- 12 * time_of(s$recruit_month, s)
  event <- function(row, month, label) if (length(month) > 0) data.table(row, month, label)
  rbind(
    event(1, 0, "A year older"), event(1, spawning, "Spawning"),
    event(1, start(calendar$entry), "Recruits enter"),
    if (s$survey_measure == "ssb") {
      event(2, spawning, paste0("Spawning biomass", later))
    } else {
      event(2, start(calendar$survey), paste0("Biomass", later))
    },
    event(2, revision, "Recruit survey"), event(3, start(calendar$tac), "The limit is set"),
    event(3, revision, "It may be revised")
  )
}

# A row for each season: its months, and its share of a year's fishing.
calendar_seasons <- function(om) {
  n <- single_calendar(om)$n_seasons
  of <- if (is.null(om$settings$tac_shares)) "of F" else "of TAC"
  shares <- season_shares(om, engine_model(om))
  label <- sprintf("%d\n%.0f%%", seq_len(n), 100 * shares)
  if (n <= 6) label <- paste("Season", label, of)
  if (n == 1) label <- if (om$settings$fishing == "pulse") "In one pulse" else "All year"
  is_early <- seq_len(n) < om$settings$tac_season
  data.table(
    from = 12 * (seq_len(n) - 1) / n, to = 12 * seq_len(n) / n, label = label,
    limit = paste("Under", ifelse(is_early, "last", "this"), "year's limit")
  )
}

plot_calendar <- function(om) {
  events <- calendar_events(om)
  # Each event has a line of its own within its row, so that no labels meet.
  events <- rows_at(events, order(events$row, events$month))
  n <- tabulate(events$row)[events$row]
  set(events, j = "y", value = events$row + 0.28 * (data.table::rowid(events$row) - (n + 1) / 2))
  set(events, j = "side", value = as.double(events$month > 8))
  seasons <- calendar_seasons(om)
  months <- month.abb[(om$settings$start_month + 0:11 - 1) %% 12 + 1]
  ggplot2::ggplot() +
    ggplot2::geom_vline(xintercept = c(seasons$from, 12), colour = "grey80") +
    ggplot2::geom_hline(yintercept = 1:3 + 0.5, colour = "grey90") +
    ggplot2::geom_rect(
      aes(xmin = .data$from, xmax = .data$to, ymin = 3.62, ymax = 4.38, fill = .data$limit),
      seasons,
      colour = "white", alpha = 0.3, show.legend = if (om$settings$tac_season > 1) NA else FALSE
    ) +
    ggplot2::geom_text(
      aes((.data$from + .data$to) / 2, 4, label = .data$label), seasons,
      size = 3.3
    ) +
    ggplot2::geom_point(aes(.data$month, .data$y), events, size = 2.5) +
    ggplot2::geom_text(
      aes(.data$month + 0.2 - 0.4 * .data$side, .data$y, label = .data$label, hjust = .data$side),
      events,
      size = 3.5
    ) +
    ggplot2::scale_x_continuous(
      NULL, 0:11 + 0.5,
      labels = months, position = "top", expand = c(0.015, 0)
    ) +
    ggplot2::scale_y_reverse(
      NULL,
      breaks = 1:4, labels = calendar_rows, limits = c(4.5, 0.5), expand = c(0, 0)
    ) +
    ggplot2::labs(
      fill = NULL, caption = caption(paste0("The year of ", shown_names(om$stocks), "."))
    ) +
    plot_style(2) +
    ggplot2::theme(panel.grid = ggplot2::element_blank(), axis.ticks = ggplot2::element_blank())
}
