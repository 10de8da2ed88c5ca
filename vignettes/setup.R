knitr::opts_chunk$set(collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4.5, dpi = 80)
options(width = 90, knitr.kable.NA = "-")

# Building the package leaves nothing in the user's cache.
if (!nzchar(Sys.getenv("R_USER_CACHE_DIR"))) Sys.setenv(R_USER_CACHE_DIR = tempdir())
