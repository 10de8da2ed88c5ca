# Nothing that a user gives is ignored in silence. It is used, refused by abort(), or named here:
# in a message where leaving it out is to be expected, and in a warning where it may be a mistake.

note_unused <- function(message, .envir = parent.frame()) {
  cli::cli_inform(message, class = "pelagicmse_unused", .envir = .envir)
}

warn_unused <- function(message, .envir = parent.frame()) {
  cli::cli_warn(message, class = "pelagicmse_unused", .envir = .envir)
}

# `switches` has, for each setting, flags named after the settings that would switch it off.
note_switched_off <- function(given, switches, settings) {
  for (name in intersect(given, names(switches))) {
    for (other in names(which(switches[[name]]))) {
      warn_unused("{.arg {name}} has no effect while {.arg {other}} is {settings[[other]]}.")
    }
  }
}

# `rows` has the `year` and `stock` of rows left out of the table named in `survey`.
note_left_out <- function(rows, why) {
  if (nrow(rows) > 0) {
    parts <- split(rows$year, trimws(paste0("`", rows$survey, "` ", rows$stock)))
    shown <- toString(paste0(names(parts), " (", vapply(parts, year_span, ""), ")"))
    note_unused("What {why} is left out: {shown}.")
  }
}

# For the package's own calls on inputs that the user has been told about, or did not choose.
said_already <- function(code) {
  muffle <- rlang::cnd_muffle
  withCallingHandlers(code, pelagicmse_unused = muffle, pelagicmse_remark = muffle)
}

# Whether values differ from all those of `usual` by more than a file's rounding.
is_new <- function(x, usual) {
  rounded <- function(x) if (is.numeric(x)) signif(x, 9) else x
  !is.na(x) & !rounded(x) %in% rounded(usual)
}

in_silence <- function(code) suppressMessages(suppressWarnings(code))
