# The data that come with the package.

extdata <- function(...) system.file("extdata", ..., package = "pelagicmse", mustWork = TRUE)
