# Nothing that a user gives is ignored in silence. It is used, refused by abort(), or named here:
# in a message where leaving it out is to be expected, and in a warning where it may be a mistake.

note_unused <- function(message, .envir = parent.frame()) {
  cli::cli_inform(message, class = "pelagicmse_unused", .envir = .envir)
}

warn_unused <- function(message, .envir = parent.frame()) {
  cli::cli_warn(message, class = "pelagicmse_unused", .envir = .envir)
}
